"""A tag of UniMorph 4 with brackets is one tag, in any inner order."""

import pytest

import tfs
from tests.running import loaded, run
from tfs.unimorph import tag_key

VERBS = """
agreement := *top*. sg1 := agreement. pl1 := agreement. pl2 := agreement. sg2 := agreement.
endings == realization & (
    [ AGR sg1, MORPH.ENDING /a/ ] | [ AGR pl1, MORPH.ENDING /e/ ] | [ AGR pl2, MORPH.ENDING /i/ ] ).
verb := word & endings & [ AGR sg1 | pl1 | pl2 ].
ik := verb & [ LEMMA "ik", MORPH.STEM /{ik}/ ].
:begin :instance :status tag.
V := verb.
a := [ TAG "NOM(1;SG)", AGR sg1 ].
b := [ TAG "NOM(1,PL)", AGR pl1 ].
c := [ TAG "NOM(PL;1)", AGR pl1 ].
d := [ TAG "NOM(2,PL)", AGR pl2 ].
e := [ TAG "ACC(1;SG)", AGR pl2 ].
:end :instance.
"""


@pytest.fixture(params=["unify", "automaton", "tfsc"])
def verbs(request, tmp_path):
    lexicon = loaded(tmp_path, VERBS)
    if request.param != "tfsc":
        return lexicon, request.param
    run("compile", tmp_path / "lexicon.tdl", "-o", tmp_path / "v.tfsc")
    return tfs.load(tmp_path / "v.tfsc"), None


def test_tags_are_printed_as_first_declared_and_read_in_any_order(verbs):
    lexicon, engine = verbs
    assert {form.form: form.tags for form in lexicon.generate("ik", engine=engine)} == {
        "ika": ("V", "NOM(1;SG)"),
        "ike": ("V", "NOM(1,PL)"),
        "iki": ("V", "NOM(2,PL)", "ACC(1;SG)"),
    }
    for tags in ("nom(sg,1)", "V;NOM(SG;1)", "V NOM(1, SG)", "V+NOM(SG,1)", ["NOM(SG,", "1)"]):
        assert [form.form for form in lexicon.generate("ik", tags, engine=engine)] == ["ika"]


@pytest.mark.parametrize("separator", "\t,;")
def test_gold_tags_match_as_wholes(verbs, separator, tmp_path):
    lexicon, engine = verbs

    def score(tags):
        (tmp_path / "gold").write_text(separator.join(["ik", "iki", tags]))
        return lexicon.test(tmp_path / "gold", engine=engine)

    assert score("V;ACC(SG,1);NOM(PL,2)")
    assert score("nom(2; pl);V;ACC(1;SG)")
    assert not score("V;NOM(2;SG);ACC(1;PL)")
    with pytest.raises(tfs.TfsError, match=r"gold:1: .*no partner"):
        score("V;NOM(2;PL")


def test_fit_reads_any_inner_order(tmp_path):
    (tmp_path / "new").write_text("ur\tura\tV;NOM(SG,1)\nur\ture\tNOM(PL;1);V\n")
    fit = loaded(tmp_path, VERBS).fit(tmp_path / "new")
    assert (len(fit.entries), fit.warnings) == (1, [])


def test_brackets_within_brackets():
    assert tag_key("ACC(PSS(SG;1);PL)") == tag_key("ACC(PL,PSS(1,SG))")
    assert tag_key("ACC(PSS(PL;1);SG)") != tag_key("ACC(PL,PSS(1,SG))")
