"""A packed forest: all the trees of a word, with each shared subtree stored once.

*Unlesbarkeit* may be *un-* on *Lesbarkeit* or *-keit* on *unlesbar*, and both hold the one item
for *lesbar*. Items may lead back to themselves, and then the forest has endlessly many trees.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import inf
from operator import mul
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from tfs.limits import exceeded, limit
from tfs.unifier.cells import Cell, Entry
from tfs.words.entries import Group

_STEPS_A_SYMBOL = 200
_Goal = TypeVar("_Goal", bound=Hashable)
_Result = TypeVar("_Result", bound=Hashable)


class Choice(NamedTuple):
    """An entry or a formation in one cell."""

    group: Group  # as the lexicon has it, before any call narrowed it
    entry: Entry
    cell: Cell


class Tree(NamedTuple):
    choice: Choice
    daughters: tuple[Tree, ...] = ()  # in the order of `Cell.daughters`


@dataclass(slots=True, eq=False)
class Item:
    """A node of the forest: the subtrees that cover one stretch and look alike from outside.

    Each of its `ways` is an entry or a formation in one cell, with an item for each daughter.
    """

    start: int
    end: int
    ways: list[tuple[Choice, tuple[Item, ...]]] = field(default_factory=list)


class Budget:
    """The steps that one question may take, beyond those in proportion to its word."""

    def __init__(self, symbols: int = 0) -> None:
        self._left = self._whole = limit("steps") + _STEPS_A_SYMBOL * symbols

    def renew(self) -> None:
        self._left = self._whole

    def charge(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise exceeded("steps", "the formations are undecided after {} solver steps")


class Table(Generic[_Goal, _Result]):
    """Goals with their results, as in Earley's (1970) parser. Each goal is worked on once, and
    whoever asks for it again just waits for its results. So left recursion is no loop."""

    def __init__(self, derive: Callable[[_Goal], None], budget: Budget) -> None:
        self._derive, self._budget = derive, budget
        self._items: dict[_Goal, dict[_Result, Item]] = {}
        self._waiting: dict[_Goal, list[Callable[[_Result, Item], None]]] = {}
        self._agenda: deque[tuple[Callable[..., None], tuple[object, ...]]] = deque()

    def results(self, goal: _Goal) -> dict[_Result, Item]:
        self.ask(goal, lambda result, item: None)
        while self._agenda:
            self._budget.charge(1)
            work, arguments = self._agenda.popleft()
            work(*arguments)
        return self._items[goal]

    def ask(self, goal: _Goal, then: Callable[[_Result, Item], None]) -> None:
        if goal not in self._items:
            self._items[goal], self._waiting[goal] = {}, []
            self._agenda.append((self._derive, (goal,)))
        self._waiting[goal].append(then)
        self._agenda += [(then, found) for found in self._items[goal].items()]

    def item(self, goal: _Goal, result: _Result, start: int, end: int) -> Item:
        """The item of a goal's result. A new one is announced to those who wait."""
        items = self._items[goal]
        if result not in items:
            items[result] = Item(start, end)
            self._agenda += [(then, (result, items[result])) for then in self._waiting[goal]]
        return items[result]


def items_under(roots: Iterable[Item]) -> list[Item]:
    found = list(roots)
    seen = set(found)
    for item in found:
        fresh = {each: None for _, below in item.ways for each in below if each not in seen}
        seen.update(fresh)
        found += fresh
    return found


class Weight(NamedTuple):
    """What a sign adds to the weight of a tree. Lighter trees are tried first."""

    own: float
    daughters: tuple[int, ...]  # how often each counts: twice, if it is copied


class _Wanted(NamedTuple):
    """An item for which a way is still to be chosen."""

    item: Item
    times: int  # that its weight counts
    bears_lemma: bool
    idle_above: frozenset[Item]  # those right above it that have added nothing to the row


_Pending: TypeAlias = "tuple[_Wanted, _Pending] | None"
_Chosen: TypeAlias = "tuple[Choice, _Chosen] | None"


class Trees:
    """The trees of a forest, lightest first, by A* search.

    `is_idle` says of a formation that it adds nothing to a row, as a conversion without tags does.
    No tree then goes round a cycle of such formations, and `skipped_cycles` says that some could.
    """

    def __init__(
        self,
        roots: list[Item],
        weigh: Callable[[Choice], Weight],
        is_idle: Callable[[Choice, bool], bool],
        budget: Budget,
    ) -> None:
        self._is_idle, self._budget = is_idle, budget
        self.skipped_cycles = False
        self._roots, items = roots, items_under(roots)
        self._weights = {item: [weigh(choice) for choice, _ in item.ways] for item in items}
        self._least = dict.fromkeys(items, inf)
        self._ways: dict[Item, list[tuple[float, int]]] = {}  # the least weight of each, in order
        while sum(map(self._lighten, reversed(items))):
            pass

    def _lighten(self, item: Item) -> bool:
        """Weigh an item's ways by what is known of their daughters. True if it got lighter."""
        least, before = self._least, self._least[item]
        weights = (
            own + sum(map(mul, times, map(least.__getitem__, daughters)))
            for (own, times), (_, daughters) in zip(self._weights[item], item.ways, strict=True)
        )
        self._ways[item] = sorted(zip(weights, count(), strict=False))
        least[item] = self._ways[item][0][0]
        return least[item] < before

    def __iter__(self) -> Iterator[tuple[float, Tree]]:
        order = count(0, -1)
        queue: list[tuple[float, int, _Chosen, _Pending, int]] = []
        for root in reversed(self._roots):
            wanted = _Wanted(root, 1, True, frozenset())
            heappush(queue, (self._least[root], next(order), None, (wanted, None), 0))
        while queue:
            weight, _, chosen, pending, rank = heappop(queue)
            if pending is None:
                yield weight, _tree(chosen)
                continue
            self._budget.charge(1)
            (item, times, bears_lemma, idle), rest = pending
            ways = self._ways[item]
            if rank + 1 < len(ways):
                heavier = weight + times * (ways[rank + 1][0] - ways[rank][0])
                heappush(queue, (heavier, next(order), chosen, pending, rank + 1))
            choice, daughters = item.ways[ways[rank][1]]
            is_idle = len(daughters) == 1 and self._is_idle(choice, bears_lemma)
            idle = idle | {item} if is_idle else frozenset()
            if not idle.isdisjoint(daughters):
                self.skipped_cycles = True
                continue
            counts, head = self._weights[item][ways[rank][1]].daughters, choice.cell.head
            for n in reversed(range(len(daughters))):
                wanted = _Wanted(daughters[n], times * counts[n], bears_lemma and n == head, idle)
                rest = (wanted, rest)
            heappush(queue, (weight, next(order), (choice, chosen), rest, 0))


def _tree(chosen: _Chosen) -> Tree:
    """From its choices, which were made from the top down and from left to right."""
    built: list[Tree] = []
    while chosen is not None:
        choice, chosen = chosen
        daughters = tuple([built.pop() for _ in choice.cell.daughters])
        built.append(Tree(choice, daughters))
    return built[0]
