"""Blocks of realization rules in Pāṇinian order, after Malouf (2005)."""

import pytest

import tfs
from tests.running import loaded

pytestmark = pytest.mark.parametrize("engine", ["unify", "automaton"])
VERBS = """
number := *top*. sg := number. pl := number.
person := *top*. first := person. third := person.
tense := *top*. present := tense. past := tense.
cell := word & [ TENSE present | past, NUMBER sg | pl, PERSON first | third ].
endings == realization & (
    [ TENSE present, NUMBER sg, PERSON third, MORPH.ENDING /s/ ]
  | [ MORPH.ENDING /0/ ]
  | [ TENSE past, MORPH.ENDING /e d/ ] ).
verb := cell & endings.
:begin :instance :status tag.
PRS := [ TENSE present ]. PST := [ TENSE past ]. 1 := [ PERSON first ]. 3 := [ PERSON third ].
SG := [ NUMBER sg ]. PL := [ NUMBER pl ].
:end :instance.
"""
CELLS = [(t, p, n) for t in ("PRS", "PST") for n in ("SG", "PL") for p in "13"]


def paradigm(folder, engine, parents, text="", stem=", MORPH.STEM /x/"):
    lexicon = loaded(folder, f'{text}\nx := {parents} & [ LEMMA "x"{stem} ].{VERBS}')
    rows = lexicon.generate("x", engine=engine)
    return " ".join("/".join(r.form for r in rows if r.tags == cell) or "-" for cell in CELLS)


def test_the_narrowest_rule_wins_in_whatever_order_they_are_written(tmp_path, engine):
    assert paradigm(tmp_path, engine, "verb") == "x xs x x xed xed xed xed"


def test_a_subclass_adds_narrower_rules(tmp_path, engine):
    more = "more == realization & [ TENSE past, NUMBER pl, MORPH.ENDING /n/ ]. old := verb & more."
    assert paradigm(tmp_path, engine, "old", more) == "x xs x x xed xed xn xn"


def test_of_equal_rules_that_of_the_lower_class_wins(tmp_path, engine):
    more = "t-past == realization & [ TENSE past, MORPH.ENDING /t/ ]."
    assert paradigm(tmp_path, engine, "verb & t-past", more) == "x xs x x xt xt xt xt"


def test_suppletion_is_an_entrys_own_rule(tmp_path, engine):
    stems = """stems == realization & ( [ MORPH.STEM /{go}/ ] | [ TENSE past, MORPH.STEM /{wend}/ ]
        | [ TENSE past, NUMBER !pl, PERSON first, MORPH.STEM /{yod}/ ] )."""
    expected = "go gos go go yoded wended wended wended"
    assert paradigm(tmp_path, engine, "verb & stems", stems, stem="") == expected


def test_a_referral_takes_the_exponent_of_another_cell(tmp_path, engine):
    same = "same == realization & [ TENSE past, NUMBER sg, MORPH.ENDING.AS [ TENSE present ] ]."
    assert paradigm(tmp_path, engine, "verb & same", same) == "x xs x x x xs xed xed"


def test_two_level_rules_apply_to_exponents(tmp_path, engine):
    schwa = "schwa == allomorphy & [ MORPH.FORM / %+:e <=> x _ s / ]."
    assert paradigm(tmp_path, engine, "verb & schwa", schwa) == "x xes x x xed xed xed xed"


def test_a_cell_that_no_rule_fills_is_a_gap(tmp_path, engine):
    only = "only == realization & [ NUMBER pl, MORPH.ENDING /n/ ]."
    assert paradigm(tmp_path, engine, "cell & only", only) == "- - xn xn - - xn xn"


def test_rules_that_overlap_are_an_error_that_names_both_and_a_cell(tmp_path, engine):
    plural = "plural == realization & [ NUMBER pl, MORPH.ENDING /n/ ]."
    with pytest.raises(tfs.TfsError) as error:
        paradigm(tmp_path, engine, "verb & plural", plural)
    for part in ("plural (", "lexicon.tdl:1)", "endings (", "lexicon.tdl:10)", "PST;1;PL"):
        assert part in str(error.value)


def test_referrals_in_a_circle_are_an_error(tmp_path, engine):
    circle = """circle == realization & (
        [ TENSE past, NUMBER sg, MORPH.ENDING.AS [ NUMBER pl ] ]
      | [ TENSE past, NUMBER pl, MORPH.ENDING.AS [ NUMBER sg ] ] )."""
    with pytest.raises(tfs.TfsError, match="circle"):
        paradigm(tmp_path, engine, "verb & circle", circle)


def test_a_block_inherits_the_rules_and_blocks_that_it_names(tmp_path, engine):
    text = """schwa == allomorphy & [ MORPH.FORM / %+:e <=> x _ [s|n] / ].
        more == realization & schwa & endings & [ TENSE past, NUMBER pl, MORPH.ENDING /n/ ]."""
    assert paradigm(tmp_path, engine, "cell & more", text) == "x xes x x xed xed xen xen"


UMLAUT = (
    "umlaut == realization & ( [ NUMBER pl, MORPH.FORM / a:e <=> _ / ] | [ MORPH.FORM / ?* / ] )."
)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("TENSE past", "af afs ef ef aved aved eved eved"),
        ("NUMBER pl", "af afs ev ev afed afed eved eved"),
    ],
)
def test_sound_rules_for_different_pairs_both_hold(tmp_path, engine, cells, expected):
    text = f"""{UMLAUT} voice == realization & [ {cells}, MORPH.FORM / f:v <=> _ %+ / ].
        both := verb & umlaut & voice."""
    assert paradigm(tmp_path, engine, "both", text, ", MORPH.STEM /{af}/") == expected
    lexicon = tfs.load(tmp_path / "lexicon.tdl")
    assert len(lexicon.analyze("eved", engine=engine)) == 2
    assert not lexicon.analyze("efed", engine=engine)
    told = str(lexicon.explain("eved"))
    assert "by umlaut" in told
    assert "by voice" in told


def test_sound_rules_for_one_pair_conflict(tmp_path, engine):
    text = """one == realization & [ MORPH.FORM / a:e <=> _ f / ].
        two == realization & [ MORPH.FORM / a:e <=> _ g / ].
        y := word & one & two & [ LEMMA "y", MORPH [ STEM /a/, ENDING /f/ ] ]."""
    with pytest.raises(tfs.TfsError, match=r"both fill MORPH\.FORM in every cell of"):
        loaded(tmp_path, text).generate("y", engine=engine)
