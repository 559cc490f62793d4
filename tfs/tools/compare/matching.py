"""Pairs the cells of two classes or rules by their features, as plural with plural."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from tfs.logic.formula import All, Formula, Is, IsNot, Path, at_path, conjoin
from tfs.logic.negation import negate
from tfs.logic.solver import Search
from tfs.logic.store import Node, Store, find
from tfs.logic.theory import CoreTheory
from tfs.syntax.tdl import parse_term
from tfs.tools.compare.cells import Cell
from tfs.words.theory import MorphologyTheory


class Value(NamedTuple):
    """A feature's value: a type, and the types that it is said not to have."""

    type: int
    excluded: frozenset[int]


_Features = dict[Path, Value]


class Values:
    """Reads the values that the word graph has as text, such as `case & !nom`."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self.read = cache(self._read)
        self.fit = cache(self._fit)

    def _read(self, text: str) -> Value:
        node = Node()
        Store(self._theory).add(node, self._theory.formula(*parse_term(text)), 0, None)
        return _value_of(find(node))

    def _fit(self, own: str, other: str) -> bool | None:
        """Whether the other value holds wherever one's own does. None if only in part."""
        hierarchy = self._theory.grammar.hierarchy
        one, two = self.read(own), self.read(other)
        both = hierarchy.meet(one.type, two.type)
        if both < 0 or any(hierarchy.subsumes(t, both) for t in one.excluded | two.excluded):
            return False
        possible = {type for type in two.excluded if hierarchy.meet(type, both) >= 0}
        return (both == one.type and possible <= one.excluded) or None


def _value_of(node: Node) -> Value:
    return Value(node.type, frozenset(type for type in node.excluded if type >= 0))


class Region(NamedTuple):
    """The part of a cell that overlaps exactly these `counterparts` on the other side.

    A cell that leaves number open has two regions if the other side tells singular from plural.
    """

    cell: Cell
    counterparts: tuple[Cell, ...]
    description: Formula


