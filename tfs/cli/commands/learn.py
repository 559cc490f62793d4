from typing import Annotated

import typer

import tfs
from tfs import TfsError, load
from tfs.cli.console import print_report, progress_bar, tell
from tfs.cli.options import JsonOption


def learn(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FORMS|LEXICON",
            help="Rows of lemma, form and tags, or a Paralex package; or else a lexicon.",
        ),
    ],
    gold: Annotated[
        str | None,
        typer.Argument(metavar="[GOLD.tsv]", help="Propose what would mend the lexicon's faults."),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT.tdl",
            help="Write the lexicon here, and its entries in OUT-entries.tsv.",
        ),
    ] = None,
    segments: Annotated[
        str | None,
        typer.Option(
            metavar="TABLE",
            help="Find underlying forms and ordered rules, over the features in this table.",
        ),
    ] = None,
    principal_parts: Annotated[
        bool,
        typer.Option("--principal-parts", help="The lexicon's fewest cells that give the rest."),
    ] = False,
    json: JsonOption = False,
) -> None:
    """Write a lexicon from tables of forms, or propose how to mend one."""
    if [output is not None, gold is not None, principal_parts].count(True) != 1:
        raise TfsError(
            "give one task: FORMS -o OUT.tdl to write a lexicon, LEXICON GOLD.tsv to mend one, "
            "or LEXICON --principal-parts"
        )
    if segments is not None and output is None:
        raise TfsError("--segments is for writing a lexicon; give FORMS and -o OUT.tdl")
    result: tfs.Learned | tfs.Mends | tfs.PrincipalParts
    with progress_bar("learning") as progress:
        if output is not None:
            result = tfs.learn(source, output, segments=segments, progress=progress)
        elif gold is not None:
            result = load(source).mend(gold, progress=progress)
        else:
            result = load(source).principal_parts(progress=progress)
    for warning in getattr(result, "warnings", ()):
        tell(warning)
    print_report(result, json)
