"""The words that a frame allows on any stems at all, as acceptors."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.tools.explain.layout import Frame, Segment, Span
from tfs.tools.explain.space import Space

Skeleton = tuple[Segment, ...]

_ROOM = 20_000  # states; the rules of a large twolc file together need millions
_SHORTER = (4, 3, 2, 1)  # lengths of stem to fall back on


class Words:
    """The slots of the skeletons hold any string of `letters`.

    If that takes too large an automaton, `admitted` has only strings of up to `longest` letters.
    """

    def __init__(
        self, space: Space, frame: Frame, skeletons: Iterable[Skeleton], letters: tuple[str, ...]
    ) -> None:
        self.space = space
        self.frame = frame
        self.letters = letters
        self._skeletons = frozenset(
            tuple(0 if isinstance(s, int) else s for s in one) for one in skeletons
        )

    def over(self, stems: Acceptor) -> Acceptor:
        """The candidates that have these pair strings in their slots."""
        skeletons = (self.space.skeleton(one, lambda _: stems) for one in self._skeletons)
        return self.space.candidates(self.frame, fsa.union(*skeletons))

    @cached_property
    def candidates(self) -> Acceptor:
        skeletons = self.space.with_any_stems(self._skeletons, self.letters)
        return self.space.candidates(self.frame, skeletons)

    @cached_property
    def _reach(self) -> tuple[int | None, Acceptor, Acceptor]:
        for most in (None, *_SHORTER):
            some = self.over(self.space.strings(self.letters, 0, most)) if most else self.candidates
            if (admitted := self.within_room(self.frame.rules, some)) is not None:
                return most, some, admitted
        return 0, fsa.empty(), fsa.empty()

    @property
    def longest(self) -> int | None:
        return self._reach[0]

    @property
    def examined(self) -> Acceptor:
        """The candidates that `admitted` speaks for."""
        return self._reach[1]

    @property
    def admitted(self) -> Acceptor:
        return self._reach[2]

    def within_room(self, rules: Iterable[Span], strings: Acceptor) -> Acceptor | None:
        """The strings that the rules admit; None if they take too many states."""
        for rule in rules:
            strings = self.space.under([rule], self.frame, strings)
            if len(strings) > _ROOM:
                return None
        return strings
