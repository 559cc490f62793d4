"""Looking at types: one by name, two side by side, or the entries that match one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tfs.api.base import Loaded
from tfs.api.report import Report
from tfs.errors import TfsError

if TYPE_CHECKING:
    from tfs.queries.entries import Matches


class Showing(Loaded):
    def show(
        self, name: str, *, format: str = "text", path: str | None = None, depth: int | None = None
    ) -> Report:
        """A type or instance: its definition, its relatives and its expansion."""
        from tfs.queries.show import show
        from tfs.render.type_reports import shown_text

        if format not in ("text", "tdl"):
            raise TfsError(f"there is no format {format!r}; the formats are text and tdl")
        shown = show(self._engines.theory, name)
        return Report(
            lambda: shown_text(shown, tdl=format == "tdl", path=path or (), depth=depth),
            shown.to_json,
        )

    def entries(self, term: str, *, subsumed: bool = False) -> Matches:
        """The entries that unify with a term or, with `subsumed`, that it subsumes."""
        from tfs.queries.entries import matching_instances
        from tfs.syntax.tdl import parse_term

        theory = self._sound.theory
        return matching_instances(theory, *parse_term(term), subsumed, theory.release)
