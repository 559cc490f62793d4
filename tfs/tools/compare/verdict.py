"""How two languages stand to each other, with the words that tell them apart."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.errors import Location
from tfs.logic.solution import Description
from tfs.rules.regular import SymbolPair


class Reason(NamedTuple):
    """Why one side lacks a word. `rule` is the type that rejects it, if one does."""

    text: str
    rule: str | None = None
    location: Location | None = None


class Witness(NamedTuple):
    """A shortest word of one side that the other lacks, in each of these cells.

    Between rules and classes, there are no reasons only if the other side has no such cell.
    """

    symbols: tuple[str | SymbolPair | Description, ...]
    cells: tuple[str, ...] = ()
    reasons: tuple[Reason, ...] = ()
    stems: tuple[str, ...] = ()  # in a formed word: for each stem, an entry of the same class


@dataclass(slots=True)
class Verdict:
    """The outcome of a comparison by words. Each side's witnesses come shortest first."""

    only_left: list[Witness]
    only_right: list[Witness]
    overlap: bool  # whether any word is in both
    by_cells: bool = False  # as rules and classes are compared, and automata are not
    left_aside: list[str] = field(default_factory=list)  # features that only name the classes
    within: list[str] = field(default_factory=list)  # classes that a rule's conditions imply
    # For paradigms too large to list: how many cells of each side have a word that the other lacks.
    differing_cells: tuple[int, int] | None = None
    depth: int | None = None  # the most formations in the words compared, if there are deeper ones

    @property
    def relation(self) -> str:
        if self.only_left and self.only_right:
            return "compatible" if self.overlap else "clash"
        return "subsumes" if self.only_left else "subsumed" if self.only_right else "equal"
