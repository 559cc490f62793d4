"""DELPH-IN's grammars, against PET's counts and the answers of a separate implementation."""

import pytest

from tests.logic.loading import COMPILED, TOP_FILES, structure
from tfs.logic.grammar import load_grammar

BOUNDS = {"erg": 4730, "jacy": 207, "indra": 621, "porgram": 602, "krg": 1068}
BOUNDS["matrix-finnish"] = 414


@pytest.mark.parametrize("name", TOP_FILES)
def test_a_grammar_loads_and_expands(data, name):
    grammar = load_grammar(data / "tdl" / name / TOP_FILES[name])
    assert [message for message in grammar.messages if message.severity == "error"] == []
    assert len(grammar.messages) <= 9
    if name in BOUNDS:
        assert grammar.hierarchy.added_count == BOUNDS[name]
    # Uncompiled, the kernel takes minutes over the large grammars.
    if name == "matrix-finnish" or COMPILED:
        assert grammar.expand_all() == []


@pytest.mark.parametrize("name", ["erg", "matrix-finnish"])
def test_queries(data, name):
    grammar = load_grammar(data / "tdl" / name / TOP_FILES[name])
    lines = (data / "tdl" / name / "queries.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines]
    answers = ["consistent" if structure(grammar, term) else "inconsistent" for _, term in rows]
    assert answers == [answer for answer, _ in rows]
