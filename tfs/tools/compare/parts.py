"""The parts of a cell's form, such as its stem, and which of them are left to the entries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tfs.logic.store import Node
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, Reading
from tfs.rules.regular import subtrees
from tfs.rules.shapes import PairLists, follow
from tfs.unifier.cells import Cell
from tfs.words.theory import MorphologyTheory

_BOUNDARY = r.Pair(r.just(r.BOUNDARY), r.ALL_SYMBOLS)
_ONE_MORPH = r.Complement(r.Concatenation((r.EVERYTHING, _BOUNDARY, r.EVERYTHING)))


class Part(NamedTuple):
    names: set[str]  # the features of MORPH that have it as their value
    node: Node
    is_given: bool  # whether the class says what it is made of


class Parts:
    def __init__(self, theory: MorphologyTheory, cell: Cell) -> None:
        root, name = cell.solution.root, theory.grammar.features.name
        morph, form = follow(root, (theory.words.morph,)), follow(root, theory.words.form_path)
        assert morph is not None and form is not None
        self.form = form
        self.lists = lists = PairLists(theory, cell.solution.deferred)
        named = {name(f): follow(morph, (f,)) for f in morph.arcs or () if f >= 0}
        self.used = [
            Part(names, node, node in lists.splices or self._literal(node))
            for node in lists.within(form)
            if (names := {name for name, value in named.items() if value is node})
        ]

    def _literal(self, node: Node) -> bool:
        return r.lexical_string(self.lists.shape(node)) is not None

    def lacking(self, other: Parts) -> str | None:
        """An entry gives each part its own string, so a form that is made from one stem is not one
        that is made from another, though any string can be either."""
        for names, _, is_given in other.used:
            if not is_given and not any(names <= own.names for own in self.used):
                return " = ".join(f"MORPH.{name}" for name in sorted(names))
        return None

    def names_boundary(self, part: Part) -> bool:
        leaves = (n for n in subtrees([self.lists.shape(part.node)]) if isinstance(n, r.Pair))
        return any(r.BOUNDARY in leaf.lexical.names for leaf in leaves)


def with_pairs_anywhere(theory: MorphologyTheory, cell: Cell) -> Cell:
    """Rules are compared over the same feasible pairs, whichever part each licenses them in."""
    parts = Parts(theory, cell)
    return replace(cell, recipe=replace(cell.recipe, shape=parts.lists.shape(parts.form)))


def with_simple_stems(theory: MorphologyTheory, sides: Sequence[list[Cell]]) -> list[list[Cell]]:
    """The cells with no morph boundary in what the entries give, unless a class puts one there."""
    parts = {cell: Parts(theory, cell) for side in sides for cell in side}
    divided = {
        name
        for own in parts.values()
        for part in own.used
        if part.node is own.form or own.names_boundary(part)
        for name in part.names
    }
    one_morph = Pending(lambda: Reading(_ONE_MORPH), None)

    def narrowed(cell: Cell) -> Cell:
        own = parts[cell]
        for names, node, is_given in own.used:
            if not is_given and divided.isdisjoint(names):
                own.lists.templates[node].append(one_morph)
        return replace(cell, recipe=replace(cell.recipe, shape=own.lists.shape(own.form)))

    return [[*map(narrowed, side)] for side in sides]
