"""What all pages share: the lexicon, the links between them, and the showing of errors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path, PurePath
from typing import Any
from unicodedata import normalize

from flask import Flask, current_app, g, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import InternalServerError, NotFound

from tfs.errors import LexiconError, Location, Message, TfsError
from tfs.forms import Form
from tfs.progress import Progress, bar
from tfs.render.html import markup, reports
from tfs.web.session import Session, State

Context = dict[str, object]


class Links(markup.Links):
    """`subject` has the arguments that say which structure a page shows."""

    def __init__(self, *, saved: bool = False, **subject: str | int | None) -> None:
        self._saved = saved  # whether places are in the files as saved, not as last good
        self._subject = {key: str(value) for key, value in subject.items() if value is not None}

    def name(self, name: str) -> str | None:
        if lexc := state().lexc:
            named = lexc.tree.classes.get(name)
            return self.source(named.location) if named else None
        known = state().source.lineage.find(name)
        return url_for("types.type_page", name=name) if known else None

    def source(self, location: Location) -> str | None:
        file = str(Path(location.file).absolute())
        if file not in (session().latest if self._saved else state()).files:
            return None
        saved = "1" if self._saved else None
        return url_for("files.source", file=file, line=location.line or None, saved=saved)

    def lemma(self, lemma: str) -> str:
        return url_for("words.paradigm", lemma=lemma)

    def cell(self, form: Form) -> str:
        return url_for("words.explain", lemma=form.lemma, tags=";".join(form.tags))

    def value(self, path: tuple[str, ...]) -> str | None:
        return self._at("queries.origin", path)

    def within(self, path: tuple[str, ...]) -> str | None:
        if "name" in self._subject:
            return self._at("types.type_page", path)
        return self._at("queries.query", path) if "q" in self._subject else None

    def _at(self, endpoint: str, path: tuple[str, ...]) -> str | None:
        if not self._subject:
            return None
        arguments: dict[str, Any] = {**self._subject, "path": ".".join(path) or None}
        return url_for(endpoint, **arguments)


def session() -> Session:
    found: Session = current_app.extensions["session"]
    return found


def state() -> State:
    """The one that this request has borrowed, or else the session's, of which to read the flags."""
    found: State = g.get("state") or session().state
    return found


@contextmanager
def _reported(label: str) -> Iterator[Progress]:
    """A bar of progress, as a line that the browser asks for."""
    work, key = session().work, object()

    def progress(done: int, total: int) -> None:
        work[key] = f"{label} {100 * done // max(total, 1)}%"

    work[key] = label
    try:
        yield progress
    finally:
        del work[key]


@contextmanager
def _with_progress() -> Iterator[None]:
    token = bar.set(_reported)
    try:
        yield
    finally:
        bar.reset(token)


def argument(name: str) -> str:
    return normalize("NFC", request.args.get(name, "")).strip()


def number(name: str, default: int = 0) -> int:
    text = argument(name)
    return int(text) if text.isdecimal() and len(text) < 10 else default


def errors_of(error: TfsError) -> list[Message]:
    return error.messages if isinstance(error, LexiconError) else [error.message]


def page(
    template: str,
) -> Callable[[Callable[[State], Context]], Callable[[], ResponseReturnValue]]:
    """A view gives its template's variables. If it fails, the page keeps its form and says why."""

    def decorate(view: Callable[[State], Context]) -> Callable[[], ResponseReturnValue]:
        @wraps(view)
        def respond() -> ResponseReturnValue:
            with _with_progress(), session().borrowed() as g.state:
                try:
                    return render_template(template, **view(g.state))
                except TfsError as error:
                    problems = errors_of(error)
                except RecursionError:
                    problems = [Message("this is nested too deeply to show")]
                return render_template(template, problems=problems), 400

        return respond

    return decorate


def install(app: Flask) -> None:
    @app.context_processor
    def shared() -> Context:
        current = session()
        return {
            "lexicon_name": PurePath(*Path(current.name).parts[-2:]).as_posix(),
            "current": current,
            "links": Links(),
            "saved_links": Links(saved=True),
            "argument": argument,
            "markup": markup,
            "reports": reports,
        }

    @app.errorhandler(NotFound)
    def not_found(_: NotFound) -> ResponseReturnValue:
        problems = [Message("there is no such page, or no such file in this lexicon")]
        return render_template("base.html", problems=problems), 404

    @app.errorhandler(InternalServerError)
    def failed(_: InternalServerError) -> ResponseReturnValue:
        problems = [Message("tfs itself has failed here; its terminal has the details")]
        return render_template("base.html", problems=problems), 500
