"""The faults of formations and of formed words, and the cases that look like them but are sound."""

import pytest

from tests.running import loaded, run, written
from tests.tools.check.test_findings import only, rule

BASE = """
cat := *top*. v := cat. a := cat. n := cat. num := *top*. sg := num. pl := num. link := num.
sign := lexeme & [ CAT cat ].
derived := sign & [ LEMMA #l, BASE sign & [ LEMMA #l ] ].
lesen := sign & [ CAT v, LEMMA "lesen", MORPH.FORM /{les}/ ].
frei := sign & [ CAT a, LEMMA "frei", MORPH.FORM /{frei}/ ].
"""
NOUNS = """
noun := sign & inner & [ CAT n, NUM num ].
simple := noun & word & [ NUM $1(sg | pl | link), MORPH.ENDING $1(/0/ | /{en}/ | /s/) ].
zeit := simple & [ LEMMA "zeit", MORPH.STEM /{zeit}/ ].
salz := simple & [ LEMMA "salz", MORPH.STEM /{salz}/ ].
:begin :instance :status tag. SG := [ NUM sg ]. PL := [ NUM pl ]. :end :instance.
"""
INNER = "inner == declared-bound & [ NUM link ]."


def affix(name, takes, gives, form, parents="derived"):
    base = f"BASE [ CAT {takes}, MORPH.FORM #f ]"
    return f"{name} := {parents} & [ CAT {gives}, {base}, MORPH.FORM / {form} / ]."


def compound(parents="noun", lemma="LEMMA #l, "):
    return (
        f"compound := {parents} & [ NUM #n, {lemma}MORPH.FORM / #m #h /, "
        f"MOD noun & [ NUM link, MORPH.FORM #m ], HEAD simple & [ NUM #n, {lemma}MORPH.FORM #h ] ]."
    )


BAR, UN = affix("bar", "v", "a", "#f %+ {bar}"), affix("un", "a", "a", "{un} %+ #f")
KEIT = rule("keit", "h:k <=> {bar} %+ _")


def heit(rules):
    return affix("heit", "a", "n", "#f %+ {heit}", f"derived & {rules}")


@pytest.fixture
def check(tmp_path):
    def findings(*lines):
        found = loaded(tmp_path, "\n".join(lines) + BASE).check()
        return [(m.severity, m.location.line, m.text) for m in found.messages]

    return findings


def test_recursive_derivation_and_compounds_are_sound(check):
    assert check(BAR, UN, heit("keit"), KEIT, INNER, compound(), NOUNS) == []


def test_a_formation_that_nothing_feeds(check):
    only(check(affix("lich", "n", "a", "#f %+ {lich}"), UN), "warning", 1, "lich forms no word")


def test_rules_that_clash_only_in_a_deep_word(check):
    loss = rule("loss", "h:0 <=> {un} %+ {un} %+ ?* _")
    found = check(heit("keit & loss"), KEIT, loss, BAR, UN)
    only(found, "error", 1, "heit(un(un(bar(lesen)))) has no form", "un+un+les+bar+heit", "keit (")
    assert check(heit("keit & loss & has-gaps"), KEIT, loss, BAR, UN) == []


def test_variation_across_a_junction_is_told_once(check):
    lines = rule("free", "b:p => s %+ _"), UN, heit("keit"), KEIT
    found = check(BAR.replace("derived", "derived & free"), *lines)
    only(found, "error", 1, "bar(lesen) has several forms: lesbar and lespar, since free")
    assert check(BAR.replace("derived", "derived & free & has-variants"), *lines) == []


def test_allomorphs_that_rules_choose_between_are_one_cell(check):
    bans = rule("r", "[ h:h /<= r %+ _ ] & [ k:k /<= i %+ _ ]")
    two = "heit := derived & r & [ CAT n, BASE [ CAT a, MORPH.FORM #f ], "
    two += "MORPH [ FORM / #f %+ #e /, ENDING #e & ( /{heit}/ | /{keit}/ ) ] ]."
    assert check(two, bans, BAR) == []
    only(check(two, rule("r", "h:h /<= r %+ _"), BAR), "error", 1, "freiheit and freikeit")


def test_a_rule_of_a_class_that_applies_only_in_compounds(check):
    lines = rule("one-s", "s:0 <=> %+ _ s"), "simple :+ one-s.", INNER
    assert check(*lines, compound(), NOUNS) == []
    idle = rule("one-s", "s:0 <=> %+ _ k"), *lines[1:]
    only(check(*idle, compound(), NOUNS), "warning", 1, "no entry (in words of up to 3 formations)")


def test_a_bound_cell_that_nothing_uses(check):
    only(check(INNER, NOUNS), "warning", 1, "no formation takes one")


def test_an_open_lemma_needs_a_citation_cell(check):
    only(check(compound(lemma=""), INNER, NOUNS), "warning", 1, "declared-citation")
    cited = "cited == declared-citation & [ NUM sg ]."
    assert check(compound("noun & cited", ""), cited, INNER, NOUNS) == []


def test_a_cycle_of_conversions(check):
    there, back = affix("to-a", "v", "a", "#f %+"), affix("to-v", "a", "v", "#f %+")
    only(check(there, back), "warning", 1, "to-a and to-v add no letter", "endless analyses")
    assert check(there, affix("to-v", "a", "v", "#f %+ e")) == []


def test_copying_draws_a_notice_and_no_warning(tmp_path):
    result = run("check", written(tmp_path, affix("twice", "v", "a", "#f %+ #f") + BASE))
    assert result.returncode == 0 and "0 errors, 0 warnings" in result.stdout
    assert "notice: twice uses one part of the word twice" in result.stderr


def test_a_search_that_is_cut_short_says_how_deep_it_got(check, monkeypatch):
    monkeypatch.setattr("tfs.tools.check.formations._STEPS", 0)
    only(check(BAR, UN), "notice", 1, "up to a depth of 1 formation only")


def test_a_type_that_gathers_formations_is_no_class_of_entries(check):
    assert not check(
        "suffixed := derived & [ BASE.MORPH.FORM #f, MORPH [ ENDING #e, FORM / #f %+ #e / ] ].",
        "bar := suffixed & [ CAT a, BASE.CAT v, MORPH.ENDING /{bar}/ ].",
        "nominal := suffixed & [ CAT n, BASE.CAT a ].",
        "heit := nominal & [ MORPH.ENDING /{heit}/ ].",
        "plural := derived & [ CAT v, BASE nominal & [ MORPH.FORM #f ], MORPH.FORM / #f %+ e / ].",
    )


def test_a_class_that_a_formation_singles_out_is_no_twin(check):
    assert not check(
        "adverb := sign & word & [ CAT n, MORPH.ENDING /0/ ]. timely := adverb.",
        'oft := adverb & [ LEMMA "oft", MORPH.STEM /{oft}/ ].',
        'heut := timely & [ LEMMA "heut", MORPH.STEM /{heut}/ ].',
        "ig := derived & [ CAT a, BASE timely & [ MORPH.FORM #f ], MORPH.FORM / #f {ig} / ].",
    )
