"""Rules that would mend wrong forms.

All the words stand in one text, and a set of places in it is the bits of an integer. So the sites
of a rule are the AND of its conditions, and what it mends and breaks are two counts of bits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from math import sqrt
from typing import NamedTuple

from tfs.tools.learn.phonology.inventory import BOUNDARY, EDGE, GAP, Inventory
from tfs.tools.learn.phonology.rules import (
    AT_BOUNDARY,
    Change,
    Condition,
    Place,
    Rule,
    condition_bits,
    derive,
    frames,
    surface,
)
from tfs.tools.learn.phonology.stems import STEM_LETTER, WRONG, Hypothesis, Stems

_CHANGES = 20  # that are given contexts in one round
_BEAM = 5
_CONDITIONS = 6
_SLACK = 4 * GAP  # how much worse than a lexeme's best stem another may be, for each form

Edit = tuple[str, str]  # a segment, and what stands for it in the given form

_condition_bits = lru_cache(maxsize=2**16)(condition_bits)


class _Option(NamedTuple):
    """A lexeme with one of its candidate stems."""

    bits: float
    words: list[tuple[str, str]]  # each underlying form, and the given one
    edits: list[list[Edit]]  # that each form still needs


class Proposer:
    def __init__(self, stems: Stems) -> None:
        self._stems, self._inventory = stems, stems.inventory
        self._outputs = cache(lambda change: change.outputs(self._inventory))
        self._targets = cache(self._aligned)
        self._changes = cache(lambda edit: [*self._changes_for(edit)])
        self.rule = cache(self._rule)
        self.propose = cache(self._propose)

    def _rule(self, change: Change, conditions: frozenset[Condition], spreads: bool) -> Rule:
        return Rule(self._inventory, change, self._outputs(change), conditions, spreads)

    def _aligned(self, made: str, given: str) -> list[Edit]:
        """Each segment, with what is inserted after it as part of its counterpart."""
        found: list[Edit] = []
        for old, new in self._inventory.align(made, given)[1]:
            if old:
                found.append((old, new))
            elif found and found[-1][0] == found[-1][1]:
                found[-1] = found[-1][0], found[-1][1] + new
        return found

    def _changes_for(self, edit: Edit) -> Iterator[Change]:
        old, new = edit
        if len(new) != 1:
            yield Change((), new[1:], bool(new))
            return
        yield Change((), new)
        difference = self._inventory.difference(old, new)
        for features in dict.fromkeys([difference, *((test,) for test in difference)]):
            if features and old in self._outputs(Change(features)):
                yield Change(features)

    def _gain(self, change: Change, edit: Edit) -> float:
        old, wanted = edit
        new, distance = self._outputs(change).get(old, old), self._inventory.distance
        return distance(old, wanted) - distance(new, wanted) + WRONG * (new == wanted != old)

    def _options(self, hypothesis: Hypothesis) -> Iterator[list[_Option]]:
        stems, (_, affixes, rules) = self._stems, hypothesis
        for forms in stems.lexemes:
            options = []
            for stem in stems.candidates(forms, affixes):
                words = [(stem.join(frames(affixes)[cell]), form) for cell, form in forms]
                made = [(derive(rules, word), form) for word, form in words]
                bits = STEM_LETTER * len(stem) + sum(stems.wrong(*pair) for pair in made)
                aligned = (self._targets(surface(word), form) for word, form in made)
                edits = [[(old, new) for old, new in each if old != new] for each in aligned]
                options.append(_Option(bits, words, edits))
            options.sort(key=lambda option: option.bits)
            slack = _SLACK * len(forms) * any(options[0].edits)
            yield [option for option in options if option.bits <= options[0].bits + slack]

    def _propose(self, hypothesis: Hypothesis) -> list[tuple[float, Rule, int]]:
        """Rules, the most promising first, each with a guess at its saving and its place."""
        lexemes = [*self._options(hypothesis)]
        gain = cache(self._gain)
        hopes: dict[Change, float] = defaultdict(float)
        gross: dict[Change, float] = defaultdict(float)
        taken: dict[Change, dict[int, int]] = defaultdict(dict)
        # Each lexeme takes the stem that would be best if the change applied just where it helps.
        for number, options in enumerate(lexemes):
            best: dict[Change, tuple[float, float]] = {}
            for at, option in enumerate(options):
                saved: dict[Change, float] = defaultdict(float)
                for edit in (edit for edits in option.edits for edit in edits):
                    for change in self._changes(edit):
                        saved[change] += gain(change, edit)
                for change, bits in saved.items():
                    if (hope := bits + options[0].bits - option.bits) > best.get(change, [0])[0]:
                        best[change], taken[change][number] = (hope, bits), at
            for change, (hope, bits) in best.items():
                hopes[change] += hope
                gross[change] += bits
        changes = sorted(hopes, key=lambda change: change.bits - hopes[change])[:_CHANGES]
        found: dict[Rule, tuple[float, Rule, int]] = {}
        for stage in sorted({len(hypothesis.rules), 0}, reverse=True):
            text = _Text(self._inventory)
            spans = [[self._add(text, o, hypothesis.rules[:stage]) for o in os] for os in lexemes]
            text.close()
            for change in (change for change in changes if hopes[change] > change.bits):
                active = sum(own[taken[change].get(n, 0)] for n, own in enumerate(spans))
                weights: dict[float, int] = defaultdict(int)
                for edit, sites in text.edits.items():
                    if (bits := gain(change, edit)) > 0 or (bits < 0 and edit[0] == edit[1]):
                        weights[bits if bits > 0 else 0] |= sites & active
                broken = weights.pop(0, 0)
                # Part of what the change mends was broken by the choice of stem, and is no gain.
                # It counts for something even so, as later rules may mend the rest of that stem.
                share = sqrt(hopes[change] / gross[change])
                net = {bits * share: at for bits, at in weights.items()}
                for bits, conditions in text.contexts(change, net, broken):
                    rule = self.rule(change, conditions, False)
                    found.setdefault(rule, (bits - change.bits, rule, stage))
            self._stems.work += text.size // 3 + text.work // 6
        return sorted(found.values(), key=lambda each: -each[0])

    def _add(self, text: _Text, option: _Option, rules: tuple[Rule, ...]) -> int:
        """Put an option's words in the text, as they are after some rules. Gives their places."""
        start = text.size
        for (word, given), needed in zip(option.words, option.edits, strict=True):
            word = derive(rules, word)
            text.add(word, self._targets(surface(word), given), needed)
        return (1 << text.size) - (1 << start)


