"""Disjunctive ordering of realization rules by automata, after Malouf (2005).

A cell is a string with one symbol for each path that the rules mention: the type there. A rule's
description is a recognizer of such strings. One rule is narrower than another if their difference
is empty, and each is left with the strings that no narrower rule takes.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.logic import formula as f
from tfs.logic.formula import Formula, Path
from tfs.logic.store import Node, Store, find
from tfs.words.paradigms.blocks import RealizationRule
from tfs.words.paradigms.realization import Rules
from tfs.words.theory import MorphologyTheory

_ABSENT = -1  # in place of a type, where a cell does not have the path


class _NotRegularError(Exception):
    """A description speaks of identity or is recursive, so no string of types can show it."""


class DisjunctiveOrder:
    """An arbiter for the backend. Descriptions that are not regular are left to the unifier."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._block = cache(self._compile)
        self._subtypes = cache(self._subtypes_of)

    def _subtypes_of(self, top: int) -> frozenset[int]:
        hierarchy = self._theory.grammar.hierarchy
        return frozenset(type for type in range(hierarchy.size) if hierarchy.subsumes(top, type))

    def _compile(self, rules: Rules) -> _Block | None:
        try:
            return _Block(self._theory, rules, self._subtypes)
        except _NotRegularError:
            return None

    def __call__(self, word: Node, rules: Rules, applying: Rules) -> Rules:
        block = self._block(rules)
        if block is None:
            return self._theory.realization.unbeaten(word, rules, applying)
        winners = block.winners(block.string(word))
        if len(winners) <= 1:
            return winners
        is_lower = self._theory.realization.is_lower
        return tuple(
            rule
            for rule in winners
            if not any(
                block.recognizers[other] == block.recognizers[rule]
                and is_lower(word.type, other, rule)
                for other in winners
                if other is not rule
            )
        )


class _Block:
    def __init__(
        self, theory: MorphologyTheory, rules: Rules, subtypes: Callable[[int], frozenset[int]]
    ) -> None:
        self._theory = theory
        self._subtypes = subtypes
        self.winners = cache(self._winners)
        self._grammar = theory.grammar
        self._store = Store(theory)
        self._hierarchy = hierarchy = theory.grammar.hierarchy
        self._literals: set[int] = set()
        self._paths = sorted({path for r in rules for path in self._mentioned(r.description, ())})
        self._types = [_ABSENT, *range(hierarchy.size), *sorted(self._literals)]
        self._labels = {type: label for label, type in enumerate(self._types)}
        self._at = cache(self._typed)
        self.recognizers = {
            rule: fsa.intersection(self._well_typed, self._recognizer(rule.description, ()))
            for rule in rules
        }
        self.exclusive = {rule: self._exclusive(rule) for rule in rules}

    def _winners(self, string: tuple[int, ...]) -> Rules:
        return tuple(rule for rule, strings in self.exclusive.items() if strings.accepts(string))

    def _exclusive(self, rule: RealizationRule) -> Acceptor:
        own = self.recognizers[rule]
        narrower = [
            other
            for other in self.recognizers.values()
            if fsa.difference(other, own).is_empty() and other != own
        ]
        return fsa.difference(own, fsa.union(*narrower)) if narrower else own

    def _mentioned(self, formula: Formula, path: Path) -> Iterator[Path]:
        yield path
        if formula.recursive or isinstance(formula, f.Equation | f.Lacks):
            raise _NotRegularError
        if isinstance(formula, f.Has):
            if self._grammar.features.introducer(formula.feature) == 0:
                raise _NotRegularError
            yield from self._mentioned(formula.value, (*path, formula.feature))
        elif isinstance(formula, f.All | f.Either | f.Defined):
            for part in (formula.body,) if isinstance(formula, f.Defined) else formula.parts:
                yield from self._mentioned(part, path)
        elif isinstance(formula, f.Is | f.IsNot):
            types = (formula.type,) if isinstance(formula, f.Is) else formula.types
            for literal in (type for type in types if type >= self._hierarchy.size):
                if self._hierarchy.text(literal) is None:
                    raise _NotRegularError
                self._literals.add(literal)

    def _below(self, types: Collection[int]) -> frozenset[int]:
        subsumes = self._hierarchy.subsumes
        literals = (t for top in types for t in self._literals if subsumes(top, t))
        return frozenset(literals).union(*map(self._subtypes, types))

    def _typed(self, path: Path, types: frozenset[int]) -> Acceptor:
        """The strings with one of these types at a path."""
        anything = fsa.symbols(range(len(self._types)))
        here = fsa.symbols(sorted(map(self._labels.__getitem__, types)))
        return fsa.concatenation(*(here if p == path else anything for p in self._paths))

    def _recognizer(self, formula: Formula, path: Path) -> Acceptor:
        match formula:
            case f.Is():
                return self._at(path, self._below((formula.type,)))
            case f.IsNot():
                return self._at(path, frozenset(self._types[1:]) - self._below(formula.types))
            case f.Has():
                return self._recognizer(formula.value, (*path, formula.feature))
            case f.Defined():
                return self._recognizer(formula.body, path)
        assert isinstance(formula, f.All | f.Either)
        parts = [self._recognizer(part, path) for part in formula.parts]
        if isinstance(formula, f.Either):
            return fsa.union(*parts) if parts else fsa.empty()
        return fsa.intersection(self._at(path, frozenset(self._types[1:])), *parts)

    @cached_property
    def _well_typed(self) -> Acceptor:
        """The strings in which each type has the features, and the values, that it demands."""
        absent = frozenset({_ABSENT})
        strings = [self._at((), self._below((self._theory.words.lexeme or 0,)))]
        for path in self._paths:
            inner = [p for p in self._paths if p[: len(path)] == path and p != path]
            demands: dict[tuple[tuple[Path, frozenset[int]], ...], set[int]] = {}
            for type in self._types if inner else ():
                core = None if type == _ABSENT else self._grammar.core(type)
                demand = []
                for below in inner:
                    node = core and core.follow(below[len(path) :])
                    if core and node:
                        demand.append((below, self._below((self._named(core.type_at(node)),))))
                    elif len(below) == len(path) + 1:
                        demand.append((below, absent))
                demands.setdefault(tuple(demand), set()).add(type)
            cases = [
                fsa.intersection(self._at(path, frozenset(types)), *(self._at(*d) for d in demand))
                for demand, types in demands.items()
            ]
            strings += [fsa.union(*cases)] if cases else []
        return fsa.intersection(*strings)

    def _named(self, type: int) -> int:
        """A string that no rule names is just a string."""
        return type if type in self._labels else self._theory.words.string or 0

    def string(self, word: Node) -> tuple[int, ...]:
        store, labels = self._store, []
        for path in self._paths:
            node: Node | None = word
            for feature in path:
                node = node and store.arcs(find(node)).get(feature)
            labels.append(self._labels[self._named(find(node).type) if node else _ABSENT])
        return tuple(labels)
