"""The lexical entries that unify with a term, or that it subsumes.

The solver works on the term once, and splits it into cases. The unifier then tries each entry
against those, and the solver sees only the entries that have a residue. Entries that inflect by
paradigms are matched a class at a time.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import LimitError, Location
from tfs.logic.formula import All, Formula, Is, Path, conjoin
from tfs.logic.negation import negate
from tfs.logic.propagation import Release
from tfs.logic.references import subterms
from tfs.logic.residues import Residues
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.logic.store import find
from tfs.logic.structure import FeatureStructure
from tfs.logic.theory import Theory
from tfs.progress import tracked
from tfs.rules.constraints import Pending
from tfs.rules.regular import Slot
from tfs.rules.scripts import Script
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Name, Term
from tfs.unifier.cells import Cell, Entry, Guide
from tfs.unifier.inflector import Inflector
from tfs.words.delphin.statuses import has_lexical_entries, marked_entries, unmarked
from tfs.words.entries import Group
from tfs.words.theory import MorphologyTheory

_CASES = 64
_CELLS = 300  # of a class that has too many to list
_Entry = tuple[Location, str]  # its line, and its lemma


@dataclass(frozen=True, slots=True)
class Matches:
    """The entries that fit a term, by name or lemma, in the order of their definitions."""

    names: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, object]:
        """The `entries` that match, and those for which the question is `undecided`."""
        return {"entries": self.names, "undecided": self.undecided}


class _Case(NamedTuple):
    """A solution of the term. Negations are independent, so each is checked by itself."""

    structure: FeatureStructure
    excluded: list[tuple[Path, frozenset[int]]]
    exact: bool  # False if it says more than this


def matching_entries(engines: Engines, text: str, subsumed: bool) -> Matches:
    theory, (term, source) = engines.theory, parse_term(text)
    if theory.words.lemma is None or not theory.words.lexeme or has_lexical_entries(theory.grammar):
        return matching_instances(theory, term, source, subsumed, theory.release)
    # An entry unifies with a term if one of its forms does, and is subsumed if all of them are.
    inflector, formula = engines.inflector, theory.formula(term, source)
    where = negate(formula, theory.grammar) if subsumed else formula
    named = dict(_named_entries(theory, term, where))
    found: list[_Entry] = []
    undecided: list[str] = []
    for group in tracked(inflector.entries.groups, "matching"):
        fitting, is_complete = _fitting(inflector, group, where)
        for each in ((group.location(number), lemma) for number, lemma in enumerate(group.lemmas)):
            if each not in named and each not in fitting and not is_complete:
                undecided.append(each[1])
            elif named.get(each, each in fitting) != subsumed:
                found.append(each)
    names = dict.fromkeys(lemma for _, lemma in sorted(found, key=itemgetter(0)))
    return Matches([*names], undecided)


def _fitting(inflector: Inflector, group: Group, where: Formula) -> tuple[set[_Entry], bool]:
    """The entries that have a form that fits, and whether all their cells have been tried."""
    cells, found = inflector.cells, set[_Entry]()
    is_large = cells.is_large(group)
    own = set() if is_large else {_rules(c) for i in cells.inflections(group) for c in i.cells}
    inflections = inflector.inflections_where(
        group, where, Guide(most=_CELLS) if is_large else None
    )
    for inflection in inflections:
        filled = [cell for cell in inflection.cells if not cell.is_gap]
        # Where the term adds nothing to a plain cell's spelling, no entry need be spelled.
        plain = any(_rules(cell) in own and _is_plain(cells.script(cell)) for cell in filled)
        for number, lemma in enumerate(inflection.group.lemmas) if filled else ():
            if plain or inflector.has_form(group, Entry(inflection, number), where):
                found.add((inflection.group.location(number), lemma))
    return found, not is_large or all(len(each.cells) < _CELLS for each in inflections)


def _rules(cell: Cell) -> frozenset[Pending]:
    """Its templates, but for the slots, which are made anew for each solving."""
    templates = (goal for _, goal in cell.solution.deferred if isinstance(goal, Pending))
    return frozenset(each for each in templates if not isinstance(each.language, Slot))


def _is_plain(script: Script) -> bool:
    is_given = all(morph.lexical is not None for morph in script.morphs)
    return is_given and len(script.spans) == 1 and not any(script.stems)


def _named_entries(
    theory: MorphologyTheory, term: Term, where: Formula
) -> Iterator[tuple[_Entry, bool]]:
    """Whether each entry fits that the term names as a type. Its group knows only its class."""
    grammar, hierarchy = theory.grammar, theory.grammar.hierarchy
    for whole in (term, *(grammar.defined[key].term for key in theory.names.reach(term))):
        for part, _ in subterms(whole):
            type = hierarchy.find(part.key) if isinstance(part, Name) else None
            core = grammar.core(type) if type and not hierarchy.children(type) else None
            node = core and core.follow([theory.words.lemma or 0])
            if type and core and node and (lemma := hierarchy.text(core.type_at(node))):
                file, line, _ = grammar.definitions(type)[0].location
                fits = Search(theory, All((Is(type), where)), theory.release).is_consistent()
                yield (Location(file, line), lemma), fits


def matching_instances(
    theory: Theory, term: Term, source: Source, subsumed: bool, release: Release | None = None
) -> Matches:
    """Entries are the instances with the status lex-entry, or else those with no status."""
    grammar = theory.grammar
    matcher = _Matcher(theory, term, source, subsumed, release)
    matches = Matches()
    for key in tracked(marked_entries(grammar) or unmarked(grammar), "matching"):
        try:
            if matcher.matches(key):
                matches.names.append(grammar.instance_name(key))
        except LimitError:
            matches.undecided.append(grammar.instance_name(key))
    return matches


class _Matcher:
    def __init__(
        self, theory: Theory, term: Term, source: Source, subsumed: bool, release: Release | None
    ) -> None:
        self._theory = theory
        self._grammar = grammar = theory.grammar
        self._subsumed = subsumed
        self._release = release
        self._residues = Residues(theory)
        formula = theory.formula(term, source)
        # A term subsumes the entries that cannot be unified with its negation.
        self._formula = negate(formula, grammar) if subsumed else formula
        core = grammar.structure(term, source) if grammar.is_conjunctive(term) else None
        self._general = core if subsumed and core and not self._residues.within(core) else None
        self._cases = None if self._general else self._split()
        self._viable: dict[int, list[_Case]] = {}  # the cases that each lexical type allows

    def _split(self) -> list[_Case] | None:
        try:
            solutions = [*islice(Search(self._theory, self._formula).solutions(), _CASES + 1)]
        except LimitError:
            return None
        return [*map(_case, solutions)] if len(solutions) <= _CASES else None

    def matches(self, key: str) -> bool:
        grammar = self._grammar
        core = grammar.instance_core(key)
        if core is None:
            return False
        plain = not grammar.instance_has_residue(key) and not self._residues.within(core)
        if self._general and plain:
            return grammar.subsumes(self._general, core)
        unifies = None if self._cases is None else self._unifies(core, self._cases)
        if unifies is None or (unifies and not plain):
            unifies = self._solve(key, self._formula)
        if self._subsumed:
            return not unifies and (plain or self._solve(key))
        return unifies

    def _solve(self, key: str, *formulas: Formula) -> bool:
        entry = conjoin(map(self._theory.definition, self._grammar.instance_definitions(key)))
        return Search(self._theory, All((entry, *formulas)), self._release).is_consistent()

    def _unifies(self, core: FeatureStructure, cases: list[_Case]) -> bool | None:
        """None if only the solver can tell."""
        type = core.type_at(0)
        if type not in self._viable:
            general = self._grammar.core(type)
            self._viable[type] = [case for case in cases if general and self._fit(general, case)]
        verdict: bool | None = False
        for case in self._viable[type]:
            if both := self._fit(core, case):
                if case.exact and not self._residues.within(both):
                    return True
                verdict = None
        return verdict

    def _fit(self, structure: FeatureStructure, case: _Case) -> FeatureStructure | None:
        both = self._grammar.unify(structure, case.structure)
        return None if both and any(self._breaks(both, *each) for each in case.excluded) else both

    def _breaks(self, structure: FeatureStructure, path: Path, excluded: frozenset[int]) -> bool:
        node = structure.follow(path)
        assert node is not None
        type, subsumes = structure.type_at(node), self._grammar.hierarchy.subsumes
        return any(
            subsumes(other, type) if other >= 0 else structure.follow([~other], node) is not None
            for other in excluded
        )


def _case(solution: Solution) -> _Case:
    structure = solution.describe().structure
    exact = not solution.deferred and not solution.distinct
    queue = [find(solution.root)]
    paths: dict[object, Path] = {queue[0]: ()}
    for node in queue:
        for feature, child in (node.arcs or {}).items():
            if feature < 0:
                exact = False
            elif find(child) not in paths:
                paths[find(child)] = (*paths[node], feature)
                queue.append(find(child))
    return _Case(structure, [(paths[n], n.excluded) for n in queue if n.excluded], exact)
