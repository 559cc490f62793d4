"""The kinds of node that a regular language is made of, and the walk over them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field, fields
from pickle import PicklingError
from typing import Any, Literal, NamedTuple, SupportsIndex

from tfs.errors import Location
from tfs.logic.formula import Formula

ZERO = ""  # the side of a pair that holds nothing
BOUNDARY = "+"  # the lexical symbol between two morphs

SymbolPair = tuple[str, str]
Arrow = Literal["=>", "<=", "<=>", "/<="]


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
    """A node of a regular language. Nodes compare by identity, and may be shared."""

    __slots__ = ("__weakref__",)

    @property
    def children(self) -> tuple[Regular, ...]:
        return ()

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """Code tests for constants such as ANY with `is`, so they are pickled by name."""
        if self in CONSTANTS:
            return CONSTANTS[self]
        if isinstance(self, Described):
            raise PicklingError("a symbol that is described by features belongs to its grammar")
        if isinstance(self, State):
            return _from_table, (_as_table(self),)
        return type(self), tuple(_values(self))


@dataclass(frozen=True, slots=True, eq=False)
class Letter(Regular):
    """One string. A negated set also matches every symbol that is not a string."""

    symbols: Symbols


@dataclass(frozen=True, slots=True, eq=False)
class Own(Letter):
    """The class of OWN: any one pair that the rule governs. In a word without daughters every
    pair is governed, so code that knows nothing of scope rightly takes it for any symbol."""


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
    """EDGE or FOCUS. They occur only in a rule's contexts, and no other leaf matches them."""

    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Concatenation(Regular):
    parts: tuple[Regular, ...]

    @property
    def children(self) -> tuple[Regular, ...]:
        return self.parts


@dataclass(frozen=True, slots=True, eq=False)
class StringPair(Concatenation):
    """Pairs that were written as one: `e:{ie}` is `e:i 0:e`. Each part is a Pair.

    It is a plain concatenation, except as a rule's centre, where the string changes as a whole.
    """


@dataclass(frozen=True, slots=True, eq=False)
class Union(Regular):
    parts: tuple[Regular, ...]

    @property
    def children(self) -> tuple[Regular, ...]:
        return self.parts


@dataclass(frozen=True, slots=True, eq=False)
class Intersection(Regular):
    parts: tuple[Regular, ...]

    @property
    def children(self) -> tuple[Regular, ...]:
        return self.parts


@dataclass(frozen=True, slots=True, eq=False)
class Complement(Regular):
    """Every other string; within a rule's contexts, strings with markers in them too."""

    part: Regular

    @property
    def children(self) -> tuple[Regular, ...]:
        return (self.part,)


@dataclass(frozen=True, slots=True, eq=False)
class Star(Regular):
    part: Regular

    @property
    def children(self) -> tuple[Regular, ...]:
        return (self.part,)


@dataclass(frozen=True, slots=True, eq=False)
class Ignoring(Regular):
    """`part` with strings of `ignored` put in anywhere, also first and last."""

    part: Regular
    ignored: Regular

    @property
    def children(self) -> tuple[Regular, ...]:
        return self.part, self.ignored


@dataclass(frozen=True, slots=True, eq=False)
class Rule(Regular):
    """A two-level rule as it was written, such as `%+:e <=> [t|d] _ [s|t]`.

    Each engine works out for itself what the arrow demands, so that the cross-check would notice
    a misreading: see `rules.bans` for the unifier and `rules.compiled.arrows` for the backend.

    A context or exception is a language of marked words, as `context` makes one. A stretch `c` of
    the word `u c v` stands in it if `EDGE u FOCUS v EDGE` is among those words. If the rule
    `is_scoped`, it speaks only of the stretches that it governs: see `scoped`.
    """

    centre: Regular
    arrow: Arrow
    contexts: tuple[Regular, ...]
    exceptions: tuple[Regular, ...] = ()
    is_scoped: bool = False

    @property
    def children(self) -> tuple[Regular, ...]:
        return self.centre, *self.contexts, *self.exceptions, *[OWN] * self.is_scoped


