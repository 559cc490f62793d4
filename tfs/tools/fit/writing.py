"""The fitted entries as a TDL file that includes the lexicon."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from tfs.errors import Location, TfsError
from tfs.logic.grammar import Grammar
from tfs.shipped import shipped_folder
from tfs.syntax.writer import quoted
from tfs.tools.fit.report import Fit

_OTHER_FORMATS = (".tsv", ".csv", ".tfsc", ".twolc", ".twol")


def check_name(output: Path) -> None:
    """Refuse a file that could not be loaded."""
    if output.suffix.lower() in _OTHER_FORMATS:
        text = "the entries are written as TDL; give the file a name in .tdl"
        raise TfsError(text, Location(str(output)))


def as_tdl(fit: Fit, grammar: Grammar, output: Path) -> str:
    lines = ["; Entries found by tfs fit.", "", f":include {quoted(_name(grammar.top, output))}."]
    if fit.entries:
        lines += ["", ":begin :instance.", "", *_entries(fit, grammar), "", ":end :instance."]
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


def _entries(fit: Fit, grammar: Grammar) -> Iterator[str]:
    taken = {*grammar.statuses, *grammar.defined}
    for fitted in fit.entries:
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
