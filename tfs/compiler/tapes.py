"""A compiled lexicon as a partitioned relation on four tapes (Barthélemy 2007).

A morpheme starts at a lexical boundary. The lemma stands in the morpheme where the entry's first
string starts, and the tags in the last. The normal form puts both at the front of their morpheme,
so the automaton guesses them there and checks the guess as it reads on.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from tfs.automata.acceptor import EPSILON, from_arcs
from tfs.automata.monoid import Letter
from tfs.automata.relation import Relation, Tapes
from tfs.compiler.inflector import CompiledInflector, is_boundary
from tfs.compiler.tfsc import TO_CELL, UNKNOWN
from tfs.limits import exceeded, limit

_TAPES = ("lemma", "features", "underlying", "surface")
_PARTITIONS = {"morpheme": _TAPES, "segment": ("underlying", "surface")}
_START, _END = 0, 1


class _Phase(Enum):
    PREFIX = auto()  # the lemma is yet to be written, so no string of the entry may start
    PROMISED = auto()  # it is written, so the first string must start in this morpheme
    REST = auto()


class _Place(NamedTuple):
    unread: tuple[int, ...]
    state: int
    phase: _Phase
    lemma: str  # while it is yet to be written
    cell: int | None  # once its tags are written


def relation(inflector: CompiledInflector) -> Relation:
    return _Builder(inflector).relation()


class _Builder:
    def __init__(self, inflector: CompiledInflector) -> None:
        self._inflector = inflector
        self._last_cells = self._cells_within_morpheme()
        self._labels: dict[Letter, int] = {}
        self._arcs = array("i")  # source, label, target
        self._size = 2
        self._numbers: dict[_Place, int] = {}
        self._agenda: list[_Place] = []

    def relation(self) -> Relation:
        most = limit("states")
        for index, lemma in enumerate(self._inflector.lemmas):
            for row in self._inflector.rows(index):
                state, symbols = self._inflector.program(row)
                start = _Place(tuple(symbols), state, _Phase.PREFIX, lemma, None)
                for letters, place in self._openings(start):
                    self._add_path(_START, letters, self._number(place))
                while self._agenda:
                    self._leave(self._agenda.pop())
                    if self._size > most:
                        raise exceeded("states", "the lexicon's relation needs more than {} states")
        alphabets: dict[str, list[str]] = {tape: [] for tape in _TAPES}
        for letter in self._labels:
            if isinstance(letter, tuple):
                alphabets[letter[0]].append(letter[1])
        acceptor = from_arcs(self._arcs[0::3], self._arcs[1::3], self._arcs[2::3], [_END])
        return Relation(Tapes(alphabets, _PARTITIONS), acceptor.minimized(), list(self._labels))

    def _cells_within_morpheme(self) -> dict[int, set[int]]:
        """For each state, the cells that some entry reaches from it without a boundary."""
        sources: dict[int, set[int]] = {}
        agenda = []
        for state, symbol in self._inflector.choices:
            for pair, target in self._inflector.moves(state, symbol):
                if pair == TO_CELL:
                    agenda.append((state, target))
                elif not is_boundary(*self._inflector.pairs[pair]):
                    sources.setdefault(target, set()).add(state)
        cells: dict[int, set[int]] = {}
        while agenda:
            state, cell = agenda.pop()
            if cell not in cells.setdefault(state, set()):
                cells[state].add(cell)
                agenda += [(source, cell) for source in sources.get(state, ())]
        return cells

    def _openings(self, place: _Place) -> Iterator[tuple[list[Letter], _Place]]:
        """The ways to start a morpheme: with or without the lemma, and with or without tags."""
        letters: list[Letter] = []
        if place.phase is _Phase.PREFIX:
            has_slots = len(place.unread) > 1
            if has_slots:
                yield [], place
            letters = [("lemma", letter) for letter in place.lemma]
            place = place._replace(phase=_Phase.PROMISED if has_slots else _Phase.REST, lemma="")
        yield letters, place
        for cell in self._last_cells.get(place.state, ()):
            tags = [("features", tag) for tag in self._inflector.cells[cell]]
            yield [*letters, *tags], place._replace(cell=cell)

    def _leave(self, place: _Place) -> None:
        source = self._numbers[place]
        for number, read, target in self._inflector.arcs(place.unread, 0, place.state):
            if number == TO_CELL:
                if target == place.cell:
                    self._add_path(source, ["morpheme"], _END)
                continue
            pair = self._inflector.pairs[number]
            if UNKNOWN in pair or (read and place.phase is _Phase.PREFIX):
                continue
            phase = _Phase.REST if read else place.phase
            after = _Place(place.unread[read:], target, phase, place.lemma, place.cell)
            segment: list[Letter] = [one for one in zip(_TAPES[2:], pair, strict=True) if one[1]]
            if segment:
                segment.append("segment")
            if not is_boundary(*pair):
                if place.cell is None or place.cell in self._last_cells.get(target, ()):
                    self._add_path(source, segment, self._number(after))
            elif place.cell is None and phase is not _Phase.PROMISED:
                for letters, opened in self._openings(after):
                    self._add_path(source, ["morpheme", *letters, *segment], self._number(opened))

    def _number(self, place: _Place) -> int:
        if place not in self._numbers:
            self._numbers[place] = self._size
            self._size += 1
            self._agenda.append(place)
        return self._numbers[place]

    def _add_path(self, source: int, letters: list[Letter], target: int) -> None:
        labels = [self._labels.setdefault(letter, len(self._labels)) for letter in letters]
        for label in labels[:-1]:
            self._arcs.extend((source, label, self._size))
            source = self._size
            self._size += 1
        self._arcs.extend((source, labels[-1] if labels else EPSILON, target))
