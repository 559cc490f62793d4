"""Guessing at forms of lemmas that a shipped lexicon lacks, beside fitting those lemmas.

`python -m tests.benchmarks guessing` gives the speeds, and `python -m tests.benchmarks.guessing
[TASK ...]` how often the right lemma is first, and among the first three.
"""

import sys
from functools import cache

import tfs
from tests.accuracy import TASKS, digest, is_held_out, write_rows
from tests.benchmarks.measure import TFS, Row, process
from tests.conftest import DATA
from tfs.tools.gold import load_gold

SCORED, TIMED = 300, 100  # forms
load = cache(tfs.load)


def sample(task, size):
    """Forms of the held-out lemmas for which the lexicon has no entry."""
    known = set(load(task.lexicon).compile().lemmas)
    paradigms = load_gold(DATA / "paradigms" / task.file).items()
    left_out = (cells for lemma, cells in paradigms if is_held_out(lemma) and lemma not in known)
    forms = (row for cells in left_out for rows in cells.values() for row in rows)
    return sorted(forms, key=lambda row: digest(str(row)))[:size]


def rows(folder):
    for name in ("english", "german-verbs") if DATA.is_dir() else ():
        lexicon, forms = TASKS[name].lexicon, sample(TASKS[name], TIMED)
        words = write_rows(folder / "words.txt", [row.form for row in forms])
        given = write_rows(folder / "given.tsv", forms)
        yield Row(
            f"guess at {len(forms)} forms ({name})",
            process([TFS, "analyze", lexicon, "--guess"], stdin=words, repeat=1, ok=(0, 1)),
            "fitting them, with lemmas and tags given",
            process([TFS, "fit", lexicon, given], repeat=1, ok=(0, 1)),
        )


def main(names):
    print("| Forms | First | Among three |\n|---|---|---|")
    for name in names or [n for n, task in TASKS.items() if task.lexicon in ("english", "german")]:
        lexicon, forms = load(TASKS[name].lexicon), sample(TASKS[name], SCORED)
        ranks = [(row.lemma, [each.lemma for each in lexicon.guess(row.form)]) for row in forms]
        shares = (sum(lemma in found[:n] for lemma, found in ranks) / len(ranks) for n in (1, 3))
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
