"""Definitions that are valid, but hardly what their author meant."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from tfs.errors import Message
from tfs.logic.references import subterms
from tfs.syntax import terms
from tfs.syntax.terms import Definition, Term


def lost_brackets(definitions: Iterable[Definition]) -> Iterator[Message]:
    """`a := b & [ F x ] | [ F y ]` has no parent."""
    for definition in definitions:
        term = definition.term
        if definition.operator != ":=" or not isinstance(term, terms.Disjunction):
            continue
        first, *others = term.terms
        if isinstance(first, terms.Conjunction) and any(isinstance(t, terms.Avm) for t in others):
            text = (
                f"| binds more loosely than &, so {definition.name} has its parents in one "
                "alternative only; put the alternatives in ( )"
            )
            yield Message(text, definition.location, "warning")


def long_edges(definitions: Iterable[Definition]) -> Iterator[Message]:
    """A configuration reads one symbol, so an edge that reads several must pass several."""
    for definition in definitions:
        for part, _ in subterms(definition.term):
            if isinstance(part, terms.Avm) and _skips_symbols(part):
                text = (
                    "each NEXT is one symbol further on, so this edge matches no letters; for two "
                    'symbols write config & [ INPUT < "a", "b", ... >, NEXT.NEXT state ], '
                    "or / a b state /"
                )
                yield Message(text, definition.source.locate(part.at), "warning")


def _skips_symbols(avm: terms.Avm) -> bool:
    values = {path: value for path, value, _ in avm.rows}
    edge, given = values.get(("EDGE",)), values.get(("INPUT",))
    labels = (part for part, _ in subterms(edge, same_node=True))
    if any(isinstance(label, terms.List) and len(label.items) > 1 for label in labels):
        return True
    if not isinstance(given, terms.List) or len(given.items) < 2:
        return False
    handed_on: list[Term | None] = [values.get(("NEXT", "INPUT"))]
    for part, _ in subterms(values.get(("NEXT",)), same_node=True):
        if isinstance(part, terms.Avm):
            handed_on += [value for path, value, _ in part.rows if path == ("INPUT",)]
    tags = {tag.key for tag in handed_on if isinstance(tag, terms.Tag)}
    return isinstance(given.tail, terms.Tag) and given.tail.key in tags
