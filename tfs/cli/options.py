"""The arguments that several commands share."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from tfs.sources.base import Engine
    from tfs.syntax.document import Conflicts


class _EngineName(StrEnum):
    unify = "unify"
    automaton = "automaton"


class _ConflictsName(StrEnum):
    resolve = "resolve"
    keep = "keep"


class _PatternsName(StrEnum):
    longest = "longest"
    ace = "ace"
    all = "all"


LexiconArgument = Annotated[
    str, typer.Argument(metavar="LEXICON", help="A file, or the name of a shipped lexicon.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
EngineOption = Annotated[_EngineName | None, typer.Option(help="The engine that answers.")]
ConflictsOption = Annotated[
    _ConflictsName | None,
    typer.Option(help="In a twolc file: resolve them as hfst-twolc -R does, the default, or keep."),
]
PathOption = Annotated[
    str | None, typer.Option(metavar="A.B", help="Print only the value at this path.")
]
FormationsOption = Annotated[
    int | None,
    typer.Option("--depth", min=0, metavar="N", help="All words of at most N formations."),
]
DepthOption = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Print structures N features deep.")
]
PatternsOption = Annotated[
    _PatternsName | None,
    typer.Option(help="Of a lexical rule's affix patterns: the longest, those ACE uses, or all."),
]
WhereOption = Annotated[
    str | None, typer.Option(metavar="TERM", help="Only the words that unify with this term.")
]
AllPatternsOption = Annotated[
    bool,
    typer.Option("--all-patterns", help="In lexical rules, use every affix pattern that matches."),
]


def engine_of(option: _EngineName | None) -> Engine | None:
    if option is None:
        return None
    return "unify" if option is _EngineName.unify else "automaton"


def conflicts_of(option: _ConflictsName | None) -> Conflicts | None:
    if option is None:
        return None
    return "keep" if option is _ConflictsName.keep else "resolve"
