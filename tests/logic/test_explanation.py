import json
import random
import re
from pathlib import Path

import pytest

import tfs
from tests.logic.loading import TOP_FILES, grammar_of
from tfs.logic.explanation import explain, explain_definition
from tfs.logic.grammar import load_grammar
from tfs.logic.solver import Search
from tfs.logic.theory import Theory
from tfs.syntax.tdl import parse_term

GRAMMAR = """:include "std/automata".
num := *top*. sg := num. pl := num. g := *top* & [ G *top* ].
s := *top* & [ A *top*, B *top*, F *top* ].
linked := s & [ A #x, B #x ].
middle := linked.
singular := middle & [ A sg ].
q := s. r := s. qr := q & r & [ F sg ].
u := s & [ A sg ]. v := s. uv1 := u & v. uv2 := u & v.
strings := s & [ F "1" & "2" ].
cyclic := s & [ F #x & [ F #x ] ].
string-g := s & [ F "0", F.G "1" ].
X == non-final-config & [ EDGE $1("a" | "b" | "c"), NEXT $1(X | X | Y) ].
Y == final-config.
L == non-final-config & [ EDGE "a", NEXT L ].
DA := non-final-config & [ EDGE "a", NEXT DY ].
DX := non-final-config & [ EDGE "a", NEXT DX | DY ].
DY := final-config.
endless := s & [ F endless ].
choosy := s & [ A sg | pl ]. picky := s & [ B sg | pl ].
plain := *top* & [ TO *top* ]. one := plain & [ TO two ]. two := plain & [ TO two ].
"""


@pytest.fixture(scope="module")
def theory(tmp_path_factory):
    return Theory(grammar_of(tmp_path_factory.mktemp("explanation"), GRAMMAR))


def why(theory, text):
    formula = theory.formula(*parse_term(text))
    assert not Search(theory, formula).is_consistent()
    return explain(theory, formula)


def steps(failure, kind):
    sides = filter(None, (failure.left, failure.right))
    return [(s.text, s.location.line) for side in sides for s in side.chain if s.kind == kind]


@pytest.mark.parametrize(
    ("query", "kind", "path", "reason"),
    [
        ("[ A sg ] & [ A pl ]", "types", "A", "sg and pl have no common subtype"),
        ('[ F.G "a" & "b" ]', "strings", "F.G", 'the strings "a" and "b" differ'),
        ('[ F "0", F.G "1" ]', "feature", "F", "a string has no G"),
        ('"a" & [ LEX "b" ]', "feature", "", "a string has no LEX"),
        ("sg & [ A sg ]", "feature", "", "A is not appropriate for sg"),
        ("[ A sg, G sg ]", "feature", "", "no type has both A"),
        ("[ A sg & !num ]", "negation", "A", "sg is a kind of num, which is excluded"),
        ("X & !X", "negation", "", "X is both required and excluded"),
        ("[ A #x & [ F #x ] ]", "cycle", "A", "A = A.F"),
        ("[ A strings ]", "inconsistent-type", "A", "the type strings is inconsistent"),
        ("L", "infinite", "", "only infinite structures"),
        ("endless", "infinite", "F", "endless calls for another endless"),
        ("!*top*", "unsatisfiable", "", "nothing can satisfy"),
        ("[ A sg | pl ] & [ A g ]", "disjunction", "A", "every alternative fails"),
        ('X & [ INPUT < "a" > ]', "feature", "NEXT.INPUT", "the list has ended"),
    ],
)
def test_kinds(theory, query, kind, path, reason):
    failure = why(theory, query)
    assert not failure
    assert (failure.kind, ".".join(failure.path)) == (kind, path)
    assert reason in str(failure).splitlines()[0]
    assert json.loads(json.dumps(failure.to_json()))["kind"] == kind


def test_a_link_in_the_query(theory):
    assert str(why(theory, "[ A #x, B #x ] & [ A sg ] & [ B pl ]")).splitlines() == [
        "at B: sg and pl have no common subtype",
        "  sg, because",
        "    <query>:1:22: the query says A is sg",
        "    <query>:1:11: the query makes A and B one value",
        "  pl, because",
        "    <query>:1:33: the query says B is pl",
    ]


def test_a_link_above_the_clash_is_inherited(theory):
    failure = why(theory, "middle & [ A.G sg, B.G pl ]")
    assert steps(failure, "coreference") == [("linked makes A and B one value", 4)]
    assert steps(failure, "inheritance") == [("middle inherits from linked", 5)]


