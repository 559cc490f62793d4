"""Scripts of foma and xfst, which are recognized only so as to say that they are not read."""

from __future__ import annotations

import re

from tfs.errors import TfsError
from tfs.syntax.source import Source

_COMMAND = re.compile(
    r"(?:\s|[#!][^\n]*\n)*"
    r"((?:read (?:lexc|regex|text)|define|def|regex|source|load (?:stack|defined)|clear stack)"
    r"[ \t]+[^\s:=&]|clear stack)"
)


def refuse_script(source: Source) -> None:
    command = _COMMAND.match(source.text)
    if command or source.name.lower().endswith((".foma", ".xfst", ".xfscript")):
        raise TfsError(
            "this is a script for foma or xfst, which is not read; name its lexc file instead, or "
            'a TDL file with the lines :include "words.lexc". and :include "rules.twol". '
            "Replace rules can be written in a TDL lexicon",
            source.locate(command.start(1) if command else 0),
        )
