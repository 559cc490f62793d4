"""What all the caches share: their folder, a key for the code, and a bound on their size."""

from __future__ import annotations

import os
from pathlib import Path

MOST_ENTRIES = 200  # in each folder of the cache
MOST_BYTES = 256 << 20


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
    folders = [package, *(package / layer for layer in layers)]
    for folder in folders:
        for path in sorted(folder.iterdir()):
            if path.suffix in (".py", ".lark"):
                digest.update(path.read_bytes())
            elif folder is not package and not path.suffix and (path / "__init__.py").exists():
                folders.append(path)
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
