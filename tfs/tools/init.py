"""A new lexicon, copied from the shipped starter."""

from __future__ import annotations

import os
from pathlib import Path

from tfs.errors import Location, TfsError
from tfs.shipped import shipped_folder

_FILES = ("lexicon.tdl", "words.tsv", "gold.tsv")


def init(path: str | os.PathLike[str] = ".") -> list[Path]:
    """Write a starter lexicon, its table of words and its gold file, and return their paths.

    `path` is their folder, which is made if need be, or else the lexicon's own name, ending in
    `.tdl`. If any of the files exists, none is written.
    """
    given = Path(path)
    top = given if given.suffix.lower() == ".tdl" else given / _FILES[0]
    targets = [top, *map(top.with_name, _FILES[1:])]
    if taken := next(filter(os.path.lexists, targets), None):
        raise TfsError("this file exists, so nothing was written; name another folder", _at(taken))
    written: list[Path] = []
    try:
        top.parent.mkdir(parents=True, exist_ok=True)
        for name, target in zip(_FILES, targets, strict=True):
            with target.open("xb") as file:  # fails even on a file that was made just now
                written.append(target)
                file.write((shipped_folder() / "starter" / name).read_bytes())
    except OSError as error:
        for target in written:
            target.unlink()
        why = "it is not a folder" if os.path.isfile(top.parent) else error.strerror  # noqa: PTH113
        raise TfsError(f"cannot write in it: {why}", _at(top.parent)) from error
    return targets


def _at(path: Path) -> Location:
    return Location(str(path))
