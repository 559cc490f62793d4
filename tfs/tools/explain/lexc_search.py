"""The paths of a lexc lexicon that have a word or an analysis, or that come nearest to it.

A near path has **faults**: a flag that fails, an entry that serves only the other direction, a rule
that its spelling breaks, or a boundary that the rules leave in. The search lets them pass at a
price. If no path gets to the end even so, the answer is those that get furthest under the rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from tfs.analyses import ANY_LETTER
from tfs.compiler.continuations.walk import Node, Row, Walker
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.compiler.sounds import DEAD, UNKNOWN, Morph
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO, SymbolPair
from tfs.syntax.lexc import ANALYSIS, BOTH, GENERATION
from tfs.tools.lexc_paths import is_abstract, with_morphs
from tfs.words.flags import Flag, Values, apply
from tfs.words.graph import Arc, Morphs, WordGraph

MOST_BROKEN = 2  # rules; with more, almost any word is near some path
_FLAG, _DIRECTION, _RULE = 4, 5, 6  # what each fault costs
_MOST_COST = MOST_BROKEN * _RULE + _FLAG + _DIRECTION
_STATES_A_NODE = 10


class Passed(NamedTuple):
    """An entry on a path, with its piece of the analysis and, in a word, its pairs."""

    row: Row
    piece: str
    pairs: tuple[SymbolPair, ...]
    end: int  # the position in the word or the analysis after it


Trail = tuple[Passed, ...]


class Walk(NamedTuple):
    whole: list[Trail]  # those with the fewest faults, one for each analysis and lexical string
    cost: int  # of their faults
    furthest: list[Trail]  # one for each state in which such a path stops
    has_leak: bool = False  # they spell the word but for a boundary or an archiphoneme

    @property
    def is_exact(self) -> bool:
        return bool(self.whole) and not self.cost


class _Lenient(Morph):
    """Its sound states go on past a broken rule, until more than `tolerance` are broken.

    A broken rule deletes and inserts no more letters, or else any entry would fit any word.
    """

    def __init__(self, strict: Morph, walker: Walker) -> None:
        super().__init__(strict.sounds, strict.feasible, frozenset(), (), ())
        self.tolerance = 0
        rules = self._rules = walker.start.rules
        self._automata = [*map(walker.product.automata.get, rules)]
        self._states = [(0,) * len(rules)]
        self._numbers = {self._states[0]: 0}
        self._target = cache(self._after)

    def step(self, sound: int, pair: SymbolPair) -> int:
        target, broken = self._target(sound, pair)
        return DEAD if broken > self.tolerance else target

    def broken(self, sound: int, *, at_end: bool = False) -> int:
        if at_end:
            runs = zip(self._automata, self._states[sound], strict=True)
            return sum(not automaton.accepts(state) for automaton, state in runs)
        return self._states[sound].count(DEAD)

    def _after(self, sound: int, pair: SymbolPair) -> tuple[int, int]:
        old = self._states[sound]
        if ZERO in pair and (pair[0].isalpha() or not pair[0]) and DEAD in old:
            owners = zip(self._rules, old, strict=True)
            if any(state == DEAD and pair in rule.licensed for rule, state in owners):
                return DEAD, 0
        runs = zip(self._automata, old, strict=True)
        states = tuple(DEAD if state == DEAD else one.step(state, pair) for one, state in runs)
        if self._numbers.setdefault(states, len(self._states)) == len(self._states):
            self._states.append(states)
        return self._numbers[states], states.count(DEAD)


class Nearest(Walker):
    """It walks every entry in both directions. `serves` has what each table really serves."""

    def __init__(self, graph: WordGraph, automata: Automata) -> None:
        self.serves: dict[Morphs, int] = {}

        def opened(morphs: Morphs) -> Morphs:
            both = replace(morphs, serves=BOTH)
            self.serves[both] = morphs.serves
            return both

        self._lenient: _Lenient | None = None
        self._hides = False
        super().__init__(Product(with_morphs(graph, opened), automata))

    def morph(self, arc: Arc) -> _Lenient:
        self._lenient = self._lenient or _Lenient(super().morph(arc), self)
        return self._lenient

    def _surface(self, symbol: str, word: str, position: int) -> str | None:
        text = super()._surface(symbol, word, position)
        return "" if text is None and self._hides and is_abstract(symbol) else text

    def of_word(self, word: str) -> Walk:
        """The word is in NFD."""
        arc = next((arc for arcs in self.paradigm.arcs for arc in arcs), None)
        if arc is None:
            return Walk([], 0, [()])
        rules = self.morph(arc)

        def moves(node: Node) -> Iterator[tuple[Passed, int, int]]:
            for row, pairs, sound, end in self.matches(node, word):
                letter = next((below for above, below in pairs if above == UNKNOWN), "")
                piece = letter if row.analysis == ANY_LETTER else row.analysis
                broken = rules.broken(sound) - rules.broken(node.sound)
                yield Passed(row, piece, pairs, end), sound, _RULE * broken

        def ending(sound: int) -> int:
            return _RULE * (rules.broken(sound, at_end=True) - rules.broken(sound))

        rules.tolerance = 0
        walk = strict = self._walk(len(word), ANALYSIS, moves, ending)
        if not strict.whole:
            self._hides = True
            try:
                hidden = self._walk(len(word), ANALYSIS, moves, ending)
            finally:
                self._hides = False
            if hidden.is_exact:
                return hidden._replace(cost=_RULE, has_leak=True)
        while self.start.rules and rules.tolerance < MOST_BROKEN:
            rules.tolerance += 1
            if walk.whole and walk.cost < _RULE * rules.tolerance:
                break
            walk = self._walk(len(word), ANALYSIS, moves, ending)
        return walk._replace(furthest=strict.furthest)

    def of_analysis(self, analysis: str) -> Walk:
        """The rules are not run."""

        def moves(node: Node) -> Iterator[tuple[Passed, int, int]]:
            for row, piece, end in self.pieces(node, analysis):
                yield Passed(row, piece, (), end), 0, 0

        return self._walk(len(analysis), GENERATION, moves, lambda _: 0)

    def _walk(
        self,
        length: int,
        direction: int,
        moves: Callable[[Node], Iterable[tuple[Passed, int, int]]],
        ending: Callable[[int], int],
    ) -> Walk:
        """Dijkstra's search by faults and then by entries. A node is left once for each of the
        first few strings that reach it, so that a cycle ends and other analyses are still found."""
        order, most = count(), limit("results")
        agenda: list[tuple[int, int, int, Node | None, Trail]]
        agenda = [(0, 0, next(order), Node(self.start.state, (), 0, 0), ())]
        seen: dict[Node | None, tuple[int, set[tuple[str, str]]]] = {}
        whole: list[Trail] = []
        stops: dict[int, Trail] = {}
        far = (0, 0, 0)
        following = cache(lambda node: [*moves(node)])
        best = _MOST_COST
        while agenda and agenda[0][0] <= best and len(whole) <= most:
            cost, size, _, node, trail = heappop(agenda)
            least, strings = seen.setdefault(node, (cost, set()))
            if cost > least or len(strings) > most or (key := _strings(trail)) in strings:
                continue
            strings.add(key)
            if node is None:
                best = cost
                whole.append(trail)
                continue
            if len(seen) * _STATES_A_NODE > limit("states"):
                raise exceeded("states", "the nearest paths need more memory than {} states allow")
            if cost <= _FLAG and (reach := (_reach(trail), node.position, -cost)) >= far:
                stops, far = stops if reach == far else {}, reach
                stops.setdefault(node.state, trail)
            if node.state == self.exit and node.position == length:
                heappush(agenda, (cost + ending(node.sound), size, next(order), None, trail))
            for passed, sound, price in following(node):
                morphs = passed.row.morphs
                flags, failed = forced(morphs.flags, node.flags)
                price += _FLAG * len(failed) + _DIRECTION * (not self.serves[morphs] & direction)
                target = Node(passed.row.arc.target, flags, sound, passed.end)
                heappush(agenda, (cost + price, size + 1, next(order), target, (*trail, passed)))
        return Walk(whole, best, [*stops.values()])


def forced(flags: Iterable[Flag], values: Values) -> tuple[Values, list[Flag]]:
    """The features after some flags, of which those that fail are passed over and listed."""
    failed = []
    for flag in flags:
        if (after := apply([flag], values)) is None:
            failed.append(flag)
        else:
            values = after
    return values, failed


def _reach(trail: Trail) -> int:
    """How far a path gets. A changed letter counts against it: the rules may yet reject that."""
    changed = (a != b and (a.isalpha() or not a) for each in trail for a, b in each.pairs)
    return trail[-1].end - 2 * sum(changed) if trail else 0


def _strings(trail: Trail) -> tuple[str, str]:
    lexical = (each.row.morphs.lexical[each.row.number] for each in trail)
    return "".join(each.piece for each in trail), "".join(lexical)
