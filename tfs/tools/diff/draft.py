"""A lexicon's definitions and tables, to be changed in memory, and who inherits what in them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import Location
from tfs.graphs import closure
from tfs.logic.grammar import Grammar
from tfs.logic.inheritance import top_features, top_level
from tfs.logic.references import subterms
from tfs.rules.ordered import order
from tfs.syntax import terms
from tfs.syntax.document import Document, Table
from tfs.syntax.terms import Definition, Term

LEXEME = "lexeme"
RULE_MARKERS = {"allomorphy", "realization"}

Places = frozenset[tuple[str, int]]  # of some ordered rules: the file, and the offset in it


class Written(NamedTuple):
    """Where an entry is written: in a definition, or in a row of one of the draft's tables."""

    lemma: str
    location: Location
    key: str | None = None
    instance: bool = False
    table: int = 0
    row: int = 0


def parents(term: Term | None, *, disjuncts: bool = False) -> Iterator[str]:
    """The names that a term conjoins at its root, and if asked those of its alternatives."""
    return (p.key for p in top_level(term, disjuncts=disjuncts) if isinstance(p, terms.Name))


@dataclass(slots=True)
class Draft:
    """Definitions are shared between copies, so one is changed by replacing it in its dict."""

    original: Engines
    types: dict[str, list[Definition]]  # declared and defined, each with its addenda
    instances: dict[str, list[Definition]]
    tables: list[Table]
    entries: list[Written]
    originals: dict[str, str] = field(default_factory=dict)  # of the bundles that are copies
    swaps: tuple[tuple[Places, Places], ...] = ()  # of ordered rules, made one after another
    appended: tuple[str, ...] = ()  # new types, which stand after all that was read
    # By the id of a term: the term, which keeps that id taken, its parents, and all that it names.
    _names: dict[int, tuple[Term | None, set[str], set[str]]] = field(default_factory=dict)

    @classmethod
    def of(cls, engines: Engines) -> Draft:
        engines.require_sound(entries=True)
        grammar = engines.grammar
        declared = map(grammar.definitions, range(grammar.hierarchy.declared_count))
        types = {each[0].key: each for each in declared if each}
        types |= {key: [definition] for key, definition in grammar.defined.items()}
        instances = {key: grammar.instance_definitions(key) for key in grammar.instances}
        draft = cls(engines, types, instances, list(grammar.tables), [])
        draft.entries += draft._locate_entries()
        return draft

    def copy(self) -> Draft:
        spaces = dict(self.types), dict(self.instances)
        tables, originals = list(self.tables), dict(self.originals)
        return Draft(
            self.original,
            *spaces,
            tables,
            self.entries,
            originals,
            self.swaps,
            self.appended,
            self._names,
        )

    def engines(self) -> Engines:
        original = self.original.grammar
        spaces = (*self.types.values(), *self.instances.values())
        # Ordered rules apply as they were read, whichever kind of type writes them.
        places = {key: place for place, (key, _, _) in enumerate(original.ordering)}
        places |= {key: len(original.ordering) + n for n, key in enumerate(self.appended)}
        exact = {tuple(place): number for number, (_, *place) in enumerate(original.ordering)}
        document = Document(
            original.top,
            sorted(
                (definition for definitions in spaces for definition in definitions),
                key=lambda d: exact.get((d.source.name, d.at), places.get(d.key, -1)),
            ),
            self.tables,
            letter_sets=original.letter_sets,
            settings=original.settings,
        )
        engines = Engines(Grammar(document), self.original.rule_files)
        for ones, others in self.swaps:
            _swap(engines.theory.order.rules, ones, others)
        return engines

    def ordered_rules(self, key: str) -> Places:
        """Those that a definition writes, and those of the rules that it bundles."""
        keys = {
            key,
            *filter(self.is_defined, self.inherited([key]) if self.is_defined(key) else ()),
        }
        rules = self.original.theory.order.rules
        return frozenset(rule[:2] for rule in rules if rule.owner.lower() in keys)

    def _locate_entries(self) -> Iterator[Written]:
        rows = {
            (table.file, line): (number, row)
            for number, table in enumerate(self.tables)
            for row, line in enumerate(table.lines)
        }
        on_line: dict[tuple[str, int], list[Definition]] = {}
        for first, *_ in (*self.types.values(), *self.instances.values()):
            on_line.setdefault((first.source.name, first.location.line), []).append(first)
        for group in self.original.entries.groups:
            for lemma, file, line in zip(group.lemmas, group.files, group.lines, strict=True):
                if (file, line) in rows:
                    yield Written(lemma, Location(file, line), None, False, *rows[file, line])
                    continue
                found = on_line[file, line]
                own = next((d for d in found[:-1] if _spells(d, lemma)), found[-1])
                instance = own.instance and own.operator != "=="
                yield Written(lemma, Location(file, line), own.key, instance)

    def is_defined(self, key: str) -> bool:
        return key in self.types and self.types[key][0].operator == "=="

    def parents_of(self, key: str, *, disjuncts: bool = False) -> list[str]:
        definitions = self.types.get(key, ())
        return [name for d in definitions for name in parents(d.term, disjuncts=disjuncts)]

    def above(self, keys: Iterable[str]) -> set[str]:
        """These types and all that they inherit from in every cell."""
        return closure(keys, self.parents_of)

    def brought(self, term: Term | None) -> set[str]:
        """What a term names that may constrain a word, if only in some cells or on one list."""
        if id(term) not in self._names:
            parts = (part for part, negated in subterms(term) if not negated)
            named = {part.key for part in parts if isinstance(part, terms.Name)}
            self._names[id(term)] = term, {*parents(term, disjuncts=True)}, named
        _, at_root, named = self._names[id(term)]
        return at_root.union(filter(self.is_defined, named))

    def inherited(self, keys: Iterable[str]) -> set[str]:
        """These types and all that they bring, directly or not."""
        return closure(keys, self._brought_by)

    def _brought_by(self, key: str) -> list[str]:
        return [name for d in self.types.get(key, ()) for name in self.brought(d.term)]

    def has(self, word_class: str, rule: str) -> bool:
        return rule != word_class and rule in self.inherited([word_class])

    def is_class(self, key: str) -> bool:
        """Whether a type is a kind of word. An entry is one too."""
        above = self.above([key])
        if not self.is_defined(key):
            return LEXEME in above
        kinds = (k for k in above - {LEXEME} if not self.is_defined(k) and self.is_class(k))
        return RULE_MARKERS.isdisjoint(self.parents_of(key)) and any(kinds)

    def classes(self) -> list[str]:
        entries = self.entry_types()
        return [key for key in self.types if key not in entries and self.is_class(key)]

    def rules(self) -> list[str]:
        """The defined types that themselves say something of a word's form."""
        others = self.entry_types() | RULE_MARKERS
        return [
            key
            for key, definitions in self.types.items()
            if self.is_defined(key) and key not in others and not self.is_class(key)
            if any(feature == "MORPH" for feature, _, _ in top_features(definitions))
        ]

    def homes(self, rule: str) -> list[str]:
        """The highest classes that have a rule."""
        brought = cache(self._brought_by)
        having = [key for key in self.classes() if key != rule and rule in closure([key], brought)]
        return [key for key in having if not (self.above([key]) - {key}).intersection(having)]

    def location(self, key: str) -> Location:
        return self.types[key][0].location._replace(column=0)

    def entry_types(self) -> set[str]:
        return {entry.key for entry in self.entries if entry.key and not entry.instance}


def _swap(rules: list[order.Written], ones: Places, others: Places) -> None:
    """Each of two groups goes, as a whole, where the other begins."""
    first, second = ([rule for rule in rules if rule[:2] in each] for each in (ones, others))
    if first and second:  # a rule that its class wrote may have been detached
        instead = {rule: list[order.Written]() for rule in (*first, *second)}
        instead |= {first[0]: second, second[0]: first}
        rules[:] = [moved for rule in rules for moved in instead.get(rule, [rule])]


def _spells(definition: Definition, lemma: str) -> bool:
    return any(
        isinstance(p, terms.String) and p.text == lemma for p, _ in subterms(definition.term)
    )
