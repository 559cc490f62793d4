"""From which class a word has a rule.

A name counts wherever it stands, even in a template or under a feature, since a template that a
rule names may be what rejects a form. Only names at the root make one realization rule lower than
another; for those see `References.inherited`.
"""

from __future__ import annotations

from functools import cached_property

from tfs.logic.hierarchy import TOP
from tfs.logic.references import subterms
from tfs.rules.regular import Constraint
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.tools.explain.records import Rule
from tfs.words.blocks import RealizationRule
from tfs.words.graph import Template
from tfs.words.theory import MorphologyTheory


class Ancestry:
    """The word is described by a term, and has this declared `type`, or else the term's own."""

    def __init__(self, theory: MorphologyTheory, text: str, type: int | None = None) -> None:
        self._names, self._defined = theory.names, theory.grammar.defined
        self._hierarchy = hierarchy = theory.grammar.hierarchy
        self._term = parse_term(text or "*top*")[0]
        types = theory.names.types_at_root(self._term) if type is None else {type}
        self.classes = sorted(
            types.union(*map(hierarchy.ancestors, types)) - {TOP}, key=self._depth
        )

    def _depth(self, type: int) -> tuple[int, int]:
        return self._hierarchy.ancestor_count(type), type

    @cached_property
    def keys(self) -> set[str]:
        """All the types that the word inherits, and those that their templates name."""
        return self._names.reach(self._term).union(*map(self._names.brought_by, self.classes))

    def has(self, type: int, name: str) -> bool:
        """Whether one of the word's classes has the type of this name."""
        above = (type, *self._hierarchy.ancestors(type))
        return any(name.lower() in self._names.brought_by(each) for each in above)

    def home(self, name: str) -> str | None:
        """The highest class that has the type of this name. None: only the entry does."""
        key = name.lower()
        for type in self.classes:
            if key in self._names.brought_by(type):
                return self._hierarchy.name(type)
        for part, _ in subterms(self._term, same_node=True):
            if isinstance(part, terms.Name) and key in self._names.reach(part):
                return self._defined[part.key].name
        return None

    def rule(self, rule: Constraint | Template | RealizationRule) -> Rule:
        text = rule.text if isinstance(rule, RealizationRule) else ""
        return Rule(rule.name, rule.location, self.home(rule.name), text)
