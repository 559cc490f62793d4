"""The search for solutions: a best-first walk over the graph of problems that are left to solve.

Each problem is worked on once, however it is reached. So reading a word takes linear time, a
finite automaton is always decided, and independent disjunctions add up and do not multiply. A
loop leads to no solution, which makes recursive types least fixed points. Shallow solutions, and
so short words, come first.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias

from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula
from tfs.logic.problem import Key, Problem, capture, choose, restore
from tfs.logic.propagation import Order, Propagation, Release
from tfs.logic.solution import Solution, Stage, assemble
from tfs.logic.store import Clash, Goal, Node, Place, Store, find
from tfs.logic.theory import Theory

_DIVE = 5000  # steps
_STEPS_A_SYMBOL = 200  # reading a given list is not charged to the limit
_DEAD_ENDS = 6

Assertion = tuple[Place, Formula]


class DeadEnd(NamedTuple):
    """One failed attempt, kept so that it can be explained.

    It lists what was asserted, in order, and each defined type with its body. If `disjunction` is
    set, the attempt failed because that had no alternative left. Otherwise the assertions clash.
    """

    assertions: list[Assertion]
    disjunction: Assertion | None


@dataclass(slots=True, eq=False)
class _Vertex:
    problem: Problem
    level: int
    choice: tuple[int, Formula, list[Formula]] | None  # node, disjunction, its alternatives
    history: _History
    least: int  # no solution is nearer, so the search need not try all that is shallower
    edges: list[_Edge] | None = None
    sources: list[tuple[_Vertex, int]] = field(default_factory=list)
    distance: int | None = None  # to the nearest solution known
    parked: list[tuple[int, _Route]] = field(default_factory=list)


class _Edge(NamedTuple):
    target: _Vertex | None  # None at a solution
    weight: int
    stage: Stage | None


_Route: TypeAlias = "tuple[_Route, _Edge, int] | None"
_History: TypeAlias = "tuple[_History, list[Assertion]] | None"


class Search:
    """One question. It raises LimitError where it cannot decide within the limit on steps."""

    def __init__(
        self,
        theory: Theory,
        formula: Formula,
        release: Release | None = None,
        order: Order | None = None,
        stores: type[Store] = Store,
        steps: int | None = None,
    ) -> None:
        self._stores = stores
        self._choice_order = order
        self._theory = theory
        self._formula = formula
        self._release = release
        self._vertices: dict[Key, _Vertex] = {}
        self._steps = self._read = 0
        self._limit = min(limit("steps"), steps or limit("steps"))
        self._keep_stages = self._keep_log = False
        self._queue: list[tuple[int, int, int, _Route]] = []
        self._order = count()
        self._dead_ends: list[tuple[_History, Goal | None]] = []
        self._furthest = -1

    def is_consistent(self) -> bool:
        return next(self._routes(), None) is not None

    def solutions(self, patience: int | None = None) -> Iterator[Solution]:
        """Every solution, shallowest first. Overlapping disjunctions can give one twice.

        With `patience`, all after the first get that many steps between them.
        """
        self._keep_stages = True
        for route in self._routes():
            stages, rank = [], []
            while route is not None:
                route, edge, index = route
                assert edge.stage is not None
                stages.append(edge.stage)
                rank.append(index)
            if patience is not None:
                spent = self._steps - self._read * _STEPS_A_SYMBOL
                self._limit = min(self._limit, spent + len(stages) + patience)
            self._steps += len(stages)
            yield assemble(self._theory, stages[::-1], tuple(rank[::-1]))

    def dead_ends(self) -> list[DeadEnd]:
        """Where an inconsistent formula got furthest. None at all: every attempt ran in a loop."""
        self._keep_log = True
        self.is_consistent()
        ends = []
        for history, dead in self._dead_ends:
            logs = []
            while history is not None:
                history, log = history
                logs.append(log)
            assertions = [assertion for log in reversed(logs) for assertion in log]
            ends.append(DeadEnd(assertions, dead and (dead[3], dead[1])))
        return ends

    def _routes(self) -> Iterator[_Route]:
        store, root = self._store(), Node()
        first = self._step(store, [root], (root, self._formula, 0, None), 0, None)
        if first is not None:
            self._push(first.weight, (None, first, 0))
        while self._queue:
            _, _, cost, route = heappop(self._queue)
            assert route is not None
            vertex = route[1].target
            self._charge(1)
            if vertex is None:
                yield route
                continue
            if vertex.edges is None:
                vertex.edges = self._edges(vertex)
            elif vertex.distance is None:
                # Another way into a problem is of use only once the problem has a solution.
                vertex.parked.append((cost, route))
                continue
            for index in reversed(range(len(vertex.edges))):
                edge = vertex.edges[index]
                self._push(cost + edge.weight, (route, edge, index))

    def _push(self, cost: int, route: _Route) -> None:
        assert route is not None
        target = route[1].target
        estimate = cost + ((target and (target.distance or target.least)) or 0)
        heappush(self._queue, (estimate, -next(self._order), cost, route))

    def _edges(self, vertex: _Vertex) -> list[_Edge]:
        edges = []
        for alternative in vertex.choice[2] if vertex.choice else (None,):
            store = self._store()
            store.horizon = vertex.level + vertex.least
            nodes = restore(vertex.problem, store)
            goal = None
            if vertex.choice and alternative:
                index, disjunction, _ = vertex.choice
                goal = choose(store, nodes[index], disjunction, alternative)
            edge = self._step(store, nodes, goal, vertex.level, vertex.history)
            if edge is not None:
                edges.append(edge)
        if self._keep_stages:
            for target, weight, _ in edges:
                if target is not None:
                    target.sources.append((vertex, weight))
                if target is None or target.distance is not None:
                    self._solvable(vertex, weight + ((target and target.distance) or 0))
        return edges

    def _solvable(self, vertex: _Vertex, distance: int) -> None:
        stack = [(vertex, distance)]
        while stack:
            vertex, distance = stack.pop()
            if vertex.distance is None or distance < vertex.distance:
                vertex.distance = distance
                while vertex.parked:
                    self._push(*vertex.parked.pop())
                stack += [(source, distance + weight) for source, weight in vertex.sources]

    def _store(self) -> Store:
        store = self._stores(self._theory)
        store.log = [] if self._keep_log else None
        return store

    def _step(
        self, store: Store, entry: list[Node], goal: Goal | None, level: int, history: _History
    ) -> _Edge | None:
        """Assert a goal and propagate, up to the next problem or a solution."""
        work = Propagation(store, self._release, level, self._choice_order)
        if store.log is not None:
            history = (history, store.log)
        try:
            if goal is not None:
                store.add(*goal)
            work.run()
        except Clash:
            if self._keep_log:
                self._note_dead_end(work, history)
            return None
        finally:
            self._read = max(self._read, work.read)
            self._charge(work.steps + len(entry) // 2)
        target = None
        nodes: list[Node] = []
        whole: set[Node] = set()
        if not work.finished:
            problem, nodes, whole = capture(store)
            target = self._vertices.get(problem.key)
            if target is None:
                choice = work.choice and (
                    nodes.index(find(work.choice.goal[0])),
                    work.choice.goal[1],
                    work.choice.alternatives,
                )
                # A deeper goal that waits for the choices must be reached too. Or else every way
                # to make ten independent choices would be tried before the first is finished.
                is_deeper = bool(choice) and any(g[2] > work.level for g in store.unexpanded)
                least = max(store.horizon - work.level, int(is_deeper))
                target = _Vertex(problem, work.level, choice, history, least)
                self._vertices[problem.key] = target
        stage = None
        if self._keep_stages:
            stage = Stage(
                entry, nodes, store.distinct, store.deferred, whole.intersection(map(find, entry))
            )
        return _Edge(target, work.level - level, stage)

    def _note_dead_end(self, work: Propagation, history: _History) -> None:
        if work.level > self._furthest:
            self._furthest, self._dead_ends = work.level, []
        if work.level == self._furthest and len(self._dead_ends) < _DEAD_ENDS:
            self._dead_ends.append((history, work.dead))

    def _charge(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._limit + self._read * _STEPS_A_SYMBOL:
            raise exceeded("steps", "undecided after {} solver steps")


class _Dive(Search):
    def _push(self, cost: int, route: _Route) -> None:
        heappush(self._queue, (0, -next(self._order), cost, route))


def dive(theory: Theory, formula: Formula) -> bool:
    """Whether a short search, depth first, finds a solution. False says nothing.

    `Search` follows equally shallow alternatives side by side, and so begins on all the million
    cells of a class with ten positions before it completes one.
    """
    search = _Dive(theory, formula)
    search._limit = min(search._limit, _DIVE)
    try:
        return search.is_consistent()
    except TfsError:
        return False
