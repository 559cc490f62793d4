"""Interlinear glosses after the Leipzig rules, read off the alignment of a word's tapes."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.inflector import Inflector, is_boundary
from tfs.compiler.tfsc import SLOT_END, TO_CELL, UNKNOWN
from tfs.forms import Form

_NUMBERS = ("SG", "DU", "PL")  # Leipzig rule 5 writes them after a person without a full stop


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


def glosses(inflector: Inflector, word: str, lemma: int, cell: int) -> list[Gloss]:
    """A gloss for each entry of the lemma that has `word` in the cell."""
    found = []
    analysis = Form(inflector.lemmas[lemma], word, inflector.cells[cell])
    for row in inflector.rows(lemma):
        segments = _align(inflector, row, cell, normalize("NFD", word))
        if segments is None:
            continue
        paradigm = [inflector.cells[other] for other in inflector.cells_of(row)]
        varying = [tag for tag in analysis.tags if not all(tag in tags for tags in paradigm)]
        morphs = _morphs(segments)
        found.append(
            Gloss(
                normalize("NFC", "-".join(morph.surface or "Ø" for morph in morphs)),
                normalize("NFC", "-".join(morph.underlying or "Ø" for morph in morphs)),
                _gloss_line(analysis.lemma, _label(varying), morphs),
                analysis,
            )
        )
    return list(dict.fromkeys(found))


def _align(inflector: Inflector, row: int, cell: int, word: str) -> list[_Segment] | None:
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
    return [morph for morph in morphs if morph.underlying or morph.surface]


def _label(tags: list[str]) -> str:
    persons = [tag for tag in tags if tag.isdecimal()]
    numbers = [tag for tag in tags if tag.upper() in _NUMBERS]
    if len(persons) == len(numbers) == 1:
        tags = [tag + numbers[0] if tag in persons else tag for tag in tags if tag not in numbers]
    return ".".join(tags)


def _gloss_line(lemma: str, label: str, morphs: list[_Morph]) -> str:
    """Tags stand on the side of the affixes: on both for a circumfix, after a stop for none."""
    if not label:
        return lemma
    stem = next((index for index, morph in enumerate(morphs) if morph.in_slot), 0)
    suffixed = any(not morph.in_slot for morph in morphs[stem + 1 :])
    if not stem and not suffixed:
        return f"{lemma}.{label}"
    return "-".join([label] * bool(stem) + [lemma] + [label] * suffixed)
