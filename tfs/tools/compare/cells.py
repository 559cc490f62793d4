"""A rule or a class as paradigms of the word graph, with its stems left open."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import LexiconError, NotFiniteStateError
from tfs.logic.formula import Formula, Is, IsNot, conjoin
from tfs.rules import regular as r
from tfs.rules.regular import SymbolPair
from tfs.words.entries import Group
from tfs.words.graph import (
    WORD,
    Anything,
    Arc,
    Gap,
    Letters,
    Paradigm,
    Span,
    Start,
    Stem,
    Template,
    Unfilled,
)

FORM = "MORPH.FORM"

_BOUNDARY = r.Pair(r.just(r.BOUNDARY), r.ALL_SYMBOLS)
_NO_BOUNDARY = r.Complement(r.Concatenation((r.EVERYTHING, _BOUNDARY, r.EVERYTHING)))
ONE_MORPH = Template(r.digest(_NO_BOUNDARY), "", _NO_BOUNDARY, frozenset(), False, None)


class Branch(NamedTuple):
    """The cells of an operand that have one type. Most operands have one branch."""

    group: Group
    type: int
    paradigm: Paradigm

    def arcs(self) -> Iterator[Arc]:
        return (arc for arcs in self.paradigm.arcs for arc in arcs)

    def count_cells(self) -> int:
        @cache
        def paths(state: int) -> int:
            return sum(paths(arc.target) for arc in self.paradigm.arcs[state]) or 1

        return sum(paths(start.state) for start in self.paradigm.starts)


@dataclass(frozen=True, eq=False)
class Cell:
    """One path of a branch."""

    branch: Branch
    start: Start
    arcs: tuple[Arc, ...]

    @property
    def type(self) -> int:
        return self.branch.type

    @property
    def tags(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(tag for arc in self.arcs for tag in arc.facts.tags))

    @property
    def features(self) -> list[tuple[str, str]]:
        return [feature for arc in self.arcs for feature in arc.facts.features]

    @property
    def rank(self) -> list[tuple[int, int]]:
        return sorted(choice for arc in self.arcs for choice in arc.facts.choices)

    def paradigm(self) -> Paradigm:
        """The paradigm of this cell alone, with no facts."""
        chain = [(Arc(arc.content, place + 1, *arc[2:6]),) for place, arc in enumerate(self.arcs)]
        return Paradigm((self.start._replace(state=0),), (*chain, ()), ((len(chain), 0),))

    def lacking_part(self, other: Cell) -> str | None:
        """A stem that the other cell is made from, and this one is not.

        An entry gives each stem its own string, so a form made from the oblique stem is not one
        made from the plain stem, although either can be any string.
        """
        for arc in other.arcs:
            wanted = set(arc.content.names if isinstance(arc.content, Unfilled) else ())
            if wanted and not any(_has_names(own, wanted) for own in self.arcs):
                return " = ".join(sorted(wanted))
        return None


def _has_names(arc: Arc, names: set[str]) -> bool:
    """Only an open part comes with all its names."""
    if isinstance(arc.content, Unfilled) and names <= parts_of(arc):
        return True
    is_whole = isinstance(arc.content, Unfilled) and arc.part in arc.content.names
    return names == {FORM} or not (is_whole or names.isdisjoint(parts_of(arc)))


def parts_of(arc: Arc) -> set[str]:
    """The lists that an arc is known to be in."""
    names = arc.content.names if isinstance(arc.content, Unfilled) else ()
    return {arc.part, *names, *arc.wholes, *(span.part for span in arc.within)}


def branches(engines: Engines, name: str, formula: Formula, *, is_formation: bool) -> list[Branch]:
    """Empty if the formula is inconsistent."""

    def solved(formula: Formula) -> tuple[Group, Paradigm]:
        strings = [] if is_formation else [[""]]
        group = Group(name, formula, [], [], strings, [], [name], array("i", [0]))
        paradigm = engines.graph_of([group]).calls[WORD][engines.graph_builder.number(group)]
        if paradigm.errors:
            raise LexiconError(list(paradigm.errors))
        require_certain(paradigm)
        return group, paradigm

    group, paradigm = solved(formula)
    types = sorted(engines.graph_builder.cell_types(group))
    found = [Branch(group, type, paradigm) for type in types]
    for place, type in enumerate(types if len(types) > 1 else ()):
        lower = [t for t in types if t != type and engines.grammar.hierarchy.subsumes(type, t)]
        group, paradigm = solved(conjoin((formula, Is(type), *(IsNot([t], False) for t in lower))))
        found[place] = Branch(group, type, paradigm)
    return [branch for branch in found if branch.paradigm.starts]


def require_certain(paradigm: Paradigm) -> None:
    for doubt in filter(None, (start.doubt for start in paradigm.starts)):
        raise NotFiniteStateError(doubt.text, doubt.location)


def cells_of(side: Iterable[Branch]) -> list[Cell]:
    """In the order of their writing, without the gaps."""
    cells = (
        Cell(branch, start, arcs)
        for branch in side
        for start in branch.paradigm.starts
        for arcs in branch.paradigm.paths(start.state)
        if not any(isinstance(arc.content, Gap) for arc in arcs)
    )
    return sorted(cells, key=lambda cell: (cell.type, cell.rank))


def rewritten(paradigm: Paradigm, change: Callable[[Arc], Arc]) -> Paradigm:
    return paradigm._replace(arcs=tuple(tuple(map(change, arcs)) for arcs in paradigm.arcs))


def granting(side: Sequence[Branch], pairs: frozenset[SymbolPair]) -> list[Branch]:
    """The branches, with more pairs feasible in each of their morphs."""

    def granted(arc: Arc) -> Arc:
        return arc._replace(pairs=arc.pairs | pairs) if arc.part else arc

    return [branch._replace(paradigm=rewritten(branch.paradigm, granted)) for branch in side]


def divided_parts(arcs: Iterable[Arc]) -> set[str]:
    """The parts in which a class puts a morph boundary, as in `STEM / ? %+ ? /`."""
    parts = {FORM}
    for arc in arcs:
        if isinstance(arc.content, Letters) and r.BOUNDARY in arc.content.symbols:
            parts.add(arc.part)
        elif arc.part == FORM:
            parts |= parts_of(arc)
        parts.update(span.part for span in arc.within if _names_boundary(span.template))
    return parts


@cache
def _names_boundary(template: Template) -> bool:
    leaves = (node for node in r.subtrees([template.language]) if isinstance(node, r.Pair))
    return any(r.BOUNDARY in leaf.lexical.names for leaf in leaves)


def with_simple_stems(paradigm: Paradigm, divided: Collection[str] = ()) -> Paradigm:
    """With no morph boundary in what the entries give, except in the divided parts."""

    def simple(arc: Arc) -> Arc:
        is_open = isinstance(arc.content, Unfilled | Anything | Stem)
        names = {arc.part, *(arc.content.names if isinstance(arc.content, Unfilled) else ())}
        if not is_open or not names.isdisjoint(divided):
            return arc
        span = Span(ONE_MORPH, arc.part)
        return arc._replace(within=(*arc.within, span), ends=(*arc.ends, span))

    return rewritten(paradigm, simple)
