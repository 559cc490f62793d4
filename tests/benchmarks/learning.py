"""Learning a lexicon from three forms of each lemma, beside generating its paradigms.

Each row names the share of the hidden cells in which the written lexicon generates an attested
form. `TFS_LEARN_SETS` lists the sets by name, or is `all`.
"""

import os
from collections import defaultdict

import tfs
from tests.benchmarks.measure import TFS, Row, process
from tests.conftest import DATA

# Silfverberg and Hulden (2018), rescored from their stored outputs
NEURAL = {"deu-nouns": 93.4, "deu-verbs": 95.8, "fin-nouns": 93.1, "lat-nouns": 91.0}
NEURAL["tur-nouns"] = 97.5


def by_cell(rows):
    forms = defaultdict(set)
    for lemma, form, tags in rows:
        forms[lemma, frozenset(tags)].add(form)
    return forms


def read(path):
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    return by_cell((lemma, form, tags.split(";")) for lemma, form, tags in rows)


def accuracy(lexicon, given, full):
    """In percent, for all lemmas and for each fourth, on which the search was not tuned."""
    made = by_cell((form.lemma, form.form, form.tags) for form in tfs.load(lexicon).generate())
    assert all(made[cell] == forms for cell, forms in given.items())
    hidden = {cell: forms for cell, forms in full.items() if cell not in given}
    assert all(len(made[cell]) <= 1 for cell in hidden)
    right = {cell: bool(made[cell] & forms) for cell, forms in hidden.items()}
    aside = [is_right for (lemma, _), is_right in right.items() if int(lemma[1:]) % 4 == 3]
    return 100 * sum(right.values()) / len(right), 100 * sum(aside) / len(aside)


def rows(folder):
    if not DATA.is_dir():
        return
    names = os.environ.get("TFS_LEARN_SETS", "deu-nouns lat-nouns")
    for name in NEURAL if names == "all" else names.split():
        given, output = DATA / "learning" / f"{name}.given.tsv", folder / f"{name}.tdl"
        learning = process([TFS, "learn", given, "-o", output], repeat=1)
        generating = process([TFS, "generate", output], repeat=1)
        whole, aside = accuracy(output, read(given), read(given.with_name(f"{name}.full.tsv")))
        lines = len(output.read_text("utf-8").splitlines())
        yield Row(
            f"learn {name}: {whole:.1f}% right ({aside:.1f}% held out, neural {NEURAL[name]}%), "
            f"{lines} lines",
            learning,
            "compiling and generating the result",
            generating,
        )
