"""The logic of a lexicon: templates, and with them entries, tags and realization rules."""

from __future__ import annotations

from functools import cached_property, partial

from tfs.logic.formula import Formula, Origin, conjoin, disjoin
from tfs.logic.grammar import Grammar
from tfs.logic.store import Store
from tfs.logic.translation import Setting
from tfs.rules.theory import TemplateTheory
from tfs.rules.witnesses import Witnesses
from tfs.syntax import terms
from tfs.syntax.collector import collector_paused
from tfs.syntax.terms import Definition
from tfs.words.allowances import read_allowance
from tfs.words.blocks import is_block
from tfs.words.entries import Entries
from tfs.words.exemptions import WITHOUT, Exemption, withdraw_rules
from tfs.words.realization import Realization
from tfs.words.tags import Tags


class MorphologyTheory(TemplateTheory):
    """The theory that every command solves in. It is made once for each lexicon."""

    def __init__(self, grammar: Grammar) -> None:
        super().__init__(grammar)
        self.tags = Tags(self)
        self.realization = Realization(self, self.tags)
        self._exemptions: dict[Origin, Exemption] = {}
        self._has_rows = bool(grammar.tables)

    def release(self, store: Store, depth: int, witnesses: Witnesses | None = None) -> bool:
        """Realization rules go first, since their exponents bring more templates."""
        return self.realization.release(store, depth) or super().release(store, depth, witnesses)

    def directive(self, term: terms.Directive, origin: Origin) -> Formula:
        if term.functor != WITHOUT:
            return super().directive(term, origin)
        for name in term.arguments:
            self.named(name.key, None, origin._replace(at=name.at))
        self.withdraw = partial(withdraw_rules, self)
        places = ((name, origin._replace(at=name.at)) for name in term.arguments)
        return conjoin(self._exemptions.setdefault(at, Exemption(self, n, at)) for n, at in places)

    @cached_property
    def entries(self) -> Entries:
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

    def definition(self, definition: Definition, setting: Setting = None) -> Formula:
        if is_block(definition):
            return self.realization.block(definition)
        return read_allowance(self, definition) or super().definition(definition, setting)
