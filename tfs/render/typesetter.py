"""How a matrix is arranged, whatever it is set in. HTML, LaTeX and SVG supply the pieces."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from tfs.render.boxes import Box, Choice, Clash, Denial, Pattern, printed

T = TypeVar("T")
_TOP = "*top*"
_IN_A_ROW = 6  # alternatives that are bare names
_HEAD = 64  # letters in a line of names
_SHORT = 40  # letters in such a row


class Typesetter(ABC, Generic[T]):
    """Arranges a box as a matrix. A subclass makes each piece in its own format, of type T."""

    @abstractmethod
    def word(self, kind: str, text: str, box: Box | None = None) -> T:
        """`kind` is type, string, pair, template, label or sign. `box` is the value it names."""

    @abstractmethod
    def tag(self, label: str) -> T: ...

    @abstractmethod
    def beside(self, parts: list[T]) -> T: ...

    @abstractmethod
    def above(self, parts: list[T]) -> T: ...

    @abstractmethod
    def matrix(self, head: T | None, rows: list[tuple[str, T]], box: Box) -> T: ...

    @abstractmethod
    def fence(self, kind: str, body: T) -> T:
        """`kind` is list, difference or choice."""

    def pattern(self, pattern: Pattern) -> T:
        return self.word("template", pattern.text)

    def clash(self, clash: Clash, body: T) -> T:
        return body

    def cut(self, box: Box) -> T:
        return self.sign("…")

    def sign(self, text: str) -> T:
        return self.word("sign", text)

    def value(self, box: Box) -> T:
        parts, names = [*map(self.tag, box.tags)], self._names(box)
        if box.cut:
            parts.append(self.matrix(self.beside([*names, self.cut(box)]), [], box))
        elif box.rows:
            rows = [self._row(feature, inner) for feature, inner in box.rows.items()]
            parts.append(self.matrix(self._head(box, names), rows, box))
        elif box.names != [_TOP] or not box.conditions:
            parts += names
        if box.pair is not None:
            parts.append(self.word("pair", box.pair, box))
        if box.items is not None:
            parts.append(self._list(box, box.items))
        conditions = [*map(self._condition, box.conditions)]
        if len(conditions) > 1 and box.rows:  # under the matrix, which is wide already
            return self.above([self.beside(parts), *conditions])
        parts += [self.above(conditions)] if len(conditions) > 1 else conditions
        return self.beside(parts or [self.word("type", _TOP, box)])

    def _head(self, box: Box, names: list[T]) -> T | None:
        """Many names would make the matrix wide, so they go on in further lines."""
        if not names or box.differs:
            return self.beside(names) if names else None
        lines: list[list[T]] = [[]]
        width = 0
        for index, name in enumerate(box.names):
            if width and width + len(name) > _HEAD:
                lines.append([])
                width = 0
            lines[-1] += names[2 * index : 2 * index + 2]
            width += len(name) + 3
        return self.above([*map(self.beside, lines)]) if lines[1:] else self.beside(names)

    def _names(self, box: Box) -> list[T]:
        words = [self._name(name, box) for name in box.names]
        inequations = (part for tag in box.differs for part in (self.sign("≠"), self.tag(tag)))
        return [*self._joined(words, "∧"), *inequations]

    def _name(self, name: str, box: Box | None = None) -> T:
        kind = {'"': "string", "^": "template"}.get(name.lstrip("!")[:1], "type")
        return self.word(kind, printed(name), box)

    def _joined(self, parts: list[T], sign: str) -> list[T]:
        return [piece for part in parts for piece in (self.sign(sign), part)][1:]

    def _row(self, feature: str, box: Box) -> tuple[str, T]:
        """A matrix that is only a step on a path is written as part of the path."""
        while len(box.rows) == 1 and not (
            box.names or box.tags or box.differs or box.conditions or box.items is not None
        ):
            [(name, box)] = box.rows.items()
            feature += f"|{name}"
        return feature, self.value(box)

    def _list(self, box: Box, items: list[Box]) -> T:
        values = [*map(self.value, items), *([self.sign("…")] if box.ending == "open" else [])]
        tail = [self.sign("."), self.value(box.tail)] if box.tail else []
        kind = "difference" if box.ending == "difference" else "list"
        if sum(bool(item.rows) for item in items) < 2:
            return self.fence(kind, self.beside([*self._joined(values, ","), *tail]))
        lines = [self.beside([value, self.sign(",")]) for value in values[:-1]]
        return self.fence(kind, self.above([*lines, self.beside([values[-1], *tail])]))

    def _condition(self, condition: Choice | Denial | Pattern | Clash) -> T:
        if isinstance(condition, Pattern):
            return self.pattern(condition)
        if isinstance(condition, Denial):
            denied = condition.denied
            inner = self.value(denied)
            if len(denied.names) + len(denied.conditions) + bool(denied.rows and denied.tags) > 1:
                inner = self.fence("choice", inner)
            return self.beside([self.sign("¬"), inner])
        if isinstance(condition, Clash):
            values = self._joined([*map(self._name, condition.values)], "⊓")
            ending = [self.sign("=")] * bool(values) + [self.sign("⊥")]
            return self.clash(condition, self.beside([*values, *ending]))
        cases = [*map(self.value, condition.alternatives)]
        row = _fit_a_row(condition.alternatives)
        body = self.beside(self._joined(cases, ",")) if row else self.above(cases)
        label = [self.word("label", condition.label)] if condition.label else []
        return self.beside([*label, self.fence("choice", body)])


def _fit_a_row(alternatives: list[Box]) -> bool:
    texts = []
    for box in alternatives:
        patterns = [each.text for each in box.conditions if isinstance(each, Pattern)]
        if box.rows or box.items or len(patterns) < len(box.conditions):
            return False
        texts += [*box.names, *patterns]
    return len(alternatives) <= _IN_A_ROW and sum(map(len, texts)) <= _SHORT
