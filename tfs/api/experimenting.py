"""Experiments: what a change to the rules or the classes does to the forms."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING

from tfs.api.report import Report
from tfs.api.words import Words
from tfs.errors import Location, Message, TfsError
from tfs.files import write_atomically
from tfs.progress import Progress
from tfs.syntax.collector import collector_paused

if TYPE_CHECKING:
    from tfs.tools.diff import ranking
    from tfs.tools.diff.changes import Change
    from tfs.tools.diff.draft import Draft
    from tfs.tools.diff.outcome import Outcome, Row
    from tfs.tools.diff.versions import Version

File = str | os.PathLike[str]
Flags = str | Iterable[str | tuple[str, str]]


class Table(Report):
    """A report that is also a table."""

    warnings: list[Message]
    _rows: Callable[[], list[Row]]
    _columns: Sequence[str] = ()

    def to_rows(self) -> list[Row]:
        """Flat rows, as `pandas.DataFrame` takes them."""
        return self._rows()

    def to_csv(self) -> str:
        from tfs.render.spreadsheet import csv_text

        rows = self.to_rows()
        return csv_text(list(rows[0]) if rows else self._columns, rows)

    def save_csv(self, path: File) -> None:
        """In UTF-8 with a byte order mark, without which Excel garbles all but ASCII."""
        require_suffix(path, ".csv")
        write_atomically(path, self.to_csv().encode("utf-8-sig"))


class Diff(Table):
    """`changes` has each cell of each lemma whose forms differ, by class and then by cell."""

    def __init__(self, outcome: Outcome) -> None:
        from tfs.render.experiments import outcome_text

        super().__init__(lambda: outcome_text(outcome), outcome.to_json)
        self.changes: list[Change] = outcome.changes
        self.warnings, self._rows = outcome.warnings, outcome.rows
        self._columns = outcome.columns()


class Ablation(Table):
    """A row for each rule, the most valuable first."""

    def __init__(self, ablation: ranking.RuleRanking) -> None:
        from tfs.render.experiments import ablation_text

        super().__init__(lambda: ablation_text(ablation), ablation.to_json)
        self.warnings, self._rows = ablation.warnings, ablation.rows
        self._bars = [(t.name, t.tally.errors) for t in ablation.trials if not t.error]

    def to_svg(self) -> str:
        from tfs.render.chart import bar_chart

        return bar_chart("Each rule's worth: more forms missing or extra without it", self._bars)

    def save_chart(self, path: File) -> None:
        require_suffix(path, ".svg")
        write_atomically(path, self.to_svg().encode())


class Placement(Table):
    """A row for each class, the best first."""

    def __init__(self, placement: ranking.ClassRanking) -> None:
        from tfs.render.experiments import placement_text

        super().__init__(lambda: placement_text(placement), placement.to_json)
        self.warnings, self._rows = placement.warnings, placement.rows


class Experimenting(Words):
    def diff(
        self,
        other: Experimenting | File | None = None,
        *,
        attach: Flags = (),
        detach: Flags = (),
        move: Flags = (),
        gold: File | None = None,
    ) -> Diff:
        """The forms that differ in another lexicon, or in this one with changes.

        A change is "RULE:CLASS" or "ENTRY:CLASS", or the two as a pair. No file is edited.
        """
        from tfs.tools.diff import outcome
        from tfs.tools.diff.edits import Edits
        from tfs.tools.gold import load_gold

        flags = [[each] if isinstance(each, str) else [*each] for each in (attach, detach, move)]
        if (other is None) != any(flags):
            raise TfsError(
                "give either a second lexicon, or changes to this one with --attach, --detach "
                "or --move"
            )
        attested = None if gold is None else load_gold(gold)
        with collector_paused():
            if other is None:
                edits = Edits.of_flags(self._draft, *flags)
                return Diff(outcome.try_edits(self._draft, edits, attested))
            second = other if isinstance(other, Experimenting) else Experimenting(other)
            old, new = self._version(), second._version()
            if old and new:
                return Diff(outcome.compare_lexicons(self._draft, second._draft, attested))
            sides = self.generate(), second.generate()
            return Diff(outcome.compare_forms(sides, (old, new), attested))

    def ablate(self, gold: File, *, progress: Progress | None = None) -> Ablation:
        """Each rule's worth: how many more errors against a UniMorph file there are without it."""
        return Ablation(self._bench(gold, progress).ablate())

    def place(self, rule: str, gold: File, *, progress: Progress | None = None) -> Placement:
        """The classes, ranked by the errors against a UniMorph file with the rule only there."""
        return Placement(self._bench(gold, progress).place(rule))

    def _bench(self, gold: File, progress: Progress | None) -> ranking.Bench:
        from tfs.tools.diff.ranking import Bench
        from tfs.tools.gold import load_gold

        return Bench(self._draft, load_gold(gold), progress)

    @cached_property
    def _draft(self) -> Draft:
        from tfs.tools.diff.draft import Draft

        if self._has_lexical_rules:
            raise TfsError(
                "this grammar inflects by lexical rules, which are not attached to classes; "
                "edit a copy of it, and give both to tfs diff",
                Location(self._name),
            )
        self._require_entries()
        return Draft.of(self._engines)

    def _version(self) -> Version | None:
        """None for a lexicon that has no classes with cells, only forms."""
        from tfs.tools.diff.versions import Version

        if self._is_compiled or self._has_lexical_rules:
            return None
        self._require_entries()
        return Version(self._engines)


def require_suffix(path: File, suffix: str) -> None:
    """A slip of the shell's completion must not overwrite a lexicon or a gold file."""
    if PurePath(path).suffix.lower() not in (suffix, ""):
        raise TfsError(f"the name of this file must end in {suffix}", Location(os.fspath(path)))
