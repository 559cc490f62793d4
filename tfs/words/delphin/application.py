"""Applying a rule to a sign, and knowing beforehand which rule can feed which."""

from __future__ import annotations

from array import array
from functools import cache, lru_cache

from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.logic.structure import FeatureStructure
from tfs.words.delphin.chain_solver import ChainSolver
from tfs.words.delphin.orthography import spelled, word_nodes
from tfs.words.delphin.rules import Rule

_ANYTHING = FeatureStructure.build([TOP], [[]])
_REMEMBERED = 20_000  # applications


class LexicalApplication:
    """The filter is that of Kiefer et al. (1999), "A bag of useful techniques for efficient and
    robust parsing", filled in as it is asked."""

    def __init__(
        self, grammar: Grammar, rules: list[Rule], orthography: tuple[int, ...], solver: ChainSolver
    ) -> None:
        self._grammar = grammar
        self._orthography = orthography
        self._solver = solver
        self.reads_spelling = cache(self._names_a_word)
        self.rules = rules
        self.silent = [rule for rule in rules if rule.affixation is None]
        self.apply = lru_cache(_REMEMBERED)(self.mother)
        self.following = cache(self._following)
        self.feeds = cache(self._feeds)
        self.next_spelling = cache(self._next_spelling)
        self.later = cache(self._later)
        self._mother = cache(lambda rule: self._without(rule.core, rule.deleted))
        self._silent_after = cache(lambda rule: self._closure(rule, self.silent))

    def admits(self, rule: Rule, sign: FeatureStructure, spelling: str) -> bool:
        """Whether a rule takes a sign so spelled. A mother does not carry its new spelling."""
        if not self.reads_spelling(rule):
            return True
        return bool(self.apply(rule, spelled(self._grammar, sign, self._orthography, spelling)))

    def _names_a_word(self, rule: Rule) -> bool:
        grammar, core = self._grammar, rule.core
        words = word_nodes(grammar, core, core.follow((*rule.daughter, *self._orthography)))
        return any(core.type_at(word) >= grammar.hierarchy.size for word in words)

    def mother(self, rule: Rule, sign: FeatureStructure) -> tuple[FeatureStructure, bool] | None:
        """The mother less its daughters, and whether the solver has more to say of it."""
        whole = self._grammar.unify(rule.core, sign, rule.daughter)
        if whole is None:
            return None
        return self._without(whole, rule.deleted), self._solver.is_needed(rule.key, whole)

    def _feeds(self, first: Rule, second: Rule) -> bool:
        return self._grammar.unify(second.core, self._mother(first), second.daughter) is not None

    def _following(self, last: Rule | None) -> tuple[Rule, ...]:
        """The rules that may come straight after one, or first."""
        return tuple(rule for rule in self.rules if last is None or self.feeds(last, rule))

    def _next_spelling(self, first: Rule, second: Rule) -> bool:
        """Whether the second can follow the first with only silent rules between them."""
        return self.feeds(first, second) or any(
            self.feeds(rule, second) for rule in self._silent_after(first)
        )

    def _later(self, rule: Rule) -> frozenset[Rule]:
        """The rules that can come anywhere after this one."""
        return frozenset(self._closure(rule, self.rules))

    def _closure(self, start: Rule, among: list[Rule]) -> list[Rule]:
        reached, left = [start], among
        for rule in reached:
            reached += [other for other in left if self.feeds(rule, other)]
            left = [other for other in left if not self.feeds(rule, other)]
        return reached[1:]

    def _without(self, sign: FeatureStructure, features: frozenset[int]) -> FeatureStructure:
        # The root's row of arcs is shortened from its start, and the kernel's copy then drops
        # what can no longer be reached. Rebuilding in Python costs twenty times as much.
        kept = array("i", [n for arc in sign.arcs(0) if arc[0] not in features for n in arc])
        data, row = sign.data[:], 1 + len(sign)
        data[row] = data[row + 1] - len(kept)
        data[data[row] : data[row + 1]] = kept
        mother = self._grammar.unify(_ANYTHING, FeatureStructure(data))
        assert mother is not None
        return mother
