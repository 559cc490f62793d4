"""A gold file: UniMorph's rows of lemma, form and tags, as spreadsheets save them."""

from __future__ import annotations

import os
import re
from itertools import dropwhile, takewhile
from operator import not_

from tfs.errors import Location, TfsError
from tfs.syntax.collector import collector_paused
from tfs.syntax.decoding import read_source
from tfs.syntax.rows import (
    Row,
    head_of,
    heading_of,
    refuse_failed_formulas,
    rows_of,
    separators_of,
    width_of,
    with_index_skipped,
)
from tfs.syntax.source import Source
from tfs.unimorph import is_balanced, split_tags

_COLUMNS = (
    {"lemma", "lemmas", "lemmata", "lexeme", "headword"},
    {"form", "forms", "word", "wordform", "word form", "inflected", "inflected form", "inflection"},
    {"tags", "tag", "features", "feats", "msd", "unimorph", "cell"},
)
_NUMBERED = (["0", "1", "2"], ["v1", "v2", "v3"], ["x1", "x2", "x3"])  # by pandas and by R


@collector_paused()
def read_gold(path: str | os.PathLike[str]) -> list[tuple[str, str, tuple[str, ...], int]]:
    """Lemma, form, tags as written, and line, for each row of a UniMorph file."""
    source = read_source(path)
    refuse_failed_formulas(source)
    separator = _separator(source)
    head = [(line, _rejoined(cells, separator)) for line, cells in head_of(source, separator)]
    header = next((row for row in head if _columns(row[1])), None)
    headings = header and (header[0], with_index_skipped(header, source, separator))
    first_line, width, order = _layout(head, headings)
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
        if len(cells) > width:
            cells = _rejoined(cells, separator)
        if len(cells) > width and separator != "\t" and not spills and any(cells[width:]):
            raise TfsError(
                f"this row has over {width} cells; put quotes around one that holds {separator!r}",
                Location(source.name, line),
            )
        written = ";".join(cells[tags_at : None if spills else tags_at + 1])
        if written not in known:
            if not is_balanced(written):
                text = f"a bracket in the tags {written} has no partner; write them as in NOM(1,SG)"
                raise TfsError(text, Location(source.name, line))
            known[written] = tuple(split_tags(written))
        if len(cells) <= last or not (cells[lemma_at] and cells[form_at] and known[written]):
            raise TfsError(
                "expected a lemma, a form and tags, separated by tabs; fill in or remove this row",
                Location(source.name, line),
            )
        gold.append((cells[lemma_at], cells[form_at], known[written], line))
    lemmas, tags = (
        {row[0] for row in gold},
        {tag.upper() for cell in known.values() for tag in cell},
    )
    for line, cells in head:
        if line < first_line and (line, cells) != header and _is_data(cells, lemmas, tags):
            remedy = "move it below the header" if header else "separate them as in the other rows"
            raise TfsError(
                f"this row seems to hold a lemma, a form and tags; {remedy}, "
                "or put # before it if it is a title",
                Location(source.name, line),
            )
    if not gold:
        raise TfsError("there is no row of lemma, form and tags in it", Location(source.name, 1))
    return gold


def _is_data(title: list[str], lemmas: set[str], tags: set[str]) -> bool:
    """Whether what stands in a title's place is rather a row, such as `go went V;PST`."""
    words = split_tags(re.sub(r"\s*;\s*", ";", " ".join(title)), " ,|\u3000")
    if not words or words[0].startswith("#"):
        return False
    last = split_tags(words[-1])
    if len(words) + len(last) < 4:
        return False
    is_known = [tag.upper() in tags and not tag.isdecimal() for tag in last]
    if len(last) > 1:
        return any(is_known) or words[-1].isupper()
    is_inflected = words[0] in lemmas or words[0][:2] == words[1][:2]
    return any(is_known) or (is_inflected and words[-1].isupper())


def _rejoined(cells: list[str], separator: str) -> list[str]:
    """The cells, with a tag such as `NOM(1,SG)` whole again where its comma was not quoted."""
    if separator == ",":
        for at, cell in enumerate(cells):
            if re.search(r"\w\(", cell) and not is_balanced(cell):
                return [*cells[:at], *split_tags(",".join(cells[at:]), ",")]
    return cells


def _separator(source: Source) -> str:
    """The one that gives most rows three cells. Tags hold semicolons, so those come last."""
    separators = separators_of(source)
    for separator in separators.replace(";", ""):
        widths = [len(_rejoined(cells, separator)) for _, cells in head_of(source, separator)]
        below_title = list(dropwhile((1).__eq__, widths))
        least = 2 if separator == "\t" else 3
        judged = below_title if 3 in below_title[:1] and len(below_title) < 3 else widths
        if 2 * sum(width >= least for width in judged) >= max(len(judged), 1):
            return separator
    return ";" if ";" in separators else separators


def _columns(cells: list[str]) -> tuple[int, ...]:
    """The columns of lemma, form and tags, if this row is a header."""
    names = [heading_of(cell) for cell in cells]
    if names[-3:] in _NUMBERED:
        return tuple(range(len(names)))[-3:]
    found = [[i for i, name in enumerate(names) if name in known] for known in _COLUMNS]
    if all(found):
        return tuple(columns[0] for columns in found)
    enough = 2 in found[2] or (0 in found[0] and 1 in found[1] and ";" not in "".join(cells))
    return (0, 1, 2) if enough and all(cells[:3]) and width_of(cells) == 3 else ()


def _layout(head: list[Row], header: Row | None) -> tuple[int, int, tuple[int, ...]]:
    """The first line of data, the number of columns, and those of lemma, form and tags."""
    if header:
        return header[0] + 1, width_of(header[1]), _columns(header[1])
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
    is_odd = not tags[0].isupper() and tags[0].upper() not in split_tags(others)
    if is_odd and others.isupper() and tags[0].replace(" ", "").isalpha():
        return "this row seems to be a header; remove it, or name the columns lemma, form, tags"
    return None
