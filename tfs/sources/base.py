"""A lexicon in TDL, which is also the base of every other kind of source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeVar

from tfs.errors import Location, Message, NoEntryError, NotFiniteStateError, TfsError
from tfs.forms import Form, Forms, joined, no_entry
from tfs.progress import notice

# Each command imports its own tool, so that none waits for the others to load.
if TYPE_CHECKING:
    from networkx import MultiDiGraph

    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.crosscheck import CrossCheck
    from tfs.compiler.engines import Engines
    from tfs.compiler.gloss import Gloss
    from tfs.logic.solution import Description
    from tfs.progress import Progress
    from tfs.sources.backend import Backend
    from tfs.tools.acceptors import Acceptors
    from tfs.tools.application import TwoLevelApplication
    from tfs.tools.automaton_views import AutomatonView
    from tfs.tools.check.findings import Findings
    from tfs.tools.diff.draft import Draft
    from tfs.tools.diff.edits import Flag
    from tfs.tools.diff.outcome import Outcome
    from tfs.tools.diff.versions import Version
    from tfs.tools.explain.records import Lookups
    from tfs.tools.explain.subjects import Account
    from tfs.tools.gold import Gold, Score
    from tfs.tools.guess.ranking import Guesser
    from tfs.tools.lineage import Lineage
    from tfs.tools.text.tokens import Token
    from tfs.tools.text.words import Word
    from tfs.tools.word_graph import Cells
    from tfs.words.delphin.inflector import LexicalRules
    from tfs.words.signs import Sign

Engine = Literal["unify", "automaton"]
_T = TypeVar("_T")
Tags = str | Iterable[str] | None


def uses_unifier(engine: Engine | None, *, default: bool = False) -> bool:
    if engine not in (None, "unify", "automaton"):
        raise TfsError(f"there is no engine {engine!r}; the engines are unify and automaton")
    return default if engine is None else engine == "unify"


class LexiconSource:
    """Types, rules and entries. Each part is built when it is first needed, and is then kept."""

    overview = "hierarchy"  # what `show` draws if it is given no name
    view_of_every_name: str | None = None  # set by a kind whose names are all of one sort

    def __init__(self, name: str, engines: Engines | None = None) -> None:
        self.name = name
        self._engines = engines
        self._has_told = False
        self._applications: dict[str, TwoLevelApplication] = {}

    def refusal(self, text: str) -> TfsError:
        return TfsError(text, Location(self.name))

    @property
    def files(self) -> list[str]:
        return [str(path) for path, digest in self.engines.grammar.digests.items() if digest]

    def pickled(self) -> CompiledLexicon:
        """What stands for the source in another process."""
        raise TypeError(
            f"<Lexicon {self.name}> holds a grammar and cannot be pickled; send its .compile()"
        )

    # Types and rules

    @property
    def engines(self) -> Engines:
        if self._engines is None:
            from tfs.compiler.engines import Engines

            self._engines = Engines.load(self.name)
        return self._engines

    @property
    def sound(self) -> Engines:
        """The engines of a lexicon that has no errors."""
        self.engines.require_sound()
        return self.engines

    @cached_property
    def lineage(self) -> Lineage:
        from tfs.tools.lineage import Lineage

        return Lineage(self.engines.grammar)

    @cached_property
    def acceptors(self) -> Acceptors:
        from tfs.tools.acceptors import Acceptors

        return Acceptors(self.sound)

    def automaton(self, term: str | None) -> tuple[str, AutomatonView]:
        """The automaton of a term, with its title."""
        from tfs.tools.automaton_views import view_of

        if term is None:
            raise TfsError("say which automaton: name a state, a / template /, a rule or a class")
        return term.strip(), view_of(self.sound.theory, term.strip())

    def application(self, type: str | None) -> TwoLevelApplication:
        """The rules of a type, ready to be run on lexical strings."""
        from tfs.tools.application import TwoLevelApplication

        if type is None:
            raise TfsError("say whose rules to apply: name a class or a rule with --type")
        if type not in self._applications:
            self._applications[type] = TwoLevelApplication.of_term(self.sound, type)
        return self._applications[type]

    def check(self, progress: Progress | None) -> Findings:
        from tfs.tools.check.findings import check_lexicon

        return check_lexicon(self.engines, progress)

    # Words

    @property
    def tags(self) -> Sequence[str]:
        return self.engines.theory.tags.names

    @property
    def lexical_rules(self) -> LexicalRules | None:
        """Those of a DELPH-IN grammar."""
        return None

    def require_entries(self) -> None:
        if self.sound.grammar.features.find("LEMMA") is None:
            raise self._no_entries()

    def _no_entries(self) -> TfsError:
        return self.refusal(
            "this file has no entries to inflect; to run rules on a string use tfs apply, "
            "and to run an automaton use tfs accept"
        )

    @cached_property
    def _backend(self) -> Backend:
        from tfs.sources.backend import Backend

        return Backend(self.name, self.engines)

    def lookup(self, engine: Engine | None, words: int | None = None) -> CompiledLexicon | None:
        """The lookup table if it is the one to answer so many words, or a stream of them."""
        self.require_entries()
        if uses_unifier(engine):
            return None
        if engine is not None:
            return self.compiled
        return self._or_unifier(lambda: self._backend.table_for(words), lambda: None)

    def _or_unifier(self, backend: Callable[[], _T], unifier: Callable[[], _T]) -> _T:
        """What is not finite-state goes to the unifier, and the user is told once."""
        try:
            return backend()
        except NotFiniteStateError as error:
            self._tell_of(error)
        return unifier()

    def _tell_of(self, error: NotFiniteStateError) -> None:
        if not self._has_told:
            self._has_told = True
            reason = error.message.text.partition("; ")[0]
            text = f"{reason}; the unifier answers for such words"
            notice.get()(Message(text, error.message.location, "warning"))

    def generate(self, lemma: str | None = None) -> Forms:
        return joined(self.paradigms(lemma, None, None, None, False))

    def paradigms(
        self,
        lemma: str | None,
        tags: Tags,
        where: str | None,
        engine: Engine | None,
        all_patterns: bool,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        if where is not None and not uses_unifier(engine, default=True):
            raise self._no_where()
        self.require_entries()

        def by_unifier() -> Iterator[Forms]:
            return self.engines.inflector.paradigms(lemma, tags, where, depth)

        if uses_unifier(engine) or (where is not None and self.engines.entries.formations):
            return by_unifier()
        if where is not None:
            return self._or_unifier(lambda: self._backend.selected(lemma, tags, where), by_unifier)
        if engine is not None:
            return self._compiled_paradigms(lemma, tags, depth)
        if lemma is None:
            return self._every_paradigm(tags, depth)
        return self._or_unifier(lambda: self._backend.paradigms(lemma, tags, depth), by_unifier)

    def _compiled_paradigms(
        self, lemma: str | None, tags: Tags, depth: int | None
    ) -> Iterator[Forms]:
        paradigms = self.compiled.generate_stream(lemma, tags, depth=depth)
        if lemma is None:
            return paradigms
        found = list(paradigms)
        if not found:
            raise no_entry(lemma, self.compiled.lemmas)
        return iter(found)

    def _every_paradigm(self, tags: Tags, depth: int | None) -> Iterator[Forms]:
        if self._or_unifier(lambda: self.compiled, lambda: None):
            return self.compiled.generate_stream(None, tags, depth=depth)
        if tags or depth:  # which formed words are wanted depends on the whole lexicon
            return self.engines.inflector.paradigms(None, tags, None, depth)
        return map(self.generate, self._backend.lemmas)

    def _no_where(self) -> TfsError:
        return TfsError("where selects cells of a paradigm, by the unifier; use tags here")

    def analyze(self, word: str, engine: Engine | None, all_patterns: bool) -> Forms:
        self.require_entries()

        def by_unifier() -> Forms:
            return self.engines.inflector.analyze(word)

        if engine is not None:
            return by_unifier() if uses_unifier(engine) else self.compiled.analyze(word)
        return self._or_unifier(lambda: self._backend.analyze(word), by_unifier)

    @property
    def small_letters(self) -> list[str]:
        from tfs.words.casing import small_letters_of

        return small_letters_of(self.engines.grammar)

    @cached_property
    def guesser(self) -> Guesser:
        from tfs.tools.guess.ranking import Guesser

        self.require_entries()
        return Guesser(self.sound)

    def tokens(
        self, text: str | Iterable[str], engine: Engine | None, guess: bool = False
    ) -> Iterator[tuple[Word, Token]]:
        from tfs.tools.text.tokens import Tokens
        from tfs.tools.text.words import words_of

        guesses = self.guesser.guesses if guess else None
        tokens = Tokens(lambda word: self.analyze(word, engine, False), self.small_letters, guesses)
        lines = text.splitlines() if isinstance(text, str) else text
        return tokens.of(words_of(lines, str(getattr(text, "name", "<text>"))))

    def parts(self, word: str, engine: Engine | None) -> list[tuple[Form, Sign]]:
        self.require_entries()

        def by_unifier() -> list[tuple[Form, Sign]]:
            signs = self.engines.inflector.signs(word)
            return [(Form(sign.lemma, word, sign.word_tags), sign) for sign in signs]

        if engine is not None:
            return by_unifier() if uses_unifier(engine) else self.compiled.parts(word)
        return self._or_unifier(lambda: self._backend.parts(word), by_unifier)

    def gloss(self, word: str) -> list[Gloss]:
        self.engines.require_sound()
        return self._backend.gloss(word)

    def structures(self, word: str, all_patterns: bool) -> list[tuple[Form, Description]]:
        found = self.engines.inflector.structures(word)
        return [(form, solution.describe()) for form, solution in found]

    def score(self, gold: Gold, engine: Engine | None) -> Score:
        from tfs.tools.gold import score
        from tfs.tools.scoring import gold_forms

        self.require_entries()
        uses_unifier(engine)  # refuses an unknown name
        return score(gold, gold_forms(self.engines, gold, engine), self.tags)

    def word_graph(self, name: str | None) -> MultiDiGraph[str]:
        from tfs.tools.word_graph import word_graph

        self.require_entries()
        return word_graph(self._with_cells(), name)

    def cells(self, lemma: str) -> Cells | None:
        """The cells of a lemma, to be counted. None for a source that has no paradigms."""
        from tfs.tools.word_graph import Cells

        try:
            return Cells(self._with_cells(), lemma)
        except TfsError:  # asking for the forms will say what is wrong, if anything is
            return None

    # Explanations

    def explain(self, subject: str, tags: Tags, form: str | None, type: str | None) -> Account:
        from tfs.tools.explain import subjects

        if type is not None:
            surface, rules = subjects.surface_of(tags, form), self.application(type)
            derivations = subjects.explain_by_type(self.engines, rules, type, subject, surface)
            notes = [*map(str, rules.warnings)]
            return subjects.Account("string", subject, surface, derivations, notes)
        engines, lookups = self._with_cells(), self._lookups
        try:
            return subjects.explain_entry(engines, lookups, subject, tags, form)
        except NoEntryError as error:
            if not subjects.names_automaton(engines, subject):
                is_alone = not tags and form is None
                return subjects.explain_analysis(engines, lookups, subject, is_alone, error)
        word = tags if isinstance(tags, str) else None
        if (word is None) == (form is None):
            raise TfsError(f"{subject} is an automaton; give one word for it to read")
        return subjects.explain_word(self.acceptors, subject, word or form or "")

    def explain_analysis(self, word: str) -> Account:
        """A word as such, even if it is also a lemma or the name of a type."""
        from tfs.tools.explain.forms import of_word
        from tfs.tools.explain.subjects import Account

        return Account("analysis", word, word, *of_word(self._with_cells(), self._lookups, word))

    @property
    def _lookups(self) -> Lookups:
        from tfs.tools.explain.records import Lookups

        return Lookups(
            lambda lemma, tags: joined(self.paradigms(lemma, tags, None, None, False)),
            lambda word: self.analyze(word, None, False),
        )

    def _with_cells(self) -> Engines:
        """The engines, if the words are the cells of paradigms, which can be explained."""
        return self.sound

    # The compiled lexicon

    @cached_property
    def compiled(self) -> CompiledLexicon:
        _ = self._backend.table  # which notes it under the lexicon's name
        return self.engines.compiled

    def compile(self) -> CompiledLexicon:
        """The compiled lexicon, which must have entries to be worth saving or exporting."""
        if not self.compiled._lemmas.count:
            self._require_finite_state()
            raise self.refusal(
                "this lexicon has no entries to compile; an entry is a word with a LEMMA"
            )
        return self.compiled

    def _require_finite_state(self) -> None:
        from tfs.compiler.crosscheck import require_finite_state

        require_finite_state(self.engines)

    def export(self, format: str, depth: int | None = None) -> str:
        from tfs.compiler.export import export

        return export(self.compile(), format, depth)

    def export_symbols(self, depth: int | None = None) -> str:
        from tfs.compiler.export import symbol_table

        return symbol_table(self.compile(), depth)

    def crosscheck(
        self,
        types: Sequence[str],
        length: int | None,
        sample: int | None,
        seed: int,
        compiled: CompiledLexicon | None,
        where: str | None,
        progress: Progress | None,
    ) -> CrossCheck:
        from tfs.compiler.crosscheck import crosscheck

        return crosscheck(
            self.engines,
            types,
            length=length,
            sample=sample,
            seed=seed,
            compiled=compiled,
            rules=self.lexical_rules,
            where=where,
            progress=progress,
        )

    # Experiments

    @cached_property
    def draft(self) -> Draft:
        """The definitions, in a shape that an experiment can edit."""
        from tfs.tools.diff.draft import Draft

        self.require_entries()
        return Draft.of(self.engines)

    def version(self) -> Version | None:
        """The classes and their cells, or None for a source that has only forms."""
        from tfs.tools.diff.versions import Version

        self.require_entries()
        return Version(self.engines)

    def edited(self, flags: Sequence[Sequence[Flag]], gold: Gold | None) -> Outcome:
        """What changes if rules are attached and detached, entries moved and rules swapped."""
        from tfs.tools.diff.edits import Edits
        from tfs.tools.diff.outcome import try_edits

        return try_edits(self.draft, Edits.of_flags(self.draft, *flags), gold)

    def diff(self, other: LexiconSource, gold: Gold | None) -> Outcome:
        """Two sources are compared class by class if both have classes, or else form by form."""
        from tfs.tools.diff.outcome import compare_forms, compare_lexicons

        old, new = self.version(), other.version()
        if old and new:
            return compare_lexicons(self.draft, other.draft, gold)
        return compare_forms((self.generate(), other.generate()), (old, new), gold)
