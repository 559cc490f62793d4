"""The cells whose forms differ between two versions of a lexicon."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tfs.errors import Location, Message
from tfs.forms import Form, Forms
from tfs.limits import limit, remedy
from tfs.tools.diff.fingerprints import Fingerprints
from tfs.tools.diff.screening import CellKey
from tfs.tools.diff.suspects import Entries, Suspects, cell_key
from tfs.tools.diff.versions import Version
from tfs.unifier.cells import Inflection
from tfs.unifier.inflector import Entry

Paradigms = dict[str, dict[CellKey, list[Form]]]  # by lemma, then by cell


class Cause(NamedTuple):
    """A rule or an exponent that a cell gains, loses, or has in another form."""

    kind: str  # added, removed or changed
    rule: str
    location: Location


@dataclass(frozen=True, slots=True)
class Change:
    """One cell of one lemma. `attested` is None unless gold data has that cell."""

    lemma: str
    tags: tuple[str, ...]
    before: tuple[str, ...]
    after: tuple[str, ...]
    word_class: str = ""  # a compiled file has none
    location: Location | None = None  # of the entry
    causes: tuple[Cause, ...] = ()
    attested: tuple[str, ...] | None = None

    @property
    def removed(self) -> list[str]:
        return [form for form in self.before if form not in self.after]

    @property
    def added(self) -> list[str]:
        return [form for form in self.after if form not in self.before]

    @property
    def kind(self) -> str:
        return "appears" if not self.removed else "changes" if self.added else "vanishes"

    @property
    def verdict(self) -> str | None:
        """A cell is right if it has the attested forms and no others."""
        if self.attested is None:
            return None
        before, after = (len({*forms} ^ {*self.attested}) for forms in (self.before, self.after))
        if not (before and after):
            return "breaks" if after else "fixes"
        return "still wrong" if before == after else "improves" if after < before else "worsens"


def paradigms(forms: Iterable[Form]) -> Paradigms:
    found: Paradigms = {}
    for form in forms:
        found.setdefault(form.lemma, {}).setdefault(cell_key(form.tags), []).append(form)
    return found


class Comparer:
    """Finds changes. It compiles only the entries and cells that may have them."""

    def __init__(self, gold: Paradigms | None) -> None:
        self._gold = gold or {}
        self._prints = Fingerprints()
        self._suspects = Suspects(self._prints)
        self._causes = cache(self._causes_in)
        self.warnings: list[Message] = []

    def between(
        self, old: Version, new: Version, lemmas: Set[str], known: Paradigms
    ) -> list[Change]:
        """`known` has the old forms of any lemmas that have been generated already."""
        before, after = old.entries(lemmas), new.entries(lemmas)
        wanted = self._suspects.among(before, after)
        unknown = {lemma: cells for lemma, cells in wanted.items() if lemma not in known}
        old_forms = {**known, **self.tabled(old.forms(_narrowed(before, unknown)))}
        made = self.tabled(new.forms(_narrowed(after, wanted)))
        return self.changes(old_forms, made, before, after, wanted)

    def tabled(self, forms: Forms) -> Paradigms:
        if forms.more and not self.warnings:
            text = (
                f"some cells have more than {limit('results'):,} forms, and only the shortest "
                f"are compared; {remedy('results')}"
            )
            self.warnings.append(Message(text, None, "warning"))
        return paradigms(forms)

    def changes(
        self,
        old: Paradigms,
        new: Paradigms,
        before: Entries,
        after: Entries,
        wanted: Mapping[str, Set[CellKey]],
    ) -> list[Change]:
        """By class, then by cell in the order of the paradigm, then by lemma."""
        found: list[tuple[int, Change]] = []
        ranks: dict[tuple[str, CellKey], int] = {}
        for lemma in sorted(wanted):
            was, now = old.get(lemma, {}), new.get(lemma, {})
            for place, cell in enumerate({**was, **now}):
                if cell not in wanted[lemma] or was.get(cell) == now.get(cell):
                    continue
                forms = [tuple(form.form for form in side.get(cell, ())) for side in (was, now)]
                if set(forms[0]) != set(forms[1]):
                    tags = (now.get(cell) or was[cell])[0].tags
                    entries = before.get(lemma, []), after.get(lemma, [])
                    change = self._change(lemma, tags, forms, *entries)
                    found.append((ranks.setdefault((change.word_class, cell), place), change))
        found.sort(key=lambda each: (each[1].word_class, each[0], each[1].tags))
        return [change for _, change in found]

    def _change(
        self,
        lemma: str,
        tags: tuple[str, ...],
        forms: list[tuple[str, ...]],
        before: list[Entry],
        after: list[Entry],
    ) -> Change:
        cell = cell_key(tags)
        old, new = _responsible(before, cell), _responsible(after, cell)
        if len(old) > 1 or len(new) > 1:
            old, new = self._unlike(old, new, cell), self._unlike(new, old, cell)
        entries = [*old[:1], *new[:1]]
        names = dict.fromkeys(entry.inflection.group.name for entry in entries)
        attested = self._gold.get(lemma, {}).get(cell)
        return Change(
            lemma,
            tags,
            forms[0],
            forms[1],
            " → ".join(names),
            entries[-1].inflection.group.location(entries[-1].number) if entries else None,
            self._causes(old[0].inflection, new[0].inflection, cell) if old and new else (),
            None if attested is None else tuple(form.form for form in attested),
        )

    def _unlike(self, entries: list[Entry], others: list[Entry], cell: CellKey) -> list[Entry]:
        """Of a lemma's entries, those that the other version does not have as they are."""
        return [
            entry
            for entry in entries
            if not any(
                entry.slots == other.slots
                and cell
                not in self._suspects.rebuilt(((entry.inflection, 0),), ((other.inflection, 0),))
                for other in others
            )
        ]

    def _causes_in(self, old: Inflection, new: Inflection, key: CellKey) -> tuple[Cause, ...]:
        def templates(inflection: Inflection) -> dict[object, tuple[str, Location]]:
            return {
                (self._prints.language(each.language), each.reading.licensed): (
                    each.origin.owner,
                    each.origin.location._replace(column=0),
                )
                for cell in inflection.cells
                if cell_key(cell.tags) == key
                for each in cell.templates
                if each.origin
            }

        was, now = templates(old), templates(new)
        if not (was and now):  # the cell itself comes or goes
            return ()
        removed = dict(place for language, place in was.items() if language not in now)
        added = dict(place for language, place in now.items() if language not in was)
        return (
            *(Cause("removed", *place) for place in removed.items() if place[0] not in added),
            *(Cause("changed" if n in removed else "added", n, at) for n, at in added.items()),
        )


def _responsible(entries: list[Entry], key: CellKey) -> list[Entry]:
    """The entries that have a cell; if a lemma has only one, that one."""
    if len(entries) < 2:
        return entries
    return [e for e in entries if any(cell_key(cell.tags) == key for cell in e.inflection.cells)]


def _narrowed(entries: Entries, wanted: Mapping[str, frozenset[CellKey]]) -> list[Inflection]:
    batches: dict[tuple[Inflection, frozenset[CellKey]], set[int]] = {}
    for lemma, cells in wanted.items():
        for inflection, number in entries.get(lemma, ()):
            batches.setdefault((inflection, cells), set()).add(number)
    found = []
    for (inflection, keys), numbers in batches.items():
        group = inflection.group
        if own := tuple(cell for cell in inflection.cells if cell_key(cell.tags) in keys):
            kept = [number in numbers for number in range(len(group.lemmas))]
            found.append(Inflection(group.select(kept, group.formula), own))
    return found
