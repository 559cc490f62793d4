"""The family of recursive types that a template stands for, each built when it is first needed.

A family is of configurations, with EDGE and NEXT, or of lists, with FIRST and REST.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from tfs.logic.formula import (
    TRUE,
    All,
    Defined,
    Formula,
    Has,
    Is,
    IsNot,
    Origin,
    Same,
    conjoin,
    disjoin,
)
from tfs.logic.negation import negate
from tfs.logic.solver import Search
from tfs.logic.theory import Theory
from tfs.rules import regular as r
from tfs.rules.configurations import Configurations
from tfs.rules.derivatives import Derivatives, Probe, Term
from tfs.rules.regular import ZERO, Regular, SymbolPair, Symbols
from tfs.rules.vocabulary import Vocabulary, need


class Family(NamedTuple):
    """What the states of one template have in common."""

    of_lists: bool
    of_pairs: bool
    # In a word, the pairs that are feasible besides the identity pairs. None: all are.
    licensed: frozenset[SymbolPair] | None = None
    origin: Origin | None = None
    # Who reads the list, if its items say whom they obey: see `StateTypes.governed`.
    governor: Hashable = None
    # For lists whose pairs arrive one by one: an edge is built only when a pair calls for it.
    on_demand: bool = False


class StateTypes:
    """Makes one recursive type for each derivative, as the paper's (6) has one for each state.

    The type of `/ a b* /` says that EDGE is "a" and that NEXT has the type of `b*`.
    """

    def __init__(self, theory: Theory, words: Vocabulary) -> None:
        self.derivatives = Derivatives()
        self.configurations = Configurations(theory, words)
        self._theory = theory
        self._words = words
        self._states: dict[tuple[Term, Family], Defined] = {}
        self._terms: dict[Formula, Term] = {}
        self.one_of = cache(self._one_of)
        self._concrete = cache(self._concrete_pair)
        # The types from which a language over pairs was read, and whether they are configurations.
        self.written: dict[Regular, tuple[Formula, bool]] = {}
        self._governed: dict[Hashable, tuple[Formula, Formula]] = {}

    def governed(self, governor: Hashable, holds: bool) -> Formula:
        """What is true of a list item that a rule governs, or (`holds` false) does not govern.

        `governor` is any key for the rule, and gets a hidden feature. In the states of a family
        with that governor, OWN matches the items for which this holds. In *Stadt-häuser*, the
        items of *häuser* are governed by the umlaut rule and those of *Stadt* are not.
        """
        if governor not in self._governed:
            feature, string = self._theory.hidden_feature(), self._theory.grammar.hierarchy.string
            self._governed[governor] = Has(feature, Is(string("-"))), Has(feature, Is(string("+")))
        return self._governed[governor][holds]

    def state(self, term: Term, family: Family) -> Defined:
        found = self._states.get((term, family))
        if found is None:
            found = Defined(None, lambda: self._body(term, family), family.origin, reach=term.least)
            self._states[term, family] = found
            self._terms[found] = term
        return found

    def tests_met(self, state: Formula, pair: SymbolPair) -> Hashable:
        """Equal for pairs that a state cannot tell apart, as *b* and *g* in a rule about *t*."""
        term = self._terms.get(state)
        tests = () if term is None else self.derivatives.tests(term)
        if term is None or any(isinstance(test, r.Described) for test in tests):
            return pair
        sides = (test for test in tests if isinstance(test, r.Pair))
        return tuple([t.lexical.holds(pair[0]) and t.surface.holds(pair[1]) for t in sides])

    def _body(self, term: Term, family: Family) -> Formula:
        words, origin = self._words, family.origin
        location = origin and origin.location
        features = (words.first, words.rest) if family.of_lists else (words.edge, words.next)
        symbol, successor = (need(feature, "std/automata", location) for feature in features)

        def moves(found: Iterable[tuple[Probe, Formula, Term]]) -> list[Formula]:
            states = ((test, self.state(target, family)) for _, test, target in found)
            return [All((Has(symbol, t, origin), Has(successor, s, origin))) for t, s in states]

        def on_pair(above: str | None, below: str | None) -> Formula:
            pair = (Probe(above, below, is_pair=True), TRUE)
            return disjoin(moves(self._edges_on([pair], term, family)), origin)

        if family.on_demand:
            edges = self._by_sides(term, symbol, on_pair)
        else:
            edges = moves(self.edges(term, family))
        end: Formula
        if family.of_lists:
            end = Is(need(words.null, "std/automata", location), origin)
        else:
            end = self.configurations.named("final-config")
            if edges:
                edges = [
                    All((self.configurations.named("non-final-config"), disjoin(edges, origin)))
                ]
        return disjoin([end, *edges] if self.derivatives.nullable(term) else edges, origin)

    def _by_sides(
        self, term: Term, symbol: int, on_pair: Callable[[str | None, str | None], Formula]
    ) -> list[Formula]:
        """A choice by the pair's lexical side, and within that by its surface."""
        pairs = [test for test in self.derivatives.tests(term) if isinstance(test, r.Pair)]
        lexical, surface = self._sides(None)

        def cases(
            side: int, sets: list[Symbols], then: Callable[[str | None], Formula]
        ) -> list[Formula]:
            tests = ((one, Has(side, self.one_of(every, None))) for one, every in _classes(sets))
            return [All((Has(symbol, t), Defined(None, partial(then, one)))) for one, t in tests]

        def on_lexical(above: str | None) -> Formula:
            below = [pair.surface for pair in pairs if pair.lexical.holds(above)]
            return disjoin(cases(surface, below, partial(on_pair, above)))

        return cases(lexical, [pair.lexical for pair in pairs], on_lexical)

    def edges(self, term: Term, family: Family) -> Iterator[tuple[Probe, Formula, Term]]:
        """For each class of symbols that leads on: a member, its description, and the target."""
        tests = self.derivatives.tests(term)
        if family.licensed is not None:
            symbols = self._feasible(tests, family.licensed)
        elif family.of_pairs:
            symbols = self._pair_classes(tests, family.origin)
        else:
            sets = [test.symbols for test in tests if isinstance(test, r.Letter)]
            symbols = [(Probe(s), self.one_of(c, family.origin)) for s, c in _classes(sets)]
        return self._edges_on(symbols, term, family)

    def _edges_on(
        self, symbols: list[tuple[Probe, Formula]], term: Term, family: Family
    ) -> Iterator[tuple[Probe, Formula, Term]]:
        derivatives = self.derivatives
        tests = derivatives.tests(term)
        described = [test for test in tests if isinstance(test, r.Described)]
        for leaf in sorted(described, key=lambda leaf: leaf.description.serial):
            symbols = [case for symbol in symbols for case in self._split(*symbol, leaf)]
        if family.governor is not None and r.OWN in tests:
            symbols = [c for s in symbols for c in self._by_scope(term, *s, family.governor)]
        for probe, test in symbols:
            target = derivatives.derive(term, probe)
            if target is not derivatives.nothing:
                yield probe, test, target

    def _by_scope(
        self, term: Term, probe: Probe, test: Formula, governor: Hashable
    ) -> list[tuple[Probe, Formula]]:
        """One edge for a governed symbol and one for a foreign one, where that matters."""
        foreign = probe._replace(is_governed=False)
        if self.derivatives.derive(term, probe) is self.derivatives.derive(term, foreign):
            return [(probe, test)]
        cases = (probe, foreign)
        return [(each, All((test, self.governed(governor, each.is_governed)))) for each in cases]

    def _split(self, probe: Probe, test: Formula, leaf: r.Described) -> list[tuple[Probe, Formula]]:
        denied = negate(leaf.description, self._theory.grammar)
        cases: list[tuple[Probe, Formula]] = [
            (probe._replace(satisfied=probe.satisfied | {leaf}), All((test, leaf.description))),
            (probe, All((test, denied))),
        ]
        return [case for case in cases if Search(self._theory, case[1]).is_consistent()]

    def _pair_classes(
        self, tests: Iterable[Regular], origin: Origin | None
    ) -> list[tuple[Probe, Formula]]:
        pairs = [test for test in tests if isinstance(test, r.Pair)]
        lexical = _classes([pair.lexical for pair in pairs])
        surface = _classes([pair.surface for pair in pairs])
        return [
            (Probe(upper, lower, is_pair=True), self.pair(above, below, origin))
            for (upper, above), (lower, below) in product(lexical, surface)
        ]

    def _feasible(
        self, tests: Iterable[Regular], licensed: frozenset[SymbolPair]
    ) -> list[tuple[Probe, Formula]]:
        """The licensed pairs, the identity pairs that the tests name, and one for all others."""
        named = {ZERO}
        for test in tests:
            if isinstance(test, r.Pair):
                named.update(test.lexical.names, test.surface.names)
        pairs = {(symbol, symbol) for symbol in named if symbol != ZERO}
        pairs.update(pair for pair in licensed if pair[0] != pair[1])
        lexical, surface = self._sides(None)
        other = Has(lexical, self.one_of(Symbols(frozenset(named), negated=True), None))
        identity = All((other, Same((lexical,), (surface,))))
        return [*map(self._concrete, sorted(pairs)), (Probe(None, None, is_pair=True), identity)]

    def _concrete_pair(self, pair: SymbolPair) -> tuple[Probe, Formula]:
        return Probe(*pair, is_pair=True), self.pair(r.just(pair[0]), r.just(pair[1]))

    def _sides(self, origin: Origin | None) -> tuple[int, int]:
        location = origin and origin.location
        words = self._words
        return (
            need(words.lexical, "std/morphology", location),
            need(words.surface, "std/morphology", location),
        )

    def pair(self, above: Symbols, below: Symbols, origin: Origin | None = None) -> Formula:
        lexical, surface = self._sides(origin)
        return conjoin(
            (Has(lexical, self.one_of(above, origin)), Has(surface, self.one_of(below, origin)))
        )

    def _one_of(self, symbols: Symbols, origin: Origin | None) -> Formula:
        strings = [*map(self._theory.grammar.hierarchy.string, sorted(symbols.names))]
        if symbols.negated:
            return IsNot(strings, True, origin) if strings else TRUE
        return disjoin((Is(string, origin) for string in strings), origin)

    def leaf(self, leaf: Regular) -> Formula:
        """What a Letter, Pair or Described says of a symbol."""
        if isinstance(leaf, r.Letter):
            return self.one_of(leaf.symbols, None)
        if isinstance(leaf, r.Pair):
            return self.pair(leaf.lexical, leaf.surface)
        assert isinstance(leaf, r.Described)
        return leaf.description


def _classes(sets: list[Symbols]) -> list[tuple[str | None, Symbols]]:
    """The classes of strings that the sets cannot tell apart, each with one of its members."""
    membership: dict[str, list[int]] = {}
    for index, symbols in enumerate(sets):
        for name in symbols.names:
            membership.setdefault(name, []).append(index)
    classes: dict[tuple[int, ...], list[str]] = {}
    for name in sorted(membership):
        classes.setdefault(tuple(membership[name]), []).append(name)
    named = [(names[0], Symbols(frozenset(names))) for names in classes.values()]
    return [*named, (None, Symbols(frozenset(membership), negated=True))]
