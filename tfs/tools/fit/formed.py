"""Formed words as evidence: their paths, from the outermost formation down to the entry.

Turkish *yaz-dır-dı* CAUS;PST shows the stem *yaz* as well as a listed cell does. Its tags say which
formations it has, so its arcs can be laid out in one row and then read like any other path. That
holds for formations that have one daughter and share its lemma. A compound has a second stem, of
which the row says nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tfs.compiler.listing import FEW_CELLS, cells_of, count_cells
from tfs.compiler.product import BOUND, Inflection, declares
from tfs.tools.fit.paths import Path, Paths, Route, Step
from tfs.tools.fit.tables import Cell, Formed, is_morph
from tfs.words.graph import WORD, Arc, Daughter, Letters, Span, Stem

_MOST_UNTAGGED = 2  # formations in one word that add none of its tags


class TooManyWordsError(Exception):
    """The tags leave too much open."""


class _Sign(NamedTuple):
    """A sign in one cell, with its daughter's arcs in the place of the daughter."""

    tags: Cell
    route: Route


class FormedWords:
    """`paths` are those of a product that has the formations."""

    def __init__(self, paths: Paths) -> None:
        self._paths = paths
        self._product = paths.product
        self._signs = cache(self._find)
        self._routes = cache(self._routes_by_class)

    def cells(self, tags: Cell, *, exactly: bool) -> list[Formed]:
        """Of the words with the fewest formations that have just these tags, or these and more."""
        return list(dict.fromkeys(Formed(sign.tags) for sign in self._words(tags, exactly)))

    def paths(self, cell: Formed, number: int) -> Iterator[tuple[Inflection, Path]]:
        """Those whose entry is of one class, each with the entry's inflection."""
        routes = self._routes(cell).get(number, ())
        return ((route.entry, self._paths.of(route)) for route in routes)

    def _routes_by_class(self, cell: Formed) -> dict[int, list[Route]]:
        routes: dict[int, list[Route]] = {}
        for sign in self._words(cell, True, cell):
            routes.setdefault(sign.route.entry.number, []).append(sign.route)
        return routes

    def _words(self, tags: Cell, exactly: bool, order: Cell | None = None) -> list[_Sign]:
        for depth in range(1, len(tags) + _MOST_UNTAGGED + 1):
            signs = self._signs(WORD, None, tuple(sorted(tags)), depth, exactly)
            if signs := [sign for sign in signs if order in (None, sign.tags)]:
                return signs
        return []

    def _find(
        self, call: int, answer: int | None, lacking: Cell, depth: int, exactly: bool
    ) -> list[_Sign]:
        """The signs of `depth` formations that give an answer to a call, and have some tags."""

        def admits(arc: Arc) -> bool:
            if call == WORD and declares(arc, BOUND):
                return False
            if exactly and not all(tag in lacking for tag in arc.facts.tags):
                return False
            return is_morph(arc) or (depth > 0 and _is_base(arc))

        found: list[_Sign] = []
        required = () if depth else lacking
        if len(set(required)) < len(required):
            return found
        for each in self._product.inflections(call):
            if each.word_class.is_formation != bool(depth) or each.start.doubt:
                continue
            if count_cells([each], required, admits) > FEW_CELLS:
                raise TooManyWordsError
            for cell in cells_of(self._product, [each], required, admits):
                if answer not in (None, each.answers[cell.arcs[-1].target]):
                    continue
                if depth:
                    left = tuple(sorted((Counter(lacking) - Counter(cell.tags)).elements()))
                    found += self._formed(each, cell.arcs, cell.tags, left, depth, exactly)
                else:
                    steps = tuple((each, arc) for arc in cell.arcs)
                    found.append(_Sign(cell.tags, Route(each, each, steps)))
            if len(found) > FEW_CELLS * len(self._product.graph.classes):
                raise TooManyWordsError
        return found

    def _formed(
        self,
        formation: Inflection,
        arcs: tuple[Arc, ...],
        tags: Cell,
        lacking: Cell,
        depth: int,
        exactly: bool,
    ) -> Iterator[_Sign]:
        calls = [arc.content for arc in arcs if isinstance(arc.content, Daughter)]
        if len(calls) != 1:
            return
        for base in self._signs(calls[0].call, calls[0].answer, lacking, depth - 1, exactly):
            for strings in formation.readings(0):
                steps = tuple(_spliced(formation, arcs, strings, base.route.steps, depth))
                yield _Sign(base.tags + tags, Route(formation, base.route.entry, steps))


def _is_base(arc: Arc) -> bool:
    """A span over a daughter can be laid on its arcs, unless it must tell whose pairs they are."""
    is_shared = isinstance(arc.content, Daughter) and arc.content.has_lemma
    return is_shared and not any(span.template.licensed for span in arc.within)


def _spliced(
    formation: Inflection,
    arcs: tuple[Arc, ...],
    strings: tuple[str, ...],
    base: tuple[Step, ...],
    depth: int,
) -> Iterator[Step]:
    def own(spans: tuple[Span, ...]) -> tuple[Span, ...]:
        """A formation may occur twice in a word, and each has its own spans."""
        return tuple(span._replace(part=f"{span.part} {depth}") for span in spans)

    for arc in arcs:
        content, within, ends = arc.content, own(arc.within), own(arc.ends)
        if isinstance(content, Daughter):
            yield from (
                (sign, inner._replace(within=inner.within + within)) for sign, inner in base
            )
            yield formation, Arc(Letters(()), arc.target, ends=ends)
        else:
            if isinstance(content, Stem):
                content = Letters(tuple(strings[content.column]))
            yield formation, arc._replace(content=content, within=within, ends=ends)
