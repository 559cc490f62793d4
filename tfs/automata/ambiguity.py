"""Removes duplicate paths from a lookup table, so that each analysis is printed once.

A lookup table may reach one analysis in two ways: *hieb* is a form of *hauen* in two classes, and
each may end the stem at another letter. Determinizing does not merge such paths, since they write
the lemma at different places. So each path is followed together with its rivals, the paths that
read and write the same but were the first to write, and it is dropped if a rival ends with it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

END = -1  # the target of the output that ends a path

Link = tuple[bool, int, int]  # whether it reads a letter, the letter or the output, the target
_Outputs = tuple[int, ...]
_Rival = tuple[int, _Outputs, _Outputs]  # a state, what it has written ahead, and what it owes
_Place = tuple[int, frozenset[_Rival]]

# A rival that is more outputs ahead or behind is forgotten, so that cycles give finitely many
# states. That can leave a duplicate, but never loses an answer.
_LONGEST_LEAD = 3


def _written(output: int, own: _Outputs, other: _Outputs) -> list[tuple[_Outputs, _Outputs]]:
    """The leads of two paths after the first writes an output; none if they now disagree."""
    if other:
        return [(own, other[1:])] if other[0] == output else []
    return [((*own, output), other)] if len(own) < _LONGEST_LEAD else []


def unambiguous(links: Callable[[int], Iterable[Link]]) -> list[list[Link]]:
    """The links of each state of an equivalent machine. Both start in state 0, and have at most
    one link for a letter in each state. Some of the new states may lead to no END."""

    @cache
    def moves(state: int) -> tuple[dict[int, int], list[tuple[int, int]]]:
        own = list(links(state))
        letters = {value: target for reads, value, target in own if reads}
        return letters, [(value, target) for reads, value, target in own if not reads]

    def with_outputs(rivals: Iterable[_Rival]) -> frozenset[_Rival]:
        """The rivals, and all that they become by writing before the next letter."""
        found = set(rivals)
        pending = list(found)
        for state, lead, debt in pending:
            for output, target in moves(state)[1]:
                for leads in _written(output, lead, debt) if target != END else ():
                    if (rival := (target, *leads)) not in found:
                        found.add(rival)
                        pending.append(rival)
        return frozenset(found)

    places: list[_Place] = [(0, frozenset())]
    numbers = {places[0]: 0}

    def number(state: int, rivals: Iterable[_Rival]) -> int:
        place = state, with_outputs(rivals)
        if place not in numbers:
            numbers[place] = len(places)
            places.append(place)
        return numbers[place]

    machine = []
    for state, rivals in places:
        own = list(dict.fromkeys(links(state)))
        kept: list[Link] = []
        level = [other for other, lead, debt in rivals if not lead and not debt]
        earlier = set(rivals)  # each output taken here is a rival of the links after it
        for _, output, target in (link for link in own if not link[0]):
            if target != END:
                agreeing = [
                    (other, lead, debt)
                    for other, old_lead, old_debt in earlier
                    for debt, lead in _written(output, old_debt, old_lead)
                ]
                kept.append((False, output, number(target, agreeing)))
                earlier |= with_outputs([(target, (output,), ())])
            elif not any((output, END) in moves(other)[1] for other in level):
                kept.append((False, output, END))
        for _, letter, target in (link for link in own if link[0]):
            onward = [
                (moves(other)[0][letter], lead, debt)
                for other, lead, debt in earlier
                if letter in moves(other)[0]
            ]
            kept.append((True, letter, number(target, onward)))
        machine.append(kept)
    return machine
