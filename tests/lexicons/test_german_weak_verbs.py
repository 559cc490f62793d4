"""A user's table of 1,561 weak verbs, against their indicative in UniMorph."""

import re

import pytest

import tfs
from tests.lexicons.paradigms import assert_engines_agree
from tests.running import run, written


@pytest.fixture(scope="module")
def gold(data):
    return data / "paradigms" / "deu-weak-verbs.tsv"


@pytest.fixture(scope="module")
def rows(gold):
    return [line.split("\t") for line in gold.read_text(encoding="utf-8").splitlines()]


@pytest.fixture(scope="module")
def path(rows, tmp_path_factory):
    folder = tmp_path_factory.mktemp("weak")
    lemmas = dict.fromkeys(lemma for lemma, _, _ in rows)
    table = "".join(f"weak-verb\t{lemma}\t{re.sub('e?n$', '', lemma)}\n" for lemma in lemmas)
    (folder / "weak.tsv").write_text(f"type\tLEMMA\tMORPH.STEM\n{table}", encoding="utf-8")
    return written(folder, ':include "weak.tsv".', include="german")


@pytest.fixture(scope="module")
def lexicon(path):
    return tfs.load(path)


def test_the_attested_forms_are_generated(lexicon, gold):
    score = lexicon.test(gold)
    assert score.rows == 18_730
    assert score.produced >= 0.998 * score.rows
    assert score.forms_per_cell <= 1.05


def test_what_is_generated_is_analyzed_back(lexicon, path, gold, rows):
    missing = set(map(str, lexicon.test(gold).missing))
    words = "\n".join(dict.fromkeys(form for _, form, _ in rows))
    analyses = set(run("analyze", path, stdin=words).stdout.splitlines())
    assert set(map("\t".join, rows)) - analyses == missing


def test_the_engines_agree_on_the_table(lexicon):
    assert_engines_agree(lexicon, sample=30)
