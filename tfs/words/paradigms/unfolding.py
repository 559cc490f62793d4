"""One class, solved for one call with its strings left open, as a paradigm of the word graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product

from tfs.errors import Message
from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula, Is, IsNot, Path, at_path, conjoin
from tfs.logic.store import Node, find
from tfs.words.entries import Entries, Group
from tfs.words.graph import WORD, Arc, Daughter, Facts, Gap, Paradigm, Start, Stems, StringTest
from tfs.words.paradigms.calls import Calls, interests_in
from tfs.words.paradigms.case import Case
from tfs.words.paradigms.drawing import Drawing, arc_of
from tfs.words.paradigms.layout import Layout
from tfs.words.paradigms.positions import Positions
from tfs.words.paradigms.reach import descend, reach
from tfs.words.paradigms.solving import ClassSolver, Workshop

MOST_LISTED = 512  # cells; a class that may have more is solved a position at a time
_NO_FACTS = Facts()


class _TooManyError(Exception):
    pass


class Unfolding:
    """`types` are those that the class's cells have. `asked` has each call that it made, with the
    number of answers that there were."""

    def __init__(
        self,
        workshop: Workshop,
        entries: Entries,
        calls: Calls,
        group: Group,
        call: int,
        *,
        has_daughters: bool,
        admits: Callable[[int], bool] = lambda type: True,
    ) -> None:
        self._workshop, self._entries, self._calls = workshop, entries, calls
        self._group, self._call, self._admits = group, call, admits
        self._location = location = group.location(0)
        self._solver = ClassSolver(workshop, len(group.slot_paths), has_daughters, location)
        self._hierarchy = workshop.theory.grammar.hierarchy
        self._strings = [entries.path(names, location) for names in group.string_paths]
        self._lemma = (workshop.theory.words.lemma or 0,)
        self._has_daughters = has_daughters
        self.types: set[int] = set()
        self.asked: dict[int, int] = {}

    def paradigm(self) -> Paradigm:
        formula = self._entries.with_slots(self._group.formula, self._group.slot_paths)
        paradigm = self._drawn([formula])
        # An entry's strings are known, so a choice or a tag that tests one is never left open.
        mentioned = {test[:2] for start in paradigm.starts for test in start.stems.tests}
        mentioned.update(self._strings_in_tags())
        if mentioned:
            paradigm = self._drawn(
                [conjoin((formula, each)) for each in self._by_strings(mentioned)]
            )
        return paradigm

    def _strings_in_tags(self) -> Iterator[tuple[int, str | tuple[str, ...]]]:
        size, literals = self._hierarchy.size, self._hierarchy.literals
        for column, path in enumerate(self._strings):
            types = self._workshop.types_in_tags.get(path, ())
            yield from ((column, literals[type - size]) for type in types if type >= size)

    def _by_strings(self, mentioned: set[tuple[int, str | tuple[str, ...]]]) -> Iterator[Formula]:
        """Formulas of which exactly one holds of an entry, and which say which strings it has."""
        ways: list[list[Formula]] = []
        for column, path in enumerate(self._strings):
            literals = sorted((each for at, each in mentioned if at == column), key=repr)
            strings = [self._hierarchy.intern(each) for each in literals if isinstance(each, str)]
            patterns = [[self._hierarchy.intern(e)] for e in literals if not isinstance(e, str)]
            for types in filter(None, (strings, *patterns)):
                cases = (IsNot(types, types is strings), *map(Is, types))
                ways.append([at_path(path, case) for case in cases])
        return map(conjoin, product(*ways))

    def _drawn(self, formulas: list[Formula]) -> Paradigm:
        drawing = Drawing(self._workshop.precedence)
        try:
            cases = [case for first in self._begun(formulas) for case in self._listed(first)]
        except _TooManyError:
            self._draw_positions(self._begun(formulas), drawing)
        else:
            for index, case in enumerate(self._completed(cases)):
                self._draw_cell(case, index, drawing)
        return drawing.paradigm(self._solver.errors)

    def _begun(self, formulas: list[Formula]) -> Iterator[Case]:
        for formula in formulas:
            case = self._calls.begin(self._call)
            if self._solver.told(case, (case.root, formula)):
                yield case

    def _listed(self, first: Case) -> Iterator[Case]:
        """Every cell, in the order in which the alternatives are written."""
        solver, stack = self._solver, [(first, 1)]
        while stack:
            case, breadth = stack.pop()
            if breadth > MOST_LISTED:
                raise _TooManyError
            if case.next:
                cases = [*solver.branches(case, case.next.goal, case.next.alternatives)]
            elif parts := solver.open_parts(case):
                undecided = (
                    (part[0], rule.description)
                    for part in parts
                    for rule, verdict in solver.verdicts(case, part).items()
                    if verdict is None
                )
                rule = next(undecided, None)
                cases = [*solver.either_way(case, *rule)] if rule else solver.filled(case, parts)
            else:
                yield case
                continue
            stack += [(each, breadth * len(cases)) for each in reversed(cases)]

    def _draw_cell(self, case: Case, index: int, drawing: Drawing) -> None:
        reader = self._workshop.facts
        layout = self._solver.layout(case)
        features = tuple(reader.features(case, self._solver.daughters(case).values()))
        facts = reader.facts(reader.true_claims(case), features)
        facts = facts._replace(contests=case.contests, choices=((0, index),))
        start, end = self._ends(case, layout, drawing)
        if gap := next((contest for contest in case.contests if not contest.winners), None):
            start = Start(0, stems=Stems(tests=start.stems.tests))
            arcs = [Arc(Gap(), 0, gap.part)]
        else:
            arcs = [arc_of(layout, at, 0, _NO_FACTS) for at in range(len(layout.morphs))]
        drawing.add_cell(start, [*arcs, arc_of(layout, len(layout.morphs), end, facts)])

    def _draw_positions(self, firsts: Iterable[Case], drawing: Drawing) -> None:
        positions = Positions(self._solver, drawing)
        settled = (case for first in firsts for case in positions.settled(first, self._pinned))
        for count, case in enumerate(self._completed(settled)):
            if count == limit("cells"):
                text = "this class has more than {} combinations of rules and stems"
                raise exceeded("cells", text, self._location)
            start, end = self._ends(case, self._solver.layout(case), drawing)
            if (state := positions.state(case, end)) is not None:
                drawing.add_state(start, state)

    def _pinned(self, case: Case) -> Iterator[Node]:
        yield from (
            descend(case.store, case.root, path)[0] for path in (self._lemma, *self._strings)
        )
        yield from (node for path, node in self._calls.observed(self._call, case) if path)

    def _ends(self, case: Case, layout: Layout, drawing: Drawing) -> tuple[Start, int]:
        """The start and the exit of a case's cells."""
        answer, is_exact = self._calls.answer(self._call, case)
        doubt = layout.doubt or case.doubt or self._doubt_of_strings(case)
        if not is_exact:
            doubt = doubt or self._doubt("has features that grow without end")
        tests = tuple(self._tests(case))
        stems = layout.stems._replace(tests=tests) if tests else layout.stems
        only_copies = bool(layout.copying) and not doubt
        start = Start(0, layout.rules, stems, doubt or layout.copying, only_copies)
        return start, drawing.exit(answer)

    def _tests(self, case: Case) -> Iterator[StringTest]:
        size, literals = self._hierarchy.size, self._hierarchy.literals
        for column, path in enumerate(self._strings):
            node, missing = descend(case.store, case.root, path)
            for type in () if missing else (node.type, *sorted(node.excluded)):
                if type >= size:
                    yield StringTest(column, literals[type - size], type == node.type)
        for type in sorted(find(case.root).excluded) if self._call != WORD else ():
            group, lemma = self._entries.types.get(type, (None, ""))
            if group is self._group:
                yield StringTest(0, lemma, False)

    def _doubt_of_strings(self, case: Case) -> Message | None:
        """The graph does not know an entry's strings, so it cannot compare them with others."""
        if self._call == WORD and not case.calls:
            return None
        lemma = descend(case.store, case.root, self._lemma)[0]
        sharers = sum(daughter.has_lemma for daughter in case.calls.values())
        unknown = {descend(case.store, case.root, path)[0] for path in self._strings}
        if not sharers:
            unknown.add(lemma)
        observed = {node for _, node in self._calls.observed(self._call, case)}
        is_tested = lemma.type >= self._hierarchy.size or bool(lemma.excluded)
        if (
            sharers + bool(self._strings) > 1
            or (is_tested and not sharers and not self._strings)
            or any(self._hierarchy.text(node.type) is None for node in unknown & observed)
        ):
            return self._doubt("has a string that is compared with another sign's")
        return None

    def _doubt(self, reason: str) -> Message:
        return Message(
            f"{self._group.name} {reason}, which no finite automaton can follow", self._location
        )

    def _completed(self, cases: Iterable[Case]) -> Iterator[Case]:
        """The cases that are of the class itself, with each answer that the daughters give."""
        for case in cases:
            if not self._admits(type := find(case.root).type):
                continue
            self.types.add(type)
            if not self._has_daughters:
                yield case
                continue
            paths = self._solver.layout(case).daughters
            is_gap = not all(contest.winners for contest in case.contests)
            if paths or self._strings or is_gap:
                yield from self._with_daughters(case, paths)

    def _with_daughters(self, case: Case, paths: list[Path]) -> Iterator[Case]:
        if not paths:
            yield case
            return
        store, path = case.store, paths[0]
        daughter = descend(store, case.root, path)[0]
        interests = interests_in(self._calls.shared(daughter), store, self._looks(case, paths[1:]))
        call, is_exact = self._calls.ask(case, daughter, interests, self._location)
        self.asked.setdefault(call, self._calls.count(call))
        lemmas = {descend(store, sign, self._lemma)[0] for sign in (case.root, daughter)}
        for number, answer in enumerate(self._calls.answers(call)):
            twin, copies = case.copy()
            twin.calls = {**case.calls, path: Daughter(call, number, len(lemmas) == 1)}
            if not is_exact:
                twin.doubt = self._doubt("has features that grow without end")
            if self._solver.told(twin, (copies[daughter], answer)):
                yield from self._with_daughters(twin, paths[1:])

    def _looks(self, case: Case, sisters: list[Path]) -> Iterator[tuple[Node, Path, bool]]:
        """All that will look at the sign's values once a daughter has given them."""
        root = case.root
        for claim in self._workshop.facts.claims(case):
            found = reach(claim.description)
            yield from ((root, path, False) for path, _ in found.tests)
            yield from ((root, path, True) for path in found.wholes)
        yield from ((root, path, whole) for path, whole in self._calls.interests(self._call))
        yield from ((root, path, True) for path in sisters)
        yield from ((node, (), True) for pair in case.store.distinct for node in pair)
