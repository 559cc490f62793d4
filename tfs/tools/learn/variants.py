"""Subclasses, for the cells in which a class's members differ by the shape of their stems.

German verbs that begin with *be-* lack the participle's *ge-*, whatever their class. That is one
fact about one cell, so it is learned from all classes together, by logistic regression. It is used
only if it would have foreseen more of the given forms than the classes do.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable
from functools import partial
from itertools import groupby
from math import exp, log

from tfs.tools.learn.model import Affix, Analysis, Entry
from tfs.tools.learn.readings import LISTED, Reading

_Example = tuple[list[Hashable], dict[str, float], str]  # traits, the class's odds, the outcome
_RATE = 0.5
_PASSES = 6
_FOLDS = 4
_MOST_EXAMPLES = 600


def subdivide(analysis: Analysis, readings: list[Reading], free: set[int]) -> None:
    """Give entries that are foreseen to differ from their class a class of their own."""
    entries = analysis.entries
    traits = [_traits(entry, analysis.sounds.vowels) for entry in entries]
    tables = [list(analysis.classes[entry.inflection]) for entry in entries]
    shown: dict[int, list[tuple[int, Affix]]] = defaultdict(list)
    for at, reading in enumerate(readings):
        for cell, affix in reading.affixes:
            if affix != LISTED and cell not in free:
                shown[cell].append((at, affix))
    for cell, given in shown.items():
        for side in (0, 1):
            outcomes = [(at, affix[side]) for at, affix in given[:_MOST_EXAMPLES]]
            usual = [table[cell][side] for table in analysis.classes]
            for at, outcome in _foresee(outcomes, usual, entries, traits, is_shared=not side):
                prefix, suffix = tables[at][cell]
                tables[at][cell] = (prefix, outcome) if side else (outcome, suffix)
        for at, affix in reversed(given):
            tables[at][cell] = affix
    _assign(analysis, tables, readings)


def _traits(entry: Entry, vowels: str) -> list[Hashable]:
    stem = entry.stem.lower()
    syllables = sum(is_vowel for is_vowel, _ in groupby(stem, vowels.__contains__))
    ends = [(n, stem[:n] if n > 0 else stem[n:]) for n in (-3, -2, -1, 2, 3)]
    return [*ends, min(syllables, 4), (0, bool(entry.change))]


def _foresee(
    outcomes: list[tuple[int, str]],
    usual: list[str],
    entries: list[Entry],
    traits: list[list[Hashable]],
    is_shared: bool,
) -> list[tuple[int, str]]:
    """Each entry's prefix or suffix in one cell, if stems tell more about it than classes do."""
    seen: dict[int, Counter[str]] = defaultdict(Counter)
    for at, outcome in outcomes:
        seen[entries[at].inflection][outcome] += 1
    mistakes = sum(outcome != usual[entries[at].inflection] for at, outcome in outcomes)
    overall = Counter(outcome for _, outcome in outcomes)
    if mistakes < 2:
        return []

    def odds(at: int, own: str | None = None) -> dict[str, float]:
        number = entries[at].inflection
        counts = {x: float(n - (x == own)) for x, n in seen[number].items() if overall[x] > 1}
        counts[usual[number]] = counts.get(usual[number], 0) + 0.5
        for outcome, n in overall.items() if is_shared else ():
            counts[outcome] = counts.get(outcome, 0) + 6 * n / len(outcomes)
        return {outcome: log(n) for outcome, n in counts.items() if n > 0.2}

    examples = [(traits[at], odds(at, outcome), outcome) for at, outcome in outcomes]
    for fold in range(_FOLDS):
        weights = _train([e for at, e in enumerate(examples) if at % _FOLDS != fold])
        mistakes -= sum(_best(weights, *e[:2]) != e[2] for e in examples[fold::_FOLDS])
    if mistakes < 1 + len(outcomes) / 100:
        return []
    weights = _train(examples)
    return [(at, _best(weights, traits[at], odds(at))) for at in range(len(entries))]


def _scores(
    weights: dict[Hashable, float], traits: list[Hashable], odds: dict[str, float]
) -> dict[str, float]:
    return {x: n + sum(weights.get((trait, x), 0) for trait in traits) for x, n in odds.items()}


def _best(weights: dict[Hashable, float], traits: list[Hashable], odds: dict[str, float]) -> str:
    scores = _scores(weights, traits, odds)
    return max(scores, key=scores.__getitem__)


def _train(examples: list[_Example]) -> dict[Hashable, float]:
    weights: dict[Hashable, float] = defaultdict(float)
    useful = [example for example in examples if len(example[1]) > 1 and example[2] in example[1]]
    for done in range(_PASSES):
        for traits, odds, outcome in useful:
            chances = {x: exp(min(n, 50)) for x, n in _scores(weights, traits, odds).items()}
            total = sum(chances.values())
            for x, chance in chances.items():
                step = _RATE / (1 + done / 2) * ((x == outcome) - chance / total)
                for trait in traits:
                    weights[trait, x] += step
    return weights


def _assign(analysis: Analysis, tables: list[list[Affix]], readings: list[Reading]) -> None:
    """Make a class of each table that several entries have, and give the rest the nearest."""
    sizes = Counter(map(tuple, tables))
    classes = [*map(tuple, analysis.classes), *(table for table, n in sizes.items() if n > 2)]
    classes = list(dict.fromkeys(classes))
    known = set(classes)
    chosen: dict[tuple[Affix, ...], int] = {}
    for at, (entry, reading) in enumerate(zip(analysis.entries, readings, strict=True)):
        best = wanted = tuple(tables[at])
        given = [(cell, affix) for cell, affix in reading.affixes if affix != LISTED]
        if wanted not in known:
            best = min(classes, key=partial(_faults, wanted, given))
        analysis.entries[at] = entry._replace(inflection=chosen.setdefault(best, len(chosen)))
    analysis.classes = [list(table) for table in chosen]


def _faults(
    wanted: tuple[Affix, ...], given: list[tuple[int, Affix]], table: tuple[Affix, ...]
) -> float:
    differing = {cell for cell, affix in enumerate(table) if affix != wanted[cell]}
    missed = sum(table[cell] != affix for cell, affix in given)
    return 0.9 * missed + len(differing - {cell for cell, _ in given})
