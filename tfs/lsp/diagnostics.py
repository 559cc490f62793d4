"""A message of `check` as a diagnostic, with the other places that it names and its quick fixes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from lsprotocol import types as lsp

from tfs.errors import Location, Message
from tfs.lsp.occurrences import LEXC_NAME, TWOLC_NAME, language_of
from tfs.lsp.reading import Reading
from tfs.lsp.texts import Texts
from tfs.syntax.patterns import IDENTIFIER

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "notice": lsp.DiagnosticSeverity.Information,
}
_WORDS = {"twolc": TWOLC_NAME, "lexc": LEXC_NAME}
_MEANT = re.compile(r"did you mean (.+?)\?")


class Finding(NamedTuple):
    file: str
    diagnostic: lsp.Diagnostic
    fixes: list[lsp.TextEdit]


def finding(message: Message, reading: Reading, texts: Texts) -> Finding:
    file, line, column = message.location or Location(reading.top)
    file = os.path.normpath(file)
    file = file if file in reading.files else reading.top
    start, text = texts.line(file, line - 1)
    pattern = _WORDS.get(language_of(file, texts.text(file)), rf'(?<=")[^"\s]+(?=")|{IDENTIFIER}')
    words = [word for word in re.finditer(pattern, text) if word.end() >= column]
    span = len(text) - len(text.lstrip()), len(text.rstrip())
    if column:
        at = min(column - 1, len(text))
        span = at, next((w.end() for w in words if w.start() <= at), min(at + 1, len(text)))
    fixes = []
    if (meant := _MEANT.search(message.text)) and (
        wrong := _misspelled(words, message.text, meant)
    ):
        span = wrong.span()
        where = texts.range(file, start + span[0], start + span[1])
        fixes = [lsp.TextEdit(where, name) for name in re.split(",? or ", meant[1])]
    diagnostic = lsp.Diagnostic(
        texts.range(file, start + min(span), start + span[1]),
        shortened(message.text, reading.top),
        _SEVERITIES[message.severity],
        source="tfs",
        related_information=list(_related(message, reading, texts)) or None,
    )
    return Finding(file, diagnostic, fixes)


def shortened(text: str, top: str) -> str:
    """With files named from the top's folder."""
    folder = os.path.dirname(top)  # noqa: PTH120
    return text.replace(folder + os.sep, "") if folder.strip(os.sep) else text


def _misspelled(
    words: list[re.Match[str]], text: str, meant: re.Match[str]
) -> re.Match[str] | None:
    """Of the words that both the line and the message have, the one most like what was meant."""
    told = text[: meant.start()].lower()
    named = (
        word
        for word in words
        if word[0] != meant[1]
        and re.search(rf"(?<![\w-]){re.escape(word[0].lower())}(?![\w-])", told)
    )
    return max(
        named,
        key=lambda word: SequenceMatcher(None, word[0].lower(), meant[1].lower()).ratio(),
        default=None,
    )


def _related(
    message: Message, reading: Reading, texts: Texts
) -> Iterator[lsp.DiagnosticRelatedInformation]:
    """Each `file:line` in the text, with that line of the source."""
    files = {str(Location(file)): file for file in reading.files}
    names = "|".join(map(re.escape, sorted(files, key=len, reverse=True)))
    places = re.findall(rf"(?<![\w/.-])({names}):(\d+)", message.text)
    for name, line in dict.fromkeys(places):
        start, text = texts.line(files[name], int(line) - 1)
        location = texts.location(files[name], start, start + len(text))
        yield lsp.DiagnosticRelatedInformation(location, text.strip())
