from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_report
from tfs.cli.options import EngineOption, JsonOption, LexiconArgument, PatternsOption, engine_of


def test(
    lexicon: LexiconArgument,
    gold: Annotated[str, typer.Argument(metavar="GOLD.tsv", help="Rows of lemma, form and tags.")],
    engine: EngineOption = None,
    patterns: PatternsOption = None,
    json: JsonOption = False,
) -> None:
    """List the forms that are missing and extra, against a UniMorph file."""
    score = load(lexicon, patterns=patterns).test(gold, engine=engine_of(engine))
    print_report(score, json)
    finish(bool(score))
