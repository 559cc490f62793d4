"""Uses the lemma as evidence for the stem.

If the existing verbs have lemmas that are the stem and *-en*, then *reden* speaks for the stem
*red*.
"""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property
from itertools import chain, islice, zip_longest
from math import log2

from tfs.tools.fit.analogy import Changes
from tfs.tools.fit.classes import InflectionClass
from tfs.tools.fit.paths import Strings
from tfs.tools.fit.tables import Cell
from tfs.words.entries import Names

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
        self._changes = cache(self._from_stem)
        self.size = sum(len(each.examples) for each in classes)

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
        most = max(votes.values(), default=0)
        if 3 * most <= 2 * len(sample):
            return None
        # *Wir lachen* is as good as the infinitive, until a class such as that of *auslachen*.
        firsts = [(each, *each.examples[0]) for each in self._classes if each.examples]
        level = [cell for cell, n in votes.items() if n == most]
        if len(level) == 1:
            return level[0]
        return max(level, key=lambda c: sum(w in one.table.forms(c, s) for one, w, s in firsts))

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

    def lemma(self, word_class: InflectionClass, strings: Strings) -> str:
        """That of a new entry. It is empty if the entry lacks the cell for lemmas."""
        if self.citation:
            return next(iter(word_class.table.forms(self.citation, strings)), "")
        stem = word_class.stem
        return self._changes(word_class.slots[stem]).applied(strings[stem])

    def _from_stem(self, slot: Names) -> Changes:
        rows = [
            (strings[each.slots.index(slot)], lemma)
            for each in self._classes
            if slot in each.slots
            for lemma, strings in each.examples
        ]
        return Changes([stem for stem, _ in rows], [lemma for _, lemma in rows])

    def initial_bits(self, lemma: str) -> float:
        """Of beginning with a capital or not, which in German tells a noun from a verb."""
        alike = self._capitals if lemma[0].isupper() else self.size - self._capitals
        return -log2((alike + 0.5) / (self.size + 1))

    @cached_property
    def _capitals(self) -> int:
        return sum(lemma[:1].isupper() for each in self._classes for lemma, _ in each.examples)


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
