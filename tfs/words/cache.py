"""Results about one class, such as its paradigm, kept in memory and on disk under its key.

A result is plain data (see `tfs.words.packing`), and nobody changes it. Its locations are stored as
anchors, so they are still right after a comment has moved every line. A result that cannot be
stored in that way is simply computed each time.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from tfs import caching
from tfs.errors import Location
from tfs.words.keys import Anchor, ClassKey
from tfs.words.packing import NotPlainError, pack, unpack

_T = TypeVar("_T")
_MOST_IN_MEMORY = 2000


class _Entry(NamedTuple):
    anchors: list[Anchor]
    text: str
    locations: list[Location] | None  # what the anchors stood for when `value` was made
    value: Any


_memory: dict[tuple[object, ...], _Entry] = {}


def remembered(kind: str, key: ClassKey | str, compute: Callable[[], _T]) -> _T:
    """What `compute` gave for this key, in this run or an earlier one. `kind` names a folder."""
    stored = recall(kind, key)
    if stored is None:
        stored = (compute(),)
        remember(kind, key, stored)
    value: _T = stored[0]
    return value


def recall(kind: str, key: ClassKey | str) -> Any:
    """None if there is nothing. Two lexicons get the same object unless its lines differ."""
    entry = _memory.get(_address(kind, key))
    if entry is None:
        data = caching.fetch(kind, _digest(key))
        if data is None:
            return None
        anchors, _, text = data.decode().partition("\n")
        entry = _Entry([*map(tuple, json.loads(anchors))], text, None, None)
    locations = [] if isinstance(key, str) else [*map(key.location, entry.anchors)]
    if locations != entry.locations:
        try:
            entry = entry._replace(locations=locations, value=unpack(entry.text, locations))
        except NotPlainError:  # it has a record of a module that this run has not loaded
            return None
    _note(kind, key, entry)
    return entry.value


def remember(kind: str, key: ClassKey | str, value: object) -> None:
    with suppress(NotPlainError, RecursionError):
        text, locations = pack(value)
        found = (None if isinstance(key, str) else key.anchor(each) for each in locations)
        anchors = [anchor for anchor in found if anchor]
        if len(anchors) == len(locations):
            _note(kind, key, _Entry(anchors, text, locations, value))
            caching.keep(kind, _digest(key), f"{json.dumps(anchors)}\n{text}".encode())


def _note(kind: str, key: ClassKey | str, entry: _Entry) -> None:
    """The entry that was used longest ago makes room."""
    address = _address(kind, key)
    _memory.pop(address, None)
    _memory[address] = entry
    for oldest in [*_memory][:-_MOST_IN_MEMORY] if len(_memory) > _MOST_IN_MEMORY else ():
        _memory.pop(oldest, None)


def _address(kind: str, key: ClassKey | str) -> tuple[object, ...]:
    return caching.cache_folder(), kind, _digest(key)


def _digest(key: ClassKey | str) -> str:
    return key if isinstance(key, str) else key.digest
