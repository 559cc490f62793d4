"""Section 2 of Krieger, Pirker and Nerbonne (1993), in both engines."""

import re
from itertools import product

import pytest

import tfs
from tests.running import loaded

ENGINES = ("unify", "automaton")
STATES = """
X == non-final-config & [ EDGE $1("a" | "b" | "c"), NEXT $1(X | X | Y) ].
Y == final-config.

A == non-final-config & [ EDGE "a", NEXT B ].
B == non-final-config & [ EDGE $1("b" | "c"), NEXT $1(B | Y) ].
P == non-final-config & [ EDGE $1("a" | "b"), NEXT $1(P | Q) ].
Q == non-final-config & [ EDGE "c", NEXT Y ].

Z == final-config | non-final-config & [ EDGE "a", NEXT Z ].
W == X | Z.
guess == non-final-config & [ EDGE $1("a" | "b" | "a"), NEXT $1(guess | guess | Q) ].
round-1 == round-2 | non-final-config & [ EDGE "a", NEXT round-1 ].
round-2 == round-1 | Q.
idle == idle.
ab-star == final-config | non-final-config & [ INPUT < "a", "b", ... >, NEXT.NEXT ab-star ].
ends-in-bc == / ?* b c /.
A-then-Z == concatenation & [ FRONT A, BACK Z ].
A-star == final-config | concatenation & [ FRONT A, BACK A-star ].
Z-star == final-config | concatenation & [ FRONT Z & non-final-config, BACK Z-star ].

anbn == final-config | config & [ INPUT / a #inner b /, INNER anbn & [ INPUT #inner ] ].

push == non-final-config & [ EDGE "a", STACK #s, NEXT (push | pop) & [ STACK < "a" . #s > ] ].
pop == final-config & [ STACK < > ]
     | non-final-config & [ EDGE "b", STACK < "a" . #s >, NEXT pop & [ STACK #s ] ].
counted == (push | pop) & [ STACK < > ].

bool := *top*. yes := bool. no := bool.
sound := *top* & [ VOICED bool, NASAL bool ].
voiced-run == final-config | non-final-config & [ EDGE [ VOICED yes ], NEXT voiced-run ].
"""


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("states"), STATES, "std/automata")


def words(longest, letters="abcz"):
    return ["".join(word) for n in range(longest + 1) for word in product(letters, repeat=n)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("term", "pattern"),
    [
        ("X", "[ab]*c"),
        ("A & P", "abc"),
        ("A | P", "ab*c|a*bc"),
        ("!X", "(?![ab]*c$).*"),
        ("A & !P", "(?!abc$)ab*c"),
        ("!(A | Z)", "(?!(ab*c|a*)$).*"),
        ("W", "[ab]*c|a*"),
        ("!W", "(?!([ab]*c|a*)$).*"),
        ("guess", "[ab]*ac"),
        ("!guess & X", "([ab]*b)?c"),
        ("round-1", "a*c"),
        ("!round-2", "(?!a*c$).*"),
        ("idle", "(?!)"),
        ("!idle", ".*"),
        ("ab-star", "(ab)*"),
        ("!ab-star", "(?!(ab)*$).*"),
        ("ends-in-bc & X", "[ab]*bc"),
        ("/ ~[a*] /", ".*[^a].*"),
        ("A-then-Z", "ab*ca*"),
        ("A-star", "(ab*c)*"),
        ("!A-star", "(?!(ab*c)*$).*"),
        ("!A-then-Z", "(?!ab*ca*$).*"),
        ("!(concatenation & [ FRONT Z, BACK X ])", "(?![ab]*c$).*"),
        ("!!A-star", "(ab*c)*"),
        ("Z-star", "a*"),
        ("A-star & / ?* a c /", "(ab*c)*ac"),
        ("/ [A Z]* /", "(ab*ca*)*"),
        ("/ ~[A Z] /", "(?!ab*ca*$).*"),
    ],
)
def test_a_term_accepts_what_a_regular_expression_matches(states, term, pattern, engine):
    accepted = [word for word in words(4) if states.accept(term, word, engine=engine)]
    assert accepted == [word for word in words(4) if re.fullmatch(pattern, word)]


def test_the_solution_is_the_recognition_history(states):
    (history,) = states.accept("X", "abc").solutions
    assert [history["NEXT." * n + "EDGE"].string for n in range(3)] == ["a", "b", "c"]
    assert history["NEXT.INPUT.FIRST"].string == "b"
    assert history["NEXT.NEXT.NEXT.EDGE"].type == "undef"
    assert history["NEXT.NEXT.NEXT.INPUT"].type == "null"


