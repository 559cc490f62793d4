"""Underlying forms to which two sets of rules give different surface forms.

Under ordered rules one surface may come from different pairs: *aa* is *a* whichever letter is
deleted. So a second run is not held to the pairs of the first. It **shadows** it: it reads the same
lexical symbols, and may run ahead or fall behind on the surface by a few letters, its **delay**.
A word that the shadow cannot follow has a form that the second run lacks.

The bound on the delay keeps the search finite, as it must: whether two transducers with several
outputs agree is undecidable. If no word is found, there is none. A word that is found may only have
needed a longer delay.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache

from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import DEAD, Morph
from tfs.compiler.spelling import decomposed
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.check.runners import Runner
from tfs.tools.check.search import Probe
from tfs.words.graph import Arc, Span, Template

DELAY = 4  # letters
_STATES_A_WAY = 40  # each way of a shadow takes as long to follow as so many states

# The letters by which the first run is ahead, and those by which the shadow is; its sound state;
# and the states of the formations that wait for it.
_Way = tuple[str, str, int, tuple[int, ...]]


def surplus(runner: Runner, other: Runner, delay: int = DELAY, effort: float = 1) -> Probe:
    """Admits the underlying forms that have a form under one runner which the other lacks.

    It raises LimitError once it has used its share of the limit on states, times `effort`.
    """
    return Probe(runner, _Shadow(other, delay, effort))


class Lacking(Runner):
    """Some signs, or all, are without these rules and without the pairs that only they license."""

    def __init__(
        self,
        product: Product,
        rules: Collection[Template],
        signs: Callable[[Inflection], bool] = lambda _: True,
    ) -> None:
        super().__init__(product, product)
        self._gone, self._signs = rules, signs

    def _rules(self, inflection: Inflection) -> Sequence[Template]:
        gone = self._gone if self._signs(inflection) else ()
        return [rule for rule in inflection.start.rules if rule not in gone]

    def _arc(self, inflection: Inflection, arc: Arc) -> Arc:
        if not self._signs(inflection):
            return arc

        def kept(spans: tuple[Span, ...]) -> tuple[Span, ...]:
            return tuple(span for span in spans if span.template not in self._gone)

        others = (*self._rules(inflection), *(span.template for span in kept(arc.within)))
        lost = frozenset[SymbolPair]().union(*(rule.licensed for rule in self._gone))
        pairs = arc.pairs - lost.difference(*(rule.licensed for rule in others))
        return arc._replace(pairs=pairs, within=kept(arc.within), ends=kept(arc.ends))


class _Shadow(Runner):
    """Its sound states are sets of the ways in which a runner can keep up."""

    def __init__(self, runner: Runner, delay: int, effort: float) -> None:
        super().__init__(runner.product, runner.product)
        self.delay = delay
        self.ways: list[frozenset[_Way]] = []
        self._runner = runner
        self._room = effort * limit("states") / _STATES_A_WAY
        self._numbers: dict[frozenset[_Way], int] = {frozenset(): DEAD}
        self._shadowed = cache(lambda morph: _ShadowMorph(self, morph))

    def number(self, ways: Iterable[_Way]) -> int:
        alive = frozenset(way for way in ways if way[2] != DEAD)
        if self._numbers.setdefault(alive, len(self.ways)) == len(self.ways):
            self.ways.append(alive)
            self._room -= len(alive)
            if self._room < 0:
                raise exceeded("states", "comparing the outputs needs more than {} states allow")
        return self._numbers[alive]

    def start(self, inflection: Inflection) -> int:
        return self.number([("", "", self._runner.start(inflection), ())])

    def morph(self, inflection: Inflection, arc: Arc) -> Morph:
        return self._shadowed(self._runner.morph(inflection, arc))

    def accepts(self, sound: int) -> bool:
        ways = self.ways[sound]
        return any(self._runner.accepts(at) for first, own, at, _ in ways if first == own)


class _ShadowMorph(Morph):
    def __init__(self, shadow: _Shadow, morph: Morph) -> None:
        super().__init__(morph.sounds, morph.feasible, frozenset(), (), (DEAD,))
        self._shadow, self._morph = shadow, morph
        self._after = cache(self._stepped)
        self._inserted = cache(self._with_insertions)

    def step(self, sound: int, pair: SymbolPair) -> int:
        return self._after(sound, pair)

    def _stepped(self, sound: int, pair: SymbolPair) -> int:
        lexical, surface = pair[0], decomposed(pair[1])
        if lexical == ZERO:
            ways = (w for way in self._shadow.ways[sound] for w in self._heard(way, surface, ""))
        else:
            ways = (w for way in self._inserted(sound) for w in self._read(way, lexical, surface))
        return self._shadow.number(ways)

    def _read(self, way: _Way, lexical: str, surface: str) -> Iterator[_Way]:
        for (_, own), target in self._morph.steps(way[2], lexical):
            yield from self._heard((*way[:2], target, way[3]), surface, decomposed(own))

    def _heard(self, way: _Way, more: str, own_more: str) -> Iterator[_Way]:
        first, own = way[0] + more, way[1] + own_more
        shared = min(len(first), len(own))
        if first[:shared] == own[:shared] and abs(len(first) - len(own)) <= self._shadow.delay:
            yield first[shared:], own[shared:], way[2], way[3]

    def _with_insertions(self, sound: int) -> list[_Way]:
        ways, seen = [*self._shadow.ways[sound]], {*self._shadow.ways[sound]}
        for way in ways if ZERO in self._morph.changes else ():
            found = {*self._read(way, ZERO, "")} - seen
            ways += found
            seen |= found
        return ways

    def close(self, sound: int) -> int:
        close = self._morph.close
        return self._shadow.number((a, b, close(at), up) for a, b, at, up in self._inserted(sound))

    def descend(self, sound: int) -> int:
        descend, ways = self._morph.descend, self._shadow.ways[sound]
        return self._shadow.number((a, b, descend(at), (*up, at)) for a, b, at, up in ways)

    def ascend(self, before: int, after: int) -> int:
        ascend, ways = self._morph.ascend, self._shadow.ways[after]
        return self._shadow.number((a, b, ascend(up[-1], at), up[:-1]) for a, b, at, up in ways)
