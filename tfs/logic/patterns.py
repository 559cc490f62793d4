"""The regular expressions that TDL writes between `^` and `$`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from functools import cache

_POSIX = {
    "word": r"\w",
    "digit": "0-9",
    "xdigit": "0-9A-Fa-f",
    "space": r"\s",
    "blank": r" \t",
    "cntrl": r"\x00-\x1f\x7f",
}


@cache
def _posix_class(name: str) -> str:
    """The members of a class such as `[:upper:]`, to stand between brackets."""
    from unicodedata import category

    tests: dict[str, Callable[[str], bool]] = {
        "upper": str.isupper,
        "lower": str.islower,
        "alpha": str.isalpha,
        "alnum": str.isalnum,
        "print": str.isprintable,
        "graph": lambda letter: letter.isprintable() and letter != " ",
        "punct": lambda letter: category(letter)[0] in ("PS" if letter.isascii() else "P"),
    }
    if name not in tests:
        return _POSIX[name]
    flags = bytes(map(tests[name], map(chr, range(0x32400))))
    runs = re.finditer(b"\1+", flags)
    return "".join(rf"\U{run.start():08x}-\U{run.end() - 1:08x}" for run in runs)


_CLASS = re.compile(
    r"\[:(upper|lower|alpha|alnum|print|graph|punct|word|x?digit|space|blank|cntrl):\]"
)


def _compile(pattern: str) -> re.Pattern[str]:
    with warnings.catch_warnings(action="ignore"):  # of set operations that Python may yet gain
        return re.compile(pattern)


def fault_in(pattern: str) -> str | None:
    """What is wrong with an expression, if anything."""
    try:
        _compile(_CLASS.sub(r"\\w", pattern))
    except (re.error, OverflowError, RecursionError) as error:
        return getattr(error, "msg", "it is too large")
    return None


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return _compile(_CLASS.sub(lambda match: _posix_class(match[1]), pattern))


def matches(pattern: str, text: str) -> bool:
    return _compiled(pattern).fullmatch(text) is not None
