"""Joins the scripts of a formed word's signs, and marks which morphs each rule governs.

In *Stadt-häuser* the umlaut rule came with *Haus*. It reads the whole word, since its contexts may
lie anywhere, but it governs only the morphs of the signs that have it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from tfs.rules import regular as r
from tfs.rules.regular import Regular
from tfs.rules.scripts import NO_SCOPE, Morph, Script, Span, Strings, string_of
from tfs.rules.spelling import Speller, bound


class Part(NamedTuple):
    """One sign of a word. A word's parts are numbered from the top down and from left to right."""

    script: Script
    slots: Sequence[str]
    daughters: tuple[int, ...]


class Joined(NamedTuple):
    script: Script
    sources: list[tuple[int, int]]  # for each morph, its part and its number in the part's script
    stretches: dict[int, range]  # the morphs of each part, with those of its daughters


@lru_cache(4096)
def divided(span: Span) -> Span:
    """The span with its rules that have a centre as its scoped ones."""
    halves = [*map(_centred, span.templates)]
    return Span(
        tuple(rest for _, rest in halves if rest), tuple(rule for rule, _ in halves if rule)
    )


_centred = lru_cache(4096)(r.centred)


def joined(parts: Sequence[Part], speller: Speller) -> Iterator[Joined]:
    """There are several only where a stem can be split in several ways."""
    readings = [part.script.stems.readings(part.slots, speller.admits) for part in parts]
    return (_Joiner(parts, strings).joined() for strings in product(*readings))


@dataclass(slots=True)
class _Draft:
    morph: Morph  # as its own script has it
    source: tuple[int, int]
    spans: tuple[int, ...]  # but for the word's rules
    copy_of: int | None
    is_heard: bool


class _Joiner:
    def __init__(self, parts: Sequence[Part], strings: Sequence[Strings]) -> None:
        self._parts, self._strings = parts, strings
        self._spans = [Span(())]
        self._owners = [0]  # the part that brought each span
        self._drafts: list[_Draft] = []
        self._stretches: dict[int, range] = {}
        self._rules = [divided(part.script.spans[0]).scoped for part in parts]
        self._add(0, ())

    def _add(self, part: int, outer: tuple[int, ...]) -> None:
        script, drafts = self._parts[part].script, self._drafts
        numbers = {n: self._span(part, n) for n in range(len(script.spans))}
        start, placed = len(drafts), list[range]()
        for index, morph in enumerate(script.morphs):
            own = tuple(number for span in morph.spans if (number := numbers[span]))
            spans, first = (*own, *outer) if morph.is_heard else own, len(drafts)
            if morph.is_daughter:
                self._add(self._parts[part].daughters[morph.daughter or 0], spans)
            elif morph.copy_of is None:
                drafts.append(_Draft(morph, (part, index), spans, None, morph.is_heard))
            else:
                for at in placed[morph.copy_of]:
                    draft = drafts[at]
                    if draft.is_heard or morph.daughter is None:
                        original = at if draft.copy_of is None else draft.copy_of
                        copy = replace(draft, spans=spans, copy_of=original)
                        drafts.append(replace(copy, is_heard=morph.is_heard))
            placed.append(range(first, len(drafts)))
        self._stretches[part] = range(start, len(drafts))

    def _span(self, part: int, number: int) -> int:
        """The number of a part's span in the whole word; 0 if nothing is left of it."""
        script = self._parts[part].script
        span = script.spans[number]
        if number == 0:
            span = Span(divided(span).templates)
        elif any(number in morph.spans for morph in script.morphs if morph.daughter is not None):
            span = divided(span)
        if not span.templates and not span.scoped:
            return 0
        self._spans.append(bound(span, self._parts[part].slots))
        self._owners.append(part)
        return len(self._spans) - 1

    def joined(self) -> Joined:
        drafts, rules = self._drafts, self._rules
        speaking = {draft.source[0] for draft in drafts}
        every = dict.fromkeys(rule for own in rules for rule in own)
        # A rule that governs every morph needs no scope.
        scoped = tuple(rule for rule in every if not all(rule in rules[n] for n in speaking))
        self._spans[0] = Span(tuple(rule for rule in every if rule not in scoped), scoped)
        last = {span: at for at, draft in enumerate(drafts) for span in self._readers(draft)}
        copied = {draft.copy_of for draft in drafts}
        morphs = []
        for at, draft in enumerate(drafts):
            part, name, spans = draft.source[0], draft.morph.lexical, self._readers(draft)
            lexical = None if name is None else tuple(string_of(name, self._strings[part]) or ())
            ends = tuple(span for span in spans if last[span] == at)
            scopes = tuple(self._scope(span, part) for span in spans)
            copying = (draft.copy_of, at in copied, draft.is_heard)
            morphs.append(Morph(lexical, draft.morph.pairs, spans, ends, scopes, *copying))
        script = Script(tuple(morphs), tuple(self._spans))
        return Joined(script, [draft.source for draft in drafts], self._stretches)

    def _readers(self, draft: _Draft) -> tuple[int, ...]:
        return (*draft.spans, 0) if draft.is_heard else draft.spans

    def _scope(self, span: int, part: int) -> frozenset[tuple[Regular, bool]]:
        scoped = self._spans[span].scoped
        if span == 0:
            return frozenset((rule, rule in self._rules[part]) for rule in scoped) or NO_SCOPE
        return frozenset((rule, part == self._owners[span]) for rule in scoped) or NO_SCOPE
