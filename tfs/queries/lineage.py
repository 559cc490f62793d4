"""Declared and defined types as one hierarchy, and the rules that come down it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple
from unicodedata import normalize

from tfs.errors import Location, TfsError, location_json, suggestion
from tfs.logic.grammar import Grammar
from tfs.logic.inheritance import top_level
from tfs.logic.references import subterms
from tfs.morphology.blocks import is_block, rows
from tfs.morphology.templates import subexpressions
from tfs.syntax import expressions, terms
from tfs.syntax.terms import Definition

_FORM = ("MORPH", "FORM")
_MOST_ABOVE = 16
_MOST_BELOW = 12
_LEVELS_ABOVE = 4
_LEVELS_BELOW = 3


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


@dataclass(frozen=True, slots=True)
class Neighbourhood:
    """The part of the hierarchy around `centre`, with a count of what it leaves out."""

    centre: str
    kinds: dict[str, str]  # by name
    edges: list[tuple[str, str]]  # parent, child
    more_parents: dict[str, int]
    more_children: dict[str, int]

    def to_json(self) -> dict[str, object]:
        types = [
            {
                "name": name,
                "kind": kind,
                "parents": [parent for parent, child in self.edges if child == name],
                "more_parents": self.more_parents.get(name, 0),
                "more_children": self.more_children.get(name, 0),
            }
            for name, kind in self.kinds.items()
        ]
        return {"name": self.centre, "types": types}


class Lineage:
    """Types go by their keys. A key that is both a type's and an instance's means the type."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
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
        return self._is_type(key) or key in self._grammar.instances

    def _is_type(self, key: str) -> bool:
        return self._hierarchy.find(key) is not None or key in self._grammar.defined

    @cached_property
    def keys(self) -> list[str]:
        grammar = self._grammar
        return [*dict.fromkeys((*self._hierarchy.ids, *grammar.defined, *grammar.instances))]

    def definitions(self, key: str) -> list[Definition]:
        grammar, type = self._grammar, self._hierarchy.find(key)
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
        if key in self._grammar.defined:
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
        for key, definition in self._grammar.defined.items():
            term = definition.term
            for case in term.terms if isinstance(term, terms.Disjunction) else ():
                if isinstance(case, terms.Name) and self._is_type(case.key):
                    unions.setdefault(case.key, []).append(key)
        return unions

    @cached_property
    def _below_by_name(self) -> dict[str, list[str]]:
        below: dict[str, list[str]] = {}
        defined = self._grammar.defined
        for key in (*self._hierarchy.ids, *defined) if defined else ():
            for parent in self.parents(key):
                below.setdefault(parent, []).append(key)
        return below

    @cached_property
    def _instances(self) -> dict[str, list[str]]:
        instances: dict[str, list[str]] = {}
        for key, definition in self._grammar.instances.items():
            for name in _conjuncts(definition):
                instances.setdefault(name.key, []).append(key)
        return instances

    def _kind_of_rule(self, key: str) -> str | None:
        definitions = self.definitions(key)
        if key in self._grammar.defined and is_block(definitions[0]):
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
            if key not in self._grammar.defined and (kind := self._rule_kind(key)):
                name = self.name(key)
                found[key] = Inherited(name, kind, (name,), self.definitions(key)[0].location, True)
        for key, route, location, everywhere in self._descent(keys):
            if kind := self._rule_kind(key):
                found[key] = Inherited(self.name(key), kind, route, location, everywhere)
        return [*found.values()]

    def rule_templates(self, key: str) -> list[str]:
        """The text of the templates that a type itself puts on a word's form."""
        return [text for each in self.definitions(key) for text in _rule_templates(each)]

    def around(self, key: str, depth: int | None = None) -> Neighbourhood:
        """All ancestors and `depth` levels of subtypes; with no depth, as many as read well."""
        above = self._above(key, len(self.keys), lambda _: True)
        if depth is not None or len(above) <= _MOST_ABOVE:
            return self._part(key, above, self._below(key, depth))
        # What lies above a rule matters least.
        defined = self._grammar.defined.keys() - {key}
        above = self._above(key, _LEVELS_ABOVE, lambda each: each not in defined)
        part = self._part(key, above[: _MOST_ABOVE + _MOST_BELOW], self._below(key, depth))
        more = {name: n for name, n in part.more_parents.items() if name.lower() not in defined}
        return replace(part, more_parents=more)

    def _above(self, key: str, levels: int, goes_on: Callable[[str], bool]) -> list[str]:
        """The type and its ancestors, nearest first."""
        found, level = {key: None}, [key]
        while level and (levels := levels - 1) >= 0:
            parents = (parent for each in level if goes_on(each) for parent in self.parents(each))
            level = [parent for parent in dict.fromkeys(parents) if parent not in found]
            found.update(dict.fromkeys(level))
        return [*found]

    def among(self, keys: list[str]) -> Neighbourhood:
        """The highest of some classes, the first being their top, and their rules if they fit."""
        wanted, below = {*keys}, keys[:1]
        for key in below:
            children = [c for c in self.children(key) if c in wanted and c not in below]
            if len(below) + len(children) <= _MOST_ABOVE + _MOST_BELOW:
                below += children
        rules = {p: None for key in below for p in self.parents(key) if self.kind(p) == "rule"}
        part = self._part(keys[0], [], [*below, *rules] if len(rules) <= _MOST_BELOW else below)
        more = {
            self.name(key): len(wanted.intersection(self.children(key)) - {*below}) for key in below
        }
        return replace(part, more_children={name: count for name, count in more.items() if count})

    def _part(self, key: str, above: list[str], below: list[str]) -> Neighbourhood:
        shown = dict.fromkeys((*above, *below))
        name = self.name

        def left_out(relatives: list[str]) -> int:
            return sum(relative not in shown for relative in relatives)

        return Neighbourhood(
            name(key),
            {name(each): self.kind(each) for each in shown},
            [(name(p), name(each)) for each in shown for p in self.parents(each) if p in shown],
            {name(each): n for each in above if (n := left_out(self.parents(each)))},
            {name(each): n for each in (key, *below) if (n := left_out(self.children(each)))},
        )

    def _below(self, key: str, depth: int | None) -> list[str]:
        found: dict[str, None] = {}
        level = [key]
        for _ in range(_LEVELS_BELOW if depth is None else depth):
            children = (child for each in level for child in self.children(each))
            level = [child for child in dict.fromkeys(children) if child not in found]
            if depth is None and len(found) + len(level) > _MOST_BELOW:
                return [*found] or level[:_MOST_BELOW]
            if not level:
                break
            found.update(dict.fromkeys(level))
        return [*found]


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
