"""The description length of a lexicon, and of gold data given it. Shorter is better."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from math import log2
from pathlib import Path
from typing import NamedTuple

from tfs.logic.references import subterms
from tfs.shipped import shipped_folder
from tfs.syntax import terms
from tfs.syntax.document import Table
from tfs.tools.diff.changes import Change
from tfs.tools.diff.draft import Draft
from tfs.tools.diff.edits import Edits
from tfs.tools.gold import Score
from tfs.tools.lengths import LETTER, correction_bits

# A string in braces or quotes counts by its letters. Brackets and conjunctions only group.
_SYMBOLS = re.compile(r'\{([^}]*)\}|"([^"]*)"|%.|\w[\w-]*|[-<=>/@|]{2,}|[^\s\[\]()/&,]')
_WITHOUT = 2  # symbols, to exempt something from a rule


class Length(NamedTuple):
    lexicon: float
    data: float | None = None  # None without gold data

    @property
    def total(self) -> int:
        return round(self.lexicon) + round(self.data or 0)

    def to_json(self) -> dict[str, int | None]:
        data = None if self.data is None else round(self.data)
        return {"lexicon": round(self.lexicon), "data": data, "total": self.total}


def symbols(text: str) -> int:
    """How many a piece of TDL has."""
    return sum(max(len(braced or quoted), 1) for braced, quoted in _SYMBOLS.findall(text))


def _size(definition: terms.Definition) -> int:
    size = 1
    for term, _ in subterms(definition.term):
        if isinstance(term, terms.Template):
            size += symbols(definition.source.text[term.at : term.end])
        elif isinstance(term, terms.String):
            size += max(len(term.text), 1)
        elif isinstance(term, terms.Avm):
            size += sum(len(path) for path, _, _ in term.rows)
        elif isinstance(term, terms.Directive):
            size += 1 + len(term.arguments)
        else:
            size += not isinstance(term, terms.Conjunction)
    return size


def _table_bits(table: Table) -> float:
    """Each kind of row is spelled once. After that it costs less the more often it is chosen."""
    kinds = Counter(table.types)
    choices = sum(n * log2(len(table.types) / n) for n in kinds.values())
    letters = sum(sum(map(len, column)) for column in table.columns)
    return choices + LETTER * (letters + sum(map(symbols, kinds)))


def lexicon_bits(draft: Draft) -> float:
    """All but `std`, which every lexicon has."""
    standard = shipped_folder() / "std"
    definitions = [d for each in (*draft.types.values(), *draft.instances.values()) for d in each]
    files = {name for name in {d.source.name for d in definitions} if Path(name).parent != standard}
    size = sum(_size(d) for d in definitions if d.source.name in files)
    return LETTER * size + sum(map(_table_bits, draft.tables))


def edited_bits(draft: Draft, edits: Edits, before: float) -> float:
    """As if the edits were written by hand, with `without` for what the draft does by copies."""
    new, size = edits.draft, 0
    for old, edited in ((draft.types, new.types), (draft.instances, new.instances)):
        for key, definitions in old.items():
            if edited[key] is not definitions:
                size += sum(map(_size, edited[key])) - sum(map(_size, definitions))
    size += sum(_size(definition) for key in new.appended for definition in new.types[key])
    size += _WITHOUT * len(new.originals)
    # An entry's exemption has a marker, whose name was counted in the entry.
    size += sum(_WITHOUT - (each.members not in draft.types) for each in edits.exemptions)
    tables = (pair for pair in zip(draft.tables, new.tables, strict=True) if pair[0] is not pair[1])
    return before + LETTER * size + sum(_table_bits(b) - _table_bits(a) for a, b in tables)


def rule_bits(draft: Draft) -> dict[str, float]:
    """What each rule costs: its definition, and its name wherever that is written."""
    named = Counter[str]()
    for definitions in (*draft.types.values(), *draft.instances.values()):
        for term, _ in (part for d in definitions for part in subterms(d.term)):
            names = term.arguments if isinstance(term, terms.Directive) else [term]
            named.update(name.key for name in names if isinstance(name, terms.Name))
    for table in draft.tables:
        named.update(re.findall(r"[\w-]+", " ".join(set(table.types)).lower()))
    sizes = {rule: sum(map(_size, draft.types[rule])) + named[rule] for rule in draft.rules()}
    return {rule: LETTER * size for rule, size in sizes.items()}


def data_bits(score: Score) -> float:
    return correction_bits((form.form for form in score.missing), len(score.extra))


def added_data_bits(changes: Iterable[Change]) -> float:
    def bits(made: tuple[str, ...], attested: tuple[str, ...]) -> float:
        return correction_bits(sorted({*attested} - {*made}), len({*made} - {*attested}))

    return sum(
        bits(change.after, change.attested) - bits(change.before, change.attested)
        for change in changes
        if change.attested is not None
    )
