"""A paradigm as tables. The dimensions are read off the tags, so no lexicon has to declare them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from tfs.forms import Form

Tags = tuple[str, ...]
_NUMBERS = ("SG", "DU", "PL")
_WIDEST = 6  # columns
_FULL = 0.85  # the share of its places that a table must fill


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


def grids(forms: Iterable[Form], declared: Sequence[str] = ()) -> list[Grid]:
    """As few well-filled tables as will do, and last a list of the odd cells.

    Headings go in the order in which their tags are `declared`, or else first used.
    """
    cells: dict[Tags, list[Form]] = {}
    for form in forms:
        cells.setdefault(form.tags, []).append(form)
    dimension = _dimensions([*cells])
    blocks: dict[frozenset[int], list[Tags]] = {}
    for tags in cells:
        blocks.setdefault(frozenset(dimension[tag] for tag in tags), []).append(tags)
    tables: list[list[Tags]] = []
    odd: list[Tags] = []
    for block in sorted(blocks.values(), key=len, reverse=True):
        # A voice or a degree may be marked by having no tag, so blocks can belong together.
        if host := next((table for table in tables if _takes(table, block, dimension)), None):
            host += block
        elif _fills(block, dimension):
            tables.append(block)
        else:
            odd += block
    order = [*dict.fromkeys((*declared, *dimension))]
    found = [_grid(table, _across(table, dimension), cells, order) for table in tables]
    return found + ([_grid(odd, set(), cells, order)] if odd else [])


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


def _count(block: list[Tags], chosen: set[str]) -> int:
    """How many headings these tags make."""
    return len({tuple(tag for tag in tags if tag in chosen) for tags in block})


def _places(block: list[Tags], dimension: dict[str, int]) -> int:
    """0 if the cells make no table."""
    across = _across(block, dimension)
    return _count(block, across) * _count(block, dimension.keys() - across) if across else 0


def _fills(block: list[Tags], dimension: dict[str, int]) -> bool:
    return len(block) >= _FULL * _places(block, dimension) > 0


def _takes(table: list[Tags], block: list[Tags], dimension: dict[str, int]) -> bool:
    """A single cell may close a gap, but is not worth a row or a column."""
    if len(block) == 1:
        return _places(table + block, dimension) == _places(table, dimension)
    return _fills(table + block, dimension)


def _across(block: list[Tags], dimension: dict[str, int]) -> set[str]:
    """The tags of the columns. Person and number stay together, as in a grammar book."""
    varying = {tag for tags in block for tag in tags} - {*_shared(block)}
    groups: dict[int, set[str]] = {}
    for tag in sorted(varying, key=dimension.__getitem__):
        groups.setdefault(dimension[tag], set()).add(tag)
    persons = {tag for tag in varying if tag.isdecimal()}
    numbers = {tag for tag in varying if tag.upper() in _NUMBERS}
    others = varying - persons - numbers
    if persons and others:
        return others if _count(block, others) <= _WIDEST else persons | numbers
    if numbers and len(groups) == 2:
        return numbers
    choices = [set[str]().union(*some) for n in (1, 2) for some in combinations(groups.values(), n)]

    def cost(chosen: set[str]) -> tuple[bool, int, int]:
        columns, rows = _count(block, chosen), _count(block, varying - chosen)
        return columns > _WIDEST, columns * rows, abs(rows - 2 * columns)

    return min((chosen for chosen in choices if chosen != varying), key=cost, default=set())


def _grid(
    block: list[Tags], across: set[str], cells: dict[Tags, list[Form]], order: list[str]
) -> Grid:
    caption = _shared(block) if len(block) > 1 else ()
    places = {}
    for tags in block:
        row = tuple(tag for tag in tags if tag not in caption and tag not in across)
        places[row, tuple(tag for tag in tags if tag in across)] = cells[tags]

    def rank(tags: Tags) -> tuple[list[int], ...]:
        """The persons of one number go together."""
        numbers = [_NUMBERS.index(tag.upper()) for tag in tags if tag.upper() in _NUMBERS]
        persons = [int(tag) for tag in tags if tag.isdecimal()]
        rest = [order.index(t) for t in tags if not t.isdecimal() and t.upper() not in _NUMBERS]
        return rest, numbers, persons

    rows, columns = (sorted(dict.fromkeys(p[side] for p in places), key=rank) for side in (0, 1))
    table = [[places.get((row, column), []) for column in columns] for row in rows]
    return Grid(caption, columns, rows, table)
