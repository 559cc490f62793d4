"""`tfs show` for papers. TeX, Graphviz and an XML parser say whether the output is right."""

import random
import re
import subprocess
from itertools import product
from xml.etree import ElementTree

import pytest

import tfs
from tests.awkward import FORM, LEMMA, NAME, SCRIPT, STRING, TAG, awkward
from tests.running import loaded, run
from tfs.render.graphviz import svg
from tfs.render.paradigm_grid import grids


@pytest.fixture(scope="module")
def krieger():
    return tfs.load("krieger")


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    return tfs.load(awkward(tmp_path_factory.mktemp("awkward")))


FIGURES = [
    (NAME, "avm", [NAME, STRING]),
    (NAME, "definition", [STRING]),
    (NAME, "hierarchy", [NAME]),
    (LEMMA, "paradigm", [FORM + "<>"]),
    ("tricky", "automaton", [SCRIPT[:20]]),
]


def texts(document):
    return [text.text or "" for text in ElementTree.fromstring(document).findall(".//{*}text")]


@pytest.mark.parametrize("format", ["svg", "dot"])
@pytest.mark.parametrize(("name", "view", "expected"), FIGURES, ids=[f[1] for f in FIGURES])
def test_text_stays_text_in_drawings(odd, peer, format, name, view, expected):
    peer("dot")
    figure = str(odd.show(name, view=view, format=format))
    drawn = texts(figure if format == "svg" else svg(figure))
    for text in expected:
        assert any(text in each for each in drawn), drawn


