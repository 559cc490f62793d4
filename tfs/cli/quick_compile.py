"""A plain `tfs compile FILE -o OUT`, which starts without Typer."""

from __future__ import annotations

from tfs.cli.console import show_progress
from tfs.cli.status import YES
from tfs.lexicon import load


def quick_compile(arguments: list[str]) -> int | None:
    """The exit status, or None if the arguments need the whole parser."""
    match arguments:
        case [lexicon, "-o" | "--output", output] | ["-o" | "--output", output, lexicon]:
            if not lexicon.startswith("-"):
                show_progress()
                load(lexicon).compile(output)
                return YES
    return None
