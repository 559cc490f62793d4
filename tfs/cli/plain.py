"""The plain forms of `compile` and `generate`, which start without Typer.

Each gives the exit status, or None if the arguments need the whole parser.
"""

from __future__ import annotations

from tfs.cli.console import print_paradigms, show_progress
from tfs.cli.status import NO, YES
from tfs.lexicon import load


def plain_compile(arguments: list[str]) -> int | None:
    match arguments:
        case [lexicon, "-o" | "--output", output] | ["-o" | "--output", output, lexicon]:
            if not lexicon.startswith("-"):
                show_progress()
                load(lexicon).compile(output)
                return YES
    return None


def plain_generate(arguments: list[str]) -> int | None:
    where = None
    if arguments[-2:-1] == ["--where"]:
        arguments, where = arguments[:-2], arguments[-1]
    if not arguments or any(argument.startswith("-") for argument in arguments):
        return None
    lemma, tags = next(iter(arguments[1:]), None), arguments[2:] or None
    show_progress()
    paradigms = load(arguments[0]).generate_stream(lemma, tags, where=where)
    return YES if print_paradigms(paradigms, lemma, is_narrowed=bool(tags or where)) else NO
