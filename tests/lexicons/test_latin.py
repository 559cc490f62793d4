from unicodedata import normalize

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

PRINCIPAL_PARTS = ["V;IND;PRS;1;SG", "V;NFIN", "V;IND;PST;1;SG;PFV"]

TENSES = {
    "contraction and shortening": ("amō", "PRS", "amō amās amat amāmus amātis amant"),
    "shortening before a vowel": ("moneō", "PRS", "moneō monēs monet monēmus monētis monent"),
    "the linking vowel": ("regō", "PRS", "regō regis regit regimus regitis regunt"),
    "linking after u": ("metuō", "PRS", "metuō metuis metuit metuimus metuitis metuunt"),
    "-unt after i": ("audiō", "PRS", "audiō audīs audit audīmus audītis audiunt"),
    "lowering before r": (
        "capiō",
        "PASS;PRS",
        "capior caperis capitur capimur capiminī capiuntur",
    ),
    "the imperfect": (
        "amō",
        "PASS;PST;IPFV",
        "amābar amābāris amābātur amābāmur amābāminī amābantur",
    ),
    "the b-future links as the third conjugation does": (
        "amō",
        "PASS;FUT",
        "amābor amāberis amābitur amābimur amābiminī amābuntur",
    ),
    "the e-future": ("audiō", "FUT", "audiam audiēs audiet audiēmus audiētis audient"),
    "the perfect": ("dīcō", "PST;PFV", "dīxī dīxistī dīxit dīximus dīxistis dīxērunt"),
    "the pluperfect": ("sum", "PST;PRF", "fueram fuerās fuerat fuerāmus fuerātis fuerant"),
    "the future perfect": ("agō", "FUT;PRF", "ēgerō ēgeris ēgerit ēgerimus ēgeritis ēgerint"),
    "deponency": ("sequor", "PRS", "sequor sequeris sequitur sequimur sequiminī sequuntur"),
    "a deponent has no passive": ("sequor", "PASS;PRS", "- - - - - -"),
    "sum": ("sum", "PRS", "sum es est sumus estis sunt"),
    "rhotacism": ("sum", "FUT", "erō eris erit erimus eritis erunt"),
    "assimilation": ("possum", "PRS", "possum potes potest possumus potestis possunt"),
    "e before a back vowel": ("redeō", "PRS", "redeō redīs redit redīmus redītis redeunt"),
    "contraction of ii": ("eō", "PST;PFV", "iī īstī iit iimus īstis iērunt"),
    "no linking vowel": ("ferō", "PRS", "ferō fers fert ferimus fertis ferunt"),
    "a short theme vowel": ("dō", "PRS", "dō dās dat damus datis dant"),
    "a passive with active endings": ("faciō", "PASS;PRS", "fīō fīs fit fīmus fītis fīunt"),
    "volō": ("volō", "PRS", "volō vīs vult volumus vultis volunt"),
    "mālō": ("mālō", "PRS", "mālō māvīs māvult mālumus māvultis mālunt"),
}

PERFECTS = {
    "v after the theme vowel": "amō amāre amāvī, dēleō dēlēre dēlēvī, audiō audīre audīvī",
    "u in its place": "secō secāre secuī, moneō monēre monuī, aperiō aperīre aperuī",
    "a velar and s": "dūcō dūcere dūxī, coquō coquere coxī, spargō spargere sparsī",
    "a dental and s": "claudō claudere clausī, flectō flectere flexī, mittō mittere mīsī",
    "a labial and s": "scrībō scrībere scrīpsī, sūmō sūmere sūmpsī",
    "lengthening": "veniō venīre vēnī, capiō capere cēpī, moveō movēre mōvī, regō regere rēxī",
    "loss of the infix": "vincō vincere vīcī, frangō frangere frēgī, relinquō relinquere relīquī",
    "no sign": "vertō vertere vertī",
    "listed stems": "currō currere cucurrī, auferō auferre abstulī, absum abesse āfuī",
    "irregular infinitives": "sum esse fuī, possum posse potuī, volō velle voluī",
}


@pytest.fixture(scope="module")
def latin():
    return tfs.load("latin")


@pytest.mark.parametrize("phenomenon", TENSES)
def test_tenses(latin, phenomenon):
    lemma, tags, forms = TENSES[phenomenon]
    assert conjugated(latin, lemma, f"V;IND;{tags}") == forms


@pytest.mark.parametrize("phenomenon", PERFECTS)
def test_principal_parts(latin, phenomenon):
    for forms in PERFECTS[phenomenon].split(", "):
        assert spelled(latin, forms.split()[0], PRINCIPAL_PARTS) == forms


@pytest.mark.parametrize("stem", ["cant", "laud", "am"])
def test_the_present_is_as_malouf_has_it(latin, stem):
    forms = conjugated(latin, f"{stem}ō", "V;IND;PRS")
    without_macrons = normalize("NFD", forms).replace("\N{COMBINING MACRON}", "")
    assert without_macrons.split() == [stem + e for e in ("o", "as", "at", "amus", "atis", "ant")]


@pytest.mark.parametrize(
    "lemma, forms",
    [
        ("amō", "amārī amāns"),
        ("regō", "regī regēns"),
        ("capiō", "capī capiēns"),
        ("audiō", "audīrī audiēns"),
        ("faciō", "fierī faciēns"),
        ("eō", "īrī iēns"),
    ],
)
def test_passive_infinitive_and_participle(latin, lemma, forms):
    assert spelled(latin, lemma, ["V;NFIN;PASS", "V.PTCP;PRS"]) == forms


def test_length_tells_tenses_apart(latin):
    found = {word: latin.analyze(word) for word in ("venit", "vēnit", "regeris", "regēris")}
    assert {word: [";".join(form.tags) for form in forms] for word, forms in found.items()} == {
        "venit": ["V;IND;PRS;3;SG"],
        "vēnit": ["V;IND;PST;3;SG;PFV"],
        "regeris": ["V;IND;PASS;PRS;2;SG"],
        "regēris": ["V;IND;PASS;FUT;2;SG"],
    }


def test_each_lemma_is_its_first_person(latin):
    firsts = [form for form in latin.generate(tags="PRS;1;SG") if "PASS" not in form.tags]
    assert len(firsts) > 150
    assert [form for form in firsts if form.form != form.lemma] == []


def test_compounds_of_irregular_verbs_are_recognized(latin, tmp_path):
    expected = {
        "ineō inīre iniī": "inītur inībit",
        "obeō obīre obīvī": "obītur obībit",
        "differō differre distulī": "differtur differet",
        "tepefaciō tepefacere tepefēcī": "tepefit tepefaciet",
        "perficiō perficere perfēcī": "perficitur perficiet",
    }
    words = {parts.split()[0]: parts.split() for parts in expected}
    lexicon = fitted(latin, tmp_path, PRINCIPAL_PARTS, words)
    cells = ["V;IND;PASS;PRS;3;SG", "V;IND;FUT;3;SG"]
    assert [spelled(lexicon, lemma, cells) for lemma in words] == list(expected.values())


def test_accuracy(tmp_path, data):
    score = held_out_score("latin", tmp_path, data)
    assert score.cells == 9646
    assert accuracy.accuracy(score) >= 0.999
    assert score.forms_per_cell <= 1.01


def test_check_finds_nothing(latin):
    assert_clean(latin)


def test_the_engines_agree(latin):
    assert_engines_agree(latin, 35)
