"""The classes that a new entry can have: what existing entries are, less their strings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import Message, NotFiniteStateError, TfsError
from tfs.logic.formula import Formula, conjoin
from tfs.logic.solver import Search
from tfs.rules.regular import Constraint
from tfs.syntax.tdl import parse_term
from tfs.tools.fit.forwards import Formation, Formations
from tfs.tools.fit.terms import ClassTerm, ClassTerms
from tfs.unifier import cells as solved
from tfs.words.entries import Group, Names

Cell = tuple[str, ...]  # its tags
Slots = tuple[Names, ...]
Strings = tuple[str, ...]  # one for each slot
Table = dict[Cell, list[Formation]]
Rules = dict[Constraint, set[Formation]]  # each two-level rule, and where it holds

_STEM = ("MORPH", "STEM")
_ENDING = ("MORPH", "ENDING")  # a type that leaves it open is a mixin, not a class
_WITNESSES = 3


class Example(NamedTuple):
    lemma: str
    strings: Strings


@dataclass(eq=False)
class WordClass:
    term: ClassTerm
    slots: Slots
    table: Table
    rules: Rules
    examples: list[Example] = field(default_factory=list)

    @cached_property
    def parts(self) -> frozenset[str]:
        return frozenset(self.term.parts)

    @cached_property
    def cells(self) -> frozenset[Cell]:
        return frozenset(self.table)

    def is_like(self, other: WordClass) -> bool:
        """Whether it has the other's cells, and leaves no more open in any of them."""
        return self.cells == other.cells and all(
            len(ways) <= len(other.table[cell]) for cell, ways in self.table.items()
        )

    def forms(self, cell: Cell, strings: Strings) -> list[str]:
        formations = self.table.get(cell, ())
        forms = [form for one in formations if one.admits(strings) for form in one.spell(strings)]
        return list(dict.fromkeys(forms))

    @cached_property
    def filled(self) -> list[Cell]:
        """The cells in which a new entry should have a form, since the first ones do."""
        first = self.examples[:_WITNESSES]
        return [cell for cell in self.table if all(self.forms(cell, e.strings) for e in first)]

    @cached_property
    def stem(self) -> int:
        """The slot in which the entries store most."""
        lengths = [sum(len(e.strings[i]) for e in self.examples) for i in range(len(self.slots))]
        return lengths.index(max(lengths))

    @cached_property
    def listed(self) -> frozenset[Cell]:
        """The cells whose stem the class itself spells out, as in suppletion."""
        stem = self.stem
        used = {cell: [one.slots for one in ways] for cell, ways in self.table.items()}
        beside = {i for ways in used.values() for slots in ways if stem in slots for i in slots}
        return frozenset(c for c, ways in used.items() if all(s <= beside - {stem} for s in ways))


