"""Collects the classes that a new entry can have.

An existing entry without its lemma and stems is such a class: *beten* gives `weak-verb`.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Inflection, Product
from tfs.errors import LexiconError, Message, NotFiniteStateError, TfsError
from tfs.logic.formula import Formula, conjoin
from tfs.logic.solver import Search
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Definition
from tfs.tools.fit.formed import FormedWords
from tfs.tools.fit.paths import Path, Paths, Source, Strings
from tfs.tools.fit.tables import Cell, Formed, Table
from tfs.tools.fit.terms import ClassTerm, ClassTerms
from tfs.words.entries import Group, Names
from tfs.words.graph import WORD, Daughter, Paradigm, Start, StringTest, Template, Unfilled
from tfs.words.stems import passes

Slots = tuple[Names, ...]

_LEMMA: Names = ("LEMMA",)
_STEM = ("MORPH", "STEM")
_ENDING = ("MORPH", "ENDING")  # a type that leaves it open is a mixin, not a class


class Example(NamedTuple):
    lemma: str
    strings: Strings


@dataclass(eq=False)
class InflectionClass:
    """A class that a new entry can have: its term, its slots, its cells and its entries.

    A lemma must pass the `tests`, as where the class treats lemmas in *-ieren* apart.
    """

    term: ClassTerm
    slots: Slots
    table: Table
    examples: list[Example]
    tests: frozenset[StringTest]

    def takes(self, lemma: str) -> bool:
        return all(passes(test, lemma) for test in self.tests)

    @cached_property
    def parts(self) -> frozenset[str]:
        return frozenset(self.term.parts)

    @cached_property
    def rules(self) -> dict[Template, set[Path]]:
        """Each sound rule, with the paths on which it holds."""
        rules: dict[Template, set[Path]] = {}
        for paths in (*map(self.table.__getitem__, self.table.cells), *self.table.bound.values()):
            for path in paths:
                for rule in path.rules:
                    rules.setdefault(rule, set()).add(path)
        return rules

    def is_like(self, other: InflectionClass) -> bool:
        """Whether it has the other's cells, and leaves no more open in any of them."""
        return self.table.kind == other.table.kind and all(
            len(self.table[cell]) <= len(other.table[cell]) for cell in self.table.cells
        )

    @cached_property
    def stem(self) -> int:
        """The slot in which the entries store most."""
        lengths = [sum(len(e.strings[i]) for e in self.examples) for i in range(len(self.slots))]
        return lengths.index(max(lengths))

    @cached_property
    def suppletive(self) -> frozenset[Cell]:
        """The cells whose stem the class itself spells out, as *ging* in the class of *gehen*."""
        stem = self.stem
        used = {cell: [path.slots for path in self.table[cell]] for cell in self.table.cells}
        beside = {i for ways in used.values() for slots in ways if stem in slots for i in slots}
        return frozenset(c for c, ways in used.items() if all(s <= beside - {stem} for s in ways))


class _Tables:
    """The tables of some groups, on one product. Formations are solved only on demand."""

    def __init__(self, engines: Engines, automata: Automata, groups: Iterable[Group]) -> None:
        self._engines = engines
        self._groups = list(groups)
        long = engines.theory.names.long_symbols
        self._paths = Paths(Product(engines.graph_of(self._groups), automata), long)

    @cached_property
    def formed(self) -> FormedWords:
        return FormedWords(Paths(self.product, self._paths.long))

    @cached_property
    def product(self) -> Product:
        """With the formations."""
        graph = self._engines.graph_of([*self._groups, *self._engines.entries.formations])
        return Product(graph, self._paths.product.automata)

    def of(
        self, group: Group, outcomes: frozenset[StringTest], examples: Sequence[Example] = ()
    ) -> Table:
        """For the entries on which the tests of the class come out in one way."""
        number = self._engines.graph_builder.number(group)

        def applies(inflection: Inflection) -> bool:
            """A call may test for an entry by name, and no new entry has that name."""
            return all(
                test in outcomes or (not _is_pattern(test) and _is_unmet(test, outcomes))
                for test in inflection.start.stems.tests
            )

        def formed(cell: Formed) -> list[Path]:
            found = self.formed.paths(cell, number)
            return list(dict.fromkeys(path for entry, path in found if applies(entry)))

        inflections = filter(applies, self._paths.product.inflections(WORD, number))

        def has(inflection: Inflection) -> bool:
            return inflection.number == number and applies(inflection)

        return Table(self._paths, list(inflections), examples, formed, has)


