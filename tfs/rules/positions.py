"""Finds what kind of value a template stands for, from the path at which it is written.

The same template means different things in different places. `/ a b /` is a pair of states under
NEXT, a list of two strings under INPUT, and a list of two pairs under MORPH.STEM.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from tfs.logic.formula import Defined, Origin, Path
from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.logic.theory import Theory
from tfs.logic.translation import Setting
from tfs.rules.regular import Regular
from tfs.rules.sharing import sharing_pairs
from tfs.rules.splices import Splices, joined_features, spliced_tags
from tfs.rules.state_types import Family, StateTypes
from tfs.rules.vocabulary import Vocabulary
from tfs.syntax import terms
from tfs.syntax.terms import Term


class Position(NamedTuple):
    """The kind of value that is expected at some path of a definition."""

    of_lists: bool = False
    of_pairs: bool = False
    in_word: bool = False  # a pair-list, whose pairs must be feasible


def position_of(setting: Setting) -> Position:
    return setting if isinstance(setting, Position) else Position()


class ListTheory(Theory):
    """A theory that knows which features hold lists or configurations, and has types for them."""

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.words = Vocabulary(grammar)
        self.state_types = StateTypes(self, self.words)
        self.splice_types = Splices(self, self.words)
        self.appropriate = cache(self._appropriate_value)
        self.sharing_pairs = cache(sharing_pairs)
        self._joined_by: Callable[[int], list[tuple[str, str]]] = cache(
            lambda type: [p for d in grammar.definitions(type) for p in joined_features(d.term)]
        )

    @cached_property
    def has_ordered_rules(self) -> bool:
        """False only if no definition and no table has one."""
        cells = (cell for t in self.grammar.tables for c in (t.types, *t.columns) for cell in c)
        return bool(self.grammar.ordering) or any("->" in cell for cell in cells)

    def setting(self, of_lists: bool, of_pairs: bool, in_word: bool = False) -> Setting:
        return Position(of_lists, of_pairs, in_word) if of_lists or of_pairs else None

    def is_declared_state(self, type: int) -> bool:
        config = self.words.config
        return type not in self.words.configurations and self._is_below(type, config)

    def _is_below(self, type: int, top: int | None) -> bool:
        return top is not None and type >= 0 and self.grammar.hierarchy.subsumes(top, type)

    def below(self, setting: Setting, path: Path, owner: str) -> Setting:
        """The position at the end of a path, given that one feature higher up."""
        words, feature = self.words, path[-1]
        if feature == words.rest:
            return position_of(setting)._replace(of_lists=True)
        if feature in (words.next, words.input):
            return self.setting(feature == words.input, position_of(setting).of_pairs)
        value = self.appropriate(feature)
        if value in (TOP, words.list) and words.config is not None:
            value = self._narrowed(owner.lower(), path) or value
        above = position_of(setting)
        if value == TOP and above.of_pairs and not above.of_lists and feature != words.edge:
            return above  # the FRONT of a concatenation over pairs is over pairs too
        return self._of_type(value)

    def _of_type(self, type: int) -> Setting:
        of_pairs = self._is_below(type, self.words.pair_list)
        return self.setting(self._is_below(type, self.words.list), of_pairs, of_pairs)

    def _appropriate_value(self, feature: int) -> int:
        """The type that is declared for a feature's value. If that is left open but the value is
        spliced, as ROOT is in `[ ROOT #r, STEM / #r a / ]`, it is a list."""
        words, features, value = self.words, self.grammar.features, self._declared_value(feature)
        if words.config is None or value not in (TOP, words.list):
            return value
        name, owner = features.name(feature), features.introducer(feature)
        for part, whole in chain(self._joined_by(owner), self._joined_by_defined_types):
            if part == name and (found := features.find(whole)) is not None:
                of_pairs = self._is_below(self._declared_value(found), words.pair_list)
                return (words.pair_list if of_pairs else words.list) or value
        return value

    @cached_property
    def _joined_by_defined_types(self) -> list[tuple[str, str]]:
        """The `joined_features` of all defined types. Only open features count, because a declared
        one may hold something else in other types."""
        features, defined = self.grammar.features, self.grammar.defined
        return [
            (part, whole)
            for key in sorted(defined)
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
        """A conjunct may say what the node is: in `list & / a b /`, the template is of a list."""
        for term in conjuncts:
            type = self.words.list if isinstance(term, terms.List) else None
            if isinstance(term, terms.Name):
                type = self.grammar.hierarchy.find(term.key)
            if position_of(setting).in_word:
                break
            if type is not None:
                setting = self._of_type(type) or setting
            elif isinstance(term, terms.Avm) and any(row[0][0] == "INPUT" for row in term.rows):
                setting = self.setting(False, position_of(setting).of_pairs)
        return setting

    def initial_state(self, language: Regular, of_pairs: bool, origin: Origin | None) -> Defined:
        term = self.state_types.derivatives.term(language)
        return self.state_types.state(term, Family(False, of_pairs, None, origin))

    def splices(self, template: terms.Template) -> Iterable[str]:
        return spliced_tags(template)
