from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from tfs import Automaton, Lexicon, TfsError, load
from tfs.cli.console import print_json, tell
from tfs.cli.options import (
    ConflictsOption,
    FormationsOption,
    JsonOption,
    LexiconArgument,
    PatternsOption,
    WhereOption,
    conflicts_of,
)
from tfs.files import check_output, write_atomically


class _Format(StrEnum):
    foma = "foma"
    hfst = "hfst"
    openfst = "openfst"


def export(
    lexicon: LexiconArgument,
    format: Annotated[_Format, typer.Option(help="The tool that is to read it.")],
    type: Annotated[
        str | None,
        typer.Option(metavar="TERM", help="Export this automaton, or this type's two-level rules."),
    ] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="FILE", help="Write it to a file.")
    ] = None,
    symbols: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write OpenFst's symbol table to a file.")
    ] = None,
    depth: FormationsOption = None,
    conflicts: ConflictsOption = None,
    where: WhereOption = None,
    patterns: PatternsOption = None,
    json: JsonOption = False,
) -> None:
    """Print the lexicon as a transducer in AT&T text, from lemma+TAG+TAG to the form.

    A twolc file gives the transducer of its rules, and an .att file its minimal acceptor.
    """
    for_openfst = format is _Format.openfst
    if symbols and not for_openfst:
        raise TfsError(f"{format} needs no symbol table; --symbols goes with --format openfst")
    if symbols and output and Path(symbols).absolute() == Path(output).absolute():
        raise TfsError("--symbols and --output name the same file; give each its own")
    loaded, is_att = (
        load(lexicon, conflicts=conflicts_of(conflicts), patterns=patterns),
        type is None and lexicon.lower().endswith(".att"),
    )
    for path in (symbols, output):
        if path is not None:
            check_output(path, [lexicon] if is_att else loaded.files)
    source: Lexicon | Automaton
    if type is not None:
        source = loaded.automaton(type)
    else:
        source = Automaton.read(lexicon) if is_att else loaded
    if depth is not None and not isinstance(source, Lexicon):
        raise TfsError("--depth counts the formations of a lexicon's words; an automaton has none")
    if where is not None and not isinstance(source, Lexicon):
        raise TfsError("--where selects among a lexicon's words; an automaton has no structures")
    bounds: dict[str, Any] = {"depth": depth, "where": where} if source is loaded else {}
    text = source.export(format.value, **bounds)
    table = source.export_symbols(**bounds) if for_openfst and (symbols or json) else None
    if symbols and table is not None:
        write_atomically(symbols, table.encode())
    if output:
        write_atomically(output, text.encode())
    if json:
        print_json({"format": format.value, "text": text, "symbols": table})
    elif not output:
        print(text, end="")
    if for_openfst and table is None:
        tell("OpenFst also needs the symbol table; write it with --symbols FILE")
