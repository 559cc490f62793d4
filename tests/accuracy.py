"""How well the shipped lexicons inflect words that `tfs fit` has seen a few forms of.

    python -m tests.accuracy [TASK ...] [--misses] [--keep FOLDER]

A fifth of the lemmas is held out: it is scored apart, and its misses are never listed.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import tfs
from tests.conftest import DATA
from tfs.tools.gold import cell_of, load_gold, score

MOST_FORMS_PER_CELL = 1.15


def cells(*names):
    """Chooses the named cells. A lemma that lacks some is given the others."""
    wanted = [cell_of(name.split(";")) for name in names]
    return lambda lemma, paradigm: [cell for cell in wanted if cell in paradigm]


def one_of_each_degree(lemma, paradigm):
    degrees = {}
    for cell in sorted(paradigm, key=lambda cell: digest(lemma + ";".join(sorted(cell)))):
        degrees.setdefault(cell & {"cmpr", "sprl"}, cell)
    return list(degrees.values())


class Task(NamedTuple):
    lexicon: str
    file: str
    given: Callable
    target: float
    out_of_scope: frozenset = frozenset()


TASKS = {
    "german-verbs": Task(
        "german",
        "deu-verbs.tsv",
        cells("V;NFIN", "V;IND;SG;3;PRS", "V;IND;SG;3;PST", "V.PTCP;PST"),
        0.985,
    ),
    "german-nouns": Task(
        "german", "deu-nouns.tsv", cells("N;NOM;SG", "N;GEN;SG", "N;NOM;PL"), 0.99
    ),
    "german-adjectives": Task("german", "deu-adjectives.tsv", one_of_each_degree, 0.98),
    "turkish": Task(
        "turkish",
        "tur-verbs.tsv",
        cells("V;IND;3;SG;PRS;POS;DECL", "V;IND;3;SG;PRS;PROG;POS;DECL"),
        0.99,
    ),
    "english": Task("english", "eng-verbs.tsv", cells("V;NFIN", "V;PST", "V.PTCP;PST"), 0.98),
    "latin": Task(
        "latin",
        "lat-verbs.tsv",
        cells("V;IND;PRS;1;SG", "V;NFIN", "V;IND;PST;1;SG;PFV"),
        0.98,
        frozenset({"imp", "sbjv"}),
    ),
}


def digest(text):
    return sha256(text.encode()).digest()


def is_held_out(lemma):
    return digest(lemma)[0] % 5 == 0


def split(task, data=DATA):
    """The rows that `fit` is given, and the cells that are scored, by lemma."""
    given, scored = [], {}
    for lemma, paradigm in load_gold(data / "paradigms" / task.file).items():
        paradigm = {cell: rows for cell, rows in paradigm.items() if not cell & task.out_of_scope}
        chosen = task.given(lemma, paradigm)
        given += [row for cell in chosen for row in paradigm[cell]]
        scored[lemma] = {cell: rows for cell, rows in paradigm.items() if cell not in chosen}
    return given, scored


def write_rows(path, rows):
    path.write_text("".join(f"{row}\n" for row in rows), encoding="utf-8")
    return path


class Result(NamedTuple):
    fit: object
    seconds: float
    held_out: object
    rest: object
    paradigms: dict
    scored: dict


def measure(task, folder, data=DATA):
    given, scored = split(task, data)
    forms, output = write_rows(folder / task.file, given), (folder / task.file).with_suffix(".tdl")
    start = time.process_time()
    fit = tfs.load(task.lexicon).fit(forms, output)
    seconds = time.process_time() - start
    paradigms = {lemma: [] for lemma in scored}
    for form in tfs.load(output).generate():
        paradigms.get(form.lemma, []).append(form)
    held_out, rest = (
        score({k: v for k, v in scored.items() if is_held_out(k) == held}, paradigms.get, None)
        for held in (True, False)
    )
    return Result(fit, seconds, held_out, rest, paradigms, scored)


def accuracy(result):
    return result.covered_cells / (result.cells or 1)


def meets_target(task, result):
    return accuracy(result) >= task.target and result.forms_per_cell <= MOST_FORMS_PER_CELL


def misses(result):
    """A line for each lemma that is not held out and has a wrong cell."""
    unfitted = {miss.lemma: miss for miss in result.fit.misses}
    entries = {}
    for fitted in result.fit.entries:
        entries.setdefault(fitted.lemma, []).append(str(fitted.entry))
    for lemma, paradigm in result.scored.items():
        made = {}
        for form in result.paradigms[lemma]:
            made.setdefault(cell_of(form.tags), []).append(form.form)
        wrong = [
            f"{';'.join(rows[0].tags)} {'/'.join(made.get(cell, '-'))} "
            f"(attested {'/'.join(row.form for row in rows)})"
            for cell, rows in paradigm.items()
            if not any(row.form in made.get(cell, ()) for row in rows)
        ]
        if not wrong or is_held_out(lemma):
            continue
        if lemma in unfitted and not made:
            yield f"{lemma}\t{len(wrong)}\tno fit\t{unfitted[lemma]}"
        else:
            entry = " + ".join(entries.get(lemma, ["shipped entry"]))
            yield f"{lemma}\t{len(wrong)}\t{entry}\t{', '.join(wrong[:3])}"


def summary(name, result):
    parts = (
        f"{label} {accuracy(part):.2%} of {part.cells:,} cells, {part.forms_per_cell:.3f} a cell"
        for label, part in (("held out", result.held_out), ("rest", result.rest))
    )
    return (
        f"{name} (target {TASKS[name].target:.1%}): {'; '.join(parts)}; "
        f"{len(result.fit.misses):,} of {result.fit.lemmas:,} lemmas with no fit; "
        f"{result.seconds:.1f} s of CPU to fit"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=", ".join(TASKS))
    parser.add_argument("--misses", action="store_true", help="list those that are not held out")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the forms and entries")
    options = parser.parse_args()
    if unknown := set(options.tasks) - set(TASKS):
        parser.error(f"there is no task {min(unknown)}; the tasks are {', '.join(TASKS)}")
    met = True
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in options.tasks or TASKS:
            result = measure(TASKS[name], folder)
            for line in misses(result) if options.misses else ():
                print(line)
            print(summary(name, result), flush=True)
            met &= meets_target(TASKS[name], result.held_out)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
