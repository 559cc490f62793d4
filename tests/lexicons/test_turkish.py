import pytest

import tfs
from tests import accuracy
from tests.lexicons.paradigms import assert_clean, conjugated, fitted, spelled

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
    lexicon = tfs.load("turkish")
    lexicon.compile()
    return lexicon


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


DECLENSIONS = {
    "ev": "ev evi evin evde evim evine evleri",
    "oda": "oda odayı odanın odada odam odasına odaları",
    "kitap": "kitap kitabı kitabın kitapta kitabım kitabına kitapları",
    "renk": "renk rengi rengin renkte rengim rengine renkleri",
    "katalog": "katalog kataloğu kataloğun katalogda kataloğum kataloğuna katalogları",
    "ağız": "ağız ağzı ağzın ağızda ağzım ağzına ağızları",
    "vakit": "vakit vakti vaktin vakitte vaktim vaktine vakitleri",
    "zulüm": "zulüm zulmü zulmün zulümde zulmüm zulmüne zulümleri",
    "kayıp": "kayıp kaybı kaybın kayıpta kaybım kaybına kayıpları",
    "hak": "hak hakkı hakkın hakta hakkım hakkına hakları",
    "tıp": "tıp tıbbı tıbbın tıpta tıbbım tıbbına tıpları",
    "rol": "rol rolü rolün rolde rolüm rolüne rolleri",
    "kalp": "kalp kalbi kalbin kalpte kalbim kalbine kalpleri",
    "su": "su suyu suyun suda suyum suyuna suları",
    "imkân": "imkân imkânı imkânın imkânda imkânım imkânına imkânları",
    "ipucu": "ipucu ipucunu ipucunun ipucunda ipucum ipucuna ipuçları",
}


@pytest.mark.parametrize("lemma", DECLENSIONS)
def test_nouns(turkish, lemma):
    cells = "NOM;SG ACC;SG GEN;SG LOC;SG NOM;SG;PSS1S DAT;SG;PSS3S NOM;SG;PSS3P"
    assert spelled(turkish, lemma, [f"N;{cell}" for cell in cells.split()]) == DECLENSIONS[lemma]


WORDS = """
gelmek geldiyseniz V;IND;PST;POS;DECL;COP;COND;2;PL
gelmek gelmişlerdi V;INFR;3;PL;PST;POS;DECL;COP;PST
gelmek gelmeliydim V;OBLIG;POS;DECL;COP;1;SG;PST
gelmek gelseydik V;COND;POS;DECL;COP;1;PL;PST
gelmek gelmektedir V;NFIN;LOC;COP;ASSERT;3;SG
gelmek gelirken V;IND;PRS;POS;DECL;V.CVB;SIM;COP
okumak okuyalım V;OPT;1;PL;POS;DECL
okumak okumasınlar V;IMP;3;PL;NEG
okumak okumaksızın V;V.CVB;NEG;FORM
aramak arayarak V;V.CVB;MANNER
demek deyip V;V.CVB;SEQ
yemek yiyip V;V.CVB;SEQ
okumak okutturuldu V;CAUS;CAUS;PASS;IND;3;SG;PST;POS;DECL
yapmak yaptırttı V;CAUS;CAUS;IND;3;SG;PST;POS;DECL
almak alındı V;PASS;IND;3;SG;PST;POS;DECL
etmek edilemez V;PASS;POT;IND;3;SG;PRS;NEG;DECL
gitmek gidemeyebilir V;POT;NEG;POT;IND;3;SG;PRS;POS;DECL
gitmek gittiğimizi V;V.PTCP;PST;ACC;SG;PSS1P
demek diyenler V;V.PTCP;PRS;NOM;PL
okumak okunabilirlik V;PASS;POT;IND;PRS;POS;DECL;N;ABST;NOM;SG
kitap kitapçılığı N;N;AGT;N;ABST;ACC;SG
saat saatlik N;N;ABST;NOM;SG
güzel güzelleştirmek ADJ;V;INCH;CAUS;NFIN
küçük küçüğüm ADJ;NOM;SG;COP;1;SG;PRS
çocuk çocuktu N;NOM;SG;COP;3;SG;PST
ev evdekilerinkini N;LOC;SG;REL;GEN;PL;REL;ACC;SG
dün dünkü ADV;REL;NOM;SG
dört dördüncü NUM;ORD;NOM;SG
iki ikişer NUM;DISTR;NOM;SG
ben bana PRO;DAT;1;SG
biz bizimle PRO;INS;1;PL
bu bununla PRO;INS;3;SG
Irak Irak'ta PROPN;LOC;SG
İzmir İzmirli PROPN;ADJ;PROPR;NOM;SG
mi muydunuz PART;COP;2;PL;PST;INT
imek imiş V;COP;INFR;3;SG
değil değilim PART;NEG;COP;1;SG;PRS
"""
NO_WORDS = """kitapı saatlık ağızı hakı odaım gitiyor okudurdu alıldı geledi gelemek diyip
evki evdekiyi dünki bene Irakta evlerlerin güzelleşdi"""


def test_words_of_every_kind(turkish):
    expected = [tuple(line.split()) for line in WORDS.strip().splitlines()]
    found = {
        (row.lemma, w, ";".join(row.tags)) for _, w, _ in expected for row in turkish.analyze(w)
    }
    assert [row for row in expected if row not in found] == []


def test_words_that_break_a_rule_have_no_analysis(turkish):
    assert [word for word in NO_WORDS.split() if turkish.analyze(word)] == []


def test_every_released_row_is_still_produced(turkish, compact):
    released = tfs.load(compact("turkish")).generate()
    assert len(released) > 13_000
    assert [row for row in released if row not in turkish.analyze(row.form)] == []


def test_each_lemma_is_its_infinitive(turkish):
    infinitives = turkish.generate(tags="NFIN")
    assert len(infinitives) > 200
    assert [form for form in infinitives if form.form != form.lemma] == []


def test_new_verbs_join_the_classes(turkish, tmp_path):
    # The first two differ only in their lemmas as far as the given forms go.
    expected = {
        "sınmak": "sınar sınıyor sındı sınacak",
        "sınamak": "sınar sınıyor sınadı sınayacak",
        "resmetmek": "resmeder resmediyor resmetti resmedecek",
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
    for lemma in ("gitmek", "vakit", "buzdolabı", "ben"):
        assert turkish.generate(lemma, engine="unify") == turkish.generate(lemma)
    for word in ("gidemeyeceğimizi", "okutturuldu", "saatlikti", "evdekiler", "ağzında", "ağızı"):
        assert {*turkish.analyze(word, engine="unify")} == {*turkish.analyze(word)}
