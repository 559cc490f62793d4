"""Plain lookup in a compiled file or a cached lexicon, which starts without Typer."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable

from tfs.cli.status import NO, YES
from tfs.cli.streams import word_list
from tfs.compiler.compiled import CompiledLexicon
from tfs.forms import Forms


def quick_lookup(arguments: list[str]) -> int | None:
    """The exit status of `tfs analyze`, or None if the arguments need the whole parser."""
    positional, format, stream = [], "rows", iter(arguments)
    for argument in stream:
        if argument == "--format":
            format = next(stream, "")
        elif argument.startswith("-") or not argument.strip():
            return None
        else:
            positional.append(argument)
    if not positional or format not in ("rows", "lookup"):
        return None
    lexicon, *words = positional
    if lexicon.lower().endswith(".tfsc"):
        return look_up(CompiledLexicon.open(lexicon), words, format)
    from tfs.compiler.cache import recall

    compiled = recall(lexicon)
    return look_up(compiled, words, format) if compiled else None


def look_up(
    compiled: CompiledLexicon,
    words: list[str],
    format: str,
    analyze: Callable[[str], Forms] | None = None,
) -> int:
    """`analyze` is given the words that the table cannot settle."""

    def deferred(word: str) -> Forms:
        forms = (analyze or compiled.analyze)(word)
        if forms.more:
            from tfs.cli.console import tell_of_more

            tell_of_more(word)
        return forms

    source = io.BytesIO("\n".join(words).encode()) if words else word_list()
    sys.stdout.flush()
    return YES if compiled._stream(source, sys.stdout.buffer, format, deferred) else NO
