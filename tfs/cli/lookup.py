"""Plain lookup in a compiled file, which starts without Typer."""

from __future__ import annotations

import io
import sys

from tfs.cli import NO, YES
from tfs.compiler.compiled import CompiledLexicon


def quick_lookup(arguments: list[str]) -> int | None:
    """The exit status of `tfs analyze`, or None if the arguments need the whole parser."""
    positional, format, stream = [], "rows", iter(arguments)
    for argument in stream:
        if argument == "--format":
            format = next(stream, "")
        elif argument.startswith("-"):
            return None
        else:
            positional.append(argument)
    if not positional or not positional[0].lower().endswith(".tfsc"):
        return None
    return look_up(CompiledLexicon.open(positional[0]), positional[1:], format)


def look_up(compiled: CompiledLexicon, words: list[str], format: str) -> int:
    source = io.BytesIO("\n".join(words).encode()) if words else sys.stdin.buffer
    sys.stdout.flush()
    return YES if compiled.analyze_stream(source, sys.stdout.buffer, format) else NO
