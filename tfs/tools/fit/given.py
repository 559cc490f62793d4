"""The given forms, matched with the lexicon's cells."""

from __future__ import annotations

import os
from functools import cache
from typing import NamedTuple

from tfs.errors import Location, Message, TfsError, suggestion
from tfs.tools.fit.classes import Cell, WordClass
from tfs.tools.gold import cell_of


class Given(NamedTuple):
    """The forms of one lemma under one set of tags. Any of `cells` may make them."""

    tags: tuple[str, ...]
    cells: tuple[Cell, ...]
    words: tuple[str, ...]


Row = tuple[str, str, tuple[str, ...], int]


class Evidence:
    """`lemmas` has each lemma's forms; `warnings` tells of the rows that no cell is for."""

    def __init__(
        self,
        rows: list[Row],
        file: str | os.PathLike[str],
        classes: list[WordClass],
        tags: list[str],
    ) -> None:
        self._known = {cell: cell_of(cell) for c in classes for cell in c.table}
        self._tags = tags
        matching, fault_of = cache(self._matching), cache(self._fault)
        lemmas: dict[str, dict[tuple[Cell, ...], Given]] = {}
        unmatched: dict[str, list[int]] = {}  # the lines that have each fault
        for lemma, word, written, line in rows:
            forms, cells = lemmas.setdefault(lemma, {}), matching(written)
            if not cells:
                unmatched.setdefault(fault_of(written), []).append(line)
                continue
            given = forms.setdefault(cells, Given(written, cells, ()))
            if word not in given.words:
                forms[cells] = given._replace(words=(*given.words, word))
        self.lemmas = {lemma: list(forms.values()) for lemma, forms in lemmas.items()}
        self.unused = sum(map(len, unmatched.values()))
        self.warnings = []
        for fault, lines in unmatched.items():
            location = Location(os.fspath(file), lines[0])
            if self.unused == len(rows):
                raise TfsError(fault, location)
            some = f"{len(lines):,} rows are" if lines[1:] else "this row is"
            self.warnings.append(Message(f"{some} left out: {fault}", location, "warning"))

    def _matching(self, written: tuple[str, ...]) -> tuple[Cell, ...]:
        """The cell with just these tags or, failing that, those that have more."""
        wanted = cell_of(written)
        exact = tuple(cell for cell, tags in self._known.items() if tags == wanted)
        return exact or tuple(cell for cell, tags in self._known.items() if wanted < tags)

    def _fault(self, written: tuple[str, ...]) -> str:
        known = cell_of(self._tags)
        for tag in written:
            if not cell_of([tag]) <= known:
                listing = f"; its tags are {', '.join(self._tags)}" if known else ""
                return f"the lexicon has no tag {tag}{suggestion(tag, self._tags) or listing}"
        return f"no class has a cell {';'.join(written)}"
