"""A `.tfsc` file, which has a lexicon's forms but none of its types or rules."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tfs.sources.base import Engine, LexiconSource

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.engines import Engines
    from tfs.tools.gold import Gold, Score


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

    def require_entries(self) -> None:
        """Only a lexicon with entries is ever saved."""

    def _require_finite_state(self) -> None:
        """What has been compiled is finite-state."""

    def _engine_for_one_lemma(self) -> Engine:
        return "automaton"

    def score(self, gold: Gold, engine: Engine | None) -> Score:
        from tfs.tools.gold import score

        if self.lookup(engine) is None:
            return super().score(gold, engine)
        return score(gold, self.compiled.generate, self.tags)

    def version(self) -> None:
        return None
