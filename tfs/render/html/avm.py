"""Matrices in HTML. Folding and the lighting of tags need no script, so notebooks have them too."""

from __future__ import annotations

from dataclasses import replace

from tfs.render.boxes import Box, Clash, Path, Pattern
from tfs.render.graphviz import visible
from tfs.render.html.markup import NOWHERE, Html, Links, element, join, link
from tfs.render.typesetter import Typesetter

_OPEN_ROWS = 60  # a figure starts with as many levels open as hold this many rows
_NAMES = 4  # that are shown in a matrix's first line
_SIDES = {
    "list": "M9 1L1 50L9 99",
    "choice": "M10 1Q5 1 5 10V41Q5 50 0 50Q5 50 5 59V90Q5 99 10 99",
}


def avm_html(
    box: Box, links: Links = NOWHERE, *, marked: Path | None = None, folded: bool = True
) -> Html:
    """`marked` is the path of a matrix to point out."""
    closed = _folded(box) if folded else set()
    setter = _Html(links, closed, marked)
    body = setter.value(box)
    lit = ",".join(f".avm:has(.t{n}:is(:hover,:focus)) .t{n}" for n in setter.tags.values())
    style = element("style", Html(f"{lit}{{background:var(--lit);color:#000}}")) if lit else None
    return element("div.avm.large" if closed else "div.avm", style, body)


def _folded(root: Box) -> set[Box]:
    """The boxes past which a large structure is folded, taken a level at a time."""
    closed: set[Box] = set()
    level, room = [root], _OPEN_ROWS
    while level:
        room -= sum(len(box.rows) for box in level)
        if room < 0 and level[0] is not root:
            closed.update(level)
        level = [part for box in level for part in (*box.rows.values(), *(box.items or ()))]
    return closed


class _Html(Typesetter[Html]):
    def __init__(self, links: Links, closed: set[Box], marked: Path | None) -> None:
        self._links = links
        self._closed = closed
        self._marked = marked
        self.tags: dict[str, int] = {}

    def word(self, kind: str, text: str, box: Box | None = None) -> Html:
        url = None
        if box and box.path is not None:
            url = self._links.value(box.path)
        elif box and box.location:
            url = self._links.source(box.location)
        kind = "comma" if text == "," and kind == "sign" else kind
        shown = text if text.isprintable() else "".join(map(visible, text))
        return link(f"{kind}.aside" if url else kind, url, shown)

    def tag(self, label: str) -> Html:
        number = self.tags.setdefault(label, len(self.tags))
        return element(f"span.tag.t{number}", label, tabindex="0")

    def beside(self, parts: list[Html]) -> Html:
        return parts[0] if len(parts) == 1 else element("span.beside", parts)

    def above(self, parts: list[Html]) -> Html:
        return element("span.above", parts)

    def _head(self, box: Box, names: list[Html]) -> Html | None:
        """A word obeys dozens of rules. Their names would bury its type, so they are folded."""
        if len(box.names) <= _NAMES or box.differs:
            return super()._head(box, names)
        rest = super()._head(replace(box, names=box.names[1:]), names[2:])
        more = element("summary.sign", f"{len(box.names) - 1} more")
        return self.beside([*names[:2], element("details.more", more, rest)])

    def matrix(self, head: Html | None, rows: list[tuple[str, Html]], box: Box) -> Html:
        kind = (
            "matrix.marked" if self._marked is not None and box.path == self._marked else "matrix"
        )
        if not rows:
            return element(f"span.{kind}", head)
        cells = (join(element("span.feature", feature), value) for feature, value in rows)
        return element(
            f"details.{kind}",
            element("summary", head, aria_label=None if head else "features"),
            element("div.rows", cells),
            open=None if box in self._closed else "",
            data_path=None if box.path is None else ".".join(box.path),
        )

    def fence(self, kind: str, body: Html) -> Html:
        if kind == "difference":
            kind, body = "list", self.beside([self.sign("!"), body, self.sign("!")])
        path = element("path", d=_SIDES[kind])
        side = element("svg", path, viewBox="0 0 10 100", preserveAspectRatio="none")
        return element(f"span.fence.{kind}", side, body, side)

    def pattern(self, pattern: Pattern) -> Html:
        return link("template.aside", self._links.source(pattern.location), pattern.text)

    def clash(self, clash: Clash, body: Html) -> Html:
        return element("span.clash", body, element("span.reason", clash.reason))

    def cut(self, box: Box) -> Html:
        url = None if box.path is None else self._links.within(box.path)
        return link("sign", url, "…", title=url and "Go on from here")
