"""Hashes the structure of a language, so that caches and `diff` can recognize it in any run."""

from __future__ import annotations

from hashlib import blake2b
from os import urandom
from weakref import WeakKeyDictionary

from tfs.rules.regular.nodes import (
    Described,
    Letter,
    Marker,
    Pair,
    Regular,
    Rule,
    Slot,
    State,
    Symbols,
    subtrees,
)
from tfs.rules.regular.replacements import Replacement

_KNOWN: WeakKeyDictionary[Regular, str] = WeakKeyDictionary()


def digest(language: Regular) -> str:
    """Equal digests mean equal languages, but languages that are written differently may differ.

    Names and locations play no part. A symbol that is described by features depends on its
    grammar, so it equals only itself.
    """
    pending = [language]
    while pending:
        node = pending.pop()
        if node in _KNOWN:
            continue
        if isinstance(node, State):
            _KNOWN[node] = _of_state(node)
        elif missing := [child for child in node.children if child not in _KNOWN]:
            pending += [node, *missing]
        else:
            _KNOWN[node] = _hashed((_label(node), [_KNOWN[child] for child in node.children]))
    return _KNOWN[language]


def _of_state(state: State) -> str:
    """A state may lead back to itself, so its nodes are numbered in the order they are met."""
    numbers = {node: number for number, node in enumerate(subtrees([state]))}
    return _hashed(
        [
            (_label(node), [numbers[child] for child in node.children])
            if node.children or node is state
            else digest(node)
            for node in numbers
        ]
    )


def _label(node: Regular) -> tuple[object, ...]:
    """All that a node says apart from its children."""
    details: tuple[object, ...] = ()
    match node:
        case Letter(symbols):
            details = _listed(symbols)
        case Pair(lexical, surface):
            details = _listed(lexical), _listed(surface)
        case Marker(detail) | Slot(detail):
            details = (detail,)
        case Rule():
            details = node.arrow, len(node.contexts), len(node.exceptions)
        case Replacement(clauses, rank):
            changes = [[(c.arrow, [s for _, s in c.spellings]) for c in k.changes] for k in clauses]
            details = rank, changes, [(len(k.contexts), k.reads_output) for k in clauses]
        case Described():
            details = (urandom(16).hex(),)
    return type(node).__name__, *details


def _listed(symbols: Symbols) -> tuple[object, ...]:
    return sorted(symbols.names), symbols.negated


def _hashed(data: object) -> str:
    return blake2b(ascii(data).encode(), digest_size=16).hexdigest()
