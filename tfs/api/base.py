"""What every part of a Lexicon shares: the file, and the engines that read it."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING, Literal
from unicodedata import normalize

from tfs.errors import Location, TfsError

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.engines import Engines
    from tfs.words.delphin.inflector import LexicalRules

Engine = Literal["unify", "automaton"]


class Loaded:
    def __init__(self, lexicon: str | os.PathLike[str]) -> None:
        self._name = os.fspath(lexicon)
        suffix = self._name.rpartition(".")[2].lower()
        self._is_compiled = suffix == "tfsc"
        self._is_rule_file = suffix in ("twolc", "twol")

    def __repr__(self) -> str:
        return f"<Lexicon {self._name}>"

    @cached_property
    def _engines(self) -> Engines:
        if self._is_compiled:
            raise TfsError(
                "a compiled file has forms but no types or rules; give the lexicon's TDL file",
                Location(self._name),
            )
        from tfs.compiler.engines import Engines

        return Engines.load(self._name)

    @property
    def _sound(self) -> Engines:
        """The engines of a lexicon that has no errors."""
        self._engines.require_sound()
        return self._engines

    @property
    def files(self) -> list[str]:
        """The paths of all that the lexicon is read from."""
        if self._is_compiled or self._is_rule_file:
            return [self._name]
        return [str(path) for path, digest in self._engines.grammar.digests.items() if digest]

    @cached_property
    def _compiled(self) -> CompiledLexicon:
        from tfs.compiler.compiled import CompiledLexicon

        if self._is_compiled:
            return CompiledLexicon.open(self._name)
        if self._has_lexical_rules:
            raise TfsError(
                "this grammar inflects by lexical rules, which only the unifier applies",
                Location(self._name),
            )
        from tfs.compiler.cache import remember

        compiled = self._engines.compiled
        if compiled.lemmas:
            remember(self._name, self._engines.grammar.digests)
        return compiled

    @cached_property
    def _has_lexical_rules(self) -> bool:
        from tfs.words.delphin.statuses import has_lexical_entries

        return not self._is_compiled and has_lexical_entries(self._engines.grammar)

    @cached_property
    def _rule_inflectors(self) -> dict[bool, LexicalRules]:
        from tfs.words.delphin.inflector import LexicalRules

        grammar = self._engines.grammar
        return {every: LexicalRules(grammar, every) for every in (False, True)}


def uses_unifier(engine: Engine | None, *, default: bool = False) -> bool:
    if engine not in (None, "unify", "automaton"):
        raise TfsError(f"there is no engine {engine!r}; the engines are unify and automaton")
    return default if engine is None else engine == "unify"


def tidy(text: str) -> str:
    return normalize("NFC", text.strip())
