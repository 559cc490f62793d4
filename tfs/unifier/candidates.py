"""An index that finds the few entries of which a word might be a form.

It saves the solver from trying every entry: for *betest* it leaves *beten*. It matches stems by the
feasible pairs alone and runs no rule, so it may propose too many, but never too few.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache

from tfs.rules.regular import ZERO, SymbolPair, is_spelled_out
from tfs.rules.scripts import NO_SCOPE, Morph, Script, Span, Stems, String
from tfs.rules.spelling import Request, Speller, State, has_slots
from tfs.words.entries import Group

Numbers = set[int] | None  # of entries; None stands for all
_Feasible = frozenset[SymbolPair]
_NO_SYMBOLS = frozenset[str]()


class Trie:
    """Strings, each with the numbers of the entries that have it."""

    __slots__ = ("branches", "numbers", "symbols")

    def __init__(self, strings: Iterable[tuple[int, String]] = ()) -> None:
        self.branches: dict[str, Trie] = {}
        self.numbers: list[int] = []
        strings = list(strings)
        self.symbols = frozenset[str]().union(*(s for _, s in strings)) if strings else _NO_SYMBOLS
        for number, string in strings:
            node = self
            for symbol in string:
                node = node.branches.get(symbol) or node.branches.setdefault(symbol, Trie())
            node.numbers.append(number)


class Index:
    """The strings of each group of entries, as tries that are built when they are first needed."""

    def __init__(self, speller: Speller) -> None:
        self.speller = speller
        self._slot = cache(lambda group, slot: Trie(enumerate(group.slots[slot])))
        self._part = cache(self._of_part)

    def tries(self, group: Group, script: Script) -> Callable[[int], Trie]:
        return lambda n: self._slot(group, n) if n >= 0 else self._part(group, script.stems, n)

    def _of_part(self, group: Group, stems: Stems, part: int) -> Trie:
        return Trie(
            (number, strings[part])
            for number in range(len(group.lines))
            for strings in stems.readings([c[number] for c in group.slots], self.speller.admits)
        )


@lru_cache(maxsize=4096)
def _trie_of(symbols: tuple[str, ...]) -> Trie:
    return Trie([(0, symbols)])


@lru_cache(maxsize=4096)
def _surfaces(feasible: _Feasible) -> dict[str, list[str]]:
    surfaces: dict[str, list[str]] = {}
    for above, below in feasible:
        surfaces.setdefault(above, [above] * (above != ZERO)).append(below)
    return surfaces


@lru_cache(maxsize=4096)
def _spelled_out(span: Span) -> Span | None:
    templates = () if has_slots(span) else tuple(filter(is_spelled_out, span.templates))
    return Span(templates) if templates else None


class Matcher:
    """Matches the morphs of cells against one word, and remembers where each stem can end."""

    def __init__(self, word: str, index: Index) -> None:
        self.word = word
        self._index = index
        self._ends = cache(lambda trie, pairs, start: list(self._match(trie, pairs, start)))

    def entries(
        self,
        group: Group,
        script: Script,
        start: int = 0,
        morphs: range | None = None,
        numbers: Numbers = None,
    ) -> dict[int, Numbers]:
        """The places at which a form that begins at `start` might end, each with its entries.

        It may be only some of the script's morphs, and only some of the group's entries.
        """
        tries = self._index.tries(group, script)
        reached: dict[int, Numbers] = {start: numbers}
        for morph in script.morphs if morphs is None else script.morphs[morphs.start : morphs.stop]:
            if not morph.is_heard:
                continue
            before, reached = reached, {}
            for at, some in before.items():
                for end, fitting in self._moves(script, morph, at, tries):
                    both = some if fitting is None else set(fitting)
                    if some is not None and both is not None:
                        both = both & some
                    others = reached.get(end, set())
                    if both is None or both:
                        reached[end] = None if both is None or others is None else both | others
            if not reached:
                break
        return reached

    def _moves(
        self, script: Script, morph: Morph, start: int, tries: Callable[[int], Trie]
    ) -> list[tuple[int, list[int] | None]]:
        name = morph.lexical
        if name is None:
            return [(end, None) for end in self._open_ends(script, morph, start)]
        trie = tries(name) if isinstance(name, int) else _trie_of(name)
        ends = self._ends(trie, self._index.speller.possible(script, morph, trie.symbols), start)
        return [*ends] if isinstance(name, int) else [(at, None) for at, _ in ends]

    def _open_ends(self, script: Script, morph: Morph, start: int) -> Iterable[int]:
        """Of a morph that is no one string. `/ e | {en} /` narrows it down, and a rule does not."""
        own = [span for span in morph.ends if sum(span in m.spans for m in script.morphs) == 1]
        span = _spelled_out(script.spans[own[0]]) if own and morph.daughter is None else None
        is_rewritten = self._index.speller.possible(script, morph, _NO_SYMBOLS) is not morph.pairs
        if span is None or is_rewritten:
            return range(start, len(self.word) + 1)
        speller = self._index.speller
        situation = speller.start(span)
        alone = Script((Morph(None, morph.pairs, (0,), (0,), (NO_SCOPE,)),), (span,))
        ways = speller.across(State(start, (situation,)), alone, 0, {}, Request(self.word))
        return {state.at for state, _ in ways} if situation else ()

    def _match(self, trie: Trie, pairs: _Feasible, start: int) -> Iterator[tuple[int, list[int]]]:
        word, surfaces = self.word, _surfaces(pairs)
        queue = [(trie, start)]
        seen = set(queue)
        for node, at in queue:
            if node.numbers:
                yield at, node.numbers
            for symbol, following in (*node.branches.items(), (ZERO, node)):
                for below in surfaces.get(symbol) or (symbol,):
                    place = (following, at + len(below))
                    if word.startswith(below, at) and place not in seen:
                        seen.add(place)
                        queue.append(place)
