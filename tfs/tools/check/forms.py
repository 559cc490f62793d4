"""The forms of one cell, spelled out to confirm a finding and to word it."""

from __future__ import annotations

from collections.abc import Iterable
from unicodedata import normalize

from tfs.compiler.copies import spelled_alike
from tfs.compiler.product import Product
from tfs.forms import shortest
from tfs.rules.regular import BOUNDARY, ZERO
from tfs.tools.check.cells import Word
from tfs.tools.explain.underlying import BUILT_IN
from tfs.words.graph import Template

_SHOWN = 4  # enough to tell one form from several, and to show some
_SILENT = {(BOUNDARY, ZERO)}  # is feasible whatever the rules


def forms(product: Product, words: Iterable[Word], most: int = _SHOWN) -> list[str]:
    """A few of the shortest of each word, so exactly one only if there is no other."""
    found: list[str] = []
    for word in words:
        alike = None
        if word.inflection.start.doubt and not word.daughters:
            parts = ((arc, None if s is None else tuple(s)) for arc, s, _ in word.underlying.parts)
            alike = spelled_alike(product, word.inflection, parts)
        found += word.underlying.surfaces(product, most) if alike is None else shortest(alike, most)
    return list(dict.fromkeys(normalize("NFC", form) for form in found))


def optional_rules(product: Product, word: Word) -> list[Template]:
    """The rules whose pairs some forms of the word have, and others do without."""
    whole = word.underlying
    number = len(whole.surfaces(product, _SHOWN))
    rules = (
        scope.template for scope in whole.scopes if scope.is_rule or scope.template.rank is not None
    )

    def without(rule: Template) -> list[str]:
        if rule.rank is not None:
            return whole.surfaces(product.without([rule]), _SHOWN)
        return whole.without_pairs(rule.licensed - _SILENT).surfaces(product, _SHOWN)

    return [
        rule
        for rule in dict.fromkeys(rules)
        if rule.name != BUILT_IN
        if 0 < len(without(rule)) < number
    ]
