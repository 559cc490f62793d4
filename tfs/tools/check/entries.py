"""Entries with a cell that has no form, or several."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import NamedTuple

from tfs.compiler.listing import rank
from tfs.compiler.product import Product
from tfs.errors import Location, Message
from tfs.tools.check.cells import Cell, CellGraph, Cells, Thread, Word
from tfs.tools.check.classes import SolvedClass
from tfs.tools.check.forms import forms, optional_rules
from tfs.tools.check.outcomes import Outcome, Outcomes, Witnesses, is_for
from tfs.tools.check.wording import CELLS_NAMED, cells_named, joined, likewise
from tfs.tools.explain.blame import blame
from tfs.tools.explain.records import Rule
from tfs.words.allowances import BOUND, GAP, VARIATION
from tfs.words.graph import Declaration, Template

_TOLD = 10  # entries of one class with one kind of fault; the rest are listed under the last


class Kind(Enum):
    """What may be wrong in a cell, each with its remedy."""

    UNFILLED = "add a rule, or declare the gap with declared-gap"
    MISFIT = "change the entry's class, or declare the gap with declared-gap"
    REJECTED = "change the rules or the entry's class, or declare the gap with declared-gap"
    SEVERAL = "add a rule that chooses, or declare the variation with declared-variation"
    UNTAGGED = "add a tag that tells them apart, or declare the variation with declared-variation"


class Fault(NamedTuple):
    location: Location
    lemma: str
    entry: int
    kind: Kind
    cause: str  # faults of one kind and cause are told together
    account: str  # empty for those that will only be counted


def verdict(outcomes: Outcomes, outcome: Outcome) -> tuple[Kind | None, list[Thread]]:
    """What is wrong with some whole words, be it declared or not, and the threads that it is on.

    Two alignments may have one surface, so several forms are still to be confirmed.
    """
    tracks = [(t, track) for t, track in outcomes.accepted(outcome) if not t.declares(BOUND)]
    spelled = [(thread, track.text) for thread, track in tracks if not track.origin.is_bare]
    if spelled:
        is_several = len({text for _, text in spelled}) > 1
        return Kind.SEVERAL if is_several else None, [thread for thread, _ in spelled]
    threads = [thread for thread, _ in tracks]
    if not threads:
        return Kind.MISFIT, []
    return Kind.UNFILLED if all(thread.is_gap for thread in threads) else Kind.REJECTED, threads


def excuses(kind: Kind, threads: Iterable[Thread]) -> set[Declaration]:
    """The declarations that say that the author knows."""
    wanted = VARIATION if kind is Kind.SEVERAL else GAP
    return {each for thread in threads for each in thread.declarations if each.kind == wanted}


class EntryFaults:
    """Those of one class. `needed` are the declared gaps that some entry has."""

    def __init__(
        self,
        product: Product,
        outcomes: Outcomes,
        owner: SolvedClass,
        cells: Cells,
        is_hopeless: Callable[[Cell], bool],
    ) -> None:
        self.faults: list[Fault] = []
        self.needed: set[Declaration] = set()
        self._product, self._outcomes = product, outcomes
        self._owner, self._cells, self._is_hopeless = owner, cells, is_hopeless
        by_cause: dict[tuple[Kind, str], list[int]] = {}
        for entries in outcomes.alike(cells.inflections):
            for kind, witnesses in self._faults(entries[0]).items():
                is_shared = kind in (Kind.UNFILLED, Kind.UNTAGGED)  # by classes with these cells
                cause = self._where(witnesses) if is_shared else owner.group.name
                by_cause.setdefault((kind, cause), []).extend(entries)
        for (kind, cause), entries in by_cause.items():
            for place, entry in enumerate(sorted(entries, key=owner.group.location)):
                is_told = place < _most_told(kind)
                own = self._faults(entry).get(kind) if is_told else None
                if own or not is_told:
                    account = self._account(kind, own) if own else ""
                    location, lemma = owner.group.location(entry), owner.lemmas[entry]
                    self.faults.append(Fault(location, lemma, entry, kind, cause, account))

    def _faults(self, entry: int) -> dict[Kind, Witnesses]:
        """A cell whose templates the stem does not fit gives way to another with its tags."""
        cells, found = self._cells, dict[Kind, Witnesses]()
        suspects = list(self._suspects(cells.by_features, entry))
        if cells.by_tags is not cells.by_features:
            suspects = [(kind, some) for kind, some in suspects if kind is not Kind.MISFIT]
            for kind, some in self._suspects(cells.by_tags, entry):
                if kind in (Kind.MISFIT, Kind.SEVERAL):
                    suspects.append((kind if kind is Kind.MISFIT else Kind.UNTAGGED, some))
        for kind, (total, witnesses) in suspects:
            confirmed = witnesses  # where they are only a sample, the class may not tell them all
            if kind is not Kind.REJECTED or total == len(witnesses):
                confirmed = [cell for cell in witnesses if self._is_confirmed(kind, cell)]
            if confirmed:
                others, known = found.get(kind, (0, []))
                total += others + len(confirmed) - len(witnesses)
                found[kind] = Witnesses(total, sorted([*known, *confirmed], key=_rank))
        return found

    def _suspects(self, graph: CellGraph, entry: int) -> Iterator[tuple[Kind, Witnesses]]:
        for outcome, witnesses in self._outcomes.of(graph, entry).items():
            kind, threads = verdict(self._outcomes, outcome)
            if kind is Kind.MISFIT:
                words = (thread for thread in outcome.state.threads if not thread.declares(BOUND))
                threads = [thread for thread in words if is_for(thread.inflection, entry)]
            if kind is None or not threads:
                continue
            if not (
                declared := excuses(
                    kind, threads if kind is Kind.SEVERAL else outcome.state.threads
                )
            ):
                yield kind, witnesses
            elif kind is not Kind.MISFIT or graph is self._cells.by_tags:
                self.needed |= declared

    def _is_confirmed(self, kind: Kind, cell: Cell) -> bool:
        if kind is Kind.SEVERAL:
            return len(forms(self._product, _spelled(cell))) > 1
        if kind is Kind.UNTAGGED:
            by_cell = self._forms_by_cell(cell).values()
            return bool(self._cells.tags(cell.words()[0])) and len({*map(frozenset, by_cell)}) > 1
        return kind is not Kind.REJECTED or not self._is_hopeless(cell)

    def _forms_by_cell(self, rivals: Cell) -> dict[str, list[str]]:
        """The cells that have the same tags, by name, if they have forms."""
        words: dict[str, list[Word]] = {}
        for word in _spelled(rivals):
            words.setdefault(self._cells.name(word), []).append(word)
        return {name: some for name in words if (some := forms(self._product, words[name]))}

    def _where(self, witnesses: Witnesses) -> str:
        names = (self._cells.name(next(cell.ways())) for cell in witnesses.cells[:CELLS_NAMED])
        return cells_named(names, witnesses.total)

    def _account(self, kind: Kind, witnesses: Witnesses) -> str:
        cell, where = witnesses.cells[0], self._where(witnesses)
        first = "" if witnesses.total == 1 else "in the first, "
        if kind is Kind.UNTAGGED:
            by_cell = self._forms_by_cell(cell)
            shown = joined(form for some in by_cell.values() for form in some)
            return f"has {shown} under the same tags, in {cells_named(by_cell)}"
        if kind is Kind.UNFILLED:
            parts = joined(part for word in cell.words() for part in word.gaps)
            owner = self._owner.group.name
            return f"has no form in {where}: no realization rule of {owner} fills {parts}"
        if kind is Kind.MISFIT and witnesses.total == self._cells.by_tags.size:
            return f"has no form at all: {self._misfit(cell)}"
        why = (
            self._misfit(cell)
            if kind is Kind.MISFIT
            else cause_of(self._product, kind, cell, self._cite)[0]
        )
        return (
            f"has {'several forms' if kind is Kind.SEVERAL else 'no form'} in {where}: {first}{why}"
        )

    def _cite(self, template: Template) -> Rule:
        return self._owner.ancestry.rule(template)

    def _misfit(self, cell: Cell) -> str:
        for word in _spelled(cell):
            templates = blame(self._product, word.underlying).rules
            cited = [self._cite(template) for template in templates if template.location]
            return f"{word.underlying} does not fit {joined(cited or ['its class'])}"
        for way in cell.ways():
            strings = [column[cell.entry] for column in self._owner.group.slots]
            for slot, template in way.inflection.start.stems.conditions:
                is_given = slot < len(strings) and template.location
                if is_given and not self._product.fits(template, strings[slot]):
                    return (
                        f"{strings[slot] or 'the empty string'} does not fit {self._cite(template)}"
                    )
        return "its strings do not fit what its class asks of them"


def cause_of(
    product: Product, kind: Kind, cell: Cell, cite: Callable[[Template], Rule]
) -> tuple[str, list[Template]]:
    """Why a cell has several forms, or the sound rules leave it none; and the rules at fault."""
    words = _spelled(cell)
    if kind is Kind.SEVERAL:
        free = list(dict.fromkeys(rule for word in words for rule in optional_rules(product, word)))
        why = (
            f", since {joined(map(cite, free))} leave{'s' * (len(free) == 1)} a choice"
            if free
            else ""
        )
        return joined(forms(product, words)) + why, free
    blames = (blame(product, word.underlying) for word in words)
    rules, word, _ = min(blames, key=lambda found: found.is_misfit)
    verb = "contradict each other on" if len(rules) > 1 else "rejects"
    return f"{joined([*map(cite, rules)] or ['its class'])} {verb} {word}", rules


def _spelled(cell: Cell) -> list[Word]:
    return [word for word in cell.words() if not word.gaps]


def _rank(cell: Cell) -> list[tuple[int, int]]:
    return rank(next(cell.ways()).arcs)


def _most_told(kind: Kind) -> int:
    return 1 if kind in (Kind.UNFILLED, Kind.UNTAGGED) else _TOLD


def fault_messages(found: Iterable[Fault]) -> Iterator[Message]:
    by_cause: dict[tuple[Kind, str], list[Fault]] = {}
    for fault in sorted(found, key=lambda fault: fault.location):
        by_cause.setdefault((fault.kind, fault.cause), []).append(fault)
    for (kind, _), faults in by_cause.items():
        told = [fault for fault in faults if fault.account][: _most_told(kind)]
        rest = [fault.lemma for fault in faults if fault not in told]
        for fault in told:
            text = f"{fault.lemma} {fault.account}; {kind.value}"
            text += likewise(rest) if fault is told[-1] else ""
            yield Message(text, fault.location, "warning" if kind is Kind.UNTAGGED else "error")
