"""The lexical strings to which a frame's rules leave no form, by the rules that are at fault."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.rules.compiled.arrows import Prohibition, Restriction
from tfs.rules.regular import BOUNDARY
from tfs.tools.check.words import Words
from tfs.tools.explain.faults import clauses
from tfs.tools.explain.layout import Span
from tfs.tools.explain.space import Labels

_MOST = 40  # sets of rules for one frame


class Conflict(NamedTuple):
    """A single rule that bans some strings is a filter, and its strings are in no other's."""

    rules: tuple[Span, ...]
    strings: Acceptor  # lexical


def plain_letters(words: Words, used: set[str]) -> tuple[str, ...]:
    """Without the symbols that are always spelled as something else, unless an entry has them."""
    pairs = {words.space.pairs[i] for i in set(words.admitted.labels) - {words.space.seam}}
    abstract = {above for above, _ in pairs if (above, above) not in pairs} - used
    return tuple(one for one in words.letters if one not in abstract and one != BOUNDARY)


def _alignments(words: Words, lexical: Labels) -> Acceptor:
    return words.space.candidates(words.frame, words.space.spellings(fsa.word(lexical)))


def _culprits(words: Words, alignments: Acceptor) -> tuple[Span, ...]:
    """A template that joins several two-level rules by & counts as those."""
    space, frame = words.space, words.frame
    spans = space.culprits(frame.rules, frame, alignments)
    if len(spans) == 1:
        whole = spans[0]
        arrows = (
            c for c in clauses(whole.template.language) if isinstance(c, Restriction | Prohibition)
        )
        parts = [whole._replace(template=replace(whole.template, language=c)) for c in arrows]
        if len(parts) > 1 and space.under(parts, frame, alignments).is_empty():
            return space.culprits(parts, frame, alignments)
    return spans


def blamed(words: Words, lexical: Labels) -> tuple[Span, ...]:
    """The rules to name for one string that has no form."""
    alignments = _alignments(words, lexical)
    return words.space.blamed(_culprits(words, alignments), words.frame, alignments).rules


def conflicts(words: Words, among: Acceptor) -> list[Conflict]:
    """`among` has the pair strings that are worth asking about."""
    space = words.space
    candidates = fsa.intersection(words.examined, among)
    admitted = fsa.intersection(words.admitted, among)
    dead = left = fsa.difference(space.lexical(candidates), space.lexical(admitted))
    found: list[Conflict] = []
    while (lexical := left.shortest()) is not None and len(found) < _MOST:
        rules = _culprits(words, _alignments(words, lexical))
        spared = space.lexical(space.under(rules, words.frame, candidates))
        found.append(Conflict(rules, fsa.difference(dead, spared)))
        left = fsa.intersection(left, spared)
    banned = fsa.union(*(strings for rules, strings in found if len(rules) == 1))
    return [
        Conflict(rules, fsa.difference(strings, banned) if len(rules) > 1 else strings)
        for rules, strings in found
    ]


def examples(words: Words, strings: Acceptor, most: int) -> Iterator[Labels]:
    """Shortest first; but the very first is in small letters if that makes it no longer."""
    space = words.space
    small = [i for s, i in space.identity.items() if len(s) == 1 and (s.islower() or s == BOUNDARY)]
    first = strings.shortest()
    readable = fsa.intersection(strings, fsa.star(fsa.symbols([*small, space.seam]))).shortest()
    if readable is not None and first is not None and len(readable) == len(first):
        yield readable
    yield from strings.words(most)
