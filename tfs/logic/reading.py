"""Checks a list against a formula one item at a time, and remembers each step.

To check the form *betest* against its rules, the solver reads the pairs `b`, `e`, `t`, `+:e` and so
on. What is left to solve after each pair is a **situation**: the states that the rules are in,
which constrain the rest of the list. A situation does not mention its place in the word, so the
same ones come up again and again. The step from a situation on an item such as
`[ LEX "t", SURF "t" ]` is therefore solved once, and looked up from then on.

Goals that share only a fully known item cannot affect each other. So each rule is taken through the
item by itself, once for all the situations that contain it, and the results are conjoined.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import NamedTuple

from tfs.errors import LimitError
from tfs.logic.formula import All, Deferred, Defined, Formula, Has, Is, Path, at_path
from tfs.logic.problem import Key, Problem, capture, choose, restore
from tfs.logic.propagation import Propagation
from tfs.logic.store import Clash, Node, Store, find
from tfs.logic.theory import Theory

# Past these the problems are not recurring, as with a stack, and a plain search does better.
_MOST_STEPS, _MOST_NODES = 5000, 200
_LAST_LEVELS = 8  # of work after the end of the list


class NotRecurringError(LimitError):
    """What is left to solve keeps growing, so there is no use in remembering it."""

    def __init__(self) -> None:
        super().__init__("the states of a rule keep growing; write the rule as a template")


class _Alternative(NamedTuple):
    key: Key
    depths: tuple[int, ...]  # of its goals, counted from the next item


class Situation:
    """The problems that may be left after some items. Equal situations are one object."""

    __slots__ = ("alternatives", "following", "goals", "may_end")

    def __init__(self, alternatives: frozenset[_Alternative]) -> None:
        self.alternatives = alternatives
        self.following: dict[Formula, Situation | None] = {}  # by item
        self.may_end: bool | None = None
        self.goals = _bare_goals(alternatives)


def _bare_goals(alternatives: frozenset[_Alternative]) -> tuple[Formula, ...] | None:
    """The recursive types on the open end, if nothing else is known of it and nothing is open."""
    (key, _), *others = alternatives
    if others or len(key.nodes) != 1 or key.nodes[0][1] or key.nodes[0][3]:
        return None
    goals = tuple(goal for _, goal in key.goals if isinstance(goal, Defined))
    return goals if len(goals) == len(key.goals) - 1 else None


class ListReader:
    """Reads lists against formulas. Where a method gives None, the list is inconsistent.

    A `view` promises that the items are fully known, and says what a goal can see of one. Items
    that look the same to a goal share its step.
    """

    def __init__(
        self,
        theory: Theory,
        null: int,
        first: int,
        rest: int,
        view: Callable[[Formula, Formula], Hashable] | None = None,
    ) -> None:
        self._view = view
        self._viewed: dict[Hashable, Situation | None] = {}
        self._alone = cache(self._step_alone)
        self._theory = theory
        self._unread = Deferred(None)  # keeps the open end of the list in each problem
        self._null, self._first, self._rest = Is(null), first, Has(rest, self._unread)
        self._situations: dict[frozenset[_Alternative], Situation] = {}
        self._conjunctions: dict[object, Situation | None] = {}
        self.steps = 0  # the stores that have been worked on

    def start(self, formula: Formula, path: Path = ()) -> Situation | None:
        """The situation before the first item of the list that a formula has at a path."""
        store = Store(self._theory)
        try:
            store.add(Node(), All((at_path(path, self._unread), formula)), 0, None)
        except Clash:
            return None
        return self._situation(self._settled([store], 0))

    def conjunction(
        self, goals: Iterable[Formula], others: Iterable[Formula] = ()
    ) -> Situation | None:
        """The situation before the first item of a list of which all these recursive types hold.

        `others` are true of a node that has the list as its REST.
        """
        key = (frozenset(goals), tuple(others))
        if key not in self._conjunctions:
            store, whole = Store(self._theory), Has(self._rest.feature, All([*key[0]]))
            try:
                store.add(Node(), All((self._rest, whole, *key[1])), 0, None)
            except Clash:
                return None
            self._conjunctions[key] = self._situation(self._settled([store], 1))
        return self._conjunctions[key]

    def after(self, situation: Situation, item: Formula) -> Situation | None:
        if item not in situation.following:
            step = self._step if self._view is None else self._step_apart
            situation.following[item] = step(situation, item)
        return situation.following[item]

    def _step(self, situation: Situation, item: Formula) -> Situation | None:
        stores = self._told(situation, All((Has(self._first, item), self._rest)))
        return self._situation(self._settled(stores, 1))

    def _step_apart(self, situation: Situation, item: Formula) -> Situation | None:
        if situation.goals is None:
            return self._step(situation, item)
        remaining: list[Formula] = []
        for goal in situation.goals:
            following = self._alone(goal, item)
            if following is None:
                return None
            if following.goals is None:
                return self._step(situation, item)
            remaining += following.goals
        return self.conjunction(remaining)

    def _step_alone(self, goal: Formula, item: Formula) -> Situation | None:
        key = (goal, self._view and self._view(goal, item))
        if key not in self._viewed:
            before = self.conjunction((goal,))
            self._viewed[key] = before and self._step(before, item)
        return self._viewed[key]

    def may_end(self, situation: Situation) -> bool:
        if situation.may_end is None:
            last = self._settled(self._told(situation, self._null), _LAST_LEVELS)
            if last and all(alternative.key.goals for alternative in last):
                raise NotRecurringError
            situation.may_end = bool(last)
        return situation.may_end

    def read(
        self, situation: Situation | None, items: Iterable[Formula], most: int | None = None
    ) -> bool:
        """Whether the rest of the list can be these items. It gives up after `most` new steps."""
        before = self.steps
        for item in items:
            if situation is None:
                break
            situation = self.after(situation, item)
            if most is not None and self.steps > before + most:
                raise NotRecurringError
        return situation is not None and self.may_end(situation)

    def _situation(self, alternatives: frozenset[_Alternative]) -> Situation | None:
        if not alternatives:
            return None
        if alternatives not in self._situations:
            self._situations[alternatives] = Situation(alternatives)
        return self._situations[alternatives]

    def _told(self, situation: Situation, cell: Formula) -> list[Store]:
        """Each alternative that allows the open end to be this."""
        stores = []
        for key, depths in situation.alternatives:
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

    def _settled(self, stores: list[Store], levels: int) -> frozenset[_Alternative]:
        """The ways to meet all goals of the first few levels."""
        found, seen, last = set(), set(), self.steps + _MOST_STEPS
        while stores:
            store = stores.pop()
            work = Propagation(store, None, 0, bound=levels)
            self.steps += 1
            try:
                work.run()
            except Clash:
                continue
            problem, nodes, _ = capture(store)
            if self.steps > last or len(nodes) > _MOST_NODES:
                raise NotRecurringError
            depths = tuple(max(depth - levels, 0) for depth, _ in problem.places)
            if work.finished or work.at_bound:
                found.add(_Alternative(problem.key, depths))
            elif work.choice is None:
                raise NotRecurringError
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
