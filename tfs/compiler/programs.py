"""Recipes as straight programs, cut after the last slot into a head and a tail.

Entries whose recipes have the same head share a trie, whatever their paradigm, and the tails that
follow one head are merged into a tree of endings. Equal steps are one object, so both are found
by identity.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import chain
from typing import Any, NamedTuple

from tfs.rules.regular import (
    INSERTION,
    Concatenation,
    Ignoring,
    Intersection,
    Pair,
    Regular,
    Slot,
    literal,
)


class Do(IntEnum):
    PAIR = auto()  # read one pair; the argument holds its lexical and its surface Symbols
    SLOT = auto()  # read an entry's string
    OPEN = auto()  # from here to the matching CLOSE, what is read must be in a language
    ANY = auto()  # read any pairs
    CLOSE = auto()
    PASS = auto()
    CUT = auto()  # go on with the entry's endings
    BRANCH = auto()  # go on with any of some steps
    FINISH = auto()  # the word fills a cell


class Instruction(NamedTuple):
    do: Do
    argument: Any = None
    padded: bool = False  # insertions may come first


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    instruction: Instruction
    next: Step | None


class Program(NamedTuple):
    head: Step
    slots: tuple[int, ...]  # in the order in which the head reads them
    tail: Step


class OverlappingSlotsError(Exception):
    """Two slots are intersected, so they cannot be read one after the other."""


class Programs:
    """Translates shapes, each once."""

    def __init__(self) -> None:
        self._steps: dict[tuple[Instruction, Step | None], Step] = {}
        self._programs: dict[tuple[Regular, int], Program] = {}
        self._endings: dict[tuple[Step, ...], Step] = {}

    def of(self, shape: Regular, cell: int) -> Program:
        program = self._programs.get((shape, cell))
        if program is None:
            code = _pad(_translate(shape))
            places = [place for place, one in enumerate(code) if one.do is Do.SLOT]
            # A form with no slot is all head, so that lookup does not try such forms one by one.
            cut = places[-1] + 1 if places else len(code)
            head = [one._replace(argument=None) if one.do is Do.SLOT else one for one in code[:cut]]
            program = self._programs[shape, cell] = Program(
                self._chain(head, Instruction(Do.CUT)),
                tuple(code[place].argument for place in places),
                self._chain(code[cut:], Instruction(Do.FINISH, cell)),
            )
        return program

    def endings(self, tails: tuple[Step, ...]) -> Step:
        """One tree for some tails, in which common beginnings are shared."""
        if tails not in self._endings:
            common: list[Instruction] = []
            groups = _by_instruction(tails)
            while len(groups) == 1 and (rest := next(iter(groups.values()))):
                common += groups
                groups = _by_instruction(rest)
            branches = tuple(
                self._step(first, self.endings(tuple(rest)) if rest else None)
                for first, rest in groups.items()
            )
            last = Instruction(Do.BRANCH, branches) if branches[1:] else branches[0].instruction
            self._endings[tails] = self._chain(common, last)
        return self._endings[tails]

    def _step(self, instruction: Instruction, following: Step | None) -> Step:
        key = (instruction, following)
        if key not in self._steps:
            self._steps[key] = Step(instruction, following)
        return self._steps[key]

    def _chain(self, code: list[Instruction], last: Instruction) -> Step:
        step = self._step(last, None)
        for instruction in reversed(code):
            step = self._step(instruction, step)
        return step


def _by_instruction(steps: Iterable[Step]) -> dict[Instruction, list[Step]]:
    """What follows each first instruction: nothing, for FINISH."""
    groups: dict[Instruction, list[Step]] = {}
    for step in steps:
        following = groups.setdefault(step.instruction, [])
        if step.next:
            following.append(step.next)
    return groups


def filled(shape: Regular, strings: list[str]) -> Regular:
    """The shape with one entry's strings in its slots."""
    if isinstance(shape, Slot):
        return literal(strings[shape.index])
    if isinstance(shape, Concatenation | Intersection) and _has_slot(shape):
        return type(shape)(tuple(filled(part, strings) for part in shape.parts))
    return shape


def _has_slot(shape: Regular) -> bool:
    if isinstance(shape, Concatenation | Intersection):
        return any(map(_has_slot, shape.parts))
    return isinstance(shape, Slot)


def _translate(shape: Regular) -> list[Instruction]:
    match shape:
        case Slot(index):
            return [Instruction(Do.SLOT, index, padded=True)]
        case Pair(lexical, surface):
            return [Instruction(Do.PAIR, (lexical, surface))]
        case Concatenation(parts):
            return list(chain.from_iterable(map(_translate, parts)))
        case Ignoring(part, Pair(INSERTION.lexical, INSERTION.surface)):
            code = _translate(part)
            if all(one.do in (Do.PAIR, Do.PASS) for one in code):
                code.append(Instruction(Do.PASS))
                return [one._replace(padded=True) for one in code]
        case Intersection(parts) if slotted := [part for part in parts if _has_slot(part)]:
            if len(slotted) > 1:
                raise OverlappingSlotsError
            opens = [Instruction(Do.OPEN, part) for part in parts if part is not slotted[0]]
            return [*opens, *_translate(slotted[0]), *[Instruction(Do.CLOSE)] * len(opens)]
    return [Instruction(Do.OPEN, shape), Instruction(Do.ANY), Instruction(Do.CLOSE)]


def _pad(code: list[Instruction]) -> list[Instruction]:
    """Fold each PASS into what follows it, and drop padding that a slot has just allowed."""
    folded: list[Instruction] = []
    for one in code:
        if folded and folded[-1].do is Do.PASS:
            folded.pop()
            one = one._replace(padded=True)
        if folded and folded[-1].do is Do.SLOT and one.do is not Do.SLOT:
            if one.do is Do.PASS:
                continue
            one = one._replace(padded=False)
        folded.append(one)
    return folded
