"""Kernel: look words up in a table of stems and endings.

The table is two deterministic automata over code points in one array of integers. A state is the
offset of its record, and the first record is the start:

    arcs, hits, (code point, state) * arcs, (value, state or -1) * hits

The first automaton reads a word up to the end of a stem, where a hit names a lemma and a state of
the second. That one reads the rest, and its hits, whose state is -1, name cells. Arcs ascend by
code point; the label OTHER stands for every character outside the alphabet.
"""

from __future__ import annotations

from array import array

OTHER = 0x110000

_LANES = 32  # words in hand at once, each with four integers: state, position, end, hits


def is_sound(table: array[int], lemmas: int, cells: int) -> bool:
    """Whether a `Search` can walk the table without leaving it."""
    size = len(table)
    starts = bytearray(size)
    state = 0
    while state < size:
        if state + 2 > size:
            return False
        arcs = table[state]
        hits = table[state + 1]
        if arcs < 0 or hits < 0 or state + 2 + 2 * (arcs + hits) > size:
            return False
        starts[state] = 1
        state += 2 + 2 * (arcs + hits)
    state = 0
    while state < size:
        arcs = table[state]
        hits = table[state + 1]
        state += 2
        previous = -1
        for index in range(arcs + hits):
            value = table[state]
            target = table[state + 1]
            state += 2
            if index < arcs:
                if not previous < value <= 0x110000 or 0xD800 <= value < 0xE000:
                    return False
                previous = value
            elif target == -1:
                if not 0 <= value < cells:
                    return False
                continue
            elif not 0 <= value < lemmas:
                return False
            if not 0 <= target < size or not starts[target]:
                return False
    return size > 0


def is_within(rows: array[int], width: int, column: int, low: int, high: int) -> bool:
    """Whether the rows are whole, and each has a value in range(low, high) in this column."""
    if not 0 <= column < width or len(rows) % width:
        return False
    while column < len(rows):
        if not low <= rows[column] < high:
            return False
        column += width
    return True


