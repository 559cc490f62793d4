"""The cross-check of a lexicon: both engines generate and analyze its words.

The word graph is used only to choose the questions. Each engine answers them by itself.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.compiler.engines import Engines
from tfs.compiler.generation import Generator
from tfs.compiler.listing import Entry, count_cells, is_listed
from tfs.compiler.product import Inflection, Product
from tfs.errors import NotFiniteStateError
from tfs.forms import Form, Forms, joined
from tfs.progress import Progress
from tfs.rules.regular import BOUNDARY
from tfs.unifier.chart import Lemma, Question
from tfs.words.graph import WORD, Arc, Letters, Stem

MOST_CELLS = 25_000  # of a lexicon, unless a sample size is given
_ANALYSES = 40  # words that the unifier analyzes against the whole lexicon, which is slow
_WHOLE_PARADIGM = 1000  # cells; of a larger class, some cells and their neighbours are compared
_NEIGHBOURHOODS = 8  # for each such entry
_MISAPPLIED = 30  # cells of an entry whose rules are applied wrongly, for near misses
_DEPTHS = {2: 12, 1: 60}  # all words of so many formations are compared, up to so many entries
_FORMED_WORDS = 400
_OPEN_SEARCH = 10_000  # formations times entries; past that, words are formed on a few lemmas only
_FEW_LEMMAS = 3


class LexiconCheck:
    def __init__(
        self, engines: Engines, compiled: CompiledLexicon, seed: int, report: CrossCheck
    ) -> None:
        self._unifier = engines.inflector
        self._formations = engines.entries.formations
        self._product = Product(engines.graph)
        self._compiled = compiled
        self._random = random.Random(seed)
        self._report = report
        self._entries: dict[str, list[Entry]] = {}
        for number, word_class in enumerate(engines.graph.classes):
            for entry, lemma in enumerate(word_class.lemmas):
                self._entries.setdefault(lemma, []).append((number, entry))
        self._size = cache(lambda number: count_cells(self._product.inflections(WORD, number)))
        self._analyses = cache(self._unifier.analyze)
        self._generated = cache(lambda lemma, tags: joined(self._unifier.paradigms(lemma, tags)))

    def run(self, sample: int | None, progress: Progress | None) -> None:
        report, lemmas = self._report, self._sample(sample)
        report.of_entries = sum(map(len, self._entries.values()))
        words: list[str] = []
        for done, lemma in enumerate(lemmas):
            with self._if_finite_state():
                words += self._compare(lemma)
            if progress:
                progress(done + 1, len(lemmas))
        for lemma in sorted(set(self._compiled.lemmas) - self._entries.keys()):
            self._differ(f"generating {lemma}", (), self._compiled.generate(lemma))
        for word in self._some(words, _ANALYSES):
            report.analyses += 1
            found = Forms(form for form, _ in self._unifier.structures(word))
            found.more = self._analyses(word).more
            self._compare_analyses(word, found)
        if self._formations:
            self._compare_formed_words(lemmas)

    @contextmanager
    def _if_finite_state(self) -> Iterator[None]:
        """The backend hands some questions to the unifier, and there is nothing to compare."""
        try:
            yield
        except NotFiniteStateError:
            self._report.left_to_unifier += 1

    def _some(self, words: Iterable[str], most: int) -> list[str]:
        distinct = sorted(set(words))
        return self._random.sample(distinct, min(len(distinct), most))

    def _sample(self, size: int | None) -> list[str]:
        """A seeded sample that begins with one entry of each class."""
        lemmas = list(self._entries)
        self._random.shuffle(lemmas)
        firsts = {number: lemma for lemma in lemmas for number, _ in self._entries[lemma]}
        ordered = list(dict.fromkeys((*firsts.values(), *lemmas)))
        if size is None:
            size = cells = 0
            while size < len(ordered) and cells < MOST_CELLS:
                cells += min(self._cells(ordered[size]), MOST_CELLS // 5)
                size += 1
        return ordered[:size]

    def _cells(self, lemma: str) -> int:
        return sum(self._size(number) for number, _ in self._entries[lemma])

    def _compare(self, lemma: str) -> list[str]:
        """Compare one lemma's forms, and its near misses. Returns the words that were tried."""
        report = self._report
        report.entries += len(self._entries[lemma])
        is_large = self._cells(lemma) > _WHOLE_PARADIGM
        report.sampled_paradigms += is_large
        paths = [*self._random_cells(lemma, min(self._cells(lemma), _MISAPPLIED))]
        forms: set[Form] = set()
        for tags in (
            sorted({self._around(arcs) for arcs, _ in paths[:_NEIGHBOURHOODS]})
            if is_large
            else [()]
        ):
            ours, theirs = self._generated(lemma, tags), self._compiled.generate(lemma, tags)
            forms.update(ours)
            # Of endless forms, the engines may list different ones before they stop.
            expected = (
                [row for row in theirs if row in ours or self._has(row)] if ours.more else ours
            )
            self._differ(f"generating {lemma}", expected, theirs)
        report.forms += len(forms)
        words = sorted({form.form for form in forms})
        misapplied = (word for arcs, strings in paths for word in self._misapplied(arcs, strings))
        misses = sorted({*self._misspelled(words), *misapplied}.difference(words))
        report.near_misses += len(misses)
        by_word: dict[str, list[Form]] = {}
        for form in forms:
            by_word.setdefault(form.form, []).append(form)
        for word in (*words, *misses):
            with self._if_finite_state():
                analyses = self._compiled.analyze(word)
                own = [] if analyses.more else by_word.get(word, [])
                confirmed = (row for row in analyses if row in forms or self._has(row))
                self._differ("analyzing", (*own, *confirmed), analyses)
        return [*words, *misses[: len(words)]]

    def _has(self, row: Form) -> bool:
        """Whether the unifier has a form. Generating is quicker, where that settles it."""
        if row.lemma in self._entries:
            is_small = self._cells(row.lemma) <= _WHOLE_PARADIGM
            if is_small and row in self._generated(row.lemma, ()):
                return True
        analyses = self._analyses(row.form)
        return row in analyses or analyses.more

    def _random_cells(self, lemma: str, count: int) -> Iterator[tuple[list[Arc], Sequence[str]]]:
        """Random paths of a lemma's entries, each with the strings that it reads."""
        starts = [
            (inflection, strings)
            for number, entry in self._entries[lemma]
            for inflection in self._product.inflections(WORD, number)
            for strings in inflection.readings(entry)
        ]
        for inflection, strings in self._random.choices(starts, k=count) if starts else ():
            if arcs := self._random_path(inflection):
                yield arcs, strings

    def _random_path(self, inflection: Inflection) -> list[Arc] | None:
        path, state = [], inflection.start.state
        while leaving := inflection.paradigm.arcs[state]:
            arc = self._random.choice(leaving)
            if not is_listed(arc):
                return None
            path.append(arc)
            state = arc.target
        return path

    def _around(self, arcs: list[Arc]) -> tuple[str, ...]:
        """A cell's tags but for those of two morphs, so that a cell that the graph lacks shows."""
        tagged = [arc.facts.tags for arc in arcs if arc.facts.tags]
        kept = self._random.sample(tagged, max(len(tagged) - 2, min(len(tagged), 1)))
        return self._product.in_order(tag for tags in kept for tag in tags)

    def _misspelled(self, words: list[str]) -> Iterator[str]:
        choice = self._random.choice
        for word in filter(None, words):
            at, letter = self._random.randrange(len(word)), choice(choice(words) or word)
            yield word[:at] + choice(("", letter, letter + word[at])) + word[at + 1 :]

    def _misapplied(self, arcs: list[Arc], strings: Sequence[str]) -> Iterator[str]:
        """A cell's underlying form with no rule applied, and with one in a random place."""
        plain: list[str] = []
        changes: list[tuple[int, str]] = []
        for arc in arcs:
            content = arc.content
            letters = content.symbols if isinstance(content, Letters) else ()
            for symbol in strings[content.column] if isinstance(content, Stem) else letters:
                changes += [(len(plain), b) for a, b in sorted(arc.pairs) if a == symbol]
                plain.append("" if symbol == BOUNDARY else symbol)
        yield "".join(plain)
        for at, below in self._random.sample(changes, min(2, len(changes))):
            yield "".join((*plain[:at], below, *plain[at + 1 :]))

    def _compare_formed_words(self, lemmas: list[str]) -> None:
        """Each engine proposes its shortest formed words, and both analyze them all."""
        report, cells = self._report, sum(map(self._cells, self._entries))
        questions, count = [Question([each]) for each in self._formations], _FORMED_WORDS
        if len(questions) * report.of_entries > _OPEN_SEARCH:
            bases = self._some(lemmas, _FEW_LEMMAS)
            questions = [Question(self._formations, wanted=Lemma(base)) for base in bases]
            count //= 4
        rows = [row for each in questions for row in self._unifier.formations.shortest(each)]
        words = [row.form for row in rows]
        words += [each.surface for each in Generator(self._product).derivations(None).derivations]
        few = (depth for depth, most in _DEPTHS.items() if report.of_entries <= most)
        if cells <= _WHOLE_PARADIGM and (depth := next(few, 0)):
            with self._if_finite_state():
                words += self._compare_to_depth(depth)
        words = self._some(words, count)
        misses = self._some(self._misspelled(words), count // 4)
        report.formed_words = len(words)
        report.near_misses += len(misses)
        for word in (*words, *misses):
            self._compare_analyses(word, self._analyses(word))

    def _compare_to_depth(self, depth: int) -> list[str]:
        theirs = self._compiled.generate(depth=depth)
        ours = joined(self._unifier.paradigms(depth=depth))
        if not (ours.more or theirs.more):
            self._report.depth = depth
            self._differ("generating formed words", ours, theirs)
        return [row.form for row in (*ours, *theirs)]

    def _compare_analyses(self, word: str, ours: Forms) -> None:
        with self._if_finite_state():
            theirs = self._compiled.analyze(word)
            if ours.more and theirs.more:  # of endless analyses, the first is enough
                ours, theirs = Forms(row for row in ours[:1] if row not in theirs), Forms()
            self._differ("analyzing", ours, theirs)

    def _differ(self, subject: str, unifier: Iterable[Form], automaton: Iterable[Form]) -> None:
        ours = set(unifier)
        for form in sorted(ours.symmetric_difference(automaton)):
            it_is = f"it is {form.lemma} {';'.join(form.tags)}".rstrip()
            said = (it_is, "it is not") if form in ours else ("it is not", it_is)
            note(self._report, Disagreement(subject, form.form, *said))
