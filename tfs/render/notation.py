"""The layout that matrices in text and in TDL share: lists, and where to break lines."""

from __future__ import annotations

from tfs.render.structure_tree import Value

WIDTH = 100
MARGIN = 64  # nothing that takes several lines starts past this column
_SMALL = 44  # the longest matrix that stays on one line


class Notation:
    """Writes a value as text. A subclass supplies the brackets and labels.

    Methods take the column at which their text starts, and indent its later lines to match.
    """

    joint = " "  # between a tag, the names and the brackets

    def labels(self, value: Value) -> list[str]:
        """What stands before a value's brackets."""
        raise NotImplementedError

    def inline_matrix(self, value: Value, rows: list[str]) -> str:
        raise NotImplementedError

    def block(self, value: Value, column: int) -> str:
        """A value that does not fit on one line."""
        raise NotImplementedError

    def text(self, value: Value, column: int) -> str:
        line = self.inline(value, max(WIDTH - column, 24))
        return self.block(value, column) if line is None else line

    def inline(self, value: Value, room: int) -> str | None:
        """A value on one line, unless it has parts and needs more room."""
        if value.rows:
            room = min(room, _SMALL)
        elif value.items is None and not value.alternatives:
            return self.joint.join(self.labels(value))
        elif not value.items and not value.alternatives:
            return self.joint.join([*self.labels(value), "".join(brackets(value))])
        # Each level takes up room, which bounds the recursion.
        left = room - 4 - sum(len(name) + 1 for name, _ in value.rows)
        if left < len(value.items or ()):
            return None
        parts = []
        for part in value.parts():
            line = self.inline(part, left) if left > 0 else None
            if line is None:
                return None
            parts.append(line)
            left -= len(line) + 2
        if value.rows:
            rows = zip(value.rows, parts, strict=True)
            line = self.inline_matrix(value, [f"{name} {part}" for (name, _), part in rows])
        elif value.alternatives:
            line = " | ".join(parts)
        else:
            start, end = brackets(value)
            tail = f" . {parts.pop()}" if value.tail else ""
            line = self.joint.join([*self.labels(value), f"{start}{', '.join(parts)}{tail}{end}"])
        return line if len(line) <= room else None

    def list_block(self, value: Value, column: int) -> str:
        """Short items fill their lines, and any other starts its own."""
        start, end = brackets(value)
        column += len(start)
        indent, pieces, at = "\n" + " " * column, [start], column
        for index, item in enumerate(value.items or ()):
            text = self.text(item, column)
            short = not item.rows and "\n" not in text
            if index and short and at + 2 + len(text) < WIDTH:
                pieces.append(", ")
                at += 2
            elif index:
                pieces.append("," + indent)
                at = column
            pieces.append(text)
            at = at + len(text) if short else WIDTH
        if value.tail:
            pieces += (indent, ". ", self.text(value.tail, column + 2))
        return "".join(pieces) + end

    def alternatives_block(self, value: Value, column: int) -> str:
        texts = [self.text(alternative, column + 2) for alternative in value.alternatives]
        return "  " + f"\n{' ' * column}| ".join(texts)


def brackets(value: Value) -> tuple[str, str]:
    space = " " if value.items else ""
    if value.ending == "difference":
        return "<! ", f"{space}!>"
    return "< ", ", ... >" if value.ending == "open" else f"{space}>"
