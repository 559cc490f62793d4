"""The steps run through the sound rules, as the kernel asks for them.

The machine reads an entry's strings and then the number of its endings, and writes the surface a
character at a time. Only the moves that some stem leads to are ever built.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple
from unicodedata import normalize

from tfs.automata import lookup
from tfs.automata.lookup_builder import ENDINGS, EVENT, FINAL, FREE, LAST_EVENT, SILENT, Moves
from tfs.compiler.listing import Tags
from tfs.compiler.sounds import DEAD, UNKNOWN, Morph
from tfs.compiler.table.steps import STEM_END, Do, Event, Exit, Step, Steps, Trie, operation
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO
from tfs.words.delphin.affixes import fold
from tfs.words.graph import WORD

_Place = tuple[Step, int, int]  # a step, the symbols of it that are read, and the sound state
_Move = tuple[int, int]
_STEM_END = ord(STEM_END)
_WEIGHT = 5  # a state here takes as much memory as so many of an acceptor


class _Spelling(NamedTuple):
    """Partway through a surface symbol of several characters."""

    rest: str
    target: int


class Machine:
    """`cells` numbers the tags of listed cells, and may grow. `roots` is to be filled in."""

    def __init__(
        self, steps: Steps, cells: dict[Tags, int], decomposed: bool, is_caseless: bool
    ) -> None:
        self.events = array("i", [0] * steps.has_events)
        self.roots: dict[Trie, int] = {}
        self._steps = steps
        self._product = steps.product
        self._cells = cells
        self._endings = list(steps.endings)
        self._starts = cache(steps.starts)
        self._offset = cache(self._add_event)
        self._written = cache(lambda text: normalize("NFD", text) if decomposed else text)
        if is_caseless:
            cased = self._written
            self._written = cache(lambda text: cased(fold(text)))
        self._states: list[_Place | _Spelling | None] = [None]  # None is the start
        self._numbers: dict[_Place | _Spelling, int] = {}
        self._most = limit("states") // _WEIGHT

    def expand(self, state: int, symbol: int) -> Moves:
        """The moves on a symbol, each as what it writes and its target."""
        place = self._states[state]
        if place is None or isinstance(place, _Spelling):
            if symbol != FREE:
                return ()
            if place is None:
                return tuple(self._silent(*word) for word in self._steps.words)
            return (self._writing(*place),)
        step, read, sound = place
        if symbol == FREE:
            return tuple(self._free(step, read, sound))
        if symbol >= ENDINGS:
            following = step.next or self._endings[symbol - ENDINGS]
            return (self._silent(following, sound),) if step.do is Do.LEAF and following else ()
        if step.do is not Do.STEM:
            return ()
        if symbol == _STEM_END:
            return tuple(self._closing(step, step.argument, sound))
        return tuple(self._pairs(step.argument, sound, chr(symbol), step, 0))

    def _free(self, step: Step, read: int, sound: int) -> Iterable[_Move]:
        do, argument, following = step.do, step.argument, step.next
        if do is Do.STEM:
            return self._pairs(argument, sound, ZERO, step, 0)
        if do is Do.READ:
            return self._reading(step, read, sound)
        if do is Do.BRANCH or do is Do.CALL:
            steps = argument if do is Do.BRANCH else self._starts(argument)
            return [self._silent(each, sound) for each in steps]
        if do is Do.EXIT:
            return self._exit(argument, sound)
        if do is Do.LEAF or following is None:
            return ()
        if do is Do.INSERT:
            return self._pairs(argument, sound, ZERO, following, 0)
        output = SILENT - self.roots[argument] if do is Do.ENTER else EVENT + self._offset(argument)
        return [(output, self._number((following, 0, sound)))]

    def _reading(self, step: Step, read: int, sound: int) -> list[_Move]:
        morph, symbols = step.argument
        moves = self._pairs(morph, sound, ZERO, step, read)
        if symbols is not None and read < len(symbols):
            return moves + self._pairs(morph, sound, symbols[read], step, read + 1)
        for symbol in self._product.free_symbols(morph) if symbols is None else ():
            moves += self._pairs(morph, sound, symbol, step, 0)
        return moves + self._closing(step, morph, sound)

    def _closing(self, step: Step, morph: Morph, sound: int) -> list[_Move]:
        sound = morph.close(sound)
        return [self._silent(step.next, sound)] if step.next and sound != DEAD else []

    def _exit(self, exit: Exit, sound: int) -> Iterator[_Move]:
        steps = self._steps
        if exit.call == WORD:
            if self._product.sounds.accepts(sound):
                yield self._final(exit)
            return
        for place, has_lemma, step in steps.returns.get((exit.call, exit.answer), ()):
            kept = (*steps.tag_event(exit.tags), operation(lookup.KEEP))
            event = (*exit.event, *(kept if has_lemma else (operation(lookup.DROP),)))
            if place is not None:
                event = (operation(lookup.EXPECT, place), *event, operation(lookup.POP))
            yield EVENT + self._offset(event), self._number((step, 0, sound))

    def _final(self, exit: Exit) -> _Move:
        if not self._steps.has_events:
            return FINAL, self._cells.setdefault(exit.tags, len(self._cells))
        event = (*exit.event, *self._steps.tag_event(exit.tags))
        if exit.is_whole and exit.tags in self._cells:
            event += (operation(lookup.ORDER, self._cells[exit.tags]),)
        return LAST_EVENT, self._offset(event)

    def _pairs(self, morph: Morph, sound: int, symbol: str, step: Step, read: int) -> list[_Move]:
        return [
            self._writing(self._written(surface), self._number((step, read, target)))
            for (_, surface), target in morph.steps(sound, symbol)
        ]

    def _writing(self, text: str, target: int) -> _Move:
        if len(text) > 1:
            return ord(text[0]), self._number(_Spelling(text[1:], target))
        return (lookup.OTHER if text == UNKNOWN else ord(text) if text else SILENT), target

    def _silent(self, step: Step, sound: int) -> _Move:
        return SILENT, self._number((step, 0, sound))

    def _add_event(self, event: Event) -> int:
        offset = len(self.events)
        self.events.extend((*event, 0))
        return offset

    def _number(self, state: _Place | _Spelling) -> int:
        number = self._numbers.setdefault(state, len(self._states))
        if number == len(self._states):
            if number >= self._most:
                text = "the lexicon's rules and endings need more memory than {} states are allowed"
                raise exceeded("states", text)
            self._states.append(state)
        return number
