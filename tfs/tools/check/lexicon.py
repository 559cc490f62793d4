"""All the checks of a lexicon with word classes, in an order that keeps echoes out."""

from __future__ import annotations

from collections.abc import Iterator, Set
from functools import cache
from itertools import chain
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.compiler.product import Product
from tfs.errors import LimitError, Message, NotFiniteStateError
from tfs.logic.formula import TRUE, All
from tfs.progress import Progress, tracked
from tfs.tools.check import formations
from tfs.tools.check.archiphonemes import Archiphonemes, Leak
from tfs.tools.check.cells import Cells
from tfs.tools.check.classes import Classes, SolvedClass
from tfs.tools.check.conflicts import Conflicts
from tfs.tools.check.contradictions import Contradiction, Contradictions, contradiction_messages
from tfs.tools.check.dodging import Dodges
from tfs.tools.check.entries import EntryFaults, Fault, Kind, fault_messages
from tfs.tools.check.exemptions import Exemptions
from tfs.tools.check.likeness import Likeness
from tfs.tools.check.outcomes import Outcomes
from tfs.tools.check.realizations import idle_realizations
from tfs.tools.check.rules import RuleFaults
from tfs.tools.check.runners import Runners
from tfs.tools.check.wording import warning
from tfs.tools.explain.ancestry import Ancestry
from tfs.words.allowances import GAP, Allowance, read_allowance
from tfs.words.cache import recall, remember
from tfs.words.graph import WORD, Declaration
from tfs.words.theory import MorphologyTheory


class ClassReport(NamedTuple):
    """All that is found in one class by itself."""

    contradictions: list[Contradiction]
    faults: list[Fault]
    leaks: list[Leak]
    gaps: dict[Declaration, bool]  # those that are declared, and whether each is needed
    messages: list[Message]


def audit(
    engines: Engines, errors: list[Message], progress: Progress | None = None
) -> list[Message]:
    """`errors` are those found in reading the lexicon. While there are any, some of its entries
    may be missing, so no rule is said to apply to none."""
    classes = Classes(engines, errors)
    classes.solve(progress)
    by_entries = not errors and any(owner.lemmas for owner in classes.solved)
    nameless = () if errors else _nameless(engines.theory)
    return [*classes.messages, *nameless, *_Audit(engines, classes).messages(by_entries)]


