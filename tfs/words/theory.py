"""The logic with templates in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain, groupby
from typing import TYPE_CHECKING, NamedTuple

from tfs.errors import NotFiniteStateError, TfsError
from tfs.logic.formula import Defined, Formula, Is, Origin, Path, at_path, conjoin, disjoin, equate
from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.logic.solver import Search
from tfs.logic.store import Store
from tfs.logic.theory import Theory
from tfs.logic.translation import Conjuncts, Setting, Translation
from tfs.rules.constraints import Pending, PendingSplice, Reading, TemplateType
from tfs.rules.names import TemplateNames
from tfs.rules.regular import Complement, Constraint, Regular
from tfs.rules.release import Afterwards, release_templates
from tfs.rules.splices import Splices, joined_features, spliced_tags
from tfs.rules.state_types import Family, StateTypes
from tfs.rules.states import CONFIG, LIST, StateReader
from tfs.rules.symbol_types import SymbolTypes
from tfs.rules.templates import TemplateReader, named_pairs
from tfs.rules.vocabulary import Vocabulary, need
from tfs.rules.witnesses import Witnesses
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.collector import collector_paused
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition, Term
from tfs.words.paradigms.allowances import read_allowance
from tfs.words.paradigms.blocks import is_block
from tfs.words.paradigms.realization import Realization
from tfs.words.tags import Tags

if TYPE_CHECKING:
    from tfs.words.entries import Entries


class Position(NamedTuple):
    """What stands where a template is written: a list or a configuration, of pairs or not."""

    of_lists: bool = False
    of_pairs: bool = False
    in_word: bool = False  # a pair-list, whose pairs must be feasible


@dataclass(slots=True)
class ImportedRule(terms.Template):
    """A rule of a twolc file, standing where a template would."""

    constraint: Constraint


def _position(setting: Setting) -> Position:
    return setting if isinstance(setting, Position) else Position()


class MorphologyTheory(Theory):
    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.words = Vocabulary(grammar)
        self.state_types = StateTypes(self, self.words)
        self.splice_types = Splices(self, self.words)
        self.names = TemplateNames(self)
        self.symbol_types = SymbolTypes(self)
        self.tags = Tags(self)
        self.realization = Realization(self)
        self.reader: Callable[[bool], StateReader] = cache(lambda pairs: StateReader(self, pairs))
        self.templates: list[TemplateType | Pending] = []  # all that have been translated
        self.afterwards = cache(Afterwards)
        self.appropriate = cache(self._appropriate_value)
        self._has_rows = bool(grammar.tables)
        self._pending: dict[object, Pending] = {}

    def release(self, store: Store, depth: int, witnesses: Witnesses | None = None) -> bool:
        """What the solver does when only deferred goals are left."""
        if self.realization.release(store, depth):
            return True
        return release_templates(self, store, depth, witnesses)

    def is_consistent(self, formula: Formula) -> bool:
        """A word with an open stem is first tried with just one. Raises LimitError if undecided."""
        witnesses = Witnesses(self.state_types, self.words)
        if Search(self, formula, partial(self.release, witnesses=witnesses)).is_consistent():
            return True
        return witnesses.used and Search(self, formula, self.release).is_consistent()

    @cached_property
    def entries(self) -> Entries:
        from tfs.words.entries import Entries

        self._has_rows = False  # entries cannot name rows, which are not read yet
        with collector_paused():
            entries = Entries(self)
        self._has_rows = bool(self.grammar.tables)
        return entries

    def row(self, key: str) -> Formula | None:
        found = [
            self.entries.formula(group, number)
            for group in (self.entries.groups if self._has_rows else ())
            for number, lemma in enumerate(group.lemmas)
            if lemma.lower() == key
        ]
        return disjoin(found) if found else None

    def setting(self, of_lists: bool, of_pairs: bool, in_word: bool = False) -> Setting:
        return Position(of_lists, of_pairs, in_word) if of_lists or of_pairs else None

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
                reader.read(term.expression)
                return Reading(language, frozenset(reader.licensed), True, (*reader.context_pairs,))
            return Reading(language, named_pairs(language), two_sided=True)

        return Pending(read, Origin(source, term.at, source.text.strip()))

    def is_automaton(self, term: Term) -> bool:
        return self.words.config is not None and self.names.role(term) == CONFIG

    def is_declared_state(self, type: int) -> bool:
        config = self.words.config
        return type not in self.words.configurations and self._is_below(type, config)

    def _is_below(self, type: int, top: int | None) -> bool:
        return top is not None and type >= 0 and self.grammar.hierarchy.subsumes(top, type)

    def definition(self, definition: Definition, setting: Setting = None) -> Formula:
        if is_block(definition):
            return self.realization.block(definition)
        return read_allowance(self, definition) or super().definition(definition, setting)

    def named(
        self, key: str, setting: Setting, origin: Origin, *, instances: bool = False
    ) -> Formula:
        formula = super().named(key, setting, origin, instances=instances)
        position = _position(setting)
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

        return self._pending.setdefault(key, Pending(read, formula.origin))

    def below(self, setting: Setting, path: Path, owner: str) -> Setting:
        words, feature = self.words, path[-1]
        if feature == words.rest:
            return _position(setting)._replace(of_lists=True)
        if feature in (words.next, words.input):
            return self.setting(feature == words.input, _position(setting).of_pairs)
        value = self.appropriate(feature)
        if value in (TOP, words.list) and words.config is not None:
            value = self._narrowed(owner.lower(), path) or value
        above = _position(setting)
        if value == TOP and above.of_pairs and not above.of_lists and feature != words.edge:
            return above  # the FRONT of a concatenation over pairs is over pairs too
        return self._of_type(value)

    def _of_type(self, type: int) -> Setting:
        of_pairs = self._is_below(type, self.words.pair_list)
        return self.setting(self._is_below(type, self.words.list), of_pairs, of_pairs)

    def _appropriate_value(self, feature: int) -> int:
        """What is declared for a feature, or the list that a splice makes of an open value."""
        words, features, value = self.words, self.grammar.features, self._declared_value(feature)
        if words.config is None or value not in (TOP, words.list):
            return value
        name, owner = features.name(feature), features.introducer(feature)
        own = (joined_features(each.term) for each in self.grammar.definitions(owner))
        for part, whole in chain(*own, self._joined_by_defined_types):
            if part == name and (found := features.find(whole)) is not None:
                of_pairs = self._is_below(self._declared_value(found), words.pair_list)
                return (words.pair_list if of_pairs else words.list) or value
        return value

    @cached_property
    def _joined_by_defined_types(self) -> list[tuple[str, str]]:
        """Features that no type introduces, since those that one does have uses elsewhere."""
        features, defined = self.grammar.features, self.grammar.defined
        return [
            (part, whole)
            for key in sorted(self.references.templated)
            for part, whole in joined_features(defined[key].term)
            if (found := features.find(part)) is not None and features.introducer(found) == TOP
        ]

    def _declared_value(self, feature: int) -> int:
        if self.words.of_signs and (feature,) == self.words.form_path:
            return self.words.pair_list or TOP  # std/spelling leaves it open, for any sign to bear
        core = self.grammar.core(self.grammar.features.introducer(feature))
        node = core and core.follow((feature,))
        return core.type_at(node) if core and node else TOP

    def _narrowed(self, key: str, path: Path) -> int | None:
        """The type that the owner of a definition has at a path."""
        grammar, type = self.grammar, self.grammar.hierarchy.find(key)
        core = None if type is None else grammar.core(type)
        if type is None and key in grammar.instances:
            core = grammar.instance_core(key)
        node = core and core.follow(path)
        return core.type_at(node) if core and node else None

    def beside(self, setting: Setting, conjuncts: list[Term]) -> Setting:
        for term in conjuncts:
            type = self.words.list if isinstance(term, terms.List) else None
            if isinstance(term, terms.Name):
                type = self.grammar.hierarchy.find(term.key)
            if _position(setting).in_word:
                break
            if type is not None:
                setting = self._of_type(type) or setting
            elif isinstance(term, terms.Avm) and any(row[0][0] == "INPUT" for row in term.rows):
                setting = self.setting(False, _position(setting).of_pairs)
        return setting

    def negation(self, term: Term, formula: Formula, setting: Setting) -> Formula:
        """No way of cutting up the input may fit, so a splice is negated as a language."""
        position = _position(setting)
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

    def initial_state(self, language: Regular, of_pairs: bool, origin: Origin | None) -> Defined:
        term = self.state_types.derivatives.term(language)
        return self.state_types.state(term, Family(False, of_pairs, None, origin))

    def splices(self, template: terms.Template) -> Iterable[str]:
        return spliced_tags(template)

    def template(
        self,
        translation: Translation,
        path: Path,
        template: terms.Template,
        setting: Setting,
        found: Conjuncts,
    ) -> None:
        origin, position = translation.origin(template.at), _position(setting)
        words, expression = self.words, template.expression
        if isinstance(template, ImportedRule):
            rule = template.constraint
            reading = Reading(rule.language, rule.licensed, two_sided=True)
            pending = self._pending.setdefault(rule, Pending(lambda: reading, origin))
            found.formulas.append(at_path(path, pending))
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

    def _plain(
        self, expression: x.Expression, position: Position, origin: Origin, name: str | None = None
    ) -> Formula:
        """A template with no splice in it. `name` is one in it that could pass for a symbol."""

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
        if origin not in self._pending:
            self._pending[origin] = Pending(read, origin)
            self.templates.append(self._pending[origin])
        return self._pending[origin]
