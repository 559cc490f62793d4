"""Unification of two structures of 200 nodes with 40 reentrancies, beside NLTK's."""

import random

from nltk.featstruct import FeatStruct

import tfs
from tests.benchmarks.measure import Row, call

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
    lexicon = tfs.load(path)
    arcs = graph()
    leaves = [node for node in range(NODES) if not arcs[node]]

    def ours(valued):
        written = set()

        def term(node):
            if node in written:
                return f"#{node}"
            written.add(node)
            rows = ", ".join(f"{feature} {term(child)}" for feature, child in arcs[node].items())
            return f"#{node} & " + (f'"{node}"' if node in valued else f"[ {rows} ]")

        return lexicon.structure(term(0))

    def theirs(valued):
        nodes = [FeatStruct(value=n) if n in valued else FeatStruct() for n in range(NODES)]
        for node, row in zip(nodes, arcs, strict=True):
            node.update({feature: nodes[target] for feature, target in row.items()})
        return nodes[0]

    a, b, c, d = ours(leaves[::2]), ours(leaves[1::2]), theirs(leaves[::2]), theirs(leaves[1::2])
    assert (a & b).tdl() == ours(leaves).tdl()
    assert c.unify(d) == theirs(leaves)
    yield Row(
        f"unify {NODES} nodes with {REENTRANCIES} reentrancies",
        call(lambda: a & b, number=500),
        "NLTK",
        call(lambda: c.unify(d), number=20),
    )
