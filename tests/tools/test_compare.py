"""Equivalence and inclusion against trying every short word with the unifier."""

import json
import random
from itertools import product

import pytest

import tfs
from tests.running import loaded, run
from tests.tools.growing import FORMATIONS, agglutinating

PAPER = "epenth-1 & epenth-2 & epenth-3"
RULE_14 = "/ %+:e <=> [t|d] _ [s|t] /"


def words(comparison):
    report = comparison.to_json()
    return tuple([each["word"] for each in report[side]] for side in ("only_left", "only_right"))


def template(chance, leaves, depth=3):
    if not depth or chance.random() < 0.15:
        return chance.choice(leaves)
    form = chance.choice(("{} {}", "{} {}", "{} | {}", "{} & {}", "{}*", "~{}", "({})"))
    return f"[ {form.format(*(template(chance, leaves, depth - 1) for _ in range(2)))} ]"


@pytest.mark.parametrize(
    ("leaves", "letters", "length"),
    [(("a", "b", "?"), ("a", "b", "z"), 3), (("a:b", "a", "?"), ("a:b ", "a ", "z:b ", "z "), 2)],
)
def test_random_templates(leaves, letters, length):
    lexicon, chance, relations = tfs.load("std/automata"), random.Random(1), set()
    short = [word for n in range(length + 1) for word in product(letters, repeat=n)]
    for _ in range(25):
        # Each names the first leaf, so that both are over pairs or neither is.
        a, b = (f"/ {template(chance, leaves)} | {leaves[0]}^5 /" for _ in range(2))
        comparison = lexicon.compare(a, b)
        relations.add(comparison.relation)
        one, other = ({w for w in short if lexicon.accept(t, "".join(w))} for t in (a, b))
        report = comparison.to_json()
        for found, only, term, rival in (
            (report["only_left"], one - other, a, b),
            (report["only_right"], other - one, b, a),
        ):
            shortest = min(map(len, only), default=None)
            assert [w["length"] for w in found if w["length"] <= length] == [shortest] * bool(only)
            assert all(lexicon.accept(term, w["word"]) for w in found)
            assert not any(lexicon.accept(rival, w["word"]) for w in found)
    assert relations >= {"subsumes", "subsumed", "compatible"}


def test_states_templates_and_symbols_with_features(tmp_path):
    text = """
        X == non-final-config & [ EDGE $1("a" | "b" | "c"), NEXT $1(X | X | Y) ].
        Y == final-config.
        sound := *top* & [ VOICE bool ].  bool := *top*.  yes := bool.  no := bool.
        one-sound == non-final-config & [ EDGE sound, NEXT Y ].
        voiced == non-final-config & [ EDGE [ VOICE yes ], NEXT Y ]."""
    lexicon = loaded(tmp_path, text, "std/automata")
    assert lexicon.compare("X", "/ [a|b]* c /")
    assert lexicon.compare("!X & X", "/ a & b /")
    assert lexicon.compare("X", "Y").relation == "clash"
    assert words(lexicon.compare("X", "/ (a|b)^40 c /")) == (["a" * 41 + "c"], [])
    assert lexicon.compare("X", "Y").to_json()["sources"][1]["line"] == 3
    for a, b in (("one-sound", "voiced"), ('/ "ab" | a /', "/ a /")):
        (word,), none = words(lexicon.compare(a, b))
        assert (bool(lexicon.accept(a, word)), bool(lexicon.accept(b, word)), none) == (1, 0, [])


def test_the_papers_three_constraints_are_not_quite_its_rule():
    lexicon = tfs.load("krieger")
    comparison = lexicon.compare(PAPER, RULE_14)
    assert (comparison.relation, words(comparison)) == ("subsumes", (["+:e"], []))
    assert "bete" in lexicon.apply("bet+", PAPER)
    assert lexicon.apply("bet+", f"allomorphy & [ MORPH.FORM {RULE_14} ]") == ["bet"]
    # The edges of the word are all that they miss.
    assert lexicon.compare(f"{PAPER} & [ MORPH.FORM / %+:e /<= .#. _, _ .#. / ]", RULE_14)


RULES = """
    one == allomorphy & [ MORPH.FORM / a:b <=> _ %+ / ].
    two == allomorphy & [ MORPH.FORM / a:b => _ %+ / ].
    three == allomorphy & [ MORPH.FORM / a:b <= _ %+ / ].
    four == allomorphy & [ MORPH.FORM / a:b /<= b _ / ].
    five == allomorphy & [ MORPH.FORM / b:0 <=> %+ _ / ].
"""


