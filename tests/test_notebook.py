"""Results in Jupyter and pandas, and the example notebook."""

from html import unescape
from pathlib import Path

import nbformat
import pandas as pd
from nbclient import NotebookClient

import tfs
from tests.awkward import FORM, LEMMA, NAME, SCRIPT, awkward, quoted

NOTEBOOK = Path(__file__).resolve().parents[1] / "docs" / "tour.ipynb"


def test_the_example_notebook_runs_and_displays_figures(tmp_path, peer):
    peer("dot")
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    html = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    for kind in ("matrix", "clash", "rules", "paradigm", "alignment", "changes", "dataframe"):
        assert f'class="{kind}"' in html
    assert html.count('class="graph"><svg') == 2


def test_text_stays_text(tmp_path, peer):
    peer("dot")
    lexicon = tfs.load(awkward(tmp_path))
    clash = lexicon.structure(quoted(SCRIPT)) & '"other"'
    for result, text in (
        (lexicon.structure(NAME), SCRIPT),
        (lexicon.show(NAME), SCRIPT),
        (lexicon.show(NAME, format="tdl"), SCRIPT),
        (lexicon.query(NAME), SCRIPT),
        (clash, SCRIPT),
        (lexicon.automaton("tricky"), "<script>"),
        (lexicon.generate(LEMMA), FORM),
        (lexicon.analyze(FORM), LEMMA),
        (lexicon.explain(LEMMA, "SG", SCRIPT), SCRIPT),
        (lexicon.diff(detach="plural:noun"), LEMMA),
    ):
        html = result._repr_html_()
        assert "<script" not in html
        assert text in unescape(html)


def test_a_structure_is_a_row_for_each_alternative():
    frame = pd.DataFrame(tfs.load("krieger").structure("beten").to_rows())
    assert frame[["LEMMA", "AGR.PERSON", "MORPH.FORM"]].to_numpy().tolist() == [
        ["beten", "first", "b e t +:0 e"],
        ["beten", "second", "b e t +:e s t"],
        ["beten", "third", "b e t +:e t"],
    ]
