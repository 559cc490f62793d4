"""Numbers for languages and recipes, by which those of two lexicons are known to be the same."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from tfs.rules import regular as r
from tfs.words.paradigms.recipes import Recipe, RuleSet


class Fingerprints:
    """Equal numbers mean equal languages. Languages that are merely equivalent may differ."""

    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}
        self.language = cache(self._language)
        self.recipe = cache(self._recipe)
        self._rules = cache(self._rule_set)
        self._first: dict[int, r.Regular] = {}
        self._first_sets: dict[int, RuleSet] = {}

    def _number(self, key: object) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _language(self, language: r.Regular) -> int:
        return self._number(r.digest(language))

    def _rule_set(self, rules: RuleSet) -> int:
        languages = frozenset(self.language(rule.language) for rule in rules.rules)
        return self._number((languages, rules.pairs))

    def shared(self, rules: RuleSet) -> RuleSet:
        """One object for equal rule sets, and in them for equal rules, so each is compiled once."""
        number = self._rules(rules)
        if number not in self._first_sets:
            own = (
                replace(
                    rule,
                    language=self._first.setdefault(self.language(rule.language), rule.language),
                )
                for rule in rules.rules
            )
            self._first_sets[number] = RuleSet(tuple(own), rules.pairs)
        return self._first_sets[number]

    def _recipe(self, recipe: Recipe) -> tuple[int, int]:
        """Of all but its rules, and of its rules. Conditions depend on which pairs are feasible."""
        conditions = frozenset((slot, self.language(each)) for slot, each in recipe.conditions)
        frame = self.language(recipe.shape), conditions, conditions and recipe.rules.pairs
        return self._number(frame), self._rules(recipe.rules)
