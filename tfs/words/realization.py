"""Pāṇini's principle: of the realization rules that apply to a cell, the narrowest wins.

Here a rule is narrower than another if its description, with the negation of the other's, is
inconsistent. Of two with equal descriptions, the one that the lower class brings wins.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import combinations, compress
from typing import NamedTuple

from tfs.errors import TfsError
from tfs.logic.footprint import footprint
from tfs.logic.formula import (
    FALSE,
    All,
    Deferred,
    Defined,
    Either,
    Footprint,
    Formula,
    Has,
    Is,
    IsNot,
    conjoin,
)
from tfs.logic.negation import negate
from tfs.logic.solver import Search
from tfs.logic.store import Goal, Node, Place, Store, find
from tfs.logic.theory import CoreTheory
from tfs.logic.verdicts import Verdicts
from tfs.rules.constraints import Pending
from tfs.rules.regular import SymbolPair, centred
from tfs.rules.theory import TemplateTheory
from tfs.syntax.terms import Definition
from tfs.words.blocks import Block, RealizationRule, read_block, split_parents
from tfs.words.exemptions import Exemption
from tfs.words.tags import Tags

Rules = tuple[RealizationRule, ...]
# Given a word, a slot's rules, and those known to apply: the ones that no other of them beats.
Arbiter = Callable[[Node, Rules, Rules], Rules]


class RuleConflictError(TfsError):
    """Two realization rules meet in a cell, and neither is narrower."""


class Contest(NamedTuple):
    """How one slot of one cell was filled."""

    slot: tuple[str, ...]
    winners: Rules  # the winner, then the rules that its referrals lead to; none if none applied
    beaten: Rules
    beside: Rules = ()  # sound rules that tie with the last winner, and hold as well

    @property
    def exponents(self) -> list[Formula]:
        return [rule.exponent for rule in (*self.winners[-1:], *self.beside)]


class Decided(Deferred):
    """The record of a contest, which stays with the word's deferred goals and asserts nothing."""

    def __init__(self, contest: Contest) -> None:
        super().__init__(None)
        self.contest = contest


