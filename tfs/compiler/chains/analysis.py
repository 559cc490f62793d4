"""The chains of a word, read off the lookup table. Unlike the kernel, this goes round loops."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from tfs.automata import lookup
from tfs.automata.ambiguity import END
from tfs.compiler.chains.shortest import Paths
from tfs.compiler.table.reading import Table
from tfs.compiler.tfsc import Image
from tfs.errors import Message
from tfs.limits import limit
from tfs.progress import notice
from tfs.words.graph import ChainBounds

_Place = tuple[int, int, tuple[int, ...]]  # a state, a position in the word, and the stack


class Hit(NamedTuple):
    """What a hit of the table does. Each is None or a number."""

    lemma: int | None = None
    rule: int | None = None
    pushes: int | None = None  # a prefix that has been read
    pops: int | None = None  # the prefix whose rule applies next


class ChainTable:
    def __init__(self, image: Image) -> None:
        self.bounds = ChainBounds.of(*image.flags[1:])
        self.row = cache(self._row)
        self._table = Table(image)
        self._hit = cache(self._read)

    def _row(self, state: int) -> tuple[dict[int, int], list[tuple[Hit, int]]]:
        """A state's arcs by code point, and its hits."""
        links = list(self._table.links(state))
        hits = [(self._hit(value), target) for is_arc, value, target in links if not is_arc]
        return {value: target for is_arc, value, target in links if is_arc}, hits

    def _read(self, value: int) -> Hit:
        if value >= 0:
            return Hit(lemma=value)
        event = dict(self._table.event(value))
        return Hit(None, *map(event.get, (lookup.TAG, lookup.PUSH, lookup.EXPECT)))

    def chains(self, key: str, word: str) -> tuple[list[tuple[int, list[int]]], bool]:
        """The first lemmas and rules of a word, given its key, and whether there are more."""

        @cache
        def onward(start: _Place) -> list[tuple[Hit, _Place]]:
            """The next hits that name a lemma or a rule, or end the word."""
            found, places = [], [start]
            for place in places:
                for hit, after in self._moves(place, key):
                    if hit.lemma is not None or hit.rule is not None or after[0] == END:
                        found.append((hit, after))
                    elif after not in places:
                        places.append(after)
            return found

        def steps(place: _Place) -> Iterable[tuple[int, None, _Place]]:
            return [(hit.rule, None, to) for hit, to in onward(place) if hit.rule is not None]

        paths = Paths(steps, lambda at: any(to[0] == END for _, to in onward(at)), self.bounds)
        stems = sorted((hit.lemma, to) for hit, to in onward((0, 0, ())) if hit.lemma is not None)
        rows: dict[tuple[int, tuple[int, ...]], None] = {}
        most = limit("results")
        for start, rules, _ in paths.search([place for _, place in stems], [n for n, _ in stems]):
            rows[stems[start][0], rules] = None
            if len(rows) > most:
                break
        tell_of_cut(word, paths.cut)
        return [(lemma, [*rules]) for lemma, rules in rows][:most], len(rows) > most

    def _moves(self, place: _Place, key: str) -> Iterator[tuple[Hit, _Place]]:
        state, position, stack = place
        arcs, hits = self.row(state) if state != END else ({}, [])
        if position < len(key) and (target := arcs.get(ord(key[position]))) is not None:
            yield Hit(), (target, position + 1, stack)
        for hit, target in hits:
            if target == END and (stack or position < len(key)):
                continue
            if hit.pushes is not None:
                if len(stack) <= self.bounds.rules:
                    yield hit, (target, position, (*stack, hit.pushes))
            elif hit.pops is None:
                yield hit, (target, position, stack)
            elif stack[-1:] == (hit.pops,):
                yield hit, (target, position, stack[:-1])


def tell_of_cut(subject: str, cut: str | None) -> None:
    if cut:
        bound = "--limit chain=N" if cut.endswith("rules") else "a higher ortho-max-rules"
        text = f"{subject} was not tried with {cut}; compile the grammar with {bound}"
        notice.get()(Message(text, None, "warning"))
