"""The application, what it refuses, and the socket on which it listens."""

from __future__ import annotations

import logging
import socket
import sys
import webbrowser

from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, Forbidden
from werkzeug.serving import make_server

from tfs.errors import TfsError
from tfs.web import (
    automaton_page,
    experiment_page,
    file_pages,
    pages,
    query_pages,
    type_pages,
    word_pages,
)
from tfs.web.session import Session

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8737
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


def application(lexicon: str) -> Flask:
    app = Flask("tfs.web")
    app.extensions["session"] = Session(lexicon)
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.before_request(_refuse_strangers)
    app.after_request(_with_headers)
    pages.install(app)
    for module in (
        type_pages,
        query_pages,
        word_pages,
        automaton_page,
        experiment_page,
        file_pages,
    ):
        app.register_blueprint(module.views)
    return app


def _refuse_strangers() -> None:
    """A site could point its own name at this address, or have the browser set us to work."""
    name, _, port = request.headers.get("Host", "").lower().partition(":")
    if name not in (_LOOPBACK, "localhost") or (port and not port.isdecimal()):
        raise BadRequest("The workbench answers only as localhost or 127.0.0.1.")
    from_elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if from_elsewhere and request.headers.get("Sec-Fetch-Dest") != "document":
        raise Forbidden("Other sites may link to the workbench, but not load from it.")


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        reason = (error.strerror or "").partition(" (")[0].lower()
        raise TfsError(f"cannot listen on port {port}: {reason}; choose another --port") from None


def run(lexicon: str, port: int | None, browser: bool) -> None:
    app = application(lexicon)
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # a page asks for news every second
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        server = make_server(_LOOPBACK, port or 0, app, threaded=True, fd=listener.fileno())
        address = f"http://{_LOOPBACK}:{port}/"
        print(address, flush=True)
        print(f"tfs: serving {lexicon}; Ctrl-C stops it", file=sys.stderr)
        if browser:
            webbrowser.open(address)
        server.serve_forever()