class _Audit:
    def __init__(self, engines: Engines, classes: Classes) -> None:
        self._engines, self._theory, self._classes = engines, engines.theory, classes
        self._unknown = set(classes.unsolved)
        self._skipped: list[Message] = []
        product = Product(engines.graph_of([owner.group for owner in classes.solved]))
        self._product, self._runners = product, Runners(product)
        self._checked = [one for one in classes.solved if self._is_finite_state(one)]
        self._concrete = [owner for owner in self._checked if owner.concrete]
        self._conflicts = Conflicts(self._runners)
        self._archiphonemes = Archiphonemes(self._theory, self._runners, self._checked)
        self._outcomes = cache(lambda shapes: Outcomes(self._runners, has_shapes=shapes))
        slots = (column for owner in classes.solved for column in owner.group.slots)
        self._used = set("".join(map("".join, slots)))

    def messages(self, by_entries: bool) -> Iterator[Message]:
        theory, product, unknown = self._theory, self._product, self._unknown
        reports = {owner: self._report(owner) for owner in tracked(self._concrete, "checking")}
        contradictions = [each for report in reports.values() for each in report.contradictions]
        yield from self._skipped
        yield from chain.from_iterable(report.messages for report in reports.values())
        yield from contradiction_messages(contradictions)
        yield from fault_messages(each for report in reports.values() for each in report.faults)
        yield from self._archiphonemes.messages(e for one in reports.values() for e in one.leaks)
        needed = {gap for report in reports.values() for gap in report.gaps if report.gaps[gap]}
        conflicting = {rule.location for each in contradictions for rule in each.rules}
        if formed := [owner for owner in self._concrete if self._is_formed(owner)]:
            faults = ((o, fault) for o, report in reports.items() for fault in report.faults)
            faulty = {
                (o.number, each.entry) for o, each in faults if each.kind is not Kind.UNTAGGED
            }
            words = formations.FormedWords(self._runners, formed, faulty)
            needed |= words.needed
            yield from words.messages(by_entries=by_entries and not faulty and not unknown)
            yield from formations.open_lemmas(product, formed)
            yield from formations.conversion_cycles(product)
        yield from formations.doubts(product)
        dodges = Dodges(self._runners)
        yield from dodges.messages(
            [i for o in self._concrete for i in product.inflections(WORD, o.number)]
        )
        conflicting |= dodges.dodged
        rules = RuleFaults(theory, self._runners, self._concrete, unknown, conflicting, by_entries)
        yield from rules.messages(self._classes.unused)
        solved, unsolved = self._classes.solved, self._classes.unsolved
        yield from idle_realizations(theory, product, solved, unsolved, by_entries)
        if by_entries:
            gaps = (gap for one, report in reports.items() if one.has_words for gap in report.gaps)
            yield from _needless_gaps(theory, [gap for gap in gaps if gap not in needed], unknown)
            yield from formations.unused_bound_cells(product, unknown)
            yield from Exemptions(self._engines, self._runners, self._concrete, unknown).messages()
        yield from Likeness(self._runners).messages(self._checked)

    def _is_formed(self, owner: SolvedClass) -> bool:
        inflections = self._product.inflections(WORD, owner.number)
        return not owner.group.strings or any(each.has_daughters for each in inflections)

    def _is_finite_state(self, owner: SolvedClass) -> bool:
        """Compiles the class's templates, and tells if that cannot be done."""
        product, runners, automata = self._product, self._runners, self._product.automata
        try:
            for inflection in product.inflections(WORD, owner.number):
                for sign in runners.signs(inflection):
                    conditions = (template for _, template in sign.start.stems.conditions)
                    for template in (*runners.templates(sign), *conditions):
                        (automata.get if template.rank is None else automata.transducer)(template)
        except (NotFiniteStateError, LimitError) as error:
            if owner.concrete:
                self._skipped.append(self._not_checked(owner, error.message))
            return False
        return True

    def _not_checked(self, owner: SolvedClass, why: Message) -> Message:
        self._unknown |= owner.ancestry.keys
        text = f"the forms of {owner.group.name} are not checked: {why.text}"
        return warning(text, why.location or owner.location)

    def _report(self, owner: SolvedClass) -> ClassReport:
        """A class that was found sound is not examined again until an edit reaches it.

        One with a fault is, since its messages cite lines that may have moved.
        """
        pairs = map(self._runners.changes, self._product.inflections(WORD, owner.number))
        rewritten = self._used.intersection(above for above, _ in chain(*pairs))
        key = self._engines.class_key(owner.group)
        key = key.plus((sorted(rewritten), self._archiphonemes.symbols))
        if (gaps := recall("check", key)) is not None:
            return ClassReport([], [], [], dict(gaps), [])
        try:
            report = self._examined(owner)
        except LimitError as error:
            return ClassReport([], [], [], {}, [self._not_checked(owner, error.message)])
        if not (report.contradictions or report.faults or report.leaks or report.messages):
            remember("check", key, list(report.gaps.items()))
        return report

    def _examined(self, owner: SolvedClass) -> ClassReport:
        product, runners = self._product, self._runners
        cells = Cells(product, product.inflections(WORD, owner.number))
        facts = (arc.facts for each in cells.inflections for arc in each.all_arcs())
        gaps = {d: False for each in facts for d in each.declarations if d.kind == GAP}
        leaks = list(self._archiphonemes.leaks(owner, cells))
        if self._is_formed(owner):
            return ClassReport([], [], leaks, gaps, [])
        found = Contradictions(runners, self._conflicts, owner, cells, self._used)
        outcomes = self._outcomes(any(map(runners.has_shapes, cells.inflections)))
        entries = EntryFaults(product, outcomes, owner, cells, found.is_hopeless)
        gaps = {gap: gap in entries.needed or found.needs(gap) for gap in gaps}
        return ClassReport(found.found, entries.faults, leaks, gaps, found.messages)


def _nameless(theory: MorphologyTheory) -> Iterator[Message]:
    """What spells out a stem was meant as an entry, unless entries inherit that stem."""
    entries = theory.entries
    terms = {group.term for group in entries.groups} if entries.nameless else ()
    used = {key for term in terms for key in Ancestry(theory, term).keys}
    for key, location in entries.nameless.items():
        if key not in used:
            text = f'{key} has a stem but no LEMMA, so it is no entry; add LEMMA "{key}"'
            yield warning(text, location)


def _needless_gaps(
    theory: MorphologyTheory, gaps: list[Declaration], unknown: Set[str]
) -> Iterator[Message]:
    """Whoever declares a gap may expect the declaration to take the forms away."""
    for name, location in dict.fromkeys((gap.name, gap.location) for gap in gaps):
        formula = read_allowance(theory, theory.grammar.defined[name.lower()])
        parts = formula.parts if isinstance(formula, All) else ()
        allowances = (part for part in parts if isinstance(part, Allowance))
        is_specific = any(one.kinds == [GAP] and one.description is not TRUE for one in allowances)
        if is_specific and name.lower() not in unknown:
            text = f"{name} declares a gap, but every entry has a form there; a declaration removes"
            remedy = "none, so rule the cells out with ! in the class, or remove it"
            yield warning(f"{text} {remedy}", location)
