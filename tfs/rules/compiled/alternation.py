"""States that lead to each other through `| & !`: an alternating automaton, made deterministic.

After Chandra, Kozen and Stockmeyer (1981): each conjunction of states is one state of a
nondeterministic automaton, and the subset construction does the rest.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import reduce

from tfs.automata.acceptor import EPSILON, Acceptor, epsilon, from_arcs
from tfs.errors import TfsError
from tfs.graphs import components, predecessors
from tfs.limits import exceeded, limit
from tfs.rules.compiled.edges import Edges
from tfs.rules.regular import Complement, Concatenation, Intersection, Regular, State, Union
from tfs.rules.subtrees import children

# A condition on the rest of the word, in disjunctive normal form. A literal n > 0 stands for the
# non-empty words that start at one state of one edge's acceptor, and -n for all other words.
Clause = frozenset[int]
Condition = frozenset[Clause]

_END = 1  # the one literal that holds of the empty word, and of no other
_FALSE: Condition = frozenset()
_TRUE: Condition = frozenset({frozenset()})


class Links:
    """The nodes that are best read as links between states, not compiled on their own."""

    def __init__(self, marked: bool) -> None:
        self._edges = None if marked else Edges()  # among markers, ?* is not every word
        self._found: set[Regular] = set()

    def __contains__(self, node: Regular) -> bool:
        return node in self._found

    def children(self, node: Regular) -> tuple[Regular, ...]:
        if self._edges and isinstance(node, State):
            return (self._edges.body(node),)
        return children(node)

    def add(self, root: State) -> None:
        roots: list[Regular] = [root]
        groups = list(components(roots, self.children))
        cyclic = {node for group in groups if len(group) > 1 for node in group}
        parents = predecessors({node: self.children(node) for group in groups for node in group})
        links: list[Regular] = [node for node in parents if isinstance(node, State)]
        found = set(links)
        for link in links:
            for node in parents[link]:
                if node not in found and (
                    isinstance(node, Union)
                    or (isinstance(node, Concatenation) and node.parts[-1] is link)
                    or (isinstance(node, Intersection | Complement) and node in cyclic)
                ):
                    found.add(node)
                    links.append(node)
        self._found |= found


class AlternatingAutomaton:
    """The links that a state leads to. Its `edges` each read some parts and go on to a node."""

    def __init__(self, start: State, links: Links) -> None:
        self._start = start
        self._links = links
        self._nodes: list[Regular] = [start]
        self.edges: dict[Regular, tuple[Regular, ...]] = {}
        seen: set[Regular] = {start}
        for node in self._nodes:
            if node not in links:
                self.edges[node] = (node,)
            elif isinstance(node, Concatenation):
                self.edges[node] = node.parts[:-1]
            for successor in self._successors(node):
                if successor not in seen:
                    seen.add(successor)
                    self._nodes.append(successor)
        self._acceptors: Mapping[Regular, Acceptor] = {}
        self._conditions: dict[Regular, Condition] = {}
        self._places: list[tuple[Regular, int]] = [(start, 0)] * (_END + 1)  # by literal
        self._literals: dict[tuple[Regular, int], int] = {}
        self._moves: dict[int, dict[int, Condition]] = {_END: {}}
        self._most = limit("states")

    def _successors(self, node: Regular) -> tuple[Regular, ...]:
        if node not in self._links:
            return ()
        return node.parts[-1:] if isinstance(node, Concatenation) else self._links.children(node)

    def determinized(self, acceptors: Mapping[Regular, Acceptor], width: int) -> Acceptor:
        """`acceptors` has the language that each edge reads, over `width` labels."""
        self._acceptors = acceptors
        self._close()
        order = [self._conditions[self._start]]
        numbers = {order[0]: 0}
        arcs: tuple[list[int], ...] = ([], [], [])
        finals = []
        for source, condition in enumerate(order):
            moves: Iterable[tuple[int, Condition]]
            if len(condition) == 1:
                (clause,) = condition
                moves = self._clause_moves(clause, width).items()
                if -_END not in clause and all(literal <= _END for literal in clause):
                    finals.append(source)
            else:
                moves = [(EPSILON, frozenset({clause})) for clause in condition]
            for label, target in moves:
                if target not in numbers:
                    numbers[target] = len(order)
                    order.append(target)
                arcs[0].append(source)
                arcs[1].append(label)
                arcs[2].append(numbers[target])
            self._check(len(order))
        return from_arcs(arcs[0], arcs[1], arcs[2], finals).minimized()

    def _close(self) -> None:
        """Follow the moves that consume nothing, to their least fixed point."""
        silent = {
            node: self._successors(node) if self._acceptors.get(node, _NO_EDGE).finals[0] else ()
            for node in self._nodes
        }
        before = predecessors(silent)
        self._conditions = dict.fromkeys(self._nodes, _FALSE)
        for members in map(dict.fromkeys, components(self._nodes, silent.__getitem__)):
            if len(members) > 1 and any(isinstance(node, Complement) for node in members):
                state = next(n for n in self._nodes if n in members and isinstance(n, State))
                raise TfsError(
                    f"{state.name} leads back to itself through ! without consuming anything; "
                    "put an edge on the way",
                    state.location,
                )
            pending = list(members)
            while pending:
                node = pending.pop()
                condition = self._condition(node)
                if condition != self._conditions[node]:
                    self._conditions[node] = condition
                    pending += [other for other in before[node] if other in members]

    def _condition(self, node: Regular) -> Condition:
        if node in self.edges:
            return self._onward(node, 0)
        parts = [self._conditions[child] for child in self._links.children(node)]
        if isinstance(node, Complement):
            return self._negated(parts[0])
        if isinstance(node, Intersection):
            return reduce(self._both, parts, _TRUE)
        return parts[0] if len(parts) == 1 else _absorbed(_FALSE.union(*parts))

    def _onward(self, edge: Regular, state: int) -> Condition:
        """What may follow at a state of an edge's acceptor."""
        acceptor = self._acceptors[edge]
        after = _FALSE
        if acceptor.finals[state]:
            successors = self._successors(edge)
            after = self._conditions[successors[0]] if successors else _single(_END)
        if acceptor.offsets[state] == acceptor.offsets[state + 1]:
            return after
        literal = self._literals.setdefault((edge, state), len(self._places))
        if literal == len(self._places):
            self._places.append((edge, state))
        return after | _single(literal)

    def _literal_moves(self, literal: int, width: int) -> dict[int, Condition]:
        """A label that is left out leads to failure."""
        if literal not in self._moves:
            if literal > 0:
                edge, state = self._places[literal]
                arcs = self._acceptors[edge].arcs(state)
                onward = {target: self._onward(edge, target) for target in {t for _, t in arcs}}
                self._moves[literal] = {label: onward[target] for label, target in arcs}
            else:
                moves = self._literal_moves(-literal, width)
                opposite = {after: self._negated(after) for after in {_FALSE, *moves.values()}}
                self._moves[literal] = {i: opposite[moves.get(i, _FALSE)] for i in range(width)}
        return self._moves[literal]

    def _clause_moves(self, clause: Clause, width: int) -> dict[int, Condition]:
        rows = sorted((self._literal_moves(literal, width) for literal in clause), key=len)
        moves = rows[0] if rows else dict.fromkeys(range(width), _TRUE)
        for row in rows[1:]:
            moves = {
                i: self._both(after, row[i]) for i, after in moves.items() if after and i in row
            }
        return moves

    def _both(self, left: Condition, right: Condition) -> Condition:
        if left == _TRUE or right == _TRUE:
            return right if left == _TRUE else left
        self._check(len(left) * len(right))
        clauses = (a | b for a in left for b in right if not any(-literal in a for literal in b))
        return _absorbed(frozenset(clauses))

    def _negated(self, condition: Condition) -> Condition:
        forced = frozenset(-literal for c in condition if len(c) == 1 for literal in c)
        choices = (
            frozenset(frozenset({-literal}) for literal in clause)
            for clause in condition
            if len(clause) != 1
        )
        return reduce(self._both, choices, frozenset({forced}))

    def _check(self, size: int) -> None:
        if size > self._most:
            what = f"{self._start.name} needs more than {{}} states"
            raise exceeded("states", what, self._start.location)


_NO_EDGE = epsilon()


def _single(literal: int) -> Condition:
    return frozenset({frozenset({literal})})


def _absorbed(condition: Condition) -> Condition:
    """Without the clauses that imply another."""
    if len(set(map(len, condition))) < 2:
        return condition
    kept: dict[int, list[Clause]] = {}  # each under one of its literals
    for clause in sorted(condition, key=len):
        if not clause:
            return _TRUE
        if not any(other <= clause for literal in clause for other in kept.get(literal, ())):
            kept.setdefault(max(clause), []).append(clause)
    return frozenset(clause for clauses in kept.values() for clause in clauses)
