"""Translates one term into a formula, which has no tags and no named disjunctions.

A tag becomes path equations: `[ SUBJ #n, VERB #n ]` says that SUBJ and VERB lead to one node. Each
occurrence is equated with the first one that is certain, that is, outside any disjunction.
Disjunctions are multiplied out only if they share a name, or a tag with no certain occurrence.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from tfs.errors import TfsError, suggestion
from tfs.limits import exceeded, limit
from tfs.logic.formula import (
    TRUE,
    All,
    Defined,
    Formula,
    Has,
    Is,
    Origin,
    Path,
    at_path,
    conjoin,
    disjoin,
    equate,
)
from tfs.logic.grammar import Grammar
from tfs.logic.negation import negate
from tfs.logic.references import References, subterms
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Term

Setting = Hashable  # what a theory needs to know about a position, to read a template there
Item = tuple[Path, Term, Setting]
_Choices = Mapping[str, int]

_CHUNK = 8  # items of a long list that are expanded at a time


@dataclass(slots=True)
class Conjuncts:
    """A conjunction taken apart, with paths from the root of the definition."""

    formulas: list[Formula] = field(default_factory=list)
    tags: list[tuple[str, Path, Origin]] = field(default_factory=list)
    open: list[Item] = field(default_factory=list)  # | and ! that hold tags or names


class Interpretation(Protocol):
    """What a translation asks of a `Theory`, where each of these methods is described."""

    grammar: Grammar

    @property
    def references(self) -> References: ...

    def named(
        self, key: str, setting: Setting, origin: Origin, *, instances: bool = False
    ) -> Formula: ...

    def below(self, setting: Setting, path: Path, owner: str) -> Setting: ...

    def beside(self, setting: Setting, conjuncts: list[Term]) -> Setting: ...

    def negation(self, term: Term, formula: Formula, setting: Setting) -> Formula: ...

    def directive(self, term: terms.Directive, origin: Origin) -> Formula: ...

    def splices(self, template: terms.Template) -> Iterable[str]: ...

    def template(
        self,
        translation: Translation,
        path: Path,
        template: terms.Template,
        setting: Setting,
        found: Conjuncts,
    ) -> None: ...


def chain(
    items: Sequence[Formula], end: Formula, first: int, rest: int, origin: Origin | None
) -> Formula:
    """A list. A long one is expanded a few items at a time, so that the solver can forget it."""

    def from_item(start: int) -> Formula:
        stop = start + _CHUNK
        tail = end
        if stop < len(items):
            tail = Defined(None, lambda: from_item(stop), origin, given=len(items) - stop)
        for item in reversed(items[start:stop]):
            tail = All((Has(first, item, origin), Has(rest, tail, origin)))
        return tail

    return from_item(0)


class Translation:
    """Translates the terms of one definition or query, which is the scope of their tags."""

    def __init__(
        self,
        theory: Interpretation,
        source: Source,
        owner: str,
        *,
        instances: bool = False,
        inline: Callable[[terms.Name], Formula | None] = lambda name: None,
    ) -> None:
        self.theory = theory
        self.grammar = theory.grammar
        self.source = source
        self.owner = owner
        self._instances = instances  # whether a name may be that of an instance
        self._inline = inline  # what a name at the root stands for, if not for itself
        self._variables: dict[int, frozenset[str]] = {}
        self._multiplied = 0

    def origin(self, at: int) -> Origin:
        return Origin(self.source, at, self.owner)

    def error(self, text: str, at: int) -> TfsError:
        return TfsError(text, self.source.locate(at))

    def formula(self, term: Term, setting: Setting) -> Formula:
        self.check_distribution(term)
        if self._instances:  # a query or a table's cell, which the grammar has not seen
            term = self.grammar.initial_states.query(term, self.source)
        return self._resolve([((), term, setting)], {}, {})

    def feature(self, name: str, at: int) -> int:
        features = self.grammar.features
        found = features.find(name)
        if found is None:
            hint = suggestion(name, features.names)
            raise self.error(f"no type introduces the feature {name}{hint}", at)
        return found

    def check_distribution(self, term: Term) -> None:
        sizes: dict[str, int] = {}
        for part, _ in subterms(term):
            if isinstance(part, terms.Disjunction) and part.name is not None:
                size = sizes.setdefault(part.name, len(part.terms))
                if size != len(part.terms):
                    raise self.error(
                        f"${part.name} has {len(part.terms)} alternatives here and {size} before; "
                        "they covary by position, so give each the same number",
                        part.at,
                    )

    def variables(self, term: Term) -> frozenset[str]:
        """The tags (#x) and the names of disjunctions ($1) in a term."""
        if id(term) not in self._variables:
            found: set[str] = set()
            for part, _ in subterms(term):
                if isinstance(part, terms.Tag):
                    found.add(f"#{part.key}")
                elif isinstance(part, terms.Disjunction) and part.name is not None:
                    found.add(f"${part.name}")
                elif isinstance(part, terms.Template):
                    found.update(f"#{key}" for key in self.theory.splices(part))
            self._variables[id(term)] = frozenset(found)
        return self._variables[id(term)]

    def _resolve(
        self, items: Iterable[Item], anchors: Mapping[str, Path], choices: _Choices
    ) -> Formula:
        found = Conjuncts()
        for path, term, setting in items:
            self._flatten(path, term, setting, choices, found)
        anchors = dict(anchors)
        for key, path, origin in found.tags:
            found.formulas.append(equate(anchors.setdefault(f"#{key}", path), path, origin))
        bound = {*anchors, *(f"${name}" for name in choices)}
        for group, shared in self._entangled(found.open, bound):
            found.formulas.append(self._multiply(group, shared, anchors, choices))
        return conjoin(found.formulas)

    def _entangled(self, items: list[Item], bound: set[str]) -> list[tuple[list[Item], set[str]]]:
        """The items in groups that share free variables, each with the variables it shares."""
        free = [self.variables(term) - bound for _, term, _ in items]
        uses = Counter(variable for variables in free for variable in variables)
        groups: list[tuple[list[Item], set[str]]] = []
        for item, variables in zip(items, free, strict=True):
            members, shared = [], {variable for variable in variables if uses[variable] > 1}
            for group in [group for group in groups if group[1] & shared]:
                groups = [other for other in groups if other is not group]
                members += group[0]
                shared |= group[1]
            groups.append(([*members, item], shared))
        return groups

    def _multiply(
        self, group: list[Item], shared: set[str], anchors: Mapping[str, Path], choices: _Choices
    ) -> Formula:
        self._multiplied += 1
        if self._multiplied * 20 > limit("steps"):
            raise exceeded(
                "steps",
                "disjunctions that share tags or names multiply out to more than {} steps",
                self.source.locate(group[0][1].at),
            )
        names = {variable[1:] for variable in shared if variable[0] == "$"}
        names |= {t.name for _, t, _ in group if isinstance(t, terms.Disjunction) and t.name}
        if names:
            named = next(
                part
                for _, term, _ in group
                for part, _ in subterms(term)
                if isinstance(part, terms.Disjunction) and part.name in names
            )
            each = ({**choices, str(named.name): i} for i in range(len(named.terms)))
            return disjoin(
                [self._resolve(group, anchors, chosen) for chosen in each], self.origin(named.at)
            )
        for index, (path, term, setting) in enumerate(group):
            if isinstance(term, terms.Disjunction):
                others = [*group[:index], *group[index + 1 :]]
                cases = ([(path, part, setting), *others] for part in term.terms)
                return disjoin(
                    [self._resolve(case, anchors, choices) for case in cases], self.origin(term.at)
                )
        denials = []  # a tag that stands only under negations is local to each
        for path, term, setting in group:
            assert isinstance(term, terms.Negation)
            denied = self._resolve([(path, term.term, setting)], anchors, choices)
            denials += [at_path(path, TRUE), negate(denied, self.grammar)]
        return conjoin(denials)

    def _flatten(
        self, path: Path, term: Term, setting: Setting, choices: _Choices, found: Conjuncts
    ) -> None:
        origin = self.origin(term.at)
        match term:
            case terms.Tag():
                found.tags.append((term.key, path, origin))
            case terms.Conjunction():
                setting = self.theory.beside(setting, term.terms)
                for part in term.terms:
                    self._flatten(path, part, setting, choices, found)
            case terms.Avm():
                found.formulas.append(at_path(path, TRUE, origin))
                for names, value, at in term.rows:
                    inner, below = path, setting
                    for name in names:
                        inner += (self.feature(name, at),)
                        below = self.theory.below(below, inner, self.owner)
                    self._flatten(inner, value, below, choices, found)
            case terms.List() | terms.DiffList():
                self._list(path, term, setting, choices, found)
            case terms.Template():
                self.theory.template(self, path, term, setting, found)
            case terms.Directive():
                found.formulas.append(at_path(path, self.theory.directive(term, origin), origin))
            case terms.Disjunction(name=str(name)) if name in choices:
                self._flatten(path, term.terms[choices[name]], setting, choices, found)
            case terms.Disjunction() | terms.Negation() if self.variables(term):
                found.open.append((path, term, setting))
            case terms.Disjunction():
                cases = [self._resolve([(path, part, setting)], {}, {}) for part in term.terms]
                found.formulas.append(disjoin(cases, origin))
            case terms.Negation():
                denied = _descend(self._resolve([(path, term.term, setting)], {}, {}), path)
                denial = self.theory.negation(term.term, denied, setting)
                found.formulas.append(at_path(path, denial, origin))
            case _:
                found.formulas.append(at_path(path, self._atom(term, setting, not path), origin))

    def _atom(self, term: Term, setting: Setting, at_root: bool) -> Formula:
        origin = self.origin(term.at)
        if isinstance(term, terms.String):
            return Is(self.grammar.hierarchy.string(term.text), origin)
        if isinstance(term, terms.Regex):
            return Is(self.grammar.hierarchy.regex(term.pattern), origin)
        assert isinstance(term, terms.Name)
        inlined = self._inline(term) if at_root else None
        return inlined or self.theory.named(term.key, setting, origin, instances=self._instances)

    def _list(
        self,
        path: Path,
        term: terms.List | terms.DiffList,
        setting: Setting,
        choices: _Choices,
        found: Conjuncts,
    ) -> None:
        lists, origin = self.grammar.lists, self.origin(term.at)

        def needed(value: int | None) -> int:
            if value is None:
                raise self.error(
                    'a list needs the list types; add :include "std/automata". or define them',
                    term.at,
                )
            return value

        first, rest = (needed(lists.first), needed(lists.rest)) if term.items else (0, 0)
        to_end = (rest,) * len(term.items)
        end: Formula = TRUE
        if isinstance(term, terms.DiffList):
            last = (*path, needed(lists.last))
            path = (*path, needed(lists.list_feature))
            found.formulas.append(equate(path + to_end, last, origin))
        elif term.tail is not None:
            self._flatten(path + to_end, term.tail, setting, choices, found)
        else:
            end = Is(needed(lists.list if term.open else lists.null), origin)
        inner = self.theory.below(setting, (*path, first), self.owner) if term.items else setting
        items: list[Formula] = []
        for index, item in enumerate(term.items):
            if isinstance(item, terms.String | terms.Name):
                items.append(self._atom(item, inner, at_root=False))
            elif self.variables(item):
                self._flatten((*path, *to_end[:index], first), item, inner, choices, found)
                items.append(TRUE)
            else:
                items.append(_descend(self._resolve([((first,), item, inner)], {}, {}), (first,)))
        found.formulas.append(at_path(path, chain(items, end, first, rest, origin), origin))


def _descend(formula: Formula, path: Path) -> Formula:
    """What a formula that speaks only of one path says of the node there."""
    for _ in path:
        if isinstance(formula, Has):
            formula = formula.value
    return formula
