"""From which class a word has a rule."""

from __future__ import annotations

from functools import cache, cached_property

from tfs.logic.hierarchy import TOP
from tfs.logic.references import subterms
from tfs.morphology.blocks import RealizationRule
from tfs.morphology.regular import Constraint
from tfs.morphology.theory import MorphologyTheory
from tfs.queries.derivation.records import Rule
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term


def plain_rule(rule: Constraint) -> Rule:
    """A rule that belongs to no class."""
    return Rule(rule.name, rule.location)


class Lineages:
    """The keys of the types that each type brings with it, worked out once for a lexicon."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self.theory = theory
        self._named = cache(
            lambda key: set(theory.names.named_in(theory.grammar.defined[key].term))
        )
        self.of_class = cache(self._of_class)

    def of_term(self, term: Term | None) -> set[str]:
        keys = set(self.theory.names.named_in(term))
        pending = list(keys)
        while pending:
            fresh = self._named(pending.pop()) - keys
            keys |= fresh
            pending += fresh
        return keys

    def _of_class(self, type: int) -> set[str]:
        """Without what only its declared parents bring."""
        definitions = self.theory.grammar.definitions(type)
        return {key for each in definitions for key in (each.key, *self.of_term(each.term))}


class Ancestry:
    """The word is described by a term, and has this declared `type`, or else the term's own."""

    def __init__(self, lineages: Lineages, text: str, type: int | None = None) -> None:
        self._lineages = lineages
        self._hierarchy = hierarchy = lineages.theory.grammar.hierarchy
        self._term = parse_term(text or "*top*")[0]
        types = lineages.theory.names.types_at_root(self._term) if type is None else {type}
        self.classes = sorted(
            types.union(*map(hierarchy.ancestors, types)) - {TOP}, key=self._depth
        )

    def _depth(self, type: int) -> tuple[int, int]:
        return len(self._hierarchy.ancestors(type)), type

    @cached_property
    def keys(self) -> set[str]:
        """All the types that the word inherits, and those that their templates name."""
        lineages = self._lineages
        return lineages.of_term(self._term).union(*map(lineages.of_class, self.classes))

    def has(self, type: int, name: str) -> bool:
        """Whether one of the word's classes has the type of this name."""
        above = (type, *self._hierarchy.ancestors(type))
        return any(name.lower() in self._lineages.of_class(each) for each in above)

    def home(self, name: str) -> str | None:
        """The highest class that has the type of this name. None: only the entry does."""
        key, lineages = name.lower(), self._lineages
        for type in self.classes:
            if key in lineages.of_class(type):
                return self._hierarchy.name(type)
        for part, _ in subterms(self._term, same_node=True):
            if isinstance(part, terms.Name) and key in lineages.of_term(part):
                return lineages.theory.grammar.defined[part.key].name
        return None

    def rule(self, rule: Constraint | RealizationRule) -> Rule:
        text = rule.text if isinstance(rule, RealizationRule) else ""
        return Rule(rule.name, rule.location, self.home(rule.name), text)
