"""The strings for which a class gives some forms: each form's readings, joined slot by slot."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property

from tfs.morphology.entries import Names
from tfs.queries.fit.backwards import MOST_READINGS, Inverse, Partial
from tfs.queries.fit.classes import Cell, Slots, WordClass
from tfs.queries.fit.forwards import Formation
from tfs.queries.fit.given import Given

_MOST_PARTIALS = 400
_FEW = 2  # entries that are sooner spelled out than sought among a word's readings
_FIRST_LOOKS = 4  # forms by which a class is ruled out before any stem is sought
_SEEDS = 4  # readings of each form from which a near miss is sought
_SEEDING_FORMS = 6


class Reader:
    """Reads words as forms of classes. `alphabet` has what a slot may hold unseen."""

    def __init__(self, alphabet: Callable[[Names], frozenset[str]]) -> None:
        self._alphabet = alphabet
        self.inverse = cache(self._invert)
        self.readings = cache(Inverse.readings)

    def _invert(self, formation: Formation, slots: Slots) -> Inverse:
        return Inverse(formation, [*map(self._alphabet, slots)])

    def extended(
        self, slots: Slots, partials: list[Partial], ways: list[Formation], words: Iterable[str]
    ) -> list[Partial]:
        """Those of some partial entries that may give one of the words, with what it adds.

        Some of them may yet break a template of their class.
        """
        found: list[Partial] = []
        for word in words:
            for one in ways:
                if len(partials) <= _FEW and _is_settled(partials, one):
                    found += [partial for partial in partials if word in one.spell(partial)]
                    continue
                readings = self.readings(self.inverse(one.loose, slots), word)
                if len(readings) == MOST_READINGS:  # some were cut off
                    if _is_settled(partials, one):
                        found += [partial for partial in partials if word in one.spell(partial)]
                        continue
                    readings = self.readings(self.inverse(one, slots), word)
                for partial in partials:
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
            enumerate(ways), key=lambda step: sum(len(f.recipe.rules.pairs) for f in step[1])
        )

    def __bool__(self) -> bool:
        listed = self.word_class.listed
        if listed and all(listed.isdisjoint(cells) for cells in self._wanted):
            return False  # nothing that is given could speak for its suppletive forms
        return all(ways for _, ways in self._steps)

    def matches(self, forms: list[Given]) -> list[Partial]:
        """What an entry must have to give one of the words under each of the tags."""
        for index, inverses in self._first_looks:
            words = forms[index].words
            if not any(inverse.accepts(word) for inverse in inverses for word in words):
                return []
        partials = [self._blank]
        for index, ways in self._steps:
            partials = self._extended(partials, ways, forms[index])
            if not partials:
                break
        return [partial for partial in partials if all(self._gives(partial, forms))]

    def near_matches(self, forms: list[Given]) -> Iterator[tuple[int, Partial]]:
        """Entries that start from one of the forms, and how many of them each gives."""
        seeds = (
            seed
            for index, ways in self._steps[:_SEEDING_FORMS]
            for seed in self._extended([self._blank], ways, forms[index])[:_SEEDS]
        )
        for seed in dict.fromkeys(seeds):
            partials = [seed]
            for index, ways in self._steps:
                partials = self._extended(partials, ways, forms[index]) or partials
            for partial in partials[:_SEEDS]:
                if matched := sum(self._gives(partial, forms)):
                    yield matched, partial

    def _gives(self, partial: Partial, forms: list[Given]) -> Iterator[bool]:
        for index, ways in self._steps:
            yield any(
                word in forms[index].words
                for one in ways
                if _is_settled([partial], one)
                for word in one.spell(partial)
            )

    @cached_property
    def _first_looks(self) -> list[tuple[int, list[Inverse]]]:
        inverse, slots = self._reader.inverse, self.word_class.slots
        steps = reversed(self._steps[-_FIRST_LOOKS:])
        return [
            (index, [*dict.fromkeys(inverse(one.outline, slots) for one in ways)])
            for index, ways in steps
        ]

    def _extended(self, known: list[Partial], ways: list[Formation], given: Given) -> list[Partial]:
        return self._reader.extended(self.word_class.slots, known, ways, given.words)


def _is_settled(partials: list[Partial], formation: Formation) -> bool:
    return all(partial[index] is not None for partial in partials for index in formation.slots)


def _joined(partial: Partial, readings: list[Partial]) -> list[Partial]:
    known = [(index, string) for index, string in enumerate(partial) if string is not None]
    if not known:
        return readings
    return [
        tuple(new if old is None else old for old, new in zip(partial, reading, strict=True))
        for reading in readings
        if all(reading[index] in (None, string) for index, string in known)
    ]
