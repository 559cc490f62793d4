"""A table's text as rows of cells, whatever program saved it."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice
from unicodedata import normalize

from tfs.errors import Location, TfsError
from tfs.syntax.source import Source

Row = tuple[int, list[str]]  # the line, and the cells without the space around them

_SEPARATORS = "\t,;|"
_HEAD = 30  # rows in which a header is sought
_FAILED_FORMULA = r"(?m)(?:^|[\t,;])\"?(#NAME\?|#VALUE!|#REF!|#N/A)\"?(?:$|[\t,;])"

# The soft hyphen, the zero-width space, the word joiner, and the marks of writing direction.
_LAYOUT_MARKS = (
    "\xad\u200b\u2060\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
)
# These spell words in Persian and in Indic scripts, but not at the edge of a word in Latin, Greek
# or Cyrillic letters.
_JOINERS = "\u200c\u200d"
_EUROPEAN = "0-9A-Za-z\xc0-\u052f\u1e00-\u1fff"
_INVISIBLE = (
    rf"(?<!%)[{_LAYOUT_MARKS}]|(?<=[{_EUROPEAN}])[{_JOINERS}]+(?![\w{_JOINERS}])"
    rf"|(?<![\w%{_JOINERS}])[{_JOINERS}]+(?=[{_EUROPEAN}])"
)
_WRAPPING = r"(?m)\x1b\[[0-9;]*[mK]|^```\w*[ \t]*$"  # a terminal's colours, and Markdown's fences
_NO_HEADING = (
    r"|Unnamed: \d+(?:\.\d+)?|\.\.\.\d+"  # as pandas and R's readr call a column with none
)


def separators_of(source: Source) -> str:
    declared = re.match(r'"?sep=(.)"?[\t,; ]*$', source.text[:200].partition("\n")[0], re.I)
    return declared[1] if declared and declared[1] != '"' else _SEPARATORS


def head_of(source: Source, separator: str) -> Iterator[Row]:
    """The first rows, as far as they can be read with this separator."""
    try:
        yield from islice(rows_of(Source(source.name, source.text[: 1 << 16]), separator), _HEAD)
    except TfsError:
        return


def lines_of(text: str) -> list[str]:
    """Without the invisible characters and no-break spaces that come with pasted text."""
    if not text.isascii() and any(map(text.__contains__, _LAYOUT_MARKS + _JOINERS)):
        text = normalize("NFC", re.sub(_INVISIBLE, "", text))
    if "\x1b" in text or "```" in text:
        text = re.sub(_WRAPPING, "", text)
    return text.replace("\xa0", " ").split("\n")


def rows_of(source: Source, separator: str) -> Iterator[Row]:
    """The rows but for empty ones and # comments. No word spans lines, so a row is a line."""
    lines = enumerate(lines_of(source.text), 1)
    if len(separators_of(source)) == 1:
        next(lines)
    for line, text in lines:
        if '"' in text:
            cells = _split_quoted(text, separator, Location(source.name, line))
        else:
            cells = text.split(separator)
        cells = [*map(str.strip, cells)]
        if "\t" in text and (separator != "\t" or '"' in text) and "\t" in "".join(cells):
            raise TfsError("a cell holds a tab; remove it", Location(source.name, line))
        if any(cells) and not (cells[0][:1] == "#" and not any(cells[1:])):
            yield line, cells


def _split_quoted(text: str, separator: str, location: Location) -> list[str]:
    if separator == "\t" and text.split(separator).count('"') > 1:  # the quote itself is the word
        return text.split(separator)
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


def refuse_failed_formulas(source: Source) -> None:
    """A spreadsheet takes `-en` for a formula, and saves the error in its place."""
    if "#" in source.text and (found := re.search(_FAILED_FORMULA, source.text)):
        raise TfsError(
            f"a spreadsheet has put {found[1]} in place of a cell; format the column as text, "
            "and type the cell again",
            Location(source.name, source.locate(found.start(1)).line),
        )


def with_index_skipped(header: Row, source: Source, separator: str) -> list[str]:
    """The headings, with `#` over the columns in which pandas and R number the rows.

    Their heading is empty, or R's `write.table` leaves it out, so that the header is a cell short.
    """
    line, headings = header
    rows = [cells for at, cells in head_of(source, separator) if at > line and cells != headings]

    def is_index(column: int) -> bool:
        return all(re.fullmatch(r"\d[\d.]*", "".join(cells[column : column + 1])) for cells in rows)

    longer = [cells for cells in rows if len(cells) == len(headings) + 1]
    if headings[0] and longer == rows and any(cells[-1] for cells in rows) and is_index(0):
        return ["#", *headings]
    return [
        "#" if re.fullmatch(_NO_HEADING, heading) and is_index(column) else heading
        for column, heading in enumerate(headings)
    ]


def heading_of(cell: str) -> str:
    return cell.lower().lstrip("# ")


def width_of(cells: list[str]) -> int:
    return max(column for column, cell in enumerate(cells, 1) if cell)
