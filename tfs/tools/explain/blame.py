"""The rules that leave a word with no form, and the place where each rejects it.

Blame is found by asking the product again with some rules left out. Under `p:0 <=> :V _` and
`i:j <=> _ p:0` the string *ip* has no form, and it has one without either, so both are named:

    word = Underlying.of_path(inflection.start.rules, arcs, strings)
    for rule, pairs, position in rejections(product, word): ...

`culprits` does the same for any other question, such as whether a cell has a form for some stem.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from tfs.compiler.product import Product
from tfs.rules.regular import SymbolPair
from tfs.tools.explain.breaches import breaches
from tfs.tools.explain.search import Attempt, closest
from tfs.tools.explain.underlying import BUILT_IN, Underlying
from tfs.words.graph import Template


class Blame(NamedTuple):
    """Templates that admit no alignment of a word, though any fewer of them admit one.

    There are none if the word has a form. With `is_misfit` they are no sound rules, but templates
    that the underlying form itself does not fit. `word` lacks the pairs of rules that were let off.
    """

    rules: list[Template]
    word: Underlying
    is_misfit: bool = False


class Rejection(NamedTuple):
    """The best alignment that the other culprits admit, and where this one rejects it."""

    rule: Template
    pairs: list[SymbolPair]
    position: int  # counts pairs from 1; one past the last is the end of the word


def culprits(
    product: Product, suspects: Iterable[Template], has_form: Callable[[Product], object]
) -> list[Template]:
    """A minimal set of the suspects under which `has_form` is false, as it is under them all.

    One that is enough by itself is preferred. The templates that are no suspects always hold.
    """
    everyone = list(dict.fromkeys(suspects))

    def suffice(some: list[Template]) -> bool:
        return not has_form(product.without(one for one in everyone if one not in some))

    for some in ([], *([one] for one in everyone)):
        if suffice(some):
            return some
    needed = everyone
    for suspect in everyone:
        if suffice(others := [one for one in needed if one != suspect]):
            needed = others
    return needed


def blame(product: Product, word: Underlying) -> Blame:
    """Why a word has no form."""
    if word.surfaces(product):
        return Blame([], word)
    rules = list(dict.fromkeys(scope.template for scope in word.scopes if scope.is_rule))
    if not word.surfaces(unruled := product.without(rules)):
        shapes = (s.template for s in word.scopes if not s.is_rule and s.template.rank is None)
        return Blame(culprits(unruled, shapes, word.surfaces), word, is_misfit=True)
    needed = culprits(product, rules, word.surfaces)

    def only(some: list[Template]) -> Product:
        return product.without(rule for rule in rules if rule not in some)

    # A rule may be needed only because its own pairs would offer a way out if it were left out.
    # It is let off if the others still contradict each other without those pairs.
    for rule in needed:
        others = [other for other in needed if other != rule]
        shared = (scope.template.licensed for scope in word.scopes if scope.template != rule)
        own = rule.licensed.difference(*shared)
        if own and sum(other.name != BUILT_IN for other in others) > 1:
            poorer = word.without_pairs(own)
            if not poorer.surfaces(only(others)):
                needed, word = others, poorer
    return Blame(culprits(only(needed), needed, word.surfaces), word)


def dilemma(product: Product, found: Blame) -> list[tuple[Template, Attempt]]:
    """Each of the sound rules that are blamed, with the best alignment that the others admit."""
    attempts = (
        (rule, closest(product.automata, found.word, kept=set(found.rules) - {rule}))
        for rule in found.rules
        if not found.is_misfit
    )
    return [(rule, attempt) for rule, attempt in attempts if attempt]


def rejections(product: Product, word: Underlying) -> list[Rejection]:
    """A minimal set of sound rules that leave a word with no form, and where each rejects it."""
    found = []
    for rule, (_, steps) in dilemma(product, blame(product, word)):
        scopes = (scope for scope in word.scopes if scope.template == rule)
        starts = (breach.start for scope in scopes for breach in breaches(word, scope, steps))
        pairs = [step.pair for step in steps if step.pair]
        found.append(Rejection(rule, pairs, min(starts, default=len(steps)) + 1))
    return found
