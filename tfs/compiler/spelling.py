"""One morph through the rules: forwards to its spellings, or against a stretch of a given word.

Forwards, each sound state keeps the k shortest strings that lead to it (Mohri 2002, on shortest
distances). Ordered by length and then by code point, they survive concatenation, so a morph with
endless spellings needs no special case.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from heapq import heappop, heappush
from os.path import commonprefix
from unicodedata import normalize

from tfs.compiler.sounds import DEAD, Morph
from tfs.forms import shortest
from tfs.rules.regular import ZERO, SymbolPair

Spellings = dict[int, list[str]]  # for each sound state, the surface strings that lead to it
Pairs = tuple[SymbolPair, ...]
Lexical = Sequence[str] | None  # a morph's lexical symbols; None on an `Anything` arc
FreeSymbols = Callable[[Morph], Sequence[str]]

_STRETCH = 256  # symbols after which the strings' common beginning is set aside
_LONGEST_LETTER = 4  # code points into which one character may decompose


class Speller:
    """Keeps at most `most` strings for each sound state."""

    def __init__(self, most: int, free_symbols: FreeSymbols = lambda _: ()) -> None:
        self._most = most
        self._free_symbols = free_symbols
        self._steps: dict[Morph, dict[str | None, dict[int, list[tuple[int, list[str]]]]]] = {}

    def spell(self, morph: Morph, spellings: Spellings, lexical: Lexical) -> Spellings:
        """The strings after one more morph."""
        if lexical is None:
            return self._read(morph, spellings, (None,))
        if len(lexical) <= _STRETCH:
            ends = bool(morph.ends) or ZERO in morph.changes
            return self._read(morph, spellings, (*lexical, ZERO) if ends else lexical)
        done = []  # or else a long word would be copied once for each of its letters
        for start in range(0, len(lexical), _STRETCH):
            spellings = self._read(morph, spellings, lexical[start : start + _STRETCH])
            every = [text for texts in spellings.values() for text in texts]
            done.append(commonprefix(every))  # noqa: RUF071
            cut = len(done[-1])
            spellings = {at: [text[cut:] for text in texts] for at, texts in spellings.items()}
        head, spellings = "".join(done), self._read(morph, spellings, (ZERO,))
        return {at: [head + text for text in texts] for at, texts in spellings.items()}

    def _read(self, morph: Morph, spellings: Spellings, symbols: Sequence[str | None]) -> Spellings:
        most = self._most
        by_symbol = self._steps.get(morph) or self._steps.setdefault(morph, {})
        for symbol in symbols:
            steps = by_symbol.get(symbol) or by_symbol.setdefault(symbol, {})
            extended: Spellings = {}
            for sound, starts in spellings.items():
                step = steps.get(sound)
                if step is None:
                    step = steps[sound] = self._step(morph, sound, symbol)
                for target, ends in step:
                    if len(starts) == 1 == len(ends) and target not in extended:
                        extended[target] = [starts[0] + ends[0]]
                    else:
                        strings = [start + end for start in starts for end in ends]
                        extended[target] = shortest(strings + extended.get(target, []), most)
            spellings = extended
        return spellings

    def _step(self, morph: Morph, start: int, symbol: str | None) -> list[tuple[int, list[str]]]:
        """Insertions and a symbol. For ZERO the arc ends instead; for None, after any pairs."""
        if symbol and ZERO not in morph.changes:
            steps = morph.steps(start, symbol)
            return [(target, [surface]) for (_, surface), target in steps]
        free = (ZERO, *self._free_symbols(morph)) if symbol is None else (ZERO,)
        reached: dict[int, set[str]] = {}
        ends: Spellings = {}
        agenda = [(0, "", start)]
        while agenda:
            _, string, sound = heappop(agenda)
            strings = reached.setdefault(sound, set())
            if len(strings) == self._most or string in strings:
                continue
            strings.add(string)
            for lexical in free:
                for (_, surface), target in morph.steps(sound, lexical):
                    heappush(agenda, (len(string) + len(surface), string + surface, target))
            if symbol:
                for (_, surface), target in morph.steps(sound, symbol):
                    ends.setdefault(target, []).append(string + surface)
            elif (target := morph.close(sound)) != DEAD:
                ends.setdefault(target, []).append(string)
        return [(target, shortest(strings, self._most)) for target, strings in ends.items()]


@cache
def decomposed(symbol: str) -> str:
    """Words are compared in NFD, since an affix may put an accent on the letter before it."""
    return normalize("NFD", symbol)


def letters_at(word: str, position: int) -> list[str]:
    """The characters that a word in NFD may have here: *a* and *ä*, before a diaeresis."""
    ends = range(position + 1, min(position + _LONGEST_LETTER, len(word)) + 1)
    letters = (normalize("NFC", word[position:end]) for end in ends)
    return [letter for letter in letters if len(letter) == 1]


def align(
    morph: Morph, sound: int, lexical: Lexical, word: str, position: int, free: FreeSymbols
) -> dict[tuple[int, int], Pairs]:
    """The ways to read a morph from a position of a word in NFD.

    Each is a sound state and a position after the morph, with the fewest pairs that lead there.
    """
    Place = tuple[int, int, int]  # symbols read, sound state, position
    trail: dict[Place, tuple[Place, SymbolPair] | None] = {(0, sound, position): None}
    found: dict[tuple[int, int], Pairs] = {}
    agenda = list(trail)
    for place in agenda:
        read, sound, position = place
        symbols = [(ZERO, read)] if ZERO in morph.changes else []
        if lexical is None:
            named = [s for s in free(morph) if s in morph.changes or s[1:]]
            tried = dict.fromkeys([*named, *letters_at(word, position), word[position:][:1]])
            symbols += [(symbol, read) for symbol in tried if symbol]
        elif read < len(lexical):
            symbols.append((lexical[read], read + 1))
        for symbol, now_read in symbols:
            # The rules are not asked, and so not compiled, unless some pair fits the word.
            if any(word.startswith(decomposed(pair[1]), position) for pair in morph.pairs(symbol)):
                for pair, target in morph.steps(sound, symbol):
                    surface = decomposed(pair[1])
                    following = (now_read, target, position + len(surface))
                    if word.startswith(surface, position) and following not in trail:
                        trail[following] = place, pair
                        agenda.append(following)
        if lexical is None or read == len(lexical):
            end = morph.close(sound), position
            if end[0] != DEAD and end not in found:
                pairs = []
                while step := trail[place]:
                    place = step[0]
                    pairs.append(step[1])
                found[end] = tuple(reversed(pairs))
    return found
