"""A recipe as a row of parts, and the forms that it gives for an entry's strings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from tfs.compiler.readers import START, Phonology, Readers, named_symbols
from tfs.errors import NotFiniteStateError
from tfs.morphology import regular as r
from tfs.morphology.recipes import Recipe, RuleSet
from tfs.morphology.regular import Regular
from tfs.queries.fit.tracks import Node, Run, Track, Turn


class Part(NamedTuple):
    """A slot, some given symbols or, with neither, whatever its innermost template allows."""

    slot: int | None
    symbols: tuple[str, ...] | None
    track: Track
    entrance: Turn


END = Turn(0, None)


class Formation:
    """How a cell is formed. Cells with the same shape and rules share one, whatever their class."""

    def __init__(self, formations: Formations, recipe: Recipe) -> None:
        self.recipe = recipe
        self._formations = formations
        self._pieces = list(_pieces(recipe.shape, ()))
        self.slots = frozenset(p.index for p, _ in self._pieces if isinstance(p, r.Slot))

    @cached_property
    def parts(self) -> list[Part]:
        """The rules are compiled only if the cell is ever spelled."""
        parts, before = [], tuple[_Cover, ...]()
        for piece, covers in self._pieces:
            track = self._formations.track(self.recipe.rules, tuple(c.template for c in covers))
            free = sorted(named_symbols([self.recipe])) if piece is None else ()
            entrance = Turn(1 + sum(cover in before for cover in covers), track, tuple(free))
            slot = piece.index if isinstance(piece, r.Slot) else None
            parts.append(Part(slot, piece if isinstance(piece, tuple) else None, track, entrance))
            before = covers
        return parts

    @cached_property
    def _program(self) -> tuple[tuple[str, Node], list[tuple[int, Run]]]:
        """Where the first slot begins, and each slot with all that follows it up to the next."""
        runs: list[list[str | Turn]] = [[]]
        for part in self.parts:
            runs[-1] += [part.entrance, *(part.symbols or ())]
            if part.slot is not None:
                runs.append([])
        runs[-1].append(END)
        _, start = self._formations.track(self.recipe.rules, ()).node([("", (START,))])
        slots = [part.slot for part in self.parts if part.slot is not None]
        return start[Run(runs[0])], list(zip(slots, map(Run, runs[1:]), strict=True))

    def admits(self, strings: Sequence[str]) -> bool:
        """Whether the slots that are no part of this form are as the cell wants them."""
        for index, language in self.recipe.conditions:
            if not self.parts[0].track.phonology.fits(language, strings[index]):
                return False
        return True

    def spell(self, strings: Sequence[str | None]) -> list[str]:
        (text, node), steps = self._program
        for slot, run in steps:
            for symbol in strings[slot] or "":
                more, node = node[symbol]
                text += more
            more, node = node[run]
            text += more
        return [text + rest for rest, _ in node.spellings]


class Formations:
    """Makes each formation, track and phonology once."""

    def __init__(self) -> None:
        self._made: dict[object, Formation] = {}
        self._readers: dict[RuleSet, Readers] = {}
        self.track = cache(self._track)

    def of(self, recipe: Recipe) -> Formation:
        key = (recipe.shape, recipe.rules, recipe.conditions)
        if key not in self._made:
            self._made[key] = Formation(self, recipe)
        return self._made[key]

    def _track(self, rules: RuleSet, templates: tuple[Regular, ...]) -> Track:
        if rules not in self._readers:
            # The rules of all the recipes known so far are compiled over one alphabet, each once.
            new = [f.recipe for f in self._made.values() if f.recipe.rules not in self._readers]
            self._readers.update(dict.fromkeys((recipe.rules for recipe in new), Readers.of(new)))
        return Track(Phonology(rules, [], self._readers[rules]), templates)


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
