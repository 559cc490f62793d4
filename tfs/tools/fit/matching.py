"""The strings for which a class gives some forms: each form's readings, joined slot by slot."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

from tfs.tools.fit.backwards import MOST_READINGS, Inverse, Partial
from tfs.tools.fit.classes import Cell, Slots, WordClass
from tfs.tools.fit.forwards import Formation
from tfs.tools.fit.given import Given
from tfs.tools.fit.outlines import Outline
from tfs.words.entries import Names

_MOST_PARTIALS = 400
_SEEDS = 12  # readings of a form from which a near miss is sought


class Reader:
    """Reads words as forms of classes. `alphabet` has what a slot may hold unseen."""

    def __init__(self, alphabet: Callable[[Names], frozenset[str]]) -> None:
        self._alphabet = alphabet
        self._inverse = cache(self._invert)
        self._readings = cache(Inverse.readings)
        self.has_affixes = cache(_has_affixes)

    def forget(self) -> None:
        self._readings.cache_clear()
        self.has_affixes.cache_clear()

    def _invert(self, formation: Formation, slots: Slots) -> Inverse:
        return Inverse(formation, [*map(self._alphabet, slots)])

    def extended(
        self, slots: Slots, partials: list[Partial], ways: list[Formation], words: tuple[str, ...]
    ) -> list[Partial]:
        """Those of some partial entries that may give one of the words, with what it adds."""
        found: list[Partial] = []
        for one in ways:
            if not self.has_affixes((one.outline,), words):
                continue
            unsettled = [p for p in partials if None in p and not _is_settled(p, one)]
            if len(unsettled) < len(partials):
                found += one.outline.possible([p for p in partials if p not in unsettled], words)
            for partial in unsettled:
                for word in words:
                    readings = self._readings(self._inverse(one.loose, slots), word)
                    if len(readings) == MOST_READINGS:  # the templates may keep them fewer
                        readings = self._readings(self._inverse(one, slots), word)
                    found += _joined(partial, readings)
        return list(dict.fromkeys(found))[:_MOST_PARTIALS]


class Plan:
    """A class and the cells in which forms are given. It is true if the class has them all."""

    def __init__(
        self, reader: Reader, word_class: WordClass, wanted: tuple[tuple[Cell, ...], ...]
    ) -> None:
        self.word_class = word_class
        self._reader = reader
        self._wanted = wanted
        self._blank: Partial = (None,) * len(word_class.slots)
        table = word_class.table
        ways = ([*dict.fromkeys(f for c in cells for f in table.get(c, ()))] for cells in wanted)
        # The fewer changes the rules allow, the fewer readings a word has.
        self._steps = sorted(
            enumerate(ways), key=lambda step: min((f.changes for f in step[1]), default=0)
        )
        self._outlines = [(i, tuple(f.outline for f in ways)) for i, ways in self._steps[::-1]]

    def __bool__(self) -> bool:
        listed = self.word_class.listed
        if listed and all(listed.isdisjoint(cells) for cells in self._wanted):
            return False  # nothing that is given could speak for its suppletive forms
        return all(ways for _, ways in self._steps)

    def matches(self, forms: list[Given]) -> list[Partial]:
        """What an entry might have to give one of the words under each of the tags."""
        for index, outlines in self._outlines:
            if not self._reader.has_affixes(outlines, forms[index].words):
                return []
        partials = [self._blank]
        for index, ways in self._steps:
            partials = self._extended(partials, ways, forms[index])
            if not partials:
                break
        return partials

    def confirms(self, partial: Partial, forms: list[Given]) -> bool:
        """By the rules and templates, though not yet by the slots that these forms lack."""
        return all(self._gives(partial, forms))

    def most_matched(self, forms: list[Given]) -> int:
        """No entry of the class gives more of the forms than this."""
        return sum(self._reader.has_affixes(o, forms[index].words) for index, o in self._outlines)

    def near_matches(self, forms: list[Given], seed: int) -> Iterator[tuple[int, Partial]]:
        """Entries that start from one of the forms, and how many of them each gives."""
        first, its_ways = self._steps[seed]
        for start in self._extended([self._blank], its_ways, forms[first])[:_SEEDS]:
            partials = [start]
            for index, ways in self._steps:
                partials = self._extended(partials, ways, forms[index]) or partials
            for partial in partials[:_SEEDS]:
                if matched := sum(self._gives(partial, forms)):
                    yield matched, partial

    def _gives(self, partial: Partial, forms: list[Given]) -> Iterator[bool]:
        for index, ways in reversed(self._steps):  # the most telling first
            words = forms[index].words
            yield any(
                word in words
                for one in ways
                if _is_settled(partial, one)
                and one.takes(partial)
                and one.outline.possible([partial], words)
                for word in one.spell(partial)
            )

    def _extended(self, known: list[Partial], ways: list[Formation], given: Given) -> list[Partial]:
        return self._reader.extended(self.word_class.slots, known, ways, given.words)


def _has_affixes(outlines: tuple[Outline, ...], words: tuple[str, ...]) -> bool:
    return any(outline.has_affixes(word) for outline in outlines for word in words)


def _is_settled(partial: Partial, formation: Formation) -> bool:
    return None not in partial or all(partial[index] is not None for index in formation.slots)


def _joined(partial: Partial, readings: list[Partial]) -> list[Partial]:
    known = [(index, string) for index, string in enumerate(partial) if string is not None]
    if not known:
        return readings
    return [
        tuple(new if old is None else old for old, new in zip(partial, reading, strict=True))
        for reading in readings
        if all(reading[index] in (None, string) for index, string in known)
    ]
