"""Two-level rules applied to a lexical string, apart from any entry."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from tfs.compiler.engines import Engines
from tfs.compiler.rules import CompiledRules
from tfs.errors import TfsError
from tfs.limits import limit
from tfs.logic.solver import Search
from tfs.morphology import regular as r
from tfs.morphology.acceptance import split
from tfs.morphology.recipes import RuleSet
from tfs.morphology.shapes import PairLists, follow
from tfs.morphology.spelling import Speller, surfaces
from tfs.morphology.subtrees import subtrees
from tfs.morphology.theory import MorphologyTheory
from tfs.syntax.tdl import parse_term


def rule_sets(theory: MorphologyTheory, text: str) -> list[RuleSet]:
    """The rules of a class, a rule or a template: one set for each way in which they can hold."""
    term, source = parse_term(text)
    is_template = theory.is_automaton(term)
    formula = theory.as_rule(term, source) if is_template else theory.formula(term, source)
    found: dict[object, RuleSet] = {}
    for solution in Search(theory, formula).solutions():
        form = follow(solution.root, () if is_template else theory.words.form_path)
        if form is None or not (is_template or theory.words.form_path):
            raise TfsError(f"{text} has no form and no rules; give a word class or a rule")
        lists = PairLists(theory, solution.deferred)
        rules = tuple(pending.constraint for pending in lists.templates.get(form, ()))
        pairs = frozenset[r.SymbolPair]().union(*(rule.licensed for rule in rules))
        found.setdefault(frozenset(rules), RuleSet(rules, pairs))
    if not found:
        raise TfsError(f"{text} is inconsistent; tfs query says why")
    return list(found.values())


class Application:
    def __init__(
        self,
        sets: list[RuleSet],
        engines: Callable[[], Engines],
        splitter: Callable[[str], list[str]] | None = None,
    ) -> None:
        self.rule_sets = sets
        self._engines = engines
        self._compiled = cache(CompiledRules)
        self.split = splitter or (lambda text: split(text, self._symbols))

    @cached_property
    def _symbols(self) -> set[str]:
        languages = [rule.language for rules in self.rule_sets for rule in rules.rules]
        leaves = (node for node in subtrees(languages) if isinstance(node, r.Pair))
        return {name for leaf in leaves for name in leaf.lexical.names if len(name) > 1}

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._engines().theory)

    def _by_unifier(self, rules: RuleSet, lexical: Sequence[str]) -> tuple[list[str], bool]:
        return surfaces(self._speller.realizations(rules, lexical))

    def apply(self, text: str, unifier: bool) -> tuple[list[str], bool]:
        """The surface strings, shortest first, and whether there are more."""
        lexical = self.split(text)
        answers = [
            self._by_unifier(rules, lexical) if unifier else self._compiled(rules).apply(lexical)
            for rules in self.rule_sets
        ]
        found = sorted({s for some, _ in answers for s in some}, key=lambda s: (len(s), s))
        most = limit("results")
        return found[:most], len(found) > most or any(more for _, more in answers)
