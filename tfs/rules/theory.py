"""The logic with templates in it: how a template, wherever it stands, becomes a formula."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby

from tfs.errors import NotFiniteStateError, TfsError
from tfs.logic.formula import Defined, Formula, Is, Origin, Path, at_path, conjoin, equate
from tfs.logic.grammar import Grammar
from tfs.logic.initial_states import InitialState
from tfs.logic.solver import Search
from tfs.logic.store import Store
from tfs.logic.translation import Conjuncts, Setting, Translation
from tfs.rules.constraints import Pending, PendingSplice, Reading, TemplateType
from tfs.rules.names import TemplateNames
from tfs.rules.ordered.order import RuleOrder
from tfs.rules.ordered.reading import ReplacementReader
from tfs.rules.ordered.segments import Inventory
from tfs.rules.positions import ListTheory, Position, position_of
from tfs.rules.regular import ALL_SYMBOLS, Complement, Constraint, Pair, Regular, subtrees
from tfs.rules.release import TemplateRelease
from tfs.rules.state_types import Family
from tfs.rules.states import CONFIG, LIST, StateReader
from tfs.rules.steps import Steps
from tfs.rules.symbol_types import SymbolTypes
from tfs.rules.templates import TemplateReader, named_pairs, past_insertions
from tfs.rules.vocabulary import need
from tfs.rules.witnesses import Witnesses
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Term


@dataclass(slots=True)
class ImportedRule(terms.Template):
    """A rule of a twolc file, standing where a template would."""

    constraint: Constraint


class TemplateTheory(ListTheory):
    """Outside a word, a template is the initial state of its automaton. On a word's list of pairs
    it is a `Pending` goal, because the word's other rules also decide which pairs are feasible."""

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.reader: Callable[[bool], StateReader] = cache(lambda pairs: StateReader(self, pairs))
        self.names = TemplateNames(self, self.reader)
        self.symbol_types = SymbolTypes(self, self.names, self.reader)
        self.order = RuleOrder(grammar)
        self.inventory = Inventory(self, self.names)
        self.steps = Steps(grammar, self.names)
        self.templates: list[TemplateType | Pending] = []  # all that have been translated
        self._pending: dict[object, Pending] = {}
        self._release_templates = TemplateRelease(self)

    def release(self, store: Store, depth: int, witnesses: Witnesses | None = None) -> bool:
        """What the solver does when only deferred goals are left."""
        return self._release_templates(store, depth, witnesses)

    def is_consistent(self, formula: Formula) -> bool:
        """Raises LimitError if undecided. A word whose stem is left open is first tried with one
        short stem, which is much quicker than a search through all stems."""
        witnesses = Witnesses(self.state_types, self.words)
        if Search(self, formula, partial(self.release, witnesses=witnesses)).is_consistent():
            return True
        return witnesses.used and Search(self, formula, self.release).is_consistent()

    def formula(self, term: Term, source: Source, setting: Setting = None) -> Formula:
        self.steps.admit(term, source)
        return super().formula(term, source, setting)

    def query(self, term: Term, source: Source, *, of_pairs: bool = False) -> Formula:
        """A query's formula. Automata are over pairs if any part of them is."""
        of_pairs = of_pairs or (self.is_automaton(term) and self.names.mentions_pairs(term))
        return self.formula(term, source, self.setting(False, of_pairs))

    def as_rule(self, term: Term, source: Source) -> Pending:
        """An automaton as a constraint on a word's pairs."""
        formula = self.formula(term, source, Position(of_pairs=True))

        def read() -> Reading:
            language = self.reader(True).language(formula, CONFIG)
            if isinstance(term, terms.Template):
                reader = TemplateReader(self.names.meaning, source, True)
                reader.read(self.names.long_symbols.joined(term.expression))
                return Reading(language, frozenset(reader.licensed), True, (*reader.context_pairs,))
            return Reading(language, named_pairs(language), two_sided=True)

        return self._on_word(read, Origin(source, term.at, source.text.strip()))

    def is_automaton(self, term: Term) -> bool:
        if self.words.config is None or self.names.role(term) != CONFIG:
            return False
        return not self.grammar.initial_states.is_linked(term)

    def named(
        self, key: str, setting: Setting, origin: Origin, *, instances: bool = False
    ) -> Formula:
        formula = super().named(key, setting, origin, instances=instances)
        position = position_of(setting)
        if position.in_word and key in self.grammar.defined and self.names.is_state(key):
            # A state constrains a word's pairs as does the template that stands for it.
            return self._plain(x.Word(key, origin.at), position, origin, name=key)
        if not position.in_word or key not in self.references.cyclic:
            return formula
        # Expanded before the list is known, a recursive list type would guess lists for ever.
        assert isinstance(formula, Defined)
        plain = super().named(key, Position(of_lists=True, of_pairs=True), origin)

        def read() -> Reading:
            language = self.reader(True).language(plain, LIST)
            return Reading(language, named_pairs(language), two_sided=True)

        return self._pending.setdefault(key, self._on_word(read, formula.origin))

    def negation(self, term: Term, formula: Formula, setting: Setting) -> Formula:
        """`!q`, where q has a splice, must hold for every way of cutting up the input. Plain
        negation would be content with one bad cut, so the language is complemented instead."""
        position = position_of(setting)
        if (
            position.of_lists
            or not self.is_automaton(term)
            or not self.names.mentions_splices(term)
        ):
            return super().negation(term, formula, setting)
        accepted = Defined(None, lambda: formula, formula.origin)

        def complement() -> Formula:
            try:
                language = self.reader(position.of_pairs).language(accepted, CONFIG)
            except NotFiniteStateError as error:
                raise TfsError(
                    "a splice can stand under ! only if its parts are independent of each other "
                    "and of the rest of the state; ask without !, and reverse the answer",
                    error.message.location,
                ) from error
            return self.initial_state(Complement(language), position.of_pairs, formula.origin)

        accepted.opposite = rejected = Defined(None, complement, formula.origin, negative=True)
        rejected.opposite = accepted
        return rejected

    def template(
        self,
        translation: Translation,
        path: Path,
        template: terms.Template,
        setting: Setting,
        found: Conjuncts,
    ) -> None:
        origin, position = translation.origin(template.at), position_of(setting)
        words, expression = self.words, self.names.long_symbols.joined(template.expression)
        if isinstance(template, ImportedRule):
            rule = template.constraint
            reading = Reading(rule.language, rule.licensed, two_sided=True)
            pending = self._pending.setdefault(rule, self._on_word(lambda: reading, origin))
            found.formulas.append(at_path(path, pending))
            return
        if isinstance(template, InitialState):
            state = translation.formula(template.state, Position(of_pairs=True))
            found.formulas.append(at_path(path, self._of_state(state, origin)))
            return
        if isinstance(expression, x.Replacement):
            found.formulas.append(
                at_path(path, self._ordered(expression, position, origin), origin)
            )
            return
        if not position.of_lists:
            need(words.config, "std/automata", origin.location)
        if not position.of_pairs and self.names.mentions_pairs(template):
            position = position._replace(of_pairs=True)
        concatenated = isinstance(expression, x.Operation) and expression.operator == " "
        operands = expression.operands if concatenated else [expression]  # type: ignore[union-attr]
        if not any(isinstance(operand, x.Splice) for operand in operands):
            found.formulas.append(at_path(path, self._plain(expression, position, origin), origin))
            return
        if not position.of_lists:
            found.formulas.append(at_path(path, self.state_types.configurations.run, origin))
            path, position = (
                (*path, need(words.input, "std/automata")),
                position._replace(of_lists=True),
            )
        parts: list[x.Expression] = []
        for spliced, run in groupby(operands, lambda operand: isinstance(operand, x.Splice)):
            group = list(run)
            parts += group if spliced or len(group) == 1 else [x.Operation(" ", group, group[0].at)]
        # The parts hang from the definition's root, which no other use of this template shares.
        scaffold, splices = (self.hidden_feature(),), self.splice_types
        splice = splices.of(len(parts), origin)
        kind = Is(need(words.pair_list if position.in_word else words.list, "std/automata"), origin)
        found.formulas += [
            at_path(scaffold, PendingSplice(splice) if position.in_word else splice),
            equate((*scaffold, splices.whole), path, origin),
        ]
        for index, part in enumerate(parts):
            place = scaffold + splices.part(index)
            if isinstance(part, x.Splice):
                found.tags.append((part.key, place, translation.origin(part.at)))
                found.formulas.append(at_path(place, kind))
            else:
                plain = self._plain(part, position, translation.origin(part.at))
                found.formulas.append(at_path(place, conjoin((kind, plain))))

    def _ordered(self, rule: x.Replacement, position: Position, origin: Origin) -> Formula:
        """An ordered rule waits on a word's list like any other. Elsewhere it has no meaning."""

        def read() -> Reading:
            reader = ReplacementReader(self.names, self.inventory, origin)
            rank = self.order.rank(origin.source, origin.at)
            return Reading(reader.replacement(rule, rank), two_sided=True)

        if position.of_lists and not position.in_word:
            raise TfsError(
                "an ordered rule stands on a word's list of pairs, such as MORPH.FORM",
                origin.location,
            )
        return self._deferred(read, origin)

    def _of_state(self, state: Formula, origin: Origin) -> Pending:
        """A state that is written out on a word, as a template on the list that it reads."""

        def read() -> Reading:
            language = self.reader(True).language(state, CONFIG)
            leaves = subtrees([language])
            if any(isinstance(leaf, Pair) and leaf.surface != ALL_SYMBOLS for leaf in leaves):
                return Reading(language, named_pairs(language), two_sided=True)
            return Reading(past_insertions(language))

        return self._deferred(read, origin)

    def _plain(
        self, expression: x.Expression, position: Position, origin: Origin, name: str | None = None
    ) -> Formula:
        """A template with no splice in it. If it is just the name of a state, `name` says so,
        because a name such as `q` would otherwise be read as a symbol."""

        def read() -> Reading:
            meaning = partial(self.names.meaning, key=name)
            reader = TemplateReader(
                meaning, origin.source, position.of_pairs, self.symbol_types.letter
            )
            language = reader.read(expression)
            licensed, contexts = frozenset(reader.licensed), tuple(reader.context_pairs)
            return Reading(language, licensed, reader.two_sided, contexts)

        def initial_state(language: Regular) -> Formula:
            family = Family(position.of_lists, position.of_pairs, None, origin)
            return self.state_types.state(self.state_types.derivatives.term(language), family)

        if not position.in_word:
            state = TemplateType(read, initial_state, origin)
            self.templates.append(state)
            return state
        return self._deferred(read, origin)

    def _on_word(self, read: Callable[[], Reading], origin: Origin | None) -> Pending:
        return Pending(lambda: self.steps.joined(read()), origin)

    def _deferred(self, read: Callable[[], Reading], origin: Origin) -> Pending:
        """One goal for each place in the source, however often that is translated."""
        if origin not in self._pending:
            self._pending[origin] = self._on_word(read, origin)
            self.templates.append(self._pending[origin])
        return self._pending[origin]
