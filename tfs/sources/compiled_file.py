"""A `.tfsc` file, which has a lexicon's forms but none of its types or rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from tfs.sources.base import Engine, LexiconSource, Tags

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.engines import Engines
    from tfs.compiler.gloss import Gloss
    from tfs.forms import Form, Forms
    from tfs.tools.gold import Gold, Score
    from tfs.words.signs import Sign


class CompiledFile(LexiconSource):
    view_of_every_name = "paradigm"

    def __init__(self, name: str, compiled: CompiledLexicon) -> None:
        super().__init__(name)
        self.compiled = compiled

    @classmethod
    def open(cls, name: str) -> CompiledFile:
        from tfs.compiler.compiled import CompiledLexicon

        return cls(name, CompiledLexicon.open(name))

    @property
    def files(self) -> list[str]:
        return [self.name]

    def pickled(self) -> CompiledLexicon:
        return self.compiled

    @property
    def engines(self) -> Engines:
        raise self.refusal(
            "a compiled file has forms but no types or rules; give the lexicon's TDL file"
        )

    @property
    def tags(self) -> Sequence[str]:
        return self.compiled.tags

    @property
    def small_letters(self) -> list[str]:
        return self.compiled._small_letters

    def require_entries(self) -> None:
        """Only a lexicon with entries is ever saved."""

    def _require_finite_state(self) -> None:
        """What has been compiled is finite-state."""

    def lookup(self, engine: Engine | None, words: int | None = None) -> CompiledLexicon | None:
        return super().lookup(engine or "automaton")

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
            raise self.refusal(
                "a compiled file has no structures for a term to select; "
                "give the lexicon's TDL file, or give --where to tfs compile"
            )
        chosen = engine or "automaton"
        return super().paradigms(lemma, tags, where, chosen, all_patterns, depth)

    def analyze(self, word: str, engine: Engine | None, all_patterns: bool) -> Forms:
        return super().analyze(word, engine or "automaton", all_patterns)

    def parts(self, word: str, engine: Engine | None) -> list[tuple[Form, Sign]]:
        return super().parts(word, engine or "automaton")

    def gloss(self, word: str) -> list[Gloss]:
        return self.compiled.gloss(word)

    def score(self, gold: Gold, engine: Engine | None) -> Score:
        from tfs.compiler.compiled import CompiledChains
        from tfs.tools.gold import score

        if self.lookup(engine) is None:
            return super().score(gold, engine)
        # The rules of a chain are in an order of their own, and not in that of the tags.
        tags = None if isinstance(self.compiled, CompiledChains) else self.tags
        return score(gold, self.compiled.generate, tags)

    def version(self) -> None:
        return None
