"""Disjunctive ordering of realization rules by automata, after Malouf (2005).

A cell is a string with one symbol for each path that two rules mention: the type there. A rule's
description is a recognizer of such strings, and one rule is narrower than another if the difference
of their recognizers is empty. So `[ NUMBER pl, CASE dat ]` beats `[ NUMBER pl ]` in *Kindern*.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.logic import formula as f
from tfs.logic.formula import Formula, Path
from tfs.logic.store import Node
from tfs.words.blocks import RealizationRule
from tfs.words.realization import Rules
from tfs.words.theory import MorphologyTheory

_ABSENT = -1  # in place of a type, where a cell does not have the path


class _NotRegularError(Exception):
    """A description speaks of identity or is recursive, so no string of types can show it."""


class DisjunctiveOrder:
    """The backend's way to find the winning rule. The solver compares what is not regular."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        subtypes = cache(self._subtypes_of)
        self._strings = cache(lambda paths, literals: _Cells(theory, paths, literals, subtypes))
        self._mentions = cache(lambda rule: frozenset(self._mentioned(rule.description, ())))
        self._implies = cache(self._is_within)
        self._unbeaten = cache(self._unbeaten_in)

    def __call__(self, word: Node, rules: Rules, applying: Rules) -> Rules:
        return self._unbeaten(word.type, applying)

    def _unbeaten_in(self, type: int, applying: Rules) -> Rules:
        def beats(one: RealizationRule, other: RealizationRule) -> bool:
            if one is other or not self._implies(one, other):
                return False
            is_lower = self._theory.realization.is_lower
            return not self._implies(other, one) or is_lower(type, one, other)

        return tuple(rule for rule in applying if not any(beats(one, rule) for one in applying))

    def _is_within(self, one: RealizationRule, other: RealizationRule) -> bool:
        try:
            mentions = self._mentions(one) | self._mentions(other)
        except _NotRegularError:
            return self._theory.realization.implies(one, other)
        paths = tuple(sorted(item for item in mentions if isinstance(item, tuple)))
        cells = self._strings(paths, frozenset(item for item in mentions if isinstance(item, int)))
        return fsa.difference(cells.described_by(one), cells.described_by(other)).is_empty()

    def _mentioned(self, formula: Formula, path: Path) -> Iterator[Path | int]:
        """The paths and the strings in a description."""
        grammar = self._theory.grammar
        yield path
        if formula.recursive or isinstance(formula, f.Equation | f.Lacks):
            raise _NotRegularError
        if isinstance(formula, f.Has):
            if grammar.features.introducer(formula.feature) == 0:
                raise _NotRegularError
            yield from self._mentioned(formula.value, (*path, formula.feature))
        elif isinstance(formula, f.All | f.Either | f.Defined):
            for part in (formula.body,) if isinstance(formula, f.Defined) else formula.parts:
                yield from self._mentioned(part, path)
        elif isinstance(formula, f.Is | f.IsNot):
            types = (formula.type,) if isinstance(formula, f.Is) else formula.types
            for literal in (type for type in types if type >= grammar.hierarchy.size):
                if grammar.hierarchy.text(literal) is None:
                    raise _NotRegularError
                yield literal

    def _subtypes_of(self, top: int) -> frozenset[int]:
        hierarchy = self._theory.grammar.hierarchy
        return frozenset(type for type in range(hierarchy.size) if hierarchy.subsumes(top, type))


class _Cells:
    """Cells as strings of the types at some paths."""

    def __init__(
        self,
        theory: MorphologyTheory,
        paths: tuple[Path, ...],
        literals: frozenset[int],
        subtypes: Callable[[int], frozenset[int]],
    ) -> None:
        self._theory = theory
        self._subtypes = subtypes
        self._grammar = theory.grammar
        self._hierarchy = theory.grammar.hierarchy
        self._literals = literals
        self._paths = paths
        self._types = [_ABSENT, *range(self._hierarchy.size), *sorted(literals)]
        self._labels = {type: label for label, type in enumerate(self._types)}
        self._at = cache(self._typed)
        self.described_by = cache(self._of_rule)

    def _of_rule(self, rule: RealizationRule) -> Acceptor:
        return fsa.intersection(self._well_typed, self._recognizer(rule.description, ()))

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
