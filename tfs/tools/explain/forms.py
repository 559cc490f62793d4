"""The derivations of an entry's cells, and of a lexical string under some rules."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import inf
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.readers import Phonology
from tfs.errors import NotFiniteStateError
from tfs.limits import limit
from tfs.phrases import listing
from tfs.rules import regular as r
from tfs.rules.regular import Constraint
from tfs.rules.shapes import PairLists, follow
from tfs.tools.explain import layout
from tfs.tools.explain.ancestry import Ancestry
from tfs.tools.explain.records import Derivation, Rule, Slot
from tfs.tools.explain.space import Space
from tfs.tools.explain.spelling import Spelling
from tfs.unifier.cells import Cell
from tfs.unifier.inflector import Entry, Inflector
from tfs.words.paradigms.recipes import RuleSet
from tfs.words.theory import MorphologyTheory

_ALIGNED = 10  # forms of one cell


class _Case(NamedTuple):
    """`spelling` is None where there is no underlying form; the derivation's notes say why."""

    derivation: Derivation
    spelling: Spelling | None
    copies_agree: Callable[[str], bool] | None = None  # where the form has one part twice


def of_entry(
    inflector: Inflector, lemma: str, tags: Sequence[str], form: str | None
) -> tuple[list[Derivation], list[str]]:
    """The derivations, and notes on the entry as a whole."""
    entries = inflector.find(lemma)
    cases = [case for entry in entries for case in _cases(inflector, entry, set(tags))]
    notes = []
    if not cases:
        cells = dict.fromkeys(";".join(c.tags) for e in entries for c in e.inflection.cells)
        notes.append(f"its cells are {listing([*cells])}")
    derivations = _derive(cases, form)
    if form is not None and not any(form in derivation.forms for derivation in derivations):
        others = [
            ";".join(cell.tags)
            for entry in entries
            for cell in entry.inflection.filled()
            if not set(tags) <= set(cell.tags) and inflector.spells(entry, cell, form)
        ]
        notes += [f"{form} is its form in {listing([*dict.fromkeys(others)])}"] if others else []
    return derivations, notes


def of_string(
    sets: list[RuleSet],
    lexical: Sequence[str],
    form: str | None,
    name: str,
    cite: Callable[[Constraint], Rule],
) -> list[Derivation]:
    layouts = [layout.of_rules(rules).filled([lexical]) for rules in sets]
    space = Space(layouts)
    blank = Derivation((), name, None, [], False, [], [], [], [])
    return _derive([_Case(blank, Spelling(space, one, cite)) for one in layouts], form)


def _cases(inflector: Inflector, entry: Entry, tags: set[str]) -> list[_Case]:
    theory, group, strings = inflector.theory, entry.inflection.group, entry.slots
    entry.inflection.filled()  # refuses an entry that is inconsistent or incomplete
    cells = [cell for cell in entry.inflection.cells if tags <= set(cell.tags)]
    layouts = {c: layout.of_cell(theory, c, strings).filled(strings) for c in cells if not c.is_gap}
    space, cases = Space(layouts.values()), []
    for cell in cells:
        ancestry = Ancestry(theory, group.term, cell.solution.root.type)
        slots, place = [*_slots(theory, cell, entry, ancestry)], group.location(entry.number)
        derivation = Derivation(cell.tags, group.name, place, [], False, slots, [], [], [])
        try:
            spelling = None if cell.is_gap else Spelling(space, layouts[cell], ancestry.rule)
        except NotFiniteStateError:
            forms, more = inflector.surfaces(cell, strings)
            notes = ["one of its rules is not finite-state, so no change is traced to a rule"]
            cases.append(_Case(derivation._replace(forms=forms, more=more, notes=notes), None))
            continue
        derivation.notes.extend(_obstacles(cell, spelling, entry))
        copies = partial(inflector.spells, entry, cell) if cell.recipe.refusal else None
        cases.append(_Case(derivation, None if derivation.notes else spelling, copies))
    # A cell may have one alternative for each shape of stem, and the others are of no interest.
    fitted = {case.derivation.tags for case in cases if case.spelling}
    return [
        case
        for cell, case in zip(cells, cases, strict=True)
        if case.spelling or case.derivation.forms or cell.is_gap or cell.tags not in fitted
    ]


