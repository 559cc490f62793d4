"""The cells of one entry, with those that generation passes over: gaps, and bound cells."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from tfs.compiler.listing import Entry, rank
from tfs.compiler.product import Inflection, Product
from tfs.tools.explain.underlying import Underlying
from tfs.words.graph import WORD, Arc, Daughter, Letters, Stem, Stems, Template
from tfs.words.stems import readings


class Candidate(NamedTuple):
    """An underlying form. If its stem does not fit the cell, `unfit` has the templates at fault."""

    word: Underlying
    unfit: list[Template] | None = None


class EntryCells:
    """The paths of an entry that have some tags and no daughters. They are counted, not listed."""

    def __init__(self, product: Product, entry: Entry, tags: frozenset[str]) -> None:
        self._product, self._tags = product, tags
        self._number, self._entry = entry
        self._count = cache(self._paths_from)
        self._inflections = [
            each
            for each in product.inflections(WORD, self._number)
            if self._readings(each, Stems(tests=each.start.stems.tests))
        ]
        self.count = sum(self._count(each, each.start.state, tags) for each in self._inflections)

    def first(self, most: int) -> list[Candidate]:
        """So many cells, in the order of their writing, each with each way to split its stem."""
        fitting = sorted(self._inflections, key=lambda each: not each.readings(self._entry))
        paths = (
            (each, arcs)
            for each in fitting
            for arcs in self._walk(each, each.start.state, self._tags)
        )
        ordered = sorted(islice(paths, most), key=lambda path: rank(path[1]))
        return [candidate for path in ordered for candidate in self._candidates(*path)]

    def _arcs(
        self, inflection: Inflection, state: int, lacking: frozenset[str]
    ) -> Iterator[tuple[Arc, frozenset[str]]]:
        for arc in inflection.paradigm.arcs[state]:
            if not isinstance(arc.content, Daughter):
                yield arc, lacking.difference(arc.facts.tags)

    def _paths_from(self, inflection: Inflection, state: int, lacking: frozenset[str]) -> int:
        if state in inflection.answers:
            return int(not lacking)
        arcs = self._arcs(inflection, state, lacking)
        return sum(self._count(inflection, arc.target, still) for arc, still in arcs)

    def _walk(
        self, inflection: Inflection, state: int, lacking: frozenset[str]
    ) -> Iterator[tuple[Arc, ...]]:
        if state in inflection.answers and not lacking:
            yield ()
        for arc, still in self._arcs(inflection, state, lacking):
            if self._count(inflection, arc.target, still):
                yield from ((arc, *rest) for rest in self._walk(inflection, arc.target, still))

    def _readings(self, inflection: Inflection, stems: Stems) -> list[tuple[str, ...]]:
        return readings(stems, inflection.word_class, self._entry, self._product.fits)

    def _candidates(self, inflection: Inflection, arcs: tuple[Arc, ...]) -> Iterator[Candidate]:
        def word(arcs: tuple[Arc, ...], strings: tuple[str, ...]) -> Underlying:
            sign = Underlying.of_path(inflection.start.rules, arcs, strings)
            return sign.within(inflection, self._entry)

        ways, stems = inflection.readings(self._entry), inflection.start.stems
        yield from (Candidate(word(arcs, strings)) for strings in ways)
        if not ways:
            alone = (stems._replace(conditions=(one,)) for one in stems.conditions)
            failed = [one.conditions[0] for one in alone if not self._readings(inflection, one)]
            unread = tuple(
                Arc(Letters(()), 0, facts=arc.facts) if isinstance(arc.content, Stem) else arc
                for arc in arcs
            )
            yield Candidate(word(unread, ()), [one for _, one in failed or stems.conditions])
