"""An alignment with its reasons: the rule behind each change, and each rule that it breaks."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from tfs.rules.acceptance import written
from tfs.rules.regular import BOUNDARY, ZERO, SymbolPair
from tfs.tools.explain.breaches import Breach, breaches
from tfs.tools.explain.records import Alignment, Change, Rule, Violation
from tfs.tools.explain.search import Step, feasible
from tfs.tools.explain.underlying import Scope, Underlying
from tfs.words.graph import Template

Cite = Callable[[Template, Underlying], Rule]  # names a template as one sign has it
Name = Callable[[Underlying], str]
_SILENT = (BOUNDARY, ZERO)


def alignment(
    word: Underlying,
    steps: list[Step],
    cite: Cite,
    name: Name | None = None,
) -> Alignment:
    """`name` is for a formed word, in which each change is credited to one of its signs."""
    return _Reasons(word, steps, cite, name).alignment()


class _Reasons:
    def __init__(
        self,
        word: Underlying,
        steps: list[Step],
        cite: Cite,
        name: Name | None,
    ) -> None:
        self._word, self._steps, self._cite, self._name = word, steps, cite, name
        self._pairs = [step.unlicensed or step.pair or (ZERO, ZERO) for step in steps]
        self._broken = {one: breaches(word, one, steps) for one in word.scopes if one.is_rule}

    def alignment(self) -> Alignment:
        violations = [
            Violation(at + 1, None, f"no rule licenses {written([pair])} {self._where(at)}")
            for at, step in enumerate(self._steps)
            if (pair := step.unlicensed)
        ]
        unlicensed = {violation.position for violation in violations}
        for scope, found in self._broken.items():
            violations += (
                self._violation(scope, b) for b in found if b.start + 1 not in unlicensed
            )
        wrong = {violation.position for violation in violations}
        changes = [
            self._change(at, pair)
            for at, pair in enumerate(self._pairs)
            if pair[0] != pair[1] and at + 1 not in wrong
        ]
        ordered = sorted(dict.fromkeys(violations), key=lambda violation: violation.position)
        return Alignment(self._pairs, changes, ordered)

    def _where(self, at: int) -> str:
        if at >= len(self._pairs):
            return "at the end of the word"
        boundary = ", the morph boundary" if self._pairs[at][0] == BOUNDARY else ""
        return f"at position {at + 1}{boundary}"

    def _sign(self, scope: Scope, at: int) -> Underlying:
        """The sign whose rule it is here. Several signs of one word may have the same rule."""
        near = (step.morph for step in reversed(self._steps[max(at - 1, 0) : at + 1]))
        return next((self._word.morphs[m][0] for m in near if m in scope.governs), scope.sign)

    def _rules(self, scopes: list[Scope], at: int) -> list[Rule]:
        return [*dict.fromkeys(self._cite(one.template, self._sign(one, at)) for one in scopes)]

    def _violation(self, scope: Scope, breach: Breach) -> Violation:
        at = breach.start
        (rule,) = self._rules([scope], at)
        found = [step.pair for step in self._steps[at : breach.end] if step.pair]
        remedies = dict.fromkeys(written([pair]) for pair in self._remedies(scope, breach))
        either = " or ".join(remedies)
        if found:
            text = f"rejects {written(found)} {self._where(at)}{either and f'; it allows {either}'}"
        else:
            text = f"demands {either or 'more'} {self._where(at)}"
        return Violation(at + 1, rule, f"{rule} {text}")

    def _remedies(self, scope: Scope, breach: Breach) -> Iterator[SymbolPair]:
        """The pairs that the rule would not object to in this place."""
        start, end, _ = breach
        steps, word = self._steps, self._word
        if start == end:  # an insertion is missing, and may belong to the morph on either side
            first = steps[start - 1].morph if start else 0
            last = steps[start].morph if start < len(steps) else len(word.morphs) - 1
            places = [(morph, ZERO) for morph in range(first, last + 1)]
        else:
            places = [(steps[start].morph, self._pairs[start][0])] * (end == start + 1)
        for morph, lexical in places:
            for pair in feasible(word.morphs[morph][1].arc, lexical):
                left = breaches(word, scope, [*steps[:start], Step(morph, pair), *steps[end:]])
                is_mended = not any(other.start <= start <= other.end for other in left)
                if is_mended and pair != (BOUNDARY, BOUNDARY):
                    yield pair

    def _change(self, at: int, pair: SymbolPair) -> Change:
        """The rules behind a change are those that would be broken without it."""
        word, steps, morph = self._word, self._steps, self._steps[at].morph
        sign, part = word.morphs[morph]
        is_spelled_boundary = pair[0] == BOUNDARY and pair != _SILENT and _SILENT in part.arc.pairs
        plain = _SILENT if is_spelled_boundary else (pair[0], pair[0])
        undone = [*steps[:at], *[Step(morph, plain)] * (pair[0] != ZERO), *steps[at + 1 :]]

        def demands(scope: Scope) -> bool:
            before, after = self._broken[scope], breaches(word, scope, undone)
            if pair[0] == ZERO:
                return len(after) > len(before)
            return any(b.start <= at < b.end if b.certain else not before for b in after)

        demanding = [scope for scope in self._broken if demands(scope)]
        licensing = [s for s in word.scopes if pair in s.template.licensed and morph in s.governs]
        spelled_out = [scope for scope in licensing if not scope.is_rule]
        behind = [scope for scope in demanding if scope in licensing] or demanding or spelled_out
        rules, licensed_by = self._rules(behind or licensing, at), self._rules(licensing, at)
        return Change(
            at + 1, pair, rules, not behind, licensed_by, self._name(sign) if self._name else None
        )
