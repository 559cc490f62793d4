import csv
import io
import random

import pytest

from tfs.errors import TfsError
from tfs.syntax.gold import read_gold
from tfs.syntax.source import Source
from tfs.syntax.tables import read_table

ENTRIES = [["Lemma", "type", "morph.stem"], ["null", "noun", "NA"], ["a, b; c", "verb", "0"]]
GOLD = [["kaufen", "kaufe ein", "V;1;SG"], ["form", "forms", "N;PL"], ["0", "NA", "ADJ"]]


def saved(rows, separator, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    return text.getvalue()


WAYS = {
    "plain": saved,
    "quoted": lambda rows, s: saved(rows, s, csv.QUOTE_ALL),
    "declared": lambda rows, s: f"sep={s}\n{saved(rows, s)}",
    "title": lambda rows, s: saved([["My words", "", ""], [], *rows], s),
    "empty rows": lambda rows, s: saved([*rows[:2], ["", "", ""], [" "], *rows[2:], []], s),
    "spaces": lambda rows, s: saved([[f" {cell}\xa0" for cell in row] for row in rows], s),
    "fenced": lambda rows, s: f"```tsv\n{saved(rows, s)}```\n",
    "coloured": lambda rows, s: saved(rows, s).replace("NA", "\x1b[01;31m\x1b[KNA\x1b[m\x1b[K"),
    "empty columns": lambda rows, s: saved([[*row, "", ""] for row in rows], s),
}


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("way", WAYS)
def test_entries_however_they_are_saved(way, separator):
    text = WAYS[way](ENTRIES, separator)
    table, messages = read_table(Source("f", text))
    assert messages == []
    assert table.paths == [("LEMMA",), ("MORPH", "STEM")]
    assert (table.types, table.columns) == (["noun", "verb"], [["null", "a, b; c"], ["NA", "0"]])
    assert "verb" in text.split("\n")[table.lines[1] - 1]


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("header", [[], [["Lemma", "Form", "Features"]]])
def test_gold_however_it_is_saved(way, separator, header, tmp_path):
    (tmp_path / "g").write_text(WAYS[way](header + GOLD, separator), encoding="utf-8")
    rows = [[lemma, form, ";".join(tags)] for lemma, form, tags, _ in read_gold(tmp_path / "g")]
    assert rows == GOLD


@pytest.mark.parametrize("text", ["go;went;V;PST\n", "tags\tform\tlemma\nV; PST\twent\tgo\n"])
def test_gold_with_unquoted_tags_or_another_order(text, tmp_path):
    (tmp_path / "g").write_text(text)
    assert [row[:3] for row in read_gold(tmp_path / "g")] == [("go", "went", ("V", "PST"))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("go\twent\tV;PST\ngo\tgone\n", ":2: error: expected a lemma, a form and tags"),
        ("go\tV;PST\twent\n", "not in the third column"),
        ("lemma\tform\ttags\n", "no row"),
        ("go,went,V,PST\n", "over 3 cells"),
    ],
)
def test_gold_is_not_misread(text, words, tmp_path):
    (tmp_path / "g").write_text(text)
    with pytest.raises(TfsError, match=words):
        read_gold(tmp_path / "g")


def test_public_paradigms_keep_every_row(data):
    assert len(read_gold(data / "paradigms" / "deu-weak-verbs.tsv")) == 18_730


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("verb,go\n", 1, "no header"),
        ("type,my notes\n", 1, "not a feature path"),
        ("type,a,A\n", 1, "two columns"),
        ("class,a\nv,x\nv\n", 3, "add the missing cells"),
        ("type,a\nv,x,y\n", 2, "put quotes"),
        ("type,a\n,x\n", 2, "type is empty"),
        ("type,,a\nv,x,y\n", 2, "no heading"),
        ('type,a\nv,"x\nv,y"\n', 2, "quoted cell"),
    ],
)
def test_faults_in_entries(text, line, words):
    (message,) = read_table(Source("f", text))[1]
    assert words in message.text
    assert message.location.line == line


def test_no_text_gives_anything_but_rows_and_messages(tmp_path):
    generator = random.Random(1)
    pieces = [*'\t,;"\n\n a.|', "type", "lemma", "form", "tags", "sep="]
    for _ in range(600):
        text = "".join(generator.choices(pieces, k=generator.randint(0, 20)))
        table, messages = read_table(Source("f", text))
        assert table or messages
        (tmp_path / "g").write_text(text)
        try:
            assert all(lemma and form for lemma, form, _, _ in read_gold(tmp_path / "g"))
        except TfsError as error:
            assert error.message.location.line


@pytest.mark.parametrize("block", [0, 7, 40, 10_000])
@pytest.mark.parametrize("title", ["", "Nouns\n\n"])
@pytest.mark.parametrize("last", ["", "\n\n", "\n# the end", "\n\nnoun\tz\tz", '\nnoun\t"q"\tq'])
def test_a_table_is_read_alike_wherever_its_blocks_end(monkeypatch, block, title, last):
    monkeypatch.setattr("tfs.syntax.tables._BLOCK", block)
    rows = [f"class{n % 3}\t lemma{n}\tst\xadem{n}" for n in range(20)]
    text = title + "\n".join(["type\tLEMMA\tMORPH.STEM", *rows]) + last
    table, messages = read_table(Source("nouns.tsv", text))
    written = [
        (line, *(cell.strip(' "') for cell in row.replace("\xad", "").split("\t")))
        for line, row in enumerate(text.split("\n"), 1)
        if row.startswith(("class", "noun"))
    ]
    assert not messages
    assert [*zip(table.lines, table.types, *table.columns, strict=True)] == written
