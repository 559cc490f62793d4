from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_report, progress_bar, tell
from tfs.cli.options import JsonOption, LexiconArgument


def fit(
    lexicon: LexiconArgument,
    forms: Annotated[
        str, typer.Argument(metavar="FORMS.tsv", help="Rows of lemma, form and tags.")
    ],
    output: Annotated[
        str | None,
        typer.Option(
            "-o", "--output", metavar="OUT.tdl", help="Write LEXICON with the new entries here."
        ),
    ] = None,
    table: Annotated[
        bool | None,
        typer.Option(
            "--table/--no-table",
            help="Write the entries in OUT.entries.tsv, which OUT.tdl includes. "
            "By default, if there are over 5,000.",
            show_default=False,
        ),
    ] = None,
    json: JsonOption = False,
) -> None:
    """Find the class and the stems of new words from a few of their forms."""
    with progress_bar("fitting") as progress:
        result = load(lexicon).fit(forms, output, table=table, progress=progress)
    for warning in result.warnings:
        tell(warning)
    print_report(result, json)
    finish(bool(result))
