import shutil
import subprocess
import sys

import pytest

import tfs
from tests.running import run, written
from tfs.compiler import cache, precompile
from tfs.compiler.engines import Engines
from tfs.shipped import shipped_folder

NOUNS = """
noun := word & [ MORPH.ENDING /s/ ].
:include "nouns.tsv".
"""
TABLE = "type\tLEMMA\tMORPH.STEM\nnoun\t{}\tcat\n"
WITH_MODULES = "import sys, tfs.cli; tfs.cli.main(); print(*sys.modules)"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Holds nouns.tdl, which has been used once."""
    monkeypatch.chdir(tmp_path)
    written(tmp_path, NOUNS, "nouns.tdl")
    (tmp_path / "nouns.tsv").write_text(TABLE.format("cat"))
    assert lemma() == "cat"
    return tmp_path


def lemma(*options):
    return run("analyze", "nouns.tdl", "cats", *options).stdout.partition("\t")[0]


def test_the_second_lookup_reads_no_types(folder):
    command = [sys.executable, "-c", WITH_MODULES, "analyze", "nouns.tdl", "cats"]
    row, modules = subprocess.check_output(command, text=True).splitlines()
    assert row == "cat\tcats\t"
    assert not {"typer", "tfs.logic", "lark", "networkx"} & set(modules.split())


def test_a_plain_compile_imports_no_more_than_it_needs(folder):
    (folder / "nouns.tsv").write_text(TABLE.format("CAT"))
    command = [sys.executable, "-c", WITH_MODULES, "compile", "nouns.tdl", "-o", "quick.tfsc"]
    modules = subprocess.check_output(command, text=True).split()
    assert not {"typer", "rich", "networkx", "tfs.unifier", "tfs.tools"} & set(modules)
    run("compile", "nouns.tdl", "--output=parsed.tfsc")
    assert (folder / "quick.tfsc").read_bytes() == (folder / "parsed.tfsc").read_bytes()


def test_a_changed_include_is_noticed(folder):
    (folder / "nouns.tsv").write_text(TABLE.format("CAT"))
    assert lemma() == "CAT"
    (folder / "nouns.tsv").unlink()
    assert lemma() == ""


def test_a_file_that_takes_the_place_of_a_shipped_one_is_noticed(folder):
    (folder / "std").mkdir()
    (folder / "std" / "morphology.tdl").write_text("word := *top*.")
    assert lemma() == ""


def test_another_encoding_is_noticed(folder):
    (folder / "nouns.tsv").write_text(TABLE.format("é"), encoding="cp1252")
    assert [lemma("--encoding", name) for name in ("cp1252", "cp1251")] == ["é", "й"]


def test_a_lower_limit_is_noticed(folder):
    assert lemma("--limit", "nesting=1") == ""


def test_a_damaged_cache_is_rebuilt(folder, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(folder / "cache"))
    for kind in ("compiled", "names"):
        assert lemma() == "cat"
        (entry,) = (folder / "cache" / kind).iterdir()
        entry.write_bytes(entry.read_bytes()[:-9])
        assert lemma() == "cat"


def test_a_shipped_lexicon_is_compiled_when_it_is_installed(tmp_path, monkeypatch):
    (tmp_path / "shipped").mkdir()
    shutil.copy(shipped_folder() / "krieger.tdl", tmp_path / "shipped")
    monkeypatch.setattr(precompile, "shipped_folder", lambda: tmp_path / "shipped")
    for module in (cache, precompile):
        monkeypatch.setattr(module, "PRECOMPILED", tmp_path / "precompiled")
    precompile.precompile()
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(Engines, "_build", None)
    assert [row.lemma for row in tfs.load("krieger").analyze("betest")] == ["beten"]
