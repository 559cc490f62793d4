"""What an ordered rule means to the unifier: a language of marked pairs.

A symbol that the rule leaves has KEPT as its surface. One replacement is its pairs between two
brackets, of which the first has the number of its change. Under `t -> s || _ i`, *veti* is

    v:KEPT  e:KEPT  0:[0  t:s  0:]  i:KEPT

The contexts and the arrow then become two-level rules about brackets. The backend has a reading of
its own in `rules.compiled.replacements`, so that the cross-check compares two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import cache, partial
from typing import Any

from tfs.rules import regular as r
from tfs.rules.regular import ALL_SYMBOLS, OWN, ZERO, Regular, SymbolPair, Symbols

# No text has a lone surrogate in it, so these are nobody's symbols.
KEPT, CLOSE, INSERTED = "\udce0", "\udce1", "\udce2"
# The first item of a list. It has the scope of the first morph, and contexts pass over it.
START = "\udce3"

_NOTHING = r.just(ZERO)
_SOUNDS = _NOTHING.others()


def opening(change: int) -> str:
    return f"\udce4{change}"


def is_marker(surface: str) -> bool:
    return "\udce0" <= surface[:1] <= "\udce4"


def _mark(*surfaces: str) -> Regular:
    return r.Pair(_NOTHING, Symbols(frozenset(surfaces)))


def _then(*parts: Regular) -> Regular:
    return r.Concatenation(parts)


def _all(*parts: Regular) -> Regular:
    return r.Intersection(parts)


def _any(*parts: Regular) -> Regular:
    return r.Union(parts)


_KEPT = r.Pair(_SOUNDS, r.just(KEPT))
_OWN_KEPT = _all(_KEPT, OWN)
_INPUT = r.Pair(_SOUNDS, ALL_SYMBOLS)
_OWN_ITEMS = r.Star(OWN)


def marked_language(rule: r.Replacement) -> Regular:
    return _Marking(rule).language()


class _Marking:
    def __init__(self, rule: r.Replacement) -> None:
        self._changes = rule.changes
        openings = map(opening, range(len(self._changes)))
        self._silent = frozenset({ZERO, KEPT, CLOSE, INSERTED, START, *openings})
        self._input = cache(partial(_seen, self._as_input))
        self._output = cache(partial(_seen, self._as_output))

    def language(self) -> Regular:
        blocks = [self._block(n, change) for n, (change, _) in enumerate(self._changes)]
        shape = _then(_mark(START), r.Star(_any(_KEPT, *(_all(b, _OWN_ITEMS) for b in blocks))))
        rules = [r.Rule(_then(_mark(INSERTED), self._openings(True)), "/<=", (_ANYWHERE,))]
        for number, (change, clause) in enumerate(self._changes):
            rules += self._demands(number, change, self._places(clause), blocks[number])
        return _all(shape, *rules)

    def _as_input(self, symbols: Symbols) -> Regular:
        return r.Pair(symbols.meet(_SOUNDS), ALL_SYMBOLS)

    def _as_output(self, symbols: Symbols) -> Regular:
        written = symbols.meet(Symbols(self._silent, negated=True))
        return _any(r.Pair(symbols, r.just(KEPT)), r.Pair(ALL_SYMBOLS, written))

    def _openings(self, of_insertions: bool) -> Regular:
        changes = enumerate(change for change, _ in self._changes)
        return _mark(*(opening(n) for n, one in changes if one.is_insertion == of_insertions))

    def _places(self, clause: r.Clause) -> tuple[Regular, ...]:
        left, right = (self._output if output else self._input for output in clause.reads_output)
        return tuple(r.context(left(before), right(after)) for before, after in clause.contexts)

    def _block(self, number: int, change: r.Change) -> Regular:
        ways = (_all(self._input(upper), _aligned(lower)) for upper, lower in change.spellings)
        end = INSERTED if change.is_insertion else CLOSE
        return _then(_mark(opening(number)), _any(*ways), _mark(end))

    def _demands(
        self, number: int, change: r.Change, places: tuple[Regular, ...], block: Regular
    ) -> Iterator[r.Rule]:
        yield r.Rule(block, "=>", places)
        if change.arrow == r.OPTIONAL:
            return
        if change.is_insertion:
            yield r.Rule(r.EMPTY, "/<=", (_all(_any(*places), self._empty_gaps()),))
            return
        upper = _any(*(self._input(each) for each, _ in change.spellings))
        yield r.Rule(_all(upper, _then(_OWN_KEPT, r.Star(_OWN_KEPT))), "/<=", places)
        if change.arrow == r.LONGEST:
            own, ending = _mark(opening(number)), _then(r.EVERYTHING, _INPUT)
            earlier = _then(_KEPT, r.Star(_KEPT), own, ending)
            longer = _then(own, r.EVERYTHING, _mark(CLOSE), ending)
            yield r.Rule(_all(upper, _any(earlier, longer), _OWN_ITEMS), "/<=", places)

    def _empty_gaps(self) -> Regular:
        """The places between two symbols, one of them governed, where nothing is inserted."""
        before = _any(_mark(START, CLOSE), _KEPT)
        after = _any(self._openings(False), _KEPT)
        return _any(
            r.context(_all(before, OWN), _any(after, r.EDGE)), r.context(before, _all(after, OWN))
        )


_ANYWHERE = r.context(r.EMPTY, r.EMPTY)


def _aligned(lower: tuple[str, ...]) -> Regular:
    """Any input, paired with a string from the left."""
    pairs = [r.Pair(_SOUNDS, r.just(symbol)) for symbol in lower]
    added = [r.Pair(_NOTHING, r.just(symbol)) for symbol in lower]
    shorter = (_then(*pairs[:size], *added[size:]) for size in range(len(lower)))
    return _any(_then(*pairs, r.Star(r.Pair(_SOUNDS, _NOTHING))), *shorter)


def _seen(leaf: Callable[[Symbols], Regular], language: Regular) -> Regular:
    """A language of strings, as the marked pairs that have those strings on one side."""
    visible = leaf(ALL_SYMBOLS)
    copies: dict[Regular, Regular] = {}

    def copy(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(copy, part))
        if not isinstance(part, Regular) or isinstance(part, r.Marker):
            return part
        if part not in copies:
            if isinstance(part, r.Letter):
                copies[part] = leaf(part.symbols)
            elif isinstance(part, r.State):
                state = copies[part] = r.State(part.name, part.location)
                state.body = copy(part.body)
            else:
                node: Any = part
                values = {each.name: copy(getattr(node, each.name)) for each in fields(node)}
                copies[part] = replace(node, **values)
        return copies[part]

    only_visible = _all(copy(language), r.Star(_any(visible, r.EDGE)))
    return r.Ignoring(only_visible, _all(r.ANY, r.Complement(visible)))


def rewritings(rule: r.Replacement, symbol: str) -> set[str]:
    """The surfaces that may stand under a symbol in a replacement. Under ZERO, what is added."""
    found: set[str] = set()
    for change, _ in rule.changes:
        for upper, lower in change.spellings:
            if symbol == ZERO:
                found.update(lower[not change.is_insertion :])
            elif _may_hold(upper, symbol):
                is_one = all(isinstance(each, r.Letter) for each in _single(upper))
                found.update((lower or (ZERO,))[:1] if is_one else (*lower, ZERO))
    return found


def _single(language: Regular) -> list[Regular]:
    is_wrapped = isinstance(language, r.Concatenation) and len(language.parts) == 1
    return r.alternatives(language.children[0] if is_wrapped else language)


def _may_hold(language: Regular, symbol: str) -> bool:
    return any(
        isinstance(node, r.Complement)
        or (isinstance(node, r.Letter) and node.symbols.holds(symbol))
        for node in r.subtrees([language])
    )


def possible_pairs(rule: r.Replacement, symbols: frozenset[str]) -> set[SymbolPair]:
    """All that the rule might make of these symbols, and of those that it names."""
    every = {ZERO, *symbols, *named_symbols(rule)}
    return {(symbol, surface) for symbol in every for surface in rewritings(rule, symbol)}


def named_symbols(rule: r.Replacement) -> set[str]:
    letters = (node.symbols.names for node in r.subtrees([rule]) if isinstance(node, r.Letter))
    written = (lower for change, _ in rule.changes for _, lower in change.spellings)
    return set[str]().union(*letters, *written)
