"""Matrices and paradigms as SVG. Graphviz has no brackets that stretch, so these are set here."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import NamedTuple
from unicodedata import combining, east_asian_width

from tfs.render.boxes import Box
from tfs.render.graphviz import visible
from tfs.render.paradigm_grid import Grid
from tfs.render.typesetter import Typesetter

_SIZE, _LINE, _GAP, _FENCE = 14, 19, 4, 7
_SANS = 'font-family="Helvetica, Arial, sans-serif"'
_MONO = 'font-family="Courier New, Courier, monospace"'
_STYLES = {"type": 'font-style="italic"', "template": _MONO, "pair": _MONO}
_SIZES = {"feature": 12, "label": 10, "tag": 11, "template": 13}
# Helvetica's letters by their width, in ems. Only a viewer could measure them exactly.
_WIDTHS = {
    letter: width
    for width, letters in (
        (0.23, "ijl'ı"),
        (0.28, " !,./:;I[\\]ft|"),
        (0.36, '()-r`{}"*“”'),
        (0.5, "Jcksvxyz"),
        (0.85, "Mm…"),
        (0.75, "w∧≠"),
        (1.0, "W%@—"),
    )
    for letter in letters
}


class Shape(NamedTuple):
    """Markup whose origin is its top left corner."""

    width: float
    height: float
    markup: str

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.1f} {y:.1f})">{self.markup}</g>' * bool(self.markup)


def avm_svg(box: Box) -> str:
    return _document(_Svg().value(box))


def paradigm_svg(grids: list[Grid]) -> str:
    svg, tables = _Svg(), []
    for grid in grids:
        has_head = any(grid.lines()[0])
        rows = [
            [svg.word("form" if y and x else "feature", text) for x, text in enumerate(line)]
            for y, line in enumerate(grid.lines())
        ]
        body = _table(rows if has_head else rows[1:], 4 * _GAP)
        rules = "".join(
            f"M0 {y}H{body.width:.1f}" for y in (0, (_LINE + 3) * has_head, body.height + 4)
        )
        tables.append(Shape(body.width, body.height + _LINE, body.at(0, 2) + _stroke(rules)))
    return _document(svg.above(tables))


def _document(shape: Shape) -> str:
    width, height = round(shape.width + 2 * _GAP), round(shape.height + 2 * _GAP)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" {_SANS}>\n{shape.at(_GAP, _GAP)}\n</svg>'
    )


def _width(letter: str, monospaced: bool) -> float:
    if combining(letter) or east_asian_width(letter) in "WF":
        return 0 if combining(letter) else 1
    return 0.6 if monospaced else _WIDTHS.get(letter, 0.71 if letter.isupper() else 0.57)


def _stroke(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="black"/>'


def _table(rows: Sequence[Sequence[Shape]], gap: float) -> Shape:
    widths = [max(cell.width for cell in column) for column in zip(*rows, strict=True)]
    markup, y = [], 0.0
    for row in rows:
        height, x = max(cell.height for cell in row), 0.0
        for cell, width in zip(row, widths, strict=True):
            markup.append(cell.at(x, y + (height - cell.height) / 2))
            x += width + gap
        y += height + 2
    return Shape(sum(widths) + gap * (len(widths) - 1), y - 2, "".join(markup))


class _Svg(Typesetter[Shape]):
    def word(self, kind: str, text: str, box: Box | None = None) -> Shape:
        size, style = _SIZES.get(kind, _SIZE), _STYLES.get(kind, "")
        text = "".join(map(visible, text))
        width = size * sum(_width(letter, style == _MONO) for letter in text)
        start = f'<text y="{_LINE / 2 + size * 0.35:.1f}" font-size="{size}" {style}'.rstrip()
        shape = Shape(width, _LINE, f'{start} xml:space="preserve">{escape(text)}</text>')
        return Shape(0, _LINE, shape.at(-_GAP, 0)) if (kind, text) == ("sign", ",") else shape

    def tag(self, label: str) -> Shape:
        word = self.word("tag", label)
        width = word.width + 6
        return Shape(width, _LINE, word.at(3, 0) + _stroke(f"M0 3h{width:.1f}v{_LINE - 6}H0z"))

    def beside(self, parts: list[Shape]) -> Shape:
        return _table([parts], _GAP) if parts else Shape(0, _LINE, "")

    def above(self, parts: list[Shape]) -> Shape:
        return _table([[part] for part in parts], 0)

    def matrix(self, head: Shape | None, rows: list[tuple[str, Shape]], box: Box) -> Shape:
        cells = [(self.word("feature", feature), value) for feature, value in rows]
        parts = [*([head] if head else []), *([_table(cells, 2 * _GAP)] if cells else [])]
        return self.fence("matrix", self.above(parts))

    def fence(self, kind: str, body: Shape) -> Shape:
        if kind == "difference":
            body = self.beside([self.sign("!"), body, self.sign("!")])
        height, half = body.height, body.height / 2
        side = {
            "matrix": f"M5 1H1V{height - 1}H5",
            "choice": f"M6 1Q3 1 3 5V{half - 3}Q3 {half} 0 {half}Q3 {half} 3 {half + 3}"
            f"V{height - 5}Q3 {height - 1} 6 {height - 1}",
        }.get(kind, f"M5 2L1 {half}L5 {height - 2}")
        width = body.width + 2 * _FENCE + 1
        mirrored = f'<g transform="matrix(-1 0 0 1 {width:.1f} 0)">{_stroke(side)}</g>'
        return Shape(width, height, _stroke(side) + body.at(_FENCE, 0) + mirrored)
