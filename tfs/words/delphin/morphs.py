"""Chains of rules as chains of morphs, which are only ever joined end to end.

A pattern such as `(!ty !ties)` takes letters away, and an arc of the word graph cannot. So each
stem and affix is written without the letters that later rules will take: *try* gives the stem
`try`, which may end a word or go on with *-ing*, and the stem `tr`, which must go on with *-ies*
or *-ied*. A listed form is no different: *slept* is `sle` and `pt`.
"""

from __future__ import annotations

from functools import cache
from os.path import commonprefix
from typing import NamedTuple

from tfs.limits import exceeded, limit
from tfs.progress import tracked
from tfs.words.delphin.closure import Use
from tfs.words.delphin.ends import Outlines
from tfs.words.delphin.inflector import LexicalRules
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.machines import Machine
from tfs.words.delphin.rules import Rule

_Cut = tuple[int, int] | None  # the letters that a spelling will lose at each end; None for all
_UNCUT = (0, 0)


class Affix(NamedTuple):
    """What a rule adds before and after its daughter."""

    rule: Rule
    before: str
    after: str
    is_generated: bool  # or else it is only analyzed


class _Edit(NamedTuple):
    affix: Affix
    cut: tuple[int, int]  # what the daughter loses
    kept: int  # and the number of letters between

    def less(self, cut: _Cut) -> tuple[Affix, _Cut]:
        """The affix, and what the daughter loses, if the mother is to lose some letters."""
        affix = self.affix
        if cut is None:
            return affix._replace(before="", after=""), None
        start, end = len(affix.before), len(affix.before) + self.kept
        first, last = cut[0], end + len(affix.after) - cut[1]
        before, after = (
            affix.before[first:last],
            affix.after[max(first - end, 0) : max(last - end, 0)],
        )
        low, high = max(first, start), min(last, end)
        lost = (self.cut[0] + low - start, self.cut[1] + end - high) if low < high else None
        return affix._replace(before=before, after=after), lost


def spell_out(rules: LexicalRules, machine: Machine[Use]) -> Machine[Affix]:
    """In the result, a stem's spelling is the part of it that stays."""
    edited = _edited(rules, machine)
    sources: list[list[tuple[_Edit, int]]] = [[] for _ in edited.arcs]
    for state, arcs in enumerate(edited.arcs):
        for edit, target in arcs:
            sources[target].append((edit, state))
    result: Machine[Affix] = Machine()
    cuts: list[dict[_Cut, int]] = [{} for _ in edited.arcs]
    places: list[tuple[int, _Cut]] = []
    less = cache(_Edit.less)

    def number(state: int, cut: _Cut) -> int:
        if cut not in cuts[state]:
            endings = edited.endings[state] if cut == _UNCUT else frozenset()
            cuts[state][cut] = result.add_state(endings)
            places.append((state, cut))
        return cuts[state][cut]

    for state in (state for state, endings in enumerate(edited.endings) if endings):
        number(state, _UNCUT)
    for target, (state, cut) in enumerate(places):
        for edit, source in sources[state]:
            affix, lost = less(edit, cut)
            result.arcs[number(source, lost)].append((affix, target))
    for (name, spelling), state in edited.starts:
        for cut, start in cuts[state].items():
            stem = spelling[cut[0] : len(spelling) - cut[1]] if cut else ""
            result.starts.append(((name, stem), start))
    return result.reduced()


def _edited(rules: LexicalRules, machine: Machine[Use]) -> Machine[_Edit]:
    """The machine with an outline of the spelling in each state."""
    longest, most = Lengths.of(rules.grammar).rules, limit("states")
    outlines, edits = Outlines(machine, longest), cache(_edits)
    outline_of = cache(outlines.of)
    result: Machine[_Edit] = Machine()
    numbers: dict[tuple[int, str, int], int] = {}
    places: list[tuple[int, str, int]] = []

    def number(state: int, spelling: str, depth: int) -> int:
        outline = outline_of(spelling, state)
        key = state, outline, depth * outlines.is_bounded
        if key not in numbers:
            if len(places) == most:
                raise exceeded("states", "the affix patterns need more than {} states")
            numbers[key] = result.add_state(machine.endings[state])
            places.append((state, outline, depth))
        return numbers[key]

    for stem, state in tracked(machine.starts, "spelling"):
        result.starts.append((stem, number(state, stem[1], 0)))
    for source, (state, outline, depth) in enumerate(places):
        for (rule, daughter), target in machine.arcs[state] if depth < longest else ():
            if daughter is None or rules.application.admits(rule, daughter, outline):
                for form, edit in edits(rule, outline):
                    result.arcs[source].append((edit, number(target, form, depth + 1)))
    return result


def _edits(rule: Rule, outline: str) -> list[tuple[str, _Edit]]:
    affixation = rule.affixation
    if affixation is None:
        return [(outline, _Edit(Affix(rule, "", "", True), _UNCUT, len(outline)))]
    found, generated = [], affixation.generated(outline)
    step = -1 if affixation.is_prefix else 1
    for form in affixation.forms(outline):
        kept = len(commonprefix([outline[::step], form[::step]]))  # noqa: RUF071
        added, lost = form[::step][kept:][::step], len(outline) - kept
        before, after = ("", added)[::step]
        cut = (lost, 0) if affixation.is_prefix else (0, lost)
        found.append((form, _Edit(Affix(rule, before, after, form in generated), cut, kept)))
    return found
