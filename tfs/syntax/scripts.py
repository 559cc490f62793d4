"""Recognizes lexc files by their content, and refuses scripts of foma and xfst."""

from __future__ import annotations

import re

from tfs.errors import TfsError
from tfs.syntax.source import Source

_COMMENTS = r"\s*(?:[#!][^\n]*\n\s*)*"
_HEADING = re.compile(_COMMENTS + r"(?:Multichar_Symbols\s|LEXICON[ \t]+[^\s:=&])")
_SCRIPTS = (".foma", ".xfst", ".xfscript")
_COMMAND = re.compile(
    _COMMENTS
    + r"((?:read (?:lexc|regex|text)|define|def|regex|source|load (?:stack|defined)|clear stack)"
    r"[ \t]+[^\s:=&]|clear stack)"
)


def is_lexc(source: Source) -> bool:
    """Whether a file of any name is for the lexc reader, if only to be refused as a script."""
    name, text = source.name.lower(), source.text
    if name.endswith((".tdl", ".tsv", ".csv")):
        return bool(_HEADING.match(text)) and name.endswith(".tdl")
    return name.endswith(_SCRIPTS) or bool(_HEADING.match(text) or _COMMAND.match(text))


def refuse_script(source: Source) -> None:
    command = _COMMAND.match(source.text)
    if command or source.name.lower().endswith(_SCRIPTS):
        raise TfsError(
            "this is a script for foma or xfst, which is not read; name its lexc file instead, or "
            'a TDL file with the lines :include "words.lexc". and :include "rules.twol". '
            "Replace rules can be written in a TDL lexicon",
            source.locate(command.start(1) if command else 0),
        )
