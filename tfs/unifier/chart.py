"""A top-down chart parser for formed words. It builds the forest of their possible trees.

A *goal* asks for a sign that fits a description, its call, at some place in the word. For *lesbar*,
the formation `bar` sets the goal of a verb at the start, and the entry *lesen* meets it. Each class
and formation is solved under the call, a formation's daughters become new goals, and their answers
are unified back into it. Morphs are matched to the word by feasible pairs alone, so the forest may
hold trees that a rule forbids.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

from tfs.logic.formula import Formula, at_path
from tfs.logic.store import Clash
from tfs.rules.scripts import Script
from tfs.rules.shapes import follow
from tfs.unifier.candidates import Matcher, Numbers
from tfs.unifier.cells import Cell, Cells, Entry, Guide, Inflection
from tfs.unifier.daughters import Descriptions, SignStore
from tfs.unifier.forest import Budget, Choice, Item, Table, Tree
from tfs.unifier.grafting import graft
from tfs.unifier.narrowing import Narrowing
from tfs.words.allowances import BOUND
from tfs.words.entries import Group


class Plan(NamedTuple):
    """A tree of entries and formations, in whatever cells."""

    group: Group
    entry: object = None  # its `Entry.identity`
    daughters: tuple[tuple[tuple[int, ...], Plan], ...] | None = None  # None: any

    @classmethod
    def of(cls, tree: Tree) -> Plan:
        group, entry, cell = tree.choice
        paths = (daughter.path for daughter in cell.daughters)
        below = zip(paths, map(cls.of, tree.daughters), strict=True)
        return cls(group, entry.identity, tuple(below))


class Lemma(NamedTuple):
    """A lemma that a word must have.

    An entry may have it, or a formed word of which it is the citation form (its `plans`), or a
    formation that shares the lemma of one of those.
    """

    text: str
    plans: tuple[Plan, ...] = ()


Wanted = Plan | Lemma | None


class Question(NamedTuple):
    """Which words with daughters are wanted."""

    groups: Sequence[Group]  # to which the outermost sign may belong
    word: str | None = None
    wanted: Wanted = None
    tags: tuple[str, ...] = ()  # as a multiset
    where: Formula | None = None
    depth: int | None = None  # the most formations
    admits_bound: bool = False
    is_for_lemma: bool = False  # its answer gives a lemma, and so cannot wait for that lemma
    described: Formula | None = None  # only leads the search in a large class, as tags do


class _Goal(NamedTuple):
    call: Formula | None  # None for the whole word
    wanted: Wanted
    start: int


class _Result(NamedTuple):
    end: int
    answer: Formula | None
    tags: tuple[str, ...]  # those of the question's that it has
    formations: int  # counted only where the question bounds them


class _Progress(NamedTuple):
    """A cell whose morphs have been matched up to a place."""

    goal: _Goal
    wanted: Wanted  # the goal's, or one of its lemma's plans
    group: Group
    inflection: Inflection
    cell: Cell
    numbers: Numbers  # the entries that fit so far
    daughters: tuple[tuple[_Result, Item], ...] = ()


class Summary(NamedTuple):
    answer: Formula | None
    tags: tuple[str, ...]
    is_bound: bool


class Signs:
    """The calls and answers of cells. They do not depend on the word, so all charts share them."""

    def __init__(self, cells: Cells, plans: Callable[[str], tuple[Plan, ...]]) -> None:
        self.theory, self.cells = cells.theory, cells
        self.narrowing = Narrowing(cells)
        self.plans = lru_cache(4096)(plans)  # of the formed words that a lemma cites
        self._descriptions = Descriptions(cells.theory)
        self.calls = cache(self._calls)
        self.summary = cache(self._summary)

    def _calls(self, cell: Cell) -> list[Formula]:
        return [self._descriptions.call(each, cell.solution.deferred) for each in cell.daughters]

    def _summary(
        self, cell: Cell, call: Formula | None, answers: tuple[Formula, ...]
    ) -> Summary | None:
        """A cell with its daughters' answers unified in. None if they clash."""
        root, store = cell.solution.root, SignStore(self.theory)
        if answers:
            root = graft(cell.solution, store)[root]
            try:
                for daughter, given in zip(cell.daughters, answers, strict=True):
                    store.add(root, at_path(daughter.path, given), 0, None)
                store.check_inequations()
            except Clash:
                return None
        tags = (*self.theory.tags.carried(root), *self.cells.tags_of_strings)
        answer = None if call is None else self._descriptions.answer(root, call)
        return Summary(answer, tuple(dict.fromkeys(tags)), cell.declares(BOUND, root))


