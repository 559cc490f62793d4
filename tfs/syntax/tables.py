"""Tables as spreadsheets save them: a lexicon's entries, and UniMorph's gold files."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Iterator
from itertools import islice, repeat

from tfs.errors import Location, Message, TfsError
from tfs.syntax.collector import collector_paused
from tfs.syntax.decoding import read_source
from tfs.syntax.document import Table
from tfs.syntax.faults import IDENTIFIER
from tfs.syntax.source import Source

Row = tuple[int, list[str]]  # the line, and the cells without the space around them

_SEPARATORS = "\t,;|"
_TYPE_COLUMNS = ("type", "class")
_HEAD = 30  # rows in which a header is sought
_MOST_MESSAGES = 20
_GOLD_COLUMNS = (
    {"lemma", "lemmas", "lemmata", "lexeme", "headword"},
    {"form", "forms", "word", "wordform", "word form", "inflected", "inflected form", "inflection"},
    {"tags", "tag", "features", "feats", "msd", "unimorph", "cell"},
)


def read_table(source: Source) -> tuple[Table | None, list[Message]]:
    """The entries under a header that names the type column and feature paths."""
    try:
        separator, header_line, header = _find_header(source)
        type_column, paths = _columns(header, Location(source.name, header_line))
        return _entries(source, separator, header_line, header, type_column, paths)
    except TfsError as error:
        return None, [error.message]


def _find_header(source: Source) -> tuple[str, int, list[str]]:
    """The first row of several cells that names the type column. Rows above it are a title."""
    found = []
    for separator in _separators(source):
        for line, cells in _head(source, separator):
            if len(cells) > 1 and any(cell.lower() in _TYPE_COLUMNS for cell in cells):
                found.append((separator, line, cells))
                break
    if not found:
        raise TfsError(
            "the table has no header; its first row must name the column `type` and a feature "
            "path for each other column, separated by tabs, commas or semicolons",
            Location(source.name, 1),
        )
    return min(found, key=lambda header: header[1])


def _columns(header: list[str], location: Location) -> tuple[int, dict[int, tuple[str, ...]]]:
    names = [cell.lower() for cell in header]
    # Beside a column `type`, one called `class` is the feature CLASS.
    type_column = names.index("type" if "type" in names else "class")
    paths: dict[int, tuple[str, ...]] = {}
    for column, cell in enumerate(header):
        if column == type_column or not cell:
            continue
        path = tuple(feature.strip() for feature in cell.upper().split("."))
        if not all(re.fullmatch(IDENTIFIER, feature) for feature in path):
            text = f"the heading {cell!r} is not a feature path such as MORPH.STEM"
            raise TfsError(f"{text}; rename or remove the column", location)
        if path in paths.values() or names[column] == names[type_column]:
            raise TfsError(f"two columns are headed {cell}; rename or remove one", location)
        paths[column] = path
    return type_column, paths


def _entries(
    source: Source,
    separator: str,
    header_line: int,
    header: list[str],
    type_column: int,
    paths: dict[int, tuple[str, ...]],
) -> tuple[Table, list[Message]]:
    width = max([type_column, *paths]) + 1
    unnamed = [column for column in range(width) if not header[column]]
    lines: list[int] = []
    kept: list[str] = []  # row after row
    faults = []
    plain = None if unnamed else _plain_cells(source, separator, header_line, width)
    if plain and {"", header[type_column]}.isdisjoint(plain[type_column::width]):
        kept, lines = plain, [*range(header_line + 1, header_line + 1 + len(plain) // width)]
    for line, cells in () if kept else _rows(source, separator):
        if line <= header_line or cells == header:
            continue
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
            kept += cells[:width]
    messages = [Message(text, Location(source.name, at)) for at, text in faults[:_MOST_MESSAGES]]
    if rest := faults[_MOST_MESSAGES:]:
        text = f"{len(rest):,} more rows from here on do not fit the header"
        messages.append(Message(text, Location(source.name, rest[0][0])))
    columns = [kept[column::width] for column in paths]
    types = kept[type_column::width]
    return Table(source.name, header_line, list(paths.values()), types, columns, lines), messages


def _plain_cells(source: Source, separator: str, header_line: int, width: int) -> list[str] | None:
    """All cells below the header, split in one go, if no row has a quote or another width."""
    rows = _lines(source.text.rstrip("\n"))[header_line:]
    body = separator.join(rows)
    if '"' in body or set(map(str.count, rows, repeat(separator))) != {width - 1}:
        return None
    return [*map(str.strip, body.split(separator))]


@collector_paused()
def read_gold(path: str | os.PathLike[str]) -> list[tuple[str, str, tuple[str, ...], int]]:
    """Lemma, form, tags as written, and line, for each row of a UniMorph file."""
    source = read_source(path)
    separator = _gold_separator(source)
    first_line, width, order = _gold_layout(source, separator)
    lemma_at, form_at, tags_at = order
    last = max(order)
    # Tags that hold the separator spill into further cells, unless they were quoted.
    spills = separator == ";" and tags_at == width - 1
    gold = []
    known: dict[str, tuple[str, ...]] = {}
    for line, cells in _rows(source, separator):
        if line < first_line:
            continue
        if len(cells) <= last or not (cells[lemma_at] and cells[form_at] and cells[tags_at]):
            raise TfsError(
                "expected a lemma, a form and tags, separated by tabs; fill in or remove this row",
                Location(source.name, line),
            )
        if len(cells) > width and separator != "\t" and not spills and any(cells[width:]):
            raise TfsError(
                f"this row has over {width} cells; put quotes around one that holds {separator!r}",
                Location(source.name, line),
            )
        written = ";".join(cells[tags_at:]) if spills else cells[tags_at]
        if written not in known:
            known[written] = tuple(filter(None, map(str.strip, written.split(";"))))
        gold.append((cells[lemma_at], cells[form_at], known[written], line))
    if not gold:
        raise TfsError("there is no row of lemma, form and tags in it", Location(source.name, 1))
    return gold


def _gold_separator(source: Source) -> str:
    """The one that gives most rows three cells. Tags hold semicolons, so those come last."""
    separators = _separators(source)
    for separator in separators.replace(";", ""):
        widths = [len(cells) for _, cells in _head(source, separator)]
        least = 2 if separator == "\t" else 3
        if 2 * sum(width >= least for width in widths) >= max(len(widths), 1):
            return separator
    return ";" if ";" in separators else separators


def _gold_layout(source: Source, separator: str) -> tuple[int, int, tuple[int, ...]]:
    """The first line of data, the number of columns, and those of lemma, form and tags."""
    head = list(_head(source, separator))
    for line, cells in head:
        names = [cell.lower() for cell in cells]
        found = [[i for i, name in enumerate(names) if name in known] for known in _GOLD_COLUMNS]
        width = max(column for column, name in enumerate(names, 1) if name)
        if all(found):
            return line + 1, width, tuple(columns[0] for columns in found)
        if width == 3 and 0 in found[0] and (1 in found[1] or 2 in found[2]):
            return line + 1, width, (0, 1, 2)
    # With no header, the rows of a single cell above the first of several are a title.
    line, cells = next((row for row in head if sum(map(bool, row[1])) > 1), (0, []))
    if len(cells) > 2 and ";" in cells[0] + cells[1] and ";" not in cells[2]:
        raise TfsError(
            "the tags are not in the third column; order the columns lemma, form, tags, "
            "or add a header that names them so",
            Location(source.name, line),
        )
    return line, 3, (0, 1, 2)


def _separators(source: Source) -> str:
    declared = re.match(r'"?sep=(.)"?[\t,; ]*$', source.text[:200].partition("\n")[0], re.I)
    return declared[1] if declared and declared[1] != '"' else _SEPARATORS


def _head(source: Source, separator: str) -> Iterator[Row]:
    """The first rows, as far as they can be read with this separator."""
    try:
        yield from islice(_rows(Source(source.name, source.text[: 1 << 16]), separator), _HEAD)
    except TfsError:
        return


def _lines(text: str) -> list[str]:
    """Without the zero-width and no-break spaces that come with text pasted from the web."""
    return text.replace("\u200b", "").replace("\xa0", " ").split("\n")


def _rows(source: Source, separator: str) -> Iterator[Row]:
    """The rows that are not empty. No word spans lines, so a row is a line."""
    lines = enumerate(_lines(source.text), 1)
    if len(_separators(source)) == 1:
        next(lines)
    for line, text in lines:
        if '"' in text:
            cells = _split_quoted(text, separator, Location(source.name, line))
        else:
            cells = text.split(separator)
        cells = [*map(str.strip, cells)]
        if any(cells):
            yield line, cells


def _split_quoted(text: str, separator: str, location: Location) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except (csv.Error, ValueError) as error:
        # Spaces may follow a closing quote, and tab-separated files often know no quoting.
        tight = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text)
        if tight != text:
            return _split_quoted(tight, separator, location)
        if separator == "\t":
            return text.split(separator)
        raise TfsError(
            "a quoted cell does not end on this line or before the next separator; close it, "
            'remove any line break in it, and write "" for a quote in it',
            location,
        ) from error
