"""Places in users' files, messages about them, and the exceptions that carry messages."""

from __future__ import annotations

import os
from collections import namedtuple
from collections.abc import Iterable

# Lookup in a compiled file imports this module, so it stays clear of dataclasses and typing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    class _Location(NamedTuple):
        file: str
        line: int = 0
        column: int = 0

else:
    _Location = namedtuple("_Location", "file line column", defaults=(0, 0))


class Location(_Location):
    """A place in a file. Lines and columns count from 1; 0 means not known."""

    __slots__ = ()

    def __str__(self) -> str:
        """A shipped file goes by its place in the package, wherever that is installed."""
        from tfs.shipped import shipped_folder

        shipped, file = shipped_folder(), self.file
        if file.startswith(f"{shipped}{os.sep}"):
            file = shipped.name + file.removeprefix(str(shipped)).replace(os.sep, "/")
        return ":".join(str(part) for part in (file, self.line, self.column) if part)


def location_json(location: Location | None) -> dict[str, object]:
    file, line, column = location or (None, None, None)
    return {"file": file, "line": line, "column": column}


class Message:
    """An error or a warning. The text says what is wrong and, where it can, the remedy."""

    __slots__ = ("location", "severity", "text")

    def __init__(
        self, text: str, location: Location | None = None, severity: str = "error"
    ) -> None:
        self.text = text
        self.location = location
        self.severity = severity

    def __str__(self) -> str:
        return f"{self.location or 'tfs'}: {self.severity}: {self.text}"

    def __repr__(self) -> str:
        return f"<{self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def _content(self) -> tuple[str, Location | None, str]:
        return self.text, self.location, self.severity

    def to_json(self) -> dict[str, object]:
        """The keys `file`, `line`, `column` and `message`."""
        return {**location_json(self.location), "message": self.text}


class TfsError(Exception):
    """Input that cannot be used."""

    def __init__(self, text: str, location: Location | None = None) -> None:
        super().__init__(text, location)
        self.message = Message(text, location)

    def __str__(self) -> str:
        return str(self.message)


class LexiconError(TfsError):
    """A lexicon with errors that keep it from being used. `messages` has them all."""

    def __init__(self, messages: list[Message]) -> None:
        super().__init__(messages[0].text, messages[0].location)
        self.args = (messages,)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class LimitError(TfsError):
    """Work was stopped at one of the stated limits, which `limit` names."""

    limit = ""


class NoEntryError(TfsError):
    """A lemma that the lexicon does not have."""


class NotFiniteStateError(TfsError):
    """The compiler cannot turn a type into a finite automaton."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A clause naming the nearest known name, to end a message with; empty if none is near."""
    from difflib import get_close_matches

    if name.startswith(("“", "„", "”", "«")):  # as a word processor types them
        return '; write a string between straight quotes, as in "word"'
    spelled = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), spelled, n=1, cutoff=0.6)
    return f"; did you mean {spelled[nearest[0]]}?" if nearest else ""