class Chart:
    """The goals of one question, and their results. Its cost is polynomial in the word's length."""

    def __init__(
        self, signs: Signs, question: Question, matcher: Matcher | None, budget: Budget
    ) -> None:
        self._signs, self._cells = signs, signs.cells
        self._question, self._matcher, self._budget = question, matcher, budget
        self._table: Table[_Goal, _Result] = Table(self._derive, budget)

    def roots(self) -> list[Item]:
        question = self._question
        results = self._table.results(_Goal(None, question.wanted, 0))
        end, tags = len(question.word or ""), tuple(sorted(question.tags))
        return [item for found, item in results.items() if (found.end, found.tags) == (end, tags)]

    def _derive(self, goal: _Goal) -> None:
        entries, wanted = self._cells.entries, goal.wanted
        groups = [*entries.groups, *entries.formations] if goal.call else self._question.groups
        if isinstance(wanted, Plan):
            groups = [wanted.group] if wanted.group in groups else []
        elif wanted is not None:
            groups = [
                g for g in groups if not g.strings or g in self._cells.lemmas.get(wanted.text, ())
            ]
        plans = wanted.plans if isinstance(wanted, Lemma) else ()
        cases = [(group, wanted) for group in groups]
        cases += [(plan.group, plan) for plan in plans if plan.group in groups]
        where = goal.call or self._question.where
        for group, wanted in cases:
            for inflection in self._signs.narrowing.closed(group, where, self._guide(goal, group)):
                numbers = self._numbers(inflection, wanted)
                for cell in inflection.filled() if numbers is None or numbers else ():
                    for narrower in self._cited(group, cell, wanted):
                        progress = _Progress(goal, narrower, group, inflection, cell, numbers)
                        if _suits(progress):
                            self._match(progress, 0, goal.start)

    def _cited(self, group: Group, cell: Cell, wanted: Wanted) -> Sequence[Wanted]:
        """A compound whose lemma is given, as by `MOD.LEMMA "Arbeitszeit"`, is one of those that
        the lemma cites. Without a word to bound it, the search would try all the others too."""
        theory = self._signs.theory
        if self._matcher or group.strings or cell.head is not None or isinstance(wanted, Plan):
            return [wanted]
        node = follow(cell.solution.root, (theory.words.lemma,))
        lemma = node and theory.grammar.hierarchy.text(node.type)
        if lemma is None or wanted is not None:
            return [wanted]
        return [plan for plan in self._signs.plans(lemma) if plan.group is group]

    def _guide(self, goal: _Goal, group: Group) -> Guide:
        matcher, question = self._matcher, self._question

        def fits(entries: Group, script: Script) -> bool:
            ends = matcher.entries(entries, script, goal.start) if matcher else {}
            return bool(ends) if goal.call else len(question.word or "") in ends

        if matcher or goal.call:
            return Guide(fits=fits if matcher else None)
        if not question.tags:
            return Guide(question.described)
        inner = self._inner_tags(goal, group)
        return Guide(self._signs.theory.tags.formula(t for t in question.tags if t not in inner))

    def _inner_tags(self, goal: _Goal, group: Group) -> set[str]:
        """The tags that a large formation need not carry itself, since its daughter may."""
        narrowed = self._signs.narrowing.group(group, self._question.where)
        is_large = not group.strings and self._cells.is_large(group)
        cell = self._cells.outline(narrowed) if is_large else None
        found: set[str] = set()
        for index, daughter in enumerate(cell.daughters if cell else ()):
            if cell and daughter.has_lemma:
                inner = Chart(self._signs, self._question, None, self._budget)._table
                below = _Goal(self._signs.calls(cell)[index], goal.wanted, 0)
                found.update(tag for result in inner.results(below) for tag in result.tags)
        return found

    def _numbers(self, inflection: Inflection, wanted: Wanted) -> Numbers:
        if wanted is None or not inflection.group.strings:
            return None
        if isinstance(wanted, Lemma):
            return set(inflection.numbers.get(wanted.text, ()))
        assert isinstance(wanted.entry, tuple)
        alike = inflection.numbers.get(wanted.entry[0], ())
        return {n for n in alike if Entry(inflection, n).identity == wanted.entry}

    def _match(self, progress: _Progress, first: int, start: int) -> None:
        """Go on from a morph to the next daughter, or to the end."""
        script = self._cells.script(progress.cell)
        ahead = range(first, len(script.morphs))
        last = next((i for i in ahead if script.morphs[i].is_daughter), len(script.morphs))
        ends = {start: progress.numbers}
        if self._matcher:
            group = progress.inflection.group
            ends = self._matcher.entries(group, script, start, range(first, last), progress.numbers)
        for end, numbers in ends.items():
            further = progress._replace(numbers=numbers)
            if last == len(script.morphs):
                self._complete(further, end)
            else:
                self._table.ask(self._subgoal(further, end), partial(self._resume, further, last))

    def _subgoal(self, progress: _Progress, start: int) -> _Goal:
        index, wanted = len(progress.daughters), progress.wanted
        daughter = progress.cell.daughters[index]
        if isinstance(wanted, Plan):
            wanted = dict(wanted.daughters or ()).get(daughter.path)
        elif not daughter.has_lemma or progress.group.strings:
            wanted = None
        return _Goal(self._signs.calls(progress.cell)[index], wanted, start)

    def _resume(self, progress: _Progress, morph: int, result: _Result, item: Item) -> None:
        daughters = (*progress.daughters, (result, item))
        self._match(progress._replace(daughters=daughters), morph + 1, result.end)

    def _complete(self, progress: _Progress, end: int) -> None:
        goal, _, group, inflection, cell, numbers, daughters = progress
        question, results = self._question, [result for result, _ in daughters]
        answers = tuple(result.answer for result in results if result.answer)
        summary = self._signs.summary(cell, goal.call, answers)
        if summary is None or (summary.is_bound and not goal.call and not question.admits_bound):
            return
        formations = 0
        if question.depth is not None:
            formations = bool(results) + sum(result.formations for result in results)
            if formations > question.depth:
                return
        tags: tuple[str, ...] = ()
        if question.tags:
            inner = results[cell.head].tags if cell.head is not None and not group.strings else ()
            held = Counter((*inner, *summary.tags)) & Counter(question.tags)
            tags = tuple(sorted(held.elements()))
        entries = list(self._entries(inflection, cell, numbers))
        if entries:
            result = _Result(end, summary.answer, tags, formations)
            below = tuple(item for _, item in daughters)
            ways = self._table.item(goal, result, goal.start, end).ways
            ways += [(Choice(group, entry, cell), below) for entry in entries]

    def _entries(self, inflection: Inflection, cell: Cell, numbers: Numbers) -> Iterator[Entry]:
        """But for those that the cell excludes by name, as `BASE !lesen` does."""
        types, excluded = self._cells.entries.types, cell.solution.root.excluded
        barred = {types[type][1] for type in excluded if type in types}
        for number in range(len(inflection.group.lines)) if numbers is None else sorted(numbers):
            if (
                not barred
                or not inflection.group.strings
                or inflection.group.lemmas[number] not in barred
            ):
                yield Entry(inflection, number)


def _suits(progress: _Progress) -> bool:
    """Whether a cell has daughters where it must, and those that are wanted."""
    goal, wanted, group, _, cell, _, _ = progress
    if not cell.daughters and (goal.call is None or not group.strings):
        return False
    if isinstance(wanted, Lemma):
        return bool(group.strings) or cell.head is not None
    if wanted is None or wanted.daughters is None:
        return True
    return dict(wanted.daughters).keys() == {daughter.path for daughter in cell.daughters}
