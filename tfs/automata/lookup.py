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
                if not previous < value <= 0x110000:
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
        self.output = bytearray(1)
        self.written = 0
        self.all_known = True

    def pairs(self, word: str) -> list[tuple[int, int]]:
        """The lemma and cell of each analysis."""
        self._find(word, 0, len(word))
        return [(self.found[i] >> 32, self.found[i] & 0x7FFFFFFF) for i in range(self.count)]

    def answer(
        self, keys: str, words: bytes, lemmas: Strings, cells: Strings, as_rows: bool
    ) -> bytes:
        """The analyses of each line of `keys`, which the same line of `words` spells for print.

        Empty lines are dropped. `lemmas` and `cells` must be as long as `is_sound` was told.
        """
        self.written = 0
        key_size = len(keys)
        size = len(words)
        next_key = next_word = 0
        while next_key < key_size and next_word < size:
            key = key_end = next_key
            while key_end < key_size and keys[key_end] != "\n":
                key_end += 1
            word = end = next_word
            while end < size and words[end] != 10:
                end += 1
            next_key = key_end + 1
            next_word = end + 1
            if word == end:
                continue
            self._find(keys, key, key_end)
            for index in range(self.count):
                lemma = self.found[index] >> 32
                cell = self.found[index] & 0x7FFFFFFF
                if as_rows:
                    self._write_string(lemmas, lemma, 9)
                    self._write(words, word, end, 9)
                else:
                    self._write(words, word, end, 9)
                    self._write_string(lemmas, lemma, -1)
                self._write_string(cells, cell, 10)
            if not self.count:
                self.all_known = False
                if as_rows:
                    self._write(b"?", 0, 1, 9)
                self._write(words, word, end, 9)
                self._write(b"+?", 1 if as_rows else 0, 2, 10)
            if not as_rows:
                self._write(words, 0, 0, 10)
        return bytes(self.output[: self.written])

    def _find(self, text: str, position: int, end: int) -> None:
        self.count = 0
        state = 0
        while state >= 0:
            hit = state + 2 + 2 * self.table[state]
            for _ in range(self.table[state + 1]):
                self._finish(self.table[hit], self.table[hit + 1], text, position, end)
                hit += 2
            if position == end:
                return
            state = self._step(state, ord(text[position]))
            position += 1

    def _finish(self, lemma: int, state: int, text: str, position: int, end: int) -> None:
        while state >= 0 and position < end:
            state = self._step(state, ord(text[position]))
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
        if place and self.found[place - 1] == analysis:
            return
        if self.count == len(self.found):
            self.found = array("q", bytes(self.found) * 2)
        for index in range(self.count, place, -1):
            self.found[index] = self.found[index - 1]
        self.found[place] = analysis
        self.count += 1

    def _write_string(self, strings: Strings, index: int, last: int) -> None:
        self._write(strings.text, strings.starts[index], strings.starts[index + 1] - 1, last)

    def _write(self, text: bytes, start: int, end: int, last: int) -> None:
        """Append text[start:end], and then the byte `last` unless it is negative."""
        written = self.written
        if written + end - start >= len(self.output):
            self.output = bytearray(self.output) + bytes(written + end - start + 1)
        for position in range(start, end):
            self.output[written] = text[position]
            written += 1
        if last >= 0:
            self.output[written] = last
            written += 1
        self.written = written
