"""A lexc file by itself, or a TDL file that includes lexc and twolc files."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.compiler import cache
from tfs.compiler.compiled import CompiledContinuations, CompiledLexicon
from tfs.sources.base import Engine, LexiconSource, Tags, uses_unifier

if TYPE_CHECKING:
    from tfs.compiler.crosscheck import CrossCheck
    from tfs.compiler.engines import Engines
    from tfs.compiler.gloss import Gloss
    from tfs.compiler.lexc_analyzer import Analyzer
    from tfs.forms import Form, Forms
    from tfs.progress import Progress
    from tfs.syntax.document import Document
    from tfs.tools.application import TwoLevelApplication
    from tfs.tools.check.findings import Findings
    from tfs.tools.diff.edits import Flag
    from tfs.tools.diff.outcome import Outcome
    from tfs.tools.explain.lexc import LexcExplainer
    from tfs.tools.explain.subjects import Account
    from tfs.tools.gold import Gold, Score
    from tfs.tools.guess.ranking import Guesser
    from tfs.words.signs import Sign

_FEW_WORDS = 20  # that are analyzed on the graph, before a table is worth building


class LexcFiles(LexiconSource):
    view_of_every_name = "paradigm"

    def __init__(self, name: str, document: Document) -> None:
        super().__init__(name)
        self.document = document
        self._asked = 0

    @cached_property
    def analyzer(self) -> Analyzer:
        from tfs.compiler.lexc_analyzer import Analyzer

        return Analyzer(self.document)

    @property
    def files(self) -> list[str]:
        return [str(path) for path, digest in self.document.digests.items() if digest]

    @property
    def engines(self) -> Engines:
        self.analyzer.require_sound()
        raise self.refusal(
            "a lexc lexicon has continuation classes and no types, so this cannot be done with "
            "it; docs/lexc.md lists what can"
        )

    @property
    def tags(self) -> Sequence[str]:
        return self.analyzer.words.tags

    @property
    def small_letters(self) -> list[str]:
        from tfs.words.casing import small_letters

        return small_letters(self.document.definitions)

    @cached_property
    def guesser(self) -> Guesser:
        raise self.refusal(
            "guesses are ranked by the entries of word classes, and a lexc lexicon has "
            "continuation classes; give it an entry that is a regular expression"
        )

    def require_entries(self) -> None:
        """Whatever is wrong with the files is raised when they are read."""

    def application(self, type: str | None) -> TwoLevelApplication:
        if type is not None or len(self.document.rule_files) != 1:
            raise self.refusal("to run two-level rules by themselves, give their twolc file")
        return self._every_rule

    @cached_property
    def _every_rule(self) -> TwoLevelApplication:
        from tfs.tools.application import TwoLevelApplication

        return TwoLevelApplication.of_file(self.analyzer.rule_files[0])

    @cached_property
    def compiled(self) -> CompiledLexicon:
        if any(message.severity == "error" for message in self.document.messages):
            self.analyzer.require_sound()  # a missing file is no part of the cache's key
        table = self.analyzer.table
        cache.remember(self.name, self.document.digests)
        return table

    def compile(self) -> CompiledLexicon:
        return self.compiled

    def lookup(self, engine: Engine | None, words: int | None = None) -> CompiledLexicon | None:
        """Right after an edit, a few words are better found on the graph."""
        if uses_unifier(engine):
            return None
        is_much = words is None or self._asked + words > _FEW_WORDS
        return self.compiled if engine or is_much or self._has_table else None

    @cached_property
    def _has_table(self) -> bool:
        return cache.is_cached(self.document.digests)

    def analyze(self, word: str, engine: Engine | None, all_patterns: bool) -> Forms:
        if uses_unifier(engine):
            return self.analyzer.types.analyze(word)
        self._asked += 1
        return (self.lookup(engine, 0) or self.analyzer.words).analyze(word)

    def paradigms(
        self,
        lemma: str | None,
        tags: Tags,
        where: str | None,
        engine: Engine | None,
        all_patterns: bool,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        if where is not None or depth is not None:
            raise self.refusal("a lexc lexicon has no terms or formations; choose words by tags")
        if not uses_unifier(engine):
            return self.analyzer.words.paradigms(lemma, tags)
        if not lemma or tags:
            raise self.refusal("the unifier generates from a whole analysis, such as cat+N+Pl")
        return iter([self.analyzer.types.generate(lemma)])

    def crosscheck(
        self,
        types: Sequence[str],
        length: int | None,
        sample: int | None,
        seed: int,
        compiled: CompiledLexicon | None,
        where: str | None,
        progress: Progress | None,
    ) -> CrossCheck:
        from tfs.compiler.crosscheck.continuations import crosscheck_continuations

        if types or where or length is not None:
            raise self.refusal("a lexc lexicon is compared on random words; give only their number")
        table = compiled or self.compiled
        if not isinstance(table, CompiledContinuations):
            raise self.refusal("the compiled file was not made from a lexc lexicon")
        return crosscheck_continuations(self.analyzer, table, sample, seed, progress)

    def parts(self, word: str, engine: Engine | None) -> list[tuple[Form, Sign]]:
        return []

    def gloss(self, word: str) -> list[Gloss]:
        raise self.refusal("a lexc lexicon has no glosses of morphs; tfs explain shows its entries")

    def score(self, gold: Gold, engine: Engine | None) -> Score:
        from tfs.tools.gold import score
        from tfs.tools.lexc_paths import cell_forms

        if uses_unifier(engine):
            raise self.refusal("a lexc lexicon is scored by the automaton engine only")
        words = self.analyzer.words
        result = score(gold, cell_forms(words, gold).__getitem__, self.tags)
        result.unknown_lemmas = sorted(set(result.unknown_lemmas).difference(words.lemmas))
        return result

    def check(self, progress: Progress | None) -> Findings:
        from tfs.tools.check.findings import check_lexc

        return check_lexc(self.analyzer, progress)

    @cached_property
    def _explainer(self) -> LexcExplainer:
        from tfs.tools.explain.lexc import LexcExplainer

        return LexcExplainer(self.analyzer)

    def explain(self, subject: str, tags: Tags, form: str | None, type: str | None) -> Account:
        if type is not None:
            raise self.refusal("to explain two-level rules by themselves, give their twolc file")
        return self._explainer.explain(subject, tags, form)

    def explain_analysis(self, word: str) -> Account:
        return self._explainer.of_word(word)

    def edited(self, flags: Sequence[Sequence[Flag]], gold: Gold | None) -> Outcome:
        from tfs.tools.diff.lexc import scope_rules

        attach, detach, *others = flags
        if any(others):
            raise self.refusal(
                "only --attach and --detach apply to a lexc lexicon; "
                "for another change, edit a copy and give that as the second lexicon"
            )
        return scope_rules(self.analyzer, attach, detach, gold)

    def diff(self, other: LexiconSource, gold: Gold | None) -> Outcome:
        from tfs.tools.diff.lexc import compare_lexc

        if isinstance(other, LexcFiles):
            return compare_lexc(self.analyzer, other.analyzer, gold)
        return super().diff(other, gold)

    def version(self) -> None:
        """Another kind of source is compared form by form, so there must be an end to the forms."""
        if self.generate().more:
            raise self.refusal(
                "this lexicon has too many words to list; compare it with another lexc lexicon"
            )
