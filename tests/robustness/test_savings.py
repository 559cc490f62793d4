"""Every kind of file, saved in every way, gives what the clean file gives or names the cause."""

import csv
import gzip
import io
import re
import sys
from unicodedata import normalize

import pytest

from tests.robustness.samples import ATT, ENTRIES, GOLD, LEMMAS, TDL, TWOLC, tabbed
from tfs.cli import main

FITTED = [["Tür", "Türä", "N;PL"], ["İl", "İl", "N;SG"], ["None", "Noneä", "N;PL"]]
WORDS = "".join(f"{form}\n" for _, form, _ in GOLD)
FILES = {
    "nouns.tdl": TDL + ':include "nouns.tsv".\n',
    "nouns.tsv": tabbed(ENTRIES),
    "gold.tsv": tabbed(GOLD),
    "forms.tsv": tabbed(FITTED),
    "rules.twolc": TWOLC,
    "machine.att": ATT,
    "words.txt": WORDS,
}
USES = [
    ("nouns.tdl", "generate nouns.tdl"),
    ("nouns.tsv", "generate nouns.tdl"),
    ("gold.tsv", "test nouns.tdl gold.tsv"),
    ("forms.tsv", "fit nouns.tdl forms.tsv -o /dev/stdout"),
    ("rules.twolc", "apply rules.twolc käkä+n puku+n"),
    ("machine.att", "show machine.att"),
    ("words.txt", "analyze nouns.tfsc"),
    ("words.txt", "analyze nouns.tfsc --json"),
]


