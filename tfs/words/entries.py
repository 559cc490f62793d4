"""A lexicon's entries, from TDL and from tables, in groups that differ only in their strings."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import compress
from typing import TypeVar

from tfs.errors import Location, Message, TfsError
from tfs.logic.formula import Formula, Is, Path, at_path, conjoin
from tfs.logic.hierarchy import TOP
from tfs.logic.inheritance import top_level
from tfs.logic.references import subterms
from tfs.logic.structure import FeatureStructure
from tfs.logic.translation import Translation
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, Reading
from tfs.rules.positions import Position
from tfs.rules.theory import TemplateTheory
from tfs.rules.vocabulary import need
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.document import Table
from tfs.syntax.pluses import with_literal_pluses
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Definition, Term
from tfs.syntax.writer import write_term
from tfs.words.blocks import Row, is_block, rows
from tfs.words.tags import STATUS

_T = TypeVar("_T")
_LEMMA, _STEM = ("LEMMA",), ("MORPH", "STEM")
Names = tuple[str, ...]


@dataclass(slots=True, eq=False)
class Group:
    """Entries of one class with the same features. They are stored by column."""

    name: str  # the class as written, such as `weak-verb & umlaut`
    formula: Formula  # what they share
    string_paths: list[Names]  # LEMMA first, then any other features whose values are strings
    slot_paths: list[Names]  # the lists of pairs, such as MORPH.STEM
    strings: list[list[str]]
    slots: list[list[str]]
    files: list[str] = field(default_factory=list)
    lines: array[int] = field(default_factory=lambda: array("i"))
    term: str = ""  # all that they share, as TDL
    written: tuple[Definition, ...] = ()  # what `formula` was translated from

    @property
    def lemmas(self) -> list[str]:
        return self.strings[0]

    def location(self, entry: int) -> Location:
        return Location(self.files[entry], self.lines[entry])

    def narrowed(self, formula: Formula) -> Group:
        """The same entries under another formula. It has no text, so it is never cached."""
        return replace(self, formula=formula, term="", written=())

    def select(self, kept: list[bool], formula: Formula) -> Group:
        return Group(
            self.name,
            formula,
            self.string_paths,
            self.slot_paths,
            [list(compress(column, kept)) for column in self.strings],
            [list(compress(column, kept)) for column in self.slots],
            list(compress(self.files, kept)),
            array("i", compress(self.lines, kept)),
            self.term,
            self.written,
        )


class Entries:
    """An entry is a lexeme with a LEMMA: an instance, a table's row, or a type with no subtype."""

    def __init__(self, theory: TemplateTheory) -> None:
        self._theory = theory
        self._grammar = theory.grammar
        self._groups: dict[object, Group] = {}
        self._type_names_inner_morph = cache(
            lambda type: any(map(_names_inner_morph, self._grammar.definitions(type)))
        )
        self.literal = cache(lambda string: _pending(r.literal(string)))
        self.messages: list[Message] = []
        self.types: dict[int, tuple[Group, str]] = {}  # of the entries that are types, with lemmas
        self.nameless: dict[str, Location] = {}  # by key: they spell out a stem, but have no LEMMA
        if theory.words.lexeme is not None:
            for definitions in self._candidates():
                self._guarded(self._add_definition, definitions)
        for table in self._grammar.tables:
            self._guarded(self._add_table, table)
        self.groups = list(self._groups.values())
        # A class that several tables name is solved once. Templates keep their own lines.
        firsts: dict[str, Group] = {}
        for group in self.groups:
            if "/" not in group.term:
                first = firsts.setdefault(group.term, group)
                group.formula, group.written = first.formula, first.written

    @cached_property
    def formations(self) -> list[Group]:
        """The types without subtypes that are no entries, and that use the form of another sign.

        Each is a group without strings.
        """
        grammar, lexeme = self._grammar, self._theory.words.lexeme
        hierarchy, found = grammar.hierarchy, []
        for type in range(hierarchy.declared_count) if lexeme is not None else ():
            is_class = hierarchy.subsumes(lexeme or TOP, type) and not hierarchy.children(type)
            if is_class and type not in self.types and self._uses_a_daughter(type):
                name, first = hierarchy.name(type), grammar.definitions(type)[0]
                file, line, _ = first.location
                written = (replace(first, term=terms.Name(first.key, first.at)),)
                lines = array("i", [line])
                found.append(Group(name, Is(type), [], [], [], [], [file], lines, name, written))
        return found

    def _uses_a_daughter(self, type: int) -> bool:
        grammar = self._grammar
        owners = (type, *grammar.hierarchy.ancestors(type))
        if any(map(self._type_names_inner_morph, owners)):
            return True
        brought = (self._theory.names.brought_by(owner) for owner in owners)
        return bool(self._with_inner_morph) and not all(
            map(self._with_inner_morph.isdisjoint, brought)
        )

    @cached_property
    def _with_inner_morph(self) -> set[str]:
        return {key for key, each in self._grammar.defined.items() if _names_inner_morph(each)}

    def _guarded(self, add: Callable[[_T], None], source: _T) -> None:
        try:
            add(source)
        except TfsError as error:
            self.messages.append(error.message)

    def path(self, names: Names, location: Location | None = None) -> Path:
        translation = Translation(self._theory, Source("", ""), "")
        try:
            return tuple(translation.feature(name, 0) for name in names)
        except TfsError as error:
            raise TfsError(error.message.text, location) from None

    def with_slots(self, formula: Formula, slot_paths: list[Names]) -> Formula:
        """A class with its strings left as Slots."""
        slots = (
            at_path(self.path(names), _pending(r.Slot(index)))
            for index, names in enumerate(slot_paths)
        )
        return conjoin((formula, *slots))

    def strings_of(self, group: Group, entry: int) -> Formula:
        string = self._grammar.hierarchy.string
        return conjoin(
            at_path(self.path(names), Is(string(column[entry])))
            for names, column in zip(group.string_paths, group.strings, strict=True)
        )

    def formula(self, group: Group, entry: int) -> Formula:
        """One entry, whole."""
        slots = (
            at_path(self.path(names), self.literal(column[entry]))
            for names, column in zip(group.slot_paths, group.slots, strict=True)
        )
        return conjoin((group.formula, self.strings_of(group, entry), *slots))

    def _candidates(self) -> Iterator[list[Definition]]:
        grammar, lexeme = self._grammar, self._theory.words.lexeme
        hierarchy = grammar.hierarchy
        assert lexeme is not None
        for type in range(hierarchy.declared_count):
            if hierarchy.subsumes(lexeme, type) and not hierarchy.children(type):
                yield grammar.definitions(type)
        for definition in grammar.defined.values():
            parts = (part for part, _ in subterms(definition.term, same_node=True))
            if any(isinstance(part, terms.Name) for part in parts) and self._is_class(definition):
                yield [definition]
        for key, status in grammar.statuses.items():
            if status != STATUS:
                yield grammar.instance_definitions(key)

    def _is_class(self, definition: Definition) -> bool:
        """Whether a defined type names a declared class, as an entry does and a rule does not."""
        assert definition.term is not None
        lexeme, subsumes = self._theory.words.lexeme, self._grammar.hierarchy.subsumes
        types = self._theory.names.types_at_root(definition.term) - {lexeme}
        return not is_block(definition) and any(subsumes(lexeme or 0, type) for type in types)

    def _add_definition(self, definitions: list[Definition]) -> None:
        first = definitions[0]
        strings: dict[Names, str] = {}
        slots: dict[Names, str] = {}
        shared: list[tuple[Definition, list[Term]]] = []
        for definition in definitions:
            kept: list[Term] = []
            for part in top_level(definition.term, disjuncts=False):
                for row in rows(part) if isinstance(part, terms.Avm) else ():
                    if not self._take(row, strings, slots):
                        kept.append(terms.Avm([row], row[2]))
                if not isinstance(part, terms.Avm):
                    kept.append(part)
            shared.append((definition, kept))
        lemma = strings.pop(_LEMMA, None) or self._inherited_lemma(first)
        if lemma is None:
            if _STEM in slots:
                self.nameless[first.key] = first.location
            return
        strings = {_LEMMA: lemma, **strings}
        written = tuple(write_term(part, d.source) for d, kept in shared for part in kept)
        key = (written, tuple(strings), tuple(slots))
        if key not in self._groups:
            own = tuple(replace(d, term=terms.Conjunction(kept, d.at)) for d, kept in shared)
            formula = conjoin(map(self._theory.definition, own))
            names = [
                part.key for _, kept in shared for part in kept if isinstance(part, terms.Name)
            ]
            self._groups[key] = _group(" & ".join(names), formula, list(strings), list(slots))
            self._groups[key].term, self._groups[key].written = _conjoined(written), own
        group = self._groups[key]
        for column, value in zip(
            (*group.strings, *group.slots), (*strings.values(), *slots.values()), strict=True
        ):
            column.append(value)
        if not first.instance and (type := self._grammar.hierarchy.find(first.key)) is not None:
            self.types[type] = group, lemma
        group.files.append(first.source.name)
        group.lines.append(first.location.line)

    def _take(self, row: Row, strings: dict[Names, str], slots: dict[Names, str]) -> bool:
        names, value, _ = row
        if names in strings or names in slots:
            return False
        if isinstance(value, terms.String):
            strings[names] = value.text
            return True
        if not isinstance(value, terms.Template):
            return False
        letters = self._letters(self._theory.names.long_symbols.joined(value.expression))
        if letters is None or not self._is_slot(names):
            return False
        slots[names] = letters
        return True

    def _letters(self, expression: x.Expression) -> str | None:
        """The string that a template spells, if each of its symbols is one character."""
        if isinstance(expression, x.Operation) and expression.operator == " ":
            parts = [self._letters(operand) for operand in expression.operands]
            return None if None in parts else "".join(map(str, parts))
        if isinstance(expression, x.Special):
            return "" if expression.text == "0" else None
        if isinstance(expression, x.Word) and self._theory.names.key(expression) is None:
            return expression.text
        single = isinstance(expression, x.Symbol) and len(expression.text) == 1
        return expression.text if single and isinstance(expression, x.Symbol) else None

    def _is_slot(self, names: Names) -> bool:
        feature = self._grammar.features.find(names[-1])
        setting = None if feature is None else self._theory.below(None, (feature,), "")
        return isinstance(setting, Position) and setting.in_word

    def _inherited_lemma(self, definition: Definition) -> str | None:
        grammar, key = self._grammar, definition.key
        type = grammar.hierarchy.find(key)
        is_instance = definition.instance and key in grammar.instances  # and not defined by ==
        core = grammar.instance_core(key) if is_instance else type and grammar.core(type)
        node = core.follow(self.path(_LEMMA)) if core else None
        if not core or not node or self._selects_by_lemma(core, node):
            return None
        return grammar.hierarchy.text(core.type_at(node))

    def _selects_by_lemma(self, core: FeatureStructure, lemma: int) -> bool:
        """In `BASE [ LEMMA "lesen" ]` the string chooses a daughter, and makes no new entry."""
        grammar, path = self._grammar, self.path(_LEMMA)
        if grammar.hierarchy.text(core.type_at(lemma)) is None:
            return False
        for node in range(1, len(core)):
            if core.follow(path, node) == lemma and (own := grammar.core(core.type_at(node))):
                return grammar.hierarchy.text(own.type_at(own.follow(path) or 0)) is None
        return False

    def _add_table(self, table: Table) -> None:
        header = Location(table.file, table.header_line)
        need(self._theory.words.lexeme, "std/morphology", header)
        if _LEMMA not in table.paths:
            raise TfsError("the table has no column LEMMA; add one", header)
        columns = dict(zip(table.paths, table.columns, strict=True))
        kinds = {names: self._kind(names, header) for names in (_LEMMA, *table.paths)}
        for names in (names for names, kind in kinds.items() if kind == "slot"):
            columns[names] = with_literal_pluses(columns[names], columns[_LEMMA])
            if (long := self._theory.names.long_symbols).symbols:
                columns[names] = [c if _is_template(c) else long.cell(c) for c in columns[names]]
        # Rows go together if they have the same class, the same terms, and the same cells filled.
        signature: list[Sequence[object]] = [table.types]
        for names, kind in kinds.items():
            cells = columns[names]
            if kind == "term":
                signature.append(cells)
            elif "" in cells or (kind == "slot" and "\n/" in "\n".join(["", *cells])):
                templates = kind == "slot"
                signature.append([c if templates and _is_template(c) else bool(c) for c in cells])
        for chosen in _equal_rows(signature):
            self._guarded(partial(self._add_rows, table, columns, kinds), chosen)

    def _kind(self, names: Names, header: Location) -> str:
        try:
            path = self.path(names, header)
        except TfsError as error:
            text = error.message.text
            remedy = "" if text.endswith("?") else "; to skip a column, put # before its heading"
            raise TfsError(text + remedy, header) from None
        self._require_of_words(path[0], ".".join(names), header)
        feature = path[-1]
        if self._is_slot(names):
            return "slot"
        return (
            "string" if self._theory.appropriate(feature) == self._theory.words.string else "term"
        )

    def _require_of_words(self, feature: int, column: str, header: Location) -> None:
        """A column's path starts at the word. One that starts too low is told its way down."""
        features, meet = self._grammar.features, self._grammar.hierarchy.meet

        def is_of_words(feature: int) -> bool:
            return meet(features.introducer(feature), self._theory.words.lexeme or TOP) >= 0

        if is_of_words(feature):
            return
        owner = features.introducer(feature)
        paths = [
            f"{features.name(above)}.{column}"
            for above in filter(is_of_words, range(len(features.names)))
            if (value := self._theory.appropriate(above)) != TOP and meet(value, owner) >= 0
        ]
        raise TfsError(
            f"{features.name(feature)} is a feature of {self._grammar.hierarchy.name(owner)}, "
            f"not of a word; name the column {' or '.join(paths) or 'by its whole path'}",
            header,
        )

    def _add_rows(
        self,
        table: Table,
        columns: dict[Names, list[str]],
        kinds: dict[Names, str],
        at: Sequence[int],
    ) -> None:
        location = Location(table.file, table.lines[at[0]])
        cells = {names: columns[names][at[0]] for names in kinds if columns[names][at[0]]}
        if _LEMMA not in cells:
            raise TfsError("this row has no LEMMA; fill it in", location)
        strings = [names for names in cells if kinds[names] == "string"]
        slots = [n for n in cells if kinds[n] == "slot" and not _is_template(cells[n])]
        others = [f"[ {'.'.join(n)} {cells[n]} ]" for n in cells if n not in (*strings, *slots)]
        name = table.types[at[0]]
        # Padded, so that a message about the cells names their line of the table.
        text = "\n" * (location.line - 1) + " & ".join([f"({name})", *others])
        try:
            term, source = parse_term(text, table.file)
            translation = Translation(self._theory, source, "the row", instances=True)
            formula = translation.formula(term, None)
        except TfsError as error:
            more = f" (and so in {len(at) - 1} more rows)" if len(at) > 1 else ""
            raise TfsError(error.message.text + more, location) from None
        group = self._groups[table, at[0]] = _group(name, formula, strings, slots)
        group.term = _conjoined([name, *others])
        group.written = (Definition("the row", ":=", term, source, term.at, len(text), True),)
        for column, names in zip((*group.strings, *group.slots), (*strings, *slots), strict=True):
            column += _chosen(columns[names], at)
        group.files += [table.file] * len(at)
        group.lines.extend(_chosen(table.lines, at))


