"""Generation and analysis by the unifier."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

from tfs.errors import TfsError, suggestion
from tfs.forms import Form, Forms, parse_tags
from tfs.morphology import regular as r
from tfs.morphology.cells import Cell, Cells, Inflection
from tfs.morphology.derivatives import Term
from tfs.morphology.entries import Entries
from tfs.morphology.recipes import Recipe, RuleSet
from tfs.morphology.regular import ZERO
from tfs.morphology.spelling import Alignment, Speller, spelled, surfaces
from tfs.morphology.theory import MorphologyTheory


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

    @cached_property
    def inflections(self) -> list[Inflection]:
        return [each for group in self.entries.groups for each in self.cells.inflections(group)]

    def all_entries(self) -> Iterator[Entry]:
        for inflection in self.inflections:
            yield from (Entry(inflection, i) for i in range(len(inflection.group.lemmas)))

    def find(self, lemma: str) -> list[Entry]:
        """The entries of a lemma. Only their classes are solved."""
        groups = self.entries.groups
        found = [
            Entry(inflection, index)
            for group in groups
            if lemma in group.lemmas
            for inflection in self.cells.inflections(group)
            for index, other in enumerate(inflection.group.lemmas)
            if other == lemma
        ]
        if not found:
            known = (other for group in groups for other in group.lemmas)
            raise TfsError(f"there is no entry {lemma}{suggestion(lemma, known)}")
        return found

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

    def generate(self, lemma: str | None = None, tags: str | Iterable[str] | None = None) -> Forms:
        wanted = parse_tags(tags, self.theory.tags.names)
        entries = self.all_entries() if lemma is None else self.find(lemma)
        paradigms = [self.paradigm(entry, wanted) for entry in entries]
        forms = dict.fromkeys(form for paradigm in paradigms for form in paradigm)
        return Forms(forms, any(paradigm.more for paradigm in paradigms))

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
