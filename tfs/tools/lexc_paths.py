"""Paths through a lexc lexicon, as `check`, `diff` and `explain` need them.

A **path** is the entries of one word, from Root to `#`. Such a lexicon has no end of them, so the
tools ask a `Search` for the shortest that pass through some entries, or in whose spelling a `Watch`
sees something, such as an archiphoneme on the surface.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from tfs.analyses import ANY_LETTER, plain
from tfs.compiler.continuations.walk import Row, Walker, morphs_of
from tfs.compiler.continuations.words import ContinuationWords
from tfs.compiler.sounds import UNKNOWN, Morph
from tfs.errors import Location
from tfs.forms import Forms, joined
from tfs.graphs import closure
from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.splitting import FLAG
from tfs.syntax.lexc import BOTH
from tfs.tools.gold import Gold
from tfs.words.flags import Values, apply
from tfs.words.graph import WORD, Arc, Morphs, WordGraph
from tfs.words.lexc.symbols import is_tag

BOUNDARIES = frozenset("<>«»#^+")  # with which lexc files mark the edges of morphs

Path = tuple[Row, ...]
Step = Callable[[int, SymbolPair], int]


def with_morphs(graph: WordGraph, change: Callable[[Morphs], Morphs]) -> WordGraph:
    paradigm = graph.calls[WORD][0]
    arcs = (
        tuple(arc._replace(content=change(morphs_of(arc))) for arc in row) for row in paradigm.arcs
    )
    return graph._replace(calls=({0: paradigm._replace(arcs=tuple(arcs))},))


def one_way(graph: WordGraph, direction: int) -> WordGraph:
    """The entries that serve a direction, made to serve both."""
    return with_morphs(graph, lambda m: replace(m, serves=BOTH if m.serves & direction else 0))


def regex_states(graph: WordGraph) -> set[int]:
    """The states inside regular expressions. A class's own is the first with arcs of its name."""
    homes: dict[str, int] = {}
    states = enumerate(graph.calls[WORD][0].arcs)
    return {at for at, arcs in states if arcs and homes.setdefault(arcs[0].part, at) != at}


def rows_of(arc: Arc) -> Iterator[Row]:
    return (Row(arc, number) for number in range(len(morphs_of(arc).lines)))


def location(row: Row) -> Location:
    assert row.arc.location
    return Location(row.arc.location.file, row.morphs.lines[row.number])


def sides(row: Row) -> tuple[str, str]:
    """The upper and the lower string, with `?` for any letter."""
    lower = "".join(row.morphs.symbols(row.number))
    return plain(row.analysis).replace(ANY_LETTER, "?"), lower.replace(UNKNOWN, "?")


def entry_text(row: Row) -> str:
    upper, lower = sides(row)
    return (upper or "the entry") if upper == lower else f"{upper or 0}:{lower or 0}"


def is_abstract(symbol: str) -> bool:
    """`{A}`, `^UUML` and `a2` are no spelling. A digraph such as `ch` is, and so is `...`."""
    if len(symbol) < 2 or FLAG.fullmatch(symbol):
        return symbol in BOUNDARIES
    is_braced = (symbol[0], symbol[-1]) == ("{", "}")
    return is_braced or (is_tag(symbol) and any(map(str.isalpha, symbol)) and "." not in symbol)


def cell_forms(words: ContinuationWords, gold: Gold) -> dict[str, Forms]:
    """Each lemma's forms in the cells that a gold file has. All its forms may be endless."""
    return {
        lemma: joined(words.cell(lemma, attested[0].tags) for attested in cells.values())
        for lemma, cells in gold.items()
    }


class Watch(NamedTuple):
    """An automaton that reads a word's pairs beside the rules. It may step by each arc's class."""

    first: int = 0
    within: Callable[[Arc], Step] | None = None
    is_met: Callable[[int], bool] = lambda _: True


class Node(NamedTuple):
    state: int
    flags: Values
    serves: int  # the directions that all the entries so far serve
    threads: int  # stands for every spelling so far, as pairs of a sound and a state of the watch
    has_passed: bool


class Found(NamedTuple):
    """The part of the search that was explored. An edge to None ends a path that was asked for."""

    start: Node
    edges: dict[Node, list[tuple[Row, Node]]]
    ends: list[Node]  # the cheapest first
    shortest: Path | None
    is_complete: bool


