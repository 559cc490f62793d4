"""The rules of a word: their languages, their names, and the pairs that they license."""

from __future__ import annotations

from dataclasses import dataclass

from tfs.errors import Location
from tfs.rules.regular.nodes import Regular, SymbolPair


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
    """A template as a word inherits it: a language, and the pairs that it makes feasible."""

    language: Regular
    licensed: frozenset[SymbolPair]
    name: str  # of the type whose definition holds it
    location: Location | None


@dataclass(frozen=True, slots=True, eq=False)
class RuleSet:
    """The two-level rules of a word. Words with the same rules share one object.

    It admits the pair strings that satisfy every rule and hold only feasible pairs: `pairs`, and
    the identity pair of any symbol, named or not.
    """

    rules: tuple[Constraint, ...]
    pairs: frozenset[SymbolPair]
