"""A paradigm as tables. The dimensions are read off the tags, so no lexicon has to declare them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from tfs.forms import Form

Tags = tuple[str, ...]
_NUMBERS = ("SG", "DU", "PL")
_WIDEST = 6  # columns


@dataclass(frozen=True, slots=True)
class Grid:
    """`cells[row][column]` holds a cell's forms: none for a gap, several for variants."""

    caption: Tags
    columns: list[Tags]
    rows: list[Tags]
    cells: list[list[list[Form]]]

    def lines(self) -> list[list[str]]:
        """As plain text, with the columns' headings first."""
        body = [
            [label(row), *(", ".join(each.form for each in cell) or "—" for cell in cells)]
            for row, cells in zip(self.rows, self.cells, strict=True)
        ]
        return [[label(self.caption), *map(label, self.columns)], *body]


def label(tags: Iterable[str]) -> str:
    return " ".join(tags)


def grids(forms: Iterable[Form]) -> list[Grid]:
    """A table for each set of dimensions that cells have, and last a list of the odd cells."""
    cells: dict[Tags, list[Form]] = {}
    for form in forms:
        cells.setdefault(form.tags, []).append(form)
    dimension = _dimensions([*cells])
    blocks: dict[frozenset[int], list[Tags]] = {}
    for tags in cells:
        blocks.setdefault(frozenset(dimension[tag] for tag in tags), []).append(tags)
    tables = [block for block in blocks.values() if len(_varying(block, dimension)) > 1]
    odd = [tags for block in blocks.values() if block not in tables for tags in block]
    found = [_grid(b, _across(b, dimension), dimension, cells) for b in tables]
    return found + ([_grid(odd, set(), dimension, cells)] if odd else [])


def _dimensions(cells: list[Tags]) -> dict[str, int]:
    """Tags are of one dimension if one can take the other's place, and no cell has both."""
    groups = {tag: {tag} for tags in cells for tag in tags}
    company: dict[str, set[str]] = {tag: set() for tag in groups}
    rivals: dict[frozenset[str], list[str]] = {}
    for tags in cells:
        for tag in tags:
            others = frozenset(tags) - {tag}
            company[tag] |= others
            rivals.setdefault(others, []).append(tag)
    # The more tags two cells share, the better the evidence of their difference.
    for _, (first, *rest) in sorted(rivals.items(), key=lambda item: -len(item[0])):
        for tag in rest:
            joined = groups[first] | groups[tag]
            if all(company[member].isdisjoint(joined) for member in joined):
                groups.update(dict.fromkeys(joined, joined))
    numbers: dict[frozenset[str], int] = {}
    return {tag: numbers.setdefault(frozenset(each), len(numbers)) for tag, each in groups.items()}


def _shared(block: Sequence[Tags]) -> Tags:
    return tuple(tag for tag in block[0] if all(tag in tags for tags in block))


def _varying(block: list[Tags], dimension: dict[str, int]) -> set[int]:
    shared = _shared(block)
    return {dimension[tag] for tags in block for tag in tags if tag not in shared}


def _across(block: list[Tags], dimension: dict[str, int]) -> set[int]:
    """The dimensions of the columns. Person and number stay together, as in a grammar book."""
    varying = _varying(block, dimension)

    def size(chosen: set[int]) -> int:
        return len({tuple(tag for tag in tags if dimension[tag] in chosen) for tags in block})

    persons = {dimension[tag] for tag in dimension if tag.isdecimal()} & varying
    numbers = {dimension[tag] for tag in dimension if tag.upper() in _NUMBERS} & varying
    others = varying - persons - numbers
    if persons and others:
        return others if size(others) <= _WIDEST else persons | numbers
    if numbers and len(varying) == 2:
        return numbers
    choices = [{*some} for n in (1, 2) for some in combinations(sorted(varying), n)]

    def cost(chosen: set[int]) -> tuple[bool, int, int]:
        columns, rows = size(chosen), size(varying - chosen)
        return columns > _WIDEST, columns * rows, abs(rows - 2 * columns)

    return min((chosen for chosen in choices if chosen != varying), key=cost)


def _grid(
    block: list[Tags], across: set[int], dimension: dict[str, int], cells: dict[Tags, list[Form]]
) -> Grid:
    caption = _shared(block) if len(block) > 1 else ()
    places = {}
    for tags in block:
        own = [tag for tag in tags if tag not in caption]
        column = tuple(tag for tag in own if dimension[tag] in across)
        places[tuple(tag for tag in own if tag not in column), column] = cells[tags]
    rows, columns = (_in_order([place[side] for place in places]) for side in (0, 1))
    table = [[places.get((row, column), []) for column in columns] for row in rows]
    return Grid(caption, columns, rows, table)


def _in_order(headings: list[Tags]) -> list[Tags]:
    """As the lexicon lists them, but with the persons of one number together."""

    def split(tags: Tags) -> tuple[Tags, list[int], list[str]]:
        rest = tuple(t for t in tags if not t.isdecimal() and t.upper() not in _NUMBERS)
        numbers = [_NUMBERS.index(tag.upper()) for tag in tags if tag.upper() in _NUMBERS]
        return rest, numbers, [tag for tag in tags if tag.isdecimal()]

    first: dict[Tags, int] = {}
    for tags in headings:
        first.setdefault(split(tags)[0], len(first))
    return sorted(
        dict.fromkeys(headings), key=lambda tags: (first[split(tags)[0]], *split(tags)[1:])
    )
