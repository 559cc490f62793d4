"""The search for the classes, stems and stem changes with the shortest description.

Each lexeme in turn is taken out of the code and put back where it costs least, which may be a new
class. Between such sweeps, each class and each zone is dissolved on trial, and stays so if its
members are then described in fewer bits. No step is random.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from itertools import combinations

from tfs.tools.learn import analogy
from tfs.tools.learn.code import Belief, Code
from tfs.tools.learn.harmony import disharmonies, find_archiphonemes
from tfs.tools.learn.model import Affix, Analysis, Entry, Forms, Sounds
from tfs.tools.learn.readings import LISTED, Reader, Reading, cuts

_CLASS_BITS = 10  # to name a class or a zone, and place it in the hierarchy
_ROUNDS = 6
STEPS = _ROUNDS + 2


class Search:
    def __init__(
        self, lexemes: dict[str, Forms], tags: list[frozenset[str]], vowels: str, symbols: list[str]
    ) -> None:
        self._lemmas = list(lexemes)
        self._forms = list(lexemes.values())
        self._tags = tags
        self._symbols = symbols
        self._sounds = Sounds(vowels)
        self._begin([list(cuts(forms)) for forms in self._forms])

    def _begin(self, readings: list[list[Reading]]) -> None:
        words = (form for forms in self._forms for _, form in forms[:3])
        self._code = Code(self._sounds, len(self._tags), words)
        self._readings = readings
        self._near = list(readings)
        self._beliefs: list[Belief] = [[] for _ in readings]
        self._classes = [self._code.open_class()]  # the last is always empty, and so is a zone
        self._zones = [self._code.open_zone()]

    def run(self, step: Callable[[], object]) -> Analysis:
        stems = self._cut()
        step()
        self._begin(stems)
        for _ in range(3):
            self._sweep(everything=True)
        step()
        for number in range(_ROUNDS):
            self._reread(stems, hidden=number > 0)
            self._sweep(everything=True)
            self._sweep()
            self._dissolve()
            self._sweep()
            step()
        return self._settle()

    def _cut(self) -> list[list[Reading]]:
        """The likeliest cuts of each lexeme, as if there were one class, with harmony undone."""
        code = self._code
        for sweep in range(4):
            for at, readings in enumerate(self._readings):
                code.add(self._beliefs[at], -1)
                offered = self._near[at] if sweep == 3 else readings
                self._beliefs[at], _, self._near[at] = code.believe(offered, self._classes, [])
                code.add(self._beliefs[at])
        best = [belief[0][0].reading for belief in self._beliefs]
        suffixes = [(c, pre + r.stem, suffix) for r in best for c, (pre, suffix) in r.affixes]
        sounds = self._sounds
        sounds.archiphonemes = find_archiphonemes(suffixes, sounds.vowels, self._symbols)
        reader = self._reader = Reader(sounds, disharmonies(sounds))
        offers = []
        for reading, near, readings in zip(best, self._near, self._readings, strict=True):
            reader.count(reading)
            # A class may own the stem's last letters, as Latin -tiō and -tiōnem do.
            beside = [r for r in readings[:9] if abs(len(r.stem) - len(reading.stem)) <= 1]
            offers.append(dict.fromkeys(near[:3] + beside))
        return [
            [
                r._replace(affixes=tuple((c, reader.abstract(c, r.stem, a)) for c, a in r.affixes))
                for r in readings
            ]
            for readings in offers
        ]

    def _place(self, at: int, readings: list[Reading], banned: int = 0) -> float:
        """Describe a lexeme that the code does not hold, and give the bits that it takes."""
        code = self._code
        classes = [number for number in self._classes if number != banned]
        zones = [number for number in self._zones if number != banned]
        self._beliefs[at], bits, self._near[at] = code.believe(readings, classes, zones)
        code.add(self._beliefs[at])
        if code.class_size(self._classes[-1]) > 0.5:
            self._classes.append(code.open_class())
        if code.zone_size(self._zones[-1]) > 0.5:
            self._zones.append(code.open_zone())
        return bits

    def _sweep(self, everything: bool = False) -> None:
        for at, belief in enumerate(self._beliefs):
            self._code.add(belief, -1)
            near = self._near[at]
            self._place(at, [*dict.fromkeys(near + self._readings[at])] if everything else near)
        code = self._code
        classes = sorted(self._classes[:-1], key=lambda number: -code.class_size(number))
        self._classes[:-1] = [number for number in classes if code.class_size(number) > 0.3]
        self._zones[:-1] = [number for number in self._zones[:-1] if code.zone_size(number) > 0.3]

    def _tables(self) -> dict[int, list[Affix]]:
        """Each class's affixes: those that it shows, and the rest by analogy."""
        code = self._code
        shown = {number: code.affixes[number] for number in self._classes[:-1]}
        code.guesses = analogy.complete(shown, self._tags)
        tables = {}
        for number, cells in shown.items():
            tables[number] = table = []
            for seen, guess in zip(cells, code.guesses[number], strict=True):
                votes = {**seen, guess: seen.get(guess, 0.0) + 0.6, LISTED: 0.0}
                table.append(max(votes, key=votes.__getitem__))
        users: dict[int, Counter[int]] = {zone: Counter() for zone in self._zones}
        for (_, inflection, zone), _ in (belief[0] for belief in self._beliefs):
            if zone in users and inflection in tables:
                users[zone][inflection] += 1
        for zone in self._zones[:-1]:
            if users[zone]:
                table = tables[users[zone].most_common(1)[0][0]]
                traits = [self._traits(*pair) for pair in zip(self._tags, table, strict=True)]
                code.leanings[zone] = analogy.lean(code.grades[zone], traits)
        return tables

    def _traits(self, tags: frozenset[str], affix: Affix) -> list[Hashable]:
        first = self._sounds.spell("", affix[1][:1])
        sound = [(0, first), (1, first and first in self._sounds.vowels), (2, affix)]
        return [*sorted(tags), *combinations(sorted(tags), 2), *sound * len(tags)]

    def _reread(self, stems: list[list[Reading]], hidden: bool) -> None:
        """Offer each lexeme the stems that the classes now leave of its forms."""
        tables = list(self._tables().values())
        used = Counter(belief[0][0].reading.change for belief in self._beliefs)
        changes = [change for change, n in used.items() if change and n > 1 and hidden]
        for at, forms in enumerate(self._forms):
            found = dict.fromkeys(self._reader.by_classes(forms, tables))
            for reading in self._near[at][:3]:
                if len(set(reading.changed)) < 2:
                    stem = reading.stem
                    if reading.change and reading.changed[0]:
                        stem = self._sounds.changed(reading.change, stem) or stem
                    plain = Reading(stem, reading.affixes, disharmony=reading.disharmony)
                    found |= dict.fromkeys([plain, *self._reader.hidden(plain, changes)])
            self._readings[at] = [*found, *(r for r in stems[at] if r not in found)]

    def _dissolve(self) -> None:
        code = self._code
        for kind, size in ((self._zones, code.zone_size), (self._classes, code.class_size)):
            for number in sorted(kind[:-1], key=size):
                if len(kind) > 2 and self._is_dispensable(number):
                    kind.remove(number)

    def _is_dispensable(self, number: int) -> bool:
        """Describe the members of a class or a zone without it, and keep that if it is shorter."""
        code, beliefs = self._code, self._beliefs
        before = {
            at: (belief, self._near[at])
            for at, belief in enumerate(beliefs)
            if any(number in choice[1:] for choice, _ in belief)
        }
        budget = float(_CLASS_BITS)
        costs = {}
        for at in reversed(before):
            code.add(beliefs[at], -1)
            costs[at] = code.bits(beliefs[at])
        for done, (at, (_, near)) in enumerate(before.items(), 1):
            budget += costs[at] - self._place(
                at, [*dict.fromkeys(near + self._readings[at])], number
            )
            # A class's first members pay for it, so a loss that soon is beyond repair.
            if budget < (-60 if done < len(before) else 0):
                for other in list(before)[:done]:
                    code.add(beliefs[other], -1)
                for other, (belief, near) in before.items():
                    beliefs[other], self._near[other] = belief, near
                    code.add(belief)
                return False
        return True

    def _settle(self) -> Analysis:
        """Give each lexeme its one best description."""
        code, tables = self._code, self._tables()
        classes: dict[int, int] = {}
        zones: dict[int, int] = {}
        entries = []
        for at, lemma in enumerate(self._lemmas):
            code.add(self._beliefs[at], -1)
            readings = [*dict.fromkeys(self._near[at] + self._readings[at])]
            belief, _, _ = code.believe(readings, [*tables], self._zones)
            code.add(self._beliefs[at])
            reading, inflection, zone = self._beliefs[at][0][0]
            if inflection not in tables:
                reading, inflection, zone = belief[0][0]
            entries.append(
                Entry(
                    lemma,
                    reading.stem,
                    classes.setdefault(inflection, len(classes)),
                    reading.change,
                    zones.setdefault(zone, len(zones)) if reading.change else 0,
                    reading.disharmony,
                )
            )
        cells = [
            frozenset(
                cell
                for cell, (no, yes) in enumerate(code.grades[zone])
                if yes - no + 2 * code.leanings[zone][cell] > 1
            )
            for zone in zones
        ]
        bits = float(_CLASS_BITS * (len(classes) + len(zones)))
        for belief in reversed(self._beliefs):
            code.add(belief, -1)
            bits += code.bits(belief)
        return Analysis(self._sounds, [tables[number] for number in classes], cells, entries, bits)
