from enum import StrEnum
from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_report
from tfs.cli.options import JsonOption, LexiconArgument
from tfs.cli.status import NO, UNDECIDED, YES


class _By(StrEnum):
    words = "words"
    structures = "structures"


def compare(
    lexicon: LexiconArgument,
    a: Annotated[str, typer.Argument(metavar="A")],
    b: Annotated[str, typer.Argument(metavar="B")],
    by: Annotated[_By | None, typer.Option(help="What to compare, if not the usual.")] = None,
    json: JsonOption = False,
) -> None:
    """Say whether two terms are equal, one subsumes the other, they are compatible or they clash.

    Automata, rules and word classes are compared by the words that they admit, with a shortest
    word for each difference. Other terms are compared as feature structures.
    The exit status is 0 only if they are equal.
    """
    comparison = load(lexicon).compare(a, b, by=None if by is None else by.value)
    print_report(comparison, json)
    finish({"equal": YES, "undecided": UNDECIDED}.get(comparison.relation, NO))
