"""Declared and defined types as one hierarchy, and the rules that come down it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple
from unicodedata import normalize

from tfs.errors import Location, TfsError, location_json, suggestion
from tfs.logic.grammar import Grammar
from tfs.logic.inheritance import top_level
from tfs.logic.references import subterms
from tfs.rules.templates import subexpressions
from tfs.syntax import expressions, terms
from tfs.syntax.terms import Definition
from tfs.words.blocks import is_block, rows

_FORM = ("MORPH", "FORM")


class Inherited(NamedTuple):
    """A rule, and the types through which it comes: from the one that names it, downwards."""

    rule: str
    kind: str  # two-level or realization
    route: tuple[str, ...]
    location: Location  # at which the first of the route names or states it
    everywhere: bool  # False if it stands in a disjunction, and so holds in some cells

    def to_json(self) -> dict[str, object]:
        fields = {"rule": self.rule, "kind": self.kind, "route": list(self.route)}
        return {**fields, "everywhere": self.everywhere, **location_json(self.location)}


class Lineage:
    """Types go by their keys. A key that is both a type's and an instance's means the type."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._hierarchy = grammar.hierarchy
        self._rule_kind = cache(self._kind_of_rule)

    def key(self, name: str) -> str:
        if (key := self.find(name)) is None:
            raise TfsError(f"there is no type or instance {name}{suggestion(name, self.keys)}")
        return key

    def find(self, name: str) -> str | None:
        key = normalize("NFC", name).strip().lower()
        return key if self._knows(key) else None

    def _knows(self, key: str) -> bool:
        return self._is_type(key) or key in self.grammar.instances

    def _is_type(self, key: str) -> bool:
        return self._hierarchy.find(key) is not None or key in self.grammar.defined

    @cached_property
    def keys(self) -> list[str]:
        grammar = self.grammar
        return [*dict.fromkeys((*self._hierarchy.ids, *grammar.defined, *grammar.instances))]

    def definitions(self, key: str) -> list[Definition]:
        grammar, type = self.grammar, self._hierarchy.find(key)
        if type is not None:
            return grammar.definitions(type)
        if key in grammar.defined:
            return [grammar.defined[key]]
        return grammar.instance_definitions(key) if key in grammar.instances else []

    def name(self, key: str) -> str:
        """As its definition spells it."""
        if (type := self._hierarchy.find(key)) is not None:
            return self._hierarchy.name(type)
        return next((definition.name for definition in self.definitions(key)), key)

    def kind(self, key: str) -> str:
        if (type := self._hierarchy.find(key)) is not None:
            return "added bound" if self._hierarchy.is_added(type) else "type"
        if key in self.grammar.defined:
            return "rule" if self._rule_kind(key) else "defined type"
        return "instance"

    def parents(self, key: str) -> list[str]:
        type = self._hierarchy.find(key)
        declared = [] if type is None else self._keys(self._hierarchy.parents(type))
        named = named_parents(self.definitions(key))
        found = dict.fromkeys((*declared, *named, *self._unions.get(key, ())))
        return [parent for parent in found if parent != key and self._knows(parent)]

    def children(self, key: str) -> list[str]:
        type = self._hierarchy.find(key)
        declared = [] if type is None else self._keys(self._hierarchy.children(type))
        return sorted({*declared, *self._below_by_name.get(key, ())} - {key})

    def instances(self, key: str) -> list[str]:
        """Those that name the type as a parent."""
        return self._instances.get(key, [])

    def _keys(self, types: Iterable[int]) -> list[str]:
        return [self._hierarchy.name(type).lower() for type in types]

    @cached_property
    def _unions(self) -> dict[str, list[str]]:
        """For each type, the defined types of which it is an alternative."""
        unions: dict[str, list[str]] = {}
        for key, definition in self.grammar.defined.items():
            term = definition.term
            for case in term.terms if isinstance(term, terms.Disjunction) else ():
                if isinstance(case, terms.Name) and self._is_type(case.key):
                    unions.setdefault(case.key, []).append(key)
        return unions

    @cached_property
    def _below_by_name(self) -> dict[str, list[str]]:
        below: dict[str, list[str]] = {}
        defined = self.grammar.defined
        for key in (*self._hierarchy.ids, *defined) if defined else ():
            for parent in self.parents(key):
                below.setdefault(parent, []).append(key)
        return below

    @cached_property
    def _instances(self) -> dict[str, list[str]]:
        instances: dict[str, list[str]] = {}
        for key, definition in self.grammar.instances.items():
            for name in _conjuncts(definition):
                instances.setdefault(name.key, []).append(key)
        return instances

    def _kind_of_rule(self, key: str) -> str | None:
        definitions = self.definitions(key)
        if key in self.grammar.defined and is_block(definitions[0]):
            return "realization"
        return "two-level" if any(map(_rule_templates, definitions)) else None

    def _descent(
        self, keys: Iterable[str]
    ) -> Iterator[tuple[str, tuple[str, ...], Location, bool]]:
        """Each type above, nearest first, with its route, where it is named, and if outright."""
        queue: list[tuple[str, tuple[str, ...], bool]]
        queue = [(key, (self.name(key),), True) for key in keys]
        seen = {(key, True) for key, _, _ in queue}
        for key, route, outright in queue:
            for definition in self.definitions(key):
                conjuncts = {id(name) for name in _conjuncts(definition)}
                for part, negated in subterms(definition.term, same_node=True):
                    if negated or not isinstance(part, terms.Name):
                        continue
                    everywhere = outright and id(part) in conjuncts
                    if seen.isdisjoint({(part.key, True), (part.key, everywhere)}):
                        seen.add((part.key, everywhere))
                        queue.append((part.key, (self.name(part.key), *route), everywhere))
                        yield part.key, route, definition.source.locate(part.at), everywhere

    def rules(self, *keys: str) -> list[Inherited]:
        """What the types inherit. A class whose own definition states a rule is listed too."""
        found: dict[str, Inherited] = {}
        for key in keys:
            if key not in self.grammar.defined and (kind := self._rule_kind(key)):
                name = self.name(key)
                found[key] = Inherited(name, kind, (name,), self.definitions(key)[0].location, True)
        for key, route, location, everywhere in self._descent(keys):
            if kind := self._rule_kind(key):
                found[key] = Inherited(self.name(key), kind, route, location, everywhere)
        return [*found.values()]

    def rule_templates(self, key: str) -> list[str]:
        """The text of the templates that a type itself puts on a word's form."""
        return [text for each in self.definitions(key) for text in _rule_templates(each)]


def named_parents(definitions: Iterable[Definition]) -> list[str]:
    return [*dict.fromkeys(name.key for each in definitions for name in _conjuncts(each))]


def _conjuncts(definition: Definition) -> list[terms.Name]:
    parts = top_level(definition.term, disjuncts=False)
    return [part for part in parts if isinstance(part, terms.Name)]


def _rule_templates(definition: Definition) -> list[str]:
    """A template with a splice gives the form's shape, and is no rule."""

    def within(term: terms.Term | None, path: tuple[str, ...]) -> Iterator[terms.Template]:
        for part in top_level(term, disjuncts=True):
            if isinstance(part, terms.Template) and path == _FORM:
                yield part
            elif isinstance(part, terms.Avm):
                for row_path, value, _ in rows(part, path):
                    if row_path == _FORM[: len(row_path)]:
                        yield from within(value, row_path)

    return [
        definition.source.text[template.at : template.end]
        for template in within(definition.term, ())
        if not any(isinstance(e, expressions.Splice) for e in subexpressions(template.expression))
    ]
