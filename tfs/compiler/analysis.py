"""The product run backwards: the derivations of a word, straight from the graph and the stems.

No table is built, so the first word after an edit is answered at once. Stems are found by their
feasible pairs alone, and the rules of a class are compiled only if one of its stems may be there.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from unicodedata import normalize

from tfs.compiler.chart import Chart, Crossing, Goal, Opening, Reading
from tfs.compiler.derivations import Detail, Found
from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import Morph
from tfs.compiler.spelling import Lexical, align, decomposed, letters_at
from tfs.errors import LimitError
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO, SymbolPair
from tfs.words.graph import WORD


class _Stems:
    """The first strings of some entries, sorted, which is as good as a trie of them."""

    def __init__(self, strings: Sequence[str], entries: Sequence[int]) -> None:
        order = sorted(range(len(strings)), key=strings.__getitem__)
        self._strings = [strings[place] for place in order]
        self._entries = [entries[place] for place in order]

    def at(
        self, word: str, position: int, changes: dict[str, list[SymbolPair]]
    ) -> Iterator[tuple[str, int]]:
        """The strings that feasible pairs can spell from this position, each with its entry.

        `changes` has the pairs by the first character of their surface side.
        """
        strings, met = self._strings, set()
        agenda = [("", position)]
        seen = set(agenda)
        for prefix, here in agenda:
            place = bisect_left(strings, prefix)
            while prefix not in met and strings[place : place + 1] == [prefix]:
                yield prefix, self._entries[place]
                place += 1
            met.add(prefix)
            pairs = [(letter, letter) for letter in letters_at(word, here)]
            pairs += changes.get(ZERO, [])
            if here < len(word):
                pairs += changes.get(word[here], [])
            for lexical, surface in pairs:
                longer, heard = prefix + lexical, decomposed(surface)
                following = longer, here + len(heard)
                if following not in seen and word.startswith(heard, here):
                    place = bisect_left(strings, longer)
                    if place < len(strings) and strings[place].startswith(longer):
                        seen.add(following)
                        agenda.append(following)


class Analyzer:
    """Keeps the sorted stems from one word to the next."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self._stems: dict[object, _Stems] = {}
        self.changes = cache(_by_surface)

    def derivations(
        self,
        word: str,
        detail: Detail = Detail.TREE,
        *,
        bound: bool = False,
        classes: Sequence[int] | None = None,
    ) -> Found:
        """Those of listed words, and then the others by their number of formations.

        One is given for each tree of signs or, with `Detail.ROW`, for each lemma and tags. With
        `bound`, a cell that is declared bound counts as a word. Only the given `classes` are tried.
        """
        if len(word) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        chart, most = WordChart(self, normalize("NFD", word), bound, classes), limit("results")
        chart.fill(chart.inflections(WORD), Goal(detail), 0)
        formed = list(chart.forest.trees(chart.formed, most + 1))
        trees = [*chart.forest.trees(chart.listed), *formed[:most]]
        return Found([*map(chart.derivation, trees)], len(formed) > most)

    def stems(self, inflection: Inflection) -> _Stems:
        slots, first = inflection.word_class.slots, inflection.start.stems.read[0]
        key = (inflection.number, first if first < len(slots) else inflection.start.stems)
        if key not in self._stems:
            entries: Sequence[int] = range(len(inflection.word_class.lemmas))
            if first < len(slots):
                self._stems[key] = _Stems(slots[first], entries)
            else:
                ways = ((way[0], entry) for entry in entries for way in inflection.readings(entry))
                rows = dict.fromkeys(ways)
                self._stems[key] = _Stems([row[0] for row in rows], [row[1] for row in rows])
        return self._stems[key]


class WordChart(Chart[int]):
    """A mark is a position in the word."""

    def __init__(
        self, analyzer: Analyzer, word: str, bound: bool, classes: Sequence[int] | None
    ) -> None:
        super().__init__(analyzer.product, limit("steps"), bound=bound)
        self._analyzer = analyzer
        self._word = word
        self._classes = classes
        self._crossings: dict[object, list[Crossing[int]]] = {}
        self._matches: dict[object, list[tuple[str, int]]] = {}

    def cross(self, morph: Morph, sound: int, mark: int, lexical: Lexical) -> list[Crossing[int]]:
        if lexical and ZERO not in morph.changes and not self._may_begin(morph, lexical[0], mark):
            return []
        key = (morph, sound, mark, lexical)
        if key not in self._crossings:
            ways = align(morph, sound, lexical, self._word, mark, self.product.free_symbols)
            self._crossings[key] = [
                Crossing(*end, partial(tuple, pairs)) for end, pairs in ways.items()
            ]
        return self._crossings[key]

    def _may_begin(self, morph: Morph, symbol: str, mark: int) -> bool:
        return symbol in morph.changes or self._word.startswith(decomposed(symbol), mark)

    def stems(
        self, opening: Opening, morph: Morph, sound: int, mark: int
    ) -> Iterable[tuple[Reading, Crossing[int]]]:
        stems = self._analyzer.stems(opening.inflection)
        key = (stems, morph.feasible, mark)
        if key not in self._matches:
            changes = self._analyzer.changes(morph.feasible)
            self._matches[key] = list(stems.at(self._word, mark, changes))
        for string, entry in self._matches[key]:
            for strings in opening.inflection.readings(entry):
                if strings[0] == string:
                    for crossing in self.cross(morph, sound, mark, string):
                        yield (entry, strings), crossing

    def inflections(self, call: int) -> Sequence[Inflection]:
        if self._classes is None:
            return self.product.inflections(call)
        return [each for number in self._classes for each in self.product.inflections(call, number)]

    def is_done(self, mark: int) -> bool:
        return mark == len(self._word)

    def too_much(self) -> LimitError:
        return exceeded("steps", "the word can be divided in too many ways for {} steps")


def _by_surface(pairs: frozenset[SymbolPair]) -> dict[str, list[SymbolPair]]:
    changes: dict[str, list[SymbolPair]] = {}
    for pair in sorted(pairs):
        changes.setdefault(decomposed(pair[1])[:1], []).append(pair)
    return changes
