"""A state's conditions on EDGE and on NEXT, joined into plain edges.

`non-final-config & [ EDGE "a", NEXT q ]` is read as the intersection of `?+`, `a ?*` and `? q`.
As `a q` it needs no conjunction of states, so that a written-out automaton compiles in linear time.
"""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

from tfs.rules import regular as r
from tfs.rules.regular import Regular

_DEPTH = 8  # states that are followed by ε-moves; a longer chain is left as it stands


class _Head(NamedTuple):
    """The empty word if `final`, and each symbol in all of `tests` before a word in all `rests`."""

    final: bool
    tests: tuple[Regular, ...] | None  # None if no symbol will do
    rests: tuple[Regular, ...] = ()


class Edges:
    def __init__(self) -> None:
        self._bodies: dict[r.State, Regular] = {}
        self._heads: dict[r.State, _Head | None] = {}

    def body(self, state: r.State) -> Regular:
        """A language equal to the state's body."""
        if state not in self._bodies:
            self._bodies[state] = self._joined(state.body)
        return self._bodies[state]

    def _joined(self, node: Regular) -> Regular:
        if isinstance(node, r.Union):
            return r.Union(tuple(map(self._joined, node.parts)))
        head = self._head(node, _DEPTH) if isinstance(node, r.Intersection) else None
        if head is None:
            return node
        ways: list[Regular] = [r.EMPTY] * head.final
        if head.tests is not None:
            edge = _all(head.tests, r.ANY), _all(head.rests, r.EVERYTHING)
            ways.append(r.Concatenation(edge))
        return r.Union(tuple(ways))

    def _head(self, node: Regular, depth: int) -> _Head | None:
        match node:
            case r.Concatenation(()):
                return _Head(True, None)
            case r.Concatenation((first, rest)) if _is_symbol(first):
                return _Head(False, (first,) * (first is not r.ANY), _needed(rest))
            case r.State() if node in self._heads:
                return self._heads[node]
            case r.State() if depth:
                self._heads[node] = None  # until it is known, since ε-moves may lead back
                self._heads[node] = head = self._head(node.body, depth - 1)
                return head
            case r.Union(parts) | r.Intersection(parts):
                heads = []
                for part in parts:
                    if (head := self._head(part, depth)) is None:
                        return None
                    heads.append(head)
                return _either(heads) if isinstance(node, r.Union) else _both(heads)
        return None


def _either(heads: list[_Head]) -> _Head | None:
    final = any(head.final for head in heads)
    reading = [head for head in heads if head.tests is not None] or [_Head(final, None)]
    return None if reading[1:] else reading[0]._replace(final=final)


def _both(heads: list[_Head]) -> _Head:
    final = all(head.final for head in heads)
    if any(head.tests is None for head in heads):
        return _Head(final, None)
    tests = dict.fromkeys(chain.from_iterable(head.tests or () for head in heads))
    rests = dict.fromkeys(chain.from_iterable(head.rests for head in heads))
    return _Head(final, tuple(tests), tuple(rests))


def _needed(rest: Regular) -> tuple[Regular, ...]:
    return () if rest is r.EVERYTHING else (rest,)


def _all(parts: tuple[Regular, ...], otherwise: Regular) -> Regular:
    return r.Intersection(parts) if parts[1:] else parts[0] if parts else otherwise


def _is_symbol(node: Regular) -> bool:
    if isinstance(node, r.Union | r.Intersection):
        return bool(node.parts) and all(map(_is_symbol, node.parts))
    return isinstance(node, r.Letter | r.Pair | r.Described)
