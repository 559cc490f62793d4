"""An analysis's sound rules as TDL, each on the highest class that mostly obeys it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from tfs.tools.learn.blocks import Node
from tfs.tools.learn.features import Cells
from tfs.tools.learn.model import Analysis, Archiphoneme, Change, Disharmony, Entry
from tfs.tools.learn.notation import WIDTH, Names, alternatives, filled, letter, letters, one_of

_Key = tuple[Change, int]  # with its zone


class SoundRules:
    def __init__(
        self,
        analysis: Analysis,
        cells: Cells,
        nodes: dict[int, Node],
        names: Names,
        sets: tuple[str, str],
        has_prefix: bool,
    ) -> None:
        self._analysis, self._cells, self._names = analysis, cells, names
        self._vowel, self._consonant = sets
        self._sounds = analysis.sounds
        # After a prefix there is a boundary too, and the stem's end is the last one.
        self._last = r" [\%+]* .#." if has_prefix else ""
        self.lines: list[str] = []
        self.of_class: dict[int | None, list[str]] = defaultdict(list)  # None: of every class
        self._of_entry: dict[str, list[str]] = defaultdict(list)
        used = {x for table in analysis.classes for _, suffix in table for x in suffix}
        self._archiphonemes = {s: a for s, a in self._sounds.archiphonemes.items() if s in used}
        self._written: set[tuple[Change | None, int]] = set()
        self._changes(nodes)
        self._disharmonies()
        for archiphoneme in self._archiphonemes.values():
            self._harmony(archiphoneme)

    def of_entry(self, entry: Entry) -> list[str]:
        return self._of_entry[entry.lemma]

    def _define(self, name: str, body: str, comment: str = "") -> None:
        line = f"{name} == allomorphy & {body}."
        note = f"  ; {comment}" if comment else ""
        fits = len(line + note) <= WIDTH
        self.lines += [line + note] if fits else [f"{name} == allomorphy &{note}", f"  {body}."]

    def _harmony(self, rule: Archiphoneme) -> None:
        symbol = letter(rule.symbol)
        skipped = r"(%+)"
        if rule.tier:
            is_whole = rule.tier == self._sounds.vowels
            skipped = rf"[\:{self._vowel if is_whole else one_of(rule.tier)}]*"
        deciding: dict[str, list[str]] = defaultdict(list)
        for before, spelling in rule.spellings.items():
            deciding[spelling].append(before)
        parts = [
            f"[ {symbol}:{letter(spelling)} <=> :{one_of(before)} {skipped} _ ] &"
            for spelling, before in deciding.items()
        ]
        parts += [
            f"[ {symbol}:{letter(rule.default)} => _ ] &",
            f"[ {symbol}:{symbol} /<= _ ] / ].",
        ]
        name = self._names.new(f"{rule.symbol}-{'harmony' if rule.tier else 'assimilation'}")
        parts.append(f" ; {rule.symbol} is one of {' '.join(sorted({rule.default, *deciding}))}")
        self.lines += filled([f"{name} == allomorphy & [ MORPH.FORM /", *parts], "  ")
        self.of_class[None].append(name)

    def _disharmonies(self) -> None:
        users: dict[Disharmony, list[Entry]] = defaultdict(list)
        for entry in self._analysis.entries:
            if entry.disharmony:
                users[entry.disharmony].append(entry)
        for way, entries in users.items():
            if own := [(old, new) for old, new in way if old in self._archiphonemes]:
                rules = self._sounds.archiphonemes
                stops = {x for symbol, _ in way for x in symbol + rules[symbol].tier}
                stop = self._with_vowels(stops | {"+"})
                changes = ", ".join(f"{letter(old)} -> {letter(new)}" for old, new in own)
                name = self._names.new("takes-" + "-".join(new for _, new in own))
                template = rf"/ {changes} || %+ [\{stop}]* _{self._last} /"
                self._define(name, f"[ MORPH.FORM {template} ]", entries[0].stem)
                for entry in entries:
                    self._of_entry[entry.lemma].append(name)

    def _with_vowels(self, symbols: set[str]) -> str:
        vowels = set(self._sounds.vowels)
        if not vowels <= symbols:
            return one_of(symbols)
        others = [letter(symbol) for symbol in sorted(symbols - vowels)]
        return f"[{'|'.join([self._vowel, *others])}]" if others else self._vowel

    def _changes(self, nodes: dict[int, Node]) -> None:
        entries = self._analysis.entries
        users: dict[_Key, list[Entry]] = defaultdict(list)
        real = set(range(len(self._cells.whole)))  # a cell that only lemmas show is not written
        for entry in entries:
            zone = self._analysis.zones[entry.zone] if entry.change else frozenset()
            if entry.change and any(place in real or isinstance(place, str) for place in zone):
                users[entry.change, entry.zone].append(entry)
        zones: dict[int, str] = {}
        for key in sorted(users, key=lambda key: (key[1], -len(users[key]))):
            change, number = key
            if number not in zones:
                zones[number] = self._zone(number)
            name = self._names.new(f"{change.old}-to-{change.new}")
            stem = users[key][0].stem
            example = f"{stem}, {self._sounds.changed(change, stem)}"
            self._define(name, self._change(change, number, zones[number]), example)
            self._hang(name, key, users[key], nodes)

    def _zone(self, number: int) -> str:
        """The context that follows the stem or, for a zone of cells, the name that it gets."""
        zone = self._analysis.zones[number]
        if symbols := {symbol for symbol in zone if isinstance(symbol, str)}:
            ends = [f"{self._with_vowels(symbols - {''})}{self._last}"] if any(symbols) else []
            ends += [".#."] if "" in symbols else []
            return ends[0] if len(ends) == 1 else f"[{' | '.join(ends)}]"
        size = len(self._cells.whole)
        boxes = self._cells.cover(cell for cell in range(size) if cell in zone)
        if boxes == [{}]:
            return ""
        name = self._names.new("other-stem")
        self.lines += alternatives(f"{name} ==", [*map(self._names.described, boxes)])
        return name

    def _change(self, change: Change, zone: int, written: str) -> str:
        runs = {"V": f" {self._vowel}+", "C": f" {self._consonant}+"}
        rule = f"{letters(change.old)} -> {letters(change.new)} || _"
        rule += "".join(runs[run] for run in change.rest)
        if any(isinstance(symbol, str) for symbol in self._analysis.zones[zone]):
            return f"[ MORPH.FORM / {rule} %+ {written} / ]"
        if not written:
            return f"[ MORPH.STEM / {rule} .#. / ]"
        return f"( {written} & [ MORPH.STEM / {rule} .#. / ] | !{written} )"

    def _would_change(self, key: _Key, entry: Entry) -> bool:
        """Whether a rule that is not the entry's would apply to it, after those written so far."""
        analysis, (change, zone) = self._analysis, key
        own = (entry.change, entry.zone)
        if own == key or not (own in self._written or change.old in entry.stem):
            return False
        return any(
            self._sounds.sites(
                change, analysis.stem(entry, cell) if own in self._written else entry.stem
            )
            for cell, (_, suffix) in enumerate(analysis.classes[entry.inflection])
            if cell < len(self._cells.whole)
            and not analysis.zones[zone].isdisjoint((cell, suffix[:1]))
        )

    def _hang(self, name: str, key: _Key, users: list[Entry], nodes: dict[int, Node]) -> None:
        """Give the rule to the classes where that saves more mentions than it takes `without`."""
        others = self._analysis.entries if len(users) > 2 else []
        spared = [entry for entry in others if self._would_change(key, entry)]
        self._written.add(key)
        saved = Counter(entry.inflection for entry in users)
        saved.subtract(entry.inflection for entry in spared)

        def below(number: int | None) -> list[int]:
            return [n for n, node in nodes.items() if node.parent == number]

        def family(number: int | None) -> Iterator[int]:
            for child in below(number):
                yield from family(child)
            if number is not None:
                yield number

        def hosts(number: int | None) -> tuple[int, list[int | None]]:
            lower = [hosts(child) for child in below(number)]
            apart = sum(gain for gain, _ in lower), [host for _, own in lower for host in own]
            here = sum(saved[n] for n in family(number)) - 1
            return (here, [number]) if here > 0 and here >= apart[0] else apart

        chosen = hosts(None)[1] if len(users) > 2 else []
        heirs = {number for host in chosen for number in family(host)}
        for host in chosen:
            self.of_class[host].append(name)
        for entry in users:
            if entry.inflection not in heirs:
                self._of_entry[entry.lemma].append(name)
        for entry in spared:
            if entry.inflection in heirs:
                self._of_entry[entry.lemma].append(f"without({name})")
