"""The automaton that stems are run through: each program intersected with its rules, lazily.

It reads an entry's slots and then the number of its endings, and its moves are labelled with
pairs. Only the moves that some entry asks for are ever built.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from tfs.automata.lookup import OTHER
from tfs.automata.lookup_builder import ENDINGS, FINAL, FREE, SILENT, Moves
from tfs.compiler.programs import Do, Step
from tfs.compiler.readers import START, Phonology, Reader
from tfs.compiler.tfsc import NO_PAIR, SLOT_END, TO_CELL, UNKNOWN
from tfs.limits import exceeded, limit
from tfs.morphology.regular import ALL_SYMBOLS, ZERO, SymbolPair


class _Place(NamedTuple):
    phonology: Phonology
    step: Step
    rules: int  # the state of the rules
    open: tuple[tuple[Reader, int], ...]  # the languages being read, with their states


class _Spelling(NamedTuple):
    """Partway through a surface symbol of several characters."""

    rest: str
    target: int


class Machine:
    def __init__(self, decomposed: bool) -> None:
        self._endings: dict[Step, int] = {}
        self.pairs: dict[SymbolPair, int] = {}
        self.moves = array("i")
        self._decomposed = decomposed
        self._trees: list[Step] = []
        self._states: list[_Place | _Spelling] = []
        self._numbers: dict[_Place | _Spelling, int] = {}
        self._most = limit("states")

    def start(self, phonology: Phonology, head: Step) -> int:
        return self._number(_Place(phonology, head, START, ()))

    def number_endings(self, tree: Step) -> int:
        if tree not in self._endings:
            self._endings[tree] = len(self._trees)
            self._trees.append(tree)
        return self._endings[tree]

    def expand(self, state: int, symbol: int) -> Moves:
        """Record the moves on a symbol, and give them by surface character. Ask once for each."""
        place = self._states[state]
        if isinstance(place, _Spelling):
            return (self._spell(*place),) if symbol == FREE else ()
        do, cell, _ = place.step.instruction
        spelled = []
        if do is Do.FINISH and symbol == FREE and place.phonology.rules.accepts(place.rules):
            self.moves.extend((state, FREE, TO_CELL, cell))
            spelled.append((FINAL, cell))
        for pair, following in self._free(place) if symbol == FREE else self._read(place, symbol):
            target = self._number(following)
            label = NO_PAIR if pair is None else self.pairs.setdefault(pair, len(self.pairs))
            self.moves.extend((state, symbol, label, target))
            surface = pair[1] if pair else ""
            if self._decomposed:
                surface = normalize("NFD", surface)
            spelled.append(self._spell(surface, target))
        return tuple(spelled)

    def _number(self, state: _Place | _Spelling) -> int:
        number = self._numbers.setdefault(state, len(self._states))
        if number == len(self._states):
            if number >= self._most:
                raise exceeded("states", "the lexicon's rules and endings need more than {} states")
            self._states.append(state)
        return number

    def _spell(self, surface: str, target: int) -> tuple[int, int]:
        if not surface:
            return SILENT, target
        if len(surface) > 1:
            target = self._number(_Spelling(surface[1:], target))
        return OTHER if surface == UNKNOWN else ord(surface[0]), target

    def _read(self, place: _Place, symbol: int) -> Iterator[tuple[SymbolPair | None, _Place]]:
        phonology, step, rules, languages = place
        if symbol >= ENDINGS:
            if step.instruction.do is Do.CUT:
                yield None, _Place(phonology, self._trees[symbol - ENDINGS], rules, languages)
        elif step.instruction.do is Do.SLOT and step.next:
            if symbol == ord(SLOT_END):
                yield None, _Place(phonology, step.next, rules, languages)
            else:
                yield from _advance(place, phonology.realizations(chr(symbol)), step)

    def _free(self, place: _Place) -> Iterator[tuple[SymbolPair | None, _Place]]:
        phonology, step, rules, languages = place
        do, argument, padded = step.instruction
        if padded:
            yield from _advance(place, phonology.realizations(ZERO), step)
        if do is Do.BRANCH:
            yield from ((None, _Place(phonology, one, rules, languages)) for one in argument)
        if step.next is None or do is Do.SLOT:
            return
        if do is Do.PAIR:
            yield from _advance(place, phonology.matching(*argument), step.next)
            return
        if do is Do.ANY:
            yield from _advance(place, phonology.matching(ALL_SYMBOLS, ALL_SYMBOLS), step)
        elif do is Do.OPEN:
            languages += ((phonology.reader(argument), START),)
        elif do is Do.CLOSE:
            language, state = languages[-1]
            if not language.accepts(state):
                return
            languages = languages[:-1]
        yield None, _Place(phonology, step.next, rules, languages)


def _advance(
    place: _Place, pairs: list[SymbolPair], step: Step
) -> Iterator[tuple[SymbolPair, _Place]]:
    for pair in pairs:
        rules = place.phonology.rules.step(place.rules, pair)
        if rules >= 0:
            languages = tuple((one, one.step(state, pair)) for one, state in place.open)
            if all(state >= 0 for _, state in languages):
                yield pair, _Place(place.phonology, step, rules, languages)
