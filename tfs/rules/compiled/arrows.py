"""What a rule's arrow means to the backend: restrictions and prohibitions, called its clauses.

`a:b <=> c _` has two: a:b is restricted to the place after c, and any other realization of a is
prohibited there. The unifier reads arrows in `rules.bans`. The two modules share no code, so that
the cross-check compares two readings.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import cast
from weakref import WeakKeyDictionary

from tfs.rules import regular as r
from tfs.rules.regular import ALL_SYMBOLS, ZERO, Regular, SymbolPair

String = Sequence[r.Pair]

_ALL_GOVERNED = r.Star(r.OWN)
_BESIDE_GOVERNED = r.Union(
    (r.context(r.OWN, r.EMPTY), r.context(r.EMPTY, r.OWN), r.context(r.EDGE, r.EDGE))
)


@dataclass(frozen=True, slots=True, eq=False)
class Clause(Regular):
    """A statement about each split `u c v` of a word that has c in `centre`. c may be empty."""

    centre: Regular
    where: Regular

    @property
    def children(self) -> tuple[Regular, ...]:
        return self.centre, self.where


@dataclass(frozen=True, slots=True, eq=False)
class Restriction(Clause):
    """For every such split, `EDGE u FOCUS v EDGE` is in `where`."""


@dataclass(frozen=True, slots=True, eq=False)
class Prohibition(Clause):
    """For no such split is `EDGE u FOCUS v EDGE` in `where`."""


_CLAUSES: WeakKeyDictionary[r.Rule, tuple[Clause, ...]] = WeakKeyDictionary()


def clauses_of(rule: r.Rule) -> tuple[Clause, ...]:
    """The rule is their intersection. They are the same objects each time, so are compiled once."""
    if rule not in _CLAUSES:
        _CLAUSES[rule] = tuple(_Reading(rule).clauses())
    return _CLAUSES[rule]


class _Reading:
    def __init__(self, rule: r.Rule) -> None:
        self._rule = rule
        self._where = _difference(rule.contexts, rule.exceptions)
        self._strings = _as_strings(rule.centre)

    def clauses(self) -> Iterator[Clause]:
        arrow, centre = self._rule.arrow, self._rule.centre
        if arrow == "/<=":
            yield from self._in_scope(Prohibition(centre, self._where))
        if arrow in ("=>", "<=>"):
            whole = [Restriction(centre, self._where)]
            for restriction in self._string_restrictions() if self._strings else whole:
                yield from self._in_scope(restriction)
        if arrow in ("<=", "<=>"):
            yield from self._string_coercions() if self._strings else self._coercions()

    def _in_scope(self, clause: Clause) -> Iterator[Clause]:
        """A scoped rule's clause holds of governed pairs, and of empty places beside one."""
        if not self._rule.is_scoped:
            yield clause
            return
        centre, where, kind = clause.centre, clause.where, type(clause)
        if centre is not r.EMPTY:
            yield kind(r.Intersection((centre, _ALL_GOVERNED, r.Complement(r.EMPTY))), where)
        if _may_be_empty(centre):
            broken = where if kind is Prohibition else r.Complement(where)
            yield Prohibition(
                r.Intersection((centre, r.EMPTY)), r.Intersection((_BESIDE_GOVERNED, broken))
            )

    def _coercions(self) -> Iterator[Clause]:
        """The arrow `<=`: in the context, the lexical side is realized only as in the centre."""
        centre, where = self._rule.centre, self._where
        wrong = r.Intersection((_any_surface(centre), r.Complement(centre)))
        yield from self._in_scope(Prohibition(wrong, where))
        if not any(map(_is_insertion, r.alternatives(centre))):
            return
        # Nor may the insertion be left out, where it does not stand already.
        made = r.Union((r.context(centre, r.EMPTY), r.context(r.EMPTY, centre)))
        yield from self._in_scope(Prohibition(r.EMPTY, _difference([where], [made])))
        if self._rule.is_scoped:
            # Nor may the sign across a junction fill the place with an insertion of its own.
            foreign = r.Intersection((wrong, r.INSERTION))
            yield Prohibition(foreign, r.Intersection((where, _BESIDE_GOVERNED)))

    def _string_restrictions(self) -> Iterator[Restriction]:
        """The arrow `=>` for a centre such as `e:{ie}`. Its pairs e:i and 0:e are each feasible by
        themselves, so each is restricted to its place in the string."""
        places: dict[SymbolPair, list[Regular]] = {}
        for string in self._strings:
            changes = [
                (pair, at)
                for at, leaf in enumerate(string)
                if not leaf.lexical.negated and not leaf.surface.negated
                for pair in sorted(product(leaf.lexical.names, leaf.surface.names))
                if pair[0] != pair[1]
            ]
            for pair, at in changes:
                places.setdefault(pair, []).append(self._between(string[:at], string[at + 1 :]))
            if not changes:
                yield Restriction(_joined(string), self._where)
        for pair, contexts in places.items():
            yield Restriction(r.Pair(*map(r.just, pair)), r.Union(tuple(contexts)))

    def _between(self, before: String, after: String) -> Regular:
        """The rule's `where`, for a focus with these pairs of the centre before and after it."""

        def widened(context: Regular) -> Regular:
            left, right = r.sides(context)
            return r.context(r.Concatenation((left, *before)), r.Concatenation((*after, right)))

        rule = self._rule
        return _difference([*map(widened, rule.contexts)], [*map(widened, rule.exceptions)])

    def _string_coercions(self) -> Iterator[Clause]:
        """The arrow `<=` for strings: the lexical side is not realized otherwise, nor in part."""
        strings, where = self._strings, self._where
        cuts = [(string, at) for string in strings for at in range(len(string) + 1)]
        under_way = r.Union(tuple(r.context(_joined(s[:at]), _joined(s[at:])) for s, at in cuts))
        all_read = r.Union(tuple(_joined(s[:at]) for s, at in cuts if at >= _lexical_length(s)))
        for string in strings:
            read = _lexical_length(string)
            if not read:
                yield from self._in_scope(Prohibition(r.EMPTY, _difference([where], [under_way])))
                continue
            wrong = r.Intersection((_any_surface(_joined(string[:read])), r.Complement(all_read)))
            # In `g:j | {gu}:g`, g:g is right too, but only where the rest of its string follows.
            longer = [s for s in strings if _lexical_length(s) > read]
            starts = [_joined(s[:read]) for s in longer]
            yield from self._in_scope(Prohibition(_difference([wrong], starts), where))
            for one, start in zip(longer, starts, strict=True):
                alike = (s for s in longer if _sides(s[:read]) == _sides(one[:read]))
                cut_short = _difference([where], [self._between((), s[read:]) for s in alike])
                yield from self._in_scope(Prohibition(r.Intersection((wrong, start)), cut_short))
            for end in range(read, len(string)):
                # Another of the strings may begin alike, and go on otherwise or end here.
                rests = (s[end:] for s in strings if _sides(s[:end]) == _sides(string[:end]))
                finished = r.context(r.EMPTY, r.Union(tuple(map(_joined, rests))))
                start = _joined(string[:end])
                if self._rule.is_scoped:
                    own = r.Concatenation((*[r.OWN] * read, r.EVERYTHING))
                    start = r.Intersection((start, own))
                yield Prohibition(start, _difference([where], [finished]))


