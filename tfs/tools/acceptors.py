"""Terms as acceptors of words, for `accept` and `explain`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tfs.compiler.engines import Engines
from tfs.rules.acceptance import Recognizer
from tfs.syntax.tdl import parse_term

if TYPE_CHECKING:
    from tfs.rules.compiled.automaton import CompiledAutomaton


class Acceptors:
    """Each term is prepared once for each engine, since a list of words shares one term."""

    def __init__(self, engines: Engines) -> None:
        self.engines = engines
        self._recognizers: dict[str, Recognizer] = {}
        self._automata: dict[str, CompiledAutomaton] = {}

    def recognizer(self, term: str) -> Recognizer:
        """The term as the unifier runs it."""
        if term not in self._recognizers:
            self._recognizers[term] = Recognizer(self.engines.theory, *parse_term(term))
        return self._recognizers[term]

    def automaton(self, term: str) -> CompiledAutomaton:
        from tfs.rules.compiled.automaton import CompiledAutomaton

        if term not in self._automata:
            self._automata[term] = CompiledAutomaton(self.recognizer(term))
        return self._automata[term]
