"""The cells of each lemma whose forms may differ between two versions of a lexicon."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from tfs.errors import NotFiniteStateError
from tfs.tools.diff.fingerprints import Fingerprints
from tfs.tools.diff.screening import CellKey, Difference, screens, skeleton
from tfs.tools.gold import cell_of
from tfs.unifier.cells import Inflection
from tfs.unifier.inflector import Entry
from tfs.words.paradigms.recipes import Recipe

Entries = Mapping[str, list[Entry]]
_Side = tuple[tuple[Inflection, int], ...]  # a lemma's entries, with a number for their strings

cell_key = cache(cell_of)


class Suspects:
    def __init__(self, prints: Fingerprints) -> None:
        self._prints = prints
        self.rebuilt = cache(self._rebuilt)

    def among(self, before: Entries, after: Entries) -> dict[str, frozenset[CellKey]]:
        """Those with another recipe or other strings, less those that screening clears."""
        found: dict[str, frozenset[CellKey]] = {}
        alike: dict[tuple[Inflection, Inflection], dict[str, list[str]]] = {}
        for lemma in before.keys() | after.keys():
            strings: dict[tuple[str, ...], int] = {}
            old, new = (
                tuple((e.inflection, strings.setdefault((*e.slots,), len(strings))) for e in side)
                for side in (before.get(lemma, ()), after.get(lemma, ()))
            )
            found[lemma] = self.rebuilt(old, new)
            if found[lemma] and len(old) == len(new) == len(strings) == 1:
                alike.setdefault((old[0][0], new[0][0]), {})[lemma] = [*next(iter(strings))]
        divided = [self._divided(*pair) for pair in alike]
        try:
            ready = screens([differences for _, differences in divided])
        except NotFiniteStateError:
            return found
        for lemmas, (certain, _), screen in zip(alike.values(), divided, ready, strict=True):
            for lemma, slots in lemmas.items():
                found[lemma] = certain.union(screen.suspects(slots))
        return {lemma: cells for lemma, cells in found.items() if cells}

    def _rebuilt(self, *sides: _Side) -> frozenset[CellKey]:
        old, new = (
            {
                (cell_key(cell.tags), self._prints.recipe(cell.recipe), strings)
                for inflection, strings in side
                for cell in inflection.cells
            }
            for side in sides
        )
        return frozenset(cell for cell, _, _ in old ^ new)

    def _divided(self, *sides: Inflection) -> tuple[frozenset[CellKey], list[Difference]]:
        """The cells that cannot be screened, and what differs in the others."""
        prints = self._prints
        ways: dict[tuple[CellKey, int], tuple[list[Recipe], list[Recipe]]] = {}
        for side, inflection in enumerate(sides):
            for cell in inflection.cells:
                frame, _ = prints.recipe(cell.recipe)
                ways.setdefault((cell_key(cell.tags), frame), ([], []))[side].append(cell.recipe)
        certain, differences = set(), []
        for (key, _), (old, new) in ways.items():
            if {*map(prints.recipe, old)} == {*map(prints.recipe, new)}:
                continue
            if len(old) != len(new) or (items := skeleton(old[0].shape)) is None:
                certain.add(key)
                continue
            differences += [
                Difference(key, items, prints.shared(one.rules), prints.shared(other.rules))
                for one, other in zip(old, new, strict=True)
            ]
        return frozenset(certain), differences
