"""A class solved once, with its stems left open: its cells, and how each is formed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice

from tfs.errors import LimitError, Location, NotFiniteStateError, TfsError
from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula, conjoin
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.logic.store import Node
from tfs.rules import regular as r
from tfs.rules.constraints import Pending
from tfs.rules.regular import Regular
from tfs.rules.scripts import Script
from tfs.rules.shapes import PairLists, follow
from tfs.syntax.collector import collector_paused
from tfs.unifier.layout import Layout
from tfs.words.entries import Entries, Group, Names
from tfs.words.paradigms.recipes import Paradigm, Recipe, RuleSet
from tfs.words.realization import Arbiter, Contest, Decided
from tfs.words.theory import MorphologyTheory


@dataclass(frozen=True, slots=True, eq=False)
class Cell:
    recipe: Recipe
    solution: Solution  # with the templates not yet applied
    templates: tuple[Pending, ...]  # all that bear on the form, those on its parts too
    contests: tuple[Contest, ...]
    open_path: Names | None  # a part of the form for which nothing gives a value

    @property
    def tags(self) -> tuple[str, ...]:
        return self.recipe.tags

    @property
    def is_gap(self) -> bool:
        """Whether there is a slot that no realization rule fills."""
        return not all(contest.winners for contest in self.contests)


@dataclass(frozen=True, slots=True, eq=False)
class Inflection:
    """Entries and the cells that they share."""

    group: Group
    cells: tuple[Cell, ...]  # gaps included

    def filled(self) -> list[Cell]:
        """The cells that have a form to compute. An incomplete entry is an error."""
        if not self.cells:
            raise TfsError(
                f"the entry {self.group.lemmas[0]} is inconsistent with its class "
                f"{self.group.name}; tfs check says why",
                self.group.location(0),
            )
        cells = [cell for cell in self.cells if not cell.is_gap]
        for cell in cells:
            if cell.open_path is not None:
                raise TfsError(
                    f"{self.group.lemmas[0]} has no value for {'.'.join(cell.open_path)}"
                    f"{' in the cell ' + ';'.join(cell.tags) if cell.tags else ''}; "
                    f"give it one in the entry or in {self.group.name}",
                    self.group.location(0),
                )
        return cells

    def paradigm(self) -> Paradigm:
        group = self.group
        recipes = tuple(cell.recipe for cell in self.filled())
        for refusal in filter(None, (recipe.refusal for recipe in recipes)):
            raise refusal
        return Paradigm(group.name, group.location(0), recipes, group.lemmas, group.slots)


class Cells:
    """`arbiter` says which realization rule wins, where the unifier is not to."""

    def __init__(
        self, theory: MorphologyTheory, entries: Entries, arbiter: Arbiter | None = None
    ) -> None:
        self._theory = theory
        self._entries = entries
        self._release = partial(theory.realization.release, arbiter=arbiter, gaps=True)
        self._order = cache(self._precedence)
        self.script = cache(self._script)
        self._rule_sets: dict[object, RuleSet] = {}
        self._shapes: dict[object, Regular] = {}
        self._solved: dict[object, tuple[Cell, ...]] = {}
        self._inflections: dict[Group, list[Inflection]] = {}

    def inflections(self, group: Group) -> list[Inflection]:
        if group not in self._inflections:
            with collector_paused():
                self._inflections[group] = list(self._divided(group))
        return self._inflections[group]

    def _divided(self, group: Group) -> Iterator[Inflection]:
        """An entry whose lemma the class mentions is solved by itself."""
        entries, hierarchy = self._entries, self._theory.grammar.hierarchy
        key = (group.formula, *group.slot_paths)
        if key not in self._solved:
            self._solved[key] = self.of(group.formula, group.slot_paths, group.location(0))
        cells = self._solved[key]
        special = [False] * len(group.lemmas)
        general = dict.fromkeys(cells)
        for names, column in zip(group.string_paths, group.strings, strict=True):
            mentioned: set[int] = set()
            path = entries.path(names, group.location(0))
            for cell in cells:
                node = follow(cell.solution.root, path) or Node()
                mentioned.update(type for type in node.excluded if type >= 0)
                if not hierarchy.subsumes(node.type, self._theory.words.string or 0):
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
            formula = conjoin((group.formula, entries.strings_of(group, entry)))
            alone = group.select([index == entry for index in range(len(special))], formula)
            yield Inflection(alone, self.of(formula, group.slot_paths, alone.location(0)))

    def of(
        self, formula: Formula, slot_paths: list[Names], location: Location | None = None
    ) -> tuple[Cell, ...]:
        """The cells of a class whose entries give strings at these paths, in written order."""
        formula = self._entries.with_slots(formula, slot_paths)
        search = Search(self._theory, formula, self._release, self._order)
        try:
            solutions = list(islice(search.solutions(), limit("cells") + 1))
        except LimitError as error:
            if error.limit != "steps":
                raise
            text = "this class has more cells than can be listed in {} solver steps"
            raise exceeded("steps", text, location) from None
        if len(solutions) > limit("cells"):
            raise exceeded("cells", "this class has more than {} cells", location)
        solutions.sort(key=lambda solution: solution.rank)
        return tuple(self._cell(solution, location) for solution in solutions)

    def _precedence(self, disjunction: Formula) -> tuple[int | str, ...]:
        """Those that lay out a paradigm go first: they are of features, and of the higher class."""
        origin, hierarchy = disjunction.origin, self._theory.grammar.hierarchy
        if origin is None:
            return (2,)
        owner = hierarchy.find(origin.owner.lower())
        depth = hierarchy.size if owner is None else len(hierarchy.ancestors(owner))
        return disjunction.recursive, depth, origin.owner, origin.at

    def _cell(self, solution: Solution, location: Location | None) -> Cell:
        theory = self._theory
        form = follow(solution.root, theory.words.form_path)
        if form is None:
            raise TfsError("this class has no form; make it a subtype of word or lexeme", location)
        lists = PairLists(theory, solution.deferred)
        rules = tuple(rule.constraint for rule in lists.rules(form))
        licensed = lists.licensed(form)
        rule_set = self._rule_sets.setdefault(
            (frozenset(rules), licensed), RuleSet(rules, licensed)
        )
        used = lists.within(form)
        conditions = []
        for node, templates in lists.templates.items():
            languages = [t.language for t in templates if not t.reading.two_sided]
            others = tuple(language for language in languages if not isinstance(language, r.Slot))
            slots = [language.index for language in languages if isinstance(language, r.Slot)]
            if node not in used and others and slots:
                conditions.append((slots[0], self._shared(r.Intersection(others))))
        try:
            shape, refusal = self._shared(lists.shape(form, licensed=licensed)), None
        except NotFiniteStateError as error:
            shape, refusal = lists.shape(form, copying=True, licensed=licensed), error
        unfilled = [node for node in used if lists.is_open(node)]
        if unfilled:  # the parts of a split stem need no value of their own
            known = Layout(lists, form).lexical
            unfilled = [node for node in unfilled if node not in known]
        return Cell(
            Recipe(theory.tags.carried(solution.root), shape, rule_set, tuple(conditions), refusal),
            solution,
            tuple(lists.constraints(form)),
            tuple(f.contest for _, f in solution.deferred if isinstance(f, Decided)),
            self._open_path(solution.root, unfilled),
        )

    def _script(self, cell: Cell) -> Script:
        form = follow(cell.solution.root, self._theory.words.form_path)
        assert form is not None
        return Layout(PairLists(self._theory, cell.solution.deferred), form).script()

    def _shared(self, language: Regular) -> Regular:
        """One object for equal shapes, so that each is compiled once."""
        key: object = language
        if isinstance(language, r.Slot):
            key = language.index
        elif isinstance(language, r.Concatenation | r.Intersection):
            parts = tuple(map(self._shared, language.parts))
            key, language = (type(language), parts), type(language)(parts)
        elif (symbols := r.lexical_string(language)) is not None:
            key = ("literal", symbols)
        return self._shapes.setdefault(key, language)

    def _open_path(self, root: Node, open_lists: list[Node]) -> Names | None:
        name = self._theory.grammar.features.name
        queue: list[tuple[Node, Names]] = [(root, ())] if open_lists else []
        for node, path in queue:
            if node in open_lists:
                return path
            features = (feature for feature in node.arcs or () if feature >= 0)
            queue += [(follow(node, (f,)) or node, (*path, name(f))) for f in features]
        return None
