"""Layouts as acceptors of pair strings, with one more label for the seam between two segments.

A lexical string is written with the labels of its identity pairs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache
from typing import NamedTuple

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.merging import compile_merged
from tfs.rules.regular import ZERO, Regular, SymbolPair
from tfs.tools.explain.layout import Frame, Layout, Segment, Span

Labels = Sequence[int]
BUILT_IN = "lexeme"  # the owner of the rule that every word has: the boundary is not spelled +


class Blame(NamedTuple):
    """Rules that admit none of some alignments, though any fewer of them admit one."""

    rules: tuple[Span, ...]
    alignments: Acceptor


class Space:
    """One alphabet for some layouts, so that a rule is compiled once for all its classes."""

    def __init__(self, layouts: Iterable[Layout], letters: Iterable[str] = ()) -> None:
        layouts = list(layouts)
        frames = {layout.frame for layout in layouts}
        literals = {s for layout in layouts for s in layout.segments if isinstance(s, tuple)}
        pairs = {(symbol, symbol) for symbols in (letters, *literals) for symbol in symbols}
        self.alphabet = Alphabet.of_pairs(
            pairs.union(*(frame.pairs for frame in frames)),
            {span.template.language for f in frames for span in (*f.rules, *f.shapes)},
        )
        stranger = self.alphabet.examples[-1]
        assert isinstance(stranger, tuple)
        self.pairs: list[SymbolPair] = [*self.alphabet.pairs, stranger]
        self.seam = len(self.pairs)
        self.identity = {a: label for label, (a, b) in enumerate(self.pairs) if a == b}
        self._lexical = {i: self.identity.get(a, EPSILON) for i, (a, _) in enumerate(self.pairs)}
        self._between = fsa.word([self.seam])
        self._anything = fsa.star(fsa.symbols(range(self.seam)))
        self.language = cache(self._compiled)
        self._placed = cache(self._place)
        self.strings = cache(self._strings)
        self.with_any_stems = cache(self._with_any_stems)
        self.feasible = cache(self._feasible)
        self._literal = cache(lambda symbols: self.spellings(self.word(symbols)))

    def _compiled(self, language: Regular) -> Acceptor:
        return compile_merged(language, self.alphabet)

    def word(self, symbols: Iterable[str]) -> Acceptor:
        return fsa.word(map(self.identity.__getitem__, symbols))

    def labels(self, pairs: Set[SymbolPair]) -> list[int]:
        """Those of these pairs and of the identity pairs."""
        return [i for i, pair in enumerate(self.pairs) if pair in pairs or pair[0] == pair[1]]

    def lexical(self, acceptor: Acceptor) -> Acceptor:
        return fsa.relabel(acceptor, self._lexical)

    def spellings(self, lexical: Acceptor) -> Acceptor:
        """Every pair string over some lexical strings."""
        by_lexical: dict[int, list[int]] = {EPSILON: [], self.seam: [self.seam]}
        for label, identity in self._lexical.items():
            by_lexical.setdefault(identity, []).append(label)
        offsets, arcs = [0], list[tuple[int, int]]()
        for state in range(len(lexical)):
            moves = (*lexical.arcs(state), (EPSILON, state))
            arcs += sorted((label, target) for old, target in moves for label in by_lexical[old])
            offsets.append(len(arcs))
        return Acceptor(offsets, (a for a, _ in arcs), (b for _, b in arcs), lexical.finals)

    def _strings(
        self, letters: tuple[str, ...], least: int = 0, most: int | None = None
    ) -> Acceptor:
        """The pair strings over strings of these letters."""
        letter = fsa.symbols(map(self.identity.__getitem__, letters))
        optional = fsa.union(fsa.epsilon(), letter)
        rest = [fsa.star(letter)] if most is None else [optional] * (most - least)
        return self.spellings(fsa.concatenation(*[letter] * least, *rest))

    def span(self, span: Span, frame: Frame) -> Acceptor:
        return self._placed(span, 0 if span.end is None else frame.size)

    def _place(self, span: Span, size: int) -> Acceptor:
        inner = fsa.ignoring(self.language(span.template.language), self._between)
        if span.end is None:
            return inner
        inner = fsa.intersection(self.joined([self._anything] * (span.end - span.start)), inner)
        return self.joined(
            [*[self._anything] * span.start, inner, *[self._anything] * (size - span.end)]
        )

    def joined(self, segments: list[Acceptor]) -> Acceptor:
        return fsa.concatenation(*[part for one in segments for part in (self._between, one)][1:])

    def _feasible(self, pairs: frozenset[SymbolPair], size: int, loose: frozenset[int]) -> Acceptor:
        """An insertion at a loose seam stands before it, so that each alignment is one string."""
        labels = self.labels(pairs)
        any_order = fsa.star(fsa.symbols(labels))
        first = fsa.symbols(label for label in labels if self.pairs[label][0] != ZERO)
        after_loose = fsa.union(fsa.epsilon(), fsa.concatenation(first, any_order))
        return self.joined([after_loose if k in loose else any_order for k in range(size)])

    def skeleton(
        self, segments: Iterable[Segment], slot: Callable[[int], Acceptor] | None = None
    ) -> Acceptor:
        """`slot` gives the pair strings that may stand in each slot."""

        def part(segment: Segment) -> Acceptor:
            if isinstance(segment, tuple):
                return self._literal(segment)
            return self._anything if segment is None or slot is None else slot(segment)

        return self.joined([*map(part, segments)])

    def _with_any_stems(
        self, rows: frozenset[tuple[Segment, ...]], letters: tuple[str, ...]
    ) -> Acceptor:
        if len(rows) != 1:
            return fsa.union(*(self.with_any_stems(frozenset([row]), letters) for row in rows))
        return self.skeleton(next(iter(rows)), lambda _: self.strings(letters))

    def candidates(self, frame: Frame, skeleton: Acceptor) -> Acceptor:
        """The alignments that the rules have to choose from."""
        feasible = self.feasible(frame.pairs, frame.size, frame.loose)
        return self.under(frame.shapes, frame, fsa.intersection(skeleton, feasible))

    def under(self, spans: Iterable[Span], frame: Frame, strings: Acceptor) -> Acceptor:
        return fsa.intersection(strings, *(self.span(span, frame) for span in spans))

    def culprits(self, spans: Sequence[Span], frame: Frame, strings: Acceptor) -> tuple[Span, ...]:
        """A minimal set of the spans that together admit none of the strings, as all of them do."""
        for span in spans:
            if self.under([span], frame, strings).is_empty():
                return (span,)
        needed = list(spans)
        for span in spans:
            others = [other for other in needed if other is not span]
            if self.under(others, frame, strings).is_empty():
                needed = others
        return tuple(needed)

    def blamed(self, spans: Sequence[Span], frame: Frame, strings: Acceptor) -> Blame:
        """Culprits without those that only keep their own pairs from offering a way out."""
        needed, pairs = list(spans), frame.pairs
        for span in spans:
            others = [other for other in needed if other is not span]
            shared = (s.template.licensed for s in (*frame.rules, *frame.shapes) if s != span)
            fewer = pairs - span.template.licensed.difference(*shared)
            if fewer != pairs and sum(other.template.name != BUILT_IN for other in others) > 1:
                left = fsa.intersection(strings, self.feasible(fewer, frame.size, frame.loose))
                if self.under(others, frame, left).is_empty():
                    needed, pairs, strings = others, fewer, left
        if pairs != frame.pairs:
            return Blame(self.culprits(needed, frame, strings), strings)
        return Blame(tuple(spans), strings)

    def segments(self, labels: Labels) -> list[tuple[str, ...]]:
        """The lexical symbols of each segment."""
        found: list[tuple[str, ...]] = [()]
        for label in labels:
            if label == self.seam:
                found.append(())
            elif self.pairs[label][0] != ZERO:
                found[-1] += self.pairs[label][:1]
        return found
