"""One path for each answer of a machine that reads letters and writes outputs between them.

A lookup table may reach one analysis in two ways: *hieb* is a form of *hauen* in two classes, and
each may end the stem at another letter. Determinizing does not merge such paths, since they write
the lemma at different places. So each path is followed together with its rivals, the paths that
read and write the same but write something sooner, and it is dropped if a rival ends with it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

END = -1  # the target of the output that ends a path

Link = tuple[bool, int, int]  # whether it reads a letter, the letter or the output, the target
_Rival = tuple[int, tuple[int, ...]]  # a state, and the outputs by which it is ahead
_Place = tuple[int, frozenset[_Rival]]

# A rival that is further ahead is forgotten, so that cycles give finitely many states. That can
# leave a duplicate, but never loses an answer.
_LONGEST_LEAD = 4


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
        for state, lead in pending:
            for output, target in moves(state)[1] if len(lead) < _LONGEST_LEAD else ():
                if target != END and (rival := (target, (*lead, output))) not in found:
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
        own = list(links(state))
        kept: list[Link] = []
        ahead = set(rivals)
        for _, output, target in (link for link in own if not link[0]):
            if target != END:
                level = [(other, lead[1:]) for other, lead in ahead if lead[:1] == (output,)]
                kept.append((False, output, number(target, level)))
                ahead |= with_outputs([(target, (output,))])
            elif not any((output, END) in moves(other)[1] for other, lead in rivals if not lead):
                kept.append((False, output, END))
        for _, letter, target in (link for link in own if link[0]):
            onward = [(moves(other)[0].get(letter, END), lead) for other, lead in ahead]
            kept.append((True, letter, number(target, (r for r in onward if r[0] != END))))
        machine.append(list(dict.fromkeys(kept)))
    return machine
