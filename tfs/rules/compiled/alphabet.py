"""Alphabets: which symbols or pairs each label of an acceptor stands for.

A template may be given any symbol, so one label always stands for all those that it does not name.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from typing import TYPE_CHECKING, NamedTuple

from tfs.errors import NotFiniteStateError
from tfs.limits import exceeded, limit
from tfs.rules.regular import (
    ALL_SYMBOLS,
    ZERO,
    Described,
    Letter,
    Pair,
    Regular,
    SymbolPair,
    Symbols,
    subtrees,
)

if TYPE_CHECKING:
    from tfs.automata.acceptor import Acceptor

Symbol = str | SymbolPair
Consistent = Callable[[list[Regular], list[Regular]], bool]
"""Whether one symbol can match every leaf of the first list and none of the second."""


class Alphabet:
    """Labels run from 0 to len(alphabet) - 1. `examples[label]` is a symbol that has the label,
    or None where only a feature structure will do."""

    examples: list[Symbol | None]

    def __init__(self) -> None:
        # The acceptors made so far: outside a rule's `where`, and inside one.
        self.compiled: tuple[dict[Regular, Acceptor], ...] = ({}, {})

    def __len__(self) -> int:
        return len(self.examples)

    def matching(self, leaf: Letter | Pair | Described) -> list[int]:
        raise NotImplementedError

    @staticmethod
    def of_pairs(pairs: Iterable[SymbolPair], languages: Iterable[Regular]) -> PairAlphabet:
        return PairAlphabet(pairs, languages)

    @staticmethod
    def of(languages: Iterable[Regular], consistent: Consistent | None = None) -> OpenAlphabet:
        return OpenAlphabet(languages, consistent)


class PairAlphabet(Alphabet):
    """Feasible pairs: those given, and the identity pair of every symbol.

    `pairs[label]` is defined for every label but the last, `other`, which is the identity pair of
    any symbol that is not among `symbols`.
    """

    def __init__(self, pairs: Iterable[SymbolPair], languages: Iterable[Regular]) -> None:
        super().__init__()
        given = set(pairs) - {(ZERO, ZERO)}
        self.symbols = frozenset(chain(*given, *_Named.of(languages)[:3])) - {ZERO}
        self.pairs = sorted(given | {(symbol, symbol) for symbol in self.symbols})
        self.other = len(self.pairs)
        stranger = next(_strangers(self.symbols))
        self.examples = [*self.pairs, (stranger, stranger)]
        self._by_lexical: dict[str, list[int]] = {ZERO: []}
        for label, (lexical, _) in enumerate(self.pairs):
            self._by_lexical.setdefault(lexical, []).append(label)

    def labels_for(self, lexical: str) -> list[int]:
        """The labels with this lexical side. Those for ZERO are the insertions."""
        return self._by_lexical.get(lexical, [self.other])

    def label(self, pair: SymbolPair) -> int | None:
        """None if the pair is not feasible."""
        for label in self.labels_for(pair[0]):
            if pair[1] == (pair[0] if label == self.other else self.pairs[label][1]):
                return label
        return None

    def matching(self, leaf: Letter | Pair | Described) -> list[int]:
        if isinstance(leaf, Described):
            raise NotFiniteStateError(
                "a rule over pairs describes a symbol by features; name the symbols instead"
            )
        if isinstance(leaf, Letter):
            return list(range(len(self))) if leaf.symbols.negated else []
        above, below = leaf.lexical, leaf.surface
        if above.negated:
            labels = [label for label, pair in enumerate(self.pairs) if above.holds(pair[0])]
        else:
            labels = sorted(chain(*(self._by_lexical.get(name, ()) for name in above.names)))
        named = [label for label in labels if below.holds(self.pairs[label][1])]
        return [*named, self.other] if above.negated and below.negated else named


class OpenAlphabet(Alphabet):
    """Every symbol, in the classes that some languages can tell apart.

    `conditions[label]` has the leaves that the label's symbols match, and those that they do not.
    """

    def __init__(self, languages: Iterable[Regular], consistent: Consistent | None) -> None:
        super().__init__()
        self._named = named = _Named.of(languages)
        self._consistent = consistent
        strangers = _strangers(frozenset(chain(*named[:3])))
        self._strangers = first, second = next(strangers), next(strangers)
        kinds: list[Symbol] = [*sorted(named.strings), first]
        if named.has_pairs:
            lexicals, surfaces = (
                _zero_last(named.lexicals, first),
                _zero_last(named.surfaces, second),
            )
            _check_size(len(lexicals) * len(surfaces))
            pairs = [(lexical, surface) for lexical in lexicals for surface in surfaces]
            kinds[-1:] = [*pairs, first]
        self._kinds: list[Symbol] = []  # each label's class, before descriptions divide it
        self._by_kind: dict[Symbol, list[int]] = {}
        self.conditions: list[tuple[list[Regular], list[Regular]]] = []
        self.examples = []
        for kind in kinds:
            for holds, fails in self._divided(kind):
                self._by_kind.setdefault(kind, []).append(len(self._kinds))
                self._kinds.append(kind)
                self.conditions.append((holds, fails))
                self.examples.append(kind if self._fits(kind, len(self.examples)) else None)

    def _divided(self, kind: Symbol) -> list[tuple[list[Regular], list[Regular]]]:
        named = self._named
        signs: list[tuple[list[Regular], list[Regular]]]
        if isinstance(kind, tuple):
            signs = [([Pair(_class(kind[0], named.lexicals), _class(kind[1], named.surfaces))], [])]
        else:
            unlike: list[Regular] = [Pair(ALL_SYMBOLS, ALL_SYMBOLS)] if named.has_pairs else []
            signs = [([Letter(_class(kind, named.strings))], unlike)]
        for leaf in named.described:
            if self._consistent is None:
                raise ValueError("Described leaves need a test of consistency")
            signs = [
                sign
                for holds, fails in signs
                for sign in (([*holds, leaf], fails), (holds, [*fails, leaf]))
                if self._consistent(*sign)
            ]
            _check_size(len(self._kinds) + len(signs))
        return signs

    def _fits(self, symbol: Symbol, label: int) -> bool:
        if not self._named.described or self._consistent is None:
            return True
        holds, fails = self.conditions[label]
        exact = Letter(_only(symbol)) if isinstance(symbol, str) else Pair(*map(_only, symbol))
        return self._consistent([exact, *holds], fails)

    def labels(self, symbol: Symbol) -> list[int]:
        """There are several only where a pair leaves open whether it fits a description."""
        named, (first, second) = self._named, self._strangers
        kind: Symbol = symbol if symbol in named.strings else first
        if isinstance(symbol, tuple) and named.has_pairs:
            lexical, surface = symbol
            kind = (
                lexical if lexical in named.lexicals else first,
                surface if surface in named.surfaces else second,
            )
        return [label for label in self._by_kind.get(kind, ()) if self._fits(symbol, label)]

    def label(self, symbol: Symbol) -> int | None:
        """The first of `labels`. None if the callback allows no such symbol."""
        return next(iter(self.labels(symbol)), None)

    def matching(self, leaf: Letter | Pair | Described) -> list[int]:
        if isinstance(leaf, Described):
            return [label for label, (holds, _) in enumerate(self.conditions) if leaf in holds]
        if isinstance(leaf, Letter):
            named = {label for name in leaf.symbols.names for label in self._by_kind.get(name, ())}
            return sorted(set(range(len(self))) - named if leaf.symbols.negated else named)
        return [
            label
            for label, kind in enumerate(self._kinds)
            if isinstance(kind, tuple)
            and leaf.lexical.holds(kind[0])
            and leaf.surface.holds(kind[1])
        ]


class _Named(NamedTuple):
    """What the leaves of some languages mention."""

    strings: frozenset[str]
    lexicals: frozenset[str]
    surfaces: frozenset[str]
    has_pairs: bool
    described: list[Described]

    @staticmethod
    def of(languages: Iterable[Regular]) -> _Named:
        nodes = list(subtrees(languages))
        pairs = [node for node in nodes if isinstance(node, Pair)]
        return _Named(
            frozenset(chain(*(node.symbols.names for node in nodes if isinstance(node, Letter)))),
            frozenset(chain(*(pair.lexical.names for pair in pairs))),
            frozenset(chain(*(pair.surface.names for pair in pairs))),
            bool(pairs),
            [node for node in nodes if isinstance(node, Described)],
        )


def _only(name: str) -> Symbols:
    return Symbols(frozenset({name}))


def _class(name: str, named: frozenset[str]) -> Symbols:
    return _only(name) if name in named else Symbols(named, negated=True)


def _zero_last(names: frozenset[str], stranger: str) -> list[str]:
    """Shortest words take the lowest labels, and read better without ZERO."""
    return [*sorted(names - {ZERO}), stranger, *names & {ZERO}]


def _strangers(named: frozenset[str]) -> Iterator[str]:
    candidates = chain("zyxwvutsrq", map(chr, count(ord("α"))))
    return (letter for letter in candidates if letter not in named and letter.isalpha())


def _check_size(labels: int) -> None:
    if labels > limit("states"):
        raise exceeded("states", "the automaton tells more than {} kinds of symbol apart")
