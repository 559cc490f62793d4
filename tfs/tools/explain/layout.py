"""A word as a row of segments, with each of its templates as a span over some of them.

Laid out so, a rule on the stem and a rule on the whole form can be taken away or blamed alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from tfs.compiler.programs import filled
from tfs.errors import NotFiniteStateError
from tfs.rules import regular as r
from tfs.rules.regular import Constraint, Regular, SymbolPair, subtrees
from tfs.rules.shapes import PairLists, follow
from tfs.unifier.cells import Cell
from tfs.words.paradigms.recipes import RuleSet
from tfs.words.theory import MorphologyTheory

# The number of an entry's slot; lexical symbols; or None, for whatever the spans over it admit.
Segment = int | tuple[str, ...] | None
Strings = Sequence[Sequence[str]]  # what fills each slot


class Span(NamedTuple):
    """A template over the segments start:end. With no `end` it covers the whole word."""

    template: Constraint
    start: int = 0
    end: int | None = None


@dataclass(frozen=True, slots=True)
class Frame:
    """What words with different stems and endings share. Seam k comes before segment k."""

    size: int
    pairs: frozenset[SymbolPair]
    rules: tuple[Span, ...]
    shapes: tuple[Span, ...] = ()  # these say what the underlying form is, not how it is spelled
    loose: frozenset[int] = frozenset()  # seams where no span cares which side an insertion is on


class Layout(NamedTuple):
    frame: Frame
    segments: tuple[Segment, ...]

    def filled(self, strings: Strings) -> Layout:
        segments = (tuple(strings[s]) if isinstance(s, int) else s for s in self.segments)
        return Layout(self.frame, tuple(segments))


def of_rules(rules: RuleSet) -> Layout:
    """One slot under some rules."""
    return Layout(Frame(1, rules.pairs, tuple(map(Span, rules.rules))), (0,))


def of_cell(theory: MorphologyTheory, cell: Cell, strings: list[str] | None = None) -> Layout:
    """`strings` are needed only where two slots describe one part of the word.

    The copies of a part that is used twice are laid out apart, as if they could be spelled apart.
    """
    lists = PairLists(theory, cell.solution.deferred)
    form = follow(cell.solution.root, theory.words.form_path)
    assert form is not None
    flat = _Flattening(cell, strings)
    flat.add(lists.shape(form, copying=True))
    size = len(flat.segments)
    frame = Frame(
        size,
        cell.recipe.rules.pairs,
        (*map(Span, cell.recipe.rules.rules), *flat.rules),
        tuple(flat.shapes),
        frozenset(range(1, size)) - flat.tight,
    )
    return Layout(frame, tuple(flat.segments))


class _Flattening:
    def __init__(self, cell: Cell, strings: list[str] | None) -> None:
        self._templates = {template.language: template for template in cell.templates}
        self._strings = strings
        self.segments: list[Segment] = []
        self.rules: list[Span] = []
        self.shapes: list[Span] = []
        self.tight: set[int] = set()

    def _parts(self, node: Regular, kind: type[r.Concatenation | r.Intersection]) -> list[Regular]:
        """Empty unless the node is put together from several templates in this way."""
        return list(node.parts) if isinstance(node, kind) and node not in self._templates else []

    def add(self, node: Regular) -> None:
        start = len(self.segments)
        others = self._parts(node, r.Intersection) or [node]
        slots = [part for part in others if isinstance(part, r.Slot)]
        splices = [part for part in others if self._parts(part, r.Concatenation)]
        literals = (part for part in others if _literal(part) is not None)
        carrier = next(chain(splices, slots, literals), None)
        if carrier in splices:
            for part in self._parts(carrier, r.Concatenation):
                self.add(part)
        elif carrier is None:
            self.segments.append(None)
            self.tight |= {start, start + 1}
        else:
            self.segments.append(
                carrier.index if isinstance(carrier, r.Slot) else _literal(carrier)
            )
        for part in others:
            if part is not carrier:
                self._cover(part, start, is_open=carrier is None)

    def _cover(self, language: Regular, start: int, *, is_open: bool) -> None:
        end, template = len(self.segments), self._templates.get(language)
        inner = subtrees([language]) if template is None else [language]
        if any(isinstance(node, r.Slot) for node in inner):
            if self._strings is None:
                raise NotFiniteStateError("two of an entry's strings describe one part of its form")
            language, template = filled(language, self._strings), None
        if template is None or template.reading.two_sided:
            self.tight |= {start, end}
        if template is None:
            self.shapes.append(Span(Constraint(language, frozenset(), "", None), start, end))
            return
        is_rule = template.reading.two_sided and (not is_open or _forbids(language))
        (self.rules if is_rule else self.shapes).append(Span(template.constraint, start, end))


def _literal(language: Regular) -> tuple[str, ...] | None:
    return r.lexical_string(language) if isinstance(language, r.Ignoring) else None


def _forbids(language: Regular) -> bool:
    kinds = (r.Rule, r.Complement)
    return any(isinstance(node, kinds) for node in r.subtrees([language], contexts=False))
