"""Phrases that the findings share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tfs.errors import Location, Message
from tfs.phrases import listing

_CELLS = 3  # named in one message


def warning(text: str, location: Location | None) -> Message:
    return Message(text, location, "warning")


def joined(items: Iterable[object]) -> str:
    *others, last = dict.fromkeys(map(str, items))
    return f"{', '.join(others)} and {last}" if others else last


def cells_named(names: Iterable[str]) -> str:
    """As in `the cell V;SG`, or `the cells V;SG, V;PL and 4 more`."""
    distinct = list(dict.fromkeys(names))
    if distinct == [""]:
        return "its only cell"
    more = [f"{len(distinct) - _CELLS} more"] * (len(distinct) > _CELLS)
    return f"the cell{'s' * (len(distinct) > 1)} {joined([*distinct[:_CELLS], *more])}"


def likewise(lemmas: Sequence[str]) -> str:
    """A line that names the other entries with such a fault."""
    entries = "1 more entry has" if len(lemmas) == 1 else f"{len(lemmas):,} more entries have"
    return f"\n  {entries} such a fault: {listing(lemmas)}" if lemmas else ""


def spelled(symbols: Iterable[str]) -> str:
    return "".join(symbols) or "(empty)"
