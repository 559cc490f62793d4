"""The kernel against a reference that closes sets of paths, and against the laws of a lattice."""

from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.logic.loading import grammar_of, structure
from tfs.logic.structure import FeatureStructure
from tfs.logic.unifier import ARC, OPERAND, SAME, Unifier

SIGNATURE = """
v := *top*. x := v. y := v. z := v. xy1 := x & y. xy2 := x & y.
f := *top* & [ F *top* ]. g := *top* & [ G *top* ]. h := *top* & [ H v ].
fg := f & g. fg1 := fg & [ F x ]. gh := g & h & [ G #1, H #1 ].
fh := f & h & [ F g, H y ]. fgh := fg & gh.
"""
# The same constraints, as facts: a path has a type, or two paths meet.
CONSTRAINTS = {
    "f": [("F", "*top*")],
    "g": [("G", "*top*")],
    "h": [("H", "v")],
    "fg1": [("F", "x")],
    "gh": [("G", "=H")],
    "fh": [("F", "g"), ("H", "y")],
}
TYPES = ["v", "x", "y", "z", "xy1", "f", "g", "h", "fg", "fg1", "gh", "fh"]

paths = st.text("FFGGH", max_size=3)
facts = st.lists(
    st.tuples(paths, st.sampled_from(TYPES) | paths.map("={}".format)), min_size=1, max_size=3
)


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    return grammar_of(tmp_path_factory.mktemp("unifier"), SIGNATURE)


def ours(grammar, facts):
    def at(path, value):
        return f"[ {'.'.join(path)} {value} ]" if path else value

    parts = []
    for n, (path, value) in enumerate(facts):
        shared = value.startswith("=")
        parts += [at(path, f"#{n}"), at(value[1:], f"#{n}")] if shared else [at(path, value)]
    return structure(grammar, " & ".join(parts))


def reference(grammar, facts):
    """Apply the facts, and every constraint of every node, until nothing changes."""
    h = grammar.hierarchy
    types, arcs, merged = [0], [{}], {}

    def find(node):
        return find(merged[node]) if node in merged else node

    def narrow(node, t):
        types[find(node)] = h.meet(types[find(node)], t)

    def walk(node, path):
        for feature in path:
            narrow(node, h.find(feature.lower()))
            if feature not in arcs[find(node)]:
                arcs[find(node)][feature] = len(types)
                types.append(0)
                arcs.append({})
            node = arcs[find(node)][feature]
        return find(node)

    def merge(a, b):
        a, b = find(a), find(b)
        if a != b:
            merged[b] = a
            narrow(a, types[b])
            for feature, target in arcs[b].items():
                merge(arcs[find(a)].setdefault(feature, target), target)

    def apply(node, facts):
        for path, value in facts:
            if value.startswith("="):
                merge(walk(node, path), walk(node, value[1:]))
            else:
                narrow(walk(node, path), h.find(value))

    def cyclic(node, seen):
        return node in seen or any(cyclic(find(n), {*seen, node}) for n in arcs[node].values())

    apply(0, facts)
    before = None
    while before != (state := (types.copy(), len(merged))):
        before = state
        if -1 in types or cyclic(find(0), set()):
            return None
        for node in range(len(types)):
            for name, constraint in CONSTRAINTS.items():
                if types[find(node)] >= 0 and h.subsumes(h.find(name), types[find(node)]):
                    apply(node, constraint)
    rows = [[(grammar.features.find(f), find(n)) for f, n in row.items()] for row in arcs]
    types[0], rows[0] = types[find(0)], rows[find(0)]
    return FeatureStructure.build(types, rows)


def unify(grammar, a, b):
    return a and b and grammar.unify(a, b)


@settings(max_examples=300)
@given(facts, facts, paths)
def test_unification_agrees_with_the_reference(grammar, first, second, path):
    a, b = ours(grammar, first), ours(grammar, second)
    assert a == reference(grammar, first)
    assert unify(grammar, a, b) == reference(grammar, first + second)
    if a and b:
        moved = [(path + p, v.replace("=", "=" + path)) for p, v in second]
        found = grammar.unify(a, b, [grammar.features.find(feature) for feature in path])
        assert found == reference(grammar, first + moved)


@settings(max_examples=200)
@given(facts, facts, facts)
def test_laws(grammar, first, second, third):
    a, b, c = (ours(grammar, each) for each in (first, second, third))
    both = unify(grammar, a, b)
    assert unify(grammar, a, a) == a
    assert both == unify(grammar, b, a)
    assert unify(grammar, both, c) == unify(grammar, a, unify(grammar, b, c))
    if a and b:
        assert grammar.subsumes(a, b) == (both == b)
    if both:
        assert grammar.subsumes(a, both) and grammar.subsumes(b, both)
        assert grammar.subsumes(both, a) == (both == a)


def test_equality_ignores_numbering_but_not_sharing():
    shared = FeatureStructure.build([1, 2], [[(0, 1), (1, 1)], []])
    renumbered = FeatureStructure.build([1, 9, 2], [[(1, 2), (0, 2)], [], []])
    assert shared == renumbered and hash(shared) == hash(renumbered)
    assert shared != FeatureStructure.build([1, 2, 2], [[(0, 1), (1, 2)], [], []])
    assert (len(shared), shared.follow([1]), shared.follow([1, 0])) == (2, 1, None)


@pytest.mark.parametrize("step", [(ARC, 1, 0), (ARC, 0, 1), (SAME, 0, 1), (OPERAND, 0, 0)])
def test_the_kernel_checks_its_program(step):
    unifier = Unifier(max, [None], [0], 0)
    with pytest.raises(ValueError, match="malformed"):
        unifier.run(0, array("i", step), [], 100)
    with pytest.raises(ValueError, match="no result"):
        unifier.copy()
