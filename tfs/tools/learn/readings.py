"""The ways to cut a lexeme's forms into a stem and affixes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby, islice, product
from typing import NamedTuple

from tfs.tools.learn.model import Affix, Change, Disharmony, Forms, Sounds

LISTED: Affix = ("\0", "")  # stands for the affix of a form that does not contain its stem
_Stripped = list[tuple[str, Affix]]  # for each form its stem, or "", and its affix
_RESTS = ("", "V", "C", "VC", "CV", "CVC")


class Reading(NamedTuple):
    stem: str
    affixes: tuple[tuple[int, Affix], ...]  # for each given form, with its cell
    change: Change | None = None
    changed: tuple[bool, ...] = ()  # for each given form, whether it has the changed stem
    disharmony: Disharmony = ()

    def places(self, is_phonological: bool) -> list[int | str]:
        """For each given form, what a zone goes by: its cell, or the symbol after its stem."""
        return [affix[1][:1] if is_phonological else cell for cell, affix in self.affixes]


def cuts(forms: Forms) -> Iterator[Reading]:
    """Each part of the forms' longest common substring may be the stem."""
    words = [form for _, form in forms]
    core = common_substring(words)
    starts = [word.find(core) for word in words]
    few = len(forms) < 8  # few forms may share their affixes by chance
    for left in range(4 if few else 2):
        for right in range((9 if few else 4) if not left else 3):
            if stem := core[left : max(len(core) - right, 0)]:
                yield Reading(
                    stem,
                    tuple(
                        (cell, (form[: at + left], form[at + left + len(stem) :]))
                        for (cell, form), at in zip(forms, starts, strict=True)
                    ),
                )
    if not core:
        stem = min(words, key=len)
        yield Reading(stem, tuple((cell, _around(stem, form)) for cell, form in forms))


def common_substring(words: list[str]) -> str:
    shortest, best = min(words, key=len), ""
    for start in range(len(shortest)):
        while start + len(best) < len(shortest):
            longer = shortest[start : start + len(best) + 1]
            if not all(longer in word for word in words):
                break
            best = longer
    return best


def free_cells(lexemes: Iterable[Forms]) -> set[int]:
    """The cells in which lexemes often have several forms, which is then no matter of class."""
    given: Counter[int] = Counter()
    several: Counter[int] = Counter()
    for forms in lexemes:
        own = Counter(cell for cell, _ in forms)
        given.update(own.keys())
        several.update(cell for cell, n in own.items() if n > 1)
    return {cell for cell, n in several.items() if n > 1 and 5 * n > given[cell]}


def shared_start(one: str, other: str) -> int:
    size = min(len(one), len(other))
    return next((at for at in range(size) if one[at] != other[at]), size)


def _around(stem: str, form: str) -> Affix:
    prefix, found, suffix = form.partition(stem)
    return (prefix, suffix) if found else LISTED


