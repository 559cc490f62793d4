"""The readings of a word in classes too large to list, and in formed words.

The word is analyzed as usual, except that a stem may be any string that the rules can spell there.
A formation counts if it has one daughter and shares its lemma, as it does for `fit`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from unicodedata import normalize

from tfs.compiler.analysis import Analyzer, WordChart
from tfs.compiler.chart import Crossing, Goal, Opening
from tfs.compiler.chart import Reading as Entry
from tfs.compiler.derivations import Derivation, Detail
from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import DEAD, Morph
from tfs.compiler.spelling import decomposed, letters_at
from tfs.limits import limit
from tfs.rules.long_symbols import LongSymbols
from tfs.rules.regular import ZERO
from tfs.tools.fit.classes import InflectionClass
from tfs.tools.fit.paths import Partial
from tfs.tools.guess.listed import Reading
from tfs.words.entries import Names
from tfs.words.graph import WORD, Daughter, Letters

_MOST_CHANGES = 2  # letters in which a stem differs from the word
_AFFIX_BITS = 3  # of each affix, since in so large a paradigm the longer cells are the rarer
_FORMATION_BITS = 3

_Stem = tuple[tuple[str, ...], int, int]  # its symbols, and the sound state and place after them


class ChartReadings:
    """`symbols` has what each slot may hold unseen."""

    def __init__(
        self,
        classes: list[InflectionClass],
        product: Product,
        symbols: Callable[[Names], frozenset[str]],
        long: LongSymbols,
    ) -> None:
        self.long = long
        self.analyzer = Analyzer(product)
        self.symbols = symbols
        self.classes_of = cache(lambda one: [c for c in classes if c.table.has(one)])
        self.inflections = cache(self._inflections)

    def _inflections(self, call: int) -> list[Inflection]:
        return [
            each for each in self.analyzer.product.inflections(call) if self._serves(each, call)
        ]

    def _serves(self, inflection: Inflection, call: int) -> bool:
        stems = inflection.start.stems
        if inflection.start.doubt:
            return False
        if inflection.word_class.is_formation:
            daughters = (arc.content for arc in inflection.all_arcs())
            return all(each.has_lemma for each in daughters if isinstance(each, Daughter))
        classes = self.classes_of(inflection)
        if not classes or len(stems.read) != 1 or stems.splits or stems.constants:
            return False
        return call != WORD or not classes[0].table.is_listed

    def of(self, word: str, classes: list[InflectionClass]) -> Iterator[Reading]:
        if not self.inflections(WORD):
            return
        chart = _OpenChart(self, normalize("NFD", word), {*classes})
        chart.fill(chart.inflections(WORD), Goal(Detail.TREE), 0)
        for root in (chart.listed, chart.formed):
            for found in map(chart.derivation, chart.forest.trees(root, limit("results"))):
                entries = [sign for sign in found.signs() if sign.entry is not None]
                if len(entries) == 1:
                    readings = self._readings(found, entries[0], [*chart.stems_met])
                    yield from (each for each in readings if each.word_class in classes)

    def _readings(self, word: Derivation, entry: Derivation, stems: list[str]) -> Iterator[Reading]:
        assert entry.entry is not None
        affixes = (step for _, step in word.morphs() if isinstance(step.arc.content, Letters))
        spelled = sum(any(surface for _, surface in step.pairs) for step in affixes)
        bits = _AFFIX_BITS * spelled + _FORMATION_BITS * word.formations
        slot = entry.inflection.start.stems.read[0]
        for word_class in self.classes_of(entry.inflection):
            strings: Partial = tuple(
                stems[entry.entry] if n == slot else None for n in range(len(word_class.slots))
            )
            yield Reading(word_class, strings, [word.word_tags], bits)


class _OpenChart(WordChart):
    """An entry is the number of a string in `stems_met`."""

    def __init__(self, readings: ChartReadings, word: str, classes: set[InflectionClass]) -> None:
        super().__init__(readings.analyzer, word, False, None)
        self._readings = readings
        self._tried = classes
        self._strings = cache(self._spellable)
        self._fits = cache(self.product.fits)
        self.stems_met: dict[str, int] = {}

    def inflections(self, call: int) -> Sequence[Inflection]:
        classes_of = self._readings.classes_of
        return [
            each
            for each in self._readings.inflections(call)
            if each.word_class.is_formation or not self._tried.isdisjoint(classes_of(each))
        ]

    def stems(
        self, opening: Opening, morph: Morph, sound: int, mark: int
    ) -> Iterable[tuple[Entry, Crossing[int]]]:
        stems = opening.inflection.start.stems
        slot = stems.read[0]
        name = self._readings.classes_of(opening.inflection)[0].slots[slot]
        templates = [template for number, template in stems.conditions if number == slot]
        for symbols, closed, end in self._strings(morph, sound, mark, name):
            if all(self._fits(template, symbols) for template in templates):
                string = "".join(symbols)
                entry = self.stems_met.setdefault(string, len(self.stems_met))
                yield (entry, (string,)), Crossing(closed, end, tuple)

    def _spellable(self, morph: Morph, start: int, mark: int, slot: Names) -> list[_Stem]:
        """The lexical strings that the rules let stand for some stretch of the word from here."""
        word, long, hidden = self._word, self._readings.long, self._readings.symbols(slot)
        others = [*long.symbols, *(s for s in morph.changes if s == ZERO or s in hidden)]
        agenda: list[tuple[tuple[str, ...], int, int, int]] = [((), start, mark, 0)]
        seen, found = set(agenda), dict[_Stem, None]()
        for symbols, sound, here, changes in agenda:
            if long.symbols and tuple(long.split("".join(symbols))) != symbols:
                continue  # an entry would not be read so
            if symbols and (closed := morph.close(sound)) != DEAD:
                found[symbols, closed, here] = None
            for symbol in dict.fromkeys([*letters_at(word, here), *others]):
                for (_, surface), target in morph.steps(sound, symbol):
                    heard, count = decomposed(surface), changes + (surface != symbol)
                    if count <= _MOST_CHANGES and word.startswith(heard, here):
                        longer = (*symbols, symbol) if symbol else symbols
                        if (item := (longer, target, here + len(heard), count)) not in seen:
                            seen.add(item)
                            agenda.append(item)
        return list(found)
