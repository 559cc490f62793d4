"""Searches a class that has too many cells to list, guided by the word or the tags.

Ten positions of four morphs make a million cells. To analyze a word, the solver's choices are
taken in the order of the form instead: first those that settle the first morph, then those for the
next. A realization rule is applied as soon as its slot is decided. A branch is dropped once its
partly known form cannot be the word, so the work follows the number of morphs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from itertools import islice
from math import prod
from typing import NamedTuple

from tfs.limits import exceeded, limit
from tfs.logic.footprint import footprint
from tfs.logic.formula import All, Deferred, Defined, Either, Footprint, Formula, Has, Is
from tfs.logic.problem import Problem, capture, choose, restore
from tfs.logic.propagation import Choice, Order, Propagation
from tfs.logic.solution import Solution
from tfs.logic.store import Clash, Node, Place, find
from tfs.logic.survey import Survey
from tfs.rules.constraints import Pending, TemplateType
from tfs.rules.regular import SymbolPair
from tfs.rules.scripts import Script
from tfs.rules.shapes import PairLists, follow
from tfs.unifier.daughters import Daughter, Goals, SignStore, daughters_of, paths_from
from tfs.unifier.layout import Layout
from tfs.words.blocks import Block
from tfs.words.exemptions import Exemption
from tfs.words.realization import RuleConflictError, Rules
from tfs.words.theory import MorphologyTheory

_FEW_CELLS = 300  # are quicker to list once than to search for with each word
_FEW_SEARCHES = 20
_KEPT_BRANCHES = 20_000
_FUEL = 6  # how many defined types deep to look, or to expand ahead of a choice
_SIGN = Deferred(None)  # keeps the whole sign in each problem


class _Brought(NamedTuple):
    """What a formula may yet bring to a sign."""

    blocks: bool  # or exemptions from them
    pairs: frozenset[SymbolPair]


class Branch:
    """A partly decided cell: say, plural, but with its case still open.

    It is a whole cell once there is no `choice` left.
    """

    def __init__(self, theory: MorphologyTheory, store: SignStore, root: Node, level: int) -> None:
        self._theory = theory
        self.store, self.root, self.level = store, find(root), level
        self.choice: Choice | None = None
        self.children: list[Branch] | None = None
        self.script: Script | None = None

    @cached_property
    def goals(self) -> Goals:
        return [(find(node), goal) for node, goal, _, _ in self.store.deferred if goal is not _SIGN]

    @cached_property
    def lists(self) -> PairLists:
        return PairLists(self._theory, self.goals)

    @cached_property
    def daughters(self) -> list[Daughter]:
        return daughters_of(self._theory, self.root, self.goals, self.lists)

    @cached_property
    def layout(self) -> Layout:
        form = follow(self.root, self._theory.words.form_path) or Node()
        return Layout(self.lists, form, [daughter.form for daughter in self.daughters])


class Branches:
    """The search tree of one class. It grows as questions lead into it, and is kept."""

    def __init__(self, theory: MorphologyTheory, formula: Formula, order: Order) -> None:
        self._theory, self._formula, self._order = theory, formula, order
        self._brought = cache(self._bring)
        self._solution = cache(self._solved)
        self._size = self._steps = self._searches = 0
        store, root = SignStore(theory), Node()
        self.top = self._branch(store, root, (root, All((_SIGN, formula)), 0, None), 0)

    @property
    def is_large(self) -> bool:
        """At first by an estimate, which may be far too high. Once many words have been searched
        for, it pays to count."""
        return self._may_be_large and (self._searches < _FEW_SEARCHES or self._has_many_cells)

    @cached_property
    def _has_many_cells(self) -> bool:
        return any(islice(self.solutions(lambda sign, script: True), _FEW_CELLS, None))

    @cached_property
    def _may_be_large(self) -> bool:
        """Whether the open choices, and the features that only realization rules ask about, may
        multiply out to many cells."""
        if self.top is None:
            return False
        choices = self.top.store.choices
        chosen = {node for goal in choices for node in _touched(goal[0], footprint(goal[1]))}
        slots = [
            len(rules)
            for rules in self._undecided(self.top)
            if chosen.isdisjoint(self._asked(self.top, rules))
        ]
        return prod([*slots, *(_breadth(goal[1], _FUEL) for goal in choices)]) > _FEW_CELLS

    def solutions(self, fits: Callable[[Node, Script], bool]) -> Iterator[Solution]:
        """The cells all of whose partly known stages fit. Gaps are left out."""
        if self.top is not None and self._size > _KEPT_BRANCHES:
            self.top.children, self._size = None, 0
            self._solution.cache_clear()
        self._searches += 1
        stack, self._steps = [self.top] if self.top else [], 0
        while stack:
            branch = stack.pop()
            if not fits(branch.root, self._script(branch)):
                continue
            if branch.choice is None:
                yield self._solution(branch)
                continue
            if branch.children is None:
                branch.children = list(self._children(branch, branch.choice))
            stack += reversed(branch.children)

    def _script(self, branch: Branch) -> Script:
        """The form so far. Any pair that a later choice could license counts as feasible."""
        if branch.script is None:
            branch.script = branch.layout.script()
            if branch.choice is not None:
                pairs = self._brought(self._formula).pairs
                morphs = (morph._replace(pairs=pairs) for morph in branch.script.morphs)
                branch.script = branch.script._replace(morphs=tuple(morphs))
        return branch.script

    def _children(self, branch: Branch, choice: Choice) -> Iterator[Branch]:
        problem, nodes, _ = capture(branch.store)
        root, at = nodes.index(branch.root), nodes.index(find(choice.goal[0]))
        for alternative in choice.alternatives:
            if child := self._child(problem, root, at, choice.goal[1], alternative, branch.level):
                yield child

    def _child(
        self, problem: Problem, root: int, at: int, either: Formula, one: Formula, level: int
    ) -> Branch | None:
        store = SignStore(self._theory)
        nodes = restore(problem, store)
        return self._branch(store, nodes[root], choose(store, nodes[at], either, one), level)

    def _branch(
        self, store: SignStore, root: Node, goal: tuple[Node, Formula, int, Place], level: int
    ) -> Branch | None:
        """Assert a goal, and all that follows from it without a choice."""
        self._size += 1
        try:
            store.add(*goal)
            ahead = _FUEL
            while True:
                work = Propagation(store, None, level, self._order)
                work.run()
                level, self._steps = work.level, self._steps + work.steps
                if self._steps > limit("steps"):
                    raise exceeded("steps", "too many cells of a class fit to try in {} steps")
                store.suspend_inner_blocks()
                branch = Branch(self._theory, store, root, level)
                if store.unexpanded and ahead:  # the splices of the form may be among them
                    waiting, store.unexpanded, ahead = store.unexpanded, [], ahead - 1
                    for each in waiting:
                        store.expand(each)
                elif (work.finished or work.choice) and self._is_settled(branch, work.choice):
                    return branch
        except Clash:
            return None

    def _is_settled(self, branch: Branch, usual: Choice | None) -> bool:
        """Give the branch its next choice, if it has one. False if something was asserted."""
        store, realization = branch.store, self._theory.realization
        blocking = (g for g in (*store.choices, *store.unexpanded) if self._brought(g[1]).blocks)
        if usual is not None and (goal := next(blocking, None)):
            branch.choice = self._choice(branch, goal) if goal in store.choices else usual
            return True
        if self._realize(branch):
            return False
        slots = {follow(branch.root, self._path(rs[0].slot)): rs for rs in self._undecided(branch)}
        for node in self._open_lists(branch):
            wanted = {node, *(self._asked(branch, slots[node]) if node in slots else ())}
            for goal in store.choices:
                if not wanted.isdisjoint(_touched(goal[0], footprint(goal[1]))):
                    branch.choice = self._choice(branch, goal)
                    return True
            if node in slots and not store.choices:
                realization.split(store, branch.root, slots[node], 0, None)
                return False
        branch.choice = usual
        return usual is not None or not realization.release(store, branch.level)

    def _choice(self, branch: Branch, goal: tuple[Node, Formula, int, Place]) -> Choice:
        assert isinstance(goal[1], Either)
        possible = Survey(branch.store).alternatives(goal[0], goal[1])
        return Choice(goal, list(goal[1].parts) if possible is None else possible, False)

    def _open_lists(self, branch: Branch) -> Iterator[Node]:
        """The parts of the form that have no value yet, from left to right."""
        known = {*branch.layout.lexical, *(daughter.form for daughter in branch.daughters)}
        nodes = (node for node, _ in branch.layout.nodes if node and node not in known)
        return filter(branch.lists.is_open, nodes)

    def _path(self, names: Iterable[str]) -> list[int | None]:
        return [*map(self._theory.grammar.features.find, names)]

    def _slots(self, branch: Branch) -> list[Rules]:
        blocks = (goal for _, goal, _, _ in branch.store.deferred if isinstance(goal, Block))
        return self._theory.realization.by_slot(frozenset(blocks))

    def _undecided(self, branch: Branch) -> list[Rules]:
        applying = self._theory.realization.applying
        return [rs for rs in self._slots(branch) if applying(branch.store, branch.root, rs) is None]

    def _asked(self, branch: Branch, rules: Rules) -> set[Node]:
        """The values on which it depends whether these rules apply."""
        survey, root = Survey(branch.store), branch.root
        unsure = (rule for rule in rules if survey.verdict(root, rule.description) is None)
        return {node for rule in unsure for node in _touched(root, footprint(rule.description))}

    def _realize(self, branch: Branch) -> bool:
        """Fill the slots that are decided. Referrals and conflicts wait for the whole cell."""
        realization, store, root = self._theory.realization, branch.store, branch.root
        filled = False
        for rules in self._slots(branch):
            done = _filled(rules)
            applying = None if done in root.marks else realization.applying(store, root, rules)
            if applying is None:
                continue
            if not applying:
                raise Clash  # a gap
            try:
                winner, *rivals = realization.unbeaten(root, rules, applying)
            except RuleConflictError:
                continue
            root.marks |= {done}
            if not rivals and winner.referral is None:
                store.add(root, winner.exponent, 0, None)
                root, filled = find(root), True
        return filled

    def _bring(self, formula: Formula) -> _Brought:
        theory, blocks, pairs = self._theory, False, set[SymbolPair]()
        seen, stack = {formula}, [formula]
        while stack:
            inner: Iterable[Formula] = ()
            match part := stack.pop():
                case All() | Either():
                    inner = part.parts
                case Has():
                    inner = (part.value,)
                case Is():
                    blocks |= theory.grammar.hierarchy.subsumes(theory.words.lexeme or 0, part.type)
                    blueprint = theory.blueprint(part.type)
                    inner = [residue for _, _, residue in blueprint.residues] if blueprint else ()
                case Block():
                    blocks, inner = True, [rule.exponent for rule in part.rules]
                case Exemption():
                    blocks |= part.has_blocks
                case Pending():
                    pairs |= part.reading.licensed
                case Defined(negative=False) if not isinstance(part, TemplateType):
                    inner = (part.body,)
            stack += [each for each in inner if each not in seen]
            seen.update(inner)
        return _Brought(blocks, frozenset(pairs))

    def _solved(self, branch: Branch) -> Solution:
        """Its rank puts it where a listing of all the cells would."""
        assert self.top is not None
        survey, paths = Survey(branch.store), paths_from(self.top.root)
        taken = sorted(
            (self._order(either), index)
            for node, goal, _, _ in self.top.store.choices
            for either, index in _taken(
                survey, follow(branch.root, paths.get(find(node), ())), goal
            )
        )
        rank = tuple(index for _, index in taken)
        return Solution(self._theory, branch.root, branch.store.distinct, [*branch.goals], rank)


_filled = cache(lambda rules: Deferred(None))  # a mark on a sign whose slot has been filled


def _taken(survey: Survey, node: Node | None, formula: Formula) -> Iterator[tuple[Formula, int]]:
    """The disjunctions in a formula that is true of a node, each with its true alternative."""
    if node is None:
        return
    if isinstance(formula, Has):
        yield from _taken(survey, follow(node, (formula.feature,)), formula.value)
    elif isinstance(formula, All):
        for part in formula.parts:
            yield from _taken(survey, node, part)
    elif isinstance(formula, Defined) and formula in node.marks:
        yield from _taken(survey, node, formula.body)
    elif isinstance(formula, Either):
        verdicts = [survey.verdict(node, part) for part in formula.parts]
        for verdict in (True, None):
            if verdict in verdicts:
                yield formula, verdicts.index(verdict)
                yield from _taken(survey, node, formula.parts[verdicts.index(verdict)])
                break


def _touched(node: Node, area: Footprint) -> Iterator[Node]:
    """The values that a formula with this footprint could settle."""
    node = find(node)
    arcs = node.arcs or {}
    if area.whole or not area.below or not area.below.keys() <= arcs.keys():
        yield from paths_from(node)
    else:
        for feature, below in area.below.items():
            yield from _touched(arcs[feature], below)


def _breadth(formula: Formula, fuel: int) -> int:
    """In how many ways its disjunctions could go, if none excluded another."""
    if isinstance(formula, All | Either):
        combine = prod if isinstance(formula, All) else sum
        return combine(_breadth(part, fuel) for part in formula.parts)
    if isinstance(formula, Has):
        return _breadth(formula.value, fuel)
    if isinstance(formula, Defined) and fuel and not isinstance(formula, TemplateType):
        return _breadth(formula.body, fuel // 2)
    return 1
