"""Syntax trees of regular templates and two-level rules. Each `at` is a source offset."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(slots=True)
class Word:
    """A token with no escape or quote in it: a symbol, or the name of a set or a type."""

    text: str
    at: int


@dataclass(slots=True)
class Symbol:
    """A token that can only be a symbol: `%+`, `"ch"`, or a letter of `{bet}`."""

    text: str
    at: int


@dataclass(slots=True)
class Special:
    """`?` (any symbol), `0` (nothing, which `[]` also gives) or `.#.` (the word edge)."""

    text: str
    at: int


@dataclass(slots=True)
class Splice:
    """`#tag`, in lower case and without its `#`."""

    key: str
    at: int


@dataclass(slots=True)
class Pair:
    """`a:b`. A side that is left out, as in `a:` or `:b`, is None."""

    lexical: Expression | None
    surface: Expression | None
    at: int


@dataclass(slots=True)
class Operation:
    """An operator and its operands.

    Two or more operands: " " (concatenation), "|", "&", "-", and twolc's "/" (ignore).
    One operand: "~", "\\", "$", and twolc's "$." (exactly one).
    """

    operator: str
    operands: list[Expression]
    at: int


@dataclass(slots=True)
class Letters(Operation):
    """The concatenation `{bet}`, in which several letters may spell one segment of a table."""


@dataclass(slots=True)
class Repetition:
    """`*`, `+`, `( )`, `^n` and `^{m,n}`. `most` is None where there is no upper bound."""

    operand: Expression
    least: int
    most: int | None
    at: int


@dataclass(slots=True)
class Context:
    """`left _ right`. A side that is left out is None."""

    left: Expression | None
    right: Expression | None
    at: int


@dataclass(slots=True)
class Rule:
    """`centre arrow contexts`, where the arrow is "=>", "<=", "<=>" or "/<="."""

    centre: Expression
    arrow: str
    contexts: list[Context]
    exceptions: list[Context]
    at: int


@dataclass(slots=True)
class Change:
    """`upper arrow lower`, where the arrow is "->", "(->)" or "@->". `[..]` is read as 0."""

    upper: Expression
    arrow: str
    lower: Expression
    at: int


@dataclass(slots=True)
class Clause:
    """Changes that share their contexts. The mark is one of xfst's four, such as "||"."""

    changes: list[Change]
    mark: str
    contexts: list[Context]
    at: int


@dataclass(slots=True)
class Replacement:
    """An ordered rule: clauses that apply in parallel. It is always a whole template."""

    clauses: list[Clause]
    at: int

    @property
    def operands(self) -> list[Expression]:
        changes = (change for clause in self.clauses for change in clause.changes)
        contexts = (context for clause in self.clauses for context in clause.contexts)
        return [
            *(side for change in changes for side in (change.upper, change.lower)),
            *(side for context in contexts for side in (context.left, context.right) if side),
        ]


Expression = Word | Symbol | Special | Splice | Pair | Operation | Repetition | Rule | Replacement
