"""Boolean conditions on the rest of a word, in disjunctive normal form.

A literal n > 0 says that the rest of the word is accepted from state n of an alternating automaton,
and -n says that it is not. A clause is a conjunction of literals, and a condition is a disjunction
of clauses. So `A & !B | C` is `{{1, -2}, {3}}`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce

Clause = frozenset[int]
Condition = frozenset[Clause]
# Is told how many clauses are about to be made, and raises an error if they are too many.
SizeCheck = Callable[[int], None]

FALSE: Condition = frozenset()
TRUE: Condition = frozenset({frozenset()})


def only(literal: int) -> Condition:
    return frozenset({frozenset({literal})})


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _absorbed(FALSE.union(*conditions))


def all_of(conditions: Iterable[Condition], check: SizeCheck) -> Condition:
    def both(left: Condition, right: Condition) -> Condition:
        if left == TRUE or right == TRUE:
            return right if left == TRUE else left
        check(len(left) * len(right))
        clauses = (a | b for a in left for b in right if not any(-literal in a for literal in b))
        return _absorbed(frozenset(clauses))

    return reduce(both, conditions, TRUE)


def negation(condition: Condition, check: SizeCheck) -> Condition:
    """By De Morgan's laws: some literal of every clause must fail."""
    forced = frozenset(-literal for clause in condition if len(clause) == 1 for literal in clause)
    choices = (
        frozenset(frozenset({-literal}) for literal in clause)
        for clause in condition
        if len(clause) != 1
    )
    return all_of((frozenset({forced}), *choices), check)


def _absorbed(condition: Condition) -> Condition:
    """Without the clauses that imply another: `A | A & B` is `A`."""
    if len(set(map(len, condition))) < 2:
        return condition
    kept: dict[int, list[Clause]] = {}  # each under one of its literals
    for clause in sorted(condition, key=len):
        if not clause:
            return TRUE
        if not any(other <= clause for literal in clause for other in kept.get(literal, ())):
            kept.setdefault(max(clause), []).append(clause)
    return frozenset(clause for clauses in kept.values() for clause in clauses)
