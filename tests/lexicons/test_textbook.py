"""Analyses of problems from phonology textbooks, with features from a table of segments.

The rules are in textbook/. The forms, the stems and the features are public data.
"""

import re
import shutil
from pathlib import Path
from unicodedata import normalize

import pytest

import tfs

PROBLEMS = {
    "finnish": "Odden_73_74_Finnish",
    "korean": "Odden_1.3_Korean",
    "lardil": "Odden_4.9_Lardil",
    "polish": "Odden_3.2_Polish",
    "serbo-croatian": "Odden_4.1_Serbo_Croatian",
    "yokuts": "Halle_153_Yokuts",
}
# The data lists some stems with a slip, or with the vowel that they have after lowering.
RESPELLED = {
    "finnish": {"aæ": "aa"},
    "lardil": {"ŋawa$": "ŋawu"},
    "yokuts": {"^uʔo:": "ʔu:", "(u.)o:": r"\1u:", "(i.)e:": r"\1i:"},
}
# The data's one form with r for the ending's ṛ.
MISPRINTS = {"wuṭaltyiwur": "wuṭaltyiwuṛ"}


def rows_in(path):
    lines = normalize("NFC", path.read_text(encoding="utf-8")).splitlines()
    return [tuple(line.split("\t")) for line in lines]


def prepared(name, folder, data):
    """The analysis's file, beside the problem's stems, and the rows that it should give."""
    source = data / "learning" / "phonology"
    shutil.copytree(Path(__file__).parent / "textbook", folder, dirs_exist_ok=True)
    shutil.copy(source / "segments.tsv", folder)
    lines = ["type\tLEMMA\tMORPH.STEM"]
    for problem, lemma, stem in rows_in(source / "stems.tsv"):
        if problem == PROBLEMS[name]:
            for old, new in RESPELLED.get(name, {}).items():
                stem = re.sub(old, new, stem)
            lines.append(f"root\t{lemma}\t{stem}")
    (folder / "stems.tsv").write_text("\n".join(lines), encoding="utf-8")
    rows = rows_in(source / f"{PROBLEMS[name]}.tsv")
    return folder / f"{name}.tdl", {(a, MISPRINTS.get(b, b), c) for a, b, c in rows}


def rows_of(forms, expected):
    cells = {(lemma, tag) for lemma, _, tag in expected}
    return {(f.lemma, f.form, *f.tags) for f in forms if (f.lemma, *f.tags) in cells}


@pytest.mark.parametrize("name", PROBLEMS)
def test_both_engines_give_exactly_the_textbooks_forms(name, tmp_path, data):
    path, expected = prepared(name, tmp_path, data)
    lexicon = tfs.load(path)
    for engine in ("automaton", "unify"):
        assert rows_of(lexicon.generate(engine=engine), expected) == expected
        for row in sorted(expected)[::15]:
            assert row in rows_of(lexicon.analyze(row[1], engine=engine), expected)


@pytest.mark.parametrize(
    ("name", "rule", "earlier", "right", "wrong"),
    [
        ("polish", "devoicing", "raising", "lut", "lot"),
        ("yokuts", "lowering", "harmony", "ʔothun", "ʔothin"),
        ("serbo-croatian", "vocalization", "epenthesis", "múkao", "múko"),
    ],
)
def test_an_opaque_order_is_needed(name, rule, earlier, right, wrong, tmp_path, data):
    path, expected = prepared(name, tmp_path, data)
    text = re.sub(rf"(?m)^{rule} +==", rf"\g<0> before({earlier}) &", path.read_text("utf-8"))
    path.write_text(text, encoding="utf-8")
    lemma, _, tag = next(row for row in expected if row[1] == right)
    assert [each.form for each in tfs.load(path).generate(lemma, tag)] == [wrong]
