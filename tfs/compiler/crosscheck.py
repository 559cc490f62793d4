"""The cross-check: both engines are asked the same questions, and must give the same answers."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import asdict, dataclass, field
from itertools import chain, product
from typing import TypeVar

from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.engines import Engines
from tfs.compiler.rules import CompiledRules
from tfs.errors import NotFiniteStateError
from tfs.files import shipped_folder
from tfs.forms import Form
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.rules.acceptance import Recognizer, Symbol, written
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.rules.regular import BOUNDARY, lexical_string
from tfs.rules.spelling import Speller, surfaces
from tfs.rules.twolc import TwolcFile
from tfs.syntax.tdl import parse_term
from tfs.words.inflector import Entry, Inflector

_T = TypeVar("_T")

MOST_WORDS = 2000  # for one automaton, unless a length is given
MOST_CELLS = 25_000  # of a lexicon, unless a sample size is given
_LONGEST = 8
_ANALYSES = 40  # words that the unifier analyzes against the whole lexicon, which is slow


@dataclass(frozen=True, slots=True)
class Disagreement:
    subject: str  # an automaton type, or a question about the lexicon
    word: str
    unifier: str
    automaton: str

    def __str__(self) -> str:
        return (
            f"{self.subject}, {self.word!r}: the unifier says {self.unifier}, "
            f"the automaton says {self.automaton}"
        )


@dataclass(slots=True)
class CrossCheck:
    """True if the engines agree. `disagreement` is the one on the shortest word."""

    automata: list[tuple[str, int, int]] = field(default_factory=list)  # name, length, words
    skipped: list[str] = field(default_factory=list)  # types that are not finite-state
    entries: int = 0
    of_entries: int = 0
    forms: int = 0
    near_misses: int = 0
    analyses: int = 0
    disagreements: int = 0
    disagreement: Disagreement | None = None

    def __bool__(self) -> bool:
        return self.disagreement is None

    def to_json(self) -> dict[str, object]:
        automata = [dict(zip(("type", "length", "words"), a, strict=True)) for a in self.automata]
        return {**asdict(self), "automata": automata}

    def __str__(self) -> str:
        lines = [f"{name}: {n:,} words up to length {most}" for name, most, n in self.automata]
        lines += [f"{name}: not finite-state, so not compared" for name in self.skipped]
        if self.of_entries:
            lines.append(
                f"{self.entries:,} of {self.of_entries:,} entries: {self.forms:,} forms, "
                f"{self.near_misses:,} near misses, {self.analyses:,} full analyses"
            )
        if self.disagreement is None:
            return "\n".join([*lines, "no disagreement" if lines else "nothing to compare"])
        count = counted(self.disagreements, "disagreement")
        return "\n".join([*lines, f"{count}; the shortest:", str(self.disagreement)])


def _note(report: CrossCheck, disagreement: Disagreement) -> None:
    report.disagreements += 1
    if report.disagreement is None or len(disagreement.word) < len(report.disagreement.word):
        report.disagreement = disagreement


def crosscheck(
    engines: Engines,
    types: Sequence[str] = (),
    *,
    length: int | None = None,
    sample: int | None = None,
    seed: int = 0,
    compiled: CompiledLexicon | None = None,
    progress: Progress | None = None,
) -> CrossCheck:
    """The given automaton types, or else all of the lexicon's own and its entries."""
    engines.require_sound()
    report = CrossCheck()
    for name in types or _automaton_types(engines):
        try:
            automaton = CompiledAutomaton(Recognizer(engines.theory, *parse_term(name)))
        except NotFiniteStateError:
            if types:
                raise
            report.skipped.append(name)
        else:
            compare_automaton(name, automaton, length, report)
    for file in () if types else engines.rule_files:
        _compare_rules(file, Speller(engines.theory), length, report)
    if not types and engines.inflector.entries.groups:
        lexicon = _LexiconCheck(engines.inflector, compiled or engines.compiled, seed, report)
        lexicon.run(sample, progress)
    return report


