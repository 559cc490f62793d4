"""What `tfs learn` reads, writes and says."""

import json
import os

import pytest

import tfs
from tests.running import run
from tests.tools.learn.languages import by_cell, fusing, learned, some_of, write


def test_contradictory_rows_are_named_and_kept(tmp_path):
    rows = [("dream", form, "V;PST") for form in ("dreamed", "dreamt", "dreamed")]
    report, made = learned(
        tmp_path, [*rows, ("walk", "walks", "V;PRS"), ("walk", "walked", "V;PST")]
    )
    (warning,) = report.warnings
    assert "dreamed (line 1), dreamt (line 2)" in warning.text
    assert warning.location.line == 2
    assert made["dream", frozenset({"V", "PRS"})] == {"dreams"}


def test_the_files_do_not_depend_on_the_hash_seed(tmp_path):
    forms = write(tmp_path / "forms.tsv", some_of(fusing(40), 3))
    texts = set()
    for seed in "12":
        arguments = ("learn", forms, "-o", tmp_path / "out.tdl", "--json")
        report = json.loads(run(*arguments, env=os.environ | {"PYTHONHASHSEED": seed}).stdout)
        assert (report["rows"], report["lemmas"]) == (120, 40)
        texts.add(tuple((tmp_path / name).read_text() for name in ("out.tdl", "out-entries.tsv")))
    assert len(texts) == 1


def test_progress_runs_to_its_end(tmp_path):
    told = []
    forms = write(tmp_path / "forms.tsv", list(fusing(3)))
    tfs.learn(forms, tmp_path / "out.tdl", progress=lambda *steps: told.append(steps))
    assert [done for done, _ in told] == list(range(1, told[0][1] + 1))


@pytest.mark.parametrize(
    ("output", "complaint"),
    [("out.tsv", "a name in .tdl"), ("no/out.tdl", "does not exist"), ("a.tdl", "would replace")],
)
def test_an_output_that_would_be_lost_or_do_harm_is_refused(tmp_path, output, complaint):
    forms = write(tmp_path / "a-entries.tsv", [("a", "b", "N;SG")])
    with pytest.raises(tfs.TfsError, match=complaint):
        tfs.learn(forms, tmp_path / output)
    assert list(tmp_path.iterdir()) == [forms]


def package(folder, forms, cells=None):
    tables = {"forms": forms} | ({"cells": cells} if cells else {})
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    resources = [{"name": name, "path": f"{name}.csv"} for name in tables]
    (folder / "toy.package.json").write_text(json.dumps({"resources": resources}))
    return folder / "toy.package.json"


@pytest.mark.parametrize(
    ("forms", "cells", "plural"),
    [
        ("lexeme,cell,orth_form\n{},n.sg,{}\n", None, "N;PL"),
        ("form_id,lexeme,cell,phon_form\n1,{},n.sg,{}\n", None, "N;PL"),
        ("lexeme,cell,orth_form\n{},n.sg,{}\n", "cell_id,unimorph\nn.sg,N;SG\nn.pl,N;DU\n", "N;DU"),
    ],
)
def test_paralex(tmp_path, forms, cells, plural):
    header, row = forms.splitlines(keepends=True)
    spell = " ".join if "phon" in header else str
    singular = [row.format(word, spell(word)) for word in ("kat", "dog", "ship")]
    row = row.replace("n.sg", "n.pl")
    plurals = [row.format("kat", spell("kats")), row.format("ship", spell("ships"))]
    package(tmp_path, "".join([header, *singular, *plurals, row.format("dog", "#DEF#")]), cells)
    lexicon = tfs.load(tfs.learn(tmp_path, tmp_path / "out.tdl").lexicon)
    made = by_cell((form.lemma, form.form, form.tags) for form in lexicon.generate())
    assert made["dog", frozenset(plural.split(";"))] == {"dogs"}


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("toy.package.json", '{"resources":\n [', r"json:2:3: error: this is not JSON"),
        ("toy.package.json", "[1]", "no Paralex package"),
        ("toy.package.json", '{"resources": []}', "no table of it"),
        ("forms.csv", "lexeme,cell,orth_form\na,,b\n", "forms.csv:2: error: expected a lexeme"),
        ("forms.csv", "lexeme,cell,orth_form\n", "no orth_form"),
    ],
)
def test_a_faulty_package_is_refused(tmp_path, name, text, complaint):
    metadata = package(tmp_path, "")
    (tmp_path / name).write_text(text)
    with pytest.raises(tfs.TfsError, match=complaint):
        tfs.learn(metadata, tmp_path / "out.tdl")


@pytest.mark.parametrize(
    "rows",
    [
        [("a", "a", "N")],
        [("C++", "C++", "N;SG"), ("C++", "C++s", "N;PL"), ("Ctrl+C", "Ctrl+C", "N;SG")],
        [('6"', '6"s', "N;PL"), ("/s/", "/s/", "N;SG"), ("//", "//s", "N;PL"), ("0", "0", "N;SG")],
        [("食べる", "食べた", "V;PST"), ("食べる", "食べる", "V;PRS"), ("見る", "見た", "V;PST")],
        [("aufhören", "hört auf", "V;3"), ("aufhören", "höre auf", "v;1"), ("tun", "tut", "3;V")],
        [("x́y", "x́ya", "N;PL"), ("x́y", "x́y", "N;SG"), ("q́", "q́", "N;SG")],
        [("a", "b", "N;SG"), ("a", "c", "N"), ("a", "d", "ADJ;SG"), ("a", "e", "SG")],
    ],
)
def test_awkward_words_and_tags(tmp_path, rows):
    forms = write(tmp_path / "forms.tsv", rows)
    lexicon = tfs.load(tfs.learn(forms, tmp_path / "out.tdl").lexicon)
    assert not lexicon.check().errors
    assert lexicon.test(forms)
