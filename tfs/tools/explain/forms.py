"""The three questions about forms: of a lemma's cells, of a word, and of a lexical string."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

from tfs.compiler.derivations import Derivation as Path
from tfs.compiler.derivations import Skeleton
from tfs.compiler.engines import Engines
from tfs.compiler.listing import FEW_CELLS
from tfs.compiler.product import Product
from tfs.compiler.words import Words
from tfs.errors import LimitError, NoEntryError, NotFiniteStateError, TfsError
from tfs.forms import no_entry
from tfs.phrases import listing
from tfs.rules.regular import RuleSet
from tfs.tools.explain.alignments import Cite
from tfs.tools.explain.cells import Candidate, EntryCells
from tfs.tools.explain.explainer import LONGEST, SHOWN, Explainer, bound
from tfs.tools.explain.narrator import Narrator, does_not_fit, gaps, spelling
from tfs.tools.explain.nearest import Question
from tfs.tools.explain.records import Derivation, Lookups
from tfs.tools.explain.underlying import Underlying
from tfs.words.graph import WORD, Unfilled, WordGraph

Told = tuple[list[Derivation], list[str]]  # the derivations, and notes on them all


def of_string(
    sets: list[RuleSet], lexical: Sequence[str], form: str | None, name: str, cite: Cite
) -> list[Derivation]:
    """A lexical string under each of some sets of rules."""
    product = Product(WordGraph((), ({},), ()))
    spellings = [spelling(product, Underlying.of_string(rules, lexical), cite) for rules in sets]
    if form is not None:
        generating = [one for one in spellings if one.spells(form)]
        spellings = generating or [min(spellings, key=lambda one: one.cost(form))]
    blank = Derivation((), name, None, [], False, [], [], [], [])
    return [one.told(blank, form) for one in spellings]


def of_word(engines: Engines, lookups: Lookups, word: str) -> Told:
    """How a word is analyzed or, if it is not, the nearest paths."""
    words = Words(Product(engines.graph))
    explainer = Explainer(Narrator(engines), words.product, lookups)
    try:
        paths, more = _analyses(words, word)
        told = [_with_lemma(explainer, words, path, word) for path in paths]
        if found := [one for one in told if word in one.forms]:
            return found, ["there are more analyses than the limit on results allows"] * more
        text = f"the nearest paths are sought only for a word of up to {LONGEST} letters"
        return told[:SHOWN] or explainer.near_misses(Question(word)), [text] * (len(word) > LONGEST)
    except NotFiniteStateError:
        rows = dict.fromkeys(lookups.analyze(word))
        cells = (Lemma(engines, lookups, row.lemma).explain(row.tags, word)[0] for row in rows)
        notes = ["a rule is not finite-state, so the nearest paths are not sought"] * (not rows)
        return [derivation for derivations in cells for derivation in derivations], notes


def _analyses(words: Words, word: str) -> tuple[list[Path], bool]:
    try:
        return words.derivations(word)
    except NotFiniteStateError:  # the paths admit too much, and each will be confirmed
        return words.analyzer.derivations(word)


def _with_lemma(explainer: Explainer, words: Words, path: Path, form: str | None) -> Derivation:
    told = explainer.tell(Underlying.of_derivation(path), form)
    return told._replace(lemma=words.lemma(path))


class Lemma:
    """The entries of a lemma, or else the formed words that are cited by it, as *Arbeitszeit* is.

    Only their classes and the formations are solved. Raises NoEntryError if there are none.
    """

    def __init__(self, engines: Engines, lookups: Lookups, lemma: str) -> None:
        self._lemma, self._narrator = lemma, Narrator(engines)
        groups = {n: group for n, group in self._narrator.groups.items() if group.strings}
        own = {number: group for number, group in groups.items() if lemma in group.lemmas}
        self._entries = [
            (number, entry)
            for number, group in own.items()
            for entry, other in enumerate(group.lemmas)
            if other == lemma
        ]
        graph = engines.graph_of([*own.values(), *engines.entries.formations])
        self._words = Words(Product(graph))
        self._explainer = Explainer(self._narrator, self._words.product, lookups)
        self._skeletons = [Skeleton(*entry) for entry in self._entries]
        self._skeletons = self._skeletons or self._words.cited_as(lemma)
        if not self._skeletons:
            if place := engines.entries.nameless.get(lemma.lower()):
                text = f'{lemma} is no entry, since it has no LEMMA; add LEMMA "{lemma}"'
                raise NoEntryError(text, place)
            raise no_entry(lemma, {one for group in groups.values() for one in group.lemmas})
        self._can_form = len(graph.calls) > 1

    def explain(self, tags: Sequence[str], form: str | None) -> Told:
        """The cells that have the tags. Given a form, those that generate it, or the closest."""
        candidates, count = self._cells(tags)
        question = Question(form, tuple(tags), tuple(self._skeletons))
        if form is not None:
            derivations, notes = self._of_form(form, question, candidates, count > FEW_CELLS)
        elif candidates:
            derivations = [self._tell(candidate, None) for candidate in candidates]
            text = f"these are {SHOWN} of {count:,} cells; give more tags to choose among them"
            notes = [text] * (count > FEW_CELLS)
        else:
            derivations, notes = self._formed(question)
        if not derivations and self._entries:
            cells, count = self._cells(())
            names = dict.fromkeys(";".join(self._narrator.tags(one.word)) for one in cells)
            rest = f", of {count:,} in all" * (count > FEW_CELLS)
            notes.insert(0, f"its cells are {listing([*names])}{rest}")
        return derivations, notes

    def _cells(self, tags: Sequence[str]) -> tuple[list[Candidate], int]:
        """The listed cells that have the tags, or the first few of many, and their number."""
        for number, entry in self._entries:
            self._require_complete(number, entry)
        if len(set(tags)) < len(tags):
            return [], 0
        cells = [EntryCells(self._words.product, one, frozenset(tags)) for one in self._entries]
        count = sum(one.count for one in cells)
        found = [c for one in cells for c in one.first(SHOWN if count > FEW_CELLS else FEW_CELLS)]
        # A cell may have one alternative for each shape of stem, and the others are of no interest.
        fitted = {self._narrator.tags(word) for word, unfit in found if unfit is None}
        found = [c for c in found if c.unfit is None or self._narrator.tags(c.word) not in fitted]
        return [one for one in found if not bound(one.word)] or found, count

    def _require_complete(self, number: int, entry: int) -> None:
        group, product = self._narrator.groups[number], self._words.product
        paradigm, place = product.graph.calls[WORD][number], group.location(entry)
        for error in paradigm.errors:
            raise TfsError(error.text, error.location)
        if not paradigm.starts:
            text = f"the entry {self._lemma} is inconsistent with its class {group.name}"
            raise TfsError(f"{text}; tfs check says why", place)
        for arc in (arc for arcs in paradigm.arcs for arc in arcs):
            if isinstance(arc.content, Unfilled):
                remedy = f"give it one in the entry or in {group.name}"
                raise TfsError(f"{self._lemma} has no value for {arc.part}; {remedy}", place)

    def _tell(self, candidate: Candidate, form: str | None) -> Derivation:
        word, unfit = candidate
        if unfit is None:
            return self._explainer.tell(word, form)
        rules = [self._narrator.cite(template, word) for template in unfit]
        return self._narrator.outline(word)._replace(notes=[does_not_fit(rules)])

    def _formed(self, question: Question) -> Told:
        """The shortest formed words that have the tags or, if there are none, the nearest."""
        if not self._can_form:
            return [], []
        generator, tags = self._words.generator, question.tags
        paths, more = generator.cells(self._skeletons, tags)
        if not paths:
            paths, more = generator.derivations(self._skeletons, tags)
            paths, more = paths[:SHOWN], more or len(paths) > SHOWN
        told: dict[object, Derivation] = {}
        for path in paths:
            key = path.skeleton, path.word_tags, str(Underlying.of_derivation(path))
            told[key] = told.get(key) or _with_lemma(self._explainer, self._words, path, None)
        notes = ["these are the shortest formed words with these tags, and there are more"] * more
        return [*told.values()] or self._explainer.near_misses(question), notes

    def _of_form(
        self, form: str, question: Question, candidates: list[Candidate], are_many: bool
    ) -> Told:
        paths: list[Path] = []
        with suppress(NotFiniteStateError):
            paths = [
                p for p in _analyses(self._words, form)[0] if self._words.lemma(p) == self._lemma
            ]
            if not are_many:
                fitting = [one for one in candidates if one.unfit is None and not [*gaps(one.word)]]
                candidates = self._closest(fitting, form) or candidates
        asked = [path for path in paths if Counter(question.tags) <= Counter(path.word_tags)]
        listed = [] if are_many else [self._tell(candidate, form) for candidate in candidates]
        if found := _generating(listed, form) or _generating(
            (_with_lemma(self._explainer, self._words, path, form) for path in asked), form
        ):
            return found, []
        others = dict.fromkeys(";".join(path.word_tags) for path in paths if path not in asked)
        notes = [f"{form} is its form in {listing([*others])}"] * bool(others)
        nearest: list[Derivation] = []
        if are_many or self._can_form:
            with suppress(NotFiniteStateError, LimitError):
                nearest = self._explainer.near_misses(question)
        return nearest or listed or [self._tell(one, form) for one in candidates[:1]], notes

    def _closest(self, candidates: list[Candidate], form: str) -> list[Candidate]:
        spelled = self._explainer.spelling
        generating = [one for one in candidates if spelled(one.word).spells(form)]
        return generating or sorted(candidates, key=lambda one: spelled(one.word).cost(form))[:1]


def _generating(derivations: Iterable[Derivation], form: str) -> list[Derivation]:
    return [derivation for derivation in derivations if form in derivation.forms]
