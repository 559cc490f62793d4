"""How files are written."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tfs.errors import Location, TfsError

_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/")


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


def is_stream(target: Path) -> bool:
    """A pipe, a device or a stream that the shell has opened cannot be replaced."""
    return target.exists() and (not target.is_file() or str(target).startswith(_STREAMS))


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Readers see the old file or the new one, whole, even if the writer is killed."""
    check_output(path, ())
    target = Path(path)
    try:
        if is_stream(target):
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
