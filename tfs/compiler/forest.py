"""A packed forest, and its lightest trees.

A node has edges, and an edge joins up to two other nodes. There may be cycles, as when a noun
converts to a verb and back, so a forest can hold endless trees. They are listed by k-best A*
(Pauls and Klein 2009): Knuth's (1977) algorithm finds the lightest tree under each node, and the
lightest context above it then guides the search.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from itertools import count, product
from typing import Generic, NamedTuple, TypeVar

from tfs.limits import exceeded, limit

Label = TypeVar("Label")


class Edge(NamedTuple, Generic[Label]):
    """Two trees count as one if they spell the same text and have the same marks."""

    head: int
    tails: tuple[int, ...]
    label: Label
    weight: int = 0
    text: str = ""  # follows the text of the tails
    marks: tuple[Hashable, ...] = ()


class Tree(NamedTuple, Generic[Label]):
    weight: int
    text: str
    marks: int  # a number for its marks and those of its children
    label: Label
    children: tuple[Tree[Label], ...]


class Forest(Generic[Label]):
    def __init__(self) -> None:
        self.edges: list[list[Edge[Label]]] = []  # for each node, those of which it is the head

    def node(self) -> int:
        self.edges.append([])
        return len(self.edges) - 1

    def trees(
        self, root: int, most: int | None = None, heaviest: int | None = None
    ) -> Iterator[Tree[Label]]:
        """The distinct trees of a node, by weight and then by text, up to a number or a weight."""
        uses, leaves = self._below(root)
        outside = self._outside(root, _inside(uses, leaves))
        found: dict[int, dict[tuple[str, int], Tree[Label]]] = {node: {} for node in uses}
        numbers: dict[Hashable, int] = {(): 0}
        agenda: list[tuple[int, int, str, int, int, Tree[Label]]] = []
        serials, most_work = count(), limit("states")

        def offer(edge: Edge[Label], children: tuple[Tree[Label], ...]) -> None:
            weight = edge.weight + sum(child.weight for child in children)
            if heaviest is not None and weight + outside[edge.head] > heaviest:
                return
            text = "".join([child.text for child in children]) + edge.text
            inner = [child.marks for child in children if child.marks]
            if edge.marks or len(inner) > 1:
                inner = [numbers.setdefault((*inner, edge.marks), len(numbers))]
            marks = inner[0] if inner else 0
            if (text, marks) not in found[edge.head]:
                if (serial := next(serials)) > most_work:
                    raise exceeded("states", "the search for these words needs more than {} states")
                tree = Tree(weight, text, marks, edge.label, children)
                priority = weight + outside[edge.head]
                heappush(agenda, (priority, weight, text, serial, edge.head, tree))

        for edge in leaves:
            offer(edge, ())
        while agenda and len(found[root]) != most:
            *_, node, tree = heappop(agenda)
            if len(found[node]) == most or (tree.text, tree.marks) in found[node]:
                continue
            found[node][tree.text, tree.marks] = tree
            if node == root:
                yield tree
            for edge, place in uses[node]:
                if len(found[edge.head]) != most:
                    choices = [
                        [tree] if index == place else found[tail].values()
                        for index, tail in enumerate(edge.tails)
                    ]
                    for children in product(*choices):
                        offer(edge, children)

    def _below(
        self, root: int
    ) -> tuple[dict[int, list[tuple[Edge[Label], int]]], list[Edge[Label]]]:
        """For each node under the root, the edges that use it; and the edges that use none."""
        uses: dict[int, list[tuple[Edge[Label], int]]] = {root: []}
        nodes, leaves = [root], []
        for node in nodes:
            for edge in self.edges[node]:
                if not edge.tails:
                    leaves.append(edge)
                for place, tail in enumerate(edge.tails):
                    if tail not in uses:
                        uses[tail] = []
                        nodes.append(tail)
                    uses[tail].append((edge, place))
        return uses, leaves

    def _outside(self, root: int, inside: dict[int, int]) -> dict[int, int]:
        """The least that a tree of the root weighs more than its subtree at each node."""
        outside: dict[int, int] = {}
        agenda = [(0, root)]
        while agenda:
            weight, node = heappop(agenda)
            if node not in outside:
                outside[node] = weight
                for edge in self.edges[node]:
                    total = weight + edge.weight + sum(inside[tail] for tail in edge.tails)
                    for tail in edge.tails:
                        if tail not in outside:
                            heappush(agenda, (total - inside[tail], tail))
        return outside


def _inside(
    uses: dict[int, list[tuple[Edge[Label], int]]], leaves: list[Edge[Label]]
) -> dict[int, int]:
    """The weight of the lightest tree at each node."""
    inside: dict[int, int] = {}
    agenda = sorted((edge.weight, edge.head) for edge in leaves)
    while agenda:
        weight, node = heappop(agenda)
        if node not in inside:
            inside[node] = weight
            for edge, _ in uses[node]:
                if edge.head not in inside and all(tail in inside for tail in edge.tails):
                    total = edge.weight + sum(inside[tail] for tail in edge.tails)
                    heappush(agenda, (total, edge.head))
    return inside
