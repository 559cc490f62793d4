"""What a worker says of a name under the cursor, as plain text."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from tfs.errors import TfsError
from tfs.lexicon import Lexicon
from tfs.tools.lineage import Lineage

_LINES = 60
_DEPTH = 3  # of features in an expanded structure
_EXAMPLES = 6


def of_lemma(lexicon: Lexicon, lemma: str) -> str:
    """Its paradigm. Of a class that is too large to list, a grid shows the first cells."""
    with suppress(TfsError):
        return _shortened(str(lexicon.show(lemma, view="paradigm")).splitlines())
    return _shortened(f"{row.form}  {';'.join(row.tags)}" for row in lexicon.generate(lemma))


def of_type(lexicon: Lexicon, lineage: Lineage, key: str) -> str:
    """The docstring and the expansion, after the forms if it is an entry."""
    shown = _shortened(str(lexicon.show(key, view="avm", depth=_DEPTH)).splitlines())
    first = ""
    with suppress(TfsError):
        if lemma := _lemma(lexicon, lineage, key):
            first = of_lemma(lexicon, lemma)
    return f"{first}\n\n{shown}".strip()


def _lemma(lexicon: Lexicon, lineage: Lineage, key: str) -> str | None:
    if lineage.grammar.instances.get(key) and lineage.grammar.statuses[key] == "lex-entry":
        return key
    structure = lexicon.structure(key)
    if not structure or "LEMMA" not in structure.features:  # type: ignore[union-attr]
        return None
    return structure["LEMMA"].string  # type: ignore[index]


def of_rule(lexicon: Lexicon, rule: str, classes: list[str]) -> str:
    """The lexicon's own words that would differ without it; or else a string that it rejects."""
    with suppress(TfsError):
        rows = lexicon.diff(detach=[(rule, each) for each in classes]).to_rows()
        firsts = {row["lemma"]: row for row in rows[::-1] if row["removed"] or row["added"]}
        lines = [
            f"  {row['lemma']} {row['cell']}: {row['removed'] or 'no form'}"
            f" (without it: {row['added'] or 'no form'})"
            for row in islice(reversed(firsts.values()), _EXAMPLES)
        ]
        if lines:
            return "\n".join(["examples:", *lines])
    _, _, witness = str(lexicon.compare(rule, "allomorphy")).partition("B but not A:")
    return witness and f"example:{witness}"


def _shortened(lines: Iterable[str]) -> str:
    kept = list(islice(lines, _LINES + 1))
    return "\n".join([*kept[:_LINES], *["..."] * (len(kept) > _LINES)])
