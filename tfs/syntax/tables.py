"""Tables as spreadsheets save them: a lexicon's entries, and UniMorph's gold files."""

from __future__ import annotations

import os
import re
from itertools import dropwhile, repeat, takewhile
from operator import not_

from tfs.errors import Location, Message, TfsError
from tfs.syntax.collector import collector_paused
from tfs.syntax.decoding import read_source
from tfs.syntax.document import Table
from tfs.syntax.faults import IDENTIFIER
from tfs.syntax.rows import Row, head_of, lines_of, refuse_failed_formulas, rows_of, separators_of
from tfs.syntax.source import Source

_TYPE_COLUMNS = ("type", "class")
_LEAST_CELLS = 3  # a type, a lemma and a stem: with fewer, a tab has more likely been forgotten
_MOST_MESSAGES = 20
_GOLD_COLUMNS = (
    {"lemma", "lemmas", "lemmata", "lexeme", "headword"},
    {"form", "forms", "word", "wordform", "word form", "inflected", "inflected form", "inflection"},
    {"tags", "tag", "features", "feats", "msd", "unimorph", "cell"},
)


def read_table(source: Source) -> tuple[Table | None, list[Message]]:
    """The entries under a header that names the type column and feature paths."""
    try:
        refuse_failed_formulas(source)
        separator, header_line, header = _find_header(source)
        type_column, paths = _columns(header, Location(source.name, header_line))
        return _entries(source, separator, header_line, header, type_column, paths)
    except TfsError as error:
        return None, [error.message]


def is_table(source: Source) -> bool:
    """Spreadsheets also save tables as .txt, and there only the header tells."""
    if not source.name.lower().endswith(".txt"):
        return source.name.lower().endswith((".tsv", ".csv"))
    return any("lemma" in map(_heading, cells) for _, _, cells in _headers(source))


def _headers(source: Source) -> list[tuple[str, int, list[str]]]:
    """The first rows that have several cells and name the type column, under any separator."""
    return [
        (separator, line, cells)
        for separator in separators_of(source)
        for line, cells in head_of(source, separator)
        if len(cells) > 1 and any(_heading(cell) in _TYPE_COLUMNS for cell in cells)
    ]


def _find_header(source: Source) -> tuple[str, int, list[str]]:
    """Rows above the header are a title, which may well hold the word `class`."""
    found = _headers(source)
    if not found:
        raise TfsError(
            "the table has no header; its first row must name the column `type` and a feature "
            "path for each other column, separated by tabs, commas or semicolons",
            Location(source.name, 1),
        )
    return min(found, key=lambda header: ("lemma" not in map(_heading, header[2]), header[1]))


