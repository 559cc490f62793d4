"""In a long list, most lemmas are fitted as an earlier one was, without a search.

*Bankenrettung* and *Hälterung* end alike as far as any existing entry does, their forms differ from
them in the same way, and they leave every rule and template in the same state. So the second takes
the entry, the ties and the guesses of the first, with its own beginning in place of the other's.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from tfs.compiler.pair_automata import PairAutomaton
from tfs.compiler.sounds import DEAD, Morph
from tfs.rules.regular import ZERO
from tfs.tools.fit.analogy import shared_beginning
from tfs.tools.fit.classes import InflectionClass
from tfs.tools.fit.given import Given
from tfs.tools.fit.report import Entry, Fitted, Guess, Miss, Tie
from tfs.tools.fit.search import Search
from tfs.tools.fit.tables import Cell

_LEAST_ENDING = 2  # letters of what the forms share

Found = list[tuple[Fitted, InflectionClass]]


class Case(NamedTuple):
    """A lemma and its forms, as a beginning that they share and all else that bears on the fit."""

    beginning: str
    key: object


class _BeginningChangesError(Exception):
    """A rule alters the beginning of a word, so that no other beginning can take its place."""


class _States:
    """The rules and the templates of some classes as one automaton, built as it is run."""

    def __init__(self, classes: Iterable[InflectionClass]) -> None:
        sounds: dict[tuple[Morph, int], None] = {}
        templates: dict[str, PairAutomaton] = {}
        for source, head, paths in (each for one in classes for each in one.table.beginnings()):
            stems = (morph for morph, lexical in head.pieces if isinstance(lexical, int))
            sounds.update(dict.fromkeys((morph, head.sound) for morph in stems))
            for _, template in source.stems.conditions:
                templates[template.key] = paths.product.automata.get(template)
        self._morphs = [morph for morph, _ in sounds]
        self._templates = list(templates.values())
        self._after = cache(_after)
        start = tuple(frozenset([sound]) for _, sound in sounds), (0,) * len(templates)
        self._states = [start]
        self._numbers = {start: 0}
        self._arcs: list[dict[str, int]] = [{}]

    def after(self, string: str) -> int:
        state, arcs = 0, self._arcs
        for letter in string:
            target = arcs[state].get(letter)
            state = self._step(state, letter) if target is None else target
        return state

    def _step(self, state: int, letter: str) -> int:
        sounds, places = self._states[state]
        target = (
            tuple(map(self._after, self._morphs, sounds, [letter] * len(sounds))),
            tuple(
                DEAD if at == DEAD else template.step(at, (letter, letter))
                for template, at in zip(self._templates, places, strict=True)
            ),
        )
        number = self._arcs[state][letter] = self._numbers.setdefault(target, len(self._states))
        if number == len(self._states):
            self._states.append(target)
            self._arcs.append({})
        return number


def _after(morph: Morph, sounds: frozenset[int], letter: str) -> frozenset[int]:
    """The sound states after any insertions and a letter."""
    reached = list(sounds)
    for sound in reached:
        reached += [target for _, target in morph.steps(sound, ZERO) if target not in reached]
    return frozenset(target for sound in reached for _, target in morph.steps(sound, letter))


class Precedents:
    """The results of earlier searches, by the `Case` that a later lemma must share to use one."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._states = cache(_States)
        self._kinds = cache(self._kind)
        self._cases: dict[object, tuple[str, Found]] = {}

    def case(self, lemma: str, forms: list[Given]) -> Case | None:
        """None if the forms share too little, as *lacht* and *gelacht* do."""
        words = [word for given in forms for word in given.words]
        shared = shared_beginning([lemma, *words])
        cut = min(
            len(shared) - _LEAST_ENDING, len(lemma) - self._search.analogy.known_ending(lemma)
        )
        if cut <= 0 or not forms:
            return None
        states, tested = self._kinds(tuple([given.cells for given in forms]))
        key = (
            states.after(shared),
            *[word_class.takes(lemma) for word_class in tested],
            lemma[cut:],
            *[word[cut:] for word in words],
            *[(given.cells, len(given.words)) for given in forms],
        )
        return Case(shared[:cut], key)

    def follow(self, case: Case, forms: list[Given]) -> list[Fitted] | None:
        """The entries after a precedent, if there is one and they give all the forms."""
        if case.key not in self._cases:
            return None
        beginning, precedent = self._cases[case.key]
        try:
            found = [(_moved(one, beginning, case.beginning), its) for one, its in precedent]
        except _BeginningChangesError:
            return None
        return [one for one, _ in found] if self._give(found, forms) else None

    def keep(
        self, case: Case, outcomes: Sequence[Fitted | Miss], classes: list[InflectionClass]
    ) -> None:
        """Make a precedent of what a search has found, unless it missed a form."""
        fitted = [outcome for outcome in outcomes if isinstance(outcome, Fitted)]
        if len(fitted) == len(outcomes):
            self._cases[case.key] = case.beginning, list(zip(fitted, classes, strict=True))

    def _kind(self, wanted: tuple[tuple[Cell, ...], ...]) -> tuple[_States, list[InflectionClass]]:
        classes = self._search.classes_with(wanted)
        return self._states(frozenset(classes)), [each for each in classes if each.tests]

    def _give(self, found: Found, forms: list[Given]) -> bool:
        """An entry is never written unless it has been run forwards."""
        entries = [(its.table, tuple(one.entry.strings.values())) for one, its in found]
        for given in forms:
            missing = set(given.words)
            for table, strings in entries:
                for cell in given.cells:
                    missing.difference_update(table.forms(cell, strings))
            if missing:
                return False
        return True


def _moved(fitted: Fitted, old: str, new: str) -> Fitted:
    """With one beginning in place of another."""

    def words(texts: Iterable[str]) -> list[str]:
        moved = []
        for text in texts:
            if not text.startswith(old):
                raise _BeginningChangesError
            moved.append(new + text[len(old) :])
        return moved

    def entry(one: Entry) -> Entry:
        return Entry(one.type, dict(zip(one.strings, words(one.strings.values()), strict=True)))

    return Fitted(
        new + fitted.lemma[len(old) :],
        entry(fitted.entry),
        [Tie(entry(t.entry), t.tags, words(t.chosen), words(t.other)) for t in fitted.ties],
        [Guess(guess.path, guess.tags, words(guess.forms)) for guess in fitted.guesses],
        fitted.is_further,
    )
