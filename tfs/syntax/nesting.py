"""Limits how deeply brackets may nest, so that recursive code cannot overflow the stack."""

from __future__ import annotations

from collections.abc import Iterable

from tfs.syntax.expressions import Expression, Operation, Pair, Repetition, Replacement, Rule
from tfs.syntax.lalr import NestingError
from tfs.syntax.terms import Avm, Conjunction, DiffList, Disjunction, List, Negation, Template, Term

Node = Term | Expression


def check_nesting(term: Term, text: str, at: int, end: int, nesting: int) -> None:
    """Each operator, bracket and feature of a path is a level. `text[at:end]` holds the term."""
    if end - at <= nesting:
        return
    written = text[at:end]
    if "/" not in written and sum(map(written.count, "[<($!.&|")) <= nesting:
        return
    pending: list[tuple[Node, int]] = [(term, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > nesting:
            raise NestingError(node.at)
        if isinstance(node, Avm):
            pending += [(value, depth + len(path)) for path, value, _ in node.rows]
        else:
            pending += [(part, depth + 1) for part in _parts(node) if part]


def last_commas(term: Term) -> list[int]:
    """The offsets of the commas that stand just before a closing bracket."""
    nodes = nodes_of(term)
    return sorted(node.last_comma for node in nodes if isinstance(node, Avm) and node.last_comma)


def nodes_of(term: Term) -> list[Node]:
    """The term and all its parts, those of its templates too."""
    nodes: list[Node] = [term]
    for node in nodes:
        parts = [row[1] for row in node.rows] if isinstance(node, Avm) else _parts(node)
        nodes += filter(None, parts)
    return nodes


def _parts(node: Node) -> Iterable[Node | None]:
    match node:
        case Conjunction(parts) | Disjunction(parts) | DiffList(parts):
            return parts
        case List(items, tail):
            return [*items, tail]
        case Negation(part) | Template(part) | Repetition(part):
            return [part]
        case Operation(_, operands):
            return operands
        case Replacement():
            return node.operands
        case Pair(lexical, surface):
            return [lexical, surface]
        case Rule(centre, _, contexts, exceptions):
            return [centre, *(side for c in contexts + exceptions for side in (c.left, c.right))]
    return []
