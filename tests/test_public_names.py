"""What is public is promised, so it is all exported, and all in the manual."""

import inspect
import re
from pathlib import Path

import pytest

import tfs

COMMANDS = (Path(__file__).parents[1] / "docs" / "commands.md").read_text(encoding="utf-8")
MEMBERS = [name for name in dir(tfs.Lexicon) if not name.startswith("_")]


def is_documented(name):
    return re.search(rf"`(tfs\.)?{name}[`(]", COMMANDS.partition("## Python")[2])


@pytest.mark.parametrize("name", tfs.__all__)
def test_an_exported_name_can_be_imported_and_is_documented(name):
    assert getattr(tfs, name).__name__ == name
    assert is_documented(name)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_member_of_lexicon_is_documented_and_gives_exported_types(name):
    member = getattr(tfs.Lexicon, name)
    returned = inspect.signature(getattr(member, "fget", member)).return_annotation
    assert set(re.findall(r"\b[A-Z]\w+", returned)) <= {
        *tfs.__all__,
        "Iterator",
        "DiGraph",
        "MultiDiGraph",
    }
    assert is_documented(name)


def test_the_files_of_a_lexicon_are_all_that_it_includes():
    names = {Path(file).name for file in tfs.load("krieger").files}
    assert names == {"krieger.tdl", "morphology.tdl", "automata.tdl"}
