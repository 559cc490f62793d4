"""The lookup table of a graph of continuation classes. `automata.lookup_pieces` reads it.

The graph becomes an acceptor, in which an entry is its lexical string and then its **marks**: one
for its piece of the analysis, and one for its flags. That is composed with the rules and minimized,
and each mark becomes a hit. An entry such as `Nouns ;` has no mark, so the classes that it joins
are searched as one.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate, islice
from unicodedata import normalize

from tfs.analyses import ANY_LETTER
from tfs.automata import lookup_pieces as kernel
from tfs.automata.acceptor import EPSILON, Acceptor, from_arcs
from tfs.automata.composition import Composition, Sounds, lookup_table
from tfs.automata.lookup import OTHER
from tfs.automata.sorting import Sorted
from tfs.compiler import tfsc
from tfs.compiler.continuations.walk import Walker, morphs_of, written
from tfs.compiler.sounds import UNKNOWN
from tfs.compiler.storage import store
from tfs.compiler.table.building import may_join
from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.progress import bar
from tfs.rules.regular import ZERO, SymbolPair
from tfs.syntax.lexc import ANALYSIS
from tfs.words.flags import Flag
from tfs.words.graph import Arc

_KINDS = {
    "P": kernel.SET,
    "C": kernel.SET,
    "N": kernel.NEGATE,
    "R": kernel.REQUIRE,
    "D": kernel.DISALLOW,
    "U": kernel.UNIFY,
}
_SLICE = 200_000  # items between two chances for Ctrl-C
_ITEMS_PER_STATE = 10  # an item takes little memory, and most are soon dropped


def build_image(walker: Walker) -> tfsc.Image:
    assert not walker.is_scoped
    image = tfsc.Image()
    arcs = [arc for row in walker.paradigm.arcs for arc in row]
    pieces = b"".join(tfsc.pack(morphs_of(arc).analyses) for arc in arcs)
    image.lemmas, image.entries = Sorted(pieces).distinct()
    store(walker.product, image)
    decomposed = any(map(may_join, "".join(map(written, walker.symbols))))
    spell = (lambda symbol: normalize("NFD", written(symbol))) if decomposed else written
    builder = _Builder(walker, arcs, image.lemmas.count(b"\xff"), spell)
    image.table = builder.table(iter(image.entries))
    image.events = builder.events
    image.tags, image.cells = b"", tfsc.pack(builder.flag_names)
    image.flags = array("i", [tfsc.PIECES | tfsc.DECOMPOSED * decomposed])
    has_other = UNKNOWN in walker.codes.values()
    letters = (symbol for symbol in walker.symbols if len(symbol) == 1 and has_other)
    image.alphabet = array("i", sorted(map(ord, letters)))
    return image


def survivors(walker: Walker, watched: Sequence[str]) -> tuple[set[int], set[str]]:
    """The rows that are part of some word, and those of some surface symbols that a word has.

    Rows are numbered through all arcs, and one with no piece is left out. No flag is tested.
    """
    arcs = [arc for row in walker.paradigm.arcs for arc in row]
    count = sum(len(morphs_of(arc).analyses) for arc in arcs)
    letters = {symbol: chr(number) for number, symbol in enumerate(watched)}
    builder = _Builder(walker, arcs, count, lambda symbol: letters.get(symbol, ""))
    rows, points = builder.survivors(iter(range(count)))
    return rows, {symbol for symbol in watched if ord(letters[symbol]) in points}


class _Builder:
    """Labels are lexical symbols or surface characters, then pieces, then events by offset."""

    def __init__(
        self, walker: Walker, arcs: list[Arc], pieces: int, spell: Callable[[str], str]
    ) -> None:
        self.events = array("i", [0])
        self.flag_names = [""]  # the features and values, by their numbers
        self._walker = walker
        self._event = cache(self._add_event)
        self._name = cache(self._add_name)
        self._codes = [ZERO, *sorted(set("".join("".join(morphs_of(a).lexical) for a in arcs)))]
        symbols = (walker.codes.get(code, code) for code in self._codes)
        self._pairs = [walker.morph(arcs[0]).pairs(symbol) if arcs else [] for symbol in symbols]
        self._spellings = {
            surface: [OTHER if c == UNKNOWN else ord(c) for c in spell(surface)]
            for row in self._pairs
            for _, surface in row
        }
        self._points = sorted(set[int]().union(*self._spellings.values()))
        self._first_piece = max(len(self._codes), len(self._points))
        self._first_event = self._first_piece + pieces

    def table(self, pieces: Iterator[int]) -> array[int]:
        words = from_arcs(*self._composed(self._lexicon(pieces))).minimized()
        values = array("i", self._points + [0] * (self._first_piece - len(self._points)))
        values.extend(range(self._first_event - self._first_piece))
        values.extend(range(-1, ~len(self.events), -1))
        parts = words.offsets, words.labels, words.targets, words.finals
        return lookup_table(parts, values, self._first_piece)

    def survivors(self, pieces: Iterator[int]) -> tuple[set[int], set[int]]:
        """The pieces and the code points that the table would have."""
        labels, first = set(self._composed(self._lexicon(pieces))[1]), self._first_piece
        points = {point for label, point in enumerate(self._points) if label in labels}
        return {label - first for label in labels if first <= label < self._first_event}, points

    def _lexicon(self, pieces: Iterator[int]) -> Acceptor:
        """Each entry is a chain of new states, all of which are laid out at once."""
        walker = self._walker
        symbols = {ord(code): number for number, code in enumerate(self._codes) if code}
        symbols[ord("\n")] = 0  # where the mark of an entry's piece goes
        sources, labels, targets = array("i"), array("i"), array("i")
        fresh = len(walker.paradigm.arcs)
        for state, row in enumerate(walker.paradigm.arcs):
            for arc in row:
                morphs = morphs_of(arc)
                numbers = list(islice(pieces, len(morphs.lexical)))
                if not morphs.serves & ANALYSIS:
                    continue
                text = "\n".join([*morphs.lexical, ""])
                place = len(labels)
                labels.extend(map(symbols.__getitem__, map(ord, text)))
                sources.extend(range(fresh, fresh + len(text)))
                targets.extend(range(fresh + 1, fresh + 1 + len(text)))
                fresh += len(text) + 2
                end = fresh - 2 if morphs.flags else arc.target
                rows = zip(morphs.lexical, morphs.analyses, numbers, strict=True)
                for lexical, piece, number in rows:
                    sources[place] = state
                    place += len(lexical) + 1
                    labels[place - 1] = self._first_piece + number if piece else EPSILON
                    targets[place - 1] = end
                    if piece == ANY_LETTER:  # the table cannot copy a letter, but the graph can
                        labels[place - 1] = self._first_event + self._event(None)
                if morphs.flags:
                    sources.append(end)
                    labels.append(self._first_event + self._event(morphs.flags))
                    targets.append(arc.target)
        return from_arcs(sources, labels, targets, [walker.exit], [walker.start.state]).minimized()

    def _composed(self, lexicon: Acceptor) -> tuple[array[int], ...]:
        pairs = [pair for row in self._pairs for pair in row]
        sounds, kinds = self._sounds(pairs)
        labels = {point: label for label, point in enumerate(self._points)}
        spelled = [[labels[c] for c in self._spellings[pair[1]]] or [EPSILON] for pair in pairs]
        firsts, bounds = (accumulate(map(len, rows), initial=0) for rows in (self._pairs, spelled))
        spellings = array("i", [label for row in spelled for label in row])
        composition = Composition(
            (lexicon.offsets, lexicon.labels, lexicon.targets, lexicon.finals),
            self._first_piece,
            sounds,
            (array("i", firsts), kinds, array("i", bounds), spellings),
        )
        with bar.get()("compiling") as progress:
            while composition.advance(_SLICE):
                if composition.items.count > _ITEMS_PER_STATE * limit("states"):
                    raise exceeded("states", "the lexicon's forms need more than {} states")
                if progress:
                    progress(composition.done, composition.items.count)
        return composition.trimmed()

    def _sounds(self, pairs: list[SymbolPair]) -> tuple[Sounds, array[int]]:
        """The rules as the kernel runs them, and the class of each pair."""
        automata = [*map(self._walker.product.automata.get, self._walker.start.rules)]
        columns = [tuple(1 + one.label(pair) for one in automata) for pair in pairs]
        kinds = {column: kind for kind, column in enumerate(dict.fromkeys(columns))}
        steps, starts = array("i"), array("i")
        for rule, (acceptor, *_) in enumerate(automata):
            width = 1 + max([1 + max(acceptor.labels, default=0), *(c[rule] for c in kinds)])
            start = len(steps)
            starts.append(start)
            steps.extend(array("i", [-1]) * (width * len(acceptor)))
            for state, is_final in enumerate(acceptor.finals):
                steps[start + width * state] = is_final
                for label, target in acceptor.arcs(state):
                    steps[start + width * state + 1 + label] = start + width * target
        sounds = Sounds(steps, starts, array("i", [place for column in kinds for place in column]))
        return sounds, array("i", map(kinds.__getitem__, columns))

    def _add_event(self, flags: tuple[Flag, ...] | None) -> int:
        """With no flags given, the event defers the word."""
        offset = len(self.events)
        for operator, feature, value in flags or ():
            number = self._name(value) if value and operator != "C" else 0
            self.events.append((self._name(feature) << 15 | number) << 4 | _KINDS[operator])
        self.events.extend([0] if flags else [kernel.DEFER, 0])
        return offset

    def _add_name(self, name: str) -> int:
        if len(self.flag_names) == 1 << 12:
            raise TfsError("the flags have more than 4,095 features and values; use fewer")
        self.flag_names.append(name)
        return len(self.flag_names) - 1
