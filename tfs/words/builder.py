"""The word graph of a TDL lexicon. Each class is solved when it is first needed, and only once.

A class is not solved at all if the cache has it under its key: see `tfs.words.keys`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from tfs.errors import LimitError, TfsError
from tfs.logic.store import Clash
from tfs.progress import tracked
from tfs.syntax.collector import collector_paused
from tfs.words.cache import recall, remember
from tfs.words.entries import Entries, Group
from tfs.words.graph import WORD, Paradigm, Unfilled, WordClass, WordGraph
from tfs.words.keys import ClassKey, ClassKeys
from tfs.words.paradigms import unfolding
from tfs.words.paradigms.calls import Calls
from tfs.words.paradigms.case import Case
from tfs.words.paradigms.solving import Workshop
from tfs.words.theory import MorphologyTheory

_NO_CELLS = Paradigm((), (), ())
_KIND, _CALLS = "classes", "calls"


class _Solved(NamedTuple):
    paradigm: Paradigm
    types: set[int]  # those that its cells have
    asked: dict[int, int]  # the calls that it makes, each with the number of answers that it saw


class GraphBuilder:
    """Classes are numbered alike in all its graphs: the groups of entries, then the formations,
    then any other groups that it is given."""

    def __init__(self, theory: MorphologyTheory, entries: Entries) -> None:
        self._theory = theory
        self._entries = entries
        self.keys = ClassKeys(theory)
        self.keeps_classes = (
            True  # False for a variant that is tried once, and only reads the cache
        )
        self._calls = Calls(theory)
        self._listed = [*entries.groups, *entries.formations]
        self._classes: dict[Group, WordClass] = {}
        self._numbers: dict[Group, int] = {}
        self._solved: dict[tuple[object, int], _Solved] = {}
        self._with_daughters: set[object] = set()  # the entries whose daughters are left open
        self._with_types = {group for group, _ in entries.types.values()}
        for group in self._listed:
            self.number(group)

    @cached_property
    def _workshop(self) -> Workshop:
        return Workshop(self._theory)

    def key(self, group: Group, *, entries: bool) -> ClassKey:
        """The key of a class's words. Any class may supply a daughter, so then it covers all."""
        self._solve(group, WORD)
        if not self._may_have_daughters(group):
            return self.keys.of(group, entries=entries)
        others = (other for other in self._listed if other is not group)
        return self.keys.of(group, *others, entries=entries).plus(self._named_entries)

    @cached_property
    def _named_entries(self) -> list[tuple[str, int, str]]:
        """The entries that a call could name, as `BASE lesen` does."""
        name, types = self._theory.grammar.hierarchy.name, self._entries.types
        reached = self.keys.of(*self._listed).names
        found = (
            (name(type), self._numbers[group], lemma) for type, (group, lemma) in types.items()
        )
        return [each for each in found if each[0].lower() in reached]

    def _may_have_daughters(self, group: Group) -> bool:
        return not group.strings or self._key(group) in self._with_daughters

    def number(self, group: Group) -> int:
        if group not in self._numbers:
            self._numbers[group] = len(self._numbers)
            location = group.location(0) if group.files else None
            self._classes[group] = WordClass(group.name, location, group.strings, group.slots)
        return self._numbers[group]

    def graph(self, groups: Iterable[Group] | None = None) -> WordGraph:
        """The whole words of these groups, or of all, with any daughters that they can have."""
        wanted = self._listed if groups is None else list(groups)
        is_formed = any(not group.strings for group in wanted)
        paradigms = self._recall_calls(wanted) if is_formed else self._paradigms(wanted)
        classes = tuple(self._classes.values())
        return WordGraph(classes, tuple(paradigms), tuple(self._theory.tags.names))

    def _recall_calls(self, wanted: list[Group]) -> list[dict[int, Paradigm]]:
        """Any class may supply a daughter, so what formations need is cached under one key for all
        the classes. It leaves out their entries and their order: a file that only adds words to
        the classes of `turkish` solves nothing."""
        if wanted != self._listed or not all(group.term or group.written for group in wanted):
            return self._paradigms(wanted)
        named = defaultdict(list)
        for name, number, lemma in self._named_entries:
            named[number].append((name, lemma))
        names = [self.keys.of(g).plus(named[self._numbers[g]]).digest for g in wanted]
        models = dict(sorted(dict(zip(names[::-1], wanted[::-1], strict=True)).items()))
        key = self.keys.of(*models.values()).plus(([*models], unfolding.MOST_LISTED))
        if stored := recall(_CALLS, key):
            return [
                {number: call[name] for number, name in enumerate(names) if name in call}
                for call in map(dict, stored)
            ]
        calls = self._paradigms(wanted)
        if self.keeps_classes and not any(each.errors for call in calls for each in call.values()):
            by_name = ({names[number]: each for number, each in call.items()} for call in calls)
            remember(_CALLS, key, tuple(tuple(call.items()) for call in by_name))
        return calls

    def _paradigms(self, wanted: list[Group]) -> list[dict[int, Paradigm]]:
        """For each call, the paradigm of each class that answers it."""
        daughters = list(dict.fromkeys([*self._listed, *wanted]))
        with collector_paused():
            for group in tracked(wanted, "solving classes"):
                self._solve(group, WORD)
            calls = self._answer_calls(wanted, daughters)
        paradigms: list[dict[int, Paradigm]] = [{} for _ in range(len(self._calls))]
        paradigms[WORD] = {self.number(group): self._paradigm(group, WORD) for group in wanted}
        for call in calls:
            found = ((self._numbers[g], self._paradigm(g, call)) for g in daughters)
            paradigms[call] = {number: each for number, each in found if each.starts}
        return paradigms

    def _answer_calls(self, wanted: list[Group], daughters: list[Group]) -> list[int]:
        """Solve each class for each call, and a formation again whenever its daughters have more
        answers than it saw. That ends in the least fixed point."""
        tasks = [(group, WORD) for group in wanted]
        calls: list[int] = []
        is_stale = True
        while is_stale:
            is_stale = False
            for group, call in tasks:
                asked = self._solve(group, call)
                if any(self._calls.count(each) > seen for each, seen in asked.items()):
                    del self._solved[self._key(group), call]
                    asked, is_stale = self._solve(group, call), True
                for new in (each for each in asked if each not in calls):
                    calls.append(new)
                    tasks += [(other, new) for other in daughters if self._may_answer(other, new)]
                    is_stale = True
        return calls

    def _paradigm(self, group: Group, call: int) -> Paradigm:
        solved = self._solved.get((self._key(group), call))
        return solved.paradigm if solved else _NO_CELLS

    def _solve(self, group: Group, call: int) -> dict[int, int]:
        """Returns the calls that the class makes, each with the number of answers that it saw."""
        key = self._key(group)
        if (key, call) not in self._solved:
            if call == WORD and group.strings and key not in self._with_daughters:
                self._recall_entries(group)
            else:
                self._unfold(group, call)
        return self._solved[key, call].asked

    def _recall_entries(self, group: Group) -> None:
        if not (group.term or group.written):  # a formula with no text has no key
            self._solve_entries(group)
            return
        key = self.keys.of(group).plus(unfolding.MOST_LISTED)
        if stored := recall(_KIND, key):
            types = set(map(self.keys.type_of, stored[1]))
            self._solved[self._key(group), WORD] = _Solved(stored[0], types, {})
            return
        self._solve_entries(group)
        paradigm, types, _ = self._solved[self._key(group), WORD]
        # The text of an error has line numbers in it, which would go stale.
        if self.keeps_classes and not paradigm.errors and not self._may_have_daughters(group):
            remember(_KIND, key, (paradigm, tuple(map(self.keys.names_of, types))))

    def _solve_entries(self, group: Group) -> None:
        """An entry may spell out a sign within it. One that it leaves open is a daughter."""
        try:
            paradigm = self._unfold(group, WORD)
        except LimitError:
            if not self.has_inner_signs(group):
                raise
        else:
            is_open = any(isinstance(a.content, Unfilled) for arcs in paradigm.arcs for a in arcs)
            if not is_open or not self.has_inner_signs(group):
                return
        self._with_daughters.add(self._key(group))
        self._unfold(group, WORD)

    def has_inner_signs(self, group: Group) -> bool:
        case, words = Case(self._theory), self._theory.words
        try:
            case.store.add(case.root, group.formula, 0, None)
        except Clash:
            return False
        case.store.arcs(case.root)
        return bool(case.daughters(words.lexeme or 0, words.pair_list or 0))

    def _unfold(self, group: Group, call: int) -> Paradigm:
        work = unfolding.Unfolding(
            self._workshop,
            self._entries,
            self._calls,
            group,
            call,
            has_daughters=self._may_have_daughters(group),
            admits=lambda type: call == WORD or self._is_own_type(group, type),
        )
        try:
            paradigm = work.paradigm()
        except TfsError as error:
            if error.message.location is None and group.files:
                error.message.location = group.location(0)
            raise
        self._solved[self._key(group), call] = _Solved(paradigm, work.types, work.asked)
        return paradigm

    def _types(self, group: Group) -> set[int]:
        self._solve(group, WORD)
        return self._solved[self._key(group), WORD].types

    def cell_types(self, group: Group) -> set[int]:
        """The types that the cells have: several, in a class such as `singular | plural`."""
        return self._types(group)

    def _is_own_type(self, group: Group, type: int) -> bool:
        """A call may name an entry, but it may not turn one into a word of a narrower class."""
        return type in self._types(group) or self._entries.types.get(type, (None,))[0] is group

    def _may_answer(self, group: Group, call: int) -> bool:
        asked, meet = self._calls.type(call), self._theory.grammar.hierarchy.meet
        return any(self._is_own_type(group, meet(asked, type)) for type in self._types(group))

    def _key(self, group: Group) -> object:
        """Groups with one formula inflect alike, unless a call can name an entry of theirs."""
        if group in self._with_types:
            return group
        return group.formula, tuple(group.string_paths), tuple(group.slot_paths)
