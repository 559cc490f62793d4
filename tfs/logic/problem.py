"""The state of a search: the goals still to be met, and the structure that they can touch.

Everything else is forgotten. A problem is immutable and has a canonical key, so the solver
recognizes one that it has met before and does not solve it twice. When an automaton reads a word, a
problem is just a conjunction of states and a position in the input.
"""

from __future__ import annotations

from typing import NamedTuple

from tfs.logic.footprint import footprint
from tfs.logic.formula import ANY, DEFERRED, Formula
from tfs.logic.store import Goal, Node, Place, Store, find

_Record = tuple[int, frozenset[int], frozenset[Formula], tuple[tuple[int, int], ...] | None]


class Key(NamedTuple):
    goals: tuple[tuple[int, Formula], ...]
    nodes: tuple[_Record, ...]
    distinct: frozenset[tuple[int, int]]


class Problem(NamedTuple):
    key: Key
    places: list[tuple[int, Place]]  # each goal's depth and place, as first met


def _canonical(goal: Goal) -> tuple[int, int]:
    return goal[1].serial, goal[2]


def capture(store: Store) -> tuple[Problem, list[Node], set[Node]]:
    """The problem; the store's nodes, as it numbers them; and those that it holds whole."""
    ordered = sorted((*store.choices, *store.unexpanded, *store.deferred), key=_canonical)
    goals = {(find(node), formula): (depth, place) for node, formula, depth, place in ordered}
    whole, partial = _touched(store, list(goals))
    number: dict[Node, int] = {}
    for node, _ in goals:
        number.setdefault(node, len(number))
    nodes = list(number)
    records: list[_Record] = []
    for node in nodes:
        arcs = None
        if node.arcs is not None:
            numbered = []
            for feature in sorted(node.arcs if node in whole else partial[node]):
                child = node.arcs[feature]
                while child.forward is not None:
                    child = child.forward
                if child not in number:
                    number[child] = len(nodes)
                    nodes.append(child)
                numbered.append((feature, number[child]))
            arcs = tuple(numbered)
        records.append((node.type, node.excluded, node.marks, arcs))
    # An inequation with a node that no goal can touch holds for good.
    pairs = ((number.get(find(a), -1), number.get(find(b), -1)) for a, b in store.distinct)
    key = Key(
        tuple([(number[node], formula) for node, formula in goals]),
        tuple(records),
        frozenset((min(pair), max(pair)) for pair in pairs if min(pair) >= 0),
    )
    return Problem(key, list(goals.values())), nodes, whole


def _touched(
    store: Store, goals: list[tuple[Node, Formula]]
) -> tuple[set[Node], dict[Node, set[int]]]:
    """The nodes that goals may change in any way, and the features they use of the others."""
    subsumes = store.hierarchy.subsumes
    partial: dict[Node, set[int]] = {}
    roots = []
    stack = [(node, formula.footprint or footprint(formula)) for node, formula in goals]
    while stack:
        node, area = stack.pop()
        arcs = node.arcs
        if (
            area.whole
            or arcs is None
            or not area.below.keys() <= arcs.keys()
            or not all(subsumes(type, node.type) for type in area.types)
        ):
            roots.append(node)
        else:
            partial.setdefault(node, set()).update(area.below)
            stack += [(find(arcs[feature]), below) for feature, below in area.below.items()]
    whole = set(roots)
    for node in roots:
        if node.arcs:
            for child in node.arcs.values():
                while child.forward is not None:
                    child = child.forward
                if child not in whole:
                    whole.add(child)
                    roots.append(child)
    return whole, partial


def restore(problem: Problem, store: Store) -> list[Node]:
    """Lay a problem out in an empty store. Returns its nodes, in order."""
    key = problem.key
    nodes = [Node(record[0]) for record in key.nodes]
    for node, (_, excluded, marks, arcs) in zip(nodes, key.nodes, strict=True):
        node.excluded, node.marks = excluded, marks
        if arcs is not None:
            node.arcs = {feature: nodes[child] for feature, child in arcs}
    for (index, formula), (depth, place) in zip(key.goals, problem.places, strict=True):
        kind = formula.kind
        agenda = (
            store.choices
            if kind == ANY
            else store.deferred
            if kind == DEFERRED
            else store.unexpanded
        )
        agenda.append((nodes[index], formula, depth, place))
    store.distinct = [(nodes[one], nodes[other]) for one, other in key.distinct]
    return nodes


def choose(store: Store, node: Node, disjunction: Formula, alternative: Formula) -> Goal:
    """Take a disjunction from a store's goals. Returns the goal that is to replace it."""
    chosen = next(goal for goal in store.choices if goal[1] is disjunction and goal[0] is node)
    store.choices.remove(chosen)
    return node, alternative, chosen[2], chosen[3]
