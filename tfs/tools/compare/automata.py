"""Compares two automaton types or templates, as `tfs accept` reads them."""

from __future__ import annotations

from collections.abc import Iterable

from tfs.automata import acceptor as fsa
from tfs.logic.formula import Formula
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.rules import regular as r
from tfs.rules.acceptance import Recognizer
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.states import CONFIG
from tfs.rules.symbol_types import NamedSymbol
from tfs.syntax.source import Source
from tfs.syntax.terms import Term
from tfs.tools.compare.examples import plainest
from tfs.tools.compare.verdict import Verdict, Witness
from tfs.words.theory import MorphologyTheory


def compare_automata(theory: MorphologyTheory, *parsed: tuple[Term, Source]) -> Verdict:
    """If either is over pairs, both are."""
    recognizers = [Recognizer(theory, *each) for each in parsed]
    leader = max(recognizers, key=lambda recognizer: recognizer.of_pairs)
    of_pairs = leader.of_pairs
    languages = [
        theory.reader(of_pairs).language(theory.query(*each, of_pairs=of_pairs), CONFIG)
        for each in parsed
    ]
    automaton = CompiledAutomaton(leader, languages)
    alphabet = automaton.alphabet
    found = map(automaton.example, range(len(alphabet)))
    examples = [each.name if isinstance(each, NamedSymbol) else each for each in found]
    labels: Iterable[int] = range(len(alphabet))
    if of_pairs:
        nothing = alphabet.matching(r.Pair(r.just(ZERO), r.just(ZERO)))
        labels = {*alphabet.matching(r.Pair(r.ALL_SYMBOLS, r.ALL_SYMBOLS))}.difference(nothing)
        sides = {side for example in examples if isinstance(example, tuple) for side in example}
        for side in sorted(sides - {ZERO}, reverse=True):
            if len(own := alphabet.labels((side, side))) == 1:
                examples[own[0]] = side, side
    words = fsa.star(fsa.symbols(sorted(labels)))
    left, right = (fsa.intersection(automaton.compiled(each), words) for each in languages)

    def symbol(label: int) -> str | SymbolPair | Description:
        example = examples[label]
        if isinstance(example, Formula):
            return next(Search(theory, example).solutions()).describe()
        return example

    def witnesses(one: fsa.Acceptor, other: fsa.Acceptor) -> list[Witness]:
        word = plainest(fsa.difference(one, other), examples)
        return [] if word is None else [Witness(tuple(map(symbol, word)))]

    overlap = not fsa.intersection(left, right).is_empty()
    return Verdict(witnesses(left, right), witnesses(right, left), overlap)