class Classes:
    """Only those are solved that might have one of the `wanted` cells, which are in lower case.

    `warnings` names the classes with entries that cannot be run backwards.
    """

    def __init__(self, engines: Engines, wanted: Iterable[frozenset[str]]) -> None:
        self._theory = engines.theory
        self._terms = ClassTerms(engines.theory, engines.entries.groups)
        self._groups = engines.entries.groups
        self._cells = engines.inflector.cells
        self._formations = Formations()
        self._solve = cache(self._solved)
        # The tag that is declared first is as a rule the part of speech.
        names = [name.casefold() for name in engines.theory.tags.names]
        leading = {next((name for name in names if name in cell), None) for cell in wanted}
        self._tags = [tag for n, tag in engines.theory.tags.descriptions if n.casefold() in leading]
        self.warnings: list[Message] = []
        found: dict[object, WordClass] = {}
        for word_class in self._with_entries():
            first = found.setdefault((word_class.parts, frozenset(word_class.slots)), word_class)
            if first is not word_class:
                order = [word_class.slots.index(slot) for slot in first.slots]
                first.examples += [
                    Example(lemma, tuple(strings[i] for i in order))
                    for lemma, strings in word_class.examples
                ]
        self._attested = list(found.values())
        self._inherited = {
            t for g in self._groups if g.term for t in self._terms.read(g.term).types
        }
        self.all = [*self._attested, *self._without_entries()]

    @cached_property
    def abstract(self) -> list[WordClass]:
        """The types that entries have only through subtypes or together with other types, and
        that have a whole paradigm all the same. None, if the lexicon lists its classes."""
        if any(self._terms.listed()):
            return []
        taken = {word_class.parts for word_class in self.all}
        terms = (term for term in self._terms.types() if term.types <= self._inherited)
        found = (self._declared(t, False) for t in terms if frozenset(t.parts) not in taken)
        return [each for each in found if each and any(map(each.is_like, self._attested))]

    def existing(self, lemmas: Iterable[str]) -> dict[str, list[tuple[WordClass, Strings]]]:
        """The entries that the lexicon has for these lemmas, suppletive ones too."""
        wanted = set(lemmas)
        entries: dict[str, list[tuple[WordClass, Strings]]] = {}
        groups = (group for group in self._groups if not wanted.isdisjoint(group.lemmas))
        for inflection in (each for group in groups for each in self._cells.inflections(group)):
            group = inflection.group
            table = self._table(inflection.filled())
            word_class = WordClass(self._terms.read(group.term), tuple(group.slot_paths), table, {})
            for lemma, strings in _examples(group):
                if lemma in wanted:
                    entries.setdefault(lemma, []).append((word_class, strings))
        return entries

    def _with_entries(self) -> Iterator[WordClass]:
        for group in (g for g in self._groups if g.slot_paths and self._is_wanted(g.formula)):
            slots, term = tuple(group.slot_paths), self._terms.read(group.term)
            if self._terms.meet_in_an_entry(term):
                text = (
                    f"fit cannot use the class {term}, since its types meet only in the entry "
                    f"{group.lemmas[0]}; declare it, as in NAME := {term}."
                )
                self.warnings.append(Message(text, group.location(0), "warning"))
                continue
            for inflection in self._cells.inflections(group):
                if inflection.group.formula is not group.formula:
                    continue  # an entry that its class mentions by name
                try:
                    table = self._table(inflection.filled())
                except NotFiniteStateError as error:
                    text = f"fit cannot use the class {group.name}: {error.message.text}"
                    self.warnings.append(Message(text, group.location(0), "warning"))
                    continue
                rules, examples = self._rules(inflection.filled()), _examples(inflection.group)
                yield WordClass(self._pruned(term, slots, table), slots, table, rules, examples)

    def _is_wanted(self, formula: Formula) -> bool:
        searches = (Search(self._theory, conjoin((tag, formula))) for tag in self._tags)
        return not self._tags or any(search.is_consistent() for search in searches)

    def _pruned(self, term: ClassTerm, slots: Slots, table: Table) -> ClassTerm:
        """A term without the features that change no form: forms are no evidence for them."""
        for part in (part for part in term.parts if part.startswith("[")):
            shorter = term._replace(parts=tuple(other for other in term.parts if other != part))
            cells = self._solve(str(shorter), slots)
            if cells and _as_set(self._table(cells)) == _as_set(table):
                term = shorter
        return term

    def _without_entries(self) -> Iterator[WordClass]:
        taken = {word_class.parts for word_class in self._attested}
        unused = [term for term in self._terms.types() if not term.types <= self._inherited]
        for term in (*self._terms.listed(), *unused):
            if frozenset(term.parts) not in taken:
                taken.add(frozenset(term.parts))
                has_subtypes = term in unused and any(term.types < other.types for other in unused)
                if made := self._declared(term, not has_subtypes):
                    yield made

    def _declared(self, term: ClassTerm, is_meant: bool) -> WordClass | None:
        """Unless it is surely meant to have entries, it must need no slot that none has."""
        known = {slot for word_class in self._attested for slot in word_class.slots}
        slots = self._expected_slots(term)
        while cells := self._solve(str(term), slots):
            missing = next((cell.open_path for cell in cells if cell.open_path), None)
            if missing is None:
                table = self._table(cells)
                used = {index for ways in table.values() for one in ways for index in one.slots}
                if len(used) == len(slots):
                    return WordClass(term, slots, table, self._rules(cells)) if slots else None
                slots = tuple(slots[index] for index in sorted(used))
            elif missing not in slots and (missing in known or (is_meant and missing != _ENDING)):
                slots += (missing,)
            else:
                break
        return None

    def _expected_slots(self, term: ClassTerm) -> Slots:
        """For each part of a term, the slots that all the nearest entries fill."""
        slots: list[Names] = []
        for part in term.parts:
            relatives = [other for other in self._attested if part in other.parts]
            for type in self._terms.lineage(part):
                relatives = relatives or [c for c in self._attested if type in c.term.types]
            for slot in relatives[0].slots if relatives else ():
                slots += [slot] * all(slot in other.slots for other in relatives)
        order = [slot for word_class in self._attested for slot in word_class.slots]
        return tuple(sorted(set(slots), key=order.index)) or (_STEM,)

    def _solved(self, text: str, slots: Slots) -> list[solved.Cell]:
        """No cells if the term is no usable class. No entry has it, so that is nobody's fault."""
        try:
            formula = self._theory.formula(*parse_term(text))
            cells = self._cells.of(formula, list(slots)) if self._is_wanted(formula) else ()
            filled = [cell for cell in cells if not cell.is_gap]
            self._table(filled)
        except TfsError:
            return []
        return filled

    def _table(self, cells: Sequence[solved.Cell]) -> Table:
        table: Table = {}
        for cell in cells:
            ways, formation = table.setdefault(cell.tags, []), self._formations.of(cell.recipe)
            if formation not in ways:
                ways.append(formation)
        return table

    def _rules(self, cells: Sequence[solved.Cell]) -> Rules:
        """Those on the whole form and those on its parts."""
        rules: Rules = {}
        for cell in cells:
            formation = self._formations.of(cell.recipe)
            on_parts = (one.constraint for one in cell.templates if one.reading.two_sided)
            for rule in (*cell.recipe.rules.rules, *on_parts):
                rules.setdefault(rule, set()).add(formation)
        return rules


def _examples(group: Group) -> list[Example]:
    return [Example(row[0], row[1:]) for row in zip(group.lemmas, *group.slots, strict=True)]


def _as_set(table: Table) -> set[tuple[Cell, Formation]]:
    return {(cell, formation) for cell, ways in table.items() for formation in ways}
