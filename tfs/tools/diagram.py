"""A minimal automaton as people read it: one edge from state to state, saying what it reads."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import NamedTuple

from tfs.automata.acceptor import Acceptor
from tfs.logic.formula import Formula
from tfs.rules.regular import Described, Letter, Pair, Regular, Symbols

Condition = tuple[list[Regular], list[Regular]]  # the leaves that a label matches, and does not
Sign = tuple[Formula, bool]  # a description, and whether it holds


class Reading(NamedTuple):
    """The symbols in one of `sets` or, if `negated`, in none, that also have all the `signs`."""

    sets: tuple[Letter | Pair, ...]
    negated: bool
    signs: tuple[Sign, ...]


class Edge(NamedTuple):
    readings: tuple[Reading, ...]  # alternatives
    target: int


@dataclass(frozen=True, slots=True)
class Diagram:
    """State 0 is the initial one."""

    finals: list[bool]
    edges: list[list[Edge]]  # by source


def diagram(acceptor: Acceptor, conditions: Sequence[Condition]) -> Diagram:
    """`conditions` are as in an OpenAlphabet: the first leaf of each is its kind of symbol."""
    readings = cache(_Labels(conditions).readings)
    edges = []
    for state in range(len(acceptor)):
        by_target: dict[int, list[int]] = {}
        for label, target in acceptor.arcs(state):
            by_target.setdefault(target, []).append(label)
        edges.append([Edge(readings(frozenset(some)), to) for to, some in by_target.items()])
    return Diagram([*map(bool, acceptor.finals)], edges)


class _Labels:
    def __init__(self, conditions: Sequence[Condition]) -> None:
        self._kinds = [holds[0] for holds, _ in conditions]
        self._signs = [
            [
                (leaf.description, holds)
                for leaves, holds in zip(condition, (True, False), strict=True)
                for leaf in leaves
                if isinstance(leaf, Described)
            ]
            for condition in conditions
        ]
        self._by_kind: dict[Regular, list[int]] = {}
        for label, kind in enumerate(self._kinds):
            self._by_kind.setdefault(kind, []).append(label)

    def readings(self, labels: frozenset[int]) -> tuple[Reading, ...]:
        """A short description of just these labels, found greedily."""
        found = []
        covered: set[int] = set()
        for label in sorted(labels):
            if label in covered:
                continue
            signs = self._signs[label]
            for sign in self._signs[label]:
                fewer = [other for other in signs if other != sign]
                if labels.issuperset(self._having(self._kinds[label], fewer)):
                    signs = fewer
            kinds = []
            for kind in dict.fromkeys(self._kinds[other] for other in sorted(labels)):
                having = self._having(kind, signs)
                if having and labels.issuperset(having):
                    kinds.append(kind)
                    covered.update(having)
            found.append(self._reading(kinds, signs))
        return tuple(found)

    def _having(self, kind: Regular, signs: list[Sign]) -> list[int]:
        return [i for i in self._by_kind[kind] if all(sign in self._signs[i] for sign in signs)]

    def _reading(self, kinds: list[Regular], signs: list[Sign]) -> Reading:
        # The symbols that are named nowhere can only be described by what they are not.
        negated = any(isinstance(kind, Letter) and kind.symbols.negated for kind in kinds)
        if negated:
            read = set(kinds)
            kinds = [k for k in self._by_kind if k not in read and self._having(k, signs)]
        return Reading(tuple(_gathered(kinds)), negated, tuple(signs))


def _gathered(kinds: list[Regular]) -> Iterator[Letter | Pair]:
    if strings := [kind.symbols.names for kind in kinds if isinstance(kind, Letter)]:
        yield Letter(Symbols(frozenset[str]().union(*strings)))
    pairs = [(kind.lexical, kind.surface) for kind in kinds if isinstance(kind, Pair)]
    rows = _rectangles(pairs)
    columns = [sides[::-1] for sides in _rectangles(sides[::-1] for sides in pairs)]
    yield from (Pair(*sides) for sides in min(rows, columns, key=len))


def _rectangles(pairs: Iterable[tuple[Symbols, Symbols]]) -> list[tuple[Symbols, Symbols]]:
    """The first sides that go with the same second sides are joined."""
    rows: dict[Symbols, list[Symbols]] = {}
    for first, second in pairs:
        rows.setdefault(first, []).append(second)
    alike: dict[Symbols, list[Symbols]] = {}
    for first, seconds in rows.items():
        alike.setdefault(reduce(Symbols.join, seconds), []).append(first)
    return [(reduce(Symbols.join, firsts), second) for second, firsts in alike.items()]
