"""The cross-check of a lexicon: both engines generate and analyze its words."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from itertools import chain

from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.forms import Form
from tfs.progress import Progress
from tfs.rules.regular import BOUNDARY, lexical_string
from tfs.unifier.inflector import Entry, Inflector

MOST_CELLS = 25_000  # of a lexicon, unless a sample size is given
_ANALYSES = 40  # words that the unifier analyzes against the whole lexicon, which is slow


class LexiconCheck:
    def __init__(
        self, inflector: Inflector, compiled: CompiledLexicon, seed: int, report: CrossCheck
    ) -> None:
        self._inflector = inflector
        self._compiled = compiled
        self._random = random.Random(seed)
        self._report = report
        self._entries: dict[str, list[Entry]] = {}
        for entry in inflector.all_entries():
            self._entries.setdefault(entry.lemma, []).append(entry)
        self._paradigms: dict[str, tuple[set[Form], bool]] = {}

    def run(self, sample: int | None, progress: Progress | None) -> None:
        report, lemmas = self._report, self._sample(sample)
        report.of_entries = sum(map(len, self._entries.values()))
        words: list[str] = []
        for done, lemma in enumerate(lemmas):
            words += self._compare(lemma)
            if progress:
                progress(done + 1, len(lemmas))
        for lemma in set(self._compiled.lemmas) - self._entries.keys():
            self._differ(f"generating {lemma}", (), self._compiled.generate(lemma))
        for word in self._random.sample(words, min(len(words), _ANALYSES)):
            report.analyses += 1
            found = [form for form, _ in self._inflector.structures(word)]
            self._differ("analyzing", found, self._compiled.analyze(word))

    def _sample(self, size: int | None) -> list[str]:
        """A seeded sample that begins with one entry of each class."""
        lemmas = list(self._entries)
        self._random.shuffle(lemmas)
        firsts = {entry.inflection: lemma for lemma in lemmas for entry in self._entries[lemma]}
        ordered = list(dict.fromkeys((*firsts.values(), *lemmas)))
        if size is None:
            size = cells = 0
            while size < len(ordered) and cells < MOST_CELLS:
                cells += sum(len(entry.inflection.cells) for entry in self._entries[ordered[size]])
                size += 1
        return ordered[:size]

    def _paradigm(self, lemma: str) -> tuple[set[Form], bool]:
        """The unifier's forms, and whether there are endlessly more."""
        if lemma not in self._paradigms:
            paradigms = [*map(self._inflector.paradigm, self._entries.get(lemma, ()))]
            self._paradigms[lemma] = set(chain(*paradigms)), any(p.more for p in paradigms)
        return self._paradigms[lemma]

    def _has(self, form: Form) -> bool:
        forms, endless = self._paradigm(form.lemma)
        if form in forms or not endless:
            return form in forms
        return any(
            self._inflector.spells(entry, cell, form.form)
            for entry in self._entries[form.lemma]
            for cell in entry.inflection.filled()
            if cell.tags == form.tags
        )

    def _compare(self, lemma: str) -> list[str]:
        """Compare one lemma's forms, and its near misses. Returns the words that were tried."""
        report, (forms, endless) = self._report, self._paradigm(lemma)
        report.entries += len(self._entries[lemma])
        report.forms += len(forms)
        generated = self._compiled.generate(lemma)
        # Of endless forms, the engines may list different ones before they stop.
        expected = filter(self._has, generated) if endless else forms
        self._differ(f"generating {lemma}", expected, generated)
        words = sorted({form.form for form in forms})
        misses = sorted(set(self._near_misses(lemma, words)).difference(words))
        report.near_misses += len(misses)
        for word in (*words, *misses):
            analyses = self._compiled.analyze(word)
            own = (form for form in forms if form.form == word)
            self._differ("analyzing", (*own, *filter(self._has, analyses)), analyses)
        return [*words, *misses[: len(words)]]

    def _near_misses(self, lemma: str, words: list[str]) -> Iterator[str]:
        """Forms with a letter wrong, and underlying strings with the rules misapplied."""
        choice = self._random.choice
        for word in filter(None, words):
            at, letter = self._random.randrange(len(word)), choice(choice(words) or word)
            yield word[:at] + choice(("", letter, letter + word[at])) + word[at + 1 :]
        for entry in self._entries[lemma]:
            for cell in entry.inflection.filled():
                lexical = lexical_string(cell.recipe.shape, entry.slots) or ()
                plain = ["" if symbol == BOUNDARY else symbol for symbol in lexical]
                yield "".join(plain)
                pairs = sorted(cell.recipe.rules.pairs)
                changes = [(i, b) for i, s in enumerate(lexical) for a, b in pairs if a == s]
                for at, below in self._random.sample(changes, min(2, len(changes))):
                    yield "".join((*plain[:at], below, *plain[at + 1 :]))

    def _differ(self, subject: str, unifier: Iterable[Form], automaton: Iterable[Form]) -> None:
        ours = set(unifier)
        for form in sorted(ours.symmetric_difference(automaton)):
            it_is = f"it is {form.lemma} {';'.join(form.tags)}".rstrip()
            said = (it_is, "it is not") if form in ours else ("it is not", it_is)
            note(self._report, Disagreement(subject, form.form, *said))
