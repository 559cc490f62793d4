"""Turns a word's waiting templates into state types, once all of its rules are known.

They had to wait because the rules decide together which pairs are feasible.

This is how a query about a word is solved. Its lists may be open anywhere, as the stem is in
`verb & [ MORPH.FORM / ?* %+:e ?* / ]`, so the solver searches for the form and then for its parts.
"""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property

from tfs.errors import NotFiniteStateError
from tfs.logic.formula import All, Deferred, Formula, Origin, at_path, disjoin
from tfs.logic.store import Node, Place, Store, find
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, PendingSplice, Reading
from tfs.rules.cuts import Cut
from tfs.rules.ordered.queries import CascadeTypes
from tfs.rules.positions import ListTheory
from tfs.rules.regular import Regular, SymbolPair
from tfs.rules.scripts import Lexical, Stems
from tfs.rules.shapes import PairLists, follow
from tfs.rules.spelling import Speller
from tfs.rules.state_types import Family
from tfs.rules.witnesses import Witnesses


class Afterwards(Deferred):
    """A goal on a word's parts, which waits until the whole form has been found."""

    def __init__(self, formula: Formula) -> None:
        super().__init__(formula.origin)
        self.formula = formula


class TemplateRelease:
    """The solver calls this when only templates and splices are left, to turn them into goals."""

    def __init__(self, theory: ListTheory) -> None:
        self._theory = theory
        self._afterwards = cache(Afterwards)
        self._literal = cache(lambda string: Pending(lambda: Reading(r.literal(string)), None))

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._theory)

    @cached_property
    def _cascades(self) -> CascadeTypes:
        return CascadeTypes(self._theory)

    def __call__(self, store: Store, depth: int, witnesses: Witnesses | None = None) -> bool:
        if self._cut(store, depth):
            return True
        goals = store.deferred
        lists = PairLists(self._theory, ((node, formula) for node, formula, _, _ in goals))
        is_bare = lists.outermost and all(map(lists.is_open, lists.outermost))
        if self._theory.words.of_signs and is_bare:
            return False  # a sign that is not being spelled
        if self._split(store, depth, lists):
            return True
        store.deferred = []
        places: dict[Node, Place] = {find(node): place for node, _, _, place in goals}
        origin = next((goal[1].origin for goal in goals if isinstance(goal[1], Pending)), None)
        for node, formula, _, place in goals:
            if isinstance(formula, Afterwards):
                store.add(node, formula.formula, depth, place)
            elif isinstance(formula, Cut):
                store.add(node, formula.splice, depth, place)
        states, guided = self._states(lists, origin, witnesses)
        for node, state in states:
            store.add(node, state, depth, places.get(node))
        for node, formula, _, place in goals:
            if isinstance(formula, PendingSplice):
                whole = follow(node, (self._theory.splice_types.whole,))
                splice: Formula = formula.splice
                if guided and whole:
                    splice = Cut(formula.splice, lists.languages(formula, whole))
                store.add(node, splice, depth, place)
        return True

    def _states(
        self, lists: PairLists, origin: Origin | None, witnesses: Witnesses | None
    ) -> tuple[list[tuple[Node, Formula]], bool]:
        """The states for each list, and whether the language of the whole form leads the search.
        If it does, unification checks the parts once the whole is known."""
        types = self._theory.state_types

        def state(
            languages: list[Regular], licensed: frozenset[SymbolPair], *, sample: bool = False
        ) -> Formula:
            term = types.derivatives.meet(map(types.derivatives.term, languages or [r.EVERYTHING]))
            family = Family(True, True, licensed, origin)
            witness = witnesses.of(term, family) if witnesses and sample else None
            return witness or types.state(term, family)

        forms = [node for node in lists.outermost if self._is_form(lists, node)]
        spelled = {part for form in forms for part in lists.within(form)}
        found, guided = [], bool(lists.outermost)
        for outer in sorted(lists.outermost, key=lambda node: node not in forms):
            leads = not forms or outer in forms
            # A stem of which this cell uses no part stands as it is written.
            is_idle = not leads and spelled.isdisjoint(lists.within(outer))
            licensed = frozenset[SymbolPair]().union(*map(lists.feasible, lists.within(outer)))
            licensed = frozenset() if is_idle else licensed
            rules = [rule.language for rule in lists.rules(outer)]
            is_ordered = any(
                isinstance(t.language, r.Replacement) for t in lists.constraints(outer)
            )
            if is_ordered and not is_idle:
                shape = lists.shape(outer)
                form, licensed = self._cascades.of_form(shape, rules, licensed, origin)
                found.append((outer, form))
            elif leads:
                try:
                    whole = [lists.shape(outer, licensed), *rules]
                except NotFiniteStateError:  # the list contains itself
                    whole, guided = rules, False
                found.append((outer, state(whole, licensed, sample=guided and _is_open(whole[0]))))
            for node in lists.within(outer):
                has_rules = not is_idle and not ((leads or is_ordered) and node is outer)
                templates = lists.templates.get(node, ())
                if own := [t.language for t in templates if has_rules or not t.reading.two_sided]:
                    part = state(own, licensed)
                    found.append((node, self._afterwards(part) if guided else part))
        return found, guided

    def _is_form(self, lists: PairLists, node: Node) -> bool:
        """A word's form is the list that has the constraint that every lexeme has."""
        lexeme = self._theory.words.lexeme
        name = None if lexeme is None else self._theory.grammar.hierarchy.name(lexeme)
        return any(rule.constraint.name == name for rule in lists.rules(node))

    def _split(self, store: Store, depth: int, lists: PairLists) -> bool:
        """Cut one known string into parts that another list uses, as *s-um-ulat* uses *sulat*."""
        uses = Counter(part for each in lists.splices.values() for _, ps in each for part in ps)
        for scaffold, splice, _, place in store.deferred:
            whole = follow(scaffold, (self._theory.splice_types.whole,))
            if not isinstance(splice, PendingSplice) or whole is None:
                continue
            string, parts = lists.string(whole), dict(lists.splices[whole])[splice]
            unknown = [part for part in parts if lists.string(part) is None]
            inner = (node for part in unknown for node in lists.within(part))
            if string is not None and any(uses[node] > 1 for node in inner):
                store.add(scaffold, self._cuts(lists, string, parts, splice.origin), depth, place)
                return True
        return False

    def _cuts(
        self, lists: PairLists, string: tuple[str, ...], parts: list[Node], origin: Origin | None
    ) -> Formula:
        numbers = [parts.index(part) for part in parts]
        conditions: list[tuple[Lexical, Regular]] = [
            (number, template.language)
            for number in numbers
            for template in lists.templates.get(parts[number], ())
            if not template.reading.two_sided
        ]
        stems = Stems(((string, tuple(numbers)),), tuple(conditions))
        path = self._theory.splice_types.part
        cuts = stems.readings((), self._speller.admits)
        return disjoin(
            (All([at_path(path(n), self._literal(cut[n])) for n in cut]) for cut in cuts), origin
        )

    def _cut(self, store: Store, depth: int) -> bool:
        """Cut up one list that is known by now, if there is one."""
        for goal in store.deferred:
            node, cut, _, place = goal
            if isinstance(cut, Cut) and (formula := cut.formula(self._theory, node)):
                store.deferred.remove(goal)
                store.add(node, formula, depth, place)
                return True
        return False


def _is_open(shape: Regular) -> bool:
    """Whether a form may have endlessly many lexical strings."""
    if r.lexical_string(shape) is not None:
        return False
    if isinstance(shape, r.Concatenation | r.Intersection):
        combine = any if isinstance(shape, r.Concatenation) else all
        return combine(map(_is_open, shape.parts))
    nodes = r.subtrees([shape], contexts=False)
    return any(isinstance(node, r.Star | r.Complement | r.Rule | r.State) for node in nodes)
