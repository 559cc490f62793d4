"""Candidate stems, and the description length of lexemes under some affixes and rules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import combinations, groupby, product
from typing import NamedTuple

from tfs.tools.learn.model import Affix, Forms
from tfs.tools.learn.phonology.inventory import Inventory
from tfs.tools.learn.phonology.rules import Rule, derive, frames, surface
from tfs.tools.lengths import LETTER

STEM_LETTER = 0.75 * LETTER  # stems are many, so their usual shapes make them cheaper
WRONG = 2 * LETTER  # to say that a form is not what the rules give
_CANDIDATES = 10
_MIXED = 3  # the most differences between two stems that are combined in every way


class Hypothesis(NamedTuple):
    bits: float
    affixes: tuple[Affix, ...]
    rules: tuple[Rule, ...]


class Stems:
    def __init__(self, inventory: Inventory, lexemes: list[Forms]) -> None:
        self.inventory, self.lexemes = inventory, lexemes
        self.work = 0  # forms derived, which bounds the search alike on every machine
        self._judged: dict[object, Hypothesis] = {}
        self._ends = cache(self._affix_sizes)
        self._cut = cache(self._candidates)
        self.wrong = cache(self._wrong)

    def _wrong(self, word: str, given: str) -> float:
        made = surface(word)
        return 0.0 if made == given else WRONG + self.inventory.distance(made, given)

    def candidates(self, forms: Forms, affixes: Sequence[Affix]) -> list[str]:
        return self._cut(tuple((affixes[cell], form) for cell, form in forms))

    def _affix_sizes(self, affix: str, end: str) -> list[int]:
        """How many segments at a form's end may be the affix. Both are read from the end in."""
        sizes = range(max(len(affix) - 2, 0), len(end) + 1)
        bits = {size: self.inventory.distance(affix, end[:size]) for size in sizes}
        least = min(bits.values(), default=0.0)
        return [size for size in sizes if bits[size] <= least + LETTER] or [0]

    def _candidates(self, forms: tuple[tuple[Affix, str], ...]) -> list[str]:
        """Each form less its affixes, and mixtures, as a stem may show whole in no one form."""
        found: Counter[str] = Counter()
        for (prefix, suffix), form in sorted(forms, key=lambda each: -len(each[0][1])):
            for start in self._ends(prefix, form[: len(prefix) + 1]):
                for end in self._ends(suffix[::-1], form[: -len(suffix) - 2 : -1]):
                    if start + end < len(form):
                        found[form[start : len(form) - end]] += 1
        stems = dict.fromkeys(stem for stem, _ in found.most_common())
        for stem, ((prefix, _), form) in product([*stems][:2], forms):
            if form.startswith(prefix) and len(form) > len(prefix):  # its suffix may be irregular
                stems[form[len(prefix) :][: len(stem)]] = None
        for one, other in combinations([*stems][:4], 2):
            pairs = self.inventory.align(one, other)[1]
            runs = [
                dict.fromkeys(map("".join, zip(*run, strict=True)))
                for _, run in groupby(pairs, lambda pair: pair[0] == pair[1] or pair)
            ]
            if sum(len(run) > 1 for run in runs) <= _MIXED:
                stems |= dict.fromkeys(filter(None, map("".join, product(*runs))))
        kept = [*stems][:_CANDIDATES] or [forms[0][1]]
        # The first of equally good stems wins, and that should be the one of commoner segments.
        return sorted(kept, key=lambda s: sum(map(self.inventory.rarity.__getitem__, s)) / len(s))

    def best(
        self, forms: Forms, affixes: Sequence[Affix], rules: Sequence[Rule]
    ) -> tuple[float, str]:
        """The bits of a lexeme, and the stem that gives them."""
        least, chosen = float("inf"), ""
        around = frames(tuple(affixes))
        for stem in self.candidates(forms, affixes):
            bits = STEM_LETTER * len(stem)
            for cell, form in forms:
                if bits >= least:
                    break
                self.work += 1
                bits += self.wrong(derive(rules, stem.join(around[cell])), form)
            if bits < least - 1e-6:
                least, chosen = bits, stem
        return least, chosen

    def judge(self, affixes: Sequence[Affix], rules: Sequence[Rule]) -> Hypothesis:
        key = tuple(affixes), tuple(rules)
        if key not in self._judged:
            lexemes = sum(self.best(forms, affixes, rules)[0] for forms in self.lexemes)
            self._judged[key] = Hypothesis(grammar_bits(affixes, rules) + lexemes, *key)
        return self._judged[key]


def grammar_bits(affixes: Sequence[Affix], rules: Sequence[Rule]) -> float:
    letters = sum(len(part) + bool(part) for affix in affixes for part in affix)
    return LETTER * letters + sum(rule.bits for rule in rules)
