"""Rules and languages as the machine sees them: automata that read one pair of symbols a step."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cache
from itertools import chain
from operator import getitem

from tfs.automata.acceptor import Acceptor
from tfs.compiler.tfsc import UNKNOWN
from tfs.limits import exceeded, limit
from tfs.rules.compiled.alphabet import Alphabet, PairAlphabet
from tfs.rules.compiled.languages import compile_language
from tfs.rules.regular import ZERO, Regular, SymbolPair, Symbols, subtrees
from tfs.words.paradigms.recipes import Recipe, RuleSet

START = 0


def named_symbols(recipes: Collection[Recipe]) -> frozenset[str]:
    return Readers.of(recipes).alphabet.symbols


class Readers:
    """Compiles each language once, for all the rule sets whose pairs are among `pairs`.

    That is sound because whether a string is in a language does not depend on the other pairs.
    """

    def __init__(self, pairs: Iterable[SymbolPair], languages: Iterable[Regular]) -> None:
        self._pairs = frozenset(pairs)
        self._known = set(subtrees(languages))
        self.alphabet = Alphabet.of_pairs(self._pairs, self._known)
        self._readers: dict[tuple[Regular, ...], Reader] = {}
        self._columns = cache(lambda one: Columns(compile_language(one, self.alphabet)))

    @classmethod
    def of(cls, recipes: Collection[Recipe]) -> Readers:
        rule_sets = {recipe.rules for recipe in recipes}
        languages = chain(
            (recipe.shape for recipe in recipes),
            (language for recipe in recipes for _, language in recipe.conditions),
            (rule.language for rules in rule_sets for rule in rules.rules),
        )
        return cls(chain(*(rules.pairs for rules in rule_sets)), languages)

    def reader(self, *languages: Regular) -> Reader:
        if languages not in self._readers:
            known = self._known.issuperset(languages)
            home = self if known else Readers(self._pairs, languages)
            self._readers[languages] = Reader(home.alphabet, [*map(home._columns, languages)])
        return self._readers[languages]


class Reader:
    """The intersection of some languages, built as far as it is read. State -1 is dead."""

    def __init__(self, alphabet: PairAlphabet, parts: list[Columns]) -> None:
        self._alphabet = alphabet
        self._parts = parts
        self._finals = [part.acceptor.finals for part in parts]
        self._most = limit("states")
        self._states = [(0,) * len(parts)]
        self._numbers = {self._states[START]: START}
        self._by_pair: dict[SymbolPair, tuple[dict[int, int], list[_Column]]] = {}

    def step(self, state: int, pair: SymbolPair) -> int:
        """The pair must be feasible."""
        known, columns = self._by_pair.get(pair) or self._meet(pair)
        target = known.get(state)
        if target is None:
            targets = tuple(map(getitem, columns, self._states[state]))
            target = -1 if -1 in targets else self._numbers.setdefault(targets, len(self._states))
            if target == len(self._states):
                if target >= self._most:
                    raise exceeded("states", "the rules together need more than {} states")
                self._states.append(targets)
            known[state] = target
        return target

    def accepts(self, state: int) -> bool:
        return all(map(getitem, self._finals, self._states[state]))

    def _meet(self, pair: SymbolPair) -> tuple[dict[int, int], list[_Column]]:
        label = self._alphabet.label(pair)
        assert label is not None
        return self._by_pair.setdefault(pair, ({}, [part[label] for part in self._parts]))


class _Column(dict[int, int]):
    """Where one label leads from each state of an acceptor."""

    def __init__(self, acceptor: Acceptor, label: int) -> None:
        self._acceptor = acceptor
        self._label = label

    def __missing__(self, state: int) -> int:
        target = self[state] = self._acceptor.step(state, self._label)
        return target


class Columns(dict[int, _Column]):
    """An acceptor by label, so that one `map` takes a step in many."""

    def __init__(self, acceptor: Acceptor) -> None:
        self.acceptor = acceptor

    def __missing__(self, label: int) -> _Column:
        column = self[label] = _Column(self.acceptor, label)
        return column


class Phonology:
    """A rule set, with its feasible pairs over the symbols of a whole lexicon."""

    def __init__(
        self, rule_set: RuleSet, symbols: list[str], readers: Readers | None = None
    ) -> None:
        languages = [rule.language for rule in rule_set.rules]
        self._changes = sorted(pair for pair in rule_set.pairs if pair[0] != pair[1])
        self._symbols = symbols
        self.reader = (readers or Readers(self._changes, languages)).reader
        self.matching = cache(self._matching)
        self.rules = self.reader(*languages)
        self._realizations: dict[str, list[SymbolPair]] = {}

    def realizations(self, lexical: str) -> list[SymbolPair]:
        """The feasible pairs with this lexical side. Those for ZERO are the insertions."""
        if lexical not in self._realizations:
            identity = [] if lexical == ZERO else [(lexical, lexical)]
            changes = [pair for pair in self._changes if pair[0] == lexical]
            self._realizations[lexical] = identity + changes
        return self._realizations[lexical]

    def _matching(self, lexical: Symbols, surface: Symbols) -> list[SymbolPair]:
        """The feasible pairs whose sides are in these sets."""
        names = [ZERO, *self._symbols, UNKNOWN] if lexical.negated else sorted(lexical.names)
        return [
            pair
            for name in names
            if lexical.holds(name)
            for pair in self.realizations(name)
            if surface.holds(pair[1])
        ]

    def fits(self, language: Regular, string: str) -> bool:
        """Whether the language has feasible pairs whose lexical side is the string."""
        reader = self.reader(language)

        def after(states: set[int], lexical: str) -> set[int]:
            pairs = self.realizations(lexical)
            return {reader.step(state, pair) for state in states for pair in pairs} - {-1}

        def padded(states: set[int]) -> set[int]:
            while inserted := after(states, ZERO) - states:
                states |= inserted
            return states

        states = padded({START})
        for symbol in string:
            states = padded(after(states, symbol))
        return any(map(reader.accepts, states))
