"""Guesses at unknown words. Each is tested by writing its entry, and asking the unifier."""

import json

import pytest

import tfs
from tests.running import loaded, run, written
from tests.tools.fit.fitted import VERBS

POSITIONS = 7  # of three suffixes each, which makes too many cells to list
LARGE = (
    "value := *top*. v0 := value. v1 := value. v2 := value.\n"
    + f"long-morph := morph & [ {', '.join(f'P{n} pair-list' for n in range(POSITIONS))} ].\n"
    + "".join(
        f"b{n} == realization & ( [ F{n} v0, MORPH.P{n} /0/ ] | [ F{n} v1, MORPH.P{n} /a {c}/ ]"
        f" | [ F{n} v2, MORPH.P{n} /u {c}/ ] ).\n"
        for n, c in enumerate("lmnrsvz")
    )
    + "voicing == allomorphy & [ MORPH.FORM / p:b <=> _ %+ [a|u] / ].\n"
    + f"noun := lexeme & voicing & {' & '.join(f'b{n}' for n in range(POSITIONS))} & ["
    + "".join(f" F{n} v0 | v1 | v2, MORPH.P{n} #{n + 1}," for n in range(POSITIONS))
    + " MORPH long-morph & [ STEM #s, FORM / #s %+ #1 #2 #3 #4 #5 #6 #7 / ] ].\n"
    + "".join(
        f'{w} := noun & [ LEMMA "{w}", MORPH.STEM /{{{w}}}/ ].\n' for w in ("kap", "dip", "ot")
    )
    + ":begin :instance :status tag.\n"
    + "".join(f"A{n} := [ F{n} v1 ]. U{n} := [ F{n} v2 ].\n" for n in range(POSITIONS))
    + ":end :instance.\n"
)
FORMED = """
cat := *top*. v := cat. a := cat.
sign := lexeme & [ CAT cat ].
verb := sign & [ CAT v, MORPH [ STEM #s, FORM #s ] ].
bar := sign & [ CAT a, LEMMA #l, BASE verb & [ LEMMA #l, MORPH.FORM #f ],
                MORPH.FORM / #f %+ {bar} / ].
les := verb & [ LEMMA "lesen", MORPH.STEM /{les}/ ].
trag := verb & [ LEMMA "tragen", MORPH.STEM /{trag}/ ].
:begin :instance :status tag. V := [ CAT v ]. ADJ := [ CAT a ]. :end :instance.
"""


@pytest.mark.parametrize(
    ("text", "word", "first"),
    [
        (VERBS, "fragte", "fragen fragte V;PST"),
        (VERBS, "redet", "reden redet V;PRS"),
        (VERBS, "klang", "klingen klang V;PST"),
        (VERBS, "hobte an", "anhoben hobte an V;PST"),
        (LARGE, "tobalunaz", "top tobalunaz A0;U2;A6"),
        (FORMED, "sagbar", "sagen sagbar V;ADJ"),
    ],
    ids=range(6),
)
def test_every_guess_is_an_entry_that_gives_the_word(tmp_path, text, word, first):
    guesses = loaded(tmp_path, text).guess(word)
    assert first in [str(form).replace("\t", " ") for form in guesses[0].analyses]
    assert [g.chance for g in guesses] == sorted((g.chance for g in guesses), reverse=True)
    assert len({guess.lemma for guess in guesses}) == len(guesses) <= 3
    entries = "".join(
        f'g{n} := {guess.type} & [ LEMMA "{guess.lemma}"'
        + "".join(f", {path} /{{{string}}}/" for path, string in guess.strings.items())
        + " ].\n"
        for n, guess in enumerate(guesses)
    )
    larger = loaded(tmp_path, f"{text}:begin :instance.\n{entries}:end :instance.")
    found = larger.analyze(word, engine="unify")
    assert {form for guess in guesses for form in guess.analyses} <= set(found)


def test_the_command_guesses_only_when_asked_and_only_at_unknown_words(tmp_path):
    path = written(tmp_path, VERBS)
    assert run("analyze", path, "fragte").stdout == "?\tfragte\t?\n"
    guessed = run("analyze", path, "--guess", "sagte", "fragte")
    known, first, *_ = guessed.stdout.splitlines()
    assert (guessed.returncode, known) == (1, "sagen\tsagte\tV;PST")
    assert first.startswith("fragen\tfragte\tV;PST\tguess ")
    text = json.loads(run("analyze", path, "--guess", "--text", "--json", "Fragte, sagte").stdout)
    assert [[g["lemma"] for g in word["guesses"][:1]] for word in text] == [["fragen"], []]


def test_a_lexicon_with_nothing_to_go_by_refuses(tmp_path):
    with pytest.raises(tfs.TfsError, match="none to go by"):
        loaded(tmp_path, "noun := word & [ MORPH.ENDING /s/ ].").guess("cats")
    loaded(tmp_path, VERBS).compile(tmp_path / "verbs.tfsc")
    refused = run("analyze", tmp_path / "verbs.tfsc", "--guess", "sagte")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "give the lexicon's TDL file" in refused.stderr
