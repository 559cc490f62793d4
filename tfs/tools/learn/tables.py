"""The given forms, as a table of lexemes and cells for each part of speech."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from tfs.errors import Location, Message
from tfs.phrases import listing
from tfs.syntax.gold import read_gold
from tfs.syntax.paralex import package_at, read_paralex, tables_of
from tfs.tools.learn.features import PARTS_OF_SPEECH
from tfs.tools.learn.model import Forms
from tfs.tools.learn.readings import common_substring
from tfs.unimorph import tag_key

Row = tuple[str, str, tuple[str, ...], Location]
_CITATION = frozenset({""})  # the tags of a cell that only lemmas show


@dataclass
class Part:
    """The lexemes of one part of speech."""

    name: str
    cells: list[tuple[str, ...]] = field(default_factory=list)  # the tags of each
    lexemes: dict[str, Forms] = field(default_factory=dict)

    def evidence(self) -> tuple[dict[str, Forms], list[frozenset[str]]]:
        """The forms and the cells to learn from. Lemmas count as forms if they look like them."""
        tags = [frozenset(cell) for cell in self.cells]
        alike = sum(
            2 * len(common_substring([lemma, forms[0][1]])) > max(min(len(lemma), 7), 2)
            for lemma, forms in self.lexemes.items()
        )
        if 2 * alike <= len(self.lexemes):
            return self.lexemes, tags
        given: Counter[int] = Counter()
        equal: Counter[int] = Counter()
        for lemma, forms in self.lexemes.items():
            given.update({cell for cell, _ in forms})
            equal.update({cell for cell, form in forms if form == lemma})
        citation = max(sorted(given), key=lambda cell: equal[cell] / (given[cell] + 1))
        if equal[citation] < 0.9 * given[citation]:
            citation = len(tags)
            tags.append(_CITATION)
        return {
            lemma: forms if citation in dict(forms) else [*forms, (citation, lemma)]
            for lemma, forms in self.lexemes.items()
        }, tags


def read_rows(path: str | os.PathLike[str]) -> tuple[list[Row], list[Path]]:
    """The rows of a gold file or a Paralex package, and the files that they come from."""
    if package := package_at(path):
        files = [file for table in tables_of(package).values() for file in table]
        return read_paralex(package), [package, *files]
    name = os.fspath(path)
    return [(*row[:3], Location(name, row[3])) for row in read_gold(path)], [Path(path)]


def tabulate(rows: list[Row]) -> tuple[list[Part], list[Message]]:
    """The parts of speech, and a warning for each cell that is given several forms."""
    spellings: dict[str, str] = {}
    cells: dict[tuple[str, ...], tuple[Part, int]] = {}
    numbers: dict[frozenset[str], int] = {}
    parts: dict[str, Part] = {}
    given: dict[tuple[str, str, int], dict[str, Location]] = defaultdict(dict)
    for lemma, form, written, location in rows:
        if written not in cells:
            tags = [spellings.setdefault(tag_key(tag).upper(), tag) for tag in written]
            kinds = (PARTS_OF_SPEECH.get(tag.upper().partition(".")[0]) for tag in tags)
            name = next(filter(None, kinds), "inflected")
            part = parts.setdefault(name, Part(name))
            if frozenset(tags) not in numbers:
                numbers[frozenset(tags)] = len(part.cells)
                part.cells.append(tuple(dict.fromkeys(tags)))
            cells[written] = part, numbers[frozenset(tags)]
        part, cell = cells[written]
        given[part.name, lemma, cell].setdefault(form, location)
    warnings = []
    for (name, lemma, cell), forms in given.items():
        part = parts[name]
        part.lexemes.setdefault(lemma, []).extend((cell, form) for form in forms)
        if len(forms) > 1:
            each = listing([f"{form} (line {at.line})" for form, at in forms.items()])
            text = (
                f"{lemma} has several forms for {';'.join(part.cells[cell])}: {each}; "
                "all are kept, so remove any that is a mistake"
            )
            warnings.append(Message(text, [*forms.values()][1], "warning"))
    return list(parts.values()), warnings
