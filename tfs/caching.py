"""What all the caches share: their folder, a key for the code, and a bound on their size.

`fetch` and `keep` store bytes under a key. A damaged entry counts as missing, and a cache that
cannot be written does no harm.
"""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from tfs.errors import TfsError
from tfs.files import write_atomically

MOST_ENTRIES = 200  # in each folder of whole lexicons
MOST_PARTS = 5000  # in each folder of classes, rules and the like
MOST_BYTES = 256 << 20

PRECOMPILED = Path(__file__).with_name("precompiled")  # the install stores the shipped lexicons

_CHECKSUM = 32  # bytes
_SWEEP = 64  # one new entry in so many makes room, since that has to look at the whole folder


def cache_folder() -> Path:
    chosen = os.environ.get("TFS_CACHE_DIR")
    if chosen:
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("tfs")


def code_digest(*layers: str) -> str:
    """A hash of the code that fills a cache, so that no release reads another's entries."""
    package = Path(__file__).parent
    digests = (_folder_digest(package / layer, deep=True) for layer in layers)
    return "".join([_folder_digest(package, deep=False), *digests])


@cache
def _folder_digest(folder: Path, *, deep: bool) -> str:
    """Each folder is read once, though several caches depend on it."""
    from hashlib import sha256

    digest = sha256()
    for name in sorted(os.listdir(folder)):  # noqa: PTH208
        if name.endswith((".py", ".lark")):
            # A Path and a buffer for each file would cost more than the reading.
            with open(f"{folder}/{name}", "rb", buffering=0) as file:  # noqa: PTH123
                digest.update(file.read())
        elif deep and "." not in name and (folder / name / "__init__.py").exists():
            digest.update(_folder_digest(folder / name, deep=True).encode())
    return digest.hexdigest()


def fetch(kind: str, key: str) -> bytes | None:
    """What this same code kept under a key, at install time or since."""
    name = _name(kind, key)
    for folder in (PRECOMPILED, cache_folder()):
        path = folder.joinpath(kind, name)
        with suppress(OSError):
            with path.open("rb") as file:
                checksum, data = file.read(_CHECKSUM), file.read()
            if checksum == _checksum(name, data):
                if folder is not PRECOMPILED:
                    with suppress(OSError):
                        os.utime(path)
                return data
    return None


def keep(kind: str, key: str, data: bytes) -> None:
    """`kind` names the folder, such as `classes`. The key is any text."""
    name, folder = _name(kind, key), cache_folder() / kind
    with suppress(OSError, TfsError):
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / name, _checksum(name, data) + data)
        if int(name, 16) % _SWEEP == 0:
            evict(folder, MOST_PARTS)


def _name(kind: str, key: str) -> str:
    from hashlib import sha256

    return sha256(ascii((kind, key, _all_code())).encode()).hexdigest()[:32]


def _checksum(name: str, data: bytes) -> bytes:
    from hashlib import sha256

    return sha256(name.encode() + data).digest()


@cache
def _all_code() -> str:
    layers = "syntax", "logic", "automata", "rules", "words", "unifier", "compiler", "tools"
    return code_digest(*layers)


def evict(folder: Path, most: int | None = None) -> None:
    """Remove a cache's entries that were used longest ago, until the rest are within bounds."""
    entries = [(path.stat(), path) for path in folder.iterdir()]
    entries.sort(key=lambda entry: -entry[0].st_mtime_ns)
    total = 0
    for count, (status, path) in enumerate(entries):
        total += status.st_size
        if count >= (most or MOST_ENTRIES) or (count and total > MOST_BYTES):
            path.unlink(missing_ok=True)
