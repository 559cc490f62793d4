"""The cross-check of a grammar of lexical rules: both engines must find the same chains.

Generation gives only an entry's shortest chains, so each engine also makes some long words at
random, and those are analyzed along with near misses.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

from tfs.compiler.compiled import CompiledChains, CompiledLexicon
from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.errors import LimitError, NoEntryError, TfsError
from tfs.forms import Form, Forms
from tfs.progress import Progress, notice
from tfs.words.delphin.chain_solver import Stem
from tfs.words.delphin.inflector import LexicalRules

_ENTRIES = 100  # unless a sample size is given
_WORDS = 3  # of each kind, for each entry


class ChainCheck:
    def __init__(
        self,
        rules: LexicalRules,
        where: str | None,
        compiled: CompiledLexicon,
        seed: int,
        report: CrossCheck,
    ) -> None:
        if not isinstance(compiled, CompiledChains):
            raise TfsError("the compiled file is not one of a grammar with lexical rules")
        self._unifier = rules
        self._where = where
        self._compiled = compiled
        self._random = random.Random(seed)
        self._report = report
        self._words: list[str] = []

    def run(self, sample: int | None, progress: Progress | None) -> None:
        entries: dict[str, list[Stem]] = {name: [] for name in self._compiled.lemmas}
        for stem in self._unifier.stems.all:
            entries.setdefault(stem[0], []).append(stem)
        classes = (each.lemmas for each in self._compiled._product.graph.classes if each.lemmas)
        firsts = sorted({self._random.choice(lemmas) for lemmas in classes})
        shuffled = [self._random.sample(names, len(names)) for names in (firsts, sorted(entries))]
        names = [*dict.fromkeys(shuffled[0] + shuffled[1])][: sample or _ENTRIES]
        self._report.of_entries = len(entries)
        quiet = notice.set(lambda _: None)  # both engines keep to the same bounds on length
        try:
            for done, name in enumerate(names):
                self._compare(name, entries[name])
                if progress:
                    progress(done + 1, len(names))
        finally:
            notice.reset(quiet)

    def _compare(self, name: str, stems: list[Stem]) -> None:
        report = self._report
        try:
            ours = self._unifier.generate(name, None, self._where) if stems else Forms()
        except LimitError:
            ours = Forms(more=True)
            report.cut_short += 1
        try:
            theirs = self._compiled.generate(name)
        except NoEntryError:
            theirs = Forms()
        # An entry that has no word is not compiled, and its name may be another's spelling.
        theirs = Forms((row for row in theirs if row.lemma == name), theirs.more)
        report.entries += 1
        report.forms += self._agree(f"the forms of {name}", ours, theirs)
        words = dict.fromkeys(word for _ in range(_WORDS) for word in self._some(name, stems, ours))
        self._words += words
        misses = {self._near_miss(word) for word in words}.difference(words, [""])
        for word in [*words, *sorted(misses)]:
            try:
                analyses = self._unifier.analyze(word, self._where)
            except LimitError:
                report.cut_short += 1
                continue
            self._agree("analysis", analyses, self._compiled.analyze(word))
            report.analyses += 1
            report.near_misses += word in misses

    def _some(self, name: str, stems: list[Stem], forms: Forms) -> Iterator[str]:
        if forms:
            yield self._random.choice(forms).form
        if stems:
            yield from self._unifier.wander(self._random.choice(stems), self._random)
        yield from self._compiled._chains.generator.wander(name, self._random)

    def _near_miss(self, word: str) -> str:
        """The start of a word with the end of another, or of itself."""
        other = self._random.choice([word, self._random.choice(self._words)])
        start, end = self._random.randint(0, len(word)), self._random.randint(0, len(other))
        return " ".join((word[:start] + other[end:]).split())

    def _agree(self, subject: str, ours: Forms, theirs: Forms) -> int:
        """Returns how many rows were compared. A list that is cut short has all its shortest."""
        cuts = [max((len(row.tags) for row in f), default=0) for f in (ours, theirs) if f.more]
        one, other = (
            {row for row in forms if not cuts or len(row.tags) < min(cuts)}
            for forms in (ours, theirs)
        )
        for row in sorted(one ^ other):
            says = (_said(row, row in rows) for rows in (one, other))
            note(self._report, Disagreement(subject, row.form, *says))
        return len(one | other)


def _said(row: Form, is_found: bool) -> str:
    return "not " * (not is_found) + f"{row.lemma} {';'.join(row.tags)}".strip()
