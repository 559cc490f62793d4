from typing import Annotated

import typer

from tfs import CompiledLexicon, load
from tfs.cli.console import finish, print_report, progress_bar
from tfs.cli.options import (
    ConflictsOption,
    JsonOption,
    LexiconArgument,
    PatternsOption,
    WhereOption,
    conflicts_of,
)


def crosscheck(
    lexicon: LexiconArgument,
    types: Annotated[
        list[str] | None, typer.Argument(metavar="[TERM]...", help="Only these automaton types.")
    ] = None,
    length: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Try automata on all words up to N.")
    ] = None,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Try N lemmas, one of each class first.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Seeds the sample and the near misses.")] = 0,
    compiled: Annotated[
        str | None, typer.Option(metavar="FILE.tfsc", help="Check this file against the lexicon.")
    ] = None,
    conflicts: ConflictsOption = None,
    where: WhereOption = None,
    patterns: PatternsOption = None,
    json: JsonOption = False,
) -> None:
    """Ask both engines the same questions, and print the shortest disagreement."""
    with progress_bar("comparing") as progress:
        report = load(lexicon, conflicts=conflicts_of(conflicts), patterns=patterns).crosscheck(
            types or (),
            length=length,
            sample=sample,
            seed=seed,
            compiled=CompiledLexicon.open(compiled) if compiled else None,
            where=where,
            progress=progress,
        )
    print_report(report, json)
    finish(bool(report))
