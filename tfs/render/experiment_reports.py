"""The results of experiments as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from tfs.phrases import counted
from tfs.tools.diff.changes import Change
from tfs.tools.diff.length import Length
from tfs.tools.diff.outcome import Outcome, Row, Tally, totals
from tfs.tools.diff.ranking import ClassRanking, RuleRanking
from tfs.tools.gold import Score

_HOMES = 2  # classes that the table names for one rule


def outcome_text(outcome: Outcome) -> str:
    lines: list[str] = []
    for name, group in groupby(outcome.changes, lambda change: change.word_class):
        changes, location = list(group), outcome.classes.get(name)
        if name:
            lines.append(f"{name}  {location or ''}".rstrip())
        causes = dict.fromkeys(cause for change in changes for cause in change.causes)
        lines += aligned([(f"{c.kind} {c.rule}", str(c.location)) for c in causes], "  ")
        rows = iter(aligned([*map(_columns, changes)], "    "))
        for tags, cell in groupby(changes, lambda change: change.tags):
            lines += [f"  {';'.join(tags) or '(no tags)'}", *(next(rows) for _ in cell)]
        lines.append("")
    return "\n".join([*lines, *_summary(outcome)])


def _columns(change: Change) -> tuple[str, ...]:
    sides = (", ".join(form or '""' for form in side) for side in (change.removed, change.added))
    verdict = change.verdict or ""
    if change.attested and verdict not in ("fixes", "breaks"):
        verdict += f" (attested: {', '.join(change.attested)})"
    forms = " → ".join(filter(None, sides))
    return change.kind, change.lemma, forms, verdict, str(change.location or "")


def _summary(outcome: Outcome) -> Iterator[str]:
    lengths = [*outcome.lengths().values()]
    if lengths and (outcome.changes or lengths[0] != lengths[1]):
        before, after = lengths
        yield f"bits: {_bits(before)} → {_bits(after)} ({after.total - before.total:+,})"
    counts, lemmas = outcome.counts(), len({change.lemma for change in outcome.changes})
    if lemmas:
        figures = ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
        yield f"forms: {figures}" + f", in {counted(lemmas, 'lemma')}" * (not outcome.notes)
    else:
        yield "no form differs" + " among those compared" * bool(outcome.notes)
    if outcome.unlisted.cells:
        total = len(outcome.changes) + outcome.unlisted.cells
        yield f"cells: {total:,} changed, of which {len(outcome.changes):,} are shown"
    if extent := outcome.extent:
        some = extent.entries and f", at that depth with {extent.entries:,} of each class's entries"
        yield f"formed words were compared up to {counted(extent.depth, 'formation')}{some or ''}"
    yield from outcome.notes
    if outcome.baseline is not None:
        tally = Tally.of(outcome.changes)
        yield f"gold: {counted(tally.fixed, 'cell')} fixed, {tally.broken:,} broken"
        yield f"before: {_totals(outcome.baseline)}"
        yield f"after:  {_totals(outcome.baseline, tally)}"


def _bits(length: Length) -> str:
    if length.data is None:
        return f"{length.lexicon:,.0f}"
    return f"{length.lexicon:,.0f} lexicon + {abs(length.data):,.0f} data"


def _totals(baseline: Score, tally: Tally | None = None) -> str:
    text = "{produced:,} of {rows:,} rows produced, {missing:,} missing, {extra:,} extra"
    return text.format(**totals(baseline, tally))


def ablation_text(ablation: RuleRanking) -> str:
    rows = ablation.rows()
    for row, trial in zip(rows, ablation.trials, strict=True):
        homes = ablation.homes[trial.name]
        if len(homes) > _HOMES:
            row["classes"] = f"{homes[0]} and {len(homes) - 1} more"
    return "\n".join(
        [
            *_table(rows),
            "",
            f"with every rule: {_totals(ablation.baseline)}",
            "worth: how many more forms are missing or extra without the rule",
            f"bits: how much longer the description is without it, from {_bits(ablation.length)}",
        ]
    )


def placement_text(placement: ClassRanking) -> str:
    now = f"at {', '.join(placement.homes)}" if placement.homes else "at no class"
    summary = f"with {placement.rule} as it is, {now}: {_totals(placement.baseline)}"
    return "\n".join([*_table(placement.rows()), "", summary])


def _table(rows: list[Row]) -> list[str]:
    if not rows:
        return []
    names = [name for name in rows[0] if name not in ("file", "line", "error")]
    names.sort(key=lambda name: name == "classes")
    figures = {index for index, name in enumerate(names) if not isinstance(rows[0][name], str)}
    body = [
        (*(_figure(row[name]) for name in names), f"{row['file']}:{row['line']}") for row in rows
    ]
    failures = [f"{row[names[0]]} has no figures: {row['error']}" for row in rows if row["error"]]
    return [*aligned([(*names, "source"), *body], "", figures), *failures]


def _figure(value: str | int | None) -> str:
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else value


def aligned(rows: Sequence[Sequence[str]], indent: str, right: set[int] | None = None) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    columns = [
        f"{{{index}:{'>' if right and index in right else '<'}{width}}}"
        for index, width in enumerate(widths)
        if width
    ]
    layout = indent + "  ".join(columns)
    return [layout.format(*row).rstrip() for row in rows]
