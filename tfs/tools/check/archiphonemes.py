"""Archiphonemes that reach the surface, as the A of *evlAr* does when no rule spells it.

Nothing declares an archiphoneme, and the rules alone cannot tell one: `A:e <=> e ?* _` has the
shape of `s:z <=> b _`. So it is a symbol that the rules rewrite and that is no part of the
language's spelling.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from unicodedata import category

from tfs.automata import acceptor as fsa
from tfs.errors import Location, Message, TfsError
from tfs.rules.constraints import Pending
from tfs.rules.regular import BOUNDARY, ZERO, SymbolPair
from tfs.tools.check.cells import Way
from tfs.tools.check.census import Census
from tfs.tools.check.classes import WordClass
from tfs.tools.check.walker import Tally, Walker, head_of
from tfs.tools.check.wording import cells_named, joined, likewise, warning
from tfs.tools.explain.layout import Frame, Segment
from tfs.unifier.inflector import Entry, Inflector
from tfs.words.theory import MorphologyTheory

# Unicode's small and caseless letters, marks, digits, hyphens, spaces and joiners.
_SPELLING = ("Ll", "Lm", "Lo", "M", "Nd", "Pd", "Zs", "Cf")
_APOSTROPHES = "'\N{RIGHT SINGLE QUOTATION MARK}"


class _Leak(NamedTuple):
    location: Location
    lemma: str
    form: str
    cell: str


def surfacing_archiphonemes(
    theory: MorphologyTheory, census: Census, inflector: Inflector
) -> Iterator[Message]:
    """One warning for each archiphoneme, at the first entry that shows it."""
    changes = {pair for pair in _licensed(theory, census) if pair[0] != pair[1]}
    owners = [owner for owner in census.ways if owner.group.lemmas]
    for symbol in _archiphonemes(changes, owners):
        if symbol not in census.space.identity:  # no word has it
            continue
        search = _Search(census, inflector, symbol)
        leaks = sorted(leak for owner in owners for leak in search.leaks(owner))
        if leaks:
            first, *others = leaks
            pairs = (
                f"{symbol}:{below or 0}" for above, below in sorted(changes) if above == symbol
            )
            text = (
                f"the archiphoneme {symbol} reaches the surface: {first.lemma} has the form "
                f"{first.form} in {cells_named([first.cell])}; let the entry inherit the rules for "
                f"{joined(pairs)}, and make them cover every context"
            )
            yield warning(text + likewise([leak.lemma for leak in others]), first.location)


def _licensed(theory: MorphologyTheory, census: Census) -> set[SymbolPair]:
    """Those of every rule, since the fault may be that no class inherits it."""
    pairs = {pair for frame in census.users for pair in frame.pairs}
    for template in theory.templates:
        with suppress(TfsError):  # one that cannot be read has its own message
            if isinstance(template, Pending):
                pairs |= template.reading.licensed
    return pairs


def _archiphonemes(changes: Set[SymbolPair], owners: list[WordClass]) -> list[str]:
    """A lemma's first letter is no evidence, since the A of Ali is only the capital of a."""
    rewritten = {above for above, _ in changes} - {below for _, below in changes} - {ZERO, BOUNDARY}
    return [
        symbol
        for symbol in sorted(rewritten)
        if not all(category(one).startswith(_SPELLING) or one in _APOSTROPHES for one in symbol)
        if not any(symbol in lemma[1:] for owner in owners for lemma in owner.group.lemmas)
    ]


class _Search:
    """Finds the forms in which one symbol stands for itself."""

    def __init__(self, census: Census, inflector: Inflector, symbol: str) -> None:
        self._census = census
        self._inflector = inflector
        self._symbol = symbol
        self._walker = cache(self._walker_of)

    def _walker_of(self, frame: Frame) -> Walker | None:
        space = self._census.space
        anything = fsa.star(fsa.symbols(range(space.seam + 1)))
        showing = fsa.concatenation(anything, space.word([self._symbol]), anything)
        alignments = fsa.intersection(self._census.admitted(frame), showing)
        return None if alignments.is_empty() else Walker(space, alignments)

    def leaks(self, owner: WordClass) -> Iterator[_Leak]:
        """The first of each entry."""
        group, symbol = owner.group, self._symbol
        ways = [w for w in self._census.ways[owner] if w.layout and self._walker(w.layout.frame)]
        affixed = [way for way in ways if self._may_add_it(way)]
        for entry in sorted(set[int]().union(*self._reached(owner, ways))):
            lemma = group.lemmas[entry]
            strings = [column[entry] for column in group.slots]
            # A name keeps its capital, whether or not the lemma is written with one.
            initials = (s for s in strings if s[1:2] != BOUNDARY and s[1:] and symbol.isupper())
            own = int(any(string.startswith(symbol) for string in (lemma, *initials)))
            has_more = any(string.count(symbol) > own for string in strings)
            shown = (
                _Leak(group.location(entry), lemma, form, way.name)
                for way in (ways if has_more else affixed)
                for form in self._forms(way, entry, strings)
                if form.count(symbol) > own
            )
            if leak := next(shown, None):
                yield leak

    def _reached(self, owner: WordClass, ways: list[Way]) -> Iterator[list[int]]:
        """For each way, the entries that have such an alignment. That is quicker than spelling."""
        group = owner.group

        @cache
        def heads(walker: Walker, head: tuple[Segment, ...]) -> dict[Tally, list[int]]:
            entries: dict[Tally, list[int]] = {}
            for entry, tally in enumerate(walker.heads(head, group.slots, len(group.lemmas))):
                entries.setdefault(tally, []).append(entry)
            return entries

        for frame, segments in {way.layout for way in ways if way.layout}:
            if walker := self._walker(frame):
                done = head_of(segments)
                for tally, entries in heads(walker, segments[:done]).items():
                    if walker.count(tally, segments, done):
                        yield entries

    def _may_add_it(self, way: Way) -> bool:
        """Whether the symbol may come from the class, as in an ending."""
        segments = way.layout.segments if way.layout else ()
        return any(s is None or (isinstance(s, tuple) and self._symbol in s) for s in segments)

    def _forms(self, way: Way, entry: int, strings: list[str]) -> list[str]:
        assert way.layout is not None
        walker = self._walker(way.layout.frame)
        forms = walker.surfaces(way.layout.segments, strings) if walker else []
        if forms and way.cell.recipe.refusal:  # only the unifier sees that two copies are alike
            whole = Entry(way.owner.inflection, entry)
            forms = [form for form in forms if self._inflector.spells(whole, way.cell, form)]
        return forms if forms and self._census.meets_conditions(way, strings) else []
