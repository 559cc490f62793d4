"""What a class or a zone probably has in the cells that its members do not show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from math import exp, sqrt

from tfs.tools.learn.model import Affix
from tfs.tools.learn.readings import LISTED, shared_start

_Shown = dict[int, tuple[Affix, float]]  # by cell: the commonest affix, and how sure it is
_SURE = 2.5  # lexemes
_SOURCES = 12
_MODELS = 8


def complete(
    classes: dict[int, list[dict[Affix, float]]], tags: list[frozenset[str]]
) -> dict[int, list[Affix]]:
    """For each class, the affix that its other cells suggest for each cell.

    If a like class has -ibus where it has -um, then -ōnum suggests -ōnibus.
    """
    shown = {number: _shown(cells) for number, cells in classes.items()}
    guesses = {}
    for number, own in shown.items():
        likeness = {n: _likeness(own, other) for n, other in shown.items() if n != number}
        models = sorted(likeness, key=lambda n: -likeness[n])
        guesses[number] = [
            own[cell][0]
            if cell in own and own[cell][1] >= _SURE
            else _guess(own, cell, [(shown[n], likeness[n]) for n in models], tags)
            for cell in range(len(tags))
        ]
    return guesses


def _shown(cells: list[dict[Affix, float]]) -> _Shown:
    best = {cell: max(seen.items(), key=lambda x: x[1]) for cell, seen in enumerate(cells) if seen}
    return {cell: item for cell, item in best.items() if item[1] > 0.3 and item[0] != LISTED}


@lru_cache(maxsize=1 << 16)
def _shared_end(one: str, other: str) -> int:
    return shared_start(one[::-1], other[::-1])


def _likeness(own: _Shown, other: _Shown) -> float:
    """Near 1 for a well attested class whose affixes end as these do."""
    alike, cells = 0.5, 1.0
    for cell, (affix, _) in own.items():
        if cell in other:
            theirs = other[cell][0]
            shared = _shared_end(affix[1], theirs[1])
            alike += 1 if affix == theirs else 0.8 * shared / max(len(theirs[1]), 1)
            cells += 1
    return (alike / cells) ** 4 * sqrt(sum(min(n, _SURE) for _, n in other.values()))


@lru_cache(maxsize=1 << 16)
def _proportion(a: Affix, b: Affix, c: Affix) -> tuple[Affix, float] | None:
    """What is to c as b is to a, and how much there is to say for it."""
    kept = shared_start(a[1], b[1])
    if not c[1].endswith(a[1][kept:]) or not c[0].startswith(a[0]):
        return None
    suffix = c[1][: len(c[1]) - len(a[1]) + kept] + b[1][kept:]
    # The more a and b share, the likelier they are to be built on one stem in any class.
    weight = (1 + min(kept, 3)) * (3 if a == b else 1) * (2 if a == c else 1)
    return (b[0] + c[0][len(a[0]) :], suffix), weight * (1 + min(len(a[1]) - kept, 2))


def _guess(
    own: _Shown, cell: int, models: list[tuple[_Shown, float]], tags: list[frozenset[str]]
) -> Affix:
    models = [(model, weight) for model, weight in models if cell in model][:_MODELS]
    sources = sorted(own.keys() - {cell}, key=lambda other: (len(tags[other] ^ tags[cell]), other))
    votes: dict[Affix, float] = defaultdict(float)
    for source in sources[: _SOURCES * (1 + (len(tags) < 40))]:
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
    shown = [(own, *grades[place]) for place, own in traits.items() if sum(grades[place]) > 0.2]

    def chance(own: list[Hashable]) -> float:
        return 1 / (1 + exp(-max(-4.0, min(4.0, sum(weights[trait] for trait in own)))))

    for _ in range(15):
        for own, no, yes in shown:
            step = (yes / (no + yes) - chance(own)) * min(no + yes, 2) * 1.2 / len(own)
            for trait in own:
                weights[trait] += step
    return {place: chance(own) for place, own in traits.items()}
