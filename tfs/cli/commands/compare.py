from typing import Annotated

import typer

from tfs import load
from tfs.cli import NO, UNDECIDED, YES
from tfs.cli.console import finish, print_report
from tfs.cli.options import JsonOption, LexiconArgument


def compare(
    lexicon: LexiconArgument,
    a: Annotated[str, typer.Argument(metavar="A")],
    b: Annotated[str, typer.Argument(metavar="B")],
    json: JsonOption = False,
) -> None:
    """Say whether two terms are equal, one subsumes the other, they are compatible or they clash.

    The exit status is 0 only if they are equal.
    """
    comparison = load(lexicon).compare(a, b)
    print_report(comparison, json)
    finish({"equal": YES, "undecided": UNDECIDED}.get(comparison.relation, NO))
