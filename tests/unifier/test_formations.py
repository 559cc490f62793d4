"""Derivation, compounds and reduplication, by the unifier."""

from pathlib import Path

import pytest

import tfs
from tests.running import written
from tfs.compiler.engines import Engines
from tfs.forms import joined

FORMED = Path(__file__).with_name("formed.tdl")


@pytest.fixture(scope="module")
def german():
    return Engines.load(FORMED).inflector


@pytest.fixture(scope="module")
def lexicon():
    return tfs.load(FORMED)


def extended(folder, text):
    """The unifier of formed.tdl with more definitions."""
    return Engines.load(written(folder, FORMED.read_text("utf-8") + text, include=None)).inflector


def rows(forms):
    return [str(form).replace("\t", " ") for form in forms]


def generated(inflector, *question, **options):
    return joined(inflector.paradigms(*question, **options))


def bracketed(sign):
    inner = " ".join(bracketed(daughter) for _, daughter in sign.daughters)
    return f"{sign.name}({inner})" if inner else sign.lemma


@pytest.mark.parametrize(
    ("word", "analyses"),
    [
        ("unlesbarkeit", ["lesen V;POT;NEG;NMLZ"]),
        ("unlesbarheit", []),
        ("freiheit", ["frei ADJ;NMLZ"]),
        ("freibar", []),
        ("unfrei", ["unfrei ADJ", "frei ADJ;NEG"]),
        ("ununlesbar", ["lesen V;POT;NEG;NEG"]),
        ("arbeits", []),
        ("arbeitszeiten", ["arbeitszeit N;FEM;PL"]),
        ("arbeitzeit", []),
        ("tagarbeitstage", ["tagarbeitstag N;PL"]),
        ("taghäuser", ["taghaus N;PL"]),
        ("täghäuser", []),
        ("tägchen", ["tag N;SG;DIM"]),
        ("tagchen", []),
    ],
)
def test_analyses(german, word, analyses):
    assert [f"{row.lemma} {';'.join(row.tags)}" for row in german.analyze(word)] == analyses


def test_signs_have_their_parts(german):
    assert [*map(bracketed, german.signs("unlesbarkeit"))] == ["heit(un(bar(lesen)))"]
    [sign] = german.signs("hausarbeitszeiten")
    assert [(path, part.lemma) for path, part in sign.daughters] == [
        ("MOD", "hausarbeit"),
        ("HEAD", "zeit"),
    ]


def test_a_structure_holds_its_daughters(lexicon):
    [(row, structure)] = lexicon.structures("arbeitszeiten")
    assert row.lemma == "arbeitszeit"
    for path, value in [("LEMMA", "arbeitszeit"), ("MOD.LEMMA", "arbeit"), ("GENDER", "fem")]:
        assert value in structure[path].tdl()


@pytest.mark.parametrize(
    ("question", "first", "more"),
    [
        (("haus",), ["haus", "häuser"], False),
        (("haus", "DIM"), ["häuschen"], False),
        (("lesen", "DIM"), [], False),
        (("lesen", "NMLZ"), ["lesbarkeit", "unlesbarkeit", "ununlesbarkeit"], True),
        (("lesen", "NEG;NEG"), ["ununlesbar", "unununlesbar", "ununlesbarkeit"], True),
        (("lesen", None, "heit & [ BASE bar ]"), ["lesbarkeit"], False),
        (("lesen", None, None, 2), ["les", "lesbar", "unlesbar", "lesbarkeit"], False),
        (("arbeitszeit",), ["arbeitszeit", "arbeitszeiten"], False),
        (("arbeitszeit", "PL"), ["arbeitszeiten"], False),
        (
            (None, "PL", 'compound & [ MOD.LEMMA "tag", GENDER neut ]'),
            ["tagtage", "taghäuser"],
            False,
        ),
    ],
)
def test_generation(german, question, first, more):
    forms = generated(german, *question)
    assert [row.form for row in forms][: len(first) if more else None] == first
    assert forms.more == more


def test_everything_is_the_listed_words(german):
    assert {row.lemma for row in generated(german)} == set(german.cells.lemmas)
    assert "arbeits" not in [row.form for row in generated(german, depth=1)]


@pytest.mark.parametrize(
    ("term", "verdict"),
    [
        ("heit & [ BASE bar ]", True),
        ("heit & [ BASE.BASE.BASE lesen ]", True),
        ("derived & [ BASE bar ]", True),
        ("heit & [ MORPH.FORM / {un} %+ {un} ?* / ]", True),
        ("heit & [ BASE un, MORPH.FORM / $[h:k] / ]", True),
        ("compound & [ MOD compound, GENDER neut ]", True),
        ("bar & [ BASE bar ]", False),
        ("bar & [ BASE [ BASE sign ] ]", False),
        ("bar & [ BASE !lesen ]", False),
        ('heit & [ LEMMA "haus" ]', False),
        ("heit & [ MORPH.FORM / $x / ]", False),
        ("heit & [ BASE un & [ MORPH.FORM / f ?* / ] ]", False),
        ('heit & [ LEMMA "lesen", MORPH.FORM / $[h:h] / ]', False),
        ("compound & [ MORPH.FORM / ~$[a|e] / ]", False),
    ],
)
def test_queries_are_decided(lexicon, term, verdict):
    answer = lexicon.query(term, solutions=2)
    assert bool(answer) == verdict
    assert answer.text().startswith("consistent" if verdict else "inconsistent at")


