import random

import pytest

from tests.logic.loading import TOP_FILES, grammar_of, structure
from tfs.errors import TfsError
from tfs.logic.grammar import load_grammar
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.logic.structure import FeatureStructure
from tfs.logic.theory import Theory
from tfs.render.avm_text import avm_text
from tfs.render.tdl_text import tdl_text
from tfs.syntax.tdl import parse_term

GRAMMAR = """:include "std/automata".
num := *top*. sg := num. pl := num.
s := *top* & [ A *top*, B *top* ].
u := *top*. v := *top*. uv1 := u & v. uv2 := u & v.
pair := *top* & [ LEX string, SURF string ].
nums := list. num-cons := nums & cons & [ FIRST num, REST nums ]. num-null := nums & null.
X == non-final-config & [ EDGE $1("a" | "b"), NEXT $1(X | Y) ].
Y == final-config.
"""


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    return grammar_of(tmp_path_factory.mktemp("render"), GRAMMAR)


def solved(grammar, text):
    theory = Theory(grammar)
    return next(Search(theory, theory.formula(*parse_term(text))).solutions()).describe()


@pytest.mark.parametrize(
    "text",
    [
        "*top*",
        "u & v",
        r'"a \"b\" \\"',
        "^a+$",
        "< >",
        "< sg, ... >",
        "<! !>",
        "<! sg, pl !>",
        "num-cons & < sg, pl >",
        "< sg . num-cons & < pl > >",
        "s & [ A #1, B #1 ]",
        "s & [ A < sg . #1 & list >, B #1 ]",
        '< pair & [ LEX "a", SURF "" ] >',
    ],
)
def test_tdl_is_written_as_one_would_write_it(grammar, text):
    assert tdl_text(grammar, Description(structure(grammar, text))) == text


def test_a_dotted_list_reads_back(grammar):
    found = structure(grammar, "[ A < #x . < #y . #z > >, B < #z, #y, #x > ]")
    assert structure(grammar, tdl_text(grammar, Description(found))) == found


def test_negations_read_back(grammar):
    found = solved(grammar, "[ A [ A #x & num & !sg, B !#x ], B !(u & v) ]")
    text = tdl_text(grammar, found)
    assert "A #1 & num & !sg" in text
    assert "B !#1" in text
    assert solved(grammar, text) == found


def test_a_history_shows_its_states(grammar):
    assert avm_text(grammar, solved(grammar, 'X & [ INPUT < "b" > ]')).splitlines() == [
        "[ X",
        '  EDGE  #1 "b"',
        "  NEXT  [ Y  EDGE undef, NEXT undef, INPUT #2 < > ]",
        "  INPUT < #1 . #2 > ]",
    ]


def test_pairs_are_compact(grammar):
    text = '< [ LEX "+", SURF "" ], [ LEX "0", SURF "e" ], [ LEX "a" ] >'
    assert avm_text(grammar, Description(structure(grammar, text))) == '< +:0, "0":e, a:? >'


def test_path_and_depth(grammar):
    found = Description(structure(grammar, "[ A.A #x & [ A sg ], B #x ]"))
    assert avm_text(grammar, found, path="a.a.a") == "sg"
    assert avm_text(grammar, found, depth=1) == "[ s  A [ s ... ], B [ s ... ] ]"
    assert "B #1 [ s  A sg, B *top* ]" in avm_text(grammar, found, depth=2)
    with pytest.raises(TfsError, match="at A has no feature BB; did you mean B"):
        avm_text(grammar, found, path="A.BB")


def test_alternatives_have_their_own_tags(grammar):
    found = Description(structure(grammar, "[ A #x, B #x ]"))
    assert tdl_text(grammar, [found, found]) == "s & [ A #1, B #1 ] | s & [ A #2, B #2 ]"


@pytest.mark.parametrize("names", [("s", "A", "B"), ("cons", "REST", "FIRST")])
@pytest.mark.parametrize("length", [80, 3000])
def test_deep_structures_stay_narrow(grammar, names, length):
    type, down, side = names
    ids, features = grammar.hierarchy.ids, grammar.features.ids
    # A chain, and a list of its nodes, so that each of them is shared.
    arcs = [[(features["A"], 1), (features["B"], length + 1)]]
    end, leaf = 2 * length + 1, 2 * length + 3
    for node in range(1, length + 1):
        arcs.append([(features[down], node + 1 if node < length else end), (features[side], leaf)])
    for node in range(1, length + 1):
        rest = length + node + 1 if node < length else end + 1
        arcs.append([(features["FIRST"], node), (features["REST"], rest)])
    types = [ids["s"], *[ids[type]] * length, *[ids["cons"]] * length, *[ids["null"]] * 2, 0]
    found = FeatureStructure.build(types, [*arcs, [], [], []])
    avm, tdl = avm_text(grammar, Description(found)), tdl_text(grammar, Description(found))
    assert max(map(len, f"{avm}\n{tdl}".splitlines())) < 1000
    assert avm.count(f"#{length}") == tdl.count(f"#{length}") >= 2
    if length < 100:
        assert structure(grammar, tdl) == found


@pytest.mark.parametrize("name", ["matrix-finnish", "erg", "jacy"])
def test_real_structures_read_back(data, name):
    grammar, rng = load_grammar(data / "tdl" / name / TOP_FILES[name]), random.Random(0)
    cores = [grammar.core(t) for t in rng.sample(range(grammar.hierarchy.size), 60)]
    cores += [grammar.instance_core(key) for key in rng.sample(list(grammar.instances), 30)]
    for core in cores:
        assert structure(grammar, tdl_text(grammar, Description(core))) == core
        cut = structure(grammar, tdl_text(grammar, Description(core), depth=3))
        assert grammar.subsumes(cut, core)
        assert "glbtype" not in avm_text(grammar, Description(core))
