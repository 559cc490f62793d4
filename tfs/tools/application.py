"""Two-level rules applied to a lexical string, apart from any entry."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache, cached_property
from itertools import chain
from unicodedata import normalize

from tfs.compiler.engines import Engines
from tfs.compiler.rules import CompiledRules
from tfs.errors import LimitError, Message, TfsError
from tfs.forms import shortest
from tfs.limits import exceeded, limit
from tfs.logic.solver import Search
from tfs.rules import regular as r
from tfs.rules.acceptance import written
from tfs.rules.constraints import Pending
from tfs.rules.ordered.spelling import OrderedSpeller
from tfs.rules.regular import RuleSet, subtrees
from tfs.rules.shapes import PairLists, follow
from tfs.rules.spelling import Speller
from tfs.rules.splitting import FLAG, Splitter
from tfs.rules.theory import TemplateTheory
from tfs.rules.twolc import TwolcFile
from tfs.rules.twolc.symbols import passing
from tfs.syntax.tdl import parse_term
from tfs.words.theory import MorphologyTheory

_ANY_FLAG = "@C.any-undeclared-flag@"
_FEW_STEPS = 5000  # a class that takes more may have too many cells to go through


class Surfaces(list[str]):
    """Surface strings, shortest first. `more` says that the limit on results cut them short."""

    more = False


def rule_templates(
    theory: TemplateTheory, text: str, steps: int | None = None
) -> list[tuple[Pending, ...]]:
    """The rules of a class, a rule or a template: one set for each way in which they can hold."""
    term, source = parse_term(text)
    is_template = theory.is_automaton(term)
    if not is_template:
        formula = theory.formula(term, source)
    elif theory.names.mentions_ordered_rules(term):
        formula = theory.formula(term, source, theory.setting(True, True, True))
    else:
        formula = theory.as_rule(term, source)
    found: dict[object, tuple[Pending, ...]] = {}
    for solution in Search(theory, formula, steps=steps).solutions():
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


def rule_sets(theory: TemplateTheory, text: str) -> list[RuleSet]:
    return _rules(theory, text)[0]


def _rules(theory: TemplateTheory, text: str) -> tuple[list[RuleSet], list[tuple[Pending, ...]]]:
    """Those of a large class are read off the word graph, and come without their templates."""
    try:
        templates = rule_templates(theory, text, _FEW_STEPS)
    except LimitError:
        from tfs.tools.large_classes import rules_of_large_class

        if isinstance(theory, MorphologyTheory) and (sets := rules_of_large_class(theory, text)):
            return sets, []
        templates = rule_templates(theory, text)
    return [*map(_rule_set, templates)], templates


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
        splitter: Splitter,
    ) -> None:
        self.rule_sets = sets
        self.warnings = warnings
        self._engines = engines
        self._compiled = cache(CompiledRules)
        self._passing = cache(passing)
        self._splitter = splitter
        self._symbols = lexical_symbols(sets)

    @classmethod
    def of_term(cls, engines: Engines, text: str) -> TwoLevelApplication:
        sets, templates = _rules(engines.theory, text)
        licensed = frozenset[r.SymbolPair]().union(*(rules.pairs for rules in sets))
        warnings = idle_contexts(dict.fromkeys(chain(*templates)), licensed)
        if warnings and engines.entries.formations:
            warnings = []  # a context also sees the pairs of other signs, which only check knows
        symbols = lexical_symbols(sets).union(engines.theory.names.long_symbols.symbols)
        splitter = Splitter(symbols, flags=bool(engines.rule_files))
        return cls(sets, lambda: engines, warnings, splitter)

    @classmethod
    def of_file(cls, file: TwolcFile) -> TwoLevelApplication:
        return cls(
            [file.rule_set], lambda: Engines.load("std/morphology"), file.messages, file.split
        )

    def split(self, text: str) -> list[str]:
        if len(text) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        return self._splitter(text)

    def _is_passing(self, symbol: str) -> bool:
        return symbol not in self._symbols and FLAG.fullmatch(symbol) is not None

    def sets_for(self, lexical: Sequence[str]) -> list[RuleSet]:
        """The rule sets, made blind to the undeclared flags of a lexical string."""
        flags = frozenset(filter(self._is_passing, lexical))
        return [self._passing(one, flags) for one in self.rule_sets] if flags else self.rule_sets

    @cached_property
    def _has_spaces(self) -> bool:
        return any(pair[0] == " " for rules in self.rule_sets for pair in rules.pairs)

    def tidy(self, text: str) -> str:
        """Spaces at the ends are strays, unless the rules have the space as a lexical symbol."""
        return normalize("NFC", text if self._has_spaces else text.strip())

    @cached_property
    def _speller(self) -> Speller:
        rules = (rule.language for one in self.rule_sets for rule in one.rules)
        is_ordered = any(isinstance(rule, r.Replacement) for rule in rules)
        return (OrderedSpeller if is_ordered else Speller)(self._engines().theory)

    def _by_unifier(self, rules: RuleSet, lexical: Sequence[str]) -> tuple[list[str], bool]:
        return self._speller.realizations(rules, lexical)

    def apply(self, text: str, unifier: bool) -> Surfaces:
        lexical = self.split(self.tidy(text))
        # One flag stands in for all, so that the rules are compiled for flags only once.
        flags = [*filter(self._is_passing, lexical)]
        if flags:
            lexical = [_ANY_FLAG if self._is_passing(symbol) else symbol for symbol in lexical]
        answers = [
            self._by_unifier(rules, lexical) if unifier else self._compiled(rules).apply(lexical)
            for rules in self.sets_for(lexical)
        ]
        found = {
            normalize("NFC", _with_flags(surface, flags)) for some, _ in answers for surface in some
        }
        most = limit("results")
        first = Surfaces(shortest(found, most))
        first.more = len(found) > most or any(more for _, more in answers)
        return first


def _with_flags(surface: str, flags: list[str]) -> str:
    pieces = surface.split(_ANY_FLAG, len(flags))
    return "".join(chain(*zip(pieces, [*flags, ""], strict=True)))


def lexical_symbols(sets: list[RuleSet]) -> set[str]:
    """The lexical symbols that some rules name."""
    languages = [rule.language for rules in sets for rule in rules.rules]
    leaves = (node for node in subtrees(languages) if isinstance(node, r.Pair))
    licensed = {lexical for rules in sets for lexical, _ in rules.pairs}
    letters = (node.symbols.names for node in subtrees(languages) if isinstance(node, r.Letter))
    return licensed.union(*letters, *(leaf.lexical.names for leaf in leaves))
