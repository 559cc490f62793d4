"""The solver's part: what `|`, `!` and defined types say of a chain, beyond the cores."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula, Is, Path, at_path, conjoin
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.words.delphin.orthography import spelled, words_at
from tfs.words.delphin.rules import Rule
from tfs.words.delphin.statuses import has_two_level_rules

if TYPE_CHECKING:
    from tfs.logic.solution import Solution
    from tfs.logic.solver import Search
    from tfs.words.theory import MorphologyTheory


class ChainSolver:
    """Most grammars have no residues, so the solver is imported only when it is needed."""

    def __init__(self, grammar: Grammar, orthography: Path) -> None:
        self._grammar = grammar
        self._orthography = orthography
        self._plain: set[int] = set()  # types that have no residue and inherit none
        self._formulas: dict[str, Formula] = {}

    def is_needed(self, key: str, sign: FeatureStructure) -> bool:
        """Whether an instance, or a type in a structure made from it, has a residue."""
        grammar, hierarchy = self._grammar, self._grammar.hierarchy
        for t in set(sign.data[1 : 1 + len(sign)]) - self._plain:
            owners = {t, *hierarchy.ancestors(t)} - self._plain
            if any(map(grammar.has_residue, owners)):
                return True
            self._plain |= owners
        return grammar.instance_has_residue(key)

    def solutions(self, key: str) -> list[FeatureStructure]:
        return [solution.describe().structure for solution in self.solve(self.instance(key))]

    def solve(self, formula: Formula) -> list[Solution]:
        most = limit("cells")
        found = list(islice(self._search(formula).solutions(), most + 1))
        if len(found) > most:
            raise exceeded("cells", "an entry or a chain of rules has more than {} solutions")
        return found

    def allows(self, stem: tuple[str, str], rules: Iterable[Rule]) -> bool:
        """Whether an entry, so spelled, can go through these rules."""
        return self._search(self.of_chain(stem, rules)).is_consistent()

    def of_chain(self, stem: tuple[str, str], rules: Iterable[Rule]) -> Formula:
        key, spelling = stem[0].lower(), stem[1]
        formula = conjoin([self.instance(key), self._spelled(key, spelling)])
        for rule in rules:
            formula = conjoin([self.instance(rule.key), at_path(rule.daughter, formula)])
        return formula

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
