"""The unifier beside the automaton backend, whole process, with a cold cache."""

import shutil
from functools import partial

import tfs
from tests.benchmarks.measure import TFS, Row, process

STATES = """
:include "std/automata".
Guess == non-final-config & [ EDGE $1("a" | "b" | "a"), NEXT $1(Guess | Guess | Last) ].
Last == non-final-config & [ EDGE "a" | "b", NEXT final-config ].
"""


def rows(folder):
    cache = folder / "cold-cache"
    empty = partial(shutil.rmtree, cache, ignore_errors=True)

    def row(task, *arguments, **options):
        run = partial(process, env={"TFS_CACHE_DIR": str(cache)}, before=empty, **options)
        ours, theirs = (run([TFS, *arguments, "--engine", e]) for e in ("unify", "automaton"))
        return Row(f"{task}, by the unifier", ours, "the backend", theirs)

    states, word = folder / "states.tdl", folder / "word.txt"
    states.write_text(STATES)
    for size in (10_000, 100_000):
        word.write_text("ba" * (size // 2) + "\n")
        task = f"accept {size:,} symbols in a negated, nondeterministic automaton"
        yield row(task, "accept", states, "!Guess", stdin=word, repeat=1)
    for name in ("latin", "german"):
        forms = len(tfs.load(name).generate())
        yield row(f"generate all {forms:,} forms of {name}", "generate", name)
