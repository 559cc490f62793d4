"""Rules and languages as the machine sees them: automata that read one pair of symbols a step."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from tfs.compiler.alphabet import Alphabet, PairAlphabet
from tfs.compiler.languages import compile_language
from tfs.compiler.tfsc import UNKNOWN
from tfs.morphology.recipes import Recipe, RuleSet
from tfs.morphology.regular import ZERO, Regular, SymbolPair, Symbols
from tfs.morphology.subtrees import subtrees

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
            alphabet = self.alphabet
            if not self._known.issuperset(languages):
                alphabet = Alphabet.of_pairs(self._pairs, languages)
            self._readers[languages] = Reader(alphabet, languages)
        return self._readers[languages]


class Reader:
    """The intersection of some languages, built as far as it is read. State -1 is dead."""

    def __init__(self, alphabet: PairAlphabet, languages: Sequence[Regular]) -> None:
        self._alphabet = alphabet
        self._acceptors = [compile_language(one, alphabet) for one in languages]
        self._states = [(0,) * len(languages)]
        self._numbers = {self._states[START]: START}
        self._labels: dict[SymbolPair, int] = {}
        self._steps: dict[tuple[int, int], int] = {}

    def step(self, state: int, pair: SymbolPair) -> int:
        """The pair must be feasible."""
        label = self._labels.get(pair)
        if label is None:
            label = self._alphabet.label(pair)
            assert label is not None
            self._labels[pair] = label
        target = self._steps.get((state, label))
        if target is None:
            target = self._steps[state, label] = self._follow(state, label)
        return target

    def accepts(self, state: int) -> bool:
        parts = zip(self._acceptors, self._states[state], strict=True)
        return all(acceptor.finals[part] for acceptor, part in parts)

    def _follow(self, state: int, label: int) -> int:
        parts = zip(self._acceptors, self._states[state], strict=True)
        targets = tuple([acceptor.step(part, label) for acceptor, part in parts])
        if -1 in targets:
            return -1
        if targets not in self._numbers:
            self._numbers[targets] = len(self._states)
            self._states.append(targets)
        return self._numbers[targets]


class Phonology:
    """A rule set, with its feasible pairs over the symbols of a whole lexicon."""

    def __init__(
        self, rule_set: RuleSet, symbols: list[str], readers: Readers | None = None
    ) -> None:
        languages = [rule.language for rule in rule_set.rules]
        self._changes = sorted(pair for pair in rule_set.pairs if pair[0] != pair[1])
        self._symbols = symbols
        self.reader = (readers or Readers(self._changes, languages)).reader
        self.rules = self.reader(*languages)
        self._realizations: dict[str, list[SymbolPair]] = {}

    def realizations(self, lexical: str) -> list[SymbolPair]:
        """The feasible pairs with this lexical side. Those for ZERO are the insertions."""
        if lexical not in self._realizations:
            identity = [] if lexical == ZERO else [(lexical, lexical)]
            changes = [pair for pair in self._changes if pair[0] == lexical]
            self._realizations[lexical] = identity + changes
        return self._realizations[lexical]

    def matching(self, lexical: Symbols, surface: Symbols) -> list[SymbolPair]:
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
