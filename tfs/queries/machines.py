"""The automaton that a term stands for, or that an AT&T file holds."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tfs.automata import acceptor as fsa
from tfs.automata import att
from tfs.automata.acceptor import Acceptor
from tfs.compiler.alphabet import Alphabet
from tfs.compiler.automaton import Automaton
from tfs.compiler.merging import compile_merged
from tfs.errors import TfsError
from tfs.morphology import regular as r
from tfs.morphology.acceptance import Recognizer
from tfs.morphology.recipes import RuleSet
from tfs.morphology.theory import MorphologyTheory
from tfs.queries.application import rule_sets
from tfs.queries.diagram import Diagram, diagram
from tfs.syntax.tdl import parse_term

Labelled = tuple[Acceptor, Sequence[att.Label]]


class Machine:
    def diagram(self) -> Diagram:
        raise NotImplementedError

    def labelled(self) -> Labelled:
        """The acceptor, with the symbol or the pair that each label stands for."""
        raise NotImplementedError


def read_machine(
    path: str | os.PathLike[str], dialect: str | None, symbols: str | os.PathLike[str] | None
) -> Machine:
    return _Imported(*att.read(path, dialect, symbols))


def machine_of(theory: MorphologyTheory, text: str) -> Machine:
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
class _Imported(Machine):
    acceptor: Acceptor
    symbols: list[str | None]

    def diagram(self) -> Diagram:
        others = r.Symbols(frozenset(filter(None, self.symbols)), negated=True)
        kinds = [r.Letter(r.just(symbol) if symbol else others) for symbol in self.symbols]
        return diagram(self.acceptor, [([kind], []) for kind in kinds])

    def labelled(self) -> Labelled:
        return self.acceptor, self.symbols


@dataclass
class _States(Machine):
    recognizer: Recognizer
    text: str

    @cached_property
    def _automaton(self) -> Automaton:
        return Automaton(self.recognizer)

    def diagram(self) -> Diagram:
        return diagram(self._automaton.acceptor, self._automaton.alphabet.conditions)

    def labelled(self) -> Labelled:
        if self.recognizer.of_pairs:
            return _transducer(rule_sets(self.recognizer.theory, self.text))
        symbols: list[str | None] = []
        for holds, fails in self._automaton.alphabet.conditions:
            kind = holds[0]
            if holds[1:] or fails or not isinstance(kind, r.Letter):
                raise TfsError(
                    f"{self.text.strip()} describes symbols by their features, and AT&T text has "
                    "only strings; name the symbols, or print it with tfs show --format states"
                )
            symbols.append(None if kind.symbols.negated else min(kind.symbols.names))
        return self._automaton.acceptor, symbols


@dataclass
class _Rules(Machine):
    theory: MorphologyTheory
    sets: list[RuleSet]

    def diagram(self) -> Diagram:
        """What every lexeme obeys would only clutter the picture of a rule."""
        common = {rule for rules in rule_sets(self.theory, "lexeme") for rule in rules.rules}
        if all(common.issuperset(rules.rules) for rules in self.sets):
            common.clear()
        ways = (
            tuple(rule.language for rule in rules.rules if rule not in common)
            for rules in self.sets
        )
        language = r.Union(tuple(map(r.Intersection, ways)))
        alphabet = Alphabet.of([language])
        return diagram(compile_merged(language, alphabet), alphabet.conditions)

    def labelled(self) -> Labelled:
        return _transducer(self.sets)


def _transducer(sets: list[RuleSet]) -> Labelled:
    """Over the feasible pairs, so that it maps strings as `tfs apply` does."""
    languages = [rule.language for rules in sets for rule in rules.rules]
    alphabet = Alphabet.of_pairs((pair for rules in sets for pair in rules.pairs), languages)
    ways = []
    for rules in sets:
        feasible = [
            label
            for label, pair in enumerate(alphabet.pairs)
            if pair in rules.pairs or pair[0] == pair[1]
        ]
        own = (compile_merged(rule.language, alphabet) for rule in rules.rules)
        ways.append(fsa.intersection(fsa.star(fsa.symbols([*feasible, alphabet.other])), *own))
    return fsa.union(*ways), [*alphabet.pairs, None]
