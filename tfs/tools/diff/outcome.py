"""One experiment: its changes, and what they are worth against gold data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.errors import Location, Message
from tfs.forms import Form, Forms
from tfs.tools.diff.changes import Change, Comparer, Paradigms
from tfs.tools.diff.draft import Draft
from tfs.tools.diff.edits import Edits
from tfs.tools.diff.reach import affected, differing
from tfs.tools.diff.versions import Edited, Version, forms_of
from tfs.tools.gold import Gold, Score, score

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

    def counts(self) -> dict[str, int]:
        """In forms. One that is lost and one that is gained in the same cell are one changed."""
        counts = {"appeared": 0, "vanished": 0, "changed": 0}
        for change in self.changes:
            added, removed = len(change.added), len(change.removed)
            changed = min(added, removed)
            counts["appeared"] += added - changed
            counts["vanished"] += removed - changed
            counts["changed"] += changed
        return counts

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
            "gold": gold,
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


def scored(gold: Gold, known: Paradigms) -> Score:
    def generate(lemma: str) -> Iterable[Form]:
        return (form for forms in known.get(lemma, {}).values() for form in forms)

    return score(gold, generate, None)


def gold_warnings(baseline: Score) -> list[Message]:
    if not baseline.rows or baseline.generated:
        return []
    text = "the lexicon has a form in none of the gold file's cells; tfs test says what it lacks"
    return [Message(text, None, "warning")]


def try_edits(draft: Draft, edits: Edits, gold: Gold | None) -> Outcome:
    lemmas = affected(draft, edits.classes) | edits.lemmas
    return _compare(Version(draft.original), Edited(edits), lemmas, gold)


def compare_lexicons(old: Draft, new: Draft, gold: Gold | None) -> Outcome:
    return _compare(Version(old.original), Version(new.original), differing(old, new), gold)


def _compare(old: Version, new: Version, lemmas: set[str], gold: Gold | None) -> Outcome:
    comparer = Comparer(gold)
    known = comparer.tabled(forms_of(old.engines, gold)) if gold else {}
    changes = comparer.between(old, new, lemmas, known)
    return _outcome(changes, comparer, gold, known, [old, new])


def compare_forms(
    sides: tuple[Forms, Forms], versions: tuple[Version | None, Version | None], gold: Gold | None
) -> Outcome:
    """Where a lexicon has only its forms to show, as a compiled file has, all are compared."""
    comparer = Comparer(gold)
    old, new = map(comparer.tabled, sides)
    wanted = {lemma: {*old.get(lemma, ()), *new.get(lemma, ())} for lemma in {*old, *new}}
    before, after = (version.entries(wanted.keys()) if version else {} for version in versions)
    changes = comparer.changes(old, new, before, after, wanted)
    return _outcome(changes, comparer, gold, old, [*filter(None, versions)])


def _outcome(
    changes: list[Change],
    comparer: Comparer,
    gold: Gold | None,
    known: Paradigms,
    versions: list[Version],
) -> Outcome:
    warnings = [warning for version in versions for warning in version.warnings]
    outcome = Outcome(changes, [*{str(w): w for w in warnings}.values(), *comparer.warnings])
    if gold is not None:
        outcome.baseline = scored(gold, known)
        outcome.warnings += gold_warnings(outcome.baseline)
    for name in {change.word_class for change in changes}:
        key = name.rpartition(" → ")[2].partition(" ")[0].lower()
        for grammar in (version.engines.grammar for version in versions):
            type = grammar.hierarchy.find(key)
            found = [grammar.defined.get(key)] if type is None else grammar.definitions(type)
            if found and found[0]:
                outcome.classes[name] = found[0].location._replace(column=0)
    return outcome
