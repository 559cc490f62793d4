"""Kernel: check a lookup table that was read from a file, since `lookup` checks no bounds."""

from __future__ import annotations

from array import array

from tfs.automata.lookup import LEMMA, TAG

_TAG, _LEMMA = TAG, LEMMA  # as C integers


def is_sound(table: array[int], lemmas: int, cells: int, events: int) -> bool:
    """Whether a `Search` can walk the table without leaving it. The others are sizes."""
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
            elif not -events <= value < (lemmas if target != -1 else 0 if events else cells):
                return False
            elif target == -1:
                continue
            if not 0 <= target < size or not starts[target]:
                return False
    return size > 0


def are_sound(events: array[int], lemmas: int, tags: int) -> bool:
    """Whether each event ends, and names only lemmas and tags that exist."""
    for place in range(len(events)):
        kind = events[place] & 15
        argument = events[place] >> 4
        if argument < 0 or argument >= (
            tags if kind == _TAG else lemmas if kind == _LEMMA else 1 << 27
        ):
            return False
    return not len(events) or not events[len(events) - 1]


def is_within(rows: array[int], width: int, column: int, low: int, high: int) -> bool:
    """Whether the rows are whole, and each has a value in range(low, high) in this column."""
    if not 0 <= column < width or len(rows) % width:
        return False
    while column < len(rows):
        if not low <= rows[column] < high:
            return False
        column += width
    return True
