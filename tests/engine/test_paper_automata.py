"""(2) to (12) of Krieger, Pirker and Nerbonne (1993) in our syntax, on both engines.

The changes are the tutorial's. In (2), EDGE and NEXT may also be `undef`. And since names ignore
case, the states A and B of (11) are A1 and B1 beside the symbols a and b.
"""

import re
from itertools import product

import pytest

import tfs
from tests.running import loaded

ENGINES = ("unify", "automaton")
SYMBOLS = "input-symb := *top*. a := input-symb. b := input-symb. c := input-symb."
LISTS = """
list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
undef := *top*.
"""
DEFINED_LIST = "symb-list == null | cons & [ FIRST input-symb, REST symb-list ]."
DECLARED_LIST = """
symb-list := list. symb-null := symb-list & null.
symb-cons := symb-list & cons & [ FIRST input-symb, REST symb-list ].
"""
TWO_TO_FIVE = """
proto-config == [ EDGE input-symb | undef, NEXT config | undef, INPUT symb-list ].
non-final-config == proto-config & [ EDGE #1, NEXT.INPUT #2, INPUT < #1 . #2 > ].
final-config == proto-config & [ EDGE undef, NEXT undef, INPUT < > ].
config == non-final-config | final-config.
"""
AS_SUBTYPES = TWO_TO_FIVE.replace("proto-config ==", "proto-config := *top* &").replace(
    "final-config ==", "final-config :="
)
LEFT_OPEN = TWO_TO_FIVE.replace("input-symb | undef", "*top*").replace("config | undef", "*top*")
FOUNDATIONS = {
    "the library": ':include "std/automata".',
    "typed out": LISTS + DEFINED_LIST + TWO_TO_FIVE,
    "with declared lists": LISTS + DECLARED_LIST + TWO_TO_FIVE,
    "as declared subtypes": LISTS + DEFINED_LIST + AS_SUBTYPES,
    "with EDGE and NEXT left open": LISTS + DEFINED_LIST + LEFT_OPEN,
}
SIX_AND_SEVEN = """
X == non-final-config & [ EDGE $1(a | b | c), NEXT $1(X | X | Y) ].
Y == final-config.
"""
# The six states behind (11): A accepts ab*c, and X accepts a*bc.
ELEVEN = """
A1 == non-final-config & [ EDGE a, NEXT B1 ].
B1 == non-final-config & [ EDGE $1(b | c), NEXT $1(B1 | C1) ].
C1 == final-config.
X == non-final-config & [ EDGE $1(a | b), NEXT $1(X | Y) ].
Y == non-final-config & [ EDGE c, NEXT Z ].
Z == final-config.
"""
WORDS = ["".join(word) for n in range(4) for word in product("abc", repeat=n)]
WORDS += ["abbc", "aabc", "abcc", "acbc", "abcbc", "acaabc"]


@pytest.fixture(scope="module", params=FOUNDATIONS)
def foundation(request):
    return SYMBOLS + FOUNDATIONS[request.param]


@pytest.fixture(scope="module")
def figure(foundation, tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("figure"), foundation + SIX_AND_SEVEN, None)


@pytest.fixture(scope="module")
def two(foundation, tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("two"), foundation + ELEVEN, None)


def assert_language(lexicon, term, pattern, engine):
    accepted = [word for word in WORDS if lexicon.accept(term, word, engine=engine)]
    assert accepted == [word for word in WORDS if re.fullmatch(pattern, word)]


def test_2_to_5_are_consistent_and_a_configuration_is_final_or_not(figure):
    assert figure.check()
    for name in ("proto-config", "non-final-config", "final-config", "config"):
        assert figure.query(name)
    assert not figure.query("final-config & [ INPUT < a > ]")
    assert not figure.query("non-final-config & [ INPUT < > ]")
    assert not figure.query("non-final-config & [ EDGE a, INPUT < b > ]")


def test_2_as_printed_leaves_no_final_configuration(tmp_path):
    printed = TWO_TO_FIVE.replace("input-symb | undef", "input-symb")
    lexicon = loaded(tmp_path, SYMBOLS + LISTS + DEFINED_LIST + printed + SIX_AND_SEVEN, None)
    assert not lexicon.query("final-config")
    assert not any(lexicon.accept("X", "abc", engine=engine) for engine in ENGINES)


@pytest.mark.parametrize("engine", ENGINES)
def test_6_and_7_accept_the_language_of_figure_1(figure, engine):
    assert_language(figure, "X", "[ab]*c", engine)
    assert_language(figure, "Y", "", engine)
    assert figure.accept("X", "< a, b, c >", engine=engine)


def test_8_acceptance_is_consistency(figure):
    assert figure.query("X & [ INPUT < a, b, c > ]").word == "abc"
    assert not figure.query("X & [ INPUT < a, b > ]")
    assert figure.query("X").word == "c"


@pytest.mark.parametrize("engine", ENGINES)
def test_9_and_10_the_history_ends_in_a_final_state_with_no_input(figure, engine):
    (history,) = figure.accept("X", "abc", engine=engine).solutions
    assert [history["NEXT." * n + "EDGE"].type for n in range(4)] == ["a", "b", "c", "undef"]
    assert history["NEXT.INPUT.FIRST"].type == "b"
    assert history["NEXT.NEXT.NEXT.NEXT"].type == "undef"
    assert history["NEXT.NEXT.NEXT.INPUT"].type.endswith("null")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_template_stands_for_the_initial_state(figure, engine):
    assert_language(figure, "/ [a|b]* c /", "[ab]*c", engine)
    assert_language(figure, "X & !/ a* c /", "a*b[ab]*c", engine)
    assert figure.compare("X", "/ [a|b]* c /").relation == "equal"


def test_a_state_named_like_a_symbol_is_told_that_names_ignore_case(tmp_path):
    with pytest.raises(tfs.TfsError, match="names ignore case"):
        loaded(tmp_path, SYMBOLS + ELEVEN.replace("A1", "A"), "std/automata").accept("X", "bc")


def test_11_unification_pairs_the_states(two):
    answer = two.query("A1 & X")
    assert answer.word == "abc"
    (alternative,) = answer.solutions[0].to_json()["alternatives"]
    root = alternative["nodes"][0]
    assert {"A1", "X"} <= set(root["defined"])
    assert {"B1", "X"} <= set(alternative["nodes"][root["features"]["NEXT"]]["defined"])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("term", "pattern"),
    [
        ("A1 & X", "abc"),
        ("A1 | X", "ab*c|a*bc"),
        ("!A1", "(?!ab*c$).*"),
        ("/ A1 X* /", "ab*c(a*bc)*"),
    ],
)
def test_12_and_the_closure_properties(two, term, pattern, engine):
    assert_language(two, term, pattern, engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_complement_has_only_the_symbols_that_2_allows(figure, foundation, engine):
    assert bool(figure.accept("!X", "az", engine=engine)) == ("std/automata" in foundation)


def test_the_engines_agree(two):
    assert two.crosscheck(length=2)


@pytest.mark.parametrize("engine", ENGINES)
def test_states_may_be_declared_subtypes_of_3_and_4(tmp_path, engine):
    states = SIX_AND_SEVEN.replace("==", ":=") + "neither := proto-config & [ EDGE a, NEXT Y ]."
    lexicon = loaded(tmp_path, SYMBOLS + FOUNDATIONS["as declared subtypes"] + states, None)
    assert_language(lexicon, "X", "[ab]*c", engine)
    assert_language(lexicon, "neither", "(?!)", engine)
    assert_language(lexicon, "!(final-config | [ EDGE a ])", "[bc].*", engine)
