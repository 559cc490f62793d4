"""Patches are screened on the wrong words, and the best are then scored on all the gold data."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tfs.display import Displayed
from tfs.errors import Location, Message, TfsError
from tfs.forms import Form
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.tools.diff.changes import Change
from tfs.tools.diff.draft import LEXEME, Draft, Written, parents
from tfs.tools.diff.length import added_data_bits, edited_bits
from tfs.tools.diff.outcome import Tally, place, totals
from tfs.tools.diff.ranking import Bench
from tfs.tools.diff.rewriting import free_name
from tfs.tools.gold import Cell, Gold, Score, word_cell
from tfs.tools.learn.mending.new_rules import new_rules
from tfs.tools.learn.mending.patches import Patch, applied, listed, rewritten, term_of

_SCREENED = 24  # wrong lemmas
_TRIED = 20  # rules to take away, rules to add, and classes to move to
_FINALISTS = 4  # of each kind
_SHOWN = 5

Cells = set[tuple[str, Cell]]  # each with its lemma


class Paste(NamedTuple):
    tdl: str
    replaces: Location | None  # an entry; None if the text goes at the end of the lexicon
    is_row: bool  # the text replaces only the cell under `type` of a table's row


class Mend(NamedTuple):
    kind: str  # rule, without, class or listed
    pastes: list[Paste]
    fixed: int  # gold cells that become right
    broken: int
    bits: int  # the change in the description length of the lexicon and the gold data
    examples: list[str]


@dataclass(slots=True, repr=False)
class Mends(Displayed):
    """`mends` has the best first. Each was scored alone, and fixes a cell that none before does."""

    baseline: Score
    mends: list[Mend]
    warnings: list[Message]

    def to_json(self) -> dict[str, object]:
        """What `tfs learn --json` prints."""

        def paste(each: Paste) -> dict[str, object]:
            return {"tdl": each.tdl, "is_row": each.is_row, **place(each.replaces)}

        mends = [{**mend._asdict(), "pastes": [*map(paste, mend.pastes)]} for mend in self.mends]
        warnings = [warning.to_json() for warning in self.warnings]
        return {"baseline": totals(self.baseline), "mends": mends, "warnings": warnings}

    def __str__(self) -> str:
        text = "; now {produced:,} of {rows:,} rows produced, {missing:,} missing, {extra:,} extra"
        lines = [text.format(**totals(self.baseline))]
        for mend in self.mends:
            lines += [
                "",
                f"; fixes {counted(mend.fixed, 'cell')}, breaks {mend.broken:,}, "
                f"{mend.bits:+,} bits: {', '.join(mend.examples)}",
            ]
            alike: dict[tuple[str, bool, str], list[int]] = defaultdict(list)
            for tdl, at, is_row in mend.pastes:
                alike[tdl, is_row, at.file if at else ""].append(at.line if at else 0)
            for (tdl, is_row, file), own in alike.items():
                what = "the row's type" if is_row else "the entry"
                where = f"in place of {what} at {file}:{', '.join(map(str, sorted(own)))}"
                lines += [f"; {where if file else 'add at the end'}", tdl]
        if not self.mends:
            lines.append(
                "; nothing to mend" if self.baseline else "; no change that was tried helps"
            )
        return "\n".join(lines)

    __repr__ = __str__


class Mender:
    def __init__(self, draft: Draft, gold: Gold, progress: Progress | None) -> None:
        self._draft, self._gold, self._progress = draft, gold, progress
        self._bench = Bench(draft, gold, None)
        score = self._bench.baseline
        self._faults = Counter(form.lemma for form in (*score.missing, *score.extra))
        self._entries: dict[str, list[Written]] = defaultdict(list)
        for entry in draft.entries:
            if entry.lemma in self._faults:
                self._entries[entry.lemma].append(entry)

    def run(self) -> Mends:
        wrong = [lemma for lemma, _ in self._faults.most_common() if lemma in self._entries]
        # The worst words, and an even sample of the others, where a small fault may be common.
        worst, others = wrong[: _SCREENED // 2], wrong[_SCREENED // 2 :]
        sample = worst + others[:: 2 * len(others) // _SCREENED + 1]
        new = ((patch,) for patch in self._new_rules())
        patches = [*dict.fromkeys([*self._screened(sample, wrong), *new])]
        found: list[tuple[Mend, Cells]] = []
        for done, each in enumerate(patches):
            self._tell(len(patches) + done, 2 * len(patches))
            found += self._scored(each)
        mended = Counter(lemma for lemma, _ in {cell for _, cells in found for cell in cells})
        wrong.sort(key=lambda lemma: 2 * mended[lemma] - self._faults[lemma])
        for lemma in wrong[:_FINALISTS]:
            found += [mend for patch in self._listed(lemma) for mend in self._scored((patch,))]
        mends, covered = list[Mend](), Cells()
        found.sort(key=lambda m: (m[0].broken - m[0].fixed, m[0].bits, len(m[0].pastes)))
        for mend, cells in found:
            if not cells <= covered and len(mends) < _SHOWN:
                mends.append(mend)
                covered |= cells
        warnings = [*self._bench.warnings]
        if unknown := self._bench.baseline.unknown_lemmas:
            text = f"{counted(len(unknown), 'lemma')}, such as {unknown[0]}, had no entry to mend"
            warnings.append(Message(f"{text}; tfs fit writes entries", None, "warning"))
        return Mends(self._bench.baseline, mends, warnings)

    def _tell(self, done: int, total: int) -> None:
        if self._progress:
            self._progress(100 * done // total, 100)

    def _changes(self, bench: Bench, patches: Iterable[Patch]) -> list[Change] | None:
        """None if the patched lexicon has an error."""
        try:
            found = bench.changes(applied(self._draft, patches))
        except TfsError:
            return None
        return None if found.error else found.changes

    def _scored(self, patches: tuple[Patch, ...]) -> Iterator[tuple[Mend, Cells]]:
        changes = self._changes(self._bench, patches) or []
        if (tally := Tally.of(changes)).fixed > tally.broken:
            bits = edited_bits(self._draft, applied(self._draft, patches), 0)
            fixes = [change for change in changes if change.verdict == "fixes"]
            mend = Mend(
                patches[0].kind,
                [
                    Paste("\n".join(lines), at.location if at else None, bool(at and not at.key))
                    for _, lines, at in patches
                ],
                tally.fixed,
                tally.broken,
                round(bits + added_data_bits(changes)),
                [*dict.fromkeys(", ".join(change.after) for change in fixes)][:3],
            )
            yield mend, {(change.lemma, word_cell(change.tags)) for change in fixes}

    def _inherited(self, entry: Written) -> set[str]:
        return self._draft.inherited(self._draft.brought(term_of(self._draft, entry)[0]))

    def _screened(self, sample: list[str], wrong: list[str]) -> Iterator[tuple[Patch, ...]]:
        """Entries do not affect each other, so one trial makes the same change to them all."""
        has = {entry: self._inherited(entry) for lemma in sample for entry in self._entries[lemma]}
        bench = Bench(self._draft, {lemma: self._gold[lemma] for lemma in sample}, None)
        trials, helpful = [*self._trials(has)], []
        for done, (kind, text, entries) in enumerate(trials):
            self._tell(done, 2 * len(trials))
            if gains := self._gains(bench, kind, text, entries):
                helpful.append((gains.total(), kind, text))
        every = [entry for lemma in wrong for entry in self._entries[lemma]]
        helpful.sort(key=lambda each: (-each[0], each[1] == "class"))
        for _, kind, text in helpful[: 2 * _FINALISTS]:
            rule = text.removeprefix("without(").removesuffix(")")
            own = [e for e in every if (rule in self._inherited(e)) == (kind == "without")]
            own = every if kind == "class" else own
            gains = self._gains(self._bench, kind, text, own)
            mended = [e for e in own if e.lemma in gains]
            yield tuple(rewritten(self._draft, entry, kind, text) for entry in mended)
            for host in self._hosts([*gains]) if kind != "class" and len(gains) > 1 else ():
                yield (Patch(kind, (f"{host} :+ {text}.",)),)

    def _gains(self, bench: Bench, kind: str, text: str, entries: list[Written]) -> Counter[str]:
        """The lemmas that one change to all these entries helps, and by how many cells."""
        gains = Counter[str]()
        for change in self._together(
            bench, [rewritten(self._draft, e, kind, text) for e in entries]
        ):
            gains[change.lemma] += (change.verdict == "fixes") - (change.verdict == "breaks")
        return +gains

    def _together(self, bench: Bench, patches: list[Patch]) -> list[Change]:
        """A change may be inconsistent with one class, and must not hide what it does to others."""
        if (changes := self._changes(bench, patches)) is not None:
            return changes
        kinds: dict[frozenset[str], list[Patch]] = defaultdict(list)
        for patch in patches:
            kinds[frozenset(self._inherited(patch.entry) if patch.entry else ())].append(patch)
        apart = [*kinds.values()][:_FINALISTS] if len(kinds) > 1 else []
        return [change for own in apart for change in self._changes(bench, own) or ()]

    def _trials(self, has: dict[Written, set[str]]) -> Iterator[tuple[str, str, list[Written]]]:
        draft = self._draft
        rules = [rule for rule in draft.rules() if "realization" not in draft.above([rule])]
        held = Counter(rule for own in has.values() for rule in rules if rule in own)
        for rule, _ in held.most_common(_TRIED):
            yield "without", f"without({rule})", [entry for entry in has if rule in has[entry]]
        for rule in sorted(rules, key=held.__getitem__)[:_TRIED]:
            if lacking := [entry for entry in has if rule not in has[entry]]:
                yield "rule", rule, lacking
        used = draft.original.entries.groups if has else []
        names = (name.lower() for group in used for name in re.findall(r"[\w-]+", group.name))
        above = {key: draft.above([key]) for key in dict.fromkeys(names) if draft.is_class(key)}

        def likeness(key: str) -> float:
            return sum(len(above[key] & own) / len(above[key] | own) for own in has.values())

        for key in sorted(above, key=lambda key: -round(likeness(key), 6))[:_TRIED]:
            yield "class", key, [e for e in has if key not in parents(term_of(draft, e)[0])]

    def _hosts(self, lemmas: list[str]) -> list[str]:
        """The declared classes that have most of these words, the lowest first."""
        draft = self._draft
        seen = Counter(
            key
            for lemma in lemmas[:_SCREENED]
            for entry in self._entries[lemma]
            for key in sorted(draft.above(parents(term_of(draft, entry)[0])) - {LEXEME, "word"})
            if not draft.is_defined(key) and draft.is_class(key)
        )
        return sorted(seen, key=lambda key: (-seen[key], -len(draft.above([key]))))[:_FINALISTS]

    def _new_rules(self) -> Iterator[Patch]:
        score = self._bench.baseline
        made = {(form.lemma, word_cell(form.tags)): form.form for form in score.extra}
        pairs = ((f, made.get((f.lemma, word_cell(f.tags)))) for f in score.missing)
        wrong = [(form.lemma, other, form.form) for form, other in pairs if other is not None]
        missing = set(score.missing)
        rows = (form for cells in self._gold.values() for own in cells.values() for form in own)
        right = {form.form for form in rows if form not in missing}
        for wish, template, lemmas in new_rules(wrong, sorted(right)):
            name = free_name(self._draft, re.sub(r"[^\w-]", "", wish.lower()).strip("-"))
            rule = f"{name} == allomorphy & [ MORPH.FORM / {template} / ]."
            hosts = self._hosts([*dict.fromkeys(lemmas)])
            yield from (Patch("rule", (rule, f"{host} :+ {name}.")) for host in hosts)

    def _listed(self, lemma: str) -> Iterator[Patch]:
        score = self._bench.baseline
        faults: list[Form] = [f for f in (*score.missing, *score.extra) if f.lemma == lemma]
        made = [word_cell(form.tags) for form in self._bench.forms(lemma)]
        everywhere = frozenset.intersection(*made) if made else frozenset()
        forms = []
        for cell in dict.fromkeys(word_cell(form.tags) for form in faults):
            if cell in made and (attested := self._gold[lemma].get(cell)):
                tags = [tag for tag in attested[0].tags if not word_cell([tag]) <= everywhere]
                forms.append((tags, [form.form for form in attested]))
        for entry in self._entries[lemma] if forms else ():
            yield listed(self._draft, entry, forms)
