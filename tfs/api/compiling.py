"""The lexicon as automata: compiled, exported, and checked against the unifier."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from tfs.api.drawing import Drawing
from tfs.errors import Location, TfsError
from tfs.progress import Progress

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.crosscheck import CrossCheck


class Compiling(Drawing):
    def compile(self, output: str | os.PathLike[str] | None = None) -> CompiledLexicon:
        """The compiled lexicon, which is also saved if a `.tfsc` file is named."""
        if output is not None and not os.fspath(output).lower().endswith(".tfsc"):
            raise TfsError("the name of a compiled file must end in .tfsc", Location(str(output)))
        compiled = self._with_entries()
        if output is not None:
            compiled.save(output)
        return compiled

    def export(self, format: str) -> str:
        """AT&T text for "foma", "hfst" or "openfst", from `lemma+TAG+TAG` to the form.

        A twolc file gives a transducer from lexical to surface strings.
        """
        from tfs.compiler.export import export

        if self._is_rule_file:
            return self.automaton().export(format)
        return export(self._with_entries(), format)

    def export_symbols(self) -> str:
        """The symbol table that goes with the export for OpenFst."""
        from tfs.compiler.export import symbol_table

        if self._is_rule_file:
            return self.automaton().export_symbols()
        return symbol_table(self._with_entries())

    def crosscheck(
        self,
        types: Sequence[str] = (),
        *,
        length: int | None = None,
        sample: int | None = None,
        seed: int = 0,
        compiled: CompiledLexicon | None = None,
        progress: Progress | None = None,
    ) -> CrossCheck:
        """Compare the engines on the given automaton types, or else on all of them and the entries.

        `compiled` is checked in place of what the lexicon compiles to now.
        """
        from tfs.compiler.crosscheck import crosscheck

        return crosscheck(
            self._engines,
            [types] if isinstance(types, str) else types,
            length=length,
            sample=sample,
            seed=seed,
            compiled=compiled,
            progress=progress,
        )

    def __getstate__(self) -> object:
        if not self._is_compiled:
            raise TypeError(f"{self!r} holds a grammar and cannot be pickled; send its .compile()")
        return super().__getstate__()

    def _with_entries(self) -> CompiledLexicon:
        if not self._compiled.lemmas:
            if not self._is_compiled:
                from tfs.compiler.crosscheck import require_finite_state

                require_finite_state(self._engines)
            raise TfsError(
                "this lexicon has no entries to compile; an entry is a word with a LEMMA",
                Location(self._name),
            )
        return self._compiled
