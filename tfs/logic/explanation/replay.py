"""Runs the solver's failed attempts again in the tracer, to learn which lines clash."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable
from dataclasses import replace

from tfs.errors import LimitError
from tfs.logic import formula as f
from tfs.logic.explanation.conflicts import Conflicts
from tfs.logic.explanation.tracer import Cause, Cell, ConflictError, Fact, Tracer
from tfs.logic.failure import Failure, Side, Step
from tfs.logic.formula import Formula, Is
from tfs.logic.propagation import Release
from tfs.logic.solver import Assertion, DeadEnd, Search
from tfs.logic.store import Place
from tfs.logic.theory import Theory
from tfs.syntax.terms import Definition

_FUEL = 8  # defined types, and disjunctions, within each other
_TRIALS = 2_000  # for disjunctions within the alternatives of another
_SHORT = 2_000  # assertions, up to which a dead end is replayed twice for a fuller answer

_UNEXPLAINED = Failure("unsatisfiable", (), "the constraints cannot all hold together")


def explain(theory: Theory, formula: Formula, release: Release | None = None) -> Failure:
    """Why a formula is inconsistent, which the caller has found it to be."""
    replay = _Replay(theory, check_cores=True)
    collecting = gc.isenabled()
    gc.disable()  # a long word makes millions of records, all of which are kept
    try:
        ends = Search(theory, formula, release).dead_ends()
        return replay.dead_ends(ends) if ends else replay.endless(formula)
    except LimitError:
        return _UNEXPLAINED
    finally:
        if collecting:
            gc.enable()


def explain_definition(theory: Theory, item: Definition | int) -> Failure:
    """Why a type, an instance or an added bound has no core."""
    replay = _Replay(theory, check_cores=False)
    try:
        return replay.definition(item)
    except LimitError:
        return _UNEXPLAINED


class _Replay:
    def __init__(self, theory: Theory, *, check_cores: bool) -> None:
        self._theory = theory
        self._tracer = Tracer(theory, check_cores=check_cores)
        self._conflicts = Conflicts(self._tracer)
        self._cells: dict[int, tuple[Place, Cell]] = {}  # by identity: a place may be very deep
        self._trials = _TRIALS
        self._chosen: list[tuple[Fact, Formula]] = []
        self._doubted: Formula | None = None  # an alternative whose rivals are to be refuted
        self._rivals: list[Failure] = []

    def definition(self, item: Definition | int) -> Failure:
        theory, tracer = self._theory, self._tracer
        formulas: list[Formula]
        if isinstance(item, int):
            formulas = [Is(item)]
        elif item.operator == "==":
            formulas = [theory.defined(item.key)]
        elif item.instance:
            formulas = [*map(theory.definition, theory.grammar.instance_definitions(item.key))]
        else:
            formulas = [Is(theory.grammar.hierarchy.ids[item.key])]

        def expand() -> Failure | None:
            for formula in formulas:
                tracer.add(tracer.root, formula, None, _FUEL)
            return self._settled(cycles=True)

        failure = self._attempt(expand)
        if failure is None and tracer.endless:
            return self._conflicts.endless(tracer.endless)
        return _UNEXPLAINED if failure is None else failure

    def endless(self, formula: Formula) -> Failure:
        """Every attempt ran in a loop, so show the recursive types at the start."""
        tracer = self._tracer

        def expand() -> Failure | None:
            tracer.add(tracer.root, formula, None, _FUEL)
            return self._settled(cycles=True)

        failure = self._attempt(expand)
        if failure is not None:
            return failure
        if tracer.endless:
            return self._conflicts.endless(tracer.endless)
        cells, steps = [tracer.root], {}
        for cell in cells:
            cells += cell.children.values()
            for fact in cell.expected:
                part = fact.formula
                if part.kind == f.DEFINED and part.recursive and part.name and part.origin:
                    if part.name.lower() in self._theory.grammar.instances:
                        continue
                    name = self._conflicts.chains.value(fact)
                    steps[name] = Step("definition", f"{name} is recursive", part.origin.location)
        reason = "only infinite structures satisfy this: its recursive types never come to an end"
        chain = tuple(steps.values())
        side = Side("no end", chain[0].location, chain) if chain else None
        return Failure("infinite", (), reason, side)

    def dead_ends(self, ends: list[DeadEnd]) -> Failure:
        shared = 0  # what they have in common is replayed once
        for column in zip(*(end.assertions for end in ends), strict=False):
            if any(assertion is not column[0] for assertion in column):
                break
            shared += 1
        failure = self._attempt(lambda: self._assert(ends[0].assertions[:shared]))
        if failure is None and len(ends) > 1:
            failures = []
            for end in ends:
                known = self._cells.copy()
                with self._tracer.trial():
                    failures.append(self._finish(end, shared))
                self._cells = known
            return _any_of((), failures)
        if failure is None:
            failure = self._finish(ends[0], shared)
        return self._with_rivals(failure, ends[0]) if shared <= _SHORT else failure

    def _finish(self, end: DeadEnd, start: int) -> Failure:
        def finish() -> Failure | None:
            self._assert(end.assertions[start:])
            if end.disjunction is None:
                return self._settled(cycles=True)
            cell, formula = self._cell(end.disjunction[0]), end.disjunction[1]
            known = (fact for fact in cell.expected[::-1] if fact.formula is formula)
            choice = next(known, Fact(cell, formula, formula.origin, None))
            # What was said outright makes the plainest reason, so types' constraints come second.
            failure = self._refute(choice, _FUEL)
            if failure is None:
                failure = self._settled(cycles=False)
            self._trials = _TRIALS
            return self._refute(choice, _FUEL) if failure is None else failure

        failure = self._attempt(finish)
        return _UNEXPLAINED if failure is None else failure

    def _with_rivals(self, failure: Failure, end: DeadEnd) -> Failure:
        """A failure that rests on a disjunction's last alternative, and those of the others."""
        places = {
            step.location
            for each in (failure, *failure.alternatives)
            for side in (each.left, each.right)
            for step in (side.chain if side else ())
            if step.kind == "alternative"
        }
        for choice, alternative in self._chosen[::-1]:
            if choice.origin and choice.origin.location in places:
                again = _Replay(self._theory, check_cores=True)
                again._doubted = alternative
                again._finish(end, 0)
                path = self._conflicts.chains.path(choice.cell)
                return _any_of(path, [*again._rivals, failure])
        return failure

    def _attempt(self, work: Callable[[], Failure | None]) -> Failure | None:
        try:
            return work()
        except ConflictError as conflict:
            failure = self._conflicts.failure(conflict)
            if conflict.kind != "inconsistent-type":
                return failure
            inner = explain_definition(self._theory, conflict.left[0].type)
            return replace(failure, alternatives=(inner,))

    def _settled(self, *, cycles: bool) -> Failure | None:
        tracer = self._tracer
        tracer.settle()
        if link := tracer.broken_inequation():
            return self._conflicts.inequation(link)
        cycle = tracer.cycle() if cycles else None
        return self._conflicts.cycle(*cycle) if cycle else None

    def _assert(self, assertions: list[Assertion]) -> None:
        tracer = self._tracer
        for place, formula in assertions:
            cell = self._cell(place)
            cause = self._cause(cell, formula)
            if cause and cause.by and cause.by.formula.kind == f.ANY:
                self._chosen.append((cause.by, formula))
                if formula is self._doubted:
                    tracer.settle()
                    rivals = [part for part in cause.by.formula.parts if part is not formula]
                    found = (self._try(cause.by, rival, _FUEL) for rival in rivals)
                    self._rivals = [failure for failure in found if failure is not None]
            tracer.add(cell, formula, cause)

    def _cause(self, cell: Cell, formula: Formula) -> Cause | None:
        """The solver says what it asserted but not why, so look for what was waiting there."""
        for fact in cell.expected[::-1]:
            part = fact.formula
            if part.kind == f.ANY and formula in part.parts:
                return Cause(cell, fact)
            if part.kind == f.DEFINED and part.body is formula:
                return fact.cause if part.given else Cause(cell, fact)
        if cell is self._tracer.root and not (cell.expected or cell.children or cell.facts):
            return None
        self._tracer.settle()  # it is a residue, which came with the node's type
        return Cause(cell, None, cell.find().facts)

    def _cell(self, place: Place) -> Cell:
        below = []
        while place is not None and id(place) not in self._cells:
            below.append(place)
            place = place[0]
        cell = self._tracer.root if place is None else self._cells[id(place)][1]
        for step in below[::-1]:
            if step[1] not in cell.children:
                self._tracer.settle()  # a type's constraint knows where the feature came from
            cell = self._tracer.child(cell, step[1])
            self._cells[id(step)] = step, cell
        return cell

    def _refute(self, choice: Fact, fuel: int) -> Failure | None:
        """The failure of every alternative, if each has one."""
        failures = []
        for alternative in choice.formula.parts:
            failure = self._try(choice, alternative, fuel)
            if failure is None:
                return None
            failures.append(failure)
        return _any_of(self._conflicts.chains.path(choice.cell), failures)

    def _try(self, choice: Fact, alternative: Formula, fuel: int) -> Failure | None:
        tracer = self._tracer

        def attempt() -> Failure | None:
            tracer.add(choice.cell, alternative, Cause(choice.cell, choice), _FUEL)
            failure = self._settled(cycles=False)
            for inner in tracer.choices if fuel else ():
                if failure is None and self._trials > 0:
                    self._trials -= 1
                    failure = self._refute(inner, fuel - 1)
            return failure

        with tracer.trial(alone=True):
            return self._attempt(attempt)


def _any_of(path: tuple[str, ...], failures: Iterable[Failure]) -> Failure:
    """Alternatives that fail on the same two statements are told once."""
    distinct: dict[object, Failure] = {}
    for failure in failures:
        for each in failure.alternatives if failure.kind == "disjunction" else (failure,):
            places = [side and side.location for side in (each.left, each.right)]
            distinct.setdefault((each.path, each.reason, *places), each)
    alternatives = [each for each in distinct.values() if each is not _UNEXPLAINED]
    if len(alternatives) <= 1:
        return alternatives[0] if alternatives else _UNEXPLAINED
    if len({(each.path, each.reason) for each in alternatives}) == 1:
        path = alternatives[0].path
    return Failure("disjunction", path, "every alternative fails", None, None, tuple(alternatives))
