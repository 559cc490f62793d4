"""The feature logic: types, feature structures, unification, solving and explanation.

The *hierarchy* orders the declared types, with bounds added until any two that are compatible have
one greatest common subtype. A *feature structure* is a graph of typed nodes joined by features. A
*grammar* is a hierarchy with the structure that each type requires.

Two procedures share the work. The *unifier* merges structures, and is fast because it takes only a
type's *core*, which has no disjunction, negation or recursion. The rest is the type's *residue*,
and goes to the *solver*. A *theory* translates terms into *formulas*, the solver meets them as
*goals* on the nodes of a *store*, and each way to meet them all is a *solution*. Where there is
none, `explanation` runs the search again to find the two statements that clash.

The German verb form *betest* is second person, so its agreement is not `1sg` or `3sg`:

>>> from tfs.logic.grammar import load_grammar
>>> from tfs.logic.theory import Theory
>>> from tfs.logic.solver import Search
>>> from tfs.syntax.tdl import parse_term
>>> theory = Theory(load_grammar("krieger"))
>>> def holds(text):
...     return Search(theory, theory.formula(*parse_term(text))).is_consistent()
>>> holds("(1sg | 2sg) & [ PERSON second ]"), holds("(1sg | 3sg) & [ PERSON second ]")
(True, False)
"""
