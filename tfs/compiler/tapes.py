"""A lexicon as a partitioned relation on four tapes (Barthélemy 2007).

A morpheme starts at a lexical boundary. The lemma stands in the morpheme where the entry's first
string starts, and the tags in the last. In a paradigm too large to list, a tag stands in the first
morpheme by whose end it and all earlier tags are known.

Each ordered rule adds a tape for its output, between the underlying and the surface tapes.

The paths are first drawn as the product gives them, with the lemma and tags where they are met. The
normal form puts both at the front of their morpheme, so the automaton guesses them there and checks
the guess as it reads on.
"""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterator
from functools import cache
from itertools import chain, count
from typing import NamedTuple

from tfs.automata.acceptor import EPSILON, from_arcs
from tfs.automata.monoid import Letter
from tfs.automata.relation import Relation, Tapes
from tfs.compiler.derivations import Derivation, Detail, is_boundary
from tfs.compiler.levels import strings_of, traced_pairs
from tfs.compiler.listing import FEW_CELLS, count_cells, is_listed
from tfs.compiler.ordered.sounds import ordered_rules
from tfs.compiler.product import Inflection, Kind, State
from tfs.compiler.sounds import UNKNOWN, is_mark
from tfs.compiler.words import Words
from tfs.errors import NotFiniteStateError
from tfs.graphs import components
from tfs.limits import exceeded, limit
from tfs.rules.regular import SymbolPair
from tfs.words.graph import WORD, Daughter, Stem, Template

_FRONT_TAPES = ("lemma", "features")
_START, _END = 0, 1

_Front = tuple[tuple[str, str], ...]  # letters of the lemma and features tapes


class _Edge(NamedTuple):
    front: _Front
    pair: SymbolPair | None  # read after the front; a boundary starts the next morpheme
    target: int

    @property
    def ends_morpheme(self) -> bool:
        return self.target == _END or (self.pair is not None and is_boundary(*self.pair))


class _Place(NamedTuple):
    state: State
    lemma: str | None  # while it is yet to be written
    tags: frozenset[str]  # likewise


def relation(words: Words, depth: int | None) -> Relation:
    paths = _Paths(words)
    for inflection in paths.product.inflections():
        for entry, lemma in enumerate(inflection.word_class.lemmas):
            for strings in inflection.readings(entry):
                paths.add_entry(inflection, lemma, strings)
    if depth != 0 and len(words.product.graph.calls) > 1:
        depth = _greatest_depth(words) if depth is None else depth
        for derivation in words.generator.derivations(None, depth=depth, detail=Detail.TREE)[0]:
            paths.add_formed(derivation)
    return _Automaton(paths.edges, ordered_rules(words.product.graph)).relation()


def _greatest_depth(words: Words) -> int:
    @cache
    def daughters(call: int) -> list[int]:
        arcs = (arc for each in words.product.inflections(call) for arc in each.all_arcs())
        return [arc.content.call for arc in arcs if isinstance(arc.content, Daughter)]

    if any(group[1:] or group[0] in daughters(group[0]) for group in components([WORD], daughters)):
        raise NotFiniteStateError(
            "the formations of this lexicon recurse; ask for the words of at most N with depth=N"
        )
    return limit("states")


