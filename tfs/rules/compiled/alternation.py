"""States that a user wrote as types, compiled by way of an alternating automaton.

In an alternating automaton (Chandra, Kozen and Stockmeyer 1981), a symbol leads from a state to a
Boolean condition on states. That is what `| & !` between state types say. Each conjunction of
states that can be reached becomes one state of a nondeterministic automaton, and the subset
construction does the rest.

Take `X == non-final-config & [ EDGE $1("a" | "c"), NEXT $1(X | Y) ]`. It is read as the language
`?+ & [ a ?* & ? X | c ?* & ? Y ]`. After an *a*, what is left of `?+` and of `a ?*` holds of every
word, and so drops out: *a* leads to `X` alone. However its edges are spelled, a state that is
written once is built once.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from tfs.automata.acceptor import Acceptor, from_arcs
from tfs.errors import TfsError
from tfs.graphs import components, predecessors
from tfs.limits import exceeded, limit
from tfs.rules.compiled.conditions import (
    FALSE,
    TRUE,
    Clause,
    Condition,
    all_of,
    any_of,
    negation,
    only,
)
from tfs.rules.regular import Complement, Concatenation, Intersection, Regular, State, Union

_END = 1  # the state that accepts the empty word, and no other


class Links:
    """The nodes of a language that join its states to each other.

    Any other node is compiled on its own, to a minimal acceptor. That is the quicker way with a
    complement or an intersection of whole automata, so these are links only where they must be:
    on a cycle.
    """

    def __init__(self) -> None:
        self._found: set[Regular] = set()

    def __contains__(self, node: Regular) -> bool:
        return node in self._found

    def add(self, root: State) -> None:
        """Find the links among all that a state leads to."""
        roots: list[Regular] = [root]
        found = self._found
        for group in components(roots, lambda node: () if node in found else node.children):
            members = set(group)
            parents = predecessors({node: members.intersection(node.children) for node in group})
            pending = list(group)
            while pending:
                node = pending.pop()
                if node not in found and self._joins_states(node, members):
                    found.add(node)
                    pending += parents[node]

    def _joins_states(self, node: Regular, cycle: set[Regular]) -> bool:
        linked = [child for child in node.children if child in self._found]
        if isinstance(node, State) or not linked:
            return isinstance(node, State)
        if isinstance(node, Concatenation):
            return node.parts[-1] is linked[-1]
        if isinstance(node, Intersection) and len(linked) == 1:
            return True  # it only tests the symbols of an edge, as in `a ?* & ? X`
        on_cycle = len(cycle) > 1
        return isinstance(node, Union) or (on_cycle and isinstance(node, Intersection | Complement))


class _Row(NamedTuple):
    """A row of the transition table: whether a word may end here, and where each label leads."""

    final: bool
    moves: dict[int, Condition]
    otherwise: Condition = FALSE  # for the labels that `moves` leaves out


_REJECTING = _Row(final=False, moves={})


class AlternatingAutomaton:
    """The automaton that starts at a state.

    An edge is a node that reads something: a node that is no link, or a concatenation that reads
    its first parts and goes on to its last. `edges` has the parts that each reads. The caller
    compiles those, and hands their acceptors to `determinized`.

    Its states are the user's, and those within the edges' acceptors.
    """

    def __init__(self, start: State, links: Links) -> None:
        self._start = start
        self.edges: dict[Regular, tuple[Regular, ...]] = {}
        self._successors: dict[Regular, tuple[Regular, ...]] = {}
        pending: list[Regular] = [start]
        for node in pending:
            if node in self._successors:
                continue
            if node not in links:
                self.edges[node], self._successors[node] = (node,), ()
            elif isinstance(node, Concatenation):
                self.edges[node], self._successors[node] = node.parts[:-1], node.parts[-1:]
            else:
                self._successors[node] = node.children
            pending += self._successors[node]
        self._acceptors: Mapping[Regular, Acceptor] = {}
        self._width = 0
        # A place is a user's state and 0, or an edge and a state of its acceptor.
        self._places: dict[int, tuple[Regular, int]] = {}
        self._literals: dict[tuple[Regular, int], int] = {}
        self._node_rows: dict[Regular, _Row] = {}
        self._literal_rows = {_END: _Row(final=True, moves={})}
        self._most = limit("states")

    def determinized(self, acceptors: Mapping[Regular, Acceptor], width: int) -> Acceptor:
        """`acceptors` has the language that each edge reads, over `width` labels."""
        self._acceptors, self._width = acceptors, width
        clauses: list[Clause] = [*self._condition(self._start)]
        numbers = {clauses[0]: 0}
        sources, labels, targets, finals = [], [], [], []
        for source, clause in enumerate(clauses):
            row = self._clause_row(clause)
            if row.final:
                finals.append(source)
            for label in range(width) if row.otherwise else row.moves:
                for target in row.moves.get(label, row.otherwise):
                    if target not in numbers:
                        if _END in target and not self._clause_row(target).final:
                            continue  # the word is to end here, and also to go on
                        numbers[target] = len(clauses)
                        clauses.append(target)
                    sources.append(source)
                    labels.append(label)
                    targets.append(numbers[target])
            self._check(len(clauses))
        return from_arcs(sources, labels, targets, finals).minimized()

    def _condition(self, node: Regular) -> Condition:
        """A node's language as a condition on states."""
        if isinstance(node, State):
            return self._state_at(node, 0)
        if node in self.edges:
            return self._onward(node, 0)
        successors = self._successors[node]
        if isinstance(node, Intersection) and any(part in self.edges for part in successors):
            return self._state_at(node, 0)  # a state without a name: `NEXT [ EDGE "b", NEXT q ]`
        parts = [*map(self._condition, successors)]
        if isinstance(node, Complement):
            return negation(parts[0], self._check)
        return all_of(parts, self._check) if isinstance(node, Intersection) else any_of(parts)

    def _onward(self, edge: Regular, state: int) -> Condition:
        """What may follow at a state of an edge's acceptor."""
        acceptor, successors = self._acceptors[edge], self._successors[edge]
        first, last = acceptor.offsets[state], acceptor.offsets[state + 1]
        if first == last:
            if not acceptor.finals[state]:
                return FALSE
            return self._condition(successors[0]) if successors else only(_END)
        reads_anything = last - first == self._width and {*acceptor.targets[first:last]} == {state}
        if reads_anything and acceptor.finals[state] and not successors:
            return TRUE
        return self._state_at(edge, state)

    def _state_at(self, node: Regular, state: int) -> Condition:
        literal = self._literals.setdefault((node, state), _END + 1 + len(self._literals))
        self._places[literal] = node, state
        return only(literal)

    def _clause_row(self, clause: Clause) -> _Row:
        return self._intersection([*map(self._literal_row, clause)])

    def _literal_row(self, literal: int) -> _Row:
        if literal not in self._literal_rows:
            if literal < 0:
                row = self._complement(self._literal_row(-literal))
            else:
                node, state = self._places[literal]
                if state == 0:
                    row = self._closed_row(node)
                else:
                    row = self._edge_row(node, state, self._closed_row)
            self._literal_rows[literal] = row
        return self._literal_rows[literal]

    def _closed_row(self, root: Regular) -> _Row:
        """A node's row with its ε-moves followed. Round a cycle, that is a least fixed point."""
        rows = self._node_rows
        if root in rows:
            return rows[root]
        for group in components([root], self._epsilon_moves):
            if len(group) == 1 and group[0] not in self._epsilon_moves(group[0]):
                rows[group[0]] = self._row(group[0])
                continue
            self._refuse_paradox(group)
            before = predecessors({node: self._epsilon_moves(node) for node in group})
            rows.update(dict.fromkeys(group, _REJECTING))
            pending = list(group)
            while pending:
                node = pending.pop()
                if (row := self._row(node)) != rows[node]:
                    rows[node] = row
                    pending += before[node]
        return rows[root]

    def _epsilon_moves(self, node: Regular) -> list[Regular]:
        """The nodes that it leads to without reading, and whose rows are not known yet."""
        if node in self.edges and not self._acceptors[node].finals[0]:
            return []
        return [other for other in self._successors[node] if other not in self._node_rows]

    def _refuse_paradox(self, cycle: Sequence[Regular]) -> None:
        if any(isinstance(node, Complement) for node in cycle):
            state = next(n for n in self._successors if isinstance(n, State) and n in cycle)
            raise TfsError(
                f"{state.name} leads back to itself through ! without consuming anything; "
                "put an edge on the way",
                state.location,
            )

    def _row(self, node: Regular) -> _Row:
        """A node's row, from those of the nodes that it leads to by ε-moves."""
        if node in self.edges:
            return self._edge_row(node, 0, self._node_rows.__getitem__)
        rows = [self._node_rows[successor] for successor in self._successors[node]]
        if isinstance(node, Complement):
            return self._complement(rows[0])
        return self._intersection(rows) if isinstance(node, Intersection) else _union(rows)

    def _edge_row(self, edge: Regular, state: int, row_of: Callable[[Regular], _Row]) -> _Row:
        acceptor, successors = self._acceptors[edge], self._successors[edge]
        first, last = acceptor.offsets[state], acceptor.offsets[state + 1]
        targets = acceptor.targets[first:last]
        onward = {target: self._onward(edge, target) for target in set(targets)}
        # Where every label has an arc, as in `?`, the commonest target need not be listed.
        usual, moves = -1, {}
        if targets and len(targets) == self._width:
            usual = targets[0] if len(onward) == 1 else Counter(targets).most_common(1)[0][0]
        if onward.keys() != {usual}:
            moves = {label: onward[to] for label, to in acceptor.arcs(state) if to != usual}
        may_leave = bool(acceptor.finals[state])
        row = _Row(may_leave and not successors, moves, onward.get(usual, FALSE))
        return _union([row, row_of(successors[0])]) if may_leave and successors else row

    def _intersection(self, rows: Sequence[_Row]) -> _Row:
        if len(rows) == 1:
            return rows[0]
        listing = [row.moves for row in rows if not row.otherwise]
        shortest = min(listing, key=len) if listing else None
        labels = {*chain(*(row.moves for row in rows))} if shortest is None else shortest

        def meet(conditions: list[Condition]) -> Condition:
            return all_of(conditions, self._check) if all(conditions) else FALSE

        otherwise = meet([row.otherwise for row in rows])
        moves = {i: meet([row.moves.get(i, row.otherwise) for row in rows]) for i in labels}
        return _sparse_row(all(row.final for row in rows), moves, otherwise)

    def _complement(self, row: _Row) -> _Row:
        opposite = {c: negation(c, self._check) for c in {row.otherwise, *row.moves.values()}}
        moves = {label: opposite[condition] for label, condition in row.moves.items()}
        return _sparse_row(not row.final, moves, opposite[row.otherwise])

    def _check(self, size: int) -> None:
        if size > self._most:
            what = f"{self._start.name} needs more than {{}} states"
            raise exceeded("states", what, self._start.location)


def _union(rows: Sequence[_Row]) -> _Row:
    if len(rows) == 1:
        return rows[0]
    open_rows = [row for row in rows if row.otherwise]
    listed: dict[int, list[Condition]] = {}
    for row in rows:
        for label, condition in row.moves.items():
            listed.setdefault(label, []).append(condition)
    moves = {
        label: any_of([*some, *(row.otherwise for row in open_rows if label not in row.moves)])
        for label, some in listed.items()
    }
    otherwise = any_of(row.otherwise for row in open_rows)
    return _sparse_row(any(row.final for row in rows), moves, otherwise)


def _sparse_row(final: bool, moves: dict[int, Condition], otherwise: Condition) -> _Row:
    return _Row(final, {label: to for label, to in moves.items() if to != otherwise}, otherwise)
