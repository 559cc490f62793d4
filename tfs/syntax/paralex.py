"""A Paralex package (Beniamine et al. 2023), read as UniMorph's rows of lemma, form and tags."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from pathlib import Path

from tfs.errors import Location, TfsError
from tfs.syntax.decoding import read_source
from tfs.syntax.rows import rows_of, separators_of
from tfs.unimorph import split_tags

_NO_FORM = ("", "#DEF#", "#MISSING#")


def package_at(path: str | os.PathLike[str]) -> Path | None:
    """The package's metadata, if the path is that file or its folder."""
    given = Path(path)
    if not given.is_dir():
        return given if given.suffix.lower() == ".json" else None
    found = sorted(given.glob("*package.json")) or sorted(given.glob("*.json"))
    if len(found) != 1:
        text = "this folder has no single package.json; name that file, or a table of forms"
        raise TfsError(text, Location(str(given)))
    return found[0]


def read_paralex(package: Path) -> list[tuple[str, str, tuple[str, ...], Location]]:
    """Forms are orthographic if they can be, and a cell goes by its UniMorph tags if it has any."""
    tables = tables_of(package)
    forms = next((paths for paths in tables.values() if "lexeme" in _header(paths)), None)
    if not (forms := tables.get("forms", forms)):
        text = "no table of it has the columns lexeme, cell and orth_form or phon_form"
        raise TfsError(text, Location(str(package)))
    cells = {
        row.get("cell_id", ""): tuple(split_tags(row.get("unimorph", "")))
        for row, _ in _records(tables.get("cells", []))
    }
    if len(set(map(frozenset, cells.values()))) < len(cells):
        cells = {}  # the package tells apart cells that UniMorph does not
    records = list(_records(forms))
    is_spelled = any(row.get("orth_form", "") not in _NO_FORM for row, _ in records)
    rows = []
    for row, location in records:
        if not (row.get("lexeme") and row.get("cell")):
            raise TfsError("expected a lexeme and a cell; fill in or remove this row", location)
        form = row.get("orth_form", "") if is_spelled else row.get("phon_form", "").replace(" ", "")
        if form not in _NO_FORM:
            tags = cells.get(row["cell"]) or tuple(split_tags(row["cell"].upper(), "."))
            rows.append((row["lexeme"], form, tags, location))
    if not rows:
        raise TfsError("it has no orth_form and no phon_form", Location(str(forms[0]), 1))
    return rows


def tables_of(package: Path) -> dict[str, list[Path]]:
    """The files of each table, by its name."""
    try:
        resources = json.loads(read_source(package).text)["resources"]
        paths = {str(table["name"]): table.get("path", []) for table in resources}
        names = {name: [path] if isinstance(path, str) else path for name, path in paths.items()}
        return {
            name: [package.parent / path for path in own if path.lower().endswith((".csv", ".tsv"))]
            for name, own in names.items()
        }
    except json.JSONDecodeError as error:
        location = Location(str(package), error.lineno, error.colno)
        raise TfsError(f"this is not JSON: {error.msg.lower()}", location) from error
    except (KeyError, TypeError, AttributeError, RecursionError) as error:
        text = 'this is no Paralex package: expected "resources", each with a "name" and a "path"'
        raise TfsError(text, Location(str(package))) from error


def _header(paths: list[Path]) -> dict[str, str]:
    row = next((row for row, _ in _records([path for path in paths if path.is_file()])), {})
    return row if "cell" in row and row.keys() & {"orth_form", "phon_form"} else {}


def _records(paths: list[Path]) -> Iterator[tuple[dict[str, str], Location]]:
    for path in paths:
        source = read_source(path)
        rows = rows_of(source, max(separators_of(source), key=source.text.partition("\n")[0].count))
        _, header = next(rows, (0, []))
        for line, cells in rows:
            yield dict(zip(header, cells, strict=False)), Location(source.name, line)
