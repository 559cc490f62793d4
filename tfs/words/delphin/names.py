"""What a user may ask of lexical rules, read in one way for both engines."""

from __future__ import annotations

from collections.abc import Iterable
from unicodedata import normalize

from tfs.errors import Location, TfsError, suggestion


def rules_named(tags: str | Iterable[str] | None, known: Iterable[str]) -> list[str]:
    """Rules given as "past;neg" or as a sequence, in any case, spelled as in `known`."""
    rules = {name.lower(): name for name in known}
    text = tags if isinstance(tags, str) else " ".join(tags or ())
    names = normalize("NFC", text).replace(";", " ").replace(",", " ").split()
    for name in names:
        if name.lower() not in rules:
            raise TfsError(f"there is no lexical rule {name}{suggestion(name, [*rules.values()])}")
    return [rules[name.lower()] for name in names]


def no_depth(depth: int | None, location: Location | None) -> None:
    if depth is not None:
        text = "this grammar has lexical rules and no formations; leave the depth out"
        raise TfsError(text, location)
