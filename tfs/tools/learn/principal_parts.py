"""Principal parts: the fewest cells whose forms determine a word's other forms.

A word's *pattern* is its paradigm with variables for what all the forms share: *sing, sang, sung*
gives `_i_, _a_, _u_`. A pattern of another class is a *rival* of a word if it fits some of the
word's forms and gives others wrongly, as `_, _ed, _ed` fits *sing*. The principal parts must hold,
for every rival, a cell that it gets wrong. So they are a smallest hitting set.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.display import Displayed
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.tools.diff.changes import sources
from tfs.tools.diff.versions import Version
from tfs.tools.gold import Cell, word_cell
from tfs.tools.learn.readings import common_substring
from tfs.tools.listed import Entry

_STEPS = 200_000  # of the exact search, after which the greedy answer stands
_SLOT = "\0"


class Word(NamedTuple):
    lemma: str
    forms: tuple[str, ...]


class Paradigm(NamedTuple):
    """The entries that have the same cells."""

    name: str  # the tags that all the cells have, or else the commonest
    entries: int
    cells: int
    parts: list[str]  # the tags of each principal part
    is_minimal: bool  # False if the search for fewer was cut short
    examples: list[Word]  # the parts of a word from each of the largest classes


@dataclass(slots=True, repr=False)
class PrincipalParts(Displayed):
    """`paradigms` has the largest first. `skipped` names the classes too large to list."""

    paradigms: list[Paradigm]
    skipped: list[str]

    def to_json(self) -> dict[str, object]:
        """What `tfs learn --json` prints."""
        paradigms = [
            {**each._asdict(), "examples": [word._asdict() for word in each.examples]}
            for each in self.paradigms
        ]
        return {"paradigms": paradigms, "skipped": self.skipped}

    def __str__(self) -> str:
        lines = []
        for name, entries, cells, parts, is_minimal, examples in self.paradigms:
            size = f"{counted(entries, 'entry', 'entries')}, {counted(cells, 'cell')}"
            found = "at most " * (not is_minimal) + counted(len(parts), "principal part")
            lines.append(f"{name}: {size}, {found}")
            rows = [parts, *(word.forms for word in examples)]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        if self.skipped:
            lines.append(f"left out, with too many cells to list: {', '.join(self.skipped)}")
        return "\n".join(lines or ["no entry has more than one cell"])

    __repr__ = __str__


def principal_parts(engines: Engines, progress: Progress | None = None) -> PrincipalParts:
    tables: dict[frozenset[Cell], _Table] = {}
    skipped, groups = [], engines.entries.groups
    for done, solved in enumerate(Version(engines).solved(groups)):
        if progress:
            progress(done, len(groups))
        if solved.is_large:
            skipped.append(solved.group.name)
            continue
        rules: dict[frozenset[Cell], object] = {}
        for row, lemma in enumerate(solved.group.lemmas):
            forms: dict[Cell, str] = {}
            tags: dict[Cell, tuple[str, ...]] = {}
            for form in Entry(solved, row).forms():
                tags[cell := word_cell(form.tags)] = form.tags
                forms[cell] = min(form.form, forms.get(cell, form.form))
            if len(cells := frozenset(forms)) > 1:
                if cells not in rules:
                    rules[cells] = frozenset((c, frozenset(sources(solved, c))) for c in cells)
                table = tables.setdefault(cells, _Table(tags))
                word = Word(lemma, tuple(forms[cell] for cell in table.tags))
                # Where an entry lists several stems, its class does not say how they differ.
                table.add(word, rules[cells] if len(solved.group.slots) < 2 else None)
    found = sorted((table.paradigm() for table in tables.values()), key=lambda p: -p.entries)
    return PrincipalParts(found, [*dict.fromkeys(skipped)])


class _Table:
    def __init__(self, tags: dict[Cell, tuple[str, ...]]) -> None:
        self.tags = tags
        self._words: dict[tuple[object, tuple[str, ...]], Word] = {}  # by class and pattern
        self._sizes = Counter[tuple[object, tuple[str, ...]]]()

    def add(self, word: Word, word_class: object) -> None:
        pattern = _pattern(word.forms)
        key = word_class or pattern, pattern
        self._words.setdefault(key, word)
        self._sizes[key] += 1

    def paradigm(self) -> Paradigm:
        tags, words = [*self.tags.values()], [*self._words.values()]
        columns = [tuple(word.forms[cell] for word in words) for cell in range(len(tags))]
        # Of cells that always have the same form one is enough, and the lemma's own comes first.
        cells = sorted(
            {column: columns.index(column) for column in columns}.values(),
            key=lambda cell: -sum(word.forms[cell] == word.lemma for word in words),
        )
        needs = {(1 << len(cells)) - 1}  # the stem must show somewhere
        patterns: dict[tuple[str, ...], set[object]] = defaultdict(set)
        for word_class, pattern in self._words:
            patterns[pattern].add(word_class)
        for pattern, classes in patterns.items():
            pieces = [pattern[cell].split(_SLOT) for cell in cells]
            for (own, _), word in self._words.items():
                if own not in classes:  # within a class, the sound rules tell patterns apart
                    needs.update(_differences(pieces, [word.forms[cell] for cell in cells]))
        chosen, is_minimal = smallest_hitting_set(needs - {0})
        parts = [cell for bit, cell in enumerate(cells) if chosen >> bit & 1]
        shared = [tag for tag in tags[0] if all(tag in each for each in tags)]
        shared = shared or [Counter(tag for each in tags for tag in each).most_common(1)[0][0]]
        by_class = {key[0]: self._words[key] for key, _ in self._sizes.most_common()[::-1]}
        usual = [self._words[key] for key, _ in self._sizes.most_common()]
        examples = [word for word in usual if word in by_class.values()][:3]
        return Paradigm(
            ";".join(shared),
            self._sizes.total(),
            len(tags),
            [";".join(tags[cell]) for cell in parts],
            is_minimal,
            [Word(word.lemma, tuple(word.forms[cell] for cell in parts)) for word in examples],
        )


def _pattern(forms: tuple[str, ...]) -> tuple[str, ...]:
    if not (shared := common_substring([*dict.fromkeys(forms)])):
        return forms
    before, _, after = zip(*(form.partition(shared) for form in forms), strict=True)
    return tuple(a + _SLOT + b for a, b in zip(_pattern(before), _pattern(after), strict=True))


def _values(pieces: list[str], form: str) -> Iterator[tuple[str, ...]]:
    """The ways to fill the places between a pattern's pieces so that they spell a form."""
    if len(pieces) == 1:
        yield from [()] if form == pieces[0] else []
    elif form.startswith(pieces[0]) and form.endswith(pieces[-1]):
        rest = form[len(pieces[0]) :]
        last = len(rest) - len(pieces[-1])
        for end in range(max(last, 1) if len(pieces) == 2 else 1, last + 1):
            if rest.startswith(pieces[1], end):
                yield from ((rest[:end], *more) for more in _values(pieces[1:], rest[end:]))


