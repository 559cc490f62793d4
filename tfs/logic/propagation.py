"""Constraint propagation: applies every goal of a store that needs no choice.

Goals are taken shallowest first, which keeps intersected automata in step with each other.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from tfs.logic.formula import Defined, Either, Formula
from tfs.logic.store import Clash, Goal, Store, find
from tfs.logic.survey import Survey

# Replaces some of a store's deferred goals by others, at the given depth. False if it has no more.
Release = Callable[[Store, int], bool]
# Ranks disjunctions, where solutions are wanted in a certain order more than quickly.
Order = Callable[[Formula], tuple[int | str, ...]]

# With no choice to make, work still pauses at every so many levels, so that a loop is noticed.
_PAUSE_READING, _PAUSE_GUESSING = 64, 4
_PAUSE_STEPS = 4096
_BROAD = 512  # goals at one depth; more cost extra, or a tree that never stops would fill memory


class Choice(NamedTuple):
    goal: Goal
    alternatives: list[Formula]
    informed: bool


class Propagation:
    """One run of propagation on a store. It ends in a solution, a clash, a choice or a pause."""

    def __init__(
        self,
        store: Store,
        release: Release | None,
        level: int,
        order: Order | None = None,
        bound: int | None = None,
    ) -> None:
        self._bound = bound  # the depth at which to stop
        self.at_bound = False
        self._order = order
        self.store = store
        self.release = release
        self.level = level  # the depth that work has reached
        self.steps = 0
        self.read = 0  # items of given lists
        self.dead: Goal | None = None  # the disjunction that had no alternative left
        self.finished = False
        self.choice: Choice | None = None
        self._survey = Survey(store)

    def run(self) -> None:
        """Go on until it is finished, has a choice to make, or pauses. Raises Clash."""
        store, start = self.store, self.level
        while self.steps < _PAUSE_STEPS:
            choices = self._commit_the_certain()
            if store.theory.withdraw is not None:
                store.theory.withdraw(store)
            waiting = store.unexpanded
            if not waiting and not choices:
                if store.deferred and self.release and self.release(store, self.level):
                    start = self.level
                    continue
                self.finished = True
                break
            if self._bound is not None:
                self.at_bound = all(goal[2] >= self._bound for goal in (*waiting, *store.choices))
                if self.at_bound:
                    break
            depth = min([goal[2] for goal in waiting], default=None)
            if depth is not None and all(depth <= choice.goal[2] for choice in choices):
                self.level = max(self.level, depth)
                if self._pause_due(start):
                    break
                self._expand([goal for goal in waiting if goal[2] == depth])
            elif not self._expand_before_choosing(choices):
                break
        store.check_inequations()
        store.check_acyclic()

    def _pause_due(self, start: int) -> bool:
        if self.level // _PAUSE_GUESSING == start // _PAUSE_GUESSING:
            return False
        if self.level // _PAUSE_READING != start // _PAUSE_READING:
            return True
        return not any(map(_given, self.store.unexpanded))

    def _commit_the_certain(self) -> list[Choice]:
        """Assert each disjunction's last alternative, until all that are left have several."""
        store, survey = self.store, self._survey
        while True:
            if store.distinct:
                store.check_inequations()
            goals, store.choices = store.choices, []
            choices: list[Choice] = []
            survey.vague.clear()
            changed = False
            for goal in goals:
                node, formula, depth, place = goal
                assert isinstance(formula, Either)
                survey.informed = False
                possible = survey.alternatives(node, formula)
                if possible is None:
                    continue
                if not possible:
                    self.dead = goal
                    raise Clash
                if len(possible) == 1:
                    store.add(node, possible[0], depth, place)
                    changed = True
                else:
                    store.choices.append(goal)
                    choices.append(Choice(goal, possible, survey.informed))
            self.steps += 1 + len(goals) // 4
            if not changed or not store.choices:
                return choices

    def _expand(self, goals: list[Goal]) -> None:
        store, taken = self.store, set(map(id, goals))
        store.unexpanded = [goal for goal in store.unexpanded if id(goal) not in taken]
        for goal in goals:
            self.read = max(self.read, _given(goal))
            store.expand(goal)
        self.steps += len(goals) * (1 + len(goals) // _BROAD)

    def _expand_before_choosing(self, choices: list[Choice]) -> bool:
        """Data goes before guesses. If nothing is to be expanded first, pick the choice."""
        survey, waiting = self._survey, self.store.unexpanded
        needed = [goal for goal in waiting if _given(goal) and find(goal[0]) in survey.vague]
        if needed:
            self._expand(needed)
            return True
        best = min(choices, key=lambda c: (not c.informed, c.goal[2], len(c.alternatives)))
        if self._order and not best.informed:
            order = self._order
            best = min(choices, key=lambda choice: order(choice.goal[1]))
        for goal in sorted(waiting, key=lambda goal: goal[2]):
            node, formula, depth, _ = goal
            if best.informed and depth > best.goal[2]:
                break
            assert isinstance(formula, Defined)
            if not formula.given:
                survey.informed = False
                survey.verdict(find(node), formula.body)
                if survey.informed:
                    self._expand([goal])
                    return True
        self.level = max(self.level, min(choice.goal[2] for choice in choices))
        self.choice = best
        return False


def _given(goal: Goal) -> int:
    formula = goal[1]
    return formula.given if isinstance(formula, Defined) else 0
