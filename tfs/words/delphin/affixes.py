"""What one rule does to a spelling, and the inverse of that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import product
from typing import Literal, NamedTuple
from unicodedata import category, normalize

from tfs.limits import exceeded, limit


class Letters(NamedTuple):
    """A letter set, which is one letter throughout a pattern, or a wild card, which is not."""

    name: str
    letters: str


Side = tuple[str | Letters, ...]
Pattern = tuple[Side, Side]
Choice = Literal["longest", "ace", "all"]  # among the patterns that match; see Affixation


@cache
def _fold_letter(letter: str) -> str:
    return next(each for each in (letter.casefold(), letter.lower(), letter) if len(each) == 1)


def fold(text: str) -> str:
    """The text without case, letter for letter."""
    folded = text.casefold()
    return folded if len(folded) == len(text) else "".join(map(_fold_letter, text))


def read_side(text: str, sets: Mapping[str, Letters]) -> Side:
    """One half of a pattern. A set that is not defined has no letters."""
    if text == "*":
        return ()
    side: list[str | Letters] = []
    for escaped, name, letter in re.findall(r"\\(.)|([!?][^\\])|(.)", text):
        if name:
            side.append(sets.get(name) or sets.get(fold(name)) or Letters(name, ""))
        else:
            side.append(escaped or letter)
    return tuple(side)


class Affixation:
    """The patterns and listed forms of one rule.

    With `(y ied) (* ed)`, and *slept* listed for *sleep*, the choice among them gives:

        choice    generated                        analyzed
        longest   tried, slept                     the same
        all       tried, tryed, slept, sleeped     the same
        ace       tryed, slept                     tried, tryed, slept

    ACE generates the first listed form, or else by the last pattern that matches. It analyzes by
    every listed form, and by every pattern where the stem is not listed.

    A suffix goes on the last word of a spelling, and a prefix on the first. Prefixes are worked on
    as the suffixes of reversed words. With no patterns, a stem that is not listed stays as it is.
    """

    def __init__(self, patterns: Iterable[Pattern], *, prefix: bool, choice: Choice) -> None:
        self.is_prefix = prefix
        self._step = step = -1 if prefix else 1
        self.choice = choice
        turned = [(stem[::step], form[::step]) for stem, form in patterns]
        longest_first = sorted(turned, key=lambda pattern: -len(pattern[0]))
        self._patterns = turned[::-1] if choice == "ace" else longest_first
        self._inverses = [(form, stem) for stem, form in self._patterns]
        self._inverses_by_letter: dict[str, list[Pattern]] = {}
        self._forms: dict[str, list[tuple[str, str]]] = {}
        self._stems: dict[str, list[str]] = {}
        self.may_compose = any(
            isinstance(part, str) and composes(part) for _, form in turned for part in form
        )

    def list_form(self, stem: str, form: str) -> None:
        stem, form = stem[:: self._step], form[:: self._step]
        self._forms.setdefault(fold(stem), []).append((stem, form))
        self._stems.setdefault(fold(form), []).append(fold(stem))

    def forms(self, spelling: str) -> list[str]:
        """Every spelling that is analyzed as this one with the affix."""
        others, space, word = spelling[:: self._step].rpartition(" ")
        key = fold(word)
        listed = self._forms.get(key, [])
        found = [form for stem, form in listed if stem == word]
        found = found or [_cased_like(word, form) for _, form in listed]
        if not self._patterns:
            found = found or [word]
        elif self.choice == "all" or not found:
            longest = 0
            for stem, form in self._patterns:
                if len(stem) < longest:
                    break
                for result in _rewrite(word, key, stem, form):
                    found.append(_cased_like(word, result))
                    longest = len(stem) if self.choice == "longest" else 0
        return self._spellings(others + space, found)

    def generated(self, spelling: str) -> list[str]:
        """The forms that generation gives, which only for ACE are fewer than those analyzed."""
        return self.forms(spelling)[: 1 if self.choice == "ace" else None]

    def stems(self, spelling: str) -> list[str]:
        """The folded spellings of which this folded spelling is a form."""
        whole = spelling[:: self._step]
        others, space, word = whole.rpartition(" ")
        found = [others + space + stem for stem in self._stems.get(word, ())]
        if not self._patterns:
            found.append(whole)
        for text in _decompositions(whole) if self.may_compose else (whole,):
            for form, stem in self._ending_in(text[-1:]):
                found += map(fold, _rewrite(text, text, form, stem))
        if not found:
            return found
        return [
            stem for stem in self._spellings("", found) if spelling in map(fold, self.forms(stem))
        ]

    def replacements(self) -> Iterator[tuple[str, str]]:
        """Each end of a stem that the rule may replace, and with what, letter sets written out."""
        found = [pair for listed in self._forms.values() for pair in listed]
        for stem, form in self._patterns or [((), ())]:
            for end in _rewrite("", "", (), stem):
                found += [(end, result) for result in _rewrite(end, fold(end), stem, form)]
        return ((stem[:: self._step], form[:: self._step]) for stem, form in found)

    @property
    def patterns(self) -> list[Pattern]:
        """Each with the end that it changes last, so those of a prefix are reversed."""
        return self._patterns

    @property
    def listed(self) -> dict[str, list[tuple[str, str]]]:
        """By each stem that has listed forms, folded: those forms, as `patterns` are turned."""
        return {stem[:: self._step]: forms for stem, forms in self._forms.items()}

    def _ending_in(self, letter: str) -> list[Pattern]:
        if letter not in self._inverses_by_letter:
            self._inverses_by_letter[letter] = [
                (form, stem)
                for form, stem in self._inverses
                if not form or _match(letter, letter, form[-1:]) is not None
            ]
        return self._inverses_by_letter[letter]

    def _spellings(self, others: str, words: list[str]) -> list[str]:
        turned = (normalize("NFC", (others + word)[:: self._step]) for word in words if word)
        return list(dict.fromkeys(turned))


def composes(letter: str) -> bool:
    """Whether NFC may join it to the letter before: a combining mark, or a Hangul vowel or coda."""
    return category(letter)[0] == "M" or "\u1160" <= letter <= "\u11ff"


def _decompositions(word: str) -> Iterator[str]:
    """The word, and the word with the last part of one letter set apart."""
    yield word
    for at, letter in enumerate(word):
        parts = normalize("NFD", letter)
        for cut in range(1, len(parts)):
            yield word[:at] + normalize("NFC", parts[:cut]) + parts[cut:] + word[at + 1 :]


def _match(word: str, folded: str, side: Side) -> dict[str, str] | None:
    """The letter that each set stands for, if the word ends in this."""
    if len(side) > len(word):
        return None
    bound: dict[str, str] = {}
    for at, part in enumerate(side, len(word) - len(side)):
        if isinstance(part, str):
            if _fold_letter(part) != folded[at]:
                return None
        elif folded[at] not in part.letters or (
            part.name[0] == "!" and fold(bound.setdefault(part.name, word[at])) != folded[at]
        ):
            return None
    return bound


def _rewrite(word: str, folded: str, old: Side, new: Side) -> Iterator[str]:
    bound = _match(word, folded, old)
    if bound is None:
        return
    kept = word[: len(word) - len(old)]
    # A set has one choice wherever it stands; a wild card has one in each place.
    slots = [
        part.name if isinstance(part, Letters) and part.name[0] == "!" else at
        for at, part in enumerate(new)
    ]
    choices = {
        slot: part if isinstance(part, str) else bound.get(part.name, part.letters)
        for slot, part in zip(slots, new, strict=True)
    }
    for count, letters in enumerate(product(*choices.values())):
        if count and count >= limit("steps") // 10:
            raise exceeded("steps", "a pattern's wild cards give too many spellings for {} steps")
        chosen = dict(zip(choices, letters, strict=True))
        yield kept + "".join([chosen[slot] for slot in slots])


def _cased_like(stem: str, form: str) -> str:
    """The form, with the stem's own letters as far as the two agree."""
    if stem == fold(stem):
        return form
    shared = 0
    for ours, theirs in zip(fold(stem), fold(form), strict=False):
        if ours != theirs:
            break
        shared += 1
    return stem[:shared] + form[shared:]
