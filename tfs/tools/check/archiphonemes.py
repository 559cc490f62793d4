"""Archiphonemes that reach the surface, as the A of *evlAr* does when no rule spells it.

Nothing declares an archiphoneme, and the rules alone cannot tell one: `A:e <=> e ?* _` has the
shape of `s:z <=> b _`. So it is a symbol that the rules rewrite and that is no part of the
language's spelling.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from unicodedata import category

from tfs.compiler.product import Inflection
from tfs.errors import Location, Message, TfsError
from tfs.rules.constraints import Pending
from tfs.rules.ordered.marking import possible_pairs
from tfs.rules.regular import BOUNDARY, ZERO, Replacement, SymbolPair
from tfs.tools.check.cells import Cells
from tfs.tools.check.classes import SolvedClass
from tfs.tools.check.forms import forms
from tfs.tools.check.runners import Runners, written_symbols
from tfs.tools.check.search import Probe, Search, its_entries
from tfs.tools.check.wording import cells_named, joined, likewise, warning
from tfs.words.graph import Anything, Letters
from tfs.words.theory import MorphologyTheory

# Unicode's small and caseless letters, marks, digits, hyphens, spaces and joiners.
_SPELLING = ("Ll", "Lm", "Lo", "M", "Nd", "Pd", "Zs", "Cf")
_APOSTROPHES = "'\N{RIGHT SINGLE QUOTATION MARK}"
_FORMS = 64  # of one cell, among which one that shows the symbol is sought


class Leak(NamedTuple):
    location: Location
    lemma: str
    form: str
    cell: str
    symbol: str


class Archiphonemes:
    def __init__(
        self, theory: MorphologyTheory, runners: Runners, classes: list[SolvedClass]
    ) -> None:
        self._runners = runners
        steps = _changes(theory, runners)
        self._changes = set[SymbolPair]().union(*steps)
        self._search = cache(self._showing)
        # A table of segments says that its symbols are sounds, unless they are capitals.
        sounds = {symbol for table in theory.grammar.segment_tables for symbol in table.symbols}
        self.symbols = tuple(
            s for s in _archiphonemes(steps, classes) if s not in sounds or s.isupper()
        )

    def messages(self, leaks: Iterable[Leak]) -> Iterator[Message]:
        """One warning for each archiphoneme, at the first entry that shows it."""
        by_symbol: dict[str, list[Leak]] = {}
        for leak in sorted(leaks):
            by_symbol.setdefault(leak.symbol, []).append(leak)
        for symbol, (first, *others) in by_symbol.items():
            changes = sorted(pair for pair in self._changes if pair[0] == symbol)
            pairs = joined(f"{symbol}:{below or 0}" for _, below in changes)
            text = (
                f"the archiphoneme {symbol} reaches the surface: {first.lemma} has the form "
                f"{first.form} in {cells_named([first.cell])}; let the entry inherit the rules for "
                f"{pairs}, and make them cover every context"
            )
            yield warning(text + likewise([leak.lemma for leak in others]), first.location)

    def leaks(self, owner: SolvedClass, cells: Cells) -> Iterator[Leak]:
        """For each symbol, the first form of each entry that shows it.

        Of a formation it is the shortest form in which one of its own morphs has the symbol.
        """
        contents = [arc.content for each in cells.inflections for arc in each.all_arcs()]
        affixes = {s for each in contents if isinstance(each, Letters) for s in each.symbols}
        ordered = (rule for each in cells.inflections for rule in self._runners.ordered(each))
        affixes.update(*map(written_symbols, ordered))
        is_open = any(isinstance(each, Anything) for each in contents)
        for symbol in self.symbols:
            by_capitals: tuple[list[int], list[int]] = [], []
            for entry, lemma in enumerate(owner.lemmas or [""] * owner.has_words):
                strings = [column[entry] for column in owner.group.slots]
                # A name keeps its capital, whether or not the lemma is written with one.
                initials = (s for s in strings if s[1:2] != BOUNDARY and s[1:] and symbol.isupper())
                own = any(string.startswith(symbol) for string in (lemma, *initials))
                if symbol in affixes or is_open or any(s.count(symbol) > own for s in strings):
                    by_capitals[own].append(entry)
            for capitals, entries in enumerate(by_capitals):
                if entries and self._leak(owner, cells, symbol, capitals, tuple(entries)):
                    leaks = (self._leak(owner, cells, symbol, capitals, (one,)) for one in entries)
                    yield from filter(None, leaks)

    def _leak(
        self, owner: SolvedClass, cells: Cells, symbol: str, own: int, entries: tuple[int, ...]
    ) -> Leak | None:
        def stems(sign: Inflection) -> Sequence[int]:
            return entries if sign in cells.inflections else its_entries(sign)

        search = self._search(symbol, own + 1, None if owner.lemmas else owner.number)
        for word in (word for each in cells.inflections for word in search.words(each, stems)):
            for form in forms(self._runners.product, [word], _FORMS):
                if form.count(symbol) > own:
                    lemma = owner.lemmas[entries[0]] if owner.lemmas else owner.group.name
                    location = owner.group.location(entries[0])
                    return Leak(location, lemma, form, cells.name(word), symbol)
        return None

    def _showing(self, symbol: str, times: int, number: int | None) -> Search:
        """Finds words that show the symbol, in the morphs of one class or of any."""
        sources = {symbol, ZERO, *self._runners.product.symbols}  # an ordered rule may write it

        def using(sign: Inflection) -> frozenset[SymbolPair]:
            return frozenset((one, symbol) for one in sources if number in (None, sign.number))

        probe = Probe(self._runners.whole, using=using, times=times)
        return Search(self._runners.product, [probe])


def _changes(theory: MorphologyTheory, runners: Runners) -> list[set[SymbolPair]]:
    """Those of each ordered rule in turn, and then those of the two-level rules.

    Every rule counts, since the fault may be that no class inherits it.
    """
    last = set[SymbolPair]().union(*map(runners.pairs, runners.product.every_inflection()))
    ordered: dict[int, set[SymbolPair]] = {}
    for template in (each for each in theory.templates if isinstance(each, Pending)):
        with suppress(TfsError):  # one that cannot be read has its own message
            last |= template.reading.licensed
            if isinstance(rule := template.language, Replacement):
                ordered[rule.rank] = possible_pairs(rule, frozenset())
    steps = (*(ordered[rank] for rank in sorted(ordered)), last)
    return [{pair for pair in step if pair[0] != pair[1]} for step in steps]


def _archiphonemes(steps: Sequence[Set[SymbolPair]], owners: list[SolvedClass]) -> tuple[str, ...]:
    """A lemma's first letter is no evidence, since the A of Ali is only the capital of a."""
    rewritten: set[str] = set()
    for step in steps:  # a rule may write an archiphoneme for a later one to spell
        rewritten |= {above for above, _ in step} - {ZERO, BOUNDARY}
        rewritten -= {below for _, below in step}
    return tuple(
        symbol
        for symbol in sorted(rewritten)
        if not all(category(one).startswith(_SPELLING) or one in _APOSTROPHES for one in symbol)
        if not any(symbol in lemma[1:] for owner in owners for lemma in owner.lemmas)
    )
