"""Compares two terms as feature structures: which subsumes which, and where they differ."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from tfs.errors import LimitError
from tfs.logic.explanation import explain
from tfs.logic.failure import Failure, path_text
from tfs.logic.formula import All, Formula
from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.logic.negation import negate
from tfs.logic.propagation import Release
from tfs.logic.residues import Residues
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.logic.store import Place
from tfs.logic.theory import Theory
from tfs.syntax.tdl import parse_term
from tfs.tools.outline import Outline, description_json, outline

_DIFFERENCES = 1_000
_RELATIONS = {
    (True, True): "equal",
    (True, False): "subsumes",
    (False, True): "subsumed",
    (False, False): "compatible",
}


class Difference(NamedTuple):
    """`kind` is value, or coreference where only one of the terms shares the node."""

    kind: str
    path: tuple[str, ...]
    left: str
    right: str


@dataclass(slots=True)
class StructureComparison:
    """`relation` is equal, subsumes, subsumed, compatible, clash or undecided, said of the left.

    The differences are those in what each term says for certain, shallowest first. Where the solver
    decided, `only_left` satisfies the left term and not the right, and `only_right` the reverse.
    """

    grammar: Grammar
    relation: str
    differences: tuple[Difference, ...] = ()
    more_differences: bool = False
    failure: Failure | None = None
    only_left: Description | None = None
    only_right: Description | None = None
    notice: str | None = None  # the limit that left it undecided

    def to_json(self) -> dict[str, object]:
        return {
            "relation": self.relation,
            "differences": [{**d._asdict(), "path": list(d.path)} for d in self.differences],
            "more_differences": self.more_differences,
            "failure": None if self.failure is None else self.failure.to_json(),
            "only_left": self.only_left and description_json(self.grammar, self.only_left),
            "only_right": self.only_right and description_json(self.grammar, self.only_right),
            "notice": self.notice,
        }


def compare_terms(
    theory: Theory, a: str, b: str, release: Release | None = None
) -> StructureComparison:
    """A term that is inconsistent in itself clashes with any other."""
    grammar, residues = theory.grammar, Residues(theory)
    parsed = parse_term(a, "<A>"), parse_term(b, "<B>")
    left, right = (theory.formula(*each) for each in parsed)
    one, other = (grammar.structure(*p) if grammar.is_conjunctive(p[0]) else None for p in parsed)
    both = grammar.unify(one, other) if one and other else None
    sides: list[Description]
    if one and other and both and not any(map(residues.within, (one, other, both))):
        subsumption = grammar.subsumes(one, other), grammar.subsumes(other, one)
        comparison = StructureComparison(grammar, _RELATIONS[subsumption])
        sides = [Description(one), Description(other)]
    else:
        try:
            comparison = _solve(theory, left, right, release)
        except LimitError as error:
            comparison = StructureComparison(grammar, "undecided", notice=error.message.text)
        sides = [_annotated(grammar, found) for f in (left, right) if (found := outline(theory, f))]
    if comparison.relation != "equal" and len(sides) == 2:
        differences = tuple(islice(_differences(grammar, *sides), _DIFFERENCES + 1))
        comparison.differences = differences[:_DIFFERENCES]
        comparison.more_differences = len(differences) > _DIFFERENCES
    return comparison


def _solve(
    theory: Theory, left: Formula, right: Formula, release: Release | None
) -> StructureComparison:
    grammar, both = theory.grammar, All((left, right))
    if not Search(theory, both, release).is_consistent():
        return StructureComparison(grammar, "clash", failure=explain(theory, both, release))

    def example(wanted: Formula, unwanted: Formula) -> Description | None:
        search = Search(theory, All((wanted, negate(unwanted, grammar))), release)
        return next((solution.describe() for solution in search.solutions()), None)

    only_left, only_right = example(left, right), example(right, left)
    relation = _RELATIONS[only_right is None, only_left is None]
    return StructureComparison(grammar, relation, only_left=only_left, only_right=only_right)


def _annotated(grammar: Grammar, outline: Outline) -> Description:
    """A node that a disjunction or a template says more of must not pass for unconstrained."""
    description = outline.description
    defined = dict(description.defined)
    for remainder in outline.remainders:
        node = description.structure.follow(grammar.features.ids[name] for name in remainder.path)
        if node is not None:
            defined[node] = (*defined.get(node, ()), f"(more at {remainder.location})")
    return replace(description, defined=defined)


def _differences(grammar: Grammar, left: Description, right: Description) -> Iterator[Difference]:
    def path(place: Place) -> tuple[str, ...]:
        names = []
        while place is not None:
            place, feature = place
            names.append(grammar.features.name(feature))
        return tuple(names[::-1])

    def value(description: Description, node: int) -> str:
        describe = grammar.hierarchy.describe
        excluded = map(describe, description.excluded.get(node, ()))
        names = [*description.defined.get(node, ())]
        names += [f"!({name})" if " & " in name else f"!{name}" for name in excluded]
        type = description.structure.type_at(node)
        return " & ".join(names if names and type == TOP else [describe(type), *names])

    first_left: dict[int, Place] = {}
    first_right: dict[int, Place] = {}
    seen = set()
    queue: list[tuple[int, int, Place]] = [(0, 0, None)]
    for one, other, place in queue:
        if (one, other) in seen:
            continue
        seen.add((one, other))
        met = one in first_left, other in first_right
        if any(met):
            sharing = (
                f"shared with {path_text(path(first[node]))}" if node in first else "not shared"
                for first, node in ((first_left, one), (first_right, other))
            )
            yield Difference("coreference", path(place), *sharing)
        first_left.setdefault(one, place)
        first_right.setdefault(other, place)
        values = value(left, one), value(right, other)
        if values[0] != values[1]:
            yield Difference("value", path(place), *values)
        if any(met):
            continue
        mine, theirs = dict(left.structure.arcs(one)), dict(right.structure.arcs(other))
        for feature in sorted(mine.keys() | theirs.keys()):
            if feature in mine and feature in theirs:
                queue.append((mine[feature], theirs[feature], (place, feature)))
            else:
                side, node = (left, one) if feature in mine else (right, other)
                for at, child in _beyond_type(grammar, side, node, place, feature):
                    said = value(side, child), "absent"
                    yield Difference("value", path(at), *(said if side is left else said[::-1]))


def _beyond_type(
    grammar: Grammar, description: Description, node: int, place: Place, feature: int
) -> Iterator[tuple[Place, int]]:
    """The values under a feature that the types above them do not already give."""
    structure, seen = description.structure, set()
    queue = [(node, grammar.core(structure.type_at(node)), 0, place, feature)]
    for bearer, core, there, above, step in queue:
        child = structure.follow([step], bearer)
        if child is None or child in seen:
            continue
        seen.add(child)
        type, given = structure.type_at(child), core and core.follow([step], there)
        said = child in description.defined or child in description.excluded
        if not core or not given or said or type != core.type_at(given):
            yield (above, step), child
            core, given = grammar.core(type), 0
        queue += [(child, core, given, (above, step), f) for f, _ in structure.arcs(child)]
