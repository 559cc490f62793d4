"""Questions about a lexicon, each answered by plain records that `tfs.render` can present.

A *tool* is the logic of one command. The larger ones have a folder of the command's name, and the
others a module. A tool is given the `Engines` of a loaded lexicon, and prints nothing. Several
share the *lineage*, which is the declared and the defined types as one hierarchy, a *gold* file,
which lists attested forms, and a *diagram*, which is an automaton as people read it.

The lineage says, for example, by which route the class of *beten* comes by its first rule:

>>> from tfs.compiler.engines import Engines
>>> from tfs.tools.lineage import Lineage
>>> inherited = Lineage(Engines.load("krieger").grammar).rules("weak-verb")[0]
>>> inherited.rule, inherited.route
('epenth-1', ('verb', 'weak-verb'))
"""
