"""Builds HTML safely. Every string that is not already `Html` is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import PurePath

from tfs.errors import Location
from tfs.forms import Form


class Html(str):
    __slots__ = ()

    def __html__(self) -> str:
        """Tells a template engine not to escape it again."""
        return self


Content = str | None | Iterable["Content"]


def join(*parts: Content) -> Html:
    def text(part: Content) -> str:
        if isinstance(part, str):
            return part if isinstance(part, Html) else escape(part)
        return "" if part is None else "".join(map(text, part))

    return Html(text(parts))


def element(name: str, *content: Content, **attributes: str | None) -> Html:
    """`name` may carry classes, as in "span.tag". In an attribute's name, _ stands for -."""
    name, *classes = name.split(".")
    pairs = {"class": " ".join(classes) or None, **attributes}.items()
    written = (f' {k.replace("_", "-")}="{escape(v)}"' for k, v in pairs if v is not None)
    return Html(f"<{name}{''.join(written)}>{join(*content)}</{name}>")


def table(kind: str, headings: Sequence[Content], rows: Iterable[Iterable[Content]]) -> Html:
    head = element("tr", (element("th", heading, scope="col") for heading in headings))
    body = (element("tr", (element("td", cell) for cell in row)) for row in rows)
    return element(f"table.{kind}", element("thead", head), element("tbody", body))


class Links:
    """The addresses that the names and values of a figure link to. A notebook has none."""

    def name(self, name: str) -> str | None:
        return None

    def source(self, location: Location) -> str | None:
        return None

    def lemma(self, lemma: str) -> str | None:
        return None

    def cell(self, form: Form) -> str | None:
        return None

    def value(self, path: tuple[str, ...]) -> str | None:
        """To the lines that set the value."""
        return None

    def within(self, path: tuple[str, ...]) -> str | None:
        """To the structure from this path on."""
        return None


NOWHERE = Links()


def link(kind: str, url: str | None, *content: Content, **attributes: str | None) -> Html:
    return element(f"{'a' if url else 'span'}.{kind}", *content, href=url, **attributes)


def named(name: str, links: Links) -> Html:
    return link("type", links.name(name), name)


def place(location: Location | None, links: Links) -> Html:
    if location is None:
        return Html()
    text = str(Location(PurePath(location.file).name, location.line))
    return link("place.aside", links.source(location), text, title=str(location))
