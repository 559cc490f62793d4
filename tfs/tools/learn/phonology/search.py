"""The search for affixes and rules: take the step that saves most bits, until none saves any."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from tfs.tools.learn.model import Affix
from tfs.tools.learn.phonology.proposals import Proposer
from tfs.tools.learn.phonology.rules import Change
from tfs.tools.learn.phonology.stems import Hypothesis, Stems
from tfs.tools.learn.readings import common_substring

RULE_STEPS = 3  # how often the search tells of its progress
_TRIED = 12  # proposed rules that are judged in one round
_WORK = 600_000  # derived forms, after which the search stops revising its rules
_RESTARTS = 5
_SAVING = 1e-6


def _shortest(hypotheses: Sequence[Hypothesis]) -> Hypothesis:
    return min(hypotheses, key=lambda hypothesis: round(hypothesis.bits, 6))


class RuleSearch:
    def __init__(self, stems: Stems, cells: int) -> None:
        self._stems, self._cells = stems, cells
        self._proposer = Proposer(stems)
        self._paradigms: list[set[int]] = []  # sets of cells, such that no lexeme is in two
        for forms in stems.lexemes:
            own = {cell for cell, _ in forms}
            joined = own.union(*(each for each in self._paradigms if each & own))
            self._paradigms = [*(each for each in self._paradigms if not each & own), joined]

    def run(self, step: Callable[[], None]) -> Hypothesis:
        first = _shortest([self._stems.judge(affixes, ()) for affixes in self._first_affixes()])
        best = self._with_affixes(first)
        step()
        best = self._grow(best)
        step()
        while self._stems.work < _WORK:
            before = best
            best = self._grow(self._with_affixes(best))
            # An early rule was chosen without the later ones, and another may do better now.
            # The longest are the likeliest to fit an accident, so they go first.
            longest = sorted(before.rules, key=lambda rule: -rule.bits)
            for change in dict.fromkeys(rule.change for rule in longest):
                rest = [rule for rule in best.rules if rule.change != change]
                if len(rest) < len(best.rules) and self._stems.work < _WORK:
                    without = self._stems.judge(best.affixes, rest)
                    best = _shortest([best, without, self._grow(without, change)])
            if best.bits > before.bits - _SAVING:
                best = self._restarted(best)
            if best.bits > before.bits - _SAVING:
                break
        step()
        return best

    def _restarted(self, best: Hypothesis) -> Hypothesis:
        """Start again from another first rule, or from an affix that may pay only with rules."""
        judge = self._stems.judge
        others = [each for cell in range(self._cells) for each in self._replaced(best, cell)]
        near = [judge(each, ()) for each in [*others, *self._shifted(best)]]
        near.sort(key=lambda hypothesis: hypothesis.bits)
        proposed = self._proposer.propose(judge(best.affixes, ()))
        firsts = {rule.change: rule for _, rule, _ in reversed(proposed)}
        rules = [rule for _, rule, _ in proposed if firsts[rule.change] is rule][:_RESTARTS]
        for start in [*(judge(best.affixes, [rule]) for rule in rules), *near[:_RESTARTS]]:
            if self._stems.work < _WORK:
                best = _shortest([best, self._grow(start)])
        return best

    def _grow(self, best: Hypothesis, barred: Change | None = None) -> Hypothesis:
        """The `barred` change must wait until the others have had their chance."""
        while self._stems.work < 1.5 * _WORK:
            better = self._with_rule(best, barred)
            if better.bits > best.bits - _SAVING:
                return self._grow(best) if barred else best
            best = better
        return best

    def _with_rule(self, best: Hypothesis, barred: Change | None) -> Hypothesis:
        judge, (_, affixes, rules) = self._stems.judge, best
        proposed = [p for p in self._proposer.propose(best) if p[1].change != barred][:_TRIED]
        tried = [
            (judge(affixes, (*rules[:at], rule, *rules[at:])), rule) for _, rule, at in proposed
        ]
        tried.sort(key=lambda each: each[0].bits)
        for hypothesis, rule in tried[:3]:
            if rule.change.features and rule.context(-1):
                spreading = self._proposer.rule(rule.change, rule.conditions, True)
                own = [spreading if each is rule else each for each in hypothesis.rules]
                tried.append((judge(affixes, own), spreading))
        tried.sort(key=lambda each: each[0].bits)
        found = [best, *(hypothesis for hypothesis, _ in tried)]
        for _, rule in tried[:2]:
            places = range(len(rules), -1, -1)
            found += [judge(affixes, (*rules[:at], rule, *rules[at:])) for at in places]
        return _shortest(found)

    def _first_affixes(self) -> Iterator[list[Affix]]:
        """What is left of the forms around the part that they share, in the commonest ways."""
        tables: Counter[tuple[tuple[int, Affix], ...]] = Counter()
        in_cell = [Counter[Affix]() for _ in range(self._cells)]
        for forms in self._stems.lexemes:
            shared = common_substring([form for _, form in forms])
            if shared and len(forms) > 1:
                table = tuple((cell, form.partition(shared)[::2]) for cell, form in forms)
                tables[table] += 1
                for cell, affix in table:
                    in_cell[cell][affix] += 1
        usual = [max(seen, key=seen.__getitem__, default=("", "")) for seen in in_cell]
        yield usual
        for table, _ in tables.most_common(6):
            yield [dict(table).get(cell, affix) for cell, affix in enumerate(usual)]

    def _with_affixes(self, best: Hypothesis) -> Hypothesis:
        while True:
            before = best
            for cell in (None, *range(self._cells)):
                others = self._shifted(best) if cell is None else self._replaced(best, cell)
                best = _shortest([best, *(self._stems.judge(each, best.rules) for each in others)])
            if best is before or self._stems.work > _WORK:
                return best

    def _shifted(self, best: Hypothesis) -> Iterator[list[Affix]]:
        """The affixes of a paradigm with a segment more from the stems, or a segment less."""
        _, affixes, rules = best
        for cells in self._paradigms:
            own = [forms for forms in self._stems.lexemes if forms[0][0] in cells]
            stems = [self._stems.best(forms, affixes, rules)[1] for forms in own]
            first, last = (Counter(s[at] for s in stems).most_common(1)[0][0] for at in (0, -1))
            for moved in (
                [(prefix + first, suffix) for prefix, suffix in affixes],
                [(prefix, last + suffix) for prefix, suffix in affixes],
                *([(prefix[:-n], suffix) for prefix, suffix in affixes] for n in (1, 2)),
                *([(prefix, suffix[n:]) for prefix, suffix in affixes] for n in (1, 2)),
            ):
                yield [(moved if cell in cells else affixes)[cell] for cell in range(self._cells)]

    def _replaced(self, best: Hypothesis, cell: int) -> Iterator[list[Affix]]:
        """One cell with another affix: a common edge of its forms, of about the same length."""
        forms = [form for each in self._stems.lexemes for at, form in each if at == cell]
        prefix, suffix = own = best.affixes[cell]
        found: list[Affix] = []
        for more in (-1, 0, 1):
            starts = Counter(form[: max(len(prefix) + more, 0)] for form in forms)
            ends = Counter(form[max(len(form) - len(suffix) - more, 0) :] for form in forms)
            found += [(start, suffix) for start, n in starts.most_common(3) if 5 * n > len(forms)]
            found += [(prefix, end) for end, n in ends.most_common(3) if 5 * n > len(forms)]
        for affix in dict.fromkeys(found):
            if affix != own:
                yield [*best.affixes[:cell], affix, *best.affixes[cell + 1 :]]
