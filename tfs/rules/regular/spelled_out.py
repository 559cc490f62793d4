"""Lets a template that tests the surface see the letters of a string centre.

In a word, `g:{gu}` is one pair, called a step. The context `:u _` speaks of its second letter, so
it is rewritten as `[ :u | g:gu ] _`. This is the inverse image of a language under the mapping that
spells each step out as `g:g 0:u`. A template that tests no such letter is left as it is.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from tfs.rules.regular import nodes as r
from tfs.rules.regular.literals import just
from tfs.rules.regular.nodes import ALL_SYMBOLS, EMPTY, ZERO, Regular, SymbolPair


class Step(NamedTuple):
    """One lexical symbol, or none, that surfaces as several letters."""

    lexical: str
    letters: tuple[str, ...]

    @property
    def pair(self) -> SymbolPair:
        return self.lexical, "".join(self.letters)

    @property
    def spelling(self) -> list[SymbolPair]:
        return [(ZERO if at else self.lexical, letter) for at, letter in enumerate(self.letters)]

    def is_tested_by(self, leaf: Regular) -> bool:
        if not isinstance(leaf, r.Pair) or _is_lexical(leaf):
            return False
        whole = [self.pair] if leaf.surface.negated else []
        return any(_matches(leaf, pair) for pair in (*self.spelling, *whole))


# A place is between two pairs (None), or after some letters of a step. The step's pair is read
# with its first letter, so the others read nothing.
_Place = tuple[Step, int] | None
_Ways = dict[_Place, Regular]  # the language that leads to each place


def seeing(language: Regular, steps: Sequence[Step]) -> Regular:
    """The language over pairs that may be steps. The same object if that changes nothing."""
    steps = _tested([language], steps)
    if not steps:
        return language
    match language:
        case r.Rule():
            return _rule(language, steps)
        case r.Intersection(parts) | r.Union(parts):
            seen = tuple(seeing(part, steps) for part in parts)
            return language if seen == parts else replace(language, parts=seen)
        case r.Complement(part) | r.Ignoring(part):
            return replace(language, part=seeing(part, steps))
    return _Reader(steps).read(language, None).get(None, r.NOTHING)


def _rule(rule: r.Rule, steps: Sequence[Step]) -> Regular:
    """A centre that names its lexical side, as `e:i` does, leaves the letters of a step alone.
    One that filters the surface, as in `[ :u :u ] /<= _`, may begin or end among them."""
    is_filter = rule.arrow in ("=>", "/<=") and not all(
        isinstance(part, r.StringPair) or (isinstance(part, r.Pair) and not part.lexical.negated)
        for part in r.alternatives(rule.centre)
    )
    inner = _tested([rule.centre], steps) if is_filter else []
    reader, rules = _Reader(inner), []
    for start in reader.places:
        for end, centre in (
            reader.read(rule.centre, start) if inner else {None: rule.centre}
        ).items():
            contexts, exceptions = (
                tuple(_context(each, steps, start, end) for each in some)
                for some in (rule.contexts, rule.exceptions)
            )
            if start and rule.arrow == "=>":
                other = r.Intersection((r.ANY, r.Complement(_leaf(start[0]))))
                contexts += (r.context(r.Union((r.EDGE, other)), EMPTY),)
            rules.append(replace(rule, centre=centre, contexts=contexts, exceptions=exceptions))
    return rules[0] if len(rules) == 1 else r.Intersection(tuple(rules))


def _context(context: Regular, steps: Sequence[Step], start: _Place, end: _Place) -> Regular:
    """The context of a centre that lies between these places."""
    if context.children[:1] != (r.PADDING,) or context.children[2:3] != (r.FOCUS,):
        return seeing(context, steps)  # a twolc file's, with its conflicts resolved
    left, right = r.sides(context)
    if known := {*_tested([left], steps), *(start or ())[:1]}:
        reader = _Reader(sorted(known))
        left = _any_of(
            _then(_leaf(place[0]) if place else EMPTY, way)
            for place in reader.places
            if (way := reader.read(left, place).get(start))
        )
    if known := {*_tested([right], steps), *(end or ())[:1]}:
        right = _any_of(_Reader(sorted(known)).read(right, end).values())
    return context if (left, right) == r.sides(context) else r.context(left, right)


class _Reader:
    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = steps
        self.places: list[_Place] = [(s, at) for s in steps for at in range(1, len(s.letters))]
        self.places.append(None)
        self._ways = cache(self._ways_from)
        self._unread: list[tuple[r.State, _Place, dict[_Place, r.State]]] = []

    def read(self, language: Regular, start: _Place) -> _Ways:
        ways = self._ways(language, start, frozenset(), False)
        while self._unread:
            state, place, copies = self._unread.pop()
            bodies = self._ways(state.body, place, frozenset(self._steps), True)
            for end, copy in copies.items():
                copy.body = bodies.get(end, r.NOTHING)
        return ways

    def _ways_from(self, node: Regular, at: _Place, spelled: frozenset[Step], fixed: bool) -> _Ways:
        """`g` and `?` match a step whole, or a letter of it. Those that are `spelled` they match
        only by the letter, as they must where `\\[:u]` takes some letters away. A state says that
        of all steps, and it is `fixed` for all its parts."""
        within = spelled if fixed else frozenset[Step]()
        match node:
            case r.Pair() | r.Letter():
                return _merged(self._moves(node, at, spelled))
            case r.Union(parts):
                return _merged(w for p in parts for w in self._ways(p, at, spelled, fixed).items())
            case r.Concatenation(parts):
                ways: _Ways = {at: EMPTY}
                for part in parts:
                    ways = _merged(
                        (end, _then(head, tail))
                        for place, head in ways.items()
                        for end, tail in self._ways(part, place, within, fixed).items()
                    )
                return ways
            case r.Star(part):
                return _closure(at, {p: self._ways(part, p, within, fixed) for p in self.places})
            case r.Intersection() | r.Complement():
                return self._common(node, at, spelled.union(_tested([node], self._steps)), fixed)
            case r.Ignoring(part, ignored):
                found = self._ways(part, at, spelled, fixed)
                return {end: r.Ignoring(way, ignored) for end, way in found.items()}
            case r.State(name, location):
                copies = {end: r.State(name, location) for end in self.places}
                self._unread.append((node, at, copies))
                return {**copies}
        return {} if at else {None: seeing(node, self._steps) if isinstance(node, r.Rule) else node}

    def _moves(
        self, leaf: r.Pair | r.Letter, at: _Place, spelled: frozenset[Step]
    ) -> Iterator[tuple[_Place, Regular]]:
        if isinstance(leaf, r.Letter) and not leaf.symbols.negated:
            return
        test = leaf if isinstance(leaf, r.Pair) else r.Pair(ALL_SYMBOLS, ALL_SYMBOLS)
        if at:
            step, done = at
            if _matches(test, step.spelling[done]):
                yield (step, done + 1) if done + 1 < len(step.letters) else None, EMPTY
            return
        hidden = [s for s in self._steps if s in spelled or not _is_lexical(test)]
        others = [_leaf(s) for s in hidden if test.surface.negated and _matches(test, s.pair)]
        yield None, r.Intersection((leaf, r.Complement(_any_of(others)))) if others else leaf
        yield from (((s, 1), _leaf(s)) for s in self._steps if _matches(test, s.spelling[0]))

    def _common(self, node: Regular, at: _Place, spelled: frozenset[Step], fixed: bool) -> _Ways:
        parts = node.parts if isinstance(node, r.Intersection) else (node,)
        wanted = [part for part in parts if not isinstance(part, r.Complement)] or [r.EVERYTHING]
        denied = [part.part for part in parts if isinstance(part, r.Complement)]
        held, lacked = ([self._ways(p, at, spelled, fixed) for p in ps] for ps in (wanted, denied))
        return {
            end: r.Intersection(
                (*(w[end] for w in held), *(r.Complement(w[end]) for w in lacked if end in w))
            )
            for end in held[0]
            if all(end in ways for ways in held)
        }


def _closure(start: _Place, rows: dict[_Place, _Ways]) -> _Ways:
    """The paths of any length from a place, by Kleene's algorithm."""
    for via in [*rows]:
        loop = r.Star(rows[via][via]) if via in rows[via] else EMPTY
        onward = {end: _then(loop, way) for end, way in rows[via].items()}
        for place, row in rows.items():
            if via in row:
                longer = ((end, _then(row[via], way)) for end, way in onward.items())
                rows[place] = onward if place == via else _merged((*row.items(), *longer))
    return _merged(((start, EMPTY), *rows[start].items()))


