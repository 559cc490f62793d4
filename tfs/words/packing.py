"""Plain data as JSON and back, for the cache. Unlike a pickle, an entry cannot run code.

A value becomes a table with one row for each distinct part, so what is shared stays shared. A row
is a string or a number, or else the numbers of its parts' rows and then the number of its kind.
Locations are listed apart, so that the reader can supply others for them.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass
from functools import cache, lru_cache, partial
from typing import Any
from weakref import WeakKeyDictionary

from tfs.errors import Location, Message
from tfs.rules.regular import Regular, State, nodes

_Maker = Callable[[list[Any]], Any]
_ATOMS = {str, int, float, bool, type(None)}
_SEQUENCES = (tuple, frozenset)
_COLLECTIONS: dict[str, Any] = {kind.__name__: kind for kind in (tuple, frozenset, list, set)}

_TEXTS: WeakKeyDictionary[Regular, str] = WeakKeyDictionary()


class NotPlainError(Exception):
    """A value holds something that belongs to one run, such as a solver's formula."""


def pack(value: object) -> tuple[str, list[Location]]:
    """The value as text, and the locations that the text leaves out."""
    return _Packer(shares_languages=True).packed(value)


def unpack(text: str, locations: Sequence[Location]) -> Any:
    kinds, rows, top = json.loads(text)
    values: list[Any] = []
    makers = [_maker(kind, locations) for kind in kinds]
    for row in rows:
        if type(row) is list:
            make = makers[row.pop()]
            values.append(make([values[part] for part in row]))
        else:
            values.append(row)
    return values[top]


class _Packer:
    def __init__(self, *, shares_languages: bool) -> None:
        self._shares_languages = shares_languages
        self._rows: list[object] = []
        self._kinds: dict[str, int] = {}
        self._locations: dict[Location, int] = {}
        self._by_row: dict[object, int] = {}
        self._by_identity: dict[int, int] = {}
        self._alive: list[object] = []  # or an identity could be used again
        self._states: list[State] = []

    def packed(self, value: object) -> tuple[str, list[Location]]:
        top = self._number(value)
        # A state may lead back to itself, so it gets its body after it has got its row.
        for state in self._states:
            self._row("body", [self._number(state), self._number(state.body)])
        text = json.dumps([[*self._kinds], self._rows, top], separators=(",", ":"))
        return text, [*self._locations]

    def _number(self, value: Any) -> int:
        number = self._by_identity.get(id(value))
        if number is None:
            number = self._by_identity[id(value)] = self._added(value)
            self._alive.append(value)
        return number

    def _added(self, value: Any) -> int:
        kind: Any = type(value)
        if kind in _ATOMS:
            return self._new(value, (kind, value))
        if kind is Location:
            index = self._locations.setdefault(value, len(self._locations))
            return self._row("location", [self._number(index)])
        if isinstance(value, _SEQUENCES):
            return self._row(_name(kind), [self._number(part) for part in value])
        if isinstance(value, Regular):
            return self._language(value)
        if kind is dict:
            return self._unique("dict", value.items())
        if kind in (list, set):
            return self._unique(kind.__name__, value)
        parts = [getattr(value, name) for name in _fields(kind)]
        if kind is not Message and kind.__hash__ not in (None, object.__hash__):
            return self._row(_name(kind), [self._number(part) for part in parts])
        return self._unique(_name(kind), parts)

    def _language(self, language: Regular) -> int:
        """Many classes have the same rule. Its text is the same in all, so it is read only once."""
        if name := nodes.CONSTANTS.get(language):
            return self._row("constant", [self._number(name)])
        if self._shares_languages and (text := _text_of(language)):
            return self._row("language", [self._number(text)])
        if isinstance(language, State):
            self._states.append(language)
            return self._unique(_name(State), [language.name, language.location, None])
        kind: Any = type(language)
        return self._unique(_name(kind), [getattr(language, name) for name in _fields(kind)])

    def _row(self, kind: str, parts: list[int]) -> int:
        parts.append(self._kinds.setdefault(kind, len(self._kinds)))
        return self._new(parts, tuple(parts))

    def _unique(self, kind: str, parts: Iterable[object]) -> int:
        """A row for a value that may be changed, or that equals only itself."""
        row = [self._number(part) for part in parts]
        row.append(self._kinds.setdefault(kind, len(self._kinds)))
        return self._new(row, object())

    def _new(self, row: object, key: object) -> int:
        number = self._by_row.setdefault(key, len(self._rows))
        if number == len(self._rows):
            self._rows.append(row)
        return number


def _text_of(language: Regular) -> str:
    """Empty if the language has locations in it."""
    if language not in _TEXTS:
        text, locations = _Packer(shares_languages=False).packed(language)
        _TEXTS[language] = "" if locations else text
    return _TEXTS[language]


@lru_cache(maxsize=4096)
def _language(text: str) -> Any:
    return unpack(text, ())


@cache
def _name(kind: type) -> str:
    if kind in _COLLECTIONS.values():
        return kind.__name__
    name = f"{kind.__module__}:{kind.__qualname__}"
    if _class(name) is not kind:
        raise NotPlainError(name)
    return name


def _class(name: str) -> Any:
    """Only the records of this package are ever made, and no module is imported for them."""
    module, _, inner = name.partition(":")
    kind = getattr(sys.modules.get(module), inner, None) if module.startswith("tfs.") else None
    if not isinstance(kind, type):
        raise NotPlainError(name)
    return kind


@cache
def _fields(kind: type) -> Sequence[str]:
    if kind is Message:
        return Message.__slots__
    if not is_dataclass(kind):
        raise NotPlainError(kind.__name__)
    return [field.name for field in fields(kind)]


def _maker(name: str, locations: Sequence[Location]) -> _Maker:
    special: dict[str, _Maker] = {
        **_COLLECTIONS,
        "dict": dict,
        "location": lambda parts: locations[parts[0]],
        "language": lambda parts: _language(parts[0]),
        "constant": lambda parts: getattr(nodes, parts[0]),
        "body": lambda parts: setattr(parts[0], "body", parts[1]),
    }
    if name in special:
        return special[name]
    kind = _class(name)
    if issubclass(kind, tuple):
        return partial(tuple.__new__, kind)
    return partial(_record, kind, _fields(kind))


def _record(kind: type, names: Sequence[str], parts: list[Any]) -> Any:
    record: object = object.__new__(kind)
    for name, part in zip(names, parts, strict=True):
        object.__setattr__(record, name, part)
    return record