class Search:
    """A* by the length of the entries' two sides. An entry is tried only when its turn comes."""

    def __init__(self, walker: Walker, watch: Watch = Watch()) -> None:  # noqa: B008
        self.walker = walker
        self._watch = watch
        self._arcs = walker.paradigm.arcs
        self._threads = [frozenset({(walker.first().sound, watch.first)})]
        self._numbers = {self._threads[0]: 0, frozenset(): -1}
        self._after = cache(self._after_symbol)
        self._by_cost = cache(_by_cost)
        self._sources: list[list[tuple[int, int]]] = [[] for _ in self._arcs]
        for state, arcs in enumerate(self._arcs):
            for arc in arcs:
                self._sources[arc.target].append((min(_costs(morphs_of(arc))), state))
        self._to_exit = self._distances([(0, walker.exit)])

    def paths(self, through: Collection[Row], work: int, further: int = 0) -> Found:
        """The paths that have one of some entries, if any are given, and that meet the watch.

        It tries at most `work` entries, and only so many `further` ones after the first path.
        """
        to_exit, wanted = self._to_exit, {(row.morphs, row.number): row for row in through}
        at = {morphs_of(arc): state for state, arcs in enumerate(self._arcs) for arc in arcs}
        passes: dict[int, list[Row]] = {}
        for row in wanted.values():
            if row.arc.target in to_exit:
                passes.setdefault(at[row.morphs], []).append(row)
        ahead = self._distances(
            (_cost(row) + to_exit[row.arc.target], s) for s, rows in passes.items() for row in rows
        )
        start = Node(self.walker.start.state, (), BOTH, 0, not through)
        edges: dict[Node, list[tuple[Row, Node]]] = {}
        ends: list[Node] = []
        before: dict[Node, tuple[Node, Row]] = {}
        agenda: list[tuple[int, int, int, Node, Arc, Node, Sequence[int], int]] = []
        order = count(0, -1)

        def offer(cost: int, node: Node, arc: Arc, to: Node, rows: Sequence[int], n: int) -> None:
            rest = (to_exit if to.has_passed else ahead).get(to.state)
            if rest is not None and n < len(rows):
                total = cost + _cost(Row(arc, rows[n])) + rest
                heappush(agenda, (total, next(order), cost, node, arc, to, rows, n))

        def expand(cost: int, node: Node) -> None:
            edges[node] = []
            if node.state == self.walker.exit and self._is_met(node.threads):
                ends.append(node)
            ways = [(a, self._by_cost(morphs_of(a)), False) for a in self._arcs[node.state]]
            if not node.has_passed:
                ways += ((row.arc, [row.number], True) for row in passes.get(node.state, ()))
            for arc, rows, is_wanted in ways:
                morphs = morphs_of(arc)
                flags, serves = apply(morphs.flags, node.flags), node.serves & morphs.serves
                if flags is not None and serves:
                    to = Node(arc.target, flags, serves, 0, node.has_passed or is_wanted)
                    offer(cost, node, arc, to, rows, 0)

        expand(0, start)
        while agenda and work > 0:
            _, _, cost, node, arc, to, rows, n = heappop(agenda)
            offer(cost, node, arc, to, rows, n + 1)
            row, work = Row(arc, rows[n]), (min(work, further) if ends else work) - 1
            if (threads := self._read(node.threads, row)) >= 0:
                target = Node(to.state, to.flags, to.serves, threads, to.has_passed)
                edges[node].append((row, target))
                if target not in edges:
                    before[target] = node, row
                    expand(cost + _cost(row), target)
        return Found(start, edges, ends, _back(ends[0], before) if ends else None, not agenda)

    def _distances(self, goals: Iterable[tuple[int, int]]) -> dict[int, int]:
        found: dict[int, int] = {}
        agenda = sorted(goals)
        while agenda:
            distance, state = heappop(agenda)
            if state not in found:
                found[state] = distance
                for cost, source in self._sources[state]:
                    if source not in found:
                        heappush(agenda, (distance + cost, source))
        return found

    def _is_met(self, threads: int) -> bool:
        accepts, is_met = self.walker.product.sounds.accepts, self._watch.is_met
        return any(accepts(sound) and is_met(seen) for sound, seen in self._threads[threads])

    def _read(self, threads: int, row: Row) -> int:
        """The spellings after an entry, or -1 if the rules leave none."""
        morph, within = self.walker.morph(row.arc), self._watch.within
        step = within(row.arc) if within else None
        for code in (ZERO, *row.morphs.lexical[row.number]):
            if (threads := self._after(threads, morph, step, code)) < 0:
                break
        return threads

    def _after_symbol(self, threads: int, morph: Morph, step: Step | None, code: str) -> int:
        def moves(thread: tuple[int, int], symbol: str = ZERO) -> list[tuple[int, int]]:
            steps = morph.steps(thread[0], symbol)
            return [(sound, step(thread[1], pair) if step else 0) for pair, sound in steps]

        symbol, old = self.walker.codes.get(code, code), self._threads[threads]
        read = [after for thread in old for after in moves(thread, symbol)] if code else old
        new = frozenset(closure(read, moves) if ZERO in morph.changes else read)
        if self._numbers.setdefault(new, len(self._threads)) == len(self._threads):
            self._threads.append(new)
        return self._numbers[new]


def _cost(row: Row) -> int:
    return 1 + len(row.analysis) + len(row.morphs.lexical[row.number])


def _costs(morphs: Morphs) -> list[int]:
    return [1 + len(a) + len(b) for a, b in zip(morphs.analyses, morphs.lexical, strict=True)]


def _by_cost(morphs: Morphs) -> list[int]:
    return sorted(range(len(morphs.lexical)), key=_costs(morphs).__getitem__)


def _back(node: Node, before: dict[Node, tuple[Node, Row]]) -> Path:
    rows = []
    while node in before:
        node, row = before[node]
        rows.append(row)
    return tuple(reversed(rows))
