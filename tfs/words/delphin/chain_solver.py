"""The solver's part: what `|`, `!` and defined types say of a chain, beyond the cores."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula, Is, Path, at_path, conjoin
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.words.delphin.orthography import spelled, words_at
from tfs.words.delphin.rules import Rule
from tfs.words.delphin.statuses import has_two_level_rules

if TYPE_CHECKING:
    from tfs.logic.solution import Description, Solution
    from tfs.logic.solver import Search
    from tfs.words.theory import MorphologyTheory

Stem = tuple[str, str]  # an entry's name, and a spelling of it


class Condition(NamedTuple):
    """What a sign must unify with to count as a word, as in `[ INFLECTED infl-satisfied ]`."""

    text: str
    core: FeatureStructure
    is_conjunctive: bool


class ChainSolver:
    """Most grammars have no residues, so the solver is imported only when it is needed."""

    def __init__(self, grammar: Grammar, orthography: Path) -> None:
        self._grammar = grammar
        self._orthography = orthography
        self._plain: set[int] = set()  # types that have no residue and inherit none
        self._formulas: dict[str | Condition, Formula] = {}

    def is_needed(self, key: str, sign: FeatureStructure) -> bool:
        """Whether an instance, or a type in a structure made from it, has a residue."""
        return self._has_residue(sign) or self._grammar.instance_has_residue(key)

    def _has_residue(self, sign: FeatureStructure) -> bool:
        grammar, hierarchy = self._grammar, self._grammar.hierarchy
        for t in set(sign.data[1 : 1 + len(sign)]) - self._plain:
            owners = {t, *hierarchy.ancestors(t)} - self._plain
            if any(map(grammar.has_residue, owners)):
                return True
            self._plain |= owners
        return False

    def condition(self, text: str) -> Condition:
        from tfs.syntax.tdl import parse_term

        term, source = parse_term(text)
        core = self._grammar.structure(term, source)
        if core is None:
            raise TfsError(f"no sign can be {text}, which is inconsistent; tfs query says why")
        return Condition(text, core, self._grammar.is_conjunctive(term))

    def variants(self, where: Condition) -> list[Description]:
        """The ways in which a condition's disjunctions can go."""
        from tfs.logic.solution import Description

        if where.is_conjunctive and not self._has_residue(where.core):
            return [Description(where.core)]
        return [solution.describe() for solution in self.solve(self._formula(where))]

    def _formula(self, where: Condition) -> Formula:
        from tfs.syntax.tdl import parse_term

        if where not in self._formulas:
            self._formulas[where] = self.theory.formula(*parse_term(where.text))
        return self._formulas[where]

    def fits(
        self, stem: Stem, rules: Iterable[Rule], sign: FeatureStructure | None, where: Condition
    ) -> bool:
        """Whether a chain meets a condition. Its `sign` is given if that is all there is to it."""
        if sign is not None:
            both = self._grammar.unify(sign, where.core)
            if both is None or (where.is_conjunctive and not self._has_residue(both)):
                return both is not None
        return self._search(self.of_chain(stem, rules, where)).is_consistent()

    def solutions(self, key: str) -> list[FeatureStructure]:
        return [solution.describe().structure for solution in self.solve(self.instance(key))]

    def solve(self, formula: Formula) -> list[Solution]:
        most = limit("cells")
        found = list(islice(self._search(formula).solutions(), most + 1))
        if len(found) > most:
            raise exceeded("cells", "an entry or a chain of rules has more than {} solutions")
        return found

    def allows(self, stem: Stem, rules: Iterable[Rule]) -> bool:
        """Whether an entry, so spelled, can go through these rules."""
        return self._search(self.of_chain(stem, rules)).is_consistent()

    def of_chain(
        self, stem: Stem, rules: Iterable[Rule], where: Condition | None = None
    ) -> Formula:
        key, spelling = stem[0].lower(), stem[1]
        formula = conjoin([self.instance(key), self._spelled(key, spelling)])
        for rule in rules:
            formula = conjoin([self.instance(rule.key), at_path(rule.daughter, formula)])
        return conjoin([formula, self._formula(where)]) if where else formula

    def _spelled(self, key: str, spelling: str) -> Formula:
        """What picks one of an entry's alternative spellings."""
        grammar, path = self._grammar, self._orthography
        core = grammar.instance_core(key)
        if core is None or words_at(grammar, core, core.follow(path)):
            return conjoin([])
        sign = spelled(grammar, core, path, spelling)
        parts = []
        stack = [(path, sign.follow(path))]
        while stack:
            place, node = stack.pop()
            if node is not None:
                parts.append(at_path(place, Is(sign.type_at(node))))
                stack += [((*place, feature), child) for feature, child in sign.arcs(node)]
        return conjoin(parts)

    def instance(self, key: str) -> Formula:
        if key not in self._formulas:
            definitions = self._grammar.instance_definitions(key)
            self._formulas[key] = conjoin([*map(self.theory.definition, definitions)])
        return self._formulas[key]

    def _search(self, formula: Formula) -> Search:
        from tfs.logic.solver import Search

        # Two-level rules are left waiting: they describe the spelling, which no sign carries.
        release = None if has_two_level_rules(self._grammar) else self.theory.release
        return Search(self.theory, formula, release)

    @cached_property
    def theory(self) -> MorphologyTheory:
        from tfs.words.theory import MorphologyTheory

        return MorphologyTheory(self._grammar)
