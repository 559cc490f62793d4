"""A feature structure under construction, with the goals that it has yet to meet.

A store is never undone. Each alternative of a choice gets a new, small one (see `problem`).
"""

from __future__ import annotations

from typing import Any, TypeAlias

from tfs.logic.formula import (
    ALL,
    ANY,
    DEFERRED,
    DEFINED,
    HAS,
    IS,
    IS_NOT,
    LACKS,
    SAME,
    Defined,
    Formula,
    Path,
)
from tfs.logic.hierarchy import TOP
from tfs.logic.theory import Theory

# A path as a linked list, last feature outermost, so that a step down costs one tuple.
Place: TypeAlias = "tuple[Place, int] | None"
Goal: TypeAlias = "tuple[Node, Formula, int, Place]"  # the int is its depth
Inequation: TypeAlias = "tuple[Node, Node]"

_NONE: frozenset[Any] = frozenset()


class Clash(Exception):
    """The store is inconsistent. Why is worked out later, and only if someone asks."""


class Node:
    __slots__ = ("arcs", "excluded", "forward", "marks", "type")

    def __init__(self, type: int = TOP) -> None:
        self.type = type
        self.forward: Node | None = None
        # None until the type's constraint is copied in, which waits until a feature is needed.
        self.arcs: dict[int, Node] | None = None
        self.excluded: frozenset[int] = _NONE  # types, and ~f for each open feature f
        self.marks: frozenset[Formula] = _NONE  # defined types that it has, or is being given


def find(node: Node) -> Node:
    while node.forward is not None:
        node = node.forward
    return node


def copy_nodes(root: Node) -> dict[Node, Node]:
    """A copy of each node at or under the root, which has to be one that `find` gave."""
    copies = {root: Node()}
    queue = [root]
    for node in queue:
        copy = copies[node]
        copy.type, copy.excluded, copy.marks = node.type, node.excluded, node.marks
        if node.arcs is not None:
            copy.arcs = arcs = {}
            for feature, child in node.arcs.items():
                child = find(child)
                if child not in copies:
                    copies[child] = Node()
                    queue.append(child)
                arcs[feature] = copies[child]
    return copies


def moved(goals: list[Goal], copies: dict[Node, Node]) -> list[Goal]:
    """The same goals on the copies of their nodes."""
    return [(copies[find(node)], formula, depth, place) for node, formula, depth, place in goals]


