"""twolc files, read with the help of acceptors, which decide the conflicts between rules."""

from __future__ import annotations

from collections.abc import Callable

from tfs.rules import twolc
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.languages import compile_where
from tfs.rules.compiled.merging import MergedAlphabet
from tfs.rules.regular import Regular, SymbolPair
from tfs.rules.twolc import TwolcFile
from tfs.syntax.document import Conflicts
from tfs.syntax.source import Source


def read_twolc(source: Source, conflicts: Conflicts = "resolve") -> TwolcFile:
    return twolc.read_twolc(source, emptiness, conflicts)


def emptiness(pairs: frozenset[SymbolPair], parts: list[Regular]) -> Callable[[Regular], bool]:
    """See `twolc.Emptiness`."""
    every = Alphabet.of_pairs(pairs, ())
    feasible = [label for label, pair in enumerate(every.pairs) if pair in pairs]
    alphabet = MergedAlphabet(every, [*feasible, every.other], parts)
    return lambda language: compile_where(language, alphabet).is_empty()