def _obstacles(cell: Cell, spelling: Spelling | None, entry: Entry) -> Iterator[str]:
    for contest in cell.contests:
        if not contest.winners:
            yield f"no realization rule fills {'.'.join(contest.slot)} in this cell"
    if spelling and not spelling.fits:
        names = " and ".join(map(str, spelling.misfits)) or "what its class says of the form"
        yield f"the entry's strings do not fit {names}"
    for slot, language in cell.recipe.conditions:
        if not Phonology(RuleSet((), cell.recipe.rules.pairs), []).fits(
            language, entry.slots[slot]
        ):
            path = ".".join(entry.inflection.group.slot_paths[slot])
            yield f"{path} {entry.slots[slot]} does not fit the template that this cell has for it"


def _slots(theory: MorphologyTheory, cell: Cell, entry: Entry, by: Ancestry) -> Iterator[Slot]:
    root, name = cell.solution.root, theory.grammar.features.name
    lists = PairLists(theory, cell.solution.deferred)
    form, morph = follow(root, theory.words.form_path), follow(root, theory.words.form_path[:1])
    assert form is not None and morph is not None
    contests = {".".join(contest.slot): contest for contest in cell.contests}
    nodes = {follow(morph, (feature,)): feature for feature in morph.arcs or () if feature >= 0}
    parts = {f"MORPH.{name(nodes[node])}": node for node in lists.within(form) if node in nodes}
    for path in dict.fromkeys((*parts, *contests)):
        node, contest = parts.get(path), contests.get(path)
        symbols = (
            None if node is None else _underlying(lists.shape(node, copying=True), entry.slots)
        )
        value = None if symbols is None else "".join(symbols)
        if contest:
            rules = ([*map(by.rule, some)] for some in (contest.winners, contest.beaten))
            yield Slot(path, value if contest.winners else None, next(rules), next(rules))
        elif node and node is not form:
            templates = lists.templates.get(node, [])
            given = [t for t in templates if isinstance(t.language, r.Slot)]
            sources = [t for t in templates if not t.reading.two_sided] or templates
            source = by.rule(sources[0].constraint) if sources and not given else None
            yield Slot(path, value, [], [], source)


def _underlying(shape: r.Regular, strings: list[str]) -> tuple[str, ...] | None:
    if isinstance(shape, r.Intersection):
        found = (_underlying(part, strings) for part in shape.parts)
        return next((symbols for symbols in found if symbols is not None), None)
    if not isinstance(shape, r.Concatenation):
        return r.lexical_string(shape, strings)
    parts = [_underlying(part, strings) for part in shape.parts]
    return None if None in parts else tuple(symbol for part in parts for symbol in part or ())


def _derive(cases: list[_Case], form: str | None) -> list[Derivation]:
    """Given a form, only the cases that generate it, or else the one that comes closest."""
    derivations = [_derivation(case, form) for case in cases]
    if form is None or not any(case.spelling for case in cases):
        return derivations
    costs = [case.spelling.attempt(form).cost if case.spelling else inf for case in cases]
    generating = [derivation for derivation in derivations if form in derivation.forms]
    return generating or [derivations[costs.index(min(costs))]]


def _derivation(case: _Case, form: str | None) -> Derivation:
    derivation, spelling, copies_agree = case
    if spelling is None:
        return derivation
    forms = [normalize("NFC", one) for one in spelling.forms[: limit("results")]]
    if form is not None and form not in forms and spelling.attempt(form).is_admitted:
        forms.append(form)  # it lies beyond the limit on results
    if copies_agree and (unlike := [one for one in forms if not copies_agree(one)]):
        forms = [one for one in forms if one not in unlike]
        if form in unlike or not forms:
            text = "the copies of a part must be spelled alike, which rules out"
            derivation.notes.append(f"{text} {form if form in unlike else listing(unlike)}")
    shown = forms[:_ALIGNED] if form is None else [form]
    aligned = [spelling.alignment(spelling.attempt(one)) for one in shown]
    return derivation._replace(
        forms=forms,
        more=len(spelling.forms) > limit("results"),
        alignments=aligned or spelling.dilemma(),
        conflict=spelling.conflict,
    )
