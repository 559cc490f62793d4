"""A paradigm under construction. It is drawn from its exits backwards, and equal states are one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from tfs.errors import Message
from tfs.logic.formula import Formula
from tfs.words.graph import Arc, Facts, Letters, Paradigm, Start
from tfs.words.paradigms.layout import Layout

_NO_MORPH = Letters(())


def arc_of(layout: Layout, index: int, target: int, facts: Facts) -> Arc:
    """The arc of one morph. Past the last morph, it carries only the facts."""
    if index >= len(layout.morphs):
        return Arc(_NO_MORPH, target, facts=facts)
    content, part, within, location, owner, wholes, copy, closes = layout.morphs[index]
    source = location, owner, wholes, copy
    if not within:
        return Arc(content, target, part, layout.pairs, (), (), facts, *source)
    later = {span for morph in layout.morphs[index + 1 :] for span in morph.within}
    ends = tuple(span for span in within if span in closes or span not in later)
    pairs = layout.pairs.union(*(span.template.licensed for span in within))
    return Arc(content, target, part, pairs, within, ends, facts, *source)


class Drawing:
    def __init__(self, precedence: Callable[[Formula], tuple[int | str, ...]]) -> None:
        self._precedence = precedence
        self._arcs: list[tuple[Arc, ...]] = []
        self._numbers: dict[tuple[Arc, ...], int] = {}
        self._exits: dict[int, int] = {}
        self._disjunctions: dict[Formula, int] = {}
        self._rows: dict[Start, list[Sequence[Arc]]] = {}
        self._states: dict[Start, list[int]] = {}

    def exit(self, answer: int) -> int:
        if answer not in self._exits:
            self._exits[answer] = len(self._arcs)
            self._arcs.append(())
        return self._exits[answer]

    def state(self, arcs: Iterable[Arc]) -> int | None:
        """The state that these arcs leave. None if there are no arcs."""
        leaving = tuple(dict.fromkeys(arcs))
        return self._state(leaving) if leaving else None

    def _state(self, leaving: tuple[Arc, ...]) -> int:
        number = self._numbers.setdefault(leaving, len(self._arcs))
        if number == len(self._arcs):
            self._arcs.append(leaving)
        return number

    def ranked(self, choices: Iterable[tuple[Formula, int]]) -> tuple[tuple[int, int], ...]:
        """Choices for an arc. The disjunctions are put in their order when all are known."""
        numbers = self._disjunctions
        return tuple((numbers.setdefault(each, len(numbers)), taken) for each, taken in choices)

    def add_cell(self, start: Start, arcs: Sequence[Arc]) -> None:
        """One cell. Only the last arc has its target. Cells that begin alike will share arcs."""
        self._rows.setdefault(start, []).append(arcs)
        self._states.setdefault(start, [])

    def add_state(self, start: Start, state: int) -> None:
        self._states.setdefault(start, []).append(state)

    def paradigm(self, errors: Iterable[Message]) -> Paradigm:
        starts = []
        for start, states in self._states.items():
            arcs = [*self._merged(self._rows.get(start, []), 0)]
            arcs += [arc for state in states for arc in self._arcs[state]]
            starts.append(start._replace(state=self._state(tuple(dict.fromkeys(arcs)))))
        return self._trimmed(starts, tuple(errors))

    def _merged(self, rows: Iterable[Sequence[Arc]], depth: int) -> Iterable[Arc]:
        groups: dict[Arc, list[Sequence[Arc]]] = {}
        for row in rows:
            groups.setdefault(row[depth], []).append(row)
        for arc, group in groups.items():
            if len(group[0]) > depth + 1:
                arc = arc._replace(target=self._state(tuple(self._merged(group, depth + 1))))
            yield arc

    def _trimmed(self, starts: list[Start], errors: tuple[Message, ...]) -> Paradigm:
        """With only the states that the starts lead to, numbered as they are met."""
        order = list(dict.fromkeys(start.state for start in starts))
        number = {state: index for index, state in enumerate(order)}
        for state in order:
            for arc in self._arcs[state]:
                if number.setdefault(arc.target, len(order)) == len(order):
                    order.append(arc.target)
        written = sorted(self._disjunctions, key=self._precedence)
        ranks = {self._disjunctions[each]: rank for rank, each in enumerate(written)}

        def renumbered(arc: Arc) -> Arc:
            if ranks and arc.facts.choices:
                choices = tuple((ranks[each], taken) for each, taken in arc.facts.choices)
                arc = arc._replace(facts=arc.facts._replace(choices=choices))
            return Arc(arc[0], number[arc.target], *arc[2:])

        return Paradigm(
            tuple(start._replace(state=number[start.state]) for start in starts),
            tuple(tuple(map(renumbered, self._arcs[state])) for state in order),
            tuple((number[end], answer) for answer, end in self._exits.items() if end in number),
            errors,
        )
