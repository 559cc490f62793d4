"""An analysis as plain data: what a search finds, and what `writing` turns into TDL."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

Affix = tuple[str, str]  # a prefix and a suffix; the suffix may hold archiphonemes
Forms = list[tuple[int, str]]  # a lexeme's given forms, each with the number of its cell
Zone = frozenset[int | str]  # where a stem changes: in these cells, or before these symbols
Disharmony = tuple[tuple[str, str], ...]  # archiphonemes, and how one stem has them spelled


@dataclass(frozen=True, eq=False)
class Archiphoneme:
    """A symbol in suffixes that an earlier letter spells: the A of *ev-ler* and *kol-lar*."""

    symbol: str
    tier: str  # the nearest of these letters decides; if there are none, the adjacent letter
    spellings: dict[str, str]  # by the deciding letter
    default: str

    def after(self, text: str) -> str:
        if not self.tier:
            return self.spellings.get(text[-1:], self.default)
        for letter in reversed(text):
            if letter in self.tier:
                return self.spellings.get(letter, self.default)
        return self.default


class Change(NamedTuple):
    """A stem alternation, such as the a and ä of *Mann* and *Männer*."""

    old: str
    new: str
    rest: str  # what follows in the stem, as runs of vowels and consonants: "", "C", "VC"

    def reverse(self) -> Change:
        return Change(self.new, self.old, self.rest)


@lru_cache(maxsize=4096)
def _site(old: str, rest: str, vowels: str) -> re.Pattern[str]:
    runs = {"V": f"[{re.escape(vowels)}]+", "C": f"[^{re.escape(vowels)}]+"}
    return re.compile(f"(?={re.escape(old)}{''.join(runs[run] for run in rest)}\\Z)")


@dataclass
class Sounds:
    vowels: str
    archiphonemes: dict[str, Archiphoneme] = field(default_factory=dict)

    def spell(self, before: str, suffix: str, disharmony: Disharmony = ()) -> str:
        """The suffix as it surfaces. Disharmony reaches only as far as its first vowel."""
        if not self.archiphonemes:
            return suffix
        text, forced = before, dict(disharmony)
        for symbol in suffix:
            found = self.archiphonemes.get(symbol)
            text += (forced.get(symbol) or found.after(text)) if found else symbol
            if forced and self.ends_disharmony(symbol, disharmony):
                forced = {}
        return text[len(before) :]

    def is_vowel(self, symbol: str) -> bool:
        rule = self.archiphonemes.get(symbol)
        return bool(symbol) and (rule.default if rule else symbol) in self.vowels

    def ends_disharmony(self, symbol: str, disharmony: Disharmony) -> bool:
        return any(symbol in own + self.archiphonemes[own].tier for own, _ in disharmony)

    def sites(self, change: Change, stem: str) -> list[int]:
        if change.old not in stem:
            return []
        return [m.start() for m in _site(change.old, change.rest, self.vowels).finditer(stem)]

    def changed(self, change: Change, stem: str) -> str | None:
        """The other stem, if the change has exactly one place in this one."""
        sites = self.sites(change, stem)
        if len(sites) != 1:
            return None
        return stem[: sites[0]] + change.new + stem[sites[0] + len(change.old) :]


class Entry(NamedTuple):
    lemma: str
    stem: str
    inflection: int  # the number of its class
    change: Change | None = None
    zone: int = 0  # the number of the zone that has the changed stem
    disharmony: Disharmony = ()


@dataclass
class Analysis:
    """The classes and entries of one part of speech."""

    sounds: Sounds
    classes: list[list[Affix]]  # for each class, an affix for each cell
    zones: list[Zone]
    entries: list[Entry]
    bits: float = 0.0

    def stem(self, entry: Entry, cell: int) -> str:
        _, suffix = self.classes[entry.inflection][cell]
        if entry.change and not self.zones[entry.zone].isdisjoint((cell, suffix[:1])):
            return self.sounds.changed(entry.change, entry.stem) or entry.stem
        return entry.stem

    def form(self, entry: Entry, cell: int) -> str:
        prefix, suffix = self.classes[entry.inflection][cell]
        start = prefix + self.stem(entry, cell)
        return start + self.sounds.spell(start, suffix, entry.disharmony)
