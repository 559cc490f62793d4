"""The type hierarchy as a networkx graph, for questions that no command answers."""

from __future__ import annotations

import networkx as nx

from tfs.tools.lineage import Lineage


def type_graph(lineage: Lineage, with_instances: bool) -> nx.DiGraph[str]:
    """An edge runs from a type to each one just below it, as from `verb` to `weak-verb`.

    Attributes are strings and numbers alone, so that the graph can be saved as GraphML.
    """
    hierarchy = lineage.grammar.hierarchy
    bounds = [hierarchy.name(type) for type in range(hierarchy.size) if hierarchy.is_added(type)]
    keys = [key for key in lineage.keys if with_instances or lineage.kind(key) != "instance"]
    names = {key: lineage.name(key) for key in (*keys, *bounds)}
    top = lineage.keys[0]
    graph: nx.DiGraph[str] = nx.DiGraph()
    for key, name in names.items():
        graph.add_node(name, kind=lineage.kind(key))
        for definition in lineage.definitions(key)[:1]:
            graph.add_node(name, file=definition.location.file, line=definition.location.line)
    for key, name in names.items():
        parents = [parent for parent in lineage.parents(key) if parent in names]
        if not parents and key != top:  # a defined type need not name a parent
            parents = [top]
        graph.add_edges_from((names[parent], name) for parent in parents)
    for bound in bounds:  # its subtypes name only their declared parents
        graph.add_edges_from((bound, names[child]) for child in lineage.children(bound))
    return graph
