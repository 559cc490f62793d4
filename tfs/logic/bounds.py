"""Completion of a partial order to one with greatest lower bounds.

A type's code is the set of declared types at or below it, so a meet is an intersection (Aït-Kaci,
Boyer, Lincoln and Nasr 1989, "Efficient implementation of lattice operations"). Types are numbered
with parents first. In a code of n types, type t is bit n - 1 - t, so that the highest bit is a
most general member. In a set of supertypes it is bit t, so that the highest is a most specific.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from tfs.errors import Location
from tfs.limits import exceeded, limit


class Codes(dict[int, int]):
    """The bit code of each type.

    A leaf's code is computed when it is asked for. A lexicon may have 100,000 leaves, and storing a
    code of 100,000 bits for each would take over a gigabyte.
    """

    def __init__(self, parents: Sequence[Sequence[int]]) -> None:
        self._count = count = len(parents)
        own = {parent: bytearray(count // 8 + 1) for row in parents for parent in row}
        for t, row in enumerate(parents):
            byte, bit = divmod(count - 1 - t, 8)
            for holder in (t,) if t in own else row:
                own[holder][byte] |= 1 << bit
        super().__init__((t, int.from_bytes(own.pop(t), "little")) for t in list(own))
        for t in sorted(self, reverse=True):
            for parent in parents[t]:
                self[parent] |= self[t]

    def __missing__(self, leaf: int) -> int:
        return 1 << (self._count - 1 - leaf)


def supertypes_of(parents: Sequence[Sequence[int]]) -> list[int]:
    """For each type, the set of those strictly above it. Siblings share one."""
    above: list[int] = []
    shared: dict[tuple[int, ...], int] = {}
    for row in map(tuple, parents):
        if row not in shared:
            shared[row] = reduce(or_, (above[parent] | 1 << parent for parent in row), 0)
        above.append(shared[row])
    return above


def members(bits: int) -> Iterator[int]:
    """The positions of the bits that are set, highest first."""
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position


def missing_bounds(
    parents: Sequence[Sequence[int]], file: Location | None = None
) -> list[list[int]]:
    """The bounds to be added, each given by the most general declared types below it."""
    count = len(parents)
    codes = Codes(parents)
    above = supertypes_of(parents)
    for t in codes:  # a leaf is in no other type's way, so its own bit is left out
        above[t] |= 1 << t
    # `meeting[t]` holds the types that share a subtype with t. A type that meets only one child
    # of t cuts from t what it cuts from that child, so only those that meet two can give news.
    meeting = above.copy()
    once = [0] * count
    twice = [0] * count
    for t in reversed(range(count)):
        if once[t]:
            meeting[t] |= once[t]
        for parent in parents[t]:
            twice[parent] |= once[parent] & meeting[t]
            once[parent] |= meeting[t]
    forks = sum(1 << t for t in codes if twice[t] & ~above[t])

    bounds: list[list[int]] = []
    known: set[int] = set()
    most = limit("bounds")
    agenda = [(codes[t], twice[t] & ~above[t] & forks & ((1 << t) - 1)) for t in members(forks)]
    while agenda:
        code, partners = agenda.pop()
        for partner in members(partners):
            common = code & codes[partner]
            if common == codes[count - common.bit_length()] or common in known:
                continue
            if len(bounds) == most:
                what = "the hierarchy needs more than {} greatest lower bounds"
                raise exceeded("bounds", what, file)
            known.add(common)
            greatest = []
            rest, met, met_twice, over = common, 0, 0, -1
            while rest:
                t = count - rest.bit_length()
                greatest.append(t)
                rest ^= rest & codes[t]
                met_twice |= met & meeting[t]
                met |= meeting[t]
                over &= above[t]
            bounds.append(greatest)
            agenda.append((common, met_twice & ~over & forks))
    return sorted(bounds)
