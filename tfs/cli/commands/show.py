from pathlib import PurePath
from typing import Annotated

import typer

from tfs import Automaton, TfsError, load
from tfs.cli.console import print_report, tell
from tfs.cli.options import ConflictsOption, JsonOption, LexiconArgument, PathOption, conflicts_of
from tfs.results.showing import automaton_report

_ATT = (".att", ".txt", ".fsm")


def show(
    lexicon: LexiconArgument,
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A type, instance, lemma or term.")
    ] = None,
    format: Annotated[
        str, typer.Option(metavar="text|tdl|latex|svg|dot", help="tdl reads back as a term.")
    ] = "text",
    view: Annotated[
        str | None,
        typer.Option(
            metavar="avm|definition|hierarchy|paradigm|automaton|graph", help="What to show."
        ),
    ] = None,
    path: PathOption = None,
    depth: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Features of a structure, or levels of subtypes."),
    ] = None,
    dialect: Annotated[
        str | None, typer.Option(metavar="foma|hfst|openfst", help="That of an AT&T file.")
    ] = None,
    symbols: Annotated[
        str | None, typer.Option(metavar="FILE", help="The symbol table of an OpenFst file.")
    ] = None,
    conflicts: ConflictsOption = None,
    json: JsonOption = False,
) -> None:
    """Print a type or an instance, a hierarchy, a paradigm, an automaton or the word graph.

    Without --view, svg and dot draw the automaton of a state or a rule, and the hierarchy around
    any other type; the other formats give the expansion. With no NAME it is the whole hierarchy,
    or the automaton of a twolc or AT&T file.
    """
    if dialect or symbols or (name is None and PurePath(lexicon).suffix.lower() in _ATT):
        if name or path or view not in (None, "automaton"):
            raise TfsError("an AT&T file holds one automaton; give no NAME, --path or --view")
        report = automaton_report(Automaton.read(lexicon, dialect, symbols), format)
    else:
        report = load(lexicon, conflicts=conflicts_of(conflicts)).show(
            name, format=format, view=view, path=path, depth=depth
        )
    if json and (path or depth is not None) and "articles" in report.to_json():
        tell("the JSON holds the whole structure, whatever --path and --depth say")
    print_report(report, json)
