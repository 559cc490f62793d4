"""Finds one short example of a form, for a query that leaves the stem open.

Asked whether any verb has +:e, the solver would try every stem, shortest first. One example is
enough, so this search prefers the pairs that bring the word nearer to its end.
"""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count

from tfs.logic.formula import FALSE, Formula, Is
from tfs.logic.translation import chain
from tfs.rules.derivatives import Probe, Term
from tfs.rules.state_types import Family, StateTypes
from tfs.rules.vocabulary import Vocabulary

_MOST_STATES = 2000


class Witnesses:
    """Finds such examples. `used` is set once one has stood in for all the solutions."""

    def __init__(self, types: StateTypes, words: Vocabulary) -> None:
        self._types = types
        self._words = words
        self.used = False

    def of(self, term: Term, family: Family) -> Formula | None:
        """None if it gives up."""
        order, seen = count(), {term}
        queue: list[tuple[int, int, int, Term, tuple[Formula, ...]]] = [(0, 0, 0, term, ())]
        for _ in range(_MOST_STATES):
            if not queue:
                return FALSE
            _, _, cost, term, pairs = heappop(queue)
            if self._types.derivatives.nullable(term):
                self.used = True
                null, first, rest = self._words.need_lists()
                return chain(pairs, Is(null), first, rest, None)
            edges = self._types.edges(term, family)
            for probe, test, target in sorted(edges, key=lambda edge: _oddness(edge[0])):
                if target not in seen:
                    seen.add(target)
                    spent = cost + 1 + _oddness(probe)
                    estimate = spent + 4 * target.least
                    heappush(queue, (estimate, next(order), spent, target, (*pairs, test)))
        return None


def _oddness(probe: Probe) -> int:
    """An example reads best if it is made of plain letters."""
    above, below = probe.lexical, probe.surface
    return 0 if above is None or (above == below and above.islower()) else 1
