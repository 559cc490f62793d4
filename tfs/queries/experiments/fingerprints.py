"""Numbers for languages and recipes, by which those of two lexicons are known to be the same."""

from __future__ import annotations

from functools import cache

from tfs.morphology import regular as r
from tfs.morphology.recipes import Recipe, RuleSet
from tfs.morphology.subtrees import children, subtrees


class Fingerprints:
    """Equal numbers mean equal languages. Languages that are merely equivalent may differ."""

    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}
        self.language = cache(self._language)
        self.recipe = cache(self._recipe)
        self._rules = cache(self._rule_set)

    def _number(self, key: object) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _language(self, language: r.Regular) -> int:
        nodes = {node: index for index, node in enumerate(subtrees([language]))}
        return self._number(
            tuple((_label(node), *map(nodes.__getitem__, children(node))) for node in nodes)
        )

    def _rule_set(self, rules: RuleSet) -> int:
        languages = frozenset(self.language(rule.language) for rule in rules.rules)
        return self._number((languages, rules.pairs))

    def _recipe(self, recipe: Recipe) -> int:
        conditions = frozenset((slot, self.language(each)) for slot, each in recipe.conditions)
        return self._number((self.language(recipe.shape), self._rules(recipe.rules), conditions))


def _label(node: r.Regular) -> object:
    match node:
        case r.Letter(symbols):
            return r.Letter, symbols
        case r.Pair(lexical, surface):
            return r.Pair, lexical, surface
        case r.Marker(detail) | r.Slot(detail):
            return type(node), detail
        case r.Described():
            return node
    return type(node)
