"""Proposals for zones: simple descriptions of where the stems that were seen to change do so."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from tfs.tools.learn.model import Change, Sounds, Zone
from tfs.tools.learn.readings import Reading

_CHANGES = 8


class Proposal(NamedTuple):
    is_phonological: bool
    members: dict[int, Reading]  # by the lexeme's number
    zone: Zone


def propose(
    alternating: dict[int, list[Reading]], tags: list[frozenset[str]], sounds: Sounds
) -> Iterator[Proposal]:
    """The zone that most of these lexemes obey, then the best for the rest, and so on."""
    obeying = []
    for zone in dict.fromkeys(_candidates(alternating, tags, sounds)):
        is_phonological = any(isinstance(place, str) for place in zone)
        members: dict[int, Reading] = {}
        for at, readings in alternating.items():
            for reading in readings:
                places = zip(reading.places(is_phonological), reading.changed, strict=True)
                if all((place in zone) == changed for place, changed in places):
                    members.setdefault(at, reading)
        obeying.append(Proposal(is_phonological, members, zone))
    left = set(alternating)
    while obeying:
        best = max(obeying, key=lambda proposal: _merit(proposal, left))
        members = {at: reading for at, reading in best.members.items() if at in left}
        if len(members) < 3:
            return
        left -= members.keys()
        yield best._replace(members=members)


def _merit(proposal: Proposal, left: set[int]) -> float:
    """Any zone fits some lexemes by chance. It means more if they also share their change."""
    changes = Counter(reading.change for at, reading in proposal.members.items() if at in left)
    return (changes.total() - len(changes) / 2) * (1.15 if proposal.is_phonological else 1)


def _candidates(
    alternating: dict[int, list[Reading]], tags: list[frozenset[str]], sounds: Sounds
) -> Iterator[Zone]:
    readings = [reading for own in alternating.values() for reading in own]
    symbols = {place for reading in readings for place in reading.places(True)}
    yield frozenset(symbol for symbol in symbols if sounds.is_vowel(str(symbol)))
    cells: dict[tuple[str, ...], set[int]] = defaultdict(set)
    for cell, own in enumerate(tags):
        for size in (1, 2):
            for some in combinations(sorted(own), size):
                cells[some].add(cell)
    yield from (frozenset(cells[some]) for some in sorted(cells, key=len))
    by_change: dict[Change | None, list[Reading]] = defaultdict(list)
    for reading in readings:
        by_change[reading.change].append(reading)
    for own_readings in sorted(by_change.values(), key=len, reverse=True)[: 2 * _CHANGES]:
        for is_phonological in (True, False):
            votes: dict[int | str, int] = defaultdict(int)
            for reading in own_readings:
                for place, changed in zip(
                    reading.places(is_phonological), reading.changed, strict=True
                ):
                    votes[place] += 1 if changed else -1
            zone = frozenset(place for place, vote in votes.items() if vote > 0)
            if 2 * len(zone) <= len(votes):  # the changed stem is the rarer one
                yield zone
