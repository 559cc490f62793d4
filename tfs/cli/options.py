"""The arguments that several commands share."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from tfs.sources.base import Engine


class _EngineName(StrEnum):
    unify = "unify"
    automaton = "automaton"


LexiconArgument = Annotated[
    str, typer.Argument(metavar="LEXICON", help="A file, or the name of a shipped lexicon.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
EngineOption = Annotated[_EngineName | None, typer.Option(help="The engine that answers.")]
PathOption = Annotated[
    str | None, typer.Option(metavar="A.B", help="Print only the value at this path.")
]
DepthOption = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="Print structures N features deep.")
]
AllPatternsOption = Annotated[
    bool,
    typer.Option("--all-patterns", help="In lexical rules, use every affix pattern that matches."),
]


def engine_of(option: _EngineName | None) -> Engine | None:
    if option is None:
        return None
    return "unify" if option is _EngineName.unify else "automaton"
