"""A large class solved one position at a time, so that its cost follows its morphs.

Before a morph is written on an arc, only those choices are made that bear on it. After it, all
that no later choice or tag can see is forgotten. Cases that have become equal by that are one state
of the graph. After the Turkish plural, say, the case suffixes do not care which number came before.

What bears on the sign as a whole is settled first: its sound rules, its stems, the order of its
parts, and its daughters.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from tfs.logic.formula import Either, Formula
from tfs.logic.store import Clash, Goal, Node, Store, find
from tfs.logic.survey import Survey
from tfs.logic.theory import Theory
from tfs.words.blocks import RealizationRule
from tfs.words.graph import Arc, Facts, Gap
from tfs.words.paradigms.case import Case
from tfs.words.paradigms.drawing import Drawing, arc_of
from tfs.words.paradigms.facts import Claim
from tfs.words.paradigms.layout import Layout
from tfs.words.paradigms.reach import Site, below, descend, reach, view
from tfs.words.paradigms.solving import ClassSolver, OpenPart

Sites = Mapping[Site, None]


class _Task(NamedTuple):
    """A choice to make or a part to fill, as it stands in one case."""

    goal: Goal
    decided: Hashable  # what is known already of the things that it tests
    tested: Sites  # what it still has to know, and so may narrow
    sites: Sites  # those, and all else that it may change
    restructures: bool
    undecided: tuple[RealizationRule, ...] = ()


class _Progress(NamedTuple):
    """How much of a cell has been written on arcs."""

    morphs: int
    claims: tuple[Claim, ...]  # those that are not decided yet
    features: frozenset[str]


class Positions:
    def __init__(self, solver: ClassSolver, drawing: Drawing) -> None:
        self._solver = solver
        self._workshop = solver.workshop
        self._drawing = drawing
        self._states: dict[Hashable, int | None] = {}

    def settled(self, first: Case, pinned: Callable[[Case], Iterable[Node]]) -> Iterator[Case]:
        """Cases in which all that is left to do concerns single morphs, features and tags.

        `pinned` gives the values that must be settled too.
        """
        stack = [first]
        while stack:
            case = stack.pop()
            successors = self._settle(case, pinned)
            if successors is None:
                yield case
            else:
                stack += reversed([*successors])

    def _settle(
        self, case: Case, pinned: Callable[[Case], Iterable[Node]]
    ) -> Iterable[Case] | None:
        if not self._expanded(case):
            return ()
        root, choices = find(case.root), self._choices(case)
        for task in choices:
            if task.restructures or root in task.sites:
                return self._do(case, task, choices)
        tasks = [*choices, *self._parts(case)]
        for task in tasks:
            if task.restructures:
                return self._do(case, task, tasks)
        fixed = below((*pinned(case), *self._solver.daughters(case).values())).keys() | {root}
        free = below(filter(None, self._solver.layout(case).free))
        for task in tasks:
            lists = (site for site in task.sites if self._is_list(case, site))
            if not fixed.isdisjoint(task.sites) or any(site not in free for site in lists):
                return self._do(case, task, tasks)
        return None

    def _expanded(self, case: Case) -> bool:
        """Expand the recursive types that are waiting, so that all the choices show."""
        while case.store.unexpanded:
            node, formula, depth, _ = case.store.unexpanded.pop()
            if not self._solver.told(case, (node, getattr(formula, "body", formula)), depth=depth):
                return False
        return True

    def _is_list(self, case: Case, site: Site) -> bool:
        pair_list = self._workshop.theory.words.pair_list or 0
        return isinstance(site, Node) and case.store.hierarchy.subsumes(pair_list, site.type)

    def _choices(self, case: Case) -> list[_Task]:
        tasks = []
        for goal in sorted(case.store.choices, key=self._precedence):
            seen = view(case.store, goal[0], goal[1])
            sites = below(seen.sites)
            tasks.append(_Task(goal, seen.verdicts, sites, sites, self._restructures(case, goal)))
        return tasks

    def _precedence(self, goal: Goal) -> tuple[object, ...]:
        return self._workshop.precedence(goal[1]), goal[1].serial

    def _restructures(self, case: Case, goal: Goal) -> bool:
        found = reach(goal[1])
        joined = (descend(case.store, goal[0], path)[0] for path in found.wholes)
        return found.restructures or any(self._is_list(case, node) for node in joined)

    def _parts(self, case: Case) -> list[_Task]:
        tasks = []
        for goal in self._solver.open_parts(case):
            verdicts = self._solver.verdicts(case, goal)
            possible = [rule for rule, verdict in verdicts.items() if verdict is not False]
            undecided = tuple(rule for rule in possible if verdicts[rule] is None)
            # A referral looks at the rules that do not apply here, in another cell.
            refers = any(rule.referral for rule in possible)
            tests = [view(case.store, goal[0], r.description) for r in undecided]
            changes = [view(case.store, goal[0], r.exponent) for r in verdicts]
            tested = below(site for seen in tests for site in seen.sites)
            if refers:
                paths = (path for rule in verdicts for path, _ in reach(rule.description).tests)
                ends = (descend(case.store, goal[0], path) for path in paths if path)
                tested = below((*tested, *(node for node, missing in ends if not missing)))
            sites = below((*tested, *(site for seen in changes for site in seen.sites)))
            decided = tuple(verdicts.values()), tuple(seen.verdicts for seen in (*tests, *changes))
            exponents = ((goal[0], rule.exponent, 0, None) for rule in verdicts)
            restructures = refers or any(self._restructures(case, each) for each in exponents)
            tasks.append(_Task(goal, decided, tested, sites, restructures, undecided))
        return tasks

    def _do(self, case: Case, task: _Task, tasks: list[_Task]) -> Iterable[Case]:
        """Take one step towards a task: the task itself, or one that has to come before it."""
        choices = [other for other in tasks if not isinstance(other.goal[1], OpenPart)]
        if isinstance(task.goal[1], OpenPart):
            parts = [other for other in tasks if other is task or other.undecided]
            while True:
                before = next((c for c in choices if _meet(c.sites, task.tested)), None)
                if before is not None:
                    task = before
                    break
                if not task.undecided:
                    return self._solver.filled(case, [task.goal])
                # The order in which rules divide a cell shows in its tags, so it is kept.
                first = next(p for p in parts if p is task or _meet(p.tested, task.tested))
                if first is task:
                    return self._solver.either_way(
                        case, task.goal[0], task.undecided[0].description
                    )
                task = first
        while (first := self._first_of(task, choices)) is not task:
            task = first
        node, disjunction, _, _ = task.goal
        assert isinstance(disjunction, Either)
        alternatives = Survey(case.store).alternatives(node, disjunction)
        assert alternatives is not None
        return self._solver.branches(case, task.goal, alternatives)

    def _first_of(self, task: _Task, choices: list[_Task]) -> _Task:
        """A disjunction that is true already is not a choice. So where alternatives overlap, the
        order of the choices decides which cells there are, and it is kept."""
        theory = self._workshop.theory
        return next(
            other
            for other in choices
            if other is task
            or (
                _meet(other.sites, task.sites)
                and (_overlap(theory, task.goal[1]) or _overlap(theory, other.goal[1]))
            )
        )

    def state(self, case: Case, end: int) -> int | None:
        """The state from which a settled case's cells lead to the exit `end`. None: it has none."""
        progress = _Progress(0, self._workshop.facts.claims(case), frozenset())
        return self._drawing.state(self._arcs(case, progress, end))

    def _arcs(self, first: Case, progress: _Progress, end: int) -> Iterator[Arc]:
        stack = [(first, False)]
        while stack:
            case, has_stepped = stack.pop()
            if not self._expanded(case):
                continue
            layout, tasks = self._solver.layout(case), [*self._choices(case), *self._parts(case)]
            if progress.morphs < len(layout.morphs):
                its = below(filter(None, [layout.free[progress.morphs]]))
                task = next((task for task in tasks if _meet(task.sites, its)), None)
            else:  # what is left has no morph, but may have tags
                task = None if has_stepped else next(iter(tasks), None)
            if task is not None:
                stack += [(each, True) for each in self._do(case, task, tasks)][::-1]
            elif arc := self._arc(case, layout, tasks, progress, end):
                yield arc

    def _arc(
        self, case: Case, layout: Layout, tasks: list[_Task], before: _Progress, end: int
    ) -> Arc | None:
        apart = (find(node) for pair in case.store.distinct for node in pair) if tasks else ()
        changing = below((*(site for task in tasks for site in task.sites), *apart))
        facts, progress, known = self._facts(case, before, changing)
        rest = layout.morphs[progress.morphs :]
        target: int | None = end
        if rest or tasks:
            key = end, progress, known, layout.pairs, tuple(rest), _key(case, tasks, changing)
            if key not in self._states:
                self._solver.charge(len(changing))
                self._states[key] = self._drawing.state(self._arcs(case, progress, end))
            target = self._states[key]
        if target is None:
            return None
        arc = arc_of(layout, before.morphs, target, facts)
        gap = next((contest for contest in facts.contests if not contest.winners), None)
        return arc._replace(content=Gap(), part=gap.part) if gap else arc

    def _facts(
        self, case: Case, before: _Progress, changing: Sites
    ) -> tuple[Facts, _Progress, Hashable]:
        """What has become certain, and what is known of the claims that are still open."""
        reader, survey, root = self._workshop.facts, Survey(case.store), find(case.root)
        true, waiting, known = [], [], []
        for claim in before.claims:
            verdict = survey.verdict(root, claim.description)
            if verdict:
                true.append(claim)
            elif verdict is None:
                seen = view(case.store, root, claim.description)
                if any(site in changing for site in seen.sites):
                    waiting.append(claim)
                    known.append(seen.verdicts)
        skipped = {*changing, *self._solver.daughters(case).values()}
        features = tuple(
            row for row in reader.features(case, skipped) if row[0] not in before.features
        )
        facts = reader.facts(tuple(true), features)._replace(
            contests=case.contests, choices=self._drawing.ranked(case.choices)
        )
        case.contests, case.choices = (), ()
        written = before.features.union(path for path, _ in features)
        return facts, _Progress(before.morphs + 1, tuple(waiting), written), tuple(known)


