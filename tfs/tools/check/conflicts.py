"""The sets of sound rules that leave some possible stem with no form, each with a shortest word.

The search finds a word with no form, and the rules to blame. It is then run again for the words
that those rules do admit, until none is left. So a ban such as `q:q /<= _` hides nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from tfs.compiler.product import Inflection
from tfs.rules.compiled.arrows import Prohibition, Restriction
from tfs.rules.regular import BOUNDARY, digest
from tfs.tools.check.cells import Word
from tfs.tools.check.domains import Domains
from tfs.tools.check.runners import Runners
from tfs.tools.check.search import AnyStem, Language, Probe, Search, is_word
from tfs.tools.explain.blame import culprits
from tfs.tools.explain.breaches import clauses
from tfs.words.graph import Arc, Template

MOST_CONFLICTS = 40  # sets of rules for one inflection

Rules = tuple[Template, ...]


class Conflict(NamedTuple):
    """A single rule that bans some strings is a filter. `words` are shortest first."""

    rules: Rules
    words: list[Word]
    earlier: tuple[Rules, ...]  # the sets that were found before, which admit these words


class Conflicts:
    """After `of`, `longest` is the length of the stems that were tried, if not all could be."""

    def __init__(self, runners: Runners) -> None:
        self.longest: int | None = None
        self._runners = runners
        self._whole = Probe(runners.whole)
        self._domains = Domains(runners)
        self._probe = cache(lambda rules: Probe(runners.only(rules)))
        self._formless = cache(self._formless_despite)
        self._admitting = cache(lambda rules: Search(runners.product, [self._probe(rules)]))
        self._showing = cache(self._showing_as_itself)

    def of(
        self,
        inflection: Inflection,
        stem: AnyStem,
        taking: Callable[[Arc], bool] = is_word,
        through: Callable[[Arc], bool] | None = None,
    ) -> Iterator[Conflict]:
        """See `Search.words` for the choice of cells."""
        found: tuple[Rules, ...] = ()
        whole = self._domains.of(inflection) or self._whole
        while len(found) < MOST_CONFLICTS:
            search = self._formless(whole, found)
            words = search.words(inflection, lambda _: stem, taking=taking, through=through)
            self.longest = search.longest
            if not words:
                return
            rules = self.culprits(words[0])
            yield Conflict(rules, [w for w in words if not self._probe(rules).admits(w)], found)
            found += (rules,)

    def may_have_any(
        self, inflection: Inflection, filled: frozenset[int], taking: Callable[[Arc], bool]
    ) -> bool:
        """A quicker search, without the conditions on stems. Mostly no string lacks a form."""
        if self._runners.ordered(inflection) and self._domains.spells_anything(inflection):
            self.longest = None
            return False
        letters = (one for one in self._runners.alphabet_of(inflection).letters if one != BOUNDARY)
        stem = AnyStem(tuple(letters), filled, meets_conditions=False)
        search = self._formless(self._domains.of(inflection) or self._whole, ())
        words = search.words(inflection, lambda _: stem, taking=taking)
        self.longest = search.longest
        return bool(words) or self.longest is not None

    def more_words(self, conflict: Conflict, stem: AnyStem) -> list[Word]:
        """Words of the conflict with other stems, as many as `stem` asks for."""
        probes = [*map(self._probe, ((), *conflict.earlier))]
        search = Search(self._runners.product, probes, self._probe(conflict.rules))
        return search.words(conflict.words[0].inflection, lambda _: stem)

    def is_total(self, rules: Rules, way: Word, stem: AnyStem) -> bool:
        """Whether the rules leave one path of the word graph with no form on any stem."""
        if not way.inflection.start.stems.read or not way.inflection.word_class.slots:
            return False
        arcs = set(map(id, way.arcs))

        def has_form(some: Rules) -> bool:
            search = self._admitting(some)
            words = search.words(way.inflection, lambda _: stem, taking=lambda a: id(a) in arcs)
            return bool(words) or search.longest is not None

        return not has_form(rules) and has_form(())

    def is_abstract(self, symbol: str, inflection: Inflection, stem: AnyStem) -> bool:
        """Whether the rules always spell a symbol as something else."""
        search = self._showing(symbol)
        if symbol == BOUNDARY or search.words(inflection, lambda _: stem):
            return symbol == BOUNDARY
        return search.longest is None

    def _showing_as_itself(self, symbol: str) -> Search:
        pairs = frozenset([(symbol, symbol)])
        probe = Probe(self._runners.whole, using=lambda _: pairs, times=1)
        return Search(self._runners.product, [probe])

    def _formless_despite(self, whole: Language, admitting: tuple[Rules, ...]) -> Search:
        return Search(self._runners.product, [*map(self._probe, ((), *admitting))], whole)

    def culprits(self, word: Word) -> Rules:
        """A template that joins several two-level rules by & counts as those."""
        product, whole = self._runners.product, word.underlying
        suspects = (scope.template for scope in whole.scopes if scope.is_rule)
        rules = culprits(product, suspects, whole.surfaces)
        if len(rules) == 1 and rules[0] in whole.rules and not whole.is_ordered:
            arrows = (
                c for c in clauses(rules[0].language) if isinstance(c, Restriction | Prohibition)
            )
            parts = tuple(replace(rules[0], key=digest(one), language=one) for one in arrows)
            divided, bare = replace(whole, rules=parts), self._runners.only(()).product
            if len(parts) > 1 and not divided.surfaces(bare):
                rules = min(rules, culprits(bare, parts, divided.surfaces), key=lambda r: -len(r))
        return tuple(rules)
