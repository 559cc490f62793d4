"""Which lines of a lexicon gave a structure its value at a path."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from tfs.errors import TfsError
from tfs.graphs import closure
from tfs.logic import formula as f
from tfs.logic.explanation.chains import Chains
from tfs.logic.explanation.tracer import Cause, Cell, ConflictError, Tracer
from tfs.logic.failure import Side, Step, path_text
from tfs.logic.formula import Formula
from tfs.logic.solution import Description
from tfs.logic.theory import Theory
from tfs.words.blocks import Block

_FUEL = 8  # defined types within each other


def provenance(
    theory: Theory, formula: Formula, description: Description, path: Sequence[str]
) -> Side:
    """The description is a solution of the formula, or what holds before any choice is made."""
    grammar, structure = theory.grammar, description.structure
    features = [grammar.features.ids.get(name, -1) for name in path]
    node = structure.follow(features)
    if node is None:
        raise TfsError(f"this structure has no value at {path_text(path)}")
    replay, type = _Replay(theory, formula, description), structure.type_at(node)
    tracer, value = replay.tracer, grammar.hierarchy.describe(type)
    cells = replay.cells(features)
    cell, steps = cells[-1], list[Step]()
    if len(cells) > len(features):
        facts = tracer.support(cell.find().facts, type) or ((cell.made,) if cell.made else ())
        steps += Chains(tracer).side(facts, cell, value).chain if facts else ()
    if len(cells) <= len(features) or cell.find().type != type:
        steps = [*replay.waiting(node), *steps]
    defined = (
        Step("definition", f"{value} is defined here", d.location)
        for d in grammar.definitions(type)
    )
    chain = tuple(dict.fromkeys(steps or defined))
    return Side(value, next((step.location for step in chain if step.location), None), chain)


class _Replay:
    """The formula asserted again, with the alternatives that the description shows were taken."""

    def __init__(self, theory: Theory, formula: Formula, description: Description) -> None:
        self.tracer = tracer = Tracer(theory, check_cores=False)
        self._grammar = theory.grammar
        self._structure = description.structure
        chains = Chains(tracer)
        with suppress(ConflictError):  # a wrong guess ends the replay; what came before it stands
            tracer.add(tracer.root, formula, None, _FUEL)
            tracer.settle()
            for choice in tracer.choices:
                node = self._structure.follow(chains.features(choice.cell))
                taken = [p for p in choice.formula.parts if self._holds(p, node, _FUEL)]
                if len(taken) == 1:
                    tracer.add(choice.cell, taken[0], Cause(choice.cell, choice), _FUEL)
                    tracer.settle()

    def _holds(self, formula: Any, node: int | None, fuel: int) -> bool:
        """Templates, and what lies past the fuel, get the benefit of the doubt."""
        if node is None:
            return False
        structure, subsumes = self._structure, self._grammar.hierarchy.subsumes
        match formula.kind:
            case f.IS:
                return subsumes(formula.type, structure.type_at(node))
            case f.IS_NOT:
                return not any(subsumes(t, structure.type_at(node)) for t in formula.types)
            case f.HAS if formula.feature >= 0:
                return self._holds(formula.value, structure.follow([formula.feature], node), fuel)
            case f.ALL | f.ANY:
                quantifier = all if formula.kind == f.ALL else any
                return quantifier(self._holds(part, node, fuel) for part in formula.parts)
            case f.DEFINED if fuel > 0:
                return self._holds(formula.body, node, fuel - (3 if formula.recursive else 1))
        return True

    def cells(self, features: Sequence[int]) -> list[Cell]:
        """From the root along a path, as far as the replay got."""
        cells = [self.tracer.root]
        for feature in features:
            if feature not in cells[-1].find().arcs:
                break
            cells.append(self.tracer.child(cells[-1], feature))
        return cells

    def waiting(self, node: int) -> Iterator[Step]:
        """The realization rules and templates that fill in the lists in which a node lies."""
        root = self.tracer.root.find()
        blocks = [mark.formula for mark in root.marks if isinstance(mark.formula, Block)]
        for features, cell in self._holders(node):
            path = tuple(map(self._grammar.features.name, features))
            for rule in (rule for block in blocks for rule in block.rules):
                if rule.slot == path and self._holds(rule.description, 0, _FUEL):
                    text = f"{rule.name} has a rule for {path_text(path)} that fits this cell"
                    yield Step("statement", text, rule.location)
            for mark in cell.find().marks:
                origin = mark.formula.origin
                if origin and not isinstance(mark.formula, Block) and path:
                    text = f"{origin.owner} constrains {path_text(path)}"
                    yield Step("statement", text, origin.location)

    def _holders(self, node: int) -> Iterator[tuple[f.Path, Cell]]:
        """The nodes that the replay knows, from which the description goes on to this one."""
        queue: list[tuple[f.Path, Cell, int]] = [((), self.tracer.root, 0)]
        seen = {0}
        for features, cell, at in queue:
            known, unknown = cell.find().arcs, []
            for feature, child in self._structure.arcs(at):
                if feature not in known:
                    unknown.append(child)
                elif child not in seen:
                    seen.add(child)
                    queue.append(((*features, feature), known[feature], child))
            if at == node or self._reaches(unknown, node):
                yield features, cell

    def _reaches(self, starts: list[int], node: int) -> bool:
        return node in closure(starts, lambda at: (child for _, child in self._structure.arcs(at)))