class Classes:
    """The classes of a lexicon that might have one of the `wanted` cells. No other is solved.

    The tags of `wanted` are in lower case. `existing` has the lexicon's own entries for the
    `lemmas`, suppletive ones too. `warnings` names the classes with entries that cannot be run
    backwards.
    """

    def __init__(
        self, engines: Engines, wanted: Iterable[frozenset[str]], lemmas: Iterable[str]
    ) -> None:
        engines.require_sound(entries=True)
        self._engines = engines
        self._theory = engines.theory
        self._terms = ClassTerms(engines.theory)
        self._lemmas = set(lemmas)
        self._automata = Automata()
        self._group = cache(self._new_group)
        self._tags = [] if engines.entries.formations else self._parts_of_speech(wanted)
        self.warnings: list[Message] = []
        groups = engines.entries.groups
        self._inherited = {t for g in groups if g.term for t in self._terms.read(g.term).types}
        attested = dict(self._with_entries())
        self._attested = [(term, tuple(group.slot_paths)) for group, term in attested.items()]
        usable = {**attested, **dict(self._without_entries())}
        known = [group for group in groups if not self._lemmas.isdisjoint(group.lemmas)]
        self._tables = _Tables(engines, self._automata, dict.fromkeys([*usable, *known]))
        self.all = self._merged(usable, self._tables)
        self.existing: dict[str, list[tuple[InflectionClass, Strings]]] = {}
        self.has_entries_with_daughters = any(_has_daughters(self._paradigm(g)) for g in known)
        for group in known:
            self._add_existing(group)

    @property
    def formed(self) -> FormedWords | None:
        return self._tables.formed if self._engines.entries.formations else None

    @property
    def product(self) -> Product:
        return self._tables.product

    @cached_property
    def abstract(self) -> list[InflectionClass]:
        """The types that entries have only through subtypes or together with other types, and
        that have a whole paradigm all the same. None, if the lexicon lists its classes."""
        if any(self._terms.listed()):
            return []
        taken = {each.parts for each in self.all}
        terms = (term for term in self._terms.types() if term.types <= self._inherited)
        found = ((self._declared(t, False), t) for t in terms if frozenset(t.parts) not in taken)
        groups = {group: term for group, term in found if group}
        classes = self._merged(groups, _Tables(self._engines, self._automata, groups))
        attested = [each for each in self.all if each.examples]
        return [each for each in classes if any(map(each.is_like, attested))]

    def _parts_of_speech(self, wanted: Iterable[frozenset[str]]) -> list[Formula]:
        """The tag that is declared first is as a rule the part of speech."""
        tags = self._theory.tags
        names = [name.casefold() for name in tags.names]
        leading = {next((name for name in names if name in cell), None) for cell in wanted}
        return [tag for name, tag in tags.descriptions if name.casefold() in leading]

    def _is_wanted(self, formula: Formula) -> bool:
        searches = (Search(self._theory, conjoin((tag, formula))) for tag in self._tags)
        return not self._tags or any(search.is_consistent() for search in searches)

    def _paradigm(self, group: Group) -> Paradigm:
        return self._engines.graph_of([group]).calls[WORD][
            self._engines.graph_builder.number(group)
        ]

    # Classes with entries

    def _with_entries(self) -> Iterator[tuple[Group, ClassTerm]]:
        groups = self._engines.entries.groups
        groups = [group for group in groups if group.slot_paths and self._is_wanted(group.formula)]
        self._engines.graph_of(groups)  # solves them under one progress bar
        for group in groups:
            term, paradigm = self._terms.read(group.term), self._paradigm(group)
            _require_complete(group, paradigm)
            if self._terms.meet_in_an_entry(term):
                text = (
                    f"fit cannot use the class {term}, since its types meet only in the entry "
                    f"{group.lemmas[0]}; declare it, as in NAME := {term}."
                )
                self.warnings.append(Message(text, group.location(0), "warning"))
            elif doubt := _doubt(paradigm):
                text = f"fit cannot use the class {group.name}: {doubt.text}"
                self.warnings.append(Message(text, group.location(0), "warning"))
            elif not _has_daughters(paradigm):
                yield group, self._pruned(term, group)

    def _pruned(self, term: ClassTerm, group: Group) -> ClassTerm:
        """A term without the features that change no form: forms are no evidence for them."""
        for part in (part for part in term.parts if part.startswith("[")):
            shorter = term._replace(parts=tuple(other for other in term.parts if other != part))
            other = self._group(str(shorter), tuple(group.slot_paths))
            if other and self._have_equal_cells(group, other):
                term = shorter
        return term

    def _have_equal_cells(self, *groups: Group) -> bool:
        """As words and, since a formation may ask for a feature, as daughters."""
        graph = self._engines.graph_of([*groups, *self._engines.entries.formations])
        paths, numbers = Paths(Product(graph)), [*map(self._engines.graph_builder.number, groups)]
        for call in range(len(graph.calls)):
            one, other = (Table(paths, paths.product.inflections(call, n)) for n in numbers)
            if one.kind != other.kind or one.bound != other.bound:
                return False
            if any({*one[cell]} != {*other[cell]} for cell in (*one.cells, *other.cells)):
                return False
        return True

    def _merged(self, groups: dict[Group, ClassTerm], tables: _Tables) -> list[InflectionClass]:
        """One class for the groups whose terms and slots are alike, such as two tables of nouns."""
        found: dict[object, InflectionClass] = {}
        for group, term in groups.items():
            slots = tuple(group.slot_paths)
            for outcomes, examples in self._regular_entries(group).items():
                tests = frozenset(test for test in outcomes if test.column == 0)
                key = (frozenset(term.parts), frozenset(slots), tests)
                if first := found.get(key):
                    order = [slots.index(slot) for slot in first.slots]
                    first.examples += [
                        Example(lemma, tuple(strings[i] for i in order))
                        for lemma, strings in examples
                    ]
                else:
                    table = tables.of(group, outcomes, examples)
                    found[key] = InflectionClass(term, slots, table, examples, tests)
        return list(found.values())

    def _regular_entries(self, group: Group) -> dict[frozenset[StringTest], list[Example]]:
        """Less those that the class singles out, and with a place for the new lemmas."""
        tests, entries = _tests(self._paradigm(group)), self._entries(group)
        for lemma in sorted(self._lemmas) if tests else ("",):
            entries.setdefault(_outcomes(tests, [lemma]), [])
        return {
            outcomes: examples
            for outcomes, examples in entries.items()
            if all(_is_pattern(test) or not test.holds for test in outcomes)
        }

    def _entries(self, group: Group) -> dict[frozenset[StringTest], list[Example]]:
        """By how the tests that the class makes of their strings come out."""
        tests = _tests(self._paradigm(group))
        rows = zip(group.lemmas, *group.slots, strict=True)
        examples = [Example(row[0], row[1:]) for row in rows]
        if not tests:
            return {frozenset(): examples}
        entries: dict[frozenset[StringTest], list[Example]] = {}
        for example, strings in zip(examples, zip(*group.strings, strict=True), strict=True):
            entries.setdefault(_outcomes(tests, strings), []).append(example)
        return entries

    def _add_existing(self, group: Group) -> None:
        paradigm, term = self._paradigm(group), self._terms.read(group.term)
        _require_complete(group, paradigm)
        if doubt := _doubt(paradigm):
            raise NotFiniteStateError(doubt.text, doubt.location)
        for outcomes, examples in self._entries(group).items():
            table = self._tables.of(group, outcomes)
            its = InflectionClass(term, tuple(group.slot_paths), table, [], frozenset())
            for lemma, strings in examples:
                if lemma in self._lemmas:
                    self.existing.setdefault(lemma, []).append((its, strings))

    # Classes without entries

    def _without_entries(self) -> Iterator[tuple[Group, ClassTerm]]:
        taken = {frozenset(term.parts) for term, _ in self._attested}
        unused = [term for term in self._terms.types() if not term.types <= self._inherited]
        for term in (*self._terms.listed(), *unused):
            if frozenset(term.parts) not in taken:
                taken.add(frozenset(term.parts))
                has_subtypes = term in unused and any(term.types < other.types for other in unused)
                if group := self._declared(term, not has_subtypes):
                    yield group, term

    def _declared(self, term: ClassTerm, is_meant: bool) -> Group | None:
        """Unless it is surely meant to have entries, it must need no slot that none has."""
        if self._terms.is_for_formations(term):
            return None
        known = {slot for _, slots in self._attested for slot in slots}
        slots = self._expected_slots(term)
        while slots and (group := self._group(str(term), slots)):
            paradigm = self._paradigm(group)
            missing = _open_part(paradigm)
            if missing is None:
                used = {i for s in paradigm.starts for i in Source(s.stems, len(slots)).slots}
                if len(used) == len(slots):
                    return group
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
            relatives = [its for other, its in self._attested if part in other.parts]
            for type in self._terms.lineage(part):
                relatives = relatives or [s for other, s in self._attested if type in other.types]
            for slot in relatives[0] if relatives else ():
                slots += [slot] * all(slot in its for its in relatives)
        order = [slot for _, its in self._attested for slot in its]
        return tuple(sorted(set(slots), key=order.index)) or (_STEM,)

    def _new_group(self, text: str, slots: Slots) -> Group | None:
        """None if the term is no usable class. No entry has it, so that is nobody's fault."""
        try:
            term, source = parse_term(text)
            formula = self._theory.formula(term, source)
            if not self._is_wanted(formula):
                return None
            written = (Definition("the class", ":=", term, source, term.at, len(text), True),)
            paths, columns = [_LEMMA], [list[str]() for _ in slots]
            place = [str(self._engines.grammar.top)], array("i", [1])
            group = Group(text, formula, paths, [*slots], [[]], columns, *place, text, written)
            paradigm = self._paradigm(group)
        except TfsError:
            return None
        is_faulty = paradigm.errors or _doubt(paradigm) or _has_daughters(paradigm)
        return group if paradigm.starts and not is_faulty else None


