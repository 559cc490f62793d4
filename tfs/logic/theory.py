"""A grammar as the solver sees it: each name as a formula, each type as a constraint to copy."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

from tfs.errors import TfsError, suggestion
from tfs.limits import DEFAULTS, exceeded, limit
from tfs.logic.formula import FALSE, TRUE, All, Defined, Formula, Is, Origin, Path, disjoin
from tfs.logic.grammar import Grammar
from tfs.logic.negation import negate
from tfs.logic.references import References
from tfs.logic.translation import Conjuncts, Setting, Translation
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition, Term

_NEAR_ANCESTORS = 200  # whose residues a type inherits without being counted against the limit


class Blueprint(NamedTuple):
    """A type's expanded core, ready to copy, and the goals that go with its nodes."""

    types: list[int]
    arcs: list[list[tuple[int, int]]]
    residues: list[tuple[int, Path, Defined]]


class Theory:
    """Translates a grammar's types and terms into formulas for the solver, on demand.

    It knows nothing of tables and templates. Its last seven methods are hooks by which a subclass
    adds them.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.blueprints: dict[int, Blueprint | None] = {}
        self._defined: dict[tuple[str, Setting], Defined] = {}
        self._instances: dict[str, Defined] = {}
        self._residue_owners = grammar.hierarchy.lineage_filter(grammar.has_residue)
        self._far_inherited = 0
        self._residues: dict[int, Defined | None] = {}
        self._hidden = 0
        # Takes deferred goals out of a store. A subclass sets it once it has met `without`.
        self.withdraw: Callable[[Any], None] | None = None

    @cached_property
    def references(self) -> References:
        return References(self.grammar.defined)

    def hidden_feature(self) -> int:
        self._hidden -= 1
        return self._hidden

    def formula(self, term: Term, source: Source, setting: Setting = None) -> Formula:
        """A query, in which a name may also be that of an instance."""
        return Translation(self, source, "the query", instances=True).formula(term, setting)

    def definition(self, definition: Definition, setting: Setting = None) -> Formula:
        """What one definition says, its parents by name."""
        if definition.term is None:
            return TRUE
        translation = Translation(
            self, definition.source, definition.name, instances=definition.instance
        )
        return translation.formula(definition.term, setting)

    def named(
        self, key: str, setting: Setting, origin: Origin, *, instances: bool = False
    ) -> Formula:
        grammar = self.grammar
        if key in grammar.defined:
            return self.defined(key, setting)
        declared = grammar.hierarchy.find(key)
        if declared is not None:
            return Is(declared, origin)
        if instances and key in grammar.instances:
            return self.instance(key)
        if instances and (row := self.row(key)):
            return row
        hierarchy = grammar.hierarchy
        known = [hierarchy.name(t) for t in range(hierarchy.size) if not hierarchy.is_added(t)]
        known += [*grammar.defined, *(grammar.instances if instances else ())]
        raise TfsError(f"there is no type {key}{suggestion(key, known)}", origin.location)

    def defined(self, key: str, setting: Setting = None) -> Defined:
        if key not in self.references.templated:
            setting = None
        if (key, setting) not in self._defined:
            definition = self.grammar.defined[key]
            self._defined[key, setting] = Defined(
                definition.name,
                lambda: self._least_fixed_point(key, setting, frozenset()),
                Origin(definition.source, definition.at, definition.name),
                recursive=key in self.references.recursive,
            )
        return self._defined[key, setting]

    def _least_fixed_point(self, key: str, setting: Setting, assumed: frozenset[str]) -> Formula:
        """A type's body, with the types on its ε-cycles written out. One that is met again on the
        way adds nothing, so it counts as false."""
        cycle = self.references.epsilon_cycles.get(key)
        if cycle is None:
            return self.definition(self.grammar.defined[key], setting)
        closure, seen = [], {key, *assumed}
        stack = [key]
        while stack:
            definition = self.grammar.defined[stack.pop()]
            for term in _alternatives(definition.term):
                if not isinstance(term, terms.Name) or term.key not in cycle:
                    closure.append((definition, term))
                elif term.key not in seen:
                    seen.add(term.key)
                    stack.append(term.key)

        def inline(name: terms.Name) -> Formula | None:
            if name.key not in cycle:
                return None
            if name.key in seen:
                return FALSE
            return Defined(
                self.grammar.defined[name.key].name,
                lambda: self._least_fixed_point(name.key, setting, frozenset(seen)),
            )

        return disjoin(
            Translation(self, owner.source, owner.name, inline=inline).formula(term, setting)
            for owner, term in closure
        )

    def instance(self, key: str) -> Defined:
        if key not in self._instances:
            definition = self.grammar.instances[key]
            self._instances[key] = Defined(
                definition.name,
                lambda: self.definition(definition),
                Origin(definition.source, definition.at, definition.name),
            )
        return self._instances[key]

    def residue(self, type: int) -> Defined | None:
        """What a declared type and its ancestors say beyond their conjunctive cores."""
        if type not in self._residues:
            real = 0 <= type < self.grammar.hierarchy.size
            owners = self._residue_owners(type) if real else []
            # Each type is solved with all that it inherits, so a chain costs its length squared.
            self._far_inherited += (far := max(len(owners) - _NEAR_ANCESTORS, 0))
            if far and self._far_inherited > 4 * max(limit("steps"), DEFAULTS["steps"]):
                name = self.grammar.hierarchy.describe(type)
                what = f"{name} inherits too many disjunctions and rules for {{}} steps"
                raise exceeded("steps", what)
            parts = [*map(self._own_residue, owners)]
            self._residues[type] = Defined(None, lambda: All(parts)) if parts else None
        return self._residues[type]

    def _own_residue(self, type: int) -> Defined:
        key = (self.grammar.hierarchy.name(type), "residue")
        if key not in self._defined:
            definitions = self.grammar.definitions(type)
            self._defined[key] = Defined(None, lambda: All([*map(self.definition, definitions)]))
        return self._defined[key]

    def blueprint(self, type: int) -> Blueprint | None:
        """None if nothing can have the type."""
        if type not in self.blueprints:
            self.blueprints[type] = self._blueprint(type)
        return self.blueprints[type]

    def _blueprint(self, type: int) -> Blueprint | None:
        if type >= self.grammar.hierarchy.size:
            return Blueprint([type], [[]], [])
        core = self.grammar.core(type)
        if core is None:
            return None
        nodes = range(len(core))
        blueprint = Blueprint([*map(core.type_at, nodes)], [*map(core.arcs, nodes)], [])
        paths: dict[int, Path] = {0: ()}
        queue = [0]
        for node in queue:
            if residue := self.residue(blueprint.types[node]):
                blueprint.residues.append((node, paths[node], residue))
            for feature, child in blueprint.arcs[node]:
                if child not in paths:
                    paths[child] = (*paths[node], feature)
                    queue.append(child)
        return blueprint

    def row(self, key: str) -> Formula | None:
        """The entries of a table that have this lemma."""
        return None

    def below(self, setting: Setting, path: Path, owner: str) -> Setting:
        """The setting at a path, given that at the path's last node but one."""
        return None

    def beside(self, setting: Setting, conjuncts: list[Term]) -> Setting:
        """The setting of terms that are conjoined."""
        return setting

    def negation(self, term: Term, formula: Formula, setting: Setting) -> Formula:
        """What `!term` says, given what the term says."""
        return negate(formula, self.grammar)

    def directive(self, term: terms.Directive, origin: Origin) -> Formula:
        """What `before(rule)` or `without(rule)` says of its node."""
        for name in term.arguments:
            self.named(name.key, None, origin._replace(at=name.at))
        if term.functor != "before":
            raise TfsError(f"{term.functor}(…) cannot be used here", origin.location)
        return TRUE  # it orders definitions, and constrains no node

    def splices(self, template: terms.Template) -> Iterable[str]:
        """The tags in a template."""
        return ()

    def template(
        self,
        translation: Translation,
        path: Path,
        template: terms.Template,
        setting: Setting,
        found: Conjuncts,
    ) -> None:
        """Add what a template says to `found`."""
        raise translation.error("a template cannot be used here", template.at)


class CoreTheory(Theory):
    """A theory that applies only the conjunctive core of each type.

    It serves where a class must not be split into its cells, as its disjunctions would split it.
    """

    def residue(self, type: int) -> None:
        return None


def _alternatives(term: Term | None) -> list[Term]:
    if isinstance(term, terms.Disjunction) and term.name is None:
        return [alternative for part in term.terms for alternative in _alternatives(part)]
    return [] if term is None else [term]
