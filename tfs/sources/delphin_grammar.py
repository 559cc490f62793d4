"""A DELPH-IN grammar, whose words are inflected by lexical rules and not by paradigms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.errors import LimitError, Location, NoEntryError, NotFiniteStateError
from tfs.forms import Form, Forms, joined
from tfs.sources.base import Engine, LexiconSource, Tags, uses_unifier
from tfs.words.signs import Sign

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.engines import Engines
    from tfs.compiler.gloss import Gloss
    from tfs.logic.solution import Description
    from tfs.progress import Progress
    from tfs.tools.check.findings import Findings
    from tfs.tools.diff.draft import Draft
    from tfs.tools.explain.chains import ChainExplainer
    from tfs.tools.explain.subjects import Account
    from tfs.tools.gold import Gold, Score
    from tfs.tools.guess.ranking import Guesser
    from tfs.words.delphin.inflector import LexicalRules

_FEW_WORDS = 50  # for which the unifier is quicker than compiling
_FEW_STEMS, _FEW_SIGNS = 5000, 500  # that compile in a second or two


class DelphinGrammar(LexiconSource):
    """With `where`, only the signs that unify with that term are words."""

    def __init__(self, name: str, engines: Engines, where: str | None = None) -> None:
        super().__init__(name, engines)
        self._where = where
        self._tables: dict[bool, CompiledLexicon] = {}
        self._selections: dict[str, DelphinGrammar] = {}

    def selected(self, where: str) -> DelphinGrammar:
        if where not in self._selections:
            self._lexical_rules(False).condition(where)  # refused before any word, if it is faulty
            self._selections = {where: DelphinGrammar(self.name, self.engines, where)}
            self._selections[where]._inflectors = self._inflectors
        return self._selections[where]

    @cached_property
    def _inflectors(self) -> dict[bool, LexicalRules]:
        """By whether every affix pattern that matches is used, or only the most specific."""
        from tfs.words.delphin.inflector import LexicalRules

        return {every: LexicalRules(self.engines.grammar, every) for every in (False, True)}

    def _lexical_rules(self, all_patterns: bool) -> LexicalRules:
        self.engines.require_sound()
        return self._inflectors[all_patterns]

    @property
    def lexical_rules(self) -> LexicalRules:
        return self._lexical_rules(False)

    @property
    def tags(self) -> Sequence[str]:
        return [rule.name for rule in self.lexical_rules.application.rules]

    @cached_property
    def guesser(self) -> Guesser:
        raise self.refusal(
            "guesses are ranked by the entries of word classes, and this grammar inflects by "
            "lexical rules; tfs explain shows how far they get with a word"
        )

    def require_entries(self) -> None:
        self.engines.require_sound()

    def check(self, progress: Progress | None) -> Findings:
        from tfs.tools.check.findings import check_lexical_rules

        return check_lexical_rules(self.engines, lambda: self._inflectors[False], progress)

    def lookup(self, engine: Engine | None, words: int | None = None) -> CompiledLexicon | None:
        if engine is not None:
            return None if uses_unifier(engine) else self._table(False)
        is_many = words is None or words > _FEW_WORDS
        if is_many and len(self.lexical_rules.stems.all) <= _FEW_STEMS:
            with suppress(LimitError, NotFiniteStateError):
                return (
                    None
                    if self.engines.grammar.residual_types()
                    else self._table(False, _FEW_SIGNS)
                )
        return None

    def paradigms(
        self,
        lemma: str | None,
        tags: Tags,
        where: str | None,
        engine: Engine | None,
        all_patterns: bool,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        from tfs.words.delphin.names import no_depth

        no_depth(depth, Location(self.name))
        rules = self._lexical_rules(all_patterns)
        if uses_unifier(engine, default=True):
            return rules.paradigms(lemma, tags, where)
        compiled = (self if where is None else self.selected(where))._table(all_patterns)
        if lemma is None:
            return compiled.generate_stream(None, tags)
        names = dict.fromkeys(name for name, _ in rules.stems.of_lemma(lemma))
        known = set(compiled.lemmas)  # an entry that has no word is not compiled
        return (compiled.generate(name, tags) for name in names if name in known)

    def analyze(self, word: str, engine: Engine | None, all_patterns: bool) -> Forms:
        if uses_unifier(engine, default=True):
            return self._lexical_rules(all_patterns).analyze(word, self._where)
        return self._table(all_patterns).analyze(word)

    def parts(self, word: str, engine: Engine | None) -> list[tuple[Form, Sign]]:
        """A word of such a grammar has no formations, and its rules are its tags."""
        return [(row, Sign("", row.lemma, row.tags)) for row in self.analyze(word, engine, False)]

    def gloss(self, word: str) -> list[Gloss]:
        """Only the entries that the word may be of are compiled, so a large grammar is quick."""
        from tfs.compiler.lexical_rules import compile_entries

        if False in self._tables:
            return self._tables[False].gloss(word)
        rules = self.lexical_rules
        rows = rules.analyze(word, self._where)
        names = {row.lemma for row in rows}
        stems = [stem for stem in rules.stems.all if stem[0] in names]
        return compile_entries(rules, self._where, stems)._chains.glosses(rows) if rows else []

    def structures(self, word: str, all_patterns: bool) -> list[tuple[Form, Description]]:
        from tfs.logic.solution import Description

        signs = self._lexical_rules(all_patterns).derivations(word, self._where)
        return [(form, Description(sign)) for form, sign in signs]

    def score(self, gold: Gold, engine: Engine | None) -> Score:
        from tfs.tools.gold import score

        def forms_of(lemma: str) -> Forms:
            with suppress(NoEntryError):
                return joined(self.paradigms(lemma, None, None, engine, False))
            return Forms()

        return score(gold, forms_of, None)

    def explain(self, subject: str, tags: Tags, form: str | None, type: str | None) -> Account:
        from tfs.tools.explain import subjects

        if type is not None:
            return super().explain(subject, tags, form, type)
        if not tags and form is None:
            account = self.explain_analysis(subject)
            if account.derivations or subject.lower() not in self.engines.grammar.instances:
                return account
        try:
            return self._explainer.of_entry(subject, tags, form)
        except NoEntryError:
            if not tags and form is None:
                return account
            if not (isinstance(tags, str) and subjects.names_automaton(self.engines, subject)):
                raise
        return subjects.explain_word(self.acceptors, subject, tags)

    def explain_analysis(self, word: str) -> Account:
        return self._explainer.of_word(" ".join(word.split()))

    @cached_property
    def _explainer(self) -> ChainExplainer:
        from tfs.tools.explain.chains import ChainExplainer

        return ChainExplainer(self.lexical_rules, self._lexical_rules(True), self._where)

    def _with_cells(self) -> Engines:
        self.engines.require_sound()
        raise self.refusal(
            "this grammar inflects by lexical rules, and has no cells to draw; "
            "tfs generate lists an entry's chains, and tfs explain shows one"
        )

    def _table(self, all_patterns: bool, most: int | None = None) -> CompiledLexicon:
        from tfs.compiler.lexical_rules import compile_grammar

        if all_patterns not in self._tables:
            rules = self._lexical_rules(all_patterns)
            self._tables[all_patterns] = compile_grammar(rules, self._where, most)
        return self._tables[all_patterns]

    @cached_property
    def compiled(self) -> CompiledLexicon:
        return self._table(False)

    def compile(self) -> CompiledLexicon:
        if not self.compiled._lemmas.count:
            raise self.refusal(
                f"no word of this grammar unifies with {self._where}, so there is none to compile"
                if self._where and self.lexical_rules.stems.all
                else "this grammar has no entries to compile; they have the status lex-entry"
            )
        return self.compiled

    @cached_property
    def draft(self) -> Draft:
        raise self.refusal(
            "this grammar inflects by lexical rules, which are not attached to classes; "
            "edit a copy of it, and give both to tfs diff"
        )

    def version(self) -> None:
        return None
