"""The entries that give a lemma's forms, most regular first, or the one that comes nearest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from functools import cache
from heapq import heapify, heappop, heappush
from math import inf, log2
from typing import NamedTuple

from tfs.rules.regular import BOUNDARY
from tfs.tools.fit.analogy import Analogy, shared_beginning
from tfs.tools.fit.classes import Classes, InflectionClass
from tfs.tools.fit.given import Given
from tfs.tools.fit.lemmas import families
from tfs.tools.fit.matching import Plan, Reader
from tfs.tools.fit.paths import Partial, Strings
from tfs.tools.fit.report import Entry
from tfs.tools.fit.tables import Cell

TIE_BITS = 12  # an entry that is this much longer than the best is no rival to it
_GAP_BITS = 40  # of an entry that leaves a cell of its class without a form


class Candidate(NamedTuple):
    """An entry that gives the forms. The one with the fewest `bits` wins."""

    bits: float
    order: tuple[int, int, Strings]  # among equals: the more general class, then the earlier
    word_class: InflectionClass
    strings: Strings
    guessed: tuple[int, ...]  # the slots that the given forms leave open
    has_usual_lemma: bool

    @property
    def entry(self) -> Entry:
        paths = map(".".join, self.word_class.slots)
        return Entry(str(self.word_class.term), dict(zip(paths, self.strings, strict=True)))


class Search:
    """Tries a lemma's forms in the classes. `letters` are those of all the given words."""

    def __init__(
        self, classes: Classes, letters: frozenset[str], most_surprise: float = inf
    ) -> None:
        self._classes = classes
        self._numbers = {word_class: number for number, word_class in enumerate(classes.all)}
        self.analogy = Analogy(classes.all, most_surprise)
        self._families = families(classes.all)
        letters -= {BOUNDARY}
        self.reader = Reader(lambda slot: self.analogy.symbols(slot) | letters)
        self._planned = cache(self._plan)
        self.unfit: set[InflectionClass] = set()  # for the forms of the last `candidates`

    def forget(self) -> None:
        """Drop what was remembered of one lemma's words."""
        self.reader.forget()
        self.analogy.expected.cache_clear()

    def has_class(self, lemma: str, forms: list[Given]) -> bool:
        """Whether one class has all these cells."""
        return bool(self._plans(lemma, forms))

    def classes_with(self, wanted: tuple[tuple[Cell, ...], ...]) -> list[InflectionClass]:
        """Those that have a cell of some of the given forms."""
        return [c for c in self._classes.all if any(c.table[x] for cells in wanted for x in cells)]

    def citations(self) -> list[Cell]:
        """The cells in which entries have their lemmas."""
        return [family.citation for family in self._families.values() if family.citation]

    def made(self, word_class: InflectionClass, strings: Strings, given: Given) -> set[str]:
        """Those of the given words that an entry gives."""
        return {
            word
            for cell in given.cells
            for word in word_class.table.forms(cell, strings)
            if word in given.words
        }

    def candidates(self, lemma: str, forms: list[Given]) -> list[Candidate]:
        """The entries that give one of the words under each of the tags, roughly best first."""
        self.unfit.clear()
        self.reader.reached.clear()
        found = self._among(self._plans(lemma, forms), lemma, forms)
        return sorted(
            found or self._among(self._plans(lemma, forms, True), lemma, forms), key=_rank
        )

    def _among(self, plans: list[Plan], lemma: str, forms: list[Given]) -> list[Candidate]:
        """Those that are too long to win or tie are not tried, unless a variant may need them."""
        matches = []
        for plan in plans:
            if partials := plan.matches(forms):
                matches += [(self.analogy.bits(plan.word_class, p), plan, p) for p in partials]
            else:
                self.unfit.add(plan.word_class)
        matches.sort(key=lambda match: match[0])
        found, shortest = [], inf
        has_variants = any(len(given.words) > 1 for given in forms)
        for bits, plan, partial in matches:
            if bits >= shortest + TIE_BITS:
                break
            if not plan.confirms(partial, forms):
                continue
            for candidate in self._completed(lemma, plan.word_class, partial):
                if all(self.made(plan.word_class, candidate.strings, given) for given in forms):
                    found.append(candidate)
                    if candidate.bits < shortest and not has_variants:
                        shortest = min(shortest, candidate.bits + self._excess(candidate, forms))
        return found

    def best(self, candidates: list[Candidate], forms: list[Given]) -> Candidate:
        """Whole paradigms are spelled only while a candidate can still win."""
        agenda = [(c.bits, c.order, False, number) for number, c in enumerate(candidates)]
        heapify(agenda)
        while True:
            bits, order, is_exact, number = heappop(agenda)
            candidate = candidates[number]
            if is_exact or not agenda:
                return candidate
            heappush(agenda, (bits + self._excess(candidate, forms), order, True, number))

    def rivals(self, best: Candidate, candidates: list[Candidate]) -> Iterator[Candidate]:
        """Those that are nearly as short, and rest no more on guesses or an unusual lemma."""
        return (
            other
            for other in candidates
            if other is not best
            and other.bits < best.bits + TIE_BITS
            and other.has_usual_lemma >= best.has_usual_lemma
            and len(other.guessed) <= len(best.guessed)
        )

    def nearest(self, lemma: str, forms: list[Given]) -> Candidate | None:
        """The entry that gives most of the forms, and whose other forms are most like the rest."""
        found: list[tuple[int, InflectionClass, Partial]] = []
        most = 0
        bounds = [(plan.most_matched(forms), plan) for plan in self._plans(lemma, forms)]
        bounds.sort(key=lambda pair: -pair[0])
        for seed in range(len(forms)):
            if most >= len(forms) - seed:  # what is new from here on lacks the earlier forms
                break
            for plan in (plan for bound, plan in bounds if bound >= max(most, 1)):
                for matched, partial in plan.near_matches(forms, seed):
                    found.append((matched, plan.word_class, partial))
                    most = max(most, matched)
        if not found:  # no class can give any of them, so what they share is taken for the stem
            stem = shared_beginning([lemma, *(w for given in forms for w in given.words)]) or lemma
            found = [
                (0, each, tuple(stem if i == each.stem else None for i in range(len(each.slots))))
                for each in (plan.word_class for plan in self._plans(lemma, forms))
            ]
        candidates = [
            candidate
            for matched, word_class, partial in found
            if matched == most
            for candidate in self._completed(lemma, word_class, partial)
        ]
        candidates.sort(key=_rank)
        near = [c for c in candidates if c.bits < candidates[0].bits + TIE_BITS]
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
        return list(dict.fromkeys(f for c in cells for f in word_class.table.forms(c, strings)))

    def has_gap(self, candidate: Candidate) -> bool:
        return candidate.word_class.table.has_gap(candidate.strings)

    def _excess(self, candidate: Candidate, forms: list[Given]) -> float:
        """The bits of choosing the given words among those that the entry gives, and of gaps."""
        choices = (len(self.forms_under(candidate, g.cells)) / len(g.words) for g in forms)
        return sum(log2(max(n, 1)) for n in choices) + _GAP_BITS * self.has_gap(candidate)

    def _plans(self, lemma: str, forms: list[Given], abstract: bool = False) -> list[Plan]:
        plans = self._planned(tuple(given.cells for given in forms), abstract)
        return [plan for plan in plans if not plan.word_class.tests or plan.word_class.takes(lemma)]

    def _plan(self, wanted: tuple[tuple[Cell, ...], ...], abstract: bool) -> list[Plan]:
        classes = self._classes.abstract if abstract else self._classes.all
        return list(filter(None, (Plan(self.reader, each, wanted) for each in classes)))

    def _completed(
        self, lemma: str, word_class: InflectionClass, known: Partial
    ) -> Iterator[Candidate]:
        family, partials = self._families[word_class.table.kind], [known]
        if None in known and family.citation:
            paths = word_class.table[family.citation]
            read = self.reader.extended(word_class.slots, partials, paths, (lemma,))
            partials = [
                p for p in read if any(lemma in path.spell(p) for path in paths)
            ] or partials
        for partial in partials:
            yield self._weighed(lemma, word_class, partial)

    def _weighed(self, lemma: str, word_class: InflectionClass, partial: Partial) -> Candidate:
        strings = self.analogy.completed(word_class, partial)
        bits, is_usual = self._families[word_class.table.kind].bits(word_class, strings, lemma)
        return Candidate(
            round(bits + self.analogy.bits(word_class, partial), 6),
            (word_class.term.depth, self._numbers.get(word_class, 0), strings),
            word_class,
            strings,
            tuple(index for index, string in enumerate(partial) if string is None),
            is_usual,
        )

    def has_precedent(self, word_class: InflectionClass) -> bool:
        """Whether some entry has its cells, and so shows how its lemmas are made."""
        return self._families[word_class.table.kind].size > 0

    def with_lemma(
        self, word_class: InflectionClass, partial: Partial
    ) -> tuple[Candidate, str] | None:
        """An entry whose lemma is not given, and the lemma that it would have."""
        family = self._families[word_class.table.kind]
        lemma = family.lemma(word_class, self.analogy.completed(word_class, partial))
        if not lemma or not word_class.takes(lemma):
            return None
        found = self._weighed(lemma, word_class, partial)
        more = family.initial_bits(lemma) + _GAP_BITS * self.has_gap(found)
        return found._replace(bits=found.bits + more), lemma


def _rank(candidate: Candidate) -> tuple[float, tuple[int, int, Strings]]:
    return candidate.bits, candidate.order
