"""The faults of a twolc file by itself: all warnings, since it does not say what strings exist."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from tfs.errors import Message
from tfs.rules.regular import ZERO, Constraint
from tfs.rules.twolc import TwolcFile
from tfs.tools.check.conflicts import Conflict, conflicts, examples
from tfs.tools.check.effects import Effect
from tfs.tools.check.wording import joined, spelled, warning
from tfs.tools.check.words import Words
from tfs.tools.explain.layout import Frame, Layout, Span
from tfs.tools.explain.space import Space

_TOLD = 5


def audit_rule_file(file: TwolcFile) -> Iterator[Message]:
    rules = list(file.rules.values())
    frame = Frame(1, file.rule_set.pairs, tuple(map(Span, rules)), (Span(file.alphabet),))
    space = Space([Layout(frame, (0,))])
    letters = (*sorted({above for above, _ in frame.pairs} - {ZERO}), space.pairs[-1][0])
    words = Words(space, frame, [(0,)], letters)
    found = [c for c in conflicts(words, space.strings(letters, 1)) if len(c.rules) > 1]
    conflicting = {span.template.name for conflict in found for span in conflict.rules}
    yield from _contradictions(words, [c for c in found if not c.strings.is_empty()])
    gone: set[Constraint] = set()
    for rule in reversed(rules):
        effect = Effect(words, rule, gone)
        if effect.is_void:
            text = f'"{rule.name}" can never apply: it rejects no string of feasible pairs'
            yield warning(f"{text}; check its pairs and its contexts", rule.location)
        elif rule.name not in conflicting and (implying := effect.implying()):
            gone.add(rule)
            text = f'"{rule.name}" is already implied by {_cited(implying)}'
            yield warning(f"{text}; remove it", rule.location)
    if words.longest is not None:
        text = "the rules together need too large an automaton, so contradictions are sought only"
        yield warning(f"{text} in strings of up to {words.longest} symbols", file.alphabet.location)


def _contradictions(words: Words, found: list[Conflict]) -> Iterator[Message]:
    """Those between the fewest rules. The rest mostly concern strings that no lexicon has."""
    told = sorted(found, key=lambda conflict: len(conflict.rules))[:_TOLD]
    for conflict in told:
        lexical = spelled(chain(*words.space.segments(next(examples(words, conflict.strings, 1)))))
        text = f"{_cited(conflict.rules)} contradict each other: {lexical} has no form"
        text += "; narrow one of them, unless no such string can occur"
        if conflict is told[-1] and len(found) > _TOLD:
            text += f"\n  at least {len(found) - _TOLD} more sets of rules contradict each other"
        yield warning(text, conflict.rules[-1].template.location)


def _cited(spans: Iterable[Span]) -> str:
    places = ((span.template.name, span.template.location) for span in spans)
    return joined(f'"{name}" (line {place and place.line})' for name, place in places)
