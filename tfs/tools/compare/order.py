"""What two ordered rules do to each other, in the terms of Kiparsky (1968).

`e -> i || _ .#.` **feeds** `t -> s || _ i`: the second changes *ti*, which the first makes of *te*,
and would not change *te* itself. A rule **bleeds** a later one if it is the other way round. Where
the later rule would feed or bleed the earlier one if it came first, it **counterfeeds** or
**counterbleeds** it. Two rules **commute** if both orders give every string the same outputs.

The two rules are run by themselves, on all strings. Each question is a search of `check`, on a word
graph whose only class has any stem and nothing else.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.errors import LimitError
from tfs.rules.regular import ZERO
from tfs.tools.check.cells import Word
from tfs.tools.check.differences import DELAY, Lacking, surplus
from tfs.tools.check.runners import Runner, small_letters, written_symbols
from tfs.tools.check.search import AnyStem, Probe, Search
from tfs.tools.compare.examples import oddness
from tfs.words.graph import (
    Arc,
    Paradigm,
    Span,
    Start,
    Stem,
    Stems,
    Template,
    WordClass,
    WordGraph,
)

COMMUTE, UNDECIDED, INTERFERES = "commutes with", "undecided", "interferes with"

_DELAYS = (DELAY, 4 * DELAY)
_OUTPUTS = 4  # of one string, that are shown
_COMPARED = 1000  # outputs of one string

Route = tuple[tuple[str, ...], tuple[str, ...]]  # the outputs after one rule, and after both


class Effect(NamedTuple):
    """`rule` does this to `other`. The witness is a shortest string on which it does."""

    rule: Template
    kind: str  # feeds, bleeds, counterfeeds or counterbleeds; or else INTERFERES
    other: Template
    witness: str
    in_order: Route
    swapped: Route


class Interaction(NamedTuple):
    """With no `effects` the rules commute, unless a `notice` says why that is not known."""

    first: Template
    second: Template
    effects: list[Effect]
    notice: str | None = None

    @property
    def relation(self) -> str:
        """`feeds`, `bleeds`, `counterfeeds`, `counterbleeds`, `interferes`, `commutes`, ..."""
        kinds = (effect.kind.split()[0] for effect in self.effects)
        return next(kinds, UNDECIDED if self.notice else "commutes")


def interaction(
    automata: Automata, first: Template, second: Template, inner: Template | None = None
) -> Interaction:
    """`inner` is the one, if any, that sees only a part of what the other sees."""
    try:
        return _Pair(automata, first, second, inner).interaction()
    except LimitError as error:
        return Interaction(first, second, [], error.message.text)


class _Pair:
    def __init__(
        self, automata: Automata, first: Template, second: Template, inner: Template | None
    ) -> None:
        self._first, self._second = first, second
        self._product = Product(_graph([first, second], inner), automata)
        self._swapped = self._product.swapped(first, second)
        (self._inflection,) = self._product.inflections()
        filled = frozenset([1 if inner else 0])
        self._stem = AnyStem(_letters(automata, [first, second]), filled)
        self._surplus = cache(surplus)
        self._both = [Runner(each, each) for each in (self._product, self._swapped)]
        self._neither = Lacking(self._product, [first, second])
        self._only = {a: Lacking(self._product, [b]) for a, b in ((first, second), (second, first))}
        self._notice: str | None = None

    def interaction(self) -> Interaction:
        first, second = self._first, self._second
        word = self._witness([], None)
        effects = [*self._effects()] if word else []
        if word and not effects:
            effects = [self._effect(first, INTERFERES, second, word)]
        return Interaction(first, second, effects, self._notice)

    def _effects(self) -> Iterator[Effect]:
        first, second = self._first, self._second
        orders = (first, second, ""), (second, first, "counter")
        for both, (rule, other, prefix) in zip(self._both, orders, strict=True):
            acts_after = self._surplus(both, self._only[rule], _DELAYS[-1])
            acts_alone = self._surplus(self._only[other], self._neither, _DELAYS[-1])
            if word := self._witness([acts_after], acts_alone):
                yield self._effect(rule, f"{prefix}feeds", other, word)
            if word := self._witness([acts_alone], acts_after):
                yield self._effect(rule, f"{prefix}bleeds", other, word)

    def _witness(self, admitted: Sequence[Probe], rejected: Probe | None) -> Word | None:
        """A shortest such string to which the two orders give different outputs."""
        for delay in _DELAYS:
            found: list[Word] = []
            for one, other in (self._both, self._both[::-1]):
                probes = [self._surplus(one, other, delay), *admitted]
                search = Search(self._product, probes, rejected, is_hasty=False)
                found += search.words(self._inflection, lambda _: self._stem)[:1]
                if search.longest is not None and not found:
                    self._notice = f"only strings of up to {search.longest} symbols were tried"
            word = min(found, key=_plainness, default=None)
            if word is None or self._differs(word):
                return word
        self._notice = "the two orders write their outputs too far apart to be compared"
        return None

    def _differs(self, word: Word) -> bool:
        one, other = (word.underlying.surfaces(each.product, _COMPARED) for each in self._both)
        return one != other

    def _effect(self, rule: Template, kind: str, other: Template, word: Word) -> Effect:
        def route(product: Product, later: Template) -> Route:
            middle = word.underlying.surfaces(product.without([later]), _OUTPUTS)
            return tuple(middle), tuple(word.underlying.surfaces(product, _COMPARED))

        in_order, swapped = route(self._product, self._second), route(self._swapped, self._first)
        # Of many outputs, those that tell the orders apart are worth showing.
        shared = set(in_order[1]) & set(swapped[1])
        in_order, swapped = (
            (middle, tuple(sorted(last, key=shared.__contains__)[:_OUTPUTS]))
            for middle, last in (in_order, swapped)
        )
        texts = ["".join(string) for string in word.strings]
        witness = "{}[{}]{}".format(*texts) if len(texts) > 1 else texts[0]
        return Effect(rule, kind, other, witness, in_order, swapped)


def _plainness(word: Word) -> tuple[int, int]:
    symbols = [*chain(*word.strings)]
    return len(symbols), sum(map(oddness, symbols))


def _graph(rules: list[Template], inner: Template | None) -> WordGraph:
    """One stem; or three, of which the `inner` rule sees the middle one."""
    spans = (Span(inner, "part"),) if inner else ()
    arcs = [Arc(Stem(n), n + 1) for n in range(3 if inner else 1)]
    arcs[1:2] = [arc._replace(within=spans, ends=spans) for arc in arcs[1:2]]
    start = Start(0, tuple(r for r in rules if r is not inner), Stems(tuple(range(len(arcs)))))
    paradigm = Paradigm((start,), (*((arc,) for arc in arcs), ()), ((len(arcs), 0),))
    return WordGraph((WordClass("", None, [[]], [[]] * len(arcs)),), ({0: paradigm},), ())


def _letters(automata: Automata, rules: list[Template]) -> tuple[str, ...]:
    """Two symbols of each set that the rules treat alike. One would not show which of two
    vowels an order deletes."""
    classes = [automata.transducer(rule).classes for rule in rules]
    written = set[str]().union(*map(written_symbols, rules))
    named = written.union(*classes) - {ZERO}
    unnamed = (letter for letter in chain("xzq", small_letters()) if letter not in named)
    kinds: dict[object, list[str]] = {}
    for symbol in (*sorted(named, key=lambda s: (oddness(s), len(s), s)), *islice(unnamed, 2)):
        kind = symbol if symbol in written else tuple(each.get(symbol, 0) for each in classes)
        kinds.setdefault(kind, []).append(symbol)
    return tuple(chain(*(some[at : at + 1] for at in (0, 1) for some in kinds.values())))
