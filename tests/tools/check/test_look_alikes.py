"""`check` tells rules from classes, twin classes from others, and archiphonemes from letters."""

import pytest

from tests.running import loaded, run, written
from tests.tools.check.test_findings import BASE, REALIZED, entry, only, rule

NO_SS = rule("no-ss", "%+:e <=> s _ s")
ENDINGS = """endings == realization &
  ( [ NUMBER sg, MORPH.ENDING /0/ ] | [ NUMBER pl, MORPH.ENDING /s/ ] ). c := noun & endings."""


def findings(folder, *lines, base=BASE):
    found = loaded(folder, "\n".join(lines) + base).check()
    return [(m.severity, m.location.line, m.text) for m in (*found.errors, *found.warnings)]


@pytest.mark.parametrize("parents", ["c", "c & no-ss"])
@pytest.mark.parametrize(
    "term",
    [
        "[ NUMBER pl ] & no-ss | [ NUMBER !pl ]",
        "[ NUMBER pl ] & no-ss",
        "[ NUMBER pl ] & [ MORPH.FORM / %+:i <=> x _ s / ] & allomorphy | [ NUMBER sg ]",
        "noun & no-ss | !noun",
    ],
)
def test_a_rule_for_some_cells_is_no_class(tmp_path, term, parents):
    lines = f"p == {term}.", NO_SS, entry("bus", parents), ENDINGS
    found = findings(tmp_path, *lines, base=REALIZED)
    assert {severity for severity, _, _ in found} == {"warning"}
    assert any(line == 1 and text.startswith("p applies to no entry") for _, line, text in found)


def test_an_unused_rule_for_some_cells_is_told_once_and_is_no_failure(tmp_path):
    lines = "p == [ NUMBER pl ] & no-ss | [ NUMBER !pl ].", NO_SS, entry("bus", "c"), ENDINGS
    result = run("check", written(tmp_path, "\n".join(lines) + REALIZED))
    assert result.returncode == 0 and "0 errors, 1 warning" in result.stdout


VOICING = rule("voice", "k:g <=> _ %+"), rule("ban", "k:g /<= _ %+ m")


@pytest.mark.parametrize("parent", ["voice", "word & voice", "noun & voice"])
def test_classes_that_differ_across_a_boundary_are_not_alike(tmp_path, parent):
    text = "\n".join((*VOICING, f"one := {parent}. two := {parent} & ban.", BASE))
    lexicon = loaded(tmp_path, text)
    assert not any("alike" in each.text for each in lexicon.check().warnings)


def test_a_rule_may_apply_at_a_boundary_within_a_form_that_entries_give(tmp_path):
    found = findings(tmp_path, *VOICING, "one := voice. two := voice & ban.")
    assert not any("never apply" in text for _, _, text in found)


@pytest.mark.parametrize(("part", "alike"), [("HEAD", False), ("STEM", True)])
def test_classes_that_ask_the_same_of_different_parts_are_not_alike(tmp_path, part, alike):
    found = findings(
        tmp_path,
        "headed := morph & [ HEAD pair-list ].",
        "compound := lexeme & [ MORPH [ HEAD #h, STEM #s, FORM / #h #s / ] ].",
        "one := compound & [ MORPH.STEM / $a / ].",
        f"two := compound & [ MORPH.{part} / ?* a ?* / ].",
        base="",
    )
    assert any("behave alike" in text for _, _, text in found) == alike


def plurals(folder, template, ending, *entries, parents="word & r"):
    """Line 3 is the first entry."""
    plural = f"c := {parents} & [ MORPH.ENDING /{{{ending}}}/ ]."
    found = findings(folder, rule("r", template), plural, *entries, base="")
    return [each for each in found if each[2].startswith("the archiphoneme")]


BACK = "A:a <=> [a|o|u] ?* _"
KOL, EV = entry("kol", "c"), entry("ev", "c")


def named(lemma, stem):
    return f'e := c & [ LEMMA "{lemma}", MORPH.STEM /{{{stem}}}/ ].'


@pytest.mark.parametrize(
    ("template", "ending", "word", "form"),
    [
        (BACK, "lAr", EV, "evlAr"),
        (BACK, "lAr", named("Ali", "Ali"), "AlilAr"),
        ("A:a => [a|o|u] ?* _", "lAr", named("at", "at"), "atlAr"),
        ("P:b <=> _ %+ a", "ta", named("kitap", "kitaP"), "kitaPta"),
        ("N:m <=> _ %+ b", "", named("dege", "N+dege"), "Ndege"),
        ("%^:0 <=> l %+ _", "^i", EV, "ev^i"),
        ("Ы:ы <=> л %+ _", "Ы", named("ит", "ит"), "итЫ"),
    ],
)
def test_an_archiphoneme_on_the_surface(tmp_path, template, ending, word, form):
    only(plurals(tmp_path, template, ending, word), "warning", 3, f"has the form {form} ")


def test_an_archiphoneme_whose_rule_is_not_inherited_is_told_once(tmp_path):
    found = plurals(tmp_path, BACK, "lAr", KOL, EV, parents="word")
    only(found, "warning", 3, "kollAr", "A:a", "1 more entry has such a fault: ev")


@pytest.mark.parametrize(
    ("template", "ending", "word"),
    [
        (BACK, "lAr", KOL),
        (f"[ {BACK} ] & [ A:e => _ ] & [ A:A /<= _ ]", "lAr", EV),
        (BACK, "lAr", named("Ankara", "Ankara")),
        ("A:Ä <=> _ r z", "", named("apple", "Apfel")),
        ("A:Ä <=> _ r z", "s", named("DAX", "DAX")),
        ("s:z <=> b %+ _", "s", EV),
        ("%':0 <=> s %+ _", "'s", EV),
        ("ン:ム <=> ア %+ _", "ン", EV),
    ],
)
def test_a_letter_of_the_spelling_is_no_archiphoneme(tmp_path, template, ending, word):
    assert plurals(tmp_path, template, ending, word) == []
