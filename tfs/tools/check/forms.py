"""The forms of one cell, spelled out to confirm a finding and to word it."""

from __future__ import annotations

from collections.abc import Iterable
from unicodedata import normalize

from tfs.compiler.product import Product
from tfs.compiler.spelling import Speller
from tfs.rules.regular import BOUNDARY, ZERO
from tfs.tools.check.cells import Word
from tfs.tools.explain.underlying import BUILT_IN
from tfs.words.graph import Stem, Template

_SHOWN = 4  # enough to tell one form from several, and to show some
_SILENT = {(BOUNDARY, ZERO)}  # is feasible whatever the rules


def forms(product: Product, words: Iterable[Word], most: int = _SHOWN) -> list[str]:
    """A few of the shortest of each word, so exactly one only if there is no other."""
    found: list[str] = []
    for word in words:
        if word.inflection.start.doubt and not word.daughters:
            found += _with_equal_copies(product, word, most)
        else:
            found += word.underlying.surfaces(product, most)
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


def _with_equal_copies(product: Product, word: Word, most: int) -> list[str]:
    """The word graph lets the copies of a part be spelled apart, but *tata* is never *tate*."""
    inflection, speller = word.inflection, Speller(most, product.free_symbols)
    ways: list[tuple[int, str, dict[object, str]]] = [(product.first_sound(inflection), "", {})]
    for arc, lexical, _ in word.underlying.parts:
        morph, content = product.sounds.morph(arc, inflection.start.rules), arc.content
        part: object = (content, arc.part, arc.location)
        if isinstance(content, Stem):
            part = inflection.start.stems.read[content.column]
        ways = [
            (end, text + more, {**spelled, part: more})
            for sound, text, spelled in ways
            for end, texts in speller.spell(morph, {sound: [""]}, lexical).items()
            for more in texts
            if spelled.get(part, more) == more
        ]
    found = {text for sound, text, _ in ways if product.sounds.accepts(sound)}
    return sorted(found, key=lambda text: (len(text), text))[:most]
