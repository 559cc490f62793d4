"""The paths that come nearest to a word that has no analysis, or to tags that no word has.

Each search is the product's own chart, with one thing forgiven: the sound rules and a few letters,
or a stem that the lexicon lacks. What is forgiven adds to a path's weight, and the lightest paths
are kept. They are only candidates. An alignment then shows what is wrong with each.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.analysis import Analyzer
from tfs.compiler.chart import Chart, Crossing, Goal, Opening, Reading
from tfs.compiler.derivations import Detail, Skeleton
from tfs.compiler.product import Product
from tfs.compiler.sounds import Morph
from tfs.compiler.spelling import Lexical, Speller, align, decomposed, letters_at
from tfs.errors import LimitError
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO
from tfs.tools.explain.underlying import UNKNOWN_ENTRY, Underlying, is_rule
from tfs.words.graph import Anything, Arc, WordClass
from tfs.words.stems import readings

_PATHS = 24  # kept of each search
_EDITS = 6  # letters forgiven in one morph
_GUESSED = range(2, 41)  # the lengths of an unknown stem
_EXAMPLES = 3  # entries tried as a daughter, and strings tried for a morph, where any will do
# Weights. A formation weighs 1, and so does each letter of an unknown stem.
_WRONG_LETTER, _STEM = 16, 2


class Question(NamedTuple):
    """The word's form, its tags, and the signs whose lemma it has. None admits any."""

    form: str | None
    tags: tuple[str, ...] = ()
    skeletons: tuple[Skeleton, ...] | None = None


class _Mark(NamedTuple):
    position: int  # in the form
    lacking: tuple[str, ...]  # tags
    may_guess: bool


def regardless_of_rules(product: Product, question: Question, *, edits: bool) -> list[Underlying]:
    """Paths that feasible pairs spell as the form or, with `edits`, as something near it."""
    inflections = list(product.every_inflection())
    # Ordered rules stay, since only they know what they write. They reject nothing.
    rules = {rule for each in inflections for rule in each.start.rules if rule.rank is None}
    arcs = (arc for each in inflections for arc in each.all_arcs())
    spans = ((s.template, isinstance(a.content, Anything)) for a in arcs for s in a.within)
    rules.update(template for template, is_open in set(spans) if is_rule(template, is_open))
    return _NearChart(product.without(rules), question, _EDITS * edits).paths(may_guess=False)


def with_unknown_stem(product: Product, form: str) -> list[Underlying]:
    """Paths that would generate the form if the lexicon had one more stem, the shortest first."""
    return _NearChart(product, Question(form), 0).paths(may_guess=True)


