"""A rewrite rule of one segment, applied as its TDL will be.

A word is `#prefix+stem+suffix#`. Contexts look through a boundary unless they ask for one.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from tfs.tools.learn.model import Affix
from tfs.tools.learn.phonology.inventory import BOUNDARY, EDGE, SYMBOL, Inventory, Test
from tfs.tools.lengths import LETTER


class Place(IntEnum):
    """Where a condition looks. Those on the left are negative."""

    FOCUS = 0
    NEXT = 1
    SECOND = 2
    VOWEL = 3  # the nearest vowel, or the word's edge if there is none
    JOIN = 4  # a boundary beside the focus
    FAR_JOIN = 5  # a boundary between the focus and the nearest vowel


_CONDITION = 1.6 * LETTER  # it names a place as well as a test

_FAR: dict[int, float] = {Place.SECOND: 0.4, Place.VOWEL: 0.2, Place.JOIN: 0.1, Place.FAR_JOIN: 0.3}

Condition = tuple[int, Test]
AT_BOUNDARY: Test = (SYMBOL, BOUNDARY)


class Change(NamedTuple):
    """New values of features, or else a segment to write. With neither, the focus is deleted."""

    features: tuple[Test, ...] = ()
    segment: str = ""
    inserts: bool = False  # the segment comes after the focus, which stays

    def outputs(self, inventory: Inventory) -> dict[str, str]:
        """What each segment becomes, if the inventory has such a segment."""
        if not self.features:
            return {old: old * self.inserts + self.segment for old in inventory.symbols}
        found = {}
        for old, row in inventory.features.items():
            wanted = row | dict(self.features)
            images = [new for new, other in inventory.features.items() if other == wanted]
            if wanted == row or len(images) == 1:
                found[old] = old if wanted == row else images[0]
        return found

    @property
    def bits(self) -> float:
        """A rule pays for its name and its arrow too."""
        return LETTER * (
            2 + max(len(self.features), 1.5 * bool(self.segment), 1) + 2 * self.inserts
        )


def condition_bits(condition: Condition, change: Change) -> float:
    """A feature that the change has named is cheap to name again, which favours assimilation."""
    place, (feature, value) = condition
    names = 0.5 if any(feature == own for own, _ in change.features) else 1.0
    if feature == SYMBOL and value not in (EDGE, BOUNDARY):
        names = 1.4
    if abs(place) == Place.SECOND and value != EDGE:
        names += 0.8  # sounds seldom act past a neighbour, so such a test mostly fits an accident
    return _CONDITION * (names + _FAR.get(abs(place), 0))


class Rule:
    def __init__(
        self,
        inventory: Inventory,
        change: Change,
        outputs: dict[str, str],
        conditions: frozenset[Condition],
        spreads: bool = False,
    ) -> None:
        """If it `spreads`, its left context is read in its own output, as vowel harmony needs."""
        self.change, self.conditions, self.spreads = change, conditions, spreads
        self.bits = change.bits + spreads / 10
        self.bits += sum(condition_bits(condition, change) for condition in sorted(conditions))
        self._inventory = inventory
        focus = self.members(Place.FOCUS)
        self.outputs = {old: new for old, new in outputs.items() if old in focus and old != new}
        self._sites = re.compile(f"{_one_of(self.outputs)}(?={self._pattern(1)})").finditer
        self._follows = re.compile(self._pattern(-1)).match  # on the reversed word
        self._done: dict[str, str] = {}

    def tests(self, place: int) -> list[Test]:
        return sorted(test for at, test in self.conditions if at == place)

    def members(self, place: int) -> frozenset[str]:
        inventory = self._inventory
        every = inventory.vowels if abs(place) == Place.VOWEL else frozenset(inventory.symbols)
        return (every | {EDGE}).intersection(*(inventory.classes[t] for t in self.tests(place)))

    def context(self, side: int) -> list[int]:
        """The places that the rule looks at on one side, from the focus outwards."""
        used = {abs(place) for place, _ in self.conditions if place * side > 0}
        used |= {Place.NEXT} if Place.SECOND in used else set()
        order = Place.JOIN, Place.NEXT, Place.SECOND, Place.FAR_JOIN, Place.VOWEL
        return [side * place for place in order if place in used]

    def _pattern(self, side: int) -> str:
        skipped = f"[^{EDGE}{''.join(sorted(self._inventory.vowels))}]*"
        parts = []
        for place in self.context(side):
            if abs(place) == Place.JOIN:
                parts.append(r"\+")
            elif abs(place) == Place.FAR_JOIN:
                parts.append(rf"{skipped}\+")
            else:
                gap = skipped if abs(place) == Place.VOWEL else r"\+*"
                parts.append(gap + _one_of(self.members(place)))
        return "".join(parts)

    def apply(self, word: str) -> str:
        if (done := self._done.get(word)) is None:
            done, end = "", 0
            for site in self._sites(word):
                at = site.start()
                done += word[end:at]
                before = done if self.spreads else word[:at]
                done += self.outputs[word[at]] if self._follows(before[::-1]) else word[at]
                end = at + 1
            done = self._done[word] = done + word[end:]
        return done


def _one_of(codes: Iterable[str]) -> str:
    return f"[{text}]" if (text := "".join(sorted(codes))) else "(?!)"


@lru_cache(maxsize=64)
def frames(affixes: tuple[Affix, ...]) -> list[tuple[str, str]]:
    """What stands before and after the stem in each cell: `stem.join(frame)` is the word."""
    join = BOUNDARY * any(prefix for prefix, _ in affixes)
    return [(EDGE + prefix + join, BOUNDARY + suffix + EDGE) for prefix, suffix in affixes]


def derive(rules: Sequence[Rule], word: str) -> str:
    for rule in rules:
        word = rule.apply(word)
    return word


def surface(word: str) -> str:
    return word[1:-1].replace(BOUNDARY, "")
