"""Generation and analysis by the unifier."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import groupby, islice
from typing import NamedTuple

from tfs.errors import NoEntryError
from tfs.forms import Form, Forms, no_entry, parse_tags
from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula, at_path, conjoin
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.progress import tracked
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, Reading
from tfs.rules.spelling import Alignment, Request, Speller, Spelling, surfaces
from tfs.syntax.tdl import parse_term
from tfs.unifier.candidates import Index, Matcher
from tfs.unifier.cells import Cell, Cells, Inflection
from tfs.words.entries import Entries, Group
from tfs.words.theory import MorphologyTheory

Tags = str | Iterable[str] | None


class Entry(NamedTuple):
    inflection: Inflection
    number: int

    @property
    def lemma(self) -> str:
        return self.inflection.group.lemmas[self.number]

    @property
    def slots(self) -> list[str]:
        return [column[self.number] for column in self.inflection.group.slots]


class Inflector:
    def __init__(self, theory: MorphologyTheory, entries: Entries) -> None:
        self.theory = theory
        self.entries = entries
        self.cells = Cells(theory, entries)
        self.speller = Speller(theory)
        self._index = Index(self.speller)
        self._numbers = cache(_by_lemma)
        self._inflections = cache(self._narrowed)
        self._where = cache(lambda text: theory.formula(*parse_term(text)))

    @cached_property
    def inflections(self) -> list[Inflection]:
        groups = tracked(self.entries.groups, "solving classes")
        return [each for group in groups for each in self.cells.inflections(group)]

    def all_entries(self) -> Iterator[Entry]:
        for inflection in self.inflections:
            yield from (Entry(inflection, i) for i in range(len(inflection.group.lemmas)))

    @cached_property
    def _groups_of(self) -> dict[str, list[Group]]:
        groups: dict[str, list[Group]] = {}
        for group in self.entries.groups:
            for lemma in dict.fromkeys(group.lemmas):
                groups.setdefault(lemma, []).append(group)
        return groups

    def find(self, lemma: str, where: Formula | None = None) -> list[Entry]:
        """The entries of a lemma, in the cells that fit `where`. Only their classes are solved."""
        if lemma not in self._groups_of:
            if place := self.entries.nameless.get(lemma.lower()):
                text = f'{lemma} is no entry, since it has no LEMMA; add LEMMA "{lemma}"'
                raise NoEntryError(text, place)
            raise no_entry(lemma, self._groups_of)
        return [
            Entry(inflection, number)
            for group in self._groups_of[lemma]
            for inflection in self._inflections(group, where)
            for number in self._numbers(inflection).get(lemma, ())
        ]

    def _narrowed(self, group: Group, where: Formula | None) -> list[Inflection]:
        if where is None:
            return self.cells.inflections(group)
        narrowed = replace(group, formula=conjoin((group.formula, where)))
        return [inflection for inflection in self.cells.inflections(narrowed) if inflection.cells]

    def spellings(self, cell: Cell, slots: Sequence[str], request: Request) -> list[Spelling]:
        """The forms of one cell of an entry that has these strings."""
        return self.speller.spellings(self.cells.script(cell), slots, request)

    def surfaces(self, cell: Cell, slots: Sequence[str]) -> tuple[list[str], bool]:
        return surfaces(self.spellings(cell, slots, Request(most=limit("results") + 1)))

    def _solutions(self, entry: Entry, tags: tuple[str, ...], pairs: Alignment) -> list[Solution]:
        theory, whole = self.theory, self.entries.formula(entry.inflection.group, entry.number)
        form = at_path(theory.words.form_path, _spelled_as(pairs))
        search = Search(theory, conjoin((whole, theory.tags.formula(tags), form)), theory.release)
        found = sorted(islice(search.solutions(), limit("results")), key=lambda each: each.rank)
        return [solution for solution in found if theory.tags.carried(solution.root) == tags]

    def paradigm(self, entry: Entry, tags: Iterable[str] = ()) -> Forms:
        forms, wanted, slots = Forms(), set(tags), entry.slots
        for cell in entry.inflection.filled():
            if wanted.issubset(cell.tags):
                found, more = self.surfaces(cell, slots)
                forms += [Form(entry.lemma, form, cell.tags) for form in found]
                forms.more |= more
        return Forms(dict.fromkeys(forms), forms.more)

    def paradigms(
        self, lemma: str | None = None, tags: Tags = None, where: str | None = None
    ) -> Iterator[Forms]:
        """The forms of a lemma, or of each in turn, in the cells that fit the tags and a term."""
        wanted = parse_tags(tags, self.theory.tags.names)
        condition = None if where is None else self._where(where)
        for each in sorted(self._groups_of) if lemma is None else [lemma]:
            paradigms = [self.paradigm(entry, wanted) for entry in self.find(each, condition)]
            forms = dict.fromkeys(form for paradigm in paradigms for form in paradigm)
            yield Forms(forms, any(paradigm.more for paradigm in paradigms))

    def forms_of(self, lemma: str) -> Forms:
        return next(self.paradigms(lemma)) if lemma in self._groups_of else Forms()

    def analyze(self, word: str) -> Forms:
        found = (Form(entry.lemma, word, cell.tags) for entry, cell in self.sources(word))
        return Forms(sorted(dict.fromkeys(found), key=lambda form: form.lemma))

    def structures(self, word: str) -> Iterator[tuple[Form, Solution]]:
        """Each analysis as a solution of its whole entry, in which the solver checks it afresh."""
        for entry, sources in groupby(self.sources(word), key=lambda source: source[0]):
            spellings = {
                (cell.tags, self._heard(cell, spelling)): None
                for _, cell in sources
                for spelling in self.spellings(
                    cell, entry.slots, Request(word, limit("results"), True)
                )
            }
            for tags, pairs in spellings:
                for solution in self._solutions(entry, tags, pairs):
                    yield Form(entry.lemma, word, tags), solution

    def sources(self, word: str) -> Iterator[tuple[Entry, Cell]]:
        """The entries and cells of which a word is a form, an entry at a time."""
        if len(word) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        matcher = Matcher(word, self._index)
        for inflection in self.inflections:
            found: dict[int, list[Cell]] = {}
            for cell in inflection.filled():
                ends = matcher.entries(inflection.group, self.cells.script(cell))
                numbers = ends.get(len(word), set())
                for number in range(len(inflection.group.lemmas)) if numbers is None else numbers:
                    if self.spells(Entry(inflection, number), cell, word):
                        found.setdefault(number, []).append(cell)
            for number in sorted(found):
                yield from ((Entry(inflection, number), cell) for cell in found[number])

    def spells(self, entry: Entry, cell: Cell, word: str) -> bool:
        return bool(self.spellings(cell, entry.slots, Request(word)))

    def _heard(self, cell: Cell, spelling: Spelling) -> Alignment:
        morphs = zip(self.cells.script(cell).morphs, spelling.morphs, strict=True)
        return tuple(pair for morph, pairs in morphs if morph.is_heard for pair in pairs)


def _spelled_as(pairs: Alignment) -> Formula:
    exactly = r.Concatenation(tuple(r.Pair(r.just(above), r.just(below)) for above, below in pairs))
    return Pending(lambda: Reading(exactly, two_sided=True), None)


def _by_lemma(inflection: Inflection) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for number, lemma in enumerate(inflection.group.lemmas):
        numbers.setdefault(lemma, []).append(number)
    return numbers
