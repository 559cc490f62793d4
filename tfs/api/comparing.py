"""Two terms side by side."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from tfs.api.base import Loaded
from tfs.api.report import Report
from tfs.errors import TfsError


class Comparison(Report):
    """`relation` is equal, subsumes, subsumed, compatible, clash or undecided, said of the first.
    It is true if they are equal."""

    def __init__(
        self, relation: str, text: Callable[[], str], json: Callable[[], dict[str, object]]
    ) -> None:
        super().__init__(text, json)
        self.relation = relation

    def __bool__(self) -> bool:
        return self.relation == "equal"


class Comparing(Loaded):
    def compare(
        self, a: str, b: str, *, by: Literal["words", "structures"] | None = None
    ) -> Comparison:
        """How two terms stand to each other, and where they differ.

        Automata, rules and word classes are compared by the words that they admit, and other terms
        as feature structures, unless `by` says which.
        """
        if by not in (None, "words", "structures"):
            raise TfsError(f"terms are compared by words or by structures, not by {by!r}")
        by_words = None if by == "structures" else self._by_words(a, b, insist=by == "words")
        return self._by_structures(a, b) if by_words is None else by_words

    def _by_words(self, a: str, b: str, *, insist: bool) -> Comparison | None:
        engines = self._sound
        theory, grammar = engines.theory, engines.grammar
        if theory.words.config is None and not insist:
            return None
        from tfs.render.equivalence import verdict_json, verdict_text
        from tfs.tools.compare.operands import compare_languages, mentions

        verdict = compare_languages(engines, a, b, insist=insist)
        if verdict is None:
            return None
        found = grammar, verdict, mentions(theory, a, b)
        return Comparison(
            verdict.relation, lambda: verdict_text(*found), lambda: verdict_json(*found)
        )

    def _by_structures(self, a: str, b: str) -> Comparison:
        from tfs.render.type_reports import comparison_text
        from tfs.tools.compare.types import compare_terms

        theory = self._sound.theory
        found = compare_terms(theory, a, b, theory.release)
        return Comparison(
            found.relation,
            lambda: comparison_text(found),
            lambda: {**found.to_json(), "by": "structures"},
        )
