"""Two terms side by side."""

from __future__ import annotations

from tfs.api.base import Loaded
from tfs.api.report import Report


class Comparison(Report):
    """`relation` is equal, subsumes, subsumed, compatible, clash or undecided, said of the first.
    It is true if they are equal."""

    relation: str

    def __bool__(self) -> bool:
        return self.relation == "equal"


class Comparing(Loaded):
    def compare(self, a: str, b: str) -> Comparison:
        """How two terms stand to each other, and where they differ."""
        from tfs.queries.comparison import compare_terms
        from tfs.render.type_reports import comparison_text

        theory = self._sound.theory
        found = compare_terms(theory, a, b, theory.release)
        comparison = Comparison(lambda: comparison_text(found), found.to_json)
        comparison.relation = found.relation
        return comparison
