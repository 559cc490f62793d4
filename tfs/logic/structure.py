"""Feature structures: immutable rooted graphs of typed nodes, on one flat array."""

from __future__ import annotations

from array import array
from collections.abc import Iterable


class FeatureStructure:
    """Nodes are numbered depth first from the root, 0, taking arcs in the order of their features.

    That numbering is canonical, so isomorphic structures have equal arrays. `data` holds the
    number of nodes n, their n types, n + 1 offsets at which each node's arcs start in `data`,
    and then the arcs as pairs of feature and node. Only `build` and the kernel lay it out.
    """

    __slots__ = ("data",)

    def __init__(self, data: array[int]) -> None:
        self.data = data

    @classmethod
    def build(cls, types: list[int], arcs: list[list[tuple[int, int]]]) -> FeatureStructure:
        """The part of a graph that node 0 reaches. Its nodes are numbered afresh."""
        numbers: dict[int, int] = {}
        rows = []
        stack = [0]
        while stack:
            node = stack.pop()
            if node in numbers:
                continue
            if not 0 <= node < len(types) or types[node] < 0:
                raise ValueError(f"node {node} has no type")
            numbers[node] = len(numbers)
            row = sorted(arcs[node])
            if len(dict(row)) < len(row):
                raise ValueError(f"node {node} bears a feature twice")
            rows.append(row)
            stack.extend([target for _, target in reversed(row)])
        data = [len(rows), *[types[node] for node in numbers], 2 * len(rows) + 2]
        for row in rows:
            data.append(data[-1] + 2 * len(row))
        for row in rows:
            for feature, target in row:
                data += (feature, numbers[target])
        return cls(array("i", data))

    def __len__(self) -> int:
        return self.data[0]

    def type_at(self, node: int) -> int:
        if not 0 <= node < self.data[0]:
            raise IndexError(f"there is no node {node}")
        return self.data[1 + node]

    def arcs(self, node: int) -> list[tuple[int, int]]:
        """The node's features, in ascending order, each with the node that it leads to."""
        data = self.data
        if not 0 <= node < data[0]:
            raise IndexError(f"there is no node {node}")
        row = 1 + data[0] + node
        return [(data[at], data[at + 1]) for at in range(data[row], data[row + 1], 2)]

    def follow(self, features: Iterable[int], node: int = 0) -> int | None:
        """The node at the end of a path, if the structure has that path."""
        for feature in features:
            target = dict(self.arcs(node)).get(feature)
            if target is None:
                return None
            node = target
        return node

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FeatureStructure) and self.data == other.data

    def __hash__(self) -> int:
        return hash(self.data.tobytes())

    def __repr__(self) -> str:
        return f"<FeatureStructure of {len(self)} nodes>"
