from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import print_json
from tfs.cli.options import JsonOption, LexiconArgument, PatternsOption, WhereOption


def compile(
    lexicon: LexiconArgument,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="OUT.tfsc", help="The file to write.")
    ],
    where: WhereOption = None,
    patterns: PatternsOption = None,
    json: JsonOption = False,
) -> None:
    """Compile a lexicon to a file that analyzes and generates at corpus speed."""
    compiled = load(lexicon, patterns=patterns).compile(output, where=where)
    if json:
        print_json({"file": output, "lemmas": len(compiled.lemmas), "tags": compiled.tags})
