"""Which classes are worth trying for a word.

A class that has few of its kind's entries takes new words only by likeness: *outswim* follows
*swim*, but nobody would inflect *blorf* so. Most classes are such, so this also spares most of the
work.
"""

from __future__ import annotations

from collections import Counter
from functools import cache

from tfs.tools.fit.classes import InflectionClass

_RARE = 20  # a class is rare if no more than one in so many entries with its cells has it
_ENDING = 3  # letters of a stem
_SAMPLE = 200  # entries of a class


class Likeness:
    def __init__(self, classes: list[InflectionClass]) -> None:
        self._classes = classes
        sizes: Counter[object] = Counter()
        uses: Counter[str] = Counter()  # of each conjunct, such as `separable`
        for each in classes:
            sizes[each.table.kind] += len(each.examples)
            uses.update(dict.fromkeys(each.parts, len(each.examples)))
        rhymes = cache(_rhymes)
        self._rhymes: dict[InflectionClass, frozenset[str]] = {}
        for each in classes:
            part = min(each.term.parts, key=uses.__getitem__)
            if uses[part] * _RARE <= sizes[each.table.kind]:
                relatives = (other for other in classes if part in other.parts)
                self._rhymes[each] = frozenset[str]().union(*map(rhymes, relatives))

    def classes(self, word: str) -> list[InflectionClass]:
        """The common ones, and the rare ones of which a form's ending is in the word."""
        rhymes, size = self._rhymes, len(word)
        within = {word[start:end] for start in range(size) for end in range(start + 1, size + 1)}
        return [c for c in self._classes if c not in rhymes or not rhymes[c].isdisjoint(within)]


def _rhymes(word_class: InflectionClass) -> set[str]:
    """The forms of its entries, less the first letters of their stems: *wam* for *swam*."""
    table, examples = word_class.table, word_class.examples
    if not table.is_listed:  # its forms are too many, and a suffix may change a stem's last letter
        return {strings[word_class.stem][-_ENDING:-1] for _, strings in examples}
    return {
        form[max(len(strings[word_class.stem]) - _ENDING, 0) :]
        for _, strings in examples[:: len(examples) // _SAMPLE + 1]
        for cell in table.cells
        for form in table.forms(cell, strings)
    }
