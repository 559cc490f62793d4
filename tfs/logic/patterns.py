"""The regular expressions that TDL writes between `^` and `$`, in Perl's dialect."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from functools import cache
from unicodedata import category

_LETTERS = 0x32400  # later planes hold only tags, variation selectors and private use
_TESTS: dict[str, Callable[[str], bool]] = {
    "upper": str.isupper,
    "lower": str.islower,
    "alpha": str.isalpha,
    "alnum": str.isalnum,
    "digit": str.isdecimal,
    "space": str.isspace,
    "print": str.isprintable,
    "word": lambda letter: letter.isalnum() or letter == "_",
    "xdigit": lambda letter: letter in "0123456789ABCDEFabcdef",
    "blank": lambda letter: letter == "\t" or category(letter) == "Zs",
    "cntrl": lambda letter: category(letter) == "Cc",
    "graph": lambda letter: letter.isprintable() and letter != " ",
    "punct": lambda letter: category(letter)[0] in ("PS" if letter.isascii() else "P"),
}
_PIECE = re.compile(
    rf"\[:(?P<posix>{'|'.join(_TESTS)}):\]"
    r"|\\[pP]\{(?P<category>[CLMNPSZ][a-z]?)\}"
    r"|\\x\{(?P<code>[0-9A-Fa-f]{1,6})\}"
    r"|\\.|\[\^?\]?|\]|\(\?<(?![=!])"
)


@cache
def _members(name: str, negated: bool) -> str:
    """The letters of a POSIX class or a Unicode category, to stand between brackets."""
    test = _TESTS.get(name, lambda letter: category(letter).startswith(name))
    flags = bytes(map(test, map(chr, range(_LETTERS))))
    runs = re.finditer(b"\0+" if negated else b"\1+", flags)
    return "".join(rf"\U{run.start():08x}-\U{run.end() - 1:08x}" for run in runs)


def _compile(pattern: str, members: Callable[[str, bool], str]) -> re.Pattern[str]:
    in_brackets = False

    def translate(piece: re.Match[str]) -> str:
        nonlocal in_brackets
        text = piece[0]
        if name := piece["posix"] or piece["category"]:
            letters = members(name, text[1] == "P")
            return letters if in_brackets else f"[{letters}]"
        if piece["code"]:
            return rf"\U{piece['code']:0>8}"
        if text[0] in "[]":
            in_brackets = text[0] == "[" and not (in_brackets and text[-1] == "]")
        return text if in_brackets else {r"\z": r"\Z", "(?<": "(?P<"}.get(text, text)

    flags_first = re.sub(r"^\^(\(\?[imsx]+\))", r"\1^", pattern)
    with warnings.catch_warnings(action="ignore"):  # of set operations that Python may yet gain
        return re.compile(_PIECE.sub(translate, flags_first))


def fault_in(pattern: str) -> str | None:
    """What is wrong with an expression, if anything."""
    try:
        _compile(pattern, lambda *_: "a-z")  # listing a class is slow, and changes nothing here
    except (re.error, OverflowError, RecursionError) as error:
        return getattr(error, "msg", "it is too large")
    return None


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return _compile(pattern, _members)


def matches(pattern: str, text: str) -> bool:
    return _compiled(pattern).fullmatch(text) is not None
