"""As much of the hierarchy around a type as can be drawn."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from tfs.tools.lineage import Lineage

_MOST_ABOVE = 16
_MOST_BELOW = 12
_LEVELS_ABOVE = 4
_LEVELS_BELOW = 3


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


def around(lineage: Lineage, key: str, depth: int | None = None) -> Neighbourhood:
    """All ancestors and `depth` levels of subtypes; with no depth, as many as read well."""
    above = _above(lineage, key, len(lineage.keys), lambda _: True)
    if depth is not None or len(above) <= _MOST_ABOVE:
        return _part(lineage, key, above, _below(lineage, key, depth))
    # What lies above a rule matters least.
    defined = lineage.grammar.defined.keys() - {key}
    above = _above(lineage, key, _LEVELS_ABOVE, lambda each: each not in defined)
    part = _part(lineage, key, above[: _MOST_ABOVE + _MOST_BELOW], _below(lineage, key, depth))
    more = {name: n for name, n in part.more_parents.items() if name.lower() not in defined}
    return replace(part, more_parents=more)


def among(lineage: Lineage, keys: list[str]) -> Neighbourhood:
    """The highest of some classes, the first being their top, and their rules if they fit."""
    wanted, below = {*keys}, keys[:1]
    for key in below:
        children = [c for c in lineage.children(key) if c in wanted and c not in below]
        if len(below) + len(children) <= _MOST_ABOVE + _MOST_BELOW:
            below += children
    rules = {p: None for key in below for p in lineage.parents(key) if lineage.kind(p) == "rule"}
    part = _part(lineage, keys[0], [], [*below, *rules] if len(rules) <= _MOST_BELOW else below)
    more = {
        lineage.name(key): len(wanted.intersection(lineage.children(key)) - {*below})
        for key in below
    }
    return replace(part, more_children={name: count for name, count in more.items() if count})


def _above(lineage: Lineage, key: str, levels: int, goes_on: Callable[[str], bool]) -> list[str]:
    """The type and its ancestors, nearest first."""
    found, level = {key: None}, [key]
    while level and (levels := levels - 1) >= 0:
        parents = (parent for each in level if goes_on(each) for parent in lineage.parents(each))
        level = [parent for parent in dict.fromkeys(parents) if parent not in found]
        found.update(dict.fromkeys(level))
    return [*found]


def _below(lineage: Lineage, key: str, depth: int | None) -> list[str]:
    found: dict[str, None] = {}
    level = [key]
    for _ in range(_LEVELS_BELOW if depth is None else depth):
        children = (child for each in level for child in lineage.children(each))
        level = [child for child in dict.fromkeys(children) if child not in found]
        if depth is None and len(found) + len(level) > _MOST_BELOW:
            return [*found] or level[:_MOST_BELOW]
        if not level:
            break
        found.update(dict.fromkeys(level))
    return [*found]


def _part(lineage: Lineage, key: str, above: list[str], below: list[str]) -> Neighbourhood:
    shown = dict.fromkeys((*above, *below))
    name = lineage.name

    def left_out(relatives: list[str]) -> int:
        return sum(relative not in shown for relative in relatives)

    return Neighbourhood(
        name(key),
        {name(each): lineage.kind(each) for each in shown},
        [(name(p), name(each)) for each in shown for p in lineage.parents(each) if p in shown],
        {name(each): n for each in above if (n := left_out(lineage.parents(each)))},
        {name(each): n for each in (key, *below) if (n := left_out(lineage.children(each)))},
    )
