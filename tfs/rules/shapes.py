"""Gathers what a word's templates and splices say of each of its lists, as one language.

With the stem `/{bet}/` and the ending `/s t/`, the splice `/ #stem %+ #ending /` gives the form the
*shape* `b e t + s t`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache
from itertools import permutations

from tfs.errors import NotFiniteStateError
from tfs.logic.formula import Formula
from tfs.logic.store import Node, find
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, PendingSplice
from tfs.rules.positions import ListTheory
from tfs.rules.regular import ALL_SYMBOLS, Regular, SymbolPair, Symbols

UNKNOWN = "?"  # stands for a symbol that a solution leaves open


def follow(node: Node | None, path: Iterable[int | None]) -> Node | None:
    for feature in path:
        arcs = node and find(node).arcs
        node = arcs.get(feature) if arcs and feature is not None else None
    return node and find(node)


def list_items(theory: ListTheory, node: Node | None) -> tuple[list[Node], Node | None]:
    """The items of a list, as far as it is known, and the node at which it stops."""
    items, words = [], theory.words
    while (item := follow(node, (words.first,))) is not None:
        items.append(item)
        node = follow(node, (words.rest,))
    return items, node


def sides_of(theory: ListTheory, pair: Node) -> tuple[str | None, str | None]:
    """A pair's lexical and surface symbols. None for one that is left open."""
    words, text = theory.words, theory.grammar.hierarchy.text
    above, below = (follow(pair, (side,)) for side in (words.lexical, words.surface))
    return text(above.type) if above else None, text(below.type) if below else None


def read_pair(theory: ListTheory, pair: Node) -> SymbolPair:
    above, below = sides_of(theory, pair)
    return UNKNOWN if above is None else above, UNKNOWN if below is None else below


