"""The tags, the features and the declarations that are true of a cell, for the word graph."""

from __future__ import annotations

from collections.abc import Container, Iterator
from functools import cache
from itertools import compress
from typing import NamedTuple

from tfs.logic.formula import TRUE, Formula, Path
from tfs.logic.store import Node, find
from tfs.logic.verdicts import Verdicts
from tfs.words.allowances import Allowance
from tfs.words.exemptions import WITHOUT, Exemption
from tfs.words.graph import Declaration, Facts
from tfs.words.paradigms.case import Case
from tfs.words.theory import MorphologyTheory

_DECLARING = (Allowance, Exemption)
_DEEPEST = 12  # features in a path; the values of a recursive type have no end


class Claim(NamedTuple):
    """A tag or a declaration, which a cell has if the description is true of it."""

    description: Formula
    tag: str | None
    declarations: tuple[Declaration, ...] = ()


class FactReader:
    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._tags = tuple(Claim(formula, name) for name, formula in theory.tags.descriptions)
        self._ranks = {name: rank for rank, name in enumerate(theory.tags.names)}
        self._with = cache(self._with_declarations)
        self._row = cache(self._written)

    def claims(self, case: Case) -> tuple[Claim, ...]:
        return self._of(case)[0]

    def true_claims(self, case: Case) -> tuple[Claim, ...]:
        claims, verdicts = self._of(case)
        return tuple(compress(claims, verdicts.of(case.root, case.store)))

    def _of(self, case: Case) -> tuple[tuple[Claim, ...], Verdicts]:
        root, goals = find(case.root), case.store.deferred
        own = [f for node, f, _, _ in goals if isinstance(f, _DECLARING) and find(node) is root]
        return self._with(tuple(own))

    def _with_declarations(
        self, own: tuple[Allowance | Exemption, ...]
    ) -> tuple[tuple[Claim, ...], Verdicts]:
        claims = self._tags + tuple(map(_claim, own))
        return claims, Verdicts([claim.description for claim in claims])

    def facts(self, claims: tuple[Claim, ...], features: tuple[tuple[str, str], ...]) -> Facts:
        tags = {claim.tag for claim in claims if claim.tag is not None}
        declarations = tuple(each for claim in claims for each in claim.declarations)
        return Facts(tuple(sorted(tags, key=self._ranks.__getitem__)), features, declarations)

    def features(self, case: Case, skipped: Container[object]) -> Iterator[tuple[str, str]]:
        """Each path outside MORPH with its value, but for those at or under a skipped node."""
        words, store = self._theory.words, case.store
        queue: list[tuple[Node, Path]] = [(find(case.root), ())]
        for node, path in queue:
            if path:
                yield self._row(path, node.type, node.excluded)
            if node.arcs or (node.arcs is None and self._has_features(node.type)):
                for feature, child in store.arcs(node).items() if len(path) < _DEEPEST else ():
                    is_own = feature >= 0 and (path or feature not in (words.morph, words.lemma))
                    if is_own and (child := find(child)) not in skipped:
                        queue.append((child, (*path, feature)))

    def _has_features(self, type: int) -> bool:
        blueprint = self._theory.blueprint(type)
        return blueprint is not None and len(blueprint.types) > 1

    def _written(self, path: Path, type: int, excluded: frozenset[int]) -> tuple[str, str]:
        grammar = self._theory.grammar
        hierarchy = grammar.hierarchy
        denied = sorted(t for t in excluded if t >= 0 and hierarchy.meet(t, type) >= 0)
        value = " & ".join([hierarchy.describe(type), *(f"!{hierarchy.name(t)}" for t in denied)])
        return ".".join(map(grammar.features.name, path)), value


def _claim(goal: Allowance | Exemption) -> Claim:
    owner, location = goal.origin.owner, goal.origin.location
    if isinstance(goal, Exemption):
        return Claim(TRUE, None, (Declaration(WITHOUT, owner, location, goal.rule),))
    return Claim(goal.description, None, tuple(Declaration(k, owner, location) for k in goal.kinds))
