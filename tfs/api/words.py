"""Word forms: generated, analyzed, spelled by rules, and scored."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.api.base import Engine, Loaded, tidy, uses_unifier
from tfs.errors import Location, NotFiniteStateError, TfsError
from tfs.forms import Form, Forms, no_entry

if TYPE_CHECKING:
    from tfs.api.structure import Structure
    from tfs.compiler.gloss import Gloss
    from tfs.rules.twolc import TwolcFile
    from tfs.tools.application import Surfaces, TwoLevelApplication
    from tfs.tools.gold import Score
    from tfs.words.delphin.inflector import LexicalRules

Tags = str | Iterable[str] | None


class Words(Loaded):
    """Where no engine is named, the quicker one answers."""

    def generate(
        self,
        lemma: str | None = None,
        tags: Tags = None,
        *,
        where: str | None = None,
        engine: Engine | None = None,
        all_patterns: bool = False,
    ) -> Forms:
        """The forms of a lemma, or of all, in the cells that have the tags and fit the term
        `where`. `all_patterns` admits every affix pattern of a lexical rule that matches."""
        forms = Forms()
        for paradigm in self._paradigms(lemma, tags, where, engine, all_patterns):
            forms += paradigm
            forms.more |= paradigm.more
        return forms

    def _paradigms(
        self,
        lemma: str | None,
        tags: Tags,
        where: str | None,
        engine: Engine | None,
        all_patterns: bool = False,
    ) -> Iterator[Forms]:
        lemma = lemma if lemma is None else tidy(lemma)
        if where is not None and (engine == "automaton" or self._has_lexical_rules):
            raise TfsError("where selects cells of a paradigm, by the unifier; use tags here")
        if self._by_lexical_rules(engine):
            return self._lexical_rules(all_patterns).paradigms(lemma, tags)
        # For one lemma, solving its class is quicker than compiling all the others.
        just_one = lemma is not None and engine is None and not self._is_compiled
        if self._by_unifier("unify" if just_one or where is not None else engine):
            return self._engines.inflector.paradigms(lemma, tags, where)
        paradigms = self._compiled.generate_stream(lemma, tags)
        if lemma is None:
            return paradigms
        found = list(paradigms)
        if not found:
            raise no_entry(lemma, self._compiled.lemmas)
        return iter(found)

    def analyze(
        self, word: str, *, engine: Engine | None = None, all_patterns: bool = False
    ) -> Forms:
        """Every lemma and cell of which the word is a form."""
        if self._by_lexical_rules(engine):
            return self._lexical_rules(all_patterns).analyze(word)
        if self._by_unifier(engine):
            return self._engines.inflector.analyze(tidy(word))
        return self._compiled.analyze(word.strip())

    def structures(self, word: str, *, all_patterns: bool = False) -> list[tuple[Form, Structure]]:
        """The unifier's analyses, each with its whole feature structure."""
        from tfs.api.structure import Structure
        from tfs.logic.solution import Description

        if self._has_lexical_rules:
            signs = self._lexical_rules(all_patterns).derivations(word)
            found = [(form, Description(sign)) for form, sign in signs]
        else:
            solutions = self._engines.inflector.structures(tidy(word))
            found = [(form, solution.describe()) for form, solution in solutions]
        return [(form, Structure(self._engines, [description])) for form, description in found]

    def gloss(self, word: str) -> list[Gloss]:
        """The word's analyses as interlinear glosses."""
        return self._compiled.gloss(word.strip())

    def apply(
        self, lexical: str, type: str | None = None, *, engine: Engine | None = None
    ) -> Surfaces:
        """The surface strings of a lexical string, under the rules of a class, a rule or a
        template, or of the twolc file that was loaded."""
        return self._application(type).apply(lexical, uses_unifier(engine))

    def test(self, gold: str | os.PathLike[str], *, engine: Engine | None = None) -> Score:
        """The forms that are missing and extra, against a UniMorph file."""
        from tfs.tools.gold import load_gold, score

        rows = load_gold(gold)
        if self._by_lexical_rules(engine):
            return score(rows, self._lexical_rules(False).forms_of, None)
        if self._by_unifier(engine):
            inflector = self._engines.inflector
            return score(rows, inflector.forms_of, inflector.theory.tags.names)
        return score(rows, self._compiled.generate, self._compiled.tags)

    def _by_lexical_rules(self, engine: Engine | None) -> bool:
        return uses_unifier(engine, default=True) and self._has_lexical_rules

    def _lexical_rules(self, all_patterns: bool) -> LexicalRules:
        self._engines.require_sound()
        return self._rule_inflectors[all_patterns]

    def _by_unifier(self, engine: Engine | None) -> bool:
        if not self._is_compiled:
            self._require_entries()
        return uses_unifier(engine) or (engine is None and not self._is_finite_state)

    def _require_entries(self) -> None:
        if self._sound.grammar.features.find("LEMMA") is None or self._is_rule_file:
            raise TfsError(
                "this file has no entries to inflect; to run rules on a string use tfs apply, "
                "and to run an automaton use tfs accept",
                Location(self._name),
            )

    @cached_property
    def _is_finite_state(self) -> bool:
        try:
            _ = self._compiled
        except NotFiniteStateError:
            return False
        return True

    @cached_property
    def _rule_file(self) -> TwolcFile:
        from tfs.compiler.twolc import read_twolc
        from tfs.syntax.decoding import read_source

        return read_twolc(read_source(self._name))

    @cached_property
    def _applications(self) -> dict[str | None, TwoLevelApplication]:
        return {}

    def _application(self, type: str | None) -> TwoLevelApplication:
        from tfs.tools.application import TwoLevelApplication

        if type not in self._applications:
            if type is not None:
                self._applications[type] = TwoLevelApplication.of_term(self._sound, type)
            elif self._is_rule_file:
                self._applications[type] = TwoLevelApplication.of_file(self._rule_file)
            else:
                raise TfsError("say whose rules to apply: name a class or a rule with --type")
        return self._applications[type]
