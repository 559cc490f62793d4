"""The hierarchy as a networkx graph, against what the unifier says of the same types."""

from itertools import permutations

import networkx as nx

import tfs
from tests.running import loaded

TYPES = """
Animate := *top*.
concrete := *top*.
person := Animate & concrete.
animal := Animate & concrete.
dog := animal.
being == person | animal.
:begin :instance.
rex := dog.
:end :instance.
"""


def test_a_path_between_declared_types_is_subsumption(tmp_path):
    lexicon = loaded(tmp_path, TYPES, include=None)
    graph = lexicon.hierarchy()
    for a, b in permutations(["*top*", "Animate", "concrete", "person", "animal", "dog"], 2):
        assert nx.has_path(graph, a, b) == (lexicon.compare(a, b).relation == "subsumes"), (a, b)


def test_nodes_say_what_they_are_and_where(tmp_path):
    graph = loaded(tmp_path, TYPES, include=None).hierarchy()
    assert graph.nodes["dog"] == {"kind": "type", "file": str(tmp_path / "lexicon.tdl"), "line": 6}
    (bound,) = (name for name, kind in graph.nodes(data="kind") if kind == "added bound")
    assert set(graph.predecessors(bound)) == {"Animate", "concrete"}
    assert set(graph[bound]) == set(graph["being"]) == {"person", "animal"}
    assert list(graph.predecessors("being")) == ["*top*"]


def test_instances_come_on_request_and_each_graph_is_new(tmp_path):
    lexicon = loaded(tmp_path, TYPES, include=None)
    lexicon.hierarchy().clear()
    assert "rex" not in lexicon.hierarchy() and "dog" in lexicon.hierarchy()
    assert list(lexicon.hierarchy(instances=True).predecessors("rex")) == ["dog"]


def test_every_type_of_a_real_lexicon_is_below_the_top():
    graph = tfs.load("german").hierarchy(instances=True)
    assert nx.descendants(graph, "*top*") == set(graph) - {"*top*"}
