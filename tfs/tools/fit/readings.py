"""A path run backwards: the strings that an entry must have for a cell to come out as a word.

Analysis walks the stems that the lexicon has. Here a stem may be any string, so *orli* on the path
`stem + i` with the rule `e:0` has the readings *orl* and *orel*.

The word is first read from left to right, by a subset construction over the product's sound states
that is kept from word to word. The readings are then collected from the end, so none is a dead end.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from tfs.compiler.sounds import DEAD
from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.fit.paths import Partial, Path

MOST_READINGS = 200  # of one word; those that differ least from the word are kept
_MOST_SILENT = 3  # symbols of an entry's strings that one form may hide


class _Place(NamedTuple):
    piece: int
    read: int  # of the piece's given symbols
    sound: int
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
_NO_PAIR = (ZERO, ZERO)


class Inverse:
    """Runs one path backwards, from a word to the strings of its slots.

    `alphabets` has, for each slot, the symbols that a rule may have changed or deleted there.
    """

    def __init__(self, path: Path, alphabets: Sequence[frozenset[str]]) -> None:
        self._product = path.paths.product
        self._long = path.paths.long.symbols
        self._heard = path.paths.heard
        self._pieces = path.pieces
        self._source = source = path.source
        read = source.stems.read
        self._stores: Sequence[int]  # where the letters of each `Stem` arc are collected
        if source.is_plain:
            self._stores, self._alphabets = read, alphabets
        else:
            self._stores = range(len(read))
            self._alphabets = [frozenset[str]().union(*alphabets)] * len(read)
        self._blank = tuple("" if i in self._stores else None for i in range(len(self._alphabets)))
        self._places = [_Place(0, 0, path.head.sound, ""), _Place(len(self._pieces), 0, DEAD, "")]
        self._numbers = {place: number for number, place in enumerate(self._places)}
        self._arcs = cache(self._leaving)
        self._subset = cache(self._closure)
        self._unseen = cache(self._admitted)
        self._first = self._subset(frozenset({_START}))

    def readings(self, word: str) -> list[Partial]:
        """Those that differ least from the word come first."""
        found = self._columns(word)
        if self._source.is_plain:
            return found
        joined = (slots for read in found for slots in self._slots_from(read))
        return list(islice(dict.fromkeys(joined), MOST_READINGS))

    def _columns(self, word: str) -> list[Partial]:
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
        index, read, sound, unspelled = place
        if unspelled:
            if unspelled[0] == letter:
                yield _Place(index, read, sound, unspelled[1:]), -1, _NO_PAIR
            return
        if index == len(self._pieces):
            if not letter and sound != DEAD and self._product.sounds.accepts(sound):
                yield self._places[_END], -1, _NO_PAIR
            return
        morph, lexical = self._pieces[index]
        store = self._stores[lexical] if isinstance(lexical, int) else -1
        wanted = "".join(lexical[read : read + 1]) if isinstance(lexical, tuple) else None
        if not letter and not wanted and (closed := morph.close(sound)) != DEAD:
            yield _Place(index + 1, 0, closed, ""), -1, _NO_PAIR
        for pair, target in self._heard(morph, sound, wanted, letter):
            above, below = pair
            stored = store if above else -1
            if (
                stored < 0
                or above == below
                or above in self._alphabets[stored]
                or above in self._long
            ):
                yield _Place(index, read + bool(above and wanted), target, below[1:]), stored, pair

    def _slots_from(self, read: Partial) -> Iterator[Partial]:
        """Put split stems together: *s-um-ulat* reads *s* and *ulat*, of the slot *sulat*."""
        stems, width = self._source.stems, self._source.width
        known = dict(enumerate(stems.constants, width))
        for number, string in zip(stems.read, read, strict=True):
            if string is None or known.setdefault(number, string) != string:
                return
        ways = [known]
        for whole, parts in reversed(stems.splits):
            if whole not in ways[0] and any(part in ways[0] for part in parts):
                ways = [
                    {**way, whole: "".join(strings)}
                    for way in ways
                    for strings in product(
                        *([way[p]] if p in way else self._unseen(p) for p in parts)
                    )
                ][:MOST_READINGS]
                if not ways:
                    return
        for way in ways:
            for whole, parts in stems.splits:
                if whole in way and len(parts) == 1:  # two slots that are one list
                    way.setdefault(parts[0], way[whole])
            yield tuple(map(way.get, range(width)))

    def _admitted(self, part: int) -> list[str]:
        """The shortest strings for a part of a stem that the form leaves out."""
        conditions = self._source.stems.conditions
        automata = [self._product.automata.get(each) for n, each in conditions if n == part]
        symbols = sorted(self._alphabets[0])
        found, agenda = [], [("", [0] * len(automata))]
        for string, states in islice(agenda, MOST_READINGS):
            if all(one.accepts(at) for one, at in zip(automata, states, strict=True)):
                found.append(string)
            for symbol in symbols:
                steps = zip(automata, states, strict=True)
                if DEAD not in (onward := [one.step(at, (symbol, symbol)) for one, at in steps]):
                    agenda.append((string + symbol, onward))
        return found
