"""The underlying forms that have some surface form, as a minimal acceptor.

To show that no stem is left without a form, a search has to meet every state of the rules
together, and German verbs have thousands. But most of those states admit the same lexical strings.
So the rules are intersected, their surface side is dropped, and the result is minimized. The few
states that remain stand in for the probe of all the rules.

A word is read as a marker for each morph, followed by the morph's symbols.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.compiler.pair_automata import PairAutomaton
from tfs.compiler.product import Inflection
from tfs.compiler.sounds import DEAD, Morph
from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.check.runners import Alphabet, Runner, Runners
from tfs.tools.check.search import Reader, Subset
from tfs.words.graph import Arc, Letters, Template

ROOM = 20_000  # states; the rules of a large twolc file together need millions

# A state of the acceptor is an item as a probe has them. Its last number is 1 between morphs.
_START: Subset = frozenset([(0, DEAD, 1)])


class Domains:
    """Inflections that have the same rules and kinds of morph share a domain."""

    def __init__(self, runners: Runners) -> None:
        self._runners = runners
        self._domain = cache(self._compiled)
        automata = runners.product.automata
        self._widened = cache(lambda rule, *labels: over_pairs(automata.get(rule), *labels))

    def of(self, inflection: Inflection) -> Domain | None:
        """None if it takes too many states, or has ordered rules. It has no daughters."""
        runners, rules = self._runners, inflection.start.rules
        if runners.ordered(inflection):
            return None
        spans = runners.only(rule for rule in runners.rules(inflection) if rule not in rules)
        morphs = (spans.morph(inflection, arc) for arc in inflection.all_arcs() if _is_morph(arc))
        return self._domain(rules, spans, frozenset(morphs), runners.alphabet_of(inflection))

    def spells_anything(self, inflection: Inflection) -> bool:
        """Whether its two-level rules give a form to every string, whatever ordered rules write.

        A cascade has far more states than these rules, and is then no part of the search.
        """
        runners, bare = self._runners, self._runners.only(())
        rules = tuple(runners.rules(inflection))
        spans = {span.template for arc in inflection.all_arcs() for span in arc.within}
        if any(span.two_sided and span.rank is None for span in spans):
            return False
        arcs = (Arc(a.content, 0, pairs=a.pairs) for a in inflection.all_arcs() if _is_morph(a))
        kinds = frozenset(bare.sounds.morph(arc, ()) for arc in arcs)
        alphabet = runners.alphabet_of(inflection)
        ruled, free = (self._domain(some, bare, kinds, alphabet) for some in (rules, ()))
        return bool(ruled and free and ruled.acceptor.minimized() == free.acceptor.minimized())

    def _compiled(
        self,
        rules: tuple[Template, ...],
        spans: Runner,
        kinds: frozenset[Morph],
        alphabet: Alphabet,
    ) -> Domain | None:
        morphs, symbols = list(kinds), (*alphabet.letters, ZERO)
        pairs = tuple(sorted({pair for m in morphs for one in symbols for pair in m.pairs(one)}))
        alignments = _alignments(spans, morphs, symbols, pairs)
        automata = (self._widened(rule, pairs, len(morphs)) for rule in rules)
        for automaton in sorted(automata, key=len):
            alignments = fsa.intersection(alignments, automaton)
            if len(alignments) > ROOM:
                return None
        labels = {above: label for label, (above, _) in enumerate(pairs)} | {ZERO: EPSILON}
        lexical = fsa.relabel(alignments, {at: labels[pair[0]] for at, pair in enumerate(pairs)})
        markers = {morph: len(pairs) + number for number, morph in enumerate(morphs)}
        return Domain(lexical, spans, markers, labels, alphabet)


def over_pairs(automaton: PairAutomaton, pairs: tuple[SymbolPair, ...], markers: int) -> Acceptor:
    """A rule with one label for each pair. It passes over the markers."""
    acceptor, classes = automaton.acceptor, [*map(automaton.label, pairs)]
    offsets, labels, targets = [0], list[int](), list[int]()
    for state in range(len(acceptor)):
        arcs = dict(acceptor.arcs(state))
        taken = [label for label, each in enumerate(classes) if each in arcs]
        labels += (*taken, *range(len(pairs), len(pairs) + markers))
        targets += [arcs[classes[label]] for label in taken] + [state] * markers
        offsets.append(len(labels))
    return Acceptor(offsets, labels, targets, acceptor.finals)


def _is_morph(arc: Arc) -> bool:
    """Whether it does more than carry facts."""
    return bool(arc.content != Letters(()) or arc.pairs or arc.within)


def _alignments(
    spans: Runner, morphs: list[Morph], symbols: Iterable[str], pairs: tuple[SymbolPair, ...]
) -> Acceptor:
    """Any row of the morphs, with the pairs that are feasible in each and that its spans admit."""
    labels = {pair: label for label, pair in enumerate(pairs)}
    states: list[tuple[Morph | None, int]] = [(None, spans.sounds.start(()))]
    numbers, arcs, finals = {states[0]: 0}, list[tuple[int, int, int]](), []
    for source, (morph, sound) in enumerate(states):
        steps = (step for one in symbols for step in morph.steps(sound, one)) if morph else ()
        moves = [(labels[pair], (morph, target)) for pair, target in steps]
        if (closed := morph.close(sound) if morph else sound) != DEAD:
            finals.append(source)
            moves += [(len(pairs) + at, (each, closed)) for at, each in enumerate(morphs)]
        for label, target in moves:
            if numbers.setdefault(target, len(states)) == len(states):
                states.append(target)
            arcs.append((source, label, numbers[target]))
    sources, read, targets = ([arc[at] for arc in arcs] for at in range(3))
    return fsa.from_arcs(sources, read, targets, finals)


class Domain:
    """It answers a search as `Probe(runners.whole)` would."""

    def __init__(
        self,
        acceptor: Acceptor,
        spans: Runner,
        markers: dict[Morph, int],
        labels: dict[str, int],
        alphabet: Alphabet,
    ) -> None:
        self.acceptor, self._spans, self._markers = acceptor, spans, markers
        self._reader = cache(lambda marker: _Reader(acceptor, marker, labels, alphabet))

    def start(self, _: Inflection) -> Subset:
        return _START

    def reader(self, inflection: Inflection, arc: Arc) -> _Reader:
        morph = self._spans.morph(inflection, arc)
        return self._reader(self._markers[morph] if _is_morph(arc) else None)

    def accepts(self, subset: Subset) -> bool:
        return any(self.acceptor.finals[state] for state, _, _ in subset)


class _Reader(Reader):
    """An arc that only carries facts has no `marker`."""

    def __init__(
        self, acceptor: Acceptor, marker: int | None, labels: dict[str, int], alphabet: Alphabet
    ) -> None:
        self._acceptor, self._marker = acceptor, marker
        self._labels, self._alphabet = labels, alphabet

    def __missing__(self, key: tuple[Subset, str]) -> Subset:
        label = self._labels.get(self._alphabet.representative(key[1]), EPSILON)
        targets = (self._acceptor.step(state, label) for state in self._entered(key[0]))
        following = self[key] = frozenset((state, DEAD, 0) for state in targets if state != DEAD)
        return following

    def _entered(self, subset: Subset) -> set[int]:
        step, marker = self._acceptor.step, self._marker
        return {step(at, marker) if new and marker is not None else at for at, _, new in subset}

    def read(self, subset: Subset, lexical: Iterable[str] | None) -> Subset:
        for symbol in lexical or ():
            subset = self[subset, symbol]
        while lexical is None:
            further = [self[subset, letter] for letter in self._alphabet.letters]
            before, subset = subset, subset.union(*further)
            if subset == before:
                break
        return frozenset((state, DEAD, 1) for state in self._entered(subset) - {DEAD})
