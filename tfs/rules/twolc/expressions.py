"""The expressions of a twolc file as regular languages, in which equal subtrees are one node."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

from tfs.limits import exceeded, limit
from tfs.rules.regular import (
    ANY,
    EDGE,
    EMPTY,
    NOTHING,
    ZERO,
    Complement,
    Concatenation,
    Ignoring,
    Intersection,
    Pair,
    Regular,
    Star,
    SymbolPair,
    Symbols,
    Union,
    context,
)
from tfs.rules.twolc.names import Binding, Names, sides, symbol
from tfs.syntax.expressions import Context, Expression, Operation, Repetition
from tfs.syntax.twolc import Name, spelling


def _copies(expression: Expression) -> int:
    """How often its most repeated part is written out."""
    if isinstance(expression, Repetition):
        return max(expression.least, expression.most or 1) * _copies(expression.operand)
    operands = expression.operands if isinstance(expression, Operation) else []
    return max(map(_copies, operands), default=1)


class Translator:
    """Turns twolc expressions into languages over the file's feasible pairs."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._nodes: dict[tuple[object, ...], Regular] = {}
        self._definitions: dict[tuple[str, bool], Regular] = {}
        self._matches: dict[tuple[Symbols, Symbols], list[SymbolPair]] = {}

    def node(self, build: Callable[..., Regular], *arguments: Any) -> Regular:
        key = build, *arguments
        if key not in self._nodes:
            self._nodes[key] = build(*arguments)
        return self._nodes[key]

    def union(self, parts: Iterable[Regular]) -> Regular:
        return self._joined(Union, tuple(dict.fromkeys(p for p in parts if p is not NOTHING)))

    def intersection(self, parts: Iterable[Regular]) -> Regular:
        return self._joined(Intersection, tuple(dict.fromkeys(parts)))

    def concatenation(self, parts: Iterable[Regular]) -> Regular:
        return self._joined(Concatenation, tuple(part for part in parts if part is not EMPTY))

    def _joined(self, kind: Callable[..., Regular], parts: tuple[Regular, ...]) -> Regular:
        if not parts and kind is not Intersection:
            return EMPTY if kind is Concatenation else NOTHING
        return parts[0] if len(parts) == 1 else self.node(kind, parts)

    def difference(self, whole: Regular, part: Regular) -> Regular:
        return whole if part is NOTHING else self.intersection([whole, self.node(Complement, part)])

    def pairs(self, pairs: Iterable[SymbolPair]) -> Regular:
        surfaces: dict[str, set[str]] = {}
        for lexical, surface in sorted(pairs):
            surfaces.setdefault(lexical, set()).add(surface)
        return self.union(
            self.node(Pair, Symbols(frozenset({lexical})), Symbols(frozenset(found)))
            for lexical, found in surfaces.items()
        )

    def matches(self, leaf: Pair) -> list[SymbolPair]:
        """The feasible pairs that a leaf stands for."""
        key = lexical, surface = leaf.lexical, leaf.surface
        if key not in self._matches:
            self._matches[key] = sorted(
                (a, b) for a, b in self._names.pairs if lexical.holds(a) and surface.holds(b)
            )
        return self._matches[key]

    def contexts(self, contexts: list[Context], binding: Binding) -> Regular:
        def side(expression: Expression | None) -> Regular:
            return self.language(expression, binding, True) if expression else EMPTY

        return self.union(self.node(context, side(c.left), side(c.right)) for c in contexts)

    def language(self, expression: Expression, binding: Binding, edges: bool) -> Regular:
        """`edges` is true in a context, where `?` also matches the edge of the word."""
        if isinstance(expression, Repetition):
            if _copies(expression) > limit("word"):
                where = self._names.source.locate(expression.at)
                raise exceeded("word", "this is repeated more than {} times", where)
            return self._repeated(self.language(expression.operand, binding, edges), expression)
        if not isinstance(expression, Operation):
            return self._leaf(expression, binding, edges)
        parts = [self.language(operand, binding, edges) for operand in expression.operands]
        anything = self.node(Star, self._any(edges))
        match expression.operator:
            case " ":
                return self.concatenation(parts)
            case "|":
                return self.union(parts)
            case "&":
                return self.intersection(parts)
            case "-":
                return self.difference(parts[0], self.union(parts[1:]))
            case "/":
                return reduce(lambda part, ignored: self.node(Ignoring, part, ignored), parts)
            case "~":
                return self.node(Complement, parts[0])
            case "\\":
                return self.difference(self._any(edges), parts[0])
        once = self.concatenation([anything, parts[0], anything])
        if expression.operator == "$":
            return once
        return self.difference(once, self.concatenation([once, parts[0], anything]))

    def _any(self, edges: bool) -> Regular:
        return self.union([ANY, EDGE]) if edges else ANY

    def _repeated(self, part: Regular, repetition: Repetition) -> Regular:
        least, most = repetition.least, repetition.most
        if most is None:
            return self.concatenation([part] * least + [self.node(Star, part)])
        return self.concatenation([part] * least + [self.union([EMPTY, part])] * (most - least))

    def _leaf(self, leaf: Expression, binding: Binding, edges: bool) -> Regular:
        names = self._names
        lexical, surface = sides(leaf, binding)
        spelled = [spelling(side) if side else "?" for side in (lexical, surface)]
        if spelled == ["?", "?"]:
            return self._any(edges)
        if spelled == ["0", "0"]:
            return EMPTY
        if ".#." in spelled:
            if not edges:
                raise names.error(".#. cannot be in a centre; move it to the context", leaf.at)
            return EDGE
        if spelled[0] in names.definitions:
            key = spelled[0], edges
            if key not in self._definitions:
                self._definitions[key] = self.language(names.definitions[spelled[0]], {}, edges)
            return self._definitions[key]
        above, below = self._symbols(lexical), self._symbols(surface)
        # A diacritic is matched only where it is named, and then whatever the surface side says.
        parts = [self.pairs((diacritic, ZERO) for diacritic in above.names & names.diacritics)]
        rest = names.diacritics if above.negated else above.names - names.diacritics
        pair = Pair(Symbols(rest, above.negated), below)
        if self.matches(pair) or parts[0] is NOTHING:
            parts.append(self.node(Pair, pair.lexical, pair.surface))
        if edges and spelled[0] == "#":
            parts.append(EDGE)
        elif not self.matches(pair) and parts[0] is NOTHING:
            text = ":".join(side.text if side else "" for side in (lexical, surface))
            # An unknown name has had its warning, under the same subject.
            words = f"{text} matches no pair; declare one in the Alphabet"
            names.warn(text.strip(":"), words, leaf.at)
        return self.union(parts)

    def _symbols(self, side: Name | None) -> Symbols:
        if side is None:
            return Symbols(frozenset(), negated=True)
        members = self._names.sets.get(spelling(side), [side])
        return Symbols(self._names.symbols.intersection(map(symbol, members)))
