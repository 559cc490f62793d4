"""A lexicon before or after a change. Only the classes that are asked about are solved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import replace
from functools import cache

from tfs.compiler.engines import Engines
from tfs.compiler.lexicon import compile_paradigms
from tfs.errors import Message, NotFiniteStateError
from tfs.forms import Forms
from tfs.logic import formula as f
from tfs.logic.references import subterms
from tfs.morphology.cells import Cell, Inflection
from tfs.morphology.entries import Group
from tfs.morphology.inflector import Entry
from tfs.queries.experiments.draft import Draft, closure
from tfs.queries.experiments.edits import Edits, Exemption
from tfs.syntax import terms

Exemptions = frozenset[Exemption]


class Version:
    """A lexicon as it was loaded."""

    def __init__(self, engines: Engines) -> None:
        engines.require_sound(entries=True)
        self.engines = engines
        self.warnings: list[Message] = []

    def lemmas(self) -> set[str]:
        return {lemma for group in self.engines.entries.groups for lemma in group.lemmas}

    def entries(self, lemmas: Set[str]) -> dict[str, list[Entry]]:
        """Each has just the cells that have forms to compute."""
        found: dict[str, list[Entry]] = {}
        for group in self.engines.entries.groups:
            for inflection in () if lemmas.isdisjoint(group.lemmas) else self._inflections(group):
                for number, lemma in enumerate(inflection.group.lemmas):
                    if lemma in lemmas:
                        found.setdefault(lemma, []).append(Entry(inflection, number))
        return found

    def _inflections(self, group: Group) -> Iterator[Inflection]:
        for inflection in self.engines.backend_cells.inflections(group):
            yield replace(inflection, cells=tuple(inflection.filled()))

    def forms(self, inflections: list[Inflection]) -> Forms:
        """Compile these entries and cells, and nothing else."""
        try:
            paradigms = [inflection.paradigm() for inflection in inflections]
            return compile_paradigms(paradigms, self.engines.theory.tags.names).generate()
        except NotFiniteStateError:
            found = [
                self.engines.inflector.paradigm(Entry(inflection, number))
                for inflection in inflections
                for number in range(len(inflection.group.lemmas))
            ]
            return Forms(
                (form for each in found for form in each), any(each.more for each in found)
            )


class Edited(Version):
    """A lexicon with changes. An entry that they leave incomplete loses forms, with a warning."""

    def __init__(self, edits: Edits) -> None:
        self._edits = edits
        self._variant: Callable[[Exemptions], Engines] = cache(self._build)
        self._counterparts = cache(lambda engines: {_first(g): g for g in engines.entries.groups})
        super().__init__(self._variant(frozenset()))
        self.warnings += edits.warnings

    def _build(self, exemptions: Exemptions) -> Engines:
        engines = self._edits.exempting(exemptions).engines()
        engines.require_sound(entries=True)
        return engines

    def _inflections(self, group: Group) -> Iterator[Inflection]:
        """A cell may have a lower type than its entry, and so an exemption that others lack."""
        certain = self._edits.draft.above(_names(group.formula, self.engines, at_root=True))
        agenda = [frozenset(each for each in self._edits.exemptions if each.members in certain)]
        for exemptions in agenda:
            engines = self._variant(exemptions)
            counterpart = self._counterparts(engines)[_first(group)]
            for inflection in engines.backend_cells.inflections(counterpart):
                own = {cell: agenda[0] | self._exempt(cell, engines) for cell in inflection.cells}
                agenda += [each for each in dict.fromkeys(own.values()) if each not in agenda]
                cells = [c for c in self._complete(inflection) if own[c] == exemptions]
                if cells or exemptions == agenda[0]:
                    yield replace(inflection, cells=tuple(cells))

    def _exempt(self, cell: Cell, engines: Engines) -> Exemptions:
        hierarchy = engines.grammar.hierarchy
        return frozenset(
            each
            for each in self._edits.exemptions
            if (type := hierarchy.find(each.members)) is not None
            if hierarchy.subsumes(type, cell.solution.root.type)
        )

    def _complete(self, inflection: Inflection) -> list[Cell]:
        group, cells = inflection.group, [cell for cell in inflection.cells if not cell.is_gap]
        lacking = [".".join(cell.open_path) for cell in cells if cell.open_path]
        if lacking or not inflection.cells:
            fault = f"no value for {lacking[0]}" if lacking else "no consistent cell"
            text = f"with the change, {group.lemmas[0]} ({group.name}) has {fault}"
            self.warnings.append(Message(text, group.location(0), "warning"))
        return [cell for cell in cells if not cell.open_path]


def _first(group: Group) -> tuple[str, str, int]:
    return group.lemmas[0], group.files[0], group.lines[0]


def _names(formula: f.Formula, engines: Engines, *, at_root: bool) -> Iterator[str]:
    """The types that a formula names: those that its root is sure to have, or else all."""
    parts: Iterable[f.Formula] = ()
    if isinstance(formula, f.Is) and formula.type < engines.grammar.hierarchy.declared_count:
        yield engines.grammar.hierarchy.name(formula.type).lower()
    elif isinstance(formula, f.Defined) and formula.name and not formula.negative:
        yield formula.name.lower()
        if formula.name.lower() not in engines.grammar.defined:  # an instance
            parts = [formula.body]
    elif isinstance(formula, f.All) or (isinstance(formula, f.Either) and not at_root):
        parts = formula.parts
    elif isinstance(formula, f.Has) and not at_root:
        parts = [formula.value]
    for part in parts:
        yield from _names(part, engines, at_root=at_root)


def members(draft: Draft, word_class: str) -> list[Group]:
    """The groups of the original lexicon that are of a class."""
    engines = draft.original
    return [
        group
        for group in engines.entries.groups
        if word_class in draft.above(_names(group.formula, engines, at_root=True))
    ]


def affected(draft: Draft, edits: Edits) -> set[str]:
    """The lemmas whose forms the edits may change: those of the classes that name an edited one,
    however indirectly, or that a cell may narrow to one."""
    engines, hierarchy = draft.original, draft.original.grammar.hierarchy

    @cache
    def named_by(key: str) -> set[str]:
        written = [definition.term for definition in draft.types.get(key, ())]
        parts = (part for term in written for part, _ in subterms(term))
        names = {part.key for part in parts if isinstance(part, terms.Name)}
        return names.union(*map(engines.theory.names.named_in, written))

    def declared(keys: Iterable[str]) -> list[int]:
        return [type for type in map(hierarchy.find, keys) if type is not None]

    edited = declared(
        key for key in draft.classes() if not edits.classes.isdisjoint(closure([key], named_by))
    )
    lemmas = set(edits.lemmas)
    for group in engines.entries.groups:
        reached = closure(_names(group.formula, engines, at_root=False), named_by)
        types = declared(_names(group.formula, engines, at_root=True))
        if not edits.classes.isdisjoint(reached) or any(
            all(hierarchy.meet(own, type) >= 0 for own in types) for type in edited
        ):
            lemmas.update(group.lemmas)
    return lemmas
