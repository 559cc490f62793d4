"""The given forms, matched with the lexicon's cells."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

from tfs.compiler.derivations import Detail
from tfs.compiler.engines import Engines
from tfs.compiler.product import Product
from tfs.compiler.words import Words
from tfs.errors import Location, Message, NotFiniteStateError, TfsError, suggestion
from tfs.tools.fit.classes import Classes
from tfs.tools.fit.formed import TooManyWordsError
from tfs.tools.fit.tables import Cell, Formed
from tfs.tools.gold import cell_of


class Given(NamedTuple):
    """The forms of one lemma under one set of tags. Any of `cells` may make them."""

    tags: tuple[str, ...]
    cells: tuple[Cell, ...]
    words: tuple[str, ...]


Row = tuple[str, str, tuple[str, ...], int]


class Evidence:
    """`lemmas` has each lemma's forms; `warnings` tells of the rows that no cell is for.

    `formed` has the lemmas of which the lexicon gives some row by a formation. Such rows need no
    entry, and are not among the forms.
    """

    def __init__(
        self,
        rows: list[Row],
        file: str | os.PathLike[str],
        classes: Classes,
        engines: Engines,
        citations: Callable[[], list[Cell]],
    ) -> None:
        self._citations = citations
        self._engines = engines
        self._classes = classes
        self._tags = engines.theory.tags.names
        existing = (each for entries in classes.existing.values() for each, _ in entries)
        tables = [each.table for each in dict.fromkeys([*classes.all, *existing])]
        self._large = [table for table in tables if not table.is_listed]
        self._known = {c: cell_of(c) for table in tables if table.is_listed for c in table.cells}
        self.formed: set[str] = set()
        matching, cited = cache(self._matching), cache(self._cited)
        lemmas: dict[str, dict[tuple[Cell, ...], Given]] = {}
        unmatched: dict[str, list[int]] = {}  # the lines that have each fault
        for lemma, word, written, line in rows:
            forms, cells = lemmas.setdefault(lemma, {}), matching(written)
            if word == lemma:
                cells = cited(written, cells)
            may_be_formed = isinstance(cells, str) or self._may_be_formed(lemma, word, cells)
            if may_be_formed and self._is_formed(lemma, word, written):
                self.formed.add(lemma)
            elif isinstance(cells, str):
                unmatched.setdefault(cells, []).append(line)
            elif (given := forms.get(cells)) is None:
                forms[cells] = Given(written, cells, (word,))
            elif word not in given.words:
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

    @cached_property
    def _words(self) -> Words | None:
        """None if no word that is asked about can have daughters."""
        if self._engines.entries.formations or self._classes.has_entries_with_daughters:
            return Words(Product(self._engines.graph))
        return None

    def _may_be_formed(self, lemma: str, word: str, cells: tuple[Cell, ...]) -> bool:
        """Analysis is slow where there are formations, so an entry's own cells are tried first."""
        entries = self._classes.existing.get(lemma)
        listed = (cell for cell in cells if not isinstance(cell, Formed))
        return bool(entries) and not any(
            word in its.table.forms(cell, strings)
            for cell in listed
            for its, strings in entries or ()
        )

    def _is_formed(self, lemma: str, word: str, written: tuple[str, ...]) -> bool:
        """Whether the lexicon gives a row, and only as a word with daughters."""
        if self._words is None or not cell_of(written) <= cell_of(self._tags):
            return False
        wanted, found = _counted(written), []
        with suppress(NotFiniteStateError):
            found = self._words.derivations(word, Detail.ROW).derivations
        lemma_of = self._words.lemma
        fitting = [d for d in found if wanted <= _counted(d.word_tags) and lemma_of(d) == lemma]
        return bool(fitting) and all(derivation.daughters for derivation in fitting)

    def _matching(self, written: tuple[str, ...]) -> tuple[Cell, ...] | str:
        """The cell with just these tags or, failing that, those that have more; or why none is.

        A listed cell goes before a formed word, and only a formed word can have a tag twice.
        """
        wanted, counts = cell_of(written), _counted(written)
        names = tuple(tag for tag in self._tags for _ in range(_times(tag, counts)))
        if cell_of(names) != wanted:
            return self._listed(wanted, (), False) or self._fault(written)
        repeats = len(names) > len(set(names)) and bool(self._engines.entries.formations)
        cells: tuple[Cell, ...] = ()
        try:
            for exactly in (True, False):
                cells = cells or (() if repeats else self._listed(wanted, names, exactly))
                if not cells and (formed := self._classes.formed):
                    cells = tuple(formed.cells(names, exactly=exactly))
        except TooManyWordsError:
            return (
                f"too many cells have the tags {';'.join(written)}; give all the tags of the form"
            )
        return cells or self._fault(written)

    def _cited(
        self, written: tuple[str, ...], cells: tuple[Cell, ...] | str
    ) -> tuple[Cell, ...] | str:
        """A lemma given with too few tags, as in `klein klein ADJ`, is in a cell for lemmas."""
        if not isinstance(cells, str) and len(cells) == 1:
            return cells
        wanted = cell_of(written)
        cited = [cell for cell in self._citations() if wanted <= cell_of(cell)]
        return tuple(dict.fromkeys(cited)) or cells

    def _listed(self, wanted: frozenset[str], names: Cell, exactly: bool) -> tuple[Cell, ...]:
        found = [
            cell
            for cell, tags in self._known.items()
            if (wanted == tags if exactly else wanted <= tags)
        ]
        cell = tuple(dict.fromkeys(names))
        for table in self._large if names else ():
            more = ([cell] if table[cell] else []) if exactly else table.having(cell)
            if more is None:
                raise TooManyWordsError
            found += more
        return tuple(dict.fromkeys(found))

    def _fault(self, written: tuple[str, ...]) -> str:
        known = cell_of(self._tags)
        for tag in written:
            if not cell_of([tag]) <= known:
                listing = f"; its tags are {', '.join(self._tags)}" if known else ""
                return f"the lexicon has no tag {tag}{suggestion(tag, self._tags) or listing}"
        fault = f"no class has a cell {';'.join(written)}"
        if self._engines.entries.formations:
            fault += ", alone or in formations of one daughter; for a compound, fit each member"
        return fault


def _counted(tags: tuple[str, ...]) -> Counter[str]:
    return Counter(part for tag in tags for part in cell_of([tag]))


def _times(tag: str, counts: Counter[str]) -> int:
    return min((counts[part] for part in cell_of([tag])), default=0)