class Strings:
    """UTF-8 strings in one buffer, each ended by the byte 0xFF."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.count = text.count(b"\xff")
        self.starts = array("q", [0]) * (self.count + 1)
        self._index()

    def _index(self) -> None:
        found = 0
        for position in range(len(self.text)):
            if self.text[position] == 0xFF:
                found += 1
                self.starts[found] = position + 1

    def get(self, index: int) -> str:
        if not 0 <= index < self.count:
            raise IndexError(index)
        return self.text[self.starts[index] : self.starts[index + 1] - 1].decode()


class Search:
    """One thread's lookups in a table that `is_sound`."""

    def __init__(self, table: array[int], alphabet: frozenset[int]) -> None:
        self.table = table
        self.alphabet = alphabet
        self.found = array("q", [0]) * 16  # lemma << 32 | cell, ascending
        self.count = 0
        self.written = 0
        self.all_known = True

    def pairs(self, word: str) -> list[tuple[int, int]]:
        """The lemma and cell of each analysis."""
        self._load(word)
        self._find(0, 0, len(word))
        return [(self.found[i] >> 32, self.found[i] & 0x7FFFFFFF) for i in range(self.count)]

    def answer(
        self, keys: str, words: bytes, lemmas: Strings, cells: Strings, as_rows: bool
    ) -> bytes:
        """The analyses of each line of `keys`, which the same line of `words` spells for print.

        Rows leave out empty lines. flookup answers them, but they are no unknown words.
        `lemmas` and `cells` must be as long as `is_sound` was told.
        """
        self._load(keys + "\n")
        self.words = words + b"\n"
        self.output = bytearray(4 * len(words))
        self.written = 0
        self.lanes = array("i", [0]) * (4 * _LANES)
        key = word = 0
        while key < len(self.points):
            used = 0
            while used < 4 * _LANES and key < len(self.points):
                self.lanes[used] = 0
                self.lanes[used + 1] = key
                while self.points[key] != 10:
                    key += 1
                self.lanes[used + 2] = key
                key += 1
                used += 4
            self._descend(used)
            for lane in range(0, used, 4):
                if word == len(self.words):
                    raise ValueError("there are more keys than words")
                end = word
                while self.words[end] != 10:
                    end += 1
                if word < end or not as_rows:
                    state = self.lanes[lane]
                    self._find(state, self.lanes[lane + 1], self.lanes[lane + 2])
                    self._print(word, end, lemmas, cells, as_rows)
                word = end + 1
        return bytes(memoryview(self.output)[: self.written])

    def _load(self, text: str) -> None:
        self.points = array("i", text.encode("utf-32", "surrogatepass")[4:])

    def _descend(self, used: int) -> None:
        """Take words down to their first hits in step, so that their cache misses overlap."""
        moved = True
        while moved:
            moved = False
            for lane in range(0, used, 4):
                state = self.lanes[lane]
                self.lanes[lane + 3] = self.table[state + 1] if state >= 0 else 1
            for lane in range(0, used, 4):
                position = self.lanes[lane + 1]
                if not self.lanes[lane + 3] and position < self.lanes[lane + 2]:
                    state = self.lanes[lane]
                    self.lanes[lane] = self._step(state, self.points[position])
                    self.lanes[lane + 1] = position + 1
                    moved = True

    def _find(self, state: int, position: int, end: int) -> None:
        self.count = 0
        while state >= 0:
            hit = state + 2 + 2 * self.table[state]
            for _ in range(self.table[state + 1]):
                self._finish(self.table[hit], self.table[hit + 1], position, end)
                hit += 2
            state = self._step(state, self.points[position]) if position < end else -1
            position += 1

    def _finish(self, lemma: int, state: int, position: int, end: int) -> None:
        while state >= 0 and position < end:
            state = self._step(state, self.points[position])
            position += 1
        if state >= 0:
            hit = state + 2 + 2 * self.table[state]
            for _ in range(self.table[state + 1]):
                if self.table[hit + 1] < 0:
                    self._record(lemma << 32 | self.table[hit])
                hit += 2

    def _step(self, state: int, point: int) -> int:
        arcs = self.table[state]
        if not arcs:
            return -1
        arc = state + 2
        span = arcs
        while span > 1:
            half = span >> 1
            arc += 2 * half if self.table[arc + 2 * half] <= point else 0
            span -= half
        if self.table[arc] == point:
            return self.table[arc + 1]
        arc = state + 2 * arcs
        if self.table[arc] == 0x110000 and point not in self.alphabet:
            return self.table[arc + 1]
        return -1

    def _record(self, analysis: int) -> None:
        place = self.count
        while place and self.found[place - 1] > analysis:
            place -= 1
        if not place or self.found[place - 1] < analysis:
            if self.count == len(self.found):
                self.found = array("q", bytes(self.found) * 2)
            for index in range(self.count, place, -1):
                self.found[index] = self.found[index - 1]
            self.found[place] = analysis
            self.count += 1

    def _print(self, word: int, end: int, lemmas: Strings, cells: Strings, as_rows: bool) -> None:
        for index in range(self.count):
            lemma = self.found[index] >> 32
            cell = self.found[index] & 0x7FFFFFFF
            if not as_rows:
                self._write(self.words, word, end, 9)
            self._write(lemmas.text, lemmas.starts[lemma], lemmas.starts[lemma + 1] - 1, 9)
            if as_rows:
                self._write(self.words, word, end, 9)
            else:
                self.written -= 1
            self._write(cells.text, cells.starts[cell], cells.starts[cell + 1] - 1, 10)
        if not self.count:
            if word < end:
                self.all_known = False
            if as_rows:
                self._write(b"?", 0, 1, 9)
            self._write(self.words, word, end, 9)
            self._write(b"+?", 1 if as_rows else 0, 2, 10)
        if not as_rows:
            self._write(b"", 0, 0, 10)

    def _write(self, text: bytes, start: int, end: int, last: int) -> None:
        """Append text[start:end], and then the byte `last`."""
        shift = self.written - start
        if shift + end >= len(self.output):
            self._grow(shift + end + 1)
        output = self.output
        for position in range(start, end):
            output[shift + position] = text[position]
        output[shift + end] = last
        self.written = shift + end + 1

    def _grow(self, more: int) -> None:
        self.output += bytes(more)
