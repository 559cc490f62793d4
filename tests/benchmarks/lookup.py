"""Analyzing words in a compiled file, whole process, beside flookup."""

import random
import shutil
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.compilation import write_sources
from tests.benchmarks.measure import TFS, Row, process

# A child's peak memory counts its parent's, so the words are made in a process of their own.
WORDS = "from tests.benchmarks.lookup import write_words as w; import sys; w(*sys.argv[1:])"


def write_words(lexicon, path):
    """A million forms drawn evenly, one in ten of them misspelled."""
    from tfs.compiler.compiled import CompiledLexicon

    rng = random.Random(0)
    forms = [row.form for row in CompiledLexicon.open(lexicon).generate()]
    words = (word + "q" * (rng.random() < 0.1) for word in rng.choices(forms, k=1_000_000))
    Path(path).write_text("\n".join(words) + "\n", encoding="utf-8")
    Path(path).with_suffix(".few").write_text("\n".join(rng.sample(forms, 5000)), encoding="utf-8")


def rows(folder):
    folder = folder / "lookup"
    for command in write_sources(folder, 50_000):
        subprocess.run(command, check=True, capture_output=True)
    ours = [TFS, "analyze", folder / "verbs.tfsc", "--format", "lookup"]
    theirs = ["flookup", folder / "verbs.foma"]
    words = folder / "words.txt"
    subprocess.run([sys.executable, "-c", WORDS, folder / "verbs.tfsc", words], check=True)
    few = words.with_suffix(".few").read_bytes() + b"\n"
    answers = [
        sorted(subprocess.run(tool, input=few, capture_output=True, check=True).stdout.splitlines())
        for tool in (ours, theirs)
    ]
    assert answers[0] == answers[1], "the two tools were not given the same lexicon"
    yield Row(
        "analyze a million words",
        process(ours, stdin=words, ok=(1,)),
        "flookup",
        process(theirs, stdin=words),
    )
    more = words.with_suffix(".more")
    with more.open("wb") as file:
        for _ in range(10):
            with words.open("rb") as source:
                shutil.copyfileobj(source, file)
    yield Row(
        "analyze ten million words",
        process(ours, stdin=more, ok=(1,), repeat=1),
        "flookup",
        process(theirs, stdin=more, repeat=1),
    )
    word = few.split()[0].decode()
    yield Row(
        "analyze one word",
        process([TFS, "analyze", folder / "verbs.tfsc", word], repeat=10),
        "a bare Python start",
        process([sys.executable, "-c", "pass"], repeat=10),
    )
