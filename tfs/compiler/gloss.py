"""Interlinear glosses after the Leipzig rules, read off the alignment of a word's tapes."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.inflector import CompiledInflector, is_boundary
from tfs.compiler.tfsc import SLOT_END, TO_CELL, UNKNOWN
from tfs.forms import Form

_NUMBERS = ("SG", "DU", "PL")  # Leipzig rule 5 writes them after a person without a full stop

_Cell = tuple[str, ...]
_Affix = tuple[bool, str]  # whether it is a prefix, and its underlying form
_Uses = dict[_Affix, list[_Cell]]


class Gloss(NamedTuple):
    """An analysis in three lines, such as `bet-est`, `bet-st` and `beten-2SG`."""

    surface: str
    underlying: str
    gloss: str
    analysis: Form

    def __str__(self) -> str:
        return f"{self.surface}\n{self.underlying}\n{self.gloss}"


class _Segment(NamedTuple):
    lexical: str
    surface: str
    in_slot: bool


@dataclass
class _Morph:
    underlying: str = ""
    surface: str = ""
    in_slot: bool = False


class Glosser:
    def __init__(self, inflector: CompiledInflector) -> None:
        self._inflector = inflector
        # V.PTCP is a V, and so does not make V a tag that varies.
        self._cells = [tuple(".".join(tags).split(".")) if tags else () for tags in inflector.cells]
        self._uses: dict[tuple[tuple[int, ...], ...], _Uses] = {}

    def glosses(self, word: str, lemma: int, cell: int) -> list[Gloss]:
        """A gloss for each entry of the lemma that has `word` in the cell."""
        inflector, found = self._inflector, []
        analysis = Form(inflector.lemmas[lemma], word, inflector.cells[cell])
        for row in inflector.rows(lemma):
            morphs = self._morphs(row, cell, word)
            if morphs is None:
                continue
            paradigm = [self._cells[other] for other in inflector.cells_of(row)]
            affixes = _affixes(morphs)
            tags = _glossed_tags(self._cells[cell], paradigm, bool(affixes))
            uses = self._affix_uses(lemma) if len(affixes) > 1 else {}
            labels = iter(_labels(tags, [uses.get(affix, []) for affix in affixes]))
            line = [analysis.lemma if morph.in_slot else next(labels) for morph in morphs]
            found.append(
                Gloss(
                    normalize("NFC", "-".join(morph.surface or "Ø" for morph in morphs)),
                    normalize("NFC", "-".join(morph.underlying or "Ø" for morph in morphs)),
                    ".".join(filter(None, ["-".join(filter(None, line)), *labels])),
                    analysis,
                )
            )
        return list(dict.fromkeys(found))

    def _morphs(self, row: int, cell: int, word: str) -> list[_Morph] | None:
        segments = _align(self._inflector, row, cell, normalize("NFD", word))
        return None if segments is None else _morphs(segments)

    def _affix_uses(self, lemma: int) -> _Uses:
        """The cells in which each affix stands. Lemmas that inflect alike share the answer."""
        inflector, rows = self._inflector, self._inflector.rows(lemma)
        key = tuple(map(inflector.inflection, rows))
        if key not in self._uses:
            uses: _Uses = {}
            numbers = {tags: cell for cell, tags in enumerate(inflector.cells)}
            for _, word, tags in inflector.inflect(lemma, frozenset(), 1):
                for row in rows:
                    for affix in _affixes(self._morphs(row, numbers[tags], word) or []):
                        uses.setdefault(affix, []).append(self._cells[numbers[tags]])
            self._uses[key] = uses
        return self._uses[key]


def _align(inflector: CompiledInflector, row: int, cell: int, word: str) -> list[_Segment] | None:
    """A shortest path through the machine that spells the word."""
    start, symbols = inflector.program(row)
    Place = tuple[int, int, int]  # symbols read, state, characters spelled
    trail: dict[Place, tuple[Place, _Segment] | None] = {(0, start, 0): None}
    agenda = deque(trail)
    while agenda:
        read, state, spelled = place = agenda.popleft()
        for pair, now_read, target in inflector.arcs(symbols, read, state):
            if pair == TO_CELL:
                if target == cell and spelled == len(word):
                    segments = []
                    while step := trail[place]:
                        place = step[0]
                        segments.append(step[1])
                    return segments[::-1]
                continue
            lexical, surface = inflector.pairs[pair]
            if surface == UNKNOWN and spelled < len(word):
                lexical = surface = word[spelled]
            surface = normalize("NFD", surface)
            following = (now_read, target, spelled + len(surface))
            if following not in trail and word.startswith(surface, spelled):
                in_slot = read < now_read < len(symbols) and symbols[read] != ord(SLOT_END)
                trail[following] = (place, _Segment(lexical, surface, in_slot))
                agenda.append(following)
    return None


def _morphs(segments: list[_Segment]) -> list[_Morph]:
    """What a boundary surfaces as goes with the morph after it."""
    morphs = [_Morph()]
    for lexical, surface, in_slot in segments:
        if is_boundary(lexical, surface):
            morphs.append(_Morph(surface=surface))
        else:
            morphs[-1].underlying += lexical
            morphs[-1].surface += surface
            morphs[-1].in_slot |= in_slot
    morphs = [morph for morph in morphs if morph.underlying or morph.surface] or [_Morph()]
    if not any(morph.in_slot for morph in morphs):  # a listed form
        morphs[0].in_slot = True
    return morphs


def _affixes(morphs: list[_Morph]) -> list[_Affix]:
    stem = max((index for index, morph in enumerate(morphs) if morph.in_slot), default=0)
    return [(i < stem, morph.underlying) for i, morph in enumerate(morphs) if not morph.in_slot]


def _glossed_tags(tags: _Cell, paradigm: list[_Cell], has_affix: bool) -> list[str]:
    """Those that vary in the paradigm, and the number that goes with a person."""
    shown = {tag for tag in tags if not all(tag in cell for cell in paradigm)}
    if any(tag.isdecimal() for tag in shown):
        shown.update(tag for tag in tags if tag.upper() in _NUMBERS)
    if has_affix and not shown:  # a paradigm of one cell, whose first tag is the part of speech
        return [*tags[1:]] or [*tags]
    return [tag for tag in tags if tag in shown]


def _labels(tags: list[str], uses: list[list[_Cell]]) -> list[str]:
    """A label for each affix, from the cells that it stands in; or one for a word without any.

    A tag goes to the commonest affix that is never without it, or else to the last. An affix that
    gets none repeats its neighbour's, as the halves of a circumfix do.
    """
    shares: list[list[str]] = [[] for _ in uses or [[]]]
    for tag in tags:
        signs = [i for i, cells in enumerate(uses) if cells and all(tag in one for one in cells)]
        shares[max(signs, key=lambda i: len(uses[i]), default=-1)].append(tag)
    labelled = [index for index, share in enumerate(shares) if share] or [0]
    nearest = (min(labelled, key=lambda i: abs(i - index)) for index in range(len(shares)))
    return [_label(shares[index]) for index in nearest]


def _label(tags: list[str]) -> str:
    persons = [tag for tag in tags if tag.isdecimal()]
    numbers = [tag for tag in tags if tag.upper() in _NUMBERS]
    if len(persons) == len(numbers) == 1:
        tags = [tag + numbers[0] if tag in persons else tag for tag in tags if tag not in numbers]
    return ".".join(tags)
