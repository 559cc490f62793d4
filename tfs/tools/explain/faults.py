"""Where in a string of pairs a rule is broken."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from tfs.automata.acceptor import Acceptor
from tfs.rules import regular as r
from tfs.rules.compiled.arrows import Prohibition, Restriction, clauses_of
from tfs.rules.compiled.languages import compile_where
from tfs.tools.explain.layout import Frame, Span
from tfs.tools.explain.space import Labels, Space


class Fault(NamedTuple):
    """The labels start:end are at fault; none, if something is missing there."""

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


def alternatives(space: Space, frame: Frame, label: int) -> list[int]:
    """The other feasible pairs with the same lexical side."""
    same = (i for i in space.labels(frame.pairs) if space.pairs[i][0] == space.pairs[label][0])
    return [other for other in same if other != label]


def faults(space: Space, frame: Frame, span: Span, labels: Labels) -> list[Fault]:
    """The labels have their seams, and the faults count them."""
    places, segment = [], 0  # where each label under the span stands, and then where it ends
    for at, label in enumerate((*labels, space.seam)):
        last = frame.size if span.end is None else span.end
        if span.start <= segment < last and (label != space.seam or segment == last - 1):
            places.append(at)
        segment += label == space.seam
    word = [labels[at] for at in places[:-1]]
    found: list[Fault] = []
    for clause in clauses(span.template.language):
        acceptor = space.language(clause)
        if acceptor.accepts(word):
            continue
        if isinstance(clause, Restriction | Prohibition):
            found += _centres(space, clause, word)
        else:
            at = weak_point(acceptor, word, lambda i: alternatives(space, frame, word[i]))
            found.append(Fault(at, min(at + 1, len(word)), certain=False))
    return [
        Fault(places[start], places[end - 1] + 1 if end > start else places[start], certain)
        for start, end, certain in sorted(set(found))
    ]


def _centres(space: Space, rule: Restriction | Prohibition, word: list[int]) -> Iterator[Fault]:
    centre, where = space.language(rule.centre), compile_where(rule.where, space.alphabet)
    edge, focus = len(space.alphabet), len(space.alphabet) + 1
    for start in range(len(word) + 1):
        state, end = 0, start
        while state >= 0:
            if centre.finals[state]:
                holds = where.accepts((edge, *word[:start], focus, *word[end:], edge))
                if holds == isinstance(rule, Prohibition):
                    yield Fault(start, end, certain=True)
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
