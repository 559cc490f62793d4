"""The alignment of an underlying form that comes closest to a surface string: an A* search.

It has the fewest pairs that nothing licenses, then breaks the fewest rules, then changes least.
The product stops at the first rule that fails. This search has to go on and count them, so it keeps
the state of each of the product's automata apart.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, TypeAlias
from unicodedata import normalize

from tfs.compiler.pair_automata import Automata
from tfs.compiler.sounds import DEAD
from tfs.compiler.spelling import decomposed, letters_at
from tfs.limits import exceeded, limit
from tfs.rules.regular import BOUNDARY, ZERO, SymbolPair
from tfs.tools.explain.underlying import Scope, Underlying
from tfs.words.graph import Arc, Template

_UNLICENSED, _BROKEN, _CHANGED = 10**14, 10**7, 1
_STATES_A_PLACE = 10  # a place with its moves takes as much memory as so many states


class Step(NamedTuple):
    """One pair of an alignment, in the morph with this number.

    Where the surface needs an `unlicensed` pair, the rules see `pair` instead, or else nothing.
    """

    morph: int
    pair: SymbolPair | None
    unlicensed: SymbolPair | None = None


class Attempt(NamedTuple):
    cost: int
    steps: list[Step]

    @property
    def is_admitted(self) -> bool:
        return self.cost < _BROKEN

    @property
    def unlicensed(self) -> int:
        return self.cost // _UNLICENSED

    @property
    def broken(self) -> int:
        """The number of rules."""
        return self.cost % _UNLICENSED // _BROKEN


class _Place(NamedTuple):
    morph: int
    offset: int  # the symbols of that morph that have been read
    states: tuple[int, ...]  # of the templates that must hold
    position: int  # in the surface string


_Path: TypeAlias = "tuple[_Path, Step] | None"
_Move = tuple[int, Step | None, _Place]  # with its cost; there is no step from morph to morph


class _Readers:
    """The automata of some templates, side by side. One that has failed stays DEAD."""

    def __init__(self, automata: Automata, scopes: Sequence[Scope]) -> None:
        self._readers = [(one, automata.get(one.template, one.is_scoped)) for one in scopes]
        self.start = (0,) * len(scopes)
        self.after = cache(self._after)

    def _after(self, states: tuple[int, ...], step: Step | None) -> tuple[int, ...]:
        if step is None or step.pair is None:
            return states
        return tuple(
            automaton.step(state, step.pair, step.morph in scope.governs)
            if state != DEAD and step.morph in scope.reads
            else state
            for (scope, automaton), state in zip(self._readers, states, strict=True)
        )

    def failures(self, states: tuple[int, ...]) -> int:
        """How many do not accept."""
        readers = zip(self._readers, states, strict=True)
        return sum(not automaton.accepts(state) for (_, automaton), state in readers)


def feasible(arc: Arc, symbol: str) -> list[SymbolPair]:
    """The pairs of a morph that have this lexical side. Those for ZERO are the insertions."""
    changes = sorted(pair for pair in arc.pairs if pair[0] == symbol != pair[1])
    return changes if symbol == ZERO else [(symbol, symbol), *changes]


def closest(
    automata: Automata, word: Underlying, form: str | None = None, kept: Collection[Template] = ()
) -> Attempt | None:
    """With no `form`, any surface will do. The rules in `kept` may not be broken.

    None if no alignment satisfies those and the templates that describe the underlying form.
    """
    strict = [one for one in word.scopes if not one.is_rule or one.template in kept]
    lattice = _Lattice(automata, word, form, strict, unlicensed=False)
    if form is not None and not any(map(lattice.is_end, lattice.moves)):
        lattice = _Lattice(automata, word, form, strict, unlicensed=True)
    rules = _Readers(automata, [one for one in word.scopes if one not in strict])
    remaining, order, seen = lattice.distances(), count(0, -1), set()
    agenda: list[tuple[int, int, int, _Place | None, tuple[int, ...], _Path]]
    agenda = [(0, 0, 0, lattice.start, rules.start, None)] if lattice.start in remaining else []
    while agenda:
        _, _, cost, place, states, path = heappop(agenda)
        if place is None:
            return Attempt(cost, _steps(path))
        if (place, states) in seen:
            continue
        seen.add((place, states))
        if len(seen) > limit("states"):
            raise exceeded("states", "the search for an alignment needs more than {} states")
        if lattice.is_end(place):
            total = cost + _BROKEN * (rules.failures(states) - states.count(DEAD))
            heappush(agenda, (total, next(order), total, None, states, path))
        for weight, step, target in reversed(lattice.moves[place]):
            if target in remaining:
                after, longer = rules.after(states, step), (path, step) if step else path
                total = cost + weight + _BROKEN * (after.count(DEAD) - states.count(DEAD))
                heappush(
                    agenda, (total + remaining[target], next(order), total, target, after, longer)
                )
    return None


def _steps(path: _Path) -> list[Step]:
    backwards = []
    while path is not None:
        path, step = path
        backwards.append(step)
    return backwards[::-1]


class _Lattice:
    """Every alignment that satisfies the `strict` templates, whatever the other rules say.

    With `unlicensed` pairs, any symbol can meet any letter, so the lattice is far larger.
    """

    def __init__(
        self,
        automata: Automata,
        word: Underlying,
        form: str | None,
        strict: list[Scope],
        *,
        unlicensed: bool,
    ) -> None:
        self._unlicensed = unlicensed
        self._parts = [part for _, part in word.morphs]
        self._form = None if form is None else normalize("NFD", form)
        self._strict = _Readers(automata, strict)
        self._feasible = cache(lambda morph, symbol: feasible(self._parts[morph].arc, symbol))
        named = (automata.symbols(one.template) for one in strict)
        changed = (lexical for part in self._parts for lexical, _ in part.arc.pairs)
        # "?" does for any symbol that nothing names.
        self._free = [*sorted(set(form or "").union(changed, *named) - {ZERO}), "?"]
        self.start = _Place(0, 0, self._strict.start, 0)
        self.moves: dict[_Place, list[_Move]] = {}
        pending, most = [self.start], limit("states") // _STATES_A_PLACE
        while pending:
            place = pending.pop()
            if place not in self.moves:
                self.moves[place] = [*self._moves(place)]
                pending += [target for _, _, target in self.moves[place]]
            if len(self.moves) > most:
                text = "aligning so long a form needs more memory than {} states allow"
                raise exceeded("states", text)

    def is_end(self, place: _Place) -> bool:
        is_read = place.morph == len(self._parts) and place.position == len(self._form or "")
        return is_read and not self._strict.failures(place.states)

    def _moves(self, place: _Place) -> Iterator[_Move]:
        morph, offset, states, position = place
        if morph == len(self._parts):
            return
        lexical = self._parts[morph].lexical
        symbols = self._free if lexical is None else lexical[offset : offset + 1]
        letter = self._letter(position)
        for symbol in (*symbols, ZERO):
            read = offset + bool(symbol and lexical)
            for pair in self._feasible(morph, symbol):
                after = self._strict.after(states, Step(morph, pair))
                for weight, step, heard in self._heard(morph, pair, position, letter):
                    if DEAD not in after:
                        yield weight, step, _Place(morph, read, after, position + heard)
        if lexical is None or offset == len(lexical):
            yield 0, None, _Place(morph + 1, 0, states, position)
        if letter and self._unlicensed:
            extra = place._replace(position=position + len(decomposed(letter)))
            yield _UNLICENSED + _CHANGED, Step(morph, None, (ZERO, letter)), extra

    def _letter(self, position: int) -> str:
        """The next letter of the form, with its accents."""
        letters = letters_at(self._form or "", position)
        return letters[-1] if letters else (self._form or "")[position : position + 1]

    def _heard(
        self, morph: int, pair: SymbolPair, position: int, letter: str
    ) -> Iterator[tuple[int, Step, int]]:
        """The ways to match a pair with the form: the cost, the step, and the length matched."""
        above, below = pair
        weight = _CHANGED * (below != (ZERO if above == BOUNDARY else above))
        if self._form is None:
            yield weight, Step(morph, pair), 0
            return
        if self._form.startswith(decomposed(below), position):
            yield weight, Step(morph, pair), len(decomposed(below))
        for other in dict.fromkeys((letter, ZERO)) if above != ZERO and self._unlicensed else ():
            if other != below:
                yield (
                    _UNLICENSED + weight,
                    Step(morph, pair, (above, other)),
                    len(decomposed(other)),
                )

    def distances(self) -> dict[_Place, int]:
        """The least cost from each place to an end. It guides the search."""
        sources: dict[_Place, list[tuple[int, _Place]]] = {place: [] for place in self.moves}
        for place, moves in self.moves.items():
            for weight, _, target in moves:
                sources[target].append((weight, place))
        found: dict[_Place, int] = {}
        agenda = sorted((0, place) for place in self.moves if self.is_end(place))
        while agenda:
            distance, place = heappop(agenda)
            if place not in found:
                found[place] = distance
                for weight, source in sources[place]:
                    heappush(agenda, (distance + weight, source))
        return found
