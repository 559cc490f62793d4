"""A lexicon's forms against a gold file."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from tfs.display import Displayed
from tfs.forms import Form
from tfs.syntax.gold import read_gold
from tfs.unimorph import split_tags, tag_key

Cell = frozenset[str]
Gold = dict[str, dict[Cell, list[Form]]]  # by lemma, then by cell


def cell_of(tags: Iterable[str]) -> frozenset[str]:
    """Tags match in any order and any case. A colon between tags is a common slip for `;`."""
    return _cell_of(tuple(tags))


@lru_cache(maxsize=1 << 15)
def _cell_of(tags: tuple[str, ...]) -> frozenset[str]:
    return frozenset(tag_key(part) for tag in tags for part in split_tags(tag.casefold(), ":;"))


def word_cell(tags: Iterable[str]) -> Cell:
    """As `cell_of`, but a tag counts as often as it stands: CAUS;CAUS is not CAUS."""
    return _word_cell(tuple(tags))


@lru_cache(maxsize=1 << 15)
def _word_cell(tags: tuple[str, ...]) -> Cell:
    counts = Counter(key for tag in tags for key in cell_of([tag]))
    return frozenset(key + ";" * again for key in counts for again in range(counts[key]))


def spelled(cell: Cell, known: Iterable[str]) -> tuple[str, ...] | None:
    """A cell's tags as a lexicon spells them. None if it lacks one."""
    tags: list[str] = []
    for tag in known:
        while cell_of([tag]) and word_cell([*tags, tag]) <= cell:
            tags.append(tag)
    return tuple(tags) if word_cell(tags) == cell else None


def load_gold(path: str | os.PathLike[str]) -> Gold:
    gold: Gold = {}
    seen = set()
    for lemma, word, tags, _ in read_gold(path):
        if (row := (lemma, word, cell := word_cell(tags))) not in seen:
            seen.add(row)
            gold.setdefault(lemma, {}).setdefault(cell, []).append(Form(lemma, word, tags))
    return gold


@dataclass(slots=True)
class Score(Displayed):
    """What `test` found: the forms that are `missing` and `extra` against a gold file.

    It is true if there are none. Only the cells that the gold file has are judged.
    """

    rows: int = 0
    cells: int = 0
    covered_cells: int = 0  # those for which an attested form is generated
    generated: int = 0
    missing: list[Form] = field(default_factory=list)
    extra: list[Form] = field(default_factory=list)
    unknown_lemmas: list[str] = field(default_factory=list)
    unknown_tags: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return not self.missing and not self.extra

    @property
    def produced(self) -> int:
        """How many of the gold file's rows the lexicon generates."""
        return self.rows - len(self.missing)

    @property
    def forms_per_cell(self) -> float:
        """The mean number of forms generated for a gold cell. Over 1 means variants."""
        return self.generated / (self.cells or 1)

    def to_rows(self) -> list[dict[str, str]]:
        """A dictionary for each wrong form, whose `fault` is "missing" or "extra"."""
        faults = {"missing": self.missing, "extra": self.extra}
        return [{"fault": kind, **form.to_row()} for kind in faults for form in faults[kind]]

    def to_json(self) -> dict[str, object]:
        """What `tfs test --json` prints."""
        names = ("rows", "produced", "cells", "covered_cells", "forms_per_cell")
        return {
            **{name: getattr(self, name) for name in (*names, "unknown_lemmas", "unknown_tags")},
            "missing": [form._asdict() for form in self.missing],
            "extra": [form._asdict() for form in self.extra],
        }

    def __str__(self) -> str:
        lines = [f"missing\t{form}" for form in self.missing]
        lines += [f"extra\t{form}" for form in self.extra]
        for kind, names in (("lemmas", self.unknown_lemmas), ("tags", self.unknown_tags)):
            if names:
                some = ", ".join(names[:5]) + (", …" if len(names) > 5 else "")
                lines.append(f"{kind} that are not in the lexicon ({len(names):,}): {some}")
        # Rounded down, so that 100% means all.
        share = 10_000 * self.produced // (self.rows or 1) / 100
        lines.append(
            f"{self.produced:,} of {self.rows:,} rows produced ({share:.2f}%), "
            f"{len(self.missing):,} missing, {len(self.extra):,} extra, "
            f"{self.forms_per_cell:.2f} forms a cell"
        )
        return "\n".join(lines)


def score(
    gold: Gold, generate: Callable[[str], Iterable[Form]], tags: Iterable[str] | None
) -> Score:
    """`generate` gives a lemma's forms, and none for a lemma that the lexicon lacks."""
    result, known = Score(), cell_of(tags or ())
    strange: dict[str, None] = {}
    for lemma, cells in gold.items():
        ours: dict[frozenset[str], dict[str, Form]] = {}
        for form in generate(lemma):
            ours.setdefault(word_cell(form.tags), {})[form.form] = form
        if not ours:
            result.unknown_lemmas.append(lemma)
        for cell, attested in cells.items():
            made = ours.get(cell) or _without_repeats(ours, attested)
            wanted = {form.form for form in attested}
            result.rows += len(attested)
            result.cells += 1
            result.generated += len(made)
            result.covered_cells += not wanted.isdisjoint(made)
            result.missing += [form for form in attested if form.form not in made]
            result.extra += [form for text, form in made.items() if text not in wanted]
            if tags is not None and not cell <= known:
                strange.update(
                    (tag, None) for tag in attested[0].tags if not cell_of([tag]) <= known
                )
    result.unknown_tags = list(strange)
    return result


def _without_repeats(ours: dict[Cell, dict[str, Form]], attested: list[Form]) -> dict[str, Form]:
    """A row with N;SG;SG is a slip if the cell N;SG has its form."""
    made = ours.get(cell_of(attested[0].tags), {})
    return made if any(form.form in made for form in attested) else {}
