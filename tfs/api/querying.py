"""Questions of consistency: terms, and words of automata."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from tfs.api.base import Engine, Loaded, uses_unifier

if TYPE_CHECKING:
    from tfs.api.answer import Answer
    from tfs.api.structure import Structure
    from tfs.logic.failure import Failure
    from tfs.rules.acceptance import Recognizer
    from tfs.rules.compiled.automaton import CompiledAutomaton

_SOLUTIONS = 10


class Querying(Loaded):
    def query(self, term: str, *, solutions: int | None = None) -> Answer:
        """Whether a term is consistent, with its first solutions or the reason why it has none."""
        from tfs.api.answer import Answer
        from tfs.tools.consistency import Question

        question = Question(self._sound, term)
        most = solutions or (1 if not question.by_kernel and question.is_automaton else _SOLUTIONS)
        return Answer(self._engines, lambda: question.formula, most, question.by_kernel)

    def structure(self, term: str) -> Structure | Failure:
        """A term expanded, or a Failure, which is false and says why the term is inconsistent."""
        from tfs.api.structure import structure_of

        return structure_of(self._sound, term)

    def accept(self, term: str, word: str, *, engine: Engine | None = None) -> Answer:
        """Whether an automaton accepts a word. The solution is the recognition history."""
        from tfs.api.answer import Answer

        recognizer = self._recognizer(term)
        symbols = recognizer.symbols(word)
        judge = recognizer if uses_unifier(engine, default=True) else self._automaton(term)
        return Answer(
            self._engines, lambda: recognizer.history(symbols), 1, lambda: judge.accepts(symbols)
        )

    @cached_property
    def _recognizers(self) -> dict[str, Recognizer]:
        return {}

    @cached_property
    def _automata(self) -> dict[str, CompiledAutomaton]:
        return {}

    def _recognizer(self, term: str) -> Recognizer:
        from tfs.rules.acceptance import Recognizer
        from tfs.syntax.tdl import parse_term

        if term not in self._recognizers:
            self._recognizers[term] = Recognizer(self._sound.theory, *parse_term(term))
        return self._recognizers[term]

    def _automaton(self, term: str) -> CompiledAutomaton:
        from tfs.rules.compiled.automaton import CompiledAutomaton

        if term not in self._automata:
            self._automata[term] = CompiledAutomaton(self._recognizer(term))
        return self._automata[term]
