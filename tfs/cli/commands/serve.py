import sys
from typing import Annotated

import typer

from tfs import web
from tfs.cli.options import LexiconArgument


def serve(
    lexicon: LexiconArgument,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, metavar="N", help="By default 8737, or any if it is taken."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="From a terminal, open the page too.")] = True,
) -> None:
    """Open a workbench on the lexicon, for this computer's browser only. Ctrl-C stops it."""
    web.serve(lexicon, port=port, browser=browser and sys.stdout.isatty())
