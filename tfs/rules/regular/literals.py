"""The language of one lexical string, such as *bet*, whatever its surface may be."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from tfs.rules.regular.nodes import (
    ALL_SYMBOLS,
    ANY,
    EVERYTHING,
    INSERTION,
    Complement,
    Concatenation,
    Ignoring,
    Intersection,
    Pair,
    Regular,
    Rule,
    Slot,
    Symbols,
    subtrees,
)
from tfs.rules.regular.replacements import Replacement


def just(symbol: str) -> Symbols:
    return Symbols(frozenset({symbol}))


@cache
def _lexical_pair(symbol: str) -> Pair:
    return Pair(just(symbol), ALL_SYMBOLS)


def lexical_pairs(symbols: Iterable[str]) -> tuple[Regular, ...]:
    return tuple(map(_lexical_pair, symbols))


def literal(symbols: Iterable[str]) -> Regular:
    """The pair strings with this lexical side."""
    return Ignoring(Concatenation(lexical_pairs(symbols)), INSERTION)


def lexical_string(language: Regular, slots: Sequence[str] = ()) -> tuple[str, ...] | None:
    """The symbols of a concatenation of literals and slots; None for any other language."""
    if isinstance(language, Slot):
        return tuple(slots[language.index]) if language.index < len(slots) else None
    symbols: list[str] = []
    if isinstance(language, Concatenation):
        for part in language.parts:
            more = lexical_string(part, slots)
            if more is None:
                return None
            symbols += more
        return tuple(symbols)
    if not isinstance(language, Ignoring) or language.ignored is not INSERTION:
        return None
    if not isinstance(language.part, Concatenation):
        return None
    for part in language.part.parts:
        if not isinstance(part, Pair) or part.surface != ALL_SYMBOLS:
            return None
        if part.lexical.negated or len(part.lexical.names) != 1:
            return None
        symbols += part.lexical.names
    return tuple(symbols)


def is_lexical(language: Regular) -> bool:
    """Whether a template describes the lexical string only, and so passes over insertions."""
    if isinstance(language, Concatenation | Intersection | Complement) and language.children:
        return all(part is EVERYTHING or is_lexical(part) for part in language.children)
    is_blind = isinstance(language, Ignoring) and language.ignored is INSERTION
    return is_blind or isinstance(language, Slot)


def is_spelled_out(language: Regular) -> bool:
    """Whether a template is a string of pairs, as an exponent is, and not a rule about any."""
    return not any(
        isinstance(node, Rule | Replacement | Complement) or node is ANY
        for node in subtrees([language])
    )
