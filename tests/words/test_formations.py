"""What a formation may say of its daughters, on both engines."""

import pytest

import tfs
from tests.running import loaded

SIGNS = """
cat := *top*. v := cat. n := cat.
gender := *top*. masc := gender. fem := gender.
sign := lexeme & [ CAT cat, GENDER gender, SEM *top*, COUNT list ].
verb := sign & [ CAT v ]. strong := verb. noun := sign & [ CAT n ].
derived := sign & [ LEMMA #l, BASE sign & [ LEMMA #l ] ].
go := strong & [ LEMMA "go", MORPH.FORM /{go}/ ].
:begin :instance.
ask := verb & [ LEMMA "ask", MORPH.FORM /{ask}/ ].
tag := noun & [ LEMMA "tag", MORPH.FORM /{tag}/, GENDER masc ].
uhr := noun & [ LEMMA "uhr", MORPH.FORM /{uhr}/, GENDER fem ].
:end :instance.
:begin :instance :status tag.
V := [ CAT v ]. N := [ CAT n ]. M := [ GENDER masc ]. F := [ GENDER fem ].
:end :instance.
"""
JOINED = """
joined := sign & [ CAT n, LEMMA #l, MORPH.FORM / #m %+ #h /,
                   MOD noun & [ MORPH.FORM #m ], HEAD noun & [ LEMMA #l, MORPH.FORM #h ] ].
"""
ENGINES = pytest.mark.parametrize("engine", ["unify", "automaton"])


def suffix(base, more=""):
    return (
        f"er := derived & [ CAT n, BASE {base} & [ MORPH.FORM #f ], MORPH.FORM / #f %+ r /{more} ]."
    )


def formed(lexicon, engine):
    rows = set(lexicon.generate(depth=1, engine=engine)) - set(lexicon.generate(engine=engine))
    for row in rows:
        assert row in lexicon.analyze(row.form, engine=engine)
    return sorted(f"{row.form}:{';'.join(row.tags)}" for row in rows)


@ENGINES
@pytest.mark.parametrize(
    ("base", "expected"),
    [
        ("verb", "askr gor"),
        ("strong", "gor"),
        ("verb & !strong", "askr"),
        ("(go | noun & [ GENDER masc ])", "gor tagr"),
        ("verb & !go", "askr"),
        ('verb & [ LEMMA "ask" ]', "askr"),
        ('verb & [ LEMMA !"ask" ]', "gor"),
        ("verb & [ LEMMA ^.*o$ ]", "gor"),
        ("verb & [ MORPH.FORM / ?* k / ]", "askr"),
        ("(strong | noun & [ GENDER fem ])", "gor uhrr"),
    ],
)
def test_which_entries_can_be_a_daughter(tmp_path, engine, base, expected):
    rows = formed(loaded(tmp_path, SIGNS + suffix(base)), engine)
    assert [row.partition(":")[0] for row in rows] == expected.split()


@ENGINES
def test_a_compound_takes_a_tag_from_its_head(tmp_path, engine):
    lexicon = loaded(tmp_path, SIGNS + JOINED + "both := joined & [ GENDER #g, HEAD.GENDER #g ].")
    assert formed(lexicon, engine) == [
        "tagtag:N;M;N;M",
        "taguhr:N;F;N;F",
        "uhrtag:N;M;N;M",
        "uhruhr:N;F;N;F",
    ]


@ENGINES
@pytest.mark.parametrize(
    ("other", "expected"), [("#g", ["tagtag", "uhruhr"]), ("!#g & masc", ["tagtag", "uhrtag"])]
)
def test_sisters_constrain_each_other(tmp_path, engine, other, expected):
    lexicon = loaded(
        tmp_path, SIGNS + JOINED + f"both := joined & [ MOD.GENDER #g, HEAD.GENDER {other} ]."
    )
    assert [row.partition(":")[0] for row in formed(lexicon, engine)] == expected


@ENGINES
def test_a_growing_semantics_is_finite_state(tmp_path, engine):
    text = suffix("[ SEM #s ]", ", SEM < #s >")
    assert loaded(tmp_path, SIGNS + text).analyze("go" + "r" * 12, engine=engine)[0].lemma == "go"


