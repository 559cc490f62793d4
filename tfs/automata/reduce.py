"""Kernel: trim a deterministic automaton, or minimize it (Hopcroft 1971), and number its states.

As arcs may be missing, every first block is a splitter (Valmari and Lehtinen 2008). `pause` is
called often; being plain Python, it lets Ctrl-C through.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

Parts = tuple["array[int]", "array[int]", "array[int]", bytes]


def _filled(value: int, size: int) -> array[int]:
    return array("i", [value]) * size


def bounds(values: array[int]) -> tuple[int, int]:
    """The least and the greatest of the values and 0."""
    low = high = 0
    for index in range(len(values)):
        low = min(low, values[index])
        high = max(high, values[index])
    return low, high


def is_deterministic(
    offsets: array[int], labels: array[int], targets: array[int], finals: bytes
) -> bool:
    """Whether the arrays are laid out as `acceptor.Acceptor` says, which the kernels rely on."""
    size = len(finals)
    if not size or len(offsets) != size + 1 or offsets[0] != 0:
        return False
    if offsets[size] != len(labels) or len(labels) != len(targets):
        return False
    for state in range(size):
        if not offsets[state] <= offsets[state + 1] <= len(labels) or finals[state] > 1:
            return False
        previous = -1
        for arc in range(offsets[state], offsets[state + 1]):
            if labels[arc] <= previous or not 0 <= targets[arc] < size:
                return False
            previous = labels[arc]
    return True


class Reduction:
    """A partition of the states that can reach a final one. The others are in block -1."""

    def __init__(self, parts: Parts, pause: Callable[[], None]) -> None:
        self.offsets, self.labels, self.targets, self.finals = parts
        self.pause = pause
        self.size = len(self.finals)
        self.block = _filled(-1, self.size)
        self.members = _filled(0, self.size)  # block by block
        self.blocks = 0

    def separate(self) -> None:
        """Give each state a block of its own, for an automaton known to be minimal."""
        for state in range(self.size):
            self.block[state] = state
        self.blocks = self.size

    def trim(self, keys: array[int]) -> None:
        """Give each live state a block. `keys` stand for the arcs' labels in `refine`."""
        self.entries = _filled(0, self.size + 1)
        for arc in range(len(self.targets)):
            self.entries[self.targets[arc]] += 1
        for state in range(self.size):
            self.entries[state + 1] += self.entries[state]
        self.sources = _filled(0, len(self.targets))
        self.keys = _filled(0, len(keys))
        for state in range(self.size):
            if not state & 0xFFFF:
                self.pause()
            for arc in range(self.offsets[state], self.offsets[state + 1]):
                self.entries[self.targets[arc]] -= 1
                entry = self.entries[self.targets[arc]]
                self.sources[entry] = state
                if len(keys):
                    self.keys[entry] = keys[arc]
        for state in range(self.size):
            if self.finals[state]:
                self._keep(state)
        self.accepting = self.blocks
        index = 0
        while index < self.blocks:
            state = self.members[index]
            index += 1
            for entry in range(self.entries[state], self.entries[state + 1]):
                if self.block[self.sources[entry]] < 0:
                    self._keep(self.sources[entry])

    def _keep(self, state: int) -> None:
        self.block[state] = self.blocks
        self.members[self.blocks] = state
        self.blocks += 1

    def refine(self, width: int) -> None:
        """After `trim`, whose keys were below `width`: put equivalent states in one block."""
        live = self.blocks
        if not live:
            return
        self.place = _filled(0, self.size)
        self.first = _filled(0, live + 1)
        self.past = _filled(0, live + 1)
        self.marked = _filled(0, live + 1)
        self.touched = _filled(0, live + 1)
        self.agenda = _filled(0, live + 1)
        for index in range(live):
            self.place[self.members[index]] = index
            self.block[self.members[index]] = 0 if index < self.accepting else 1
        self.past[0] = self.first[1] = self.accepting
        self.past[1] = live
        self.blocks = self.waiting = 2 if self.accepting < live else 1
        self.agenda[0] = self.blocks - 1
        latest = _filled(-1, width)  # for each key, a list of arcs linked through `earlier`
        earlier = _filled(0, len(self.keys))
        found = _filled(0, width)
        work = 0
        while self.waiting and self.blocks < live:
            self.waiting -= 1
            splitter = self.agenda[self.waiting]
            count = 0
            for index in range(self.first[splitter], self.past[splitter]):
                state = self.members[index]
                work += 1 + self.entries[state + 1] - self.entries[state]
                for entry in range(self.entries[state], self.entries[state + 1]):
                    key = self.keys[entry]
                    if latest[key] < 0:
                        found[count] = key
                        count += 1
                    earlier[entry] = latest[key]
                    latest[key] = entry
            for index in range(count):
                entry = latest[found[index]]
                latest[found[index]] = -1
                self.touches = 0
                while entry >= 0:
                    self._mark(self.sources[entry])
                    entry = earlier[entry]
                for touch in range(self.touches):
                    self._split(self.touched[touch])
            if work > 200000:
                work = 0
                self.pause()

    def _mark(self, state: int) -> None:
        """Move a state to the marked front of its block."""
        block = self.block[state]
        if self.past[block] - self.first[block] == 1:
            return
        if not self.marked[block]:
            self.touched[self.touches] = block
            self.touches += 1
        front = self.first[block] + self.marked[block]
        other = self.members[front]
        self.members[self.place[state]] = other
        self.place[other] = self.place[state]
        self.members[front] = state
        self.place[state] = front
        self.marked[block] += 1

    def _split(self, block: int) -> None:
        """The smaller part becomes a new block and a splitter."""
        middle = self.first[block] + self.marked[block]
        self.marked[block] = 0
        if middle == self.past[block]:
            return
        new = self.blocks
        self.blocks += 1
        if middle - self.first[block] <= self.past[block] - middle:
            self.first[new] = self.first[block]
            self.past[new] = self.first[block] = middle
        else:
            self.past[new] = self.past[block]
            self.first[new] = self.past[block] = middle
        for index in range(self.first[new], self.past[new]):
            self.block[self.members[index]] = new
        self.agenda[self.waiting] = new
        self.waiting += 1

    def quotient(self, start: int) -> Parts:
        """The automaton of the blocks reached from `start`, numbered breadth first by label."""
        if self.block[start] < 0:
            return _filled(0, 2), _filled(0, 0), _filled(0, 0), b"\0"
        number = _filled(-1, self.blocks)
        queue = _filled(start, self.blocks)
        number[self.block[start]] = 0
        count = 1
        index = arcs = 0
        while index < count:
            state = queue[index]
            index += 1
            for arc in range(self.offsets[state], self.offsets[state + 1]):
                block = self.block[self.targets[arc]]
                if block >= 0:
                    arcs += 1
                    if number[block] < 0:
                        number[block] = count
                        queue[count] = self.targets[arc]
                        count += 1
        self.pause()
        result = (_filled(0, count + 1), _filled(0, arcs), _filled(0, arcs))
        offsets, labels, targets = result
        finals = bytearray(count)
        arcs = 0
        for index in range(count):
            state = queue[index]
            finals[index] = self.finals[state]
            for arc in range(self.offsets[state], self.offsets[state + 1]):
                block = self.block[self.targets[arc]]
                if block >= 0:
                    labels[arcs] = self.labels[arc]
                    targets[arcs] = number[block]
                    arcs += 1
            offsets[index + 1] = arcs
        return (*result, bytes(finals))
