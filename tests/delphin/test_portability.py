"""The warnings of what the LKB refuses or loops on, each beside a near case that it accepts."""

import subprocess
import sys

import pytest

import tfs
from tests.morphology.lexical_rules.test_small_grammars import entries, text_of

ANIMALS = "animal := *top*. dog := animal. pet := animal. "
LEVELS = "rule & [ LEVEL {1}, ARGS < [ LEVEL {0} ] > ]."
MEANING = "cont := *top* & [ RELS list ]. meaningful := rule & [ C-CONT cont ]."


@pytest.fixture
def check(tmp_path):
    def check(text):
        (tmp_path / "top.tdl").write_text(text)
        findings = tfs.load(tmp_path / "top.tdl").check()
        assert findings.errors == []
        return [message.text for message in findings.messages]

    return check


def told(messages, words):
    return [words in text for text in messages] == ([True] if words else [])


@pytest.mark.parametrize(
    ("types", "words"),
    [
        ("puppy := dog & animal.", "puppy inherits animal through dog"),
        ("puppy := *top* & dog.", "remove *top* here"),
        ("puppy := dog. puppy :+ animal.", "remove animal here"),
        ("puppy := dog & pet.", ""),
        ("puppy := dog & animal. young == puppy.", ""),
    ],
)
def test_redundant_parents(check, types, words):
    assert told(check(ANIMALS + types), words)


@pytest.mark.parametrize(
    ("types", "words"),
    [
        ("puppy := dog & animal.", "redundant parent"),
        ("thing := [ SIZE string ].", "thing names no parent"),
        ("puppy :+ pet. puppy := dog.", "added to before it is defined"),
        ("puppy := dog. puppy :+ dog & pet.", "has the parent dog already"),
        ("puppy := dog. puppy :+ pet & [ SIZE string ].", ""),
    ],
)
def test_definitions_that_stop_the_lkb(check, types, words):
    assert told(check(text_of(entries("x"), "", ANIMALS + types)), words)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("r := rule.", "r feeds itself without end"),
        ("r := %suffix (* s) rule.", "r feeds itself without end"),
        ("r := %prefix (a aa) rule.", "r feeds itself without end"),
        (f"r := {LEVELS.format('l0', 'l1')} s := {LEVELS.format('l1', 'l0')}", "by way of s"),
        ("r := first. s := second.", ""),
        ("r := %suffix (a b) rule.", ""),
        (r"r := %suffix (* \!) rule.", ""),
        ("r := %prefix (* re) meaningful & [ C-CONT.RELS < string > ].", ""),
        ("r := %prefix (* re) meaningful & [ C-CONT.RELS < > ].", "r feeds itself"),
        ("r := rule & [ LEVEL l2, SPELL #l, ARGS < [ LEVEL #l, SPELL l1 ] > ].", ""),  # twice only
        ("r := %suffix (y ied) (* ed) first.", "ACE never generates by (y ied)"),
        ("r := %prefix (ab c) (a d) first.", "put (a d) before it"),
        ("r := %suffix (* ed) (ay aid) (e ed) first.", ""),
    ],
)
def test_rules(check, rules, words):
    assert told(check(text_of(entries("x"), rules, MEANING)), words)


def test_strict_fails_on_a_warning(tmp_path):
    (tmp_path / "top.tdl").write_text(ANIMALS + "puppy := dog & animal.")
    command = [sys.executable, "-m", "tfs", "check", tmp_path / "top.tdl"]
    runs = (subprocess.run([*command, *flag], capture_output=True) for flag in ([], ["--strict"]))
    assert [run.returncode for run in runs] == [0, 1]
