"""One experiment: its changes, and what they are worth against gold data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

from tfs.errors import Location, Message
from tfs.forms import Forms, joined
from tfs.tools.diff.changes import Change, Comparer
from tfs.tools.diff.counting import Counts
from tfs.tools.diff.draft import Draft
from tfs.tools.diff.edits import Edits
from tfs.tools.diff.formed import Extent
from tfs.tools.diff.length import Length, added_data_bits, data_bits, edited_bits, lexicon_bits
from tfs.tools.diff.reach import Reach, differing
from tfs.tools.diff.versions import Edited, Version
from tfs.tools.gold import Gold, Score, score, word_cell
from tfs.tools.scoring import ByProduct, with_formed_words

Row = dict[str, str | int | None]


class Tally(NamedTuple):
    """What changes do to the cells that the gold data has."""

    fixed: int = 0  # cells that become right
    broken: int = 0  # cells that were right
    missing: int = 0  # the rise in attested forms that are not generated
    extra: int = 0  # the rise in generated forms that are not attested

    @property
    def errors(self) -> int:
        return self.missing + self.extra

    @classmethod
    def of(cls, changes: Iterable[Change]) -> Tally:
        verdicts, missing, extra = Counter[str | None](), 0, 0
        for change in changes:
            if change.attested is not None:
                attested, before, after = map(set, (change.attested, change.before, change.after))
                verdicts[change.verdict] += 1
                missing += len(attested - after) - len(attested - before)
                extra += len(after - attested) - len(before - attested)
        return cls(verdicts["fixes"], verdicts["breaks"], missing, extra)


@dataclass(slots=True)
class Outcome:
    changes: list[Change]
    warnings: list[Message]
    baseline: Score | None = None  # of the lexicon as it was
    classes: dict[str, Location] = field(default_factory=dict)  # where those named are defined
    unlisted: Counts = field(default_factory=Counts)  # the changes too many for `changes`
    extent: Extent | None = None  # of the search for formed words, unless it was exhaustive
    notes: list[str] = field(default_factory=list)  # on how far a lexc lexicon was searched
    lexicon_bits: tuple[float, float] | None = None  # before and after, if both are TDL

    def lengths(self) -> dict[str, Length]:
        if self.lexicon_bits is None:
            return {}
        before, after = self.lexicon_bits
        if self.baseline is None:
            return {"before": Length(before), "after": Length(after)}
        data, added = data_bits(self.baseline), added_data_bits(self.changes)
        return {"before": Length(before, data), "after": Length(after, data + added)}

    def counts(self) -> dict[str, int]:
        """In forms. One that is lost and one that is gained in the same cell are one changed."""
        total = Counts.total([self.unlisted, *(change.counts for change in self.changes)])
        return {"appeared": total.appeared, "vanished": total.vanished, "changed": total.changed}

    def to_json(self) -> dict[str, object]:
        gold = None
        if self.baseline is not None:
            tally = Tally.of(self.changes)
            gold = {
                "fixed": tally.fixed,
                "broken": tally.broken,
                "before": totals(self.baseline),
                "after": totals(self.baseline, tally),
            }
        return {
            **self.counts(),
            "cells": len(self.changes) + self.unlisted.cells,
            "formed_words": self.extent and self.extent._asdict(),
            **({"notes": self.notes} if self.notes else {}),
            "gold": gold,
            "bits": {side: length.to_json() for side, length in self.lengths().items()} or None,
            "changes": [_change_json(change) for change in self.changes],
            "warnings": [warning.to_json() for warning in self.warnings],
        }

    def rows(self) -> list[Row]:
        return [*map(_change_row, self.changes)]

    def columns(self) -> list[str]:
        return [*_change_row(Change("", (), (), ()))]


def _change_row(change: Change) -> Row:
    return {
        "class": change.word_class,
        "cell": ";".join(change.tags),
        "lemma": change.lemma,
        "kind": change.kind,
        "removed": ", ".join(change.removed),
        "added": ", ".join(change.added),
        "attested": ", ".join(change.attested or ()),
        "verdict": change.verdict,
        "causes": ", ".join(f"{c.kind} {c.rule} ({c.location})" for c in change.causes),
        **place(change.location),
    }


def totals(baseline: Score, tally: Tally | None = None) -> dict[str, int]:
    """What `tfs test` counts, after the changes that a tally sums up."""
    tally = tally or Tally()
    missing, extra = len(baseline.missing) + tally.missing, len(baseline.extra) + tally.extra
    rows = baseline.rows
    return {"rows": rows, "produced": rows - missing, "missing": missing, "extra": extra}


def place(location: Location | None) -> Row:
    return {"file": location and location.file, "line": location and location.line}


def _change_json(change: Change) -> dict[str, object]:
    return {
        "kind": change.kind,
        "class": change.word_class,
        "cell": ";".join(change.tags),
        "lemma": change.lemma,
        "removed": change.removed,
        "added": change.added,
        "attested": change.attested and list(change.attested),
        "verdict": change.verdict,
        **place(change.location),
        "causes": [{"kind": c.kind, "rule": c.rule, **place(c.location)} for c in change.causes],
    }


class Baseline:
    """A lexicon's forms for the gold lemmas, and their score."""

    def __init__(self, version: Version, gold: Gold) -> None:
        entries = version.entries(gold.keys())
        self.listed = {
            lemma: joined(e.forms(gold[lemma]) for e in entries.get(lemma, ())) for lemma in gold
        }
        self.judged = self.listed
        if version.has_formations:
            formed = ByProduct(version.engines, lambda: version.words)
            tags = version.engines.theory.tags.names
            self.judged = {
                lemma: with_formed_words(forms, lemma, gold[lemma], formed, tags)
                for lemma, forms in self.listed.items()
            }
        self._gold = gold

    def score(self) -> Score:
        return score(self._gold, self.judged.__getitem__, None)


