"""What a class or a zone probably has in the cells that its members do not show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from itertools import islice
from math import exp, sqrt

from tfs.tools.learn.model import Affix
from tfs.tools.learn.readings import LISTED, shared_start

_Shown = dict[int, tuple[Affix, float]]  # by cell: the commonest affix, and how sure it is
_SURE = 2.5  # lexemes
_LARGE = 6000  # classes times cells
_SOURCES = 20
_MODELS = 8


class Analogy:
    """If a like class has -ibus where this one has -um, then -ōnum suggests -ōnibus."""

    def __init__(self, tags: list[frozenset[str]]) -> None:
        cells = range(len(tags))
        ranked = (sorted((len(tags[other] ^ own), other) for other in cells) for own in tags)
        self._neighbours = [[other for _, other in nearest[1:]] for nearest in ranked]
        self._known: dict[int, tuple[object, list[Affix]]] = {}

    def complete(self, classes: dict[int, list[dict[Affix, float]]]) -> dict[int, list[Affix]]:
        """For each class, the affix that its other cells suggest for each cell."""
        shown = {number: _shown(cells) for number, cells in classes.items()}
        weights = {n: sqrt(sum(min(x, _SURE) for _, x in shown[n].values())) for n in shown}
        # With many classes and cells, each guess gets less thought, and is made only once.
        is_large = len(classes) * len(self._neighbours) > _LARGE
        for number, own in shown.items():
            key = [(cell, affix) for cell, (affix, _) in own.items()]
            if is_large and number in self._known and self._known[number][0] == key:
                continue
            sample = dict([*own.items()][:: len(own) // 40 + 1])
            others = (n for n in shown if n != number)
            alike = [(shown[n], _likeness(sample, shown[n]) * weights[n]) for n in others]
            alike.sort(key=lambda item: -item[1])
            guesses = []
            for cell, neighbours in enumerate(self._neighbours):
                if cell in own and (is_large or own[cell][1] >= _SURE):
                    guesses.append(own[cell][0])
                    continue
                models = islice((m for m in alike if cell in m[0]), 3 if is_large else _MODELS)
                sources = islice(filter(own.__contains__, neighbours), 4 if is_large else _SOURCES)
                guesses.append(_guess(own, cell, list(models), list(sources)))
            self._known[number] = key, guesses
        return {number: self._known[number][1] for number in classes}


def _shown(cells: list[dict[Affix, float]]) -> _Shown:
    best = {cell: max(seen.items(), key=lambda x: x[1]) for cell, seen in enumerate(cells) if seen}
    return {cell: item for cell, item in best.items() if item[1] > 0.3 and item[0] != LISTED}


@lru_cache(maxsize=1 << 16)
def _shared_end(one: str, other: str) -> int:
    return shared_start(one[::-1], other[::-1])


def _likeness(own: _Shown, other: _Shown) -> float:
    """Near 1 for a class whose affixes end as these do."""
    alike, cells = 0.5, 1.0
    for cell, (affix, _) in own.items():
        if cell in other:
            theirs = other[cell][0]
            shared = _shared_end(affix[1], theirs[1])
            alike += 1 if affix == theirs else 0.8 * shared / max(len(theirs[1]), 1)
            cells += 1
    return (alike / cells) ** 4


@lru_cache(maxsize=1 << 16)
def _proportion(a: Affix, b: Affix, c: Affix) -> tuple[Affix, float] | None:
    """What is to c as b is to a, and how much there is to say for it."""
    kept = shared_start(a[1], b[1])
    start = shared_start(a[0], b[0])
    if not c[1].endswith(a[1][kept:]) or not c[0].endswith(a[0][start:]):
        return None
    prefix = c[0][: len(c[0]) - len(a[0]) + start] + b[0][start:]
    suffix = c[1][: len(c[1]) - len(a[1]) + kept] + b[1][kept:]
    # The more a and b share, the likelier they are to be built on one stem in any class.
    weight = (1 + min(kept, 3)) * (3 if a == b else 1) * (2 if a == c else 1)
    return (prefix, suffix), weight * (1 + min(len(a[1]) - kept, 2))


def _guess(own: _Shown, cell: int, models: list[tuple[_Shown, float]], sources: list[int]) -> Affix:
    votes: dict[Affix, float] = defaultdict(float)
    for source in sources:
        affix, sure = own[source]
        local: dict[Affix, float] = defaultdict(float)
        tried = 1e-9
        for model, likeness in models:
            if source in model:
                weight = likeness * min(model[cell][1], 2) * min(model[source][1], 2)
                if found := _proportion(model[source][0], model[cell][0], affix):
                    local[found[0]] += weight * found[1]
                    tried += weight * found[1]
        for guess, weight in local.items():
            votes[guess] += weight * (weight / tried) ** 2 * min(sure, 2)
    if votes:
        return max(votes, key=votes.__getitem__)
    if models:
        return models[0][0][cell][0]
    return own[cell][0] if cell in own else own[sources[0]][0] if sources else ("", "")


def lean(
    grades: dict[int | str, list[float]], traits: dict[int | str, list[Hashable]]
) -> dict[int | str, float]:
    """For each place, the chance that it is in a zone, by logistic regression on its traits."""
    weights: dict[Hashable, float] = defaultdict(float)
    shown = [(own, grades[place]) for place, own in traits.items() if sum(grades[place]) > 0.2]

    def chance(own: list[Hashable]) -> float:
        return 1 / (1 + exp(-max(-4.0, min(4.0, sum(weights[trait] for trait in own)))))

    for _ in range(15):
        for own, (no, yes) in shown:
            step = (yes / (no + yes) - chance(own)) * min(no + yes, 2) * 1.2 / len(own)
            for trait in own:
                weights[trait] += step
    return {place: chance(own) for place, own in traits.items()}
