"""A loaded lexicon. Each command of `tfs` is one of its methods."""

from __future__ import annotations

import os

from tfs.api.checking import Checking
from tfs.api.comparing import Comparing
from tfs.api.compiling import Compiling
from tfs.api.experimenting import Experimenting
from tfs.api.explaining import Explaining
from tfs.api.fitting import Fitting
from tfs.api.querying import Querying
from tfs.api.showing import Showing
from tfs.api.words import Words


class Lexicon(
    Showing, Explaining, Querying, Experimenting, Checking, Words, Comparing, Compiling, Fitting
):
    """Types, rules and entries, as they were when `tfs.load` read them."""


def load(lexicon: str | os.PathLike[str]) -> Lexicon:
    """Read a TDL, ACE `config.tdl`, twolc or `.tfsc` file, or a shipped lexicon by its name.

    A lexicon with errors loads, so that `check` can list them. Other methods raise LexiconError.
    """
    loaded = Lexicon(lexicon)
    if loaded._is_compiled:
        _ = loaded._compiled
    elif loaded._is_rule_file:
        _ = loaded._rule_file
    else:
        _ = loaded._engines
    return loaded
