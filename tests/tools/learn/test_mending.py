"""Proposals are pasted into the files as they say, and `test` must then agree with them."""

import json

import pytest

import tfs
from tests.running import run

NOUNS = """:include "std/morphology".
num := *top*.  sg := num.  pl := num.
nominal := word & [ NUM num ].
voicing == allomorphy & [ MORPH.FORM / f:v <=> _ e %+ s / ].
y-to-i == allomorphy & [ MORPH.FORM / y -> i e || _ %+ s / ].
noun := nominal & voicing & [ NUM $1(sg | pl), MORPH.ENDING $1(/0/ | /s/) ].
en-noun := nominal & [ NUM $1(sg | pl), MORPH.ENDING $1(/0/ | /{en}/) ].
hos := en-noun & [ LEMMA "hos", MORPH.STEM /{hos}/ ].
:begin :instance :status tag.
SG := [ NUM sg ].  plural := [ TAG "PL", NUM pl ].
:end :instance.
:include "nouns.tsv".
"""
RIGHT = "cat:cats knife:knives life:lives wife:wives kiss:"
SPELLINGS = ["row", "type", "instance"]


def files(folder, words, spelling="row"):
    """Every word is entered as a plain noun."""
    pairs = [word.split(":") for word in f"{RIGHT} {words}".split()]
    rows, more = ["type\tLEMMA\tMORPH.STEM", "noun\tdog\tdog"], []
    for lemma, _ in pairs:
        if spelling == "row":
            rows.append(f"noun\t{lemma}\t{lemma}")
        else:
            more.append(f'{lemma} := noun & [ LEMMA "{lemma}", MORPH.STEM /{{{lemma}}}/ ].')
    if spelling == "instance":
        more = [":begin :instance.", *more, ":end :instance."]
    (folder / "nouns.tsv").write_text("\n".join(rows) + "\n")
    (folder / "nouns.tdl").write_text(NOUNS + "\n".join(more) + "\n")
    gold = [f"{a}\t{a}\tSG\n" + f"{a}\t{b}\tPL\n" * bool(b) for a, b in pairs]
    (folder / "gold.tsv").write_text("".join(gold))
    return folder / "nouns.tdl", folder / "gold.tsv"


def paste(lexicon, mend):
    for each in mend.pastes:
        paste_one(lexicon, each)


def paste_one(lexicon, mend):
    if mend.replaces is None:
        lexicon.write_text(lexicon.read_text() + mend.tdl + "\n")
        return
    path = lexicon.parent / mend.replaces.file
    lines, at = path.read_text().splitlines(), mend.replaces.line - 1
    lines[at] = "\t".join([mend.tdl, *lines[at].split("\t")[1:]])
    path.write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(
    ("words", "kind", "text"),
    [
        ("fox:foxes bus:buses box:boxes", "rule", "[..] -> e || "),
        ("fly:flies spy:spies", "rule", "noun :+ y-to-i."),
        ("safe:safes cafe:cafes", "without", "noun & without(voicing)"),
        ("ox:oxen", "class", "en-noun"),
        ("mouse:mice", "listed", "{mice}"),
    ],
)
def test_the_best_proposal_mends_the_fault(tmp_path, words, kind, text, spelling):
    lexicon, gold = files(tmp_path, words, spelling)
    (mend,) = tfs.load(lexicon).mend(gold).mends
    assert (mend.kind, mend.fixed, mend.broken) == (kind, len(words.split()), 0)
    assert text in mend.pastes[0].tdl
    paste(lexicon, mend)
    assert tfs.load(lexicon).test(gold)


def test_a_new_rule_is_judged_after_those_that_the_lexicon_has(tmp_path):
    lexicon, gold = files(tmp_path, "fly:flis spy:spis")
    lexicon.write_text(lexicon.read_text() + "noun :+ y-to-i.\n")
    mend = tfs.load(lexicon).mend(gold).mends[0]
    assert "e -> 0" in mend.pastes[0].tdl
    paste(lexicon, mend)
    assert tfs.load(lexicon).test(gold)


def test_the_command_ranks_proposals_and_names_unknown_lemmas(tmp_path):
    lexicon, gold = files(tmp_path, "mouse:mice fly:flies spy:spies")
    gold.write_text(gold.read_text() + "emu\temu\tSG\n")
    done = run("learn", lexicon, gold, "--json")
    assert [mend["fixed"] for mend in json.loads(done.stdout)["mends"]] == [2, 1]
    assert "such as emu" in done.stderr


def test_a_lexicon_that_is_right_gets_no_proposal(tmp_path):
    lexicon, gold = files(tmp_path, "")
    assert str(tfs.load(lexicon).mend(gold)).endswith("nothing to mend")
