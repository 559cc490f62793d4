"""The alignment that comes closest to a surface string: an A* search.

It has the fewest pairs that nothing licenses, then breaks the fewest rules, then changes least.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from tfs.automata.acceptor import Acceptor
from tfs.limits import exceeded, limit
from tfs.rules.regular import BOUNDARY, ZERO, SymbolPair
from tfs.tools.explain.space import Space

_UNLICENSED, _BROKEN, _CHANGED = 10**14, 10**7, 1

_Place = tuple[int, int]  # a state of the candidates, and how much of the form is spelled


class Step(NamedTuple):
    """The rules see `label` in place of a pair that is not feasible, or nothing if it is None."""

    label: int | None
    unlicensed: SymbolPair | None = None


class Attempt(NamedTuple):
    cost: int
    steps: list[Step]

    @property
    def is_admitted(self) -> bool:
        return self.cost < _BROKEN


_Path: TypeAlias = "tuple[_Path, Step] | None"


def closest(
    space: Space, candidates: Acceptor, rules: list[Acceptor], form: str | None = None
) -> Attempt:
    """With no `form`, any surface will do. There must be a candidate."""
    graph = _graph(space, candidates, form)
    ends = [place for place in graph if candidates.finals[place[0]] and place[1] == len(form or "")]
    remaining = _distances(graph, ends)
    order, seen = count(0, -1), set()
    agenda: list[tuple[int, int, int, _Place | None, tuple[int, ...], _Path]]
    agenda = [(0, 0, 0, (0, 0), (0,) * len(rules), None)]
    while True:
        _, _, cost, place, states, path = heappop(agenda)
        if place is None:
            return Attempt(cost, _steps(path))
        if (place, states) in seen:
            continue
        seen.add((place, states))
        if len(seen) > limit("states"):
            raise exceeded("states", "the search for an alignment needs more than {} states")
        if place in ends:
            unfinished = sum(s >= 0 and not r.finals[s] for r, s in zip(rules, states, strict=True))
            total = cost + _BROKEN * unfinished
            heappush(agenda, (total, next(order), total, None, states, path))
        for weight, step, target in reversed(graph[place]):
            after = states
            if step.label is not None:
                after = tuple(r.step(s, step.label) for r, s in zip(rules, states, strict=True))
            total = cost + weight + _BROKEN * (after.count(-1) - states.count(-1))
            entry = (total + remaining[target], next(order), total, target, after, (path, step))
            heappush(agenda, entry)


def _steps(path: _Path) -> list[Step]:
    backwards = []
    while path is not None:
        path, step = path
        backwards.append(step)
    return backwards[::-1]


_Graph = dict[_Place, list[tuple[int, Step, _Place]]]


def _graph(space: Space, candidates: Acceptor, form: str | None) -> _Graph:
    if len(candidates) * len(form or "") > limit("states") // 20:
        raise exceeded("states", "aligning so long a form needs more memory than {} states allow")
    graph: _Graph = {}
    pending = [(0, 0)]
    while pending:
        place = pending.pop()
        if place not in graph:
            graph[place] = [*_moves(space, candidates, form, *place)]
            pending += [target for _, _, target in graph[place]]
    return graph


def _moves(
    space: Space, candidates: Acceptor, form: str | None, state: int, done: int
) -> Iterator[tuple[int, Step, _Place]]:
    letter = (form or "")[done : done + 1]
    for label, target in candidates.arcs(state):
        above, below = (ZERO, ZERO) if label == space.seam else space.pairs[label]
        weight = _CHANGED * (below != (ZERO if above == BOUNDARY else above))
        if form is None:
            yield weight, Step(label), (target, done)
            continue
        if form.startswith(below, done):
            yield weight, Step(label), (target, done + len(below))
        for other in dict.fromkeys((letter, ZERO)) if above != ZERO else ():
            if other != below:
                wrong = Step(label, (above, other))
                yield _UNLICENSED + weight, wrong, (target, done + len(other))
    if letter:
        yield _UNLICENSED + _CHANGED, Step(None, (ZERO, letter)), (state, done + 1)


def _distances(graph: _Graph, ends: list[_Place]) -> dict[_Place, int]:
    sources: dict[_Place, list[tuple[int, _Place]]] = {place: [] for place in graph}
    for place, moves in graph.items():
        for weight, _, target in moves:
            sources[target].append((weight, place))
    found: dict[_Place, int] = {}
    agenda = [(0, place) for place in sorted(ends)]
    while agenda:
        distance, place = heappop(agenda)
        if place not in found:
            found[place] = distance
            for weight, source in sources[place]:
                heappush(agenda, (distance + weight, source))
    return found