@ENGINES
def test_an_entry_with_a_daughter_keeps_its_own_lemma(tmp_path, engine):
    text = """built := sign & [ PART sign & [ MORPH.FORM #f ], MORPH.FORM / b e %+ #f / ].
    beask := built & [ LEMMA "beask", CAT v, PART.LEMMA "ask" ]."""
    rows = loaded(tmp_path, SIGNS + text).analyze("beask", engine=engine)
    assert rows == [("beask", "beask", ("V",))]


@ENGINES
def test_an_inner_sign_that_an_entry_spells_out_is_no_daughter(tmp_path, engine):
    text = """built := sign & [ PART sign & [ MORPH.FORM #f ], MORPH.FORM / b e %+ #f / ].
    begin := built & [ LEMMA "begin", CAT v, PART.MORPH.FORM /{gin}/ ]."""
    assert [
        row.form for row in loaded(tmp_path, SIGNS + text).generate("begin", engine=engine)
    ] == ["begin"]


@pytest.mark.parametrize(
    ("text", "accepted", "rejected"),
    [
        (
            "re := derived & [ BASE verb & [ MORPH.FORM #f ], MORPH.FORM / #f #f / ].",
            "gogo",
            "goask",
        ),
        (JOINED + "echo := joined & [ LEMMA #l, MOD.LEMMA #l ].", "tagtag", "uhrtag"),
        (
            """:begin :instance.
            o := sign & [ LEMMA "o", MORPH.FORM /o/, COUNT < >, CAT v ].
            :end :instance.
            up := derived & [ CAT v, COUNT < "x" . #n >, MORPH.FORM / #f a /,
                              BASE [ LEMMA "o", CAT v, COUNT #n, MORPH.FORM #f ] ].
            down := derived & [ CAT n, COUNT #n, MORPH.FORM / #f b /,
                                BASE [ LEMMA "o", COUNT < "x" . #n >, MORPH.FORM #f ] ].""",
            "o" + "a" * 9 + "b" * 9,
            "o" + "a" * 9 + "b" * 10,
        ),
    ],
)
def test_what_is_not_finite_state_is_still_answered_rightly(tmp_path, text, accepted, rejected):
    lexicon = loaded(tmp_path, SIGNS + text)
    assert lexicon.analyze(accepted)
    assert not lexicon.analyze(rejected)
    assert lexicon.analyze("ask") == [("ask", "ask", ("V",))]
    assert "not finite-state, so not compared" in str(report := lexicon.crosscheck())
    assert report
    with pytest.raises(tfs.NotFiniteStateError):
        lexicon.compile()


@ENGINES
def test_a_part_of_a_daughter_is_refused(tmp_path, engine):
    text = "er := derived & [ BASE.MORPH.STEM #s, MORPH.FORM / #s %+ r / ]."
    with pytest.raises(tfs.TfsError, match=r"BASE\.MORPH\.FORM"):
        loaded(tmp_path, SIGNS + text).analyze("gor", engine=engine)


@ENGINES
@pytest.mark.parametrize("name", ["declared-bound", "declared-citation"])
@pytest.mark.parametrize("definition", ["{} := sign.", "{} == [ CAT v ]."])
def test_a_lexicon_keeps_a_name_that_std_has_gained(tmp_path, engine, name, definition):
    own = f'own == {name} & [ CAT v ]. be := sign & own & [ LEMMA "be", MORPH.FORM /{{be}}/ ].'
    lexicon = loaded(tmp_path, SIGNS + definition.format(name) + own)
    assert lexicon.generate("be", engine=engine) == [("be", "be", ("V",))]
    assert name not in str(lexicon.check())


def test_a_declaration_of_bound_cells_cannot_test_a_form(tmp_path):
    path = tmp_path / "x.tdl"
    path.write_text(
        ':include "std/morphology".\ninner == declared-bound & [ MORPH.ENDING /s/ ].\n'
        'a := word & inner & [ LEMMA "a", MORPH [ STEM /a/, ENDING /s/ ] ].'
    )
    assert "cannot test a form" in str(tfs.load(path).check())
    with pytest.raises(tfs.TfsError, match=r"x.tdl:2.*cannot test a form"):
        tfs.load(path).generate()
