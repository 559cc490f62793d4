"""Finds each type's parents, and the features that its definition names at the top level."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, reduce
from graphlib import CycleError, TopologicalSorter
from operator import and_, or_

from tfs.errors import Location
from tfs.graphs import closure
from tfs.logic.bounds import members
from tfs.logic.declarations import Declarations
from tfs.logic.faults import Faults
from tfs.syntax.terms import (
    Avm,
    Conjunction,
    Definition,
    DiffList,
    Disjunction,
    List,
    Name,
    Term,
)

Entailed = int | None  # the set of declared types that a term entails at its root; None is all


def top_level(term: Term | None, *, disjuncts: bool) -> Iterator[Term]:
    """The conjuncts of a term, in order, and if asked those of its disjuncts."""
    stack = [term] if term else []
    while stack:
        term = stack.pop()
        if isinstance(term, Conjunction) or (disjuncts and isinstance(term, Disjunction)):
            stack += term.terms[::-1]
        else:
            yield term


def top_features(definitions: Iterable[Definition]) -> Iterator[tuple[str, Definition, int]]:
    for definition in definitions:
        for term in top_level(definition.term, disjuncts=True):
            if isinstance(term, Avm):
                for path, _, at in term.rows:
                    yield path[0], definition, at


class _Ancestry:
    """Sets of ancestors while parents are still being added, as bits, which keeps a chain small.

    A type gets its bit when a set first holds it, so the leaves of a large lexicon get none.
    """

    def __init__(self, parents: dict[str, list[str]]) -> None:
        self._parents = parents
        self._keys: list[str] = []
        self._positions: dict[str, int] = {}
        self._above: dict[str, int] = {}

    def above(self, key: str) -> int:
        """The types strictly above one. In a cycle, which is reported later, some may be missed."""
        stack = [(key, False)]
        while stack:
            current, parents_done = stack.pop()
            if parents_done:
                for parent in self._parents[current]:
                    self._above[current] |= self._above[parent] | self._bit(parent)
            elif current not in self._above:
                self._above[current] = 0
                stack += [(current, True), *((each, False) for each in self._parents[current])]
        return self._above[key]

    def lineage(self, key: str) -> int:
        return self.above(key) | self._bit(key)

    def among(self, keys: Iterable[str]) -> int:
        """The set of these types, less those that no set holds so far."""
        return sum(1 << self._positions[key] for key in keys if key in self._positions)

    def keys(self, bits: int) -> set[str]:
        return {self._keys[position] for position in members(bits)}

    def forget(self, key: str) -> None:
        """To be called when a type has gained a parent."""
        if key in self._positions:
            self._above.clear()
        self._above.pop(key, None)

    def _bit(self, key: str) -> int:
        if key not in self._positions:
            self._positions[key] = len(self._keys)
            self._keys.append(key)
        return 1 << self._positions[key]


class Inheritance:
    """The declared types by key: their `parents`, and an `order` with parents first.

    `orphans` lost a parent to an error, so nothing more is reported of them or their subtypes.
    """

    def __init__(self, declarations: Declarations, lists: dict[str, str], faults: Faults) -> None:
        self.types = declarations.types
        self.top = next(iter(self.types))
        self.defined = declarations.defined
        self.lists = lists
        self.faults = faults
        self.orphans: set[str] = set()
        self.parents: dict[str, list[str]] = {}
        self.bearers: dict[str, dict[str, tuple[Definition, int]]] = {}
        self._ancestry = _Ancestry(self.parents)
        indirect: dict[str, list[Term]] = {}
        for key, definitions in self.types.items():
            self.parents[key] = []
            for definition in definitions:
                for term in top_level(definition.term, disjuncts=False):
                    if isinstance(term, Disjunction) or (
                        isinstance(term, Name) and term.key in self.defined
                    ):
                        indirect.setdefault(key, []).append(term)
                    elif (parent := self._type_of(term)) in self.types:
                        if parent not in self.parents[key]:
                            self.parents[key].append(parent)
                    elif parent:
                        self.orphans.add(key)
            for feature, definition, at in top_features(definitions):
                self.bearers.setdefault(feature, {}).setdefault(key, (definition, at))
        while indirect and self._inherit_through(indirect):
            pass
        for key, parents in self.parents.items():
            if not parents and key != self.top:
                parents.append(self.top)
        self.order = self._sort()

    def place(self, feature: str, key: str) -> Location:
        """Where a type first bears a feature."""
        definition, at = self.bearers[feature][key]
        return definition.source.locate(at)

    def _type_of(self, term: Term) -> str:
        if isinstance(term, Name):
            return term.key
        if isinstance(term, List):
            return self.lists.get("cons" if term.items else "list" if term.open else "null", "")
        return self.lists.get("diff-list", "") if isinstance(term, DiffList) else ""

    def _above(self, keys: Iterable[str]) -> set[str]:
        """These types and their ancestors, so far as they are known yet."""
        return closure(keys, self.parents.__getitem__)

    def _lowest(self, keys: set[str]) -> list[str]:
        return sorted(keys - self._above(p for key in keys for p in self.parents[key]))

    def _inherit_through(self, indirect: dict[str, list[Term]]) -> bool:
        """Add the parents that defined types and disjunctions entail. True if any was new."""
        # Who bears a feature first is clear only once the parents that are named are all known.
        return self._adopt_all(indirect, {}) or self._adopt_all(
            indirect, self._introducers(indirect)
        )

    def _adopt_all(self, indirect: dict[str, list[Term]], introducers: dict[str, int]) -> bool:
        entailed = self._solve([term for terms in indirect.values() for term in terms], introducers)
        changed = False
        for key, terms in indirect.items():
            found = [self._entails(term, entailed, introducers) or 0 for term in terms]
            changed |= self._adopt(key, reduce(or_, found))
        return changed

    def _introducers(self, indirect: dict[str, list[Term]]) -> dict[str, int]:
        """For each feature whose introducer is clear, that type and its ancestors."""

        @cache
        def handed_down(key: str) -> set[str]:
            parts = [part for _, part in self._reach(indirect.get(key, []))]
            return {row[0][0] for part in parts if isinstance(part, Avm) for row in part.rows}

        introducers = {}
        for feature, bearers in self.bearers.items():
            above = {key: self._ancestry.above(key) for key in bearers}
            bearing = self._ancestry.among(bearers)
            first = [key for key in bearers if not above[key] & bearing]
            if len(first) > 1:  # some may have it by way of a defined type
                first = [
                    key
                    for key in first
                    if not any(feature in handed_down(t) for t in self._above([key]))
                ]
            if len(first) == 1:
                introducers[feature] = self._ancestry.lineage(first[0])
        return introducers

    def _reach(self, terms: list[Term]) -> Iterator[tuple[str | None, Term]]:
        """All that stands at the top level, also in defined types: each with the type it is in."""
        seen = set()
        stack: list[tuple[str | None, Term | None]] = [(None, term) for term in terms]
        while stack:
            owner, term = stack.pop()
            for part in top_level(term, disjuncts=True):
                yield owner, part
                if isinstance(part, Name) and part.key in self.defined and part.key not in seen:
                    seen.add(part.key)
                    stack.append((part.key, self.defined[part.key][0].term))

    def _adopt(self, key: str, supertypes: int) -> bool:
        new = self._ancestry.keys(supertypes & ~self._ancestry.above(key)) - {key, self.top}
        lowest = self._lowest({other for other in new if key not in self._above([other])})
        if lowest:
            self.parents[key] += lowest
            self._ancestry.forget(key)
        return bool(lowest)

    def _solve(self, terms: list[Term], introducers: dict[str, int]) -> dict[str, Entailed]:
        """What each defined type that the terms reach entails: a greatest fixed point."""
        users: dict[str, list[str]] = {}
        for owner, part in self._reach(terms):
            if isinstance(part, Name) and part.key in self.defined:
                users.setdefault(part.key, []).extend([owner] if owner else [])
        entailed: dict[str, Entailed] = dict.fromkeys(users)
        agenda = list(users)
        while agenda:
            key = agenda.pop()
            facts = self._entails(self.defined[key][0].term, entailed, introducers)
            if facts != entailed[key]:
                entailed[key] = facts
                agenda += users[key]
        return entailed

    def _entails(
        self, term: Term | None, entailed: dict[str, Entailed], introducers: dict[str, int]
    ) -> Entailed:
        facts = 0
        for part in top_level(term, disjuncts=False):
            more: Entailed = 0
            if isinstance(part, Disjunction):
                cases = [self._entails(each, entailed, introducers) for each in part.terms]
                possible = [case for case in cases if case is not None]
                more = reduce(and_, possible) if possible else None
            elif isinstance(part, Name) and part.key in self.defined:
                more = entailed[part.key]
            elif isinstance(part, Avm):
                for path, _, _ in part.rows:
                    facts |= introducers.get(path[0], 0)
            elif (key := self._type_of(part)) in self.types:
                facts |= self._ancestry.lineage(key)
            if more is None:
                return None
            facts |= more
        return facts

    def _sort(self) -> list[str]:
        sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(self.parents, ()))
        for key, parents in self.parents.items():  # siblings keep the order of their definitions
            sorter.add(key, *parents)
        try:
            return list(sorter.static_order())
        except CycleError:
            self._break_cycles()
            return self._sort()

    def _break_cycles(self) -> None:
        import networkx as nx  # it takes longer to import than a small lexicon takes to load

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.parents)
        graph.add_edges_from((p, key) for key, parents in self.parents.items() for p in parents)
        position = {key: index for index, key in enumerate(self.parents)}
        for knot in list(nx.strongly_connected_components(graph)):
            start = min(knot, key=position.__getitem__)
            if len(knot) == 1 and start not in self.parents[start]:
                continue
            parent = next(parent for parent in self.parents[start] if parent in knot)
            cycle = [*nx.shortest_path(graph, start, parent), start][::-1]
            names = [self.types[key][0].name if self.types[key] else key for key in cycle]
            shown = names if len(names) <= 12 else [*names[:6], "...", *names[-5:]]
            self.faults.error(
                f"{names[0]} is its own ancestor, in the cycle {' < '.join(shown)}; "
                "remove one of these parents",
                self.types[start][0].location,
            )
            for key in sorted(knot):
                self.parents[key] = [p for p in self.parents[key] if p not in knot] or [self.top]
            self.orphans |= knot