@pytest.fixture
def tfs(tmp_path, monkeypatch, capfd):
    """Runs a command line beside the clean files, with words.txt as its standard input."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")

    def run(line):
        monkeypatch.setenv("TFS_ENCODING", "")  # so that --encoding is undone
        with (tmp_path / "words.txt").open() as words:
            monkeypatch.setattr(sys, "stdin", words)
            return main(line.split()), *capfd.readouterr()

    assert run("compile nouns.tdl -o nouns.tfsc")[0] == 0
    return run


SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: normalize("NFD", text).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "empty lines": lambda text: f"\n{text}\n \n".encode(),
    "spaces at line ends": lambda text: text.replace("\n", "  \n").encode(),
    "zero-width spaces": lambda text: text.replace("\n", "\u200b\n").encode(),
    "end-of-file mark": lambda text: f"{text}\x1a".encode(),
}


@pytest.mark.parametrize(("name", "line"), USES)
def test_any_saving_gives_what_the_clean_file_gives(name, line, tfs, tmp_path):
    clean = tfs(line)
    assert clean[0] == 0
    for way, save in SAVINGS.items():
        (tmp_path / name).write_bytes(save(FILES[name]))
        assert tfs(line) == clean, way


@pytest.mark.parametrize(("name", "line"), USES)
def test_a_code_page_must_be_named(name, line, tfs, tmp_path):
    clean = tfs(line)
    (tmp_path / name).write_bytes(FILES[name].encode("cp1254"))
    status, _, message = tfs(line)
    assert status == 2
    assert re.search(r":\d+: error: .*Windows-1252.*--encoding", message)
    assert tfs(f"{line} --encoding cp1254") == clean


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04\x14\0", "workbook"),
        (gzip.compress(b"a", mtime=0), "compressed"),
        (rb"{\rtf1\ansi a}", "rich text"),
        (b"<!DOCTYPE html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not text"),
    ],
)
def test_another_format_is_named(data, cause, tfs, tmp_path):
    for name, line in USES:
        (tmp_path / name).write_bytes(data)
        status, _, message = tfs(line)
        assert (status, cause in message) == (2, True), name
        (tmp_path / name).write_text(FILES[name], encoding="utf-8")


def test_words_stay_words(tfs):
    assert sorted(tfs("generate nouns.tdl")[1].splitlines()) == sorted(tabbed(GOLD).splitlines())
    assert tfs("analyze nouns.tfsc")[1] == tabbed(GOLD)
    assert tfs("analyze nouns.tfsc iz ILIK Mass")[1].count("?\n") == 3


def sheet(rows, separator, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


LAYOUTS = {
    "plain": lambda rows: rows,
    "title": lambda rows: [["Nouns, by class"], ["2nd draft"], [], *rows],
    "margins": lambda rows: [["", *row, ""] for row in [["", "", ""], *rows]],
    "comments": lambda rows: [rows[0], ["# to check"], *rows[1:]],
    "spaces": lambda rows: [[f" {cell}\xa0" for cell in row] for row in rows],
}
HEADED = {
    "header": lambda rows: [["Lemma", "Form", "Features"], *rows],
    "own header": lambda rows: [["Infinitiv", "Wort", "Tags"], *rows],
    "joined": lambda rows: [r for row in rows for r in (["#lemma", "form", "tags"], row)],
    "numbered": lambda rows: [["", "tags", "form", "lemma"], *([7, *r[::-1]] for r in rows)],
    "lower-case tags": lambda rows: [[lemma, form, tags.lower()] for lemma, form, tags in rows],
}
NOTED = {"notes": lambda rows: [[*rows[0], "# notes"], *([*row, "?!"] for row in rows[1:])]}


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize(
    ("use", "rows", "more"),
    [(USES[1], ENTRIES, NOTED), (USES[2], GOLD, HEADED), (USES[3], FITTED, HEADED)],
    ids=["entries", "gold", "forms"],
)
def test_any_layout_of_a_table(use, rows, more, separator, tfs, tmp_path):
    name, line = use
    clean = tfs(line)
    for way, lay_out in (LAYOUTS | more).items():
        quoting = csv.QUOTE_ALL if way == "spaces" else csv.QUOTE_MINIMAL
        (tmp_path / name).write_bytes(sheet(lay_out(rows), separator, quoting))
        assert tfs(line) == clean, way


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Fuß\tFuß\tN\tSG\n", "spread over several columns"),
        ("1\tFuß\tFuß\tN;SG\n", "not in the third column"),
        ("Fuß Fuß N;SG;NOM\n", "separated by spaces"),
        ("Wort\tFlexion\tMerkmale\nFuß\tFuß\tN;SG\n", "seems to be a header"),
        ("Fuß\t#NAME?\tN;SG\n", "format the column as text"),
        ('Fuß\t"Fu\tß"\tN;SG\n', "holds a tab"),
        ("Fuß\tFuß\t;\n", "expected a lemma, a form and tags"),
    ],
)
def test_a_doubtful_gold_file_is_refused(text, cause, tfs, tmp_path):
    (tmp_path / "gold.tsv").write_text(text, encoding="utf-8")
    status, _, message = tfs("test nouns.tdl gold.tsv")
    assert status == 2
    assert re.match(f"gold.tsv:1: error: .*{cause}", message)


@pytest.mark.parametrize(
    "text",
    [
        "Title\nSubtitle\nFuß\tFuß\tN;SG\n",
        "Fuß\tFuß\tN;SG\tFuß|-\n",
        '"\t"\tPUNCT\nFuß\tFuß\tN;SG\n',
    ],
)
def test_an_odd_gold_file_is_read(text, tfs, tmp_path):
    (tmp_path / "gold.tsv").write_text(text, encoding="utf-8")
    rows = 1 + text.count("PUNCT")
    assert f"1 of {rows} rows produced" in tfs("test nouns.tdl gold.tsv")[1]


def test_entries_saved_as_unicode_text_under_a_decomposed_name(tfs, tmp_path):
    clean = tfs("generate nouns.tdl")
    (tmp_path / normalize("NFD", "wörter.txt")).write_text(tabbed(ENTRIES), encoding="utf-16")
    (tmp_path / "nouns.tdl").write_text(f'{TDL}:include "wörter.txt".', encoding="utf-8")
    assert tfs("generate nouns.tdl") == clean


def test_curly_quotes_are_named(tfs, tmp_path):
    (tmp_path / "nouns.tdl").write_text(TDL.replace('"Fuß"', "„Fuß“"), encoding="utf-8")
    assert "straight quotes" in tfs("check nouns.tdl")[2]


def test_a_column_of_notes_is_told_how_to_be_skipped(tfs, tmp_path):
    (tmp_path / "nouns.tsv").write_text("type\tLEMMA\tremarks\nnoun\ta\trare\n")
    assert "put # before its heading" in tfs("check nouns.tdl")[2]


def test_entries_whose_last_tabs_were_trimmed(tfs, tmp_path):
    clean = tfs("generate nouns.tdl")
    rows = [[*ENTRIES[0], "NUM"], *ENTRIES[1:]]
    (tmp_path / "nouns.tsv").write_text(tabbed(rows), encoding="utf-8")
    assert tfs("generate nouns.tdl") == clean


@pytest.mark.parametrize("options", ["", "--json"])
@pytest.mark.parametrize(
    ("row", "cause"),
    [("{}\t12", "tab"), ("{};;", "semicolon"), ("{},", "comma"), ('"{}"', "quote")],
)
def test_a_table_in_place_of_a_word_list_is_pointed_out(row, cause, options, tfs, tmp_path):
    text = "".join(f"{row.format(lemma)}\n" for lemma in LEMMAS)
    (tmp_path / "words.txt").write_text(text, encoding="utf-16")
    status, _, message = tfs(f"analyze nouns.tfsc {options}")
    assert status == 1
    assert re.match(f"<stdin>:1: warning: .*{cause}", message)
