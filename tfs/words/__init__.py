"""Words: what a lexicon says of them, and the word graph that is made from that.

An **entry** is a lexeme with a lemma. Entries that differ only in their strings form a **group**,
which is solved once. A **cell** is one solution of a group's class, and its **tags** name it. A
**block** holds realization rules, which compete to fill a part of a cell's form. A **formation**
builds its form from those of other signs, its **daughters**.

`entries`, `tags`, `blocks`, `realization` and `allowances` read these from TDL, for both engines.
`builder` and `paradigms` turn them into the `graph`, which the backend and the tools read.

>>> from tfs.compiler.engines import Engines
>>> graph = Engines.load("krieger").graph
>>> graph.classes[1].name, graph.classes[1].lemmas[:2]
('weak-verb', ['sagen', 'beten'])
>>> paradigm = graph.calls[0][1]
>>> [path[-1].facts.tags[3] for path in paradigm.paths(paradigm.starts[0].state)]
['1', '2', '3']
"""
