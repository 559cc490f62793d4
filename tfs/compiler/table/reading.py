"""The lookup table read from Python, a state at a time. Its layout is in `automata.lookup`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import takewhile

from tfs.automata import lookup
from tfs.compiler.tfsc import Image

Operation = tuple[int, int]  # a kind and an argument


class Table:
    def __init__(self, image: Image) -> None:
        self._table = image.table
        self._events = image.events
        self.event = cache(self._event)

    def links(self, state: int) -> Iterator[tuple[bool, int, int]]:
        """Whether each is an arc or a hit, its code point or value, and its target."""
        table = self._table
        arcs, hits = table[state : state + 2]
        for index in range(arcs + hits):
            place = state + 2 + 2 * index
            yield index < arcs, table[place], table[place + 1]

    def after(self, state: int, letters: str) -> int | None:
        for point in map(ord, letters):
            arcs = self._table[state + 2 : state + 2 + 2 * self._table[state]]
            if point not in (points := arcs[::2]):
                return None
            state = arcs[2 * points.index(point) + 1]
        return state

    def _event(self, value: int) -> tuple[Operation, ...]:
        """What a hit does, in a table that has events."""
        if value >= 0:
            return ((lookup.LEMMA, value),)
        places = range(~value, len(self._events))
        operations = takewhile(bool, (self._events[place] for place in places))
        return tuple((operation & 15, operation >> 4) for operation in operations)
