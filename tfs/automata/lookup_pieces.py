"""Kernel: look words up in a table whose analyses are strings, as those of a lexc file are.

The table is laid out as in `lookup`. Here each hit names a piece of the analysis, and a path spells
its pieces in order. An event is a row of flag diacritics, which are checked as the search goes: in
the table they would multiply the states. Tags are marked as in `tfs.analyses`.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

from tfs.automata.lookup import Strings

# The kinds of operation. A flag's argument is `feature << 15 | value`, and the value 0 is none.
DEFER, SET, NEGATE, REQUIRE, DISALLOW, UNIFY = range(10, 16)
_DEFER, _NEGATE, _REQUIRE, _DISALLOW, _UNIFY = DEFER, NEGATE, REQUIRE, DISALLOW, UNIFY

_DEEPEST = 400  # hits on one path, and flags that it sets
_MOST = 2000  # analyses of one word


class PieceSearch:
    """One thread's lookups in a table that `is_sound`. What it cannot settle is deferred."""

    def __init__(
        self, table: array[int], alphabet: frozenset[int], events: array[int], pieces: Strings
    ) -> None:
        self.table = table
        self.alphabet = alphabet
        self.events = events
        self.text = pieces.text
        self.starts = pieces.starts
        self.path = array("i", [0]) * (4 * _DEEPEST)  # each hit: value, target, position, flags
        self.flags = array("i", [0]) * (2 * _DEEPEST)  # each that was set: feature, value
        self.found = array("i", [0]) * (2 * _MOST + 2)  # slices of `spelled`, by ascending text
        self.spelled = bytearray(256)
        self.count = 0  # of the integers in `found`
        self.is_deferred = False
        self.all_known = True

    def analyses(self, word: str) -> list[str] | None:
        """None if the word is deferred."""
        self.points = array("i", word.encode("utf-32", "surrogatepass")[4:])
        self._find(0, len(word))
        if self.is_deferred:
            return None
        found = self.found
        return [self.spelled[found[i] : found[i + 1]].decode() for i in range(0, self.count, 2)]

    def answer(
        self, keys: str, words: bytes, as_rows: bool, deferred: Callable[[bytes], bytes]
    ) -> bytes:
        """As `Search.answer`."""
        self.points = array("i", (keys + "\n").encode("utf-32", "surrogatepass")[4:])
        self.words = words + b"\n"
        self.output = bytearray(8 * len(words))
        self.written = key = word = 0
        while key < len(self.points) and word < len(self.words):
            last = key
            while self.points[last] != 10:
                last += 1
            end = word
            while self.words[end] != 10:
                end += 1
            if word < end or not as_rows:
                self._find(key, last)
                if self.is_deferred:
                    lines = deferred(self.words[word:end])
                    self.count = len(lines)
                    self._write(lines, 0, len(lines), -1)
                elif as_rows:
                    for row in range(0, self.count, 2):
                        self._print_row(self.found[row], self.found[row + 1], word, end)
                else:
                    for row in range(0, self.count, 2):
                        self._print(self.found[row], self.found[row + 1], word, end)
                self._close(word, end, as_rows)
            key = last + 1
            word = end + 1
        return bytes(memoryview(self.output)[: self.written])

    def _find(self, position: int, end: int) -> None:
        """Depth first, so the work is bounded: a very ambiguous word is better left to a chart."""
        self.work = 200_000 + 100 * (end - position)
        self.end = end
        self.count = self.used = 0
        self.is_deferred = self.has_looped = False
        self._explore(0, position, 0, 0)
        if self.work < 0 or (self.has_looped and self.count):
            self.is_deferred = True

    def _explore(self, state: int, position: int, depth: int, top: int) -> None:
        while state >= 0 and self.work >= 0:
            self.work -= 1 + self.table[state + 1]
            hit = state + 2 + 2 * self.table[state]
            for _ in range(self.table[state + 1]):
                if self.table[hit + 1] >= 0:
                    self._take(self.table[hit], self.table[hit + 1], position, depth, top)
                elif position == self.end:
                    self._accept(depth)
                hit += 2
            state = self._step(state, self.points[position]) if position < self.end else -1
            position += 1

    def _take(self, value: int, target: int, position: int, depth: int, top: int) -> bool:
        """Follow a hit. False if a flag or a loop forbids it."""
        if depth == 4 * _DEEPEST:
            self.work = -1
            return False
        if value < 0:
            top = self._obey(~value, top)
            if top < 0:
                return False
        earlier = depth - 4
        while earlier >= 0 and self.path[earlier + 2] == position:
            if self.path[earlier + 1] == target and self.path[earlier + 3] == top:
                self.has_looped = True
                return False
            earlier -= 4
        self.path[depth] = value
        self.path[depth + 1] = target
        self.path[depth + 2] = position
        self.path[depth + 3] = top
        self._explore(target, position, depth + 4, top)
        return True

    def _obey(self, place: int, top: int) -> int:
        """Run an event on the flags below `top`. Returns their new top, or -1 if one fails."""
        while self.events[place]:
            kind = self.events[place] & 15
            feature = self.events[place] >> 19
            value = self.events[place] >> 4 & 0x7FFF
            place += 1
            if kind == _DEFER or top == 2 * _DEEPEST:
                self.work = -1
                return -1
            latest = top - 2
            while latest >= 0 and self.flags[latest] != feature:
                latest -= 2
            held = self.flags[latest + 1] if latest >= 0 else 0
            if _REQUIRE <= kind <= _DISALLOW:
                if (held == value if value else held != 0) != (kind == _REQUIRE):
                    return -1
                continue
            if kind == _UNIFY and (held == -value or 0 < held != value):
                return -1
            if kind == _NEGATE:
                value = -value
            if held != value:
                self.flags[top] = feature
                self.flags[top + 1] = value
                top += 2
        return top

    def _accept(self, depth: int) -> bool:
        """Spell the analysis of a whole path, and put it in its place. False if it is no news."""
        size = self.used
        for here in range(0, depth, 4):
            piece = self.path[here]
            if piece >= 0:
                start = self.starts[piece]
                end = self.starts[piece + 1] - 1
                if size + end - start > len(self.spelled):
                    self.spelled += bytes(size + end - start)
                spelled = self.spelled
                text = self.text
                for place in range(start, end):
                    spelled[size] = text[place]
                    size += 1
        low = 0
        high = self.count
        while low < high:
            middle = (low + high) >> 2 << 1
            sign = self._compared(self.found[middle], self.found[middle + 1], size)
            if not sign:
                return False
            if sign < 0:
                low = middle + 2
            else:
                high = middle
        if self.count == 2 * _MOST or size > 1 << 28:
            self.work = -1
            return False
        for place in range(self.count + 1, low + 1, -1):
            self.found[place] = self.found[place - 2]
        self.found[low] = self.used
        self.found[low + 1] = self.used = size
        self.count += 2
        return True

    def _compared(self, one: int, end: int, size: int) -> int:
        """Negative if an analysis sorts before the newest, and 0 if they are the same."""
        spelled = self.spelled
        other = self.used
        while one < end and other < size:
            if spelled[one] != spelled[other]:
                return -1 if spelled[one] < spelled[other] else 1
            one += 1
            other += 1
        return -1 if other < size else 1 if one < end else 0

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

    def _print(self, start: int, stop: int, word: int, end: int) -> None:
        spelled = self.spelled
        self._write(self.words, word, end, 9)
        self._reserve(stop - start + 1)
        output = self.output
        size = self.written
        for place in range(start, stop):
            output[size] = spelled[place]
            size += spelled[place] > 2
        output[size] = 10
        self.written = size + 1

    def _print_row(self, start: int, stop: int, word: int, end: int) -> None:
        """As `Analysis.of` splits it."""
        spelled = self.spelled
        lemma = start
        while lemma < stop and spelled[lemma] == 1:
            lemma = min(self._run_end(lemma + 1, stop) + 1, stop)
        self._write(spelled, lemma, self._run_end(lemma, stop), 9)
        self._write(self.words, word, end, 9)
        bare = self.written
        while start < stop:
            last = self._run_end(start, stop)
            if start < last and start != lemma:
                if last < stop and spelled[last] == 2:
                    self._print_tag(start, last)
                else:
                    self._write(spelled, start, last, 59)
            start = last + 1
        self.written -= self.written > bare
        self._write(b"", 0, 0, 10)

    def _print_tag(self, start: int, stop: int) -> None:
        spelled = self.spelled
        first = spelled[start]
        last = spelled[stop - 1]
        if stop - start > 2 and (first == 60 or first == 91) and last == first + 2:
            self._write(spelled, start + 1, stop - 1, 59)  # it is in < > or [ ]
        else:
            self._write(spelled, start + (first == 43), stop - (first != 43 and last == 43), 59)

    def _run_end(self, place: int, stop: int) -> int:
        spelled = self.spelled
        while place < stop and spelled[place] > 2:
            place += 1
        return place

    def _close(self, word: int, end: int, as_rows: bool) -> None:
        if not self.count:
            if word < end:
                self.all_known = False
            if as_rows:
                self._write(b"?", 0, 1, 9)
            self._write(self.words, word, end, 9)
            self._write(b"+?", 1 if as_rows else 0, 2, 10)
        if not as_rows:
            self._write(b"", 0, 0, 10)

    def _write(self, text: bytes | bytearray, start: int, end: int, last: int) -> None:
        """Append text[start:end], and then the byte `last` unless it is negative."""
        self._reserve(end - start + 1)
        output = self.output
        shift = self.written - start
        for place in range(start, end):
            output[shift + place] = text[place]
        self.written = shift + end
        if last >= 0:
            output[self.written] = last
            self.written += 1

    def _reserve(self, more: int) -> None:
        if self.written + more > len(self.output):
            self.output += bytes(self.written + more)
