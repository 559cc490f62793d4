"""Generation from a compiled lexicon: an entry's slots are run through the stored machine.

The weights of the walk are the k shortest strings (Mohri 2002, on shortest distances). Ordered by
length and then by code point, they survive concatenation, so an endless cell needs no special case.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count
from unicodedata import normalize

from tfs.automata.lookup_builder import ENDINGS, FREE
from tfs.compiler.tfsc import NO_PAIR, TO_CELL, UNKNOWN, Image, cell_tags, unpack
from tfs.forms import Form, Forms, shortest
from tfs.rules.regular import BOUNDARY

Spellings = dict[int, list[str]]  # for each state or cell, the strings that lead to it


class CompiledInflector:
    """The entries of a compiled lexicon and the machine that aligns and spells their forms."""

    def __init__(self, image: Image) -> None:
        self.lemmas = unpack(image.lemmas)
        self.cells = cell_tags(image)
        # A negative index finds the two empty pairs, which NO_PAIR and TO_CELL stand for.
        sides = zip(unpack(image.lexical), unpack(image.surface), strict=True)
        self.pairs = [*sides, ("", ""), ("", "")]
        self._keys = unpack(image.keys)
        self._entries = image.entries
        self._lemma_of = image.entries[::4]
        self._rows = sorted(range(len(self._keys)), key=self._lemma_of.__getitem__)
        self._moves = moves = image.moves
        # The moves of one state on one symbol stand together, and this finds the last of them.
        self.choices = dict(zip(zip(moves[::4], moves[1::4], strict=True), count(0, 4)))
        self.moves = cache(self._moves_on)
        self._paradigms: dict[int, list[int]] = {}
        for paradigm, cell in zip(*[iter(image.paradigms)] * 2, strict=True):
            self._paradigms.setdefault(paradigm, []).append(cell)
        self._steps: dict[tuple[int, int, int], Spellings] = {}

    def _moves_on(self, state: int, symbol: int) -> list[tuple[int, int]]:
        """Their pairs and targets."""
        moves, found = self._moves, []
        place = self.choices.get((state, symbol), -1)
        while place >= 0 and moves[place] == state and moves[place + 1] == symbol:
            found.append((moves[place + 2], moves[place + 3]))
            place -= 4
        return found[::-1]

    def find(self, lemma: str) -> int | None:
        index = bisect_left(self.lemmas, lemma)
        return index if self.lemmas[index : index + 1] == [lemma] else None

    def rows(self, lemma: int) -> list[int]:
        start = bisect_left(self._rows, lemma, key=self._lemma_of.__getitem__)
        end = bisect_left(self._rows, lemma + 1, start, key=self._lemma_of.__getitem__)
        return self._rows[start:end]

    def cells_of(self, row: int) -> list[int]:
        """The cells of the row's paradigm, in the order of its recipes."""
        return self._paradigms.get(self._entries[4 * row + 1], [])

    def inflection(self, row: int) -> tuple[int, ...]:
        """Equal for rows that differ only in their lemma and strings."""
        return tuple(self._entries[4 * row + 1 : 4 * row + 4])

    def program(self, row: int) -> tuple[int, list[int]]:
        """The machine's start state, and the symbols that it reads for this row."""
        symbols = [*map(ord, self._keys[row]), ENDINGS + self._entries[4 * row + 3]]
        return self._entries[4 * row + 2], symbols

    def arcs(self, symbols: Sequence[int], read: int, state: int) -> Iterator[tuple[int, int, int]]:
        """The pair, symbols read and target of each move after `read` of `symbols`."""
        for pair, target in self.moves(state, FREE):
            if pair != TO_CELL or read == len(symbols):
                yield pair, read, target
        if read < len(symbols):
            for pair, target in self.moves(state, symbols[read]):
                if pair != TO_CELL:
                    yield pair, read + 1, target

    def inflect(self, lemma: int, tags: frozenset[str], most: int) -> Forms:
        """The forms in the cells that have all of `tags`, at most `most` for each."""
        found: Spellings = {}
        for row in self.rows(lemma):
            for cell in self.cells_of(row):
                found.setdefault(cell, [])
            state, symbols = self.program(row)
            spellings = {state: [""]}
            for symbol in symbols:
                spellings = self._extend(spellings, symbol, most + 1)
            for cell, strings in self._extend(spellings, FREE, most + 1).items():
                found.setdefault(cell, []).extend(strings)
        forms = Forms()
        name = self.lemmas[lemma]
        for cell, strings in found.items():
            if not tags.issubset(self.cells[cell]):
                continue
            if len(strings) > 1:
                forms.more |= len(set(strings)) > most
                strings = shortest((normalize("NFC", string) for string in strings), most)
            for string in strings:
                if UNKNOWN in string:
                    forms.more = True
                else:
                    forms.append(Form(name, normalize("NFC", string), self.cells[cell]))
        return forms

    def _extend(self, spellings: Spellings, symbol: int, most: int) -> Spellings:
        extended: Spellings = {}
        for state, starts in spellings.items():
            step = self._steps.get((state, symbol, most))
            if step is None:
                step = self._steps[state, symbol, most] = self._step(state, symbol, most)
            for target, ends in step.items():
                strings = [start + end for start in starts for end in ends]
                if len(strings) > most or target in extended:
                    strings = shortest(strings + extended.get(target, []), most)
                extended[target] = strings
        return extended

    def _step(self, start: int, symbol: int, most: int) -> Spellings:
        """Where free moves and then `symbol` lead; for FREE, the cells that they lead to."""
        reached: dict[int, set[str]] = {}
        ends: Spellings = {}
        agenda = [(0, "", start)]
        while agenda:
            _, string, state = heappop(agenda)
            strings = reached.setdefault(state, set())
            if len(strings) == most or string in strings:
                continue
            strings.add(string)
            for pair, target in self.moves(state, FREE):
                if pair != TO_CELL:
                    longer = string if pair == NO_PAIR else string + self.pairs[pair][1]
                    heappush(agenda, (len(longer), longer, target))
            for pair, target in self.moves(state, symbol):
                if (pair == TO_CELL) == (symbol == FREE):
                    ends.setdefault(target, []).append(string + self.pairs[pair][1])
        return {target: shortest(strings, most) for target, strings in ends.items()}


def is_boundary(lexical: str, surface: str) -> bool:
    """A + that stays on the surface, as in C++, is a letter."""
    return lexical == BOUNDARY != surface
