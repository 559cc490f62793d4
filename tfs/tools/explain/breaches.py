"""Where in a string of pairs a rule is broken.

An automaton fails at the end of a context, but the fault is at the centre: `+:e <=> t _ s` is
broken by the boundary of *bet+st*, not by the *s*. So a rule is taken apart into its clauses, and
the centre and the contexts of each are matched separately.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from tfs.automata.acceptor import Acceptor
from tfs.rules import regular as r
from tfs.rules.compiled.arrows import Prohibition, Restriction, clauses_of
from tfs.rules.compiled.languages import compile_language, compile_where
from tfs.rules.compiled.pair_classes import PairClasses
from tfs.rules.regular import SymbolPair
from tfs.tools.explain.search import Step, feasible
from tfs.tools.explain.underlying import Scope, Underlying
from tfs.words.graph import Template

Labels = Sequence[int]


class Breach(NamedTuple):
    """The steps start:end are at fault; none, if something is missing there."""

    start: int
    end: int
    certain: bool  # they are the centre of a rule with an arrow, and no guess


def clauses(language: r.Regular) -> list[r.Regular]:
    """The languages that a template joins by &, with each rule taken apart."""
    if isinstance(language, r.Rule):
        return [*clauses_of(language)]
    if not isinstance(language, r.Intersection) or not language.parts:
        return [language]
    return [clause for part in language.parts for clause in clauses(part)]


def breaches(word: Underlying, scope: Scope, steps: Sequence[Step]) -> list[Breach]:
    """The places at which an alignment of the word breaks one of its templates."""
    alphabet, parts = _compiled(scope.template, scope.is_scoped)
    seen = [
        (at, s.morph, s.pair) for at, s in enumerate(steps) if s.pair and s.morph in scope.reads
    ]

    def label(morph: int, pair: SymbolPair) -> int:
        above, below = alphabet.lexical.get(pair[0], 0), alphabet.surface.get(pair[1], 0)
        return alphabet.labels[morph in scope.governs][above][below]

    def respellings(index: int) -> Iterator[int]:
        _, morph, (lexical, _) = seen[index]
        return (label(morph, pair) for pair in feasible(word.morphs[morph][1].arc, lexical))

    labels = [label(morph, pair) for _, morph, pair in seen]
    found: set[Breach] = set()
    for clause, acceptor in parts:
        if acceptor.accepts(labels):
            continue
        if isinstance(clause, Restriction | Prohibition):
            found.update(_centres(alphabet, clause, labels))
        else:
            at = weak_point(acceptor, labels, respellings)
            found.add(Breach(at, min(at + 1, len(labels)), certain=False))
    last = max(scope.reads, default=-1)
    places = [*(at for at, _, _ in seen), sum(step.morph <= last for step in steps)]
    return [
        Breach(places[start], places[end - 1] + 1 if end > start else places[start], certain)
        for start, end, certain in sorted(found)
    ]


@lru_cache(maxsize=256)
def _compiled(
    template: Template, is_scoped: bool
) -> tuple[PairClasses, list[tuple[r.Regular, Acceptor]]]:
    language = r.scoped(template.language) if is_scoped else template.language
    alphabet = PairClasses(language)
    return alphabet, [(clause, compile_language(clause, alphabet)) for clause in clauses(language)]


def _centres(
    alphabet: PairClasses, clause: Restriction | Prohibition, word: list[int]
) -> Iterator[Breach]:
    centre = compile_language(clause.centre, alphabet)
    where = compile_where(clause.where, alphabet)
    edge, focus = len(alphabet), len(alphabet) + 1
    for start in range(len(word) + 1):
        state, end = 0, start
        while state >= 0:
            if centre.finals[state]:
                holds = where.accepts((edge, *word[:start], focus, *word[end:], edge))
                if holds == isinstance(clause, Prohibition):
                    yield Breach(start, end, certain=True)
            state = centre.step(state, word[end]) if end < len(word) else -1
            end += 1


def dead_point(acceptor: Acceptor, word: Labels) -> int:
    """The first label after which nothing is accepted; the length if the word only ends too soon,
    and one more if it is accepted."""
    state = 0
    for at, label in enumerate(word):
        state = acceptor.step(state, label)
        if state < 0:
            return at
    return len(word) + acceptor.finals[state]


def weak_point(acceptor: Acceptor, word: Labels, others: Callable[[int], Iterable[int]]) -> int:
    """The last place at which another label would get the word past its dead point, else that."""
    dead = dead_point(acceptor, word)
    for at in reversed(range(min(dead + 1, len(word)))):
        if any(dead_point(acceptor, (*word[:at], o, *word[at + 1 :])) > dead for o in others(at)):
            return at
    return dead
