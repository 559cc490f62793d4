"""Assembles a solution's whole feature structure.

The search forgets finished structure as it goes (see `problem`), so each of its *stages* holds only
a piece. The pieces are joined here.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from tfs.logic.formula import All, Defined, Either, Formula
from tfs.logic.store import Goal, Inequation, Node, Store, find
from tfs.logic.structure import FeatureStructure
from tfs.logic.theory import Theory
from tfs.shipped import shipped_folder


class Stage(NamedTuple):
    """One step of the search: the nodes that it began with, and those it passed to the next."""

    entry: list[Node]
    exit: list[Node]
    distinct: list[Inequation]
    deferred: list[Goal]
    whole: set[Node]  # those that it began with, and handed on with all that is below them


@dataclass(frozen=True, slots=True)
class Description:
    """A feature structure, and what else holds of its nodes: what the renderers show."""

    structure: FeatureStructure
    defined: dict[int, tuple[str, ...]] = field(default_factory=dict)  # "X", or "!X"
    excluded: dict[int, tuple[int, ...]] = field(default_factory=dict)  # types that it is not
    distinct: tuple[tuple[int, int], ...] = ()


@dataclass(slots=True)
class Solution:
    """A structure that meets every goal, with its inequations and any goals still deferred."""

    theory: Theory
    root: Node
    distinct: list[Inequation]
    deferred: list[tuple[Node, Formula]]  # those that were never released
    rank: tuple[int, ...]  # sorts solutions in the order in which their alternatives were written

    def describe(self) -> Description:
        store = Store(self.theory)
        rows: dict[Node, list[tuple[int, Node]]] = {}
        stack = [find(self.root)]
        while stack:  # depth first, as a FeatureStructure numbers its nodes
            node = stack.pop()
            if node not in rows:
                rows[node] = [(f, find(n)) for f, n in sorted(store.arcs(node).items()) if f >= 0]
                stack += [child for _, child in reversed(rows[node])]
        nodes = list(rows)
        number = {node: index for index, node in enumerate(nodes)}
        arcs = [[(feature, number[child]) for feature, child in row] for row in rows.values()]
        pairs = ((number.get(find(a), -1), number.get(find(b), -1)) for a, b in self.distinct)
        defined = {marks: _names(marks) for marks in {node.marks for node in nodes}}
        excluded = {number[node]: self._excluded(node) for node in nodes if node.excluded}
        return Description(
            FeatureStructure.build([node.type for node in nodes], arcs),
            {number[node]: defined[node.marks] for node in nodes if defined[node.marks]},
            {node: types for node, types in excluded.items() if types},
            tuple(sorted({(min(pair), max(pair)) for pair in pairs if min(pair) >= 0})),
        )

    def _excluded(self, node: Node) -> tuple[int, ...]:
        """The types that a node could still become, were they not excluded."""
        hierarchy = self.theory.grammar.hierarchy
        evident = hierarchy.find("string") if node.arcs else None
        return tuple(
            type
            for type in sorted(node.excluded)
            if type >= 0 and type != evident and hierarchy.meet(type, node.type) >= 0
        )


def _names(marks: frozenset[Formula]) -> tuple[str, ...]:
    """The names of the defined types, but for those that follow from a conjunct of another."""
    named = [mark for mark in marks if isinstance(mark, Defined) and mark.name is not None]
    implied = {
        part
        for mark in named
        for part in (mark.body.parts if isinstance(mark.body, All) else (mark.body,))
    }
    implied |= {mark for mark in named if _is_library_cover(mark, marks)}
    shown = sorted((mark for mark in named if mark not in implied), key=_as_written)
    return tuple(dict.fromkeys("!" * mark.negative + str(mark.name) for mark in shown))


def _is_library_cover(mark: Defined, marks: frozenset[Formula]) -> bool:
    """As `config` is, which says nothing of a node that is known to be a `final-config`."""
    covers = isinstance(mark.body, Either) and not marks.isdisjoint(mark.body.parts)
    return covers and _as_written(mark)[0].startswith(str(shipped_folder() / "std"))


def _as_written(mark: Formula) -> tuple[str, int]:
    return (mark.origin.source.name, mark.origin.at) if mark.origin else ("", 0)


def _root_of_last(stages: list[Stage]) -> Node | None:
    """The root in the last stage, if nothing was left behind on the way there."""
    root = find(stages[0].entry[0])
    for stage, following in pairwise(stages):
        if root not in stage.whole:
            return None
        root = find(following.entry[stage.exit.index(root)])
    return root


def assemble(theory: Theory, stages: list[Stage], rank: tuple[int, ...]) -> Solution:
    """Write each stage over the last. Stages are shared between solutions, so they are copied."""
    last = stages[-1]
    if root := _root_of_last(stages):
        goals = [(find(node), formula) for node, formula, _, _ in last.deferred]
        return Solution(theory, root, last.distinct, goals, rank)
    root = Node()
    handed_on = [root]
    distinct: list[Inequation] = []
    copies: dict[Node, Node] = {}
    for stage in stages:
        copies = {}
        for node, earlier in zip(stage.entry, handed_on, strict=True):
            copy = copies.setdefault(find(node), earlier)
            if copy is not earlier:
                earlier.forward = copy
        queue = list(copies)
        for node in queue:
            copy = copies[node]
            copy.type, copy.excluded, copy.marks = node.type, node.excluded, node.marks
            if node.arcs is None:
                continue
            if copy.arcs is None:
                copy.arcs = {}
            for feature, child in node.arcs.items():
                while child.forward is not None:
                    child = child.forward
                if child not in copies:
                    copies[child] = Node()
                    queue.append(child)
                copy.arcs[feature] = copies[child]
        distinct += [(copies[find(a)], copies[find(b)]) for a, b in stage.distinct]
        handed_on = [copies[node] for node in stage.exit]
    deferred = [(copies[find(node)], formula) for node, formula, _, _ in last.deferred]
    return Solution(theory, find(root), distinct, deferred, rank)
