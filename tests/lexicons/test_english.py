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

CELLS = ["V;NFIN", "V;SG;3;PRS", "V.PTCP;PRS", "V;PST", "V.PTCP;PST"]
PRINCIPAL_PARTS = ["V;NFIN", "V;PST", "V.PTCP;PST"]

PHENOMENA = {
    "plain suffixes": ["walk walks walking walked walked"],
    "e is deleted before a vowel": [
        "hope hopes hoping hoped hoped",
        "argue argues arguing argued argued",
    ],
    "e stays in a digraph": [
        "agree agrees agreeing agreed agreed",
        "hoe hoes hoeing hoed hoed",
        "dye dyes dyeing dyed dyed",
    ],
    "e stays to keep g soft": ["singe singes singeing singed singed"],
    "ie becomes y": ["die dies dying died died"],
    "y becomes i after a consonant only": [
        "try tries trying tried tried",
        "play plays playing played played",
        "ski skis skiing skied skied",
    ],
    "epenthesis": [
        "kiss kisses kissing kissed kissed",
        "watch watches watching watched watched",
        "echo echoes echoing echoed echoed",
    ],
    "no epenthesis": [
        "radio radios radioing radioed radioed",
        "solo solos soloing soloed soloed",
        "stomach stomachs stomaching stomached stomached",
    ],
    "doubling follows stress": [
        "refer refers referring referred referred",
        "offer offers offering offered offered",
    ],
    "doubling of c": ["panic panics panicking panicked panicked"],
    "epenthesis feeds doubling": ["quiz quizzes quizzing quizzed quizzed"],
    "optional doubling": [
        "travel travels traveling/travelling traveled/travelled traveled/travelled"
    ],
    "irregular verbs double after a single vowel": [
        "cut cuts cutting cut cut",
        "quit quits quitting quit quit",
        "eat eats eating ate eaten",
    ],
    "contraction of have": ["have has having had had"],
    "suppletion": ["go goes going went gone", "do does doing did done"],
    "modals are defective": ["- can - could -"],
}

IRREGULAR = {
    "shortening": "keep kept kept, feed fed fed, lead led led, shoot shot shot, light lit lit",
    "clusters before t": "send sent sent, leave left left, lose lost lost, mean meant meant",
    "bare d": "say said said, hear heard heard, flee fled fled, tell told told, make made made",
    "loss of the rhyme": "think thought thought, buy bought bought, catch caught caught",
    "three grades": "sing sang sung, begin began begun, swim swam swum, drink drank drunk",
    "participle like the preterite": (
        "sit sat sat, dig dug dug, strike struck struck, win won won, find found found, "
        "hold held held, understand understood understood"
    ),
    "participle on the preterite's vowel": (
        "break broke broken, choose chose chosen, tear tore torn, bear bore borne, "
        "wake woke woken, forget forgot forgotten"
    ),
    "participle on the base's vowel": (
        "come came come, run ran run, give gave given, take took taken, know knew known, "
        "fall fell fallen, drive drove driven, show showed shown"
    ),
    "doubling before -en": (
        "write wrote written, hide hid hidden, forbid forbade forbidden, beat beat beaten"
    ),
    "doublets": "dream dreamed/dreamt dreamed/dreamt, get got got/gotten",
}


@pytest.fixture(scope="module")
def english():
    return tfs.load("english")


@pytest.mark.parametrize("phenomenon", PHENOMENA)
def test_paradigms(english, phenomenon):
    for forms in PHENOMENA[phenomenon]:
        assert spelled(english, forms.strip("- ").split()[0], CELLS) == forms


@pytest.mark.parametrize("phenomenon", IRREGULAR)
def test_principal_parts(english, phenomenon):
    for forms in IRREGULAR[phenomenon].split(", "):
        assert spelled(english, forms.split()[0], PRINCIPAL_PARTS) == forms


def test_be_is_as_malouf_has_it(english):
    assert conjugated(english, "be", "V;PRS") == "am are is are are are"
    assert conjugated(english, "be", "V;PST") == "was were was were were were"
    assert spelled(english, "be", ["V;NFIN", "V.PTCP;PRS", "V.PTCP;PST"]) == "be being been"
    assert len(english.generate("be")) == 15
    assert set(english.generate("be", engine="unify")) == set(english.generate("be"))


def test_homographs_have_each_analysis(english):
    found = {(form.lemma, ";".join(form.tags)) for form in english.analyze("lay")}
    assert found == {("lay", "V;NFIN"), ("lay", "V;PRS"), ("lie", "V;PST")}


@pytest.mark.parametrize("word", ["goed", "stoped", "visitted", "trys", "hopeing", "singged"])
def test_misspellings_are_no_words(english, word):
    assert not english.analyze(word)


def test_new_verbs_join_the_classes(english, tmp_path):
    paradigms = [
        "vlog vlogs vlogging vlogged vlogged",
        "outswim outswims outswimming outswam outswum",
        "rewrite rewrites rewriting rewrote rewritten",
        "undergo undergoes undergoing underwent undergone",
    ]
    words = {forms[0]: (forms[0], *forms[3:]) for forms in map(str.split, paradigms)}
    lexicon = fitted(english, tmp_path, PRINCIPAL_PARTS, words)
    assert [spelled(lexicon, lemma, CELLS) for lemma in words] == paradigms


def test_accuracy(tmp_path, data):
    score = held_out_score("english", tmp_path, data)
    assert score.cells == 7295
    assert accuracy.accuracy(score) >= 0.99
    assert score.forms_per_cell <= 1.02


def test_check_finds_nothing(english):
    assert_clean(english)


def test_the_engines_agree(english):
    assert_engines_agree(english, 100)