def _columns(header: list[str], location: Location) -> tuple[int, dict[int, tuple[str, ...]]]:
    names = [*map(_heading, header)]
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
    header_line: int,
    header: list[str],
    type_column: int,
    paths: dict[int, tuple[str, ...]],
) -> tuple[Table, list[Message]]:
    width = _width(header)
    unnamed = [column for column in range(width) if not header[column]]
    lines: list[int] = []
    kept: list[str] = []  # row after row
    faults = []
    plain = None if unnamed else _plain_cells(source, separator, header_line, width)
    if plain and {"", header[type_column]}.isdisjoint(plain[type_column::width]):
        kept, lines = plain, [*range(header_line + 1, header_line + 1 + len(plain) // width)]
    for line, cells in () if kept else rows_of(source, separator):
        if line <= header_line or cells == header:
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
            kept += cells[:width]
    messages = [Message(text, Location(source.name, at)) for at, text in faults[:_MOST_MESSAGES]]
    if rest := faults[_MOST_MESSAGES:]:
        text = f"{len(rest):,} more rows from here on do not fit the header"
        messages.append(Message(text, Location(source.name, rest[0][0])))
    columns = [kept[column::width] for column in paths]
    types = kept[type_column::width]
    return Table(source.name, header_line, list(paths.values()), types, columns, lines), messages


def _plain_cells(source: Source, separator: str, header_line: int, width: int) -> list[str] | None:
    """All cells below the header, split in one go, if every row is plain and of this width."""
    rows = lines_of(source.text.rstrip("\n"))[header_line:]
    body = separator.join(rows)
    if '"' in body or "#" in body or (separator != "\t" and "\t" in body):
        return None
    if set(map(str.count, rows, repeat(separator))) != {width - 1}:
        return None
    return [*map(str.strip, body.split(separator))]


@collector_paused()
def read_gold(path: str | os.PathLike[str]) -> list[tuple[str, str, tuple[str, ...], int]]:
    """Lemma, form, tags as written, and line, for each row of a UniMorph file."""
    source = read_source(path)
    refuse_failed_formulas(source)
    separator = _gold_separator(source)
    head = list(head_of(source, separator))
    header = next((row for row in head if _gold_columns(row[1])), None)
    first_line, width, order = _gold_layout(head, header)
    lemma_at, form_at, tags_at = order
    last = max(order)
    # Tags that hold the separator spill into further cells, unless they were quoted.
    spills = separator == ";" and tags_at == width - 1
    first_rows = [cells for line, cells in head if line >= first_line and len(cells) > last]
    if doubt := first_rows and _doubt(first_rows, width, order, separator, bool(header)):
        raise TfsError(doubt, Location(source.name, first_line))
    gold = []
    known: dict[str, tuple[str, ...]] = {}
    for line, cells in rows_of(source, separator):
        if line < first_line or (header and cells == header[1]):  # joined files repeat it
            continue
        if len(cells) > width and separator != "\t" and not spills and any(cells[width:]):
            raise TfsError(
                f"this row has over {width} cells; put quotes around one that holds {separator!r}",
                Location(source.name, line),
            )
        written = ";".join(cells[tags_at : None if spills else tags_at + 1])
        if written not in known:
            known[written] = tuple(filter(None, map(str.strip, written.split(";"))))
        if len(cells) <= last or not (cells[lemma_at] and cells[form_at] and known[written]):
            raise TfsError(
                "expected a lemma, a form and tags, separated by tabs; fill in or remove this row",
                Location(source.name, line),
            )
        gold.append((cells[lemma_at], cells[form_at], known[written], line))
    if not gold:
        raise TfsError("there is no row of lemma, form and tags in it", Location(source.name, 1))
    return gold


def _gold_separator(source: Source) -> str:
    """The one that gives most rows three cells. Tags hold semicolons, so those come last."""
    separators = separators_of(source)
    for separator in separators.replace(";", ""):
        widths = [len(cells) for _, cells in head_of(source, separator)]
        below_title = list(dropwhile((1).__eq__, widths))
        least = 2 if separator == "\t" else 3
        judged = below_title if 3 in below_title[:1] and len(below_title) < 3 else widths
        if 2 * sum(width >= least for width in judged) >= max(len(judged), 1):
            return separator
    return ";" if ";" in separators else separators


def _gold_columns(cells: list[str]) -> tuple[int, ...]:
    """The columns of lemma, form and tags, if this row is a header."""
    names = [_heading(cell) for cell in cells]
    found = [[i for i, name in enumerate(names) if name in known] for known in _GOLD_COLUMNS]
    if all(found):
        return tuple(columns[0] for columns in found)
    enough = 2 in found[2] or (0 in found[0] and 1 in found[1] and ";" not in "".join(cells))
    return (0, 1, 2) if enough and all(cells[:3]) and _width(cells) == 3 else ()


def _gold_layout(head: list[Row], header: Row | None) -> tuple[int, int, tuple[int, ...]]:
    """The first line of data, the number of columns, and those of lemma, form and tags."""
    if header:
        return header[0] + 1, _width(header[1]), _gold_columns(header[1])
    # With no header, the rows of a single cell above the first of several are a title.
    rows = list(dropwhile(lambda row: sum(map(bool, row[1])) < 2, head))
    margin = min((len([*takewhile(not_, cells)]) for _, cells in rows), default=0)
    if all(len(cells) < margin + 3 for _, cells in rows):
        margin = 0
    return rows[0][0] if rows else 1, margin + 3, (margin, margin + 1, margin + 2)


def _doubt(
    rows: list[list[str]], width: int, order: tuple[int, ...], separator: str, has_header: bool
) -> str | None:
    """Why the first rows, though they fit the layout, seem to mean something else."""
    tags = [cells[order[2]] for cells in rows]
    bare = separator != ";" and ";" not in "".join(tags)
    if bare and not has_header and all(";" in "".join(cells) for cells in rows):
        return (
            "the tags are not in the third column; order the columns lemma, form, tags, "
            "or add a header that names them so"
        )
    further = [cell for cells in rows for cell in cells[width:] if cell]
    if bare and separator == "\t" and any(cell.isupper() for cell in further):
        return "the tags are spread over several columns; join them with ; in one"
    if has_header:
        return None
    if separator == ";" and all(len(cells[0].split()) > 2 for cells in rows):
        return "the columns seem to be separated by spaces, which forms may hold; use tabs"
    others = ";".join(tags[1:])
    is_odd = not tags[0].isupper() and tags[0].upper() not in others.split(";")
    if is_odd and others.isupper() and tags[0].replace(" ", "").isalpha():
        return "this row seems to be a header; remove it, or name the columns lemma, form, tags"
    return None


def _heading(cell: str) -> str:
    return cell.lower().lstrip("# ")


def _width(cells: list[str]) -> int:
    return max(column for column, cell in enumerate(cells, 1) if cell)
