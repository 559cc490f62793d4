"""The lemma as evidence. How it stands to an entry is learnt from the existing entries."""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property
from itertools import chain, islice, zip_longest
from math import log2

from tfs.tools.fit.classes import InflectionClass
from tfs.tools.fit.paths import Strings
from tfs.tools.fit.tables import Cell

_SAMPLE = 12  # entries whose paradigms are searched for their lemma
_FAMILY_WEIGHT = 2  # how many entries of a class count as much as its whole family
_STRANGE_BITS = 12  # of a lemma that is made as no other is
_LETTER_BITS = 6
_MOST_CUT = 2  # letters at the end of a string that its lemma may lack


class Family:
    """Classes with the same cells, whose lemmas are taken to be made alike."""

    def __init__(self, classes: list[InflectionClass]) -> None:
        self._classes = classes
        self._own = cache(_patterns)

    @cached_property
    def citation(self) -> Cell | None:
        """The cell in which most entries have their lemma, if there is one."""
        columns = ([(c, example) for example in c.examples[:_SAMPLE]] for c in self._classes)
        sample = list(islice(filter(None, chain(*zip_longest(*columns))), _SAMPLE))
        votes = Counter(
            cell
            for word_class, (lemma, strings) in sample
            for cell in word_class.table.cells
            if lemma in word_class.table.forms(cell, strings)
        )
        return next((cell for cell, n in votes.most_common(1) if 3 * n > 2 * len(sample)), None)

    @cached_property
    def _shared(self) -> Counter[str]:
        return sum(map(self._own, self._classes), Counter())

    def bits(self, word_class: InflectionClass, strings: Strings, lemma: str) -> tuple[float, bool]:
        """Of the lemma, given the entry; and whether it is made as other lemmas are."""
        cell = self.citation
        if cell and lemma in word_class.table.forms(cell, strings):
            return 0, True
        pattern, letters = _pattern(strings, lemma)
        own, shared = self._own(word_class), self._shared
        if cell or pattern not in shared:
            return _STRANGE_BITS + _LETTER_BITS * letters, False
        expected = _FAMILY_WEIGHT * shared[pattern] / shared.total()
        return -log2((own[pattern] + expected) / (own.total() + _FAMILY_WEIGHT)), True


def families(classes: list[InflectionClass]) -> dict[object, Family]:
    members: dict[object, list[InflectionClass]] = {}
    for word_class in classes:
        members.setdefault(word_class.table.kind, []).append(word_class)
    return {kind: Family(its) for kind, its in members.items()}


def _patterns(word_class: InflectionClass) -> Counter[str]:
    return Counter(_pattern(s, lemma)[0] for lemma, s in word_class.examples)


def _pattern(strings: Strings, lemma: str) -> tuple[str, int]:
    """The lemma with the entry's strings taken out, and the number of letters that this leaves."""
    pattern, letters = lemma, len(lemma)
    for cut in range(_MOST_CUT + 1):
        for string in sorted(strings, key=len, reverse=True):
            kept = string[: max(len(string) - cut, 0)]
            if kept and kept in pattern:
                # No string has a line break or a tab, so nothing is found in a place twice.
                pattern = pattern.replace(kept, "\n" + "\t" * cut, 1)
                letters -= len(kept) - cut
        if pattern != lemma:
            break
    return pattern, letters
