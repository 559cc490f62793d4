"""Where files are kept, and how they are written."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from tfs.errors import Location, TfsError

MOST_ENTRIES = 200  # in each folder of the cache
MOST_BYTES = 256 << 20
_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/")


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


def check_output(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse, before any work, a file that could not be written or whose loss would hurt."""
    target, location = Path(path), Location(os.fspath(path))
    try:
        if fault := _obstacle(path):
            raise TfsError(f"cannot write it: {fault}", location)
        if target.is_file() and any(Path(p).exists() and target.samefile(p) for p in inputs):
            raise TfsError(
                "this command reads this file and would replace it; choose another name", location
            )
    except OSError as error:
        raise TfsError(f"cannot write it: {error.strerror}", location) from error


def _obstacle(path: str | os.PathLike[str]) -> str | None:
    target = Path(path)
    if not os.fspath(path):
        return "the file's name is empty"
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        return "it is a folder"
    if not target.parent.is_dir():
        return "its folder does not exist"
    return "it is read-only" if target.exists() and not os.access(target, os.W_OK) else None


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Readers see the old file or the new one, whole, even if the writer is killed."""
    check_output(path, ())
    target = Path(path)
    try:
        # A pipe, a device or a stream that the shell has opened cannot be replaced.
        if target.exists() and (not target.is_file() or str(target).startswith(_STREAMS)):
            with target.open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(target)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise TfsError(f"cannot write it: {error.strerror}", Location(str(path))) from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(data)
        with suppress(FileNotFoundError):
            mode = target.stat().st_mode
            with suppress(PermissionError):  # some file systems have no modes
                draft.chmod(mode & 0o777)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
