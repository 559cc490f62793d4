"""Kernel: the constructions that find a deterministic automaton state by state.

Subsets are after Rabin and Scott (1959), word graphs after Daciuk et al. (2000). An automaton is
the `Parts` of `acceptor.Acceptor`, which has checked them. `check(states, integers)` is called
often with the size so far: it raises at a limit, and being plain Python it lets Ctrl-C through.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

Parts = tuple["array[int]", "array[int]", "array[int]", bytes]
Check = Callable[[int, int], None]


def _filled(value: int, size: int) -> array[int]:
    return array("i", [value]) * size


def _grown(old: array[int], size: int) -> array[int]:
    new = _filled(0, size + size // 2 + 64)
    memoryview(new)[: len(old)] = old
    return new


def _cut(old: array[int], size: int) -> array[int]:
    new = array("i")
    new.frombytes(memoryview(old)[:size].cast("B"))
    return new


def _mix(code: int) -> int:
    # Cython makes a Python integer of any constant above 31 bits.
    code = ((code & 0x7FFFFFFF) + 1) * 0x61C88647 & 0x7FFFFFFF
    return (code ^ code >> 15) * 0x2C1B3C6D >> 13 & 0x7FFFFFFF


def shifted(values: array[int], shift: int) -> array[int]:
    result = view = _filled(0, len(values))
    for index in range(len(values)):
        view[index] = values[index] + shift
    return result


def arc_sources(offsets: array[int], shift: int) -> array[int]:
    result = view = _filled(0, offsets[len(offsets) - 1])
    for state in range(len(offsets) - 1):
        for arc in range(offsets[state], offsets[state + 1]):
            view[arc] = state + shift
    return result


class Construction:
    """An automaton in the making, whose states are numbered by their keys, rows of integers."""

    def __init__(self, check: Check) -> None:
        self.check = check
        self.work = 0
        self.states = 0
        self.arcs = 0
        self.used = 0  # of `keys`; the key to look up is written just past that
        self.keys = _filled(0, 256)
        self.starts = _filled(0, 64)
        self.slots = _filled(-1, 256)  # pairs of a state and the hash code of its key
        self.offsets = _filled(0, 64)
        self.labels = _filled(0, 256)
        self.targets = _filled(0, 256)
        self.finals = bytearray()

    def _reserve(self, size: int) -> None:
        if self.used + size > len(self.keys):
            self.check(self.states, self.used + size)
            self.keys = _grown(self.keys, self.used + size)

    def _matches(self, start: int, size: int) -> bool:
        index = 0
        while index < size and self.keys[start + index] == self.keys[self.used + index]:
            index += 1
        return index == size

    def _number(self, size: int, code: int) -> int:
        """The state with the key just written, which is made if there is none."""
        self.work += size + 1
        if self.work > 200000:
            self.work = 0
            self.check(self.states, self.used + 2 * self.arcs)
        mask = len(self.slots) - 1
        slot = code << 1 & mask
        while self.slots[slot] >= 0:
            if self.slots[slot + 1] == code:
                state = self.slots[slot]
                start = self.starts[state]
                if self.starts[state + 1] - start == size and self._matches(start, size):
                    return state
            slot = slot + 2 & mask
        self.slots[slot] = self.states
        self.slots[slot + 1] = code
        self.states += 1
        if self.states == len(self.starts):
            self.starts = _grown(self.starts, self.states)
            self.offsets = _grown(self.offsets, self.states)
        self.used += size
        self.starts[self.states] = self.used
        if self.states > mask >> 2:
            self._rehash()
        return self.states - 1

    def _rehash(self) -> None:
        old = self.slots
        self.slots = _filled(-1, 2 * len(old))
        mask = len(self.slots) - 1
        for index in range(0, len(old), 2):
            if old[index] >= 0:
                code = old[index + 1]
                slot = code << 1 & mask
                while self.slots[slot] >= 0:
                    slot = slot + 2 & mask
                self.slots[slot] = old[index]
                self.slots[slot + 1] = code

    def _arc(self, label: int, target: int) -> None:
        if self.arcs == len(self.labels):
            self.labels = _grown(self.labels, self.arcs)
            self.targets = _grown(self.targets, self.arcs)
        self.labels[self.arcs] = label
        self.targets[self.arcs] = target
        self.arcs += 1

    def _close(self, state: int, final: bool) -> None:
        self.offsets[state + 1] = self.arcs
        self.finals.append(final)

    def parts(self) -> Parts:
        self.check(self.states, self.used + 2 * self.arcs)
        return (
            _cut(self.offsets, self.states + 1),
            _cut(self.labels, self.arcs),
            _cut(self.targets, self.arcs),
            bytes(self.finals),
        )


class Product(Construction):
    """Keys are pairs of states, with -1 for a side that has rejected."""

    def run(self, left: Parts, right: Parts, keep: int) -> None:
        """`keep` sums what to accept: 1 words of the left only, 2 of the right only, 4 of both."""
        offsets1, labels1, targets1, finals1 = left
        offsets2, labels2, targets2, finals2 = right
        self._pair(0, 0)
        state = 0
        while state < self.states:
            one = self.keys[2 * state]
            two = self.keys[2 * state + 1]
            arc1 = end1 = arc2 = end2 = accepting = 0
            if one >= 0:
                arc1, end1 = offsets1[one], offsets1[one + 1]
                accepting += finals1[one]
            if two >= 0:
                arc2, end2 = offsets2[two], offsets2[two + 1]
                accepting += 2 * finals2[two]
            self.work += end1 - arc1 + end2 - arc2
            while (arc1 < end1 and (arc2 < end2 or keep & 1)) or (arc2 < end2 and keep & 2):
                if arc2 == end2 or (arc1 < end1 and labels1[arc1] < labels2[arc2]):
                    if keep & 1:
                        self._arc(labels1[arc1], self._pair(targets1[arc1], -1))
                    arc1 += 1
                elif arc1 == end1 or labels2[arc2] < labels1[arc1]:
                    if keep & 2:
                        self._arc(labels2[arc2], self._pair(-1, targets2[arc2]))
                    arc2 += 1
                else:
                    self._arc(labels1[arc1], self._pair(targets1[arc1], targets2[arc2]))
                    arc1 += 1
                    arc2 += 1
            self._close(state, (2 * keep >> accepting & 1) == 1)
            state += 1

    def _pair(self, one: int, two: int) -> int:
        self._reserve(2)
        self.keys[self.used] = one
        self.keys[self.used + 1] = two
        return self._number(2, _mix(_mix(one) ^ two))


class Subsets(Construction):
    """Keys are sets in any order, without the states that only pass on by ε."""

    def load(
        self, sources: array[int], labels: array[int], targets: array[int], accepting: bytes
    ) -> None:
        """Take arcs whose states index `accepting`, and whose labels are -1 or more."""
        size = len(accepting)
        self.accepting = accepting
        # The ε-arcs of a state start at rows[2 * state], and its others at rows[2 * state + 1].
        self.rows = _filled(0, 2 * size + 2)
        for arc in range(len(sources)):
            self.rows[2 * sources[arc] + (labels[arc] >= 0)] += 1
        for row in range(1, 2 * size + 2):
            self.rows[row] += self.rows[row - 1]
        self.reads = _filled(0, len(sources))
        self.goes = _filled(0, len(sources))
        for arc in range(len(sources) - 1, -1, -1):
            row = 2 * sources[arc] + (labels[arc] >= 0)
            self.rows[row] -= 1
            self.reads[self.rows[row]] = labels[arc]
            self.goes[self.rows[row]] = targets[arc]
        self.seen = _filled(0, size)
        self.stamp = 1
        self.queue = _filled(0, size)
        self.queued = 0

    def run(self, starts: array[int], width: int) -> None:
        """`width` is above every label."""
        latest = _filled(-1, width)  # for each label, a list of arcs linked through `earlier`
        earlier = _filled(0, len(self.reads))
        found = _filled(0, width)
        for index in range(len(starts)):
            self._visit(starts[index])
        self._subset()
        state = 0
        while state < self.states:
            final = False
            count = 0
            for index in range(self.starts[state], self.starts[state + 1]):
                member = self.keys[index]
                if self.accepting[member]:
                    final = True
                for arc in range(self.rows[2 * member + 1], self.rows[2 * member + 2]):
                    label = self.reads[arc]
                    if latest[label] < 0:
                        found[count] = label
                        count += 1
                    earlier[arc] = latest[label]
                    latest[label] = arc
            _sort(found, count)
            previous = target = -1
            for index in range(count):
                label = found[index]
                arc = latest[label]
                latest[label] = -1
                # In a large alphabet most labels lead where their neighbour does.
                other = previous
                previous = arc
                while arc >= 0 and other >= 0 and self.goes[arc] == self.goes[other]:
                    arc = earlier[arc]
                    other = earlier[other]
                    self.work += 1
                if arc >= 0 or other >= 0:
                    arc = previous
                    while arc >= 0:
                        self._visit(self.goes[arc])
                        arc = earlier[arc]
                    target = self._subset()
                self._arc(label, target)
            self._close(state, final)
            state += 1

    def _visit(self, state: int) -> None:
        self.work += 1
        if self.seen[state] != self.stamp:
            self.seen[state] = self.stamp
            self.queue[self.queued] = state
            self.queued += 1

    def _subset(self) -> int:
        """The state for the ε-closure of what was visited."""
        index = 0
        while index < self.queued:
            member = self.queue[index]
            index += 1
            for arc in range(self.rows[2 * member], self.rows[2 * member + 1]):
                self._visit(self.goes[arc])
        self._reserve(self.queued)
        size = code = 0
        for index in range(self.queued):
            member = self.queue[index]
            if self.rows[2 * member + 1] < self.rows[2 * member + 2] or self.accepting[member]:
                self.keys[self.used + size] = member
                size += 1
                code += _mix(member)
        state = self._number(size, _mix(code))
        self.queued = 0
        self.stamp += 1
        return state

    def _matches(self, start: int, size: int) -> bool:
        index = 0
        while index < size and self.seen[self.keys[start + index]] == self.stamp:
            index += 1
        return index == size


def _sort(values: array[int], count: int) -> None:
    """Shell sort of values[:count], which are often in order already."""
    index = 1
    while index < count and values[index - 1] < values[index]:
        index += 1
    gap = count if index < count else 1
    while gap > 1:
        gap = gap * 5 // 11 if gap > 4 else 1
        for index in range(gap, count):
            value = values[index]
            place = index
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value


class WordGraph(Construction):
    """A key is a state's finality and its arcs, so that no two states have the same future."""

    def run(self, words: Sequence[Sequence[int]]) -> int:
        """Add words that are in ascending order, and return the start state."""
        longest = max(map(len, words), default=0)
        # The states along the latest word are still open: their keys so far lie in `pending`.
        self.pending = _filled(0, 64 + 3 * longest)
        self.path = _filled(0, longest + 1)
        self.top = 1
        self.depth = 0
        for word in words:
            size = len(word)
            shared = 0
            while shared < size and shared < self.depth:
                label = word[shared]
                if label != self.pending[self.path[shared + 1] - 2]:
                    break
                shared += 1
            while self.depth > shared:
                self._finish()
            if self.top + 3 * size > len(self.pending):
                self.pending = _grown(self.pending, self.top + 3 * size)
            while self.depth < size:
                label = word[self.depth]
                if not 0 <= label <= 0x7FFFFFFF:
                    raise ValueError(f"a word cannot hold the label {label}")
                self.pending[self.top] = label
                self.pending[self.top + 2] = 0
                self.depth += 1
                self.path[self.depth] = self.top + 2
                self.top += 3
            self.pending[self.path[self.depth]] = 1
        while self.depth:
            self._finish()
        return self._finish()

    def _finish(self) -> int:
        start = self.path[self.depth]
        size = self.top - start
        self._reserve(size)
        code = 0
        for index in range(size):
            self.keys[self.used + index] = self.pending[start + index]
            code = _mix(code + self.pending[start + index])
        known = self.states
        state = self._number(size, code)
        if state == known:
            for index in range(start + 1, self.top, 2):
                self._arc(self.pending[index], self.pending[index + 1])
            self._close(state, self.pending[start] == 1)
        if self.depth:
            self.pending[start - 1] = state
            self.top = start
            self.depth -= 1
        return state
