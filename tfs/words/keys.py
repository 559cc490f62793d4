"""The key of a class: a digest of all that its words can depend on, and of nothing else.

*Kind* is an `es-noun & er-plural`. That class **reaches** those two definitions, all that they name
in turn, the types that introduce their features, and each type in which two reached types meet. It
does not reach `weak-verb`, so it keeps its key when the verbs change, and need not be solved again.

Every class also depends on the tags, the limits and the types that Python knows by name. A tag only
tests a declared type, so what counts is where that type stands in the hierarchy, and not its text.

A key has no line numbers, comments or docstrings in it. What is stored under a key refers to a
place by an **anchor**: a definition, and the rank of the place among that definition's terms.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from hashlib import blake2b
from typing import Any, NamedTuple

from tfs.errors import Location
from tfs.graphs import closure
from tfs.limits import DEFAULTS, limit
from tfs.logic.hierarchy import TOP
from tfs.logic.inheritance import top_level
from tfs.rules import regular as r
from tfs.rules.theory import ImportedRule
from tfs.rules.vocabulary import CONFIGURATIONS
from tfs.shipped import shipped_folder
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.terms import Definition
from tfs.words.entries import Group
from tfs.words.tags import STATUS
from tfs.words.theory import MorphologyTheory

# A thing that a class can reach: its kind, and its name (for a declared type, its number).
Item = tuple[str, Any]
Anchor = tuple[str, Any, int, int]  # a kind and a name, which of its definitions, and a rank

_TYPE, _DEFINED, _INSTANCE, _FEATURE, _UNKNOWN = "type", "defined", "instance", "feature", "unknown"
_OWN, _ENTRY = "own", "entry"  # in anchors: what a group's entries share, and an entry's line
_LIMITS = [name for name in DEFAULTS if name not in ("results", "word", "chain")]


class _Text:
    """A definition and its addenda, without their layout."""

    def __init__(self, definitions: Sequence[Definition], theory: MorphologyTheory) -> None:
        self._definitions = definitions
        self._name_in_template = theory.names.key
        self.names: set[str] = set()
        self.features: set[str] = set()
        self._tokens: list[object] = []
        self._offsets: list[int] = []
        for each in definitions:
            is_standard = each.source.name.startswith(_library())
            self._tokens += each.name, each.operator, each.instance, each.status, is_standard
            self._offsets.append(each.at)
            self._read(each.term, each.source.text)
        self._places = sorted(set(self._offsets))
        ranks = {offset: rank for rank, offset in enumerate(self._places)}
        self.digest = _hashed((self._tokens, [ranks[offset] for offset in self._offsets]))

    def _read(self, part: Any, text: str) -> None:
        tokens = self._tokens
        kind: Any = type(part)
        if kind is list:
            tokens.append(len(part))
            for each in part:
                self._read(each, text)
        elif kind is tuple:  # a row of an AVM
            tokens.append(part[0])
            self.features.update(part[0])
            self._offsets.append(part[2])
            self._read(part[1], text)
        elif not hasattr(part, "at"):
            tokens.append(part)
        else:
            tokens.append(kind.__name__)
            self._offsets.append(part.at)
            if kind is terms.Name:
                self.names.add(part.key)
            elif kind is x.Word and (name := self._name_in_template(part)):
                self.names.add(name)
            elif kind is terms.Template:
                tokens.append(text[part.at : part.end])  # messages quote it
            elif kind is ImportedRule:
                tokens += r.digest(part.constraint.language), sorted(part.constraint.licensed)
                return
            for field in _fields(kind):
                self._read(getattr(part, field), text)

    def location(self, definition: int, rank: int) -> Location:
        return self._definitions[definition].source.locate(self._places[rank])

    @cached_property
    def ranks(self) -> dict[Location, tuple[int, int]]:
        """The inverse of `location`."""
        return {
            each.source.locate(offset): (number, rank)
            for number, each in enumerate(self._definitions)
            for rank, offset in enumerate(self._places)
            if each.at <= offset <= each.end
        }


class _Record(NamedTuple):
    """What one item adds to a key."""

    order: tuple[str, int]  # features are listed, and rules applied, in the order of definition
    digest: str
    needs: frozenset[Item]


@dataclass(frozen=True, slots=True, eq=False)
class ClassKey:
    """Classes with equal digests have equal paradigms, in one lexicon or in two."""

    digest: str
    _keys: ClassKeys
    _groups: tuple[Group, ...]
    _reached: frozenset[Item]
    _has_entries: bool

    def plus(self, more: object) -> ClassKey:
        """The key of a result that also depends on something else, which counts by its `repr`."""
        return replace(self, digest=_hashed((self.digest, more)))

    @property
    def names(self) -> set[str]:
        """The types and instances that it reaches, in lower case."""
        return {self._keys.label(item)[1] for item in self._reached if item[0] != _FEATURE}

    def anchor(self, location: Location) -> Anchor | None:
        """None if the key does not cover that place."""
        if not location.column:
            lines = [
                (_ENTRY, number, entry, 0)
                for number, group in enumerate(self._groups)
                for entry in self._keys.entries_at(group).get(location, ())
                if self._has_entries or not entry
            ]
            return lines[0] if len(lines) == 1 else None
        if found := self._keys.anchor(location, self._reached):
            return found
        for number, group in enumerate(self._groups):
            if not _is_plain(group) and (own := self._keys.own(group).ranks.get(location)):
                return (_OWN, number, *own)
        return None

    def location(self, anchor: Anchor) -> Location:
        kind, name, number, rank = anchor
        if kind == _ENTRY:
            return self._groups[name].location(number)
        if kind == _OWN:
            return self._keys.own(self._groups[name]).location(number, rank)
        return self._keys.location(anchor)


class ClassKeys:
    """The keys of one lexicon's classes. Each definition is read once, and none is solved."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._grammar = theory.grammar
        self._hierarchy = theory.grammar.hierarchy
        self._text = cache(lambda item: _Text(self._definitions(item), theory))
        self.location = cache(self._location)
        self.own = cache(lambda group: _Text(group.written, theory))
        self.entries_at = cache(_entries_at)
        self.names_of = cache(self._names_of)
        self._lineage = cache(
            lambda t: sorted(map(self._hierarchy.name, self._hierarchy.ancestors(t)))
        )
        self._record = cache(self._recorded)
        self._below = cache(lambda item: closure([item], lambda each: self._record(each).needs))
        self._reach = cache(self._reached_from)
        self._meet = cache(lambda types: reduce(self._hierarchy.meet, types, TOP))
        self._anchors: dict[Location, tuple[Item, Anchor]] = {}

    def of(self, *groups: Group, entries: bool = False) -> ClassKey:
        """One key for these classes. With `entries`, it also covers their lemmas and stems."""
        reached, digest = self._reach(frozenset(i for group in groups for i in self._roots(group)))
        own = [
            (
                group.name,
                group.term if _is_plain(group) else self.own(group).digest,
                group.string_paths,
                group.slot_paths,
                entries and (group.strings, group.slots),
            )
            for group in groups
        ]
        key = _hashed((self._common, digest, own, [*map(limit, _LIMITS)]))
        return ClassKey(key, self, groups, reached, entries)

    def _roots(self, group: Group) -> Iterator[Item]:
        text = self.own(group)
        paths = (*group.string_paths, *group.slot_paths)
        yield from self._needs(text)
        yield from ((_FEATURE, name) for path in paths for name in path)
        for each in () if _is_plain(group) else group.written:
            yield from self._named(each.key)  # its type decides how its templates are read

    def _reached_from(self, roots: frozenset[Item]) -> tuple[frozenset[Item], str]:
        reached: set[Item] = set()
        fresh = {*roots, *self._known_to_python}
        while fresh:
            reached.update(*map(self._below, fresh))
            types = {name for kind, name in reached if kind == _TYPE}
            fresh = {(_TYPE, self._meet(above & types)) for above in self._joins} - reached
        records = sorted(map(self._record, reached))
        return frozenset(reached), _hashed("".join([record.digest for record in records]))

    @cached_property
    def _joins(self) -> list[frozenset[int]]:
        """The ancestors of each type with several parents. Only there can two types meet anew."""
        hierarchy = self._hierarchy
        by_parents = {tuple(hierarchy.parents(type)): type for type in range(hierarchy.size)}
        joins = (type for parents, type in by_parents.items() if len(parents) > 1)
        return [frozenset(hierarchy.ancestors(type)) for type in joins]

    def _recorded(self, item: Item) -> _Record:
        kind, name = item
        if kind == _UNKNOWN:  # an error, or a row of a table; such a key equals no other
            return _Record((kind, 0), os.urandom(16).hex(), frozenset())
        if kind == _FEATURE:
            return self._of_feature(name)
        text = self._text(item)
        needs = {*self._needs(text)}
        if kind == _TYPE:
            parents = self._hierarchy.parents(name)
            needs.update((_TYPE, parent) for parent in parents)
            said: object = self.names_of(name), [*map(self.names_of, parents)], self._tested(name)
            return _Record((kind, name), _hashed((kind, said, text.digest)), frozenset(needs))
        needs.update(self._named(name))
        order = kind, self._positions[item]
        return _Record(order, _hashed((kind, text.digest)), frozenset(needs))

    def _of_feature(self, name: str) -> _Record:
        features = self._grammar.features
        if (feature := features.find(name)) is None:
            return _Record((_FEATURE, -1), _hashed(name), frozenset())
        types = [features.introducer(feature)]
        if types == [TOP]:  # a splice anywhere in the lexicon may make a list of an open feature
            types.append(self._theory.appropriate(feature))
        digest = _hashed((name, [*map(self.names_of, types)]))
        return _Record((_FEATURE, feature), digest, frozenset((_TYPE, type) for type in types))

    def _needs(self, text: _Text) -> Iterator[Item]:
        for name in text.names:
            yield from [*self._named(name)] or [(_UNKNOWN, name)]
        yield from ((_FEATURE, name) for name in text.features)

    def _named(self, name: str) -> Iterator[Item]:
        grammar, type = self._grammar, self._hierarchy.find(name)
        if name in grammar.defined:
            yield _DEFINED, name
        elif type is not None:
            yield _TYPE, type
        is_type = name in grammar.defined or type is not None
        if name in grammar.instances and not (is_type and grammar.statuses[name] == STATUS):
            yield _INSTANCE, name

    def _definitions(self, item: Item) -> Sequence[Definition]:
        kind, name = item
        if kind == _TYPE:
            return self._grammar.definitions(name)
        if kind == _DEFINED:
            return [self._grammar.defined[name]]
        return self._grammar.instance_definitions(name) if kind == _INSTANCE else ()

    @cached_property
    def _positions(self) -> dict[Item, int]:
        spaces = (_DEFINED, self._grammar.defined), (_INSTANCE, self._grammar.instances)
        return {(kind, name): at for kind, space in spaces for at, name in enumerate(space)}

    @cached_property
    def _known_to_python(self) -> set[Item]:
        """What the solver may bring in though no definition names it."""
        grammar, words = self._grammar, self._theory.words
        types = [TOP, words.string, words.undef, words.pair, words.pair_list, words.segment]
        types += [words.config, words.lexeme, *grammar.lists[:4]]
        features = [words.edge, words.next, words.input, words.symbol, words.lemma, words.lexical]
        features += [words.surface, *words.form_path, *grammar.lists[4:]]
        names = [*CONFIGURATIONS, *map(str.lower, self._theory.symbol_types.in_lexicon)]
        return {
            *((_TYPE, type) for type in types if type is not None),
            *((_FEATURE, grammar.features.name(f)) for f in features if f is not None),
            *(item for name in names for item in self._named(name)),
        }

    @cached_property
    def _common(self) -> str:
        """What all classes depend on alike."""
        grammar = self._grammar
        return _hashed(
            (
                self._tags[0],
                grammar.settings,
                [rule.owner for rule in self._theory.order.rules],
                self._theory.order.rules and self._theory.inventory.segments,
                sorted(self._theory.symbol_types.in_lexicon),
                self._theory.steps.in_lexicon,
                self._theory.names.long_symbols.symbols,
                [message.text for message in grammar.messages if message.severity == "error"],
            )
        )

    @cached_property
    def _tags(self) -> tuple[list[object], list[int]]:
        """What the tags say, and the declared types that they test."""
        statuses, features = self._grammar.statuses, self._grammar.features
        queue: list[Item] = [(_INSTANCE, key) for key in statuses if statuses[key] == STATUS]
        seen, said, tested = set(queue), list[object](), set[int]()
        for item in queue:
            kind, name = item
            if kind == _FEATURE and (feature := features.find(name)) is not None:
                tested.add(features.introducer(feature))
                said.append((name, self.names_of(features.introducer(feature))))
            elif kind == _TYPE:
                tested.add(name)
            else:
                said.append(
                    self._record(item).digest if kind == _UNKNOWN else self._text(item).digest
                )
                fresh = sorted({*self._needs(self._text(item))} - seen, key=self.label)
                seen.update(fresh)
                queue += fresh
        return said, sorted(tested, key=self.names_of)

    def _tested(self, type: int) -> list[object]:
        """How a type meets those that the tags test."""
        hierarchy = self._hierarchy
        meets = ((other, hierarchy.meet(type, other)) for other in self._tags[1])
        return [
            (
                self.names_of(other),
                self.names_of(meet),
                self._lineage(meet),
            )
            for other, meet in meets
            if meet >= 0
        ]

    def _names_of(self, type: int) -> tuple[str, ...]:
        """A type by name, or an added bound by its parents, since numbers change with any edit."""
        hierarchy = self._hierarchy
        declared = hierarchy.parents(type) if hierarchy.is_added(type) else [type]
        return tuple(hierarchy.name(each) for each in declared)

    def type_of(self, names: Iterable[str]) -> int:
        """The inverse of `names_of`."""
        meet: int = self._meet(frozenset(self._hierarchy.ids[name.lower()] for name in names))
        return meet

    def label(self, item: Item) -> tuple[str, str]:
        kind, name = item
        return kind, self._hierarchy.name(name).lower() if kind == _TYPE else name

    def anchor(self, location: Location, reached: frozenset[Item]) -> Anchor | None:
        item, anchor = self._anchors.get(location, (None, None))
        if item in reached:
            return anchor
        for item in reached:
            if found := self._text(item).ranks.get(location):
                anchor = (*self.label(item), *found)
                self._anchors[location] = item, anchor
                return anchor
        return None

    def _location(self, anchor: Anchor) -> Location:
        kind, name, number, rank = anchor
        text: _Text = self._text((kind, self._hierarchy.ids[name] if kind == _TYPE else name))
        return text.location(number, rank)


def _is_plain(group: Group) -> bool:
    """Whether it only joins names, as `weak-verb & separable` does. Then it is no matter which
    entry was the first to write that."""
    parts = (part for each in group.written for part in top_level(each.term, disjuncts=False))
    return all(isinstance(part, terms.Name) for part in parts)


def _entries_at(group: Group) -> dict[Location, list[int]]:
    found: dict[Location, list[int]] = {}
    for entry in range(len(group.lines)):
        found.setdefault(group.location(entry), []).append(entry)
    return found


@cache
def _fields(kind: type[Any]) -> list[str]:
    return [name for name in kind.__dataclass_fields__ if name not in ("at", "end")]


@cache
def _library() -> str:
    return str(shipped_folder() / "std")


def _hashed(data: object) -> str:
    return blake2b(ascii(data).encode(), digest_size=16).hexdigest()
