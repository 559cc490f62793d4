"""Of the shortest words of a language, one that reads well."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor


def plainest(acceptor: Acceptor, symbols: Sequence[object]) -> tuple[int, ...] | None:
    """`symbols` has an example of each label. Small letters that stand for themselves win."""
    if acceptor.is_empty():
        return None
    labels = sorted(range(len(symbols)), key=lambda label: _oddness(symbols[label]))
    word = fsa.relabel(acceptor, {old: new for new, old in enumerate(labels)}).shortest()
    return tuple(labels[label] for label in word or ())


def _oddness(symbol: object) -> int:
    if isinstance(symbol, tuple):
        return _oddness(symbol[0]) if symbol[0] == symbol[1] else 2
    return (not symbol.islower()) if isinstance(symbol, str) else 3
