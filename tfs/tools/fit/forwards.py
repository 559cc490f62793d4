"""A recipe run forwards: the forms that it gives for an entry's strings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from tfs.compiler.readers import START, Phonology, Readers, named_symbols
from tfs.rules.regular import Constraint, Regular
from tfs.tools.fit.outlines import Outline
from tfs.tools.fit.pieces import Cover, Piece, Pieces, is_two_sided, pieces_of, uncovered
from tfs.tools.fit.tracks import Node, Run, Track, Turn
from tfs.words.paradigms.recipes import Recipe, RuleSet

END = Turn(0, None)
_NO_RULES = RuleSet((), frozenset())


class Part(NamedTuple):
    """A piece, ready to be read."""

    slot: int | None
    symbols: tuple[str, ...] | None
    track: Track
    entrance: Turn


class Formation:
    """How a cell is formed. Cells with the same shape and rules share one, whatever their class."""

    def __init__(self, formations: Formations, recipe: Recipe, pieces: Pieces) -> None:
        self.recipe = recipe
        self.slots = frozenset(piece.slot for piece in pieces if piece.slot is not None)
        self.changes = len(recipe.rules.pairs)
        self._formations = formations
        self._pieces = pieces

    def without(self, rule: Constraint) -> Formation:
        """As it would be if the rule did not hold, and none of its changes were feasible."""
        rules = self._formations.without(self.recipe.rules, rule)
        return self._formations.of(replace(self.recipe, rules=rules), self._pieces)

    @cached_property
    def loose(self) -> Formation:
        """Without the templates that only say which stems a class takes. Many classes share it."""
        pieces = uncovered(self._pieces, is_two_sided)
        return self._formations.of(replace(self.recipe, conditions=()), pieces)

    @cached_property
    def outline(self) -> Outline:
        pieces = uncovered(self._pieces, lambda _: False)
        return self._formations.outline(pieces, self.recipe.rules.pairs)

    @cached_property
    def _screens(self) -> list[tuple[int, Formation]]:
        """For each slot that has such templates to itself, those alone."""
        covers = Counter(cover for piece in self._pieces for cover in piece.covers)
        recipe, screens = replace(self.recipe, rules=_NO_RULES, conditions=()), []
        for slot, _, over in self._pieces:
            own = [Cover(0, c.template) for c in over if covers[c] == 1]
            own = [cover for cover in own if not is_two_sided(cover.template)]
            if slot is not None and own:
                screens.append((slot, self._formations.of(recipe, (Piece(slot, None, (*own,)),))))
        return screens

    def takes(self, strings: Sequence[str | None]) -> bool:
        """False only if one of the strings is not as the class wants it. That is quickly seen."""
        return all(screen.spell(strings) for i, screen in self._screens if strings[i] is not None)

    @cached_property
    def parts(self) -> list[Part]:
        """The rules are compiled only if the cell is ever spelled."""
        parts, before = [], tuple[Cover, ...]()
        for piece in self._pieces:
            templates = tuple(cover.template for cover in piece.covers)
            track = self._formations.track(self.recipe.rules, templates)
            free = sorted(named_symbols([self.recipe])) if piece.is_free else ()
            entrance = Turn(1 + sum(cover in before for cover in piece.covers), track, tuple(free))
            parts.append(Part(piece.slot, piece.symbols, track, entrance))
            before = piece.covers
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
        self._pieces = cache(pieces_of)
        self.track = cache(self._track)
        self.outline = cache(Outline)
        self.without = cache(self._without)

    def of(self, recipe: Recipe, pieces: Pieces | None = None) -> Formation:
        pieces = pieces or self._pieces(recipe.shape)
        key = (pieces, recipe.rules, recipe.conditions)
        if key not in self._made:
            self._made[key] = Formation(self, recipe, pieces)
        return self._made[key]

    def _without(self, rules: RuleSet, rule: Constraint) -> RuleSet:
        others = tuple(other for other in rules.rules if other is not rule)
        fewer = RuleSet(others, rules.pairs - rule.licensed)
        self._readers[fewer] = self._readers_of(rules)
        return fewer

    def _track(self, rules: RuleSet, templates: tuple[Regular, ...]) -> Track:
        return Track(Phonology(rules, [], self._readers_of(rules)), templates)

    def _readers_of(self, rules: RuleSet) -> Readers:
        if rules not in self._readers:
            # The rules of all the recipes known so far are compiled over one alphabet, each once.
            new = [f.recipe for f in self._made.values() if f.recipe.rules not in self._readers]
            self._readers.update(dict.fromkeys((recipe.rules for recipe in new), Readers.of(new)))
        return self._readers[rules]
