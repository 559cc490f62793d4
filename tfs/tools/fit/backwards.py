"""A recipe run backwards: the strings that an entry must have for a cell to come out as a word.

The word is first read left to right, by a subset construction that is kept from word to word.
The paths are then collected from the end, so that none is a dead end.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from tfs.compiler.readers import START
from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.fit.forwards import END, Formation
from tfs.tools.fit.tracks import States

Partial = tuple[str | None, ...]  # an entry's strings; None where nothing is known yet

MOST_READINGS = 200  # of one word; those that differ least from the word are kept
_MOST_SILENT = 3  # symbols of an entry's strings that one form may hide


class _Place(NamedTuple):
    part: int
    read: int  # of the part's given symbols
    states: States
    unspelled: str  # the rest of a surface symbol of several letters


class _Arc(NamedTuple):
    source: int
    slot: int  # -1 if no symbol of a slot is read
    pair: SymbolPair


class _Subset:
    """The places reached by a beginning of a word, and the arcs into each."""

    __slots__ = ("end", "onward", "places", "silent")

    def __init__(self, places: frozenset[int], silent: dict[int, list[_Arc]], end: bool) -> None:
        self.places = places
        self.silent = silent
        self.end = end
        self.onward: dict[str, tuple[_Subset, dict[int, list[_Arc]]]] = {}


_START, _END = 0, 1


class Inverse:
    """`alphabets` has, for each slot, the symbols that it may hold in place of others or none."""

    def __init__(self, formation: Formation, alphabets: Sequence[frozenset[str]]) -> None:
        self._parts = formation.parts
        self._alphabets = alphabets
        self._blank = tuple("" if i in formation.slots else None for i in range(len(alphabets)))
        self._changes: dict[str, list[SymbolPair]] = {}  # by the first letter of their surface
        for pair in sorted(pair for pair in formation.recipe.rules.pairs if pair[0] != pair[1]):
            self._changes.setdefault(pair[1][:1], []).append(pair)
        self._exits = [*(part.entrance for part in self._parts[1:]), END]
        start = (START,) * self._parts[0].track.width
        self._places = [_Place(0, 0, start, ""), _Place(len(self._parts), 0, (), "")]
        self._numbers = {place: number for number, place in enumerate(self._places)}
        self._arcs = cache(self._leaving)
        self._subset = cache(self._closure)
        self._first = self._subset(frozenset({_START}))

    def readings(self, word: str) -> list[Partial]:
        subset = self._first
        subsets, entering = [subset], []
        for letter in word:
            subset, arcs = subset.onward.get(letter) or self._follow(subset, letter)
            subsets.append(subset)
            entering.append(arcs)
        if not subset.end:
            return []
        found: dict[Partial, None] = {}
        agenda = [(len(word), _END, self._blank, 0)]
        while agenda and len(found) < MOST_READINGS:
            # Each round allows one more symbol of the strings to differ from the word.
            seen, later = set(agenda), []
            for at, place, strings, hidden in agenda:
                if not at and place == _START:
                    found[strings] = None
                ways = [(at, subsets[at].silent.get(place, ()))]
                if at:
                    ways.append((at - 1, entering[at - 1].get(place, ())))
                for before, arcs_in in ways:
                    for source, slot, (lexical, surface) in arcs_in:
                        longer = strings
                        if slot >= 0:
                            grown = f"{lexical}{strings[slot]}"
                            longer = (*strings[:slot], grown, *strings[slot + 1 :])
                        if slot < 0 or lexical == surface:
                            if (item := (before, source, longer, hidden)) not in seen:
                                seen.add(item)
                                agenda.append(item)
                        elif surface or hidden < _MOST_SILENT:
                            later.append((before, source, longer, hidden + (not surface)))
            agenda = list(dict.fromkeys(later))[: 2 * MOST_READINGS]
        return list(found)[:MOST_READINGS]

    def _follow(self, subset: _Subset, letter: str) -> tuple[_Subset, dict[int, list[_Arc]]]:
        entering: dict[int, list[_Arc]] = {}
        for place in sorted(subset.places):
            for target, arc in self._arcs(place, letter):
                entering.setdefault(target, []).append(arc)
        subset.onward[letter] = self._subset(frozenset(entering)), entering
        return subset.onward[letter]

    def _closure(self, kernel: frozenset[int]) -> _Subset:
        places = sorted(kernel)
        silent: dict[int, list[_Arc]] = {}
        for place in places:
            for target, arc in self._arcs(place, ZERO):
                if target not in silent and target not in kernel:
                    places.append(target)
                silent.setdefault(target, []).append(arc)
        return _Subset(frozenset(places), silent, _END in silent)

    def _leaving(self, number: int, letter: str) -> list[tuple[int, _Arc]]:
        """The arcs from a place that spell a letter, or ZERO, with their targets."""
        arcs = []
        for target, slot, pair in self._moves(self._places[number], letter):
            if target not in self._numbers:
                self._numbers[target] = len(self._places)
                self._places.append(target)
            arcs.append((self._numbers[target], _Arc(number, slot, pair)))
        return arcs

    def _moves(self, place: _Place, letter: str) -> Iterator[tuple[_Place, int, SymbolPair]]:
        index, read, states, unspelled = place
        if unspelled or index == len(self._parts):
            if letter and unspelled[:1] == letter:
                yield _Place(index, read, states, unspelled[1:]), -1, (ZERO, ZERO)
            return
        slot, symbols, track, _ = self._parts[index]
        wanted = symbols[read : read + 1] if symbols else ()
        if (
            not letter
            and not wanted
            and (onward := track.leave(states, self._exits[index])) is not None
        ):
            yield _Place(index + 1, 0, onward, ""), -1, (ZERO, ZERO)
        same = wanted if symbols is not None else (letter,) if letter else ()
        for pair in (*((symbol, symbol) for symbol in same), *self._changes.get(letter, ())):
            lexical, surface = pair
            if surface[:1] != letter:
                continue
            if lexical and symbols is not None and lexical not in wanted:
                continue
            stored = slot if slot is not None and lexical else -1
            if stored >= 0 and lexical != surface and lexical not in self._alphabets[stored]:
                continue
            if (target := track.step(states, pair)) is not None:
                advanced = read + bool(lexical and wanted)
                yield _Place(index, advanced, target, surface[1:]), stored, pair
