"""Compile the shipped lexicons ahead of their first use. Installing runs this module.

Their classes and their rules' automata are stored too, so that a new file which includes `german`
solves only what it adds.
"""

import os
import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tfs.caching import PRECOMPILED
from tfs.compiler.cache import entry_name
from tfs.compiler.engines import Engines
from tfs.files import write_atomically
from tfs.shipped import shipped_folder


def precompile() -> None:
    """Side by side, since without the kernels `german` alone takes many seconds."""
    shutil.rmtree(PRECOMPILED, ignore_errors=True)
    PRECOMPILED.mkdir()
    with ProcessPoolExecutor(2, initializer=_keep_in, initargs=(PRECOMPILED,)) as pool:
        for name, data in pool.map(_entry, sorted(shipped_folder().glob("*.tdl"))):
            write_atomically(PRECOMPILED / name, data)
    shutil.rmtree(PRECOMPILED / "grammars", ignore_errors=True)  # they hold this build's paths


def _keep_in(folder: Path) -> None:
    os.environ["TFS_CACHE_DIR"] = str(folder)


def _entry(path: Path) -> tuple[str, bytes]:
    engines = Engines.load(path)
    return entry_name(engines.grammar.digests), engines.compile().to_bytes()


if __name__ == "__main__":
    precompile()
