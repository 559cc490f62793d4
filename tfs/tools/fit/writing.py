"""The fitted entries as a TDL file that includes the lexicon, and as a table beside it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from tfs.errors import Location, TfsError
from tfs.logic.grammar import Grammar
from tfs.shipped import shipped_folder
from tfs.syntax.writer import quoted
from tfs.tools.fit.report import Fitted

_OTHER_FORMATS = (".tsv", ".csv", ".tfsc", ".twolc", ".twol")
# A table would take these for a quoted cell, a comment, a template or a boundary, or trim them.
_NO_CELL = re.compile(r'["#+]|^[/\s]|\s$|^$')


def check_name(output: Path) -> None:
    """Refuse a file that could not be loaded."""
    if output.suffix.lower() in _OTHER_FORMATS:
        text = "the entries are written as TDL; give the file a name in .tdl"
        raise TfsError(text, Location(str(output)))


def table_beside(output: Path) -> Path:
    """Not `words.tsv` for `words.tdl`, since that is a likely name for the given forms."""
    return output.with_name(f"{output.stem}.entries.tsv")


def suits_a_table(fitted: Fitted) -> bool:
    cells = (fitted.lemma, fitted.entry.type, *fitted.entry.strings.values())
    return not any(map(_NO_CELL.search, cells))


def as_table(entries: list[Fitted]) -> str:
    paths = list(dict.fromkeys(path for fitted in entries for path in fitted.entry.strings))
    has_guesses = any(fitted.guesses for fitted in entries)
    lines = ["\t".join(["type", "LEMMA", *paths, *["#guessed"] * has_guesses])]
    for fitted in entries:
        strings = fitted.entry.strings
        cells = [fitted.entry.type, fitted.lemma, *[strings.get(path, "") for path in paths]]
        if has_guesses:
            cells.append(" ".join(guess.path for guess in fitted.guesses))
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n"


def as_tdl(entries: list[Fitted], grammar: Grammar, output: Path, table: Path | None) -> str:
    lines = ["; Entries found by tfs fit.", "", f":include {quoted(_name(grammar.top, output))}."]
    if table:
        lines.append(f":include {quoted(table.name)}.")
    if entries:
        lines += ["", ":begin :instance.", "", *_entries(entries, grammar), "", ":end :instance."]
    return "\n".join(lines) + "\n"


def _name(lexicon: Path, output: Path) -> str:
    """How the output finds the lexicon: as a shipped one, in its own folder, or by a full path."""
    lexicon, folder = lexicon.resolve(), output.parent.resolve()
    if lexicon.parent == shipped_folder().resolve():
        beside = (folder / lexicon.name, folder / lexicon.stem)
        if not any(path.is_file() and path != folder / output.name for path in beside):
            return lexicon.stem
    if lexicon.is_relative_to(folder) and not output.is_symlink():
        return lexicon.relative_to(folder).as_posix()
    return lexicon.as_posix()


def _entries(entries: list[Fitted], grammar: Grammar) -> Iterator[str]:
    taken = {*grammar.statuses, *grammar.defined}
    for fitted in entries:
        plain = re.sub(r"[^\w-]+", "_", fitted.lemma)
        names = (f"{plain}_{n}" if n > 1 else plain for n in count(1))
        name = next(
            name
            for name in names
            if name.lower() not in taken and grammar.hierarchy.find(name.lower()) is None
        )
        taken.add(name.lower())
        rows = [f"LEMMA {quoted(fitted.lemma)}"]
        rows += [f"{path} {_template(text)}" for path, text in fitted.entry.strings.items()]
        yield f"{name} := {fitted.entry.type} & [ {', '.join(rows)} ]."
        yield from (f"  ; {guess}" for guess in fitted.guesses)


def _template(text: str) -> str:
    escaped = re.sub(r'[{}%/";#|]', r"%\g<0>", text)
    return f"/{{{escaped}}}/" if text else "/0/"
