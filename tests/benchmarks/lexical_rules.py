"""Compiling DELPH-IN grammars, beside checking them; and lookup, beside the unifier and flookup.

The ERG takes minutes, so it is measured only if TFS_BENCHMARK_ERG is set.
"""

import os
import random
import shutil
import subprocess
from functools import partial
from unicodedata import normalize

import tfs
from tests.benchmarks.grammars import top_file
from tests.benchmarks.measure import TFS, Row, Run, process
from tests.conftest import DATA

WORDS = 200_000


def gold_rows(grammar):
    text = normalize("NFC", (grammar / "words.tsv").read_text(encoding="utf-8")).lower()
    return [line.split("\t") for line in text.splitlines()[1:]]


def found_in(compiled, rows):
    def chains(word):
        return {(row.lemma.lower(), ";".join(row.tags).lower()) for row in compiled.analyze(word)}

    return sum((entry, chain) in chains(word) for word, entry, chain in rows)


def compiling(name, top, file, folder):
    env = {"TFS_CACHE_DIR": str(folder / "cold")}
    cold = partial(process, env=env, repeat=1)
    cold = partial(cold, before=partial(shutil.rmtree, folder / "cold", ignore_errors=True))
    ours, theirs = cold([TFS, "compile", top, "-o", file]), cold([TFS, "check", top])
    return Row(f"compile {name}, cold cache", ours, "tfs check", theirs)


def looking_up(name, top, file, words, folder):
    many, few = folder / "many.txt", folder / "few.txt"
    chosen = random.Random(0).choices(words, k=WORDS)
    many.write_text("\n".join(chosen) + "\n", encoding="utf-8")
    att, foma = folder / "export.att", folder / "export.foma"
    for format in ("hfst", "foma"):
        subprocess.run([TFS, "export", file, "--format", format, "-o", att], check=True)
        if format == "hfst":
            subprocess.run(["hfst-txt2fst", att, "-o", os.devnull], check=True)
    build = ["foma", "-q", "-e", f"read att {att}", "-e", "sort out", "-e", f"save stack {foma}"]
    subprocess.run([*build, "-s"], check=True, capture_output=True)
    ours = process([TFS, "analyze", file, "--format", "lookup"], stdin=many, repeat=2)
    task = f"analyze {WORDS:,} words of {name}"
    yield Row(task, ours, "flookup", process(["flookup", foma], stdin=many, repeat=1))
    times = []
    for count in (1, 201):
        few.write_text("\n".join(chosen[:count]) + "\n", encoding="utf-8")
        times.append(process([TFS, "analyze", top, "--engine", "unify"], stdin=few, repeat=2))
    scaled = Run((times[1].seconds - times[0].seconds) * WORDS / 200)
    yield Row(task, ours, "the unifier, scaled from 200 words", scaled)


def rows(folder):
    grammars = sorted(path.parents[1] for path in DATA.glob("matrix/*/ace/config.tdl"))
    files = {each: (each / "ace" / "config.tdl", folder / f"{each.name}.tfsc") for each in grammars}
    times = [compiling(each.name, *files[each], folder) for each in grammars]
    found = [found_in(tfs.load(files[each][1]), gold_rows(each)) for each in grammars]
    total = sum(len(gold_rows(each)) for each in grammars)
    assert sum(found) == total, f"only {sum(found)} of {total} gold rows are found"
    slowest = max(times, key=lambda row: row.ours.seconds / row.theirs.seconds)
    yield slowest._replace(task=f"{slowest.task}: the worst ratio of {len(times)} Matrix grammars")
    for grammar in (DATA / "matrix" / name for name in ("illustr2-anc-hix", "heldout5-anc-fin")):
        words = [word for word, *_ in gold_rows(grammar)]
        words = [row.form for row in tfs.load(files[grammar][1]).generate()] + words
        yield from looking_up(grammar.name, *files[grammar], words, folder)
    if os.environ.get("TFS_BENCHMARK_ERG"):
        top, file = top_file("erg-2007"), folder / "erg.tfsc"
        yield compiling("erg-2007", top, file, folder)
        yield from looking_up("erg-2007", top, file, inflected_words(file), folder)


def inflected_words(file):
    """Of 2,000 entries, the forms that have no punctuation."""
    compiled = tfs.CompiledLexicon.open(file)
    entries = random.Random(0).sample(compiled.lemmas, 2000)
    return sorted({row.form for e in entries for row in compiled.generate(e) if row.form.isalpha()})
