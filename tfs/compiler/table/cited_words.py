"""The words whose lemma is their own citation form, as a transducer for export.

It copies the word to the upper side as far as the cut of `citations`, and then writes the citation
form's ending for the word's own: *Arbeitszeit* is copied, and *-en* becomes +N+PL. Where the stem
must be spelled afresh, it stops copying before the last daughter: *Stadt* is copied, and *-häuser*
becomes *haus*+N+PL.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple

from tfs.automata import lookup
from tfs.automata.ambiguity import END
from tfs.compiler.sounds import UNKNOWN
from tfs.compiler.table.citations import Citations
from tfs.compiler.table.flattening import NESTED, OPEN_LEMMA, SPAN, InexactError
from tfs.compiler.tfsc import DECOMPOSED, Image, unpack
from tfs.graphs import closure
from tfs.limits import exceeded, limit
from tfs.words.signs import citation_form

Edge = tuple[int, int, str, tuple[str, ...], str]  # source, target, lemma, tags, surface
_Row = tuple[str, str, tuple[str, ...]]  # the rest of a word, the rest of its lemma, and its tags

_LONGEST = 100  # links after a cut


class _Place(NamedTuple):
    state: int
    stack: tuple[int, ...] = ()
    tags: frozenset[int] = frozenset()  # of the outermost sign
    formations: int = 0  # counted only if there is a depth
    is_cited: bool = False
    fault: str = ""  # why a word that passes here cannot be exported


class _Tail(NamedTuple):
    """The rest of a word's path."""

    letters: str
    hits: tuple[int, ...]
    end: _Place
    stem: int = -1  # the number of letters before its first lemma


def cited_words(image: Image, depth: int | None) -> list[Edge]:
    """The edges that lead from state 0 to END. Each word that has an OPEN event has a path."""
    if image.flags[0] & DECOMPOSED or lookup.OPEN not in image.events:
        return []
    return _Copying(image, depth).edges()


