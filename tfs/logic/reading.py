"""Consistency with a long list, which is unified in an item at a time.

Between two items, what is left to solve no longer mentions the place in the list. So each step from
one such problem to the next is worked out once, however often the list calls for it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from tfs.logic.formula import All, Deferred, Formula, Has, Path, at_path
from tfs.logic.problem import Key, Problem, capture, choose, restore
from tfs.logic.propagation import Propagation
from tfs.logic.store import Clash, Node, Store, find
from tfs.logic.theory import Theory

# Past these the problems are not recurring, as with a stack, and a plain search does better.
_MOST_STEPS, _MOST_NODES = 5000, 200
_LAST_LEVELS = 8  # of work after the end of the list


class _Situation(NamedTuple):
    key: Key
    depths: tuple[int, ...]  # of its goals, counted from the next item


class _NotRecurringError(Exception):
    pass


class ListReader:
    """For a formula, and a path at which it has a list."""

    def __init__(self, theory: Theory, formula: Formula, path: Path, first: int, rest: int) -> None:
        self._theory = theory
        self._unread = Deferred(None)  # keeps the open end of the list in each problem
        self._formula = All((at_path(path, self._unread), formula))
        self._first, self._rest = first, Has(rest, self._unread)
        self._following: dict[tuple[frozenset[_Situation], Formula], frozenset[_Situation]] = {}
        self._steps = 0

    def is_consistent(self, items: Iterable[Formula], end: Formula) -> bool | None:
        """None if it cannot tell."""
        self._steps, store = 0, Store(self._theory)
        try:
            store.add(Node(), self._formula, 0, None)
            situations = self._settled([store], 0)
            for item in items:
                following = self._following.get((situations, item))
                if following is None:
                    cell = All((Has(self._first, item), self._rest))
                    following = self._settled(self._told(situations, cell), 1)
                    self._following[situations, item] = following
                situations = following
            last = self._settled(self._told(situations, end), _LAST_LEVELS)
        except Clash:
            return False
        except _NotRecurringError:
            return None
        return any(not situation.key.goals for situation in last) or (None if last else False)

    def _told(self, situations: Iterable[_Situation], cell: Formula) -> list[Store]:
        """Each situation that allows the open end to be this."""
        stores = []
        for key, depths in situations:
            store = Store(self._theory)
            restore(Problem(key, [(depth, None) for depth in depths]), store)
            goal = next(goal for goal in store.deferred if goal[1] is self._unread)
            store.deferred.remove(goal)
            try:
                store.add(goal[0], cell, 0, None)
            except Clash:
                continue
            stores.append(store)
        return stores

    def _settled(self, stores: list[Store], levels: int) -> frozenset[_Situation]:
        """The ways to meet all goals of the first few levels."""
        found, seen = set(), set()
        while stores:
            store = stores.pop()
            work = Propagation(store, None, 0, bound=levels)
            try:
                work.run()
            except Clash:
                continue
            problem, nodes, _ = capture(store)
            self._steps += 1
            if self._steps > _MOST_STEPS or len(nodes) > _MOST_NODES:
                raise _NotRecurringError
            depths = tuple(max(depth - levels, 0) for depth, _ in problem.places)
            if work.finished or work.at_bound:
                found.add(_Situation(problem.key, depths))
            elif work.choice is None:
                raise _NotRecurringError
            elif problem.key not in seen:
                seen.add(problem.key)
                node, disjunction, _, _ = work.choice.goal
                at = nodes.index(find(node))
                for alternative in work.choice.alternatives:
                    store = Store(self._theory)
                    goal = choose(store, restore(problem, store)[at], disjunction, alternative)
                    try:
                        store.add(*goal)
                    except Clash:
                        continue
                    stores.append(store)
        return frozenset(found)
