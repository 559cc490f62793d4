"""Copies a solved cell into a larger structure, as *les-* goes into the BASE of *lesbar*."""

from __future__ import annotations

from tfs.logic.solution import Solution
from tfs.logic.store import Node, Store, copy_nodes, find


def graft(solution: Solution, store: Store) -> dict[Node, Node]:
    """Copy a cell into a store, with its inequations but not its deferred goals.

    The copy keeps the marks of the types that have been expanded, so that none is expanded again.
    Returns each node's copy.
    """
    root = find(solution.root)
    copies = copy_nodes(root)
    copies[solution.root] = copies[root]
    pairs = ((find(one), find(other)) for one, other in solution.distinct)
    store.distinct += [(copies[a], copies[b]) for a, b in pairs if a in copies and b in copies]
    return copies
