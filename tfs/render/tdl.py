"""Descriptions as TDL terms that read back to the same structure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.render.layout import Value, lay_out
from tfs.render.notation import MARGIN, Notation

_DEEPEST = 60  # brackets within brackets; the reader has a limit on them
_RADIX = 8


def tdl_text(
    grammar: Grammar,
    descriptions: Description | Sequence[Description],
    *,
    path: str | Sequence[str] = (),
    depth: int | None = None,
) -> str:
    """The term at a path. Below `depth` features it has only types, and so is more general."""
    value = lay_out(grammar, descriptions, path=path, depth=depth, pairs=False)
    notation = _Tdl()
    if _height(value) > _DEEPEST:
        for alternative in value.alternatives or [value]:
            notation.lift(alternative)
    return notation.text(value, 0)


def _height(value: Value) -> int:
    height, level = 0, [value]
    while level := [part for value in level for part in value.parts()]:
        height += 1
    return height


class _Tdl(Notation):
    joint = " & "

    def __init__(self) -> None:
        self._lifted: dict[Value, list[tuple[str, Value]]] = {}

    def lift(self, top: Value) -> None:
        """Trade brackets for paths, as in a skip list: a value 8, 64 or 512 levels down is moved
        up as many. Nesting is then logarithmic in the depth, and the text grows by as much."""
        above: list[tuple[Value, str]] = []
        stack = [(top, "", 0)]
        while stack:
            value, step, level = stack.pop()
            del above[level:]
            if level and level % _RADIX == 0 and value.parts():
                span = _RADIX
                while level % (span * _RADIX) == 0:
                    span *= _RADIX
                moved = Value(value.tag, value.names, value.differs, value.rows, value.items)
                moved.ending, moved.tail = value.ending, value.tail
                value.tag, value.names, value.differs = None, ["[ ]"], []
                value.rows, value.items, value.tail = [], None, None
                path = ".".join([*(each for _, each in above[level - span + 1 :]), step])
                self._lifted.setdefault(above[level - span][0], []).append((path, moved))
                value = moved
            above.append((value, step))
            stack += [(part, step, level + 1) for step, part in _steps(value)][::-1]

    def labels(self, value: Value) -> list[str]:
        tag = [f"#{value.tag}"] if value.tag else []
        return [*tag, *value.names, *(f"!#{other}" for other in value.differs)]

    def inline(self, value: Value, room: int) -> str | None:
        return None if value in self._lifted else super().inline(value, room)

    def inline_matrix(self, value: Value, rows: list[str]) -> str:
        return " & ".join([*self.labels(value), f"[ {', '.join(rows)} ]"])

    def block(self, value: Value, column: int) -> str:
        if value.alternatives:
            return self.alternatives_block(value, column)
        labels = self.labels(value)
        lines = [" & ".join(labels)] if labels else []
        start = ""
        if column > MARGIN:
            column = MARGIN // 4
            start = "" if labels else "\n" + " " * column
        if value.items is not None:
            lines.append(self.list_block(value, column))
        rows = [
            f"{name} {self.text(part, column + 3 + len(name))}"
            for name, part in (*value.rows, *self._lifted.get(value, ()))
        ]
        if rows:
            lines.append("[ " + f",\n{' ' * (column + 2)}".join(rows) + " ]")
        return start + f" &\n{' ' * column}".join(lines)


def _steps(value: Value) -> Iterator[tuple[str, Value]]:
    """The values within a value that have parts of their own, each with the path to it."""
    yield from value.rows
    items = value.items or []
    start = "LIST." if value.ending == "difference" else ""
    for index, item in enumerate(items):
        if item.parts():
            yield f"{start}{'REST.' * index}FIRST", item
    if value.tail:
        yield ".".join(["REST"] * len(items)), value.tail
