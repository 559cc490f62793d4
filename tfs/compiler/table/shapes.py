"""One inflection as the lookup table needs it: what its paths read, and where their tags come.

A tag that is written early makes the search guess. So a small paradigm becomes a tree, in which
cells that begin alike stay together and tags come last. A large one stays the graph that it is,
with each tag after its morph.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from tfs.compiler.listing import FEW_CELLS, Piece, Tags, piece
from tfs.compiler.product import BOUND, CITATION, Inflection, Product, declares
from tfs.words.graph import Arc, Daughter, Gap, Letters, Span, Stem, Unfilled

Element = Piece | Daughter

CITED = "\udcfb"  # travels with the tags of a citation cell; no tag can be spelled so


class Way(NamedTuple):
    element: Element | None  # None reads nothing
    tags: Tags
    target: Node


@dataclass(eq=False)
class Node:
    ways: list[Way] = field(default_factory=list)
    answer: int | None = None  # set at an exit


class Path(NamedTuple):
    elements: tuple[Element, ...]
    tags: Tags
    answer: int


class Shape:
    """`strings`, if given, are written in place of the stems. `is_word` leaves bound cells out.
    If it `cites`, the citation cells have CITED among their tags.

    A span that is open while a daughter is read would have to wait on the stack. It is left out,
    and the shape `is_loose`: it admits too much.
    """

    def __init__(
        self,
        product: Product,
        inflection: Inflection,
        is_word: bool,
        strings: tuple[str, ...] | None = None,
        *,
        cites: bool = False,
    ) -> None:
        self._cites = cites
        self._sounds = product.sounds
        self._inflection = inflection
        self._is_word = is_word
        self._strings = strings
        self._loose = _spans_over_daughters(inflection) if inflection.has_daughters else set()
        self._node = cache(self._node_at)
        self.is_loose = bool(self._loose)
        self.graph = self._node(inflection.start.state)

    def paths(self) -> list[Path] | None:
        """None if there are too many to list."""

        @cache
        def count(node: Node) -> int:
            return (node.answer is not None) + sum(count(way.target) for way in node.ways)

        def walk(node: Node, elements: tuple[Element, ...], tags: Tags) -> Iterator[Path]:
            if node.answer is not None:
                yield Path(elements, tags, node.answer)
            for element, more, target in node.ways:
                if count(target):
                    longer = elements if element is None else (*elements, element)
                    yield from walk(target, longer, tags + more)

        return list(walk(self.graph, (), ())) if count(self.graph) <= FEW_CELLS else None

    def _node_at(self, state: int) -> Node:
        arcs = filter(self._is_usable, self._inflection.paradigm.arcs[state])
        ways = [Way(self._element(arc), self._tags(arc), self._node(arc.target)) for arc in arcs]
        return Node(ways, self._inflection.answers.get(state))

    def _tags(self, arc: Arc) -> Tags:
        return arc.facts.tags + (CITED,) * (self._cites and declares(arc, CITATION))

    def _is_usable(self, arc: Arc) -> bool:
        is_bound = self._is_word and declares(arc, BOUND)
        return not is_bound and not isinstance(arc.content, Gap | Unfilled)

    def _element(self, arc: Arc) -> Element | None:
        inflection = self._inflection
        if isinstance(arc.content, Daughter):
            shares = arc.content.has_lemma and inflection.word_class.is_formation
            return replace(arc.content, has_lemma=shares)
        if isinstance(arc.content, Stem) and self._strings is not None:
            arc = arc._replace(content=Letters(tuple(self._strings[arc.content.column])))
        if self._loose:
            within, ends = (tuple(set(spans) - self._loose) for spans in (arc.within, arc.ends))
            arc = arc._replace(within=within, ends=ends)
        return piece(arc, self._sounds.morph(arc, inflection.start.rules, inflection.has_daughters))


def tree(paths: Iterable[Path]) -> Node:
    """Paths with their common beginnings shared, and their tags last."""
    root = Node()
    children: dict[tuple[Node, Element], Node] = {}
    for elements, tags, answer in paths:
        node = root
        for element in elements:
            if (node, element) not in children:
                children[node, element] = Node()
                node.ways.append(Way(element, (), children[node, element]))
            node = children[node, element]
        node.ways.append(Way(None, tags, Node(answer=answer)))
    return root


def _spans_over_daughters(inflection: Inflection) -> set[Span]:
    found: set[Span] = set()
    places = [(inflection.start.state, frozenset[Span]())]
    seen = set(places)
    for state, before in places:
        for arc in inflection.paradigm.arcs[state]:
            if isinstance(arc.content, Daughter):
                found.update(before, arc.within, arc.ends)
            place = arc.target, before.union(arc.within).difference(arc.ends)
            if place not in seen:
                seen.add(place)
                places.append(place)
    return found