def _meet(one: Sites, other: Sites) -> bool:
    return not one.keys().isdisjoint(other)


def _key(case: Case, tasks: list[_Task], changing: Sites) -> Hashable:
    """All of a case that its remaining tasks can see."""
    number = {site: index for index, site in enumerate(changing)}

    def record(site: Site) -> Hashable:
        if not isinstance(site, Node):
            return site[1]
        arcs = sorted(
            (feature, number[find(child)]) for feature, child in (site.arcs or {}).items()
        )
        return site.type, site.excluded, tuple(arcs)

    goals = [(t.goal[1], t.decided, tuple(map(number.__getitem__, t.sites))) for t in tasks]
    apart = [tuple(number.get(find(node)) for node in pair) for pair in case.store.distinct]
    return tuple(goals), tuple(map(record, changing)), tuple(apart)


@lru_cache(maxsize=4096)
def _overlap(theory: Theory, disjunction: Formula) -> bool:
    """Whether two of the alternatives might hold at once."""
    assert isinstance(disjunction, Either)
    for pair in combinations(disjunction.parts, 2):
        store, node = Store(theory), Node()
        try:
            for alternative in pair:
                store.add(node, alternative, 0, None)
        except Clash:
            continue
        if all(Survey(store).verdict(node, alternative) is not False for alternative in pair):
            return True
    return False
