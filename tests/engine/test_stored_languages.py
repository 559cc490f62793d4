"""Languages have stable digests, and survive pickling."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace

from hypothesis import given, settings

from tests import regular_oracle as oracle
from tfs.rules import regular as r

A, B = oracle.letter("a"), oracle.letter("b")


def ring(size, leaf=A):
    states = [r.State(f"q{number}", None) for number in range(size)]
    for state, following in zip(states, [*states[1:], states[0]], strict=True):
        state.body = r.Union((r.EMPTY, r.Concatenation((leaf, following))))
    return states[0]


@settings(max_examples=40)
@given(oracle.languages() | oracle.machines())
def test_a_pickled_language_is_the_same(language):
    copy = pickle.loads(pickle.dumps(language))
    assert r.digest(copy) == r.digest(language)
    one, other = oracle.matcher(language), oracle.matcher(copy)
    assert all(one(word) == other(word) for word in oracle.words(oracle.LETTERS, 2))


def test_constants_keep_their_identity():
    constants = (r.ANY, r.OWN, r.EDGE, r.FOCUS, r.INSERTION, r.EMPTY, r.EVERYTHING, r.PADDING)
    state = r.State("q", None)
    state.body = r.Union((*constants, state))
    copy, literal = pickle.loads(pickle.dumps((state, r.literal("ab"))))
    assert copy.body.parts == (*constants, copy)
    assert r.lexical_string(literal) == ("a", "b")


def test_a_long_chain_of_states_needs_no_stack():
    start = ring(3000)
    assert r.digest(pickle.loads(pickle.dumps(start))) == r.digest(start)


def test_whatever_changes_the_meaning_changes_the_digest():
    pairs, one = (oracle.pair("e", "i"), oracle.pair("", "e")), r.context(A, B)
    rule = r.Rule(r.StringPair(pairs), "<=>", (one, one))
    languages = [
        *(rule, r.scoped(rule), replace(rule, arrow="=>")),
        replace(rule, contexts=(one,), exceptions=(one,)),
        replace(rule, centre=r.Concatenation(pairs)),
        *(r.ANY, r.OWN, A, r.Letter(A.symbols.others()), r.EMPTY, r.NOTHING, r.Slot(0), r.Slot(1)),
        *(ring(2), ring(2, B), r.Described(None), r.Described(None)),
    ]
    assert len(set(map(r.digest, languages))) == len(languages)


def test_a_digest_is_the_same_in_every_run():
    program = (
        "import tfs; from tfs.rules.regular import digest\n"
        "engines = tfs.load('krieger')._source.engines; engines.inflector.forms_of('beten')\n"
        "print(*sorted(digest(template.language) for template in engines.theory.templates))"
    )
    runs = (os.environ | {"PYTHONHASHSEED": seed} for seed in "12")
    one, other = (subprocess.check_output([sys.executable, "-c", program], env=e) for e in runs)
    assert one == other
    assert len(set(one.split())) > 5
