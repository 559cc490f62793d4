"""Tables as pandas, R and pasting leave them, and the words in them that look like notation."""

import pytest

import tfs
from tests.running import run
from tfs.errors import TfsError
from tfs.syntax.gold import read_gold
from tfs.syntax.source import Source
from tfs.syntax.tables import read_table

ENGINES = ["unify", "automaton"]


@pytest.fixture
def nouns(tmp_path):
    """nouns(lemma, stem) is the starter lexicon with this one noun in its table."""
    tfs.init(tmp_path / "s")

    def with_noun(lemma, stem):
        text = f"type\tLEMMA\tMORPH.STEM\nnoun\t{lemma}\t{stem}\nnoun\tcat\tcat\n"
        (tmp_path / "s" / "words.tsv").write_text(text, encoding="utf-8")
        return tfs.load(tmp_path / "s" / "lexicon.tdl")

    return with_noun


@pytest.mark.parametrize(
    ("lemma", "stem", "plural"),
    [
        ("C++", "C++", "C++s"),
        ("+1", "+1", "+1s"),
        ("C++ {5%} box", "C++ {5%} box", "C++ {5%} boxes"),
        ("Ctrl+C", '/ {Ctrl} "plus":%+ C /', "Ctrl+Cs"),
        ("foxsock", "fox+sock", "foxesocks"),
        ("box", "box\xad", "boxes"),
        ("box", "\u202abo\xadx\u2060\u200e\u202c", "boxes"),
        ("box", "\u200dbox\u200c", "boxes"),
        ("café", "cafe\xad\u0301", "cafés"),
        ("خانه", "خانه\u200c", "خانه\u200cs"),
        ("ab", "/ a %\xad b /", "a\xadbs"),
    ],
)
def test_pluses_and_invisible_characters_in_a_stem(nouns, lemma, stem, plural):
    lexicon = nouns(lemma, stem)
    for engine in ENGINES:
        assert [form.form for form in lexicon.generate(lemma, "PL", engine=engine)] == [plural]
        assert [form.lemma for form in lexicon.analyze(plural, engine=engine)] == [lemma]
    assert not [warning for warning in lexicon.check().warnings if "+ in" in warning.text]


def test_a_plus_between_letters_stays_a_boundary_and_check_gives_the_remedy(nouns):
    lexicon = nouns("Ctrl+C", "Ctrl+C")
    assert lexicon.generate("Ctrl+C", "PL")[0].form == "CtrlCs"
    (warning,) = (each for each in lexicon.check().warnings if "+ in" in each.text)
    assert warning.location.line == 2
    remedy = warning.text.partition("write the cell as ")[2]
    assert nouns("Ctrl+C", remedy).generate("Ctrl+C", "PL")[0].form == "Ctrl+Cs"


INDEXED = {
    "pandas": ",{},{},{}\n0,{},{},{}\n7,{},{},{}\n",
    "pandas twice": "\tUnnamed: 0\t{}\t{}\t{}\n0\t0\t{}\t{}\t{}\n1\t1\t{}\t{}\t{}\n",
    "write.csv2": '"";"{}";"{}";"{}"\n"1";"{}";"{}";"{}"\n"2";"{}";"{}";"{}"\n',
    "write.table": '"{}"\t"{}"\t"{}"\n"1"\t"{}"\t"{}"\t"{}"\n"2"\t"{}"\t"{}"\t"{}"\n',
    "readr": "...1,{},{},{}\n1,{},{},{}\n2,{},{},{}\n",
}


@pytest.mark.parametrize("way", INDEXED)
def test_row_numbers_in_an_entry_table(way):
    text = INDEXED[way].format("type", "LEMMA", "STEM", "n", "a", "b", "v", "c", "d")
    table, messages = read_table(Source("f", text))
    assert messages == []
    assert table.paths == [("LEMMA",), ("STEM",)]
    assert (table.types, table.columns) == (["n", "v"], [["a", "c"], ["b", "d"]])


@pytest.mark.parametrize("way", INDEXED)
@pytest.mark.parametrize("header", ["lemma form tags", "0 1 2", "V1 V2 V3"])
def test_row_numbers_in_a_gold_file(way, header, tmp_path):
    text = INDEXED[way].format(*header.split(), "go", "went", "V;PST", "a", "an", "DET")
    (tmp_path / "g").write_text(text)
    rows = [row[:3] for row in read_gold(tmp_path / "g")]
    assert rows == [("go", "went", ("V", "PST")), ("a", "an", ("DET",))]


def test_a_table_named_tab(tmp_path):
    tfs.init(tmp_path / "s")
    top = tmp_path / "s" / "lexicon.tdl"
    top.with_name("words.tsv").rename(top.with_name("words.TAB"))
    top.write_text(top.read_text().replace("words.tsv", "words.TAB"))
    assert run("generate", top, "box", "PL").stdout == "box\tboxes\tN;PL\n"


ROWS = "go\tgoes\tV;3;SG\ngo\tgone\tV.PTCP\ncat\tcats\tN;PL\n"


@pytest.mark.parametrize(
    "start",
    [
        "go went V;PST\n",
        "be    was    v; pst\n",
        "give up gave up V;PST\n",
        "go,went,V;PST\n",
        "go;went;V;PST\n",
        "see seen V.PTCP\n",
        "fast faster ADV\n",
        "I me PRO;ACC(1, SG)\n",
        "go went\tV;PST\n",
        "go\twent\tV;PST\nlemma\tform\ttags\n",
    ],
)
def test_a_first_row_is_not_taken_for_a_title(start, tmp_path):
    (tmp_path / "g").write_text(start + ROWS)
    with pytest.raises(TfsError, match=r"g:1: .*a lemma, a form and tags"):
        read_gold(tmp_path / "g")


@pytest.mark.parametrize(
    "title", ["Verbs", "English forms, part 3", "Forms saved as TSV", "# go went V;PST", "a; b"]
)
def test_a_title_is_passed_over(title, tmp_path):
    (tmp_path / "g").write_text(f"{title}\n{ROWS}")
    assert len(read_gold(tmp_path / "g")) == 3
