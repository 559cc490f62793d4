"""The entry to `fit`: from a file of forms to a file of entries."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from tfs.compiler.engines import Engines
from tfs.files import check_output, write_atomically
from tfs.progress import Progress
from tfs.tools.fit.fitting import fit
from tfs.tools.fit.report import Fit
from tfs.tools.fit.writing import as_tdl, check_name


def fit_file(
    engines: Engines,
    forms: str | os.PathLike[str],
    output: str | os.PathLike[str] | None,
    sources: Iterable[str],
    progress: Progress | None,
) -> Fit:
    """The output is checked before the search, and may overwrite none of the `sources`."""
    if output is not None:
        check_name(Path(output))
        check_output(output, [forms, *sources])
    result = fit(engines, forms, progress)
    if output is not None:
        write_atomically(output, as_tdl(result, engines.grammar, Path(output)).encode())
    return result
