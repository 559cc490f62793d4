"""Finds the stems with which a class gives all the given forms of a lemma.

Each form has several readings. Those are kept that agree on every slot: *orli* could be from *orl*
or *orel*, and the singular *orel* leaves only the second.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from math import inf

from tfs.tools.fit.classes import InflectionClass, Slots
from tfs.tools.fit.given import Given
from tfs.tools.fit.paths import Partial, Path
from tfs.tools.fit.readings import MOST_READINGS, Inverse
from tfs.tools.fit.screens import Screen
from tfs.tools.fit.tables import Cell
from tfs.words.entries import Names

_MOST_PARTIALS = 400
_DOUBT_OF_A_CUT = 20  # an unknown cut between two strings is as bad as so many feasible pairs
_SEEDS = 12  # readings of a form from which a near miss is sought


class Reader:
    """Reads words as forms of classes. `alphabet` has what a slot may hold unseen."""

    def __init__(self, alphabet: Callable[[Names], frozenset[str]]) -> None:
        self._alphabet = alphabet
        self._inverse = cache(self._invert)
        self._readings = cache(Inverse.readings)
        self.has_affixes = cache(_has_affixes)
        self._stages: dict[object, int] = {}
        self.reached: dict[int, list[Partial]] = {}  # at each stage, for the forms at hand

    def stage(self, *key: object) -> int:
        """A number for some first steps of a plan. Plans that begin alike take them only once."""
        return self._stages.setdefault(key, len(self._stages))

    def forget(self) -> None:
        self.reached.clear()
        self._readings.cache_clear()
        self.has_affixes.cache_clear()

    def _invert(self, path: Path, slots: Slots) -> Inverse:
        return Inverse(path, [*map(self._alphabet, slots)])

    def extended(
        self, slots: Slots, partials: list[Partial], paths: list[Path], words: tuple[str, ...]
    ) -> list[Partial]:
        """Those of some partial entries that may give one of the words, with what it adds."""
        found: list[Partial] = []
        for path in paths:
            if not self.has_affixes((path.screen,), words):
                continue
            unsettled = [p for p in partials if None in p and not _is_settled(p, path)]
            if len(unsettled) < len(partials):
                found += path.screen.possible([p for p in partials if p not in unsettled], words)
            for partial in unsettled:
                for word in words:
                    readings = self._readings(self._inverse(path.loose, slots), word)
                    if len(readings) == MOST_READINGS:  # the templates may keep them fewer
                        readings = self._readings(self._inverse(path.strict, slots), word)
                    found += _joined(partial, readings)
        return list(dict.fromkeys(found))[:_MOST_PARTIALS]


class Plan:
    """A class and the cells in which forms are given. It is true if the class has them all."""

    def __init__(
        self, reader: Reader, word_class: InflectionClass, wanted: tuple[tuple[Cell, ...], ...]
    ) -> None:
        self.word_class = word_class
        self._reader = reader
        self._wanted = wanted
        self._blank: Partial = (None,) * len(word_class.slots)
        table = word_class.table
        paths = ([*dict.fromkeys(p for c in cells for p in table[c])] for cells in wanted)
        self._steps = sorted(
            enumerate(paths), key=lambda step: min(map(_doubt, step[1]), default=0)
        )
        self._screens = [(i, tuple(p.screen for p in paths)) for i, paths in self._steps[::-1]]
        self._stages = [reader.stage(word_class.slots, *self._screens)]
        for _, its in self._steps:
            ways = ((path.loose, path.screen) for path in its)
            self._stages.append(reader.stage(self._stages[-1], *ways))

    def __bool__(self) -> bool:
        suppletive = self.word_class.suppletive
        if suppletive and all(suppletive.isdisjoint(cells) for cells in self._wanted):
            return False  # nothing that is given could speak for its suppletive forms
        return all(paths for _, paths in self._steps)

    def matches(self, forms: list[Given]) -> list[Partial]:
        """What an entry might have to give one of the words under each of the tags."""
        reached, stages = self._reader.reached, self._stages
        partials = reached.get(stages[0])
        if partials is None:
            has_affixes = self._reader.has_affixes
            is_possible = all(has_affixes(its, forms[index].words) for index, its in self._screens)
            partials = reached[stages[0]] = [self._blank] * is_possible
        for step, (index, paths) in enumerate(self._steps, 1) if partials else ():
            if stages[step] not in reached:
                reached[stages[step]] = self._extended(partials, paths, forms[index])
            partials = reached[stages[step]]
            if not partials:
                break
        return partials

    def confirms(self, partial: Partial, forms: list[Given]) -> bool:
        """By the rules, and by the templates on the slots that are known."""
        return all(self._gives(partial, forms))

    def most_matched(self, forms: list[Given]) -> int:
        """No entry of the class gives more of the forms than this."""
        return sum(self._reader.has_affixes(o, forms[index].words) for index, o in self._screens)

    def near_matches(self, forms: list[Given], seed: int) -> Iterator[tuple[int, Partial]]:
        """Entries that start from one of the forms, and how many of them each gives."""
        first, its_paths = self._steps[seed]
        for start in self._extended([self._blank], its_paths, forms[first])[:_SEEDS]:
            partials = [start]
            for index, paths in self._steps:
                partials = self._extended(partials, paths, forms[index]) or partials
            for partial in partials[:_SEEDS]:
                if matched := sum(self._gives(partial, forms)):
                    yield matched, partial

    def _gives(self, partial: Partial, forms: list[Given]) -> Iterator[bool]:
        for index, paths in reversed(self._steps):  # the most telling first
            words = forms[index].words
            yield any(
                word in words
                for path in paths
                if _is_settled(partial, path) and path.screen.possible([partial], words)
                for word in path.spell(partial)
            )

    def _extended(self, known: list[Partial], paths: list[Path], given: Given) -> list[Partial]:
        return self._reader.extended(self.word_class.slots, known, paths, given.words)


def _doubt(path: Path) -> float:
    """The fewer changes the rules allow, the fewer readings a word has, unless it omits a part
    or has two strings side by side, as *ab-holen* has and *holt ab* has not."""
    if path.source.omits_a_part:
        return inf
    stems = [isinstance(lexical, int) for _, lexical in path.pieces]
    return len(path.pairs) + _DOUBT_OF_A_CUT * any(map(all, pairwise(stems)))


def _has_affixes(screens: tuple[Screen, ...], words: tuple[str, ...]) -> bool:
    return any(screen.has_affixes(word) for screen in screens for word in words)


def _is_settled(partial: Partial, path: Path) -> bool:
    return None not in partial or all(partial[index] is not None for index in path.slots)


def _joined(partial: Partial, readings: list[Partial]) -> list[Partial]:
    known = [(index, string) for index, string in enumerate(partial) if string is not None]
    if not known:
        return readings
    return [
        tuple(new if old is None else old for old, new in zip(partial, reading, strict=True))
        for reading in readings
        if all(reading[index] in (None, string) for index, string in known)
    ]