def require_finite_state(engines: Engines) -> None:
    """Raises NotFiniteStateError for the first automaton type that cannot be compiled."""
    for name in _automaton_types(engines):
        CompiledAutomaton(Recognizer(engines.theory, *parse_term(name)))


def _automaton_types(engines: Engines) -> list[str]:
    grammar, theory, library = engines.grammar, engines.theory, str(shipped_folder() / "std")
    declared = filter(theory.is_declared_state, range(grammar.hierarchy.declared_count))
    definitions = chain(grammar.defined.values(), (grammar.definitions(t)[0] for t in declared))
    return [
        definition.name
        for definition in definitions
        if not definition.source.name.startswith(library)
        and theory.is_automaton(parse_term(definition.name)[0])
        and not theory.names.suits_only_contexts(definition.term)
    ]


def compare_automaton(
    name: str, automaton: CompiledAutomaton, length: int | None, report: CrossCheck
) -> None:
    """Every word up to a length, over one symbol of each class that the type tells apart."""
    symbols: list[Symbol] = []
    for label, plain in enumerate(automaton.alphabet.examples):
        if isinstance(plain, str) and automaton.recognizer.of_pairs:
            symbols.append((plain, plain))  # which is how it would be typed
        else:
            symbols.append(automaton.example(label))
    symbols = list(dict.fromkeys(symbols))
    count, length = 0, _length(symbols) if length is None else length
    for word in _words(symbols, length):
        count += 1
        verdicts = automaton.recognizer.accepts(word), automaton.accepts(word)
        if verdicts[0] != verdicts[1]:
            said = ("accepted" if verdict else "rejected" for verdict in verdicts)
            _note(report, Disagreement(name, written(word), *said))
            length = len(word)
            break
    report.automata.append((name, length, count))


def _compare_rules(
    file: TwolcFile, speller: Speller, length: int | None, report: CrossCheck
) -> None:
    """The surfaces of every lexical string up to a length."""
    rules, name = file.rule_set, file.alphabet.location and file.alphabet.location.file
    symbols, compiled = sorted({above for above, _ in rules.pairs if above}), CompiledRules(rules)
    count, length = 0, _length(symbols) if length is None else length
    for word in _words(symbols, length):
        count += 1
        (ours, endless), (theirs, more) = (
            surfaces(speller.realizations(rules, word)),
            compiled.apply(word),
        )
        if endless != more or (not endless and sorted(ours) != sorted(theirs)):
            said = (", ".join(found[:5]) or "no form" for found in (ours, theirs))
            _note(report, Disagreement(str(name), "".join(word), *said))
    report.automata.append((str(name), length, count))


def _length(symbols: Sized) -> int:
    return max(n for n in range(1, _LONGEST + 1) if n == 1 or len(symbols) ** n <= MOST_WORDS)


def _words(symbols: Sequence[_T], length: int) -> Iterator[tuple[_T, ...]]:
    return chain.from_iterable(product(symbols, repeat=n) for n in range(length + 1))


