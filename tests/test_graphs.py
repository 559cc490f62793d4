import networkx
import pytest

from tfs.graphs import components


@pytest.mark.parametrize("seed", range(30))
def test_components_are_those_of_networkx_with_successors_first(seed):
    graph = networkx.gnp_random_graph(25, 0.07, seed, directed=True)
    found = list(components(graph, graph.successors))
    assert sorted(map(sorted, found)) == sorted(
        map(sorted, networkx.strongly_connected_components(graph))
    )
    rank = {node: index for index, component in enumerate(found) for node in component}
    assert all(rank[source] >= rank[target] for source, target in graph.edges)
