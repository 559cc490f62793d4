from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.logic.loading import grammar_of
from tfs.errors import LimitError
from tfs.logic.bounds import missing_bounds
from tfs.logic.hierarchy import BOTTOM, TOP, Hierarchy


@st.composite
def orders(draw):
    """Parents by type: a few general types, and more that inherit from several."""
    general = draw(st.integers(2, 7))
    parents = [[], [TOP]]
    for t in range(2, general + draw(st.integers(2, 9))):
        most = 2 if t < general else 4
        parents.append(sorted(draw(st.sets(st.integers(0, t - 1), min_size=1, max_size=most))))
    return parents


@settings(max_examples=150)
@given(orders())
def test_completion_is_the_closure_under_intersection(parents):
    count = len(parents)
    below = [{t} for t in range(count)]
    for t in reversed(range(count)):
        for parent in parents[t]:
            below[parent] |= below[t]
    closure = set(map(frozenset, below))
    while new := {a & b for a, b in combinations(closure, 2) if a & b} - closure:
        closure |= new

    names = ["*top*", "string", *(f"t{t}" for t in range(2, count))]
    hierarchy = Hierarchy(names, parents, missing_bounds(parents))
    for t in range(count, hierarchy.size):
        below.append(set().union(*(below[child] for child in hierarchy.children(t))))
    assert sorted(map(sorted, below)) == sorted(map(sorted, closure))
    for a in range(hierarchy.size):
        above = [t for t in range(count) if below[a] < below[t]]
        assert hierarchy.ancestors(a) == above
        if hierarchy.is_added(a):
            lowest = [t for t in above if not any(below[other] < below[t] for other in above)]
            assert hierarchy.parents(a) == lowest
        for b in range(hierarchy.size):
            common = below[a] & below[b]
            assert hierarchy.meet(a, b) == (below.index(common) if common else BOTTOM)


def test_an_added_bound_is_described_by_what_it_joins(tmp_path):
    text = "A := *top*. b := *top*. c := a & b. d := a & b. glbtype1 := *top*."
    hierarchy = grammar_of(tmp_path, text).hierarchy
    bound = hierarchy.meet(hierarchy.find("a"), hierarchy.find("b"))
    assert (hierarchy.name(bound), hierarchy.describe(bound)) == ("glbtype2", "A & b")
    assert hierarchy.find("glbtype2") == bound


def test_exponentially_many_bounds_stop_at_the_limit(tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_MAX_BOUNDS", "2000")
    lines = [f"a{i} := *top*." for i in range(40)]
    lines += [f"b{i} := {' & '.join(f'a{j}' for j in range(40) if j != i)}." for i in range(40)]
    with pytest.raises(LimitError, match="more than 2,000 greatest lower bounds"):
        grammar_of(tmp_path, "\n".join(lines))


def test_strings_and_regular_expressions(tmp_path):
    h = grammar_of(tmp_path, "atom := *top*. string := atom. other := atom.").hierarchy
    word, capital, plural = h.string("Öfen"), h.regex("^[[:upper:]].*$"), h.regex("^.*n$")
    assert h.string("O\u0308fen") == word
    assert (h.text(word), h.text(capital), h.name(h.string('a"b'))) == ("Öfen", None, r'"a\"b"')
    assert h.meet(h.find("atom"), word) == word
    assert h.meet(h.find("other"), word) == BOTTOM == h.meet(word, h.string("öfen"))
    both = h.meet(capital, plural)
    assert both == h.meet(plural, capital)
    assert h.subsumes(capital, both) and h.subsumes(both, word)
    assert h.meet(both, h.string("öfen")) == BOTTOM == h.meet(both, h.string("Öl"))


@pytest.mark.parametrize(
    ("pattern", "fits", "misses"),
    [
        (r"^(?!or\z)[[:alnum:]]+$", "ore", "or"),
        (r"^\p{Lu}[\p{Ll}-]+\P{L}$", "Öl-bad!", "Ölbad"),
        (r"^(?i)\x{e9}(?<rest>[^][:digit:]])$", "Éa", "É]"),
    ],
)
def test_perl_notation(tmp_path, pattern, fits, misses):
    h = grammar_of(tmp_path, "").hierarchy
    assert [h.subsumes(h.regex(pattern), h.string(text)) for text in (fits, misses)] == [1, 0]
