"""`tfs explain` on words by themselves, on formed words, and on classes too large to list."""

import json

import pytest

import tfs
from tests.audit.test_explain import blame
from tests.formed import DERIVED, agglutinating
from tests.running import loaded, run, written

LONG = "gelpatikumanasalarabada"


@pytest.fixture(scope="module")
def derived(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("derived"), DERIVED)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("large"), agglutinating())


def shape(sign):
    return (sign.lemma or sign.word_class, *map(shape, sign.parts))


def letter_changes(derivation):
    changes = derivation.alignments[0].changes
    return [(c.position, c.rules[0].name, c.sign) for c in changes if c.pair[0] != "+"]


def test_a_listed_word_is_explained_as_its_cell_is():
    krieger = tfs.load("krieger")
    for row in krieger.generate():
        if not krieger.entries(f'[ LEMMA "{row.form}" ]'):
            found = krieger.explain(row.form).derivations
            assert [(d.lemma, d.tags) for d in found] == [
                (one.lemma, one.tags) for one in krieger.analyze(row.form)
            ]
            assert krieger.explain(row.lemma, row.tags, row.form).derivations[0] in found


@pytest.mark.parametrize(
    ("word", "phrase"),
    [
        ("betst", "epenth-1 (lexicons/krieger.tdl"),
        ("sagex", "the path gets as far as sage\nno rule licenses 0:x"),
        ("blorfest", "no entry has the stem blorf"),
        ("betn", "did you mean beten"),
    ],
)
def test_what_stops_a_listed_word(word, phrase):
    explanation = tfs.load("krieger").explain(word)
    assert explanation.verdict == "not analyzed" and phrase in str(explanation)


def test_the_tree_of_formations_and_the_sign_behind_a_change(tmp_path, derived):
    (derivation,) = derived.explain("unlesbarkeit").derivations
    assert shape(derivation.tree) == ("heit", ("un", ("bar", ("lesen",))))
    assert (derivation.lemma, letter_changes(derivation)) == ("lesen", [(12, "keit", "heit")])
    result = run("explain", written(tmp_path, DERIVED), "lesbar", "--json")
    (part,) = json.loads(result.stdout)["derivations"][0]["tree"]["parts"]
    assert (result.returncode, part["path"], part["lemma"], part["line"]) == (
        0,
        "BASE",
        "lesen",
        16,
    )


def test_a_rule_governs_only_the_morphs_of_its_signs(derived):
    (derivation,) = derived.explain("ländsämter").derivations
    assert letter_changes(derivation) == [(2, "umlaut", "land"), (7, "umlaut", "amt")]
    assert (derivation.lemma, derivation.tags) == ("landsamt", ("N", "PL"))
    assert blame(derived.explain("ländsamter")) == [("umlaut", 7)]


def test_a_lemma_that_is_a_citation_form(derived):
    assert [d.forms for d in derived.explain("bildsamt", "PL").derivations] == [["bildsämter"]]
    assert blame(derived.explain("bildsamt", "PL", "bildsamter")) == [("umlaut", 7)]


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        (["lesbarheit"], ["keit (", "rejects h at position 9; it allows h:k"]),
        (["lesen", "N", "lesbarheit"], ["rejects h at position 9"]),
        (["freibar"], ["frei in the cell ADJ does not fit BASE of bar", "bar says BASE.CAT is v"]),
        (["bild", "NEG"], ["does not fit BASE of un", "in that cell BASE.CAT is n"]),
        (["bildamt"], ["does not fit MOD of compound", "compound says MOD.NUM is link"]),
        (["bilds"], ["inner (", "declares this cell bound"]),
        (["bildsxyzer"], ["no entry has the stem xyz", "MOD bild+s"]),
    ],
)
def test_why_a_formed_word_is_not_generated(derived, arguments, phrases):
    explanation = derived.explain(*arguments)
    assert not explanation and all(phrase in str(explanation) for phrase in phrases)


def test_formed_words_by_their_tags(derived):
    explanation = derived.explain("lesen", "NEG;N")
    assert explanation and explanation.derivations[0].forms == ["unlesbarkeit"]
    assert derived.explain("lesen", "NEG", "ununlesbar")


def test_a_formation_whose_rule_contradicts_its_daughters(tmp_path):
    text = DERIVED.replace("derived & keit &", "derived & keit & no-k &")
    text += "no-k == allomorphy & [ MORPH.FORM / :k /<= r %+ _ / ]."
    explanation = loaded(tmp_path, text).explain("lesen", "N")
    assert explanation.verdict == "no form"
    assert [rule.name for rule in explanation.derivations[0].conflict] == ["keit", "no-k"]


def test_a_cycle_of_conversions_ends(tmp_path):
    lexicon = loaded(
        tmp_path,
        DERIVED
        + """
        to-v := derived & [ CAT v, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM #f ].
        to-a := derived & [ CAT a, BASE [ CAT v, MORPH.FORM #f ], MORPH.FORM #f ].""",
    )
    explanation = lexicon.explain("freibar")
    assert shape(explanation.derivations[0].tree) == ("bar", ("to-v", ("frei",)))
    assert "more analyses" in explanation.notes[0]
    assert blame(lexicon.explain("freibarheit"))[0] == ("keit", 10)


def test_a_million_cells_are_counted_and_searched(large):
    everything = large.explain("gelmek")
    assert len(everything.derivations) == 3 and "1,048,576 cells" in everything.notes[0]
    (derivation,) = large.explain(LONG).derivations
    assert derivation.tags[:3] == ("PA", "TI", "KA")
    assert letter_changes(derivation) == [(12, "raising", None)]
    assert blame(large.explain("gelmek", "TI", LONG.replace("ku", "ka"))) == [("raising", 12)]
    assert "TI;KA" in large.explain("gelmek", "TO", LONG).notes[0]
    assert large.explain("gel+ti+ka", "geltiku", type="verb")


SPLIT = """C == / s | l | t | b /.
voicing == allomorphy & [ MORPH.STEM / t:d <=> _ .#. / ].
infixed := lexeme & voicing & [ MORPH [ STEM / #a #b /, ONSET #a & C, RHYME #b,
                                        FORM / #a {um} #b %+ {at} / ] ].
parts := morph & [ ONSET pair-list, RHYME pair-list ].
sulat := infixed & [ LEMMA "sulat", MORPH.STEM /{sulat}/ ].
ulat := infixed & [ LEMMA "ulat", MORPH.STEM /{ulat}/ ]."""


def test_a_split_stem_under_a_rule_on_the_stem(tmp_path):
    lexicon = loaded(tmp_path, SPLIT)
    (derivation,) = lexicon.explain("sulat").derivations
    assert derivation.forms == ["sumuladat"] and letter_changes(derivation) == [
        (7, "voicing", None)
    ]
    assert [slot.value for slot in derivation.slots] == ["sulat", "s", "ulat"]
    assert blame(lexicon.explain("sumulatat")) == [("voicing", 7)]
    assert blame(lexicon.explain("sulat", None, "sumuladad")) == [(None, 10)]
    assert "do not fit C (" in str(lexicon.explain("ulat"))


def test_an_exemption_is_named(tmp_path):
    loan = 'bar-loan := simple & umlaut & without(umlaut) & [ LEMMA "pal", MORPH.STEM /{pal}/ ].'
    (derivation,) = loaded(tmp_path, DERIVED + loan).explain("pal", "PL").derivations
    assert derivation.forms == ["paler"] and "pal is exempt from umlaut" in derivation.notes[0]
