"""From which class a word has a rule."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from tfs.logic.hierarchy import TOP
from tfs.logic.references import subterms
from tfs.morphology.blocks import RealizationRule
from tfs.morphology.regular import Constraint
from tfs.morphology.theory import MorphologyTheory
from tfs.queries.derivation.records import Rule
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term


def plain_rule(rule: Constraint) -> Rule:
    """A rule that belongs to no class."""
    return Rule(rule.name, rule.location)


class Ancestry:
    """`type` is the word's declared type, and `names` the types that its entry names."""

    def __init__(self, theory: MorphologyTheory, type: int, names: Iterable[str]) -> None:
        self._theory = theory
        self._type = type
        defined = theory.grammar.defined
        self._named = [defined[name.lower()] for name in names if name.lower() in defined]

    @classmethod
    def of_term(cls, theory: MorphologyTheory, text: str) -> Ancestry:
        term, _ = parse_term(text)
        type = reduce(theory.grammar.hierarchy.meet, theory.names.types_at_root(term), TOP)
        parts = (part for part, _ in subterms(term, same_node=True))
        return cls(theory, max(type, TOP), [p.key for p in parts if isinstance(p, terms.Name)])

    def home(self, name: str) -> str | None:
        """The highest class that has the type of this name. None: only the entry does."""
        hierarchy, realization = self._theory.grammar.hierarchy, self._theory.realization
        home = hierarchy.find(name.lower())
        if home is None or not hierarchy.subsumes(home, self._type):
            home = realization.home(self._type, name)
        if home is not None:
            return hierarchy.name(home)
        bringing = (d.name for d in self._named if name.lower() in realization.inherited([d]))
        return next(bringing, None)

    def rule(self, rule: Constraint | RealizationRule) -> Rule:
        text = rule.text if isinstance(rule, RealizationRule) else ""
        return Rule(rule.name, rule.location, self.home(rule.name), text)
