"""Exceptions to rules: the negative rule features of Bear (1988).

    loan := noun & without(epenthesis).

A loan is still a noun, and still has the type `epenthesis`. Sound rules and realization rules wait
until a cell is known, and an exemption takes some of them away while they wait.
"""

from __future__ import annotations

from collections.abc import Iterator

from tfs.errors import Location, TfsError
from tfs.graphs import closure
from tfs.logic.formula import Deferred, Origin
from tfs.logic.references import subterms
from tfs.logic.store import Goal, Node, Store, find
from tfs.rules.constraints import Pending
from tfs.rules.theory import TemplateTheory
from tfs.syntax import terms
from tfs.words.blocks import Block, is_block

WITHOUT = "without"


class Exemption(Deferred):
    """Frees a sign from one rule or block, and from all the rules that that one is made of."""

    origin: Origin

    def __init__(self, theory: TemplateTheory, name: terms.Name, origin: Origin) -> None:
        super().__init__(origin)
        defined = theory.grammar.defined

        def named(key: str) -> Iterator[str]:
            parts = (part for part, _ in subterms(defined[key].term))
            return (p.key for p in parts if isinstance(p, terms.Name) and p.key in defined)

        keys = closure([name.key], named) if name.key in defined else set()
        self.has_blocks = any(is_block(defined[key]) for key in keys)
        if not self.has_blocks and theory.references.templated.isdisjoint(keys):
            raise TfsError(
                f"{name.key} is no rule and no block of realization rules, so without cannot take "
                "it away; define the rule with == in a type of its own, and name that",
                origin.location,
            )
        self.rule = defined[name.key].name
        self.owners = {defined[key].name for key in keys}

    def negated(self) -> Deferred:
        raise TfsError(
            f"without({self.rule}) cannot stand under !; give it only to the words that are exempt",
            self.origin.location,
        )

    def names(self, goal: Goal) -> bool:
        formula = goal[1]
        is_rule = isinstance(formula, Pending | Block)
        return is_rule and formula.origin is not None and formula.origin.owner in self.owners


class Reinstatement(Exemption):
    """Lifts the exemption that is written at a place, so that `check` can see what it does."""

    def __init__(self, theory: TemplateTheory, rule: str, place: Location | None) -> None:
        own = theory.grammar.defined[rule.lower()]
        super().__init__(theory, terms.Name(own.key, own.at), Origin(own.source, own.at, own.name))
        self.place = place

    def names(self, goal: Goal) -> bool:
        return False


def withdraw_rules(theory: TemplateTheory, store: Store) -> None:
    """Drop the waiting rules from which their signs are exempt."""
    for sign, exemption, _, _ in [*store.deferred]:
        if isinstance(exemption, Exemption) and any(map(exemption.names, store.deferred)):
            lifted = [
                goal[1].place for goal in store.deferred if isinstance(goal[1], Reinstatement)
            ]
            if lifted and exemption.origin.location in lifted:
                continue
            own = _own_values(theory, find(sign))
            store.deferred = [
                goal
                for goal in store.deferred
                if not (exemption.names(goal) and find(goal[0]) in own)
            ]


def _own_values(theory: TemplateTheory, sign: Node) -> set[Node]:
    """A sign and its values, less those of its daughters, which keep their own rules."""
    lexeme, subsumes = theory.words.lexeme, theory.grammar.hierarchy.subsumes

    def values(node: Node) -> Iterator[Node]:
        return (find(child) for feature, child in (node.arcs or {}).items() if feature >= 0)

    every = closure([sign], values)
    daughters = [n for n in every - {sign} if lexeme is not None and subsumes(lexeme, n.type)]
    return every - closure(daughters, values)