def gold_warnings(baseline: Score) -> list[Message]:
    if not baseline.rows or baseline.generated:
        return []
    text = "the lexicon has a form in none of the gold file's cells; tfs test says what it lacks"
    return [Message(text, None, "warning")]


def try_edits(draft: Draft, edits: Edits, gold: Gold | None) -> Outcome:
    lemmas = Reach(draft).affected(edits.classes) | edits.lemmas
    old = Version(draft.original)
    outcome = _compare(old, Edited(edits, old.automata), lemmas, gold)
    before = lexicon_bits(draft)
    return replace(outcome, lexicon_bits=(before, edited_bits(draft, edits, before)))


def compare_lexicons(old: Draft, new: Draft, gold: Gold | None) -> Outcome:
    first = Version(old.original)
    outcome = _compare(first, Version(new.original, first.automata), differing(old, new), gold)
    return replace(outcome, lexicon_bits=(lexicon_bits(old), lexicon_bits(new)))


def _compare(old: Version, new: Version, lemmas: set[str], gold: Gold | None) -> Outcome:
    comparer = Comparer(gold)
    baseline = None if gold is None else Baseline(old, gold)
    changes = comparer.listed(old, new, lemmas, baseline.listed if baseline else {})
    if old.has_formations or new.has_formations:
        changes += comparer.formed(old, new, changes)
        if gold and baseline:
            changes = judged(
                changes, comparer.attested(baseline.judged, Baseline(new, gold).judged)
            )
    return _outcome(changes, comparer, baseline.score() if baseline else None, [old, new])


def judged(changes: list[Change], attested: list[Change]) -> list[Change]:
    """With each gold cell as `test` sees it, in place of the first change that shares a form."""
    waiting = {(each.lemma, word_cell(each.tags)): each for each in attested}
    found = []
    for change in changes:
        key = change.lemma, word_cell(change.tags)
        gold = waiting.get(key)
        if gold and {*gold.removed, *gold.added} & {*change.removed, *change.added}:
            del waiting[key]
            found.append(
                replace(change, before=gold.before, after=gold.after, attested=gold.attested)
            )
        else:
            found.append(replace(change, attested=None))
    return [*found, *waiting.values()]


def compare_forms(
    sides: tuple[Forms, Forms], versions: tuple[Version | None, Version | None], gold: Gold | None
) -> Outcome:
    """Where a lexicon has only its forms to show, as a compiled file has, all are compared."""
    comparer = Comparer(gold)
    old, new = map(comparer.tabled, sides)
    before, after = (each.entries({*old, *new}) if each else {} for each in versions)
    baseline = None
    if gold is not None:
        baseline = score(gold, lambda lemma: chain(*old.get(lemma, {}).values()), None)
    changes = comparer.changes(old, new, before, after)
    return _outcome(changes, comparer, baseline, [*filter(None, versions)])


def _outcome(
    changes: list[Change], comparer: Comparer, baseline: Score | None, versions: list[Version]
) -> Outcome:
    warnings = [warning for version in versions for warning in version.warnings]
    warnings = [*{str(warning): warning for warning in warnings}.values(), *comparer.warnings]
    warnings += [] if baseline is None else gold_warnings(baseline)
    outcome = Outcome(changes, warnings, baseline, {}, comparer.unlisted, comparer.extent)
    for name in {change.word_class for change in changes}:
        key = name.rpartition(" → ")[2].partition(" ")[0].lower()
        for grammar in (version.engines.grammar for version in versions):
            type = grammar.hierarchy.find(key)
            found = [grammar.defined.get(key)] if type is None else grammar.definitions(type)
            if found and found[0]:
                outcome.classes[name] = found[0].location._replace(column=0)
    return outcome
