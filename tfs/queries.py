"""Pickles of release 0.1.0 name `Score` and `Surfaces` by modules that were once here."""

import sys

import tfs

for _module in ("gold", "application"):
    sys.modules[f"{__name__}.{_module}"] = tfs
