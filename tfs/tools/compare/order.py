"""What two ordered rules do to each other, in the terms of Kiparsky (1968).

`e -> i || _ .#.` **feeds** `t -> s || _ i`: the second changes *ti*, which the first makes of *te*,
and would not change *te* itself. A rule **bleeds** a later one if it is the other way round. Where
the later rule would feed or bleed the earlier one if it came first, it **counterfeeds** or
**counterbleeds** it. Two rules **commute** if both orders give every string the same outputs.

The two rules are run by themselves, on all strings. Each question is a search with the probes of
`check`, on a word graph whose only class has any stem and nothing else.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice, product
from typing import NamedTuple

from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.errors import LimitError
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO
from tfs.tools.check.cells import Word
from tfs.tools.check.differences import surplus
from tfs.tools.check.runners import Runner, small_letters, written_symbols
from tfs.tools.check.search import Probe, Subset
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

_DELAYS = (2, 4, 8, 32)  # letters; the shorter, the quicker
_STATES_A_STRING = 80  # each string that is tried takes as long as so many states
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


class _Test(NamedTuple):
    """Whether a string has an output under one run that it lacks under another."""

    runner: Runner
    other: Runner


class _Pair:
    def __init__(
        self, automata: Automata, first: Template, second: Template, inner: Template | None
    ) -> None:
        self._first, self._second = first, second
        self._product = Product(_graph([first, second], inner), automata)
        self._swapped = self._product.swapped(first, second)
        (self._inflection,) = self._product.inflections()
        self._arcs = tuple(self._inflection.all_arcs())
        self._letters = _letters(automata, [first, second])
        self._probe = cache(lambda test, delay: surplus(test.runner, test.other, delay))
        self._both = _runner(self._product), _runner(self._swapped)
        self._notice: str | None = None

    def interaction(self) -> Interaction:
        first, second = self._first, self._second
        word = self._witness(())
        effects = [*self._effects()] if word else []
        if word and not effects:
            effects = [self._effect(first, INTERFERES, second, word)]
        return Interaction(first, second, effects, self._notice)

    def _effects(self) -> Iterator[Effect]:
        first, second, without = self._first, self._second, self._product.without
        only = {first: _runner(without([second])), second: _runner(without([first]))}
        neither = _runner(without([first, second]))
        orders = (first, second, ""), (second, first, "counter")
        for both, (rule, other, prefix) in zip(self._both, orders, strict=True):
            acts_after, acts_alone = _Test(both, only[rule]), _Test(only[other], neither)
            if word := self._witness((acts_after, acts_alone)):
                yield self._effect(rule, f"{prefix}feeds", other, word)
            if word := self._witness((acts_alone, acts_after)):
                yield self._effect(rule, f"{prefix}bleeds", other, word)

    def _witness(self, tests: tuple[_Test, ...]) -> Word | None:
        """A shortest string to which the two orders give different outputs. If there are `tests`,
        it passes the first and fails the second."""
        orders = _Test(*self._both), _Test(*self._both[::-1])
        tried = 0
        for delay in _DELAYS:
            probes = (
                [self._probe(one, delay), *(self._probe(t, max(delay, _DELAYS[1])) for t in tests)]
                for one in orders
            )
            try:
                for tried, word in self._strings([*probes]):  # noqa: B007
                    if word is not None:
                        break
                else:
                    return None
            except LimitError:
                break
            if any(_passes(one, word) for one in orders) and all(
                _passes(t, word) for t in tests[:1]
            ):
                return word
        self._notice = f"only strings of fewer than {tried} symbols were all tried"
        return None

    def _strings(self, choices: list[list[Probe]]) -> Iterator[tuple[int, Word | None]]:
        """Breadth first, the length of each string that is tried, with its word if it is sought.

        Some choice of probes must admit it, but for a third, which must not. Only that one has to
        follow all its paths at once.
        """
        inflection, arcs = self._inflection, self._arcs
        readers = [[[p.reader(inflection, a) for p in probes] for a in arcs] for probes in choices]
        queue: deque[tuple[int, int, tuple[Subset, ...], tuple[tuple[str, ...], ...]]] = deque(
            (0, n, tuple(probe.start(inflection) for probe in probes), ((),))
            for n, probes in enumerate(choices)
        )
        seen: set[object] = set()
        while queue:
            length, choice, subsets, strings = queue.popleft()
            own = readers[choice][len(strings) - 1]
            ends = tuple(reader.read(at, ()) for reader, at in zip(own, subsets, strict=True))
            is_open = not strings[-1] and len(strings) == (len(arcs) + 1) // 2  # never left empty
            if len(strings) < len(arcs) and not is_open:
                queue.appendleft((length, choice, ends, (*strings, ())))
            verdicts = [probe.accepts(at) for probe, at in zip(choices[choice], ends, strict=True)]
            is_whole = len(strings) == len(arcs) and not is_open
            is_sought = is_whole and all(verdicts[:2]) and not any(verdicts[2:])
            yield length, Word(inflection, arcs, strings) if is_sought else None
            for letter in self._letters:
                after = [reader[at, letter] for reader, at in zip(own, subsets, strict=True)]
                for items in product(*after[:2]):
                    following = (*(frozenset([item]) for item in items), *after[2:])
                    if (key := (choice, len(strings), following)) not in seen:
                        seen.add(key)
                        longer = (*strings[:-1], (*strings[-1], letter))
                        queue.append((length + 1, choice, following, longer))
            if len(seen) > limit("states") // _STATES_A_STRING:
                raise exceeded("states", "the search needs more than {} states allow")

    def _effect(self, rule: Template, kind: str, other: Template, word: Word) -> Effect:
        def route(order: Product, later: Template) -> Route:
            middle = word.underlying.surfaces(order.without([later]), _OUTPUTS)
            return tuple(middle), tuple(word.underlying.surfaces(order, _COMPARED))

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


def _runner(rules: Product) -> Runner:
    return Runner(rules, rules)


def _passes(test: _Test, word: Word) -> bool:
    """The probe of a test also admits a word whose outputs only need a longer delay."""
    ones, others = (word.underlying.surfaces(each.product, _COMPARED) for each in test)
    lacking = set(ones) - set(others)
    return any(len(others) < _COMPARED or len(one) < len(others[-1]) for one in lacking)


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
