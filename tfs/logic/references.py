"""Finds which defined types refer to which, and so which of them are recursive.

It also finds cycles that pass no feature, such as `p == !p.`, which has no meaning.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from tfs.errors import Message
from tfs.graphs import closure, components, predecessors
from tfs.syntax import terms
from tfs.syntax.terms import Definition, Term


def subterms(term: Term | None, *, same_node: bool = False) -> Iterator[tuple[Term, bool]]:
    """Each term within a term, and whether it stands under a negation."""
    stack: list[tuple[Term, bool]] = [] if term is None else [(term, False)]
    while stack:
        term, negated = stack.pop()
        yield term, negated
        inner: list[Term] = []
        if isinstance(term, terms.Conjunction | terms.Disjunction):
            inner = term.terms
        elif isinstance(term, terms.Negation):
            inner, negated = [term.term], True
        elif same_node:
            continue
        elif isinstance(term, terms.Avm):
            inner = [value for _, value, _ in term.rows]
        elif isinstance(term, terms.DiffList):
            inner = term.items
        elif isinstance(term, terms.List):
            inner = term.items if term.tail is None else [*term.items, term.tail]
        stack.extend((part, negated) for part in reversed(inner))


def _reaching_cycles(graph: Mapping[str, set[str]]) -> set[str]:
    """What is left when nodes without successors are peeled off, again and again."""
    remaining = {key: len(targets) for key, targets in graph.items()}
    sources = predecessors(graph)
    peeled = [key for key, degree in remaining.items() if not degree]
    while peeled:
        key = peeled.pop()
        del remaining[key]
        for source in sources[key]:
            remaining[source] -= 1
            if not remaining[source]:
                peeled.append(source)
    return set(remaining)


def cycles(graph: Mapping[str, set[str]]) -> dict[str, frozenset[str]]:
    """Each node that lies on a cycle, with its strongly connected component."""
    candidates = _reaching_cycles(graph)
    found = components(candidates, lambda key: graph[key] & candidates)
    return {
        key: component
        for component in map(frozenset[str], found)
        for key in component
        if len(component) > 1 or key in graph[key]
    }


class References:
    """The graph in which each defined type points to the defined types that it names."""

    def __init__(self, defined: Mapping[str, Definition]) -> None:
        self._defined = defined
        self._anywhere = self._graph(same_node=False)
        self._at_root = self._graph(same_node=True)
        self.templated = self._users_of_templates()
        self.recursive = _reaching_cycles(self._anywhere) | self.templated
        self.epsilon_cycles = cycles(self._at_root)

    @cached_property
    def cyclic(self) -> dict[str, frozenset[str]]:
        return cycles(self._anywhere)

    def inherited(self, definitions: Iterable[Definition]) -> set[str]:
        """The defined types that definitions name at their own node, directly or not."""
        named = (key for each in definitions for key in self._named(each, same_node=True))
        return closure(named, self._at_root.__getitem__)

    def _graph(self, *, same_node: bool) -> dict[str, set[str]]:
        return {key: self._named(each, same_node=same_node) for key, each in self._defined.items()}

    def _named(self, definition: Definition, *, same_node: bool) -> set[str]:
        return {
            part.key
            for part, _ in subterms(definition.term, same_node=same_node)
            if isinstance(part, terms.Name) and part.key in self._defined
        }

    def _users_of_templates(self) -> set[str]:
        direct = [
            key
            for key, definition in self._defined.items()
            if any(isinstance(part, terms.Template) for part, _ in subterms(definition.term))
        ]
        return closure(direct, predecessors(self._anywhere).__getitem__)

    def paradoxes(self) -> Iterator[Message]:
        """Types that depend on their own negation, and so have no least fixed point."""
        for key, definition in self._defined.items():
            cycle = self.epsilon_cycles.get(key, ())
            for part, negated in subterms(definition.term, same_node=True):
                if negated and isinstance(part, terms.Name) and part.key in cycle:
                    yield Message(
                        f"{definition.name} leads back to itself through ! without consuming "
                        f"anything; put {self._defined[part.key].name} under a feature, "
                        "such as NEXT",
                        definition.source.locate(part.at),
                    )
