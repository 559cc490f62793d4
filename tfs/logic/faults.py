"""Collects the errors and warnings of loading a grammar, and groups those of one kind."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from tfs.errors import Location, Message, suggestion

_ERRORS_APART = 10
_FEW = 3
_SUGGESTIONS = 50  # each costs a pass over all names


class Faults:
    """The errors and warnings of one grammar, gathered so that a single run reports them all."""

    def __init__(
        self,
        messages: Iterable[Message] = (),
        excused: Container[str] = (),
        missing: Sequence[str] = (),
    ) -> None:
        self._missing = missing  # files, which may have defined any name
        self._unknown: dict[str, tuple[str, Location]] = {}  # by the text of the error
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
        self._unknown.setdefault(text + self._suggestions[text], (name, location))
        self.error(text + self._suggestions[text], location)

    def warn(self, kind: str, subject: str, text: str, location: Location) -> None:
        """Many of one `kind`, a plural noun phrase, become one message that lists each subject."""
        self._warnings.setdefault(kind, []).append((subject, text, location))

    def messages(self) -> list[Message]:
        messages = self._messages.copy()
        errors = self._errors
        if self._missing and len(self._unknown) > _FEW:
            errors = {text: errors[text] for text in errors if text not in self._unknown}
            kind = f"names are unknown, perhaps for want of {', '.join(self._missing)}"
            messages.append(_grouped(kind, [*self._unknown.values()], "error"))
        for text, places in errors.items():
            messages += [Message(text, place) for place in places[:_ERRORS_APART]]
            if len(places) > _ERRORS_APART:
                messages[-1].text += f" (and in {len(places) - _ERRORS_APART:,} more places)"
        for kind, cases in self._warnings.items():
            if len(cases) <= _FEW:
                messages += [Message(text, place, "warning") for _, text, place in cases]
            else:
                subjects = [(subject, place) for subject, _, place in cases]
                messages.append(_grouped(kind, subjects, "warning"))
        return messages


def _grouped(kind: str, cases: list[tuple[str, Location]], severity: str) -> Message:
    lines = [f"  {place}: {subject}" for subject, place in cases[:_ERRORS_APART]]
    if len(cases) > _ERRORS_APART:
        lines.append(f"  and {len(cases) - _ERRORS_APART:,} more")
    return Message("\n".join([f"{len(cases):,} {kind}:", *lines]), cases[0][1], severity)
