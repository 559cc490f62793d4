"""Plain lookup in a compiled file or a cached lexicon, which starts without Typer."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable

from tfs.cli.status import NO, YES
from tfs.cli.streams import waiting_words, word_list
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

    if compiled := recall(lexicon):
        return look_up(compiled, words, format)
    from tfs.sources.opening import looks_like_lexc

    return _after_an_edit(lexicon, words, format) if looks_like_lexc(lexicon) else None


def _after_an_edit(lexicon: str, words: list[str], format: str) -> int:
    """A few words need no table, even if they come on standard input."""
    from tfs.cli.console import items, show_progress, tell_of_more
    from tfs.lexicon import load

    show_progress()
    loaded, known = load(lexicon), True
    if compiled := loaded._source.lookup(None, len(words) or waiting_words()):
        return look_up(compiled, words, format, loaded.analyze)
    for word in items(words, keep_blank=format == "lookup"):
        forms = loaded.analyze(word)
        known &= bool(forms or not word)
        if forms.more:
            tell_of_more(word)
        if format == "lookup":
            print(*[f"{word}\t{form.analysis}" for form in forms] or [f"{word}\t+?"], "", sep="\n")
        else:
            print(*forms or [f"?\t{word}\t?"], sep="\n")
    return YES if known else NO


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
