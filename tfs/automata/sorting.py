"""Kernel: sort the strings of one buffer, by radix from the first byte (McIlroy et al. 1993).

Each string is ended by the byte 0xFF. In UTF-8 the order of bytes is that of code points.
"""

from __future__ import annotations

from array import array

_FEW = 24  # strings that are better sorted by insertion


class Sorted:
    """`order` has the strings' indexes, by ascending string."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.count = text.count(b"\xff")
        self.order = self.rows = array("i", [0]) * self.count
        self.starts = array("q", [0]) * (self.count + 1)
        self._index()
        self._sort()

    def distinct(self) -> tuple[bytes, array[int]]:
        """A buffer with each string once, ascending, and for each index its place in that."""
        result = ranks = array("i", [0]) * self.count
        buffer = output = bytearray(len(self.text))
        rank = -1
        size = 0
        for index in range(self.count):
            row = self.rows[index]
            if not index or self._precedes(self.rows[index - 1], row, 0):
                rank += 1
                for position in range(self.starts[row], self.starts[row + 1]):
                    output[size] = self.text[position]
                    size += 1
            ranks[row] = rank
        return bytes(memoryview(buffer)[:size]), result

    def _index(self) -> None:
        row = 0
        for position in range(len(self.text)):
            if self.text[position] == 0xFF:
                self.rows[row] = row
                row += 1
                self.starts[row] = position + 1

    def _digit(self, row: int, depth: int) -> int:
        """The end of the string is 0."""
        return self.text[self.starts[row] + depth] + 1 & 0xFF

    def _precedes(self, one: int, other: int, depth: int) -> bool:
        while self._digit(one, depth) and self._digit(one, depth) == self._digit(other, depth):
            depth += 1
        return self._digit(one, depth) < self._digit(other, depth)

    def _sort(self) -> None:
        spare = array("i", [0]) * self.count
        places = array("i", [0]) * 256
        agenda = [(0, self.count, 0)]
        while agenda:
            start, end, depth = agenda.pop()
            if end - start <= _FEW:
                self._insert(start, end, depth)
                continue
            for digit in range(256):
                places[digit] = 0
            for index in range(start, end):
                spare[index] = self.rows[index]
                places[self._digit(spare[index], depth)] += 1
            place = start
            for digit in range(256):
                size = places[digit]
                places[digit] = place
                if digit and size > 1:
                    agenda.append((place, place + size, depth + 1))
                place += size
            for index in range(start, end):
                digit = self._digit(spare[index], depth)
                self.rows[places[digit]] = spare[index]
                places[digit] += 1

    def _insert(self, start: int, end: int, depth: int) -> None:
        for index in range(start + 1, end):
            row = self.rows[index]
            place = index
            while place > start and self._precedes(row, self.rows[place - 1], depth):
                self.rows[place] = self.rows[place - 1]
                place -= 1
            self.rows[place] = row
