"""Compile the shipped lexicons ahead of their first use. Installing runs this module."""

import shutil

from tfs.compiler.cache import PRECOMPILED, entry_name
from tfs.compiler.engines import Engines
from tfs.kernels import compiled_kernels
from tfs.shipped import shipped_folder


def precompile() -> None:
    shutil.rmtree(PRECOMPILED, ignore_errors=True)
    PRECOMPILED.mkdir()
    for path in sorted(shipped_folder().glob("*.tdl")):
        engines = Engines.load(path)
        engines.compile().save(PRECOMPILED / entry_name(engines.grammar.digests))


if __name__ == "__main__" and all(compiled_kernels().values()):  # else it would take minutes
    precompile()
