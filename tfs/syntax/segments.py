"""A table of segments: a column of symbols, and a column for each feature.

It is short for TDL, and is read as that TDL, with each row on its own line so that messages name
the right one. `stops.tsv`, with the rows `p -` and `b +` under `symbol voice`, is

    + := *top*.  - := *top*.  stops-table := segment & [ VOICE *top* ] & (
      [ SYMBOL "p", VOICE - ]
    | [ SYMBOL "b", VOICE + ] ).
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from tfs.errors import Location, Message, TfsError
from tfs.syntax.patterns import IDENTIFIER, NAME_CHARACTER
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
from tfs.syntax.source import SegmentTable, Source
from tfs.syntax.terms import Avm, Conjunction, Definition
from tfs.syntax.writer import quoted

_SYMBOL_COLUMNS = ("symbol", "segment", "phoneme", "ipa")
_NOT_APPLICABLE = "0"
_SIGNS = {"\u2212": "-", "\u2013": "-", "\u2014": "-", "'-": "-", "'+": "+", "": _NOT_APPLICABLE}


def read_segments(source: Source) -> SegmentTable | None:
    """The table as TDL. None if it is a table of another kind."""
    found = _find_header(source)
    if found is None:
        return None
    refuse_failed_formulas(source)
    separator, (top, written) = found
    header = with_index_skipped((top, written), source, separator)
    symbol_column, features = _columns(header, Location(source.name, top))
    lines: dict[int, str] = {}
    symbols: dict[str, int] = {}
    table: dict[str, dict[str, str]] = {}
    for line, cells in rows_of(source, separator):
        if line <= top or cells == written:
            continue
        location = Location(source.name, line)
        _fit_to_header(cells, header, separator, location)
        symbol = _symbol(cells[symbol_column], symbols, location)
        row = {name: _value(cells[column], name, location) for column, name in features.items()}
        rows = "".join(f", {feature} {value}" for feature, value in row.items())
        lines[line] = f"{'|' if symbols else ' '} [ SYMBOL {quoted(symbol)}{rows} ]"
        symbols[symbol] = line
        table[symbol] = {feature: value.lower() for feature, value in row.items()}
    if not symbols:
        raise TfsError("the table has no segments; add a row for each", Location(source.name, top))
    name = "-".join([*re.findall(f"{NAME_CHARACTER}+", Path(source.name).stem), "table"])
    values = {value for row in table.values() for value in row.values()}
    declared = "".join(f"{value} := *top*.  " for value in sorted(values))
    introduced = ", ".join(f"{feature} *top*" for feature in features.values())
    lines[top] = f"{declared}{name} := segment & [ {introduced} ] & ("
    text = "\n".join(lines.get(line, "") for line in range(1, max(lines) + 1)) + " ).\n"
    return SegmentTable(source.name, text, table)


def shared_columns(definitions: list[Definition]) -> Iterator[Message]:
    """One type introduces each feature, so a column of two tables must be declared above both."""
    above = {feature for d in definitions if d.key == "segment" for feature in _features(d)}
    first: dict[str, str] = {}
    for table in (d for d in definitions if isinstance(d.source, SegmentTable)):
        name, own = table.source.name, [f for f in _features(table) if f not in above]
        if shared := [feature for feature in own if first.setdefault(feature, name) != name]:
            rows = ", ".join(f"{feature} *top*" for feature in shared)
            yield Message(
                f"{first[shared[0]]} also has a column {shared[0]}; join the two tables, or "
                f"declare what they share with segment :+ [ {rows} ].",
                Location(name, table.location.line),
            )


def _features(definition: Definition) -> list[str]:
    parts = definition.term.terms if isinstance(definition.term, Conjunction) else [definition.term]
    return [path[0] for part in parts if isinstance(part, Avm) for path, _, _ in part.rows]


def _find_header(source: Source) -> tuple[str, Row] | None:
    """A table of entries may have a column SYMBOL too, but it has one for LEMMA."""
    found = []
    for separator in separators_of(source):
        for line, cells in head_of(source, separator):
            headings = {*map(heading_of, cells)}
            if "lemma" in headings:
                return None
            if width_of(cells) > 1 and not headings.isdisjoint(_SYMBOL_COLUMNS):
                found.append((separator, (line, cells)))
    # A title above the header may hold the word too, but it has fewer cells.
    return max(found, key=lambda header: width_of(header[1][1]), default=None)


def _columns(header: list[str], location: Location) -> tuple[int, dict[int, str]]:
    names = [*map(heading_of, header)]
    symbol_column = next(names.index(name) for name in _SYMBOL_COLUMNS if name in names)
    features: dict[int, str] = {}
    for column, cell in enumerate(header):
        if column == symbol_column or cell[:1] in ("", "#"):
            continue
        feature = "-".join(cell.upper().split())
        if not re.fullmatch(IDENTIFIER, feature):
            text = f"the heading {cell!r} is not a feature's name such as VOICE"
            raise TfsError(f"{text}; rename it, or put # before it to skip it", location)
        if feature in ("SYMBOL", *features.values()):
            raise TfsError(f"two columns are headed {cell}; rename or remove one", location)
        features[column] = feature
    return symbol_column, features


def _fit_to_header(cells: list[str], header: list[str], separator: str, at: Location) -> None:
    width = width_of(header)
    if separator == "\t" and len(cells) > 1:
        cells += [""] * (width - len(cells))  # editors trim the tabs at the end of a line
    if len(cells) < width or any(cells[width:]):
        text = f"the header has {width} columns, this row {len(cells)}"
        raise TfsError(f"{text}; give it one cell for each, even if that is empty", at)
    if any(cell and not heading for cell, heading in zip(cells, header, strict=False)):
        raise TfsError("this row fills a column with no heading; name the column", at)


def _symbol(cell: str, earlier: dict[str, int], location: Location) -> str:
    if not cell:
        raise TfsError("this row has no symbol; fill it in", location)
    if cell in earlier:
        text = f"{cell} already has a row, on line {earlier[cell]}; remove or respell one"
        raise TfsError(text, location)
    if "+" in cell:
        raise TfsError(f"+ is the morph boundary, so {cell} is no segment; respell it", location)
    return cell


def _value(cell: str, feature: str, location: Location) -> str:
    value = "-".join(_SIGNS.get(cell, cell).split())
    if not re.fullmatch(IDENTIFIER, value):
        text = f"{cell!r} under {feature} is not one value; write +, -, 0 or a name such as labial"
        raise TfsError(f"{text}, or put # before the heading to skip the column", location)
    return value
