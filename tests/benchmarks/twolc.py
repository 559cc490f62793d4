"""Compiling real two-level rules, as `tfs apply` does for one string, beside hfst-twolc."""

from tests.benchmarks.measure import TFS, Row, process
from tests.conftest import DATA


def rows(folder):
    for code, language in (("tur", "Turkish"), ("kaz", "Kazakh")):
        path = DATA / "twolc" / code / f"{code}.twol"
        ours = process([TFS, "apply", path, "a"])
        theirs = process(["hfst-twolc", "-R", path, "-o", folder / f"{code}.hfst"], repeat=1)
        yield Row(f"compile the {language} two-level rules", ours, "hfst-twolc", theirs)
