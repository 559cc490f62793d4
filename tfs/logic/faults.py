"""The messages of loading a grammar, kept few: those of one kind are told together."""

from __future__ import annotations

from collections.abc import Container, Iterable

from tfs.errors import Location, Message, suggestion

_ERRORS_APART = 10
_WARNINGS_APART = 3
_SUGGESTIONS = 50  # each costs a pass over all names


class Faults:
    def __init__(self, messages: Iterable[Message] = (), excused: Container[str] = ()) -> None:
        self._excused = excused  # names that are unknown because of an error already reported
        self._messages = list(messages)
        self._errors: dict[str, list[Location]] = {}
        self._warnings: dict[str, list[tuple[str, str, Location]]] = {}
        self._suggestions: dict[str, str] = {}

    def error(self, text: str, location: Location) -> None:
        self._errors.setdefault(text, []).append(location)

    def unknown(self, text: str, name: str, known: Iterable[str], location: Location) -> None:
        """An error that ends with the nearest known name."""
        if name in self._excused:
            return
        if text not in self._suggestions:
            affordable = len(self._suggestions) < _SUGGESTIONS
            self._suggestions[text] = suggestion(name, known) if affordable else ""
        self.error(text + self._suggestions[text], location)

    def warn(self, kind: str, subject: str, text: str, location: Location) -> None:
        """Many of one `kind`, a plural noun phrase, become one message that lists each subject."""
        self._warnings.setdefault(kind, []).append((subject, text, location))

    def messages(self) -> list[Message]:
        messages = self._messages.copy()
        for text, places in self._errors.items():
            messages += [Message(text, place) for place in places[:_ERRORS_APART]]
            if len(places) > _ERRORS_APART:
                messages[-1].text += f" (and in {len(places) - _ERRORS_APART:,} more places)"
        for kind, cases in self._warnings.items():
            if len(cases) <= _WARNINGS_APART:
                messages += [Message(text, place, "warning") for _, text, place in cases]
                continue
            lines = [f"  {place}: {subject}" for subject, _, place in cases[:_ERRORS_APART]]
            if len(cases) > _ERRORS_APART:
                lines.append(f"  and {len(cases) - _ERRORS_APART:,} more")
            text = "\n".join([f"{len(cases):,} {kind}:", *lines])
            messages.append(Message(text, cases[0][2], "warning"))
        return messages
