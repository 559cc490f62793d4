"""The description length of lexemes, given those that were described before.

A lexeme is described by its stem, its class, its stem change with the zone of cells that show it,
and then its affixes. Each choice costs fewer bits the more often it was made in like places, so
the first member of a class pays for its affixes and the others have them almost for nothing.
A lexeme with several good descriptions counts for each in proportion.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import groupby
from math import log2
from typing import NamedTuple

from tfs.tools.learn.model import Affix, Change, Sounds
from tfs.tools.learn.readings import LISTED, Reading

_HOPELESS = 8  # bits behind the best description, past which one is not worked out
_NEGLIGIBLE = 0.03
_NOVEL_AFFIX = 0.3  # how many lexemes' worth of doubt there is about a class's affix in a cell
_GUESS = 0.7  # how often analogy finds the affix of a cell that a class has not shown
LEANING = 2  # how many lexemes' worth it is that like places are in a zone
_LETTER = 1 / 20
_LOOSE = 0.1
_SYLLABLES = 0.5
_NO_ZONE = -1


class Choice(NamedTuple):
    reading: Reading
    inflection: int
    zone: int


class _Shape(NamedTuple):
    """What of a stem may bear on its class and its change."""

    endings: list[str]
    syllables: list[Hashable]
    vowel: str  # the last before a consonant
    consonant: Hashable  # the last, and what sort of letters stand beside it
    cluster: str  # that consonant and the letter before it


Belief = list[tuple[Choice, float]]  # shares that add up to 1


class Counts:
    """How often each outcome was seen in each context. Narrow contexts fall back on wide ones."""

    def __init__(self, doubt: float) -> None:
        self._doubt = doubt
        self.seen: dict[Hashable, dict[Hashable, float]] = {}
        self.totals: dict[Hashable, float] = {}

    def add(self, outcome: Hashable, contexts: Iterable[Hashable], share: float) -> None:
        for context in contexts:
            if (seen := self.seen.get(context)) is None:
                seen = self.seen[context] = {}
            if (n := seen.get(outcome, 0.0) + share) > 1e-9:
                seen[outcome] = n
            else:
                seen.pop(outcome, None)
            self.totals[context] = self.totals.get(context, 0.0) + share

    def chance(self, outcome: Hashable, contexts: Iterable[Hashable], base: float) -> float:
        doubt = self._doubt
        for context in contexts:
            if seen := self.seen.get(context):
                base = (seen.get(outcome, 0.0) + doubt * base) / (self.totals[context] + doubt)
        return base


class Code:
    def __init__(self, sounds: Sounds, cells: int, words: Iterable[str]) -> None:
        self.sounds = sounds
        self.cells = cells
        letters = Counter(letter for word in words for letter in word)
        self._letters = {letter: n / letters.total() for letter, n in letters.items()}
        self._endings = Counts(6)
        self._class = Counts(3)
        self._sizes = self._class.seen.setdefault("", {})
        self._change = Counts(3)
        self._changing = Counts(10)
        self._zone = Counts(1)
        self._disharmony = Counts(2)
        self._in_cell = Counts(3)
        self.affixes: dict[int, list[dict[Affix, float]]] = {}  # by class and cell
        self._totals: dict[int, list[float]] = {}
        self.guesses: dict[int, list[Affix]] = {}
        self.grades: dict[int, dict[int | str, list[float]]] = {}  # stems unchanged, and changed
        self.leanings: dict[int, dict[int | str, float]] = {}  # the same, from like places
        self.phonological: set[int] = set()  # the zones that go by the next symbol
        self.sharpness = 1.0  # above 1, a class's rarer affixes seem rarer still
        self._shapes: dict[str, _Shape] = {}
        self._numbers = 0

    def open_class(self) -> int:
        self._numbers += 1
        self.affixes[self._numbers] = [{} for _ in range(self.cells)]
        self._totals[self._numbers] = [0.0] * self.cells
        return self._numbers

    def open_zone(self, is_phonological: bool = False) -> int:
        self._numbers += 1
        self.grades[self._numbers] = defaultdict(lambda: [0.0, 0.0])
        self.leanings[self._numbers] = {}
        if is_phonological:
            self.phonological.add(self._numbers)
        return self._numbers

    def class_size(self, inflection: int) -> float:
        return self._sizes.get(inflection, 0.0)

    def zone_size(self, zone: int) -> float:
        return self._zone.seen.get((), {}).get(zone, 0.0)

    def add(self, belief: Belief, sign: int = 1) -> None:
        for (reading, inflection, zone), share in belief:
            share *= sign
            stem, change = reading.stem, reading.change
            for at in range(1, min(len(stem), 5) + 1):
                self._endings.add(stem[-at], [stem[len(stem) - at + 1 :]], share)
            shape = self._shape(stem)
            self._class.add(inflection, ["", *shape.endings, *shape.syllables], share)
            if self.sounds.archiphonemes:
                self._disharmony.add(reading.disharmony, self._harmony_contexts(stem), share)
            inner, outer = self._change_contexts(stem, inflection)
            is_inner = self._is_inner(change)
            self._change.add(change if is_inner else None, inner, share)
            if not is_inner:
                self._change.add(change, outer, share)
            seen, totals = self.affixes[inflection], self._totals[inflection]
            for cell, affix in reading.affixes:
                if (n := seen[cell].get(affix, 0.0) + share) > 1e-9:
                    seen[cell][affix] = n
                else:
                    seen[cell].pop(affix, None)
                totals[cell] += share
                self._in_cell.add(affix, [cell], share)
            self._changing.add(bool(change), [inflection], share)
            if change:
                self._changing.add(change, ["which"], share)
                self._zone.add(zone, _zone_contexts(change, inflection), share)
                places = reading.places(zone in self.phonological)
                for place, changed in zip(places, reading.changed, strict=True):
                    self.grades[zone][place][changed] += share

    def believe(
        self, readings: list[Reading], classes: list[int], zones: list[int]
    ) -> tuple[Belief, float, list[Reading]]:
        """The good descriptions, the bits of the lexeme, and the readings that came near."""
        scored: list[tuple[float, Choice]] = []
        best = float("inf")
        stems: dict[tuple[str, object], float] = {}
        priors: dict[tuple[str, int], float] = {}
        for reading in readings:
            stem = reading.stem
            if (key := (stem, reading.disharmony)) not in stems:
                stems[key] = self._stem_bits(reading)
            start = stems[key]
            # What the change will cost at least, whatever the class. Most readings end here.
            least = max(self._change_bits(reading, None) - 3, 0) if reading.change else 0
            if start + least > best + _HOPELESS:
                continue
            novel = self._novel(reading)
            for inflection in classes:
                limit = best + _HOPELESS
                bits = self._affix_bits(reading, inflection, novel, start, limit - least)
                if bits + least > limit:
                    continue
                if (stem, inflection) not in priors:
                    priors[stem, inflection] = self._class_bits(stem, inflection)
                if (bits := bits + priors[stem, inflection]) + least > limit:
                    continue
                if (bits := bits + self._change_bits(reading, inflection)) > limit:
                    continue
                for zone in zones if reading.change else [_NO_ZONE]:
                    choice = Choice(reading, inflection, zone)
                    scored.append((total := bits + self._zone_bits(choice), choice))
                    best = min(best, total)
        scored.sort(key=lambda item: item[0])
        shares = [(choice, 2 ** (best - bits)) for bits, choice in scored]
        kept = [item for item in shares[:6] if item[1] > _NEGLIGIBLE]
        total = sum(share for _, share in kept)
        near = dict.fromkeys(choice.reading for choice, share in shares if share > 2**-_HOPELESS)
        return [(choice, share / total) for choice, share in kept], best - log2(total), [*near]

    def bits(self, belief: Belief) -> float:
        total = 0.0
        for choice, share in belief:
            reading, inflection, _ = choice
            bits = self._stem_bits(reading) + self._class_bits(reading.stem, inflection)
            bits += self._change_bits(reading, inflection) + self._zone_bits(choice)
            bits = self._affix_bits(reading, inflection, self._novel(reading), bits, float("inf"))
            total += share * (bits + log2(share))
        return total

    def _stem_bits(self, reading: Reading) -> float:
        stem, bits = reading.stem, 0.0
        for at in range(1, len(stem) + 1):
            chance = self._letters.get(stem[-at], _LETTER)
            if at <= 5:
                chance = self._endings.chance(stem[-at], [stem[len(stem) - at + 1 :]], chance)
            bits -= log2(chance)
        if self.sounds.archiphonemes:
            way, contexts = reading.disharmony, self._harmony_contexts(stem)
            bits -= log2(self._disharmony.chance(way, contexts, 0.05 if way else 0.9))
        return bits

    def _novel(self, reading: Reading) -> list[float]:
        """For each affix, its chance in a class of which nothing is known."""
        chances = []
        for cell, affix in reading.affixes:
            if affix == LISTED:
                chances.append(_LETTER ** min(len(reading.stem) + 3, 40))
            else:
                size = len(affix[1]) + 1 + len(affix[0]) + bool(affix[0])
                chances.append(self._in_cell.chance(affix, [cell], _LETTER ** min(size, 40)))
        return chances

    def _affix_bits(
        self, reading: Reading, inflection: int, novel: list[float], bits: float, limit: float
    ) -> float:
        seen, totals = self.affixes[inflection], self._totals[inflection]
        guesses, sharpness = self.guesses.get(inflection), self.sharpness
        # Guesses come from a class's members, so its first member cannot have them for nothing.
        trust = _GUESS * min(self._sizes.get(inflection, 0.0), 1)
        for (cell, affix), base in zip(reading.affixes, novel, strict=True):
            if guesses:
                base = (1 - trust) * base + (trust if guesses[cell] == affix else 0.0)
            n = 0.0 if affix is LISTED else seen[cell].get(affix, 0.0)
            bits -= sharpness * log2((n + _NOVEL_AFFIX * base) / (totals[cell] + _NOVEL_AFFIX))
            if bits > limit:
                break
        return bits

    def _class_bits(self, stem: str, inflection: int) -> float:
        """A stem's last letters tell most about its class, and its syllables tell a little more."""
        shape = self._shape(stem)
        usual = self._class.chance(inflection, [""], 0.3)
        by_ending = self._class.chance(inflection, shape.endings, usual)
        by_syllables = self._class.chance(inflection, shape.syllables, usual)
        return -log2(min(by_ending * (by_syllables / usual) ** _SYLLABLES + usual / 50, 1))

    def _change_bits(self, reading: Reading, inflection: int | None) -> float:
        change = reading.change
        inner, outer = self._change_contexts(reading.stem, inflection)
        base = 0.3 * _LETTER ** (len(change.new) + len(change.old) / 2) if change else 0.9
        if self._is_inner(change):
            chance = self._change.chance(change, inner, base)
        else:
            chance = self._change.chance(None, inner, 0.9) * self._change.chance(
                change, outer, base
            )
        # Many contexts that never saw a change would make it all but impossible.
        loose = self._changing.chance(bool(change), [inflection], 0.5)
        if change:
            loose *= self._changing.chance(change, ["which"], base)
        return -log2((1 - _LOOSE) * chance + _LOOSE * loose)

    def _zone_bits(self, choice: Choice) -> float:
        reading, inflection, zone = choice
        if not reading.change:
            return 0.0
        bits = -log2(
            self._zone.chance(zone, _zone_contexts(reading.change, inflection), 0.3) + 0.01
        )
        grades, leanings = self.grades[zone], self.leanings[zone]
        places = reading.places(zone in self.phonological)
        for place, changed in zip(places, reading.changed, strict=True):
            no, yes = grades[place]
            chance = (yes + LEANING * leanings.get(place, 0.5)) / (no + yes + LEANING)
            bits -= log2(chance if changed else 1 - chance)
        return bits

    def _is_inner(self, change: Change | None) -> bool:
        """Whether it changes a vowel inside the stem, which the stem's end tells little about."""
        return bool(change and change.rest[:1] == "C" and change.old[-1] in self.sounds.vowels)

    def _shape(self, stem: str) -> _Shape:
        if stem not in self._shapes:
            vowels = self.sounds.vowels
            core = stem.rstrip(vowels)
            runs = [
                "".join(run) for is_vowel, run in groupby(core, vowels.__contains__) if is_vowel
            ]
            vowel, size = runs[-1] if runs else "", min(len(runs), 3)
            last, before = core[-1:], core[-2:-1]
            self._shapes[stem] = _Shape(
                [stem[-n:] for n in range(1, min(len(stem), 4) + 1)],
                [(size,), (size, vowel)],
                vowel,
                (last, before == last, before in vowels, core == stem),
                core[-2:],
            )
        return self._shapes[stem]

    def _change_contexts(
        self, stem: str, inflection: int | None
    ) -> tuple[list[Hashable], list[Hashable]]:
        endings, _, vowel, consonant, cluster = self._shape(stem)
        inner: list[Hashable] = [0, (0, vowel)]
        outer: list[Hashable] = [1, (1, cluster[-1:]), consonant, (2, cluster)]
        if inflection:
            inner += (0, vowel, inflection), (0, vowel, inflection, cluster)
            outer += (consonant, inflection), (3, cluster, inflection), (4, endings[-1], inflection)
        return inner, outer

    def _harmony_contexts(self, stem: str) -> list[Hashable]:
        heard = [letter for letter in stem if letter in self.sounds.vowels]
        return [(), tuple(heard[-1:]), (0, *heard[-2:]), stem[-3:]]


def _zone_contexts(change: Change, inflection: int) -> list[Hashable]:
    return [(), inflection, change, (change, inflection)]
