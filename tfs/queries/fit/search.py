"""The entries that give a lemma's forms, most regular first, or the one that comes nearest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cache
from heapq import heapify, heappop, heappush
from math import log2
from typing import NamedTuple

from tfs.morphology.entries import Names
from tfs.morphology.regular import BOUNDARY
from tfs.queries.fit.analogy import Analogy
from tfs.queries.fit.backwards import Inverse, Partial
from tfs.queries.fit.classes import Cell, Strings, WordClass
from tfs.queries.fit.forwards import Formation
from tfs.queries.fit.given import Given
from tfs.queries.fit.lemmas import families

_TIE_BITS = 12  # an entry that is this much longer than the best is no rival to it
_GAP_BITS = 40  # of an entry that leaves a cell of its class without a form
_MOST_PARTIALS = 400
_SEEDS = 4  # readings of each form from which a near miss is sought
_FIRST_LOOKS = 4  # forms by which a class is ruled out before any stem is sought

_Step = tuple[int, list[Formation]]  # one of the given forms, by number, and what may make it


class Candidate(NamedTuple):
    bits: float
    order: tuple[int, int, Strings]  # among equals: the more general class, then the earlier
    word_class: WordClass
    strings: Strings
    guessed: tuple[int, ...]  # the slots that the given forms leave open
    has_usual_lemma: bool


class Search:
    """`letters` are those of the given words."""

    def __init__(self, classes: list[WordClass], letters: frozenset[str]) -> None:
        self._classes = classes
        self._numbers = {word_class: number for number, word_class in enumerate(classes)}
        self._analogy = Analogy(classes)
        self._families = families(classes)
        self._alphabet = cache(lambda slot: self._analogy.symbols(slot) | letters - {BOUNDARY})
        self._inverse = cache(self._invert)
        self._plans = cache(self._plan)
        self._readings = cache(self._read)
        self.forms = cache(WordClass.forms)

    def forget(self) -> None:
        """Drop what was remembered of one lemma's words."""
        for remembered in (self._readings, self.forms):
            remembered.cache_clear()

    def has_class(self, forms: list[Given]) -> bool:
        """Whether one class has all these cells."""
        return bool(self._plans(tuple(given.cells for given in forms)))

    def made(self, word_class: WordClass, strings: Strings, given: Given) -> set[str]:
        """Those of the given words that an entry gives."""
        return {
            word
            for cell in given.cells
            for one in word_class.table.get(cell, ())
            for word in one.spell(strings)
            if word in given.words and one.admits(strings)
        }

    def candidates(self, lemma: str, forms: list[Given]) -> list[Candidate]:
        """The entries that give one of the words under each of the tags, roughly best first."""
        found = []
        for word_class, steps in self._plans(tuple(given.cells for given in forms)):
            if not self._might_fit(word_class, steps[:_FIRST_LOOKS], forms):
                continue
            partials: list[Partial] = [(None,) * len(word_class.slots)]
            for index, ways in steps:
                partials = self._extended(word_class, partials, ways, forms[index].words)
                if not partials:
                    break
            for partial in partials:
                for candidate in self._completed(lemma, word_class, partial):
                    if all(self.made(word_class, candidate.strings, given) for given in forms):
                        found.append(candidate)
        return sorted(found)

    def best(self, candidates: list[Candidate], forms: list[Given]) -> Candidate:
        """Whole paradigms are spelled only while a candidate can still win."""
        agenda = [(c.bits, c.order, False, c) for c in candidates]
        heapify(agenda)
        while True:
            bits, order, is_exact, candidate = heappop(agenda)
            if is_exact or not agenda:
                return candidate
            heappush(agenda, (bits + self._excess(candidate, forms), order, True, candidate))

    def rivals(self, best: Candidate, candidates: list[Candidate]) -> Iterator[Candidate]:
        for other in candidates:
            near = other.bits < best.bits + _TIE_BITS
            if (
                near
                and other is not best
                and not other.word_class.is_abstract
                and other.has_usual_lemma >= best.has_usual_lemma
            ):
                yield other

    def nearest(self, lemma: str, forms: list[Given]) -> Candidate | None:
        """The entry that gives most of the forms, and whose other forms are most like the rest."""
        found: list[tuple[int, WordClass, Partial]] = []
        for word_class, steps in self._plans(tuple(given.cells for given in forms)):
            blank = (None,) * len(word_class.slots)
            seeds = [
                seed
                for index, ways in steps
                for seed in self._extended(word_class, [blank], ways, forms[index].words)[:_SEEDS]
            ]
            for seed in dict.fromkeys(seeds):
                partials, matched = [seed], 0
                for index, ways in steps:
                    if more := self._extended(word_class, partials, ways, forms[index].words):
                        partials, matched = more, matched + 1
                found.append((matched, word_class, partials[0]))
        most = max((matched for matched, _, _ in found), default=0)
        candidates = sorted(
            candidate
            for matched, word_class, partial in found
            if matched == most
            for candidate in self._completed(lemma, word_class, partial)
        )
        near = [c for c in candidates if c.bits < candidates[0].bits + _TIE_BITS]
        return min(near, key=lambda candidate: self._distance(candidate, forms), default=None)

    def _distance(self, candidate: Candidate, forms: list[Given]) -> int:
        """How many letters the entry's forms and the given ones do not share."""

        def between(one: str, other: str) -> int:
            blocks = SequenceMatcher(None, one, other).get_matching_blocks()
            return len(one) + len(other) - 2 * sum(block.size for block in blocks)

        return sum(
            min(
                between(made, word)
                for made in self.forms_under(candidate, given.cells) or [""]
                for word in given.words
            )
            for given in forms
            if not self.made(candidate.word_class, candidate.strings, given)
        )

    def forms_under(self, candidate: Candidate, cells: Iterable[Cell]) -> list[str]:
        word_class, strings = candidate.word_class, candidate.strings
        return list(dict.fromkeys(f for c in cells for f in self.forms(word_class, c, strings)))

    def has_gap(self, candidate: Candidate) -> bool:
        word_class, strings = candidate.word_class, candidate.strings
        return not all(self.forms(word_class, cell, strings) for cell in word_class.table)

    def _excess(self, candidate: Candidate, forms: list[Given]) -> float:
        """The bits of choosing the given words among those that the entry gives, and of gaps."""
        choices = (len(self.forms_under(candidate, g.cells)) / len(g.words) for g in forms)
        return sum(log2(max(n, 1)) for n in choices) + _GAP_BITS * self.has_gap(candidate)

    def _plan(self, wanted: tuple[tuple[Cell, ...], ...]) -> list[tuple[WordClass, list[_Step]]]:
        """The classes that have these cells, each with the order in which to read them."""
        plans = []
        for word_class in self._classes:
            table, listed = word_class.table, word_class.listed
            if listed and all(listed.isdisjoint(cells) for cells in wanted):
                continue  # nothing that is given could speak for its suppletive forms
            ways = [
                [*dict.fromkeys(f for c in cells for f in table.get(c, ()))] for cells in wanted
            ]
            if all(ways):
                # The fewer changes the rules allow, the fewer readings a word has.
                steps = sorted(enumerate(ways), key=lambda step: _changes(step[1]))
                plans.append((word_class, steps))
        return plans

    def _might_fit(self, word_class: WordClass, steps: list[_Step], forms: list[Given]) -> bool:
        """Whether each form, taken by itself, could be of the class. That is quickly seen."""
        return all(
            any(
                self._inverse(one, word_class.slots).accepts(word)
                for one in ways
                for word in forms[index].words
            )
            for index, ways in reversed(steps)
        )

    def _extended(
        self,
        word_class: WordClass,
        partials: list[Partial],
        ways: list[Formation],
        words: Iterable[str],
    ) -> list[Partial]:
        """Those of some partial entries that can give one of the words, with what it adds."""
        found: list[Partial] = []
        for word in words:
            for one in ways:
                for partial in partials:
                    if None not in partial or all(partial[i] is not None for i in one.slots):
                        if word in one.spell(partial):
                            found.append(partial)
                    else:
                        found += _joined(partial, self._readings(one, word_class.slots, word))
        return list(dict.fromkeys(found))[:_MOST_PARTIALS]

    def _completed(self, lemma: str, word_class: WordClass, known: Partial) -> Iterator[Candidate]:
        family, partials = self._families[word_class], [known]
        if None in known and family.citation:
            ways = word_class.table[family.citation]
            partials = self._extended(word_class, partials, ways, [lemma]) or partials
        for partial in partials:
            strings = self._analogy.completed(word_class, partial)
            bits, is_usual = family.bits(word_class, strings, lemma)
            yield Candidate(
                round(bits + self._analogy.bits(word_class, partial), 6),
                (word_class.term.depth, self._numbers[word_class], strings),
                word_class,
                strings,
                tuple(index for index, string in enumerate(partial) if string is None),
                is_usual,
            )

    def _invert(self, formation: Formation, slots: tuple[Names, ...]) -> Inverse:
        return Inverse(formation, [*map(self._alphabet, slots)])

    def _read(self, formation: Formation, slots: tuple[Names, ...], word: str) -> list[Partial]:
        return self._inverse(formation, slots).readings(word)


def _changes(ways: list[Formation]) -> int:
    return sum(len(formation.recipe.rules.pairs) for formation in ways)


def _joined(partial: Partial, readings: list[Partial]) -> Iterator[Partial]:
    for reading in readings:
        both = list(zip(partial, reading, strict=True))
        if all(old is None or new is None or old == new for old, new in both):
            yield tuple(new if old is None else old for old, new in both)
