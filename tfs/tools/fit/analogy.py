"""Judges a new entry by the existing ones, and guesses the strings that no form shows.

An entry is likelier if its stem ends as those of its class do. Likelihood is counted in bits, as
the length of the entry's description (Rissanen 1978).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cache, cached_property
from math import inf, log2, prod

from tfs.tools.fit.classes import InflectionClass
from tfs.tools.fit.paths import Partial, Strings
from tfs.words.entries import Names

_BEGINNING = "\n"  # is in no string, since a row is a line
_LONGEST_ENDING = 8
_CLASS_WEIGHT = 8  # how many entries of a class count as much as what all classes have in common
_SHARED_WEIGHT = 4
_NO_ENTRIES = 1 / 64  # the least that a class with no entries counts as
_GUESS_BITS = 6


class _Endings:
    """How many of some strings have each ending."""

    def __init__(self, strings: Iterable[str]) -> None:
        self.counts: Counter[str] = Counter()
        for string in strings:
            whole = _BEGINNING + string
            longest = min(len(whole), _LONGEST_ENDING)
            self.counts.update(whole[len(whole) - length :] for length in range(longest + 1))


class Analogy:
    """Prices a new entry's class and strings in bits, from the entries of the `classes`.

    An ending that no entry has costs at most `most_surprise` bits more than its letters.
    """

    def __init__(self, classes: list[InflectionClass], most_surprise: float = inf) -> None:
        self._most_surprise = most_surprise
        self._strings: dict[Names, list[str]] = {}
        for word_class in classes:
            for index, slot in enumerate(word_class.slots):
                self._strings.setdefault(slot, []).extend(_column(word_class, index))
        self._letters = Counter(
            letter for column in self._strings.values() for s in column for letter in s + _BEGINNING
        )
        self._total = self._letters.total() + len(self._letters) + 32
        self._shared = cache(lambda slot: _Endings(self._strings.get(slot, ())).counts)
        self._own = cache(lambda word_class, i: _Endings(_column(word_class, i)).counts)
        self.symbols = cache(lambda slot: frozenset("".join(self._strings.get(slot, ()))))
        self.expected = cache(self._expected)
        self._changes = cache(lambda c, one, other: Changes(_column(c, one), _column(c, other)))
        self._uses = Counter(part for c in classes for part in c.parts for _ in c.examples)
        self._size = cache(self._entries)

    def bits(self, word_class: InflectionClass, strings: Partial) -> float:
        """Of naming the class and spelling the strings, each from its end."""
        bits = self.class_bits(word_class)
        for index, string in enumerate(strings):
            bits += _GUESS_BITS if string is None else self._spelling(word_class, index, string)
        return bits

    def class_bits(self, word_class: InflectionClass) -> float:
        return -log2(self._size(word_class))

    def known_ending(self, string: str) -> int:
        """How many of its last letters some entry's string ends in. Others favour no class."""
        length, endings = 0, self._endings
        while length < len(string) and string[-length - 1 :] in endings:
            length += 1
        return length

    @cached_property
    def _endings(self) -> set[str]:
        return {ending for slot in self._strings for ending in self._shared(slot)}

    def _entries(self, word_class: InflectionClass) -> float:
        """A class with none counts as less than one; as the more, the commoner its parts are."""
        uses = [self._uses[part] for part in word_class.parts]
        expected = prod(n / (n + _CLASS_WEIGHT) for n in uses) / 2
        return len(word_class.examples) or _NO_ENTRIES + expected

    def _spelling(self, word_class: InflectionClass, index: int, string: str) -> float:
        """Each letter is expected as in the class's entries that end alike, smoothed towards what
        is expected of any class."""
        own = self._own(word_class, index)
        bits, plain, letters = self.expected(word_class.slots[index], string)
        for ending, longer, chance in letters:
            if ending not in own:
                break
            weighted = own.get(longer, 0) / chance + _CLASS_WEIGHT
            bits -= log2(weighted / (own[ending] + _CLASS_WEIGHT))
        return min(bits, plain + self._most_surprise)

    def _expected(
        self, slot: Names, string: str
    ) -> tuple[float, float, list[tuple[str, str, float]]]:
        """The bits of a string in any class, those of its letters by their frequency alone, and
        the chance of each ending given the one before.

        That is as in all the entries that end alike, smoothed towards the letter's frequency.
        """
        shared = self._shared(slot)
        bits, plain, ending, letters = 0.0, 0.0, "", []
        for letter in reversed(_BEGINNING + string):
            chance = (self._letters.get(letter, 0) + 1) / self._total
            plain -= log2(chance)
            longer = letter + ending
            if len(longer) <= _LONGEST_ENDING and ending in shared:
                weighted = shared.get(longer, 0) + _SHARED_WEIGHT * chance
                chance = weighted / (shared[ending] + _SHARED_WEIGHT)
                letters.append((ending, longer, chance))
            bits -= log2(chance)
            ending = longer
        return bits, plain, letters

    def completed(self, word_class: InflectionClass, strings: Partial) -> Strings:
        """An open slot is made from the longest known string, as in entries that end like it."""
        source = max(range(len(strings)), key=lambda index: len(strings[index] or ""))
        known = strings[source] or ""
        return tuple(
            self._guess(word_class, source, index, known) if string is None else string
            for index, string in enumerate(strings)
        )

    def _guess(self, word_class: InflectionClass, source: int, target: int, known: str) -> str:
        return self._changes(word_class, source, target).applied(known)


def shared_beginning(texts: list[str]) -> str:
    first, last = min(texts, default=""), max(texts, default="")
    while not last.startswith(first):
        first = first[:-1]
    return first


def _column(word_class: InflectionClass, index: int) -> list[str]:
    return [example.strings[index] for example in word_class.examples]


class Changes:
    """Learns from examples how one string is made of another, as *beten* is of *bet*.

    For each ending, it counts which letters are taken off and which are put on. Where the result is
    unrelated and several entries share it, as they may a particle, it is learnt as a whole.
    """

    def __init__(self, befores: list[str], afters: list[str]) -> None:
        self._votes: dict[str, Counter[tuple[str | None, str]]] = {}
        votes, counts = self._votes, Counter(afters)
        for before, after in zip(befores, afters, strict=True):
            kept = len(shared_beginning([before, after]))
            if not after or (not kept and counts[after] > 1):
                votes.setdefault("", Counter())[None, after] += 1
                continue
            for start in range(kept + 1):
                votes.setdefault(before[start:], Counter())[before[kept:], after[kept:]] += 1

    def applied(self, known: str) -> str:
        """As for most of the strings that end most like it."""
        for start in range(len(known) + 1):
            if votes := self._votes.get(known[start:]):
                (old, new), _ = votes.most_common(1)[0]
                return new if old is None else known.removesuffix(old) + new
        return known
