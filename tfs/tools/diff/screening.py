"""Which entries a change of rules can touch, found without spelling any form.

Two rule sets read an underlying string side by side, under every feasible surface. Unless some
surface is admitted by just one of them, the forms are the same. The pairs of their states are
determinized lazily, so a stem costs one lookup a letter.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from tfs.compiler.readers import START, Phonology, Readers
from tfs.limits import exceeded, limit
from tfs.rules import regular as r
from tfs.rules.regular import ZERO, SymbolPair
from tfs.words.paradigms.recipes import RuleSet

CellKey = frozenset[str]
_Skeleton = tuple[int | str, ...]  # slots by number, and symbols
_Joint = frozenset[tuple[int, int]]
_DEAD = -1


class _State(dict[str, "_State"]):
    """Where each lexical symbol leads."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, contrast: _Contrast, joint: _Joint) -> None:
        self.contrast = contrast
        self.joint = joint

    def __missing__(self, symbol: str) -> _State:
        target = self[symbol] = self.contrast.state(self.contrast.after(self.joint, symbol))
        return target

    def read(self, symbols: Iterable[str]) -> _State:
        state = self
        for symbol in symbols:
            state = state[symbol]
        return state


class _Contrast:
    def __init__(self, old: RuleSet, new: RuleSet, readers: Readers) -> None:
        self._sides = Phonology(old, [], readers), Phonology(new, [], readers)
        self._states: dict[_Joint, _State] = {}
        self._pairs = cache(self._feasible)
        self.start = self.state({(START, START)})

    def _feasible(self, lexical: str) -> list[tuple[SymbolPair, bool, bool]]:
        old, new = (side.realizations(lexical) for side in self._sides)
        return [(pair, pair in old, pair in new) for pair in {*old, *new}]

    def after(self, joint: Iterable[tuple[int, int]], lexical: str) -> set[tuple[int, int]]:
        old, new = (side.rules.step for side in self._sides)
        return {
            (
                old(one, pair) if in_old and one != _DEAD else _DEAD,
                new(other, pair) if in_new and other != _DEAD else _DEAD,
            )
            for pair, in_old, in_new in self._pairs(lexical)
            for one, other in joint
        } - {(_DEAD, _DEAD)}

    def state(self, reached: set[tuple[int, int]]) -> _State:
        fresh = reached
        while fresh := self.after(fresh, ZERO) - reached:
            reached |= fresh
        joint = frozenset(reached)
        if joint not in self._states:
            if len(self._states) >= limit("states"):
                raise exceeded("states", "the rules together need more than {} states")
            self._states[joint] = _State(self, joint)
        return self._states[joint]

    def disagree(self, state: _State) -> bool:
        old, new = (side.rules.accepts for side in self._sides)
        return any(
            (one != _DEAD and old(one)) != (other != _DEAD and new(other))
            for one, other in state.joint
        )


def skeleton(shape: r.Regular) -> _Skeleton | None:
    """The lexical side of all of a shape's strings, if they have just one."""
    if isinstance(shape, r.Slot):
        return (shape.index,)
    if isinstance(shape, r.Concatenation):
        parts = [*map(skeleton, shape.parts)]
        return None if None in parts else tuple(item for part in parts for item in part or ())
    if isinstance(shape, r.Intersection):
        return next((part for part in map(skeleton, shape.parts) if part is not None), None)
    return r.lexical_string(shape)


class Difference(NamedTuple):
    """A way to fill a cell, of which only the rules have changed."""

    cell: CellKey
    skeleton: _Skeleton
    old: RuleSet
    new: RuleSet


def screens(groups: Sequence[Sequence[Difference]]) -> list[Screen]:
    """One for each group of entries. They share the compiled rules."""
    rule_sets = {rules for group in groups for each in group for rules in (each.old, each.new)}
    readers = Readers(
        (pair for rules in rule_sets for pair in rules.pairs),
        {rule.language for rules in rule_sets for rule in rules.rules},
    )
    start = cache(lambda old, new: _Contrast(old, new, readers).start)
    return [Screen((start(each.old, each.new), each) for each in group) for group in groups]


class Screen:
    def __init__(self, differences: Iterable[tuple[_State, Difference]]) -> None:
        # Cells that share all up to their last slot are screened together.
        self._heads: dict[tuple[_State, _Skeleton], list[tuple[CellKey, list[str]]]] = {}
        for start, (cell, items, _, _) in differences:
            cut = max((i + 1 for i, item in enumerate(items) if isinstance(item, int)), default=0)
            tail = [*map(str, items[cut:])]
            self._heads.setdefault((start, items[:cut]), []).append((cell, tail))
        self._suspects: dict[tuple[int, _State], list[CellKey]] = {}

    def suspects(self, strings: Sequence[str]) -> list[CellKey]:
        """The cells in which an entry with these strings may have other forms."""
        found: list[CellKey] = []
        for number, ((state, head), tails) in enumerate(self._heads.items()):
            for item in head:
                state = state.read(strings[item]) if isinstance(item, int) else state[item]
            if (number, state) not in self._suspects:
                disagree = state.contrast.disagree
                self._suspects[number, state] = [
                    k for k, tail in tails if disagree(state.read(tail))
                ]
            found += self._suspects[number, state]
        return found
