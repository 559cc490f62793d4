"""Regular languages with every name resolved: what a template or a state type denotes.

Both engines start here and share nothing after: the unifier takes derivatives, and the backend
uses the classic constructions. A language is over strings (`Letter`) or over pairs (`Pair`).
Nodes compare by identity, and may be shared.
"""

from __future__ import annotations

from dataclasses import dataclass, field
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
_PADDING = Star(Union((ANY, EDGE)))


def context(left: Regular, right: Regular) -> Regular:
    """`left _ right` as a rule's `where`. Contexts combine by Union, Intersection, Complement."""
    return Concatenation((_PADDING, left, FOCUS, right, _PADDING))


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
    """A template as a word inherits it: a language, and the pairs that it makes feasible."""

    language: Regular
    licensed: frozenset[SymbolPair]
    name: str  # of the type whose definition holds it
    location: Location | None
