"""German inflection, one phenomenon a test."""

import pytest

import tfs
from tests import accuracy
from tests.lexicons.paradigms import (
    assert_clean,
    assert_engines_agree,
    conjugated,
    fitted,
    held_out_score,
    spelled,
)
from tests.running import loaded

PRINCIPAL_PARTS = ["V;NFIN", "V;IND;SG;3;PRS", "V;IND;SG;3;PST", "V.PTCP;PST"]
CASES = [f"N;{case};{number}" for number in ("SG", "PL") for case in ("NOM", "ACC", "DAT", "GEN")]
DEGREES = ["ADJ;NOM;FEM;SG", "ADJ;CMPR", "ADJ;SPRL"]


@pytest.fixture(scope="module")
def german():
    return tfs.load("german")


def forms(lexicon, lemmas, cell):
    return " ".join(spelled(lexicon, lemma, [cell]) for lemma in lemmas.split())


def test_schwa_follows_a_dental_or_a_cluster_but_not_a_syllable_that_can_close(german):
    assert forms(german, "beten reden atmen rechnen lernen wohnen kommen", "V;IND;SG;2;PRS") == (
        "betest redest atmest rechnest lernst wohnst kommst"
    )


def test_s_is_lost_in_a_sibilant_but_not_after_ch_or_sch(german):
    assert forms(german, "reisen mixen tanzen grüßen machen waschen", "V;IND;SG;2;PRS") == (
        "reist mixt tanzt grüßt machst wäschst"
    )


def test_a_schwa_syllable_takes_no_second_schwa(german):
    assert conjugated(german, "sammeln", "V;IND;PRS") == (
        "sammele/sammle sammelst sammelt sammeln sammelt sammeln"
    )
    assert forms(german, "feiern spielen knien", "V;NFIN") == "feiern spielen knien"


def test_a_changed_present_vowel_blocks_schwa(german):
    assert conjugated(german, "halten", "V;IND;PRS") == "halte hältst hält halten haltet halten"
    assert conjugated(german, "treten", "V;IND;PRS") == "trete trittst tritt treten tretet treten"
    assert forms(german, "laden bersten finden", "V;IND;SG;2;PRS") == "lädst birst findest"


def test_the_imperative_has_raising_but_not_umlaut(german):
    assert forms(german, "geben lesen nehmen fahren reden werden", "V;IMP;SG;2") == (
        "gib lies nimm fahr/fahre rede werde"
    )


@pytest.mark.parametrize(
    "parts",
    [
        "schneiden schneidet schnitt geschnitten",
        "beißen beißt biss gebissen",
        "schreien schreit schrie geschrien",
        "saufen säuft soff gesoffen",
        "quellen quillt quoll gequollen",
        "ziehen zieht zog gezogen",
        "finden findet fand gefunden",
        "treffen trifft traf getroffen",
        "nehmen nimmt nahm genommen",
        "kommen kommt kam gekommen",
        "essen isst aß gegessen",
        "sitzen sitzt saß gesessen",
        "bitten bittet bat gebeten",
        "schaffen schafft schuf geschaffen",
        "laufen läuft lief gelaufen",
        "lassen lässt ließ gelassen",
        "hauen haut hieb gehauen",
        "gehen geht ging gegangen",
        "verstehen versteht verstand verstanden",
        "senden sendet sandte gesandt",
        "bringen bringt brachte gebracht",
        "backen bäckt backte gebacken",
        "wissen weiß wusste gewusst",
        "mögen mag mochte gemocht",
        "haben hat hatte gehabt",
        "tun tut tat getan",
    ],
)
def test_ablaut_changes_the_vowel_and_its_length_the_consonant(german, parts):
    assert spelled(german, parts.split()[0], PRINCIPAL_PARTS) == parts


def test_the_past_subjunctive_has_its_own_grade(german):
    assert forms(german, "geben werfen biegen kennen denken sollen", "V;SBJV;SG;3;PST") == (
        "gäbe würfe böge kennte dächte sollte"
    )


def test_a_modal_has_a_past_for_its_present_and_no_imperative(german):
    assert conjugated(german, "können", "V;IND;PRS") == "kann kannst kann können könnt können"
    assert not german.generate("können", "IMP")


def test_sein_is_suppletive(german):
    assert conjugated(german, "sein", "V;IND;PRS") == "bin bist ist sind seid sind"
    assert conjugated(german, "sein", "V;SBJV;PRS") == "sei seiest sei seien seiet seien"


def test_ge_stands_only_before_a_stressed_syllable(german):
    lemmas = "beten beenden studieren frieren übersetzen geistern prophezeien"
    assert forms(german, lemmas, "V.PTCP;PST") == (
        "gebetet beendet studiert gefroren übersetzt gegeistert prophezeit"
    )


