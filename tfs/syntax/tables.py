"""Reads a table of entries: a header of feature paths, and a row for each word."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from itertools import repeat
from sys import intern

from tfs.errors import Location, Message, TfsError
from tfs.syntax.document import Table
from tfs.syntax.patterns import IDENTIFIER
from tfs.syntax.pluses import doubtful_pluses
from tfs.syntax.rows import (
    Row,
    head_of,
    heading_of,
    lines_of,
    refuse_failed_formulas,
    rows_of,
    separators_of,
    width_of,
    with_index_skipped,
)
from tfs.syntax.source import Source

TABLE_SUFFIXES = (".tsv", ".csv", ".tab")
_TYPE_COLUMNS = ("type", "class")
_LEAST_CELLS = 3  # a type, a lemma and a stem: with fewer, a tab has more likely been forgotten
_MOST_MESSAGES = 20
_BLOCK = 1 << 14  # characters


def read_table(source: Source) -> tuple[Table | None, list[Message]]:
    """The entries under a header that names the type column and feature paths."""
    try:
        refuse_failed_formulas(source)
        separator, header_line, written = _find_header(source)
        header = with_index_skipped((header_line, written), source, separator)
        type_column, paths = _columns(header, Location(source.name, header_line))
        table, faults = _entries(
            source, separator, (header_line, written), header, type_column, paths
        )
        return table, faults + doubtful_pluses(table)
    except TfsError as error:
        return None, [error.message]


def is_table(source: Source) -> bool:
    """Spreadsheets also save tables as .txt, and there only the header tells."""
    if not source.name.lower().endswith(".txt"):
        return source.name.lower().endswith(TABLE_SUFFIXES)
    return any("lemma" in map(heading_of, cells) for _, _, cells in _headers(source))


def _headers(source: Source) -> list[tuple[str, int, list[str]]]:
    """The first rows that have several cells and name the type column, under any separator."""
    return [
        (separator, line, cells)
        for separator in separators_of(source)
        for line, cells in head_of(source, separator)
        if len(cells) > 1 and any(heading_of(cell) in _TYPE_COLUMNS for cell in cells)
    ]


def _find_header(source: Source) -> tuple[str, int, list[str]]:
    """Rows above the header are a title, which may well hold the word `class`."""
    found = _headers(source)
    if not found:
        raise TfsError(
            "the table has no header; its first row must name the column `type` and a feature "
            "path for each other column, separated by tabs, commas or semicolons; a table of "
            "segments has a column `symbol`",
            Location(source.name, 1),
        )
    return min(found, key=lambda header: ("lemma" not in map(heading_of, header[2]), header[1]))


def _columns(header: list[str], location: Location) -> tuple[int, dict[int, tuple[str, ...]]]:
    names = [*map(heading_of, header)]
    # Beside a column `type`, one called `class` is the feature CLASS.
    type_column = names.index("type" if "type" in names else "class")
    paths: dict[int, tuple[str, ...]] = {}
    for column, cell in enumerate(header):
        if column == type_column or cell[:1] in ("", "#"):
            continue
        path = tuple(feature.strip() for feature in cell.upper().split("."))
        if not all(re.fullmatch(IDENTIFIER, feature) for feature in path):
            text = f"the heading {cell!r} is not a feature path such as MORPH.STEM"
            raise TfsError(f"{text}; rename it, or put # before it to skip it", location)
        if path in paths.values() or names[column] == names[type_column]:
            raise TfsError(f"two columns are headed {cell}; rename or remove one", location)
        paths[column] = path
    return type_column, paths


def _entries(
    source: Source,
    separator: str,
    header_row: Row,
    header: list[str],
    type_column: int,
    paths: dict[int, tuple[str, ...]],
) -> tuple[Table, list[Message]]:
    header_line, written = header_row
    width = width_of(header)
    unnamed = [column for column in range(width) if not header[column]]
    plain = None if unnamed else _plain_table(source, separator, header_line, header, type_column)
    if plain and plain[0]:
        below = range(header_line + 1, header_line + 1 + len(plain[0]))
        columns = [plain[column] for column in paths]
        types = plain[type_column]
        return Table(source.name, header_line, list(paths.values()), types, columns, below), []
    lines = array("i")
    kept: list[str] = []  # row after row
    faults = []
    for line, cells in rows_of(source, separator):
        if line <= header_line or cells == written:
            continue
        if separator == "\t" and len(cells) >= max(_LEAST_CELLS, type_column + 1):
            cells += [""] * (width - len(cells))  # editors trim the tabs at the end of a line
        if len(cells) < width or (len(cells) > width and any(cells[width:])):
            remedy = (
                "add the missing cells, even if they are empty"
                if len(cells) < width
                else f"put quotes around a cell that holds {separator!r}"
            )
            faults.append(
                (line, f"the header has {width} columns, this row {len(cells)}; {remedy}")
            )
        elif not cells[type_column]:
            faults.append((line, f"this row's {header[type_column]} is empty; name a type there"))
        elif unnamed and any(cells[column] for column in unnamed):
            faults.append((line, "this row fills a column with no heading; name the column"))
        else:
            lines.append(line)
            cells[type_column] = intern(cells[type_column])
            kept += cells[:width]
    messages = [Message(text, Location(source.name, at)) for at, text in faults[:_MOST_MESSAGES]]
    if rest := faults[_MOST_MESSAGES:]:
        text = f"{len(rest):,} more rows from here on do not fit the header"
        messages.append(Message(text, Location(source.name, rest[0][0])))
    columns = [kept[column::width] for column in paths]
    types = kept[type_column::width]
    return Table(source.name, header_line, list(paths.values()), types, columns, lines), messages


def _plain_table(
    source: Source, separator: str, header_line: int, header: list[str], type_column: int
) -> list[list[str]] | None:
    """The columns below the header, if every row is plain, has a type and is as wide as it."""
    width = width_of(header)
    columns: list[list[str]] = [[] for _ in range(width)]
    above = header_line
    for block in _blocks(source.text):
        rows = lines_of(block)
        rows, above = rows[above:], max(0, above - len(rows))
        if not rows:
            continue
        body = separator.join(rows)
        if '"' in body or "#" in body or (separator != "\t" and "\t" in body):
            return None
        if set(map(str.count, rows, repeat(separator))) != {width - 1}:
            return None
        cells = body.split(separator)
        for number, column in enumerate(columns):
            stripped = map(str.strip, cells[number::width])
            column += map(intern, stripped) if number == type_column else stripped
    return columns if {"", header[type_column]}.isdisjoint(columns[type_column]) else None


def _blocks(text: str) -> Iterator[str]:
    """Some whole lines at a time, so that a long table is not held as rows and as cells too."""
    start, last = 0, len(text.rstrip("\n"))
    while start < last:
        end = text.find("\n", start + _BLOCK, last)
        end = last if end < 0 else end
        yield text[start:end]
        start = end + 1
