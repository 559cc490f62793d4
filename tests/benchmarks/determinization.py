"""Subset construction and minimization beside foma. Our times leave out Python's start."""

import random
import string
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.measure import Row, Run, call, process
from tfs.automata import acceptor as fsa


def nth_from_last(labels, distance):
    one = fsa.symbols(range(int(labels)))
    return fsa.concatenation(fsa.star(one), fsa.word([0]), *[one] * int(distance))


def word_list(path):
    return fsa.from_words(Path(path).read_bytes().split())


def ours(function, *arguments):
    """In a process of its own, for the sake of its peak memory."""
    command = [sys.executable, "-m", __name__, function.__name__, *map(str, arguments)]
    return Run(*map(float, subprocess.check_output(command).split()))


def foma(command):
    return process(["foma", "-q", "-e", command, "-s"])


def rows(folder):
    for distance in (15, 18):
        regex = f"[a|b]* a [a|b]^{distance}"
        task = f"determinize and minimize {regex}"
        yield Row(task, ours(nth_from_last, 2, distance), "foma", foma(f"regex {regex};"))

    one = "|".join(f"s{label}x" for label in range(300))
    theirs = foma(f"regex [{one}]* s0x [{one}]^11;")
    yield Row("determinize and minimize, 300 symbols", ours(nth_from_last, 300, 11), "foma", theirs)

    chance = random.Random(1)
    path = folder / "words.txt"
    for size in (50_000, 500_000):
        with path.open("w") as file:
            for _ in range(size):
                letters = chance.choices(string.ascii_lowercase, k=chance.randint(4, 10))
                print("".join(letters), file=file)
        task = f"minimal acceptor of {size:,} words"
        yield Row(task, ours(word_list, path), "foma", foma(f"read text {path}"))


if __name__ == "__main__":
    run = call(lambda: globals()[sys.argv[1]](*sys.argv[2:]), repeat=3)
    # Unlike getrusage, this peak does not start from the parent's.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(run.seconds, int(peak) / 1024)