def test_a_particle_follows_the_finite_verb_and_precedes_ge(german):
    assert spelled(german, "anfangen", PRINCIPAL_PARTS) == "anfangen fängt an fing an angefangen"
    assert spelled(german, "vorbereiten", ["V.PTCP;PST"]) == "vorbereitet"
    assert spelled(german, "Rad fahren", PRINCIPAL_PARTS[1::2]) == "fährt Rad Rad gefahren"


def test_a_particle_without_separable_is_not_dropped_in_silence(tmp_path):
    entry = 'x := weak-verb & [ LEMMA "zusagen", MORPH [ STEM /{sag}/, PARTICLE /{zu}/ ] ].'
    assert not loaded(tmp_path, entry, include="german").generate("zusagen", engine="unify")


def test_plural_umlaut_falls_on_the_last_full_vowel(german):
    assert forms(german, "Gast Baum Saal Apfel Bischof Irrtum Feld Tag", "N;NOM;PL") == (
        "Gäste Bäume Säle Äpfel Bischöfe Irrtümer Felder Tage"
    )


def test_the_dative_plural_has_n_where_it_can(german):
    assert forms(german, "Tag Lehrer Wagen Frau Auto Lexikon Kaufmann", "N;DAT;PL") == (
        "Tagen Lehrern Wagen Frauen Autos Lexika Kaufleuten"
    )


def test_suffixes_double_and_learned_endings_go(german):
    assert forms(german, "Lehrerin Ergebnis Preis Museum Thema Modus", "N;NOM;PL") == (
        "Lehrerinnen Ergebnisse Preise Museen Themen Modi"
    )


def test_weak_nouns(german):
    assert spelled(german, "Herr", CASES[:5]) == "Herr Herrn Herrn Herrn Herren"
    assert spelled(german, "Name", CASES[:5]) == "Name Namen Namen Namens Namen"
    assert spelled(german, "Herz", CASES[:5]) == "Herz Herz Herzen Herzens Herzen"


def test_the_genitive_needs_its_e_only_after_a_sibilant(german):
    assert forms(german, "Kind Haus Lehrer", "N;GEN;SG") == "Kindes/Kinds Hauses Lehrers"


@pytest.mark.parametrize(
    ("lemma", "register", "dative"),
    [("Kind", "formal", "Kinde"), ("Kind", "neutral", "Kind"), ("Lehrer", "formal", "Lehrer")],
)
def test_the_dative_in_e_is_formal(german, lemma, register, dative):
    found = german.generate(lemma, "DAT;SG", where=f"[ REGISTER {register} ]")
    assert [form.form for form in found] == [dative]


def test_adjectives_have_an_epenthesis_of_their_own(german):
    assert forms(german, "frei klein heiß rund fesselnd typisch gebildet", "ADJ;SPRL;AB") == (
        "freiest/freist kleinst heißest rundest fesselndst typischst gebildetst"
    )
    assert spelled(german, "befreien", ["V;IND;SG;2;PRS"]) == "befreist"
    assert not german.analyze("kleinest") and not german.analyze("kleineste")


@pytest.mark.parametrize(
    ("lemma", "degrees"),
    [
        ("dunkel", "dunkle dunkler dunkelsten"),
        ("teuer", "teure teurer teuersten"),
        ("müde", "müde müder müdesten"),
        ("parallel", "parallele paralleler parallelsten"),
        ("alt", "alte älter ältesten"),
        ("groß", "große größer größten"),
        ("hoch", "hohe höher höchsten"),
        ("nah", "nahe näher nächsten"),
        ("gut", "gute besser besten"),
        ("viel", "viele mehr meisten"),
        ("lila", "lila - -"),
    ],
)
def test_comparison(german, lemma, degrees):
    assert spelled(german, lemma, DEGREES) == degrees


def test_new_verbs_find_their_class(german, tmp_path):
    words = [
        "gebären gebiert gebar geboren",
        "sieden siedet sott gesotten",
        "ausscheren schert_aus scherte_aus ausgeschert",
        "unterziehen unterzieht unterzog unterzogen",
        "innehaben hat_inne hatte_inne innegehabt",
    ]
    parts = {w.split()[0]: [part.replace("_", " ") for part in w.split()] for w in words}
    lexicon = fitted(german, tmp_path, PRINCIPAL_PARTS, parts)
    assert forms(lexicon, " ".join(parts), "V;SBJV;PL;1;PST") == (
        "gebären sötten scherten aus unterzögen hätten inne"
    )


@pytest.mark.parametrize("task", ["german-verbs", "german-nouns", "german-adjectives"])
def test_held_out_lemmas_meet_the_target(task, tmp_path, data):
    assert accuracy.meets_target(accuracy.TASKS[task], held_out_score(task, tmp_path, data))


def test_check_is_clean(german):
    assert_clean(german)


def test_the_engines_agree(german):
    assert_engines_agree(german, sample=30)
