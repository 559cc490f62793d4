"""Boxes: the layout of an attribute-value matrix that HTML, LaTeX and SVG all set."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.errors import Location
from tfs.logic.failure import Failure
from tfs.render.avm_text import pair_side
from tfs.render.structure_tree import Value

Path = tuple[str, ...]
DEEPEST = 24  # brackets within brackets; TeX and browsers give up not far beyond
_MOST_CLASHES = 6


class Choice(NamedTuple):
    alternatives: list[Box]
    label: str | None = None  # of a distributed disjunction


class Denial(NamedTuple):
    denied: Box


class Pattern(NamedTuple):
    text: str
    location: Location


class Clash(NamedTuple):
    values: tuple[str, ...]
    reason: str


@dataclass(slots=True, eq=False, repr=False)
class Box:
    """The picture of one node, such as `[ 2sg PERSON second ]`, with all that holds of it.

    It has a `path` if it is part of a structure, and a `location` if it shows a term as written.
    """

    path: Path | None = None
    location: Location | None = None
    tags: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    differs: list[str] = field(default_factory=list)
    pair: str | None = None
    rows: dict[str, Box] = field(default_factory=dict)
    items: list[Box] | None = None
    ending: str = "closed"  # as in a Value
    tail: Box | None = None
    cut: bool = False
    conditions: list[Choice | Denial | Pattern | Clash] = field(default_factory=list)

    def at(self, path: Sequence[str]) -> Box | None:
        """The box at a path, made if need be. None if it lies past a cut."""
        box, rest = self, tuple(path)
        while rest:
            if box.cut:
                return None
            box, rest = box._item(rest) or (box.rows.setdefault(rest[0], Box()), rest[1:])
        return box

    def _item(self, path: Path) -> tuple[Box, Path] | None:
        if self.ending == "difference":
            path = path[1:] if path[0] == "LIST" else ()
        for item in self.items or ():
            if path[:1] == ("FIRST",):
                return item, path[1:]
            if path[:1] != ("REST",):
                return None
            path = path[1:]
        return (self.tail, path) if self.tail else None


def printed(name: str) -> str:
    """One of a box's names, which are as TDL writes them, as a book would have it."""
    sign, name = ("¬", name[1:]) if name[0] == "!" else ("", name)
    if name[0] == name[-1] == '"':
        name = "“" + re.sub(r"\\(.)", r"\1", name[1:-1], flags=re.DOTALL) + "”"
    return sign + name


def item_paths(path: Path, difference: bool) -> Iterator[Path]:
    """The paths of a list's cells, without end."""
    path = (*path, "LIST") if difference else path
    while True:
        yield path
        path = (*path, "REST")


def box_of(value: Value, path: Path = (), room: int = DEEPEST) -> Box:
    box = Box(path, names=[*value.names], ending=value.ending, cut=value.cut)
    box.tags = [str(value.tag)] if value.tag else []
    box.differs = [*map(str, value.differs)]
    if value.pair:
        box.pair = ":".join(map(pair_side, dict.fromkeys(value.pair)))
    if not room and value.parts():
        box.cut = True
        return box
    box.rows = {name: box_of(part, (*path, name), room - 1) for name, part in value.rows}
    if value.items is not None:
        cells = item_paths(path, value.ending == "difference")
        box.items = [box_of(item, (*next(cells), "FIRST"), room - 1) for item in value.items]
        box.tail = box_of(value.tail, next(cells), room - 1) if value.tail else None
    if value.alternatives:
        box.conditions.append(Choice([box_of(each, path, room) for each in value.alternatives]))
    return box


def nesting(value: Value) -> int:
    level, count = [value], 0
    while level := [part for each in level for part in each.parts()]:
        count += 1
    return count


def mark_clashes(box: Box, failure: Failure) -> Box:
    """Put each of a failure's clashes at its path."""
    failures = failure.alternatives if failure.kind == "disjunction" else (failure,)
    for each in failures[:_MOST_CLASHES]:
        sides = tuple(side.value for side in (each.left, each.right) if side)
        of_values = each.kind in ("types", "strings", "negation") and len(sides) == 2
        place = box.at(each.path[:DEEPEST]) or box
        place.conditions.append(Clash(sides if of_values else (), each.reason))
        place.names = [name for name in place.names if not (of_values and name in sides)]
    return box
