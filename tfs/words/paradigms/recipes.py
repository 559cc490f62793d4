"""A lexicon with each class and cell solved once and the stems left open: the compiler's input."""

from __future__ import annotations

from dataclasses import dataclass

from tfs.errors import Location, NotFiniteStateError
from tfs.rules.regular import Regular
from tfs.rules.regular import RuleSet as RuleSet


@dataclass(frozen=True, slots=True, eq=False)
class Recipe:
    """One way to fill one cell: the pair strings of `shape` that `rules` admits.

    Slots stand in `shape` only under Concatenation and Intersection, each at most once. An entry
    has the cell only if, for each of `conditions` (slots that are no part of this form), some
    string of feasible pairs over that slot is in the language.
    """

    tags: tuple[str, ...]
    shape: Regular
    rules: RuleSet
    conditions: tuple[tuple[int, Regular], ...] = ()
    # Set if the form uses a part twice. `shape` then repeats it, but cannot keep the copies alike.
    refusal: NotFiniteStateError | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Paradigm:
    """Entries that differ only in their lemma and their strings, and the recipes they share."""

    name: str  # of the class
    location: Location | None
    recipes: tuple[Recipe, ...]
    lemmas: list[str]
    slots: list[list[str]]  # for each slot, each entry's string; each character is a symbol
