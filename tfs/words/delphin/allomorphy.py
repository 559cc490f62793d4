"""Two-level rules on a chain of lexical rules, for a grammar that includes std/spelling.

The affixes give the lexical string. The rules are those of the entry and of each lexical rule.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache

from tfs.logic.formula import Formula, Is
from tfs.logic.grammar import Grammar
from tfs.logic.solution import Solution
from tfs.rules.acceptance import split
from tfs.rules.constraints import Pending
from tfs.rules.ordered.spelling import speller_of
from tfs.rules.regular import RuleSet
from tfs.rules.shapes import PairLists, follow
from tfs.words.delphin.blurring import Blur
from tfs.words.delphin.chain_solver import ChainSolver, Condition
from tfs.words.delphin.chains import Chain

_REMEMBERED = 20_000  # spellings


class Allomorphy:
    def __init__(self, grammar: Grammar, solver: ChainSolver) -> None:
        self._grammar = grammar
        self._solver = solver
        self._theory = solver.theory
        self._speller = speller_of(self._theory)
        self._rule_sets: dict[frozenset[Pending], RuleSet] = {}
        self._surfaces = lru_cache(_REMEMBERED)(self._spell)

    def realize(self, chain: Chain, where: Condition | None) -> Iterator[Chain]:
        """The chain with each of its surface spellings."""
        if not chain.residual:
            yield chain
            return
        solutions = self._solver.solve(self._solver.of_chain(chain.stem, chain.rules, where))
        sets = dict.fromkeys(self.rules_of(chain, solution) for solution in solutions)
        forms = (form for rules in sets for form in self._surfaces(rules, chain.spelling))
        yield from (chain._replace(spelling=form) for form in dict.fromkeys(forms))

    @cached_property
    def blur(self) -> Blur:
        """What no sound rule of the grammar changes in a spelling."""
        return Blur(
            goal.constraint
            for formula in self._carriers()
            for solution in self._solver.solve(formula)
            for _, goal in solution.deferred
            if isinstance(goal, Pending)
        )

    def _carriers(self) -> Iterator[Formula]:
        """The types and instances whose own definitions may name a rule."""
        grammar = self._grammar
        yield from map(Is, grammar.residual_types())
        named = filter(grammar.instance_has_residue, grammar.statuses)
        yield from map(self._solver.instance, named)

    def rules_of(self, chain: Chain, solution: Solution) -> RuleSet:
        """The rules for one way in which the chain's disjunctions can go."""
        templates = PairLists(self._theory, solution.deferred).templates
        signs = [follow(solution.root, ())]
        for rule in reversed(chain.rules):
            signs.append(follow(signs[-1], rule.daughter))
        forms = filter(None, (follow(sign, self._theory.words.form_path) for sign in signs))
        found = dict.fromkeys(each for form in forms for each in templates.get(form, ()))
        if frozenset(found) not in self._rule_sets:
            rules = tuple(each.constraint for each in found)
            pairs = frozenset(pair for rule in rules for pair in rule.licensed)
            self._rule_sets[frozenset(found)] = RuleSet(rules, pairs)
        return self._rule_sets[frozenset(found)]

    def _spell(self, rules: RuleSet, lexical: str) -> list[str]:
        symbols = split(lexical, {above for above, _ in rules.pairs})
        return self._speller.realizations(rules, symbols)[0]
