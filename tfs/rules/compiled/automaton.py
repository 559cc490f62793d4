"""An automaton type as a conventional automaton."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from tfs.logic.formula import All, Formula
from tfs.logic.negation import negate
from tfs.logic.solver import Search
from tfs.rules.acceptance import Recognizer, Symbol
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.languages import compile_language
from tfs.rules.regular import Regular


class CompiledAutomaton:
    """`others` are languages with which it is to be compared, and so must share its labels."""

    def __init__(self, recognizer: Recognizer, others: Sequence[Regular] = ()) -> None:
        self.recognizer = recognizer
        self._theory = recognizer.theory
        self.alphabet = Alphabet.of([recognizer.language, *others], self._consistent)
        self.acceptor = compile_language(recognizer.language, self.alphabet)
        self.labels = cache(self._labels_of)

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
        return self._description(*self.alphabet.conditions[label])

    def _labels_of(self, symbol: Symbol) -> list[int]:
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
