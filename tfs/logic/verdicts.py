"""Verdicts of a fixed set of formulas, remembered by the part of a structure that they look at."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from tfs.logic.footprint import footprint
from tfs.logic.formula import All, Footprint, Formula
from tfs.logic.store import Node, Store, find
from tfs.logic.survey import Survey


class Verdicts:
    """The cells of a hundred classes are the same few dozen, as far as tags or rules can tell."""

    def __init__(self, formulas: Sequence[Formula]) -> None:
        self._formulas = formulas
        area = footprint(All(formulas))
        self._area = area if _is_bounded(area) else None
        self._known: dict[Hashable, tuple[bool | None, ...]] = {}

    def of(self, node: Node, store: Store) -> tuple[bool | None, ...]:
        key = None if self._area is None else _seen(find(node), self._area)
        verdicts = self._known.get(key)
        if verdicts is None:
            survey = Survey(store)
            verdicts = tuple([survey.verdict(node, formula) for formula in self._formulas])
            if key is not None:
                self._known[key] = verdicts
        return verdicts


def _is_bounded(area: Footprint) -> bool:
    return not area.whole and all(map(_is_bounded, area.below.values()))


def _seen(node: Node, area: Footprint) -> Hashable:
    if not area.below:
        return (node.type, node.excluded) if node.excluded else node.type
    arcs = node.arcs or {}
    below = [
        _seen(find(arcs[feature]), inner) if feature in arcs else None
        for feature, inner in area.below.items()
    ]
    return node.type if area.asks_type or None in below else None, node.excluded, tuple(below)
