"""Chooses the entries for each lemma, and notes the ties and the forms that nothing fits."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from tfs.compiler.engines import Engines
from tfs.errors import Location, TfsError
from tfs.progress import Progress
from tfs.syntax.collector import collector_paused
from tfs.syntax.gold import read_gold
from tfs.tools.fit.classes import Classes, InflectionClass
from tfs.tools.fit.given import Evidence, Given
from tfs.tools.fit.idle import IdleRules
from tfs.tools.fit.paths import Strings
from tfs.tools.fit.precedents import Precedents
from tfs.tools.fit.report import Difference, Fit, Fitted, Guess, Miss, Tie
from tfs.tools.fit.search import Candidate, Search
from tfs.tools.fit.tables import Cell
from tfs.tools.gold import cell_of

LONG_LIST = 5_000  # lemmas; with more, precedents spare most of the searches
_MOST_TIES = 6  # of one entry; the likeliest are listed

Existing = list[tuple[InflectionClass, Strings]]


@collector_paused()
def fit(engines: Engines, file: str | os.PathLike[str], progress: Progress | None) -> Fit:
    rows = read_gold(file)
    classes = Classes(engines, map(cell_of, {row[2] for row in rows}), (row[0] for row in rows))
    existing = classes.existing
    if not classes.all and not existing:
        raise TfsError(
            "this lexicon has no class to fit words to; a class is a subtype of word or lexeme "
            "whose entries give a stem",
            Location(str(engines.grammar.top)),
        )
    search = Search(classes, frozenset("".join(row[0] + row[1] for row in rows)))
    evidence = Evidence(rows, file, classes, engines, search.citations)
    del rows
    idle = IdleRules(classes)
    # Precedents go letter by letter, so they could cut a symbol of several letters in two.
    is_long = len(evidence.lemmas) > LONG_LIST and not engines.theory.names.long_symbols.symbols
    precedents = Precedents(search) if is_long else None
    result = Fit(len(evidence.lemmas), unused_rows=evidence.unused)
    result.warnings += [*classes.warnings, *evidence.warnings]
    for done, lemma in enumerate([*evidence.lemmas], 1):
        forms = evidence.lemmas.pop(lemma)  # so that the entries can have its memory
        outcomes: Sequence[Fitted | Miss] | None = None
        case = precedents.case(lemma, forms) if precedents and lemma not in existing else None
        if precedents and case:
            outcomes = precedents.follow(case, forms)
        if outcomes is None:
            searched = _Lemma(search, idle, lemma, existing.get(lemma, []))
            outcomes = list(searched.outcomes(forms))
            search.forget()
            if precedents and case:
                precedents.keep(case, outcomes, searched.classes)
        if not forms and lemma not in existing and lemma not in evidence.formed:
            outcomes = [Miss(lemma, None, [])]
        result.entries += [outcome for outcome in outcomes if isinstance(outcome, Fitted)]
        result.misses += [outcome for outcome in outcomes if isinstance(outcome, Miss)]
        if not outcomes:
            result.known.append(lemma)
        if progress:
            progress(done, result.lemmas)
    return result


class _Lemma:
    def __init__(self, search: Search, idle: IdleRules, lemma: str, existing: Existing) -> None:
        self._idle = idle
        self._search = search
        self._lemma = lemma
        self._existing = existing
        self.classes: list[InflectionClass] = []  # of the entries that have been fitted

    def outcomes(self, forms: list[Given]) -> Iterator[Fitted | Miss]:
        for word in self._by_part_of_speech(forms):
            yield from self._cover(word)

    def _by_part_of_speech(self, forms: list[Given]) -> list[list[Given]]:
        """Forms whose cells no one class has together belong to different words."""
        has_class = partial(self._search.has_class, self._lemma)
        if has_class(forms):
            return [forms] if forms else []
        words: list[list[Given]] = []
        for given in forms:
            word = next((word for word in words if has_class([*word, given])), None)
            if word is None:
                words.append([given])
            else:
                word.append(given)
        return words

    def _cover(self, forms: list[Given]) -> Iterator[Fitted | Miss]:
        """As few entries as give all the forms. Each gives one under every set of tags."""
        search = self._search
        wanted = {(given, word) for given in forms for word in given.words}

        def made(word_class: InflectionClass, strings: Strings) -> set[tuple[Given, str]]:
            return {(g, word) for g in forms for word in search.made(word_class, strings, g)}

        wanted.difference_update(*(made(*entry) for entry in self._existing))
        if not wanted:
            return
        is_further = any(own.table[c] for own, _ in self._existing for c in forms[0].cells)
        candidates = search.candidates(self._lemma, forms)
        if not candidates:
            nearest = search.nearest(self._lemma, forms)
            if nearest is None or not all(search.made(*_entry_of(nearest), g) for g in forms):
                yield self._miss(nearest, forms)
                return
            candidates = [nearest]  # one form had too many readings, and another had not
        has_variants = any(len(given.words) > 1 for given in forms)
        while wanted:
            gains = [
                made(*_entry_of(each)) & wanted if has_variants else set(wanted)
                for each in candidates
            ]
            most = max(map(len, gains))
            if not most:
                left = [_narrowed(given, wanted) for given in forms]
                yield self._miss(search.nearest(self._lemma, left), left)
                return
            level = [c for c, gain in zip(candidates, gains, strict=True) if len(gain) == most]
            best = search.best(level, forms)
            gain = gains[candidates.index(best)]
            alike = [c for c, other in zip(candidates, gains, strict=True) if other == gain]
            cells = [cell for given in forms for cell in given.cells]
            best = self._idle.fewest(self._lemma, best, cells, search.unfit)
            self.classes.append(best.word_class)
            ties = self._ties(best, alike, forms)
            yield Fitted(self._lemma, best.entry, ties, self._guesses(best), is_further)
            wanted -= gain
            is_further = True

    def _ties(self, best: Candidate, candidates: list[Candidate], forms: list[Given]) -> list[Tie]:
        """Each is told apart by a cell that also tells an earlier one apart, if there is one."""
        search, ties = self._search, list[Tie]()
        given_cells = {cell for given in forms if len(given.cells) == 1 for cell in given.cells}
        for rival in search.rivals(best, candidates):
            tables = best.word_class.table, rival.word_class.table
            cells = (*(tie.tags for tie in ties), *tables[0].cells, *tables[1].cells)
            for cell in (cell for cell in dict.fromkeys(cells) if cell not in given_cells):
                if _formed_alike(best, rival, cell):
                    continue
                chosen, other = (search.forms_under(one, [cell]) for one in (best, rival))
                if set(chosen) != set(other):
                    if not search.has_gap(rival):
                        ties.append(Tie(rival.entry, cell, chosen, other))
                    break
            if len(ties) == _MOST_TIES:
                break
        return ties

    def _guesses(self, best: Candidate) -> list[Guess]:
        """Each with the first cell that shows it, which is a bound one if no word does."""
        table, guesses = best.word_class.table, []
        for index in best.guessed:
            for cell, paths in chain(((c, table[c]) for c in table.cells), table.bound.items()):
                if any(index in path.slots for path in paths):
                    forms = dict.fromkeys(f for path in paths for f in path.spell(best.strings))
                    guesses.append(Guess(".".join(best.word_class.slots[index]), cell, [*forms]))
                    break
        return guesses

    def _miss(self, nearest: Candidate | None, forms: list[Given]) -> Miss:
        search = self._search
        if nearest is None:
            return Miss(self._lemma, None, [])
        differences = [
            Difference(given.tags, [*given.words], search.forms_under(nearest, given.cells))
            for given in forms
            if not search.made(*_entry_of(nearest), given)
        ]
        return Miss(self._lemma, nearest.entry, differences)


def _narrowed(given: Given, wanted: set[tuple[Given, str]]) -> Given:
    left = tuple(word for word in given.words if (given, word) in wanted)
    return given._replace(words=left or given.words)


def _formed_alike(one: Candidate, other: Candidate, cell: Cell) -> bool:
    same_paths = one.word_class.table[cell] == other.word_class.table[cell]
    return same_paths and one.strings == other.strings


def _entry_of(candidate: Candidate) -> tuple[InflectionClass, Strings]:
    return candidate.word_class, candidate.strings
