"""Generation and analysis by the unifier."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import groupby, islice
from typing import NamedTuple

from tfs.errors import NoEntryError, suggestion
from tfs.forms import Form, Forms, parse_tags
from tfs.limits import limit
from tfs.logic.formula import Formula, at_path, conjoin
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.morphology import regular as r
from tfs.morphology.cells import Cell, Cells, Inflection
from tfs.morphology.constraints import Pending, Reading
from tfs.morphology.derivatives import Term
from tfs.morphology.entries import Entries, Group
from tfs.morphology.recipes import Recipe, RuleSet
from tfs.morphology.regular import ZERO
from tfs.morphology.spelling import Alignment, Speller, spelled, surfaces
from tfs.morphology.theory import MorphologyTheory
from tfs.syntax.tdl import parse_term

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
        self._any_entry = cache(self._shape_with_any_entry)
        self._any_stem = cache(_any_stem)
        self._index = cache(_by_underlying_string)
        self._numbers = cache(_by_lemma)
        self._inflections = cache(self._narrowed)
        self._condition = cache(lambda text: theory.formula(*parse_term(text)))

    @cached_property
    def inflections(self) -> list[Inflection]:
        return [each for group in self.entries.groups for each in self.cells.inflections(group)]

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
            raise NoEntryError(f"there is no entry {lemma}{suggestion(lemma, self._groups_of)}")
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

    def alignments(self, recipe: Recipe, slots: list[str]) -> Iterator[Alignment]:
        """The forms of one cell of an entry that has these strings."""
        speller, term = self.speller, self.speller.derivatives.term
        for slot, language in recipe.conditions:
            free = RuleSet((), recipe.rules.pairs)
            if (
                next(speller.alignments(free, term(r.literal(slots[slot])), term(language)), None)
                is None
            ):
                return iter(())
        lexical = r.lexical_string(recipe.shape, slots)
        if lexical is not None:
            return speller.realizations(recipe.rules, lexical)
        return speller.alignments(recipe.rules, term(recipe.shape, tuple(map(r.literal, slots))))

    def paradigm(self, entry: Entry, tags: Iterable[str] = ()) -> Forms:
        forms, wanted, slots = Forms(), set(tags), entry.slots
        for cell in entry.inflection.filled():
            if wanted.issubset(cell.tags):
                found, more = surfaces(self.alignments(cell.recipe, slots))
                forms += [Form(entry.lemma, form, cell.tags) for form in found]
                forms.more |= more
        return Forms(dict.fromkeys(forms), forms.more)

    def paradigms(
        self, lemma: str | None = None, tags: Tags = None, where: str | None = None
    ) -> Iterator[Forms]:
        """The forms of a lemma, or of each in turn, in the cells that fit the tags and a term."""
        wanted = parse_tags(tags, self.theory.tags.names)
        condition = None if where is None else self._condition(where)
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
        """Each analysis as a solution of its whole entry, with the word as its surface."""
        theory = self.theory
        for entry, sources in groupby(self.sources(word), key=lambda source: source[0]):
            cells = [cell for _, cell in sources]
            pairs = frozenset[r.SymbolPair]().union(*(cell.recipe.rules.pairs for cell in cells))
            spelling = Reading(self._spelled(word, RuleSet((), pairs)), two_sided=True)
            form = at_path(theory.words.form_path, Pending(partial(_itself, spelling), None))
            whole = conjoin((self.entries.formula(entry.inflection.group, entry.number), form))
            solutions = islice(Search(theory, whole, theory.release).solutions(), limit("results"))
            for solution in sorted(solutions, key=lambda solution: solution.rank):
                yield Form(entry.lemma, word, theory.tags.carried(solution.root)), solution

    def sources(self, word: str) -> Iterator[tuple[Entry, Cell]]:
        """The entries and cells of which a word is a form.

        Each cell is solved for the word with any of its class's stems in it. That gives the
        underlying strings, and so the entries, each of which is then solved by itself.
        """
        for inflection in self.inflections:
            for cell in inflection.filled():
                for number in self._candidates(inflection, cell.recipe, word):
                    if self.spells(Entry(inflection, number), cell, word):
                        yield Entry(inflection, number), cell

    def _candidates(self, inflection: Inflection, recipe: Recipe, word: str) -> Iterable[int]:
        speller, shape = self.speller, self._any_entry(inflection, recipe.shape)
        if not self._long_symbols and not speller.might_spell(recipe.rules, shape, word):
            return ()
        spelling = speller.derivatives.term(self._spelled(word, recipe.rules))
        numbers: set[int] = set()
        for alignment in speller.alignments(recipe.rules, spelling, shape):
            index = self._index(inflection, recipe.shape)
            if index is None:
                return range(len(inflection.group.lemmas))
            numbers.update(index.get(tuple(a for a, _ in alignment if a != ZERO), ()))
        return sorted(numbers)

    def _spelled(self, word: str, rules: RuleSet) -> r.Regular:
        return spelled(word, (*self._long_symbols, *(below for _, below in rules.pairs)))

    @cached_property
    def _long_symbols(self) -> set[str]:
        shapes = {cell.recipe.shape for each in self.inflections for cell in each.cells}
        leaves = (node for shape in shapes for node in r.nodes(shape) if isinstance(node, r.Pair))
        return {name for leaf in leaves for name in leaf.lexical.names if len(name) > 1}

    def spells(self, entry: Entry, cell: Cell, word: str) -> bool:
        forms, more = surfaces(self.alignments(cell.recipe, entry.slots))
        if word in forms or not more:
            return word in forms
        term, rules = self.speller.derivatives.term, cell.recipe.rules
        shape = term(cell.recipe.shape, tuple(map(r.literal, entry.slots)))
        found = self.speller.alignments(rules, term(self._spelled(word, rules)), shape)
        return next(found, None) is not None

    def _shape_with_any_entry(self, inflection: Inflection, shape: r.Regular) -> Term:
        slots = range(len(inflection.group.slots))
        stems = tuple(self._any_stem(inflection, slot) for slot in slots)
        return self.speller.derivatives.term(shape, stems)


def _itself(reading: Reading) -> Reading:
    return reading


def _by_lemma(inflection: Inflection) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for number, lemma in enumerate(inflection.group.lemmas):
        numbers.setdefault(lemma, []).append(number)
    return numbers


def _any_stem(inflection: Inflection, slot: int) -> r.Regular:
    strings = dict.fromkeys(inflection.group.slots[slot])
    spelled_out = (r.Concatenation(r.lexical_pairs(string)) for string in strings)
    return r.Ignoring(r.Union(tuple(spelled_out)), r.INSERTION)


def _by_underlying_string(
    inflection: Inflection, shape: r.Regular
) -> dict[tuple[str, ...], list[int]] | None:
    """None if the shape is more than a concatenation."""
    index: dict[tuple[str, ...], list[int]] = {}
    for number in range(len(inflection.group.lemmas)):
        lexical = r.lexical_string(shape, Entry(inflection, number).slots)
        if lexical is None:
            return None
        index.setdefault(lexical, []).append(number)
    return index
