"""Completion of a partial order to one with greatest lower bounds.

A type's code is the set of declared types at or below it, so a meet is an intersection (Aït-Kaci,
Boyer, Lincoln and Nasr 1989, "Efficient implementation of lattice operations"). Types are numbered
with parents first. In a code of n types, type t is bit n - 1 - t, so that the highest bit is a
most general member. In a set of supertypes it is bit t, so that the highest is a most specific.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tfs.limits import exceeded, limit


def codes_of(parents: Sequence[Sequence[int]]) -> list[int]:
    count = len(parents)
    codes = [0] * count
    for t in reversed(range(count)):
        code = codes[t] = codes[t] | 1 << (count - 1 - t)
        for parent in parents[t]:
            codes[parent] |= code
    return codes


def supertypes_of(parents: Sequence[Sequence[int]]) -> list[int]:
    """For each type, the set of those at or above it."""
    above: list[int] = []
    for t, row in enumerate(parents):
        bits = 1 << t
        for parent in row:
            bits |= above[parent]
        above.append(bits)
    return above


def members(bits: int) -> Iterator[int]:
    """The positions of the bits that are set, highest first."""
    while bits:
        position = bits.bit_length() - 1
        yield position
        bits ^= 1 << position


def missing_bounds(parents: Sequence[Sequence[int]]) -> list[list[int]]:
    """The bounds to be added, each given by the most general declared types below it."""
    count = len(parents)
    codes = codes_of(parents)
    above = supertypes_of(parents)
    # `meeting[t]` holds the types that share a subtype with t. A type that meets only one child
    # of t cuts from t what it cuts from that child, so only those that meet two can give news.
    meeting = above.copy()
    once = [0] * count
    twice = [0] * count
    for t in reversed(range(count)):
        meeting[t] |= once[t]
        for parent in parents[t]:
            twice[parent] |= once[parent] & meeting[t]
            once[parent] |= meeting[t]
    forks = sum(1 << t for t in range(count) if twice[t] & ~above[t])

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
                raise exceeded("bounds", "the hierarchy needs more than {} greatest lower bounds")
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
