"""The product run forwards through formations: formed words, shortest first or to a depth."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, partial

from tfs.compiler.chart import Chart, Crossing, Goal, Opening, Reading
from tfs.compiler.derivations import Detail, Found, Skeleton
from tfs.compiler.product import CITATION, Inflection, Product, declares
from tfs.compiler.sounds import UNKNOWN, Morph
from tfs.compiler.spelling import Lexical, Pairs, Speller, align, decomposed
from tfs.errors import LimitError
from tfs.limits import exceeded, limit
from tfs.words.graph import WORD, Arc, Daughter

Wanted = tuple[str, ...]  # the tags that the word still lacks, sorted; a tag may repeat

_LETTER = 1 << 20  # the weight of a letter: more than that of any number of formations


class Generator:
    def __init__(self, product: Product) -> None:
        self.product = product
        self.most = limit("results")
        self.speller = Speller(self.most + 1, product.free_symbols)

    def derivations(
        self,
        skeletons: Sequence[Skeleton] | None,
        tags: Iterable[str] = (),
        *,
        depth: int | None = None,
        detail: Detail = Detail.ROW,
    ) -> Found:
        """The formed words that have the tags, and the lemma of one of the skeletons, or any.

        An entry's skeleton is `Skeleton(class number, entry)`. The words come shortest first, up
        to the limit on results; or with a `depth`, all that have at most so many formations,
        those with the fewest first.
        """
        goal = Goal(detail, None if skeletons is None else tuple(skeletons))
        return self._formed(goal, tags, self.most if depth is None else None, depth)

    def cells(self, skeletons: Sequence[Skeleton], tags: Iterable[str] = ()) -> Found:
        """The cells of the skeletons' own signs, for those that have daughters."""
        inflections = (i for s in skeletons for i in self.product.inflections(WORD, s.number))
        most = self.most * max(1, sum(map(_count_paths, inflections)))
        return self._formed(Goal(Detail.ROW, tuple(skeletons), exactly=True), tags, most, None)

    def _formed(
        self, goal: Goal, tags: Iterable[str], most: int | None, depth: int | None
    ) -> Found:
        chart = _FormChart(self, by_length=depth is None)
        inflections = (each for each in self.product.inflections() if each.has_daughters)
        if goal.skeletons is not None:  # any other formation has a lemma of its own
            own = {skeleton.number for skeleton in goal.skeletons}
            inflections = (i for i in inflections if i.number in own or _shares_a_lemma(i))
        chart.fill(inflections, goal, tuple(sorted(tags)))
        trees = list(chart.forest.trees(chart.formed, most and most + 1, depth))
        if depth is not None:
            trees.sort(key=lambda tree: (tree.weight, len(tree.text)))
        known = [tree for tree in trees[:most] if UNKNOWN not in tree.text]
        more = len(known) < len(trees) or (chart.more and bool(trees))
        return Found([*map(chart.derivation, known)], more)

    def citation_forms(self, skeleton: Skeleton) -> list[str]:
        """A tree's forms in the cells that are declared citation, or else in those not bound."""
        inflections = self.product.inflections(WORD, skeleton.number)
        declared = any(declares(arc, CITATION) for each in inflections for arc in each.all_arcs())
        chart = _FormChart(self, by_length=True, bound=declared)
        chart.fill(inflections, Goal(Detail.NOTHING, (skeleton,), True), (CITATION,) * declared)
        trees = chart.forest.trees(chart.formed, self.most)
        return [tree.text for tree in trees if UNKNOWN not in tree.text]


def _shares_a_lemma(inflection: Inflection) -> bool:
    contents = (arc.content for arc in inflection.all_arcs())
    return any(isinstance(each, Daughter) and each.has_lemma for each in contents)


class _FormChart(Chart[Wanted]):
    def __init__(self, generator: Generator, *, by_length: bool, bound: bool = False) -> None:
        super().__init__(generator.product, limit("states"), bound=bound)
        self.more = False  # whether some morph has more spellings than are kept
        self._generator = generator
        self._letter = _LETTER if by_length else 0
        self._readings: dict[Opening, list[Reading]] = {}
        self._stems: dict[object, list[tuple[Reading, int, str]]] = {}

    def cross(
        self, morph: Morph, sound: int, mark: Wanted, lexical: Lexical
    ) -> Iterable[Crossing[Wanted]]:
        for target, texts in self._generator.speller.spell(morph, {sound: [""]}, lexical).items():
            self.more |= len(texts) > self._generator.most
            for text in texts:
                yield self._crossing(morph, sound, mark, lexical, target, text)

    def stems(
        self, opening: Opening, morph: Morph, sound: int, mark: Wanted
    ) -> Iterable[tuple[Reading, Crossing[Wanted]]]:
        key = (opening.inflection.number, opening.inflection.start.stems, opening.entries)
        if (key, morph, sound) not in self._stems:
            self._stems[key, morph, sound] = self._spelled(opening, morph, sound)
        for reading, target, text in self._stems[key, morph, sound]:
            yield reading, self._crossing(morph, sound, mark, reading[1][0], target, text)

    def _spelled(
        self, opening: Opening, morph: Morph, sound: int
    ) -> list[tuple[Reading, int, str]]:
        """Of stems that go on alike, only the shortest can be in the shortest words."""
        if opening not in self._readings:
            self._readings[opening] = list(self.readings(opening))
        alike: dict[object, list[tuple[Reading, int, str]]] = {}
        for reading in self._readings[opening]:
            first, rest = reading[1][0], reading[1][1:]
            for target, texts in self._generator.speller.spell(morph, {sound: [""]}, first).items():
                self.more |= len(texts) > self._generator.most
                alike.setdefault((target, rest), []).extend((reading, target, t) for t in texts)
        kept = []
        for ways in alike.values():
            texts = sorted({text for _, _, text in ways}, key=lambda text: (len(text), text))
            chosen = set(texts[: self._generator.most + 1] if self._letter else texts)
            kept += [way for way in ways if way[2] in chosen]
        return kept

    def _crossing(
        self, morph: Morph, sound: int, mark: Wanted, lexical: Lexical, target: int, text: str
    ) -> Crossing[Wanted]:
        pairs = partial(self._pairs, morph, sound, lexical, target, text)
        return Crossing(target, mark, pairs, text, self._letter * len(text))

    def _pairs(self, morph: Morph, sound: int, lexical: Lexical, target: int, text: str) -> Pairs:
        heard = "".join(map(decomposed, text))
        return align(morph, sound, lexical, heard, 0, self.product.free_symbols)[target, len(heard)]

    def told(self, mark: Wanted, arc: Arc, is_word: bool) -> Wanted:
        if not mark:
            return mark
        lacking = list(mark)
        for fact in (*arc.facts.tags, *[CITATION] * (is_word and declares(arc, CITATION))):
            if fact in lacking:
                lacking.remove(fact)
        return tuple(lacking)

    def lent(self, mark: Wanted, has_lemma: bool) -> Wanted:
        return mark if has_lemma else ()

    def returned(self, before: Wanted, after: Wanted, has_lemma: bool) -> Wanted:
        return after if has_lemma else before

    def is_done(self, mark: Wanted) -> bool:
        return not mark

    def too_much(self) -> LimitError:
        return exceeded("states", "the search for these words needs more than {} states")


def _count_paths(inflection: Inflection) -> int:
    @cache
    def paths(state: int) -> int:
        return sum(paths(arc.target) for arc in inflection.paradigm.arcs[state]) or 1

    return paths(inflection.start.state)
