"""Regular languages with every name resolved: what a template or a state type denotes.

Both engines start here and share nothing after: the unifier takes derivatives, and the backend
uses the classic constructions. A language is over strings (`Letter`) or over pairs (`Pair`).
Nodes compare by identity, and may be shared.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from tfs.errors import Location

if TYPE_CHECKING:
    from tfs.logic.formula import Formula

ZERO = ""  # the side of a pair that holds nothing
BOUNDARY = "+"  # the lexical symbol between two morphs

SymbolPair = tuple[str, str]


class Symbols(NamedTuple):
    """A finite set of strings or, if `negated`, all strings but those."""

    names: frozenset[str]
    negated: bool = False

    def holds(self, symbol: str | None) -> bool:
        """None stands for any symbol that is named nowhere."""
        return (symbol in self.names) != self.negated

    def others(self) -> Symbols:
        return Symbols(self.names, not self.negated)

    def meet(self, other: Symbols) -> Symbols:
        if self.negated and other.negated:
            return Symbols(self.names | other.names, negated=True)
        finite, test = (other, self) if self.negated else (self, other)
        return Symbols(frozenset(filter(test.holds, finite.names)))

    def join(self, other: Symbols) -> Symbols:
        return self.others().meet(other.others()).others()


ALL_SYMBOLS = Symbols(frozenset(), negated=True)


class Regular:
    __slots__ = ()


@dataclass(frozen=True, slots=True, eq=False)
class Letter(Regular):
    """One string. A negated set also matches every symbol that is not a string."""

    symbols: Symbols


@dataclass(frozen=True, slots=True, eq=False)
class Pair(Regular):
    """One pair of a lexical and a surface symbol, either of which may be ZERO."""

    lexical: Symbols
    surface: Symbols


@dataclass(frozen=True, slots=True, eq=False)
class Described(Regular):
    """One symbol that satisfies a feature description."""

    description: Formula


@dataclass(frozen=True, slots=True, eq=False)
class Marker(Regular):
    """EDGE or FOCUS. They occur only in a rule's `where`, and no other leaf matches them."""

    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Concatenation(Regular):
    parts: tuple[Regular, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Union(Regular):
    parts: tuple[Regular, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Intersection(Regular):
    parts: tuple[Regular, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Complement(Regular):
    """Every other string; within a rule's `where`, strings with markers in them too."""

    part: Regular


@dataclass(frozen=True, slots=True, eq=False)
class Star(Regular):
    part: Regular


@dataclass(frozen=True, slots=True, eq=False)
class Ignoring(Regular):
    """`part` with strings of `ignored` put in anywhere, also first and last."""

    part: Regular
    ignored: Regular


@dataclass(frozen=True, slots=True, eq=False)
class Restriction(Regular):
    """The words in which every split `u c v`, with c in `centre`, has `EDGE u FOCUS v EDGE` in
    `where`: the rule `=>`."""

    centre: Regular
    where: Regular


@dataclass(frozen=True, slots=True, eq=False)
class Prohibition(Regular):
    """The words in which no split `u c v`, with c in `centre`, has `EDGE u FOCUS v EDGE` in
    `where`: the rule `/<=`, and `<=` with the wrong realizations as centre. c may be empty."""

    centre: Regular
    where: Regular


@dataclass(slots=True, eq=False)
class State(Regular):
    """A type that a user wrote as a state. Its body may lead back to it: the least fixed point.

    It is finite-state if it leads back only through Union, Intersection, Complement and the last
    part of a Concatenation. A cycle that consumes nothing never passes through a Complement.
    """

    name: str
    location: Location | None
    body: Regular = field(init=False, repr=False)


@dataclass(frozen=True, slots=True, eq=False)
class Slot(Regular):
    """The pair strings whose lexical side is an entry's `index`th string, such as its stem."""

    index: int


EDGE = Marker(".#.")
FOCUS = Marker("_")
EMPTY = Concatenation(())
NOTHING = Union(())
ANY = Letter(ALL_SYMBOLS)  # any one symbol, also a pair
EVERYTHING = Star(ANY)
INSERTION = Pair(Symbols(frozenset({ZERO})), ALL_SYMBOLS)
PADDING = Star(Union((ANY, EDGE)))


def context(left: Regular, right: Regular) -> Regular:
    """`left _ right` as a rule's `where`. Contexts combine by Union, Intersection, Complement."""
    return Concatenation((PADDING, left, FOCUS, right, PADDING))


def nodes(language: Regular) -> Iterator[Regular]:
    """Each node of a language once, but for the contexts of its rules."""
    seen, stack = {language}, [language]
    while stack:
        node = stack.pop()
        yield node
        inner: Iterable[Regular] = ()
        if isinstance(node, Concatenation | Union | Intersection):
            inner = node.parts
        elif isinstance(node, Complement | Star | Ignoring):
            inner = (node.part,)
        elif isinstance(node, Restriction | Prohibition):
            inner = (node.centre,)
        elif isinstance(node, State) and hasattr(node, "body"):
            inner = (node.body,)
        for part in inner:
            if part not in seen:
                seen.add(part)
                stack.append(part)


def just(symbol: str) -> Symbols:
    return Symbols(frozenset({symbol}))


@cache
def _lexical_pair(symbol: str) -> Pair:
    return Pair(just(symbol), ALL_SYMBOLS)


def lexical_pairs(symbols: Iterable[str]) -> tuple[Regular, ...]:
    return tuple(map(_lexical_pair, symbols))


def literal(symbols: Iterable[str]) -> Regular:
    """The pair strings with this lexical side."""
    return Ignoring(Concatenation(lexical_pairs(symbols)), INSERTION)


def lexical_string(language: Regular, slots: Sequence[str] = ()) -> tuple[str, ...] | None:
    """The symbols of a concatenation of literals and slots; None for any other language."""
    if isinstance(language, Slot):
        return tuple(slots[language.index]) if language.index < len(slots) else None
    symbols: list[str] = []
    if isinstance(language, Concatenation):
        for part in language.parts:
            more = lexical_string(part, slots)
            if more is None:
                return None
            symbols += more
        return tuple(symbols)
    if not isinstance(language, Ignoring) or language.ignored is not INSERTION:
        return None
    if not isinstance(language.part, Concatenation):
        return None
    for part in language.part.parts:
        if not isinstance(part, Pair) or part.surface != ALL_SYMBOLS:
            return None
        if part.lexical.negated or len(part.lexical.names) != 1:
            return None
        symbols += part.lexical.names
    return tuple(symbols)


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
    """A template as a word inherits it: a language, and the pairs that it makes feasible."""

    language: Regular
    licensed: frozenset[SymbolPair]
    name: str  # of the type whose definition holds it
    location: Location | None
