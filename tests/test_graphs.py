import networkx
import pytest

from tfs.graphs import closure, components, predecessors


@pytest.mark.parametrize("seed", range(30))
def test_components_are_those_of_networkx_with_successors_first(seed):
    graph = networkx.gnp_random_graph(25, 0.07, seed, directed=True)
    found = list(components(graph, graph.successors))
    assert sorted(map(sorted, found)) == sorted(
        map(sorted, networkx.strongly_connected_components(graph))
    )
    rank = {node: index for index, component in enumerate(found) for node in component}
    assert all(rank[source] >= rank[target] for source, target in graph.edges)


@pytest.mark.parametrize("seed", range(10))
def test_closure_and_predecessors_are_those_of_networkx(seed):
    graph = networkx.gnp_random_graph(25, 0.07, seed, directed=True)
    reached = {0, 1} | networkx.descendants(graph, 0) | networkx.descendants(graph, 1)
    assert closure([0, 1], graph.successors) == reached
    assert predecessors(graph.succ) == {node: sorted(graph.pred[node]) for node in graph}
