"""Which way answers for a TDL lexicon: the graph, a table, or the unifier."""

import json

import pytest

import tfs
from tests.running import run
from tfs.sources import backend

COPYING = """
:include "std/morphology".
root := lexeme.
doubled := lexeme & [ LEMMA #l, BASE root & [ LEMMA #l, MORPH.FORM #f ], MORPH.FORM / #f #f / ].
buku := root & [ LEMMA "buku", MORPH.FORM /{buku}/ ].
cat := word & [ LEMMA "cat", MORPH.STEM /{cat}/, MORPH.ENDING /s/ ].
"""

DERIVING = """
:include "std/morphology".
un := lexeme & [ LEMMA #l, BASE lexeme & [ LEMMA #l, MORPH.FORM #f ], MORPH.FORM / {un} %+ #f / ].
fair := lexeme & [ LEMMA "fair", MORPH.FORM /{fair}/ ].
:begin :instance :status tag. NEG := un. :end :instance.
"""


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))

    def write(text):
        (tmp_path / "x.tdl").write_text(text)
        return tmp_path / "x.tdl"

    return write


@pytest.mark.parametrize("few_entries", [0, 300], ids=["on the graph", "by a table"])
def test_only_copying_words_go_to_the_unifier(written, few_entries, monkeypatch):
    monkeypatch.setattr(backend, "_FEW_ENTRIES", few_entries)
    lexicon = tfs.load(written(COPYING))
    assert lexicon.analyze("cats") == lexicon.generate("cat") == [("cat", "cats", ())]
    assert "inflector" not in vars(lexicon._source.engines)
    assert lexicon.analyze("bukubuku") == [("buku", "bukubuku", ())]
    assert [row.form for row in lexicon.generate("buku", depth=1)] == ["buku", "bukubuku"]
    assert len(lexicon.generate()) == 2
    with pytest.raises(tfs.NotFiniteStateError, match="twice"):
        lexicon.compile()


def test_the_user_is_told_once(written):
    result = run("analyze", written(COPYING), "bukubuku", "cats", "bukubuku", "--json")
    assert result.stderr.count("the unifier answers") == 1
    assert not run("analyze", written(COPYING), "cats").stderr


def test_a_table_is_built_only_when_it_pays(written, monkeypatch):
    monkeypatch.setattr(backend, "_FEW_ENTRIES", 0)
    lexicon = tfs.load(written(DERIVING))
    first = lexicon.analyze("ununfair")
    assert first == [("fair", "ununfair", ("NEG", "NEG"))]
    assert not lexicon._source.engines.has_table()
    assert all(lexicon.analyze("ununfair") == first for _ in range(60))
    assert lexicon._source.engines.has_table()


def test_formed_words_on_the_command_line(written):
    path = written(DERIVING)
    assert run("generate", path, "fair", "--depth", "1").stdout.split()[1::2] == ["fair", "unfair"]
    endless = run("generate", path, "fair", "NEG;NEG")
    assert endless.stdout.startswith("fair\tununfair\t") and "more results" in endless.stderr
    (word,) = json.loads(run("analyze", path, "unfair", "--json").stdout)
    (tree,) = word["analyses"][0]["parts"]
    assert (tree["type"], tree["parts"]["BASE"]["lemma"]) == ("un", "fair")
    assert "--depth N" in run("export", path, "--format", "foma").stderr
    assert "+NEG" in run("export", path, "--format", "foma", "--depth", "2").stdout


def test_one_lemma_keeps_the_order_of_cells_that_have_the_same_tags(written):
    entry = 'go := word & [ LEMMA "go", MORPH [ STEM /{go}/, ENDING $1(/{ing}/ | /{es}/) ], '
    text = f':include "std/morphology". c := *top*. a := c. b := c. {entry} CELL $1(a | b) ].'
    lexicon = tfs.load(written(text))
    assert [row.form for row in lexicon.generate("go")] == ["going", "goes"]
    assert lexicon.generate("go") == lexicon.generate("go", engine="unify")
