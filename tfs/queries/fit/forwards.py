"""A recipe as a row of parts, and the forms that it gives for an entry's strings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from tfs.compiler.readers import START, Phonology, named_symbols
from tfs.errors import NotFiniteStateError
from tfs.limits import limit
from tfs.morphology import regular as r
from tfs.morphology.recipes import Recipe, RuleSet
from tfs.morphology.regular import ZERO, Regular, SymbolPair

States = tuple[int, ...]  # of the rules, and of each template that is being read
Spelling = tuple[str, States]


class Track:
    """The rules, and the templates that cover one part of a word, read side by side."""

    def __init__(self, phonology: Phonology, templates: tuple[Regular, ...]) -> None:
        self.phonology = phonology
        self._readers = [phonology.rules, *map(phonology.reader, templates)]
        self._most = limit("results")
        self.step = cache(self._step)
        self.read = cache(self._read)
        self.inserted = cache(self._inserted)
        self.leave = cache(self._leave)

    def _step(self, states: States, pair: SymbolPair) -> States | None:
        steps = zip(self._readers, states, strict=True)
        targets = tuple([reader.step(state, pair) for reader, state in steps])
        return None if -1 in targets else targets

    def _read(self, states: States, lexical: str) -> list[Spelling]:
        """The ways to spell one symbol and what is inserted after it."""
        return [
            (pair[1] + more, end)
            for pair in self.phonology.realizations(lexical)
            if (target := self.step(states, pair)) is not None
            for more, end in self.inserted(target)
        ]

    def _inserted(self, states: States) -> list[Spelling]:
        return self.repeated(states, self.phonology.realizations(ZERO))

    def repeated(self, states: States, pairs: list[SymbolPair]) -> list[Spelling]:
        """The shortest ways to read any number of these pairs."""
        found = [("", states)]
        for text, source in found:
            if len(found) > self._most:
                break
            for pair in pairs:
                target = self.step(source, pair)
                if target is not None and (text + pair[1], target) not in found:
                    found.append((text + pair[1], target))
        return found

    def _leave(self, states: States, kept: int, width: int) -> States | None:
        """Close all readers but the first `kept`, and open new ones up to `width`."""
        closed = zip(self._readers[kept:], states[kept:], strict=True)
        if not all(reader.accepts(state) for reader, state in closed):
            return None
        return states[:kept] + (START,) * (width - kept)


class Part(NamedTuple):
    """A slot, some given symbols or, with neither, whatever its innermost template allows."""

    slot: int | None
    symbols: tuple[str, ...] | None
    track: Track
    kept: int  # how many readers go on into the next part
    width: int  # how many the next part has


class Formation:
    """How a cell is formed. Cells with the same shape and rules share one, whatever their class."""

    def __init__(self, formations: Formations, recipe: Recipe) -> None:
        self.recipe = recipe
        self._formations = formations
        self._pieces = list(_pieces(recipe.shape, ()))
        self.slots = frozenset(p.index for p, _ in self._pieces if isinstance(p, r.Slot))
        self.start = (START,) * (1 + len(self._pieces[0][1]))
        self._parts: list[Part] = []
        self._most = limit("results")
        self._free = cache(self._anything)

    @property
    def parts(self) -> list[Part]:
        """The rules are compiled only if the cell is ever spelled."""
        if not self._parts:
            following = [covers for _, covers in self._pieces[1:]]
            for (piece, covers), after in zip(self._pieces, [*following, None], strict=True):
                templates = tuple(cover.template for cover in covers)
                self._parts.append(
                    Part(
                        piece.index if isinstance(piece, r.Slot) else None,
                        piece if isinstance(piece, tuple) else None,
                        self._formations.track(self.recipe.rules, templates),
                        0 if after is None else 1 + sum(cover in after for cover in covers),
                        0 if after is None else 1 + len(after),
                    )
                )
        return self._parts

    def admits(self, strings: Sequence[str]) -> bool:
        """Whether the slots that are no part of this form are as the cell wants them."""
        phonology = self.parts[0].track.phonology
        return all(phonology.fits(language, strings[i]) for i, language in self.recipe.conditions)

    def spell(self, strings: Sequence[str | None], word: str | None = None) -> list[str]:
        """The forms, or only the one that is `word`."""
        layer: list[Spelling] = [("", self.start)]
        for part in self.parts:
            track = part.track
            symbols = part.symbols if part.slot is None else strings[part.slot]
            begin = track.inserted if symbols is not None else self._free(track)
            layer = [(text + more, end) for text, states in layer for more, end in begin(states)]
            read = track.read
            for symbol in symbols or ():
                layer = [
                    (text + more, end)
                    for text, states in layer
                    for more, end in read(states, symbol)
                ]
                if word is not None:
                    layer = [spelling for spelling in layer if word.startswith(spelling[0])]
                    if not layer:
                        return []
                if len(layer) > self._most:
                    layer = list(dict.fromkeys(layer))[: self._most]
            layer = [
                (text, onward)
                for text, states in layer
                if (onward := track.leave(states, part.kept, part.width)) is not None
            ]
        return list(dict.fromkeys(text for text, _ in layer if word is None or text == word))

    def _anything(self, track: Track) -> Callable[[States], list[Spelling]]:
        symbols = [ZERO, *sorted(named_symbols([self.recipe]))]
        pairs = [pair for symbol in symbols for pair in track.phonology.realizations(symbol)]
        return cache(lambda states: track.repeated(states, pairs))


class Formations:
    """Makes each formation, track and phonology once."""

    def __init__(self) -> None:
        self._made: dict[object, Formation] = {}
        self._phonology = cache(lambda rules: Phonology(rules, []))
        self.track = cache(self._track)

    def of(self, recipe: Recipe) -> Formation:
        key = (recipe.shape, recipe.rules, recipe.conditions)
        if key not in self._made:
            self._made[key] = Formation(self, recipe)
        return self._made[key]

    def _track(self, rules: RuleSet, templates: tuple[Regular, ...]) -> Track:
        return Track(self._phonology(rules), templates)


class _Cover:
    """One use of a template, which may reach over several parts."""

    def __init__(self, template: Regular) -> None:
        self.template = template


_Piece = tuple[r.Slot | tuple[str, ...] | None, tuple[_Cover, ...]]


def _pieces(shape: Regular, covers: tuple[_Cover, ...]) -> Iterator[_Piece]:
    if isinstance(shape, r.Slot):
        yield shape, covers
    elif (symbols := r.lexical_string(shape)) is not None:
        yield symbols, covers
    elif isinstance(shape, r.Concatenation):
        for part in shape.parts:
            yield from _pieces(part, covers)
    elif isinstance(shape, r.Intersection) and (inner := _spelled_out(shape.parts)):
        others = (_Cover(part) for part in shape.parts if part is not inner)
        yield from _pieces(inner, (*covers, *others))
    else:
        yield None, (*covers, _Cover(shape))


def _spelled_out(parts: Sequence[Regular]) -> Regular | None:
    """The one of some intersected languages that says what the symbols are."""
    slotted = [part for part in parts if any(isinstance(n, r.Slot) for n in r.nodes(part))]
    if len(slotted) > 1:
        raise NotFiniteStateError("two of its slots are the same part of the word")
    literals = (part for part in parts if r.lexical_string(part) is not None)
    return slotted[0] if slotted else next(literals, None)
