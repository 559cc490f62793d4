"""Subset construction and minimization beside foma. Our times leave out Python's start."""

import random
import string

from tests.benchmarks.measure import Row, call, process
from tfs.automata import acceptor as fsa


def nth_from_last(labels, distance):
    one = fsa.symbols(range(labels))
    return fsa.concatenation(fsa.star(one), fsa.word([0]), *[one] * distance)


def foma(command):
    return process(["foma", "-q", "-e", command, "-s"])


def rows(folder):
    for distance in (15, 18):
        regex = f"[a|b]* a [a|b]^{distance}"
        ours = call(lambda distance=distance: nth_from_last(2, distance), repeat=3)
        yield Row(f"determinize and minimize {regex}", ours, "foma", foma(f"regex {regex};"))

    one = "|".join(f"s{label}x" for label in range(300))
    ours = call(lambda: nth_from_last(300, 11), repeat=3)
    theirs = foma(f"regex [{one}]* s0x [{one}]^11;")
    yield Row("determinize and minimize, 300 symbols", ours, "foma", theirs)

    chance = random.Random(1)
    path = folder / "words.txt"
    words = (
        chance.choices(string.ascii_lowercase, k=chance.randint(4, 10)) for _ in range(500_000)
    )
    path.write_text("\n".join(map("".join, words)) + "\n")
    ours = call(lambda: fsa.from_words(path.read_bytes().split()), repeat=3)
    yield Row("minimal acceptor of 500,000 words", ours, "foma", foma(f"read text {path}"))