def _tested(languages: Iterable[Regular], steps: Sequence[Step]) -> list[Step]:
    leaves = [node for node in r.subtrees(languages) if isinstance(node, r.Pair)]
    return [step for step in steps if any(map(step.is_tested_by, leaves))]


def _is_lexical(leaf: r.Pair) -> bool:
    names, negated = leaf.lexical
    return leaf.surface == ALL_SYMBOLS and (negated or ZERO not in names)


def _matches(leaf: r.Pair, pair: SymbolPair) -> bool:
    return leaf.lexical.holds(pair[0]) and leaf.surface.holds(pair[1])


@cache
def _leaf(step: Step) -> Regular:
    return r.Pair(*map(just, step.pair))


def _merged(ways: Iterable[tuple[_Place, Regular]]) -> _Ways:
    found: dict[_Place, list[Regular]] = {}
    for place, way in ways:
        found.setdefault(place, []).append(way)
    return {place: _any_of(some) for place, some in found.items()}


def _any_of(languages: Iterable[Regular]) -> Regular:
    parts = tuple(dict.fromkeys(languages))
    return parts[0] if len(parts) == 1 else r.Union(parts)


def _then(head: Regular, tail: Regular) -> Regular:
    return tail if head is EMPTY else head if tail is EMPTY else r.Concatenation((head, tail))
