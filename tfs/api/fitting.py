"""New words, put into the classes that their forms call for."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from tfs.api.base import Loaded
from tfs.files import check_output, write_atomically
from tfs.progress import Progress

if TYPE_CHECKING:
    from tfs.tools.fit.report import Fit


class Fitting(Loaded):
    def fit(
        self,
        forms: str | os.PathLike[str],
        output: str | os.PathLike[str] | None = None,
        *,
        progress: Progress | None = None,
    ) -> Fit:
        """Find an entry for each lemma of a UniMorph file whose forms are not yet produced.

        `output` becomes a lexicon that includes this one and adds the entries.
        """
        from tfs.tools.fit.fitting import fit
        from tfs.tools.fit.writing import as_tdl, check_name

        engines = self._sound
        if output is not None:
            check_name(Path(output))
            check_output(output, [forms, *self.files])
        result = fit(engines, forms, progress)
        if output is not None:
            write_atomically(output, as_tdl(result, engines.grammar, Path(output)).encode())
        return result
