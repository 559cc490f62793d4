"""The results of experiments, which are tables: `Diff`, `Ablation` and the like."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from tfs.errors import Location, Message, TfsError
from tfs.files import write_atomically
from tfs.results.report import Report

if TYPE_CHECKING:
    from tfs.tools.compare.order import Interaction
    from tfs.tools.diff import ranking
    from tfs.tools.diff.changes import Change
    from tfs.tools.diff.outcome import Outcome, Row

File = str | os.PathLike[str]


class Table(Report):
    """A report that is also a table."""

    warnings: list[Message]
    _rows: Callable[[], list[Row]]
    _columns: Sequence[str] = ()

    def to_rows(self) -> list[Row]:
        """Flat rows, as `pandas.DataFrame` takes them."""
        return self._rows()

    def to_csv(self) -> str:
        """The rows as CSV under a header. No cell is taken for a formula by a spreadsheet."""
        from tfs.render.spreadsheet import csv_text

        rows = self.to_rows()
        return csv_text(list(rows[0]) if rows else self._columns, rows)

    def save_csv(self, path: File) -> None:
        """In UTF-8 with a byte order mark, without which Excel garbles all but ASCII."""
        require_suffix(path, ".csv")
        write_atomically(path, self.to_csv().encode("utf-8-sig"))


class Diff(Table):
    """What `diff` found: the forms that appear, vanish or change.

    `changes` has each cell of each lemma whose forms differ, by class and then by cell.
    """

    def __init__(self, outcome: Outcome) -> None:
        from tfs.render.experiment_reports import outcome_text

        super().__init__(lambda: outcome_text(outcome), outcome.to_json)
        self.changes: list[Change] = outcome.changes
        self.warnings, self._rows = outcome.warnings, outcome.rows
        self._columns = outcome.columns()


class Ablation(Table):
    """What `ablate` found: a row for each rule, with the errors that leaving it out causes.

    The most valuable rule comes first.
    """

    def __init__(self, ablation: ranking.RuleRanking) -> None:
        from tfs.render.experiment_reports import ablation_text

        super().__init__(lambda: ablation_text(ablation), ablation.to_json)
        self.warnings, self._rows = ablation.warnings, ablation.rows
        self._bars = [(t.name, t.tally.errors) for t in ablation.trials if not t.error]

    def to_svg(self) -> str:
        """A bar chart of each rule's worth."""
        from tfs.render.chart import bar_chart

        return bar_chart("Each rule's worth: more forms missing or extra without it", self._bars)

    def save_chart(self, path: File) -> None:
        """Write the bar chart to a file whose name ends in `.svg`."""
        require_suffix(path, ".svg")
        write_atomically(path, self.to_svg().encode())


class Placement(Table):
    """What `place` found: a row for each class, with the errors if the rule is put there.

    The best class comes first.
    """

    def __init__(self, placement: ranking.ClassRanking) -> None:
        from tfs.render.experiment_reports import placement_text

        super().__init__(lambda: placement_text(placement), placement.to_json)
        self.warnings, self._rows = placement.warnings, placement.rows


class Interactions(Table):
    """For pairs of ordered rules, whether one feeds or bleeds the other, with a witness."""

    def __init__(self, pairs: list[Interaction]) -> None:
        from tfs.render.interactions import overview_text, pair_rows, pairs_json

        super().__init__(lambda: overview_text(pairs), lambda: {"pairs": pairs_json(pairs)})
        self.warnings, self._rows = [], lambda: [*pair_rows(pairs)]


def require_suffix(path: File, suffix: str) -> None:
    """A slip of the shell's completion must not overwrite a lexicon or a gold file."""
    if PurePath(path).suffix.lower() not in (suffix, ""):
        raise TfsError(f"the name of this file must end in {suffix}", Location(os.fspath(path)))
