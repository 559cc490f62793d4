"""The surface strings of a list of pairs, found by expanding its state types."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

from tfs.limits import limit
from tfs.logic.formula import Formula
from tfs.logic.solver import Search
from tfs.logic.store import Node
from tfs.rules import regular as r
from tfs.rules.derivatives import Term
from tfs.rules.regular import ALL_SYMBOLS, ZERO, Regular, SymbolPair
from tfs.rules.scripts import script
from tfs.rules.shapes import list_items, sides_of
from tfs.rules.state_types import Family
from tfs.rules.walks import Walker, is_concrete
from tfs.words.paradigms.recipes import RuleSet
from tfs.words.theory import MorphologyTheory

Alignment = tuple[SymbolPair, ...]
Strings = Sequence[Sequence[str]]
UNKNOWN = "?"  # stands for a symbol that a solution leaves open
_WHOLE = r.Slot(0)
_DELETION = r.Pair(ALL_SYMBOLS, r.just(ZERO))


def surface(alignment: Alignment) -> str:
    return "".join(below for _, below in alignment)


def spelled(word: str, symbols: Iterable[str]) -> Regular:
    """The pair strings whose surface is a word, however its letters are grouped into symbols."""
    longer = {symbol for symbol in symbols if len(symbol) > 1 and symbol in word}
    suffixes: list[Regular] = [r.EMPTY] * (len(word) + 1)
    if not longer:
        letters = tuple(r.Pair(ALL_SYMBOLS, r.just(letter)) for letter in word)
        return r.Ignoring(r.Concatenation(letters), _DELETION)
    for at in reversed(range(len(word))):
        here = [word[at], *(symbol for symbol in longer if word.startswith(symbol, at))]
        suffixes[at] = r.Union(
            tuple(
                r.Concatenation((r.Pair(ALL_SYMBOLS, r.just(s)), suffixes[at + len(s)]))
                for s in here
            )
        )
    return r.Ignoring(suffixes[0], _DELETION)


def read_pair(theory: MorphologyTheory, pair: Node) -> SymbolPair:
    above, below = sides_of(theory, pair)
    return UNKNOWN if above is None else above, UNKNOWN if below is None else below


class Speller:
    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._types = theory.state_types
        self.derivatives = theory.state_types.derivatives
        self.script = cache(script)
        self._rules = cache(self._of_rules)
        self._walker = cache(self._walker_of)
        self._walkers = cache(partial(Walker, self.derivatives))

    def _of_rules(self, rules: RuleSet) -> Term:
        return self.derivatives.meet(self.derivatives.term(rule.language) for rule in rules.rules)

    def _walker_of(self, rules: RuleSet) -> Walker | None:
        concrete = all(is_concrete(rule.language) for rule in rules.rules)
        return self._walkers(rules.pairs) if concrete else None

    def alignments(self, rules: RuleSet, *languages: Term) -> Iterator[Alignment]:
        """The strings of feasible pairs that the rules and the languages admit, shortest first."""
        term = self.derivatives.meet((*languages, self._rules(rules)))
        return self._solve(self._types.state(term, Family(True, True, rules.pairs)))

    def spellings(self, rules: RuleSet, shape: Regular, slots: Strings) -> Iterator[Alignment]:
        """The alignments of a shape with strings in its slots."""
        walker = self._walker(rules)
        found = walker.alignments(self._rules(rules), self.script(shape), slots) if walker else None
        if found is not None:
            return iter(found)
        return self.alignments(rules, self.derivatives.term(shape, tuple(map(r.literal, slots))))

    def realizations(self, rules: RuleSet, lexical: Sequence[str]) -> Iterator[Alignment]:
        return self.spellings(rules, _WHOLE, [lexical])

    def _solve(self, formula: Formula) -> Iterator[Alignment]:
        for solution in Search(self._theory, formula).solutions():
            yield self.read(solution.root)

    def read(self, pairs: Node | None) -> Alignment:
        items, _ = list_items(self._theory, pairs)
        return tuple(read_pair(self._theory, item) for item in items)


def surfaces(alignments: Iterable[Alignment]) -> tuple[list[str], bool]:
    """The distinct surface strings, shortest first, and whether the limit cut them short."""
    found: dict[str, None] = {}
    for alignment in alignments:
        found[surface(alignment)] = None
        if len(found) > limit("results"):
            break
    ordered = sorted(found, key=lambda text: (len(text), text))
    return ordered[: limit("results")], len(found) > limit("results")