def _differences(pattern: list[list[str]], forms: list[str]) -> Iterator[int]:
    """For each way that a pattern fits some of the forms, the cells that it gets wrong, as bits."""
    right: dict[tuple[str, ...], int] = defaultdict(int)
    for bit, (pieces, form) in enumerate(zip(pattern, forms, strict=True)):
        for values in _values(pieces, form):
            right[values] |= 1 << bit
    return ((1 << len(forms)) - 1 - cells for cells in right.values())


def smallest_hitting_set(sets: set[int]) -> tuple[int, bool]:
    """The fewest bits that meet every set, the lower the better, and whether that is proved."""
    needs: list[int] = []
    for need in sorted(sets, key=lambda need: (need.bit_count(), need)):
        if not any(other & need == other for other in needs):
            needs.append(need)
    steps = 0

    def bits(need: int) -> list[int]:
        return [1 << at for at in range(need.bit_length()) if need >> at & 1]

    def search(unmet: list[int], size: int) -> int | None:
        nonlocal steps
        if not unmet:
            return 0
        for bit in bits(unmet[0]) if size else ():
            if (steps := steps + 1) > _STEPS:
                break
            if (rest := search([need for need in unmet if not need & bit], size - 1)) is not None:
                return bit | rest
        return None

    for size in range(len(needs) + 1):
        if (found := search(needs, size)) is not None:
            return found, steps <= _STEPS
    found = 0
    while needs := [need for need in needs if not need & found]:
        found |= Counter(bit for need in needs for bit in bits(need)).most_common(1)[0][0]
    return found, False
