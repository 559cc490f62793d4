"""Solves a class into its cells, once for all its entries.

The stem is left open, so *beten* and *sagen* share the three solutions of `weak-verb`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from tfs.errors import LimitError, Location, TfsError
from tfs.limits import exceeded, limit
from tfs.logic.footprint import footprint
from tfs.logic.formula import Footprint, Formula, Path, conjoin
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.logic.store import Node, Store, find
from tfs.logic.survey import Survey
from tfs.rules.scripts import Script
from tfs.rules.shapes import PairLists, follow
from tfs.syntax.collector import collector_paused
from tfs.unifier.branches import Branches
from tfs.unifier.daughters import (
    Daughter,
    SignStore,
    daughters_of,
    embeds_signs,
    paths_from,
    refuse_parts_of_signs,
)
from tfs.unifier.layout import Layout
from tfs.words.allowances import Allowance
from tfs.words.entries import Entries, Group, Names
from tfs.words.realization import Decided
from tfs.words.theory import MorphologyTheory

_REMEMBERED = 50_000  # cells


@dataclass(frozen=True, slots=True, eq=False)
class Cell:
    """One solution of a class, such as the second person singular of the weak verbs."""

    tags: tuple[str, ...]
    solution: Solution  # with the templates not yet applied
    is_gap: bool  # whether there is a slot that no realization rule fills
    open_path: Names | None  # a part of the form for which nothing gives a value
    daughters: tuple[Daughter, ...]  # in the order of their forms

    @property
    def head(self) -> int | None:
        """The daughter whose lemma it shares."""
        return next((n for n, daughter in enumerate(self.daughters) if daughter.has_lemma), None)

    def allowances(self, kind: str) -> list[Allowance]:
        """The declarations of a kind, such as declared-bound, that its class has."""
        root, goals = find(self.solution.root), self.solution.deferred
        own = (goal for node, goal in goals if isinstance(goal, Allowance) and find(node) is root)
        return [allowance for allowance in own if kind in allowance.kinds]

    def declares(self, kind: str, sign: Node) -> bool:
        """Whether such a declaration covers it. `sign` is its solution, or a fuller copy."""
        survey = Survey(Store(self.solution.theory))
        return any(survey.verdict(find(sign), each.description) for each in self.allowances(kind))


class Guide(NamedTuple):
    """What is known of the cells that are wanted. Only a large class makes use of it."""

    description: Formula | None = None  # is not false of them
    fits: Callable[[Group, Script], bool] | None = None  # of a form that may be partly known
    most: int | None = None  # the first so many will do


@dataclass(frozen=True, eq=False)
class Inflection:
    """Entries and the cells that they share; or a formation and its cells."""

    group: Group
    cells: tuple[Cell, ...]  # gaps included

    @cached_property
    def numbers(self) -> dict[str, list[int]]:
        """Those of the entries, by lemma."""
        numbers: dict[str, list[int]] = {}
        for number, lemma in enumerate(self.group.lemmas):
            numbers.setdefault(lemma, []).append(number)
        return numbers

    def filled(self) -> list[Cell]:
        """The cells that have a form to compute. An incomplete entry is an error."""
        name = self.group.lemmas[0] if self.group.strings else self.group.name
        if not self.cells:
            raise TfsError(
                f"the entry {name} is inconsistent with its class "
                f"{self.group.name}; tfs check says why",
                self.group.location(0),
            )
        cells = [cell for cell in self.cells if not cell.is_gap]
        for cell in cells:
            if cell.open_path is not None:
                raise TfsError(
                    f"{name} has no value for {'.'.join(cell.open_path)}"
                    f"{' in the cell ' + ';'.join(cell.tags) if cell.tags else ''}; "
                    f"give it one{' in the entry or' * bool(self.group.strings)} "
                    f"in {self.group.name}",
                    self.group.location(0),
                )
        return cells


class Entry(NamedTuple):
    inflection: Inflection
    number: int

    @property
    def lemma(self) -> str:
        return self.inflection.group.lemmas[self.number]

    @property
    def slots(self) -> list[str]:
        return [column[self.number] for column in self.inflection.group.slots]

    @property
    def identity(self) -> tuple[object, ...]:
        """Its strings. They tell it from the rest of its group, however that has been divided."""
        group = self.inflection.group
        return tuple(column[self.number] for column in (*group.strings, *group.slots))


class Cells:
    """Solves classes, and keeps their cells. Groups that have the same class share them."""

    def __init__(self, theory: MorphologyTheory, entries: Entries) -> None:
        self.theory = theory
        self.entries = entries
        self._order = cache(self._precedence)
        self.layout = lru_cache(64)(self._layout)
        self.script = lru_cache(_REMEMBERED)(lambda cell: self._layout(cell).script())
        self._solved: dict[object, tuple[Cell, ...]] = {}
        self._branches = cache(self._branches_of)
        self._found: dict[Node, Cell] = {}  # those of large classes, by their roots
        self._alone = cache(lambda g, entry: conjoin((g.formula, entries.strings_of(g, entry))))
        self._whole = cache(entries.formula)
        self._inflections: dict[Group, list[Inflection]] = {}

    @cached_property
    def lemmas(self) -> dict[str, list[Group]]:
        groups: dict[str, list[Group]] = {}
        for group in self.entries.groups:
            for lemma in dict.fromkeys(group.lemmas):
                groups.setdefault(lemma, []).append(group)
        return groups

    def inflections(self, group: Group, guide: Guide | None = None) -> list[Inflection]:
        """All the cells; or of a class with too many to list, those that a guide admits."""
        is_guided = guide is not None and guide != Guide() and group not in self._inflections
        if is_guided and self.is_large(group):
            return [each for each in self._divided(group, guide) if each.cells]
        if group not in self._inflections:
            with collector_paused():
                self._inflections[group] = list(self._divided(group, None))
        return self._inflections[group]

    def is_large(self, group: Group) -> bool:
        return self._branches(group.formula, *group.slot_paths).is_large

    def outline(self, group: Group) -> Cell | None:
        """What all the cells of a class have in common, as if it were a cell."""
        top = self._branches(group.formula, *group.slot_paths).top
        if top is None:
            return None
        solution = Solution(self.theory, top.root, top.store.distinct, [*top.goals], ())
        return self._cell(solution, group.location(0))

    @cached_property
    def tags_of_strings(self) -> list[str]:
        """The tags that may test a string of the entry, so that a class cannot settle them."""
        names = {names for group in self.entries.groups for names in group.string_paths}
        paths = [*map(self.entries.path, names)]
        tags = self.theory.tags.descriptions
        return [tag for tag, test in tags if any(_looks_at(footprint(test), p) for p in paths)]

    def _divided(self, group: Group, guide: Guide | None) -> Iterator[Inflection]:
        """An entry whose lemma the class mentions is solved by itself, and so is one that has
        daughters, since its strings may be what it says of them."""
        entries, hierarchy = self.entries, self.theory.grammar.hierarchy
        cells = self._cells(group, group.slot_paths, guide)
        if not group.strings:
            yield Inflection(group, cells)
            return
        if any(cell.daughters for cell in cells):
            for entry in range(len(group.lemmas)):
                kept = [index == entry for index in range(len(group.lemmas))]
                alone = group.select(kept, self._whole(group, entry))
                yield Inflection(alone, self._cells(alone, [], guide))
            return
        special = [False] * len(group.lemmas)
        general = dict.fromkeys(cells)
        for names, column in zip(group.string_paths, group.strings, strict=True):
            mentioned: set[int] = set()
            path = entries.path(names, group.location(0))
            for cell in cells:
                node = follow(cell.solution.root, path) or Node()
                mentioned.update(type for type in node.excluded if type >= 0)
                if not hierarchy.subsumes(node.type, self.theory.words.string or 0):
                    mentioned.add(node.type)
                    general.pop(cell, None)
            for type in mentioned:
                hits = (hierarchy.subsumes(type, hierarchy.string(text)) for text in column)
                special = [before or hit for before, hit in zip(special, hits, strict=True)]
        if not any(special):
            yield Inflection(group, tuple(general))
            return
        if not all(special):
            yield Inflection(group.select([not s for s in special], group.formula), tuple(general))
        for entry in (entry for entry, is_special in enumerate(special) if is_special):
            formula = self._alone(group, entry)
            alone = group.select([index == entry for index in range(len(special))], formula)
            yield Inflection(alone, self._cells(alone, group.slot_paths, guide))

    def _cells(
        self, group: Group, slot_paths: list[Names], guide: Guide | None
    ) -> tuple[Cell, ...]:
        location = group.location(0)
        if guide is None:
            key = (group.formula, *slot_paths)
            if key not in self._solved:
                self._solved[key] = self._of_group(group, slot_paths)
            return self._solved[key]
        survey = Survey(Store(self.theory))

        def fits(sign: Node, script: Script) -> bool:
            if guide.description and survey.verdict(sign, guide.description) is False:
                return False
            return guide.fits is None or guide.fits(group, script)

        if len(self._found) > _REMEMBERED:
            self._found.clear()
        solutions = self._branches(group.formula, *slot_paths).solutions(fits)
        found = self._few(islice(solutions, guide.most), location)
        for solution in found:
            if solution.root not in self._found:
                self._found[solution.root] = self._cell(solution, location)
        return tuple(self._found[solution.root] for solution in found)

    def _branches_of(self, formula: Formula, *slot_paths: Names) -> Branches:
        return Branches(self.theory, self.entries.with_slots(formula, [*slot_paths]), self._order)

    def _of_group(self, group: Group, slot_paths: list[Names]) -> tuple[Cell, ...]:
        """A sign that an entry spells out is just a value. One left open is a daughter."""
        if group.strings:
            try:
                cells = self._listed(group, slot_paths, Store)
                if all(cell.open_path is None or cell.is_gap for cell in cells):
                    return cells
            except LimitError:
                outline = self.outline(group)
                if not (outline and embeds_signs(outline.solution.deferred)):
                    raise
        return self._listed(group, slot_paths, SignStore)

    def _listed(
        self, group: Group, slot_paths: list[Names], stores: type[Store]
    ) -> tuple[Cell, ...]:
        """The cells of a class whose entries give strings at these paths, in written order."""
        formula, location = self.entries.with_slots(group.formula, slot_paths), group.location(0)
        search = Search(self.theory, formula, self._release, self._order, stores)
        return tuple(self._cell(each, location) for each in self._few(search.solutions(), location))

    def _release(self, store: Store, depth: int) -> bool:
        if isinstance(store, SignStore):
            store.suspend_inner_blocks()
        return self.theory.realization.release(store, depth, gaps=True)

    def _few(self, solutions: Iterator[Solution], location: Location | None) -> list[Solution]:
        try:
            found = list(islice(solutions, limit("cells") + 1))
        except LimitError as error:
            if error.limit != "steps":
                raise
            text = "this class has more cells than can be listed in {} solver steps"
            raise exceeded("steps", text, location) from None
        if len(found) > limit("cells"):
            raise exceeded("cells", "this class has more than {} cells", location)
        return sorted(found, key=lambda solution: solution.rank)

    def _precedence(self, disjunction: Formula) -> tuple[int | str, ...]:
        """Those that lay out a paradigm go first: they are of features, and of the higher class."""
        origin, hierarchy = disjunction.origin, self.theory.grammar.hierarchy
        if origin is None:
            return (2,)
        owner = hierarchy.find(origin.owner.lower())
        depth = hierarchy.size if owner is None else len(hierarchy.ancestors(owner))
        return disjunction.recursive, depth, origin.owner, origin.at

    def _cell(self, solution: Solution, location: Location | None) -> Cell:
        theory = self.theory
        form = follow(solution.root, theory.words.form_path)
        if form is None:
            raise TfsError("this class has no form; make it a subtype of word or lexeme", location)
        lists = PairLists(theory, solution.deferred)
        daughters = daughters_of(theory, solution.root, solution.deferred, lists)
        if embeds_signs(solution.deferred) and (daughters or self.entries.formations):
            refuse_parts_of_signs(theory, solution.root, lists)
        forms = [daughter.form for daughter in daughters]
        unfilled = {node for node in lists.within(form) if lists.is_open(node)}.difference(forms)
        if unfilled:  # the parts of a split stem need no value of their own
            unfilled -= Layout(lists, form, forms).lexical.keys()
        contests = (goal.contest for _, goal in solution.deferred if isinstance(goal, Decided))
        return Cell(
            theory.tags.carried(solution.root),
            solution,
            not all(contest.winners for contest in contests),
            self._open_path(solution.root, unfilled),
            tuple(daughters),
        )

    def _layout(self, cell: Cell) -> Layout:
        form = follow(cell.solution.root, self.theory.words.form_path)
        assert form is not None
        lists = PairLists(self.theory, cell.solution.deferred)
        return Layout(lists, form, [daughter.form for daughter in cell.daughters])

    def _open_path(self, root: Node, open_lists: set[Node]) -> Names | None:
        name = self.theory.grammar.features.name
        paths = paths_from(root).items() if open_lists else ()
        return next((tuple(map(name, path)) for node, path in paths if node in open_lists), None)


def _looks_at(area: Footprint, path: Path) -> bool:
    return not path or (path[0] in area.below and _looks_at(area.below[path[0]], path[1:]))
