"""Removes from a forest the trees that the sound rules forbid, without listing the trees.

Trees are usually just tried one by one. But a long compound has millions, and a recursive
formation has no end of them, so where many fail in a row the rules are run over the packed forest
itself. Each item is spelled once for each situation in which the solver reaches it. Situations are
finitely many, which is what decides a query such as `heit & [ MORPH.FORM / ?* x / ]`.
"""

from __future__ import annotations

from functools import cache, partial
from typing import NamedTuple

from tfs.logic.reading import Situation
from tfs.rules.regular import SymbolPair
from tfs.rules.scripts import NO_SCOPE, Script, Span, Strings
from tfs.rules.spelling import Request, Speller, State, bound
from tfs.unifier.cells import Cell, Cells
from tfs.unifier.forest import Budget, Choice, Item, Table, items_under
from tfs.unifier.scope import divided

_Situations = tuple[Situation | None, ...]  # of the word's rules, and then of the open spans
_Goal = tuple[Item, _Situations]


class _Progress(NamedTuple):
    goal: _Goal
    choice: Choice
    script: Script
    strings: Strings
    waiting: tuple[Item, ...]  # the daughters still to come
    daughters: tuple[Item, ...] = ()


class Sieve:
    """Runs the sound rules over one forest.

    It does not check copied daughters, or rules on a part that holds a daughter. Those are checked
    when a whole tree is assembled.
    """

    def __init__(
        self, speller: Speller, cells: Cells, roots: list[Item], word: str | None, budget: Budget
    ) -> None:
        self._speller, self._cells, self._roots = speller, cells, roots
        self._request, self._budget = Request(word), budget
        used = dict.fromkeys(way[0].cell for item in items_under(roots) for way in item.ways)
        scripts = [*map(cells.script, used)]
        self._rules = tuple({r: None for s in scripts for r in divided(s.spans[0]).scoped})
        self._pairs = frozenset[SymbolPair]().union(*(m.pairs for s in scripts for m in s.morphs))
        self._within = cache(self._within_spans)
        self._table: Table[_Goal, _Situations] = Table(self._derive, budget)

    def roots(self) -> list[Item]:
        start = self._speller.start(Span((), self._rules))
        return [
            item
            for root in self._roots
            for situations, item in self._table.results((root, (start,))).items()
            if self._speller.close([*situations], (0,))
        ]

    def _within_spans(self, cell: Cell, outer: int) -> Script:
        """A cell's script, read also by the word's rules and by the spans of the signs above it."""
        script = self._cells.script(cell)
        holding = {0, *(span for m in script.morphs if m.daughter is not None for span in m.spans)}
        spans = [
            Span(divided(span).templates) if number in holding else span
            for number, span in enumerate(script.spans)
        ]
        own, added = divided(script.spans[0]).scoped, range(len(spans), len(spans) + outer)
        morphs = []
        for morph in script.morphs:
            is_foreign = morph.daughter is not None
            if is_foreign:
                morph = morph._replace(pairs=self._pairs, is_copied=False)
            if morph.is_heard:
                scope = frozenset((rule, rule in own and not is_foreign) for rule in self._rules)
                scopes = (*morph.scopes, scope, *[NO_SCOPE] * (outer - 1))
                morph = morph._replace(spans=(*morph.spans, *added), scopes=scopes)
            if is_foreign and morph.copy_of is not None:  # any pairs may stand for the copy
                morph = morph._replace(copy_of=None, daughter=None)
            morphs.append(morph)
        return Script(tuple(morphs), (*spans, *[Span(())] * outer), script.stems)

    def _derive(self, goal: _Goal) -> None:
        item, outer = goal
        for choice, daughters in item.ways:
            self._budget.charge(2)
            script, slots = self._within(choice.cell, len(outer)), choice.entry.slots
            own = [self._speller.start(bound(span, slots)) for span in script.spans[: -len(outer)]]
            for strings in script.stems.readings(slots, self._speller.admits):
                progress = _Progress(goal, choice, script, strings, daughters)
                self._spell(progress, 0, {State(item.start, (*own, *outer))})

    def _spell(self, progress: _Progress, first: int, states: set[State]) -> None:
        """Go on from a morph to the next daughter, or to the end."""
        (item, outer), choice, script, strings, waiting, daughters = progress
        for index in range(first, len(script.morphs)):
            if script.morphs[index].is_daughter:
                for state in states:
                    if state.at == waiting[0].start:
                        self._call(progress, index, state)
                return
            across = self._speller.across
            ways = (across(state, script, index, strings, self._request) for state in states)
            states = {target for each in ways for target, _ in each}
        for situations in {state.spans[-len(outer) :] for state in states if state.at == item.end}:
            found = self._table.item(progress.goal, situations, item.start, item.end)
            found.ways.append((choice, daughters))

    def _call(self, progress: _Progress, index: int, state: State) -> None:
        """Spans in one situation go on alike, so the daughter is given each situation once. That
        keeps the goals finite in number, however deeply the spans are nested."""
        morph, rules = progress.script.morphs[index], len(state.spans) - len(progress.goal[1])
        spans = [span for span in morph.spans if span != rules]
        distinct = sorted({state.spans[span] for span in spans}, key=id)
        goal = (progress.waiting[0], (state.spans[rules], *distinct))
        places = {rules: 0, **{span: 1 + distinct.index(state.spans[span]) for span in spans}}
        self._table.ask(goal, partial(self._resume, progress, index, state, places))

    def _resume(
        self,
        progress: _Progress,
        index: int,
        state: State,
        places: dict[int, int],
        situations: _Situations,
        item: Item,
    ) -> None:
        spans = [situations[places[n]] if n in places else old for n, old in enumerate(state.spans)]
        if self._speller.close(spans, progress.script.morphs[index].ends):
            daughters = (*progress.daughters, item)
            further = progress._replace(waiting=progress.waiting[1:], daughters=daughters)
            self._spell(further, index + 1, {State(item.end, tuple(spans), state.copied)})
