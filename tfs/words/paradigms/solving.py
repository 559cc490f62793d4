"""The steps by which a class is divided into its cells: choices, and realization rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import compress

from tfs.errors import Location, Message
from tfs.limits import exceeded, limit
from tfs.logic.formula import Deferred, Either, Formula, Path
from tfs.logic.negation import negate
from tfs.logic.store import Goal, Node, find
from tfs.logic.verdicts import Verdicts
from tfs.words import graph
from tfs.words.blocks import Block, RealizationRule
from tfs.words.paradigms.case import Brancher, Case
from tfs.words.paradigms.disjunctive import DisjunctiveOrder
from tfs.words.paradigms.facts import FactReader
from tfs.words.paradigms.layout import Layout, Layouts
from tfs.words.paradigms.reach import reach
from tfs.words.realization import Contest, RuleConflictError, Rules
from tfs.words.theory import MorphologyTheory

_Decision = tuple[tuple[graph.Contest, ...], tuple[Formula, ...]]


class OpenPart(Deferred):
    """A part of the form that is not filled yet, with the realization rules that compete for it."""

    def __init__(self, rules: Rules) -> None:
        super().__init__(None)
        self.rules = rules
        self.verdicts = Verdicts([rule.description for rule in rules])
        # By the word's type and the verdicts: the contests, and the exponents that won.
        self.decided: dict[object, _Decision] = {}


class Workshop:
    """What the classes of one lexicon share while they are solved, and remember for each other."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self.theory = theory
        self.layouts = Layouts(theory)
        self.facts = FactReader(theory)
        self.narrowest = DisjunctiveOrder(theory)
        self.open_part = cache(OpenPart)
        self.precedence = cache(self._precedence)
        self.either_way = cache(lambda f: Either((f, negate(f, theory.grammar))))
        self.record = cache(_record)
        self.types_in_tags: dict[Path, list[int]] = {}
        for _, description in theory.tags.descriptions:
            for path, type in reach(description).types:
                self.types_in_tags.setdefault(path, []).append(type)

    def _precedence(self, disjunction: Formula) -> tuple[int | str, ...]:
        """Those that lay out a paradigm go first: they are of features, and of the higher class."""
        origin, hierarchy = disjunction.origin, self.theory.grammar.hierarchy
        if origin is None:
            return (2,)
        owner = hierarchy.find(origin.owner.lower())
        depth = hierarchy.size if owner is None else len(hierarchy.ancestors(owner))
        return disjunction.recursive, depth, origin.owner, origin.at


class ClassSolver:
    """Takes steps in the cases of one class. `errors` has the conflicts between its rules."""

    def __init__(
        self, workshop: Workshop, slots: int, has_daughters: bool, location: Location | None
    ) -> None:
        self.workshop = workshop
        self.location = location
        self.errors: dict[Message, None] = {}
        self._slots = slots
        self._has_daughters = has_daughters
        self._steps_left = limit("steps")
        daughters = self.daughters if has_daughters else None
        self._brancher = Brancher(workshop.precedence, self.charge, daughters)
        self.told = self._brancher.told
        self.branches = self._brancher.branches

    def charge(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            text = "this class has more cells than can be listed in {} solver steps"
            raise exceeded("steps", text, self.location)

    def daughters(self, case: Case) -> Mapping[Path, Node]:
        words = self.workshop.theory.words
        return (
            case.daughters(words.lexeme or 0, words.pair_list or 0) if self._has_daughters else {}
        )

    def layout(self, case: Case) -> Layout:
        return self.workshop.layouts.of(case, self.daughters(case), self._slots)

    def open_parts(self, case: Case) -> list[Goal]:
        """Ask only once no choice can bring further realization rules."""
        store, blocks = case.store, dict[Node, list[Goal]]()
        for goal in store.deferred:
            if isinstance(goal[1], Block):
                blocks.setdefault(find(goal[0]), []).append(goal)
        for daughter in self.daughters(case).values():
            blocks.pop(daughter, None)
        for node, goals in blocks.items():
            taken = set(map(id, goals))
            store.deferred = [goal for goal in store.deferred if id(goal) not in taken]
            by_slot = self.workshop.theory.realization.by_slot(frozenset(g[1] for g in goals))
            store.deferred += [(node, self.workshop.open_part(rules), 0, None) for rules in by_slot]
        return [goal for goal in store.deferred if isinstance(goal[1], OpenPart)]

    def verdicts(self, case: Case, part: Goal) -> dict[RealizationRule, bool | None]:
        """Whether each of a part's rules applies."""
        assert isinstance(part[1], OpenPart)
        return dict(zip(part[1].rules, part[1].verdicts.of(part[0], case.store), strict=True))

    def either_way(self, case: Case, node: Node, description: Formula) -> Iterator[Case]:
        """Where a cell does not say whether a rule applies, there are two cells."""
        both = self.workshop.either_way(description)
        return self.branches(case, (node, both, 0, None), [*both.parts])

    def filled(self, case: Case, parts: Iterable[Goal]) -> list[Case]:
        """The case with the exponents of the winning rules, if they are consistent with it."""
        exponents = []
        for goal in parts:
            word, part = find(goal[0]), goal[1]
            assert isinstance(part, OpenPart)
            try:
                contests, filling = self._decide(word, part, part.verdicts.of(word, case.store))
            except RuleConflictError as error:
                self.errors[error.message] = None
                return []
            case.store.deferred.remove(goal)
            case.contests += contests
            exponents += [(word, each) for each in filling]
        return [case] if self.told(case, *exponents) else []

    def _decide(self, word: Node, part: OpenPart, verdicts: tuple[bool | None, ...]) -> _Decision:
        if known := part.decided.get((word.type, verdicts)):
            return known
        workshop, applying = self.workshop, tuple(compress(part.rules, verdicts))
        contest = workshop.theory.realization.contest(
            word, part.rules, applying, workshop.narrowest
        )
        beside = (Contest(contest.slot, (rule,), ()) for rule in contest.beside)
        found = tuple(map(workshop.record, (contest, *beside))), tuple(contest.exponents)
        if not any(rule.referral for rule in applying):  # a referral looks at more of the cell
            part.decided[word.type, verdicts] = found
        return found


def _record(contest: Contest) -> graph.Contest:
    winners, beaten = (
        tuple((rule.name, rule.location) for rule in rules)
        for rules in (contest.winners, contest.beaten)
    )
    texts = tuple(rule.text for rule in (*contest.winners, *contest.beaten))
    return graph.Contest(".".join(contest.slot), winners, beaten, texts)
