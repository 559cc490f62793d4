from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests import regular_oracle as oracle
from tests.regular_oracle import pair
from tfs.compiler.rules import CompiledRules
from tfs.rules.regular import (
    EMPTY,
    Concatenation,
    Constraint,
    Intersection,
    Rule,
    RuleSet,
    context,
)


def compiled(pairs, *languages):
    rules = tuple(Constraint(language, frozenset(), "rule", None) for language in languages)
    return CompiledRules(RuleSet(rules, frozenset(pairs)))


def alignments(lexical, pairs):
    """Every string of feasible pairs over a word, with no two insertions in a row."""
    gap = [(), *[(p,) for p in pairs if not p[0]]]
    choices = [gap]
    for symbol in lexical:
        choices += [{((symbol, symbol),), *[(p,) for p in pairs if p[0] == symbol]}, gap]
    return [sum(pieces, ()) for pieces in product(*choices)]


@settings(max_examples=25)
@given(st.lists(oracle.rules(), max_size=2))
def test_apply_agrees_with_brute_force(languages):
    pairs = [("a", "b"), ("a", "ab"), ("b", ""), ("", "a")]
    twice = Concatenation((pair("", "a"), pair("", "a")))
    languages = [Rule(twice, "/<=", (context(EMPTY, EMPTY),)), *languages]
    rules, matches = compiled(pairs, *languages), oracle.matcher(Intersection(tuple(languages)))
    for lexical in oracle.words(oracle.LETTERS, 2):
        surfaces = {"".join(s for _, s in w) for w in alignments(lexical, pairs) if matches(w)}
        assert rules.apply(lexical) == (sorted(surfaces, key=lambda s: (len(s), s)), False)


def test_endless_insertions_come_shortest_first(monkeypatch):
    monkeypatch.setenv("TFS_MAX_RESULTS", "6")
    assert compiled([("", "x")]).apply("a") == (["a", "ax", "xa", "axx", "xax", "xxa"], True)


def test_exactly_as_many_results_as_the_limit(monkeypatch):
    monkeypatch.setenv("TFS_MAX_RESULTS", "2")
    assert compiled([("a", "b")]).apply("a") == (["a", "b"], False)


def test_long_words():
    rules = compiled([("a", "b")], Rule(pair("a", "b"), "=>", (context(pair("c", "c"), EMPTY),)))
    stem = "aя" * 20_000
    assert rules.apply(stem + "ca") == ([stem + "ca", stem + "cb"], False)
    surfaces, more = rules.apply("ca" * 500)
    assert more
    assert len(set(surfaces)) == 100
