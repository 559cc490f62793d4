"""A recipe's shape as a row of pieces, each under the templates that cover it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tfs.errors import NotFiniteStateError
from tfs.rules import regular as r
from tfs.rules.regular import Regular, subtrees


class Cover(NamedTuple):
    start: int  # the first piece under it
    template: Regular


class Piece(NamedTuple):
    """A slot, some given symbols or, with neither, whatever the innermost cover allows."""

    slot: int | None
    symbols: tuple[str, ...] | None
    covers: tuple[Cover, ...]  # the outermost first

    @property
    def is_free(self) -> bool:
        return self.slot is None and self.symbols is None


Pieces = tuple[Piece, ...]


def pieces_of(shape: Regular) -> Pieces:
    found: list[Piece] = []

    def add(part: Regular, covers: tuple[Cover, ...]) -> None:
        if isinstance(part, r.Slot):
            found.append(Piece(part.index, None, covers))
        elif (symbols := r.lexical_string(part)) is not None:
            found.append(Piece(None, symbols, covers))
        elif isinstance(part, r.Concatenation):
            for each in part.parts:
                add(each, covers)
        elif isinstance(part, r.Intersection) and (inner := _spelled_out(part.parts)):
            others = [Cover(len(found), other) for other in part.parts if other is not inner]
            add(inner, (*covers, *others))
        else:
            found.append(Piece(None, None, (*covers, Cover(len(found), part))))

    add(shape, ())
    return tuple(found)


def uncovered(pieces: Pieces, kept: Callable[[Regular], bool]) -> Pieces:
    """With only some of the templates, and those that say what a free piece is."""
    return tuple(
        piece._replace(
            covers=tuple(
                cover
                for cover in piece.covers
                if kept(cover.template) or (piece.is_free and cover is piece.covers[-1])
            )
        )
        for piece in pieces
    )


def is_two_sided(template: Regular) -> bool:
    pairs = (node for node in subtrees([template]) if isinstance(node, r.Pair))
    return any(pair.surface != r.ALL_SYMBOLS for pair in pairs)


def _spelled_out(parts: Sequence[Regular]) -> Regular | None:
    """The one of some intersected languages that says what the symbols are."""
    slotted = [
        part
        for part in parts
        if any(isinstance(n, r.Slot) for n in r.subtrees([part], contexts=False))
    ]
    if len(slotted) > 1:
        raise NotFiniteStateError("two of its slots are the same part of the word")
    literals = (part for part in parts if r.lexical_string(part) is not None)
    return slotted[0] if slotted else next(literals, None)
