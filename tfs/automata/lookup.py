"""Kernel: look words up in a table of stems and endings.

The table is an automaton in one array of integers. A state is the offset of its record, and the
first record is the start:

    arcs, hits, (code point, state) * arcs, (value, state or -1) * hits

Arcs read the word and are deterministic. They ascend by code point; the label OTHER stands for
every character outside the alphabet. A hit reads nothing, and one whose state is -1 ends the word.

A lexicon of small paradigms has no events. A path then has two hits: one names a lemma at the end
of its stem, and the last names a cell.

Otherwise a hit with a negative value v runs the event at offset ~v of another array. An event is a
row of operations, each `argument << 4 | kind`, that ends with 0. Tags then come morph by morph, and
paths may have cycles. A formation that waits for a daughter is pushed on a stack, which the search
checks, so the table is a pushdown automaton. What it cannot settle is deferred to the caller.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable
from itertools import accumulate
from unicodedata import normalize

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

OTHER = 0x110000

# The kinds of operation. PUSH and EXPECT come first in their event.
PUSH = 1  # a daughter starts; the argument names the place where its formation goes on
EXPECT = 2  # the path is wrong unless this place is on top of the stack
POP = 3  # back to the formation, which takes the lemma if the daughter has kept it
TAG = 4
KEEP = 5  # the sign ends, and its lemma and tags are the word's so far
DROP = 6  # the sign ends, and its lemma and tags are forgotten
FORMED = 7  # counts a formation, whose number it has if the lexicon has an OPEN one
LEMMA = 8
ORDER = 9  # the place of the cell among the analyses of one lemma
DEFER = 10  # the path may be wrong
OPEN = 11  # the word is a formation that shares no lemma, so its citation form is the lemma
CITE = 12  # and this cell is a citation form

# The same as C integers, which other modules cannot import.
_PUSH, _EXPECT, _POP, _TAG, _KEEP = PUSH, EXPECT, POP, TAG, KEEP
_DROP, _FORMED, _LEMMA, _ORDER, _DEFER = DROP, FORMED, LEMMA, ORDER, DEFER
_OPEN, _CITE = OPEN, CITE

_LANES = 32  # words in hand at once, each with four integers: state, position, end, hits
_DEEPEST = 400  # hits on one path
_OWN = 1 << 56  # marks the tags of a sign that has not ended; those of earlier signs sort before
_CITED = 1 << 30  # marks the number of a lemma that is one of the word's citation forms
IS_COMPILED = not __file__.endswith(".py")


class Strings:
    """UTF-8 strings in one buffer, each ended by the byte 0xFF."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.count = text.count(b"\xff")
        if IS_COMPILED:
            self.starts = array("q", [0]) * (self.count + 1)
            self._index()
        else:  # the interpreter is slow to look at each byte
            sizes = map((1).__add__, map(len, text.split(b"\xff")))
            self.starts = array("q", accumulate(sizes, initial=0))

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
    """One thread's lookups in a table whose sections have passed the checks of `soundness`.

    A word with more than `most` formed analyses is deferred. `citations` gives the table's
    `Citations`, and is called only when a word needs its citation form. A word is deferred as
    well if one of its analyses has more than `longest` formations.
    """

    def __init__(
        self,
        table: array[int],
        alphabet: frozenset[int],
        events: array[int],
        most: int,
        lemmas: Strings,
        citations: Callable[[], Any],
        longest: int = 1 << 30,
    ) -> None:
        self.lemmas = lemmas
        self.table = table
        self.alphabet = alphabet
        self.found = array("q", [0]) * 16  # with no events: lemma << 32 | cell, ascending
        self.count = 0
        self.written = 0
        self.all_known = True
        self.is_deferred = False
        self.has_events = len(events) > 0
        if self.has_events:
            self.events = events
            self.most = most
            self.longest = longest
            # With events, `found` has rows: formations << 32 | lemma, order, and a slice of `tags`.
            self.tags = array("q", [0]) * 64
            # For each hit on the path: value, target, position, top of the stack, and for a PUSH
            # the place that it names and the top before it. A top is the depth of such a hit.
            self.path = array("i", [0]) * (6 * _DEEPEST)
            self.frames = array("i", [0]) * (2 * _DEEPEST + 2)  # each: first tag, lemma
            self.met: set[int] | None = None
            self.citations = citations
            self.endings: dict[
                tuple[int, ...], str | None
            ] = {}  # that make a citation form, by path
            self.cited: list[str] = []

    def analyses(self, word: str) -> list[tuple[str, int | list[int]]] | None:
        """The lemma of each analysis, with its cell or else its tags. None if it is deferred."""
        self._load(word)
        self._find(0, 0, len(word))
        if self.is_deferred:
            return None
        rows: list[tuple[str, int | list[int]]] = []
        for row in range(self.count):
            if self.has_events:
                tags = list(self.tags[self.found[4 * row + 2] : self.found[4 * row + 3]])
                rows.append((self._lemma(self.found[4 * row]), tags))
            else:
                rows.append((self.lemmas.get(self.found[row] >> 32), self.found[row] & 0x7FFFFFFF))
        return rows

    def lemmas_within(self, word: str) -> set[int] | None:
        """The lemmas whose stems may be in a word. None if the search was given up."""
        self._load(word)
        if not self.has_events:
            self._find(0, 0, len(word))
            return {self.found[i] >> 32 for i in range(self.count)}
        met = self.met = set()
        self._find(0, 0, len(word))
        self.met = None
        return met if self.work >= 0 else None

    def answer(
        self,
        keys: str,
        words: bytes,
        cells: Strings,
        as_rows: bool,
        deferred: Callable[[bytes], bytes],
    ) -> bytes:
        """The analyses of each line of `keys`, which the same line of `words` spells for print.

        Rows leave out empty lines. flookup answers them, but they are no unknown words.
        `cells` must be as long as the checks were told. With events, it has the tags
        instead, and `deferred` gives the lines of analyses for a word that is deferred.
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
                    if self.is_deferred:
                        self._insert(deferred(self.words[word:end]))
                    else:
                        self._print(word, end, cells, as_rows)
                    self._close(word, end, as_rows)
                self.start = self.lanes[lane + 2] + 1
                word = end + 1
        return bytes(memoryview(self.output)[: self.written])

    def _load(self, text: str) -> None:
        self.text = text
        self.start = 0  # of the word in hand
        self.points: array[int] = array("i", text.encode("utf-32", "surrogatepass")[4:])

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
        if self.has_events:
            self._search(state, position, end)
        while state >= 0 and not self.has_events:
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

    def _search(self, state: int, position: int, end: int) -> None:
        """Depth first, so the work is bounded: a very ambiguous word is better left to a chart."""
        self.work = 20_000 + 100 * (end - position)
        self.end = end
        self.formed = self.used = 0
        self.is_deferred = self.has_looped = False
        if self.cited:
            self.cited = []
        self._explore(state, position, 0, -1)
        if self.work < 0 or self.formed > self.most or (self.has_looped and self.count):
            self.is_deferred = True

    def _explore(self, state: int, position: int, depth: int, top: int) -> None:
        while state >= 0 and self.work >= 0:
            self.work -= 1 + self.table[state + 1]
            hit = state + 2 + 2 * self.table[state]
            for _ in range(self.table[state + 1]):
                if self.table[hit + 1] >= 0 or (position == self.end and top < 0):
                    self._take(self.table[hit], self.table[hit + 1], position, depth, top)
                hit += 2
            state = self._step(state, self.points[position]) if position < self.end else -1
            position += 1

    def _take(self, value: int, target: int, position: int, depth: int, top: int) -> bool:
        """Follow a hit. False if the stack or a loop forbids it."""
        if depth == _DEEPEST:
            self.work = -1
            return False
        here = 6 * depth
        if value >= 0:
            if self.met is not None:
                self.met.add(value)
        elif self.events[~value] & 15 == _EXPECT:
            if top < 0 or self.path[6 * top + 4] != self.events[~value] >> 4:
                return False
            top = self.path[6 * top + 5]
        elif self.events[~value] & 15 == _PUSH:
            self.path[here + 4] = self.events[~value] >> 4
            self.path[here + 5] = top
            top = depth
        self.path[here] = value
        if target < 0:
            self._accept(depth + 1)
            return True
        earlier = here - 6
        while earlier >= 0 and self.path[earlier + 2] == position:
            if self.path[earlier + 1] == target and self.path[earlier + 3] == top:
                self.has_looped = True  # as when a noun converts to a verb and back
                return False
            earlier -= 6
        self.path[here + 1] = target
        self.path[here + 2] = position
        self.path[here + 3] = top
        self._explore(target, position, depth + 1, top)
        return True

    def _accept(self, depth: int) -> None:
        """Run the events of a whole path, and record its analysis."""
        size = self.used
        frame = level = formations = 0
        order = 0x7FFFFFFF
        is_open = is_cited = False
        cut = -1  # the last hit that ends a stem, or a daughter at the left edge
        self.frames[0] = size
        self.frames[1] = -1
        for here in range(0, 6 * depth, 6):
            if self.path[here] >= 0:
                self.frames[frame + 1] = self.path[here]
                cut = here
                continue
            place = ~self.path[here]
            while self.events[place]:
                kind = self.events[place] & 15
                argument = self.events[place] >> 4
                place += 1
                if kind in (_KEEP, _DROP) and self.events[~self.path[here]] & 15 != _EXPECT:
                    cut = here
                if kind == _TAG:
                    if size == len(self.tags):
                        self.tags = array("q", bytes(self.tags) * 2)
                    self.tags[size] = _OWN | argument
                    size += 1
                elif kind == _PUSH and frame < 2 * _DEEPEST:
                    frame += 2
                    self.frames[frame] = size
                    self.frames[frame + 1] = -1
                elif kind == _POP and frame:
                    if self.frames[frame + 1] >= 0:
                        self.frames[frame - 1] = self.frames[frame + 1]
                    frame -= 2
                elif kind == _KEEP:
                    level += 1
                    for index in range(self.frames[frame], size):
                        if self.tags[index] & _OWN:
                            self.tags[index] = level << 32 | self.tags[index] & 0x7FFFFFFF
                elif kind == _DROP:
                    size = self.frames[frame]
                    self.frames[frame + 1] = -1
                elif kind == _FORMED:
                    formations += 1
                elif kind == _LEMMA:
                    self.frames[frame + 1] = argument
                elif kind == _ORDER:
                    order = argument
                elif kind == _DEFER:
                    self.is_deferred = True
                elif kind == _OPEN:
                    is_open = True
                elif kind == _CITE:
                    is_cited = True
        if is_open and not self.is_deferred and self.met is None:
            self.frames[1] = self._cite(cut, depth, is_cited)
        if self.frames[1] < 0 or formations > self.longest:
            self.is_deferred = True
        if not self.is_deferred:
            self._add_row(formations << 32 | self.frames[1], order, self._sort_tags(size))

    def _cite(self, cut: int, depth: int, is_cited: bool) -> int:
        """The number of the path's citation form, or -1 if the table does not give it."""
        word = self.text[self.start : self.end]
        lemma: str | None = word
        if not is_cited:
            if cut < 0:
                return -1
            rest = [self.path[cut + 1]]
            for here in range(cut + 6, 6 * depth, 6):
                rest.append(self.path[here])
            key = tuple(rest)
            if key not in self.endings:
                self.endings[key] = self.citations().only_ending(key[0], key[1:])
            ending = self.endings[key]
            if ending is not None:
                lemma = self.text[self.start : self.path[cut + 2]] + ending
            else:
                hits = []
                for here in range(0, 6 * depth - 6, 6):
                    hits.append(
                        (self.path[here], self.path[here + 1], self.path[here + 2] - self.start)
                    )
                hits.append((self.path[6 * depth - 6], -1, len(word)))
                lemma = self.citations().form(word, hits, cut // 6)
        if lemma is None:
            return -1
        self.cited.append(normalize("NFC", lemma))
        return _CITED + len(self.cited) - 1

    def _lemma(self, key: int) -> str:
        key &= 0x7FFFFFFF
        return self.cited[key - _CITED] if key >= _CITED else self.lemmas.get(key)

    def _lemma_order(self, one: int, other: int) -> int:
        """Negative if one row's lemma sorts before the other's, and 0 if they are the same."""
        if not (one | other) & _CITED:
            return (one & 0x7FFFFFFF) - (other & 0x7FFFFFFF)
        first, second = self._lemma(one), self._lemma(other)
        return 0 if first == second else -1 if first < second else 1

    def _sort_tags(self, size: int) -> int:
        """Order the newest tags by sign and rank, each once in a sign. Returns where they end."""
        for index in range(self.used + 1, size):
            tag = self.tags[index]
            place = index
            while place > self.used and self.tags[place - 1] > tag:
                self.tags[place] = self.tags[place - 1]
                place -= 1
            self.tags[place] = tag
        place = self.used
        tag = -1
        for index in range(self.used, size):
            if self.tags[index] != tag:
                tag = self.tags[index]
                self.tags[place] = tag & 0x7FFFFFFF
                place += 1
        return place

    def _add_row(self, key: int, order: int, end: int) -> bool:
        """Of rows with the same lemma and tags, the one with the fewest formations is kept."""
        self.work -= self.count
        place = 0
        last = 4 * self.count
        for row in range(0, 4 * self.count, 4):
            sign = self._compared(row, end)
            by_lemma = self._lemma_order(self.found[row], key)
            if not sign and not by_lemma:
                if self.found[row] >> 32 <= key >> 32:
                    return False
                last = row
                break
            if self.found[row] >> 32 != key >> 32:
                sign = -1 if self.found[row] < key else 1
            elif by_lemma:
                sign = by_lemma
            elif self.found[row + 1] != order:
                sign = -1 if self.found[row + 1] < order else 1
            if sign < 0:
                place = row + 4
        if last == 4 * self.count:
            if last == len(self.found):
                self.found = array("q", bytes(self.found) * 2)
            self.count += 1
            self.formed += key >> 32 > 0
        for row in range(last + 3, place + 3, -1):
            self.found[row] = self.found[row - 4]
        self.found[place] = key
        self.found[place + 1] = order
        self.found[place + 2] = self.used
        self.found[place + 3] = self.used = end
        return True

    def _compared(self, row: int, end: int) -> int:
        """Negative if a row's tags sort before the newest, and 0 if they are the same."""
        one = self.found[row + 2]
        other = self.used
        while one < self.found[row + 3] and other < end:
            if self.tags[one] != self.tags[other]:
                return -1 if self.tags[one] < self.tags[other] else 1
            one += 1
            other += 1
        return -1 if other < end else 1 if one < self.found[row + 3] else 0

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

    def _print(self, word: int, end: int, cells: Strings, as_rows: bool) -> None:
        lemmas = self.lemmas
        for index in range(self.count):
            lemma = (
                self.found[4 * index] & 0x7FFFFFFF if self.has_events else self.found[index] >> 32
            )
            if not as_rows:
                self._write(self.words, word, end, 9)
            if lemma >= _CITED:
                cited = self.cited[lemma - _CITED].encode()
                self._write(cited, 0, len(cited), 9)
            else:
                self._write(lemmas.text, lemmas.starts[lemma], lemmas.starts[lemma + 1] - 1, 9)
            if as_rows:
                self._write(self.words, word, end, 9)
            else:
                self.written -= 1
            if self.has_events:
                self._print_tags(4 * index, cells, as_rows)
            else:
                cell = self.found[index] & 0x7FFFFFFF
                self._write(cells.text, cells.starts[cell], cells.starts[cell + 1] - 1, 10)

    def _print_tags(self, row: int, tags: Strings, as_rows: bool) -> None:
        """For flookup's format, each tag has its + before it already."""
        for place in range(self.found[row + 2], self.found[row + 3]):
            tag = self.tags[place]
            self._write(tags.text, tags.starts[tag], tags.starts[tag + 1] - 1, 59)
            if not as_rows or place + 1 == self.found[row + 3]:
                self.written -= 1
        self._write(b"", 0, 0, 10)

    def _insert(self, lines: bytes) -> None:
        self.count = len(lines) > 0
        if self.count:
            self._write(lines, 0, len(lines) - 1, 10)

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
