"""A sign that is partly solved, and the ways to solve it further."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from tfs.errors import Message
from tfs.logic.formula import Either, Formula, Path
from tfs.logic.propagation import Choice, Order, Propagation
from tfs.logic.store import Clash, Goal, Node, Store, copy_nodes, find, moved
from tfs.logic.theory import Theory
from tfs.words.graph import Contest, Daughter
from tfs.words.paradigms.reach import below

Charge = Callable[[int], None]  # counts steps, and raises an error past the limit


class Case:
    """Some cells of a class: what holds of them all, and the goals that still tell them apart.

    A case is never undone. Each alternative of a choice works on a copy.
    """

    __slots__ = ("calls", "choices", "contests", "doubt", "next", "parked", "root", "store")

    def __init__(self, theory: Theory) -> None:
        self.store = Store(theory)
        self.root = Node()
        self.parked: list[Goal] = []  # the goals of its daughters, which their own classes meet
        self.contests: tuple[Contest, ...] = ()  # for the parts that realization rules have filled
        self.choices: tuple[tuple[Formula, int], ...] = ()  # each disjunction, and its alternative
        self.calls: Mapping[Path, Daughter] = {}
        self.doubt: Message | None = None
        self.next: Choice | None = None  # the disjunction that the solver would take next

    def copy(self) -> tuple[Case, dict[Node, Node]]:
        """A copy, and the copy of each node."""
        twin, store = Case(self.store.theory), self.store
        twin.contests, twin.choices, twin.calls = self.contests, self.choices, self.calls
        twin.doubt = self.doubt
        copies = copy_nodes(find(self.root))
        twin.root = copies[find(self.root)]
        twin.parked = moved(self.parked, copies)
        twin.store.choices = moved(store.choices, copies)
        twin.store.unexpanded = moved(store.unexpanded, copies)
        twin.store.deferred = moved(store.deferred, copies)
        twin.store.distinct = [(copies[find(a)], copies[find(b)]) for a, b in store.distinct]
        return twin, copies

    def daughters(self, lexeme: int, pair_list: int) -> dict[Path, Node]:
        """The signs among its values, each by its shortest path."""
        subsumes = self.store.hierarchy.subsumes
        found: dict[Path, Node] = {}
        queue: list[tuple[Node, Path]] = [(find(self.root), ())]
        seen = {queue[0][0]}
        for node, path in queue:
            if path and subsumes(lexeme, node.type):
                found[path] = node
            elif node.arcs and not subsumes(pair_list, node.type):
                for feature, child in sorted(node.arcs.items()):
                    if feature >= 0 and (child := find(child)) not in seen:
                        seen.add(child)
                        queue.append((child, (*path, feature)))
        return found

    def park(self, daughters: Iterable[Node]) -> bool:
        """Set aside the choices that concern only the daughters. True if there were any."""
        theirs = below(daughters)
        queue = [find(self.root)]
        for node in queue:
            for feature, child in (node.arcs or {}).items():
                if feature >= 0 and (child := find(child)) not in daughters and child not in queue:
                    theirs.pop(child, None)
                    queue.append(child)
        before = len(self.parked)
        for goals in (self.store.choices, self.store.unexpanded):
            self.parked += [goal for goal in goals if find(goal[0]) in theirs]
            goals[:] = [goal for goal in goals if find(goal[0]) not in theirs]
        return len(self.parked) > before


class Brancher:
    """Makes choices in cases, and draws their consequences."""

    def __init__(
        self, order: Order, charge: Charge, daughters: Callable[[Case], Mapping[Path, Node]] | None
    ) -> None:
        self._order = order
        self._charge = charge
        self._daughters = daughters

    def told(self, case: Case, *facts: tuple[Node, Formula], depth: int = 0) -> bool:
        """Make formulas true of nodes in the case itself. False if that is inconsistent."""
        try:
            for node, formula in facts:
                case.store.add(node, formula, depth, None)
            self._propagate(case)
        except Clash:
            return False
        return True

    def _propagate(self, case: Case) -> None:
        level = 0
        while True:
            work = Propagation(case.store, None, level, self._order)
            try:
                work.run()
            finally:
                self._charge(1 + work.steps)
            level = work.level
            if self._daughters and case.park(list(self._daughters(case).values())):
                continue
            if work.finished or work.choice:
                case.next = work.choice
                return

    def branches(self, case: Case, goal: Goal, alternatives: list[Formula]) -> Iterator[Case]:
        """The consistent cases that a disjunction divides this one into. It is used up."""
        node, disjunction, depth, _ = goal
        assert isinstance(disjunction, Either)
        case.store.choices = [other for other in case.store.choices if other is not goal]
        for alternative in alternatives:
            if alternative is alternatives[-1]:
                twin, there = case, node
            else:
                twin, copies = case.copy()
                there = copies[find(node)]
            twin.choices += ((disjunction, disjunction.parts.index(alternative)),)
            if self.told(twin, (there, alternative), depth=depth):
                yield twin
