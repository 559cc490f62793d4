"""Generation and analysis by the unifier."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from tfs.errors import TfsError, suggestion
from tfs.forms import Form, Forms, parse_tags
from tfs.limits import limit
from tfs.logic.formula import All, at_path
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.morphology import regular as r
from tfs.morphology.cells import Cell, Cells, Inflection
from tfs.morphology.constraints import Pending, Reading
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
        self._any_entry: dict[tuple[Inflection, r.Regular], tuple[Term, _Index]] = {}
        self._stems: dict[tuple[Inflection, int], r.Regular] = {}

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
            if next(speller.alignments(free, term(r.literal(slots[slot])), term(language)), None) is None:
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
        derivatives, surface_terms = self.speller.derivatives, {}
        for inflection in self.inflections:
            for cell in inflection.filled():
                recipe = cell.recipe
                if recipe.rules.pairs not in surface_terms:
                    pairs = (*recipe.rules.pairs, *((s, s) for s in self._long_symbols))
                    surface_terms[recipe.rules.pairs] = derivatives.term(spelled(word, pairs))
                spelling = surface_terms[recipe.rules.pairs]
                shape, index = self._with_any_entry(inflection, recipe.shape)
                candidates: set[int] = set()
                for alignment in self.speller.alignments(recipe.rules, spelling, shape):
                    if index is None:
                        candidates.update(range(len(inflection.group.lemmas)))
                        break
                    candidates.update(index.get(tuple(a for a, _ in alignment if a != ZERO), ()))
                for entry in (Entry(inflection, candidate) for candidate in sorted(candidates)):
                    if self.spells(entry, cell, word):
                        yield entry, cell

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
        found = self.speller.alignments(rules, term(spelled(word, rules.pairs)), shape)
        return next(found, None) is not None

    def _with_any_entry(self, inflection: Inflection, shape: r.Regular) -> tuple[Term, _Index]:
        if (inflection, shape) not in self._any_entry:
            group = inflection.group
            stems = tuple(self._any_stem(inflection, slot) for slot in range(len(group.slots)))
            index: _Index = {}
            for number in range(len(group.lemmas)):
                lexical = r.lexical_string(shape, Entry(inflection, number).slots)
                if lexical is None or index is None:
                    index = None
                    break
                index.setdefault(lexical, []).append(number)
            self._any_entry[inflection, shape] = self.speller.derivatives.term(shape, stems), index
        return self._any_entry[inflection, shape]

    def _any_stem(self, inflection: Inflection, slot: int) -> r.Regular:
        if (inflection, slot) not in self._stems:
            strings = dict.fromkeys(inflection.group.slots[slot])
            spelled_out = (r.Concatenation(r.lexical_pairs(string)) for string in strings)
            self._stems[inflection, slot] = r.Ignoring(r.Union(tuple(spelled_out)), r.INSERTION)
        return self._stems[inflection, slot]

    def analyze(self, word: str) -> Forms:
        rows = (Form(entry.lemma, word, cell.tags) for entry, cell in self.sources(word))
        forms = list(dict.fromkeys(rows))
        return Forms(forms[: limit("results")], len(forms) > limit("results"))

    def structures(self, word: str) -> Iterator[tuple[Form, Solution]]:
        """Each analysis with its whole feature structure, from the entry's own definition."""
        theory, seen = self.theory, set()
        for entry, cell in self.sources(word):
            if (entry, cell.tags) not in seen:
                seen.add((entry, cell.tags))
                for solution in islice(self._solutions(entry, cell, word), 1):
                    yield Form(entry.lemma, word, theory.tags.carried(solution.root)), solution

    def _solutions(self, entry: Entry, cell: Cell, word: str) -> Iterator[Solution]:
        theory, words = self.theory, self.theory.words
        pairs = (*cell.recipe.rules.pairs, *((s, s) for s in self._long_symbols))
        spelling = Pending(lambda: Reading(spelled(word, pairs), two_sided=True), None)
        formula = All(
            (
                self.entries.formula(entry.inflection.group, entry.number),
                at_path(words.form_path, spelling),
            )
        )
        for solution in Search(theory, formula, theory.release).solutions():
            if theory.tags.carried(solution.root) == cell.tags:
                yield solution


_Index = dict[tuple[str, ...], list[int]] | None  # entries by their underlying string, if they have one
