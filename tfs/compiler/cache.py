"""Compiled lexicons, kept between runs under the hash of their files and of this code.

A note beside them lists the files behind a lexicon's name, so that lookup need not read its types.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from tfs.caching import PRECOMPILED, cache_folder, code_digest, evict, fetch, keep
from tfs.compiler.compiled import CompiledLexicon
from tfs.errors import TfsError
from tfs.files import write_atomically
from tfs.limits import DEFAULTS, limit
from tfs.shipped import shipped_folder

Digests = Mapping[Path, str]  # of each file read; empty for a place where one was sought in vain


def cached(digests: Digests, build: Callable[[], CompiledLexicon]) -> CompiledLexicon:
    """A damaged entry is rebuilt, and a cache that cannot be written does no harm."""
    name = entry_name(digests)
    if not (compiled := _stored(name)):
        compiled = build()
        _store(cache_folder() / "compiled" / name, compiled.to_bytes())
    return compiled


def is_cached(digests: Digests) -> bool:
    name = entry_name(digests)
    with suppress(OSError):
        return (PRECOMPILED / name).is_file() or (cache_folder() / "compiled" / name).is_file()
    return False


def was_seen(digests: Digests) -> bool:
    """Whether this was asked of the same files before, so that they are not being edited."""
    name = entry_name(digests)
    if fetch("seen", name) is not None:
        return True
    keep("seen", name, b"")
    return False


def remember(lexicon: str, digests: Digests) -> None:
    """Let `recall` find what is cached for these files by this path or name."""
    if all(path.is_file() for path, digest in digests.items() if digest):  # no pipe is read twice
        _store(_note(lexicon), b"\0".join(map(os.fsencode, digests)))


def recall(lexicon: str) -> CompiledLexicon | None:
    """The compiled form of a path or name, if it was remembered and its files are as they were."""
    try:
        paths = [Path(os.fsdecode(name)) for name in _note(lexicon).read_bytes().split(b"\0")]
        if any(path.exists() and not (path.is_file() or path.is_dir()) for path in paths):
            return None
        return _stored(entry_name({path: _digest(path) for path in paths}))
    except (OSError, ValueError):
        return None


def _digest(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def entry_name(digests: Digests) -> str:
    content = [(path.name, digest) for path, digest in digests.items() if digest]
    return f"{_hashed(content)}.tfsc"


def _note(lexicon: str) -> Path:
    places = lexicon, str(Path(lexicon).absolute()), str(shipped_folder())
    return cache_folder() / "names" / _hashed((places, [*map(limit, DEFAULTS)]))


def _hashed(key: object) -> str:
    circumstances = ascii((key, os.environ.get("TFS_ENCODING"), _code()))
    return sha256(circumstances.encode()).hexdigest()[:32]


@cache
def _code() -> str:
    return code_digest("syntax", "logic", "automata", "rules", "words", "compiler")


def _stored(name: str) -> CompiledLexicon | None:
    with suppress(OSError, TfsError):
        return CompiledLexicon.from_bytes((PRECOMPILED / name).read_bytes())
    with suppress(OSError, TfsError):
        entry = cache_folder() / "compiled" / name
        os.utime(entry)
        return CompiledLexicon.from_bytes(entry.read_bytes())
    return None


def _store(path: Path, data: bytes) -> None:
    with suppress(OSError, TfsError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)
        evict(path.parent)
