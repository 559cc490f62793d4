"""Pickles of release 0.1.0 name `Lexicon` and `Findings` by modules that were once here."""

import sys

import tfs

for _module in ("lexicon", "checking"):
    sys.modules[f"{__name__}.{_module}"] = tfs
