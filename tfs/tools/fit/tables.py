"""The cells of a class by their tags, each with its paths.

A class of few cells is listed. In a larger one a cell is looked up when its tags are given, and
questions about the whole paradigm are put to a sample in which every morph occurs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import islice

from tfs.compiler.analysis import Analyzer
from tfs.compiler.listing import FEW_CELLS, Admits, cells_of, count_cells, is_listed
from tfs.compiler.product import BOUND, Inflection, declares
from tfs.tools.fit.paths import Head, Path, Paths, Source, Strings
from tfs.words.graph import Anything, Arc, Letters, Stem

Cell = tuple[str, ...]  # its tags

_SAMPLE = 300  # cells; more are taken only if there are more morphs
_WITNESSES = 3


class Formed(Cell):
    """The tags of a word with formations, from the inside out."""

    __slots__ = ()


class Table(dict[Cell, list[Path]]):
    """The cells of one class by their tags, each with the paths that form it.

    `table[cell]` is empty if the class lacks the cell.

    `formed` gives the paths of formed words. The `examples` are entries, with their lemmas.
    `has` says whether an inflection, as a word or as a daughter, is of this class.
    """

    def __init__(
        self,
        paths: Paths,
        inflections: list[Inflection],
        examples: Sequence[tuple[str, Strings]] = (),
        formed: Callable[[Formed], list[Path]] = lambda _: [],
        has: Callable[[Inflection], bool] = lambda _: False,
    ) -> None:
        self._paths = paths
        self._inflections = inflections
        self._examples = examples
        self._formed = formed
        self.has = has
        self._count = count_cells(inflections)
        self.is_listed = self._count <= FEW_CELLS
        self._gaps: dict[object, bool] = {}
        if self.is_listed:
            self.update(self._find(is_listed))
        self._listed = list(self)

    def __missing__(self, cell: Cell) -> list[Path]:
        if isinstance(cell, Formed):
            found = self._formed(cell)
        elif self.is_listed:
            return []
        else:
            found = self._exactly(cell, is_listed)
        self[cell] = found
        return found

    def _exactly(self, cell: Cell, admits: Admits) -> list[Path]:
        tags = frozenset(cell)
        found = self._find(lambda arc: tags.issuperset(arc.facts.tags) and admits(arc), tags)
        return found.get(cell, [])

    def _find(self, admits: Admits, tags: Iterable[str] = ()) -> dict[Cell, list[Path]]:
        found: dict[Cell, dict[Path, None]] = {}
        for cell in cells_of(self._paths.product, self._inflections, tags, admits):
            path = self._paths.listed(cell.inflection, cell.arcs, cell.pieces)
            found.setdefault(cell.tags, {})[path] = None
        return {cell: list(paths) for cell, paths in found.items()}

    def having(self, tags: Iterable[str]) -> list[Cell] | None:
        """The cells that have all these tags. None, if they are too many to try."""
        if count_cells(self._inflections, tags) > FEW_CELLS:
            return None
        return list(self._find(is_listed, tags))

    @cached_property
    def cells(self) -> list[Cell]:
        """All the cells that are words or, of a large class, a sample with the lemmas' cells."""
        if self.is_listed:
            return self._listed
        analyzer = Analyzer(self._paths.product)
        cited = (
            found.tags
            for lemma, _ in self._examples[:_WITNESSES]
            for found in analyzer.derivations(lemma).derivations
            if found.inflection in self._inflections
        )
        return list(dict.fromkeys([*cited, *self._sample(is_listed)]))

    @cached_property
    def kind(self) -> object:
        """Equal for classes that have the same cells."""
        if self.is_listed:
            return frozenset(self.cells)
        return self._count, frozenset(tag for cell in self.cells for tag in cell)

    @cached_property
    def bound(self) -> dict[Cell, list[Path]]:
        """The cells that occur only inside other words, such as *Arbeits-*, or a sample of them."""
        if not any(declares(arc, BOUND) for each in self._inflections for arc in each.all_arcs()):
            return {}
        if count_cells(self._inflections, (), is_morph) <= FEW_CELLS:
            every = self._find(is_morph)
        else:
            every = {cell: self._exactly(cell, is_morph) for cell in self._sample(is_morph)}
        return {cell: paths for cell, paths in every.items() if paths != self[cell]}

    def _sample(self, admits: Admits) -> list[Cell]:
        """A cell for each arc, and then for each two arcs that follow each other."""
        singles: list[Cell] = []
        doubles: list[Cell] = []
        for inflection in self._inflections:
            arcs, rest = _completions(inflection, admits)
            before: dict[int, Cell] = {inflection.start.state: ()}
            for state in inflection.states:
                for arc in arcs(state) if state in before else ():
                    tags = before[state] + arc.facts.tags
                    before.setdefault(arc.target, tags)
                    singles.append(tags + rest(arc.target))
                    doubles += (tags + b.facts.tags + rest(b.target) for b in arcs(arc.target))
        cells = dict.fromkeys(map(self._paths.product.in_order, singles))
        most = max(len(cells), _SAMPLE)
        cells.update(dict.fromkeys(map(self._paths.product.in_order, doubles)))
        return list(islice(cells, most))

    def forms(self, cell: Cell, strings: Strings) -> list[str]:
        paths = self[cell]
        if len(paths) == 1:
            return paths[0].spell(strings)
        return list(dict.fromkeys(form for path in paths for form in path.spell(strings)))

    def has_gap(self, strings: Strings) -> bool:
        """Whether an entry lacks a form that the first entries of the class have.

        That depends only on the states in which its stems leave the rules, and those are few.
        """
        columns, spelled = self._paths.columns, self._paths.spelled
        key = tuple(
            frozenset(sound for read in columns(source, strings) for sound in spelled(head, read))
            for source, head in self._heads
        )
        if key not in self._gaps:
            self._gaps[key] = not all(self.forms(cell, strings) for cell in self._filled)
        return self._gaps[key]

    def beginnings(self) -> list[tuple[Source, Head, Paths]]:
        """The ways in which its words read an entry's strings."""
        return [(source, head, self._paths) for source, head in self._heads]

    @cached_property
    def _filled(self) -> list[Cell]:
        first = self._examples[:_WITNESSES]
        return [cell for cell in self.cells if all(self.forms(cell, s) for _, s in first)]

    @cached_property
    def _heads(self) -> set[tuple[Source, Head]]:
        return {(path.source, path.head) for cell in self._filled for path in self[cell]}


def is_morph(arc: Arc) -> bool:
    """Whether a sign without daughters may take the arc, as a word or as a bound form."""
    return isinstance(arc.content, Letters | Stem | Anything)


def _completions(
    inflection: Inflection, admits: Admits
) -> tuple[Callable[[int], list[Arc]], Callable[[int], Cell]]:
    """For each state, the arcs that lead on to an exit, and the tags of the first way there."""

    @cache
    def arcs(state: int) -> list[Arc]:
        admitted = filter(admits, inflection.paradigm.arcs[state])
        return [arc for arc in admitted if arc.target in inflection.answers or arcs(arc.target)]

    @cache
    def rest(state: int) -> Cell:
        return next((arc.facts.tags + rest(arc.target) for arc in arcs(state)), ())

    return arcs, rest
