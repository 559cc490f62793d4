"""A result that is meant to be read: as text, as JSON, or in a notebook."""

from __future__ import annotations

from collections.abc import Callable

from tfs.display import Displayed


class Report(Displayed):
    """A result to be read. `str` gives its text, and a notebook displays it."""

    def __init__(
        self,
        text: Callable[[], str],
        json: Callable[[], dict[str, object]],
        html: Callable[[], str] | None = None,
    ) -> None:
        self._text = text
        self._json = json
        self._html = html

    def __str__(self) -> str:
        return self._text()

    def __repr__(self) -> str:
        return self._text()

    def to_json(self) -> dict[str, object]:
        """What the command prints with `--json`, as dictionaries and lists."""
        return self._json()
