"""The entries of which a word might be a form, judged by feasible pairs and not by rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache

from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.scripts import Step, Unspelled


class Trie:
    """Strings, each with the numbers of the entries that have it."""

    __slots__ = ("branches", "numbers")

    def __init__(self, strings: Iterable[Sequence[str]] = ()) -> None:
        self.branches: dict[str, Trie] = {}
        self.numbers: list[int] = []
        for number, string in enumerate(strings):
            node = self
            for symbol in string:
                node = node.branches.get(symbol) or node.branches.setdefault(symbol, Trie())
            node.numbers.append(number)


@lru_cache(maxsize=4096)
def _trie_of(symbols: tuple[str, ...]) -> Trie:
    return Trie([symbols])


class Matcher:
    """For one word and one set of feasible pairs."""

    def __init__(self, word: str, licensed: Iterable[SymbolPair]) -> None:
        self._word = word
        self._surfaces: dict[str, list[str]] = {}
        for above, below in licensed:
            self._surfaces.setdefault(above, []).append(below)
        self._ends = cache(lambda trie, start: list(self._match(trie, start)))

    def entries(self, steps: Iterable[Step], slots: Callable[[int], Trie]) -> set[int] | None:
        """None stands for all of them."""
        reached: dict[int, set[int] | None] = {0: None}  # by position in the word
        for step in steps:
            before, reached = reached, {}
            for start, numbers in before.items():
                for end, fitting in self._moves(step, start, slots):
                    both = numbers if fitting is None else set(fitting)
                    if numbers is not None and both is not None:
                        both = both & numbers
                    others = reached.get(end, set())
                    if both is None or both:
                        reached[end] = None if both is None or others is None else both | others
        return reached.get(len(self._word), set())

    def _moves(
        self, step: Step, start: int, slots: Callable[[int], Trie]
    ) -> list[tuple[int, list[int] | None]]:
        if isinstance(step, int):
            return [*self._ends(slots(step), start)]
        if isinstance(step, tuple):
            return [(end, None) for end, _ in self._ends(_trie_of(step), start)]
        last = len(self._word) if isinstance(step, Unspelled) else start
        return [(end, None) for end in range(start, last + 1)]

    def _match(self, trie: Trie, start: int) -> Iterator[tuple[int, list[int]]]:
        word, surfaces = self._word, self._surfaces
        queue = [(trie, start)]
        seen = set(queue)
        for node, at in queue:
            if node.numbers:
                yield at, node.numbers
            for symbol, following in (*node.branches.items(), (ZERO, node)):
                for below in (symbol, *surfaces.get(symbol, ())):
                    place = (following, at + len(below))
                    if word.startswith(below, at) and place not in seen:
                        seen.add(place)
                        queue.append(place)