class PairLists:
    """The lists that deferred goals speak of. Those that are part of no other are `outermost`."""

    def __init__(self, theory: ListTheory, goals: Iterable[tuple[Node, Formula]]) -> None:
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
        for templates in self.templates.values():
            if len(templates) > 1 or templates[0].reading.two_sided:
                templates[:] = theory.sharing_pairs(tuple(templates))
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
        stated = (pending.reading.licensed for pending in self.constraints(node))
        return frozenset().union(*stated, *map(self._listed, self.within(node)))

    def _listed(self, node: Node) -> frozenset[SymbolPair]:
        """The changes that a list's own items spell out, as `< [ LEX "a", SURF "ä" ] >` does."""
        sides = (sides_of(self._theory, item) for item in list_items(self._theory, node)[0])
        return frozenset((a, b) for a, b in sides if a is not None and b is not None and a != b)

    @property
    def nodes(self) -> list[Node]:
        return list(dict.fromkeys(node for each in self._within.values() for node in each))

    def feasible(self, node: Node) -> frozenset[SymbolPair]:
        """The pairs that the templates on a list, or on those that it is part of, license."""
        return self._feasible.get(node, frozenset())

    @cached_property
    def _feasible(self) -> dict[Node, frozenset[SymbolPair]]:
        grants = [(node, t.reading.licensed) for node, ts in self.templates.items() for t in ts]
        grants += [(node, self._listed(node)) for node in self.nodes]
        # Two splices on one list may cut it in different places, so each licenses for the other.
        for splices in self.splices.values():
            for (_, giving), (_, taking) in permutations(splices, 2):
                grants += [(part, self.licensed(other)) for part in taking for other in giving]
        found: dict[Node, set[SymbolPair]] = {}
        for whole, pairs in grants:
            for node in self.within(whole) if pairs else ():
                found.setdefault(node, set()).update(pairs)
        return {node: _shared(frozenset(pairs)) for node, pairs in found.items()}

    def string(self, node: Node) -> tuple[str, ...] | None:
        """The lexical string that a template on the list spells out, if one does."""
        strings = (r.lexical_string(template.language) for template in self.templates.get(node, ()))
        return next((string for string in strings if string is not None), None)

    def is_empty(self, node: Node) -> bool:
        null = self._theory.words.null
        return null is not None and self._theory.grammar.hierarchy.subsumes(null, node.type)

    def first_and_rest(self, node: Node) -> tuple[r.Pair | None, Node | None]:
        """Of a list that is written item by item, as in `< [ LEX "a" ] . #rest >`."""
        words = self._theory.words
        if words.cons is None or not self._theory.grammar.hierarchy.subsumes(words.cons, node.type):
            return None, None
        first = follow(node, (words.first,))
        sides = (self._symbols(follow(first, (f,))) for f in (words.lexical, words.surface))
        return r.Pair(*sides), follow(node, (words.rest,))

    def as_written(self, node: Node) -> Regular:
        """The language of such a list."""
        first, rest = self.first_and_rest(node)
        return r.Concatenation((first or r.ANY, self.concatenation([rest or Node()])))

    def concatenation(self, parts: list[Node]) -> Regular:
        return r.Concatenation(tuple(map(self._language, parts)))

    def rules(self, node: Node) -> list[Pending]:
        """The templates on the list itself that speak of its surface."""
        return [pending for pending in self.templates.get(node, ()) if pending.reading.two_sided]

    def is_open(self, node: Node) -> bool:
        """Whether nothing says what a list's lexical side is."""
        described = any(not t.reading.two_sided for t in self.templates.get(node, ()))
        if described or node in self.splices or node.type != self._theory.words.pair_list:
            return False
        return not any(r.is_spelled_out(t.language) for t in self.templates.get(node, ()))

    def shape(self, node: Node, licensed: frozenset[SymbolPair] = frozenset()) -> Regular:
        """The list's language but for its own `rules`, with its parts written in. Of the pairs
        that are `licensed` somewhere in the word, each part admits those feasible in it.

        A part that is used twice is written in twice, and only unification keeps the two alike.
        """
        return self._language(node, frozenset(), self.rules(node), licensed)

    def languages(self, splice: PendingSplice, whole: Node) -> list[Regular]:
        """Of each part of a splice."""
        return [self._language(part) for part in dict(self.splices[whole])[splice]]

    def _language(
        self,
        node: Node,
        above: frozenset[Node] = frozenset(),
        but: Collection[Pending] = (),
        licensed: frozenset[SymbolPair] = frozenset(),
    ) -> Regular:
        def inner(part: Node) -> Regular:
            return self._language(part, above | {node}, (), licensed)

        parts = [p.language for p in self.templates.get(node, ()) if p not in but]
        for splice, operands in self.splices.get(node, ()):
            if node in above:
                raise circle_in(splice)
            parts.append(r.Concatenation(tuple(map(inner, operands))))
        first, rest = self.first_and_rest(node)
        if self.is_empty(node):
            parts.append(r.literal(()))
        elif first is not None:
            parts.append(r.Concatenation((first, inner(rest) if rest else r.EVERYTHING)))
        elif licensed and node not in self.splices:
            foreign = frozenset(p for p in licensed - self.feasible(node) if p[0] != p[1])
            parts += [_without(foreign)] if foreign else []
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


def circle_in(splice: PendingSplice) -> NotFiniteStateError:
    origin = splice.origin
    text = f"{origin and origin.owner} splices a list into itself; give the whole a list of its own"
    return NotFiniteStateError(text, origin and origin.location)


@lru_cache(4096)
def _shared(pairs: frozenset[SymbolPair]) -> frozenset[SymbolPair]:
    """One object for equal sets, which then compare at a glance."""
    return pairs


@lru_cache(4096)
def _without(pairs: frozenset[SymbolPair]) -> Regular:
    banned = r.Union(tuple(r.Pair(*map(r.just, pair)) for pair in sorted(pairs)))
    return r.Star(r.Intersection((r.ANY, r.Complement(banned))))
