"""Works out which paths of a structure a formula could read or change.

The footprint of `[ AGR.NUMBER sg ]` is the one path AGR.NUMBER. The solver may forget whatever lies
outside the footprints of its remaining goals, and so recognizes a problem that it has met before.
"""

from __future__ import annotations

from tfs.logic.formula import (
    All,
    Defined,
    Either,
    Equation,
    Footprint,
    Formula,
    Has,
    Is,
    IsNot,
    Lacks,
)

_FUEL = 20


def footprint(formula: Formula) -> Footprint:
    if formula.footprint is None:
        formula.footprint = Footprint()
        _widen(formula.footprint, formula, _FUEL)
    return formula.footprint


def _widen(area: Footprint, formula: Formula, fuel: int) -> None:
    if area.whole:
        return
    match formula:
        case Is():
            area.types.add(formula.type)
            area.asks_type = True
        case IsNot():
            area.asks_type = True
        case Has():
            _widen(area.below.setdefault(formula.feature, Footprint()), formula.value, fuel)
        case Lacks():
            area.below.setdefault(formula.feature, Footprint())
        case All() | Either():
            for part in formula.parts:
                _widen(area, part, fuel)
        case Equation():
            for path in (formula.left, formula.right):
                end = area
                for feature in path:
                    end = end.below.setdefault(feature, Footprint())
                end.whole = True
        case Defined(recursive=False) if fuel:
            _widen(area, formula.body, fuel // 2)
        case _:
            area.whole = True
