"""Learning invented languages, judged by the forms that the written lexicon generates."""

import random
from itertools import product

import pytest

import tfs
from tests.tools.learn.languages import (
    accuracy,
    agglutinating,
    by_cell,
    fusing,
    labelled,
    learned,
    some_of,
    stems,
)
from tfs.tools.learn.blocks import realize
from tfs.tools.learn.features import Cells, find_features


def test_harmony_and_voicing_leave_one_class_with_positions(tmp_path):
    rows = labelled(agglutinating(100))
    given = some_of(rows, 4)
    report, made = learned(tmp_path, given)
    assert accuracy(made, rows, given) == 1
    assert (len(report.classes), report.listed) == (1, 0)
    text = report.lexicon.read_text()
    assert "/{lAr}/" in text
    assert "k -> g || _ %+" in text
    assert len(text.splitlines()) < 60
    assert {row.split("\t")[0] for row in report.table.read_text().splitlines()} == {"type", "noun"}


def test_citation_forms_are_evidence(tmp_path):
    rows = list(fusing(120))
    given = some_of(rows, 2)
    report, made = learned(tmp_path, given)
    assert accuracy(made, rows, given) > 0.99
    assert len(report.classes) == 2


def test_a_lemma_that_is_no_cell_is_evidence_too(tmp_path):
    rows = [row for row in fusing(90) if "NFIN" not in row[2]]
    given = some_of(rows, 2)
    _, made = learned(tmp_path, given)
    assert made.keys() == by_cell(rows).keys()
    assert accuracy(made, rows, given) > 0.98


def test_prefixes(tmp_path):
    prefixes = {"1": "ni", "2": "u", "3": "a"}, {"PRS": "na", "PST": "li", "FUT": "ta"}
    rows = [
        (f"w{at}", prefixes[0][person] + prefixes[1][tense] + stem, f"V;{person};{tense}")
        for at, stem in enumerate(stems(40, 3))
        for person, tense in product(*prefixes)
    ]
    given = some_of(rows, 3)
    assert accuracy(learned(tmp_path, given)[1], rows, given) == 1


def test_full_tables_with_suppletion_and_two_parts_of_speech(tmp_path):
    rows = [*fusing(24), *agglutinating(12)]
    rows[4] = (rows[4][0], "fuiste", rows[4][2])
    report, made = learned(tmp_path, rows)
    assert made == by_cell(rows)
    assert report.listed == 1
    assert tfs.load(report.lexicon).analyze("fuiste")[0].lemma == rows[4][0]


def noise(seed):
    """Tables with some pattern and many lapses, in letters and tags that TDL might trip on."""
    chance = random.Random(seed)
    letters = chance.choice(["aeikst", "aAV0+%ks", "ae/{}|;\\'-.k", "аеикст", "aé?*:[]#k k"])
    tags = chance.choice(
        [
            [["N"], ["SG", "PL"], ["NOM", "ACC", "IN+ESS"]],
            [["V", "V.PTCP"], ["1", "2", ""], ["list", "Word", "NOM(1,SG)"]],
            [["C1", "C2", "C3", "-", "é"]],
        ]
    )

    def word(least, most):
        return "".join(chance.choices(letters, k=chance.randint(least, most)))

    cells = [";".join(filter(None, cell)) for cell in product(*tags)]
    classes = [{cell: (word(0, seed % 2), word(0, 2)) for cell in cells} for _ in range(2)]
    for number in range(chance.choice([1, 4, 14])):
        stem, table = f"k{word(0, 3)}a{word(0, 1)}", chance.choice(classes)
        for cell in chance.choices(cells, k=chance.choice([1, 3, 8])):
            own = stem.replace("a", "e") if cells.index(cell) < 2 and number % 2 else stem
            form = word(1, 5) if chance.random() < 0.1 else own.join(table[cell])
            yield f"w{number}", " ".join(form.split()) or "k", cell


@pytest.mark.parametrize("seed", [*range(13), 22])
def test_any_rows_are_produced_and_each_other_cell_has_one_form(tmp_path, seed):
    rows = list(noise(seed))
    _, made = learned(tmp_path, rows)
    assert made.keys() == set(product(*map(set, zip(*by_cell(rows), strict=True))))


@pytest.mark.parametrize("seed", range(30))
def test_the_narrowest_realization_rule_gives_each_exponent(seed):
    chance = random.Random(seed)
    tags = [cell for cell in product("ab", "cde", "fg", "hi") if chance.random() < 0.8]
    cells, inherited = Cells(tags, find_features(tags)), {}
    for _ in range(3):
        wanted = [chance.choice(cell[:2] * 5 + cell) for cell in tags]
        inherited |= realize(cells, wanted, inherited)
        for whole, exponent in zip(cells.whole, wanted, strict=True):
            applying = [description for description in inherited if description <= whole]
            narrowest = max(applying, key=len)
            assert all(other <= narrowest for other in applying)
            assert inherited[narrowest] == exponent
