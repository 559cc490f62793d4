"""The language of a list of pairs, read from the templates and splices that wait on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tfs.errors import NotFiniteStateError
from tfs.logic.formula import Formula
from tfs.logic.store import Node, find
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, PendingSplice
from tfs.rules.regular import ALL_SYMBOLS, Regular, SymbolPair, Symbols

if TYPE_CHECKING:
    from tfs.words.theory import MorphologyTheory


def follow(node: Node | None, path: Iterable[int | None]) -> Node | None:
    for feature in path:
        arcs = node and find(node).arcs
        node = arcs.get(feature) if arcs and feature is not None else None
    return node and find(node)


def list_items(theory: MorphologyTheory, node: Node | None) -> tuple[list[Node], Node | None]:
    """The items of a list, as far as it is known, and the node at which it stops."""
    items, words = [], theory.words
    while (item := follow(node, (words.first,))) is not None:
        items.append(item)
        node = follow(node, (words.rest,))
    return items, node


def sides_of(theory: MorphologyTheory, pair: Node) -> tuple[str | None, str | None]:
    """A pair's lexical and surface symbols. None for one that is left open."""
    words, text = theory.words, theory.grammar.hierarchy.text
    above, below = (follow(pair, (side,)) for side in (words.lexical, words.surface))
    return text(above.type) if above else None, text(below.type) if below else None


class PairLists:
    """The lists that deferred goals speak of. Those that are part of no other are `outermost`."""

    def __init__(self, theory: MorphologyTheory, goals: Iterable[tuple[Node, Formula]]) -> None:
        self._theory = theory
        self.templates: defaultdict[Node, list[Pending]] = defaultdict(list)
        self.splices: defaultdict[Node, list[tuple[PendingSplice, list[Node]]]] = defaultdict(list)
        paths = theory.splice_types
        for node, formula in sorted(goals, key=lambda goal: goal[1].serial):
            if isinstance(formula, Pending):
                if formula not in self.templates[find(node)]:
                    self.templates[find(node)].append(formula)
            elif isinstance(formula, PendingSplice):
                whole = follow(node, (paths.whole,))
                parts = [follow(node, paths.part(i)) for i in range(formula.splice.count)]
                assert whole is not None
                self.splices[whole].append((formula, [part for part in parts if part]))
        lists = list(dict.fromkeys((*self.splices, *self.templates)))
        self._within = {node: self._parts(node) for node in lists}
        inner = {part for node in lists for part in self._within[node][1:] if part is not node}
        self.outermost = [node for node in lists if node not in inner] or lists[:1]

    def _parts(self, node: Node) -> list[Node]:
        """A list and all that is spliced into it, each once."""
        found = [node]
        for whole in found:
            inner = [part for _, parts in self.splices.get(whole, ()) for part in parts]
            rest = follow(whole, (self._theory.words.rest,))
            found += [part for part in dict.fromkeys((*inner, rest)) if part and part not in found]
        return found

    def within(self, node: Node) -> list[Node]:
        return self._within.get(node) or self._parts(node)

    def constraints(self, node: Node) -> list[Pending]:
        return [pending for part in self.within(node) for pending in self.templates.get(part, ())]

    def licensed(self, node: Node) -> frozenset[SymbolPair]:
        return frozenset().union(*(pending.reading.licensed for pending in self.constraints(node)))

    def rules(self, node: Node) -> list[Pending]:
        """The templates on the list itself that speak of its surface."""
        return [pending for pending in self.templates.get(node, ()) if pending.reading.two_sided]

    def is_open(self, node: Node) -> bool:
        """Whether nothing says what a list's lexical side is."""
        described = any(not t.reading.two_sided for t in self.templates.get(node, ()))
        if described or node in self.splices or node.type != self._theory.words.pair_list:
            return False
        return not any(r.is_spelled_out(t.language) for t in self.templates.get(node, ()))

    def shape(self, node: Node, *, copying: bool = False) -> Regular:
        """The list's language but for its own `rules`, with its parts written in."""
        return self._language(node, set(), self.rules(node), copying)

    def languages(self, splice: PendingSplice, whole: Node) -> list[Regular]:
        """Of each part of a splice."""
        parts = next(parts for other, parts in self.splices[whole] if other is splice)
        return [self._language(part, set(), []) for part in parts]

    def _language(
        self, node: Node, used: set[Node], but: list[Pending], copying: bool = False
    ) -> Regular:
        words, used_before = self._theory.words, node in used
        if copying:  # only a list that contains itself is refused
            used = set(used)
        used.add(node)
        parts = [p.language for p in self.templates.get(node, ()) if p not in but]
        for splice, operands in self.splices.get(node, ()):
            repeats = not copying and len(set(operands)) < len(operands)
            if used_before or repeats or used.intersection(operands):
                origin = splice.origin
                raise NotFiniteStateError(
                    f"{origin and origin.owner} uses one part of the word twice, "
                    "which no finite automaton can do",
                    origin and origin.location,
                )
            parts.append(
                r.Concatenation(tuple(self._language(o, used, [], copying) for o in operands))
            )
        subsumes = self._theory.grammar.hierarchy.subsumes
        rest = follow(node, (words.rest,))
        if words.null is not None and subsumes(words.null, node.type):
            parts.append(r.literal(()))
        elif words.cons is not None and subsumes(words.cons, node.type):
            first = follow(node, (words.first,))
            sides = (self._symbols(follow(first, (f,))) for f in (words.lexical, words.surface))
            others = self._language(rest, used, [], copying) if rest else r.EVERYTHING
            parts.append(r.Concatenation((r.Pair(*sides), others)))
        return parts[0] if len(parts) == 1 else r.Intersection(tuple(parts) or (r.EVERYTHING,))

    def _symbols(self, node: Node | None) -> Symbols:
        if node is None:
            return ALL_SYMBOLS
        text = self._theory.grammar.hierarchy.text
        symbol = text(node.type)
        if symbol is not None:
            return r.just(symbol)
        excluded = (text(type) for type in node.excluded if type >= 0)
        return Symbols(frozenset(name for name in excluded if name is not None), negated=True)
