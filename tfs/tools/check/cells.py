"""The cells of a class as a linguist counts them. The solver's may be alternatives for one."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from tfs.logic.store import Node, Store, find
from tfs.logic.survey import Survey
from tfs.tools.check.classes import WordClass
from tfs.tools.explain.layout import Layout, of_cell
from tfs.unifier.cells import Cell
from tfs.words.allowances import Allowance
from tfs.words.theory import MorphologyTheory

# The type at each path outside MORPH, and the types that are ruled out there.
Features = frozenset[tuple[tuple[int, ...], int, frozenset[int]]]


@dataclass(eq=False)
class Way:
    """One way to fill a cell. It has no layout if a realization rule is missing."""

    owner: WordClass
    cell: Cell
    layout: Layout | None
    rivals: list[Way]  # all the ways of the class that have its tags, itself too

    @cached_property
    def features(self) -> Features:
        return frozenset(_features(self.owner.theory, self.cell.solution.root))

    @cached_property
    def alternatives(self) -> list[Way]:
        """The ways to fill the same cell, itself too."""
        if len(self.rivals) == 1:
            return self.rivals
        return [way for way in self.rivals if way.features == self.features]

    @cached_property
    def name(self) -> str:
        """Its tags, and the features that tell it from other cells with those."""
        grammar = self.owner.theory.grammar
        cells = {way.features for way in self.rivals} if len(self.rivals) > 1 else set()
        counts = Counter(row for features in cells for row in features)
        rows = []
        for row in sorted(self.features if cells else (), key=lambda row: row[0]):
            path, type, excluded = row
            if counts[row] < len(cells):
                denied = (f"!{grammar.hierarchy.name(t)}" for t in sorted(excluded))
                value = " & ".join(denied) or grammar.hierarchy.name(type)
                rows.append(f"{'.'.join(map(grammar.features.name, path))} {value}")
        described = f"[ {', '.join(rows)} ]" if rows else ""
        return " ".join(filter(None, (";".join(self.cell.tags), described)))

    def allowances(self, kind: str) -> list[Allowance]:
        """The declarations of this kind that cover it."""
        return [allowance for allowance in self._allowances if kind in allowance.kinds]

    @cached_property
    def _allowances(self) -> list[Allowance]:
        return [
            goal
            for node, goal in self.cell.solution.deferred
            if isinstance(goal, Allowance)
            if Survey(Store(self.owner.theory)).verdict(find(node), goal.description)
        ]


def ways_of(owner: WordClass, known: dict[object, Layout]) -> list[Way]:
    """`known` remembers the layouts of recipes."""
    ways, by_tags = [], dict[tuple[str, ...], list[Way]]()
    for cell in owner.inflection.cells:
        key = (cell.recipe.shape, cell.recipe.rules)
        if not cell.is_gap and key not in known:
            known[key] = of_cell(owner.theory, cell)
        way = Way(
            owner, cell, None if cell.is_gap else known[key], by_tags.setdefault(cell.tags, [])
        )
        way.rivals.append(way)
        ways.append(way)
    return ways


def _features(
    theory: MorphologyTheory, root: Node
) -> list[tuple[tuple[int, ...], int, frozenset[int]]]:
    store, skipped = Store(theory), (theory.words.morph, theory.words.lemma)
    meet = theory.grammar.hierarchy.meet
    rows = []
    stack: list[tuple[Node, tuple[int, ...], tuple[Node, ...]]] = [(root, (), ())]
    while stack:
        node, path, above = stack.pop()
        if path:
            excluded = frozenset(t for t in node.excluded if t >= 0 and meet(t, node.type) >= 0)
            rows.append((path, node.type, excluded))
        for feature, child in store.arcs(node).items() if node not in above else ():
            if feature >= 0 and (path or feature not in skipped):
                stack.append((find(child), (*path, feature), (*above, node)))
    return rows
