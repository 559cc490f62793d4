"""Random automata in every spelling: both engines against brute force, within bounds on work."""

from contextlib import contextmanager
from itertools import product
from random import Random
from unittest.mock import patch

import pytest

import tfs
from tests.engine import random_automata
from tests.engine.random_automata import LONGEST, WORDS, Speller
from tests.running import loaded
from tfs.rules.compiled import alternation

ENGINES = ("unify", "automaton")
STEPS = 20_000  # for any question here; a 25th of the default limit
STATES = 2_000


@contextmanager
def within(**limits):
    tfs.set_limits(**limits)
    try:
        yield
    finally:
        tfs.set_limits(**dict.fromkeys(limits))


def states_built(lexicon, term):
    """The most states that the backend builds of an automaton before it determinizes that."""
    with patch.object(alternation, "from_arcs", wraps=alternation.from_arcs) as built:
        lexicon.accept(term, "", engine="automaton")
    return max(1 + max(call.args[2], default=0) for call in built.call_args_list)


def compare_term(random, lexicon, term, words, context):
    some = random.sample(sorted(words), min(len(words), 5)) + random.sample(sorted(WORDS), 6)
    with within(steps=STEPS, states=STATES):
        for word, engine in product(some, ENGINES):
            verdict = bool(lexicon.accept(term, word, engine=engine))
            assert verdict == (word in words), f"{context}\n{term} on {word!r}, by {engine}"
        answer = lexicon.query(term)
        assert answer.verdict != "undecided", f"{context}\n{term}"
        return answer.word


def compare_automata(random, folder, terms=3):
    automaton = random_automata.automaton(random)
    speller = Speller(random, declared=random.random() < 0.1 and is_without_epsilon(automaton))
    text, named = speller.text(automaton), automaton.languages()
    lexicon = loaded(folder, text, None)
    of_pairs = "pairs" in speller.style  # a template then passes over insertions, which WORDS lack
    for _ in range(terms):
        depth = 0 if speller.declared else 2
        term, words = random_automata.term(random, named, depth, not of_pairs and depth > 0)
        shortest = compare_term(random, lexicon, term, words, text)
        if of_pairs:
            continue
        if words:
            assert len(shortest) == min(map(len, words)), f"{text}\n{term}"
            assert shortest in words or "?" in shortest, f"{text}\n{term}"
        else:
            assert shortest is None or len(shortest) > LONGEST, f"{text}\n{term}"


def is_without_epsilon(automaton):
    """A declared state cannot be an alternative of another at the same node."""
    return all(label for edges in automaton.edges.values() for label, _ in edges)


@pytest.mark.parametrize("seed", range(50))
def test_automata_and_templates_under_and_or_not(tmp_path, seed):
    compare_automata(Random(seed), tmp_path)


@pytest.mark.parametrize("seed", range(100, 112))
def test_automata_read_as_long_words_are(tmp_path, seed):
    with patch("tfs.rules.acceptance._LONG", -1):
        compare_automata(Random(seed), tmp_path)


@pytest.mark.parametrize("seed", range(32))
def test_the_backend_builds_no_more_states_than_were_written(tmp_path, seed):
    random = Random(seed)
    automaton = random_automata.automaton(random, states=(3, 8), edges=(2, 7))
    text = Speller(random, plain=True).text(automaton)
    assert states_built(loaded(tmp_path, text, None), "q0") <= automaton.size(), text


@pytest.mark.parametrize("seed", range(16))
def test_dense_automata_of_four_states_under_and_or_not(tmp_path, seed):
    random = Random(seed)
    automaton = random_automata.automaton(random, "ab", states=(4, 4), edges=(4, 8))
    text = Speller(random, plain=True).text(automaton)
    lexicon, named = loaded(tmp_path, text, None), automaton.languages()
    one, two = named["q0"], named["q1"]
    terms = {"q0 & q1": one & two, "q0 | q1": one | two, "!q0": WORDS - one, "q0 & !q1": one - two}
    for term, words in terms.items():
        assert states_built(lexicon, term) <= 4, text
        compare_term(random, lexicon, term, words, text)


@pytest.mark.parametrize("loops", [1, 5, 26])
def test_a_state_with_many_loops_is_one_state(tmp_path, loops):
    edges = " | ".join(f'"s{number}"' for number in range(loops))
    text = f'X == non-final-config & [ EDGE $1({edges} | "c"), NEXT $1({"X | " * loops} Y) ].'
    lexicon = loaded(tmp_path, f"{text} Y == final-config.", "std/automata")
    assert states_built(lexicon, "X") == 2
    assert lexicon.accept("X", "s0s0c", engine="automaton")


@pytest.mark.parametrize("seed", [188, 248, 513])
def test_a_state_that_looks_ahead_still_gives_a_shortest_word(tmp_path, seed):
    compare_automata(Random(seed), tmp_path, 5)