class _NearChart(Chart[_Mark]):
    """A crossing's text and pairs are its lexical string, which is all that a candidate needs."""

    def __init__(self, product: Product, question: Question, edits: int) -> None:
        super().__init__(product, limit("steps"), bound=True)
        self._question, self._edits = question, edits
        self._form = normalize("NFD", question.form or "")
        self._analyzer = Analyzer(product)
        self._speller = Speller(_EXAMPLES, product.free_symbols)
        self._ends, self._width = cache(self._ways), cache(self._letter_width)

    def paths(self, *, may_guess: bool) -> list[Underlying]:
        goal = Goal(Detail.TREE, self._question.skeletons)
        self.fill(self.product.inflections(), goal, _Mark(0, self._question.tags, may_guess))
        trees = [t for root in (self.listed, self.formed) for t in self.forest.trees(root, _PATHS)]
        trees.sort(key=lambda tree: tree.weight)
        return [Underlying.of_derivation(self.derivation(tree)) for tree in trees[:_PATHS]]

    def cross(
        self, morph: Morph, sound: int, mark: _Mark, lexical: Lexical, weight: int = 0
    ) -> Iterator[Crossing[_Mark]]:
        pairs, text = partial(tuple, [(s, s) for s in lexical or ()]), "".join(lexical or ())
        for (target, end), wrong in self._ends(morph, sound, mark.position, lexical).items():
            cost = weight + wrong * _WRONG_LETTER
            yield Crossing(target, mark._replace(position=end), pairs, text, cost)

    def _ways(
        self, morph: Morph, sound: int, start: int, lexical: Lexical
    ) -> dict[tuple[int, int], int]:
        """The sound states and positions after a morph, each with its number of wrong letters."""
        ways: dict[tuple[int, int], int] = {}
        if self._question.form is None:
            return {(target, 0): 0 for target in self._speller.spell(morph, {sound: [""]}, lexical)}
        spellings = self._speller.spell(morph, {sound: [""]}, lexical) if self._edits else {}
        for target, texts in spellings.items():
            for string in texts if lexical is None else [lexical]:
                for end, wrong in self._distances(morph, string, start).items():
                    ways[target, end] = min(wrong, ways.get((target, end), wrong))
        exact = align(morph, sound, lexical, self._form, start, self.product.free_symbols)
        return ways | dict.fromkeys(exact, 0)

    def _distances(self, morph: Morph, lexical: Sequence[str], start: int) -> dict[int, int]:
        """The edit distance to each stretch of the form from `start`. Feasible pairs are free."""
        form, found, agenda = self._form, dict[tuple[int, int], int](), [(0, 0, start)]
        while agenda:
            wrong, read, at = heappop(agenda)
            if wrong > self._edits or (read, at) in found:
                continue
            found[read, at] = wrong
            for symbol in (ZERO, *lexical[read : read + 1]):
                now = read + bool(symbol)
                heappush(agenda, (wrong + 1, now, at))
                heappush(agenda, (wrong + 1, now, at + self._width(at)))
                for _, surface in morph.pairs(symbol):
                    if form.startswith(heard := decomposed(surface), at):
                        heappush(agenda, (wrong, now, at + len(heard)))
        return {at: wrong for (read, at), wrong in found.items() if read == len(lexical)}

    def _letter_width(self, position: int) -> int:
        """Of the letter here, with its accents."""
        return max((len(decomposed(one)) for one in letters_at(self._form, position)), default=0)

    def stems(
        self, opening: Opening, morph: Morph, sound: int, mark: _Mark
    ) -> Iterator[tuple[Reading, Crossing[_Mark]]]:
        for reading in self._known(opening, morph, mark.position):
            for crossing in self.cross(morph, sound, mark, reading[1][0], _STEM):
                yield reading, crossing
        for stem in self._guesses(opening, mark.position) if mark.may_guess else ():
            guessed = mark._replace(may_guess=False)
            for crossing in self.cross(morph, sound, guessed, stem, _STEM + len(stem)):
                yield (UNKNOWN_ENTRY, (stem,)), crossing

    def _known(self, opening: Opening, morph: Morph, position: int) -> Iterable[Reading]:
        if opening.entries is not None:
            return self.readings(opening)
        if self._question.form is None:
            return islice(self.readings(opening), _EXAMPLES)
        inflection, changes = opening.inflection, self._analyzer.changes(morph.feasible)
        return (
            (entry, strings)
            for string, entry in self._analyzer.stems(inflection).at(self._form, position, changes)
            for strings in inflection.readings(entry)
            if strings[0] == string
        )

    def _guesses(self, opening: Opening, position: int) -> Iterator[str]:
        """The stretches of the form that meet the class's conditions on a stem."""
        word_class, stems = opening.inflection.word_class, opening.inflection.start.stems
        for end in (position + length for length in _GUESSED):
            stem = normalize("NFC", self._form[position:end])
            strings, slots = [[stem]] * len(word_class.strings), [[stem]] * len(word_class.slots)
            entry = WordClass(word_class.name, None, strings, slots)
            if end <= len(self._form) and (stem,) in readings(stems, entry, 0, self.product.fits):
                yield stem

    def told(self, mark: _Mark, arc: Arc, is_word: bool) -> _Mark:
        lacking = list(mark.lacking)
        for tag in set(arc.facts.tags).intersection(lacking):
            lacking.remove(tag)
        return mark._replace(lacking=tuple(lacking))

    def lent(self, mark: _Mark, has_lemma: bool) -> _Mark:
        return mark if has_lemma else mark._replace(lacking=())

    def returned(self, before: _Mark, after: _Mark, has_lemma: bool) -> _Mark:
        return after if has_lemma else after._replace(lacking=before.lacking)

    def is_done(self, mark: _Mark) -> bool:
        return mark == (len(self._form), (), False)

    def too_much(self) -> LimitError:
        return exceeded("steps", "the search for the nearest paths needs more than {} steps")
