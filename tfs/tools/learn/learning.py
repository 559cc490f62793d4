"""The call that reads, searches and writes."""

from __future__ import annotations

import os
from itertools import count
from pathlib import Path
from string import ascii_uppercase

from tfs.errors import Location, TfsError
from tfs.files import check_output, write_atomically
from tfs.progress import Progress
from tfs.syntax.collector import collector_paused
from tfs.tools.learn.harmony import find_vowels
from tfs.tools.learn.phonology.analysis import find_phonology, read_inventory
from tfs.tools.learn.phonology.search import RULE_STEPS
from tfs.tools.learn.phonology.writing import Spelling
from tfs.tools.learn.report import Learned
from tfs.tools.learn.search import STEPS, Search
from tfs.tools.learn.tables import read_rows, tabulate
from tfs.tools.learn.writing import Writer

_GREEK = "ΓΔΘΛΞΠΣΦΨΩ"


@collector_paused()
def learn(
    forms: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    segments: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Learned:
    """Write a lexicon that produces the given forms, and fills the other cells of their tables.

    `forms` is a file of UniMorph rows, or a Paralex package. `output` ends in `.tdl`, and the
    entries go beside it: those of `nouns.tdl` in `nouns-entries.tsv`.

    With `segments`, a table of their features, it finds underlying forms and ordered rules in place
    of classes. The rows that those need go in `nouns-segments.tsv`.
    """
    lexicon = Path(output)
    if lexicon.suffix.lower() != ".tdl":
        text = "the lexicon is written as TDL; give the file a name in .tdl"
        raise TfsError(text, Location(os.fspath(output)))
    table = lexicon.with_name(f"{lexicon.stem}-entries.tsv")
    rows, files = read_rows(forms)
    sounds = lexicon.with_name(f"{lexicon.stem}-segments.tsv")
    for path in (lexicon, table, sounds) if segments else (lexicon, table):
        check_output(path, [*files, segments] if segments else files)
    parts, warnings = tabulate(rows)
    words = {row[1] for row in rows}
    letters = {letter for row in rows for letter in row[0] + row[1]}
    symbols = [symbol for symbol in ascii_uppercase + _GREEK if symbol not in letters]
    vowels = find_vowels(words)
    steps = count(1)

    def step() -> None:
        if progress:
            progress(next(steps), ((RULE_STEPS if segments else STEPS) + 1) * len(parts))

    writer, bits = Writer(parts, vowels), 0.0
    if segments:
        inventory, unknown = read_inventory(segments, rows)
        warnings += unknown
        spelling = Spelling(inventory, writer.names)
        writer.include(sounds.name)
    for part in parts:
        if segments:
            found = find_phonology(part, inventory, step)
            writer.add(part, found, spelling.rules(found.rules, found.examples(part.lexemes)))
            bits += found.bits
        else:
            analysis = Search(*part.evidence(), vowels, symbols).run(step)
            writer.add(part, analysis)
            bits += analysis.bits
        step()
    if segments:
        write_atomically(sounds, spelling.table().encode())
    write_atomically(table, writer.table().encode())
    write_atomically(lexicon, writer.tdl(table.name).encode())
    lemmas = len({row[0] for row in rows})
    return Learned(
        lexicon, table, len(rows), lemmas, writer.classes, writer.listed, round(bits), warnings
    )
