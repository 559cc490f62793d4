"""What a formula says for certain, before any alternative is chosen or any recursion followed."""

from __future__ import annotations

from typing import NamedTuple

from tfs.errors import Location, location_json
from tfs.logic.formula import Defined, Formula
from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description, Solution
from tfs.logic.store import Clash, Goal, Node, Store
from tfs.logic.theory import Theory


class Remainder(NamedTuple):
    """A disjunction or a template that applies at a path, with the line on which it starts."""

    path: tuple[str, ...]
    owner: str
    location: Location
    text: str

    def to_json(self) -> dict[str, object]:
        place = location_json(self.location)
        return {"path": list(self.path), "owner": self.owner, "text": self.text, **place}


class Outline(NamedTuple):
    description: Description
    remainders: tuple[Remainder, ...]


def outline(theory: Theory, formula: Formula) -> Outline | None:
    """None if even this much is inconsistent."""
    store, root = Store(theory), Node()
    opened: set[Formula] = set()
    try:
        store.add(root, formula, 0, None)
        # A type's residue is opened wherever it first stands, and not again within itself.
        while due := [goal for goal in store.unexpanded if _is_due(theory, goal, opened)]:
            store.unexpanded = [g for g in store.unexpanded if not _is_due(theory, g, opened)]
            opened.update(goal[1] for goal in due)
            for goal in due:
                store.expand(goal)
        store.check_inequations()
        store.check_acyclic()
    except Clash:
        return None
    goals = (*store.choices, *store.deferred, *store.unexpanded)
    remainders = filter(None, (_remainder(theory.grammar, goal) for goal in goals))
    description = Solution(theory, root, store.distinct, [], ()).describe()
    return Outline(description, tuple(dict.fromkeys(remainders)))


def _is_due(theory: Theory, goal: Goal, opened: set[Formula]) -> bool:
    formula = goal[1]
    assert isinstance(formula, Defined)
    if formula.given:
        return True
    if formula.name is None:
        return formula.origin is None and formula not in opened
    key = formula.name.lower()
    is_instance = key in theory.grammar.instances and formula is theory.instance(key)
    return is_instance and formula not in opened


def _remainder(grammar: Grammar, goal: Goal) -> Remainder | None:
    _, formula, _, place = goal
    origin = formula.origin
    if origin is None or (isinstance(formula, Defined) and formula.name):
        return None  # a name is shown on its node
    path = []
    while place is not None:
        place, feature = place
        if feature >= 0:
            path.append(grammar.features.name(feature))
    text = origin.source.text
    line = text[text.rfind("\n", 0, origin.at) + 1 :].partition("\n")[0]
    return Remainder(tuple(path[::-1]), origin.owner, origin.location, line.strip())


def description_json(grammar: Grammar, description: Description) -> list[dict[str, object]]:
    """The nodes, the root first. A feature's value is an index, so depth needs no nesting."""
    structure, describe = description.structure, grammar.hierarchy.describe
    nodes: list[dict[str, object]] = [
        {
            "type": describe(structure.type_at(node)),
            "features": {grammar.features.name(f): child for f, child in structure.arcs(node)},
        }
        for node in range(len(structure))
    ]
    for node, names in description.defined.items():
        nodes[node]["defined"] = list(names)
    for node, types in description.excluded.items():
        nodes[node]["excluded"] = [*map(describe, types)]
    distinct: dict[int, list[int]] = {}
    for one, other in description.distinct:
        distinct.setdefault(one, []).append(other)
        nodes[one]["distinct"] = distinct[one]
    return nodes
