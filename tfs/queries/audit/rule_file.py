"""The faults of a twolc file by itself: all warnings, since it does not say what strings exist."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from tfs.errors import Message
from tfs.morphology.regular import ZERO, Constraint
from tfs.morphology.twolc import TwolcFile
from tfs.queries.audit.conflicts import conflicts, examples
from tfs.queries.audit.effects import Effect
from tfs.queries.audit.wording import joined, spelled, warning
from tfs.queries.audit.words import Words
from tfs.queries.derivation.layout import Frame, Layout, Span
from tfs.queries.derivation.records import Rule
from tfs.queries.derivation.space import Space


def audit_rule_file(file: TwolcFile) -> Iterator[Message]:
    rules = list(file.rules.values())
    frame = Frame(1, file.rule_set.pairs, tuple(map(Span, rules)), (Span(file.alphabet),))
    space = Space([Layout(frame, (0,))])
    letters = [*sorted({above for above, _ in frame.pairs} - {ZERO}), space.pairs[-1][0]]
    words = Words(space, frame, [(0,)], letters)
    conflicting: set[Constraint] = set()
    for spans, strings in conflicts(words, words.stems(letters, 1)):
        example = next(examples(words, strings, 1), None)
        if example is not None and len(spans) > 1:
            conflicting.update(span.template for span in spans)
            lexical = spelled(chain(*space.segments(example)))
            text = f"{joined(map(_cited, spans))} contradict each other: {lexical} has no form"
            yield warning(f"{text}; narrow one of them", spans[-1].template.location)
    gone: set[Constraint] = set()
    for rule in reversed(rules):
        effect = Effect(words, rule, gone)
        if effect.is_void:
            text = f'"{rule.name}" can never apply: it rejects no string of feasible pairs'
            yield warning(f"{text}; check its pairs and its contexts", rule.location)
        elif rule not in conflicting and (implying := effect.implying()):
            gone.add(rule)
            text = f'"{rule.name}" is already implied by {joined(map(_cited, implying))}'
            yield warning(f"{text}; remove it", rule.location)
    if words.longest is not None:
        text = "the rules together need too large an automaton, so contradictions are sought only"
        yield warning(f"{text} in strings of up to {words.longest} symbols", file.alphabet.location)


def _cited(span: Span) -> Rule:
    return Rule(f'"{span.template.name}"', span.template.location)
