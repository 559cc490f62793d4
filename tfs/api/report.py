"""A result that is meant to be read: as text, or as JSON."""

from __future__ import annotations

from collections.abc import Callable


class Report:
    def __init__(self, text: Callable[[], str], json: Callable[[], dict[str, object]]) -> None:
        self._text = text
        self._json = json

    def __str__(self) -> str:
        return self._text()

    def __repr__(self) -> str:
        return self._text()

    def to_json(self) -> dict[str, object]:
        return self._json()
