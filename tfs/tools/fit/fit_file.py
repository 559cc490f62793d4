"""What `Lexicon.fit` calls: reads a file of forms, fits them, and writes the entries."""

from __future__ import annotations

import os
from collections.abc import Iterable
from itertools import filterfalse
from pathlib import Path

from tfs.compiler.engines import Engines
from tfs.errors import Location, TfsError
from tfs.files import check_output, is_stream, write_atomically
from tfs.progress import Progress
from tfs.tools.fit.fitting import fit
from tfs.tools.fit.report import Fit
from tfs.tools.fit.writing import as_table, as_tdl, check_name, suits_a_table, table_beside

_MOST_IN_TDL = 5_000  # entries; more go in a table, which loads much faster


def fit_file(
    engines: Engines,
    forms: str | os.PathLike[str],
    output: str | os.PathLike[str] | None,
    table: bool | None,
    sources: Iterable[str],
    progress: Progress | None,
) -> Fit:
    """The outputs are checked before the search, and may overwrite none of the `sources`."""
    if output is None:
        if table:
            raise TfsError("the table is written beside a TDL file; name that file with -o")
        return fit(engines, forms, progress)
    inputs, tdl = [forms, *sources], Path(output)
    check_name(tdl)
    check_output(output, inputs)
    if table is not False:
        try:
            _check_table(tdl, inputs)
        except TfsError:
            if table:
                raise
            table = False
    result = fit(engines, forms, progress)
    entries, beside = result.entries, None
    if table or (table is None and len(entries) > _MOST_IN_TDL):
        beside = table_beside(tdl)
        write_atomically(beside, as_table([*filter(suits_a_table, entries)]).encode())
        entries = [*filterfalse(suits_a_table, entries)]
    write_atomically(output, as_tdl(entries, engines.grammar, tdl, beside).encode())
    return result


def _check_table(tdl: Path, inputs: list[str | os.PathLike[str]]) -> None:
    if tdl.is_symlink() or is_stream(tdl):
        text = "no table can stand beside a link, a pipe or a device; name an ordinary file"
        raise TfsError(text, Location(str(tdl)))
    check_output(table_beside(tdl), inputs)
