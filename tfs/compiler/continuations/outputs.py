"""The strings that the paths of a graph spell, where the graph is given by a step function."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from heapq import heappop, heappush
from typing import TypeVar

from tfs.limits import exceeded, limit

Node = TypeVar("Node", bound=Hashable)
Edges = Callable[[Node], Iterable[tuple[str, Node | None]]]  # None is the end of a path

_Rows = list[list[tuple[str, int]]]


def outputs(start: Node, edges: Edges[Node], whole: int) -> tuple[list[str], bool]:
    """The strings, shortest first, and whether there are more.

    If they are endless, or more than `whole`, as many are given as the limit on results allows.
    """
    rows = _explored(start, edges)
    distances = _distances(rows)
    if 1 not in distances:
        return [], False
    rows = [
        sorted((edge for edge in row if edge[1] in distances), key=lambda e: _cost(e, distances))
        for row in rows
    ]
    most = limit("results")
    whole = most if _is_endless(rows) else max(whole, most)
    found = _shortest(rows, distances, whole + 1)
    return (found[:most], True) if len(found) > whole else (found, False)


def _explored(start: Node, edges: Edges[Node]) -> _Rows:
    """The edges of each node by number. Node 0 is the end, and node 1 the start."""
    nodes, most = [start], limit("states")
    numbers: dict[Node | None, int] = {None: 0, start: 1}
    rows: _Rows = [[]]
    for node in nodes:
        row = []
        for text, target in edges(node):
            if target is not None and target not in numbers:
                numbers[target] = len(numbers)
                nodes.append(target)
            row.append((text, numbers[target]))
        rows.append(row)
        if len(nodes) > most:
            raise exceeded("states", "the search for these words needs more than {} states")
    return rows


def _cost(edge: tuple[str, int], distances: dict[int, int]) -> tuple[int, str]:
    return len(edge[0]) + distances[edge[1]], edge[0]


def _distances(rows: _Rows) -> dict[int, int]:
    """For each node that leads to the end, the length of the shortest string on the way."""
    sources: list[list[tuple[int, int]]] = [[] for _ in rows]
    for node, row in enumerate(rows):
        for text, target in row:
            sources[target].append((len(text), node))
    distances: dict[int, int] = {}
    agenda = [(0, 0)]
    while agenda:
        distance, node = heappop(agenda)
        if node not in distances:
            distances[node] = distance
            for length, source in sources[node]:
                if source not in distances:
                    heappush(agenda, (distance + length, source))
    return distances


def _is_endless(rows: _Rows) -> bool:
    """Whether some cycle spells something. The nodes that no cycle reaches are peeled off first."""
    entering = [0] * len(rows)
    for row in rows:
        for _, target in row:
            entering[target] += 1
    peeled = [node for node, count in enumerate(entering) if not count]
    for node in peeled:
        for _, target in rows[node]:
            entering[target] -= 1
            if not entering[target]:
                peeled.append(target)
    if len(peeled) == len(rows):
        return False
    from tfs.graphs import components

    left = [node for node, count in enumerate(entering) if count]
    groups = components(left, lambda node: [target for _, target in rows[node]])
    group_of = {node: number for number, group in enumerate(groups) for node in group}
    return any(text and group_of[n] == group_of[to] for n in left for text, to in rows[n])


def _shortest(rows: _Rows, distances: dict[int, int], most: int) -> list[str]:
    """Best first. An edge waits until the one before it is taken, as a row may be a whole lexicon.

    Of paths that can still be equally short, the one that is first in the alphabet goes first.
    """
    found: list[str] = []
    seen = {(1, "")}
    agenda: list[tuple[int, str, str, int, int]] = []

    def offer(text: str, node: int, index: int) -> None:
        if index < len(rows[node]):
            piece, target = rows[node][index]
            longer = text + piece
            heappush(agenda, (len(longer) + distances[target], longer, text, node, index))

    offer("", 1, 0)
    while agenda and len(found) < most:
        _, longer, text, node, index = heappop(agenda)
        offer(text, node, index + 1)
        target = rows[node][index][1]
        if (target, longer) not in seen:
            seen.add((target, longer))
            offer(longer, target, 0)
            if not target:
                found.append(longer)
    return found
