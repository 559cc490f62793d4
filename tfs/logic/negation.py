"""Classical negation, pushed down to types, features and equations."""

from __future__ import annotations

from tfs.logic.formula import (
    FALSE,
    TRUE,
    All,
    Deferred,
    Defined,
    Distinct,
    Either,
    Equation,
    Formula,
    Has,
    Is,
    IsNot,
    Lacks,
    Origin,
    Same,
    at_path,
    disjoin,
)
from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP


def negate(formula: Formula, grammar: Grammar) -> Formula:
    if formula is TRUE or formula is FALSE:
        return FALSE if formula is TRUE else TRUE
    if formula.opposite is None:
        formula.opposite = opposite = _negation(formula, grammar)
        # Marks clash by identity, so a double negation must give the same object back.
        if isinstance(formula, Defined | Deferred):
            opposite.opposite = formula
    return formula.opposite


def _negation(formula: Formula, grammar: Grammar) -> Formula:
    origin = formula.origin
    match formula:
        case Is(type=denied):
            literal = grammar.hierarchy.text(denied) is not None
            return FALSE if denied == TOP else IsNot((denied,), literal, origin)
        case IsNot(types=types):
            return disjoin((Is(denied, origin) for denied in sorted(types)), origin)
        case Has(feature=feature, value=value):
            other = negate(value, grammar)
            bearing = FALSE if other is FALSE else Has(feature, other, origin)
            return disjoin((bearing, _without(feature, grammar, origin)), origin)
        case Lacks(feature=feature):
            return Has(feature, TRUE, origin)
        case Equation(left=left, right=right):
            reverse = Distinct if isinstance(formula, Same) else Same
            missing = (negate(at_path(path, TRUE, origin), grammar) for path in (left, right))
            return disjoin((reverse(left, right, origin), *missing), origin)
        case Either(parts=parts):
            return All([negate(part, grammar) for part in parts], origin)
        case All(parts=parts):
            return _not_all(parts, grammar, origin)
        case Defined():
            return formula.negated() or Defined(
                formula.name,
                lambda: negate(formula.body, grammar),
                origin,
                recursive=formula.recursive,
                negative=not formula.negative,
            )
    assert isinstance(formula, Deferred)
    return formula.negated()


def _without(feature: int, grammar: Grammar, origin: Origin | None) -> Formula:
    if feature < 0:
        return FALSE
    introducer = grammar.features.introducer(feature)
    return Lacks(feature, origin) if introducer == TOP else IsNot((introducer,), False, origin)


def _not_all(parts: tuple[Formula, ...], grammar: Grammar, origin: Origin | None) -> Formula:
    """`!a | a & !b` in place of `!a | !b`: alternatives that exclude each other settle a state's
    other edges at once, where overlapping ones would be tried in every combination."""
    alternatives = []
    passed: list[Formula] = []
    for part in sorted(parts, key=lambda part: part.recursive):
        denial = negate(part, grammar)
        if denial is not FALSE:
            alternatives.append(All((*passed, denial)) if passed else denial)
        if not part.recursive:
            passed.append(part)
    return disjoin(alternatives, origin)