class Store:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.hierarchy = theory.grammar.hierarchy
        self._meets = self.hierarchy.meets
        self._size = self.hierarchy.size
        self._introducers = theory.grammar.features.introducers
        self.unexpanded: list[Goal] = []  # recursive types
        self.choices: list[Goal] = []  # disjunctions
        self.deferred: list[Goal] = []
        self.distinct: list[Inequation] = []
        self.log: list[tuple[Place, Formula]] | None = None  # what was asserted, to explain with
        self.horizon = 0  # a depth that every solution reaches
        self._merged: list[Node] = []
        self._equations: list[tuple[Node, Node, int, Place]] = []

    def meet(self, one: int, other: int) -> int:
        """As `Hierarchy.meet`, which a compiled store thus seldom has to call."""
        if one == other:
            return one
        lesser, greater = min(one, other), max(one, other)
        if lesser == TOP:
            return greater
        known = self._meets.get(lesser << 32 | greater)
        return self.hierarchy.meet(one, other) if known is None else known

    def is_string(self, type: int) -> bool:
        return type >= self._size and self.hierarchy.text(type) is not None

    def introducer(self, feature: int) -> int:
        """The top type for an open feature, and for a hidden one."""
        return self._introducers[feature] if feature >= 0 else TOP

    def add(self, node: Node, formula: Formula, depth: int, place: Place) -> None:
        """Make a formula true of a node, as far as that takes no choice and no recursion."""
        if self.log is not None:
            self.log.append((place, formula))
        start = depth
        # Dispatch is on `kind`, which is several times faster than isinstance.
        part: Any
        stack: list[tuple[Node, Any, int, Place]] = [(node, formula, depth, place)]
        while stack:
            node, part, depth, place = stack.pop()
            while node.forward is not None:
                node = node.forward
            kind = part.kind
            if kind == HAS:
                feature = part.feature
                child = self._step(node, feature, depth, place)
                stack.append((child, part.value, depth + 1, (place, feature)))
            elif kind == IS:
                if node.type != part.type:
                    self._narrow(node, part.type, depth, place)
            elif kind == ALL:
                stack += [(node, conjunct, depth, place) for conjunct in reversed(part.parts)]
            elif kind == ANY:
                self.choices.append((node, part, depth, place))
            elif kind in (DEFINED, DEFERRED):
                if not self._mark(node, part):
                    continue
                if kind == DEFERRED:
                    self.deferred.append((node, part, depth, place))
                    continue
                self.horizon = max(self.horizon, depth + part.reach)
                if part.recursive and depth > start:
                    self.unexpanded.append((node, part, depth, place))
                else:
                    if self.log is not None:
                        self.log.append((place, part.body))
                    stack.append((node, part.body, depth, place))
            elif kind == IS_NOT:
                self._exclude(node, part.types)
            elif kind == LACKS:
                self._exclude(node, frozenset({~part.feature}))
            else:
                left, left_depth, left_place = self._reach(node, part.left, depth, place)
                right = self._reach(node, part.right, depth, place)[0]
                if kind == SAME:
                    self._equations.append((left, right, left_depth, left_place))
                    self._unify()
                else:
                    self.distinct.append((left, right))

    def unify(self, one: Node, other: Node) -> None:
        self._equations.append((one, other, 0, None))
        self._unify()

    def _mark(self, node: Node, formula: Formula) -> bool:
        """False if the node has the mark already."""
        if formula in node.marks:
            return False
        if formula.opposite in node.marks:
            raise Clash
        node.marks = node.marks | {formula}
        return True

    def _reach(self, node: Node, path: Path, depth: int, place: Place) -> tuple[Node, int, Place]:
        for feature in path:
            while node.forward is not None:
                node = node.forward
            node = self._step(node, feature, depth, place)
            depth, place = depth + 1, (place, feature)
        return node, depth, place

    def _step(self, node: Node, feature: int, depth: int, place: Place) -> Node:
        child = None if node.arcs is None else node.arcs.get(feature)
        return self._grow(node, feature, depth, place) if child is None else child

    def _grow(self, node: Node, feature: int, depth: int, place: Place) -> Node:
        """Give a node a feature, and with it the type that introduces the feature."""
        introducer = self.introducer(feature)
        if introducer != TOP:
            self._narrow(node, introducer, depth, place)
            node = find(node)
        elif feature >= 0:
            if ~feature in node.excluded:
                raise Clash
            string = self.hierarchy.find("string")
            self._exclude(node, _NONE if string is None else frozenset({string}))
        arcs = self.arcs(node)
        if feature not in arcs:
            arcs[feature] = Node()
        return arcs[feature]

    def arcs(self, node: Node) -> dict[int, Node]:
        """A node's features. One that has none yet has no goals to come with them either."""
        if node.arcs is None:
            self._constrain(node, 0, None)
        assert node.arcs is not None
        return node.arcs

    def _narrow(self, node: Node, type: int, depth: int, place: Place) -> None:
        lower = self.meet(node.type, type)
        if lower != node.type:
            if lower < 0:
                raise Clash
            node.type = lower
            if node.excluded:
                self._check_excluded(node, node.excluded)
            if node.arcs is not None or self._has_goals(lower):
                self._constrain(node, depth, place)
                self._unify()

    def _has_goals(self, type: int) -> bool:
        blueprint = self.theory.blueprints.get(type) or self.theory.blueprint(type)
        if blueprint is None:
            raise Clash
        return bool(blueprint.residues)

    def _constrain(self, node: Node, depth: int, place: Place) -> None:
        """Copy in the constraint of a node's type."""
        blueprint = self.theory.blueprints.get(node.type) or self.theory.blueprint(node.type)
        if blueprint is None:
            raise Clash
        copies = [Node(type) for type in blueprint.types]
        for copy, arcs in zip(copies, blueprint.arcs, strict=True):
            if arcs:
                copy.arcs = {feature: copies[child] for feature, child in arcs}
        new = copies[0].arcs or {}
        copies[0] = node
        if node.arcs is None:
            node.arcs = new
        else:
            self._join(node.arcs, new, depth, place)
        for index, path, residue in blueprint.residues:
            bearer, there = copies[index], place
            if bearer.arcs is None:
                bearer.arcs = {}
            for feature in path:
                there = (there, feature)
            if self._mark(bearer, residue):
                self.unexpanded.append((bearer, residue, depth + len(path), there))

    def _join(self, arcs: dict[int, Node], more: dict[int, Node], depth: int, place: Place) -> None:
        for feature, child in more.items():
            mine = arcs.setdefault(feature, child)
            if mine is not child:
                self._equations.append((mine, child, depth + 1, (place, feature)))

    def _unify(self) -> None:
        equations = self._equations
        while equations:
            kept, gone, depth, place = equations.pop()
            while kept.forward is not None:
                kept = kept.forward
            while gone.forward is not None:
                gone = gone.forward
            if kept is gone:
                continue
            if kept.arcs is None:
                kept, gone = gone, kept
            before = kept.type
            lower = before if before == gone.type else self.meet(before, gone.type)
            if lower < 0:
                raise Clash
            gone.forward = kept
            kept.type = lower
            self._merged.append(kept)
            if gone.marks:
                for mark in gone.marks if kept.marks else ():
                    if mark.opposite in kept.marks:
                        raise Clash
                kept.marks |= gone.marks
            if kept.arcs is None:
                lacking = lower not in (before, gone.type) and self._has_goals(lower)
            else:
                lacking = lower != before and (gone.arcs is None or lower != gone.type)
                if gone.arcs:
                    self._join(kept.arcs, gone.arcs, depth, place)
            if gone.excluded or kept.excluded:
                kept.excluded |= gone.excluded
                self._check_excluded(kept, kept.excluded)
            if lacking:
                self._constrain(kept, depth, place)

    def _exclude(self, node: Node, types: frozenset[int]) -> None:
        self._check_excluded(node, types)
        if not self.is_string(node.type):  # a string can become nothing else anyway
            node.excluded |= types

    def _check_excluded(self, node: Node, excluded: frozenset[int]) -> None:
        if self.violates(node, node.type, excluded):
            raise Clash

    def violates(self, node: Node, type: int, excluded: frozenset[int]) -> bool:
        """Whether a node, if it had this type, would be or have something excluded."""
        arcs = node.arcs or ()
        for other in excluded:
            if ~other in arcs if other < 0 else self.meet(other, type) == type:
                return True
        return False

    def expand(self, goal: Goal) -> None:
        node, formula, depth, place = goal
        assert isinstance(formula, Defined)
        self.add(node, formula.body, depth, place)

    def check_inequations(self) -> None:
        """Fail on a broken inequation, and drop those that types alone can keep."""
        undecided = []
        for one, other in self.distinct:
            one, other = find(one), find(other)
            if one is other:
                raise Clash
            if self.is_string(one.type):
                self._exclude(other, frozenset({one.type}))
            elif self.is_string(other.type):
                self._exclude(one, frozenset({other.type}))
            elif self.meet(one.type, other.type) >= 0:
                undecided.append((one, other))
        self.distinct = undecided

    def check_acyclic(self) -> None:
        """Any new cycle passes through a merged node. Hidden features may point back up."""
        finished: dict[Node, bool] = {}
        stack = [(node, False) for node in map(find, self._merged) if node.arcs]
        self._merged = []
        while stack:
            node, leaving = stack.pop()
            if leaving:
                finished[node] = True
            elif node not in finished:
                finished[node] = False
                stack.append((node, True))
                for feature, child in (node.arcs or {}).items():
                    while child.forward is not None:
                        child = child.forward
                    if child.arcs and feature >= 0:
                        done = finished.get(child)
                        if done is None:
                            stack.append((child, False))
                        elif not done:
                            raise Clash
