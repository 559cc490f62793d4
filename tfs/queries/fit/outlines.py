"""What can be told of a cell's forms from its feasible pairs alone, without running a rule.

Most classes and stems are ruled out so, and their automata need never be built.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from tfs.morphology.regular import ZERO, SymbolPair
from tfs.queries.fit.pieces import Pieces


class Outline:
    def __init__(self, pieces: Pieces, pairs: frozenset[SymbolPair]) -> None:
        self._changes = sorted(pair for pair in pairs if pair[0] != pair[1])
        self._is_free = any(piece.is_free for piece in pieces)
        self._unstable = dict.fromkeys(map(ord, "".join(map("".join, self._changes))))
        self._row = [(piece.slot, "".join(piece.symbols or ())) for piece in pieces]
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
        return [run for run in reversed(runs) if run]

    def has_affixes(self, word: str) -> bool:
        return all(affix.search(word) for affix in self._affixes)

    def may_give(self, strings: Sequence[str | None], words: Sequence[str]) -> bool:
        """Whether the letters that no pair changes are those of one of the words."""
        if self._is_free:
            return True
        lexical = "".join([text if i is None else strings[i] or "" for i, text in self._row])
        stable = lexical.translate(self._unstable)
        return any(word.translate(self._unstable) == stable for word in words)