def test_an_intersection_has_the_structure_of_the_papers_11(states):
    answer = states.query("A & P")
    assert (answer.word, answer.more) == ("abc", False)
    (alternative,) = answer.solutions[0].to_json()["alternatives"]
    nodes, names, at = alternative["nodes"], [], 0
    while "NEXT" in nodes[at]["features"]:
        names.append({name for name in nodes[at]["defined"] if "config" not in name})
        at = nodes[at]["features"]["NEXT"]
    assert names == [{"A", "P"}, {"B", "P"}, {"B", "Q"}, {"Y"}]


@pytest.mark.parametrize(
    ("term", "shortest"),
    [
        ("X", "c"),
        ("W", ""),
        ("A & !P & / ?* b ?* /", "abbc"),
        ("A & Z", None),
        ("X & !/ [a|b]* c /", None),
        ("guess & !X", None),
        ("idle", None),
        ("round-1 & !round-2", None),
        ("/ [a^7]* / & / [a^5]* / & / ?+ /", "a" * 35),
        ("A-star & / ? ? ? ?+ / & !/ ?* b ?* /", "acac"),
        ("/ [a|b]* a [a|b]^39 / & / a* | ?* c /", "a" * 40),
        ("A-then-Z & Z", None),
        ("A-star & / ?* a /", None),
    ],
)
def test_with_no_input_emptiness_is_decided(states, term, shortest):
    answer = states.query(term)
    assert answer.verdict == ("inconsistent" if shortest is None else "consistent")
    assert answer.word == shortest


@pytest.mark.parametrize("engine", ENGINES)
def test_edges_may_be_feature_structures(states, engine):
    def accepts(term, word):
        return bool(states.accept(term, word, engine=engine))

    assert accepts("voiced-run", "< [ VOICED yes, NASAL no ], [ NASAL yes ] >")
    assert not accepts("voiced-run", "< [ VOICED yes ], [ VOICED no ] >")
    assert not accepts("voiced-run", "a")
    assert accepts("!voiced-run", "< [ VOICED yes ], [ VOICED no ] >")
    assert not accepts("!voiced-run", "< [ VOICED yes ] >")


@pytest.mark.parametrize("name", ["anbn", "counted"])
def test_the_unifier_decides_what_is_not_finite_state(states, name):
    accepted = [word for word in words(6, "ab") if states.accept(name, word)]
    assert accepted == ["", "ab", "aabb", "aaabbb"]
    assert states.accept(name, "a" * 200 + "b" * 200)
    assert not states.accept(name, "a" * 200 + "b" * 201)


def test_a_splice_that_is_not_finite_state_has_a_complement(states):
    assert states.accept("!anbn", "aab")
    assert not states.accept("!anbn", "aabb")


@pytest.mark.parametrize("name", ["anbn", "counted"])
def test_the_compiler_refuses_it_by_name(states, name):
    with pytest.raises(tfs.NotFiniteStateError, match=name):
        states.accept(f"X | {name}", "ab", engine="automaton")


def test_declared_states_cannot_be_combined(tmp_path):
    text = 'S := non-final-config & proto-config & [ EDGE "a" ]. T := proto-config & [ EDGE "a" ].'
    text += "both == S & T. either == S | T. other == !S. with-stack := proto-config & [ S list ]."
    lexicon = loaded(tmp_path, text, "std/automata")
    for term in ("S & T", "!S", "both", "!either", "other"):
        with pytest.raises(tfs.TfsError, match="=="):
            lexicon.query(term)
        with pytest.raises(tfs.TfsError, match="=="):
            lexicon.accept(term, "a")
    assert lexicon.accept("either", "a")
    assert lexicon.accept("!with-stack", "a")


def test_recursion_through_negation_must_consume_something(tmp_path):
    with pytest.raises(tfs.TfsError, match="liar"):
        loaded(tmp_path, "liar == config & !liar.", "std/automata").accept("liar", "a")
    odd = "odd == non-final-config & [ NEXT !odd ]."
    lexicon = loaded(tmp_path, odd, "std/automata")
    for engine in ENGINES:
        verdicts = [bool(lexicon.accept("odd", "a" * n, engine=engine)) for n in range(5)]
        assert verdicts == [False, True, False, True, False]


@pytest.mark.parametrize(
    ("term", "word", "accepted"),
    [
        ("X", "ab" * 50_000 + "c", True),
        ("A-star", "abc" * 1000, True),
        ("ab-star & !W", "ab" * 1000, True),
        ("voiced-run | ab-star", "ab" * 1000 + "a", False),
        ("!guess", "ab" * 50_000 + "ac", False),
        ("/ [a|a a]* b /", "a" * 2000, False),
        ("/ [a|a a]* b /", "a" * 2000 + "b", True),
    ],
    ids=range(7),
)
def test_long_words_are_decided_within_a_fixed_number_of_steps_a_symbol(
    states, term, word, accepted
):
    assert states.accept(term, word).verdict == ("consistent" if accepted else "inconsistent")