def test_random_classes_against_applying_their_rules(tmp_path):
    chance, names = random.Random(2), ["one", "two", "three", "four", "five"]
    classes = [" & ".join(["word", *chance.sample(names, chance.randrange(4))]) for _ in range(7)]
    classes += ["word & one", "word & two & three"]
    lexicon = loaded(tmp_path, RULES + "".join(f"c{n} := {c}.\n" for n, c in enumerate(classes)))
    strings = [
        s for n in range(4) for s in map("".join, product("ab+", repeat=n)) if s.count("+") == 1
    ]
    pairs = [
        {(s, out) for s in strings for out in lexicon.apply(s, f"c{n}", engine="unify")}
        for n in range(len(classes))
    ]
    for (i, one), (j, other) in product(enumerate(pairs), repeat=2):
        report = lexicon.compare(f"c{i}", f"c{j}").to_json()
        assert (not report["only_left"]) == (one <= other), (classes[i], classes[j])
        for found in report["only_left"]:
            assert (found["lexical"], found["surface"]) in one - other
            assert found["length"] == min(len(lexical) for lexical, _ in one - other)
            assert found["reasons"]


def test_rules_are_constraints_over_the_pairs_of_both(tmp_path):
    lexicon = loaded(tmp_path, RULES + "free == allomorphy & [ MORPH.FORM / a:b => _ / ].")
    assert lexicon.compare("one", "two & three")
    assert lexicon.compare("one & five", "one").relation == "subsumed"
    assert words(lexicon.compare("free", "allomorphy")) == (["a:b"], [])
    (found,) = lexicon.compare("two", "one").to_json()["only_left"]
    assert (found["word"], [(r["rule"], r["line"]) for r in found["reasons"]]) == (
        "a +:0",
        [("one", 2)],
    )


CLASSES = """
    num := *top*. sg := num. pl := num.  gender := *top*. masc := gender. fem := gender.
    noun-morph := morph & [ OBLIQUE pair-list ].
    nominal := lexeme & [ NUM sg | pl, GENDER gender, MORPH noun-morph ].
    noun := nominal & word.
    umlaut == allomorphy & [ MORPH.STEM / a:ä <=> _ / ].
    rounding == allomorphy & [ MORPH.STEM / a:o <=> _ / ].
    in-plural == [ NUM pl ] & umlaut | [ NUM !pl ].
    endings == realization & ( [ MORPH.ENDING /a/ ] | [ NUM pl, MORPH.ENDING /i/ ] ).
    listed := noun & [ NUM $1(sg | pl), MORPH.ENDING $1(/a/ | /i/), GENDER masc ].
    realized := noun & endings & [ GENDER fem ].
    swapped := noun & [ NUM $1(pl | sg), MORPH.ENDING $1(/a/ | /i/) ].
    singular := listed & [ NUM sg ].
    mutating := listed & in-plural.
    by-stem := nominal & [ MORPH [ STEM #s, FORM / #s %+ a / ] ].
    by-oblique := nominal & [ MORPH [ OBLIQUE #s, FORM / #s %+ a / ] ].
    oblique-umlaut == allomorphy & [ MORPH.OBLIQUE / a:ä <=> _ / ].
"""


@pytest.mark.parametrize(
    ("a", "b", "relation", "cells"),
    [
        ("listed", "realized", "equal", []),
        ("listed", "swapped", "clash", ["[ NUM sg ]", "[ NUM pl ]"]),
        ("listed", "singular", "subsumes", ["[ NUM pl ]"]),
        ("listed", "noun", "subsumed", []),
        ("mutating", "listed", "compatible", ["[ NUM pl ]"]),
        ("by-stem", "by-oblique", "compatible", ["[ NUM sg ]", "[ NUM pl ]"]),
        ("mutating", "umlaut", "compatible", ["[ NUM sg ]"]),
    ],
)
def test_classes_are_compared_cell_by_cell(a, b, relation, cells, tmp_path):
    report = loaded(tmp_path, CLASSES).compare(a, b).to_json()
    differing = [cell for each in report["only_left"] for cell in each["cells"]]
    assert (report["relation"], differing) == (relation, cells)


def test_a_stem_has_no_boundary_unless_a_class_gives_it_one(tmp_path):
    text = """
        plain := word & [ MORPH.ENDING /a/ ].
        idle := plain & [ MORPH.FORM / b:p <=> %+ _ / ].
        compound := plain & [ MORPH.STEM / ? %+ ? / ]."""
    lexicon = loaded(tmp_path, text)
    assert lexicon.compare("plain", "idle")
    assert lexicon.compare("plain", "compound").relation == "subsumes"


