"""Vowels, and the archiphonemes that make several suffixes one, from the letters alone."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import log2, sqrt

from tfs.tools.learn.model import Archiphoneme, Disharmony, Sounds

# One place in the suffixes of one cell that have one shape: how often each letter stands there,
# by the letters before it that might decide.
_Place = Counter[tuple[str, str]]
_RULE_BITS = 25
_LETTER_BITS = 7


def find_vowels(words: Iterable[str]) -> str:
    """The smaller of two sets of letters that tend to alternate in words.

    They are the signs of the extreme eigenvector of the graph in which neighbours are joined.
    """
    pairs: Counter[tuple[str, str]] = Counter()
    letters: set[str] = set()
    for word in words:
        letters.update(word)
        pairs.update(pairwise(word.lower()))
    beside: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for (left, right), n in sorted(pairs.items()):
        if left != right and left.isalpha() and right.isalpha():
            # The root keeps one frequent cluster, such as ch, from outweighing rarer neighbours.
            beside[left][right] += sqrt(n)
            beside[right][left] += sqrt(n)
    degree = {letter: sum(others.values()) for letter, others in beside.items()}
    top = max(degree, key=degree.__getitem__, default="")
    side = {letter: float(letter == top) for letter in degree}
    for _ in range(60 if len(degree) < 200 else 10):
        side = {
            letter: (side[letter] - sum(n * side[x] for x, n in others.items()) / degree[letter])
            / 2
            for letter, others in beside.items()
        }
    halves = [{x for x in side if (side[x] > 0) == sign} for sign in (True, False)]
    vowels = max(halves, key=lambda half: sum(degree[x] for x in sorted(half)) / (len(half) + 1))
    return "".join(sorted(letter for letter in letters if letter.lower() in vowels)) or "a"


def find_archiphonemes(
    suffixes: Iterable[tuple[int, str, str]], vowels: str, symbols: list[str]
) -> dict[str, Archiphoneme]:
    """Those that save more bits than they cost, given cells, stems and their suffixes.

    `symbols` are free for use as names, and those that are taken are removed.
    """
    found: dict[str, Archiphoneme] = {}
    on_tier: dict[object, _Place] = defaultdict(Counter)
    adjacent: dict[object, _Place] = defaultdict(Counter)
    for cell, stem, suffix in suffixes:
        shape = "".join("\0" if letter in vowels else letter for letter in suffix)
        heard = "".join(letter for letter in stem if letter in vowels)
        for at, letter in enumerate(suffix):
            if letter in vowels:
                on_tier[cell, shape, at][heard[-5:], letter] += 1
                heard += letter
            elif len(suffix) > 1:
                adjacent[cell, shape[:at], shape[at + 1 :]][(stem + suffix[:at])[-1:], letter] += 1
    for all_places, tier in ((on_tier, vowels), (adjacent, "")):
        every: _Place = Counter()
        for place in all_places.values():
            every.update(place)
        places = [place for place in all_places.values() if len(_letters(place)) > 1]
        while symbols and (
            fits := [fit for fit in _candidates(places, tier) if _is_general(fit[1], every)]
        ):
            gain, rule, used = max(fits, key=lambda fit: fit[0])
            if gain <= 0:
                break
            names = [s.upper() for s in sorted({rule.default, *rule.spellings.values()})]
            symbol = next((name for name in names if name in symbols), symbols[0])
            symbols.remove(symbol)
            found[symbol] = Archiphoneme(symbol, rule.tier, rule.spellings, rule.default)
            places = [place for place in places if not any(place is other for other in used)]
    return found


def respell(sounds: Sounds, suffixes: Iterable[tuple[str, str]]) -> None:
    """Set each archiphoneme's spellings by forms and the suffixes that they should have."""
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for form, suffix in suffixes:
        start = len(form) - len(suffix)
        pairs = list(zip(suffix, form[start:], strict=False))
        if start > 0 and all(x == y or x in sounds.archiphonemes for x, y in pairs):
            for at, (symbol, letter) in enumerate(pairs, start):
                rule = sounds.archiphonemes.get(symbol)
                if rule and (letter in sounds.vowels) == bool(rule.tier):
                    before = [x for x in form[:at] if x in rule.tier or not rule.tier]
                    votes[symbol, "".join(before[-1:])][letter] += 1
    for (symbol, deciding), seen in votes.items():
        rule, [(letter, n)] = sounds.archiphonemes[symbol], seen.most_common(1)
        least = 1 if letter in (rule.default, *rule.spellings.values()) else 2
        if deciding and letter != rule.default and n >= least and 2 * n > seen.total():
            rule.spellings[deciding] = letter


