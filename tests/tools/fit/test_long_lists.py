"""Long word lists: precedents, lemmas given alone, and the table beside the TDL file."""

from itertools import product

import pytest

import tfs
from tests.running import written
from tests.tools.fit.fitted import VERBS, entries, rows
from tfs.tools.fit import fit_file, fitting, search

# The rules tell stems apart by a vowel that is further back than any entry's ending reaches.
STEMS = ["".join(each) for each in product(["b", "sch", "pfl"], "iou", ["lps", "rnd", "rft"])]


def word_list():
    for stem in STEMS:
        past = stem + ("ete" if stem[-1] in "td" else "te")
        yield from ((f"{stem}en", f"{stem}en", "V;NFIN"), (f"{stem}en", past, "V;PST"))
        yield f"ge{stem}en", f"ge{past}", "V;PST"
        yield f"zer{stem}en", f"zer{stem}en", "V"
    yield "bilpsen", "balps", "V;PST"  # a homograph
    yield "bolpsen", "bolbst", "V;PRS"  # a mistake


def test_precedents_spare_searches_and_change_no_result(tmp_path, monkeypatch):
    lexicon, forms = tfs.load(written(tmp_path, VERBS)), rows(tmp_path, *word_list())
    searches, candidates = [], search.Search.candidates
    monkeypatch.setattr(
        search.Search, "candidates", lambda *a: searches.append(a) or candidates(*a)
    )
    searched, count = lexicon.fit(forms), len(searches)
    monkeypatch.setattr(fitting, "LONG_LIST", 0)
    assert lexicon.fit(forms) == searched
    assert len(searches) - count < 0.6 * count
    assert [miss.lemma for miss in searched.misses] == ["bolpsen"]
    assert any(each.ties for each in searched.entries)


def test_a_lemma_given_alone_is_in_the_cell_for_lemmas(tmp_path):
    report = tfs.load(written(tmp_path, VERBS)).fit(rows(tmp_path, "tragten tragten V"))
    assert entries(report) == ["weak & simple (STEM tragt)"]


def test_a_table_gives_the_same_words_as_tdl(tmp_path, monkeypatch):
    odd = [(w + "en", w + "te", "V;PST") for w in ('"a', "#b", "/c/", "type", "x y")]
    lexicon = tfs.load(written(tmp_path, VERBS))
    forms = rows(tmp_path, "lachen lachte V;PST", ("abholen", "holt ab", "V;PRS"), *odd)
    lexicon.fit(forms, tmp_path / "forms.tdl")
    assert not (tmp_path / "forms.entries.tsv").exists()
    expected = tfs.load(tmp_path / "forms.tdl").generate()
    monkeypatch.setattr(fit_file, "_MOST_IN_TDL", 2)
    lexicon.fit(forms, tmp_path / "forms.tdl")
    assert "weak & separable\tabholen\t" in (tmp_path / "forms.entries.tsv").read_text()
    assert "lachen" not in (tmp_path / "forms.tdl").read_text()
    assert tfs.load(tmp_path / "forms.tdl").generate() == expected
    lexicon.fit(forms, tmp_path / "forms.tdl", table=False)
    assert "lachen" in (tmp_path / "forms.tdl").read_text()


def test_the_table_never_replaces_an_input(tmp_path):
    lexicon = tfs.load(written(tmp_path, VERBS))
    forms = rows(tmp_path, "lachen lachte V;PST").rename(tmp_path / "out.entries.tsv")
    with pytest.raises(tfs.TfsError, match="would replace it"):
        lexicon.fit(forms, tmp_path / "out.tdl", table=True)
    with pytest.raises(tfs.TfsError, match="beside a TDL file"):
        lexicon.fit(forms, table=True)
