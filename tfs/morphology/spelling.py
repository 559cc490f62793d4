"""The surface strings of a list of pairs, found by the solver."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from tfs.limits import limit
from tfs.logic.formula import All, Formula, Is
from tfs.logic.solver import Search
from tfs.logic.store import Node
from tfs.logic.translation import chain
from tfs.morphology import regular as r
from tfs.morphology.derivatives import Probe, Term
from tfs.morphology.recipes import RuleSet
from tfs.morphology.regular import ALL_SYMBOLS, ZERO, Regular, SymbolPair
from tfs.morphology.shapes import follow
from tfs.morphology.state_types import Family
from tfs.morphology.theory import MorphologyTheory

Alignment = tuple[SymbolPair, ...]
UNKNOWN = "?"  # stands for a symbol that a solution leaves open
_MOST_TERMS = 200  # past this, a first look would cost more than solving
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


class Speller:
    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._types = theory.state_types
        self.derivatives = theory.state_types.derivatives
        self._rules: dict[RuleSet, tuple[Term, bool]] = {}
        self._by_surface: dict[RuleSet, dict[str, list[Probe]]] = {}
        self._lexical: dict[str, Formula] = {}

    def _of_rules(self, rules: RuleSet) -> tuple[Term, bool]:
        """The rules as one term, and whether they license any insertion."""
        if rules not in self._rules:
            term = self.derivatives.meet(self.derivatives.term(c.language) for c in rules.rules)
            self._rules[rules] = term, any(above == ZERO for above, _ in rules.pairs)
        return self._rules[rules]

    def alignments(self, rules: RuleSet, *languages: Term) -> Iterator[Alignment]:
        """The strings of feasible pairs that the rules and the languages admit, shortest first."""
        term = self.derivatives.meet((*languages, self._of_rules(rules)[0]))
        return self._solve(self._types.state(term, Family(True, True, rules.pairs)))

    def realizations(self, rules: RuleSet, lexical: Sequence[str]) -> Iterator[Alignment]:
        term, inserts = self._of_rules(rules)
        if inserts:
            return self.alignments(rules, self.derivatives.term(r.literal(lexical)))
        # The list itself is known, so the states are those of the rules alone, which words share.
        words = self._theory.words
        assert words.null is not None and words.first is not None and words.rest is not None
        pairs = [self._lexical_pair(symbol) for symbol in lexical]
        given = chain(pairs, Is(words.null), words.first, words.rest, None)
        return self._solve(All((given, self._types.state(term, Family(True, True, rules.pairs)))))

    def might_spell(self, rules: RuleSet, language: Term, word: str) -> bool:
        """False only if no string of feasible pairs in the language has this surface."""
        if rules not in self._by_surface:
            self._by_surface[rules] = {}
            for pair in rules.pairs:
                self._by_surface[rules].setdefault(pair[1], []).append(Probe(*pair, is_pair=True))
        probes, derivatives = self._by_surface[rules], self.derivatives
        if any(len(below) > 1 for below in probes):
            return True
        terms = [language]
        for letter in (*word, None):
            for term in terms:  # it grows as deletions are followed
                deleted = {derivatives.derive(term, probe) for probe in probes.get(ZERO, ())}
                terms += deleted.difference(terms, (derivatives.nothing,))
                if len(terms) > _MOST_TERMS:
                    return True
            if letter is not None:
                here = (Probe(letter, letter, True), *probes.get(letter, ()))
                following = {derivatives.derive(term, probe) for term in terms for probe in here}
                terms = list(following - {derivatives.nothing})
                if not terms:
                    return False
        return any(map(derivatives.nullable, terms))

    def _lexical_pair(self, symbol: str) -> Formula:
        if symbol not in self._lexical:
            self._lexical[symbol] = self._types.pair(r.just(symbol), ALL_SYMBOLS)
        return self._lexical[symbol]

    def _solve(self, formula: Formula) -> Iterator[Alignment]:
        for solution in Search(self._theory, formula).solutions():
            yield self.read(solution.root)

    def read(self, pairs: Node | None) -> Alignment:
        words, text = self._theory.words, self._theory.grammar.hierarchy.text
        alignment = []
        while (pair := follow(pairs, (words.first,))) is not None:
            sides = (follow(pair, (side,)) for side in (words.lexical, words.surface))
            above, below = (text(side.type) if side else None for side in sides)
            alignment.append(
                (UNKNOWN if above is None else above, UNKNOWN if below is None else below)
            )
            pairs = follow(pairs, (words.rest,))
        return tuple(alignment)


def surfaces(alignments: Iterable[Alignment]) -> tuple[list[str], bool]:
    """The distinct surface strings, shortest first, and whether the limit cut them short."""
    found: dict[str, None] = {}
    for alignment in alignments:
        found[surface(alignment)] = None
        if len(found) > limit("results"):
            break
    ordered = sorted(found, key=lambda text: (len(text), text))
    return ordered[: limit("results")], len(found) > limit("results")
