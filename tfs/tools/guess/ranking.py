"""From the readings of a word to its likeliest lemmas."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import Location, TfsError
from tfs.forms import Form, Forms
from tfs.syntax.collector import collector_paused
from tfs.tools.fit.classes import Classes, InflectionClass
from tfs.tools.fit.paths import Partial
from tfs.tools.fit.report import Entry
from tfs.tools.fit.search import TIE_BITS, Candidate, Search
from tfs.tools.fit.tables import Cell
from tfs.tools.guess.chart import ChartReadings
from tfs.tools.guess.likeness import Likeness
from tfs.tools.guess.listed import ListedReadings, Reading

_MOST_GUESSES = 3
# Of a stem's ending. `fit` compares classes for one stem, but here *blorf* must compete with
# *blorfed*, though no entry may end in f.
_MOST_SURPRISE = 4
_LONGEST = 100  # letters of a word that is guessed at
_REMEMBERED = 1 << 12  # words


class Guess(NamedTuple):
    """A lemma that a word may have, with the likeliest entry for it and that entry's `analyses`.

    `chance` is the lemma's share of all the readings that were weighed.
    """

    lemma: str
    type: str
    strings: dict[str, str]
    analyses: Forms
    chance: float

    def __str__(self) -> str:
        return f"guess {self.chance:.0%}: {Entry(self.type, self.strings)}"

    def to_json(self) -> dict[str, object]:
        """Its fields as dictionaries and lists."""
        return {**self._asdict(), "analyses": [form._asdict() for form in self.analyses]}


@dataclass(slots=True)
class _Weighed:
    """An entry, with the cells in which it gives the word and the sum of their chances."""

    candidate: Candidate
    lemma: str
    chance: float = 0
    cells: list[Cell] = field(default_factory=list)


class Guesser:
    @collector_paused()
    def __init__(self, engines: Engines) -> None:
        classes = Classes(engines, (), ())
        if not any(each.examples for each in classes.all):
            reason = "".join(f" ({warning.text})" for warning in classes.warnings[:1])
            raise TfsError(
                f"guesses are ranked by entries that name a class and give a stem, and this "
                f"lexicon has none to go by{reason}; add a few",
                Location(str(engines.grammar.top)),
            )
        self._search = search = Search(classes, frozenset(), _MOST_SURPRISE)
        ranked = [each for each in classes.all if search.has_precedent(each)]
        self._listed = ListedReadings(search.reader)
        self._likeness = Likeness(ranked)
        self._chart = ChartReadings(
            ranked, classes.product, search.analogy.symbols, engines.theory.names.long_symbols
        )
        self._guesses = lru_cache(_REMEMBERED)(self._ranked)

    def guesses(self, *spellings: str) -> list[Guess]:
        """For a word that may have any of these spellings, the likeliest first."""
        return [*self._guesses(spellings)]

    def _ranked(self, spellings: tuple[str, ...]) -> list[Guess]:
        lemmas: dict[str, list[tuple[_Weighed, str]]] = {}
        for word in (each for each in spellings if 0 < len(each) <= _LONGEST):
            classes = self._likeness.classes(word)
            for entry in self._entries(
                [*self._listed.of(word, classes), *self._chart.of(word, classes)]
            ):
                lemmas.setdefault(entry.lemma, []).append((entry, word))
            self._search.forget()
        chances = {lemma: sum(e.chance for e, _ in entries) for lemma, entries in lemmas.items()}
        total, guesses = sum(chances.values()), []
        for lemma in sorted(chances, key=lambda lemma: (-chances[lemma], lemma))[:_MOST_GUESSES]:
            best, word = min(lemmas[lemma], key=lambda e: (-e[0].chance, e[0].candidate.order))
            forms = Forms(Form(lemma, word, tuple(cell)) for cell in dict.fromkeys(best.cells))
            guesses.append(Guess(lemma, *best.candidate.entry, forms, chances[lemma] / total))
        return guesses

    def _entries(self, readings: Iterable[Reading]) -> Iterator[_Weighed]:
        """A reading is run forwards only while it can still be among the best, or tie with them."""
        search = self._search
        spelling = cache(search.analogy.bits)
        # A lexicon lists its small classes whole and its large ones by sample, so that a new word
        # is in a large one more often than their sizes say. The class is therefore paid for twice.
        again = cache(search.analogy.class_bits)
        readings = (r._replace(bits=r.bits + again(r.word_class)) for r in readings)
        bounds = [(spelling(r.word_class, r.strings) + r.bits, r) for r in readings]
        bounds.sort(key=lambda bound: bound[0])
        entries: dict[tuple[InflectionClass, Partial], _Weighed | None] = {}
        shortest = inf
        for bits, reading in bounds:
            if bits > shortest + TIE_BITS:
                break
            if not reading.holds():
                continue
            key = reading.word_class, reading.strings
            if key not in entries:
                found = search.with_lemma(*key)
                entries[key] = found and _Weighed(*found)
            if entry := entries[key]:
                shortest = min(shortest, entry.candidate.bits + reading.bits)
                entry.chance += 2 ** -(entry.candidate.bits + reading.bits)
                entry.cells += reading.cells
        return (entry for entry in entries.values() if entry and entry.chance)
