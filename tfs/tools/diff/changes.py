"""The cells whose forms differ between two versions of a lexicon."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from tfs.compiler.derivations import Derivation
from tfs.compiler.product import Inflection
from tfs.errors import Location, Message
from tfs.forms import Form, Forms, joined
from tfs.limits import limit, remedy
from tfs.rules.regular import Replacement, digest
from tfs.tools.diff.counting import CellCounter, Counts
from tfs.tools.diff.formed import Extent, differing_words
from tfs.tools.diff.versions import Version
from tfs.tools.gold import Cell, Gold, word_cell
from tfs.tools.listed import Entry, SolvedClass
from tfs.words.graph import Arc, Letters

Paradigms = dict[str, dict[Cell, list[Form]]]  # by lemma, then by cell
Entries = Mapping[str, list[Entry]]
Sources = dict[object, tuple[str, Location]]  # rules and exponents, each with its type and line

_EXAMPLES = 5  # changed cells that are listed of a lemma that has too many to list


class Cause(NamedTuple):
    """A rule or an exponent that a cell gains, loses, or has in another form."""

    kind: str  # added, removed, changed, or moved among the ordered rules
    rule: str
    location: Location


class _Ordered(NamedTuple):
    name: str
    digest: str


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
    def counts(self) -> Counts:
        return Counts.of_cell(len(self.removed), len(self.added))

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
        found.setdefault(form.lemma, {}).setdefault(word_cell(form.tags), []).append(form)
    return found


class Comparer:
    """Finds changes. `unlisted` counts those that are too many to list."""

    def __init__(self, gold: Gold | None, *, explains: bool = True) -> None:
        """Unless it `explains`, a change has no class and no causes, which a ranking can spare."""
        self._explains = explains
        self._gold = gold or {}
        self._counter = CellCounter(_EXAMPLES)
        self._alike = cache(lambda old, new: old.paradigm == new.paradigm and not old.is_doubtful)
        self._sources = cache(sources)
        self.warnings: list[Message] = []
        self.unlisted = Counts()
        self.extent: Extent | None = None

    def listed(
        self, old: Version, new: Version, lemmas: Set[str], known: Mapping[str, Forms]
    ) -> list[Change]:
        """The changes in some lemmas' own cells. `known` has old forms that are already spelled."""
        before, after = old.entries(lemmas), new.entries(lemmas)
        was: Paradigms = {}
        now: Paradigms = {}
        counted: dict[str, Counts] = {}
        for lemma in before.keys() | after.keys():
            ones, others = before.get(lemma, []), after.get(lemma, [])
            if len(ones) == len(others) and all(map(self._is_same, ones, others)):
                continue
            cells, entries = [*self._gold.get(lemma, ())], (*ones, *others)
            is_large = any(each.solved.is_large for each in entries)
            if is_large and not any(each.solved.is_doubtful for each in entries):
                counted[lemma], examples = self._counter.changed_cells(ones, others)
                cells = [*dict.fromkeys([*map(word_cell, examples), *cells])]
            ready = None if is_large else known.get(lemma)
            first = ready or joined(entry.forms(cells) for entry in ones)
            second = joined(entry.forms(cells) for entry in others)
            if first != second or first.more or second.more:
                was.update(self.tabled(first, cells if lemma in counted else None))
                now.update(self.tabled(second, cells if lemma in counted else None))
        changes = self.changes(was, now, *((before, after) if self._explains else ({}, {})))
        shown = Counts.total(change.counts for change in changes if change.lemma in counted)
        self.unlisted = Counts.total([self.unlisted, *counted.values()]).less(shown)
        return changes

    def _is_same(self, old: Entry, new: Entry) -> bool:
        return self._alike(old.solved, new.solved) and old.strings == new.strings

    def formed(self, old: Version, new: Version, listed: list[Change]) -> list[Change]:
        """The shortest changes to formed words. Words of the same parts and tags are one cell."""
        removed, added, self.extent = differing_words(old, new, {each.lemma for each in listed})
        cells: dict[object, tuple[list[Form], list[Form]]] = {}
        for side, found in enumerate((removed, added)):
            for row, derivation in found.items():
                key = row.lemma, word_cell(row.tags), _parts(derivation)
                cells.setdefault(key, ([], []))[side].append(row)
        changes = []
        for was, now in cells.values():
            derivations = [*(removed[row] for row in was[:1]), *(added[row] for row in now[:1])]
            lemma, _, tags = (now or was)[0]
            word_class = derivations[-1].inflection.word_class
            found_in = [_formed_sources(derivation) for derivation in derivations]
            forms = tuple(row.form for row in was), tuple(row.form for row in now)
            causes = _causes(*found_in) if was and now else ()
            changes.append(
                Change(lemma, tags, *forms, word_class.name, word_class.location, causes)
            )
        changes.sort(key=lambda change: min((len(f), f) for f in (*change.before, *change.after)))
        rest = (change.counts for change in changes[limit("results") :])
        self.unlisted = Counts.total([self.unlisted, *rest])
        shown = changes[: limit("results")]
        names = [change.word_class for change in shown]
        return sorted(shown, key=lambda change: names.index(change.word_class))

    def attested(self, old: Mapping[str, Forms], new: Mapping[str, Forms]) -> list[Change]:
        """The changes in the gold file's cells, from the forms by which `test` judges them."""
        was, now = (self.tabled(joined(side.values())) for side in (old, new))
        return [change for change in self.changes(was, now, {}, {}) if change.attested]

    def tabled(self, forms: Forms, cells: Collection[Cell] | None = None) -> Paradigms:
        if forms.more and not self.warnings:
            text = (
                f"some cells have more than {limit('results'):,} forms, and only the shortest "
                f"are compared; {remedy('results')}"
            )
            self.warnings.append(Message(text, None, "warning"))
        return paradigms(
            forms if cells is None else (f for f in forms if word_cell(f.tags) in cells)
        )

    def changes(
        self, old: Paradigms, new: Paradigms, before: Entries, after: Entries
    ) -> list[Change]:
        """By class, then by cell in the order of the paradigm, then by lemma."""
        found: list[tuple[int, Change]] = []
        ranks: dict[tuple[str, Cell], int] = {}
        for lemma in sorted(old.keys() | new.keys()):
            was, now = old.get(lemma, {}), new.get(lemma, {})
            for place, cell in enumerate({**was, **now}):
                if was.get(cell) == now.get(cell):
                    continue
                forms = [
                    (*dict.fromkeys(f.form for f in each.get(cell, ())),) for each in (was, now)
                ]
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
        old: list[Entry],
        new: list[Entry],
    ) -> Change:
        cell = word_cell(tags)
        if len(old) > 1 or len(new) > 1:
            old, new = self._unlike(old, new, cell), self._unlike(new, old, cell)
        entries = [*old[:1], *new[:1]]
        names = dict.fromkeys(entry.solved.group.name for entry in entries)
        attested = self._gold.get(lemma, {}).get(cell)
        found_in = [self._sources(entry.solved, cell) for entry in entries]
        return Change(
            lemma,
            tags,
            forms[0],
            forms[1],
            " → ".join(names),
            entries[-1].solved.group.location(entries[-1].row) if entries else None,
            _causes(*found_in) if old and new else (),
            None if attested is None else tuple(form.form for form in attested),
        )

    def _unlike(self, entries: list[Entry], others: list[Entry], cell: Cell) -> list[Entry]:
        """Of a lemma's entries, those that give a cell forms that no entry of the other does."""

        def forms(entry: Entry) -> set[str]:
            return {form.form for form in entry.forms([cell]) if word_cell(form.tags) == cell}

        theirs = [set(), *map(forms, others)]
        return [entry for entry in entries if forms(entry) not in theirs]