def test_a_constraint_of_the_common_subtype(theory):
    failure = why(theory, "q & [ F pl ] & r")
    assert steps(failure, "meet") == [("at the root, q and r meet in qr", 7)]


def test_an_added_bound_is_named_by_what_it_joins(theory):
    failure = why(theory, "u & v & g")
    assert "glbtype" not in str(failure) + str(why(theory, "u & v & [ A pl ]"))
    assert "(u & v)" not in str(failure)  # one of them is enough for the clash


def test_inequation(theory):
    failure = why(theory, "linked & [ A #x, B !#x ]")
    found = [each for each in (failure, *failure.alternatives) if each.kind == "inequation"]
    assert ("linked makes A and B one value", 4) in steps(found[0], "coreference")


def test_alternatives_ruled_out_earlier_are_told_too(theory):
    failure = why(theory, "([ A sg ] | [ F sg ]) & [ A pl, F #x, B #x ] & [ B pl ]")
    assert [each.path for each in failure.alternatives] == [("A",), ("F",)]


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("DA & DX", True),
        ("DX & DY", True),
        ("one & two", True),
        ("choosy & picky", False),
        ("cons & null", False),
        ("DA & sg", False),
    ],
)
def test_declared_states_are_told_to_use_definitions(theory, query, hint):
    assert ("must be defined with ==" in str(why(theory, query))) == hint


def test_definitions(theory):
    failures = {d.name: explain_definition(theory, d) for d in theory.grammar.expand_all()}
    assert {name: (f.kind, f.path, f.left.location.line) for name, f in failures.items()} == {
        "strings": ("strings", ("F",), 9),
        "cyclic": ("cycle", ("F",), 10),
        "string-g": ("feature", ("F",), 11),
    }


def test_a_long_word_has_a_short_explanation(theory):
    word = '"a", "b", ' * 1500
    text = str(why(theory, f'X & [ INPUT < {word} "z" > ]'))
    assert re.search(r'\^3000.\w+: "z" is compatible with none of "a", "b", "c"', text)
    assert len(text.splitlines()) < 30


def test_every_random_inconsistency_is_explained(theory):
    rng = random.Random(1)
    atoms = ["sg", "pl", "num", "linked", "singular", "q", "r", "choosy", '"a"', "#x", "#x", "#y"]

    def term(depth):
        if not depth:
            return rng.choice(atoms)
        shape = rng.choice(["[A {}]", "[B {}, F {}]", "({} | {})", "!({})", *["{} & {}"] * 2])
        return shape.format(term(depth - 1), term(rng.randrange(depth)))

    formulas = [theory.formula(*parse_term(f"{term(3)} & {term(2)}")) for _ in range(400)]
    failures = [explain(theory, f) for f in formulas if not Search(theory, f).is_consistent()]
    assert len(failures) > 100
    for failure in failures:
        assert failure.left or failure.alternatives or "nothing can" in failure.reason


@pytest.mark.parametrize(("name", "sample"), [("matrix-finnish", 60), ("erg", 15)])
def test_real_failures_cite_lines_that_say_so(data, name, sample):
    theory = Theory(load_grammar(data / "tdl" / name / TOP_FILES[name]))
    rows = [r.split("\t") for r in (data / "tdl" / name / "queries.tsv").read_text().splitlines()]
    queries = [query for answer, query in rows if answer == "inconsistent"]
    for query in random.Random(0).sample(queries, sample):
        failure = why(theory, query)
        assert failure.left, query
        assert "glbtype" not in str(failure)
        for side in filter(None, (failure.left, failure.right)):
            assert all(step.location for step in side.chain if step.kind != "meet")
            file, line, column = side.location
            text = query if file == "<query>" else Path(file).read_text().split("\n")[line - 1]
            if side.value[0] != "[" and failure.kind != "cycle" and " & " not in side.value:
                assert text[column - 1 :].lower().startswith((side.value.lower(), "<"))


@pytest.mark.parametrize(
    ("row", "remedy"), [('MORPH.STEM "bet"', "/{bet}/"), ("LEMMA beten", 'quotes: "beten"')]
)
def test_the_right_letters_in_the_wrong_notation(row, remedy):
    assert tfs.load("krieger").structure(f"word & [ {row} ]").remedy.endswith(remedy)