def test_a_query_has_a_real_daughter(lexicon):
    [solution] = lexicon.query("heit & [ BASE bar ]").solutions
    assert '"lesen"' in solution["BASE.BASE.LEMMA"].tdl()
    assert lexicon.entries("heit").names == []
    assert lexicon.entries("[ CAT a ]").names == ["frei", "unfrei"]


def test_long_words_take_no_time(german):
    assert len(german.analyze("tag" * 100 + "häuser")) == 1
    assert not german.analyze("tag" * 100 + "x")
    assert len(german.analyze("un" * 100 + "lesbar")) == 1


def test_a_rule_rejects_millions_of_bracketings_at_once(tmp_path):
    text = """pile := sign & [ CAT a, MORPH.FORM / #l #r /,
        LEFT [ CAT a, MORPH.FORM #l ], RIGHT [ CAT a, MORPH.FORM #r ] ]."""
    inflector = extended(tmp_path, text)
    assert len(inflector.signs("frei" * 4)) == 5
    assert not inflector.analyze("frei" * 14 + "lesbarheit")
    assert inflector.analyze("frei" * 14 + "lesbarkeit")


def test_cycles_of_conversions_end_with_a_notice(tmp_path):
    text = """verbing := derived & [ CAT v, MORPH.FORM #f, BASE [ CAT a, MORPH.FORM #f ] ].
        unverbing := derived & [ CAT a, MORPH.FORM #f, BASE [ CAT v, MORPH.FORM #f ] ]."""
    inflector = extended(tmp_path, text)
    assert rows(inflector.analyze("freibar")) == ["frei freibar ADJ;POT"]
    assert inflector.analyze("freibar").more
    assert generated(inflector, "frei", "POT")[0].form == "freibar"
    tagged = extended(
        tmp_path, text + ":begin :instance :status tag. X := verbing. :end :instance."
    )
    tfs.set_limits(results=5)
    try:
        found = tagged.analyze("frei")
    finally:
        tfs.set_limits(results=None)
    assert [row.tags for row in found] == [("ADJ", *"X" * times) for times in range(5)]
    assert found.more


def test_a_daughter_can_be_copied(tmp_path):
    text = "twice := derived & [ CAT a, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM / #f %- #f / ]."
    inflector = extended(tmp_path, text)
    assert [*map(bracketed, inflector.signs("lesbar-lesbarkeit"))] == ["heit(twice(bar(lesen)))"]
    assert not inflector.analyze("lesbar-frei")
    assert [row.form for row in generated(inflector, "frei", where="twice")][:2] == [
        "frei-frei",
        "unfrei-unfrei",
    ]
    assert len(list(inflector.structures("frei-frei"))) == 1


def test_features_may_grow_without_bound(tmp_path):
    """Each *ge-* must be closed by a *-t*, which no finite automaton can count."""
    text = """counting := sign & [ CAT v, OPEN list ].
    step := counting & derived.
    push := step & [ OPEN < *top* . #o >, BASE [ OPEN #o, SHUT no, MORPH.FORM #f ], SHUT no,
                     MORPH.FORM / {ge} #f / ].
    pop := step & [ OPEN #o, BASE [ OPEN < *top* . #o >, MORPH.FORM #f ], SHUT yes,
                    MORPH.FORM / #f t / ].
    yes-no := *top*. yes := yes-no. no := yes-no.
    unclosed == declared-bound & [ OPEN cons ].
    counting :+ unclosed & [ SHUT yes-no ].
    counted := counting & root.
    mach := counted & [ LEMMA "mach", OPEN < >, SHUT no, MORPH.STEM /{mach}/ ]."""
    inflector = extended(tmp_path, text)
    sizes = [(opened, shut) for opened in range(9) for shut in range(9)]
    accepted = [(m, n) for m, n in sizes if inflector.analyze("ge" * m + "mach" + "t" * n)]
    assert accepted == [(n, n) for n in range(9)]


def test_an_entry_with_a_daughter_keeps_its_lemma(tmp_path):
    text = """prefixed := sign & [ CAT v, PART sign & [ MORPH.FORM #f ], MORPH.FORM / {vor} #f / ].
    vorlesen := prefixed & [ LEMMA "vorlesen", PART.LEMMA "lesen", PART.CAT v ]."""
    inflector = extended(tmp_path, text)
    assert [row.form for row in generated(inflector, "vorlesen")] == ["vorles"]
    assert rows(inflector.analyze("vorlesbar")) == ["vorlesen vorlesbar POT"]


def test_a_part_of_a_daughter_is_refused(tmp_path):
    text = "er := derived & [ BASE.MORPH.STEM #s, MORPH.FORM / #s {er} / ]."
    with pytest.raises(tfs.TfsError, match=r"splice in BASE\.MORPH\.FORM"):
        extended(tmp_path, text).analyze("leser")


def test_a_formation_may_exempt_its_daughter(tmp_path):
    text = """tum := derived & [ CAT n, MORPH.FORM / #f {tum} /,
        BASE noun & without(umlaut) & [ NUM pl, MORPH.FORM #f ] ]."""
    inflector = extended(tmp_path, text)
    assert [row.form for row in generated(inflector, "haus", where="tum")] == ["hausertum"]


def test_a_tag_may_test_the_lemma(tmp_path):
    text = ':begin :instance :status tag. HOME := [ LEMMA "haus" ]. :end :instance.'
    inflector = extended(tmp_path, text)
    assert rows(inflector.analyze("häuser")) == ["haus häuser N;PL;HOME"]
    assert rows(inflector.analyze("tage")) == ["tag tage N;PL"]