def disharmonies(sounds: Sounds) -> list[Disharmony]:
    """The ways in which a stem may act as if it had another last vowel."""
    rules = [
        rule
        for rule in sounds.archiphonemes.values()
        # One that copies a vowel, as Finnish -Vn does, has no exceptions of this kind.
        if rule.tier and 3 * len({*rule.spellings.values(), rule.default}) <= 2 * len(rule.tier)
    ]
    ways = {tuple((rule.symbol, rule.after(v)) for rule in rules) for v in sounds.vowels}
    return sorted(ways - {()})


def _is_general(rule: Archiphoneme, every: _Place) -> bool:
    """Whether these letters obey the rule in nearly all suffixes, and not just in a few."""
    outputs = {*rule.spellings.values(), rule.default}
    obeying: Counter[str] = Counter()
    seen: Counter[str] = Counter()
    for (before, letter), n in every.items():
        if letter in outputs:
            seen[letter] += n
            obeying[letter] += n * (rule.after(before) == letter)
    return all(obeying[letter] >= 0.75 * n for letter, n in seen.items())


def _letters(place: _Place) -> Counter[str]:
    letters: Counter[str] = Counter()
    for (_, letter), n in place.items():
        letters[letter] += n
    return letters


def _bits(counts: Iterable[int]) -> float:
    seen = [n for n in counts if n]
    return sum(n * log2(sum(seen) / n) for n in seen)


def _candidates(
    places: list[_Place], tier: str
) -> Iterator[tuple[float, Archiphoneme, list[_Place]]]:
    letters = [_letters(place) for place in places]
    sets: Counter[frozenset[str]] = Counter()
    for seen in letters:
        for share in (0, 0.1):
            sets[frozenset(x for x, n in seen.items() if n > share * seen.total())] += seen.total()
    for outputs in [outputs for outputs, _ in sets.most_common() if len(outputs) > 1][:16]:
        own = [
            place
            for place, seen in zip(places, letters, strict=True)
            if sum(seen[x] for x in outputs) >= 0.8 * seen.total()
        ]
        best = _fit(own, outputs, tier)
        # A vowel that decides nothing, as Finnish i, is looked across.
        while len(best[1].tier) > 2 and best[2]:
            fewer = (_fit(own, outputs, best[1].tier.replace(v, "")) for v in best[1].tier)
            if (other := max(fewer, key=lambda fit: fit[0]))[0] <= best[0] + _LETTER_BITS:
                break
            best = other
        yield best


def _fit(
    places: list[_Place], outputs: frozenset[str], tier: str
) -> tuple[float, Archiphoneme, list[_Place]]:
    """The best rule on this tier, the bits that it saves, and the places that obey it."""
    gain, rule = 0.0, Archiphoneme("", tier, {}, min(outputs))
    for _ in range(2):
        votes: dict[str, Counter[str]] = defaultdict(Counter)
        for place in places:
            for (before, letter), n in place.items():
                if letter in outputs:
                    deciding = [x for x in before if x in tier or not tier]
                    votes[deciding[-1] if deciding else ""][letter] += n
        if not votes:
            return -1.0, rule, []
        spellings = {x: max(sorted(seen), key=seen.__getitem__) for x, seen in votes.items()}
        default = spellings.get("") or Counter(spellings.values()).most_common(1)[0][0]
        spellings = {x: y for x, y in sorted(spellings.items()) if x and y != default}
        rule = Archiphoneme("", tier, spellings, default)
        gain, obeying = -float(_RULE_BITS + _LETTER_BITS * len(spellings)), []
        for place in places:
            wrong = sum(n for (before, letter), n in place.items() if rule.after(before) != letter)
            plain = _bits(_letters(place).values())
            left = _bits([wrong, place.total() - wrong]) + wrong
            if left < 0.7 * plain and 4 * wrong < place.total():
                gain += plain - left - 1
                obeying.append(place)
        places = obeying
    return gain, rule, places
