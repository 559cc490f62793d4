"""Failures, paradigms, rules and other results in HTML."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files

from tfs.compiler.gloss import Gloss
from tfs.errors import Message
from tfs.forms import Form
from tfs.logic.failure import Failure, Side, path_text
from tfs.render.html.markup import (
    NOWHERE,
    Content,
    Html,
    Links,
    element,
    join,
    link,
    named,
    place,
    table,
)
from tfs.render.paradigm_grid import Grid, label
from tfs.tools.lineage import Inherited

_MOST_ROWS = 60
_OPEN_ALTERNATIVES = 2


@cache
def stylesheet() -> Html:
    return Html(files(__package__).joinpath("figures.css").read_text("utf-8"))


def inline_svg(document: str) -> Html:
    """A drawing by Graphviz, which has escaped its text, without what precedes it in a file."""
    drawing = document[document.index("<svg") :]
    # As pixels, its points come to the size of the text around it.
    return element("div.graph", Html(re.sub(r'(\d)pt"', r'\1"', drawing, count=2)))


def failure_html(failure: Failure, links: Links = NOWHERE) -> Html:
    return element("div.failure", element("p", _headline(failure)), _reasons(failure, links))


def _headline(failure: Failure) -> Html:
    return join("At ", element("span.feature", path_text(failure.path)), f": {failure.reason}")


def _reasons(failure: Failure, links: Links) -> Html:
    sides = [side_html(side, links) for side in (failure.left, failure.right) if side]
    alternatives = (
        element(
            "details",
            element("summary", _headline(each)),
            _reasons(each, links),
            open="" if number < _OPEN_ALTERNATIVES else None,
        )
        for number, each in enumerate(failure.alternatives[:_MOST_ROWS])
    )
    return join(
        element("div.sides", sides) if sides else None,
        alternatives,
        _more(len(failure.alternatives)),
        failure.remedy and element("p.note", failure.remedy),
    )


def side_html(side: Side, links: Links = NOWHERE) -> Html:
    steps = [element("li", f"{step.text} ", place(step.location, links)) for step in side.chain]
    because = element("p", element("span.type", side.value), ", because" if steps else None)
    return element("div.side", because, element("ol", steps))


def paradigm_html(grids: list[Grid], links: Links = NOWHERE) -> Html:
    def cell(forms: list[Form]) -> Html:
        if not forms:
            return element("td.gap", "—")
        text = ", ".join(form.form for form in forms) or "∅"
        return element("td", link("form.aside", links.cell(forms[0]), text))

    def one(grid: Grid) -> Html:
        head = [element("th", label(tags), scope="col") for tags in grid.columns]
        rows = (
            element("tr", element("th", label(tags), scope="row"), map(cell, cells))
            for tags, cells in zip(grid.rows, grid.cells, strict=True)
        )
        corner = element("th.corner", label(grid.caption))
        has_head = grid.caption or any(grid.columns)
        heading = element("thead", element("tr", corner, head)) if has_head else None
        return element("table.paradigm", heading, element("tbody", rows))

    return element("div.paradigms", map(one, grids))


def gloss_html(gloss: Gloss) -> Html:
    lines = (("b.form", gloss.surface), ("span.form.note", gloss.underlying), ("span", gloss.gloss))
    return element("span.above.gloss", (element(*line) for line in lines))


def rules_html(rules: Iterable[Inherited], links: Links = NOWHERE) -> Html:
    def row(rule: Inherited) -> list[Content]:
        route = [part for name in rule.route for part in (" › ", named(name, links))][1:]
        kind = rule.kind + ", in some cells" * (not rule.everywhere)
        return [named(rule.rule, links), kind, route, place(rule.location, links)]

    return table("rules", ["Rule", "Kind", "Inherited from", "Line"], map(row, rules))


def messages_html(messages: Sequence[Message], links: Links = NOWHERE) -> Html:
    def item(message: Message) -> Html:
        head = element("b", message.severity), " ", place(message.location, links)
        return element(f"li.{message.severity}", head, element("pre", message.text))

    return element("ul.messages", map(item, messages))


def rows_html(rows: Sequence[Mapping[str, object]]) -> Html:
    """The first of the rows that a result gives to pandas."""
    if not rows:
        return element("p.note", "no rows")
    columns = [*dict.fromkeys(column for row in rows[:_MOST_ROWS] for column in row)]
    cells = (
        ["" if row.get(column) is None else str(row[column]) for column in columns]
        for row in rows[:_MOST_ROWS]
    )
    return join(table("plain", columns, cells), _more(len(rows)))


def _more(count: int) -> Html | None:
    return element("p.note", f"and {count - _MOST_ROWS:,} more") if count > _MOST_ROWS else None
