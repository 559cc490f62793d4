"""A horizontal bar chart as SVG."""

from __future__ import annotations

from collections.abc import Sequence
from unicodedata import east_asian_width
from xml.etree import ElementTree

from tfs.render.graphviz import visible

_LETTER, _ROW, _BAR, _MARGIN, _PLOT, _GAP = 8, 24, 16, 16, 420, 6  # pixels
_POSITIVE, _NEGATIVE = "#0072b2", "#d55e00"  # told apart by the colour-blind too


def bar_chart(title: str, bars: Sequence[tuple[str, int]]) -> str:
    """Each bar has a label and its value. Negative ones go left of the axis."""
    values = [0, *(value for _, value in bars)]
    scale = _PLOT / (max(values) - min(values) or 1)
    labels = _MARGIN + max((_width(label) for label, _ in bars), default=0)
    axis = labels + 2 * _GAP - min(values) * scale
    figures = max(_width(f"{value:,}") for value in values)
    width = max(labels + 3 * _GAP + _PLOT + figures, _MARGIN + _width(title)) + _MARGIN
    top = _MARGIN + _ROW + _GAP
    height = top + _ROW * len(bars) + _MARGIN
    svg = ElementTree.Element(
        "svg",
        {"font-family": "sans-serif", "font-size": "13"},
        xmlns="http://www.w3.org/2000/svg",
        role="img",
        width=str(width),
        height=str(height),
        viewBox=f"0 0 {width} {height}",
    )

    def add(tag: str, text: str | None = None, **attributes: str | float) -> None:
        spelled = {
            name.replace("_", "-"): value if isinstance(value, str) else f"{value:g}"
            for name, value in attributes.items()
        }
        ElementTree.SubElement(svg, tag, spelled).text = text and "".join(map(visible, text))

    add("title", title)
    add("rect", width=width, height=height, fill="white")
    add("text", title, x=_MARGIN, y=_MARGIN + _BAR, font_weight="bold")
    for index, (label, value) in enumerate(bars):
        y, length = top + index * _ROW + (_ROW - _BAR) / 2, value * scale
        baseline, colour = y + _BAR - 4, _NEGATIVE if value < 0 else _POSITIVE
        add("text", label, x=labels, y=baseline, text_anchor="end")
        add("rect", x=axis + min(length, 0), y=y, width=abs(length), height=_BAR, fill=colour)
        add("text", f"{value:,}", x=axis + max(length, 0) + _GAP, y=baseline)
    add("line", x1=axis, x2=axis, y1=top, y2=height - _MARGIN, stroke="#444")
    ElementTree.indent(svg)
    return ElementTree.tostring(svg, encoding="unicode") + "\n"


def _width(text: str) -> int:
    return _LETTER * sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)
