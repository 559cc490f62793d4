"""Lets the solver answer queries about words that have ordered rules.

A query may leave the stem open, so there is no string of morphs for the speller to rewrite. The
whole cascade becomes one family of recursive list types instead. The list holds pairs of a lexical
and a surface symbol, and its type records the state that every rule has reached.
"""

from __future__ import annotations

from functools import cache
from itertools import count

from tfs.errors import TfsError
from tfs.logic.formula import FALSE, All, Defined, Formula, Has, Is, Origin, disjoin
from tfs.logic.reading import Situation
from tfs.rules import regular as r
from tfs.rules.ordered.marking import named_symbols
from tfs.rules.ordered.spelling import OrderedSpeller
from tfs.rules.positions import ListTheory
from tfs.rules.regular import ZERO, Regular, SymbolPair
from tfs.rules.scripts import NO_SCOPE, Morph, Script, Span

_Feasible = frozenset[SymbolPair]


class CascadeTypes:
    """Makes the list type of a form from its shape and its ordered and two-level rules."""

    def __init__(self, theory: ListTheory) -> None:
        self._theory = theory
        self._speller = OrderedSpeller(theory)
        self._state = cache(self._state_type)

    def of_form(
        self, shape: Regular, rules: list[Regular], feasible: _Feasible, origin: Origin | None
    ) -> tuple[Formula, _Feasible]:
        """The type of a form with this lexical shape, and the pairs that it may have."""
        if not r.is_lexical(shape):
            raise TfsError(
                "a query cannot spell a word that has ordered rules and also has rules or pairs on "
                "a part of its form; ask with generate --where, or analyze --structure",
                origin and origin.location,
            )
        span = Span((shape, *rules))
        named = {ZERO}.union(*feasible)
        for node in r.subtrees(span.templates):
            if isinstance(node, r.Pair):
                named.update(node.lexical.names, node.surface.names)
            elif isinstance(node, r.Replacement):
                named.update(named_symbols(node))
        # One letter stands for all those that nothing names.
        named.add(next(c for c in map(chr, count(ord("a"))) if c.isalpha() and c not in named))
        morph = Morph(None, feasible, (0,), (0,), (NO_SCOPE,))
        pairs = self._speller.possible(Script((morph,), (span,)), morph, frozenset(named))
        start = self._speller.start(span)
        return self._state(start, tuple(sorted(named)), feasible) if start else FALSE, pairs

    def _state_type(
        self, situation: Situation, symbols: tuple[str, ...], feasible: _Feasible
    ) -> Formula:
        def body() -> Formula:
            null, first, rest = self._theory.words.need_lists()
            ways: list[Formula] = [Is(null)] * self._speller.may_end(situation)
            for symbol in symbols:
                for pair, (target,) in self._speller.moves(situation, feasible, symbol):
                    item = self._theory.state_types.pair(r.just(pair[0]), r.just(pair[1]))
                    following = self._state(target, symbols, feasible)
                    ways.append(All((Has(first, item), Has(rest, following))))
            return disjoin(ways)

        return Defined(None, body)
