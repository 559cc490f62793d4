"""Two-level rules applied to a lexical string, apart from any entry."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache, cached_property
from itertools import chain
from unicodedata import normalize

from tfs.compiler.engines import Engines
from tfs.compiler.rules import CompiledRules
from tfs.errors import Message, TfsError
from tfs.forms import shortest
from tfs.limits import limit
from tfs.logic.solver import Search
from tfs.rules import regular as r
from tfs.rules.acceptance import split, written
from tfs.rules.constraints import Pending
from tfs.rules.shapes import PairLists, follow
from tfs.rules.spelling import Speller, surfaces
from tfs.rules.subtrees import subtrees
from tfs.rules.twolc import TwolcFile
from tfs.syntax.tdl import parse_term
from tfs.words.paradigms.recipes import RuleSet
from tfs.words.theory import MorphologyTheory


class Surfaces(list[str]):
    """Surface strings, shortest first. `more` says that the limit on results cut them short."""

    more = False


def rule_templates(theory: MorphologyTheory, text: str) -> list[tuple[Pending, ...]]:
    """The rules of a class, a rule or a template: one set for each way in which they can hold."""
    term, source = parse_term(text)
    is_template = theory.is_automaton(term)
    formula = theory.as_rule(term, source) if is_template else theory.formula(term, source)
    found: dict[object, tuple[Pending, ...]] = {}
    for solution in Search(theory, formula).solutions():
        form = follow(solution.root, () if is_template else theory.words.form_path)
        if form is None and theory.words.of_signs:
            found.setdefault(frozenset(), ())
            continue
        if form is None or not (is_template or theory.words.form_path):
            raise TfsError(f"{text} has no form and no rules; give a word class or a rule")
        templates = tuple(PairLists(theory, solution.deferred).templates.get(form, ()))
        found.setdefault(frozenset(templates), templates)
    if not found:
        raise TfsError(f"{text} is inconsistent; tfs query says why")
    return list(found.values())


def rule_sets(theory: MorphologyTheory, text: str) -> list[RuleSet]:
    return [*map(_rule_set, rule_templates(theory, text))]


def _rule_set(templates: tuple[Pending, ...]) -> RuleSet:
    rules = tuple(pending.constraint for pending in templates)
    return RuleSet(rules, frozenset[r.SymbolPair]().union(*(rule.licensed for rule in rules)))


def idle_contexts(templates: Iterable[Pending], licensed: Set[r.SymbolPair]) -> list[Message]:
    """A warning for each context that names only pairs that nothing licenses."""
    return [
        Message(
            f"this context can never hold, since no rule licenses {written([min(pairs)])}; "
            "add a rule for that pair",
            location,
            "warning",
        )
        for template in templates
        for pairs, location in template.reading.context_pairs
        if not any(pair in licensed or pair[0] == pair[1] for pair in pairs)
    ]


class TwoLevelApplication:
    def __init__(
        self,
        sets: list[RuleSet],
        engines: Callable[[], Engines],
        warnings: list[Message],
        splitter: Callable[[str], list[str]] | None = None,
    ) -> None:
        self.rule_sets = sets
        self.warnings = warnings
        self._engines = engines
        self._compiled = cache(CompiledRules)
        self.split = splitter or (lambda text: split(text, self._symbols))

    @classmethod
    def of_term(cls, engines: Engines, text: str) -> TwoLevelApplication:
        templates = rule_templates(engines.theory, text)
        sets = [*map(_rule_set, templates)]
        licensed = frozenset[r.SymbolPair]().union(*(rules.pairs for rules in sets))
        warnings = idle_contexts(dict.fromkeys(chain(*templates)), licensed)
        return cls(sets, lambda: engines, warnings)

    @classmethod
    def of_file(cls, file: TwolcFile) -> TwoLevelApplication:
        return cls(
            [file.rule_set], lambda: Engines.load("std/morphology"), file.messages, file.split
        )

    @cached_property
    def _symbols(self) -> set[str]:
        languages = [rule.language for rules in self.rule_sets for rule in rules.rules]
        leaves = (node for node in subtrees(languages) if isinstance(node, r.Pair))
        return {name for leaf in leaves for name in leaf.lexical.names if len(name) > 1}

    @cached_property
    def _has_spaces(self) -> bool:
        return any(pair[0] == " " for rules in self.rule_sets for pair in rules.pairs)

    def tidy(self, text: str) -> str:
        """Spaces at the ends are strays, unless the rules have the space as a lexical symbol."""
        return normalize("NFC", text if self._has_spaces else text.strip())

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._engines().theory)

    def _by_unifier(self, rules: RuleSet, lexical: Sequence[str]) -> tuple[list[str], bool]:
        return surfaces(self._speller.realizations(rules, lexical))

    def apply(self, text: str, unifier: bool) -> Surfaces:
        lexical = self.split(self.tidy(text))
        answers = [
            self._by_unifier(rules, lexical) if unifier else self._compiled(rules).apply(lexical)
            for rules in self.rule_sets
        ]
        found = {surface for some, _ in answers for surface in some}
        most = limit("results")
        first = Surfaces(shortest(found, most))
        first.more = len(found) > most or any(more for _, more in answers)
        return first
