"""DELPH-IN's grammars, against PET's counts and the answers of a separate implementation."""

import json
import os
import pty
import random
import shutil
import subprocess
import sys

import pytest

import tfs
from tests.logic.loading import COMPILED, TOP_FILES, structure
from tests.running import run, written
from tfs.logic.grammar import load_grammar

SIZES = {  # added bounds, instances
    "erg": (4730, 843),
    "erg-2007": (2037, 29433),
    "jacy": (207, 6950),
    "indra": (621, 24173),
    "porgram": (602, 1744),
    "krg": (1068, 40339),
    "matrix-finnish": (414, 101),
}


def top(data, name):
    return data / "tdl" / name / TOP_FILES[name]


def queries(data, name):
    lines = (data / "tdl" / name / "queries.tsv").read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines]


@pytest.mark.parametrize("name", TOP_FILES)
def test_a_grammar_checks_clean(data, name):
    if not COMPILED and name != "matrix-finnish":
        pytest.skip("needs the compiled kernels")
    result = run("check", "--json", top(data, name))
    found = json.loads(result.stdout)
    assert (result.returncode, found["errors"]) == (0, [])
    assert (found["glb_types"], found["instances"]) == SIZES[name]
    assert len(found["warnings"]) <= 6
    circular = [
        each["message"].split()[0] for each in found["warnings"] if "feed" in each["message"]
    ]
    assert circular == (["redup-adj-suffix"] if name == "indra" else [])


@pytest.mark.parametrize("name", ["erg", "matrix-finnish"])
def test_queries(data, name):
    answers, terms = zip(*queries(data, name), strict=True)
    result = run("query", "--brief", top(data, name), stdin="\n".join(terms))
    assert (result.returncode, tuple(result.stdout.split())) == (1, answers)


@pytest.mark.parametrize("name", ["erg", "matrix-finnish"])
def test_disjunction_and_negation_agree_with_unification_and_subsumption(data, name):
    lexicon, grammar = tfs.load(top(data, name)), load_grammar(top(data, name))
    terms = [term for _, term in queries(data, name) if "#" not in term]
    chance = random.Random(0)
    for _ in range(25):
        a, b = chance.sample(terms, 2)
        b = chance.choice([b, a.partition(" & ")[0]])
        one, other = structure(grammar, a), structure(grammar, b)
        assert bool(lexicon.query(f"({a}) | ({b})")) == bool(one or other)
        outside = bool(one) and not (other and grammar.subsumes(other, one))
        assert bool(lexicon.query(f"({a}) & !({b})")) == outside


def test_an_expansion_reads_back(data):
    lexicon = top(data, "matrix-finnish")
    text = run("show", lexicon, "gen-lex-rule", "--format", "tdl").stdout
    assert run("compare", lexicon, "gen-lex-rule", text).stdout.startswith("equal")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("matrix.tdl", "sign := basic-sign &", "sign := basic-sign", ["expected &"]),
        ("matrix.tdl", "[ KEY-ARG bool ]", "[ KEY-ARG bool, STEM bool ]", ["at STEM"]),
        ("matrix.tdl", 'with first.\n""".', "with first.\n.", ["expected"]),
        ("finnish.tdl", "sg := number", "sg := numbr", ["did you mean number?"]),
        ("finnish-pet.tdl", '"head-types"', '"heads"', ["no file 'heads'", "for want of heads"]),
    ],
)
def test_one_slip_has_no_echoes(data, tmp_path, file, old, new, words):
    folder = tmp_path / "grammar"
    shutil.copytree(data / "tdl" / "matrix-finnish", folder, copy_function=shutil.copyfile)
    text = (folder / file).read_text(encoding="utf-8")
    (folder / file).write_text(text.replace(old, new, 1), encoding="utf-8")
    errors = tfs.load(folder / "finnish-pet.tdl").check().errors
    assert len(errors) == len(words), errors
    assert all(word in error.text for word, error in zip(words, errors, strict=True))


def test_a_file_that_includes_a_grammar_keeps_its_irregular_forms(data, tmp_path):
    (tmp_path / "more.tdl").write_text(
        f':include "{top(data, "erg")}".\n:begin :instance :status lex-entry.\n'
        'goose_n1 := n_-_c_le & [ ORTH < "goose" > ].\n:end :instance.'
    )
    lexicon = tfs.load(tmp_path / "more.tdl")
    assert ("goose_n1", "geese", ("n_pl-irreg_olr",)) in lexicon.analyze("geese")


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        (["check"], b"checking"),
        (["query", "--entries", "word"], b"matching"),
        (["generate"], b"solving classes"),
    ],
)
def test_a_terminal_gets_a_progress_bar(tmp_path, arguments, label):
    entry = 'a := word & [ LEMMA "a", MORPH [ STEM /a/, ENDING /0/ ] ].'
    path = written(tmp_path, entry)
    script = "from tfs.cli import console, main; console._QUIET_SECONDS = 0; main()"
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", script, arguments[0], path, *arguments[1:]]
    subprocess.run(command, stderr=terminal, env={**os.environ, "TERM": "xterm"}, check=True)
    os.close(terminal)
    assert label in os.read(screen, 1 << 16)
    os.close(screen)
