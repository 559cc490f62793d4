"""Descriptions as TDL terms that read back to the same structure."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.render.notation import MARGIN, WIDTH, Notation
from tfs.render.structure_tree import Value, lay_out

_RESTART = 8  # the column at which a block starts again, once it is too far to the right
_HOLE = "\ud800"  # stands for a block that is written later; no decoded text holds it


def tdl_text(
    grammar: Grammar,
    descriptions: Description | Sequence[Description],
    *,
    path: str | Sequence[str] = (),
    depth: int | None = None,
) -> str:
    """The term at a path. Below `depth` features it has only types, and so is more general.

    Reading back a very deep one takes a higher limit on nesting.
    """
    value = lay_out(grammar, descriptions, path=path, depth=depth, pairs=False)
    pieces: list[str] = []
    stack: list[str | tuple[Value, int]] = [(value, 0)]
    column = 0
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            if column > WIDTH:  # closing brackets pile up after a deep block
                piece = f"\n{' ' * _RESTART}{piece.lstrip(' ')}" if piece[:1] == " " else piece
            column = len(piece) - piece.rfind("\n") + (0 if "\n" in piece else column)
            pieces.append(piece)
            continue
        notation = _Tdl()
        first, *rest = notation.text(*piece).split(_HOLE)
        for inner, after in zip(notation.holes[::-1], rest[::-1], strict=True):
            stack += (after, (inner, _RESTART))
        stack.append(first)
    return "".join(pieces)


class _Tdl(Notation):
    joint = " & "

    def __init__(self) -> None:
        self.holes: list[Value] = []

    def labels(self, value: Value) -> list[str]:
        tag = [f"#{value.tag}"] if value.tag else []
        return [*tag, *value.names, *(f"!#{other}" for other in value.differs)]

    def inline_matrix(self, value: Value, rows: list[str]) -> str:
        return " & ".join([*self.labels(value), f"[ {', '.join(rows)} ]"])

    def block(self, value: Value, column: int) -> str:
        if value.alternatives:
            return self.alternatives_block(value, column)
        if column > MARGIN:
            self.holes.append(value)
            return f"\n{' ' * _RESTART}{_HOLE}"
        indent = "\n" + " " * column
        if value.rows:
            rows = (
                f"{name} {self.text(part, column + 3 + len(name))}" for name, part in value.rows
            )
            body = "[ " + f",{indent}  ".join(rows) + " ]"
        else:
            body = self.list_block(value, column)
        labels = self.labels(value)
        return f"{' & '.join(labels)} &{indent}{body}" if labels else body