def sources(solved: SolvedClass, cell: Cell) -> Sources:
    """The rules and exponents of a class's cell."""
    paths = solved.paths(cell)
    return dict(source for each in paths for source in _path_sources(each.inflection, each.arcs))


def _formed_sources(derivation: Derivation) -> Sources:
    signs = ((sign.inflection, [step.arc for step in sign.steps]) for sign in derivation.signs())
    return dict(source for sign in signs for source in _path_sources(*sign))


def _path_sources(
    inflection: Inflection, arcs: Sequence[Arc]
) -> Iterator[tuple[object, tuple[str, Location]]]:
    spans = (span.template for arc in arcs for span in arc.within)
    for template in sorted((*inflection.start.rules, *spans), key=lambda each: each.rank or 0):
        if template.location:
            place = template.name, template.location._replace(column=0)
            rule = template.language
            if isinstance(rule, Replacement):  # a new rule shifts the ranks of those after it
                yield _Ordered(template.name, digest(replace(rule, rank=0))), place
            else:
                yield (template.key, template.licensed), place
    for arc in arcs:
        if isinstance(arc.content, Letters) and arc.owner and arc.location:
            yield (arc.part, arc.content), (arc.owner, arc.location._replace(column=0))


def _causes(was: Sources, now: Sources) -> tuple[Cause, ...]:
    if not (was and now):  # the cell itself comes or goes
        return ()
    removed = dict(place for source, place in was.items() if source not in now)
    added = dict(place for source, place in now.items() if source not in was)
    orders = (
        [s for s in side if isinstance(s, _Ordered) and s in was and s in now]
        for side in (was, now)
    )
    moved = dict(now[after] for before, after in zip(*orders, strict=True) if before != after)
    return (
        *(Cause("moved", *place) for place in moved.items()),
        *(Cause("removed", *place) for place in removed.items() if place[0] not in added),
        *(Cause("changed" if n in removed else "added", n, at) for n, at in added.items()),
    )


def _parts(derivation: Derivation) -> tuple[str, ...]:
    """The names of a word's formations, and the lemmas of its entries."""
    classes = ((sign.inflection.word_class, sign.entry) for sign in derivation.signs())
    return tuple(each.name if entry is None else each.lemmas[entry] for each, entry in classes)
