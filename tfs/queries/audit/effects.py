"""What a two-level rule does to the words of a frame."""

from __future__ import annotations

from functools import cached_property

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.morphology.regular import Constraint
from tfs.queries.audit.words import Words
from tfs.queries.derivation.layout import Span


class Effect:
    """A rule acts in two ways: it rejects alignments, and it makes pairs feasible."""

    def __init__(self, words: Words, rule: Constraint, gone: set[Constraint]) -> None:
        """The rules in `gone` count for nothing."""
        self._words = words
        frame = words.frame
        self._own = [span for span in frame.rules if span.template is rule]
        self._others = [s for s in frame.rules if s.template is not rule and s.template not in gone]
        shared = (span.template.licensed for span in (*self._others, *frame.shapes))
        exclusive = {(a, b) for a, b in rule.licensed.difference(*shared) if a != b}
        self._without = None
        if exclusive:
            self._without = words.space.feasible(frame.pairs - exclusive, frame.size, frame.loose)

    @cached_property
    def rejected(self) -> Acceptor:
        """The alignments that would be feasible without the rule, and that it rejects."""
        words = self._words
        strings = fsa.intersection(words.candidates, *filter(None, [self._without]))
        return fsa.difference(strings, words.space.under(self._own, words.frame, strings))

    @cached_property
    def licensed(self) -> Acceptor:
        """The admitted alignments that have a pair that only this rule licenses."""
        words, admitted = self._words, self._words.admitted
        if self._without is None:
            return fsa.empty()
        if words.longest is not None:
            admitted = words.space.under(self._own, words.frame, words.candidates)
        return fsa.difference(admitted, self._without)

    @property
    def is_void(self) -> bool:
        return self.licensed.is_empty() and self.rejected.is_empty()

    def implying(self) -> tuple[Span, ...] | None:
        """A minimal set of other rules that do all that it does; None if they do not.

        A rule is brought in only when it rejects the shortest alignment that is left.
        """
        if not self.licensed.is_empty():
            return None
        space, frame = self._words.space, self._words.frame
        left: Acceptor | None = self.rejected
        used: list[Span] = []
        while left is not None and (word := left.shortest()) is not None:
            other = next((s for s in self._others if not space.span(s, frame).accepts(word)), None)
            if other is None:
                return None
            used.append(other)
            left = self._words.within_room([other], left)
        return None if left is None else space.culprits(used, frame, self.rejected)
