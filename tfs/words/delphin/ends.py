"""What later affix patterns can see of a spelling: its two ends, and those only in part.

After `(!ty !ties)` and before the ERG's punctuation, *tries* and *flies* are alike: a letter, some
more letters, and a letter. So a spelling is cut down to an **outline**, in which a hole stands for
the middle and one letter stands for all that no pattern tells apart. Patterns are then applied to
outlines just as they are to words. A spelling that may yet become a listed stem stays whole.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from tfs.graphs import closure
from tfs.words.delphin.affixes import Affixation, Letters, Pattern, composes, fold
from tfs.words.delphin.closure import Use
from tfs.words.delphin.machines import Machine

_HOLE = "\udcfb"  # no text can hold it


class Outlines:
    """`is_bounded` says that outlines serve only for chains of up to `longest` rules, since some
    rule shortens words and feeds itself."""

    def __init__(self, machine: Machine[Use], longest: int) -> None:
        self._machine = machine
        self._ends = [(0, 0)] * len(machine.arcs)  # how many letters matter at each end
        self.is_bounded = all(self._look_further() for _ in range(longest + 1))
        self._sight = cache(self._sight_from)
        self._sights = cache(_Sight)

    def of(self, spelling: str, state: int) -> str:
        sight, (head, tail) = self._sight(state), self._ends[state]
        end = len(spelling) - tail
        if _HOLE not in spelling and (end <= head or sight.needs_whole(spelling, head, end)):
            return spelling
        while head < end and composes(spelling[head]):
            head += 1
        while sight.may_compose and tail and end > head + 1 and composes(spelling[end]):
            end -= 1
        return _HOLE.join(map(sight.blurred, (spelling[:head], spelling[end:])))

    def _look_further(self) -> bool:
        """One round of Bellman and Ford. True if some state must see more than it did."""
        needs = cache(_needs)
        before = self._ends[:]
        for state, arcs in enumerate(self._machine.arcs):
            head, tail = before[state]
            for use, target in arcs:
                first, last = before[target]
                if (affix := use.rule.affixation) and affix.is_prefix:
                    first = needs(affix, first)
                elif affix:
                    last = needs(affix, last)
                head, tail = max(head, first), max(tail, last)
            self._ends[state] = head, tail
        return self._ends != before

    def _sight_from(self, state: int) -> _Sight:
        arcs = self._machine.arcs
        states = closure([state], lambda each: [target for _, target in arcs[each]])
        uses = {use for each in states for use, _ in arcs[each]}
        affixes = frozenset(filter(None, (use.rule.affixation for use in uses)))
        return self._sights(affixes, any(use.daughter for use in uses))


def _needs(affix: Affixation, later: int) -> int:
    """The letters that must be known before a rule, for so many to be known after it."""
    most = 0 if affix.patterns else later
    for stem, form in affix.patterns:
        added = sum(not (isinstance(part, str) and composes(part)) for part in form)
        # One more shows whether anything is left of the word, or what an accent will join.
        seen = len(stem) + (bool(stem and not form) or affix.may_compose)
        most = max(most, seen, later + len(stem) - added)
    return most


class _Sight:
    """What some rules can tell apart. `is_named` says that one names its daughter's spelling."""

    def __init__(self, affixes: frozenset[Affixation], is_named: bool) -> None:
        patterns = [pattern for affix in affixes for pattern in affix.patterns]
        self.may_compose = any(affix.may_compose for affix in affixes)
        self._sees_all = is_named or any(map(_depends_on_case, patterns))
        self._firsts = _pieces(s for affix in affixes if affix.is_prefix for s in affix.listed)
        self._lasts = _pieces(s for affix in affixes if not affix.is_prefix for s in affix.listed)
        self._named = {" ", *fold("".join(map(_named_letters, patterns)))}
        self._sets = list(
            {part.letters for stem, _ in patterns for part in stem if isinstance(part, Letters)}
        )
        self._deputies: dict[tuple[bool, ...], str] = {}
        self.blurred = cache(lambda text: "".join(map(self._deputy, text)))

    def needs_whole(self, spelling: str, start: int, end: int) -> bool:
        """Given the stretch that no pattern will change."""
        kept = fold(spelling[start:end])
        first = "" if " " in spelling[:start] else kept.partition(" ")[0]
        last = "" if " " in spelling[end:] else kept.rpartition(" ")[2]
        return self._sees_all or first in self._firsts or last in self._lasts

    def _deputy(self, letter: str) -> str:
        if self.may_compose or composes(letter) or fold(letter) in self._named:
            return letter
        return self._deputies.setdefault(tuple(fold(letter) in each for each in self._sets), letter)


def _pieces(words: Iterable[str]) -> set[str]:
    return {w[a:b] for w in set(words) for b in range(len(w) + 1) for a in range(b + 1)}


def _depends_on_case(pattern: Pattern) -> bool:
    """A capital that replaces a letter gives way to it if the stem has a capital anywhere."""
    stem, form = pattern
    return any(isinstance(part, str) and part != fold(part) for part in form[: len(stem)])


def _named_letters(pattern: Pattern) -> str:
    """Those that a pattern writes or compares, and does not merely ask to be in a set."""
    stem, form = pattern
    kept = 0
    for old, new in zip(stem, form, strict=False):
        if old != new or (isinstance(old, Letters) and old.name[0] == "?"):
            break
        kept += 1
    sets = [part for part in form[kept:] if isinstance(part, Letters)]
    sets += [part for part in stem if isinstance(part, Letters) and stem.count(part) > 1]
    letters = [part for part in (*stem, *form) if isinstance(part, str)]
    return "".join([*letters, *(each.letters for each in sets)])
