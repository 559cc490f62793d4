"""A solved cell as a part of a larger structure."""

from __future__ import annotations

from tfs.logic.solution import Solution
from tfs.logic.store import Node, Store, find


def graft(solution: Solution, store: Store) -> dict[Node, Node]:
    """Copy a cell into a store, with its inequations but not its deferred goals.

    The copy keeps the marks of the types that have been expanded, so that none is expanded again.
    Returns each node's copy.
    """
    queue = [find(solution.root)]
    copies = {solution.root: Node()}
    copies[queue[0]] = copies[solution.root]
    for node in queue:
        copy = copies[node]
        copy.type, copy.excluded, copy.marks = node.type, node.excluded, node.marks
        if node.arcs is None:
            continue
        copy.arcs = {}
        for feature, child in node.arcs.items():
            if (child := find(child)) not in copies:
                copies[child] = Node()
                queue.append(child)
            copy.arcs[feature] = copies[child]
    pairs = ((find(one), find(other)) for one, other in solution.distinct)
    store.distinct += [(copies[a], copies[b]) for a, b in pairs if a in copies and b in copies]
    return copies
