"""One underlying form under its rules: its alignments, each with its reasons."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import accumulate
from unicodedata import normalize

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON
from tfs.limits import limit
from tfs.rules.acceptance import written
from tfs.rules.regular import BOUNDARY, ZERO, Constraint, SymbolPair
from tfs.tools.explain.closest import Attempt, Step, closest
from tfs.tools.explain.faults import Fault, alternatives, faults
from tfs.tools.explain.layout import Layout, Span
from tfs.tools.explain.records import Alignment, Change, Rule, Violation
from tfs.tools.explain.space import Blame, Space


class Spelling:
    """The layout has no open slot. `cite` names a template as this word has it."""

    def __init__(self, space: Space, layout: Layout, cite: Callable[[Constraint], Rule]) -> None:
        self._space = space
        self._frame = frame = layout.frame
        self._cite = cite
        self._skeleton = space.skeleton(layout.segments)
        self._candidates = space.candidates(frame, self._skeleton)
        self._rules = [space.span(span, frame) for span in frame.rules]
        self.attempt = cache(self._attempt)
        self._admitted = fsa.intersection(self._candidates, *self._rules)

    @property
    def fits(self) -> bool:
        """Whether there is an underlying form at all."""
        return not self._candidates.is_empty()

    @property
    def misfits(self) -> list[Rule]:
        """The templates that leave no underlying form."""
        spans = self._space.culprits(self._frame.shapes, self._frame, self._skeleton)
        return [self._cite(span.template) for span in spans if span.template.location]

    @cached_property
    def forms(self) -> list[str]:
        """Shortest first, and one more than the limit on results allows if there are more."""
        symbols = sorted({below for _, below in self._space.pairs} - {ZERO})
        numbers = {symbol: number for number, symbol in enumerate(symbols)}
        sides = {i: numbers.get(below, EPSILON) for i, (_, below) in enumerate(self._space.pairs)}
        surfaces = fsa.relabel(self._admitted, {**sides, self._space.seam: EPSILON})
        words = surfaces.words(limit("results") + 1)
        return list(dict.fromkeys("".join(symbols[i] for i in word) for word in words))

    @cached_property
    def _conflict(self) -> Blame:
        space, frame, candidates = self._space, self._frame, self._candidates
        if self.forms or not self.fits:
            return Blame((), candidates)
        return space.blamed(space.culprits(frame.rules, frame, candidates), frame, candidates)

    @property
    def conflict(self) -> list[Rule]:
        """A minimal set of rules that leave no form."""
        return [self._cite(span.template) for span in self._conflict.rules]

    def dilemma(self) -> list[Alignment]:
        """For each rule of the conflict, the best alignment that satisfies the others."""
        found, (rules, candidates) = [], self._conflict
        for span in rules:
            others = [other for other in rules if other is not span]
            allowed = self._space.under(others, self._frame, candidates)
            found.append(self.alignment(closest(self._space, allowed, self._rules)))
        return found

    def _attempt(self, form: str) -> Attempt:
        composed = (one for one in self.forms if normalize("NFC", one) == form)
        return closest(self._space, self._candidates, self._rules, next(composed, form))

    def alignment(self, attempt: Attempt) -> Alignment:
        space = self._space
        shown = [step for step in attempt.steps if step.label != space.seam]
        pairs = [step.unlicensed or space.pairs[step.label or 0] for step in shown]
        labels = [step.label for step in attempt.steps if step.label is not None]
        before = accumulate((step.label != space.seam for step in attempt.steps), initial=1)
        steps = (*attempt.steps, Step(space.seam))
        positions = [n for n, step in zip(before, steps, strict=True) if step.label is not None]
        violations = [
            Violation(at, None, f"no rule licenses {written([pair])} {_where(pairs, at)}")
            for at, step in enumerate(shown, 1)
            if (pair := step.unlicensed)
        ]
        guessed = {violation.position for violation in violations}
        for span in self._frame.rules:
            for fault in faults(space, self._frame, span, labels):
                at = positions[fault.start]
                if at not in guessed:
                    text = self._objection(span, labels, fault, _where(pairs, at))
                    violations.append(Violation(at, self._cite(span.template), text))
        wrong = {violation.position for violation in violations}
        changes = [
            self._change(labels, index, positions[index])
            for index, label in enumerate(labels)
            if label != space.seam and len(set(space.pairs[label])) > 1
            if positions[index] not in wrong
        ]
        return Alignment(
            pairs, changes, sorted(dict.fromkeys(violations), key=lambda v: v.position)
        )

    def _objection(self, span: Span, labels: list[int], fault: Fault, where: str) -> str:
        space, rule = self._space, self._cite(span.template)
        found = [space.pairs[i] for i in labels[fault.start : fault.end] if i != space.seam]
        remedies = " or ".join(written([pair]) for pair in self._remedies(span, labels, fault))
        if not found:
            return f"{rule} demands {remedies or 'more'} {where}"
        allows = f"; it allows {remedies}" if remedies else ""
        return f"{rule} rejects {written(found)} {where}{allows}"

    def _remedies(self, span: Span, labels: list[int], fault: Fault) -> Iterator[SymbolPair]:
        """The pairs that no rule would object to in this place."""
        space, frame = self._space, self._frame
        if fault.end == fault.start:
            others = [i for i in space.labels(frame.pairs) if space.pairs[i][0] == ZERO]
        else:
            others = alternatives(space, frame, labels[fault.start]) * (
                fault.end == fault.start + 1
            )
        for other in others:
            mended = [*labels[: fault.start], other, *labels[fault.end :]]
            left = faults(space, frame, span, mended)
            is_bare_boundary = space.pairs[other] == (BOUNDARY, BOUNDARY)
            if not is_bare_boundary and not any(f.start <= fault.start <= f.end for f in left):
                yield space.pairs[other]

    def _change(self, labels: list[int], index: int, position: int) -> Change:
        """The rules behind a change are those that would be broken without it."""
        space, frame = self._space, self._frame
        pair = space.pairs[labels[index]]
        silent = space.alphabet.label((BOUNDARY, ZERO))
        plain = [space.identity[pair[0]]] if pair[0] != ZERO else []
        if pair[0] == BOUNDARY and silent not in (None, labels[index]):
            plain = [silent or 0]
        undone = [*labels[:index], *plain, *labels[index + 1 :]]

        def demands(span: Span) -> bool:
            broken = faults(space, frame, span, undone)
            if not plain:  # a missing insertion is found after any seam that follows
                return bool(broken) and len(broken) > len(faults(space, frame, span, labels))
            was_whole = not faults(space, frame, span, labels)
            return any(f.start <= index < f.end if f.certain else was_whole for f in broken)

        demanding = [span for span in frame.rules if demands(span)]
        licensing = [s for s in (*frame.rules, *frame.shapes) if pair in s.template.licensed]
        spelled_out = [span for span in licensing if span in frame.shapes]
        behind = [span for span in demanding if span in licensing] or demanding or spelled_out
        return Change(
            position,
            pair,
            [self._cite(span.template) for span in behind or licensing],
            not behind,
            [self._cite(span.template) for span in licensing],
        )


def _where(pairs: list[SymbolPair], position: int) -> str:
    if position > len(pairs):
        return "at the end of the word"
    boundary = ", the morph boundary" if pairs[position - 1][0] == BOUNDARY else ""
    return f"at position {position}{boundary}"
