"""The graph algorithms that every lexicon needs.

networkx has them too, but takes longer to import than a lexicon of 50,000 stems takes to compile.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def closure(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> set[Node]:
    """The roots and all that they reach."""
    found = set(roots)
    stack = list(found)
    while stack:
        fresh = set(successors(stack.pop())) - found
        found |= fresh
        stack += fresh
    return found


def predecessors(graph: Mapping[Node, Iterable[Node]]) -> dict[Node, list[Node]]:
    """The graph with its arcs turned round."""
    sources: dict[Node, list[Node]] = {node: [] for node in graph}
    for node, targets in graph.items():
        for target in targets:
            sources[target].append(node)
    return sources


def components(
    roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """The strongly connected components that the roots reach (Gabow 2000).

    Each comes after all that it leads to.
    """
    places: dict[Node, int] = {}  # on the path, or -1 once its component is given
    path: list[Node] = []
    firsts: list[int] = []  # where the path's components start
    frames = [(-1, iter(roots))]
    while frames:
        place, unseen = frames[-1]
        for node in unseen:
            if node not in places:
                places[node] = len(path)
                firsts.append(len(path))
                frames.append((len(path), iter(successors(node))))
                path.append(node)
                break
            while places[node] >= 0 and places[node] < firsts[-1]:
                firsts.pop()
        else:
            frames.pop()
            if frames and firsts[-1] == place:
                component = path[firsts.pop() :]
                del path[place:]
                places.update(dict.fromkeys(component, -1))
                yield component