def _equal_rows(columns: list[Sequence[object]]) -> Iterable[Sequence[int]]:
    """The numbers of the rows, in groups that agree in every column."""
    size = len(columns[0])
    varying = [column for column in columns if size and column.count(column[0]) < size]
    if not varying:
        return [range(size)] if size else []
    members: defaultdict[object, array[int]] = defaultdict(lambda: array("i"))
    for row, key in enumerate(zip(*varying, strict=True)):
        members[key].append(row)
    return members.values()


def _chosen(column: Sequence[_T], rows: Sequence[int]) -> Iterable[_T]:
    return column if len(rows) == len(column) else map(column.__getitem__, rows)


def _group(name: str, formula: Formula, strings: list[Names], slots: list[Names]) -> Group:
    return Group(name, formula, strings, slots, [[] for _ in strings], [[] for _ in slots])


def _names_inner_morph(definition: Definition) -> bool:
    """Whether it speaks of the MORPH of another sign than its own, as `BASE.MORPH.FORM` does."""
    own = {id(part) for part, _ in subterms(definition.term, same_node=True)}
    return any(
        "MORPH" in path[id(part) in own :]
        for part, _ in subterms(definition.term)
        if isinstance(part, terms.Avm)
        for path, _, _ in part.rows
    )


def _conjoined(written: Sequence[str]) -> str:
    return " & ".join(f"({text})" if "|" in text and text[0] != "[" else text for text in written)


def _is_template(cell: str) -> bool:
    return len(cell) > 1 and cell[0] == cell[-1] == "/"


def _pending(language: r.Regular) -> Pending:
    return Pending(lambda: Reading(language), None)