class Matching:
    """Finds the counterparts of each cell on the other side.

    Two classes differ in their names, and often in a feature such as gender that has one value in
    all of a class's cells. No cells would then match. So with `of_classes`, such features are
    `left_aside`.
    """

    def __init__(
        self, theory: MorphologyTheory, sides: Sequence[Sequence[Cell]], *, of_classes: bool
    ) -> None:
        self._grammar = grammar = theory.grammar
        self._theory = CoreTheory(grammar)
        self._ignored = {theory.words.morph, grammar.features.find("LEMMA")}
        self._values = Values(theory)
        self._features = {cell: self._read(cell) for side in sides for cell in side}
        self.left_aside: list[str] = []
        self._given: list[Formula] = []
        self._drop_foreign_features(sides)
        if of_classes:
            self._drop_constants(sides)
        self._reduce_roots(sides)
        self._formulas = {cell: self._formula(each) for cell, each in self._features.items()}

    def _read(self, cell: Cell) -> _Features:
        numbers = self._grammar.features.ids
        features: _Features = {(): Value(cell.type, frozenset())}
        for path, value in cell.features:
            features[tuple(numbers[name] for name in path.split("."))] = self._values.read(value)
        return features

    def _flattened(self, root: Node) -> _Features:
        found: _Features = {}
        queue: list[tuple[Path, Node, tuple[Node, ...]]] = [((), find(root), ())]
        for path, node, above in queue:
            found[path] = _value_of(node)
            for feature, child in (node.arcs or {}).items():
                if feature >= 0 and (path or feature not in self._ignored) and node not in above:
                    queue.append(((*path, feature), find(child), (*above, node)))
        return found

    def _drop(self, paths: set[Path]) -> None:
        for features in self._features.values():
            for path in paths & features.keys():
                del features[path]

    def _drop_foreign_features(self, sides: Sequence[Sequence[Cell]]) -> None:
        """Those that a word of the other side cannot have. Of the rest, what only one side
        mentions is taken to be there in both."""
        meet, introducer = self._grammar.hierarchy.meet, self._grammar.features.introducer
        roots = [{self._features[cell][()].type for cell in side} for side in sides]
        paths = {path for features in self._features.values() for path in features if path}
        foreign = {
            feature
            for feature in {path[0] for path in paths}
            if not all(any(meet(introducer(feature), type) >= 0 for type in own) for own in roots)
        }
        self._drop({path for path in paths if path[0] in foreign})
        for side in sides:
            everywhere = set.intersection(*({*self._features[cell]} for cell in side))
            self._given += [Is(introducer(path[0])) for path in everywhere if len(path) == 1]

    def _drop_constants(self, sides: Sequence[Sequence[Cell]]) -> None:
        name, dropped = self._grammar.features.name, set()
        for path in self._features[sides[0][0]].keys() - {()}:
            left, right = ({self._features[cell].get(path) for cell in side} for side in sides)
            if len(left) == len(right) == 1 and left != right and None not in right:
                dropped.add(path)
        self._drop(dropped)
        self.left_aside = sorted(".".join(map(name, path)) for path in dropped)

    def _reduce_roots(self, sides: Sequence[Sequence[Cell]]) -> None:
        """A cell's own type counts only so far as it sets the cell apart in its class."""
        hierarchy = self._grammar.hierarchy
        roots = [{self._features[cell][()].type for cell in side} for side in sides]
        for side, own, others in zip(sides, roots, reversed(roots), strict=True):
            above = {type: {type, *hierarchy.ancestors(type)} for type in own}
            common = set.intersection(*above.values())
            for cell in side:
                features, type = self._features[cell], 0
                for kind in above[features[()].type] - common:
                    if any(hierarchy.meet(kind, other) >= 0 for other in others):
                        type = hierarchy.meet(type, kind)
                features[()] = features[()]._replace(type=type)

    def _formula(self, features: _Features) -> Formula:
        return conjoin(
            at_path(path, conjoin((Is(type), *([IsNot(excluded, False)] if excluded else []))))
            for path, (type, excluded) in features.items()
        )

    def regions(self, cell: Cell, others: Sequence[Cell]) -> Iterator[Region]:
        """The cell, split until each part lies wholly inside or outside each of the others."""
        parts: list[tuple[Formula, tuple[Cell, ...]]] = [
            (All((self._formulas[cell], *self._given)), ())
        ]
        for other in others:
            if self._features[cell] == self._features[other]:
                parts = [(part, (*inside, other)) for part, inside in parts]
            elif not self._clash(cell, other):
                formula = self._formulas[other]
                sides = ((formula, (other,)), (negate(formula, self._grammar), ()))
                split = ((All((p, f)), (*c, *more)) for p, c in parts for f, more in sides)
                parts = [each for each in split if Search(self._theory, each[0]).is_consistent()]
        return (Region(cell, inside, part) for part, inside in parts)

    def _clash(self, one: Cell, other: Cell) -> bool:
        """Most pairs of cells differ in some value, which needs no solver to see."""
        meet, theirs = self._grammar.hierarchy.meet, self._features[other]
        return any(
            path in theirs and meet(value.type, theirs[path].type) < 0
            for path, value in self._features[one].items()
        )

    def name(self, region: Region, side: Sequence[Cell]) -> str:
        """Its tags, and any features that it takes to tell it from the side's other words."""
        cell, counterparts, description = region
        fuller = (each.tags for each in counterparts if {*cell.tags} < {*each.tags})
        tags = next(fuller, cell.tags)
        own = features = self._features[cell]
        rivals = [self._features[other] for other in side if other.tags == cell.tags]
        if tags == cell.tags and own not in map(self._features.get, counterparts):
            features = self._flattened(next(Search(self._theory, description).solutions()).root)
        telling = [
            path
            for path, value in features.items()
            if any(rival.get(path) != own.get(path) for rival in rivals)
            or (path and value != own.get(path, value))
            or (path not in own and value.excluded)
        ]
        rows = ", ".join(
            self._row(path, features[path])
            for path in telling
            if not any(path[:length] in telling for length in range(1, len(path)))
        )
        return f"{';'.join(tags)} {rows and f'[ {rows} ]'}".strip()

    def _row(self, path: Path, value: Value) -> str:
        describe = self._grammar.hierarchy.describe
        denied = " & ".join(f"!{describe(type)}" for type in sorted(value.excluded))
        names = ".".join(map(self._grammar.features.name, path))
        return f"{names} {denied or describe(value.type)}".strip()
