"""What `learn` found and wrote."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tfs.errors import Message
from tfs.phrases import counted


class LearnedClass(NamedTuple):
    name: str
    parent: str | None
    lemmas: int
    examples: list[str]


@dataclass(slots=True, repr=False)
class Learned:
    """The files that were written, and a summary of the lexicon in them."""

    lexicon: Path
    table: Path
    rows: int
    lemmas: int
    classes: list[LearnedClass]
    listed: int  # given forms that no class makes, which the table has whole
    bits: int  # the description length of the lexicon and the given forms
    warnings: list[Message]

    def to_json(self) -> dict[str, object]:
        """What `tfs learn --json` prints."""
        return {
            "lexicon": str(self.lexicon),
            "table": str(self.table),
            "rows": self.rows,
            "lemmas": self.lemmas,
            "classes": [found._asdict() for found in self.classes],
            "listed": self.listed,
            "bits": self.bits,
            "warnings": [warning.to_json() for warning in self.warnings],
        }

    def __str__(self) -> str:
        depths: dict[str | None, int] = {}
        lines = []
        for name, parent, lemmas, examples in self.classes:
            depths[name] = depths.get(parent, -1) + 1
            words = counted(lemmas, "word")
            lines.append(f"{'  ' * depths[name]}{name}: {words}, such as {', '.join(examples)}")
        lines.append(
            f"{counted(self.rows, 'row')} of {counted(self.lemmas, 'lemma')}: "
            f"{counted(len(self.classes), 'class', 'classes')}, "
            f"{counted(self.listed, 'form')} listed whole, {self.bits:,} bits"
        )
        return "\n".join([*lines, f"wrote {self.lexicon} and {self.table}"])

    __repr__ = __str__
