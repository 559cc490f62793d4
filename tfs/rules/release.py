"""Once all of a word's rules are known, its templates become states over its feasible pairs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tfs.errors import NotFiniteStateError
from tfs.logic.formula import Deferred, Formula
from tfs.logic.store import Node, Store, find
from tfs.rules.constraints import Pending, PendingSplice
from tfs.rules.cuts import Cut
from tfs.rules.regular import EVERYTHING, Complement, Regular, Star, SymbolPair, subtrees
from tfs.rules.scripts import Unspelled, script
from tfs.rules.shapes import PairLists, follow
from tfs.rules.state_types import Family
from tfs.rules.witnesses import Witnesses

if TYPE_CHECKING:
    from tfs.words.theory import MorphologyTheory


class Afterwards(Deferred):
    """A goal on a word's parts, which waits until the whole form has been found."""

    def __init__(self, formula: Formula) -> None:
        super().__init__(formula.origin)
        self.formula = formula


def release_templates(
    theory: MorphologyTheory, store: Store, depth: int, witnesses: Witnesses | None = None
) -> bool:
    if _cut(theory, store, depth):
        return True
    goals, store.deferred = store.deferred, []
    lists = PairLists(theory, ((node, formula) for node, formula, _, _ in goals))
    if theory.words.of_signs and lists.outermost and all(map(lists.is_open, lists.outermost)):
        store.deferred = goals  # a sign that is not being spelled
        return False
    places = {find(node): place for node, _, _, place in goals}
    for node, formula, _, place in goals:
        if isinstance(formula, Afterwards):
            store.add(node, formula.formula, depth, place)
        elif isinstance(formula, Cut):
            store.add(node, formula.splice, depth, place)

    def state(
        languages: list[Regular], licensed: frozenset[SymbolPair], *, sample: bool = False
    ) -> Formula:
        derivatives = theory.state_types.derivatives
        term = derivatives.meet(map(derivatives.term, languages or [EVERYTHING]))
        origin = next((goal[1].origin for goal in goals if isinstance(goal[1], Pending)), None)
        family = Family(True, True, licensed, origin)
        witness = witnesses.of(term, family) if witnesses and sample else None
        return witness or theory.state_types.state(term, family)

    def assert_(node: Node, formula: Formula) -> None:
        store.add(node, formula, depth, places.get(node))

    forms = [node for node in lists.outermost if _is_form(theory, lists, node)]
    guided = bool(lists.outermost)
    for outer in lists.outermost:
        idle = bool(forms) and outer not in forms  # a stem that this cell does not use
        licensed = frozenset[SymbolPair]() if idle else lists.licensed(outer)
        rules = [] if idle else [rule.language for rule in lists.rules(outer)]
        # The language of the whole leads the search; unification then checks the parts.
        try:
            whole = [] if idle else [lists.shape(outer), *rules]
        except NotFiniteStateError:
            whole, guided = rules, False
        if not idle:
            assert_(outer, state(whole, licensed, sample=guided and _is_endless(whole[0])))
        for node in lists.within(outer):
            own = [
                pending.language
                for pending in lists.templates.get(node, ())
                if not pending.reading.two_sided or not (idle or node is outer)
            ]
            if own:
                part = state(own, licensed)
                assert_(node, theory.afterwards(part) if guided else part)
    for node, formula, _, place in goals:
        if isinstance(formula, PendingSplice):
            whole_list = follow(node, (theory.splice_types.whole,))
            splice: Formula = formula.splice
            if guided and whole_list:
                splice = Cut(formula.splice, lists.languages(formula, whole_list))
            store.add(node, splice, depth, place)
    return True


def _cut(theory: MorphologyTheory, store: Store, depth: int) -> bool:
    """Cut up one list that is known by now, if there is one."""
    for goal in store.deferred:
        node, cut, _, place = goal
        if isinstance(cut, Cut) and (formula := cut.formula(theory, node)):
            store.deferred.remove(goal)
            store.add(node, formula, depth, place)
            return True
    return False


def _is_endless(shape: Regular) -> bool:
    unbounded = any(
        isinstance(node, Star | Complement) for node in subtrees([shape], contexts=False)
    )
    return unbounded and Unspelled() in script(shape)


def _is_form(theory: MorphologyTheory, lists: PairLists, node: Node) -> bool:
    """A word's form is the list that has the constraint that every lexeme has."""
    lexeme = theory.words.lexeme
    name = None if lexeme is None else theory.grammar.hierarchy.name(lexeme)
    return any(rule.constraint.name == name for rule in lists.rules(node))