class Realization:
    def __init__(self, theory: TemplateTheory, tags: Tags) -> None:
        self._theory = theory
        self._tags = tags
        # Narrowness must not depend on which cells a class has.
        self._cores = CoreTheory(theory.grammar)
        self._blocks: dict[str, Formula] = {}
        self.implies = cache(self._implies)
        self._homes = cache(self._home)
        self._decided = cache(Decided)
        self._whether = cache(self._either_way)
        self._verdicts = cache(lambda rules: Verdicts([rule.description for rule in rules]))
        self.by_slot = cache(self._by_slot)
        self._referred = cache(self._referred_cell)

    def block(self, definition: Definition) -> Formula:
        theory = self._theory
        if definition.key not in self._blocks:
            own, parents = split_parents(theory, definition)
            named = (theory.definition(replace(definition, term=parent)) for parent in parents)
            block = read_block(theory, own)
            self._blocks[definition.key] = All((theory.defined("realization"), block, *named))
        return self._blocks[definition.key]

    def release(self, store: Store, depth: int, *, gaps: bool = False) -> bool:
        """Fill the slots of one word. With `gaps`, a slot for which there is no rule is recorded;
        otherwise the cell fails."""
        first = next((goal for goal in store.deferred if isinstance(goal[1], Block)), None)
        if first is None:
            return False
        word, place = find(first[0]), first[3]

        def is_its_block(goal: Goal) -> bool:
            return isinstance(goal[1], Block) and find(goal[0]) is word

        slots = self.by_slot(frozenset(goal[1] for goal in filter(is_its_block, store.deferred)))
        applicable: list[Rules] = []
        for rules in slots:
            applying = self.applying(store, word, rules)
            if applying is None:
                self.split(store, word, rules, depth, place)
                return True
            applicable.append(applying)
        contests = [
            self.contest(word, rules, applying, self.unbeaten)
            for rules, applying in zip(slots, applicable, strict=True)
        ]
        store.deferred = [goal for goal in store.deferred if not is_its_block(goal)]
        for contest in contests:
            for exponent in contest.exponents or ([] if gaps else [FALSE]):
                store.add(word, exponent, depth, place)
            store.add(word, self._decided(contest), depth, place)
        return True

    def applying(self, store: Store, word: Node, rules: Rules) -> Rules | None:
        """Those of a slot's rules that apply to a cell. None if the cell does not say yet."""
        verdicts = self._verdicts(rules).of(word, store)
        return None if None in verdicts else tuple(compress(rules, verdicts))

    def split(self, store: Store, word: Node, rules: Rules, depth: int, place: Place) -> None:
        """Make two cells of one that does not say whether a rule applies."""
        undecided = rules[self._verdicts(rules).of(word, store).index(None)]
        store.add(word, self._whether(undecided), depth, place)

    def _by_slot(self, blocks: frozenset[Formula]) -> list[Rules]:
        """In the order of their definition, whichever class happened to read them first."""
        by_name = {b.origin.owner.lower(): b for b in blocks if isinstance(b, Block) and b.origin}
        slots: dict[tuple[str, ...], list[RealizationRule]] = {}
        for key in filter(by_name.__contains__, self._theory.grammar.defined):
            for rule in by_name[key].rules:
                slots.setdefault(rule.slot, []).append(rule)
        return [tuple(rules) for rules in slots.values()]

    def _either_way(self, rule: RealizationRule) -> Formula:
        return Either((rule.description, negate(rule.description, self._theory.grammar)))

    def contest(self, word: Node, rules: Rules, applying: Rules, arbiter: Arbiter) -> Contest:
        winners: list[RealizationRule] = []
        rivals: list[RealizationRule] = []
        cell, competing = word, applying
        while competing:
            winner, *rivals = arbiter(cell, rules, competing)
            for one, other in combinations((winner, *rivals), 2):
                if not _are_compatible(one, other):
                    raise self._conflict(cell, one, other)
            if winner in winners:
                text = f"the referrals of {', '.join(map(str, winners))} go round in a circle"
                raise RuleConflictError(text, winner.location)
            winners.append(winner)
            if winner.referral is None:
                break
            cell = self._referred(winner, self._features(cell, footprint(winner.referral)))
            competing = tuple(compress(rules, self._verdicts(rules).of(cell, Store(self._theory))))
        if not competing:
            winners = []
        beaten = tuple(rule for rule in applying if rule not in (*winners[:1], *rivals))
        return Contest(rules[0].slot, tuple(winners), beaten, tuple(rivals))

    def unbeaten(self, word: Node, rules: Rules, applying: Rules) -> Rules:
        def beats(one: RealizationRule, other: RealizationRule) -> bool:
            if not self.implies(one, other):
                return False
            return not self.implies(other, one) or self.is_lower(word.type, one, other)

        return tuple(
            rule
            for rule in applying
            if not any(beats(other, rule) for other in applying if other is not rule)
        )

    def _implies(self, one: RealizationRule, other: RealizationRule) -> bool:
        outside = negate(other.description, self._theory.grammar)
        lexeme = self._theory.defined("realization")
        return not Search(self._cores, All((lexeme, one.description, outside))).is_consistent()

    def is_lower(self, type: int, one: RealizationRule, other: RealizationRule) -> bool:
        """Whether a word of this type has one rule from a lower class than the other."""
        lower, higher = self._homes(type, one.name), self._homes(type, other.name)
        if higher is None or lower == higher:
            return False
        return lower is None or self._theory.grammar.hierarchy.subsumes(higher, lower)

    def _home(self, type: int, name: str) -> int | None:
        """The highest class that brings a defined type. None: only the entry does."""
        grammar = self._theory.grammar
        owners = [
            owner
            for owner in (type, *grammar.hierarchy.ancestors(type))
            if grammar.has_residue(owner)
            and name.lower() in self._theory.references.inherited(grammar.definitions(owner))
        ]
        return min(owners, key=lambda owner: len(grammar.hierarchy.ancestors(owner)), default=None)

    def _features(self, word: Node, replaced: Footprint) -> _Features:
        """A word's features but for its form and for the values that a referral replaces."""
        morph = self._theory.words.morph
        rows = []
        for feature, child in sorted((word.arcs or {}).items()):
            below = replaced.below.get(feature)
            if feature >= 0 and feature != morph and (below is None or below.below):
                rows.append((feature, self._features(find(child), below or Footprint())))
        return _Features(word.type, frozenset(t for t in word.excluded if t >= 0), tuple(rows))

    def _referred_cell(self, rule: RealizationRule, features: _Features) -> Node:
        assert rule.referral is not None
        search = Search(self._theory, All((features.formula(), rule.referral)))
        for solution in search.solutions():
            return solution.root
        raise RuleConflictError(
            f"this rule of {rule.name} refers to a cell that the class does not have",
            rule.location,
        )

    def _conflict(self, word: Node, one: RealizationRule, other: RealizationRule) -> TfsError:
        texts = dict.fromkeys(filter(None, (one.text, other.text)))
        cell = ";".join(self._tags.carried(word)) or ", ".join(texts)
        where = f"the cell {cell}" if cell else "every cell"
        return RuleConflictError(
            f"the rules {one} and {other} both fill {'.'.join(one.slot)} in {where} of "
            f"{self._theory.grammar.hierarchy.describe(word.type)}, and neither is narrower; "
            "narrow one of them, or add a rule for the cells where they meet",
            one.location,
        )


def _are_compatible(one: RealizationRule, other: RealizationRule) -> bool:
    """Sound rules for different pairs, such as an umlaut and a voicing, need no winner."""
    first, second = _changes(one.exponent), _changes(other.exponent)
    return bool(first and second and first.isdisjoint(second))


def _changes(exponent: Formula) -> frozenset[SymbolPair] | None:
    """The pairs of an exponent's two-level rules. None if it has any other template."""
    match exponent:
        case Pending():
            return None if centred(exponent.language)[1] else exponent.reading.licensed
        case Has():
            return _changes(exponent.value)
        case Defined(name=str(), negative=False):
            return _changes(exponent.body)
        case All():
            parts = [pairs for pairs in map(_changes, exponent.parts) if pairs is not None]
            is_rules = len(parts) == len(exponent.parts)
            return frozenset[SymbolPair]().union(*parts) if is_rules else None
        case Is() | Exemption():
            return frozenset()
    return None


class _Features(NamedTuple):
    """A node's features as a value, so that equal cells are looked up once."""

    type: int
    excluded: frozenset[int]
    rows: tuple[tuple[int, _Features], ...]

    def formula(self) -> Formula:
        denied = [IsNot(self.excluded, False)] if self.excluded else []
        rows = (Has(feature, below.formula()) for feature, below in self.rows)
        return conjoin((Is(self.type), *denied, *rows))
