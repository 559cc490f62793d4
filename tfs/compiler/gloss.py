"""Interlinear glosses after the Leipzig rules, read off the alignment of a word's tapes."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.inflector import CompiledInflector, is_boundary
from tfs.compiler.tfsc import SLOT_END, TO_CELL, UNKNOWN
from tfs.forms import Form
from tfs.rules.regular import BOUNDARY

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
    is_stem: bool = False


class Glosser:
    def __init__(self, inflector: CompiledInflector) -> None:
        self._inflector = inflector
        # V.PTCP is a V, and so does not make V a tag that varies.
        self._cells = [tuple(".".join(tags).split(".")) if tags else () for tags in inflector.cells]
        self._uses: dict[object, _Uses] = {}

    def glosses(self, word: str, lemma: int, cell: int) -> list[Gloss]:
        """A gloss for each entry of the lemma that has `word` in the cell."""
        inflector, found = self._inflector, []
        analysis = Form(inflector.lemmas[lemma], word, inflector.cells[cell])
        for row in inflector.rows(lemma):
            morphs = self._morphs(lemma, row, cell, word)
            if morphs is None:
                continue
            paradigm = [self._cells[other] for other in inflector.cells_of(row)]
            affixes = _affixes(morphs)
            tags = _glossed_tags(self._cells[cell], paradigm, bool(affixes))
            own = tuple(morph.underlying for morph in morphs if morph.in_slot and not morph.is_stem)
            uses = self._affix_uses(lemma, own) if len(affixes) > 1 else {}
            labels = iter(_labels(tags, [uses.get(affix, []) for affix in affixes]))
            line = [analysis.lemma if morph.is_stem else next(labels) for morph in morphs]
            found.append(
                Gloss(
                    normalize("NFC", "-".join(morph.surface or "Ø" for morph in morphs)),
                    normalize("NFC", "-".join(morph.underlying or "Ø" for morph in morphs)),
                    ".".join(filter(None, ["-".join(filter(None, line)), *labels])),
                    analysis,
                )
            )
        return list(dict.fromkeys(found))

    def _morphs(self, lemma: int, row: int, cell: int, word: str) -> list[_Morph] | None:
        inflector = self._inflector
        segments = _align(inflector, row, cell, normalize("NFD", word))
        if segments is None:
            return None
        morphs, cells = _morphs(segments), inflector.cells_of(row)
        rows = [
            self._given(one) for one in inflector.rows(lemma) if inflector.cells_of(one) == cells
        ]
        for morph in _stem(morphs, _folded(inflector.lemmas[lemma]), rows):
            morph.is_stem = True
        return morphs

    def _given(self, row: int) -> list[str]:
        """The morphs in the strings that the entry gives to the forms of this row."""
        strings = "".join(map(chr, self._inflector.program(row)[1][:-1]))
        return _folded(strings).replace(SLOT_END, BOUNDARY).split(BOUNDARY)

    def _affix_uses(self, lemma: int, own: tuple[str, ...]) -> _Uses:
        """The cells in which each affix stands. Lemmas that inflect alike share the answer, if
        their entries give the same affixes of their `own`."""
        inflector, rows = self._inflector, self._inflector.rows(lemma)
        key = (*map(inflector.inflection, rows), own)
        if key not in self._uses:
            uses: _Uses = {}
            numbers = {tags: cell for cell, tags in enumerate(inflector.cells)}
            for _, word, tags in inflector.inflect(lemma, frozenset(), 1):
                for row in rows:
                    for affix in _affixes(self._morphs(lemma, row, numbers[tags], word) or []):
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
    return [morph for morph in morphs if morph.underlying or morph.surface] or [_Morph()]


def _stem(morphs: list[_Morph], lemma: str, rows: list[list[str]]) -> list[_Morph]:
    """The morphs that are glossed by the lemma. `rows` has what the entry gives to its forms.

    An entry gives its stems, but it may also give an affix, and a compiled lexicon does not say
    which string is which. So the lemma decides: in ke-adil-an, adil spells all of it.
    """
    given = [morph for morph in morphs if morph.in_slot]
    strings = list(dict.fromkeys(_folded(morph.underlying) for morph in given))
    kept = _pieces(lemma, strings)
    whole = [morph for morph in morphs if _folded(morph.underlying) == lemma]
    if not given or (whole and not kept and not any(_is_like(one, lemma) for one in strings)):
        return whole or _listed_stem(morphs, lemma)
    covered = len("".join(kept))
    if covered < len(lemma):
        others = [string for string in strings if string not in kept]
        lasting = [string for string in others if all(string in row for row in rows)]
        # Less of the lemma is there than in other forms, so another stem stands in: an-ging.
        most = max(len("".join(_pieces(lemma, row))) for row in rows)
        if others and (covered < most or not (lasting or 2 * covered >= len(lemma))):
            kept.append(max(others, key=lambda one: (one not in lasting, len(one))))
        kept += lasting
    return [morph for morph in given if _folded(morph.underlying) in kept]


def _pieces(lemma: str, strings: list[str]) -> list[str]:
    """Those that stand in the lemma without overlapping; the longer have the first claim."""
    found = []
    for string in sorted(strings, key=len, reverse=True):
        if string in lemma:
            found.append(string)
            lemma = lemma.replace(string, "\n", 1)
    return found


def _listed_stem(morphs: list[_Morph], lemma: str) -> list[_Morph]:
    """Of a form that is spelled out whole: what is most like the lemma, or else the first morph."""
    strings = [_folded(morph.underlying) for morph in morphs]
    for at, (onset, rest) in enumerate(zip(strings, strings[2:], strict=False)):
        # An infix stands early in its stem (s-um-ulat), unlike the first of two suffixes.
        if onset + rest == lemma and len(onset) < len(rest):
            return [morphs[at], morphs[at + 2]]
    alike = (string for string in strings if _is_like(string, lemma))
    return [morphs[strings.index(max(alike, key=lambda s: _shared(s, lemma), default=strings[0]))]]


def _is_like(string: str, lemma: str) -> bool:
    """Whether it has at least half of the lemma's letters, as sung has of singen."""
    is_anchored = string in lemma or string[0] == lemma[:1]
    return is_anchored and 2 * _shared(string, lemma) >= max(len(lemma), 4)


def _shared(string: str, lemma: str) -> int:
    return sum(block.size for block in SequenceMatcher(None, string, lemma).get_matching_blocks())


def _folded(text: str) -> str:
    return normalize("NFC", text).casefold()


def _affixes(morphs: list[_Morph]) -> list[_Affix]:
    stem = max((index for index, morph in enumerate(morphs) if morph.is_stem), default=0)
    return [(i < stem, morph.underlying) for i, morph in enumerate(morphs) if not morph.is_stem]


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
