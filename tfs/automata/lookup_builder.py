"""Kernel: build the table of `lookup` from tries of stems and a machine that spells them.

This is the subset construction (Rabin and Scott 1959) over the product of the two, by surface
characters. The machine is asked only about the states and symbols that the stems lead it to.
An item is `trie node << 32 | machine state`; node 0 stands for being outside a stem.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

# What the machine reads: a code point, FREE for nothing, or ENDINGS + n for the nth set of endings.
FREE = 0x110001
ENDINGS = 0x110002

# What it writes: a code point, lookup.OTHER, or one of these.
SILENT = -1  # and SILENT - root moves silently into the trie with that root
FINAL = 0x110002  # its target is a cell
LAST_EVENT = 0x110003  # its target is the offset of an event that ends the word
EVENT = 0x110004  # plus the offset of an event
_HIT = 0x110001

Moves = tuple[tuple[int, int], ...]


def _grown(old: array[int], code: str, size: int) -> array[int]:
    new = array(code, [0]) * (size + size // 2)
    memoryview(new)[: len(old)] = old
    return new


class TableBuilder:
    """Call `add` for each trie, `advance` until it returns False, and then `finish` once.

    The machine starts in state 0, outside any stem.
    """

    def __init__(self, expand: Callable[[int, int], Moves]) -> None:
        """`expand(state, symbol)` lists (output, target)."""
        self.expand = expand
        # A hash table of (state and symbol, place in `moves`), where the answers of `expand` are
        # kept as a count and so many (output, target).
        self.slots = array("q", [-1]) * 2048
        self.asked = 0
        self.moves = array("i", [0])
        self.kept = 0
        self.symbol = array("i", [0])
        self.child = array("i", [0])  # of a leaf: its lemma
        self.sibling = array("i", [0])
        self.nodes = 1
        self.keys = 0
        self.buckets = array("i", [-1])
        # For each state: where its items start, the next state in its bucket, its table offset.
        self.records = array("i", [0]) * 6
        self.states = 0
        self.items = array("q", [0])
        self.agenda = array("i", [0])
        self.waiting = 0
        self.labels = array("i", [0])  # with `targets`, the moves out of the state in hand
        self.targets = array("q", [0])
        self.gathered = 0
        self.silent: list[int] = []  # items that it reaches without writing
        self.table = array("i", [0])
        self.size = 0
        self.work = 0

    def add(self, keys: bytes, endings: array[int], lemmas: array[int], order: array[int]) -> int:
        """Add a trie, and return its root. `order` sorts the rows by their keys.

        The keys are in UTF-8, each ended by the byte FF. The byte FE is read as U+DCFE.
        """
        if not keys.count(b"\xff") == len(endings) == len(lemmas):
            raise ValueError("each key needs its endings and its lemma")
        starts = array("q", [0]) * (len(endings) + 1)
        index = 0
        for position in range(len(keys)):
            if keys[position] == 0xFF:
                index += 1
                starts[index] = position + 1
        self.keys += len(endings)
        root = self._sprout(0, 0)
        for place in range(len(order)):
            index = order[place]
            if not 0 <= index < len(endings):
                raise IndexError(index)
            node = root
            position = starts[index]
            while keys[position] != 0xFF:
                point = keys[position]
                position += 1
                if point == 0xFE:
                    point = 0xDCFE
                elif point >= 0xC0:
                    point &= 0x1F if point < 0xF0 else 0x07
                    while keys[position] & 0xC0 == 0x80:
                        point = (point << 6 | keys[position] & 0x3F) & 0x1FFFFF
                        position += 1
                latest = self.child[node]
                if latest and self.symbol[latest] == point:
                    node = latest
                else:
                    node = self._sprout(node, point)
            node = self._sprout(node, ENDINGS + endings[index])
            self.child[node] = lemmas[index]
        return root

    def advance(self, work: int) -> bool:
        """Follow about `work` moves. False once every state is built."""
        if not self.states:
            # Growing takes a copy, so expect a state for each node but the two that end a key.
            expected = max(0, self.nodes - 2 * self.keys) * 9 // 8 + 1000
            self.buckets = array("i", [-1]) * (expected + 65521)
            self.records = array("i", [0]) * (3 * expected)
            self.items = array("q", [0]) * expected
            self.table = array("i", [0]) * (5 * expected)
            self._gather(0, 0)
            self._state(0, 1)
        work += self.work
        while self.waiting and self.work < work:
            self.waiting -= 1
            state = self.agenda[self.waiting]
            self._explore(state)
            self._sort()
            self._emit(state)
        return self.waiting > 0

    def finish(self) -> array[int]:
        place = 0
        while place < self.size:
            pairs = self.table[place] + self.table[place + 1]
            place += 2
            for _ in range(pairs):
                if self.table[place + 1] >= 0:
                    self.table[place + 1] = self.records[3 * self.table[place + 1] + 2]
                place += 2
        self.symbol = self.child = self.sibling = self.buckets = self.records = array("i", [0])
        self.items = array("q", [0])  # freed first, since the copy below is the peak of memory
        table = array("i")
        table.frombytes(memoryview(self.table)[: self.size].cast("B"))
        return table

    def _sprout(self, parent: int, symbol: int) -> int:
        node = self.nodes
        if node == len(self.symbol):
            self.symbol = _grown(self.symbol, "i", node + 1)
            self.child = _grown(self.child, "i", node + 1)
            self.sibling = _grown(self.sibling, "i", node + 1)
        self.nodes += 1
        self.symbol[node] = symbol
        if parent:
            self.sibling[node] = self.child[parent]
            self.child[parent] = node
        return node

    def _explore(self, state: int) -> None:
        """Gather the moves that write something, from the state's items and their closure."""
        self.gathered = 0
        for index in range(self.records[3 * state], self.records[3 * state + 3]):
            self._leave(self.items[index])
        if self.silent:
            seen = set()
            while self.silent:
                item = self.silent.pop()
                if item not in seen:
                    seen.add(item)
                    self._leave(item)

    def _leave(self, item: int) -> None:
        node = item >> 32
        source = item & 0x7FFFFFFF
        self._follow(source, 0x110001, node)
        node = self.child[node]
        while node:
            self._follow(source, self.symbol[node], node)
            node = self.sibling[node]

    def _follow(self, source: int, symbol: int, node: int) -> None:
        self.work += 1
        key = source << 32 | symbol
        slot = self._slot(key)
        place = self.slots[slot + 1] if self.slots[slot] == key else self._ask(key, slot)
        for index in range(place + 1, place + 1 + 2 * self.moves[place], 2):
            output = self.moves[index]
            target = self.moves[index + 1]
            if symbol >= 0x110002:
                lemma = self.child[node]
                self._gather(_HIT, lemma << 32 | target)
            elif output == -1:
                self.silent.append(node << 32 | target)
            elif output < 0:
                root = -1 - output
                if root >= self.nodes:
                    raise IndexError(root)
                self.silent.append(root << 32 | target)
            else:
                self._gather(output, node << 32 | target)

    def _slot(self, key: int) -> int:
        """Where the key is, or else a free slot for it."""
        mask = len(self.slots) - 2
        slot = ((key >> 32) * 0x2C1B3C6D + (key & 0x7FFFFFFF) * 0x61C88647) >> 11 & mask
        while self.slots[slot] >= 0 and self.slots[slot] != key:
            slot = slot + 2 & mask
        return slot

    def _ask(self, key: int, slot: int) -> int:
        moves = self.expand(key >> 32, key & 0x7FFFFFFF)
        place = self.kept
        if place + 1 + 2 * len(moves) > len(self.moves):
            self.moves = _grown(self.moves, "i", place + 1 + 2 * len(moves))
        self.moves[place] = len(moves)
        self.kept += 1
        for output, target in moves:
            self.moves[self.kept] = output
            self.moves[self.kept + 1] = target
            self.kept += 2
        self.slots[slot] = key
        self.slots[slot + 1] = place
        self.asked += 1
        if 4 * self.asked > len(self.slots):
            old = self.slots
            self.slots = array("q", [-1]) * (2 * len(old))
            for index in range(0, len(old), 2):
                if old[index] >= 0:
                    slot = self._slot(old[index])
                    self.slots[slot] = old[index]
                    self.slots[slot + 1] = old[index + 1]
        return place

    def _gather(self, label: int, target: int) -> None:
        if self.gathered == len(self.labels):
            self.labels = _grown(self.labels, "i", self.gathered + 1)
            self.targets = _grown(self.targets, "q", self.gathered + 1)
        self.labels[self.gathered] = label
        self.targets[self.gathered] = target
        self.gathered += 1

    def _sort(self) -> None:
        """Shell sort of the gathered moves, dropping repeats."""
        gap = self.gathered
        while gap > 1:
            gap = gap * 5 // 11 if gap > 4 else 1
            for index in range(gap, self.gathered):
                label = self.labels[index]
                target = self.targets[index]
                place = index
                while place >= gap and (
                    self.labels[place - gap] > label
                    or (self.labels[place - gap] == label and self.targets[place - gap] > target)
                ):
                    self.labels[place] = self.labels[place - gap]
                    self.targets[place] = self.targets[place - gap]
                    place -= gap
                self.labels[place] = label
                self.targets[place] = target
        place = 0
        for index in range(self.gathered):
            label = self.labels[index]
            target = self.targets[index]
            if not place or self.labels[place - 1] != label or self.targets[place - 1] != target:
                self.labels[place] = label
                self.targets[place] = target
                place += 1
        self.gathered = place

    def _emit(self, state: int) -> None:
        record = self.size
        if record + 2 + 2 * self.gathered > len(self.table):
            self.table = _grown(self.table, "i", record + 2 + 2 * self.gathered)
        self.records[3 * state + 2] = record
        self.size += 2
        start = 0
        while start < self.gathered:
            label = self.labels[start]
            end = start + 1
            if label <= 0x110000:
                while end < self.gathered and self.labels[end] == label:
                    end += 1
                self.table[record] += 1
                target = self._state(start, end)
            else:
                self.table[record + 1] += 1
                if label == _HIT:
                    label = self.targets[start] >> 32
                    end = self._strip_lemma(start)
                    target = self._state(start, end)
                elif label >= 0x110004:
                    while end < self.gathered and self.labels[end] == label:
                        end += 1
                    label = ~(label - 0x110004)
                    target = self._state(start, end)
                else:
                    target = self.targets[start] & 0x7FFFFFFF
                    label = target if label == 0x110002 else ~target
                    target = -1
            self.table[self.size] = label
            self.table[self.size + 1] = target
            self.size += 2
            start = end

    def _strip_lemma(self, start: int) -> int:
        """Turn the hits that name one lemma into items outside a stem. Returns where they end."""
        lemma = self.targets[start] >> 32
        while start < self.gathered and self.labels[start] == _HIT:
            if self.targets[start] >> 32 != lemma:
                break
            self.targets[start] &= 0x7FFFFFFF
            start += 1
        return start

    def _state(self, start: int, end: int) -> int:
        """The state whose items are targets[start:end], put on the agenda if it is new."""
        count = end - start
        code = 0
        for index in range(start, end):
            item = self.targets[index]
            code = (code * 31 + (item >> 32) + (item & 0x7FFFFFFF) * 7919) & 0xFFFFFFFFFFFF
        code %= len(self.buckets)
        state = self.buckets[code]
        while state >= 0:
            first = self.records[3 * state]
            if self.records[3 * state + 3] - first == count:
                index = 0
                while index < count and self.items[first + index] == self.targets[start + index]:
                    index += 1
                if index == count:
                    return state
            state = self.records[3 * state + 1]
        state = self.states
        self.states += 1
        first = self.records[3 * state]
        if 3 * state + 6 > len(self.records):
            self.records = _grown(self.records, "i", 3 * state + 6)
        if first + count > len(self.items):
            self.items = _grown(self.items, "q", first + count)
        if self.waiting == len(self.agenda):
            self.agenda = _grown(self.agenda, "i", self.waiting + 1)
        for index in range(count):
            self.items[first + index] = self.targets[start + index]
        self.records[3 * state + 1] = self.buckets[code]
        self.records[3 * state + 3] = first + count
        self.buckets[code] = state
        self.agenda[self.waiting] = state
        self.waiting += 1
        self.work += count
        return state
