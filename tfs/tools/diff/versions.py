"""A lexicon before or after a change. Only the classes that are asked about are solved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Set
from dataclasses import replace
from functools import cache, cached_property

from tfs.compiler.engines import Engines
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.compiler.words import Words
from tfs.errors import LexiconError, Message, TfsError
from tfs.logic.formula import Is, IsNot, conjoin
from tfs.tools.diff.edits import Edits, Exemption
from tfs.tools.diff.reach import names
from tfs.tools.listed import Entry, SolvedClass, entries_of, solve
from tfs.words.entries import Group
from tfs.words.graph import Daughter, WordGraph

Exemptions = frozenset[Exemption]


class Version:
    """A lexicon as it was loaded. Versions that share `automata` compile each rule once."""

    def __init__(self, engines: Engines, automata: Automata | None = None) -> None:
        engines.require_sound(entries=True)
        self.engines = engines
        self.automata = automata or Automata()
        self.warnings: list[Message] = []
        self._solved: dict[Group, list[SolvedClass]] = {}

    def entries(self, lemmas: Set[str]) -> dict[str, list[Entry]]:
        groups = [
            each for each in self.engines.entries.groups if not lemmas.isdisjoint(each.lemmas)
        ]
        return entries_of(self.solved(groups), lemmas)

    def solved(self, groups: list[Group]) -> list[SolvedClass]:
        if unsolved := [group for group in groups if group not in self._solved]:
            self._solved.update({group: [] for group in unsolved})
            for group, solved in self._solve(unsolved):
                self._solved[group].append(solved)
        return [each for group in groups for each in self._solved[group]]

    def _solve(self, groups: list[Group]) -> Iterator[tuple[Group, SolvedClass]]:
        for solved in solve(self.engines, groups, self.automata):
            solved.require_complete()
            yield solved.group, solved

    @property
    def has_formations(self) -> bool:
        return bool(self.engines.entries.formations) or any(
            inflection.has_daughters
            for classes in self._solved.values()
            for solved in classes
            for inflection in solved.inflections
        )

    @cached_property
    def words(self) -> Words:
        """All the words, the formed ones included."""
        graph = self._graph()
        errors = [error for call in graph.calls for one in call.values() for error in one.errors]
        if errors:
            raise LexiconError(errors)
        return Words(Product(graph, self.automata))

    def _graph(self) -> WordGraph:
        return self.engines.graph


class Edited(Version):
    """A lexicon with changes. An entry that they leave incomplete loses forms, with a warning.

    A class that is exempt from an inherited rule is read from a variant of the lexicon, in which
    its ancestors lack the rule.
    """

    def __init__(self, edits: Edits, automata: Automata | None = None) -> None:
        self._edits = edits
        self._variant: Callable[[Exemptions], Engines] = cache(self._build)
        self._counterparts = cache(lambda engines: {_first(g): g for g in _listed(engines)})
        # Any variant lists the entries, and the likeliest to be needed has every exemption.
        super().__init__(self._variant(frozenset(edits.exemptions)), automata)
        self.warnings += edits.warnings

    def _build(self, exemptions: Exemptions) -> Engines:
        engines = self._edits.exempting(exemptions).engines()
        engines.require_sound(entries=True)
        engines.graph_builder.keeps_classes = False
        return engines

    def _solve(self, groups: list[Group]) -> Iterator[tuple[Group, SolvedClass]]:
        wanted: dict[Exemptions, dict[Group, Group]] = {}
        for group in groups:
            for exemptions, part in self._parts(group):
                wanted.setdefault(exemptions, {})[part] = group
        for exemptions, parts in wanted.items():
            for solved in solve(self._variant(exemptions), [*parts], self.automata):
                group = parts[solved.group]
                if fault := solved.fault():
                    text = f"with the change, {group.lemmas[0]} ({group.name}) has {fault}"
                    self.warnings.append(Message(text, group.location(0), "warning"))
                yield group, solved

    def _exemptions(self, group: Group) -> Exemptions:
        """Those that hold of all a group's cells."""
        if not self._edits.exemptions:
            return frozenset()
        certain = self._edits.draft.above(names(group.formula, self.engines, at_root=True))
        return frozenset(each for each in self._edits.exemptions if each.members in certain)

    def _parts(self, group: Group) -> Iterator[tuple[Exemptions, Group]]:
        """A cell may have a lower type than its entry, and so an exemption that others lack."""
        certain = self._exemptions(group)
        engines = self._variant(certain)
        own, hierarchy = self._counterparts(engines)[_first(group)], engines.grammar.hierarchy
        members = {
            each: hierarchy.find(each.members) for each in {*self._edits.exemptions} - certain
        }
        kinds = {
            frozenset(
                e for e, m in members.items() if m is not None and hierarchy.subsumes(m, type)
            )
            for type in (engines.graph_builder.cell_types(own) if members else ())
        }
        if not any(kinds):
            yield certain, own
            return
        for kind in kinds:
            engines = self._variant(certain | kind)
            own, find = self._counterparts(engines)[_first(group)], engines.grammar.hierarchy.find
            types = ((each, find(each.members) or 0) for each in frozenset().union(*kinds))
            tests = (Is(type) if each in kind else IsNot([type], False) for each, type in types)
            yield (
                certain | kind,
                replace(own, formula=conjoin((own.formula, *tests)), term="", written=()),
            )

    def _graph(self) -> WordGraph:
        """Each class's paradigms come from its own variant."""
        graph = self.engines.graph
        calls = [dict(call) for call in graph.calls]
        for group in _listed(self.engines) if self._edits.exemptions else ():
            engines = self._variant(self._exemptions(group))
            if engines is self.engines:
                continue
            if _wiring(engines.graph) != _wiring(graph):
                raise TfsError(
                    "this change alters which signs are daughters of which, for only a part of a "
                    "class; make it in a copy of the lexicon, and give both to tfs diff"
                )
            number = self.engines.graph_builder.number(group)
            for call, theirs in zip(calls, engines.graph.calls, strict=True):
                if number in theirs:
                    call[number] = theirs[number]
        return graph._replace(calls=tuple(calls))


def _wiring(graph: WordGraph) -> object:
    """The calls that each class makes and answers."""
    return [word_class.name for word_class in graph.classes[: len(graph.calls[0])]], [
        {
            number: (
                {answer for _, answer in paradigm.exits},
                {
                    a.content
                    for each in paradigm.arcs
                    for a in each
                    if isinstance(a.content, Daughter)
                },
            )
            for number, paradigm in call.items()
        }
        for call in graph.calls
    ]


def _listed(engines: Engines) -> list[Group]:
    return [*engines.entries.groups, *engines.entries.formations]


def _first(group: Group) -> tuple[str, str, int]:
    return (group.lemmas[0] if group.strings else group.name), group.files[0], group.lines[0]