TYPED_EDGES = """
X == non-final-config & [ EDGE $1(a | b | ch), NEXT $1(X | X | final-config) ].
"""


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "symbols",
    [
        "a := *top*. b := *top*. ch := *top*.",
        'a == "a". b == "b". ch == "ch".',
        "s := *top* & [ N string ]. " + 'a == s & [ N "1" ]. b == s & [ N "2" ]. ch == [ N "3" ].',
        'a == [ LEX "a" ]. b == [ LEX "b" ]. ch == [ LEX "ch", SURF "ch" ].',
    ],
)
def test_letters_stand_for_the_types_on_the_edges(tmp_path, symbols, engine):
    lexicon = loaded(tmp_path, symbols + TYPED_EDGES, "std/automata")
    for word, accepted in {"abch": True, "ch": True, "ab": False, "zch": False}.items():
        assert bool(lexicon.accept("X", word, engine=engine)) == accepted
        assert bool(lexicon.accept("!X", word, engine=engine)) != accepted
    assert lexicon.query("X").word == "ch"


@pytest.mark.parametrize("engine", ENGINES)
def test_an_edge_reads_the_subtypes_of_its_type(tmp_path, engine):
    text = "vowel := *top*. a := vowel. e := vowel. t := *top*."
    text += "vowels == final-config | non-final-config & [ EDGE vowel, NEXT vowels ]."
    lexicon = loaded(tmp_path, text, "std/automata")
    assert lexicon.accept("vowels", "aea", engine=engine)
    assert not lexicon.accept("vowels", "ate", engine=engine)
    assert not lexicon.accept("vowels", "vowel", engine=engine)


def test_a_template_keeps_its_strings_beside_types_that_are_pairs(tmp_path):
    text = 't == [ LEX "t" ]. Tq == non-final-config & [ EDGE t, NEXT final-config ].'
    lexicon = loaded(tmp_path, text, "std/automata")
    assert all(lexicon.accept(term, "t") for term in ("Tq", "/ t /", "Tq & / t /"))


def test_a_letter_that_is_both_a_type_and_a_string_is_refused(tmp_path):
    text = 'a := *top*. P == non-final-config & [ EDGE "a", NEXT final-config ].'
    text += "T == non-final-config & [ EDGE a, NEXT final-config ]."
    lexicon = loaded(tmp_path, text, "std/automata")
    assert lexicon.accept("P", "a")
    assert lexicon.accept("T", "a")
    assert lexicon.accept("P | T", "< a >")
    with pytest.raises(tfs.TfsError, match="as a list"):
        lexicon.accept("P | T", "a")


@pytest.mark.parametrize("engine", ENGINES)
def test_beside_pairs_a_string_on_an_edge_is_the_lexical_side(states, engine):
    verdicts = {"ac": True, "a:b c": True, "a:b": True, "b:a": False}
    for word, accepted in verdicts.items():
        assert bool(states.accept("X | / a:b /", word, engine=engine)) == accepted


@pytest.mark.parametrize(
    "term", ["!counted", "X & !push", "!push & [ STACK < > ]", "[ NEXT !pop ]", "/ ~counted /"]
)
def test_a_negation_that_would_be_no_complement_is_refused(states, term):
    questions = [
        lambda: states.accept(term, "ab"),
        lambda: states.accept(term, "ab", engine="automaton"),
        lambda: states.query(term),
        lambda: states.crosscheck([term]),
    ]
    if "[" not in term:  # a matrix is compared as a structure, and not by its words
        questions.append(lambda: states.compare(term, "X"))
    for ask in questions:
        with pytest.raises(tfs.TfsError, match="keeps information in the feature STACK") as error:
            ask()
        assert "--engine unify" not in str(error.value)


def test_a_state_may_negate_a_test_of_a_feature_that_it_sets(tmp_path):
    text = """
        done == final-config & [ STACK < > ].
        busy == config & [ STACK < "a" > ] & !done & ![ STACK < > ].
        wrong == !done.
        """
    lexicon = loaded(tmp_path, text, "std/automata")
    assert lexicon.accept("busy", "")
    with pytest.raises(tfs.TfsError, match="complement"):
        lexicon.accept("wrong", "")
    assert "wrong" in lexicon.crosscheck().skipped
