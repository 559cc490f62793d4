"""Syntax trees of TDL. Each `at` is an offset into the source of the enclosing definition."""

from __future__ import annotations

from dataclasses import dataclass

from tfs.errors import Location
from tfs.syntax.expressions import Expression
from tfs.syntax.source import Source


@dataclass(slots=True)
class Name:
    """A type or instance. `key` is the name in lower case, by which it is known."""

    key: str
    at: int


@dataclass(slots=True)
class String:
    text: str
    at: int


@dataclass(slots=True)
class Regex:
    """A regular expression over strings, with its `^` and `$`."""

    pattern: str
    at: int


@dataclass(slots=True)
class Tag:
    """A coreference tag, in lower case and without its `#`."""

    key: str
    at: int


@dataclass(slots=True)
class Avm:
    """Rows of a path (features in upper case), its value, and the path's offset."""

    rows: list[tuple[tuple[str, ...], Term, int]]
    at: int
    last_comma: int | None = None  # the offset of a comma that no row follows


@dataclass(slots=True)
class List:
    """`< a, b >`; with `open`, `< a, ... >`; with a `tail`, `< a . #t >`."""

    items: list[Term]
    tail: Term | None
    open: bool
    at: int


@dataclass(slots=True)
class DiffList:
    items: list[Term]
    at: int


@dataclass(slots=True)
class Conjunction:
    terms: list[Term]
    at: int


@dataclass(slots=True)
class Disjunction:
    """Disjunctions that have the same `name` within one definition covary by position."""

    terms: list[Term]
    name: str | None
    at: int


@dataclass(slots=True)
class Negation:
    term: Term
    at: int


@dataclass(slots=True)
class Template:
    """`/ … /`, from the offset of its first slash to just past its last."""

    expression: Expression
    at: int
    end: int


@dataclass(slots=True)
class Directive:
    """`before(rule)` or `without(rule, other)`: a term that speaks of types, by their names."""

    functor: str  # in lower case
    arguments: list[Name]
    at: int


Term = (
    Name
    | String
    | Regex
    | Tag
    | Avm
    | List
    | DiffList
    | Conjunction
    | Disjunction
    | Negation
    | Template
    | Directive
)


@dataclass(slots=True)
class Affix:
    """`%suffix (y ies) (* s)`: the patterns as written, escapes included."""

    kind: str  # "prefix" or "suffix"
    patterns: list[tuple[str, str]]


@dataclass(slots=True, eq=False)
class Definition:
    """`name := term.`, `name :+ term.` or `name == term.`, from offset `at` to `end`."""

    name: str  # as spelled
    operator: str
    term: Term | None  # None where an addendum holds only a docstring
    source: Source
    at: int
    end: int
    instance: bool = False
    status: str | None = None
    docstring: str | None = None
    affix: Affix | None = None

    @property
    def key(self) -> str:
        return self.name.lower()

    @property
    def location(self) -> Location:
        return self.source.locate(self.at)
