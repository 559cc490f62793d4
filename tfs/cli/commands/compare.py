from enum import StrEnum
from typing import Annotated

import typer

from tfs import TfsError, load
from tfs.cli.console import finish, print_report
from tfs.cli.options import JsonOption, LexiconArgument
from tfs.cli.status import NO, UNDECIDED, YES


class _By(StrEnum):
    words = "words"
    structures = "structures"


def compare(
    lexicon: LexiconArgument,
    a: Annotated[str | None, typer.Argument(metavar="A")] = None,
    b: Annotated[str | None, typer.Argument(metavar="B")] = None,
    by: Annotated[_By | None, typer.Option(help="What to compare, if not the usual.")] = None,
    order: Annotated[
        bool, typer.Option("--order", help="Compare every pair of ordered rules, or each with A.")
    ] = False,
    json: JsonOption = False,
) -> None:
    """Say whether two terms are equal, one subsumes the other, they are compatible or they clash.

    Automata, rules and word classes are compared by the words that they admit, with a shortest
    word for each difference. Other terms are compared as feature structures.
    Of two ordered rules, it says whether one feeds or bleeds the other.
    The exit status is 0 only if they are equal, or if the order of two rules does not matter.
    """
    if order and b is None and by is None:
        print_report(load(lexicon).interactions(a), json)
        return
    if a is None or b is None or (order and by):
        raise TfsError("give two terms to compare; or --order, with at most one rule and no --by")
    comparison = load(lexicon).compare(a, b, by=None if by is None else by.value)
    print_report(comparison, json)
    finish(YES if comparison else UNDECIDED if comparison.relation == "undecided" else NO)
