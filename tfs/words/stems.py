"""The strings that a paradigm reads for one entry: tested, and split where a cell splits them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from tfs.logic.patterns import matches
from tfs.words.graph import Stems, StringTest, Template, WordClass

Fits = Callable[[Template, str], bool]  # whether a template admits a lexical string


def readings(stems: Stems, word_class: WordClass, entry: int, fits: Fits) -> list[tuple[str, ...]]:
    """Each way to give a start's `Stem` arcs their strings. None, if the entry lacks its cells.

    There are several only where a stem can be split in several ways.
    """
    if not all(passes(test, word_class.strings[test.column][entry]) for test in stems.tests):
        return []
    return columns(stems, [column[entry] for column in word_class.slots], fits)


def columns(stems: Stems, slots: Sequence[str | None], fits: Fits) -> list[tuple[str, ...]]:
    """The same for some slots, with no tests. A slot that is not read may be left open, as None."""
    known = {n: text for n, text in enumerate((*slots, *stems.constants)) if text is not None}

    def admits(number: int, string: str) -> bool:
        return all(fits(template, string) for n, template in stems.conditions if n == number)

    ways = [known] if all(map(admits, known, known.values())) else []
    for whole, parts in stems.splits:
        if ways and whole in ways[0]:
            ways = [cut for way in ways for cut in _cuts(way[whole], parts, way, admits)]
    return list(dict.fromkeys(tuple(way[number] for number in stems.read) for way in ways))


def passes(test: StringTest, string: str) -> bool:
    if isinstance(test.literal, str):
        return (string == test.literal) == test.holds
    return all(matches(pattern, string) for pattern in test.literal) == test.holds


def _cuts(
    string: str, parts: Sequence[int], known: dict[int, str], admits: Callable[[int, str], bool]
) -> Iterator[dict[int, str]]:
    if not parts:
        if not string:
            yield known
        return
    first, *others = parts
    for end in range(len(string) + 1) if others else (len(string),):
        head = string[:end]
        if known[first] == head if first in known else admits(first, head):
            yield from _cuts(string[end:], others, {**known, first: head}, admits)
