"""Finds a shortest word that tells cells apart, or that they share, and the rules behind it.

The intersection of a language's rules can be vast. So a search begins with few of them, and takes
in another only when the word that it has found fails on it. A rule that both sides have alike
cannot tell them apart, so two classes that share thirty rules are usually compared with none.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from string import ascii_lowercase

from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Inflection, Product
from tfs.rules.regular import ZERO
from tfs.tools.compare.cells import rewritten
from tfs.tools.compare.contrast import Contrast, Findings, Fit, Like, Reader, Word
from tfs.tools.compare.examples import oddness
from tfs.words.graph import Anything, Letters, Paradigm, Template, Unfilled, WordGraph

Rules = frozenset[Template]
Numbered = tuple[int, Paradigm]  # a paradigm, with the number of its class in the graph

_TOGETHER = 4  # rules of the other side that are run at once


class Judge:
    """`graph` has the paradigms of both sides, and those of any daughters."""

    def __init__(self, graph: WordGraph) -> None:
        self._automata = Automata()
        self._whole = whole = Product(graph, self._automata)
        inflections = list(whole.every_inflection())
        arcs = [arc for each in inflections for arc in each.all_arcs()]
        rules = {rule for each in inflections for rule in each.start.rules}
        self.rules = Rules(rule for rule in rules if rule.rank is None)
        # Ordered rules make the pairs, so no search can do without them.
        self._spans = {span.template for arc in arcs for span in arc.within} | (rules - self.rules)
        self.is_ordered = any(each.rank is not None for each in self._spans)
        self._spans.update(one for each in inflections for _, one in each.start.stems.conditions)
        self._pairs = {pair for pairs in {arc.pairs for arc in arcs} for pair in pairs}
        spelled = (arc.content.symbols for arc in arcs if isinstance(arc.content, Letters))
        self._letters = {*chain(*spelled)}
        self._letters.update(*(text for each in inflections for text in each.start.stems.constants))
        self._daughters = inflections[len(whole.inflections()) :]
        self._reader = cache(self._reader_for)
        self._inflections = cache(self._inflections_of)
        self._likes = cache(self._likes_of)

    def only_word(self, own: Numbered, others: Sequence[Numbered]) -> Word | None:
        """A shortest word of one cell that none of some others has."""
        if not self._daughters and any(own[1] == other for _, other in others):
            return None
        extra = self._telling_rules([own, *others])
        if not self._daughters:
            extra &= {rule for _, other in others for rule in other.starts[0].rules}
        trials = [extra]
        if len(extra) > _TOGETHER and len(others) == 1 and not self._daughters:
            trials = [Rules([rule]) for rule in sorted(extra, key=lambda rule: rule.key)]
        words = (self._word(own, others, rules, shared=False) for rules in trials)
        return min((word for word in words if word is not None), key=_plainness, default=None)

    def overlap(self, own: Numbered, other: Numbered) -> bool:
        return self._word(own, [other], Rules(), shared=True) is not None

    def findings(self, own: Numbered, others: Sequence[Numbered], fit: Fit) -> list[Findings]:
        """For whole paradigms: what is found from each start, with all the rules."""
        return self._findings(own, others, self.rules, fit)

    def may_differ(self, own: Numbered, others: Sequence[Numbered], fit: Fit) -> bool:
        """False if the others have all of a paradigm's words even without the shared rules."""
        found = self._findings(own, others, self._telling_rules([own, *others]), fit)
        return any(each.alone.cells for each in found)

    def accepts(self, cell: Numbered, word: Word, rules: Rules) -> bool:
        """Whether a cell has a word, if only these rules are run."""
        product = self._reader(rules).product
        symbols = sorted({letter[0] for letter in word if not isinstance(letter, Like)} - {ZERO})
        return Reader(product, symbols, self._marks).accepts(self._inflections(product, cell), word)

    def reads(self, cell: Numbered, word: Word) -> bool:
        """Whether a cell has the word's lexical string, whatever the rules make of that."""
        lexical = [pair[0] for pair in word if not isinstance(pair, Like) and pair[0] != ZERO]
        ordered = (each for each in self._spans if each.rank is not None)
        product = self._whole.without((*self.rules, *ordered))
        reader = Reader(product, sorted({*lexical}), self._marks)
        return reader.accepts(self._inflections(product, cell), tuple((s, s) for s in lexical))

    def rejecting(self, cell: Numbered, word: Word) -> Iterator[Template]:
        """The rules that reject a word: all, if each just stops some of a formed word's paths."""
        if not (self._daughters or self.is_ordered):
            yield from (rule for rule in cell[1].starts[0].rules if not self.admits(rule, word))
        elif self.accepts(cell, word, Rules()) and not self.accepts(cell, word, self.rules):
            rules = sorted(self.rules, key=lambda rule: (rule.name, rule.key))
            yield from [r for r in rules if not self.accepts(cell, word, Rules([r]))] or rules

    def admits(self, rule: Template, word: Word) -> bool:
        automaton, state = self._automata.get(rule), 0
        for letter in word:
            state = (
                state if isinstance(letter, Like) or state < 0 else automaton.step(state, letter)
            )
        return automaton.accepts(state)

    def _word(
        self, own: Numbered, others: Sequence[Numbered], rules: Rules, *, shared: bool
    ) -> Word | None:
        while True:
            (found,) = self._findings(own, others, rules, lambda *_: True)
            word = (found.shared if shared else found.alone).word
            if word is None:
                return None
            cells = [own, *others] if shared else [own]
            failed = (rule for cell in cells for rule in self.rejecting(cell, word))
            if (rule := next((each for each in failed if each not in rules), None)) is None:
                return word
            rules |= {rule}

    def _findings(
        self, own: Numbered, others: Sequence[Numbered], rules: Rules, fit: Fit
    ) -> list[Findings]:
        reader = self._reader(rules)
        rivals = [each for other in others for each in self._inflections(reader.product, other)]
        contrast = Contrast(reader, rivals, fit)
        return [contrast.findings(leader) for leader in self._inflections(reader.product, own)]

    def _telling_rules(self, paradigms: Iterable[Numbered]) -> Rules:
        """The rules that the two sides may not have alike."""
        if self.is_ordered:  # a rule that both have may read different outputs
            return self.rules
        alike: dict[int | None, list[Rules]] = {None: []}
        alike[None] += [Rules(start.rules) for _, one in paradigms for start in one.starts]
        for each in self._daughters:
            kind = None if each.word_class.is_formation else each.number
            alike.setdefault(kind, []).append(Rules(each.start.rules))
        return Rules().union(*(Rules.union(*s) - Rules.intersection(*s) for s in alike.values()))

    def _reader_for(self, rules: Rules) -> Reader:
        product = self._whole.without(self.rules - rules)
        symbols = self._symbols({*rules, *self._spans})
        return Reader(product, symbols, self._marks)

    def _symbols(self, templates: Collection[Template]) -> list[str]:
        """One symbol of each set that the templates and the feasible pairs treat alike."""
        scoped, ordered = bool(self._daughters), [t for t in templates if t.rank is not None]
        automata = [self._automata.get(each, scoped) for each in templates if each.rank is None]
        named = {symbol for each in automata for symbol in (*each.lexical, *each.surface)}
        changed = {lexical for lexical, surface in self._pairs if lexical != surface}
        apart = changed.union(self._letters, *map(self._automata.symbols, ordered))
        spare = (chr(code) for code in range(0x3B1, 0x3000) if chr(code) not in named | apart)
        symbols = {*named, *apart, *ascii_lowercase, next(spare)} - {ZERO}
        kinds: dict[object, str] = {}
        for symbol in sorted(symbols, key=lambda symbol: (oddness(symbol), symbol)):
            classes = [(a.lexical.get(symbol, 0), a.surface.get(symbol, 0)) for a in automata]
            kinds.setdefault(symbol if symbol in apart else tuple(classes), symbol)
        return list(kinds.values())

    def _inflections_of(self, product: Product, numbered: Numbered) -> list[Inflection]:
        number, paradigm = numbered
        paradigm = rewritten(
            paradigm,
            lambda a: a._replace(content=Anything()) if isinstance(a.content, Unfilled) else a,
        )
        return [Inflection(product, number, paradigm, start) for start in paradigm.starts]

    def _marks(self, inflection: Inflection) -> list[Like]:
        entries = self._likes(inflection.number)
        lemmas = inflection.word_class.lemmas
        return [Like(lemmas[e], inflection.number) for e in entries if inflection.readings(e)]

    def _likes_of(self, number: int) -> list[int]:
        """One entry of a class for each set of its cells that an entry can have."""
        own = {each.start.stems: each for each in self._daughters if each.number == number}
        kinds: dict[tuple[bool, ...], int] = {}
        for entry in range(len(self._whole.graph.classes[number].lemmas)):
            kinds.setdefault(tuple(bool(each.readings(entry)) for each in own.values()), entry)
        return list(kinds.values())


def _plainness(word: Word) -> tuple[int, int]:
    return len(word), sum(map(oddness, word))
