"""How a lexical string is cut into the symbols of some rules.

Three kinds of symbol are not simply a character. A long one, such as `{A}`, is found by longest
match. A combining mark may be hidden in a letter, since all text is read in NFC: if the rules have
U+0301 as a symbol, *ák* is `a`, U+0301, `k`. A flag diacritic, such as `@P.CASE.GEN@`, belongs to
the lexicon, and passes through rules that do not know it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import combinations
from unicodedata import category, normalize

# As HFST reads them: P, N and U need a value, and R, D and C do not.
FLAG = re.compile(r"@(?:[PNU]\.[^@.\s]*\.[^@\s]*|[RDC]\.[^@\s]+)@")
_MOST_MARKS = 4  # on one letter, among which a known letter is sought


class Splitter:
    """Cuts strings by the lexical symbols of some rules. With `flags`, any flag is one symbol."""

    def __init__(self, symbols: Iterable[str], *, flags: bool) -> None:
        self._known = frozenset(filter(None, symbols))
        self.marks = frozenset(symbol[0] for symbol in self._known if _is_mark(symbol[0]))
        self._spelled = {self.separated(symbol): symbol for symbol in sorted(self._known)}
        long = sorted((text for text in self._spelled if len(text) > 1), key=len, reverse=True)
        patterns = [*map(re.escape, long), "."]
        self._symbol = re.compile("|".join([FLAG.pattern] * flags + patterns), re.DOTALL)

    def __call__(self, text: str) -> list[str]:
        found = self._symbol.findall(self.separated(normalize("NFC", text)))
        return [self._spelled.get(symbol, symbol) for symbol in found] if self.marks else found

    def separated(self, text: str) -> str:
        """Text in NFC, with the marks that are symbols taken out of their letters."""
        if not self.marks or self.marks.isdisjoint(normalize("NFD", text)):
            return text
        clusters: list[list[str]] = []
        for character in text:
            if clusters and _is_mark(character):
                clusters[-1].append(character)
            else:
                clusters.append([character])
        return "".join(self._opened("".join(cluster)) for cluster in clusters)

    def _opened(self, cluster: str) -> str:
        """A letter keeps as many marks as it can, so ǘ is ü and U+0301 where ü is a symbol."""
        base, *marks = list(normalize("NFD", cluster))
        places = range(min(len(marks), _MOST_MARKS))
        for size in range(len(places), 0, -1):
            for kept in combinations(places, size):
                inner = [marks[place] for place in kept]
                letter = normalize("NFC", "".join([base, *inner]))
                text = letter + "".join(m for place, m in enumerate(marks) if place not in kept)
                is_letter = letter in self._known or self.marks.isdisjoint(inner)
                if is_letter and normalize("NFC", text) == cluster:
                    return text
        return "".join([base, *marks])


def _is_mark(character: str) -> bool:
    """Whether NFC may join it to the letter before: marks, and Hangul's vowels and finals."""
    return category(character).startswith("M") or "\u1160" <= character <= "\u11ff"
