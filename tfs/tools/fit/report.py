"""What `fit` found, as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.errors import Message
from tfs.phrases import counted


class Entry(NamedTuple):
    """A class, and a string for each of its slots."""

    type: str
    strings: dict[str, str]

    def __str__(self) -> str:
        filled = (
            f"{path.rpartition('.')[2]} {text}" for path, text in self.strings.items() if text
        )
        return f"{self.type} ({', '.join(filled)})"


class Tie(NamedTuple):
    """Another entry that fits, and a cell in which it differs from the chosen one."""

    entry: Entry
    tags: tuple[str, ...]
    chosen: list[str]
    other: list[str]

    def __str__(self) -> str:
        forms = f"{_either(self.other)}, not {_either(self.chosen)}"
        return f"{self.entry} if {';'.join(self.tags)} is {forms}"

    def to_json(self) -> dict[str, object]:
        return {
            **self.entry._asdict(),
            "tags": self.tags,
            "chosen": self.chosen,
            "other": self.other,
        }


class Guess(NamedTuple):
    """A slot that the given forms leave open, and a cell that shows it."""

    path: str
    tags: tuple[str, ...]
    forms: list[str]

    def __str__(self) -> str:
        cell = f"{';'.join(self.tags)} (now {_either(self.forms)})"
        return f"{self.path} is a guess, which {cell} would settle"


class Fitted(NamedTuple):
    """A lemma's new entry. `is_further` if the lemma has another entry with these cells."""

    lemma: str
    entry: Entry
    ties: list[Tie]
    guesses: list[Guess]
    is_further: bool  # the lexicon has another entry with these cells for the lemma

    def _doubts(self) -> Iterator[tuple[str, str]]:
        yield from (("guess", str(guess)) for guess in self.guesses)
        yield from (("tie", f"or {tie}") for tie in self.ties)

    def to_json(self) -> dict[str, object]:
        return {
            "lemma": self.lemma,
            **self.entry._asdict(),
            "ties": [tie.to_json() for tie in self.ties],
            "guesses": [guess._asdict() for guess in self.guesses],
            "is_further": self.is_further,
        }


class Difference(NamedTuple):
    tags: tuple[str, ...]
    given: list[str]
    made: list[str]

    def __str__(self) -> str:
        return f"{_either(self.made)} for {';'.join(self.tags)}, not {_either(self.given)}"


class Miss(NamedTuple):
    """A lemma that no class fits. With no `nearest`, no class has the cells of its forms."""

    lemma: str
    nearest: Entry | None
    differences: list[Difference]

    def __str__(self) -> str:
        if self.nearest:
            return f"nearest is {self.nearest}, which gives {'; '.join(map(str, self.differences))}"
        return "no class has its cells"

    def to_json(self) -> dict[str, object]:
        return {
            "lemma": self.lemma,
            "nearest": self.nearest and self.nearest._asdict(),
            "differences": [difference._asdict() for difference in self.differences],
        }


@dataclass(slots=True)
class Fit:
    """What `fit` found: the new `entries`, the lemmas already `known`, and the `misses`.

    It is true if the lexicon with the new entries generates every given row.
    """

    lemmas: int = 0
    entries: list[Fitted] = field(default_factory=list)
    known: list[str] = field(default_factory=list)  # lemmas that need no entry
    misses: list[Miss] = field(default_factory=list)
    unused_rows: int = 0  # in cells that no class has
    warnings: list[Message] = field(default_factory=list)

    def __bool__(self) -> bool:
        return not self.misses and not self.unused_rows

    def to_json(self) -> dict[str, object]:
        """What `tfs fit --json` prints."""
        return {
            "lemmas": self.lemmas,
            "entries": [entry.to_json() for entry in self.entries],
            "known": self.known,
            "misses": [miss.to_json() for miss in self.misses],
            "unused_rows": self.unused_rows,
            "warnings": [warning.to_json() for warning in self.warnings],
        }

    def __str__(self) -> str:
        lines = []
        for fitted in self.entries:
            kind = "further" if fitted.is_further else "new"
            lines.append(f"{kind}\t{fitted.lemma}\t{fitted.entry}")
            lines += [f"{kind}\t{fitted.lemma}\t{text}" for kind, text in fitted._doubts()]
        lines += [f"no fit\t{miss.lemma}\t{miss}" for miss in self.misses]
        missed = {miss.lemma for miss in self.misses}
        fitted_lemmas = {fitted.lemma for fitted in self.entries} - missed
        tied = {fitted.lemma for fitted in self.entries if fitted.ties} - missed
        lines.append(
            f"{counted(self.lemmas, 'lemma')}: {len(fitted_lemmas):,} fitted "
            f"({len(tied):,} with ties), {len(self.known):,} already in the lexicon, "
            f"{len(missed):,} with no fit"
        )
        return "\n".join(lines)


def _either(forms: list[str]) -> str:
    return " or ".join(forms) or "no form"
