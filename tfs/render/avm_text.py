"""Descriptions as attribute-value matrices, in text.

A value that would start too far to the right is written as @1, and follows the matrix as `@1 = …`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.render.notation import MARGIN, Notation
from tfs.render.structure_tree import Value, lay_out

_ALIGNED = 10  # a longer feature does not push the other values to the right
_BARE = re.compile(r'[^\s:,<>"#?\[\]]+')
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def avm_text(
    grammar: Grammar,
    descriptions: Description | Sequence[Description],
    *,
    path: str | Sequence[str] = (),
    depth: int | None = None,
) -> str:
    """The matrix at a path, `depth` features deep. Several descriptions are alternatives."""
    notation = _Avm()
    blocks = [notation.text(lay_out(grammar, descriptions, path=path, depth=depth), 0)]
    for number, value in enumerate(notation.continued, 1):
        label = f"@{number} = "
        blocks.append(label + notation.block(value, len(label)))
    return "\n\n".join(blocks)


class _Avm(Notation):
    def __init__(self) -> None:
        self.continued: list[Value] = []

    def labels(self, value: Value) -> list[str]:
        labels = [f"#{value.tag}"] if value.tag else []
        if value.cut:
            return [*labels, f"[ {_names(value)} ... ]"]
        if not value.rows and (names := _names(value)):
            labels.append(names)
        if value.pair:
            labels.append(":".join(map(pair_side, value.pair)))
        return labels

    def inline_matrix(self, value: Value, rows: list[str]) -> str:
        names = _names(value)
        return " ".join([*self.labels(value), f"[ {names and names + '  '}{', '.join(rows)} ]"])

    def block(self, value: Value, column: int) -> str:
        if column > MARGIN:
            self.continued.append(value)
            return f"@{len(self.continued)}"
        if value.alternatives:
            return self.alternatives_block(value, column)
        head = "".join(f"{label} " for label in self.labels(value))
        column += len(head)
        if not value.rows:
            return head + self.list_block(value, column)
        width = max((len(name) for name, _ in value.rows if len(name) <= _ALIGNED), default=0)
        lines = [names] if (names := _names(value)) else []
        for name, part in value.rows:
            label = f"{name:{width}} "
            lines.append(label + self.text(part, column + 2 + len(label)))
        return f"{head}[ " + f"\n{' ' * (column + 2)}".join(lines) + " ]"


def _names(value: Value) -> str:
    return _visible(" & ".join([*value.names, *(f"!#{tag}" for tag in value.differs)]))


def pair_side(text: str | None) -> str:
    """One side of a pair, as a template has it: 0 is nothing, and ? is any symbol."""
    if not text:
        return "?" if text is None else "0"
    bare = _BARE.fullmatch(text) and text != "0"
    return _visible(text if bare else '"' + re.sub(r'(["\\])', r"\\\1", text) + '"')


def _visible(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
