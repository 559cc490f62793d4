from shlex import quote
from typing import Annotated

import typer

import tfs
from tfs.cli.console import print_json
from tfs.cli.options import JsonOption


def init(
    folder: Annotated[
        str,
        typer.Argument(metavar="[FOLDER]", help="Where to put it; or its name, as NAME.tdl."),
    ] = ".",
    json: JsonOption = False,
) -> None:
    """Start a lexicon, with a table of words and a gold file. No file is overwritten."""
    files = [str(path) for path in tfs.init(folder)]
    if json:
        print_json({"files": files})
        return
    lexicon, words, gold = (quote(f"./{file}" if file[0] == "-" else file) for file in files)
    print(
        f"wrote {lexicon}, {words} and {gold}\n\n"
        "See it work, and then put your language in its place:\n"
        f"  tfs generate {lexicon}\n"
        f"  tfs check {lexicon}\n"
        f"  tfs test {lexicon} {gold}"
    )
