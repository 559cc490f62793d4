"""Replace rules that would turn wrong forms into the attested ones, and spare the right ones."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import starmap
from operator import contains
from typing import NamedTuple

from tfs.tools.learn.notation import letter
from tfs.tools.learn.readings import shared_start

_CHANGES = 3
_LONGEST = 3  # letters on either side of the arrow
_SPARED = 3000  # right forms that a context is tried on
_FORM = 6  # how many letters of a context one mended form is worth
_WINDOWS = [(left, right) for left in (1, 2) for right in range(4)]

Window = tuple[str, ...]  # the letters around a change; "" is past the word's edge
Context = tuple[list[set[str]], list[set[str]]]  # left and right, each from the change outwards


class NewRule(NamedTuple):
    name: str
    template: str
    lemmas: list[str]  # that it should mend


Site = tuple[str, str, str]  # a lemma, and what stands before and after the change in its form


def new_rules(wrong: list[tuple[str, str, str]], right: list[str]) -> list[NewRule]:
    """`wrong` has lemmas, each with a form and the attested one. Rules for each common change."""
    sites: dict[tuple[str, str], list[Site]] = defaultdict(list)
    for lemma, made, attested in wrong:
        start = shared_start(made, attested)
        end = shared_start(made[start:][::-1], attested[start:][::-1])
        old, new = made[start : len(made) - end], attested[start : len(attested) - end]
        if max(len(old), len(new)) <= _LONGEST:
            sites[old, new].append((lemma, made[:start], made[len(made) - end :]))
    rules = []
    for old, new in sorted(sites, key=lambda change: -len(sites[change]))[:_CHANGES]:
        own = sites[old, new]
        spared = [
            (word[:at], word[at + len(old) :])
            for word in right[:: len(right) // _SPARED + 1]
            for at in range(len(word) + 1)
            if word.startswith(old, at)
        ]
        name = f"{old}-to-{new}" if old and new else f"{old}-loss" if old else f"{new}-insertion"
        sets, lemmas = _best_context(own, spared)
        # Forms do not show their boundaries, so only a trial can tell if one would be enough.
        joint = [{word[-1:] for _, word, _ in own}], [{word[:1] for *_, word in own}]
        for context, gap, mended in (
            (sets, "%+*", lemmas),
            (sets, "%+", lemmas),
            (joint, "%+", [lemma for lemma, _, _ in own]),
        ):
            if len(set(mended)) > 1:
                rules.append(NewRule(name, _template(old, new, context, gap), mended))
    return rules


def _best_context(sites: list[Site], spared: list[tuple[str, str]]) -> tuple[Context, list[str]]:
    """For each width, allow every letter seen at each place, then drop those that do harm."""
    best: tuple[float, Context, list[str]] = 0.0, ([], []), []
    for left, right in _WINDOWS:

        def window(before: str, after: str, left: int = left, right: int = right) -> Window:
            near = before[::-1]
            return *(near[n : n + 1] for n in range(left)), *(
                after[n : n + 1] for n in range(right)
            )

        worth = Counter(window(before, after) for _, before, after in sites)
        sets = [{each[place] for each in worth} for place in range(left + right)]
        worth.subtract(Counter(starmap(window, spared)))
        kept = {each: n for each, n in worth.items() if all(map(contains, sets, each))}
        while kept:
            by_letter = Counter[tuple[int, str]]()
            for each, n in kept.items():
                by_letter.update(dict.fromkeys(enumerate(each), n))
            (place, worst), n = min(sorted(by_letter.items()), key=lambda item: item[1])
            if n > 0:
                break
            kept = {each: n for each, n in kept.items() if each[place] != worst}
        sets = [{each[place] for each in kept} for place in range(left + right)]
        # A rule that is tied to the word's end is less likely to harm stems that were not shown.
        merit = _FORM * sum(kept.values()) - sum(map(len, sets)) + 2.5 * (sets[-1] == {""})
        if kept and merit > best[0]:
            lemmas = [lemma for lemma, before, after in sites if window(before, after) in kept]
            best = merit, (sets[:left], sets[left:]), lemmas
    return best[1:]


def _template(old: str, new: str, context: Context, gap: str) -> str:
    """`gap` is what stands just after the change. Elsewhere, boundaries are looked through."""
    left, right = (_side(sets) for sets in context)
    before = " %+* ".join(left[::-1]) + " %+*" * bool(old and left)
    after = f"{gap} {' %+* '.join(right)}" if right else "%+" * (gap == "%+")
    source = " %+* ".join(map(letter, old)) or "[..]"
    return " ".join(f"{source} -> {' '.join(map(letter, new)) or 0} || {before} _ {after}".split())


def _side(sets: list[set[str]]) -> list[str]:
    """From the change outwards, as far as the first place that may be the word's edge."""
    places = []
    for own in sets:
        symbols = [letter(each) if each else ".#." for each in sorted(own)]
        places.append(symbols[0] if len(own) == 1 else f"[{'|'.join(symbols)}]")
        if "" in own:
            break
    return places