@dataclass(slots=True, eq=False)
class State(Regular):
    """A type that a user wrote as a state. Its body may lead back to it: the least fixed point.

    It is finite-state if it leads back only through Union, Intersection, Complement and the last
    part of a Concatenation. A cycle that consumes nothing never passes through a Complement.
    """

    name: str
    location: Location | None
    body: Regular = field(init=False, repr=False)

    @property
    def children(self) -> tuple[Regular, ...]:
        return (self.body,) if hasattr(self, "body") else ()  # none while it is being read


@dataclass(frozen=True, slots=True, eq=False)
class Slot(Regular):
    """The pair strings whose lexical side is an entry's `index`th string, such as its stem."""

    index: int


EDGE = Marker(".#.")
FOCUS = Marker("_")
EMPTY = Concatenation(())
NOTHING = Union(())
ANY = Letter(ALL_SYMBOLS)  # any one symbol, also a pair
OWN = Own(ALL_SYMBOLS)
EVERYTHING = Star(ANY)
INSERTION = Pair(Symbols(frozenset({ZERO})), ALL_SYMBOLS)
PADDING = Star(Union((ANY, EDGE)))

CONSTANTS: dict[Regular, str] = {
    node: name for name, node in list(globals().items()) if isinstance(node, Regular)
}


def context(left: Regular, right: Regular) -> Regular:
    """`left _ right` as a language of marked words. Contexts combine like any other languages."""
    return Concatenation((PADDING, left, FOCUS, right, PADDING))


def sides(written: Regular) -> tuple[Regular, Regular]:
    """The left and right side of a language that `context` made."""
    _, left, focus, right, _ = written.children
    assert focus is FOCUS
    return left, right


def alternatives(language: Regular) -> list[Regular]:
    """The languages that it joins by `|`, at any depth of brackets."""
    if not isinstance(language, Union):
        return [language]
    return [each for part in language.parts for each in alternatives(part)]


def subtrees(
    roots: Iterable[Regular], skipped: Container[Regular] = (), *, contexts: bool = True
) -> Iterator[Regular]:
    """Each node once, in a fixed order. The walk does not enter those that are `skipped`.

    Without `contexts`, it enters only the centre of a rule.
    """
    seen: set[Regular] = set()
    pending = list(roots)[::-1]
    while pending:
        node = pending.pop()
        if node not in seen and node not in skipped:
            seen.add(node)
            yield node
            if not contexts and isinstance(node, Rule):
                pending.append(node.centre)
            else:
                pending += reversed(node.children)


def _values(node: Any) -> list[Any]:
    return [getattr(node, each.name) for each in fields(node)]


# A node without children stands for itself. Any other is its class and the values of its fields.
_Row = Regular | tuple[type[Regular], list[Any]]


def _as_table(start: State) -> list[_Row]:
    """The nodes that a state reaches, with each child replaced by the number of its row.

    Pickle would follow a chain of states by recursion, and run out of stack after a few dozen.
    """
    numbers = {node: number for number, node in enumerate(subtrees([start]))}

    def numbered(value: Any) -> Any:
        if type(value) is tuple:
            return tuple(numbers[part] for part in value)
        return numbers[value] if isinstance(value, Regular) else value

    return [
        (type(node), [*map(numbered, _values(node))])
        if node.children and node not in CONSTANTS
        else node
        for node in numbers
    ]


def _from_table(rows: list[_Row]) -> Regular:
    nodes: list[Any] = [row if isinstance(row, Regular) else object.__new__(row[0]) for row in rows]
    for node, row in zip(nodes, rows, strict=True):
        if isinstance(row, Regular):
            continue
        for each, value in zip(fields(node), row[1], strict=True):
            if type(value) is tuple:
                value = tuple(nodes[number] for number in value)
            object.__setattr__(node, each.name, nodes[value] if type(value) is int else value)
    start: Regular = nodes[0]
    return start
