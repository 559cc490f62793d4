"""The automaton that a term stands for, or that an AT&T file holds."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import TypeVar

from tfs.automata import acceptor as fsa
from tfs.automata import att
from tfs.automata.acceptor import Acceptor, from_arcs
from tfs.errors import TfsError
from tfs.limits import DEFAULTS, exceeded, limit
from tfs.progress import tracked
from tfs.rules import regular as r
from tfs.rules.acceptance import Recognizer, Symbol, paired, split, written
from tfs.rules.compiled.alphabet import Alphabet, OpenAlphabet
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.rules.compiled.merging import MergedAlphabet, compile_merged
from tfs.rules.regular import RuleSet
from tfs.rules.regular.spelled_out import Step
from tfs.rules.symbol_types import NamedSymbol
from tfs.syntax.tdl import parse_term
from tfs.tools.application import lexical_symbols, rule_sets
from tfs.tools.diagram import Diagram, diagram
from tfs.words.theory import MorphologyTheory

Labelled = tuple[Acceptor, Sequence[att.Label]]
_S = TypeVar("_S", bound=Symbol)
Walk = list[tuple[str, list[int]]]

_ARCS_PER_STATE = 5  # of the limit; Apertium's Turkish rules need 3


class AutomatonView:
    def diagram(self) -> Diagram:
        raise NotImplementedError

    def labelled(self) -> Labelled:
        """The acceptor, with the symbol or the pair that each label stands for."""
        raise NotImplementedError

    def walk(self, word: str) -> Walk:
        """Each symbol of the word, with the states of the diagram that are reached after it."""
        raise NotImplementedError


def read_view(
    path: str | os.PathLike[str], dialect: str | None, symbols: str | os.PathLike[str] | None
) -> AutomatonView:
    return _Imported(*att.read(path, dialect, symbols))


def view_of(theory: MorphologyTheory, text: str) -> AutomatonView:
    """Of a state or a template, or of the two-level rules that a rule type or a class has."""
    term, source = parse_term(text)
    if theory.is_automaton(term):
        return _States(Recognizer(theory, term, source), text)
    types = theory.names.types_at_root(term)
    subsumes, lexeme = theory.grammar.hierarchy.subsumes, theory.words.lexeme
    theory.formula(term, source)  # an unknown name is the first thing to report
    if lexeme is None or not any(subsumes(lexeme, type) for type in types):
        raise TfsError(
            f"{text.strip()} is not an automaton; give a state, a / template /, a two-level "
            "rule or a word class"
        )
    return _Rules(theory, rule_sets(theory, text))


@dataclass
class _Imported(AutomatonView):
    acceptor: Acceptor
    symbols: list[str | None]

    def diagram(self) -> Diagram:
        others = r.Symbols(frozenset(filter(None, self.symbols)), negated=True)
        kinds = [r.Letter(r.just(symbol) if symbol else others) for symbol in self.symbols]
        return diagram(self.acceptor, [([kind], []) for kind in kinds])

    def labelled(self) -> Labelled:
        return self.acceptor, self.symbols

    def walk(self, word: str) -> Walk:
        labels = {symbol: [label] for label, symbol in enumerate(self.symbols)}
        letters = split(word, filter(None, self.symbols))
        return _walk(self.acceptor, letters, lambda s: labels.get(s) or labels.get(None, []))


@dataclass
class _States(AutomatonView):
    recognizer: Recognizer
    text: str

    @cached_property
    def _automaton(self) -> CompiledAutomaton:
        return CompiledAutomaton(self.recognizer)

    def diagram(self) -> Diagram:
        return diagram(self._automaton.acceptor, self._automaton.alphabet.conditions)

    def labelled(self) -> Labelled:
        if self.recognizer.of_pairs:
            theory = self.recognizer.theory
            return _transducer(rule_sets(theory, self.text), theory.steps.known)
        symbols: dict[str | None, int] = {}
        merged = {}
        for label, (holds, _) in enumerate(self._automaton.alphabet.conditions):
            kind = holds[0]
            symbol = None
            if isinstance(kind, r.Letter) and not kind.symbols.negated:
                (symbol,) = kind.symbols.names
            elif isinstance(example := self._automaton.example(label), NamedSymbol):
                symbol = example.name
            merged[label] = symbols.setdefault(symbol, len(symbols))
        acceptor = self._automaton.acceptor
        sizes = Counter(merged.values())
        for state in range(len(acceptor)):
            arcs = Counter((merged[label], target) for label, target in acceptor.arcs(state))
            if any(count < sizes[label] for (label, _), count in arcs.items()):
                raise TfsError(
                    f"{self.text.strip()} describes symbols by their features, and AT&T text has "
                    "only strings; name the symbols, or print it with tfs show --format tdl"
                )
        return fsa.relabel(acceptor, merged), [*symbols]

    def walk(self, word: str) -> Walk:
        automaton = self._automaton
        return _walk(automaton.acceptor, self.recognizer.symbols(word), automaton.labels)


@dataclass
class _Rules(AutomatonView):
    theory: MorphologyTheory
    sets: list[RuleSet]

    @cached_property
    def _compiled(self) -> tuple[Acceptor, OpenAlphabet]:
        """What every lexeme obeys would only clutter the picture of a rule."""
        common = {rule for rules in rule_sets(self.theory, "lexeme") for rule in rules.rules}
        if all(common.issuperset(rules.rules) for rules in self.sets):
            common.clear()
        ways = [[one.language for one in rules.rules if one not in common] for rules in self.sets]
        alphabet = Alphabet.of(chain(*ways))
        every = range(len(alphabet))
        return fsa.union(*(_together(way, alphabet, every) for way in ways)), alphabet

    def diagram(self) -> Diagram:
        acceptor, alphabet = self._compiled
        return diagram(acceptor, alphabet.conditions)

    def labelled(self) -> Labelled:
        return _transducer(self.sets, self.theory.steps.known)

    def walk(self, word: str) -> Walk:
        acceptor, alphabet = self._compiled
        names = Alphabet.of_pairs((), _languages(self.sets)).symbols
        return _walk(acceptor, [*paired(split(word, names), word)], alphabet.labels)


def _walk(acceptor: Acceptor, symbols: Sequence[_S], labels: Callable[[_S], list[int]]) -> Walk:
    steps, states = [], {0}
    for symbol in symbols:
        states = {acceptor.step(state, one) for state in states for one in labels(symbol)} - {-1}
        steps.append((written([symbol]), sorted(states)))
    return steps


def _languages(sets: list[RuleSet]) -> list[r.Regular]:
    return [rule.language for rules in sets for rule in rules.rules]


def _transducer(sets: list[RuleSet], steps: Iterable[Step] = ()) -> Labelled:
    """Over the feasible pairs, so that it maps strings as `tfs apply` does."""
    pairs = {pair for rules in sets for pair in rules.pairs}
    own = [step for step in steps if step.pair in pairs]
    pairs.update((letter, letter) for step in own for letter in step.letters)
    alphabet = Alphabet.of_pairs(pairs, _languages(sets))
    ways = []
    for rules in sets:
        feasible = [
            label
            for label, pair in enumerate(alphabet.pairs)
            if pair in rules.pairs or pair[0] == pair[1]
        ]
        ways.append(_together(_languages([rules]), alphabet, [*feasible, alphabet.other]))
    acceptor, labels = fsa.union(*ways), list[att.Label]([*alphabet.pairs, None])
    if own:
        return _spelled_out(acceptor, labels, own, lexical_symbols(sets))
    return acceptor, labels


def _spelled_out(
    acceptor: Acceptor, labels: list[att.Label], steps: list[Step], lexical: set[str]
) -> Labelled:
    """With an arc for each letter of a step. Were *gu* a symbol, foma would find it in *agua*."""
    spellings: dict[att.Label, Sequence[att.Label]] = {step.pair: step.spelling for step in steps}
    spellings |= {(text, text): () for _, text in (s.pair for s in steps) if text not in lexical}
    numbers: dict[att.Label, int] = {}
    paths = [
        [numbers.setdefault(each, len(numbers)) for each in spellings.get(label, [label])]
        for label in labels
    ]
    sources, symbols, targets, fresh = [], [], [], count(len(acceptor))
    for state in range(len(acceptor)):
        for label, target in acceptor.arcs(state):
            if path := paths[label]:
                between = [next(fresh) for _ in path[1:]]
                sources += [state, *between]
                symbols += path
                targets += [*between, target]
    finals = [state for state, final in enumerate(acceptor.finals) if final]
    return from_arcs(sources, symbols, targets, finals).minimized(), [*numbers]


def _together(rules: list[r.Regular], alphabet: Alphabet, labels: Iterable[int]) -> Acceptor:
    """One acceptor for all the rules, over some labels. Each rule may multiply its size, so it is
    refused as soon as it is too large, and not minutes later when memory runs out."""
    merged = MergedAlphabet(alphabet, labels, rules)
    acceptor = fsa.star(fsa.symbols(range(len(merged))))
    room = _ARCS_PER_STATE * max(limit("states"), DEFAULTS["states"])
    each = [compile_merged(rule, merged) for rule in tracked(rules, "compiling rules")]
    each.sort(key=lambda rule: len(rule) > 1)  # a rule of one state only removes arcs
    for done, rule in enumerate(tracked(each, "intersecting rules"), 1):
        acceptor = fsa.intersection(acceptor, rule)
        if len(acceptor.labels) > room:
            raise exceeded(
                "states",
                f"{done} of these {len(rules)} rules already make an automaton of "
                f"{len(acceptor.labels):,} arcs, more than the limit of {{}} states allows; take "
                "one rule at a time, or use tfs apply, which needs no such automaton",
            )
    return merged.unmerged(acceptor)
