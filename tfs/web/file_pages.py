"""The lexicon's own files, what `check` finds in them, and news of their being saved."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, Response, abort, request

from tfs.errors import Location
from tfs.progress import bar
from tfs.render.html.reports import stylesheet
from tfs.syntax.decoding import decode
from tfs.web.pages import Context, argument, number, page, session
from tfs.web.session import State

views = Blueprint("files", __name__)

_PAGE = 400  # lines on either side of the one asked for
_EXCERPT = 4


class Listing(NamedTuple):
    file: str
    line: int
    lines: list[tuple[int, str]]
    total: int

    @property
    def heading(self) -> str:
        return str(Location(self.file))


def _listing(state: State, file: str, line: int, reach: int) -> Listing:
    lines = decode(state.files[file], file).removesuffix("\n").split("\n")
    start = max(min(line, len(lines)) - 1 - reach, 0)
    shown = [*enumerate(lines[start : start + 2 * reach + 1], start + 1)]
    return Listing(file, line, shown, len(lines))


def excerpt(state: State, location: Location | None) -> Listing | None:
    file = str(Path(location.file).absolute()) if location else ""
    return (
        _listing(state, file, location.line, _EXCERPT) if location and file in state.files else None
    )


@views.get("/source")
@page("source.html")
def source(state: State) -> Context:
    """A name is only ever a key to what the lexicon read. No request opens a file."""
    state, file = session().latest if argument("saved") else state, request.args.get("file")
    if file is None:
        return {"files": [*map(Location, state.files)]}
    if file not in state.files:
        abort(404)
    return {"listing": _listing(state, file, number("line"), _PAGE)}


@views.get("/check")
@page("check.html")
def check(state: State) -> Context:
    original = session().state
    keeper = original if original.digests == state.digests else state
    if keeper.findings is None:
        with bar.get()("checking") as progress:
            keeper.findings = state.lexicon.check(progress=progress)
    return {"findings": keeper.findings}


@views.get("/version")
def version() -> Response:
    """Pages ask this every second, so it does not wait for other work to end."""
    session().refresh(wait=False)
    return Response(str(session().version), mimetype="text/plain")


@views.get("/progress")
def progress() -> Response:
    return Response(", ".join([*session().work.values()]), mimetype="text/plain")


@views.get("/figures.css")
def figures_css() -> Response:
    return Response(stylesheet(), mimetype="text/css")
