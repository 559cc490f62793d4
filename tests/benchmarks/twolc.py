"""Compiling real two-level rules, beside hfst-twolc."""

import sys

from tests.benchmarks.measure import Row, process
from tests.conftest import DATA

COMPILE = """
import sys
from tfs.compiler.twolc import compile_twolc
from tfs.syntax.decoding import read_source
compile_twolc(read_source(sys.argv[1]))
"""


def rows(folder):
    for code, language in (("tur", "Turkish"), ("kaz", "Kazakh")):
        path = DATA / "twolc" / code / f"{code}.twol"
        ours = process([sys.executable, "-c", COMPILE, path], repeat=1)
        theirs = process(["hfst-twolc", "-R", path, "-o", folder / f"{code}.hfst"], repeat=1)
        yield Row(f"compile the {language} two-level rules", ours, "hfst-twolc", theirs)
