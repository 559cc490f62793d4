"""An entry's strings, cut into symbols by longest match among the declared ones.

A large lexicon is cut in a few passes over all its strings at once. For that, each long symbol has
a **code**, a character of private use, so that a string of symbols is still a Python string.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import count
from unicodedata import category

from tfs.analyses import ANY_LETTER, TAG_END, TAG_START
from tfs.errors import TfsError
from tfs.rules.splitting import FLAG, Splitter
from tfs.syntax.lexc import LexcTree
from tfs.words.flags import Flag

OTHER = "\udcfd"  # any symbol that no file names; the sound rules know it by this name too
OTHER_NAME = "@_UNKNOWN_SYMBOL_@"  # as HFST prints it

_ZERO = "\udcfb"  # the digit, written %0, while a bare 0 still means nothing
_ESCAPE = re.compile("%(.)")
_FIRST_CODE = 0x100000
_RESERVED = re.compile(f"[{TAG_START}{TAG_END}{ANY_LETTER}]")
_PRIVATE = re.compile("[\U00100000-\U0010ffff]")


def is_tag(symbol: str) -> bool:
    """`+Pl` and `<n>` are tags. The digraph `ch` and the archiphoneme `{A}` are letters."""
    if len(symbol) < 2 or (symbol[0], symbol[-1]) == ("{", "}"):
        return False
    return not all(category(letter)[0] in "LM" or letter in "'\u2019" for letter in symbol)


class Symbols:
    """The symbols of a lexicon. `ruled` are the lexical symbols of its sound rules."""

    def __init__(self, tree: LexcTree, ruled: Collection[str] = ()) -> None:
        self.spelled: dict[str, str] = {}  # the symbol of each code
        self.flags: dict[str, Flag] = {}  # by code
        self._codes: dict[str, str] = {}
        self._ruled = ruled
        self._splitter = Splitter(ruled, flags=False)
        taken: set[str] = set()
        for source in tree.sources:
            if any(mark in source.text for mark in (TAG_START, TAG_END, ANY_LETTER)):
                at = next(_RESERVED.finditer(source.text)).start()
                text = f"the control character U+{ord(source.text[at]):04X} is no symbol; remove it"
                raise TfsError(text, source.locate(at))
            taken.update(_PRIVATE.findall(source.text))
        self._free = (code for code in map(chr, count(_FIRST_CODE)) if code not in taken)
        # The same symbol may be declared with 0 and with %0, and then both spellings match.
        written = [text for text in map(_unescaped, tree.symbols) if len(text) > 1]
        self._declared = {text: self.code(text.replace(_ZERO, "0")) for text in written}
        self._long = _any_of(self._declared)

    def code(self, symbol: str) -> str:
        """A symbol of one character is its own code."""
        if len(symbol) < 2 and symbol != OTHER:
            return symbol
        if symbol not in self._codes:
            code = self._codes[symbol] = next(self._free)
            self.spelled[code] = symbol
            if FLAG.fullmatch(symbol):
                self.flags[code] = Flag.of(symbol)
        return self._codes[symbol]

    def coded(self, written: Iterable[str]) -> str:
        """Strings as the file has them, in codes and a line each."""
        text = self._long.sub(lambda long: self._declared[long[0]], _unescaped("\n".join(written)))
        return text.replace("0", "").replace(_ZERO, "0")

    def cut(self, written: str) -> list[str]:
        """The symbols of one string, flags included."""
        return self.symbols(self.coded([written]))

    def symbols(self, coded: str) -> list[str]:
        return [self.spelled.get(code, code) for code in coded]

    def flags_of(self, coded: str) -> tuple[Flag, ...]:
        return tuple(self.flags[code] for code in coded if code in self.flags)

    def analyses(self, coded: str) -> str:
        """Upper strings with their tags marked, as `tfs.analyses` has them, and without flags."""

        def written(match: re.Match[str]) -> str:
            symbol = self.spelled.get(match[0], match[0])
            if match[0] in self.flags:
                return ""
            if is_tag(symbol):
                return f"{TAG_START}{symbol}{TAG_END}"
            return OTHER_NAME if symbol == OTHER else symbol

        return _PRIVATE.sub(written, coded)

    def lexical(self, coded: str) -> str:
        """Lower strings as the rules read them. They see only the flags that they name."""
        for code in set(_PRIVATE.findall(coded)) if self.flags else ():
            if code in self.flags and self.spelled[code] not in self._ruled:
                coded = coded.replace(code, "")
        if not self._splitter.marks:
            return coded
        return "\n".join(map(self._splitter.separated, coded.split("\n")))

    def flagged(self, coded: str) -> Sequence[int]:
        """The numbers of the lines that hold a flag."""
        lines, line, at = [], 0, 0
        for match in _PRIVATE.finditer(coded) if self.flags else ():
            if match[0] in self.flags:
                line += coded.count("\n", at, match.start())
                at = match.start()
                lines.append(line)
        return lines


def _any_of(symbols: Iterable[str]) -> re.Pattern[str]:
    """The longest matches first. They are grouped by their first letters, which is much quicker."""
    rests: dict[str, list[str]] = {}
    for symbol in sorted(symbols, key=len, reverse=True):
        rests.setdefault(re.escape(symbol[0]), []).append(re.escape(symbol[1:]))
    return re.compile("|".join(f"{a}(?:{'|'.join(b)})" for a, b in rests.items()) or "(?!)")


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: _ZERO if escape[1] == "0" else escape[1], text)