class Reader:
    """Reads suffixes back to their archiphonemes, and forms back to their stems."""

    def __init__(self, sounds: Sounds, disharmonies: list[Disharmony]) -> None:
        self.sounds = sounds
        self._disharmonies = disharmonies
        self._support: Counter[tuple[int, str]] = Counter()
        self._sources: dict[tuple[str, ...], list[str]] = {}

    def respelled(self, disharmonies: list[Disharmony]) -> None:
        self._disharmonies = disharmonies
        self._sources.clear()

    def _underlying(self, before: str, suffix: str) -> list[str]:
        """The suffixes that would surface so, those with most archiphonemes first."""
        rules = self.sounds.archiphonemes.values()
        key = (suffix, *(rule.after(before) for rule in rules))
        if key not in self._sources:
            options = [
                [*(rule.symbol for rule in rules if rule.after(before + suffix[:at]) == x), x]
                for at, x in enumerate(suffix)
            ]
            self._sources[key] = [*map("".join, islice(product(*options), 48)), suffix]
        return self._sources[key]

    def count(self, reading: Reading) -> None:
        for cell, (prefix, suffix) in reading.affixes:
            for source in set(self._underlying(prefix + reading.stem, suffix)):
                self._support[cell, source] += 1

    def abstract(self, cell: int, stem: str, affix: Affix) -> Affix:
        """The affix in the spelling that accounts for most of the cell's counted forms."""
        if not self.sounds.archiphonemes or affix == LISTED:
            return affix
        sources = self._underlying(affix[0] + stem, affix[1])
        return affix[0], max(sources, key=lambda source: self._support.get((cell, source), 0))

    def by_classes(self, forms: Forms, tables: Iterable[list[list[Affix]]]) -> Iterator[Reading]:
        """What is left of the forms without each class's affixes: one stem, or two.

        A table has for each cell the class's affix, and then any variants of it.
        """
        known: dict[tuple[int, Affix, Disharmony], str | None] = {}

        def strip(table: list[list[Affix]], way: Disharmony) -> _Stripped:
            parts: _Stripped = []
            spare = (len(forms) + 1) // 3
            for at, (cell, form) in enumerate(forms):
                for affix in table[cell]:
                    if (key := (at, affix, way)) not in known:
                        known[key] = self._strip(form, affix, way)
                    if stem := known[key]:
                        parts.append((stem, affix))
                        break
                else:
                    parts.append(("", LISTED))
                    if (spare := spare - 1) < 0:
                        return []
            return parts

        for table in tables:
            parts = strip(table, ())
            yield from self._read(forms, parts, ())
            if (found := sum(bool(stem) for stem, _ in parts)) < len(forms):
                for way in self._disharmonies:
                    other = strip(table, way)
                    if sum(bool(stem) for stem, _ in other) > found:
                        yield from self._read(forms, other, way)

    def _strip(self, form: str, affix: Affix, way: Disharmony) -> str | None:
        prefix, suffix = affix
        end = len(form) - len(suffix)
        if end <= len(prefix) or not form.startswith(prefix):
            return None
        fits = self.sounds.spell(form[:end], suffix, way) == form[end:]
        return form[len(prefix) : end] if fits else None

    def _read(self, forms: Forms, parts: _Stripped, way: Disharmony) -> Iterator[Reading]:
        def read(stems: list[str], change: Change | None = None) -> Reading:
            affixes, changed = [], []
            for (cell, form), (stem, affix) in zip(forms, parts, strict=True):
                if stem not in stems:
                    stem = max(stems, key=lambda own: len(own) * (own in form))
                    affix = self.abstract(cell, stem, _around(stem, form))
                affixes.append((cell, affix))
                changed.append(stem != stems[0])
            return Reading(stems[0], tuple(affixes), change, tuple(changed) * bool(change), way)

        stems = [stem for stem, _ in Counter(stem for stem, _ in parts if stem).most_common(2)]
        if stems:
            yield read(stems[:1])
        if len(stems) == 1 and (other := self._with_other_vowel(stems[0], forms)):
            stems.append(other)
        if len(stems) == 2:
            for pair in (stems, stems[::-1]):
                if change := self.difference(*pair):
                    yield read(pair, change)

    def _with_other_vowel(self, stem: str, forms: Forms) -> str | None:
        """The stem with another last vowel, in a form whose affix no class knows."""
        vowels = self.sounds.vowels
        start = max(map(stem.rstrip(vowels).rfind, vowels)) + 1
        head, tail = stem[:start].rstrip(vowels), stem[start:]
        for _, form in forms:
            if start and stem not in form and form.startswith(head):
                rest = form[len(head) :].lstrip(vowels)
                if rest.startswith(tail):
                    return form[: len(form) - len(rest)] + tail
        return None

    def difference(self, stem: str, other: str) -> Change | None:
        """The change that makes one stem of the other, if it is small and near the end."""
        vowels = self.sounds.vowels
        start = shared_start(stem, other)
        kept = shared_start(stem[start:][::-1], other[start:][::-1])
        if start + kept in (len(stem), len(other)):  # a letter is added, so take in a neighbour
            added = max(stem, other, key=len)[start]
            if kept and (not start or (added in vowels and stem[-kept] in vowels)):
                kept -= 1
            else:
                start -= 1
        end = len(stem) - kept
        rest = "".join("V" if v else "C" for v, _ in groupby(stem[end:], vowels.__contains__))
        change = Change(stem[start:end], other[start : len(other) - kept], rest)
        if "+" in change.old + change.new:
            return None
        if rest not in _RESTS or max(len(change.old), len(change.new)) > 4 or not start + kept:
            return None
        return change if self.sounds.changed(change, stem) == other else None

    def reversed(self, reading: Reading) -> Reading:
        """The same alternation, with the other stem as the basic one if it can be."""
        change = reading.change
        other = change and self.sounds.changed(change, reading.stem)
        if not (change and other) or self.sounds.changed(change.reverse(), other) != reading.stem:
            return reading
        changed = tuple(not was for was in reading.changed)
        return reading._replace(stem=other, change=change.reverse(), changed=changed)

    def hidden(self, reading: Reading, changes: Iterable[Change]) -> Iterator[Reading]:
        """The stem may alternate though all the given forms have it alike."""
        size = len(reading.affixes)
        for change in changes:
            if self.sounds.changed(change, reading.stem):
                yield reading._replace(change=change, changed=(False,) * size)
            stem = self.sounds.changed(change.reverse(), reading.stem)
            if stem and self.sounds.changed(change, stem) == reading.stem:
                yield reading._replace(stem=stem, change=change, changed=(True,) * size)
