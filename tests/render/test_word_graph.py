"""The word graph in networkx and as a figure, and `show` on classes too large to list."""

import networkx as nx
import pytest

import tfs
from tests.awkward import awkward
from tests.formed import DERIVED, agglutinating
from tests.running import loaded


def cells(graph):
    exits = [node for node, kind in graph.nodes(data="kind") if kind == "exit"]
    for path in nx.all_simple_edge_paths(graph, "word", exits):
        edges = [graph.edges[edge] for edge in path[1:]]
        yield "".join(e["morph"] for e in edges), ";".join(filter(None, (e["tags"] for e in edges)))


def test_the_paths_of_a_lemma_are_its_cells():
    krieger = tfs.load("krieger")
    found = [
        (lexical.replace("+", ""), tags) for lexical, tags in cells(krieger.word_graph("sagen"))
    ]
    assert sorted(found) == sorted((f.form, ";".join(f.tags)) for f in krieger.generate("sagen"))


def test_recursion_is_a_cycle(tmp_path):
    lexicon = loaded(tmp_path, DERIVED)
    assert nx.is_directed_acyclic_graph(lexicon.word_graph("bar"))
    assert not nx.is_directed_acyclic_graph(lexicon.word_graph("un"))
    classes = lexicon.word_graph("noun").out_edges("word", data="word_class")
    assert {name for _, _, name in classes} == {"simple", "simple & umlaut", "compound"}
    nx.write_graphml(lexicon.word_graph(), tmp_path / "words.graphml")
    assert "  1 -> 2  +heit" in str(lexicon.show("heit", view="graph"))
    with pytest.raises(tfs.TfsError, match="did you mean heit"):
        lexicon.word_graph("hiet")
    with pytest.raises(tfs.TfsError, match="is a formation"):
        lexicon.show("heit", view="paradigm")


def test_a_million_cells(tmp_path):
    lexicon = loaded(tmp_path, agglutinating())
    assert lexicon.word_graph("verb").number_of_edges() < 50
    with pytest.raises(tfs.TfsError, match=r"1,048,576 cells.*--view graph"):
        lexicon.show("gelmek")
    assert len(lexicon.automaton("verb")) == len(lexicon.automaton("raising"))


def test_pictures(tmp_path, peer):
    peer("dot")
    lexicon = loaded(tmp_path, DERIVED)
    assert ">un+<" in str(lexicon.show(view="graph", format="svg"))
    assert "{un+}" in str(lexicon.show(view="graph", format="latex"))
    assert "<script" not in str(tfs.load(awkward(tmp_path)).show(view="graph", format="svg"))


def test_a_class_of_a_million_cells_is_shown_and_queried(tmp_path):
    lexicon = loaded(tmp_path, agglutinating())
    assert "slot-d" in str(lexicon.show("verb"))
    answer = lexicon.query("gel", solutions=2)
    assert answer.more and [str(each["FD"]) for each in answer.solutions] == ["da", "de"]
