"""The classes that a new entry can have: what existing entries are, less their strings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import Message, NotFiniteStateError, TfsError
from tfs.morphology import cells as solved
from tfs.morphology.entries import Group, Names
from tfs.queries.fit.forwards import Formation, Formations
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.syntax.writer import write_term

Cell = tuple[str, ...]  # its tags
Strings = tuple[str, ...]  # one for each slot
Table = dict[Cell, list[Formation]]

_STEM = ("MORPH", "STEM")


class Example(NamedTuple):
    lemma: str
    strings: Strings


@dataclass(eq=False)
class WordClass:
    term: str
    slots: tuple[Names, ...]
    table: Table
    depth: int  # how many types it inherits from
    examples: list[Example] = field(default_factory=list)

    def forms(self, cell: Cell, strings: Strings) -> list[str]:
        formations = self.table.get(cell, ())
        forms = [form for one in formations if one.admits(strings) for form in one.spell(strings)]
        return list(dict.fromkeys(forms))

    @cached_property
    def listed(self) -> frozenset[Cell]:
        """The cells whose stem the class itself spells out, as in suppletion."""
        lengths = [sum(len(e.strings[i]) for e in self.examples) for i in range(len(self.slots))]
        stem = lengths.index(max(lengths))
        used = {cell: [one.slots for one in ways] for cell, ways in self.table.items()}
        beside = {i for ways in used.values() for slots in ways if stem in slots for i in slots}
        return frozenset(c for c, ways in used.items() if all(s <= beside - {stem} for s in ways))


class Classes:
    """`warnings` names the classes with entries that cannot be run backwards."""

    def __init__(self, engines: Engines) -> None:
        self._theory = engines.theory
        self._hierarchy = engines.grammar.hierarchy
        self._groups = engines.entries.groups
        self._cells = engines.inflector.cells
        self._formations = Formations()
        self._solve = cache(self._solved)
        self.warnings: list[Message] = []
        found: dict[object, WordClass] = {}
        for word_class in self._with_entries():
            key = (word_class.term, frozenset(word_class.slots))
            first = found.setdefault(key, word_class)
            if first is not word_class:
                order = [word_class.slots.index(slot) for slot in first.slots]
                first.examples += [
                    Example(lemma, tuple(strings[i] for i in order))
                    for lemma, strings in word_class.examples
                ]
        self.all = list(found.values())
        self.all += list(self._without_entries())

    def existing(self, lemmas: Iterable[str]) -> dict[str, list[tuple[WordClass, Strings]]]:
        """The entries that the lexicon has for these lemmas, suppletive ones too."""
        wanted = set(lemmas)
        entries: dict[str, list[tuple[WordClass, Strings]]] = {}
        groups = (group for group in self._groups if not wanted.isdisjoint(group.lemmas))
        for inflection in (each for group in groups for each in self._cells.inflections(group)):
            group = inflection.group
            table = self._table(inflection.filled())
            word_class = WordClass(group.name, tuple(group.slot_paths), table, 0)
            for lemma, strings in _examples(group):
                if lemma in wanted:
                    entries.setdefault(lemma, []).append((word_class, strings))
        return entries

    def _with_entries(self) -> Iterator[WordClass]:
        for group in (group for group in self._groups if group.slot_paths):
            slots = tuple(group.slot_paths)
            for inflection in self._cells.inflections(group):
                if inflection.group.formula is not group.formula:
                    continue  # an entry that its class mentions by name
                try:
                    table = self._table(inflection.filled())
                except NotFiniteStateError as error:
                    text = f"fit cannot use the class {group.name}: {error.message.text}"
                    self.warnings.append(Message(text, group.location(0), "warning"))
                    continue
                term = self._pruned(group.term, slots, table)
                examples = _examples(inflection.group)
                yield WordClass(term, slots, table, self._depth(term), examples)

    def _pruned(self, text: str, slots: tuple[Names, ...], table: Table) -> str:
        """A term without the features that change no form: forms are no evidence for them."""
        term, source = parse_term(text)
        parts = term.terms if isinstance(term, terms.Conjunction) else [term]
        for part in [part for part in parts if isinstance(part, terms.Avm)]:
            others = [other for other in parts if other is not part]
            shorter = write_term(terms.Conjunction(others, 0), source)
            cells = self._solve(shorter, slots)
            if cells and _as_set(self._table(cells)) == _as_set(table):
                parts, text = others, shorter
        return text

    def _without_entries(self) -> Iterator[WordClass]:
        """Declared classes that need no other slots than their relatives' entries fill."""
        hierarchy, lexeme = self._hierarchy, self._theory.words.lexeme
        below: dict[int, list[WordClass]] = {}
        for word_class in self.all:
            for type in self._types(word_class.term):
                below.setdefault(type, []).append(word_class)
        taken = {word_class.term for word_class in self.all}
        entries = {(g.files[i], g.lines[i]) for g in self._groups for i in range(len(g.lines))}
        for type in range(hierarchy.declared_count):
            if lexeme is None or type == lexeme or not hierarchy.subsumes(lexeme, type):
                continue
            definition = self._theory.grammar.definitions(type)[0]
            if definition.key in taken or definition.location[:2] in entries:
                continue
            line = sorted(
                (type, *hierarchy.ancestors(type)), key=lambda t: -len(hierarchy.ancestors(t))
            )
            relatives = next((below[t] for t in line if t in below), [])
            if made := self._declared(definition.key, relatives, not hierarchy.children(type)):
                yield made

    def _declared(self, name: str, relatives: list[WordClass], is_leaf: bool) -> WordClass | None:
        known = [slot for relative in relatives for slot in relative.slots]
        slots = tuple(s for s in dict.fromkeys(known) if known.count(s) == len(relatives))
        slots = slots or (_STEM,)
        while cells := self._solve(name, slots):
            missing = next((cell.open_path for cell in cells if cell.open_path), None)
            if missing is None:
                table = self._table(cells)
                if any(one.slots for ways in table.values() for one in ways):
                    return WordClass(name, slots, table, self._depth(name))
            if missing is None or missing in slots or not (is_leaf or missing in known):
                break
            slots += (missing,)
        return None

    def _solved(self, text: str, slots: tuple[Names, ...]) -> list[solved.Cell]:
        """No cells if the term is no usable class. No entry has it, so that is nobody's fault."""
        try:
            cells = self._cells.of(self._theory.formula(*parse_term(text)), list(slots))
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

    def _types(self, text: str) -> set[int]:
        named = self._theory.names.types_at_root(parse_term(text)[0])
        return named.union(*map(self._hierarchy.ancestors, named))

    def _depth(self, text: str) -> int:
        return len(self._types(text)) + text.count("&")


def _examples(group: Group) -> list[Example]:
    return [Example(row[0], row[1:]) for row in zip(group.lemmas, *group.slots, strict=True)]


def _as_set(table: Table) -> set[tuple[Cell, Formation]]:
    return {(cell, formation) for cell, ways in table.items() for formation in ways}
