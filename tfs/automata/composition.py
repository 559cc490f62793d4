"""Kernel: compose a lexicon with the intersection of two-level rules (Karttunen 1994).

The intersection is never built. A **sound** is a number for one state of each rule, and an item is
a state of the lexicon with a sound. Most items are dead ends, such as an umlaut whose trigger never
comes, so they are trimmed before the result is made deterministic.

The lexicon is an acceptor. Its labels below `first_mark` are lexical symbols, and the others are
marks, which the rules do not see and the result keeps. In place of each symbol the result has the
labels that spell its surface. `compiler.sounds` takes the same steps one at a time.
"""

from __future__ import annotations

from array import array


def _grown(old: array[int], code: str, size: int) -> array[int]:
    new = array(code, [0]) * (size + size // 2)
    memoryview(new)[: len(old)] = old
    return new


class Numbering:
    """Numbers its keys in the order in which they come."""

    def __init__(self) -> None:
        self.keys = array("q", [0]) * 16
        self.slots = array("i", [-1]) * 64
        self.count = 0

    def number(self, key: int) -> int:
        slot = self._slot(key)
        if self.slots[slot] >= 0:
            return self.slots[slot]
        if self.count == len(self.keys):
            self.keys = _grown(self.keys, "q", self.count + 1)
        self.keys[self.count] = key
        self.slots[slot] = self.count
        self.count += 1
        if 2 * self.count > len(self.slots):
            self.slots = array("i", [-1]) * (2 * len(self.slots))
            for index in range(self.count):
                self.slots[self._slot(self.keys[index])] = index
        return self.count - 1

    def _slot(self, key: int) -> int:
        mask = len(self.slots) - 1
        slot = (key >> 31) * 0x2C1B3C6D + (key & 0x7FFFFFFF) * 0x61C88647
        slot = ((slot ^ slot >> 29) & 0x7FFFFFFF) * 0x2C1B3C6D >> 20 & mask
        while self.slots[slot] >= 0 and self.keys[self.slots[slot]] != key:
            slot = slot + 1 & mask
        return slot


class Sounds:
    """The rules side by side. Sound 0 is their start, and -1 is dead.

    `steps` has a row for each state of each rule: whether it is final, and for each label the
    offset of the next row, or -1. `starts` are the first rows. For each class of pairs, `columns`
    has where each rule's row holds its step.
    """

    def __init__(self, steps: array[int], starts: array[int], columns: array[int]) -> None:
        self.steps = steps
        self.columns = columns
        self.width = len(starts)
        self.rows = _grown(starts, "i", 2 * len(starts) + 1)  # those of each sound
        self.sounds = Numbering()
        self.asked = Numbering()
        self.answers = array("i", [0])
        self._newest()

    def step(self, sound: int, kind: int) -> int:
        known = self.asked.count
        question = self.asked.number(sound << 32 | kind)
        if question == known:
            if question == len(self.answers):
                self.answers = _grown(self.answers, "i", question + 1)
            self.answers[question] = self._step(sound * self.width, kind * self.width)
        return self.answers[question]

    def accepts(self, sound: int) -> bool:
        for rule in range(sound * self.width, (sound + 1) * self.width):
            if not self.steps[self.rows[rule]]:
                return False
        return True

    def _step(self, old: int, column: int) -> int:
        new = self.sounds.count * self.width
        if new + self.width > len(self.rows):
            self.rows = _grown(self.rows, "i", new + self.width)
        for rule in range(self.width):
            row = self.steps[self.rows[old + rule] + self.columns[column + rule]]
            if row < 0:
                return -1
            self.rows[new + rule] = row
        return self._newest()

    def _newest(self) -> int:
        """The sound whose rows stand after those of all known sounds."""
        new = self.sounds.count * self.width
        code = 0
        for rule in range(self.width):
            code = (code * 1_000_003 + self.rows[new + rule]) % 0x7FFFFFFF
        while True:
            sound = self.sounds.number(code)
            rule = 0
            while (
                rule < self.width and self.rows[sound * self.width + rule] == self.rows[new + rule]
            ):
                rule += 1
            if rule == self.width:
                return sound
            code += 1


class Composition:
    """Call `advance` until it returns False, and then `trimmed` once.

    The feasible pairs of symbol n are firsts[n]:firsts[n + 1], and symbol 0 is for insertions. Pair
    p is of the class kinds[p], and its surface is spellings[bounds[p]:bounds[p + 1]].
    """

    def __init__(
        self,
        lexicon: tuple[array[int], array[int], array[int], bytes],
        first_mark: int,
        sounds: Sounds,
        pairs: tuple[array[int], array[int], array[int], array[int]],
    ) -> None:
        self.offsets, self.labels, self.targets, self.finals = lexicon
        self.firsts, self.kinds, self.bounds, self.spellings = pairs
        self.first_mark = first_mark
        self.sounds = sounds
        self.items = Numbering()  # state << 32 | sound << 1 | whether it has just inserted
        self.items.number(0)
        self.done = 0
        self.size = 0
        self.arcs = array("i", [0]) * 16  # each: a mark or ~pair, and a target
        self.ends = array("i", [0]) * 16  # where the arcs of each item start

    def advance(self, work: int) -> bool:
        """Expand so many items. False once there are no more."""
        while self.done < self.items.count and work > 0:
            key = self.items.keys[self.done]
            state = key >> 32
            sound = (key & 0x7FFFFFFF) >> 1
            self._read(0, state, sound)
            for arc in range(self.offsets[state], self.offsets[state + 1]):
                target = self.targets[arc]
                if self.labels[arc] < self.first_mark:
                    self._read(self.labels[arc], target, sound)
                elif not key & 1:  # an insertion comes after the marks, or it would have two paths
                    self._add(self.labels[arc], target << 32 | sound << 1)
            self.done += 1
            if self.done == len(self.ends):
                self.ends = _grown(self.ends, "i", self.done + 1)
            self.ends[self.done] = self.size
            work -= 1
        return self.done < self.items.count

    def _read(self, symbol: int, target: int, sound: int) -> None:
        for pair in range(self.firsts[symbol], self.firsts[symbol + 1]):
            after = self.sounds.step(sound, self.kinds[pair])
            if after >= 0:
                self._add(~pair, target << 32 | after << 1 | (symbol == 0))

    def _add(self, label: int, key: int) -> None:
        if self.size + 2 > len(self.arcs):
            self.arcs = _grown(self.arcs, "i", self.size + 2)
        self.arcs[self.size] = label
        self.arcs[self.size + 1] = self.items.number(key)
        self.size += 2

    def trimmed(self) -> tuple[array[int], array[int], array[int], array[int]]:
        """The sources, labels and targets of the arcs that lead to a word, and the final states."""
        sources, labels, targets, finals = array("i"), array("i"), array("i"), array("i")
        numbers = self._live()
        fresh = 0
        for item in range(self.done):
            if numbers[item]:
                fresh += 1
                if numbers[item] == 2:
                    finals.append(fresh - 1)
                numbers[item] = fresh
        for item in range(self.done):
            for arc in range(self.ends[item], self.ends[item + 1], 2):
                if numbers[self.arcs[arc + 1]]:
                    sources.append(numbers[item] - 1)
                    label = self.arcs[arc]
                    if label < 0:
                        last = self.bounds[~label + 1] - 1
                        for place in range(self.bounds[~label], last):
                            labels.append(self.spellings[place])
                            targets.append(fresh)
                            sources.append(fresh)
                            fresh += 1
                        label = self.spellings[last]
                    labels.append(label)
                    targets.append(numbers[self.arcs[arc + 1]] - 1)
        return sources, labels, targets, finals

    def _live(self) -> array[int]:
        """2 for each final item, and 1 for each other that leads to one."""
        live = array("i", [0]) * self.done
        for item in range(self.done):
            key = self.items.keys[item]
            if self.finals[key >> 32] and self.sounds.accepts((key & 0x7FFFFFFF) >> 1):
                live[item] = 2
        self.items = self.sounds.asked = Numbering()  # most of the memory
        changed = True
        while changed:  # most arcs lead to later items, so a few sweeps backwards are enough
            changed = False
            for item in range(self.done - 1, -1, -1):
                arc = self.ends[item]
                while not live[item] and arc < self.ends[item + 1]:
                    if live[self.arcs[arc + 1]]:
                        live[item] = 1
                        changed = True
                    arc += 2
        return live


def lookup_table(
    acceptor: tuple[array[int], array[int], array[int], bytes], values: array[int], first_mark: int
) -> array[int]:
    """An acceptor laid out as `lookup` has it. `values` has the code point or hit of each label."""
    offsets, labels, targets, finals = acceptor
    places = array("i", [0]) * (len(finals) + 1)
    for state in range(len(finals)):
        size = offsets[state + 1] - offsets[state] + finals[state]
        places[state + 1] = places[state] + 2 + 2 * size
    table = result = array("i", [0]) * places[len(finals)]
    for state in range(len(finals)):
        place = places[state] + 2
        for arc in range(offsets[state], offsets[state + 1]):
            table[places[state] + (labels[arc] >= first_mark)] += 1
            table[place] = values[labels[arc]]
            table[place + 1] = places[targets[arc]]
            place += 2
        if finals[state]:
            table[places[state] + 1] += 1
            table[place] = table[place + 1] = -1
    return result