class _Text:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self.size = self.work = 0
        self.edits: dict[Edit, int] = defaultdict(int)
        self._symbols: dict[str, int] = defaultdict(int)
        self._conditions: list[tuple[Condition, int]] = []

    def add(self, word: str, targets: list[Edit], needed: list[Edit]) -> None:
        edits = iter(targets)
        for at, code in enumerate(word, self.size):
            self._symbols[code] |= (bit := 1 << at)
            # An edit that the form does not need any more is the work of a later rule.
            if code not in (EDGE, BOUNDARY) and (
                (edit := next(edits))[1] == code or edit in needed
            ):
                self.edits[edit] |= bit
        self.size += len(word)

    def close(self) -> None:
        """Find where each condition holds."""
        symbols, inventory = self._symbols, self._inventory
        joins = symbols[BOUNDARY]
        segments = sum(symbols[code] for code in inventory.symbols)
        skipped = (segments | joins) & ~sum(symbols[code] for code in inventory.vowels)

        def reach(sites: int, side: int, through: int) -> int:
            """The places that have one of these sites on that side, past any of `through`."""
            found = 0
            while sites:
                sites = sites >> 1 if side > 0 else sites << 1
                found |= sites
                sites &= through
            return found

        holds: dict[Condition, int] = {}
        for test, members in inventory.classes.items():
            holds[Place.FOCUS, test] = sites = sum(symbols[code] for code in members)
            for side in (-1, 1):
                holds[side * Place.NEXT, test] = near = reach(sites, side, joins)
                holds[side * Place.SECOND, test] = reach(near & segments, side, joins)
                holds[side * Place.VOWEL, test] = reach(sites & ~skipped, side, skipped)
        for side in (-1, 1):
            holds[side * Place.JOIN, AT_BOUNDARY] = reach(joins, side, 0)
            holds[side * Place.FAR_JOIN, AT_BOUNDARY] = reach(joins, side, skipped)
        self._conditions = [*holds.items()]

    def contexts(
        self, change: Change, weights: dict[float, int], broken: int
    ) -> list[tuple[float, frozenset[Condition]]]:
        """The best few sets of conditions, with the bits that each saves, by a beam search."""
        mended = sum(weights.values())
        if not mended:
            return []
        worth = (
            sum(bits * sites.bit_count() for bits, sites in weights.items()) / mended.bit_count()
        )
        cheapest: dict[tuple[int, int, int], tuple[Condition, int, int, float]] = {}
        for condition, sites in self._conditions:
            if (good := sites & mended) and (bad := sites & broken) != broken:
                bits, key = _condition_bits(condition, change), (condition[0], good, bad)
                if key not in cheapest or bits < cheapest[key][3]:
                    cheapest[key] = condition, good, bad, bits
        useful = sorted(cheapest.values(), key=lambda each: each[3])
        harm = GAP + WRONG
        start = worth * mended.bit_count() - harm * broken.bit_count()
        found: list[tuple[float, frozenset[Condition]]] = [(start, frozenset())]
        beam = [(mended, broken, 0.0, frozenset[Condition]())]
        for _ in range(_CONDITIONS):
            grown: dict[tuple[int, int], tuple[float, float, float, frozenset[Condition]]] = {}
            record = max(max(bits for bits, _ in found) - GAP, 0)
            for good, bad, cost, conditions in beam:
                barred = _barred(conditions)
                useful = [each for each in useful if worth * each[1].bit_count() > record]
                self.work += len(useful)
                for condition, keeps, spares, bits in useful if bad else ():
                    hope = worth * (kept := good & keeps).bit_count() - cost - bits
                    if hope <= record or condition[0] in barred:
                        continue
                    if (left := bad & spares) != bad and (kept, left) not in grown:
                        size, wrong = kept.bit_count(), left.bit_count()
                        promise, more = hope * size / (size + wrong / 2), conditions | {condition}
                        grown[kept, left] = promise, hope - harm * wrong, cost + bits, more
            found += [(saved, conditions) for _, saved, _, conditions in grown.values()]
            ranked = sorted(grown.items(), key=lambda each: -each[1][0])
            # Part of the beam is for conditions that lose nothing, and may need others to pay.
            whole = sorted(ranked, key=lambda each: -each[0][0].bit_count())
            kept_on = [each for each in ranked if each[0][1]][:_BEAM] + whole[:2]
            beam = [(*sites, cost, more) for sites, (_, _, cost, more) in dict(kept_on).items()]
        return sorted(found, key=lambda each: -each[0])[:3]


def _barred(conditions: frozenset[Condition]) -> set[int]:
    """A side looks either at its neighbours or at the nearest vowel, as one template can."""
    barred: set[int] = set()
    for place, _ in conditions:
        is_far = abs(place) in (Place.VOWEL, Place.FAR_JOIN)
        others = (Place.NEXT, Place.SECOND, Place.JOIN) if is_far else (Place.VOWEL, Place.FAR_JOIN)
        barred.update(other if place > 0 else -other for other in others if place)
    return barred
