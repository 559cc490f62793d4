"""A quick test that rules out a class for a form, by feasible pairs alone.

*Lachte* cannot be a cell that ends in `+ s t`, whatever the rules say, unless *s* may be deleted.
Most classes and stems are ruled out so, and their rules need never be compiled.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from tfs.rules.regular import ZERO, SymbolPair

_Strings = tuple[str | None, ...]
_Morph = tuple[str, ...] | int | None  # given symbols, the number of a slot, or anything


class Screen:
    """The quick test for one path: whether a word could have its affixes and a stem."""

    def __init__(self, morphs: tuple[_Morph, ...], pairs: frozenset[SymbolPair]) -> None:
        self._changes = sorted(pair for pair in pairs if pair[0] != pair[1])
        self._is_free = None in morphs
        unstable = re.escape("".join(map("".join, self._changes)))
        self._stable = partial(re.compile(f"[{unstable}]+").sub, "") if unstable else str
        self._lexical = "".join(
            f"{{{each}}}" if isinstance(each, int) else re.sub("[{}]", r"\g<0>\g<0>", "".join(each))
            for each in morphs
            if each is not None
        ).format
        self._affixes = [re.compile(affix) for affix in self._patterns(morphs)]

    def _patterns(self, morphs: tuple[_Morph, ...]) -> list[str]:
        """One for each run of given symbols. The first and the last reach the edge of the word."""
        inserted = "".join(below for above, below in self._changes if above == ZERO)
        padding = f"[{re.escape(inserted)}]*" if inserted else ""
        runs = ["^" + padding]
        for morph in morphs:
            if not isinstance(morph, tuple):
                runs.append("")
                continue
            for symbol in morph:
                surfaces = (symbol, *(below for above, below in self._changes if above == symbol))
                runs[-1] += f"(?:{'|'.join(map(re.escape, surfaces))}){padding}"
        runs[-1] += r"\Z"
        return [run for run in reversed(runs) if run not in ("", "^", r"\Z")]

    def has_affixes(self, word: str) -> bool:
        return all(affix.search(word) for affix in self._affixes)

    def possible(self, entries: list[_Strings], words: Sequence[str]) -> list[_Strings]:
        """The entries that agree with one of the words in the letters that no pair changes."""
        if self._is_free:
            return entries
        stable, lexical = self._stable, self._lexical
        wanted = [stable(word) for word in words]
        return [strings for strings in entries if stable(lexical(*strings)) in wanted]
