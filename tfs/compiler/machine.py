"""The automaton that stems are run through: each program intersected with its rules, lazily.

It reads an entry's slots and then the number of its endings, and its moves are labelled with
pairs. Only the moves that some entry asks for are ever built.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple
from unicodedata import normalize

from tfs.automata.lookup import OTHER
from tfs.automata.lookup_builder import ENDINGS, FINAL, FREE, SILENT, Moves
from tfs.compiler.programs import Do, Step
from tfs.compiler.readers import START, Phonology, Reader
from tfs.compiler.tfsc import NO_PAIR, SLOT_END, TO_CELL, UNKNOWN
from tfs.limits import exceeded, limit
from tfs.rules.regular import ALL_SYMBOLS, ZERO, SymbolPair

# Plain tuples, since the compiler makes little else: the rules, the step, the state of the rules,
# and the languages being read, with their states.
_Place = tuple[Phonology, Step, int, tuple[tuple[Reader, int], ...]]
_Moves = list[tuple[SymbolPair | None, _Place]]
_SLOT_END = ord(SLOT_END)
_WEIGHT = 5  # a state here takes as much memory as so many of an acceptor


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
        self._spellings: dict[SymbolPair | None, tuple[int, int, str]] = {}
        self._trees: list[Step] = []
        self._states: list[_Place | _Spelling] = []
        self._numbers: dict[_Place | _Spelling, int] = {}
        self._most = limit("states") // _WEIGHT

    def start(self, phonology: Phonology, head: Step) -> int:
        return self._number((phonology, head, START, ()))

    def number_endings(self, tree: Step) -> int:
        if tree not in self._endings:
            self._endings[tree] = len(self._trees)
            self._trees.append(tree)
        return self._endings[tree]

    def expand(self, state: int, symbol: int) -> Moves:
        """Record the moves on a symbol, and give them by surface character. Ask once for each."""
        place = self._states[state]
        if isinstance(place, _Spelling):
            if symbol != FREE:
                return ()
            rest, target = place
            if rest[1:]:
                target = self._number(_Spelling(rest[1:], target))
            return ((_output(rest), target),)
        spelled = []
        if symbol == FREE:
            phonology, step, rules, _ = place
            if step.instruction.do is Do.FINISH and phonology.rules.accepts(rules):
                self.moves.extend((state, FREE, TO_CELL, step.instruction.argument))
                spelled.append((FINAL, step.instruction.argument))
        for pair, following in self._free(place) if symbol == FREE else self._read(place, symbol):
            target = self._number(following)
            label, output, rest = self._spellings.get(pair) or self._meet(pair)
            self.moves.extend((state, symbol, label, target))
            spelled.append((output, self._number(_Spelling(rest, target)) if rest else target))
        return tuple(spelled)

    def _meet(self, pair: SymbolPair | None) -> tuple[int, int, str]:
        """A pair's number, the first character of its surface side, and the others."""
        label = NO_PAIR if pair is None else self.pairs.setdefault(pair, len(self.pairs))
        surface = pair[1] if pair else ""
        if self._decomposed:
            surface = normalize("NFD", surface)
        self._spellings[pair] = found = label, _output(surface), surface[1:]
        return found

    def _number(self, state: _Place | _Spelling) -> int:
        number = self._numbers.setdefault(state, len(self._states))
        if number == len(self._states):
            if number >= self._most:
                text = "the lexicon's rules and endings need more memory than {} states are allowed"
                raise exceeded("states", text)
            self._states.append(state)
        return number

    def _read(self, place: _Place, symbol: int) -> _Moves:
        phonology, step, rules, languages = place
        if symbol >= ENDINGS:
            if step.instruction.do is Do.CUT:
                return [(None, (phonology, self._trees[symbol - ENDINGS], rules, languages))]
        elif step.instruction.do is Do.SLOT and step.next:
            if symbol == _SLOT_END:
                return [(None, (phonology, step.next, rules, languages))]
            return _advance(place, phonology.realizations(chr(symbol)), step)
        return []

    def _free(self, place: _Place) -> _Moves:
        phonology, step, rules, languages = place
        do, argument, padded = step.instruction
        moves = _advance(place, phonology.realizations(ZERO), step) if padded else []
        if do is Do.SLOT:
            return moves
        if do is Do.BRANCH:
            moves += [(None, (phonology, one, rules, languages)) for one in argument]
        if step.next is None:
            return moves
        if do is Do.PAIR:
            return moves + _advance(place, phonology.matching(*argument), step.next)
        if do is Do.ANY:
            moves += _advance(place, phonology.matching(ALL_SYMBOLS, ALL_SYMBOLS), step)
        elif do is Do.OPEN:
            languages += ((phonology.reader(argument), START),)
        elif do is Do.CLOSE:
            language, state = languages[-1]
            if not language.accepts(state):
                return moves
            languages = languages[:-1]
        return [*moves, (None, (phonology, step.next, rules, languages))]


def _output(surface: str) -> int:
    return OTHER if surface == UNKNOWN else ord(surface[0]) if surface else SILENT


def _advance(place: _Place, pairs: list[SymbolPair], step: Step) -> _Moves:
    phonology, _, rules, languages = place
    moves: _Moves = []
    for pair in pairs:
        after = phonology.rules.step(rules, pair)
        if after < 0:
            continue
        read = languages and tuple([(one, one.step(state, pair)) for one, state in languages])
        if not read or all(state >= 0 for _, state in read):
            moves.append((pair, (phonology, step, after, read)))
    return moves
