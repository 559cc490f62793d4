"""ACE's config.tdl, which names a grammar's top file, its list types and the like."""

from __future__ import annotations

import re

from tfs.errors import Message
from tfs.syntax.source import Source

# Values are paths and file names as well as types, so only a dot before a space ends a setting.
_TOKEN = re.compile(
    r';.*|#\|(?s:.*?)\|#|"(?P<quoted>[^"\n]*)"|(?P<mark>:=|\.(?![^\s;]))'
    r'|(?P<bare>(?:[^\s;".:]|\.(?=[^\s;])|:(?!=))++)'
)


def is_configuration(source: Source) -> bool:
    return "grammar-top" in source.text and bool(
        re.search(r'(?m)^[ \t]*grammar-top\s*:=\s*(?:"|\S*\w\.\w|\S*/)', source.text)
    )


def read_settings(source: Source) -> tuple[dict[str, list[str]], list[Message]]:
    """Each setting's values as written, without their quotes."""
    settings: dict[str, list[str]] = {}
    messages = []
    words: list[re.Match[str]] = []
    values: list[str] | None = None
    for token in _TOKEN.finditer(source.text):
        if token["mark"] == ":=" and words:
            key = words.pop()
            if values is not None:
                values += [word["bare"] or word["quoted"] for word in words]
                text = f"the setting before {key[0]} lacks its final dot"
                messages.append(Message(text, source.locate(key.start()), "warning"))
            values = settings[key[0].lower()] = []
            words = []
        elif token["mark"] == ".":
            if values is not None:
                values += [word["bare"] or word["quoted"] for word in words]
            elif words:
                text = "this is not a setting of the form name := value., so it is left out"
                messages.append(Message(text, source.locate(words[0].start()), "warning"))
            values, words = None, []
        elif token.lastgroup in ("bare", "quoted"):
            words.append(token)
    if values is not None:
        values += [word["bare"] or word["quoted"] for word in words]
    return settings, messages