class _LexiconCheck:
    def __init__(
        self, inflector: Inflector, compiled: CompiledLexicon, seed: int, report: CrossCheck
    ) -> None:
        self._inflector = inflector
        self._compiled = compiled
        self._random = random.Random(seed)
        self._report = report
        self._entries: dict[str, list[Entry]] = {}
        for entry in inflector.all_entries():
            self._entries.setdefault(entry.lemma, []).append(entry)
        self._paradigms: dict[str, tuple[set[Form], bool]] = {}

    def run(self, sample: int | None, progress: Progress | None) -> None:
        report, lemmas = self._report, self._sample(sample)
        report.of_entries = sum(map(len, self._entries.values()))
        words: list[str] = []
        for done, lemma in enumerate(lemmas):
            words += self._compare(lemma)
            if progress:
                progress(done + 1, len(lemmas))
        for lemma in set(self._compiled.lemmas) - self._entries.keys():
            self._differ(f"generating {lemma}", (), self._compiled.generate(lemma))
        for word in self._random.sample(words, min(len(words), _ANALYSES)):
            report.analyses += 1
            found = [form for form, _ in self._inflector.structures(word)]
            self._differ("analyzing", found, self._compiled.analyze(word))

    def _sample(self, size: int | None) -> list[str]:
        """A seeded sample that begins with one entry of each class."""
        lemmas = list(self._entries)
        self._random.shuffle(lemmas)
        firsts = {entry.inflection: lemma for lemma in lemmas for entry in self._entries[lemma]}
        ordered = list(dict.fromkeys((*firsts.values(), *lemmas)))
        if size is None:
            size = cells = 0
            while size < len(ordered) and cells < MOST_CELLS:
                cells += sum(len(entry.inflection.cells) for entry in self._entries[ordered[size]])
                size += 1
        return ordered[:size]

    def _paradigm(self, lemma: str) -> tuple[set[Form], bool]:
        """The unifier's forms, and whether there are endlessly more."""
        if lemma not in self._paradigms:
            paradigms = [*map(self._inflector.paradigm, self._entries.get(lemma, ()))]
            self._paradigms[lemma] = set(chain(*paradigms)), any(p.more for p in paradigms)
        return self._paradigms[lemma]

    def _has(self, form: Form) -> bool:
        forms, endless = self._paradigm(form.lemma)
        if form in forms or not endless:
            return form in forms
        return any(
            self._inflector.spells(entry, cell, form.form)
            for entry in self._entries[form.lemma]
            for cell in entry.inflection.filled()
            if cell.tags == form.tags
        )

    def _compare(self, lemma: str) -> list[str]:
        """Compare one lemma's forms, and its near misses. Returns the words that were tried."""
        report, (forms, endless) = self._report, self._paradigm(lemma)
        report.entries += len(self._entries[lemma])
        report.forms += len(forms)
        generated = self._compiled.generate(lemma)
        # Of endless forms, the engines may list different ones before they stop.
        expected = filter(self._has, generated) if endless else forms
        self._differ(f"generating {lemma}", expected, generated)
        words = sorted({form.form for form in forms})
        misses = sorted(set(self._near_misses(lemma, words)).difference(words))
        report.near_misses += len(misses)
        for word in (*words, *misses):
            analyses = self._compiled.analyze(word)
            own = (form for form in forms if form.form == word)
            self._differ("analyzing", (*own, *filter(self._has, analyses)), analyses)
        return [*words, *misses[: len(words)]]

    def _near_misses(self, lemma: str, words: list[str]) -> Iterator[str]:
        """Forms with a letter wrong, and underlying strings with the rules misapplied."""
        choice = self._random.choice
        for word in filter(None, words):
            at, letter = self._random.randrange(len(word)), choice(choice(words) or word)
            yield word[:at] + choice(("", letter, letter + word[at])) + word[at + 1 :]
        for entry in self._entries[lemma]:
            for cell in entry.inflection.filled():
                lexical = lexical_string(cell.recipe.shape, entry.slots) or ()
                plain = ["" if symbol == BOUNDARY else symbol for symbol in lexical]
                yield "".join(plain)
                pairs = sorted(cell.recipe.rules.pairs)
                changes = [(i, b) for i, s in enumerate(lexical) for a, b in pairs if a == s]
                for at, below in self._random.sample(changes, min(2, len(changes))):
                    yield "".join((*plain[:at], below, *plain[at + 1 :]))

    def _differ(self, subject: str, unifier: Iterable[Form], automaton: Iterable[Form]) -> None:
        ours = set(unifier)
        for form in sorted(ours.symmetric_difference(automaton)):
            it_is = f"it is {form.lemma} {';'.join(form.tags)}".rstrip()
            said = (it_is, "it is not") if form in ours else ("it is not", it_is)
            _note(self._report, Disagreement(subject, form.form, *said))
