"""What is public is promised, so it is all exported, and all in the manual."""

import doctest
import inspect
import re
from functools import cached_property
from pathlib import Path
from types import FunctionType

import pytest

import tfs
import tfs.automata
import tfs.web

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


def without_docstring(name, value):
    """A public name and the members that our classes give it, if they have no docstring."""
    # A dataclass or a named tuple with no docstring is given its signature as one.
    if not value.__doc__ or value.__doc__.startswith(f"{name}("):
        yield name
    kinds = (property, cached_property, classmethod, staticmethod, FunctionType)
    for member in dir(value) if inspect.isclass(value) else ():
        owner = next(base for base in value.__mro__ if member in vars(base))
        is_ours = owner.__module__.startswith("tfs.") and isinstance(vars(owner)[member], kinds)
        if is_ours and member[0] != "_" and not inspect.getdoc(getattr(value, member)):
            yield f"{name}.{member}"


@pytest.mark.parametrize("package", [tfs, tfs.automata, tfs.web], ids=lambda each: each.__name__)
def test_every_public_name_and_member_has_a_docstring(package):
    values = {name: getattr(package, name) for name in package.__all__}
    assert [each for item in values.items() for each in without_docstring(*item)] == []


@pytest.mark.parametrize(
    "name", ["load", "generate", "analyze", "explain", "check", "query", "compile", "diff", "fit"]
)
def test_a_main_call_has_an_example(name):
    """test_docstrings.py runs it."""
    examples = doctest.DocTestParser().get_examples(getattr(tfs.Lexicon, name, tfs.load).__doc__)
    assert any(f".{name}(" in example.source for example in examples)


def test_the_files_of_a_lexicon_are_all_that_it_includes():
    names = {Path(file).name for file in tfs.load("krieger").files}
    assert names == {"krieger.tdl", "morphology.tdl", "automata.tdl"}
