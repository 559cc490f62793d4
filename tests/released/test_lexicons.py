"""The release's lexicon files give exactly the forms that they gave then, on both engines."""

from functools import cache
from pathlib import Path

import pytest

import tfs
from tests.released.digests import by_lemma, paradigm, recorded

FORMS = recorded("forms")
each_lexicon = pytest.mark.parametrize("name", FORMS)
load = cache(tfs.load)
WHICH, ORDER = 0, 1  # the parts of a paradigm's digest


def assert_as_released(name, paradigms, part=WHICH):
    def differs(lemma):
        was = FORMS[name].get(lemma)
        return was is None or paradigm(paradigms[lemma]).split()[part] != was.split()[part]

    if changed := [*filter(differs, paradigms)]:
        fault = "other forms" if part == WHICH else "their forms in another order"
        pytest.fail(
            f"{len(changed)} lemmas of {name} have {fault} than in the release: "
            f"{', '.join(changed[:30])}\n" + "\n".join(map(str, paradigms[changed[0]]))
        )


@each_lexicon
def test_only_the_standard_library_comes_from_the_package(name, lexicons):
    files = map(Path, load(lexicons / f"{name}.tdl").files)
    assert {file.parent.name for file in files if not file.is_relative_to(lexicons)} == {"std"}


@each_lexicon
def test_the_automaton_generates_every_form(name, lexicons):
    paradigms = by_lemma(load(lexicons / f"{name}.tdl").generate(engine="automaton"))
    assert_as_released(name, {lemma: [] for lemma in FORMS[name]} | paradigms)
    assert_as_released(name, paradigms, ORDER)


@each_lexicon
def test_the_automaton_analyzes_each_form_as_its_rows_and_no_others(name, lexicons):
    lexicon, rows = load(lexicons / f"{name}.tdl"), {}
    for row in lexicon.generate(engine="automaton"):
        rows.setdefault(row.form, set()).add(row)
    assert [
        word for word in rows if {*lexicon.analyze(word, engine="automaton")} != rows[word]
    ] == []


@each_lexicon
def test_the_unifier_generates_every_form(name, lexicons):
    """Not in the same order: it lists the two entries of `burn` one after the other."""
    lexicon, lemmas = load(lexicons / f"{name}.tdl"), FORMS[name]
    assert_as_released(name, {lemma: lexicon.generate(lemma, engine="unify") for lemma in lemmas})


@each_lexicon
def test_the_unifier_analyzes_as_the_automaton_does(name, lexicons):
    lexicon = load(lexicons / f"{name}.tdl")
    rows = lexicon.generate(engine="automaton")
    for row in rows[:: len(rows) // 5]:
        analyses = {*lexicon.analyze(row.form, engine="unify")}
        assert analyses == {other for other in rows if other.form == row.form}
