"""Chains in the unifier's order: the shortest first, and then as the grammar defines its rules."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Generic, TypeVar

from tfs.limits import exceeded, limit
from tfs.words.graph import ChainBounds

Place = TypeVar("Place", bound=Hashable)
Morph = TypeVar("Morph")


class Paths(Generic[Place, Morph]):
    """`steps` gives each rule that leaves a place, by number, with its morph and its target.

    Each place's distance to an end is found first, so the search never enters a dead end.
    """

    def __init__(
        self,
        steps: Callable[[Place], Iterable[tuple[int, Morph, Place]]],
        is_end: Callable[[Place], bool],
        bounds: ChainBounds,
    ) -> None:
        self.cut: str | None = None  # the bound that kept some chain out of the last search
        self._steps = steps
        self._is_end = is_end
        self._bounds = bounds
        self._arcs: dict[Place, list[tuple[int, Morph, Place]]] = {}
        self._distances: dict[Place, int] = {}

    def search(
        self, starts: list[Place], ranks: Sequence[int]
    ) -> Iterator[tuple[int, tuple[int, ...], tuple[Morph, ...]]]:
        """Each chain as the index of its start, its rules and their morphs.

        Chains of one length come by the `ranks` of their starts, and then by their rules.
        """
        self._explore(starts)
        self.cut = None
        distances, ties, bounds = self._distances, count(), self._bounds
        agenda: list[tuple[int, int, tuple[int, ...], int, int, Place, tuple[Morph, ...]]]
        agenda = [
            (distances[p], ranks[n], (), next(ties), n, p, ())
            for n, p in enumerate(starts)
            if p in distances
        ]
        heapify(agenda)
        while agenda:
            length, rank, rules, _, start, place, morphs = heappop(agenda)
            if length > bounds.rules:
                self.cut = self.cut or f"more than {bounds.rules} rules"
                return
            if len(rules) > bounds.affixes and bounds.has_too_many_affixes(rules):
                self.cut = f"more than {bounds.affixes} affixes"
                continue
            if not distances[place]:
                yield start, rules, morphs
            for rule, morph, target in self._arcs[place]:
                if target in distances:
                    least = len(rules) + 1 + distances[target]
                    longer = (*rules, rule), next(ties), start, target, (*morphs, morph)
                    heappush(agenda, (least, rank, *longer))

    def _explore(self, starts: list[Place]) -> None:
        fresh = [place for place in dict.fromkeys(starts) if place not in self._arcs]
        arcs: dict[Place, list[tuple[int, Morph, Place]]] = {place: [] for place in fresh}
        sources: dict[Place, list[Place]] = {}
        for place in fresh:
            arcs[place] += self._steps(place)
            for _, _, target in arcs[place]:
                sources.setdefault(target, []).append(place)
                if target not in arcs and target not in self._arcs:
                    arcs[target] = []
                    fresh.append(target)
            if len(fresh) > limit("steps"):
                raise exceeded("steps", "chains of rules are still untried after {} steps")
        self._arcs.update(arcs)
        layers: dict[int, list[Place]] = {0: [*filter(self._is_end, fresh)]}
        for known in (place for place in sources if place in self._distances):
            layers.setdefault(self._distances[known] + 1, []).extend(sources[known])
        while layers:
            distance = min(layers)
            for place in layers.pop(distance):
                if place not in self._distances:
                    self._distances[place] = distance
                    layers.setdefault(distance + 1, []).extend(sources.get(place, ()))
