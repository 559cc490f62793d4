"""All the short strings over an alphabet, on which automata and rules are compared."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Sized
from itertools import chain, product
from typing import TypeVar

_T = TypeVar("_T")

MOST_WORDS = 2000  # for one automaton, unless a length is given
_LONGEST = 8


def affordable_length(symbols: Sized, most: int = MOST_WORDS) -> int:
    return max(n for n in range(1, _LONGEST + 1) if n == 1 or len(symbols) ** n <= most)


def strings_up_to(symbols: Sequence[_T], length: int) -> Iterator[tuple[_T, ...]]:
    return chain.from_iterable(product(symbols, repeat=n) for n in range(length + 1))
