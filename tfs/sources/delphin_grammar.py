"""A DELPH-IN grammar, whose words are inflected by lexical rules and not by paradigms."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.forms import Form, Forms
from tfs.sources.base import Engine, LexiconSource, Tags, uses_unifier
from tfs.words.signs import Sign

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.engines import Engines
    from tfs.compiler.gloss import Gloss
    from tfs.logic.solution import Description
    from tfs.progress import Progress
    from tfs.tools.check.findings import Findings
    from tfs.tools.diff.draft import Draft
    from tfs.tools.gold import Gold, Score
    from tfs.words.delphin.inflector import LexicalRules


class DelphinGrammar(LexiconSource):
    @cached_property
    def _inflectors(self) -> dict[bool, LexicalRules]:
        """By whether every affix pattern that matches is used, or only the most specific."""
        from tfs.words.delphin.inflector import LexicalRules

        return {every: LexicalRules(self.engines.grammar, every) for every in (False, True)}

    def _lexical_rules(self, all_patterns: bool) -> LexicalRules:
        self.engines.require_sound()
        return self._inflectors[all_patterns]

    def check(self, progress: Progress | None) -> Findings:
        from tfs.tools.check.findings import check_lexical_rules

        return check_lexical_rules(self.engines, lambda: self._inflectors[False], progress)

    def lookup(self, engine: Engine | None, words: int | None = None) -> CompiledLexicon | None:
        return None if uses_unifier(engine, default=True) else self.compiled

    def paradigms(
        self,
        lemma: str | None,
        tags: Tags,
        where: str | None,
        engine: Engine | None,
        all_patterns: bool,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        if where is not None:
            raise self._no_where()
        if depth is not None:
            raise self.refusal(
                "this grammar has lexical rules and no formations; leave the depth out"
            )
        if self.lookup(engine) is None:
            return self._lexical_rules(all_patterns).paradigms(lemma, tags)
        return super().paradigms(lemma, tags, where, engine, all_patterns)

    def analyze(self, word: str, engine: Engine | None, all_patterns: bool) -> Forms:
        compiled = self.lookup(engine)
        return (self._lexical_rules(all_patterns) if compiled is None else compiled).analyze(word)

    def parts(self, word: str, engine: Engine | None) -> list[tuple[Form, Sign]]:
        """A word of such a grammar has no formations, and its rules are its tags."""
        return [(row, Sign("", row.lemma, row.tags)) for row in self.analyze(word, engine, False)]

    def gloss(self, word: str) -> list[Gloss]:
        return self.compiled.gloss(word)

    def structures(self, word: str, all_patterns: bool) -> list[tuple[Form, Description]]:
        from tfs.logic.solution import Description

        signs = self._lexical_rules(all_patterns).derivations(word)
        return [(form, Description(sign)) for form, sign in signs]

    def score(self, gold: Gold, engine: Engine | None) -> Score:
        from tfs.tools.gold import score

        if self.lookup(engine) is None:
            return score(gold, self._lexical_rules(False).forms_of, None)
        return super().score(gold, engine)

    def _with_cells(self) -> Engines:
        self.engines.require_sound()
        raise self.refusal(
            "this grammar inflects by lexical rules, and has no cells to explain; "
            "tfs analyze shows the rules behind a word"
        )

    @cached_property
    def compiled(self) -> CompiledLexicon:
        raise self.refusal("this grammar inflects by lexical rules, which only the unifier applies")

    @cached_property
    def draft(self) -> Draft:
        raise self.refusal(
            "this grammar inflects by lexical rules, which are not attached to classes; "
            "edit a copy of it, and give both to tfs diff"
        )

    def version(self) -> None:
        return None
