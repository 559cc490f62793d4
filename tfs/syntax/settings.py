"""ACE's config.tdl, which names a grammar's top file, its list types and the like."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tfs.errors import Message
from tfs.syntax.patterns import COMMENT
from tfs.syntax.source import Source
from tfs.syntax.tdl import Include, Statement, statements

# Values are paths and file names as well as types, so only a dot before a space ends a setting.
_TOKEN = re.compile(
    rf"{COMMENT}|:(?:begin|end)\s*:config\s*\.|(?P<block>:begin\b)"
    r'|:include\s*"(?P<include>[^"\n]*)"\s*\.|"(?P<quoted>[^"\n]*)"|(?P<mark>:=|\.(?![^\s;]))'
    r'|(?P<bare>(?:[^\s;".:]|\.(?=[^\s;])|:(?!=))+)'
)
_SIGN = re.compile(r'(?m)^[ \t]*(?:grammar-top\s*:=\s*(?:"|\S*\w\.\w|\S*/)|:begin\s*:config\b)')


class Setting(NamedTuple):
    key: str
    values: list[str]  # as written, without their quotes
    at: int


class Load(NamedTuple):
    """A file that an LKB script loads."""

    path: Path
    kind: str | None  # ":type", ":lisp", or else the status of instances
    at: int
    optional: bool = False


def is_configuration(source: Source) -> bool:
    text = source.text
    return ("grammar-top" in text or ":config" in text) and bool(_SIGN.search(text))


def read_settings(source: Source) -> Iterator[Setting | Statement | Message]:
    """The settings, the includes of more of them, and the statements of any `:begin` in TDL."""
    words: list[re.Match[str]] = []
    key: re.Match[str] | None = None

    def finished() -> Iterator[Setting | Message]:
        if key:
            values = [word["bare"] or word["quoted"] for word in words]
            yield Setting(key[0].lower(), values, key.start())
        elif words:
            text = "this is not a setting of the form name := value., so it is left out"
            yield Message(text, source.locate(words[0].start()), "warning")

    at = 0
    while token := _TOKEN.search(source.text, at):
        at = token.end()
        if token["mark"] == ":=" and words:
            following = words.pop()
            yield from finished()
            if key:
                text = f"the setting before {following[0]} lacks its final dot"
                yield Message(text, source.locate(following.start()), "warning")
            key, words = following, []
        elif token.lastgroup in ("bare", "quoted"):
            words.append(token)
        elif token.lastgroup:
            yield from finished()
            key, words = None, []
            if token.lastgroup == "include":
                yield Include(token["include"], token.start())
            elif token.lastgroup == "block":
                at = yield from statements(source, token.start(), one_block=True)
    yield from finished()
