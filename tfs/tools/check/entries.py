"""Entries with a cell that has no form, or several."""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import NamedTuple

from tfs.errors import Location, Message
from tfs.tools.check.cells import Way
from tfs.tools.check.census import Census
from tfs.tools.check.classes import WordClass
from tfs.tools.check.walker import Tally, Walker, head_of
from tfs.tools.check.wording import cells_named, joined, likewise
from tfs.tools.explain.layout import Layout, Segment
from tfs.tools.explain.spelling import Spelling
from tfs.unifier.inflector import Entry, Inflector
from tfs.words.allowances import GAP, VARIATION, Allowance

_TOLD = 10  # entries of one class with one kind of fault; the rest are listed under the last

# What may be wrong in a cell. The last two are suspicions: two alignments may have one surface.
_UNFILLED, _MISFIT, _REJECTED, _SEVERAL, _UNTAGGED = range(5)
_REMEDIES = {
    _UNFILLED: "add a rule, or declare the gap with declared-gap",
    _MISFIT: "change the entry's class, or declare the gap with declared-gap",
    _REJECTED: "change the rules or the entry's class, or declare the gap with declared-gap",
    _SEVERAL: "add a rule that chooses, or declare the variation with declared-variation",
    _UNTAGGED: "add a tag that tells them apart, or declare the variation with declared-variation",
}

_Column = tuple[Walker, tuple[Segment, ...]]


class _Fault(NamedTuple):
    owner: WordClass
    entry: int
    kind: int
    cells: list[list[Way]]

    @property
    def lemma(self) -> str:
        return self.owner.group.lemmas[self.entry]

    @property
    def location(self) -> Location:
        return self.owner.group.location(self.entry)

    @property
    def strings(self) -> list[str]:
        return [column[self.entry] for column in self.owner.group.slots]


