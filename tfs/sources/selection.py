"""The words of a lexicon of paradigms that unify with a term."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from tfs.forms import Form, Forms, joined
from tfs.limits import exceeded
from tfs.sources.base import Engine, LexiconSource, Tags

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.gloss import Gloss
    from tfs.logic.solution import Description
    from tfs.tools.explain.subjects import Account
    from tfs.words.signs import Sign


class Selection(LexiconSource):
    """An analysis is kept if generation gives it again under the term."""

    def __init__(self, whole: LexiconSource, where: str) -> None:
        from tfs.syntax.tdl import parse_term

        super().__init__(whole.name, whole.sound)
        whole.require_entries()
        self.engines.theory.formula(*parse_term(where))  # refused before any word, if it is faulty
        self._whole = whole
        self._where = where
        self._cell = lru_cache(1 << 12)(
            lambda lemma, tags, depth: joined(
                whole.paradigms(lemma, tags, where, None, False, depth)
            )
        )

    def lookup(self, engine: Engine | None, words: int | None = None) -> None:
        """Words are answered one by one."""

    def explain(self, subject: str, tags: Tags, form: str | None, type: str | None) -> Account:
        raise self.refusal("--where is for explaining lexical rules; name the cells by their tags")

    def parts(self, word: str, engine: Engine | None) -> list[tuple[Form, Sign]]:
        return [
            (row, sign) for row, sign in self._whole.parts(word, engine) if self._fits(row, sign)
        ]

    def _fits(self, row: Form, sign: Sign) -> bool:
        forms = self._cell(row.lemma, row.tags, sign.formations)
        if forms.more and row not in forms:
            raise exceeded("results", f"{row.form} is not among the first {{}} words that fit")
        return row in forms

    def analyze(self, word: str, engine: Engine | None, all_patterns: bool) -> Forms:
        rows, kept = self._whole.analyze(word, engine, False), dict(self.parts(word, engine))
        return Forms(filter(kept.__contains__, rows), rows.more)

    def gloss(self, word: str) -> list[Gloss]:
        kept = self.analyze(word, None, False)
        return [gloss for gloss in self._whole.gloss(word) if gloss.analysis in kept]

    def structures(self, word: str, all_patterns: bool) -> list[tuple[Form, Description]]:
        kept = self.analyze(word, None, False)
        return [pair for pair in self._whole.structures(word, False) if pair[0] in kept]

    @cached_property
    def compiled(self) -> CompiledLexicon:
        from tfs.compiler.compiled import CompiledLexicon
        from tfs.compiler.completeness import require_certain
        from tfs.compiler.table.building import build_image

        entries = self.engines.entries
        if entries.formations:
            raise self.refusal(
                "a term cannot select what is compiled where words are formed from others; "
                "leave --where out, and mark what is no word as declared-bound"
            )
        product = self.engines.words_where(tuple(entries.groups), self._where).product
        require_certain(product.graph)
        return CompiledLexicon(build_image(product))