def _difference(contexts: Sequence[Regular], exceptions: Sequence[Regular]) -> Regular:
    wanted = contexts[0] if len(contexts) == 1 else r.Union(tuple(contexts))
    return r.Intersection((wanted, *map(r.Complement, exceptions))) if exceptions else wanted


def _as_strings(centre: Regular) -> list[String]:
    """The alternatives of a centre that has a pair of strings; none for any other centre."""
    parts = r.alternatives(centre)
    kinds = {type(part) for part in parts}
    if r.StringPair not in kinds or not kinds <= {r.Pair, r.StringPair}:
        return []
    return [cast(String, part.children or (part,)) for part in parts]


def _lexical_length(string: String) -> int:
    """The number of its pairs before the insertions at its end."""
    return max((at for at, leaf in enumerate(string, 1) if leaf.lexical != r.just(ZERO)), default=0)


def _any_surface(centre: Regular) -> Regular:
    if isinstance(centre, r.Pair):
        return r.Pair(centre.lexical, ALL_SYMBOLS)
    assert isinstance(centre, r.Union | r.Concatenation)
    return type(centre)(tuple(map(_any_surface, centre.parts)))


def _is_insertion(part: Regular) -> bool:
    return isinstance(part, r.Pair) and not part.lexical.negated and part.lexical.holds(ZERO)


def _may_be_empty(centre: Regular) -> bool:
    """False only if it is plain that it cannot be, which saves a clause."""
    if isinstance(centre, r.Concatenation | r.Intersection):
        return all(map(_may_be_empty, centre.parts))
    if isinstance(centre, r.Union):
        return any(map(_may_be_empty, centre.parts))
    return not isinstance(centre, r.Pair | r.Letter | r.Described)


def _joined(string: String) -> Regular:
    return r.Concatenation(tuple(string))


def _sides(string: String) -> list[tuple[r.Symbols, r.Symbols]]:
    return [(leaf.lexical, leaf.surface) for leaf in string]
