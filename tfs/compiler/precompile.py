"""Compile the shipped lexicons ahead of their first use. Installing runs this module."""

import shutil
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tfs.compiler.cache import PRECOMPILED, entry_name
from tfs.compiler.engines import Engines
from tfs.files import write_atomically
from tfs.shipped import shipped_folder


def precompile() -> None:
    """Side by side, since without the kernels `german` alone takes many seconds."""
    shutil.rmtree(PRECOMPILED, ignore_errors=True)
    PRECOMPILED.mkdir()
    with ProcessPoolExecutor(max_workers=2) as pool:
        for name, data in pool.map(_entry, sorted(shipped_folder().glob("*.tdl"))):
            write_atomically(PRECOMPILED / name, data)


def _entry(path: Path) -> tuple[str, bytes]:
    engines = Engines.load(path)
    return entry_name(engines.grammar.digests), engines.compile().to_bytes()


if __name__ == "__main__":
    precompile()