class _Copying:
    def __init__(self, image: Image, depth: int | None) -> None:
        self._citations = Citations(image)
        self._table = self._citations.table
        self._tags = unpack(image.tags)
        self._depth = depth
        self._most = limit("states") + 2 * len(image.table)
        self._places = [_Place(0)]
        self._edges: list[Edge] = []
        self._size = 0
        self._tails = cache(self._tails_of)
        self._cut = cache(self._rows_at_cut)
        self._trie = cache(self._add_trie)
        self._failing: dict[_Place, list[_Tail]] = {}
        self._may_fail: set[_Place] = set()

    def edges(self) -> list[Edge]:
        places, numbers = self._places, {self._places[0]: 0}
        copies: list[Edge] = []
        cuts: dict[int, None] = {}
        pushes: list[tuple[int, int, int]] = []
        within: list[tuple[int, int]] = []  # the links that push nothing
        uncut: list[tuple[int, int]] = []  # and those that are no cut either
        for source, place in enumerate(places):
            for letter, value, onward in self._moves(place):
                if onward.state == END:
                    uncut.append((source, END))
                    continue
                target = numbers.setdefault(onward, len(places))
                if target == len(places):
                    places.append(onward)
                copies.append((source, target, letter, (), letter))
                if len(onward.stack) > len(place.stack):
                    pushes.append((source, value, target))
                    continue
                within.append((source, target))
                if not letter and self._is_cut(value):
                    cuts[target] = None
                else:
                    uncut.append((source, target))
            if len(places) > self._most:
                raise exceeded("states", "the lexicon's transducer needs more than {} states")
        if not _reaching([END], uncut).isdisjoint([0, *(target for _, _, target in pushes)]):
            raise InexactError(OPEN_LEMMA)  # some formation has a cell with no daughter
        self._size = len(places)
        for cut in cuts:
            self._add_rows(cut, self._cut(places[cut])[0])
        failing = _reaching((cut for cut in cuts if self._cut(places[cut])[1]), within)
        self._may_fail = {places[number] for number in failing}
        self._add_rows(0, self._respelled(0, (), places[0]))
        # Many members go on with the same daughters, whose rows are then found and written once.
        roots: dict[object, int] = {}
        for source, value, target in pushes:
            state = places[source].state
            key = (value, target, self._citations.daughters(state))
            if key not in roots:
                roots[key] = self._trie(tuple(self._respelled(state, (value,), places[target])))
            self._edges.append((source, roots[key], "", (), ""))
        edges = copies + self._edges
        useful = _reaching([END], ((edge[0], edge[1]) for edge in edges))
        kept = [edge for edge in edges if edge[1] in useful]
        if any(edge[2] == UNKNOWN for edge in kept):
            raise InexactError(OPEN_LEMMA)
        return kept

    def _moves(self, place: _Place) -> Iterator[tuple[str, int, _Place]]:
        """Each with its letter, which is empty for a hit, and its value."""
        for is_arc, value, target in self._table.links(place.state):
            if is_arc:
                yield (
                    UNKNOWN if value == lookup.OTHER else chr(value),
                    value,
                    _Place(target, *place[1:]),
                )
            elif onward := self._after(value, target, place):
                yield "", value, onward

    def _after(self, value: int, target: int, place: _Place) -> _Place | None:
        _, stack, tags, formations, is_cited, fault = place
        is_open = False
        for kind, argument in self._table.event(value):
            if kind == lookup.TAG and not stack:
                tags |= {argument}
            elif kind in (lookup.KEEP, lookup.DROP) and not stack:
                tags = frozenset()
            elif kind == lookup.PUSH:
                if self._depth is None and argument in stack:
                    if fault == NESTED:
                        return None
                    fault = NESTED
                stack = (*stack, argument)
            elif kind == lookup.EXPECT and stack[-1:] != (argument,):
                return None
            elif kind == lookup.POP:
                stack = stack[:-1]
            elif kind == lookup.FORMED:
                formations += self._depth is not None
            elif kind == lookup.DEFER:
                fault = fault or SPAN
            is_open |= kind == lookup.OPEN
            is_cited |= kind == lookup.CITE
        if self._depth is not None and formations + len(stack) > self._depth:
            return None
        if target == END and (stack or not is_open):
            return None
        return _Place(target, stack, tags, formations, is_cited, fault)

    def _is_cut(self, value: int) -> bool:
        kinds = {kind for kind, _ in self._table.event(value)}
        is_at_left_edge = lookup.EXPECT not in kinds and bool(kinds & {lookup.KEEP, lookup.DROP})
        return value >= 0 or is_at_left_edge

    def _tails_of(self, place: _Place, length: int) -> list[_Tail]:
        """The ways to end the word that pass no other cut."""
        if place.state == END:
            return [_Tail("", (), place)]
        tails: list[_Tail] = []
        for letter, value, onward in self._moves(place):
            if letter or not (self._is_cut(value) or len(onward.stack) > len(place.stack)):
                if length == _LONGEST or letter == UNKNOWN:
                    raise InexactError(OPEN_LEMMA)
                tails += _extended(letter, value, self._tails(onward, length + 1))
        if len(tails) > limit("cells"):
            raise InexactError(OPEN_LEMMA)
        return tails

    def _rows_at_cut(self, place: _Place) -> tuple[list[_Row], list[_Tail]]:
        """The words that end after a cut; and those of them that have no citation form there."""
        rows, failing = [], []
        for tail in self._tails(place, 0):
            if tail.end.fault:
                raise InexactError(tail.end.fault)
            is_own = tail.end.is_cited
            endings = (tail.letters,) if is_own else self._citations.endings(place.state, tail.hits)
            if endings:
                rows.append(self._row(tail, endings))
            else:
                failing.append(tail)
        return rows, failing

    def _respelled(self, source: int, hits: tuple[int, ...], place: _Place) -> Iterator[_Row]:
        for tail in self._failures(place):
            stem = tail.letters[: tail.stem]
            if not (endings := self._citations.respelled(source, stem, hits + tail.hits)):
                raise InexactError(OPEN_LEMMA)
            yield self._row(tail, endings)

    def _failures(self, place: _Place) -> list[_Tail]:
        """The ways to end the word that push nothing, and have no citation form at their cut."""
        if place not in self._may_fail:
            return []
        if place not in self._failing:
            self._failing[place] = _ENDLESS
            tails: list[_Tail] = []
            for letter, value, onward in self._moves(place):
                if onward.state != END and len(onward.stack) <= len(place.stack):
                    own = self._cut(onward)[1] if not letter and self._is_cut(value) else []
                    tails += _extended(letter, value, own + self._failures(onward))
            self._failing[place] = tails
        if self._failing[place] is _ENDLESS:
            raise InexactError(OPEN_LEMMA)
        return self._failing[place]

    def _row(self, tail: _Tail, endings: Iterable[str]) -> _Row:
        tags = tuple(self._tags[tag] for tag in sorted(tail.end.tags))
        return tail.letters, citation_form(tail.letters, endings), tags

    def _add_rows(self, source: int, rows: Iterable[_Row]) -> None:
        """Most cuts have the same rows after a first letter, so each trie is built once."""
        for letter, group in groupby(sorted(set(rows)), key=lambda row: row[0][:1]):
            if letter:
                onward = tuple((form[1:], lemma, tags) for form, lemma, tags in group)
                self._edges.append((source, self._trie(onward), "", (), letter))
            else:
                self._edges += [(source, END, lemma, tags, "") for _, lemma, tags in group]

    def _add_trie(self, rows: tuple[_Row, ...]) -> int:
        root, self._size = self._size, self._size + 1
        self._add_rows(root, rows)
        return root


_ENDLESS: list[_Tail] = []


def _extended(letter: str, value: int, tails: Iterable[_Tail]) -> Iterator[_Tail]:
    for letters, hits, end, stem in tails:
        if letter:
            yield _Tail(letter + letters, hits, end, stem + (stem >= 0))
        else:
            yield _Tail(letters, (value, *hits), end, 0 if value >= 0 else stem)


def _reaching(goals: Iterable[int], links: Iterable[tuple[int, int]]) -> set[int]:
    sources: dict[int, list[int]] = {}
    for source, target in links:
        sources.setdefault(target, []).append(source)
    return closure(goals, lambda state: sources.get(state, ()))
