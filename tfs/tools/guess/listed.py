"""The readings of a word in the classes whose cells are listed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from math import log2
from typing import NamedTuple

from tfs.tools.fit.classes import InflectionClass
from tfs.tools.fit.matching import Reader
from tfs.tools.fit.paths import Partial, Path
from tfs.tools.fit.tables import Cell


class Reading(NamedTuple):
    """`bits` are those of choosing among the class's cells. `holds` runs the entry forwards."""

    word_class: InflectionClass
    strings: Partial
    cells: list[Cell]
    bits: float
    holds: Callable[[], bool] = lambda: True


class ListedReadings:
    """Classes share most of their paths, and the reader runs each once for all who use it."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._cells = cache(_cells_by_path)

    def of(self, word: str, classes: Iterable[InflectionClass]) -> Iterator[Reading]:
        reader, words = self._reader, (word,)
        for word_class in (each for each in classes if each.table.is_listed):
            blank: list[Partial] = [(None,) * len(word_class.slots)]
            for path, cells in self._cells(word_class).items():
                if reader.has_affixes((path.screen,), words):
                    bits = log2(len(word_class.table.cells) / len(cells))
                    for strings in reader.extended(word_class.slots, blank, [path], words):
                        holds = partial(_spells, path, strings, word)
                        yield Reading(word_class, strings, cells, bits, holds)


def _cells_by_path(word_class: InflectionClass) -> dict[Path, list[Cell]]:
    """A cell that the class spells out whole says nothing of an entry."""
    found: dict[Path, list[Cell]] = {}
    for cell in word_class.table.cells:
        for path in (path for path in word_class.table[cell] if path.slots):
            found.setdefault(path, []).append(cell)
    return found


def _spells(path: Path, strings: Partial, word: str) -> bool:
    return word in path.spell(strings)
