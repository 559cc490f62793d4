from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import print_report
from tfs.cli.options import DepthOption, JsonOption, LexiconArgument, PathOption


def show(
    lexicon: LexiconArgument,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A type or an instance.")],
    format: Annotated[str, typer.Option(help="text, or tdl for a term that reads back.")] = "text",
    path: PathOption = None,
    depth: DepthOption = None,
    json: JsonOption = False,
) -> None:
    """Print a type or an instance: its definition, its relatives and its expansion."""
    print_report(load(lexicon).show(name, format=format, path=path, depth=depth), json)
