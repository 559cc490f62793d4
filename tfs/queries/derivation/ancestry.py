"""From which class a word has a rule."""

from __future__ import annotations

from functools import cached_property, reduce

from tfs.logic.hierarchy import TOP
from tfs.logic.references import subterms
from tfs.morphology.blocks import RealizationRule
from tfs.morphology.regular import Constraint
from tfs.morphology.theory import MorphologyTheory
from tfs.queries.derivation.records import Rule
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Definition


def plain_rule(rule: Constraint) -> Rule:
    """A rule that belongs to no class."""
    return Rule(rule.name, rule.location)


class Ancestry:
    """The word is described by a term, and has this declared `type`, or else the term's own."""

    def __init__(self, theory: MorphologyTheory, text: str, type: int | None = None) -> None:
        self._theory = theory
        self._hierarchy = hierarchy = theory.grammar.hierarchy
        self._term = term = parse_term(text or "*top*")[0]
        if type is None:
            types = theory.names.types_at_root(term)
            type = max(TOP, reduce(hierarchy.meet, types, TOP))
        self._type = type
        keys = (p.key for p, _ in subterms(term, same_node=True) if isinstance(p, terms.Name))
        self._named = [theory.grammar.defined[k] for k in keys if k in theory.grammar.defined]

    @cached_property
    def _declared(self) -> dict[int, set[str]]:
        """For each class of the word, the highest first, the types that it brings."""
        types = (*self._hierarchy.ancestors(self._type), self._type)
        return {type: self._brought(self._theory.grammar.definitions(type)) for type in types}

    def _brought(self, definitions: list[Definition]) -> set[str]:
        reach = self._theory.names.reach
        return {key for each in definitions for key in (each.key, *reach(each.term))}

    @cached_property
    def keys(self) -> set[str]:
        """All the types that the word inherits."""
        return self._theory.names.reach(self._term).union(*self._declared.values())

    def has(self, type: int, name: str) -> bool:
        """Whether one of the word's classes has the type of this name."""
        above = (keys for t, keys in self._declared.items() if self._hierarchy.subsumes(t, type))
        return any(name.lower() in keys for keys in above)

    def home(self, name: str) -> str | None:
        """The highest class that has the type of this name. None: only the entry does."""
        key = name.lower()
        declared = (self._hierarchy.name(t) for t, keys in self._declared.items() if key in keys)
        defined = (each.name for each in self._named if key in self._brought([each]))
        return next(declared, None) or next(defined, None)

    def rule(self, rule: Constraint | RealizationRule) -> Rule:
        text = rule.text if isinstance(rule, RealizationRule) else ""
        return Rule(rule.name, rule.location, self.home(rule.name), text)
