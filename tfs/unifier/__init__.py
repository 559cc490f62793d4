"""The unifier: the engine that answers from the TDL by type expansion and unification alone.

It never reads the word graph or a compiled automaton, so the cross-check tests those too.

The solver expands a class with its stems left open, and each solution is a *cell* (`cells`). A
class with too many is searched and not listed (`branches`). A cell's *script* is its form as a row
of morphs (`layout`). The *speller* (`tfs.rules.spelling`) unifies the pairs of those morphs into
the form's list, where the solver holds them to the state types of every rule. To analyze, an index
proposes entries (`candidates`), and each is spelled against the word.

A formation is solved with its daughters left open too. What it says of one is a *call*
(`daughters`), under which the classes are solved in turn (`narrowing`). The *chart* collects the
signs that fit into a *forest*, and the *sieve* can thin that by the rules. Each tree of the forest
is then unified into one structure (`assembly`), and spelled with each rule in its `scope`.

`inflector` is the way in. Here it finds that *betest* is one sign:

>>> from tfs.compiler.engines import Engines
>>> [sign] = Engines.load("krieger").inflector.signs("betest")
>>> sign.name, sign.lemma, sign.tags
('weak-verb', 'beten', ('V', 'IND', 'SG', '2', 'PRS'))
"""