class _Paths:
    def __init__(self, words: Words) -> None:
        self.edges: list[list[_Edge]] = [[], []]
        self._words = words
        self.product = words.product.traced
        self._numbers: dict[_Place, int] = {}
        self._most = limit("states")
        self._ahead = cache(self._tags_ahead)
        self._is_large = cache(lambda inflection: count_cells([inflection]) > FEW_CELLS)

    def add_entry(self, inflection: Inflection, lemma: str, strings: tuple[str, ...]) -> None:
        agenda: list[_Place] = []

        def number(place: _Place) -> int:
            if place not in self._numbers:
                self._numbers[place] = self._node()
                agenda.append(place)
            return self._numbers[place]

        first = _Place(
            self.product.start(inflection, strings), lemma if strings else None, frozenset()
        )
        self.edges[_START].append(
            _Edge(() if strings else _on("lemma", lemma), None, number(first))
        )
        for place in agenda:
            edges = self.edges[self._numbers[place]]
            for front, pair, target in self._moves(place):
                edges.append(_Edge(front, pair, _END if target is None else number(target)))

    def _moves(self, place: _Place) -> Iterator[tuple[_Front, SymbolPair | None, _Place | None]]:
        state, lemma, tags = place
        if self.product.is_final(state):
            yield _on("features", self.product.in_order(tags)), None, None
        for kind, arc, pair, target in self.product.moves(state) if state.arc >= 0 else ():
            if kind is Kind.END and arc.content == Stem(len(state.strings or ()) - 1):
                target = target._replace(strings=())  # so that entries share their endings
            if kind is Kind.END:
                yield (), None, _Place(target, lemma, tags.union(arc.facts.tags))
            elif pair is not None and UNKNOWN not in pair:
                ready = self._ready(state, tags) if lemma is None and is_boundary(*pair) else ()
                after = _Place(target, lemma, tags.difference(ready))
                yield _on("features", ready), None if is_mark(pair[0]) else pair, after
        for _, arc, _, target in self.product.moves(state) if state.arc < 0 else ():
            if is_listed(arc) and lemma is not None and isinstance(arc.content, Stem):
                yield _on("lemma", lemma), None, _Place(target, None, tags)
            elif is_listed(arc):
                yield (), None, _Place(target, lemma, tags)

    def _ready(self, state: State, tags: frozenset[str]) -> tuple[str, ...]:
        """The tags that can be written before a boundary."""
        if not self._is_large(state.inflection):
            return ()
        ahead = self._ahead(state.inflection, state.node)
        ordered = self.product.in_order(tags | ahead)
        return ordered[: next((at for at, tag in enumerate(ordered) if tag in ahead), None)]

    def _tags_ahead(self, inflection: Inflection, node: int) -> frozenset[str]:
        arcs = inflection.paradigm.arcs[node]
        later = (self._ahead(inflection, arc.target).union(arc.facts.tags) for arc in arcs)
        return frozenset[str]().union(*later)

    def add_formed(self, derivation: Derivation) -> None:
        """The lemma stands where the sign that gives it has its first string, or else begins."""
        source = derivation.lemma_bearers()[0]
        within = {id(sign) for sign in source.signs()}
        morphs = list(derivation.morphs())
        own = [at for at, (sign, _) in enumerate(morphs) if id(sign) in within]
        stems = (at for at in own if isinstance(morphs[at][1].arc.content, Stem))
        first, node = next(stems, own[0] if own else 0), _START
        for at, pairs in enumerate(traced_pairs(self._words.product, derivation)):
            if at == first:
                node = self._extend(node, _on("lemma", self._words.lemma(derivation)), None)
            for pair in pairs:
                node = self._extend(node, (), pair)
        self.edges[node].append(_Edge(_on("features", derivation.word_tags), None, _END))

    def _extend(self, node: int, front: _Front, pair: SymbolPair | None) -> int:
        self.edges[node].append(_Edge(front, pair, target := self._node()))
        return target

    def _node(self) -> int:
        if len(self.edges) > self._most:
            raise exceeded("states", "the lexicon's relation needs more than {} states")
        self.edges.append([])
        return len(self.edges) - 1


def _on(tape: str, symbols: str | tuple[str, ...]) -> _Front:
    return tuple((tape, symbol) for symbol in symbols)


