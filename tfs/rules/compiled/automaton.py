"""Compiles an automaton type, such as a state or a template, to a minimal acceptor."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property

from tfs.automata.acceptor import Acceptor
from tfs.logic.formula import All, Formula
from tfs.logic.negation import negate
from tfs.logic.solver import Search
from tfs.rules.acceptance import Recognizer, Symbol
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.languages import compile_language
from tfs.rules.regular import EVERYTHING, Intersection, Regular
from tfs.rules.symbol_types import NamedSymbol


class CompiledAutomaton:
    """A term as a minimal acceptor. A label is a class of symbols that the term cannot tell apart.

    For `/ a* b /` there are three: *a*, *b* and every other symbol. `others` are languages with
    which it is to be compared, and so must share its labels.
    """

    def __init__(self, recognizer: Recognizer, others: Sequence[Regular] = ()) -> None:
        self.recognizer = recognizer
        self._theory = recognizer.theory
        languages = [recognizer.language, recognizer.universe, *others]
        self.alphabet = Alphabet.of(languages, self._consistent)
        self.acceptor = self.compiled(recognizer.language)
        self.labels = cache(self._labels_of)

    def compiled(self, language: Regular) -> Acceptor:
        """The acceptor of its own language, or of one of the `others`."""
        if self.recognizer.universe is not EVERYTHING:
            language = Intersection((language, self.recognizer.universe))
        return compile_language(language, self.alphabet)

    def _description(self, holds: list[Regular], fails: list[Regular]) -> Formula:
        leaf, grammar = self._theory.state_types.leaf, self._theory.grammar
        return All([*map(leaf, holds), *(negate(leaf(test), grammar) for test in fails)])

    def _consistent(self, holds: list[Regular], fails: list[Regular]) -> bool:
        return Search(self._theory, self._description(holds, fails)).is_consistent()

    def example(self, label: int) -> Symbol:
        """A symbol that has this label and no other."""
        symbol = self.alphabet.examples[label]
        if symbol is not None and self.alphabet.labels(symbol) == [label]:
            return symbol
        return self._named.get(label) or self._description(*self.alphabet.conditions[label])

    @cached_property
    def _named(self) -> dict[int, Symbol]:
        """The labels that a type such as `a` is an example of."""
        symbols = (NamedSymbol(name, type) for name, type in self.recognizer.symbol_types.items())
        found: dict[int, Symbol] = {}
        for symbol in symbols:
            if len(labels := self.labels(symbol)) == 1:
                found.setdefault(labels[0], symbol)
        return found

    def _labels_of(self, symbol: Symbol) -> list[int]:
        """The labels that a symbol may have: several, if it is underspecified."""
        if not isinstance(symbol, Formula):
            return self.alphabet.labels(symbol)
        return [
            label
            for label, condition in enumerate(self.alphabet.conditions)
            if Search(self._theory, All((symbol, self._description(*condition)))).is_consistent()
        ]

    def accepts(self, symbols: Sequence[Symbol]) -> bool:
        """A symbol that is underspecified may be read as any of several labels."""
        step, states = self.acceptor.step, {0}
        for symbol in symbols:
            states = {step(state, label) for state in states for label in self.labels(symbol)}
        return any(state >= 0 and self.acceptor.finals[state] for state in states)
