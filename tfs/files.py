"""Where files are kept, and how they are written."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path

from tfs.errors import Location, TfsError

MOST_ENTRIES = 200  # in each folder of the cache
MOST_BYTES = 256 << 20


@cache
def shipped_folder() -> Path:
    """The shipped lexicons: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "lexicons"
    return installed if installed.is_dir() else package.parent / "lexicons"


def cache_folder() -> Path:
    chosen = os.environ.get("TFS_CACHE_DIR")
    if chosen:
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("tfs")


def code_digest(*layers: str) -> str:
    """A hash of the code that fills a cache, so that no release reads another's entries."""
    from hashlib import sha256

    digest, package = sha256(), Path(__file__).parent
    for folder in (package, *(package / layer for layer in layers)):
        for path in sorted(folder.iterdir()):
            if path.suffix in (".py", ".lark"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def evict(folder: Path) -> None:
    """Remove a cache's entries that were used longest ago, until the rest are within bounds."""
    entries = [(path.stat(), path) for path in folder.iterdir()]
    entries.sort(key=lambda entry: -entry[0].st_mtime_ns)
    total = 0
    for count, (status, path) in enumerate(entries):
        total += status.st_size
        if count >= MOST_ENTRIES or (count and total > MOST_BYTES):
            path.unlink(missing_ok=True)


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Readers see the old file or the new one, whole, even if the writer is killed."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            target.write_bytes(data)
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name}.{os.urandom(6).hex()}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise TfsError(f"cannot write it: {error.strerror}", Location(str(path))) from error
