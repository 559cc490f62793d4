"""Rules that do not see some lexical symbols: a file's diacritics, and the flags of a lexicon."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from tfs.rules.regular import (
    ALL_SYMBOLS,
    ANY,
    Complement,
    Ignoring,
    Intersection,
    Pair,
    Regular,
    RuleSet,
    Star,
    Symbols,
)


def blind(language: Regular, symbols: frozenset[str]) -> Regular:
    """The language of a rule that does not see these lexical symbols."""
    if not symbols:
        return language
    unseen, rest = _apart(symbols)
    return Ignoring(Intersection((language, rest)), unseen)


@lru_cache
def _apart(symbols: frozenset[str]) -> tuple[Regular, Regular]:
    """A pair of these symbols, and any string of the others. Rules share the two nodes."""
    unseen = Pair(Symbols(symbols), ALL_SYMBOLS)
    return unseen, Star(Intersection((ANY, Complement(unseen))))


def passing(rule_set: RuleSet, flags: frozenset[str]) -> RuleSet:
    """The rules with these flags let through unseen, as by hfst-compose-intersect."""
    rules = tuple(replace(rule, language=blind(rule.language, flags)) for rule in rule_set.rules)
    return RuleSet(rules, rule_set.pairs)
