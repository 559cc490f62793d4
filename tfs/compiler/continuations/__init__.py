"""The backend for a word graph of continuation classes, such as a lexc file makes.

Such a graph has cycles, its arcs are tables of morphs, and its analyses are strings. The sound
rules run as for any graph, through the product's morphs.

    walk.py     the product, walked from a word or from an analysis, with no table built
    outputs.py  the strings that the paths of such a walk spell, of which there may be no end
    words.py    those as rows, and the analyses of a lemma
    table.py    the lookup table
    export.py   the table as a transducer

`compiler.lexc_analyzer` puts these together for some files.

>>> from tfs.compiler.continuations.walk import Walker
>>> from tfs.compiler.product import Product
>>> from tfs.syntax.lexc import read_lexc
>>> from tfs.syntax.source import Source
>>> from tfs.words.lexc.builder import build_graph
>>> tree = read_lexc([Source("a.lexc", "LEXICON Root very Root ; big:large # ;")])
>>> Walker(Product(build_graph(tree))).analyses("veryverylarge")
(['veryverybig'], False)
"""
