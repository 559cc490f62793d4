"""How many alignments each entry has: an acceptor of pairs, determinized on its lexical side.

Only the states that some entry reaches are built, and reading a letter is one dictionary look-up.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from operator import getitem
from unicodedata import normalize

from tfs.automata.acceptor import Acceptor
from tfs.forms import shortest
from tfs.rules.regular import ZERO
from tfs.tools.explain.layout import Segment
from tfs.tools.explain.space import Space

_SEAM, _OPEN = 0, 1  # read like symbols: the end of a segment, and a segment that has any string
_MANY = 2
_KEPT = 4  # surface strings for each state: enough to tell one from several, and to show some

_Symbol = str | int


class Tally(dict[_Symbol, "Tally"]):
    """The acceptor's states that some lexical string leads to, each by one path or by many."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, walker: Walker, paths: dict[int, int]) -> None:
        self.walker = walker
        self.paths = paths

    def __missing__(self, symbol: _Symbol) -> Tally:
        following = self[symbol] = self.walker.follow(self, symbol)
        return following


def head_of(segments: Sequence[Segment]) -> int:
    """How many segments there are up to the last slot."""
    return max((at + 1 for at, part in enumerate(segments) if isinstance(part, int)), default=0)


class Walker:
    def __init__(self, space: Space, acceptor: Acceptor) -> None:
        self._space = space
        self._acceptor = acceptor
        self._tallies: dict[frozenset[tuple[int, int]], Tally] = {}
        self._moves = cache(self._moves_from)
        self._inserts = any(space.pairs[i][0] == ZERO for i in set(acceptor.labels) - {space.seam})
        self._start = self._tally({0: 1})

    def _moves_from(self, state: int, symbol: _Symbol) -> list[tuple[str, int]]:
        """The surface symbol and the target of each."""
        space, acceptor = self._space, self._acceptor
        if symbol == _OPEN:
            arcs = acceptor.arcs(state)
            return [(space.pairs[label][1], to) for label, to in arcs if label != space.seam]
        if isinstance(symbol, int):
            target = acceptor.step(state, space.seam)
            return [(ZERO, target)] if target >= 0 else []
        steps = (
            (label, acceptor.step(state, label)) for label in space.alphabet.labels_for(symbol)
        )
        return [(space.pairs[label][1], target) for label, target in steps if target >= 0]

    def _step(self, paths: dict[int, int], symbol: _Symbol) -> dict[int, int]:
        reached: dict[int, int] = {}
        for state, number in paths.items():
            for _, target in self._moves(state, symbol):
                reached[target] = _MANY if target in reached else number
        return reached

    def _closure(self, paths: dict[int, int], symbol: _Symbol) -> dict[int, int]:
        closed = paths
        while more := self._step(closed, symbol):
            grown = {**paths, **more, **dict.fromkeys(paths.keys() & more.keys(), _MANY)}
            if grown == closed:
                break
            closed = grown
        return closed

    def _tally(self, paths: dict[int, int]) -> Tally:
        key = frozenset(paths.items())
        if key not in self._tallies:
            self._tallies[key] = Tally(self, paths)
        return self._tallies[key]

    def follow(self, tally: Tally, symbol: _Symbol) -> Tally:
        """Insertions are followed before each step, and not after it."""
        if symbol == _OPEN:
            return self._tally(self._closure(tally.paths, _OPEN))
        return self._tally(self._step(self._padded(tally), symbol))

    def _padded(self, tally: Tally) -> dict[int, int]:
        return self._closure(tally.paths, ZERO) if self._inserts else tally.paths

    def heads(self, head: Sequence[Segment], slots: list[list[str]], size: int) -> list[Tally]:
        """Where each of `size` entries is after the segments of a head."""
        tallies = [self._start] * size
        for at, segment in enumerate(head):
            if at:
                tallies = [tally[_SEAM] for tally in tallies]
            if isinstance(segment, int):
                strings = zip(slots[segment], tallies, strict=True)
                tallies = [reduce(getitem, string, tally) for string, tally in strings]
            elif symbols := _symbols(segment, ()):
                after = {tally: reduce(getitem, symbols, tally) for tally in set(tallies)}
                tallies = [after[tally] for tally in tallies]
        return tallies

    def count(self, tally: Tally, segments: Sequence[Segment], done: int) -> int:
        """No alignments, one or many, once the segments after the first `done` are read."""
        end = reduce(getitem, _stream(segments, (), done), tally)
        finals = self._acceptor.finals
        return min(_MANY, sum(n for state, n in self._padded(end).items() if finals[state]))

    def surfaces(self, segments: Sequence[Segment], strings: Sequence[Sequence[str]]) -> list[str]:
        """A few of the shortest, so exactly one only if there is no other."""
        layer = {0: [""]}
        for symbol in _stream(segments, strings, 0):
            if symbol == _OPEN or self._inserts:
                self._spread(layer, _OPEN if symbol == _OPEN else ZERO)
            if symbol != _OPEN:
                before, layer = layer, {}
                for state, starts in before.items():
                    for surface, target in self._moves(state, symbol):
                        _merge(layer, target, [start + surface for start in starts])
        self._spread(layer, ZERO)
        ends = (layer[state] for state in layer if self._acceptor.finals[state])
        return shortest((normalize("NFC", string) for some in ends for string in some), _KEPT)

    def _spread(self, layer: dict[int, list[str]], symbol: _Symbol) -> None:
        pending = list(layer)
        for state in pending:
            for surface, target in self._moves(state, symbol):
                if _merge(layer, target, [start + surface for start in layer[state]]):
                    pending.append(target)


def _symbols(segment: Segment, strings: Sequence[Sequence[str]]) -> Sequence[_Symbol]:
    if isinstance(segment, int):
        return strings[segment]
    return (_OPEN,) if segment is None else segment


def _stream(
    segments: Sequence[Segment], strings: Sequence[Sequence[str]], done: int
) -> Iterator[_Symbol]:
    for at in range(done, len(segments)):
        yield from [_SEAM] * bool(at)
        yield from _symbols(segments[at], strings)


def _merge(layer: dict[int, list[str]], state: int, strings: list[str]) -> bool:
    """Whether that changed anything."""
    old = layer.get(state)
    layer[state] = strings if old is None else shortest((*old, *strings), _KEPT)
    return layer[state] != old
