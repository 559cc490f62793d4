"""The standard streams, in whatever state the shell hands them over."""

from __future__ import annotations

import io
import os
import sys

from tfs.errors import Location, Message, TfsError

# Lookup in a compiled file imports this module, so it stays clear of re and typing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO, TextIO

_GLANCE = 512  # bytes of a word list that are looked at for signs of a table


def prepare_streams() -> None:
    """Output is UTF-8 with \\n everywhere, and a stream that was closed is an empty one."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def abandon(stream: TextIO) -> None:
    """Keep Python from failing once more, when it flushes the stream at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_message(message: object) -> None:
    """The exit status still tells what happened if nobody can be told."""
    try:
        print(message, file=sys.stderr)
    except OSError:
        abandon(sys.stderr)


def word_list() -> BinaryIO:
    """Standard input, after a warning if it begins as a spreadsheet's rows do."""
    from tfs.syntax.decoding import decode

    stream = sys.stdin.buffer
    head = (
        stream.peek(_GLANCE)[:_GLANCE] if hasattr(stream, "peek") and not stream.isatty() else b""
    )
    try:
        *whole_lines, _ = decode(head, "<stdin>").split("\n")
    except TfsError:  # the reader will say so, unless it was the glance that cut a letter
        *whole_lines, _ = head.decode(errors="replace").split("\n")
    if sign := _sign_of_table([line.strip() for line in whole_lines if line.strip()]):
        text = f"the first lines {sign}, which is read as part of the word; give bare words"
        print_message(Message(f"{text}, one a line", Location("<stdin>", 1), "warning"))
    return stream


def waiting_words() -> int | None:
    """The number of lines that have come on standard input, or None if they are many."""
    stream = sys.stdin.buffer
    head = stream.peek(_GLANCE) if hasattr(stream, "peek") else bytes(_GLANCE)
    return head.count(b"\n") if len(head) < _GLANCE else None


def _sign_of_table(lines: list[str]) -> str | None:
    signs = {
        "hold a tab": all("\t" in line for line in lines),
        "hold a semicolon": all(";" in line[1:] for line in lines),
        "hold a comma": all("," in line[1:] and line[0] != "<" for line in lines),
        "have a quote at each end": all(line[0] == line[1:][-1:] == '"' for line in lines),
    }
    return next((sign for sign, holds in signs.items() if holds and len(lines) > 1), None)
