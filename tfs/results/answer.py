"""The answer to a query, worked out only as far as it is read."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.display import Displayed
from tfs.errors import LimitError
from tfs.results.structure import Structure
from tfs.tools.consistency import Question, Solutions, solve, solve_cells, solve_formed

if TYPE_CHECKING:
    from tfs.compiler.engines import Engines
    from tfs.logic.failure import Failure
    from tfs.logic.formula import Formula
    from tfs.tools.acceptors import Acceptors

_SOLUTIONS = 10


class Answer(Displayed):
    """Whether a term is consistent, with its solutions or the reason why it has none.

    `verdict` is "consistent", "inconsistent" or "undecided", and the answer is true if it is
    consistent. An undecided answer has a `notice` that names the limit it met. It raises LimitError
    if it is used as a bool, so that it is never mistaken for a no.
    """

    def __init__(
        self,
        engines: Engines,
        formula: Callable[[], Formula],
        most: int,
        known: Solutions | Callable[[], bool] | None = None,
    ) -> None:
        self._engines = engines
        self._formula = formula
        self._most = most
        self._known = known
        self._limit: LimitError | None = None
        try:
            self.verdict = "consistent" if self._is_consistent() else "inconsistent"
        except LimitError as error:
            self.verdict, self._limit = "undecided", error

    def _is_consistent(self) -> bool:
        if self._known is None:
            self._known = solve_formed(self._engines, self._formula(), self._most)
        if self._known is None and self._engines.theory.words.lexeme is not None:
            self._known = solve_cells(self._engines.theory, self._formula(), self._most)
        if self._known is None:
            return self._engines.theory.is_consistent(self._formula())
        return self._known() if callable(self._known) else bool(self._known.descriptions)

    def __bool__(self) -> bool:
        if self._limit:
            raise self._limit
        return self.verdict == "consistent"

    @property
    def notice(self) -> str | None:
        """The message of the limit at which the search stopped, or None if it met none."""
        return self._limit.message.text if self._limit else None

    @cached_property
    def _solutions(self) -> Solutions:
        if isinstance(self._known, Solutions):
            return self._known
        if self.verdict != "consistent":
            return Solutions([])
        return solve(self._engines.theory, self._formula(), self._most)

    @property
    def solutions(self) -> list[Structure]:
        """The first solutions; of an automaton, the recognition histories of its shortest words."""
        return [Structure(self._engines, [each]) for each in self._solutions.descriptions]

    @property
    def more(self) -> bool:
        """Whether there may be solutions beyond those listed."""
        return self._solutions.more

    @property
    def word(self) -> str | None:
        """A shortest word, if the term is an automaton that accepts any."""
        return self._solutions.word

    @cached_property
    def failure(self) -> Failure | None:
        """Why there is no solution."""
        from tfs.logic.explanation import explain

        if self.verdict != "inconsistent":
            return None
        if isinstance(self._known, Solutions) and self._known.failure is not None:
            return self._known.failure
        theory = self._engines.theory
        return explain(theory, self._formula(), theory.release)

    def text(self, path: str | None = None, depth: int | None = None, tdl: bool = False) -> str:
        """The verdict, and then the solutions at a path or the reason why there are none."""
        from tfs.render.avm_text import avm_text
        from tfs.render.tdl_text import tdl_text

        if self.verdict != "consistent":
            return f"undecided: {self.notice}" if self._limit else f"inconsistent {self.failure}"
        found, render = self._solutions.descriptions, tdl_text if tdl else avm_text
        head = "consistent"
        if self.word is not None:
            head += f"\nshortest word: {self.word or '(the empty word)'}"
        elif self.more:
            head += (
                f": here {'is one' if len(found) == 1 else f'are {len(found)}'} of its solutions"
            )
        elif len(found) > 1:
            head += f": {len(found)} solutions"
        grammar = self._engines.grammar
        bodies = (render(grammar, each, path=path or (), depth=depth) for each in found)
        return "\n\n".join((head, *bodies))

    def __repr__(self) -> str:
        return self.text()

    def to_rows(self) -> list[dict[str, str]]:
        """The solutions as dictionaries from paths to values, for `pandas.DataFrame`."""
        return [row for solution in self.solutions for row in solution.to_rows()]

    def to_json(self) -> dict[str, object]:
        """What `tfs query --json` prints for the term."""
        from tfs.tools.outline import description_json

        grammar, found = self._engines.grammar, self._solutions.descriptions
        return {
            "verdict": self.verdict,
            "solutions": [description_json(grammar, each) for each in found],
            "more": self.more,
            "word": self.word,
            "failure": None if self.failure is None else self.failure.to_json(),
            "notice": self.notice,
        }


def answer_query(engines: Engines, term: str, solutions: int | None) -> Answer:
    question = Question(engines, term)
    most = solutions or (1 if not question.by_kernel and question.is_automaton else _SOLUTIONS)
    return Answer(engines, lambda: question.formula, most, question.by_kernel)


def answer_word(acceptors: Acceptors, term: str, word: str, by_unifier: bool) -> Answer:
    """Either engine gives the verdict. The history, if it is read, is the unifier's."""
    recognizer = acceptors.recognizer(term)
    symbols = recognizer.symbols(word)
    judge = recognizer if by_unifier else acceptors.automaton(term)
    return Answer(
        acceptors.engines, lambda: recognizer.history(symbols), 1, lambda: judge.accepts(symbols)
    )
