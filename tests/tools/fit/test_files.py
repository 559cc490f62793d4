"""What `tfs fit` reads, writes and prints."""

import json
import shutil

import pytest

import tfs
from tests import accuracy
from tests.running import run, written
from tests.tools.fit.fitted import VERBS, entries, fitted, forms, rows

LACHEN = "lachen lacht V;IND;SG;3;PRS"


def test_odd_lemmas_are_written_so_that_they_read_back(tmp_path):
    stems = ["a b", "a  b", "it's", 'x"y"', "a/b", "a;b", "{a}", "50%", "a\\", "#|a", "[a].", "0"]
    stems += ["Vow", "Lach", "lach", "*top*", "ж", "中", "a\u2028b", "a\x0cb", "q\u0301", "%"]
    given = [(stem + "en", stem + "en", "V;NFIN") for stem in stems]
    given += [(name, "lacht", "V;PRS") for name in ("weak", "simple", "V", "string", "1", "?!")]
    report, lexicon = fitted(tmp_path, *given, "Sagen Sagt V;PRS")
    assert report
    assert [forms(lexicon, stem + "en", "NFIN") for stem in stems] == [[s + "en"] for s in stems]
    assert forms(lexicon, "sagen", "PRS") == ["sagt"]
    assert not lexicon._source.engines.grammar.messages


def test_tags_may_be_in_any_order_and_case_or_some_of_a_cells(tmp_path):
    report, _ = fitted(tmp_path, "lachen lachte pst;v")
    partly = tfs.load("krieger").fit(
        rows(tmp_path, "reden redest 2;SG", "ho\u0308ren ho\u0308re V")
    )
    assert entries(report) == ["weak & simple (STEM lach)"]
    assert entries(partly) == ["weak-verb (STEM red)", "weak-verb (STEM hör)"]


def test_rows_for_no_cell_are_left_out_with_a_warning(tmp_path):
    given = rows(
        tmp_path, LACHEN, "lachen lachst V;SG;2;PRSS", "lachen x ADJ;SG", "lachen y V;PRSS"
    )
    result = run("fit", "krieger", given)
    assert result.returncode == 1
    assert result.stdout.startswith("new\tlachen\tweak-verb (STEM lach)\n")
    assert "forms.tsv:2: warning: 2 rows are left out" in result.stderr
    assert "did you mean PRS?" in result.stderr
    assert "forms.tsv:3: warning: this row is left out: no class has a cell" in result.stderr
    with pytest.raises(tfs.TfsError, match=r"forms.tsv:1: .*no tag PRSS; did you mean PRS"):
        tfs.load("krieger").fit(rows(tmp_path, "lachen lachst V;SG;2;PRSS"))


def test_the_command_writes_a_lexicon_that_loads_from_anywhere(tmp_path):
    (tmp_path / "sub").mkdir()
    rows(tmp_path, LACHEN, "sagen sage V;IND;SG;1;PRS")
    result = run("fit", "krieger", "forms.tsv", "-o", "sub/out.tdl", "--json", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    report = json.loads(result.stdout)
    assert report["known"] == ["sagen"]
    assert report["entries"][0]["strings"] == {"MORPH.STEM": "lach"}
    lexicon = tfs.load(tmp_path / "sub" / "out.tdl")
    assert forms(lexicon, "lachen") == ["lache", "lacht", "lacht"]  # the paper deletes s after ch
    assert forms(lexicon, "beten", "3") == ["betet"]


def test_the_include_survives_moves_and_namesakes(tmp_path):
    project, other = tmp_path / "project", tmp_path / "other"
    project.mkdir()
    other.mkdir()
    given = rows(tmp_path, "lachen lacht V;PRS")
    lexicon = tfs.load(written(project, VERBS))
    lexicon.fit(given, other / "out.tdl")
    lexicon.fit(given, project / "out.tdl")
    assert forms(tfs.load(shutil.move(other / "out.tdl", tmp_path)), "lachen")
    project.rename(tmp_path / "moved")
    assert forms(tfs.load(tmp_path / "moved" / "out.tdl"), "lachen")
    for _ in range(2):  # the second time, the first output has the shipped lexicon's name
        tfs.load("krieger").fit(rows(tmp_path, LACHEN), other / "krieger.tdl")
    tfs.load("krieger").fit(rows(tmp_path, "reden rede V;SG;1"), other / "more.tdl")
    assert forms(tfs.load(other / "krieger.tdl"), "lachen")
    assert not tfs.load(other / "more.tdl").analyze("lache")


def test_the_output_can_be_fitted_again(tmp_path):
    _, lexicon = fitted(tmp_path, "lachen lacht V;PRS")
    given = rows(tmp_path, "lachen lachte V;PST", "reden redet V;PRS")
    assert lexicon.fit(given, tmp_path / "next.tdl").known == ["lachen"]
    assert forms(tfs.load(tmp_path / "next.tdl"), "reden", "PST") == ["redete"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("lexicon.tdl", "would replace it"),
        ("forms.txt", "would replace it"),
        ("out.tsv", "written as TDL"),
        ("nowhere/out.tdl", "folder does not exist"),
        (".", "it is a folder"),
    ],
)
def test_a_bad_output_is_refused_and_nothing_is_lost(tmp_path, name, message):
    given = rows(tmp_path, "lachen lacht V;PRS").rename(tmp_path / "forms.txt")
    lexicon = tfs.load(written(tmp_path, VERBS))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(tfs.TfsError, match=message):
        lexicon.fit(given, tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("include", ["std/automata", None])
def test_a_file_with_no_classes_is_refused(tmp_path, include):
    lexicon = tfs.load(written(tmp_path, "a := *top*.", include=include))
    with pytest.raises(tfs.TfsError, match="no class to fit words to"):
        lexicon.fit(rows(tmp_path, LACHEN))


def test_attested_weak_verbs_are_fitted_from_one_form(tmp_path, data):
    """The other cells fall short, since the paper's rules give sammele and du lacht."""
    given = accuracy.cells("V;IND;SG;3;PRS")
    task = accuracy.Task("krieger", "deu-weak-verbs.tsv", given, 0.8, frozenset({"pl", "pst"}))
    result = accuracy.measure(task, tmp_path, data)
    assert [miss.lemma for miss in result.fit.misses] == ["beheimaten"]  # attested as beheimatt
    stems = {each.lemma: each.entry.strings["MORPH.STEM"] for each in result.fit.entries}
    assert sum(lemma in (stem + "en", stem + "n") for lemma, stem in stems.items()) > 1540
    assert 0.15 < result.held_out.cells / (result.held_out.cells + result.rest.cells) < 0.25
    assert accuracy.meets_target(task, result.held_out)
    assert not accuracy.meets_target(task._replace(target=1), result.held_out)
    missed = [line.split("\t")[0] for line in accuracy.misses(result)]
    assert missed
    assert not any(map(accuracy.is_held_out, missed))
