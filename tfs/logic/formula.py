"""Formulas: terms with their names resolved, tags turned into path equations, negation pushed in.

A formula is true or false of one node and has no variables, so negation is classical and a goal
is just a node and a formula. Formulas compare by identity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import ClassVar, NamedTuple

from tfs.errors import Location
from tfs.syntax.source import Source

# Features below zero are hidden: scaffolding, such as the parts of a splice, that is never shown.
Path = tuple[int, ...]

IS, IS_NOT, HAS, LACKS, SAME, DISTINCT, ALL, ANY, DEFINED, DEFERRED = range(10)
_serials = count()


class Origin(NamedTuple):
    """Where a formula was written, and in the definition of what."""

    source: Source
    at: int
    owner: str

    @property
    def location(self) -> Location:
        return self.source.locate(self.at)


@dataclass(slots=True)
class Footprint:
    """The paths that a formula can read or change at a node.

    If `whole` is set, it may touch anything there. Otherwise it touches only the features in
    `below`, provided that the node already has those features and the `types`.
    """

    whole: bool = False
    asks_type: bool = False
    types: set[int] = field(default_factory=set)
    below: dict[int, Footprint] = field(default_factory=dict)


class Switch(NamedTuple):
    """An index of a disjunction's alternatives by the string that each requires at one path.

    Once that string is known, as a state's EDGE is, the other alternatives need not be tried.
    """

    path: Path
    by_string: dict[int, tuple[Formula, ...]]
    otherwise: tuple[Formula, ...]


class Formula:
    kind: ClassVar[int]
    __slots__ = ("footprint", "opposite", "origin", "recursive", "serial")

    def __init__(self, origin: Origin | None, recursive: bool = False) -> None:
        self.origin = origin
        self.recursive = recursive  # expanding it may go on without end
        self.serial = next(_serials)  # puts goals in a canonical order
        self.opposite: Formula | None = None  # the negation, once it has been asked for
        self.footprint: Footprint | None = None


class Is(Formula):
    kind = IS
    __slots__ = ("type",)

    def __init__(self, type: int, origin: Origin | None = None) -> None:
        super().__init__(origin)
        self.type = type


class IsNot(Formula):
    """The node is none of these types, and never will be. `strings`: all are string literals."""

    kind = IS_NOT
    __slots__ = ("strings", "types")

    def __init__(self, types: Iterable[int], strings: bool, origin: Origin | None = None) -> None:
        super().__init__(origin)
        self.types = frozenset(types)
        self.strings = strings


class Has(Formula):
    kind = HAS
    __slots__ = ("feature", "value")

    def __init__(self, feature: int, value: Formula, origin: Origin | None = None) -> None:
        super().__init__(origin, value.recursive)
        self.feature = feature
        self.value = value


class Lacks(Formula):
    """The node never bears this open feature. Any other feature is denied by denying its type."""

    kind = LACKS
    __slots__ = ("feature",)

    def __init__(self, feature: int, origin: Origin | None = None) -> None:
        super().__init__(origin)
        self.feature = feature


class Equation(Formula):
    __slots__ = ("left", "right")

    def __init__(self, left: Path, right: Path, origin: Origin | None = None) -> None:
        super().__init__(origin)
        self.left = left
        self.right = right


class Same(Equation):
    """Both paths exist, and lead to one node."""

    kind = SAME
    __slots__ = ()


class Distinct(Equation):
    """Both paths exist, and never lead to one node, nor to the same string."""

    kind = DISTINCT
    __slots__ = ()


class All(Formula):
    kind = ALL
    __slots__ = ("parts",)

    def __init__(self, parts: Sequence[Formula], origin: Origin | None = None) -> None:
        super().__init__(origin, any(part.recursive for part in parts))
        self.parts = tuple(parts)


class Either(Formula):
    kind = ANY
    __slots__ = ("parts", "switch")

    def __init__(self, parts: Sequence[Formula], origin: Origin | None = None) -> None:
        super().__init__(origin, any(part.recursive for part in parts))
        self.parts = tuple(parts)
        self.switch: Switch | None = None


class Defined(Formula):
    """A defined type, or its negation, whose body is built when it is first expanded.

    A node that has it is marked with it. `name` is None for one that no user would recognize.
    `given` marks the rest of a long list: finite data, to be expanded whenever a choice needs it.
    """

    kind = DEFINED
    __slots__ = ("_body", "_build", "given", "name", "negative", "reach")

    def __init__(
        self,
        name: str | None,
        build: Callable[[], Formula],
        origin: Origin | None = None,
        *,
        recursive: bool = True,
        negative: bool = False,
        given: int = 0,
        reach: int = 0,
    ) -> None:
        super().__init__(origin, recursive)
        self.name = name
        self.negative = negative
        self.given = given  # how many items of the list are still to come
        self.reach = reach  # every solution recurs at least this many features deeper
        self._build = build
        self._body: Formula | None = None

    @property
    def body(self) -> Formula:
        if self._body is None:
            self._body = self._build()
        return self._body

    def negated(self) -> Formula | None:
        """Its negation, where that is not simply the negation of its body."""
        return None


class Deferred(Formula):
    """A constraint that is set aside until nothing else is left, then handed to the solver's
    `release`. Its meaning may depend on what else holds by then."""

    kind = DEFERRED
    __slots__ = ()

    def __init__(self, origin: Origin | None) -> None:
        super().__init__(origin, recursive=True)

    def negated(self) -> Formula:
        raise NotImplementedError


TRUE = All(())
FALSE = Either(())


def at_path(path: Path, value: Formula, origin: Origin | None = None) -> Formula:
    for feature in reversed(path):
        value = Has(feature, value, origin)
    return value


def equate(left: Path, right: Path, origin: Origin | None = None) -> Formula:
    """The equation, stated at the deepest node that both paths pass."""
    shared = 0
    while shared < min(len(left), len(right)) and left[shared] == right[shared]:
        shared += 1
    same = TRUE if left == right else Same(left[shared:], right[shared:], origin)
    return at_path(left[:shared], same, origin)


def conjoin(parts: Iterable[Formula]) -> Formula:
    """A conjunction that enters each feature once."""
    flat: list[Formula | int] = []
    values: dict[int, list[Has]] = {}
    for part in parts:
        for conjunct in part.parts if isinstance(part, All) else (part,):
            if conjunct is FALSE:
                return FALSE
            if not isinstance(conjunct, Has):
                flat.append(conjunct)
            elif conjunct.feature in values:
                values[conjunct.feature].append(conjunct)
            else:
                values[conjunct.feature] = [conjunct]
                flat.append(conjunct.feature)
    merged = [_merge(values[part]) if isinstance(part, int) else part for part in flat]
    return merged[0] if len(merged) == 1 else All(merged) if merged else TRUE


def _merge(rows: list[Has]) -> Has:
    first = rows[0]
    if len(rows) == 1:
        return first
    return Has(first.feature, conjoin(row.value for row in rows), first.origin)


def disjoin(parts: Iterable[Formula], origin: Origin | None = None) -> Formula:
    """A disjunction, stated at the deepest node that all its alternatives speak of."""
    flat: list[Formula] = []
    for part in parts:
        flat.extend(part.parts if isinstance(part, Either) else (part,))
    if TRUE in flat:
        return TRUE
    if len(flat) <= 1:
        return flat[0] if flat else FALSE
    rows = [part for part in flat if isinstance(part, Has)]
    if len(rows) == len(flat) and len({row.feature for row in rows}) == 1:
        return Has(rows[0].feature, disjoin((row.value for row in rows), origin), rows[0].origin)
    return Either(flat, origin)
