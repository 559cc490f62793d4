"""A lexicon before or after a change. Only the classes that are asked about are solved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import replace
from functools import cache

from tfs.compiler.engines import Engines
from tfs.compiler.lexicon import compile_paradigms
from tfs.errors import Message, NotFiniteStateError
from tfs.forms import Forms
from tfs.tools.diff.edits import Edits, Exemption
from tfs.tools.diff.reach import names
from tfs.unifier.cells import Cell, Inflection
from tfs.unifier.inflector import Entry
from tfs.words.entries import Group

Exemptions = frozenset[Exemption]


class Version:
    """A lexicon as it was loaded."""

    def __init__(self, engines: Engines) -> None:
        engines.require_sound(entries=True)
        self.engines = engines
        self.warnings: list[Message] = []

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
            return _joined(found)


def forms_of(engines: Engines, lemmas: Iterable[str]) -> Forms:
    """From the whole compiled lexicon, which is cached from one experiment to the next."""
    try:
        return _joined([*map(engines.compiled.generate, lemmas)])
    except NotFiniteStateError:
        return _joined([*map(engines.inflector.forms_of, lemmas)])


def _joined(some: list[Forms]) -> Forms:
    return Forms((form for each in some for form in each), any(each.more for each in some))


class Edited(Version):
    """A lexicon with changes. An entry that they leave incomplete loses forms, with a warning."""

    def __init__(self, edits: Edits) -> None:
        self._edits = edits
        self._variant: Callable[[Exemptions], Engines] = cache(self._build)
        self._counterparts = cache(lambda engines: {_first(g): g for g in engines.entries.groups})
        # Any variant lists the entries, and the likeliest to be needed has every exemption.
        super().__init__(self._variant(frozenset(edits.exemptions)))
        self.warnings += edits.warnings

    def _build(self, exemptions: Exemptions) -> Engines:
        engines = self._edits.exempting(exemptions).engines()
        engines.require_sound(entries=True)
        return engines

    def _inflections(self, group: Group) -> Iterator[Inflection]:
        """A cell may have a lower type than its entry, and so an exemption that others lack."""
        certain = self._edits.draft.above(names(group.formula, self.engines, at_root=True))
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
