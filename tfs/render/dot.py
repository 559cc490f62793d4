"""Hierarchies, structures, walks and paradigms in Graphviz's DOT."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from itertools import product

from tfs.render.boxes import Box, Choice, Denial, Pattern, printed
from tfs.render.graphviz import quote, visible
from tfs.render.paradigm_grid import Grid
from tfs.tools.neighbourhood import Neighbourhood

_FONT = 'fontname="Helvetica"'
_NODES = {
    "rule": 'style="rounded,filled", fillcolor="#fdf1dc", color="#b9770e"',
    "defined type": 'style="rounded,dashed", color="#66707c"',
    "instance": 'color="#66707c"',
}
_WIDEST = 90  # letters side by side, past which a hierarchy runs from left to right


def hierarchy_dot(part: Neighbourhood, link: Callable[[str], str | None] = lambda _: None) -> str:
    """Supertypes above, as in Figure 2 of Krieger et al. A rule comes down a dashed line."""
    ids = {name: f"t{number}" for number, name in enumerate(part.kinds)}
    lines = [
        f"rankdir={'LR' if _breadth(part) > _WIDEST else 'TB'}; ranksep=0.4; nodesep=0.14;",
        f'node [shape=box, style=rounded, color="#c3c9d1", height=0.32, {_FONT}];',
        'edge [dir=none, color="#7d8793"];',
    ]
    for name, kind in part.kinds.items():
        attributes = [f"label={quote(name)}", *([_NODES[kind]] if kind in _NODES else [])]
        if name == part.centre:
            attributes.append('fontname="Helvetica-Bold", penwidth=2, color="#1f5fa8"')
        if url := link(name):
            attributes.append(f"URL={quote(url)}")
        lines.append(f"{ids[name]} [{', '.join(attributes)}];")
    for parent, child in part.edges:
        style = ' [style=dashed, color="#b9770e"]' if part.kinds[parent] == "rule" else ""
        lines.append(f"{ids[parent]} -> {ids[child]}{style};")
    for side, counts in (("above", part.more_parents), ("below", part.more_children)):
        for name, count in counts.items():
            more = f"{side}_{ids[name]}"
            ends = (more, ids[name]) if side == "above" else (ids[name], more)
            label = f'label="{count:,} more", fontsize=11, fontcolor="#66707c"'
            lines.append(f"{more} [{label}, shape=plain];")
            lines.append(f"{' -> '.join(ends)} [style=dotted];")
    return _digraph(part.centre, lines)


def _breadth(part: Neighbourhood) -> int:
    """Roughly how wide the widest level is."""
    parents: dict[str, list[str]] = {name: [] for name in part.kinds}
    for parent, child in part.edges:
        parents[child].append(parent)
    widest = 0
    while parents:
        # Defined types may name each other, so that none is ready.
        ready = [name for name in parents if parents.keys().isdisjoint(parents[name])]
        widest = max(widest, sum(len(name) + 4 for name in ready))
        for name in ready or [*parents]:
            del parents[name]
    return widest


def _digraph(title: str, lines: list[str]) -> str:
    return "\n  ".join([f"digraph {quote(title)} {{", *lines]) + "\n}"


def structure_dot(root: Box, title: str) -> str:
    """A structure as the graph that it is: what a matrix shows by a tag is here one node."""
    numbers: dict[object, int] = {}
    labels: dict[int, list[str]] = {}
    arcs = []

    def visit(box: Box) -> int:
        keys: list[object] = [*box.tags] or [box]
        node = next((numbers[key] for key in keys if key in numbers), len(labels))
        numbers.update(dict.fromkeys(keys, node))
        texts = labels.setdefault(node, [])
        texts += [*map(printed, box.names), *([box.pair] if box.pair else []), *["…"] * box.cut]
        inner = [*box.rows.items()]
        if box.items is not None:
            texts.append("<! !>" if box.ending == "difference" else "< >")
            inner += [(str(number), item) for number, item in enumerate(box.items, 1)]
            inner += [("rest", box.tail)] if box.tail else []
        for each in box.conditions:
            if isinstance(each, Pattern):
                texts.append(each.text)
            elif isinstance(each, Denial):
                inner.append(("not", each.denied))
            elif isinstance(each, Choice):
                inner += [
                    (f"or {each.label}.{number}" if each.label else "or", case)
                    for number, case in enumerate(each.alternatives, 1)
                ]
        for label, part in inner:
            arcs.append(f"{node} -> {visit(part)} [label={quote(label)}];")
        return node

    visit(root)
    nodes = [f"{node} [label={quote(chr(10).join(texts))}];" for node, texts in labels.items()]
    style = ["rankdir=LR;", f"node [shape=box, style=rounded, {_FONT}];", f"edge [{_FONT}];"]
    return _digraph(title, [*style, *nodes, *arcs])


def walk_dot(walk: Sequence[tuple[str, list[int]]], finals: Sequence[bool]) -> str:
    """Only the states that a word passes, of an automaton that is too large to draw whole."""
    edges: dict[tuple[int, int], dict[str, None]] = {}
    before = [0]
    for symbol, reached in walk:
        for ends in product(before, reached):
            edges.setdefault(ends, {})[symbol] = None
        before = reached
    states = sorted({0, *(target for _, target in edges)})
    lines = ["rankdir=LR;", f"node [shape=circle, {_FONT}];", f"edge [{_FONT}];"]
    lines += [f"{state}{' [shape=doublecircle]' * finals[state]};" for state in states]
    lines += [f"{a} -> {b} [label={quote(' | '.join(read))}];" for (a, b), read in edges.items()]
    return _digraph("walk", lines)


def paradigm_dot(grids: list[Grid], title: str) -> str:
    def cell(text: str) -> str:
        shown = escape("".join(map(visible, text))).replace("\\", "&#92;")
        return f'<td align="left">{shown.replace("&#x27;", "&#39;")}</td>'

    lines = [f"node [shape=plain, {_FONT}];"]
    for number, grid in enumerate(grids):
        rows = "".join(f"<tr>{''.join(map(cell, line))}</tr>" for line in grid.lines())
        table = f'<table border="0" cellborder="1" cellspacing="0" cellpadding="4">{rows}</table>'
        lines.append(f"{number} [label=<{table}>];")
    return _digraph(title, lines)
