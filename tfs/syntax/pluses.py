"""A plus in a table's stem: the morph boundary in `un+do`, but a letter in `C++`."""

from __future__ import annotations

import re
from unicodedata import category

from tfs.errors import Location, Message
from tfs.syntax.document import Table

# The lexical + is the boundary, so the letter is another lexical symbol, the full-width plus.
_LETTER_PLUS = ' "\uff0b":%+ '


def with_literal_pluses(cells: list[str], lemmas: list[str]) -> list[str]:
    """A column of stems, with a template in place of each whose pluses are letters."""
    if "+" not in "".join(lemmas):
        return cells
    return [
        _template(cell, _LETTER_PLUS) if _is_spelled_with_plus(cell, lemma) else cell
        for cell, lemma in zip(cells, lemmas, strict=True)
    ]


def doubtful_pluses(table: Table) -> list[Message]:
    """A warning if a plus that is read as a boundary may be meant as a letter, as in `Ctrl+C`."""
    columns = dict(zip(table.paths, table.columns, strict=True))
    lemmas = columns.get(("LEMMA",))
    doubtful = [
        (line, cell)
        for path, cells in columns.items()
        if lemmas and path[0] == "MORPH" and "+" in "".join(cells)
        for line, cell, lemma in zip(table.lines, cells, lemmas, strict=True)
        if _has_plus(cell) and ("+" in lemma or "++" in cell)
        if not _is_spelled_with_plus(cell, lemma)
    ]
    if not doubtful:
        return []
    line, cell = min(doubtful)
    more = f" (and so in {len(doubtful) - 1:,} more cells)" if doubtful[1:] else ""
    spelled = _template(cell, ' "plus":%+ ')
    text = (
        f"the + in {cell} is a morph boundary, which the forms do not show{more}; "
        f"if it is a letter, write the cell as {spelled}"
    )
    return [Message(text, Location(table.file, line), "warning")]


def _has_plus(cell: str) -> bool:
    return "+" in cell and not cell[0] == cell[-1] == "/"


def _is_spelled_with_plus(cell: str, lemma: str) -> bool:
    """Whether the pluses are the lemma's, where they cannot all be boundaries between morphs."""
    if not _has_plus(cell) or cell.count("+") != lemma.count("+"):
        return False
    padded = f" {lemma} "
    neighbours = (padded[at - 1] + padded[at + 1] for at, one in enumerate(padded) if one == "+")
    return any(category(one)[0] not in "LM" for one in "".join(neighbours))


def _template(cell: str, plus: str) -> str:
    escaped = re.sub("[%{}]", r"%\g<0>", cell)
    parts = (f"{{{part}}}" if part else "" for part in escaped.split("+"))
    return f"/ {plus.join(parts).strip()} /"
