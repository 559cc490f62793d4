"""The forms of entries on the word graph, whole or only in the cells that a tool asks about."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from tfs.compiler import listing
from tfs.compiler.engines import Engines
from tfs.compiler.listing import FEW_CELLS, Lister, count_cells
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Inflection, Product
from tfs.compiler.words import Words
from tfs.errors import LexiconError, Message
from tfs.forms import Forms, joined
from tfs.tools.gold import Cell, spelled, word_cell
from tfs.words.entries import Group
from tfs.words.graph import WORD, Arc, Paradigm, Unfilled


class SolvedClass:
    """One group of entries, with the product that spells it."""

    def __init__(self, engines: Engines, words: Words, group: Group) -> None:
        self.engines = engines
        self.words = words
        self.group = group
        self.number = engines.graph_builder.number(group)
        self.paradigm: Paradigm = words.product.graph.calls[WORD][self.number]
        if self.paradigm.errors:
            raise LexiconError(list(self.paradigm.errors))
        self.inflections: list[Inflection] = words.product.inflections(WORD, self.number)
        self.is_large = count_cells(self.inflections) > FEW_CELLS
        self.is_doubtful = any(start.doubt for start in self.paradigm.starts)

    def paths(self, cell: Cell) -> list[listing.Cell]:
        """Those that have just the tags of a cell."""
        if not self.is_large:
            return self._paths.get(cell, [])
        product = self.words.product
        tags = spelled(cell, product.graph.tags)

        def admits(arc: Arc) -> bool:
            return listing.is_listed(arc) and all(tag in (tags or ()) for tag in arc.facts.tags)

        return [] if tags is None else listing.cells_of(product, self.inflections, tags, admits)

    @cached_property
    def _paths(self) -> dict[Cell, list[listing.Cell]]:
        paths: dict[Cell, list[listing.Cell]] = {}
        for path in listing.cells_of(self.words.product, self.inflections):
            paths.setdefault(word_cell(path.tags), []).append(path)
        return paths

    def fault(self) -> str | None:
        """What keeps the class from having all its forms."""
        arcs = (arc for each in self.paradigm.arcs for arc in each)
        for arc in arcs:
            if isinstance(arc.content, Unfilled):
                return f"no value for {arc.part}"
        return None if self.paradigm.starts else "no consistent cell"

    def require_complete(self) -> None:
        """The unifier words the error, as it does for `generate`."""
        if self.paradigm.starts and self.fault():
            self.engines.inflector.forms_of(self.group.lemmas[0])
            text = f"{self.group.lemmas[0]} ({self.group.name}) has {self.fault()}"
            raise LexiconError([Message(text, self.group.location(0))])


class Entry(NamedTuple):
    solved: SolvedClass
    row: int  # in the group's columns

    @property
    def strings(self) -> tuple[str, ...]:
        group = self.solved.group
        return tuple(column[self.row] for column in (*group.strings, *group.slots))

    def forms(self, cells: Iterable[Cell] = ()) -> Forms:
        """All the listed forms; but in a class too large to list, those of just these cells."""
        solved = self.solved
        if solved.is_doubtful:
            return solved.engines.inflector.forms_of(solved.group.lemmas[self.row])
        if not solved.is_large:
            return solved.words.lister.forms([(solved.number, self.row)])
        known = solved.words.product.graph.tags
        return joined(self._exactly(t) for cell in cells if (t := spelled(cell, known)) is not None)

    def _exactly(self, tags: tuple[str, ...]) -> Forms:
        """The cell that has these tags and no others."""
        solved, wanted = self.solved, set(tags)
        product, paradigm = solved.words.product, solved.paradigm
        arcs = (tuple(a for a in each if wanted.issuperset(a.facts.tags)) for each in paradigm.arcs)
        graph = product.graph._replace(calls=({solved.number: paradigm._replace(arcs=(*arcs,))},))
        return Lister(Product(graph, product.automata)).forms([(solved.number, self.row)], tags)


def solve(engines: Engines, groups: list[Group], automata: Automata) -> list[SolvedClass]:
    """No other classes are solved, unless they can be daughters of these."""
    words = Words(Product(engines.graph_of(groups), automata))
    return [SolvedClass(engines, words, group) for group in groups]


def entries_of(classes: Iterable[SolvedClass], lemmas: Iterable[str]) -> dict[str, list[Entry]]:
    found: dict[str, list[Entry]] = {}
    wanted = set(lemmas)
    for solved in classes:
        for row, lemma in enumerate(solved.group.lemmas):
            if lemma in wanted:
                found.setdefault(lemma, []).append(Entry(solved, row))
    return found
