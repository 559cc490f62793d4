"""`without(rule)`, on both engines."""

import pytest

import tfs
from tests.running import loaded

NOUNS = """
number := *top*. sg := number. pl := number.
epenthesis == allomorphy & [ MORPH.FORM / %+:e <=> s _ s / ].
voicing == allomorphy & [ MORPH.FORM / f:v <=> _ %+ s / ].
sounds == epenthesis & voicing.
endings == realization & ( [ MORPH.ENDING /0/ ] | [ NUMBER pl, MORPH.ENDING /s/ ] ).
latin == realization & [ MORPH.ENDING /i/ ].
noun := word & endings & sounds & [ NUMBER number & (sg | pl) ].
:begin :instance :status tag. SG := [ NUMBER sg ]. PL := [ NUMBER pl ]. :end :instance.
"""
ENGINES = pytest.mark.parametrize("engine", ["unify", "automaton"])


def entries(parents):
    return "".join(
        f'{stem} := {parents} & [ LEMMA "{stem}", MORPH.STEM /{{{stem}}}/ ].\n'
        for stem in ("bus", "elf")
    )


@ENGINES
@pytest.mark.parametrize(
    ("definitions", "parents", "expected"),
    [
        ("", "noun", "bus buses elf elvs"),
        ("loan := noun & without(epenthesis).", "loan", "bus buss elf elvs"),
        ("loan := noun & without(voicing). sub := loan.", "sub", "bus buses elf elfs"),
        ("", "noun & without(epenthesis)", "bus buss elf elvs"),
        ("", "without(epenthesis) & noun & epenthesis", "bus buss elf elvs"),
        ("", "noun & without(sounds)", "bus buss elf elfs"),
        ("", "noun & without(epenthesis, voicing)", "bus buss elf elfs"),
        ("foreign == without(voicing).", "noun & foreign", "bus buses elf elfs"),
        ("", "noun & latin & without(endings)", "busi busi elfi elfi"),
        (
            "own == realization & without(endings) & [ MORPH.ENDING /a/ ].",
            "noun & own",
            "busa busa elfa elfa",
        ),
        (
            "some == [ NUMBER sg ] | [ NUMBER pl ] & latin & without(endings).",
            "noun & some",
            "bus busi elf elfi",
        ),
        (
            "own == realization & ( [ NUMBER sg, MORPH.ENDING /s/ ] & without(voicing) | "
            "[ NUMBER pl, MORPH.ENDING /s a/ ] ).",
            "noun & own",
            "buses busesa elfs elvsa",
        ),
    ],
)
def test_who_is_exempt(tmp_path, engine, definitions, parents, expected):
    lexicon = loaded(tmp_path, NOUNS + definitions + entries(parents))
    assert [row.form for row in lexicon.generate(engine=engine)] == expected.split()
    for row in lexicon.generate(engine=engine):
        assert row in lexicon.analyze(row.form, engine=engine)
        assert lexicon.structures(row.form)


@ENGINES
def test_a_row_of_a_table_is_exempt_and_its_neighbour_is_not(tmp_path, engine):
    rows = "type\tLEMMA\tMORPH.STEM\nnoun\telf\telf\nnoun & without(voicing)\tchef\tchef\n"
    (tmp_path / "words.tsv").write_text(rows)
    lexicon = loaded(tmp_path, NOUNS + ':include "words.tsv".')
    assert [row.form for row in lexicon.generate(tags="PL", engine=engine)] == ["chefs", "elvs"]


def test_an_exempt_word_is_still_of_its_class(tmp_path):
    lexicon = loaded(tmp_path, NOUNS + "loan := noun & without(epenthesis)." + entries("loan"))
    assert not lexicon.query("bus & !noun")
    assert lexicon.apply("bus+s", "loan") == ["buss"]
    assert lexicon.apply("bus+s", "noun") == ["buses"]


@pytest.mark.parametrize(
    ("parents", "said"),
    [
        ("noun & without(word)", "word is no rule"),
        ("noun & without(voicng)", "did you mean voicing"),
        ("noun & !without(voicing)", "cannot stand under !"),
        ("noun & odd", "only from sound rules"),
    ],
)
def test_what_cannot_be_taken_away_is_refused_at_its_line(tmp_path, parents, said):
    rule = "[ NUMBER sg, MORPH.ENDING /a/ ] & without(endings)"
    odd = f"odd == realization & ( {rule} | [ NUMBER pl, MORPH.ENDING /a/ ] )."
    with pytest.raises(tfs.TfsError, match=said) as caught:
        loaded(tmp_path, NOUNS + odd * ("odd" in parents) + entries(parents)).generate()
    assert caught.value.message.location.line == NOUNS.count("\n") + 1


@pytest.mark.parametrize("rule", ["epenthesis", "sounds"])
def test_negating_an_inherited_rule_points_to_without(tmp_path, rule):
    errors = loaded(tmp_path, f"{NOUNS}loan := noun & !{rule}.").check().errors
    assert any(f"write without({rule})" in str(error) for error in errors)
