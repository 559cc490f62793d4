"""The cells of a class as a linguist counts them, as a graph in which each path is one cell.

In the word graph one cell may have several paths, its **ways**: the dative *Tag* and *Tage* have
the same features. The cell graph is the word graph determinized on those features. A state is a set
of **threads**, which are the places in the word graph that the features so far may have led to.
Ten positions of four suffixes take forty edges here too.

Ways may learn a feature at different arcs. So each feature is assigned a **layer**, by which every
way knows it, and a thread keeps the feature pending until then.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, islice, product
from typing import NamedTuple

from tfs.compiler.listing import rank
from tfs.compiler.product import Inflection, Product
from tfs.limits import exceeded, limit
from tfs.tools.explain.underlying import Underlying
from tfs.words.graph import Arc, Daughter, Declaration, Facts, Gap

Fact = tuple[str, str]  # a feature's path and its value, or a tag and ""
Strings = tuple[Sequence[str], ...]  # what the `Stem` arcs of an inflection read

_WAYS = 64  # of one cell, that are spelled out to word a finding
_NO_FACTS = Facts()


class Word(NamedTuple):
    """One path through the word graph, with its stems and its daughters."""

    inflection: Inflection
    arcs: tuple[Arc, ...]
    strings: Strings = ()
    daughters: tuple[Word, ...] = ()

    @property
    def underlying(self) -> Underlying:
        daughters = (daughter.underlying for daughter in self.daughters)
        return Underlying.of_path(self.inflection.start.rules, self.arcs, self.strings, daughters)

    @property
    def signs(self) -> list[Word]:
        return [self, *(sign for daughter in self.daughters for sign in daughter.signs)]

    @property
    def gaps(self) -> list[str]:
        """The parts that no realization rule fills."""
        contests = (contest for arc in self.arcs for contest in arc.facts.contests)
        return [contest.part for contest in contests if not contest.winners]

    @property
    def features(self) -> frozenset[Fact]:
        return frozenset(row for arc in self.arcs for row in arc.facts.features)


class Thread(NamedTuple):
    inflection: Inflection
    state: int
    pending: frozenset[Fact] = frozenset()
    declarations: frozenset[Declaration] = frozenset()
    is_gap: bool = False

    def declares(self, kind: str) -> bool:
        return any(declaration.kind == kind for declaration in self.declarations)


class Route(NamedTuple):
    """The arcs by which one thread crosses an edge. Threads are numbered within their states."""

    source: int
    target: int
    inflection: Inflection
    arcs: tuple[Arc, ...]
    calls: list[Arc]  # the arcs that are daughters
    stretches: list[list[Arc]]  # the others: before, between and after those


class Edge(NamedTuple):
    routes: list[Route]
    target: State


@dataclass(eq=False)
class State:
    threads: tuple[Thread, ...]
    edges: list[Edge] = field(default_factory=list)


class CellGraph:
    """With `by_tags`, cells that have the same tags count as one."""

    def __init__(self, inflections: Sequence[Inflection], *, by_tags: bool = False) -> None:
        self.inflections = inflections
        self.root = State(tuple(Thread(each, each.start.state) for each in inflections))
        self._by_tags = by_tags
        self._layers: dict[str, int] = {}
        self.depth = self._assign_layers()
        states, counts = [self.root], {self.root: 1}
        for layer in range(self.depth):
            following: dict[tuple[Thread, ...], State] = {}
            for state in states:
                state.edges = list(self._edges(state, layer, following))
                for _, target in state.edges:
                    counts[target] = counts.get(target, 0) + counts[state]
            states = list(following.values())
            if len(counts) > limit("cells"):
                raise exceeded("cells", "this class needs more than {} states to tell its cells")
        self.size = sum(counts[state] for state in states)  # the number of cells

    def _facts(self, arc: Arc) -> list[Fact]:
        features = () if self._by_tags else arc.facts.features
        return [*((f";{tag}", "") for tag in arc.facts.tags), *features]

    def _assign_layers(self) -> int:
        """A way takes one stride in each layer. Returns the number of layers."""
        places, layer = {(each, each.start.state) for each in self.inflections}, 0
        while strides := [(one, arcs) for one, state in places for arcs in _strides(one, state)]:
            facts = (fact for _, arcs in strides for fact in self._facts(arcs[-1]))
            self._layers.update((name, layer) for name, _ in facts)
            places, layer = {(one, arcs[-1].target) for one, arcs in strides}, layer + 1
        return layer

    def _edges(
        self, state: State, layer: int, following: dict[tuple[Thread, ...], State]
    ) -> Iterator[Edge]:
        strides = [
            (source, thread, arcs)
            for source, thread in enumerate(state.threads)
            for arcs in [*_strides(thread.inflection, thread.state)] or [()]
        ]
        by_label: dict[object, list[tuple[int, Thread, tuple[Arc, ...]]]] = {}
        for source, thread, arcs in sorted(strides, key=lambda stride: rank(stride[2][-1:])):
            known = thread.pending.union(*map(self._facts, arcs[-1:]))
            due = frozenset(fact for fact in known if self._layers[fact[0]] == layer)
            calls = tuple((arc.part, arc.content) for arc in arcs if _is_call(arc))
            moved = Thread(
                thread.inflection,
                arcs[-1].target if arcs else thread.state,
                known - due,
                thread.declarations.union(*(arc.facts.declarations for arc in arcs[-1:])),
                thread.is_gap or any(isinstance(arc.content, Gap) for arc in arcs),
            )
            by_label.setdefault((due, calls), []).append((source, moved, arcs))
        for moves in by_label.values():
            threads = tuple(dict.fromkeys(moved for _, moved, _ in moves))
            routes = [
                _route(at, threads.index(one), one.inflection, arcs) for at, one, arcs in moves
            ]
            yield Edge(routes, following.setdefault(threads, State(threads)))

    def cell_of(self, word: Word) -> Cell:
        """The cell that a path of the word graph is a way to."""
        state, thread = self.root, self.inflections.index(word.inflection)
        rest, edges = word.arcs, []
        while state.edges:
            edge, route = next(
                (edge, route)
                for edge in state.edges
                for route in edge.routes
                if route.source == thread and route.arcs == rest[: len(route.arcs)]
            )
            state, thread, rest = edge.target, route.target, rest[len(route.arcs) :]
            edges.append(edge)
        return Cell(tuple(edges))


class Cell(NamedTuple):
    """A cell of one entry or formation. In a formed word, each daughter is a cell too."""

    edges: tuple[Edge, ...] = ()
    entry: int = 0
    daughters: tuple[Cell, ...] = ()
    size: tuple[int, int] = (0, 0)  # its formations, and about how many symbols it has
    answer: int = 0

    def ways(self) -> Iterator[Word]:
        """Its first few paths, without their stems and daughters."""

        def paths(at: int, thread: int | None) -> Iterator[tuple[Route, ...]]:
            if at == len(self.edges):
                yield ()
                return
            for route in self.edges[at].routes:
                if thread in (None, route.source):
                    yield from ((route, *rest) for rest in paths(at + 1, route.target))

        for routes in islice(paths(0, None), _WAYS):
            way = Word(routes[0].inflection, tuple(arc for one in routes for arc in one.arcs))
            if way.inflection.answers[way.arcs[-1].target] == self.answer:
                yield way

    def words(self) -> list[Word]:
        """Its first few underlying forms."""
        inner = [[word for word in each.words() if not word.gaps] for each in self.daughters]
        words = (
            way._replace(strings=strings, daughters=daughters)
            for way in self.ways()
            for strings in way.inflection.readings(self.entry)
            for daughters in product(*inner)
        )
        return list(islice(words, _WAYS))


class Cells:
    """The whole words of one class: by their features, by their tags alone, and by name."""

    def __init__(self, product: Product, inflections: Sequence[Inflection]) -> None:
        self.inflections = inflections
        self._product = product

    @cached_property
    def by_features(self) -> CellGraph:
        return CellGraph(self.inflections)

    @cached_property
    def by_tags(self) -> CellGraph:
        graph = CellGraph(self.inflections, by_tags=True)
        return self.by_features if graph.size == self.by_features.size else graph

    def tags(self, word: Word) -> str:
        return ";".join(self._product.in_order(tag for arc in word.arcs for tag in arc.facts.tags))

    def name(self, word: Word) -> str:
        """Its tags, and the features that tell it from others with those: `SG [ CASE dat ]`."""
        routes = (route for edge in self.by_tags.cell_of(word).edges for route in edge.routes)
        rows = sorted({row for route in routes for arc in route.arcs for row in arc.facts.features})
        varying = {path for path, values in groupby(rows, lambda row: row[0]) if [*values][1:]}
        own = (row for arc in word.arcs for row in arc.facts.features if row[0] in varying)
        described = ", ".join(map(" ".join, own))
        return " ".join(filter(None, (self.tags(word), described and f"[ {described} ]")))


def _is_call(arc: Arc) -> bool:
    return isinstance(arc.content, Daughter)


def _strides(inflection: Inflection, state: int) -> Iterator[tuple[Arc, ...]]:
    """The paths from a state up to the first arc that has facts, or else to an exit."""
    arcs = inflection.paradigm.arcs
    for arc in arcs[state]:
        if arc.facts != _NO_FACTS or not arcs[arc.target]:
            yield (arc,)
        else:
            yield from ((arc, *rest) for rest in _strides(inflection, arc.target))


def _route(source: int, target: int, inflection: Inflection, arcs: tuple[Arc, ...]) -> Route:
    stretches: list[list[Arc]] = [[]]
    for arc in arcs:
        if _is_call(arc):
            stretches.append([])
        else:
            stretches[-1].append(arc)
    return Route(source, target, inflection, arcs, [*filter(_is_call, arcs)], stretches)
