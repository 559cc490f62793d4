from typing import Annotated

import typer

from tfs import LexiconError, TfsError, load
from tfs.cli.console import STATUS, finish, items, print_json, tell
from tfs.cli.options import DepthOption, JsonOption, LexiconArgument, PathOption
from tfs.cli.status import NO, UNDECIDED, YES, report


def query(
    lexicon: LexiconArgument,
    terms: Annotated[list[str] | None, typer.Argument(metavar="[TERM]...")] = None,
    brief: Annotated[bool, typer.Option("--brief", help="Print only the verdicts.")] = False,
    entries: Annotated[
        bool, typer.Option("--entries", help="List the entries that unify with the term.")
    ] = False,
    subsumed: Annotated[
        bool, typer.Option("--subsumed", help="List the entries that the term subsumes.")
    ] = False,
    solutions: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Print up to N solutions.")
    ] = None,
    tdl: Annotated[bool, typer.Option("--tdl", help="Print solutions as TDL.")] = False,
    path: PathOption = None,
    depth: DepthOption = None,
    json: JsonOption = False,
) -> None:
    """Print the solutions of terms, or why they have none.

    With no TERM, they are read from standard input, one a line.
    """
    loaded = load(lexicon)

    def list_entries(term: str) -> tuple[int, object]:
        matches = loaded.entries(term, subsumed=subsumed)
        for name in matches.undecided:
            tell(f"whether {name} matches is undecided")
        status = UNDECIDED if matches.undecided else YES if matches.names else NO
        return status, matches.to_json() if json else "\n".join(matches.names)

    def solve(term: str) -> tuple[int, object]:
        answer = loaded.query(term, solutions=solutions)
        if not brief:
            result = answer.to_json() if json else answer.text(path, depth, tdl)
            return STATUS[answer.verdict], result
        if answer.notice:
            tell(answer.notice)
        return STATUS[answer.verdict], {"verdict": answer.verdict} if json else answer.verdict

    worst, results = YES, []
    for number, term in enumerate(items(terms, words=False)):
        try:
            status, result = list_entries(term) if entries or subsumed else solve(term)
        except LexiconError:
            raise
        except TfsError as error:  # a batch goes on, and keeps its line for the term
            status = report(error)
            result = {"error": error.message.to_json()} if json else "error" * brief
        worst = max(worst, status)
        if isinstance(result, dict):
            results.append({"term": term, **result})
        elif result:
            print("\n" * bool(number and not brief) + str(result))
    if json:
        print_json(results)
    finish(worst)
