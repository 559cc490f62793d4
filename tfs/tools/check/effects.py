"""What a two-level rule does to the words of a frame."""

from __future__ import annotations

from collections.abc import Iterable, Set
from functools import cached_property

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.rules.compiled.arrows import Restriction
from tfs.rules.regular import Constraint, SymbolPair
from tfs.rules.templates import named_pairs
from tfs.tools.check.words import Words
from tfs.tools.explain.faults import clauses
from tfs.tools.explain.layout import Span


class Effect:
    """A rule acts in two ways: it rejects alignments, and it makes pairs feasible."""

    def __init__(self, words: Words, rule: Constraint, gone: set[Constraint]) -> None:
        """The rules in `gone` count for nothing."""
        self._words = words
        frame = words.frame
        self._own = [span for span in frame.rules if span.template is rule]
        self._others = [s for s in frame.rules if s.template is not rule and s.template not in gone]
        self._rule = rule

    def _exclusive(self, others: Iterable[Span]) -> frozenset[SymbolPair]:
        shared = (span.template.licensed for span in (*others, *self._words.frame.shapes))
        return self._rule.licensed.difference(*shared)

    def _avoiding(self, pairs: Set[SymbolPair], strings: Acceptor) -> Acceptor:
        space, frame = self._words.space, self._words.frame
        if all(above == below for above, below in pairs):
            return strings
        return fsa.intersection(
            strings, space.feasible(frame.pairs - pairs, frame.size, frame.loose)
        )

    def _using(self, pairs: Set[SymbolPair]) -> Acceptor:
        """The admitted alignments that have one of these changes."""
        words, admitted = self._words, self._words.admitted
        if not pairs:
            return fsa.empty()
        if words.longest is not None:
            admitted = words.space.under(self._own, words.frame, words.candidates)
        return fsa.difference(admitted, self._avoiding(pairs, admitted))

    @cached_property
    def rejected(self) -> Acceptor:
        """The alignments that would be feasible without the rule, and that it rejects."""
        words = self._words
        others = (span for span in words.frame.rules if span not in self._own)
        strings = self._avoiding(self._exclusive(others), words.candidates)
        return fsa.difference(strings, words.space.under(self._own, words.frame, strings))

    @cached_property
    def permitted(self) -> Acceptor:
        """The alignments with a change that only this rule licenses, or whose contexts it lists."""
        restrictions = (c for c in clauses(self._rule.language) if isinstance(c, Restriction))
        listed = (named_pairs(restriction.centre) for restriction in restrictions)
        return self._using(self._exclusive(self._others).union(*listed))

    @property
    def has_own_pairs(self) -> bool:
        return any(above != below for above, below in self._exclusive(self._others))

    @property
    def is_void(self) -> bool:
        return self.permitted.is_empty() and self.rejected.is_empty()

    def implying(self) -> tuple[Span, ...] | None:
        """A minimal set of other rules that do all that it does; None if they do not.

        A rule is brought in only when it rejects the shortest alignment that is left.
        """
        if not self._using(self._exclusive(self._others)).is_empty():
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
