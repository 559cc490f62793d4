"""Picks the example to print: of an automaton's shortest words, one that is easy to read."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor


def plainest(acceptor: Acceptor, symbols: Sequence[object]) -> tuple[int, ...] | None:
    """`symbols` has an example of each label. Small letters that stand for themselves win."""
    if acceptor.is_empty():
        return None
    labels = sorted(range(len(symbols)), key=lambda label: oddness(symbols[label]))
    word = fsa.relabel(acceptor, {old: new for new, old in enumerate(labels)}).shortest()
    return tuple(labels[label] for label in word or ())


def oddness(symbol: object) -> int:
    """How badly a symbol or a pair reads in an example."""
    if isinstance(symbol, tuple):
        return oddness(symbol[0]) if symbol[0] == symbol[1] else 2
    return (not symbol.islower()) if isinstance(symbol, str) else 3
