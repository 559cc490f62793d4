"""twolc files, read with the help of acceptors, which decide the conflicts between rules."""

from __future__ import annotations

from functools import cache

from tfs.compiler.alphabet import PairAlphabet
from tfs.compiler.languages import compile_where
from tfs.compiler.rules import CompiledRules
from tfs.morphology import twolc
from tfs.morphology.regular import Regular, SymbolPair
from tfs.morphology.twolc import TwolcFile
from tfs.syntax.source import Source


class _Reader:
    """Keeps the alphabet, so that a context compiled for a conflict is there for its rule too."""

    def __init__(self) -> None:
        self.alphabet = cache(lambda pairs: PairAlphabet(pairs, ()))

    def is_empty(self, pairs: frozenset[SymbolPair], language: Regular) -> bool:
        return compile_where(language, self.alphabet(pairs)).is_empty()


def read_twolc(source: Source) -> TwolcFile:
    return twolc.read_twolc(source, _Reader().is_empty)


def compile_twolc(source: Source) -> tuple[TwolcFile, CompiledRules]:
    reader = _Reader()
    file = twolc.read_twolc(source, reader.is_empty)
    return file, CompiledRules(file.rule_set, reader.alphabet(file.rule_set.pairs))
