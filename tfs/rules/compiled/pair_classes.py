"""Compiles a rule over pairs without knowing which pairs a lexicon has.

Its labels are the classes of pairs that the rule can tell apart, so one acceptor serves any
alphabet.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

from tfs.automata.acceptor import Acceptor
from tfs.errors import NotFiniteStateError
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.arrows import clauses_of
from tfs.rules.compiled.languages import compile_language
from tfs.rules.regular import (
    OWN,
    ZERO,
    Described,
    Letter,
    Pair,
    Regular,
    Rule,
    SymbolPair,
    Symbols,
    subtrees,
)


def compile_pairs(
    language: Regular, feasible: Iterable[SymbolPair]
) -> tuple[Acceptor, dict[str, int], dict[str, int], list[list[list[int]]]]:
    """The acceptor, the classes of each side's symbols, and the label for each two classes.

    Only the classes of feasible and identity pairs get a label, and the others have -1. With a
    label for every class, the Kazakh rules of Apertium take thirty times as long.
    """
    classes = PairClasses(language, feasible)
    return compile_language(language, classes), classes.lexical, classes.surface, classes.labels


class PairClasses(Alphabet):
    """Two pairs have one label if they match the same leaves. A set of leaves is a bit mask."""

    def __init__(self, language: Regular, feasible: Iterable[SymbolPair] | None = None) -> None:
        """With no `feasible` pairs given, every pair has a label."""
        super().__init__()
        nodes = list(subtrees([language]))
        clauses = [one for node in nodes if isinstance(node, Rule) for one in clauses_of(node)]
        nodes += subtrees(clauses, set(nodes))
        pairs = (node for node in nodes if isinstance(node, Pair))
        sides = list(dict.fromkeys((pair.lexical, pair.surface) for pair in pairs))
        self._bits = {leaf: 1 << place for place, leaf in enumerate(sides)}
        self._own = 1 << len(sides) if OWN in nodes else 0
        self.lexical, above = _classes([lexical for lexical, _ in sides])
        self.surface, below = _classes([surface for _, surface in sides])
        identities = ((name, name) for name in {*self.lexical, *self.surface} - {ZERO})
        met = {above[0] & below[0]}
        if feasible is None:
            met.update(one & other for one in above for other in below)
        for lexical, surface in chain(feasible or (), identities):
            met.add(above[self.lexical.get(lexical, 0)] & below[self.surface.get(surface, 0)])
        every = sorted({mask | own for mask in met for own in (0, self._own)})
        masks = {mask: label for label, mask in enumerate(every)}
        self.labels = [
            [[masks.get(one & other | own, -1) for other in below] for one in above]
            for own in (0, self._own)
        ]
        self._masks = list(masks)
        self.examples = [None] * len(masks)

    def matching(self, leaf: Regular) -> list[int]:
        if isinstance(leaf, Described):
            raise NotFiniteStateError(
                "a rule over pairs describes a symbol by features; name the symbols instead"
            )
        if isinstance(leaf, Letter) and leaf is not OWN:
            return list(range(len(self))) if leaf.symbols.negated else []
        bit = self._bits[leaf.lexical, leaf.surface] if isinstance(leaf, Pair) else self._own
        return [label for label, mask in enumerate(self._masks) if mask & bit]


def _classes(sets: Sequence[Symbols]) -> tuple[dict[str, int], list[int]]:
    """The class of each named symbol, and the sets that each class is in. Class 0 is the rest."""
    unnamed = sum(1 << place for place, symbols in enumerate(sets) if symbols.negated)
    members: dict[str, int] = {}
    for place, symbols in enumerate(sets):
        for name in symbols.names:
            members[name] = members.get(name, unnamed) ^ 1 << place
    numbers = {unnamed: 0}
    classes = {name: numbers.setdefault(members[name], len(numbers)) for name in sorted(members)}
    return classes, list(numbers)
