"""Realization rules that never decide a form."""

from __future__ import annotations

from collections.abc import Iterator, Set

from tfs.errors import Message, TfsError
from tfs.logic.formula import All
from tfs.tools.check.classes import WordClass
from tfs.tools.check.wording import joined, warning
from tfs.tools.explain.records import Rule
from tfs.words.blocks import Block, RealizationRule, is_block
from tfs.words.theory import MorphologyTheory

_NAMED = 3  # of the rules that override one


def idle_realizations(
    theory: MorphologyTheory, classes: list[WordClass], unknown: Set[str], by_entries: bool
) -> Iterator[Message]:
    """Nothing is said of the blocks in `unknown`."""
    concrete = [owner for owner in classes if owner.concrete]
    winners: dict[RealizationRule, bool] = {}  # whether it wins for an entry
    beaten: dict[RealizationRule, dict[RealizationRule, None]] = {}
    for owner in concrete:
        for contest in (contest for cell in owner.inflection.cells for contest in cell.contests):
            for rule in contest.winners:
                winners[rule] = winners.get(rule) or bool(owner.group.lemmas)
            for rule in contest.beaten:
                beaten.setdefault(rule, {}).update(dict.fromkeys(contest.winners[:1]))
    for key, definition in theory.grammar.defined.items():
        if key in unknown or not is_block(definition):
            continue
        try:
            formula = theory.realization.block(definition)
        except TfsError:  # it has its own message
            continue
        parts = formula.parts if isinstance(formula, All) else (formula,)
        rules = [rule for part in parts if isinstance(part, Block) for rule in part.rules]
        heirs = [owner for owner in concrete if key in owner.ancestry.keys]
        if by_entries and not any(owner.group.lemmas for owner in heirs):
            text = f"{definition.name} applies to no entry: none inherits it"
            yield warning(f"{text}; add an entry that does, or remove it", definition.location)
            rules = [rule for rule in rules if rule not in winners]
        for rule in rules if heirs else ():
            if rule not in winners or (by_entries and not winners[rule]):
                text = _account(rule, rule in winners, list(beaten.get(rule, ())))
                yield warning(text, rule.location)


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