def test_latex_compiles_and_prints_every_character(odd, krieger, peer, tmp_path):
    peer("dot")
    figures = [odd.show(name, view=view, format="latex") for name, view, _ in FIGURES]
    figures += [krieger.show(name, format="latex") for name in ("weak-verb", "beten & [ AGR 2sg ]")]
    figures.append(krieger.show("/ a^20 /", view="avm", format="latex"))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}"
        r"\usepackage[paperwidth=60cm,paperheight=90cm]{geometry}"
        r"\usepackage{lmodern,langsci-avm,booktabs,tikz}\begin{document}"
        + "".join(f"\n\n{figure}" for figure in figures)
        + r"\end{document}"
    )
    tex = [peer("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    log = subprocess.run(tex, cwd=tmp_path, capture_output=True, errors="replace")
    assert log.returncode == 0, log.stdout[-2000:]
    reader = [peer("pdftotext"), "-raw", "paper.pdf", "-"]
    printed = "".join(subprocess.check_output(reader, cwd=tmp_path, encoding="utf-8").split())
    for text in (NAME, STRING, FORM + "<>", TAG, "/#stem%+#ending/"):
        assert text.replace(" ", "") in printed


def test_a_definition_is_set_as_the_paper_has_it(krieger):
    assert str(krieger.show("2sg", view="definition", format="latex")).splitlines()[1:] == [
        r"\avm{",
        r"  [ \type*{agr} \\",
        r"    person & second \\",
        r"    number & sg ]",
        "}",
    ]


def test_disjunctions_keep_their_places_and_their_own_labels(tmp_path):
    lexicon = loaded(
        tmp_path,
        """a := *top*. b := *top*.
        pair-of := *top* & [ F $1(a | b), G $1(b | a) ].
        holder := *top* & [ H < pair-of >, I $1(a | b), J $1(a | b) ].""",
    )
    words = " ".join(texts(str(lexicon.show("holder", view="avm", format="svg"))))
    assert words == "holder H pair-of F $1' a , b G $1' b , a I $1 a , b J $1 a , b"
    part = texts(str(lexicon.show("holder", path="H.FIRST.G", format="svg")))
    assert part == ["$1", "b", ",", "a"]


def test_a_shared_value_is_one_node_of_the_graph(tmp_path):
    lexicon = loaded(tmp_path, "t := *top* & [ F #x, G #x, H *top* ].")
    dot = str(lexicon.show("t", view="avm", format="dot"))
    targets = {label: node for node, label in re.findall(r'-> (\d+) \[label="(\w)"', dot)}
    assert targets["F"] == targets["G"] != targets["H"]


def test_the_hierarchy_is_the_papers_figure_2(krieger):
    types = krieger.show("allomorphy", view="hierarchy", depth=2).to_json()["types"]
    parents = {each["name"]: each["parents"] for each in types}
    assert parents["adjective"] == ["epenth-1", "epenth-2"]
    assert parents["verb"] == ["epenth-1", "epenth-2", "epenth-3", "s-deletion"]
    assert "weak-verb" not in parents


def test_rules_come_through_bundles_and_disjunctions(tmp_path):
    lexicon = loaded(
        tmp_path,
        """one == allomorphy & [ MORPH.FORM / a:b <=> _ c / ].
        two == allomorphy & [ MORPH [ FORM / d:e <=> _ f / ] ].
        never == allomorphy & [ MORPH.FORM / g:h <=> _ i / ].
        bundle == one.
        upper := word & bundle & !never.
        lower := upper & ([ LEMMA "x" ] & two | [ LEMMA !"x" ]).""",
    )
    rules = lexicon.show("lower", view="hierarchy").to_json()["rules"]
    found = {r["rule"]: (r["route"], r["everywhere"], r["line"]) for r in rules}
    del found["lexeme"]
    assert found == {"one": (["bundle", "upper", "lower"], True, 4), "two": (["lower"], False, 6)}


def test_types_that_name_each_other_are_drawn(tmp_path):
    lexicon = loaded(tmp_path, "a == b | final-config. b == a | non-final-config.")
    assert 'label="b"' in str(lexicon.show("a", view="hierarchy", format="dot"))


def cells(*tag_sets):
    return [tfs.Form("x", "-".join(tags), tags) for each in tag_sets for tags in product(*each)]


def test_person_and_number_stay_together():
    finite = (["V"], ["PRS", "PST"], ["1", "2"], ["SG", "PL"])
    table, rest = grids(cells(finite, (["V"], ["NFIN"])))
    assert table.lines()[:3] == [
        ["V", "PRS", "PST"],
        ["1 SG", "V-PRS-1-SG", "V-PST-1-SG"],
        ["2 SG", "V-PRS-2-SG", "V-PST-2-SG"],
    ]
    assert rest.lines()[1:] == [["V NFIN", "V-NFIN"]]


@pytest.mark.parametrize("seed", range(40))
def test_each_form_stands_once_and_under_its_own_tags(seed):
    chance = random.Random(seed)
    dimensions = [["1", "2", "3"], ["SG", "PL"], ["A", "B", "C"], ["D", "E"], ["F"]]
    forms = cells(*(chance.sample(dimensions, chance.randint(0, 4)) for _ in range(3)))
    forms = [*{frozenset(f.tags): f for f in forms if chance.random() < 0.9}.values()]
    placed = []
    for grid in grids(forms):
        for row, line in zip(grid.rows, grid.cells, strict=True):
            for column, cell in zip(grid.columns, line, strict=True):
                assert all({*form.tags} == {*grid.caption, *row, *column} for form in cell)
                placed += cell
    assert sorted(placed) == sorted(forms)


@pytest.mark.parametrize(
    ("name", "format", "start"),
    [
        ("verb", "latex", "% \\usepackage{langsci-avm}"),
        ("verb", "dot", 'digraph "verb" {\n  rankdir=TB'),
        ("epenth-1", "dot", 'digraph "epenth-1" {\n  rankdir=LR'),
        ("/ a b /", "text", "q0 =="),
        (None, "dot", 'digraph "*top*"'),
    ],
)
def test_the_view_that_goes_without_saying(krieger, name, format, start):
    assert start in str(krieger.show(name, format=format))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "verb", "format": "latx"}, "did you mean latex"),
        ({"name": "verb", "view": "tree"}, "the views are"),
        ({"name": "verb", "view": "hierarchy", "path": "AGR"}, "has none"),
        ({"name": "beten", "view": "paradigm", "format": "tdl"}, "only structures and automata"),
        ({"name": "sg & pl", "format": "latex"}, "inconsistent"),
        ({"name": "/ a^40 /", "view": "avm", "format": "latex"}, "--depth"),
        ({"view": "paradigm"}, "say whose paradigm"),
    ],
)
def test_refusals(krieger, arguments, message):
    with pytest.raises(tfs.TfsError, match=message):
        str(krieger.show(**arguments))


def test_a_row_of_a_table_is_a_paradigm_or_a_structure(tmp_path):
    (tmp_path / "nouns.tsv").write_text("type\tLEMMA\tMORPH.STEM\nnoun\tcat\tcat\n")
    lexicon = loaded(tmp_path, 'noun := word & [ MORPH.ENDING /s/ ].\n:include "nouns.tsv".')
    assert "cats" in str(lexicon.show("cat", format="latex"))
    assert 'LEMMA "cat"' in str(lexicon.show("cat", view="avm"))


def test_graphviz_is_needed_for_graphs_only(krieger, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "betest" in str(krieger.show("beten", view="paradigm", format="svg"))
    result = run("show", "krieger", "verb", "--format", "svg")
    assert (result.returncode, result.stdout) == (2, "")
    assert "apt install graphviz" in result.stderr


def test_an_att_file_is_printed_as_states_that_accept_its_words(tmp_path):
    (tmp_path / "ab.att").write_text("0\t1\ta\ta\n1\t1\tb\tb\n1\n")
    (tmp_path / "ab.tdl").write_text(run("show", tmp_path / "ab.att").stdout)
    lexicon = tfs.load(tmp_path / "ab.tdl")
    assert [bool(lexicon.accept("ab-0", word)) for word in ("abb", "ba")] == [True, False]
