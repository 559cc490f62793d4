"""The modules that an install compiles where it can: those with a .pxd file beside them."""

from __future__ import annotations

from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path


def compiled_kernels() -> dict[str, bool]:
    return {
        path.stem: any(path.with_suffix(suffix).exists() for suffix in EXTENSION_SUFFIXES)
        for path in sorted(Path(__file__).parent.glob("*/*.pxd"))
    }
