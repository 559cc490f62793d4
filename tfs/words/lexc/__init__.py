"""lexc as a front end of the word graph.

A continuation class is a state, and its entries are the arcs that leave it. Entries that go on
alike share one arc, which holds them as a table. An entry that is a regular expression brings
states of its own. Classes may lead back to themselves, so the graph has cycles.

`symbols` cuts the strings of an entry into symbols, `words.flags` says what flag diacritics do, and
`regexes` compiles the regular expressions. Both engines use those. `builder` makes the graph.

>>> from tfs.syntax.lexc import read_lexc
>>> from tfs.syntax.source import Source
>>> from tfs.words.lexc.builder import build_graph
>>> tree = read_lexc([Source("a.lexc", "LEXICON Root cat N ; mouse:mice N ; LEXICON N # ;")])
>>> paradigm = build_graph(tree).calls[0][0]
>>> (arc,) = paradigm.arcs[paradigm.starts[0].state]
>>> arc.part, arc.content.analyses, arc.content.lexical
('Root', ['cat', 'mouse'], ['cat', 'mice'])
"""
