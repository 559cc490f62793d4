"""The ways through a word's state types, where its lexical string is known.

The string selects one edge of each state for each feasible pair, so there is nothing to search for
and no structure to build. Each edge is remembered, and words of one class share them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import TypeAlias

from tfs.rules import regular as r
from tfs.rules.derivatives import Derivatives, Probe, Term
from tfs.rules.regular import ZERO, Regular, SymbolPair, subtrees
from tfs.rules.scripts import Close, Open, Step, Unspelled

Alignment = tuple[SymbolPair, ...]
_States = tuple[Term, ...]  # of the word's rules, then of each template that is open
_Trail: TypeAlias = "tuple[_Trail, SymbolPair] | None"
_Frontier = list[tuple[_States, _Trail]]

# Past these the ways may be endless, and the solver lists them, shortest first.
_MOST_WAYS, _MOST_INSERTIONS = 1000, 12


class Walker:
    """For one set of feasible pairs."""

    def __init__(self, derivatives: Derivatives, licensed: Iterable[SymbolPair]) -> None:
        self._derivatives = derivatives
        self._changes: dict[str, list[SymbolPair]] = {}
        for pair in sorted(licensed):
            if pair[0] != pair[1]:
                self._changes.setdefault(pair[0], []).append(pair)
        self._edges = cache(self._edges_on)

    def alignments(
        self, rules: Term, steps: Iterable[Step], slots: Sequence[Sequence[str]]
    ) -> list[Alignment] | None:
        """Shortest first. None where it takes the solver."""
        derivatives = self._derivatives
        frontier: _Frontier | None = [((rules,), None)]
        for step in steps:
            if not frontier:
                break
            if isinstance(step, tuple | int):
                frontier = self._read(frontier, slots[step] if isinstance(step, int) else step)
            elif isinstance(step, Open) and is_concrete(step.language):
                term = derivatives.term(step.language)
                frontier = [((*states, term), trail) for states, trail in frontier]
            elif isinstance(step, Close):
                frontier = [(s[:-1], trail) for s, trail in frontier if derivatives.nullable(s[-1])]
            else:
                assert isinstance(step, Open | Unspelled)
                return None
        if frontier is None:
            return None
        found = {_pairs(trail) for states, trail in frontier if derivatives.nullable(states[0])}
        return sorted(found, key=lambda pairs: (len(pairs), pairs))

    def _read(self, frontier: _Frontier, symbols: Sequence[str]) -> _Frontier | None:
        inserts = ZERO in self._changes
        for symbol in symbols:
            if (inserts and not self._insert(frontier)) or len(frontier) > _MOST_WAYS:
                return None
            frontier = self._advance(frontier, symbol)
        return frontier if not inserts or self._insert(frontier) else None

    def _insert(self, frontier: _Frontier) -> bool:
        """Add the ways that go on by insertions. False if there seems to be no end to them."""
        last = frontier
        for _ in range(_MOST_INSERTIONS):
            last = self._advance(last, ZERO)
            if not last or len(frontier) > _MOST_WAYS:
                break
            frontier += last
        return not last

    def _advance(self, frontier: _Frontier, symbol: str) -> _Frontier:
        edges = self._edges
        return [
            (targets, (trail, pair))
            for states, trail in frontier
            for pair, targets in edges(states, symbol)
        ]

    def _edges_on(self, states: _States, symbol: str) -> list[tuple[SymbolPair, _States]]:
        derivatives, edges = self._derivatives, []
        identity = [(symbol, symbol)] * (symbol != ZERO)
        for pair in (*identity, *self._changes.get(symbol, ())):
            probe = Probe(pair[0], pair[1], is_pair=True)
            targets = tuple(derivatives.derive(state, probe) for state in states)
            if derivatives.nothing not in targets:
                edges.append((pair, targets))
        return edges


@lru_cache(maxsize=4096)
def is_concrete(language: Regular) -> bool:
    """Whether a pair's two strings settle every test, so that none takes a unification."""
    return not any(isinstance(node, r.Described) for node in subtrees([language]))


def _pairs(trail: _Trail) -> Alignment:
    pairs = []
    while trail is not None:
        trail, pair = trail
        pairs.append(pair)
    return tuple(pairs[::-1])
