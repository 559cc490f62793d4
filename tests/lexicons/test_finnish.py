"""The commands on a language that is not shipped. The expected forms are model-labelled."""

from pathlib import Path

import pytest

import tfs
from tests.running import written

NOUNS = Path(__file__).parent / "finnish" / "nouns.tdl"
CELLS = ["NOM;SG", "GEN;SG", "PRT;SG", "IN+ESS;SG", "AT+ESS;SG", "FRML;SG", "IN+ALL;SG", "NOM;PL"]
PARADIGMS = """
katu kadun katua kadussa kadulla katuna katuun kadut
pöytä pöydän pöytää pöydässä pöydällä pöytänä pöytään pöydät
lehto lehdon lehtoa lehdossa lehdolla lehtona lehtoon lehdot
tupa tuvan tupaa tuvassa tuvalla tupana tupaan tuvat
jalka jalan jalkaa jalassa jalalla jalkana jalkaan jalat
luku luvun lukua luvussa luvulla lukuna lukuun luvut
kenkä kengän kenkää kengässä kengällä kenkänä kenkään kengät
ranta rannan rantaa rannassa rannalla rantana rantaan rannat
kampa kamman kampaa kammassa kammalla kampana kampaan kammat
silta sillan siltaa sillassa sillalla siltana siltaan sillat
parta parran partaa parrassa parralla partana partaan parrat
kukka kukan kukkaa kukassa kukalla kukkana kukkaan kukat
tyttö tytön tyttöä tytössä tytöllä tyttönä tyttöön tytöt
kauppa kaupan kauppaa kaupassa kaupalla kauppana kauppaan kaupat
talo talon taloa talossa talolla talona taloon talot
matka matkan matkaa matkassa matkalla matkana matkaan matkat
auto auton autoa autossa autolla autona autoon autot
muki mukin mukia mukissa mukilla mukina mukiin mukit
mopo mopon mopoa mopossa mopolla mopona mopoon mopot
pankki pankin pankkia pankissa pankilla pankkina pankkiin pankit
tiimi tiimin tiimiä tiimissä tiimillä tiiminä tiimiin tiimit
"""
ROWS = [
    (forms[0], form, f"N;{cell}")
    for forms in map(str.split, PARADIGMS.strip().splitlines())
    for form, cell in zip(forms, CELLS, strict=True)
]


@pytest.fixture(scope="module")
def finnish():
    return tfs.load(NOUNS)


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_every_form_and_no_other(finnish, engine):
    assert sorted(map(str, finnish.generate(engine=engine))) == sorted(map("\t".join, ROWS))


@pytest.mark.parametrize("word", ["katun", "kaduna", "audon", "pöydässa", "kadussä", "kadussA"])
def test_a_wrong_grade_or_vowel_has_no_analysis(finnish, word):
    assert finnish.analyze(word) == []


def test_it_is_clean_and_the_engines_agree(finnish):
    findings = finnish.check()
    assert (findings.errors, findings.warnings) == ([], [])
    assert finnish.crosscheck(length=2)


def test_the_rule_that_wants_the_weak_grade_is_named(finnish):
    (alignment,) = finnish.explain("katu", "GEN", "katun").derivations[0].alignments
    assert [(v.rule.name, v.position) for v in alignment.violations] == [("lenition", 3)]


def test_a_loan_that_went_native(finnish):
    changes = finnish.diff(move=[("auto", "native")]).changes
    added = {form for change in changes for form in change.added}
    assert added == {"audon", "audossa", "audolla", "audot"}


def test_new_words_are_fitted_from_a_genitive(finnish, tmp_path):
    forms = "sota\tsodan\tN;GEN;SG\nfoto\tfoton\tN;GEN;SG\n"
    finnish.fit(written(tmp_path, forms, "new.tsv", None), tmp_path / "more.tdl")
    more = tfs.load(tmp_path / "more.tdl")
    plurals = [row.form for lemma in ("sota", "foto") for row in more.generate(lemma, "PL")]
    assert plurals == ["sodat", "fotot"]
