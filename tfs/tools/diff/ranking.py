"""Many experiments against gold data: each rule left out, or one rule tried at each class."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from tfs.errors import LexiconError, Location, Message, TfsError
from tfs.forms import Forms
from tfs.progress import Progress
from tfs.syntax.collector import collector_paused
from tfs.tools.diff.changes import Change, Comparer
from tfs.tools.diff.draft import LEXEME, Draft
from tfs.tools.diff.edits import Edits, find_rule
from tfs.tools.diff.length import Length, added_data_bits, data_bits, lexicon_bits, rule_bits
from tfs.tools.diff.outcome import Baseline, Row, Tally, gold_warnings, place, totals
from tfs.tools.diff.reach import Reach, members
from tfs.tools.diff.sound_rules import NotInGraphError, WithoutSoundRule, sound_rules
from tfs.tools.diff.versions import Edited, Version
from tfs.tools.gold import Gold, Score
from tfs.words.realization import RuleConflictError

_T = TypeVar("_T")


class Trial(NamedTuple):
    """A rule that was left out, or a class at which one was tried. `error` says why it failed."""

    name: str
    location: Location
    tally: Tally
    lemmas: int  # of the gold data, that have the rule
    error: str | None
    data_bits: float  # the rise in the description length of the gold data


@dataclass(slots=True)
class RuleRanking:
    """The rules, the most valuable first."""

    baseline: Score
    trials: list[Trial]
    homes: dict[str, list[str]]
    warnings: list[Message]
    length: Length  # with every rule
    rule_bits: dict[str, float]

    def to_json(self) -> dict[str, object]:
        rules = zip(self.rows(), self.trials, strict=True)
        listed = [{**row, "classes": self.homes[trial.name]} for row, trial in rules]
        setting = _setting(self.baseline, self.warnings)
        return {"rules": listed, **setting, "bits": self.length.to_json()}

    def rows(self) -> list[Row]:
        return [
            {
                "rule": trial.name,
                **_unless_failed(
                    trial,
                    worth=trial.tally.errors,
                    missing=trial.tally.missing,
                    extra=trial.tally.extra,
                    fixes=trial.tally.broken,
                    breaks=trial.tally.fixed,
                ),
                "classes": " ".join(self.homes[trial.name]),
                **place(trial.location),
                "error": trial.error,
                **_unless_failed(trial, bits=round(trial.data_bits - self.rule_bits[trial.name])),
            }
            for trial in self.trials
        ]


@dataclass(slots=True)
class ClassRanking:
    """The classes, the best first. Of equally good ones, the first has the fewest lemmas that the
    gold data does not vouch for, and then is the most general. Those that it cannot judge are last.
    """

    rule: str
    baseline: Score
    trials: list[Trial]
    homes: list[str]
    warnings: list[Message]

    def to_json(self) -> dict[str, object]:
        ranked = {"rule": self.rule, "attached_to": self.homes, "classes": self.rows()}
        return {**ranked, **_setting(self.baseline, self.warnings)}

    def rows(self) -> list[Row]:
        missing, extra = len(self.baseline.missing), len(self.baseline.extra)
        return [
            {
                "class": trial.name,
                **_unless_failed(
                    trial,
                    errors=missing + extra + trial.tally.errors,
                    missing=missing + trial.tally.missing,
                    extra=extra + trial.tally.extra,
                    fixes=trial.tally.fixed,
                    breaks=trial.tally.broken,
                ),
                "lemmas": trial.lemmas,
                **place(trial.location),
                "error": trial.error,
            }
            for trial in self.trials
        ]


def _setting(baseline: Score, warnings: list[Message]) -> dict[str, object]:
    return {"baseline": totals(baseline), "warnings": [warning.to_json() for warning in warnings]}


def _unless_failed(trial: Trial, **figures: int) -> Row:
    return {name: None if trial.error else figure for name, figure in figures.items()}


class _Found(NamedTuple):
    lemmas: set[str]  # of the gold data, that were looked at
    changes: list[Change]
    error: str | None


class Bench:
    """A lexicon's forms and their score, with which one change after another is compared."""

    def __init__(self, draft: Draft, gold: Gold, progress: Progress | None) -> None:
        self._draft = draft
        self._reach = Reach(draft)
        self._gold = gold
        self._progress = progress
        self._original = Version(draft.original)
        self._known = Baseline(self._original, gold)
        self.baseline = self._known.score()
        comparer = Comparer(gold)
        comparer.tabled(Forms(more=any(forms.more for forms in self._known.listed.values())))
        self.warnings = [*comparer.warnings, *gold_warnings(self.baseline)]

    def forms(self, lemma: str) -> Forms:
        return self._known.listed[lemma]

    def ablate(self) -> RuleRanking:
        draft, trials, homes = self._draft, [], {}
        sound = set() if self._original.has_formations else sound_rules(draft)
        for rule in self._counted(draft.rules()):
            homes[rule] = draft.homes(rule)
            with collector_paused():  # until the variant is garbage, so that it is searched once
                trials.append((rule in sound and self._in_graph(rule)) or self._in_variant(rule))
        if not trials:
            raise TfsError("this lexicon has no rule to leave out; define each with == and a name")
        trials.sort(key=lambda trial: (trial.error is not None, -trial.tally.errors))
        length = Length(lexicon_bits(draft), data_bits(self.baseline))
        return RuleRanking(self.baseline, trials, homes, self.warnings, length, rule_bits(draft))

    def _in_graph(self, rule: str) -> Trial | None:
        draft = self._draft
        lemmas = self._reach.affected({rule}) & self._gold.keys()
        without = WithoutSoundRule(self._original, draft.types[rule][0].name)
        comparer = Comparer(self._gold, explains=False)
        try:
            changes = comparer.listed(self._original, without, lemmas, self._known.listed)
        except NotInGraphError:
            return None
        tally, bits = Tally.of(changes), added_data_bits(changes)
        return Trial(rule, draft.location(rule), tally, len(lemmas), None, bits)

    def _in_variant(self, rule: str) -> Trial:
        edits = Edits(self._draft)
        edits.withdraw(rule)
        return self._trial(rule, edits)

    def place(self, name: str) -> ClassRanking:
        """The rule is taken from wherever it is now, and then attached to each class in turn."""
        draft, ranked = self._draft, []
        rule = find_rule(draft, name)
        nowhere = Edits(draft)
        nowhere.withdraw(rule)
        withdrawal = self.changes(nowhere)
        own = draft.inherited([rule]) | {LEXEME}
        for word_class in self._counted([key for key in draft.classes() if key not in own]):
            if groups := members(draft, word_class):
                edits = Edits(nowhere.draft)
                edits.attach(rule, word_class)
                lemmas = {lemma for group in groups if group.strings for lemma in group.lemmas}
                trial = self._trial(word_class, edits, withdrawal)
                if not all(group.strings for group in groups):  # a formation takes any lemma
                    lemmas |= self._gold.keys()
                judged, depth = len(lemmas & self._gold.keys()), len(draft.above([word_class]))
                rank = bool(trial.error), not judged, trial.tally.errors, len(lemmas) - judged
                ranked.append(((*rank, -judged, depth), trial._replace(lemmas=judged)))
        trials = [trial for _, trial in sorted(ranked, key=lambda each: each[0])]
        return ClassRanking(rule, self.baseline, trials, draft.homes(rule), self.warnings)

    def _trial(self, name: str, edits: Edits, earlier: _Found | None = None) -> Trial:
        """`earlier` is what the draft of the edits had already changed, for the other lemmas."""
        location, found = self._draft.location(name), self.changes(edits)
        changes, error = found.changes, found.error
        if earlier is not None and not earlier.lemmas <= found.lemmas:
            changes += [each for each in earlier.changes if each.lemma not in found.lemmas]
            error = error or earlier.error
        tally, bits = Tally.of(changes), added_data_bits(changes)
        return Trial(name, location, tally, len(found.lemmas), error, bits)

    def changes(self, edits: Edits) -> _Found:
        lemmas = (self._reach.affected(edits.classes) | edits.lemmas) & self._gold.keys()
        has_formations = self._original.has_formations
        if has_formations:  # a change to any class may reach any formed word
            lemmas = set(self._gold)
        if not lemmas:
            return _Found(lemmas, [], None)
        try:
            with collector_paused():
                comparer, edited = (
                    Comparer(self._gold, explains=False),
                    Edited(edits, self._original.automata),
                )
                if has_formations:
                    judged = Baseline(edited, self._gold).judged
                    changes = comparer.attested(self._known.judged, judged)
                else:
                    changes = comparer.listed(self._original, edited, lemmas, self._known.listed)
        except (RuleConflictError, LexiconError) as error:
            return _Found(lemmas, [], error.message.text)
        return _Found(lemmas, changes, None)

    def _counted(self, items: Sequence[_T]) -> Iterator[_T]:
        for done, item in enumerate(items):
            if self._progress:
                self._progress(done, len(items))
            yield item