class EntryFaults:
    """The `hopeless` ways have been reported with their class."""

    def __init__(self, census: Census, inflector: Inflector, hopeless: Set[Way]) -> None:
        self._inflector = inflector
        self._census = census
        self._hopeless = hopeless
        self.needed: set[Allowance] = set()
        by_cause: dict[object, list[_Fault]] = {}
        for owner in census.ways:
            for fault in self._faults(owner) if owner.group.lemmas else ():
                names = tuple(ways[0].name for ways in fault.cells)
                cause = names if fault.kind in (_UNFILLED, _UNTAGGED) else owner.group.name
                by_cause.setdefault((fault.kind, cause), []).append(fault)
        self.messages = [message for faults in by_cause.values() for message in self._tell(faults)]

    def _readings(self, way: Way) -> list[tuple[Walker, Layout]]:
        """The way's form, its underlying form if that can fail, and its conditions."""
        census, layout = self._census, way.layout
        if layout is None:
            return []
        tests = [layout] * bool(layout.frame.shapes) + census.conditions(way)
        return [(census.forms(layout.frame), layout), *((census.fits(t.frame), t) for t in tests)]

    def _faults(self, owner: WordClass) -> Iterator[_Fault]:
        """Entries that bring each walker to the same place have the same faults."""
        group, ways = owner.group, self._census.ways[owner]
        columns: dict[_Column, int] = {}
        plans: dict[Way, list[tuple[Walker, tuple[Segment, ...], int, int]]] = {}
        for way in ways:
            plans[way] = []
            for walker, (_, segments) in self._readings(way):
                done = head_of(segments)
                column = columns.setdefault((walker, segments[:done]), len(columns))
                plans[way].append((walker, segments, done, column))
        size = len(group.lemmas)
        heads = [walker.heads(head, group.slots, size) for walker, head in columns]
        counted: dict[tuple[Way, int, Tally], int] = {}
        verdicts: dict[tuple[Tally, ...], dict[int, list[list[Way]]]] = {}
        by_counts: dict[tuple[int | None, ...], dict[int, list[list[Way]]]] = {}

        def count(way: Way, tallies: tuple[Tally, ...]) -> int | None:
            """None if the way is not for this entry."""
            numbers = []
            for index, (walker, segments, done, column) in enumerate(plans[way]):
                key = (way, index, tallies[column])
                if key not in counted:
                    counted[key] = walker.count(tallies[column], segments, done)
                numbers.append(counted[key])
            return None if 0 in numbers[1:] else next(iter(numbers), 0)

        for entry, tallies in enumerate(zip(*heads, strict=True) if heads else [()] * size):
            if tallies not in verdicts:
                counts = tuple(count(way, tallies) for way in ways)
                if counts not in by_counts:
                    by_counts[counts] = self._suspects(dict(zip(ways, counts, strict=True)))
                verdicts[tallies] = by_counts[counts]
            if verdicts[tallies]:
                yield from self._confirmed(owner, entry, verdicts[tallies])

    def _suspects(self, counts: dict[Way, int | None]) -> dict[int, list[list[Way]]]:
        found: dict[int, list[list[Way]]] = {}

        def is_several(ways: list[Way]) -> bool:
            paths = {way.layout: counts[way] or 0 for way in ways if counts[way]}
            return sum(paths.values()) > 1 and not any(way.allowances(VARIATION) for way in ways)

        for way in counts:
            cell, rivals = way.alternatives, way.rivals
            if (
                way is rivals[0]
                and len(rivals) > len(cell)
                and way.cell.tags
                and is_several(rivals)
            ):
                found.setdefault(_UNTAGGED, []).append([w for w in rivals if counts[w]])
            if way is not cell[0]:
                continue
            if is_several(cell):
                found.setdefault(_SEVERAL, []).append([w for w in cell if counts[w]])
            tried = [w for w in cell if counts[w] is not None]
            # A cell whose templates the stem does not fit gives way to another with its tags.
            has_another = any(counts[w] is not None for w in rivals)
            if any(map(counts.get, cell)) or (not tried and (has_another or way is not rivals[0])):
                continue
            if allowances := [each for w in cell for each in w.allowances(GAP)]:
                self.needed.update(allowances)
            elif way not in self._hopeless:
                kind = _MISFIT if not tried else _REJECTED if tried[0].layout else _UNFILLED
                found.setdefault(kind, []).append(tried or cell)
        return found

    def _confirmed(
        self, owner: WordClass, entry: int, suspects: dict[int, list[list[Way]]]
    ) -> Iterator[_Fault]:
        for kind, cells in suspects.items():
            fault = _Fault(owner, entry, kind, cells)
            if kind < _SEVERAL or any(self._varies(fault, ways) for ways in cells):
                yield fault

    def _forms(self, fault: _Fault, ways: list[Way]) -> list[str]:
        found: dict[str, None] = {}
        for layout, way in {way.layout: way for way in ways if way.layout}.items():
            forms = self._census.forms(layout.frame).surfaces(layout.segments, fault.strings)
            if way.cell.recipe.refusal:  # only the unifier sees that two copies are spelled alike
                entry = Entry(fault.owner.inflection, fault.entry)
                forms = [form for form in forms if self._inflector.spells(entry, way.cell, form)]
            found.update(dict.fromkeys(forms))
        return list(found)

    def _varies(self, fault: _Fault, ways: list[Way]) -> bool:
        if fault.kind == _SEVERAL:
            return len(self._forms(fault, ways)) > 1
        cells = {way.features: [w for w in way.alternatives if w in ways] for way in ways}
        return len({frozenset(self._forms(fault, cell)) for cell in cells.values()}) > 1

    def _tell(self, faults: list[_Fault]) -> Iterator[Message]:
        kind = faults[0].kind
        faults.sort(key=lambda fault: fault.location)
        told = faults[: 1 if kind in (_UNFILLED, _UNTAGGED) else _TOLD]
        for fault in told:
            rest = [other.lemma for other in faults[len(told) :]] if fault is told[-1] else []
            text = f"{fault.lemma} {self._account(fault)}; {_REMEDIES[kind]}{likewise(rest)}"
            yield Message(text, fault.location, "warning" if kind == _UNTAGGED else "error")

    def _account(self, fault: _Fault) -> str:
        kind, strings, cells = fault.kind, fault.strings, fault.cells
        if kind >= _SEVERAL:
            cells = [ways for ways in cells if self._varies(fault, ways)]
        way, where = cells[0][0], cells_named(ways[0].name for ways in cells)
        first = "" if len(cells) == 1 else "in the first, "
        if kind == _UNTAGGED:
            where = cells_named(each.name for each in cells[0])
            return f"has {joined(self._forms(fault, cells[0]))} under the same tags, in {where}"
        if way.layout is None:
            slots = (".".join(contest.slot) for contest in way.cell.contests if not contest.winners)
            owner = fault.owner.group.name
            return f"has no form in {where}: no realization rule of {owner} fills {joined(slots)}"
        layout = way.layout.filled(strings)
        spelling = Spelling(self._census.space, layout, fault.owner.ancestry.rule)
        underlying = "".join("".join(s) if isinstance(s, tuple) else "…" for s in layout.segments)
        if kind == _REJECTED:
            rules = spelling.conflict
            verb = "contradict each other on" if len(rules) > 1 else "rejects"
            return f"has no form in {where}: {first}{joined(rules)} {verb} {underlying}"
        if kind == _MISFIT:
            unfit = f"{underlying} does not fit {joined(spelling.misfits or ['its class'])}"
            why = "its strings do not fit what its class asks of them" if spelling.fits else unfit
            if sum(len(ways[0].rivals) for ways in cells) == len(self._census.ways[fault.owner]):
                return f"has no form at all: {why}"
            return f"has no form in {where}: {first}{why}"
        forms = self._forms(fault, cells[0])
        alignments = (spelling.alignment(spelling.attempt(form)) for form in spelling.forms[:4])
        free = [rule for one in alignments for c in one.changes if c.optional for rule in c.rules]
        why = f", since {joined(free)} leave{'s' * (len(set(free)) == 1)} a choice" if free else ""
        return f"has several forms in {where}: {first}{joined(forms)}{why}"