def _tests(paradigm: Paradigm) -> set[StringTest]:
    return {test._replace(holds=True) for start in paradigm.starts for test in start.stems.tests}


def _outcomes(tests: Iterable[StringTest], strings: Sequence[str]) -> frozenset[StringTest]:
    """A new entry has a lemma, and none of the other strings."""
    return frozenset(
        test._replace(holds=test.column < len(strings) and passes(test, strings[test.column]))
        for test in tests
    )


def _is_pattern(test: StringTest) -> bool:
    return test.column == 0 and not isinstance(test.literal, str)


def _is_unmet(test: StringTest, outcomes: frozenset[StringTest]) -> bool:
    return not test.holds and test._replace(holds=True) not in outcomes


def _has_daughters(paradigm: Paradigm) -> bool:
    return any(isinstance(arc.content, Daughter) for arcs in paradigm.arcs for arc in arcs)


def _doubt(paradigm: Paradigm) -> Message | None:
    """Why the class is not finite-state. One that only copies a stem can still be fitted."""

    def copies(start: Start) -> bool:
        return len(set(start.stems.read)) < len(start.stems.read)

    return next(
        (start.doubt for start in paradigm.starts if start.doubt and not copies(start)), None
    )


def _open_part(paradigm: Paradigm) -> Names | None:
    """A part of the form for which nothing gives a value."""
    parts = (
        arc.part for arcs in paradigm.arcs for arc in arcs if isinstance(arc.content, Unfilled)
    )
    return next((tuple(part.split(".")) for part in parts), None)


def _require_complete(group: Group, paradigm: Paradigm) -> None:
    lemma, location = group.lemmas[0], group.location(0)
    if paradigm.errors:
        raise LexiconError(list(paradigm.errors))
    if not paradigm.starts:
        text = f"the entry {lemma} is inconsistent with its class {group.name}; tfs check says why"
        raise TfsError(text, location)
    if part := _open_part(paradigm):
        text = f"{lemma} has no value for {'.'.join(part)}; give it one in the entry or in "
        raise TfsError(text + group.name, location)
