"""What can be told of a cell's forms from its feasible pairs alone, without running a rule.

Most classes and stems are ruled out so, and their automata need never be built.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.fit.pieces import Pieces

_Strings = tuple[str | None, ...]


class Outline:
    def __init__(self, pieces: Pieces, pairs: frozenset[SymbolPair]) -> None:
        self._changes = sorted(pair for pair in pairs if pair[0] != pair[1])
        self._is_free = any(piece.is_free for piece in pieces)
        unstable = re.escape("".join(map("".join, self._changes)))
        self._stable = partial(re.compile(f"[{unstable}]+").sub, "") if unstable else str
        self._lexical = "".join(
            re.sub("[{}]", r"\g<0>\g<0>", "".join(symbols or ())) if slot is None else f"{{{slot}}}"
            for slot, symbols, _ in pieces
        ).format
        self._affixes = [re.compile(affix) for affix in self._patterns(pieces)]

    def _patterns(self, pieces: Pieces) -> list[str]:
        """One for each run of given symbols. The first and the last reach the edge of the word."""
        inserted = "".join(below for above, below in self._changes if above == ZERO)
        padding = f"[{re.escape(inserted)}]*" if inserted else ""
        runs = ["^" + padding]
        for piece in pieces:
            if piece.symbols is None:
                runs.append("")
            for symbol in piece.symbols or ():
                surfaces = (symbol, *(below for above, below in self._changes if above == symbol))
                runs[-1] += f"(?:{'|'.join(map(re.escape, surfaces))}){padding}"
        runs[-1] += r"\Z"
        return [run for run in reversed(runs) if run not in ("", "^", r"\Z")]

    def has_affixes(self, word: str) -> bool:
        return all(affix.search(word) for affix in self._affixes)

    def possible(self, entries: list[_Strings], words: Sequence[str]) -> list[_Strings]:
        """Those whose letters that no pair changes are those of one of the words."""
        if self._is_free:
            return entries
        stable, lexical = self._stable, self._lexical
        wanted = [stable(word) for word in words]
        return [strings for strings in entries if stable(lexical(*strings)) in wanted]
