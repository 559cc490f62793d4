"""Unification of two structures of 200 nodes with 40 reentrancies, beside NLTK's."""

import random

from nltk.featstruct import FeatStruct

from tests.benchmarks.measure import Row, call
from tfs.logic.grammar import load_grammar
from tfs.logic.structure import FeatureStructure

NODES = 200
REENTRANCIES = 40
FEATURES = "ABCDEF"


def graph():
    """Each node's arcs. They all lead to later nodes, so there is no cycle."""
    chance = random.Random(1)
    arcs = [{} for _ in range(NODES)]
    for target in [*range(1, NODES), *chance.sample(range(NODES // 2, NODES), REENTRANCIES)]:
        free = [(n, f) for n in range(target) for f in FEATURES if f not in arcs[n]]
        node, feature = chance.choice(free)
        arcs[node][feature] = target
    return arcs


def rows(folder):
    # The features are open, as NLTK's are, so that both unify the very same graphs.
    path = folder / "unification.tdl"
    path.write_text(f"node == [ {', '.join(f'{feature} *top*' for feature in FEATURES)} ].")
    grammar = load_grammar(path)
    arcs = graph()
    leaves = [node for node in range(NODES) if not arcs[node]]

    def ours(valued):
        types = [grammar.hierarchy.string(str(n)) if n in valued else 0 for n in range(NODES)]
        numbered = [[(grammar.features.find(f), n) for f, n in row.items()] for row in arcs]
        return FeatureStructure.build(types, numbered)

    def theirs(valued):
        nodes = [FeatStruct(value=n) if n in valued else FeatStruct() for n in range(NODES)]
        for node, row in zip(nodes, arcs, strict=True):
            node.update({feature: nodes[target] for feature, target in row.items()})
        return nodes[0]

    a, b, c, d = ours(leaves[::2]), ours(leaves[1::2]), theirs(leaves[::2]), theirs(leaves[1::2])
    assert grammar.unify(a, b) == ours(leaves)
    assert c.unify(d) == theirs(leaves)
    yield Row(
        f"unify {NODES} nodes with {REENTRANCIES} reentrancies",
        call(lambda: grammar.unify(a, b), number=500),
        "NLTK",
        call(lambda: c.unify(d), number=20),
    )
