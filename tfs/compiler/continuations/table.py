"""The lookup table of a graph of continuation classes. `automata.lookup_pieces` reads it.

Each class is a trie of its lexical strings, and the kernel that builds every table runs the tries
through the machine here. An entry ends in a hit that names its piece of the analysis. One that adds
nothing, as `Nouns ;` does, has no hit, so the tries that it joins are searched as one.
"""

from __future__ import annotations

from array import array
from functools import cache
from itertools import islice
from unicodedata import normalize

from tfs.analyses import ANY_LETTER
from tfs.automata import lookup_pieces as kernel
from tfs.automata.lookup import OTHER
from tfs.automata.lookup_builder import (
    ENDINGS,
    EVENT,
    FREE,
    LAST_EVENT,
    SILENT,
    Moves,
    TableBuilder,
)
from tfs.automata.sorting import Sorted
from tfs.compiler import tfsc
from tfs.compiler.continuations.walk import Walker, morphs_of, written
from tfs.compiler.sounds import UNKNOWN, Morph
from tfs.compiler.storage import store
from tfs.compiler.table.building import finished, may_join
from tfs.errors import TfsError
from tfs.rules.regular import ZERO
from tfs.syntax.lexc import ANALYSIS
from tfs.words.flags import Flag

_KINDS = {
    "P": kernel.SET,
    "C": kernel.SET,
    "N": kernel.NEGATE,
    "R": kernel.REQUIRE,
    "D": kernel.DISALLOW,
    "U": kernel.UNIFY,
}
# What a state of the machine does: it is in a trie, before a class or an event, or within a symbol.
_READING, _ENTERING, _SIGNALLING, _SPELLING = range(4)

_Move = tuple[int, int]
_Ending = tuple[int, int]  # the state of the graph that follows, and the offset of an event or 0


def build_image(walker: Walker) -> tfsc.Image:
    image = tfsc.Image()
    arcs = [arc for row in walker.paradigm.arcs for arc in row]
    pieces = b"".join(tfsc.pack(morphs_of(arc).analyses) for arc in arcs)
    image.lemmas, image.entries = Sorted(pieces).distinct()
    letters = "".join(map(written, walker.symbols))
    has_other = UNKNOWN in walker.codes.values()
    machine = _Machine(walker, decomposed=any(map(may_join, letters)))
    builder = TableBuilder(machine.expand)
    numbers = iter(image.entries)
    for state, row in enumerate(walker.paradigm.arcs):
        named = {id(arc): array("i", islice(numbers, len(morphs_of(arc).lexical))) for arc in row}
        for morph, group in walker.groups(state, ANALYSIS).items():
            endings, hits = array("i"), array("i")
            for arc in group:
                morphs = morphs_of(arc)
                for piece, number in zip(morphs.analyses, named[id(arc)], strict=True):
                    hits.append(number if piece else -1)
                    endings.append(machine.ending(arc.target, morphs.flags, piece == ANY_LETTER))
            keys = b"".join(tfsc.pack(morphs_of(arc).lexical) for arc in group)
            root = builder.add(keys, endings, hits, Sorted(keys).order)
            machine.roots.setdefault(state, []).append((morph, root))
    image.table = finished(builder)
    image.events = machine.events
    image.tags, image.cells = b"", tfsc.pack(machine.flag_names)
    image.flags = array("i", [tfsc.PIECES | tfsc.DECOMPOSED * machine.decomposed])
    named_letters = {symbol for symbol in walker.symbols if len(symbol) == 1 and has_other}
    image.alphabet = array("i", sorted(map(ord, named_letters)))
    store(walker.product, image)
    return image


class _Machine:
    """Reads the symbols of an entry and then the number of its ending, and writes the surface."""

    def __init__(self, walker: Walker, *, decomposed: bool) -> None:
        self.decomposed = decomposed
        self.roots: dict[int, list[tuple[Morph, int]]] = {}
        self.events = array("i", [0])
        self.flag_names: list[str] = []  # the features and values, by their numbers
        self.ending = cache(self._add_ending)
        self._walker = walker
        self._endings: list[_Ending] = []
        self._offset = cache(self._add_event)
        self._name = cache(self._add_name)
        self._written = cache(lambda s: normalize("NFD", written(s)) if decomposed else written(s))
        self._states: list[tuple] = []  # type: ignore[type-arg]
        self._numbers: dict[object, int] = {}
        self._add_name("")
        first = walker.first()
        self._number((_ENTERING, first.state, first.sound))

    def expand(self, number: int, symbol: int) -> Moves:
        kind, *state = self._states[number]
        if kind == _READING:
            return self._reading(symbol, *state)
        if symbol != FREE:
            return ()
        if kind == _ENTERING:
            return self._entering(*state)
        return ((EVENT + state[0], state[1]) if kind == _SIGNALLING else self._writing(*state),)

    def _entering(self, state: int, sound: int) -> Moves:
        if state == self._walker.exit:
            return ((LAST_EVENT, 0),) * self._walker.product.sounds.accepts(sound)
        return tuple(
            (SILENT - root, self._number((_READING, morph, sound, False)))
            for morph, root in self.roots.get(state, ())
        )

    def _reading(self, symbol: int, morph: Morph, sound: int, has_inserted: bool) -> Moves:
        if symbol >= ENDINGS:
            target, event = self._endings[symbol - ENDINGS]
            # An insertion between two entries is left to the second, or it would have two paths.
            if has_inserted and target != self._walker.exit:
                return ()
            following = self._number((_ENTERING, target, sound))
            return ((0, self._number((_SIGNALLING, event, following)) if event else following),)
        lexical = ZERO if symbol == FREE else self._walker.codes.get(chr(symbol), chr(symbol))
        inserts = symbol == FREE and not self._walker.is_scoped
        moves = []
        for pair in morph.pairs(lexical):  # the kernel remembers the moves, so `steps` need not
            if (after := morph.step(sound, pair)) >= 0:
                following = self._number((_READING, morph, after, inserts))
                moves.append(self._writing(self._written(pair[1]), following))
        return tuple(moves)

    def _writing(self, text: str, target: int) -> _Move:
        if len(text) > 1:
            return ord(text[0]), self._number((_SPELLING, text[1:], target))
        return (OTHER if text == UNKNOWN else ord(text) if text else SILENT), target

    def _number(self, state: tuple[object, ...]) -> int:
        number = self._numbers.setdefault(state, len(self._states))
        if number == len(self._states):
            self._states.append(state)
        return number

    def _add_ending(self, target: int, flags: tuple[Flag, ...], is_deferred: bool) -> int:
        """A letter that `?` copies is not in the table, so such a word is left to the graph."""
        event = [
            (self._name(feature) << 15 | (self._name(value) if value and operator != "C" else 0))
            << 4
            | _KINDS[operator]
            for operator, feature, value in flags
        ] + [kernel.DEFER] * is_deferred
        self._endings.append((target, self._offset(tuple(event)) if event else 0))
        return len(self._endings) - 1

    def _add_name(self, name: str) -> int:
        if len(self.flag_names) == 1 << 12:
            raise TfsError(
                "the flag diacritics have more than 4,095 features and values; use fewer"
            )
        self.flag_names.append(name)
        return len(self.flag_names) - 1

    def _add_event(self, event: tuple[int, ...]) -> int:
        offset = len(self.events)
        self.events.extend((*event, 0))
        return offset
