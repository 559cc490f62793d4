from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_report
from tfs.cli.options import (
    ConflictsOption,
    JsonOption,
    LexiconArgument,
    PatternsOption,
    WhereOption,
    conflicts_of,
)


def explain(
    lexicon: LexiconArgument,
    subject: Annotated[
        str,
        typer.Argument(metavar="LEMMA", help="A lemma, a word, an automaton or a lexical string."),
    ],
    tags: Annotated[
        str | None, typer.Argument(metavar="[TAGS]", help="The cells, as in '2;SG'.")
    ] = None,
    form: Annotated[
        str | None, typer.Argument(metavar="[FORM]", help="A form that is expected there.")
    ] = None,
    type: Annotated[
        str | None,
        typer.Option(metavar="TERM", help="Explain a lexical string under this class or rule."),
    ] = None,
    conflicts: ConflictsOption = None,
    where: WhereOption = None,
    patterns: PatternsOption = None,
    json: JsonOption = False,
) -> None:
    """Show how a form comes about, or which rule rejects it and where.

    \b
    tfs explain LEXICON LEMMA TAGS [FORM]
    tfs explain LEXICON WORD                      its analyses, or the nearest paths
    tfs explain LEXICON TERM WORD                 for an automaton type
    tfs explain LEXICON --type TERM STRING [FORM] for a lexical string
    tfs explain RULES.twolc STRING [FORM]
    """
    explanation = load(lexicon, conflicts=conflicts_of(conflicts), patterns=patterns).explain(
        subject, tags, form, type=type, where=where
    )
    print_report(explanation, json)
    finish(bool(explanation))
