"""Walks over regular languages, whose nodes may be shared and, through states, cyclic."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from tfs.rules.regular import (
    Complement,
    Concatenation,
    Ignoring,
    Intersection,
    Prohibition,
    Regular,
    Restriction,
    Star,
    State,
    Union,
)


def children(node: Regular) -> tuple[Regular, ...]:
    match node:
        case Concatenation(parts) | Union(parts) | Intersection(parts):
            return parts
        case Complement(part) | Star(part):
            return (part,)
        case Ignoring(first, second) | Restriction(first, second) | Prohibition(first, second):
            return first, second
        case State():
            return (node.body,)
    return ()


def subtrees(roots: Iterable[Regular], skipped: Container[Regular] = ()) -> Iterator[Regular]:
    """Each node once, in a fixed order. The walk does not enter those that are `skipped`."""
    seen: set[Regular] = set()
    pending = list(roots)[::-1]
    while pending:
        node = pending.pop()
        if node not in seen and node not in skipped:
            seen.add(node)
            yield node
            pending += reversed(children(node))