class _Automaton:
    """A state is a node of the paths, with the front letters that its morpheme has yet to meet."""

    def __init__(self, edges: list[list[_Edge]], rules: list[Template]) -> None:
        self._edges = edges
        self._rules = rules
        self._tapes = _segment_tapes(rules)
        self._fronts = _fronts(edges)
        self._labels: dict[Letter, int] = {}
        self._arcs = array("i")  # source, label, target
        self._size = 2
        self._numbers: dict[Hashable, int] = {}
        self._agenda: list[tuple[int, _Front]] = []

    def relation(self) -> Relation:
        self._open(_START, [], [], _START)
        most = 2 * limit("states")
        while self._agenda:
            self._leave(*self._agenda.pop())
            if self._size > most:
                raise exceeded("states", "the lexicon's relation needs more than {} states")
        alphabets: dict[str, list[str]] = {tape: [] for tape in (*_FRONT_TAPES, *self._tapes)}
        for letter in self._labels:
            if isinstance(letter, tuple):
                alphabets[letter[0]].append(letter[1])
        acceptor = from_arcs(self._arcs[0::3], self._arcs[1::3], self._arcs[2::3], [_END])
        tapes = Tapes(alphabets, {"morpheme": tuple(alphabets), "segment": self._tapes})
        return Relation(tapes, acceptor.minimized(), list(self._labels))

    def _segment(self, pair: SymbolPair | None) -> list[Letter]:
        if pair is None:
            return []
        strings = zip(self._tapes, (*strings_of(pair, self._rules), pair[1:]), strict=True)
        letters: list[Letter] = [(tape, one) for tape, string in strings for one in string if one]
        return [*letters, "segment"] if letters else []

    def _open(self, source: int, before: list[Letter], after: list[Letter], node: int) -> None:
        """Start a morpheme, with each front that it may have."""
        for edge in self._edges[node] if node == _START else [_Edge((), None, node)]:
            if edge.ends_morpheme:  # the first morpheme is empty
                self._follow(self._path(source, list(edge.front)), edge._replace(front=()), ())
                continue
            for front in self._fronts[edge.target]:
                letters = [*before, *edge.front, *front, *after]
                self._path(
                    source, letters + self._segment(edge.pair), self._number(edge.target, front)
                )

    def _leave(self, node: int, front: _Front) -> None:
        for edge in self._edges[node]:
            if front[: len(edge.front)] == edge.front:
                self._follow(self._numbers[node, front], edge, front[len(edge.front) :])

    def _follow(self, source: int, edge: _Edge, rest: _Front) -> None:
        if not edge.ends_morpheme:
            if rest in self._fronts[edge.target]:
                self._path(source, self._segment(edge.pair), self._number(edge.target, rest))
        elif not rest and edge.target == _END:
            self._path(source, ["morpheme"], _END)
        elif not rest:
            self._open(source, ["morpheme"], self._segment(edge.pair), edge.target)

    def _number(self, node: int, front: _Front) -> int:
        if (node, front) not in self._numbers:
            self._numbers[node, front] = self._fresh()
            self._agenda.append((node, front))
        return self._numbers[node, front]

    def _fresh(self) -> int:
        self._size += 1
        return self._size - 1

    def _path(self, source: int, letters: list[Letter], target: int | None = None) -> int:
        labels = [self._labels.setdefault(letter, len(self._labels)) for letter in letters]
        for label in labels[:-1]:
            self._arcs.extend((source, label, source := self._fresh()))
        target = self._fresh() if target is None else target
        self._arcs.extend((source, labels[-1] if labels else EPSILON, target))
        return target


def _segment_tapes(rules: list[Template]) -> tuple[str, ...]:
    """A rule's tape has its name, with a number if that is taken, as in `lenition.2`."""
    taken = [*_FRONT_TAPES, "morpheme", "segment", "surface", "underlying"]
    for rule in rules:
        names = chain([rule.name], (f"{rule.name}.{number}" for number in count(2)))
        taken.append(next(name for name in names if name not in taken))
    return (*taken[taken.index("underlying") :], "surface")


def _fronts(edges: list[list[_Edge]]) -> list[dict[_Front, None]]:
    """For each node, the front letters that a path from it can meet in the rest of its morpheme."""
    sources: list[list[tuple[int, _Front]]] = [[] for _ in edges]
    agenda = []
    for node, leaving in enumerate(edges):
        for edge in leaving if node != _START else ():
            if edge.ends_morpheme:
                agenda.append((node, edge.front))
            else:
                sources[edge.target].append((node, edge.front))
    fronts: list[dict[_Front, None]] = [{} for _ in edges]
    while agenda:
        node, front = agenda.pop()
        if front not in fronts[node]:
            fronts[node][front] = None
            agenda += [(source, before + front) for source, before in sources[node]]
    return fronts
