"""The segments of some words, their features, and how far apart two strings of them are.

The search spells each segment as one character, so that `re` and `str` can do its work.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import accumulate, pairwise

from tfs.tools.lengths import LETTER

BOUNDARY, EDGE = "+", "#"
SYMBOL = "SYMBOL"
Test = tuple[str, str]  # a feature and its value, or SYMBOL and a segment
Features = dict[str, dict[str, str]]  # by symbol, then by feature

GAP = 3 * LETTER  # to mend a form by one segment: where, how, and with which
_PER_FEATURE = LETTER / 2
_FIRST = 0x100
_VOWELS = {("VOWEL", "+"), ("SYLLABIC", "+"), ("SYL", "+"), ("CONSONANTAL", "-")}


class Inventory:
    def __init__(self, table: Features, words: Iterable[str]) -> None:
        words = sorted(words)
        longest = sorted(table, key=len, reverse=True)
        self._cut = re.compile("|".join([*map(re.escape, longest), "."]), re.S).findall
        seen = Counter(symbol for word in words for symbol in self._cut(word))
        self._codes = {symbol: chr(_FIRST + n) for n, symbol in enumerate(sorted(seen))}
        self.symbols = {code: symbol for symbol, code in self._codes.items()}
        self._cut = re.compile(
            "|".join([*(re.escape(s) for s in longest if s in seen), "."]), re.S
        ).findall
        self.rarity = {self._codes[symbol]: 1 / n for symbol, n in seen.items()}
        self.features = {code: table[s] for code, s in self.symbols.items() if s in table}
        self.classes: dict[Test, frozenset[str]] = {}
        for feature in next(iter(table.values())):
            values = sorted({row[feature] for row in self.features.values()})
            for value in values if len(values) > 1 else ():
                members = (code for code, row in self.features.items() if row[feature] == value)
                self.classes[feature, value] = frozenset(members)
        self.vowel = self._vowel_test([*map(self.encode, words)])
        self.vowels = self.classes[self.vowel] if self.vowel else frozenset()
        self.classes |= {(SYMBOL, code): frozenset(code) for code in (*self.symbols, EDGE)}
        self.substitution = cache(self._substitution)
        self._aligned = cache(self._align)

    def encode(self, text: str) -> str:
        return "".join(self._codes[symbol] for symbol in self._cut(text))

    def decode(self, codes: str) -> str:
        return "".join(self.symbols.get(code, "") for code in codes)

    def _vowel_test(self, words: list[str]) -> Test | None:
        """The feature that alternates most along words, since tables name it in many ways.

        Its two values alternate equally. A usual name decides, or else vowels are the fewer.
        """
        pairs = Counter(pair for word in words for pair in pairwise(word))
        known = self.features.keys()

        def merit(test: Test) -> tuple[int, bool, int]:
            own = self.classes[test]
            turns = (
                n for (a, b), n in pairs.items() if (a in own) != (b in own) and {a, b} <= known
            )
            return sum(turns), test in _VOWELS, -len(own)

        return max(self.classes, key=merit, default=None)

    def difference(self, old: str, new: str) -> tuple[Test, ...]:
        """The features that one segment must take to be another. Empty if features cannot say."""
        if old not in self.features or new not in self.features:
            return ()
        return tuple(
            test for test in self.features[new].items() if self.features[old][test[0]] != test[1]
        )

    def _substitution(self, old: str, new: str) -> float:
        if old == new:
            return 0.0
        if not (old and new):
            return GAP
        steps = len(self.difference(old, new)) or 4
        unlike = (old in self.vowels) != (new in self.vowels)
        return 1.8 * GAP if unlike else 2 * LETTER + _PER_FEATURE * min(steps, 4)

    def distance(self, made: str, given: str) -> float:
        """The bits that turn one string into another."""
        return self.align(made, given)[0] if made != given else 0.0

    def align(self, made: str, given: str) -> tuple[float, tuple[tuple[str, str], ...]]:
        """The distance, and the pairs of segments. One side of a pair may be empty."""
        start, end, most = 0, 0, min(len(made), len(given))
        while start < most and made[start] == given[start]:
            start += 1
        while end < most - start and made[-1 - end] == given[-1 - end]:
            end += 1
        bits, pairs = self._aligned(made[start : len(made) - end], given[start : len(given) - end])
        head, tail = made[:start], made[len(made) - end :]
        return bits, (*zip(head, head, strict=True), *pairs, *zip(tail, tail, strict=True))

    def _align(self, made: str, given: str) -> tuple[float, tuple[tuple[str, str], ...]]:
        cost = self.substitution
        rows = [[*accumulate([GAP] * len(given), initial=0.0)]]
        for old in made:
            above, row = rows[-1], [rows[-1][0] + GAP]
            for j, new in enumerate(given):
                row.append(min(above[j] + cost(old, new), above[j + 1] + GAP, row[j] + GAP))
            rows.append(row)
        pairs, i, j = [], len(made), len(given)
        while i or j:
            if i and rows[i][j] == rows[i - 1][j] + GAP:
                pairs.append((made[(i := i - 1)], ""))
            elif i and j and rows[i][j] == rows[i - 1][j - 1] + cost(made[i - 1], given[j - 1]):
                pairs.append((made[(i := i - 1)], given[(j := j - 1)]))
            else:
                pairs.append(("", given[(j := j - 1)]))
        return rows[-1][-1], tuple(reversed(pairs))
