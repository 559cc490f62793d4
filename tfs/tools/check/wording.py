"""Phrases that the findings share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tfs.errors import Location, Message
from tfs.phrases import listing

CELLS_NAMED = 3  # in one message


def warning(text: str, location: Location | None) -> Message:
    return Message(text, location, "warning")


def notice(text: str, location: Location | None) -> Message:
    """What is no fault, but limits what has been checked."""
    return Message(text, location, "notice")


def joined(items: Iterable[object]) -> str:
    *others, last = dict.fromkeys(map(str, items))
    return f"{', '.join(others)} and {last}" if others else last


def cells_named(names: Iterable[str], total: int = 0) -> str:
    """As in `the cell V;SG`, or `the cells V;SG, V;PL and 4 more`. There may be more than names."""
    distinct = list(dict.fromkeys(names))
    if distinct == [""]:
        return "its only cell"
    named, total = distinct[:CELLS_NAMED], max(total, len(distinct))
    more = [f"{total - len(named):,} more"] * (total > len(named))
    return f"the cell{'s' * (total > 1)} {joined([*named, *more])}"


def likewise(lemmas: Sequence[str]) -> str:
    """A line that names the other entries with such a fault."""
    entries = "1 more entry has" if len(lemmas) == 1 else f"{len(lemmas):,} more entries have"
    return f"\n  {entries} such a fault: {listing(lemmas)}" if lemmas else ""
