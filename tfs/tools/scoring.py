"""The forms by which a lexicon is judged against a gold file, from either engine.

A listed cell has the forms that `generate` gives. A cell of formed words may hold endlessly many,
as the plural of *Zeit* holds *Arbeitszeiten*, *Freizeiten* and so on. So an attested formed word is
looked for by analysis, and only its near rivals can count as extra.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Protocol

from tfs.compiler.engines import Engines
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.compiler.words import Words
from tfs.errors import LimitError, NoEntryError, NotFiniteStateError
from tfs.forms import Form, Forms, joined
from tfs.tools.gold import Cell, Gold, spelled, word_cell
from tfs.tools.listed import entries_of, solve
from tfs.words.signs import Sign

Cells = Mapping[Cell, Sequence[Form]]  # a lemma's attested forms

_RIVALS = 10  # of a cell's shortest formed words, those that may count as extra


class FormedWords(Protocol):
    def paradigm(self, lemma: str, tags: Sequence[str]) -> Forms: ...
    def signs(self, word: str) -> list[Sign]: ...


class ByUnifier:
    def __init__(self, engines: Engines) -> None:
        self._inflector = engines.inflector
        self._tags = engines.theory.tags.names

    def listed(self, lemma: str, cells: Cells) -> Forms:
        try:
            return self.paradigm(lemma, ())
        except LimitError:  # too many cells to list
            tags = filter(None, (spelled(cell, self._tags) for cell in cells))
            return joined(self.paradigm(lemma, each) for each in tags)

    def paradigm(self, lemma: str, tags: Sequence[str]) -> Forms:
        try:
            return joined(self._inflector.paradigms(lemma, tags))
        except NoEntryError:
            return Forms()

    def signs(self, word: str) -> list[Sign]:
        return self._inflector.signs(word)


class ByProduct:
    """What crosses a doubt goes to the unifier of the engines, unless `is_strict`."""

    def __init__(self, engines: Engines, words: Callable[[], Words], is_strict: bool = False):
        self._engines, self._get_words, self._is_strict = engines, words, is_strict

    @cached_property
    def _words(self) -> Words:
        return self._get_words()

    def paradigm(self, lemma: str, tags: Sequence[str]) -> Forms:
        try:
            return joined(self._words.paradigms(lemma, tags))
        except NotFiniteStateError:
            if self._is_strict:
                raise
            return ByUnifier(self._engines).paradigm(lemma, tags)

    def signs(self, word: str) -> list[Sign]:
        try:
            return [*map(self._words.sign, self._words.derivations(word).derivations)]
        except NotFiniteStateError:
            if self._is_strict:
                raise
            return ByUnifier(self._engines).signs(word)


def gold_forms(engines: Engines, gold: Gold, engine: str | None) -> Callable[[str], Forms]:
    """A function from a gold lemma to its forms. Only the classes of those lemmas are solved."""
    engines.require_sound(entries=True)
    tags, has_formations = engines.theory.tags.names, bool(engines.entries.formations)
    formed: FormedWords
    if engine == "unify":
        unifier = formed = ByUnifier(engines)

        def listed(lemma: str) -> Forms:
            return unifier.listed(lemma, gold[lemma])

    else:
        automata = Automata()
        groups = [each for each in engines.entries.groups if gold.keys() & each.lemmas]
        classes = solve(engines, groups, automata)
        for solved in classes:
            solved.require_complete()
            for doubt in filter(None, (start.doubt for start in solved.paradigm.starts)):
                if engine is not None:
                    raise NotFiniteStateError(doubt.text, doubt.location)
        entries = entries_of(classes, gold)
        has_formations |= any(each.has_daughters for c in classes for each in c.inflections)
        formed = ByProduct(engines, lambda: Words(Product(engines.graph, automata)), bool(engine))

        def listed(lemma: str) -> Forms:
            return joined(entry.forms(gold[lemma]) for entry in entries.get(lemma, ()))

    if not has_formations:
        return listed
    return lambda lemma: with_formed_words(listed(lemma), lemma, gold[lemma], formed, tags)


def with_formed_words(
    listed: Forms, lemma: str, cells: Cells, formed: FormedWords, known: Sequence[str]
) -> Forms:
    """A lemma's listed forms, and the formed words of those cells that they do not account for."""
    listed = listed or formed.paradigm(lemma, ())  # the lemma may be a citation form
    table: dict[Cell, list[Form]] = {}
    for form in listed:
        table.setdefault(word_cell(form.tags), []).append(form)
    for cell, attested in cells.items():
        own = table.get(cell, [])
        lacking = [form for form in attested if all(form.form != each.form for each in own)]
        if not lacking or (tags := spelled(cell, known)) is None:
            continue
        found = dict(_analyzed(lacking, lemma, cell, formed))
        if own and len(found) < len(attested):
            table[cell] = [*own, *found]
            continue
        shortest = () if own else formed.paradigm(lemma, tags)
        exact = islice((form for form in shortest if word_cell(form.tags) == cell), _RIVALS)
        rivals = dict(_analyzed(exact, lemma, cell, formed))
        trees = set(found.values()) or _simplest(rivals.values())
        table[cell] = [*found, *(f for f in rivals if rivals[f] in trees and f not in found)]
    return Forms((form for forms in table.values() for form in forms), listed.more)


def _analyzed(
    forms: Iterable[Form], lemma: str, cell: Cell, formed: FormedWords
) -> Iterator[tuple[Form, Sign]]:
    """Those of some forms that are in a cell of a lemma, each with its simplest tree."""
    for form in forms:
        fitting = (s for s in formed.signs(form.form) if word_cell(s.word_tags) == cell)
        if sign := next((each for each in fitting if each.lemma == lemma), None):
            yield Form(lemma, form.form, sign.word_tags), sign


def _simplest(signs: Iterable[Sign]) -> set[Sign]:
    """Those with the fewest formations, of the words that are made from one entry."""
    derived = [sign for sign in signs if _entries(sign) == 1]
    fewest = min((sign.formations for sign in derived), default=0)
    return {sign for sign in derived if sign.formations == fewest}


def _entries(sign: Sign) -> int:
    return sum(_entries(daughter) for _, daughter in sign.daughters) or 1
