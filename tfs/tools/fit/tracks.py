"""Rules and templates read side by side, as a transducer that is determinized while it is used.

Output is held back until the ways of spelling a word agree on it (Mohri 1997), so that a symbol
costs one look in a table.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from tfs.compiler.readers import START, Phonology
from tfs.limits import limit
from tfs.rules.regular import ZERO, Regular, SymbolPair

States = tuple[int, ...]  # of the rules, and of each template that is being read
Spelling = tuple[str, States]


class Turn(NamedTuple):
    """The way from one part of a word into the next, where templates end and others begin."""

    kept: int  # how many readers go on
    track: Track | None  # None at the end of the word
    free: tuple[str, ...] = ()  # lexical symbols of which any number may come at once


class Run:
    """Symbols and turns that follow each other in every word of a cell."""

    def __init__(self, steps: Iterable[str | Turn]) -> None:
        self.steps = tuple(steps)


class Track:
    """The rules, and the templates that cover one part of a word."""

    def __init__(self, phonology: Phonology, templates: tuple[Regular, ...]) -> None:
        self.phonology = phonology
        self.width = 1 + len(templates)
        self._readers = [phonology.rules, *map(phonology.reader, templates)]
        self._most = limit("results")
        self._nodes: dict[tuple[Spelling, ...], Node] = {}
        self.step = cache(self._step)
        self.read = cache(self._read)
        self.repeated = cache(self._repeated)

    def _step(self, states: States, pair: SymbolPair) -> States | None:
        steps = zip(self._readers, states, strict=True)
        targets = tuple([reader.step(state, pair) for reader, state in steps])
        return None if -1 in targets else targets

    def _read(self, states: States, lexical: str) -> list[Spelling]:
        """The ways to spell one symbol and what is inserted after it."""
        return [
            (pair[1] + more, end)
            for pair in self.phonology.realizations(lexical)
            if (target := self.step(states, pair)) is not None
            for more, end in self.repeated(target, ())
        ]

    def _repeated(self, states: States, symbols: tuple[str, ...]) -> list[Spelling]:
        """The shortest ways to spell any number of insertions and of these symbols."""
        pairs = [pair for s in (ZERO, *symbols) for pair in self.phonology.realizations(s)]
        found = [("", states)]
        for text, source in found:
            if len(found) > self._most:
                break
            for pair in pairs:
                target = self.step(source, pair)
                if target is not None and (text + pair[1], target) not in found:
                    found.append((text + pair[1], target))
        return found

    def leave(self, states: States, turn: Turn) -> States | None:
        """None if a reader that ends here is not satisfied."""
        closed = zip(self._readers[turn.kept :], states[turn.kept :], strict=True)
        if not all(reader.accepts(state) for reader, state in closed):
            return None
        return states[: turn.kept] + (START,) * (turn.track.width - turn.kept if turn.track else 0)

    def node(self, spellings: Iterable[Spelling]) -> tuple[str, Node]:
        """The beginning that some spellings share, and the node that holds back the rest."""
        kept = sorted(set(spellings), key=lambda one: (len(one[0]), one))[: self._most]
        shared = shared_beginning([text for text, _ in kept])
        rests = tuple([(text[len(shared) :], states) for text, states in kept])
        if rests not in self._nodes:
            self._nodes[rests] = Node(self, rests)
        return shared, self._nodes[rests]


class Node(dict[str | Turn | Run, tuple[str, "Node"]]):
    """Gives, for what is read next, the output that has become certain and the next node."""

    __slots__ = ("spellings", "track")

    def __init__(self, track: Track, spellings: tuple[Spelling, ...]) -> None:
        self.track = track
        self.spellings = spellings

    def __missing__(self, step: str | Turn | Run) -> tuple[str, Node]:
        move = self[step] = self._follow(step)
        return move

    def _follow(self, step: str | Turn | Run) -> tuple[str, Node]:
        track, spellings = self.track, self.spellings
        if isinstance(step, str):
            return track.node(
                [(text + more, end) for text, at in spellings for more, end in track.read(at, step)]
            )
        if isinstance(step, Run):
            text, node = "", self
            for each in step.steps:
                more, node = node[each]
                text += more
            return text, node
        left = [(text, on) for text, at in spellings if (on := track.leave(at, step)) is not None]
        if step.track is None:
            return track.node(left)
        begin = step.track.repeated
        return step.track.node(
            [(text + more, end) for text, at in left for more, end in begin(at, step.free)]
        )


def shared_beginning(texts: list[str]) -> str:
    first, last = min(texts, default=""), max(texts, default="")
    while not last.startswith(first):
        first = first[:-1]
    return first
