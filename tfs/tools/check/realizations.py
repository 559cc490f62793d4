"""Realization rules that never decide a form."""

from __future__ import annotations

from collections.abc import Iterator, Set
from contextlib import suppress

from tfs.compiler.product import Product
from tfs.errors import Location, Message, TfsError
from tfs.logic.formula import All
from tfs.tools.check.classes import SolvedClass
from tfs.tools.check.wording import joined, warning
from tfs.tools.explain.records import Rule
from tfs.words.blocks import Block, RealizationRule, is_block
from tfs.words.theory import MorphologyTheory

_Named = tuple[str, Location]  # a rule, as the word graph names it

_NAMED = 3  # of the rules that override one


def idle_realizations(
    theory: MorphologyTheory,
    product: Product,
    classes: list[SolvedClass],
    unknown: Set[str],
    by_entries: bool,
) -> Iterator[Message]:
    """Nothing is said of the blocks in `unknown`."""
    concrete = [owner for owner in classes if owner.concrete]
    winners: dict[_Named, bool] = {}  # whether it wins for an entry
    beaten: dict[_Named, dict[_Named, None]] = {}
    for owner in concrete:
        paradigms = (call[owner.number] for call in product.graph.calls if owner.number in call)
        arcs = (arc for paradigm in paradigms for leaving in paradigm.arcs for arc in leaving)
        for contest in dict.fromkeys(contest for arc in arcs for contest in arc.facts.contests):
            for winner in contest.winners:
                winners[winner] = winners.get(winner) or owner.has_words
            for loser in contest.beaten:
                beaten.setdefault(loser, {}).update(dict.fromkeys(contest.winners[:1]))
    blocks = dict(_blocks(theory))
    known = {(rule.name, rule.location): rule for rules in blocks.values() for rule in rules}
    for key, rules in blocks.items():
        if key in unknown:
            continue
        definition = theory.grammar.defined[key]
        heirs = [owner for owner in concrete if key in owner.ancestry.keys]
        named = [(rule.name, rule.location) for rule in rules]
        if by_entries and not any(owner.has_words for owner in heirs):
            text = f"{definition.name} applies to no entry: none inherits it"
            yield warning(f"{text}; add an entry that does, or remove it", definition.location)
            named = [rule for rule in named if rule not in winners]
        for rule in named if heirs else ():
            if rule not in winners or (by_entries and not winners[rule]):
                overriding = [known[other] for other in beaten.get(rule, ())]
                yield warning(_account(known[rule], rule in winners, overriding), rule[1])


def _blocks(theory: MorphologyTheory) -> Iterator[tuple[str, list[RealizationRule]]]:
    for key, definition in theory.grammar.defined.items():
        with suppress(TfsError):  # one that cannot be read has its own message
            if is_block(definition):
                formula = theory.realization.block(definition)
                parts = formula.parts if isinstance(formula, All) else (formula,)
                yield key, [rule for one in parts if isinstance(one, Block) for rule in one.rules]


def _account(rule: RealizationRule, wins: bool, overriding: list[RealizationRule]) -> str:
    this = f"the realization rule {Rule(rule.name, None, None, rule.text)}"
    if wins:
        return f"{this} applies to no entry: it wins only in classes that have none; add one"
    if not overriding:
        return (
            f"{this} can never apply: no class that has it has such a cell; check its description"
        )
    cited: list[object] = [Rule(one.name, one.location, None, one.text) for one in overriding]
    cited[_NAMED:] = [f"{len(cited) - _NAMED} more"] * (len(cited) > _NAMED)
    return f"{this} is always overridden, by {joined(cited)}; narrow it, or remove it"
