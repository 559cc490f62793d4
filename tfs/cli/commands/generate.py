from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_paradigms
from tfs.cli.options import (
    AllPatternsOption,
    EngineOption,
    FormationsOption,
    JsonOption,
    LexiconArgument,
    PatternsOption,
    WhereOption,
    engine_of,
)


def generate(
    lexicon: LexiconArgument,
    lemma: Annotated[str | None, typer.Argument(metavar="[LEMMA]")] = None,
    tags: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TAGS]", help="Some or all of a cell's, as '2;SG' or 2 SG."),
    ] = None,
    where: WhereOption = None,
    depth: FormationsOption = None,
    patterns: PatternsOption = None,
    all_patterns: AllPatternsOption = False,
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Print the forms of a lemma, or of the whole lexicon, as UniMorph rows."""
    paradigms = load(lexicon, patterns=patterns).generate_stream(
        lemma, tags, where=where, depth=depth, engine=engine_of(engine), all_patterns=all_patterns
    )
    finish(print_paradigms(paradigms, lemma, is_narrowed=bool(tags or where), as_json=json))
