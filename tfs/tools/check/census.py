"""The solved classes, sorted by the frames that their cells share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.errors import LimitError, Message, NotFiniteStateError, TfsError
from tfs.rules.regular import BOUNDARY, Constraint, Regular, SymbolPair
from tfs.tools.check.cells import Way, ways_of
from tfs.tools.check.classes import STEM, WordClass
from tfs.tools.check.walker import Walker
from tfs.tools.check.wording import warning
from tfs.tools.check.words import Words
from tfs.tools.explain.layout import Frame, Layout, Span
from tfs.tools.explain.space import Space


class Census:
    """`users` has the ways of the concrete classes only. `skipped` could not be compiled."""

    def __init__(self, classes: list[WordClass]) -> None:
        self.ways: dict[WordClass, list[Way]] = {}
        self.skipped: list[WordClass] = []
        self.messages: list[Message] = []
        known: dict[object, Layout] = {}
        for owner in classes:
            try:
                self.ways[owner] = ways_of(owner, known)
            except NotFiniteStateError as error:
                self._skip(owner, error)
        columns = (column for owner in classes for column in owner.group.slots)
        self.used_letters = set("".join(map("".join, columns)))
        self._condition = cache(_condition)
        conditions = (
            one for ways in self.ways.values() for w in ways for one in self.conditions(w)
        )
        self.space = Space({*known.values(), *conditions}, self.used_letters)
        self.letters = tuple(
            s for s in self.space.identity if s != BOUNDARY or s in self.used_letters
        )
        self.users: dict[Frame, list[Way]] = {}
        for owner in list(self.ways):
            self._enter(owner)
        self.words = cache(self._words)
        self.admitted = cache(self._admitted)
        self.forms = cache(lambda frame: Walker(self.space, self.admitted(frame)))
        self._fitting = cache(self._fits)

    def _skip(self, owner: WordClass, error: TfsError) -> None:
        if owner.concrete:
            self.skipped.append(owner)
            text = f"the forms of {owner.group.name} are not checked: {error.message.text}"
            self.messages.append(warning(text, error.message.location or owner.location))

    def _enter(self, owner: WordClass) -> None:
        ways = self.ways[owner]
        layouts = [one for way in ways if way.layout for one in (way.layout, *self.conditions(way))]
        try:
            for frame in {layout.frame for layout in layouts}:
                for span in (*frame.rules, *frame.shapes):
                    self.space.language(span.template.language)
        except (NotFiniteStateError, LimitError) as error:
            self._skip(owner, error)
            del self.ways[owner]
            return
        for way in ways if owner.concrete else ():
            if way.layout:
                self.users.setdefault(way.layout.frame, []).append(way)

    def conditions(self, way: Way) -> list[Layout]:
        """What the way asks of slots that are no part of its form."""
        recipe = way.cell.recipe
        return [self._condition(recipe.rules.pairs, *one) for one in recipe.conditions]

    def _words(self, frame: Frame) -> Words:
        skeletons = (way.layout.segments for way in self.users[frame] if way.layout)
        # A stem is one morph, but an ending or a whole form may be several, as ler+de is.
        is_divided = any(_has_more_than_a_stem(way) for way in self.users[frame])
        letters = tuple(self.space.identity) if is_divided else self.letters
        return Words(self.space, frame, skeletons, letters)

    def _admitted(self, frame: Frame) -> Acceptor:
        """The alignments that the rules admit: of any stem if it can, else of the entries."""
        words, space = self.words(frame), self.space
        if words.longest is None:
            return words.admitted
        groups = {way.owner.group for way in self.users[frame]}
        strings = {string for group in groups for column in group.slots for string in column}
        stems = fsa.from_words([space.identity[letter] for letter in one] for one in strings)
        return space.under(frame.rules, frame, words.over(space.spellings(stems)))

    def fits(self, frame: Frame) -> Walker:
        """Finds the underlying forms that its shapes admit, whatever the rules make of them."""
        return self._fitting(replace(frame, rules=()))

    def _fits(self, frame: Frame) -> Walker:
        feasible = self.space.feasible(frame.pairs, frame.size, frame.loose)
        return Walker(self.space, self.space.under(frame.shapes, frame, feasible))

    def meets_conditions(self, way: Way, strings: Sequence[Sequence[str]]) -> bool:
        return all(self.fits(c.frame).surfaces(c.segments, strings) for c in self.conditions(way))


def _has_more_than_a_stem(way: Way) -> bool:
    """Whether its class has no entries to go by, and leaves another part of the form to them."""
    group, segments = way.owner.group, way.layout.segments if way.layout else ()
    slots = (group.slot_paths[segment] for segment in segments if isinstance(segment, int))
    return not group.lemmas and any(path != STEM for path in slots)


def _condition(pairs: frozenset[SymbolPair], slot: int, language: Regular) -> Layout:
    return Layout(
        Frame(1, pairs, (), (Span(Constraint(language, frozenset(), "", None)),)), (slot,)
    )
