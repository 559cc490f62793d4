"""A drawing by Graphviz as TikZ, so that its labels are set in the paper's own type."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from tfs.render.latex import escape

_SCALE = 0.68  # Graphviz leaves room for type of 14 points; a figure has about 9
_SHAPES = ("ellipse", "polygon", "path")


def tikz(svg: str) -> str:
    lines: list[str] = []
    for group in ElementTree.fromstring(svg).iterfind(".//{*}g[@class]"):
        if group.attrib["class"].split()[0] in ("node", "edge"):
            lines += _commands(group)
    start = rf"\begin{{tikzpicture}}[x={_SCALE}pt, y=-{_SCALE}pt, font=\small]"
    return "% \\usepackage{tikz}\n" + "\n  ".join([start, *lines]) + "\n\\end{tikzpicture}"


def _commands(group: ElementTree.Element) -> Iterator[str]:
    for element in group.iter():
        kind, get = element.tag.rpartition("}")[2], element.get
        if kind == "text":
            text = escape(element.text or "")
            text = rf"\textbf{{{text}}}" if get("font-weight") == "bold" else text
            anchor = {"start": "base west", "end": "base east"}.get(get("text-anchor", ""), "base")
            yield rf"\node[anchor={anchor}, inner sep=0] at ({get('x')},{get('y')}) {{{text}}};"
        elif kind in _SHAPES and get("stroke") not in ("none", "transparent"):
            is_arrowhead = kind == "polygon" and get("fill") == get("stroke")
            style = "[dashed]" if get("stroke-dasharray") else "[fill]" * is_arrowhead
            yield rf"\draw{style} {_outline(kind, element)};"


def _outline(kind: str, element: ElementTree.Element) -> str:
    get = element.get
    if kind == "ellipse":
        return f"({get('cx')},{get('cy')}) ellipse [x radius={get('rx')}, y radius={get('ry')}]"
    points = [f"({p})" for p in re.findall(r"-?[\d.]+,-?[\d.]+", get("points") or get("d", ""))]
    if kind == "polygon":
        return " -- ".join([*points, "cycle"])
    curves = zip(points[1::3], points[2::3], points[3::3], strict=False)
    return points[0] + "".join(f" .. controls {a} and {b} .. {end}" for a, b, end in curves)