def test_rules_on_a_part_of_the_word(tmp_path):
    lexicon = loaded(tmp_path, CLASSES)
    assert lexicon.compare("listed", "realized").to_json()["left_aside"] == ["GENDER"]
    assert words(lexicon.compare("umlaut", "rounding")) == (["a:ä +:0"], ["a:o +:0"])
    assert lexicon.compare("in-plural", "umlaut").relation == "subsumes"
    with pytest.raises(tfs.TfsError, match="CLASS & oblique-umlaut"):
        lexicon.compare("oblique-umlaut", "allomorphy")


def test_rules_of_a_twolc_file(tmp_path):
    (tmp_path / "old.twolc").write_text('Alphabet a b a:b %+:0 ;\nRules\n"r" a:b <=> _ %+: ;\n')
    lexicon = loaded(tmp_path, RULES + ':include "old.twolc".')
    assert lexicon.compare("old-rules", "one")
    (found,) = lexicon.compare("two", "old-rules").to_json()["only_left"]
    assert [(r["rule"], r["line"]) for r in found["reasons"]] == [("r", 3)]


def test_the_rules_of_a_real_language_are_not_intersected_whole(data):
    lexicon = tfs.load(data / "twolc" / "tur" / "tur.twol")
    tfs.set_limits(states=20_000)
    try:
        (found,) = lexicon.compare("tur-alphabet", "tur-rules").to_json()["only_left"]
    finally:
        tfs.set_limits(states=None)
    assert found["surface"] not in lexicon.apply(found["lexical"])


def test_other_terms_are_still_compared_as_structures():
    lexicon, cells = tfs.load("krieger"), ("weak-verb & [ AGR 1sg ]", "weak-verb & [ AGR 2sg ]")
    for a, b in (("1sg", "agr"), ("verb", "agr"), cells):
        assert lexicon.compare(a, b).to_json()["by"] == "structures"
    assert lexicon.compare("verb & adjective", "verb").to_json()["failure"]
    assert lexicon.compare("word", "lexeme").relation == "subsumed"
    assert lexicon.compare("verb", "adjective", by="structures").relation == "clash"
    assert words(lexicon.compare(*cells, by="words")) == (["+:0 e"], ["+:0 s t"])
    with pytest.raises(tfs.TfsError, match="agr has no words"):
        lexicon.compare("verb", "agr", by="words")


def test_the_command():
    same = run("compare", "krieger", "verb", f"{PAPER} & s-deletion")
    assert (same.returncode, same.stdout.split(":")[0]) == (0, "equal")
    different = run("compare", "krieger", "adjective", "verb", "--json")
    (reason,) = json.loads(different.stdout)["only_left"][0]["reasons"]
    assert (different.returncode, reason["rule"], reason["line"]) == (1, "epenth-3", 37)


def test_two_classes_show_a_few_differences_and_count_them_all(compact):
    comparison = tfs.load(compact("turkish")).compare("ir-verb", "ar-verb")
    text, report = str(comparison), comparison.to_json()
    for label, side in (("A but not B", "only_left"), ("B but not A", "only_right")):
        *words, count = (line for line in text.splitlines() if line.startswith(label))
        assert len(words) == 3 < len(report[side])
        assert f"3 of {len(report[side])} differences" in count
        assert words[0].startswith(f"{label}: {report[side][0]['word']} ")


def test_the_differing_cells_of_a_million_are_counted(tmp_path):
    lexicon = loaded(tmp_path, agglutinating(10))
    report = lexicon.compare("verb", "verb & nasal").to_json()
    # Only the cells in -mo-n… differ, since a stem has no boundary.
    assert (report["relation"], report["differing_cells"]) == ("compatible", [4**9, 4**9])
    assert [("MO" in w["cells"][0], w["reasons"][0]["rule"]) for w in report["only_left"]] == [
        (True, "nasal")
    ] * 3
    assert lexicon.compare("verb & nasal", "nasal & verb")
    narrower = lexicon.compare("verb", "verb & [ Fp pa ]", by="words").to_json()
    assert (narrower["relation"], narrower["differing_cells"]) == ("subsumes", [3 * 4**9, 0])


def test_formations(tmp_path):
    twin = (
        "plain := derived & [ CAT n, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM / #f %+ {heit} / ]."
    )
    lexicon = loaded(tmp_path, FORMATIONS + twin)
    assert lexicon.compare("heit", "plain & keit")
    report = lexicon.compare("plain", "heit").to_json()
    (found,) = report["only_left"]
    assert (found["surface"], found["reasons"][0]["rule"], report["depth"]) == (
        "barheit",
        "keit",
        2,
    )
    assert lexicon.compare("un", "bar").relation == "clash"
