from itertools import pairwise

import pytest
from hypothesis import given, settings

from tests import regular_oracle as oracle
from tests.regular_oracle import letter, pair
from tfs.automata import acceptor as fsa
from tfs.errors import LimitError, Location, NotFiniteStateError, TfsError
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.languages import compile_language
from tfs.rules.regular import (
    ANY,
    EMPTY,
    EVERYTHING,
    Complement,
    Concatenation,
    Described,
    Intersection,
    Slot,
    Star,
    State,
    Union,
)

A, B = letter("a"), letter("b")


def assert_agrees(language, alphabet, symbols, longest, satisfies=None):
    acceptor = compile_language(language, alphabet)
    matches = oracle.matcher(language, satisfies)
    for word in oracle.words(symbols, longest):
        assert acceptor.accepts(map(alphabet.label, word)) == matches(word), word
    arrays = acceptor.offsets, acceptor.labels, acceptor.targets, acceptor.finals
    assert len(acceptor) == len(fsa.Acceptor(*arrays).minimized())


@settings(max_examples=80)
@given(oracle.languages())
def test_languages_of_strings(language):
    assert_agrees(language, Alphabet.of([language]), oracle.LETTERS, 4)


@settings(max_examples=100)
@given(oracle.machines())
def test_states_under_and_or_not(language):
    assert_agrees(language, Alphabet.of([language]), oracle.LETTERS, 4)


@settings(max_examples=60)
@given(oracle.rules() | oracle.expressions(oracle.pair_leaves))
def test_languages_of_feasible_pairs(language):
    assert_agrees(language, Alphabet.of_pairs(oracle.PAIRS[:-1], [language]), oracle.PAIRS, 3)


@settings(max_examples=40)
@given(oracle.languages(oracle.pair_leaves | oracle.letter_leaves))
def test_pairs_and_strings_in_one_open_alphabet(language):
    symbols = [*oracle.PAIRS, ("z", "a"), ("b", "y"), "a", "z"]
    assert_agrees(language, Alphabet.of([language]), symbols, 2)


@settings(max_examples=30)
@given(oracle.expressions(oracle.pair_leaves | oracle.letter_leaves))
def test_each_example_has_its_label(language):
    alphabet = Alphabet.of([language])
    assert [alphabet.label(symbol) for symbol in alphabet.examples] == list(range(len(alphabet)))


def test_feasible_pairs():
    alphabet = Alphabet.of_pairs([("a", "b"), ("", "e")], [pair("c", "d")])
    assert [alphabet.pairs[label] for label in alphabet.labels_for("a")] == [("a", "a"), ("a", "b")]
    assert [alphabet.pairs[label] for label in alphabet.labels_for("")] == [("", "e")]
    assert alphabet.labels_for("q") == [alphabet.other]
    assert alphabet.label(("c", "d")) is None
    assert alphabet.label(("q", "r")) is None


def test_descriptions_divide_the_alphabet():
    # Numbers stand in for feature structures, and sets of symbols for descriptions.
    universe = ["a", "b", "z", "y", 1, 2, 3]
    vowel, front = Described(frozenset({"a", 1, 2})), Described(frozenset({2}))

    def satisfies(description, symbol):
        return symbol in description

    def consistent(holds, fails):
        test = oracle.matcher(Intersection((*holds, *map(Complement, fails))), satisfies)
        return any(test([symbol]) for symbol in universe)

    language = Concatenation((Star(Intersection((vowel, Complement(front)))), B))
    alphabet = Alphabet.of([language], consistent)
    assert alphabet.examples == ["b", None, None, "z"]
    assert_agrees(language, alphabet, ["a", "b", "z"], 3, satisfies)
    assert compile_language(Intersection((front, Complement(vowel))), alphabet).is_empty()


def test_slots_are_not_remembered():
    shape = Concatenation((Union((Slot(0), EMPTY)), B))
    alphabet = Alphabet.of([A, B])
    for labels in ([0], [1, 1]):
        acceptor = compile_language(shape, alphabet, [fsa.word(labels)].__getitem__)
        assert list(acceptor.words()) == [(1,), (*labels, 1)]


def test_long_chains_need_no_recursion():
    states = [State(f"q{index}", None) for index in range(4000)]
    for state, following in pairwise(states):
        state.body = Union((Concatenation((A, following)), Concatenation((B, states[0]))))
    states[-1].body = EMPTY
    nested = EMPTY
    for _ in range(1200):
        nested = Concatenation((A, nested))
    for language, length in ((states[0], 3999), (nested, 1200), (Concatenation((A,) * 9999), 9999)):
        assert compile_language(language, Alphabet.of([language])).shortest() == (0,) * length


@pytest.mark.parametrize(
    "body",
    [lambda s: Union((EMPTY, Concatenation((A, s, B)))), lambda s: Star(Concatenation((A, s)))],
)
def test_other_recursion_is_refused_by_name(body):
    inner, outer = State("anbn", Location("x.tdl", 7)), State("outer", Location("x.tdl", 1))
    inner.body, outer.body = body(inner), Concatenation((B, inner))
    with pytest.raises(NotFiniteStateError, match=r"x\.tdl:7: error: anbn "):
        compile_language(outer, Alphabet.of([outer]))


def test_a_state_that_is_its_own_negation():
    liar = State("liar", Location("x.tdl", 2))
    liar.body = Complement(liar)
    with pytest.raises(TfsError, match="liar leads back to itself through !"):
        compile_language(liar, Alphabet.of([liar]))


def test_blow_up_stops_at_the_limit(monkeypatch):
    monkeypatch.setenv("TFS_MAX_STATES", "500")
    language = Concatenation((EVERYTHING, A, *[ANY] * 30))
    with pytest.raises(LimitError, match="500 states"):
        compile_language(language, Alphabet.of([language]))
