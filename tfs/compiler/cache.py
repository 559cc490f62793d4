"""Compiled lexicons, kept between runs under the hash of their files and of this code."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from tfs.compiler.compiled import CompiledLexicon
from tfs.errors import TfsError
from tfs.files import cache_folder, code_digest, evict


def cached(digests: Mapping[Path, str], build: Callable[[], CompiledLexicon]) -> CompiledLexicon:
    """A damaged entry is rebuilt, and a cache that cannot be written does no harm."""
    content = [(path.name, digest) for path, digest in digests.items() if digest]
    code = code_digest("syntax", "logic", "automata", "morphology", "compiler")
    key = sha256(ascii((content, os.environ.get("TFS_ENCODING"), code)).encode()).hexdigest()
    entry = cache_folder() / "compiled" / f"{key[:32]}.tfsc"
    with suppress(OSError, TfsError):
        os.utime(entry)
        return CompiledLexicon.open(entry)
    compiled = build()
    with suppress(OSError, TfsError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        compiled.save(entry)
        evict(entry.parent)
    return compiled
