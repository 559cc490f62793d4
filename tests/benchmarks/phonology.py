"""`tfs learn --segments` on textbook problems, beside checking the lexicons that it writes.

A problem is solved if every stem is the textbook's. Each third problem is held out.
"""

from collections import defaultdict
from time import process_time
from unicodedata import normalize

import tfs
from tests.benchmarks.measure import Row, Run
from tests.conftest import DATA

PROBLEMS = DATA / "learning" / "phonology"


def table(path):
    lines = normalize("NFC", path.read_text("utf-8")).splitlines()
    return [line.split("\t") for line in lines[1:]]


def solve(problem, folder, textbook):
    """The share of stems that are right, and the CPU time to learn and to check."""
    start = process_time()
    learned = tfs.learn(problem, folder / "out.tdl", segments=PROBLEMS / "segments.tsv")
    middle = process_time()
    lexicon = tfs.load(learned.lexicon)
    assert not lexicon.check().errors
    assert lexicon.test(problem)
    stems = {}
    for _, lemma, stem in table(learned.table):  # a lemma's listed forms come after its stem
        stems.setdefault(lemma, stem)
    right = sum(stems[lemma] in accepted for lemma, accepted in textbook.items())
    return right / len(textbook), middle - start, process_time() - middle


def rows(folder):
    if not PROBLEMS.is_dir():
        return
    textbook = defaultdict(dict)
    for problem, lemma, stems in table(PROBLEMS / "stems.tsv"):
        textbook[problem][lemma] = stems.split("|")
    parts = defaultdict(list)
    for number, name in enumerate(sorted(textbook, key=lambda name: f"{name}.tsv")):
        part = "held-out" if number % 3 == 2 else "tuning"
        parts[part].append(solve(PROBLEMS / f"{name}.tsv", folder, textbook[name]))
    for part, results in parts.items():
        shares, learning, checking = zip(*results, strict=True)
        yield Row(
            f"learn --segments, {len(shares)} {part} problems: {shares.count(1)} solved, "
            f"{sum(shares) / len(shares):.0%} of stems, the slowest in {max(learning):.0f} s",
            Run(sum(learning)),
            "checking and testing the results",
            Run(sum(checking)),
        )
