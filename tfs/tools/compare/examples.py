"""Shortest words, of which one that reads well is chosen."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count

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


def outside(
    own: Sequence[Acceptor], others: Sequence[Sequence[Acceptor]], symbols: Sequence[object]
) -> tuple[int, ...] | None:
    """A shortest word of one intersection that is in none of some others.

    The intersection of a language's rules can be vast. So this starts from the first of `own`, and
    takes in another acceptor only when the best word so far fails on it.
    """
    agenda: list[tuple[int, int, int, tuple[int, ...], Acceptor]] = []
    order = count()

    def consider(candidates: Acceptor) -> None:
        if (word := plainest(candidates, symbols)) is not None:
            oddness = sum(_oddness(symbols[label]) for label in word)
            heappush(agenda, (len(word), oddness, next(order), word, candidates))

    consider(own[0])
    while agenda:
        *_, word, candidates = heappop(agenda)
        covering = next((o for o in others if all(part.accepts(word) for part in o)), None)
        if (failed := next((part for part in own if not part.accepts(word)), None)) is not None:
            consider(fsa.intersection(candidates, failed))
        elif covering is None:
            return word
        else:
            for part in covering:
                if not any(part is mine for mine in own):
                    consider(fsa.difference(candidates, part))
    return None
