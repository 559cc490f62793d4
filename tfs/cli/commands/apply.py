from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, items, print_json, tell, tell_of_more
from tfs.cli.options import (
    ConflictsOption,
    EngineOption,
    JsonOption,
    LexiconArgument,
    conflicts_of,
    engine_of,
)


def apply(
    lexicon: LexiconArgument,
    strings: Annotated[list[str] | None, typer.Argument(metavar="[STRING]...")] = None,
    type: Annotated[
        str | None,
        typer.Option(metavar="TERM", help="The class, rules or template to apply."),
    ] = None,
    engine: EngineOption = None,
    conflicts: ConflictsOption = None,
    json: JsonOption = False,
) -> None:
    """Run lexical strings through the rules of a type or of a twolc file.

    With no STRING, they are read from standard input, one a line.
    """
    loaded, all_spelled, results = load(lexicon, conflicts=conflicts_of(conflicts)), True, []
    application = loaded._source.application(type)
    for warning in application.warnings:
        tell(warning)
    for lexical in items(strings, tidy=application.tidy):
        surfaces = loaded.apply(lexical, type, engine=engine_of(engine))
        all_spelled &= bool(surfaces)
        if json:
            results.append({"lexical": lexical, "surfaces": surfaces, "more": surfaces.more})
        else:
            print("\n".join(f"{lexical}\t{surface}" for surface in surfaces or ["+?"]))
        if surfaces.more:
            tell_of_more(lexical)
    if json:
        print_json(results)
    finish(all_spelled)
