"""The cells of a class that unify with a description: a formation's call, or a `--where` term.

The class is solved again with the description conjoined, so features that its cells leave open do
unify. But an entry's class is *closed*: a row of the type `noun` is no `compound`, though the two
types unify. A description may narrow it only to the entry itself, as `BASE lesen` does.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from tfs.logic.formula import Formula, conjoin
from tfs.logic.store import Clash, Node, find
from tfs.unifier.cells import Cells, Guide, Inflection
from tfs.unifier.daughters import SignStore
from tfs.words.entries import Group


class Narrowing:
    """Solves classes again under a description, such as the `[ CAT v ]` that *-bar* asks for."""

    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        self.group = cache(_narrowed)
        self._type = cache(self._type_of)

    def open(self, group: Group, where: Formula | None, guide: Guide | None) -> list[Inflection]:
        """The cells that unify with a description, even as those of a subclass."""
        found = self._cells.inflections(self.group(group, where), guide)
        if where is None and group.strings:
            return found  # an entry that has no cell at all is an error, which `filled` reports
        return [inflection for inflection in found if inflection.cells]

    def closed(self, group: Group, where: Formula | None, guide: Guide | None) -> list[Inflection]:
        """The cells that unify with a description and keep their own type."""
        if where is None:
            return self.open(group, where, guide)
        if not self._may_have(group, self._type(self.group(group, where).formula)):
            return []
        found = []
        for inflection in self.open(group, where, guide):
            kept = [cell for cell in inflection.cells if self._has(group, cell.solution.root.type)]
            if len(kept) == len(inflection.cells):
                found.append(inflection)
            elif kept:
                found.append(replace(inflection, cells=tuple(kept)))
        return found

    def _type_of(self, formula: Formula) -> int | None:
        """The type that a sign has before any choice is made. None if it is inconsistent."""
        store, root = SignStore(self._cells.theory), Node()
        try:
            store.add(root, formula, 0, None)
        except Clash:
            return None
        return find(root).type

    def _has(self, group: Group, type: int) -> bool:
        return self._is_evident(group, type) or type in self._types_of_cells(group)

    def _may_have(self, group: Group, type: int | None) -> bool:
        """Whether a cell could have this type or a lower one. It saves solving most classes."""
        if type is None:
            return False
        subsumes = self._cells.theory.grammar.hierarchy.subsumes
        if self._is_evident(group, type):
            return True
        return any(subsumes(type, own) for own in self._types_of_cells(group))

    def _is_evident(self, group: Group, type: int) -> bool:
        """Whether it is the type of the class, or of one of its entries."""
        named = self._cells.entries.types.get(type)
        return type == self._type(group.formula) or (named is not None and named[0] is group)

    def _types_of_cells(self, group: Group) -> set[int]:
        """They are lower than the class's own where its disjunctions name subclasses."""
        inflections = () if self._cells.is_large(group) else self._cells.inflections(group)
        return {cell.solution.root.type for each in inflections for cell in each.cells}


def _narrowed(group: Group, where: Formula | None) -> Group:
    return group if where is None else replace(group, formula=conjoin((group.formula, where)))
