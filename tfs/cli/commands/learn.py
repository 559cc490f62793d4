from typing import Annotated

import typer

import tfs
from tfs.cli.console import print_report, progress_bar, tell
from tfs.cli.options import JsonOption


def learn(
    forms: Annotated[
        str,
        typer.Argument(metavar="FORMS", help="Rows of lemma, form and tags, or a Paralex package."),
    ],
    output: Annotated[
        str,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT.tdl",
            help="Write the lexicon here, and its entries in OUT-entries.tsv.",
        ),
    ],
    segments: Annotated[
        str | None,
        typer.Option(
            metavar="TABLE",
            help="Find underlying forms and ordered rules, over the features in this table.",
        ),
    ] = None,
    json: JsonOption = False,
) -> None:
    """Write a lexicon, with classes and sound rules, from tables of forms."""
    with progress_bar("learning") as progress:
        result = tfs.learn(forms, output, segments=segments, progress=progress)
    for warning in result.warnings:
        tell(warning)
    print_report(result, json)
