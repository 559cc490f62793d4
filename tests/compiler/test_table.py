"""Formed words and large paradigms in a compiled lexicon, against the product on the graph."""

import io
import random
from itertools import islice

import pytest

from tests.compiler import graphs as g
from tests.compiler.test_export import lookups, run, upper
from tests.compiler.test_product import rows
from tests.regular_oracle import words as strings
from tests.released.test_stored import paths_of
from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.export import export
from tfs.compiler.table import shapes
from tfs.errors import NotFiniteStateError
from tfs.forms import joined


def stored(words):
    return CompiledLexicon.from_bytes(g.compiled(words.product.graph).to_bytes())


def streamed(lexicon, words, format="rows"):
    sink = io.BytesIO()
    lexicon.analyze_stream(io.BytesIO("\n".join(words).encode()), sink, format)
    return sink.getvalue().decode()


@pytest.fixture(scope="module")
def german():
    return stored(g.derivational())


@pytest.mark.parametrize("few_cells", [0, 1000], ids=["as graphs", "as trees"])
@pytest.mark.parametrize("seed", range(20))
def test_lookup_and_export_agree_with_the_product(seed, few_cells, monkeypatch):
    monkeypatch.setattr(shapes, "FEW_CELLS", few_cells)
    monkeypatch.setenv("TFS_MAX_RESULTS", "20")
    words = g.random_words(random.Random(seed))
    lexicon, forms = stored(words), joined(words.paradigms(None, depth=2))
    assert lexicon.generate(depth=2) == forms
    sample = [*dict.fromkeys(form.form for form in forms)][::7][:8]
    sample = [word for word in (*sample, *map("".join, strings("abc", 2))) if word]
    found = [lexicon.analyze(word) for word in sample]
    for word, ours in zip(sample, found, strict=True):
        theirs = words.analyze(word)
        assert (ours.more and theirs.more) or sorted(ours) == sorted(theirs), word
    known = [line for line in streamed(lexicon, sample).splitlines() if line[0] != "?"]
    assert known == [*map(str, joined(found))]
    assert {*paths_of(export(lexicon, "foma", 2))} == {(upper(row), row.form) for row in forms}


def test_the_table_settles_formed_words_by_itself(german, monkeypatch):
    monkeypatch.delattr(CompiledLexicon, "_answerers")
    assert rows(german.analyze("ununlesbarkeit")) == ["lesen ununlesbarkeit V;A;NEG;NEG;N;SG"]
    assert rows(german.analyze("stadt" * 50 + "häuse"))[0].endswith("häuse N;PL")
    assert streamed(german, ["unlesbar", "unles", "städthaus"], "lookup") == (
        "unlesbar\tlesen+V+A+NEG\n\nunles\t+?\n\nstädthaus\t+?\n\n"
    )


def test_a_compound_too_long_for_the_table_is_analyzed_all_the_same(german):
    assert [row.lemma for row in german.analyze("haus" * 300 + "stadt")] == ["stadt"]


def test_a_prefix_is_matched_with_its_suffix():
    stem, circumfix = g.paradigm({"N": [0]}), g.paradigm({"V": ["a", g.base(1), "b"]})
    words = g.words([g.entries("n", "x"), g.formation("f")], [{0: stem, 1: circumfix}] * 2, "N V")
    lexicon = stored(words)
    known = [(a, b) for a in range(4) for b in range(4) if lexicon.analyze(f"{'a' * a}x{'b' * b}")]
    assert known == [(0, 0), (1, 1), (2, 2), (3, 3)]


def test_a_listed_word_comes_before_its_decomposition():
    stem, both = g.paradigm({"N": [0]}), g.paradigm({"": [g.member(1), g.base(1)]})
    nouns = g.entries("n", "zeit", "hoch", ("zz", "hochzeit"))
    lexicon = stored(g.words([nouns, g.formation("nn")], [{0: stem, 1: both}] * 2, "N"))
    assert [row.lemma for row in lexicon.analyze("hochzeit")] == ["zz", "zeit"]


def test_glosses_and_parts_show_the_formations(german):
    assert [*map(str, german.gloss("unlesbarkeite") + german.gloss("stadthäuse"))] == [
        "un-les-bar-keit-e\nun-les-bar-heit-e\nNEG-lesen-A-N-PL",
        "stadt-häus-e\nstadt-haus-e\nstadt-haus-PL",
    ]
    ((_, sign),) = german.parts("stadthaus")
    assert [daughter.lemma for _, daughter in sign.daughters] == ["stadt", "haus"]


def test_a_million_cells_make_a_small_file_and_a_small_export():
    lexicon = stored(g.agglutinative(boundary="+"))
    (row,) = lexicon.analyze("bafutokgekiru")
    assert lexicon.generate("tok", row.tags) == [row]
    assert len(lexicon.to_bytes()) < 10_000
    text = export(lexicon, "foma")
    assert text.count("\n") < 5_000
    for tagged, form in islice(paths_of(text), 0, 5000, 100):
        assert tagged in map(upper, lexicon.analyze(form))
    (trace,) = lexicon.relation().given(surface=row.form)
    assert (trace["lemma"], trace.symbols("features")) == ("tok", row.tags)


def test_a_recursive_prefix_needs_a_depth(german):
    with pytest.raises(NotFiniteStateError, match=r"recurses.*--depth N"):
        export(german, "foma")
    with pytest.raises(NotFiniteStateError, match="depth=N"):
        german.relation()
    traces = german.relation(depth=2)
    found = {(one["lemma"], one["surface"], one.symbols("features")) for one in traces}
    assert found == set(german.generate(depth=2))


@pytest.mark.parametrize("tool", ["foma", "hfst"])
def test_suffix_recursion_and_compounds_are_exported_exactly(tool, tmp_path, peer):
    stem = g.paradigm({"N": [0]}, {"SG": [""], "PL": ["s"]})
    small = g.paradigm({"DIM": [g.base(1), "let"]})
    compound = g.paradigm({"": [g.member(1), g.base(2)]})
    classes = [g.entries("n", "book", "case"), g.formation("let"), g.formation("nn")]
    any_noun = {0: stem, 1: small, 2: compound}
    lexicon = stored(g.words(classes, [any_noun, any_noun, {0: stem}], "N DIM SG PL"))
    analyze, _ = lookups(tool, lexicon, tmp_path, peer)
    words = ["".join(each) for each in strings(["book", "case", "let", "s"], 5) if each]
    expected = {(row.form, upper(row)) for word in words for row in lexicon.analyze(word)}
    assert run(analyze, words) == expected
    assert ("bookletcaseletlet", "case+N+SG+DIM+DIM") in expected
