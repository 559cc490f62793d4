"""The search for the classes, stems and stem changes with the shortest description.

Each lexeme in turn is taken out of the code and put back where it costs least, which may be a new
class. Between such sweeps, each class and each zone is dissolved on trial, and stays so if its
members are then described in fewer bits. No step is random.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from itertools import combinations, islice
from operator import ne

from tfs.tools.learn.analogy import Analogy, lean
from tfs.tools.learn.code import LEANING, Belief, Choice, Code
from tfs.tools.learn.harmony import disharmonies, find_archiphonemes, respell
from tfs.tools.learn.model import Affix, Analysis, Entry, Forms, Sounds
from tfs.tools.learn.readings import LISTED, Reader, Reading, cuts, free_cells
from tfs.tools.learn.variants import subdivide
from tfs.tools.learn.zones import propose

_CLASS_BITS = 10  # to name a class or a zone, and place it in the hierarchy
_CELL_BITS = 0.5
_CELLS_A_FORM = 6  # a listed form is about as long as the rules for so many cells
_ROUNDS = 5
STEPS = _ROUNDS + 2


class Search:
    def __init__(
        self, lexemes: dict[str, Forms], tags: list[frozenset[str]], vowels: str, symbols: list[str]
    ) -> None:
        self._lemmas = list(lexemes)
        self._forms = list(lexemes.values())
        self._tags = tags
        self._symbols = symbols
        self._analogy = Analogy(tags)
        self._free = free_cells(self._forms)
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
            if number < _ROUNDS - 1:
                self._split()
            if number in (1, 3):
                self._respell()
            self._reread(stems, hidden=number > 0)
            self._sweep(everything=True)
            if number in (0, 2):
                self._rezone()
            self._tables()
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
        code.guesses = self._analogy.complete(shown)
        tables: dict[int, list[Affix]] = {}
        for number, cells in shown.items():
            tables[number] = table = []
            for cell, (seen, guess) in enumerate(zip(cells, code.guesses[number], strict=True)):
                votes = {**seen, guess: seen.get(guess, 0.0) + 0.6, LISTED: 0.0}
                most = max(votes.values())
                # Of free variants, like cells should take the like, and not each its commonest.
                least = most / 4 if cell in self._free and most > 3 else most
                table.append(max(affix for affix, n in votes.items() if n >= least))
        for zone in self._zones[:-1]:
            code.leanings[zone] = lean(code.grades[zone], self._traits(zone, tables))
        return tables

    def _traits(self, zone: int, tables: dict[int, list[Affix]]) -> dict[int | str, list[Hashable]]:
        """What each place has in common with others, for a zone of this kind."""
        is_vowel = self._sounds.is_vowel
        if zone in self._code.phonological:
            symbols = sorted({suffix[:1] for table in tables.values() for _, suffix in table})
            return {symbol: [is_vowel(symbol), is_vowel(symbol), symbol] for symbol in symbols}
        best = (belief[0][0] for belief in self._beliefs)
        users = Counter(choice.inflection for choice in best if choice.zone == zone)
        table = tables[max(tables, key=users.__getitem__)]
        traits: dict[int | str, list[Hashable]] = {}
        for cell, (tags, affix) in enumerate(zip(self._tags, table, strict=True)):
            sound = [(0, affix[1][:1]), (1, is_vowel(affix[1][:1])), (2, affix)]
            traits[cell] = [*sorted(tags) * 2, *combinations(sorted(tags), 2), *sound]
        return traits

    def _split(self) -> None:
        """Move those that disagree with their class to a new one, and let the others choose."""
        code, beliefs = self._code, self._beliefs
        for number, table in self._tables().items():
            members = [at for at, belief in enumerate(beliefs) if belief[0][0].inflection == number]
            odd = [
                at
                for at in members
                if any(
                    a not in (table[cell], LISTED) and cell not in self._free
                    for cell, a in beliefs[at][0][0].reading.affixes
                )
            ]
            if len(odd) < 3 or 2 * len(odd) > len(members) + 6:
                continue
            new = code.open_class()
            code.guesses[new] = table
            self._classes.insert(-1, new)
            for at in odd:
                self._move(at, beliefs[at][0][0]._replace(inflection=new))
            code.sharpness = 2
            for _ in range(4):
                for at in members:
                    code.add(beliefs[at], -1)
                    own = [*dict.fromkeys(choice.reading for choice, _ in beliefs[at])]
                    beliefs[at], _, _ = code.believe(own, [number, new], self._zones)
                    code.add(beliefs[at])
            code.sharpness = 1

    def _rezone(self) -> None:
        """Start zones afresh from the best simple descriptions of the alternations in sight."""
        alternating = {
            at: own
            for at, near in enumerate(self._near)
            if (own := [r for r in near if len(set(r.changed)) > 1])
        }
        for reading_list in alternating.values():
            reading_list += [self._reader.reversed(reading) for reading in reading_list]
        for is_phonological, members, _ in islice(
            propose(alternating, self._tags, self._sounds), 4
        ):
            zone = self._code.open_zone(is_phonological)
            self._zones.insert(-1, zone)
            for at, reading in members.items():
                self._code.add(self._beliefs[at], -1)
                self._beliefs[at], _, _ = self._code.believe([reading], self._classes, [zone])
                self._code.add(self._beliefs[at])
                self._near[at].insert(0, reading)

    def _respell(self) -> None:
        """Mend the archiphonemes after letters that were too rare to judge by at first."""
        tables = self._tables()
        suffixes = []
        for forms, belief in zip(self._forms, self._beliefs, strict=True):
            reading, inflection, _ = belief[0][0]
            if inflection in tables and not reading.disharmony:
                for (cell, form), (_, affix) in zip(forms, reading.affixes, strict=True):
                    if len(suffix := tables[inflection][cell][1]) == len(affix[1]):
                        suffixes.append((form, suffix))
        respell(self._sounds, suffixes)
        self._reader.respelled(disharmonies(self._sounds))

    def _move(self, at: int, choice: Choice) -> None:
        self._code.add(self._beliefs[at], -1)
        self._beliefs[at] = [(choice, 1.0)]
        self._code.add(self._beliefs[at])

    def _reread(self, stems: list[list[Reading]], hidden: bool) -> None:
        """Offer each lexeme the stems that the classes now leave of its forms."""
        tables = []
        for number, table in self._tables().items():
            tables.append(options := [[affix] for affix in table])
            for own, seen in zip(options, self._code.affixes[number], strict=True):
                least = max(1.5, sum(seen.values()) / 8)
                own += [a for a, n in seen.items() if n > least and a not in (own[0], LISTED)]
        best = (belief[0][0].reading for belief in self._beliefs)
        used = Counter(reading.change for reading in best if len(set(reading.changed)) > 1)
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
        tables = self._tables()
        for kind, size in ((self._zones, code.zone_size), (self._classes, code.class_size)):
            for number in sorted(kind[:-1], key=size):
                if len(kind) > 2 and self._is_dispensable(number, self._upkeep(number, tables)):
                    kind.remove(number)

    def _upkeep(self, number: int, tables: dict[int, list[Affix]]) -> float:
        """The bits to write a class down, which grow with its distance from a larger one."""
        size = self._code.class_size
        distances = [
            sum(map(ne, table, tables[number]))
            for other, table in tables.items()
            if number in tables and size(other) > size(number)
        ]
        return _CLASS_BITS + _CELL_BITS * min(distances, default=0)

    def _is_dispensable(self, number: int, budget: float) -> bool:
        """Describe the members of a class or a zone without it, and keep that if it is shorter."""
        code, beliefs = self._code, self._beliefs
        before = {
            at: (belief, self._near[at])
            for at, belief in enumerate(beliefs)
            if any(number in choice[1:] for choice, _ in belief)
        }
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

    def _unite(self) -> None:
        """Join classes that differ in very few cells, which `subdivide` foresees one by one."""
        tables = self._tables()
        united: dict[int, int] = {}
        for number, table in tables.items():
            near = (
                other
                for other in dict.fromkeys(united.values())
                if 10 * sum(map(ne, table, tables[other])) <= min(len(table), 39)
            )
            united[number] = next(near, number)
        for at, belief in enumerate(self._beliefs):
            self._code.add(belief, -1)
            self._beliefs[at] = [
                (choice._replace(inflection=united.get(choice[1], choice[1])), share)
                for choice, share in belief
            ]
            self._code.add(self._beliefs[at])
        self._classes[:-1] = dict.fromkeys(united.values())

    def _prune(self) -> None:
        """Drop a class of a few words if listing their odd forms is shorter than its rules."""
        code, beliefs, tables = self._code, self._beliefs, self._tables()
        for number in reversed(list(tables)):
            members = [at for at, belief in enumerate(beliefs) if belief[0][0].inflection == number]
            others = [other for other in self._classes[:-1] if other != number]
            if len(members) > 3 or not others:
                continue
            moves, listed = {}, 0
            for at in members:
                code.add(beliefs[at], -1)
                readings = self._near[at] + self._readings[at]
                moves[at] = choice = code.believe(
                    readings, others, self._zones[:-1] or self._zones
                )[0][0][0]
                code.add(beliefs[at])
                table = tables[choice.inflection]
                listed += sum(table[cell] != affix for cell, affix in choice.reading.affixes)
            distance = min(sum(map(ne, tables[number], tables[other])) for other in others)
            if _CELLS_A_FORM * listed < distance:
                self._classes.remove(number)
                for at, choice in moves.items():
                    self._move(at, choice)

    def _settle(self) -> Analysis:
        """Give each lexeme its one best description."""
        self._unite()
        self._prune()
        code, tables = self._code, self._tables()
        classes: dict[int, int] = {}
        zones: dict[int, int] = {}
        entries, chosen = [], []
        for at, lemma in enumerate(self._lemmas):
            code.add(self._beliefs[at], -1)
            readings = [*dict.fromkeys(self._near[at] + self._readings[at])]
            belief, _, _ = code.believe(readings, [*tables], self._zones)
            code.add(self._beliefs[at])
            reading, inflection, zone = self._beliefs[at][0][0]
            if inflection not in tables:
                reading, inflection, zone = belief[0][0]
            chosen.append(reading)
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
        places = [
            frozenset(
                place
                for place, leaning in code.leanings[zone].items()
                for no, yes in [code.grades[zone][place]]
                if yes - no + LEANING * (2 * leaning - 1) > 0
            )
            for zone in zones
        ]
        bits = float(_CLASS_BITS * (len(classes) + len(zones)))
        for belief in reversed(self._beliefs):
            code.add(belief, -1)
            bits += code.bits(belief)
        analysis = Analysis(self._sounds, [tables[n] for n in classes], places, entries, bits)
        subdivide(analysis, chosen, self._free)
        for number, own in enumerate(places):
            # Only the symbols that follow these stems need be named.
            users = {entry.inflection for entry in entries if entry.change and entry.zone == number}
            symbols = {suffix[:1] for n in users for _, suffix in analysis.classes[n]}
            places[number] = frozenset(p for p in own if isinstance(p, int) or p in symbols)
        analysis.entries = [_plain(analysis, entry) for entry in entries]
        return analysis


def _plain(analysis: Analysis, entry: Entry) -> Entry:
    """The entry without its change, if all its cells have the same stem."""
    stems = {analysis.stem(entry, cell) for cell in range(len(analysis.classes[0]))}
    return entry._replace(stem=stems.pop(), change=None, zone=0) if len(stems) == 1 else entry
