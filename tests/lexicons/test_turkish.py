import pytest

import tfs
from tests import accuracy
from tests.lexicons.paradigms import (
    assert_clean,
    assert_engines_agree,
    conjugated,
    fitted,
    spelled,
)

AORIST, PROGRESSIVE, PAST, FUTURE = (
    f"V;IND;3;SG;{tense};POS;DECL" for tense in ("PRS", "PRS;PROG", "PST", "FUT")
)
CELLS = [AORIST, PROGRESSIVE, PAST, FUTURE]

PHENOMENA = {
    "harmony with spread vowels": {
        "almak": "alır alıyor aldı alacak",
        "kızmak": "kızar kızıyor kızdı kızacak",
        "gelmek": "gelir geliyor geldi gelecek",
        "bilmek": "bilir biliyor bildi bilecek",
    },
    "only high vowels are rounded": {
        "sormak": "sorar soruyor sordu soracak",
        "durmak": "durur duruyor durdu duracak",
        "görmek": "görür görüyor gördü görecek",
        "gülmek": "güler gülüyor güldü gülecek",
    },
    "a stem need not be harmonic": {"inanmak": "inanır inanıyor inandı inanacak"},
    "elision and buffer y": {
        "beklemek": "bekler bekliyor bekledi bekleyecek",
        "okumak": "okur okuyor okudu okuyacak",
    },
    "rounding reaches across an elided vowel": {
        "söylemek": "söyler söylüyor söyledi söyleyecek",
        "oynamak": "oynar oynuyor oynadı oynayacak",
    },
    "raising in open monosyllables": {
        "demek": "der diyor dedi diyecek",
        "yemek": "yer yiyor yedi yiyecek",
    },
    "d is devoiced": {
        "yapmak": "yapar yapıyor yaptı yapacak",
        "konuşmak": "konuşur konuşuyor konuştu konuşacak",
    },
    "t is voiced in one class only": {
        "gitmek": "gider gidiyor gitti gidecek",
        "kaybetmek": "kaybeder kaybediyor kaybetti kaybedecek",
        "bitmek": "biter bitiyor bitti bitecek",
    },
    "the k of a stem stays": {"bırakmak": "bırakır bırakıyor bıraktı bırakacak"},
}


@pytest.fixture(scope="module")
def turkish():
    return tfs.load("turkish")


@pytest.mark.parametrize("phenomenon", PHENOMENA)
def test_alternations(turkish, phenomenon):
    expected = PHENOMENA[phenomenon]
    assert {lemma: spelled(turkish, lemma, CELLS) for lemma in expected} == expected


def test_the_k_of_the_future_softens_before_a_vowel(turkish):
    assert conjugated(turkish, "gelmek", "V;IND;FUT;POS;DECL") == (
        "geleceğim geleceksin gelecek geleceğiz geleceksiniz gelecekler"
    )


def test_the_negative_aorist_loses_its_z_in_the_first_person(turkish):
    assert conjugated(turkish, "okumak", "V;IND;PRS;NEG;DECL") == (
        "okumam okumazsın okumaz okumayız okumazsınız okumazlar"
    )


def test_the_o_of_the_progressive_starts_a_new_harmony(turkish):
    assert conjugated(turkish, "görmek", "V;IND;PRS;PROG;NEG;DECL") == (
        "görmüyorum görmüyorsun görmüyor görmüyoruz görmüyorsunuz görmüyorlar"
    )


def test_the_past_copula_takes_the_endings_of_the_past(turkish):
    assert conjugated(turkish, "gelmek", "V;IND;PST;POS;DECL") == (
        "geldim geldin geldi geldik geldiniz geldiler"
    )
    assert conjugated(turkish, "gelmek", "V;IND;PST;PROG;POS;DECL") == (
        "geliyordum geliyordun geliyordu geliyorduk geliyordunuz geliyordular/geliyorlardı"
    )


def test_a_query_selects_the_order_of_plural_and_copula(turkish):
    usual = turkish.generate("gelmek", "3;PL;PST;PROG;POS", where="[ ORDER plural-first ]")
    assert [form.form for form in usual] == ["geliyorlardı"]


def test_each_lemma_is_its_infinitive(turkish):
    infinitives = turkish.generate(tags="NFIN")
    assert len(infinitives) > 200
    assert [form for form in infinitives if form.form != form.lemma] == []


def test_new_verbs_join_the_classes(turkish, tmp_path):
    # The first two differ only in their lemmas as far as the given forms go.
    expected = {
        "kanmak": "kanar kanıyor kandı kanacak",
        "kanamak": "kanar kanıyor kanadı kanayacak",
        "emretmek": "emreder emrediyor emretti emredecek",
        "dokumak": "dokur dokuyor dokudu dokuyacak",
    }
    words = {lemma: forms.split()[:2] for lemma, forms in expected.items()}
    lexicon = fitted(turkish, tmp_path, CELLS[:2], words)
    assert {lemma: spelled(lexicon, lemma, CELLS) for lemma in words} == expected


def test_only_the_verb_that_the_data_misspells_is_missed(tmp_path, data):
    result = accuracy.measure(accuracy.TASKS["turkish"], tmp_path, data)
    scores = result.held_out, result.rest
    assert sum(score.cells for score in scores) == 90 * 58
    assert {form.lemma for score in scores for form in score.missing} == {"işlemek"}  # *işleiyor
    assert all(score.forms_per_cell <= 1.04 for score in scores)


def test_check_finds_nothing(turkish):
    assert_clean(turkish)


def test_the_engines_agree(turkish):
    assert_engines_agree(turkish, 20)
