"""The lexicon of some analyses: a TDL file, and a table of its entries."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from tfs.phrases import counted
from tfs.syntax.writer import quoted
from tfs.tools.learn import blocks
from tfs.tools.learn.features import CITED, Cells, find_features
from tfs.tools.learn.model import Analysis, Entry
from tfs.tools.learn.notation import (
    PLUS,
    Names,
    alternatives,
    block,
    filled,
    letter,
    letters,
    table_cell,
)
from tfs.tools.learn.report import LearnedClass
from tfs.tools.learn.sound_rules import SoundRules
from tfs.tools.learn.tables import Part


class Writer:
    def __init__(self, parts: list[Part], vowels: str) -> None:
        self._every_cell = [cell for part in parts for cell in part.cells]
        self._features = find_features(self._every_cell)
        self._universal = {
            feature: tags[0]
            for feature, tags in self._features.items()
            if all(tags[0] in cell for cell in self._every_cell)
        }
        self._varying = {f: tags for f, tags in self._features.items() if f not in self._universal}
        self._names = Names(self._varying)
        self._is_alone = len(parts) == 1
        self._root = self._names.new("inflecting")
        self._sets = self._names.new("Vowel"), self._names.new("Consonant")
        self._vowels = vowels
        tables = (forms for part in parts for forms in part.lexemes.values())
        self._has_plus = any("+" in form for forms in tables for _, form in forms)
        self._body: list[str] = []
        self._rows = ["type\tLEMMA\tMORPH.STEM"]
        self.classes: list[LearnedClass] = []
        self.listed = 0  # forms that are entries of their own

    def tdl(self, table: str) -> str:
        names = self._names
        lines = ["; Learned by tfs learn.", ':include "std/morphology".', "", ";;; Features"]
        for feature, tags in self._varying.items():
            lacks = any(set(tags).isdisjoint(cell) for cell in self._every_cell)
            kind = names.features[feature]
            values = [names.values[feature, tag] for tag in tags + [""] * lacks]
            lines += filled([f"{kind} := *top*.", *(f"{v} := {kind}." for v in values)])
        rows = ", ".join(f"{feature}\0{kind}" for feature, kind in names.features.items())
        lines += filled(f"{self._root} := lexeme{f' & [ {rows} ]' if rows else ''}.".split(), "  ")
        vowel, consonant = self._sets
        used = set(re.findall(r"\w+", "\n".join(line.partition("  ;")[0] for line in self._body)))
        if used & {vowel, consonant}:
            lines += filled(
                f"{vowel} == / {' | '.join(map(letter, self._vowels))} /.".split(), "  "
            )
        if consonant in used:
            lines.append(rf"{consonant} == / \[{vowel} | %+] /.")
        if self._has_plus:
            rule = f"[ {PLUS}:%+ => _ ] & [ {PLUS}:{PLUS} /<= _ ]"
            lines.append(f"{self._root} :+ [ MORPH.FORM / {rule} / ].")
        lines += [*self._body, "", f":include {quoted(table)}.", ""]
        lines += [":begin :instance :status tag.", *filled(self._tags()), ":end :instance."]
        return "\n".join(lines) + "\n"

    def table(self) -> str:
        return "\n".join(self._rows) + "\n"

    def _tags(self) -> Iterator[str]:
        is_plain = re.compile(r"[A-Z0-9][A-Z0-9+_]*").fullmatch
        odd = 0
        for feature, tags in self._features.items():
            for tag in tags:
                rows = self._names.rows({feature: (tag,)}) if feature in self._varying else []
                name = tag
                if not is_plain(tag):
                    name, rows = f"tag-{(odd := odd + 1)}", [f"TAG {quoted(tag)}", *rows]
                terms = [self._root] * (feature in self._universal)
                terms += [f"[ {', '.join(rows)} ]"] * bool(rows)
                yield f"{name} := {' & '.join(terms)}."

    @property
    def names(self) -> Names:
        return self._names

    def include(self, file: str) -> None:
        self._body += ["", f":include {quoted(file)}."]

    def add(
        self, part: Part, analysis: Analysis, cascade: tuple[list[str], list[str]] | None = None
    ) -> None:
        """`cascade` has the lines that define some ordered rules for every class, and the names."""

        def positions(affixes: blocks.Column) -> list[blocks.Column]:
            # Segments may have several letters, and a position could end within one.
            return [affixes] if cascade else blocks.positions(cells, affixes, sizes)

        names, cells = self._names, Cells(part.cells, self._varying)
        members = Counter(entry.inflection for entry in analysis.entries)
        sizes = [members[number] for number in range(len(analysis.classes))]
        size = len(part.cells)
        prefixes, suffixes = (
            [[affix[side] for affix in table[:size]] for table in analysis.classes]
            for side in (0, 1)
        )
        has_prefix = any(map(any, prefixes))
        columns = positions(prefixes) if has_prefix else []
        slots = [f"PREFIX{n if len(columns) > 1 else ''}" for n in range(1, len(columns) + 1)]
        before = len(columns)
        columns += positions(suffixes)
        slots += [f"SUFFIX{n}" for n in range(1, len(columns) - before)]
        slots = [slot if self._is_alone else f"{part.name.upper()}-{slot}" for slot in slots]
        slots.append("ENDING")
        common, nodes = blocks.hierarchy(cells, columns, sizes)
        top, frame = names.new(part.name), names.new(f"{part.name}-cell")
        lines = self._body
        lines += ["", f";;; The cells and positions of a{'n' * (top[0] in 'aeiou')} {part.name}"]
        lines += self._frame(frame, cells, slots, before)
        rules = SoundRules(analysis, cells, nodes, names, self._sets, has_prefix)
        if cascade:
            rules.lines += cascade[0]
            rules.of_class[None] += cascade[1]
        if rules.lines:
            lines += ["", ";;; Sound rules", *rules.lines]
        lines += ["", ";;; Classes. Of the rules for one position, the narrowest wins."]
        inherited = self._blocks(top, cells, slots, common)
        lines += _definition(top, [frame, *inherited, *rules.of_class[None]])
        called: dict[int | None, str] = {None: top}
        for number, node in nodes.items():
            own = [entry for entry in analysis.entries if entry.inflection == number]
            words = self._examples(part, analysis, own)
            if node.parent is None and not any(node.rules) and not rules.of_class[number]:
                called[number] = top
            else:
                called[number] = name = names.new(f"{words[0].lower()}-{part.name}")
                lines += ["", f"; {counted(len(own), 'word')}: {', '.join(words)}"]
                inherited = self._blocks(name, cells, slots, node.rules)
                parents = [called[node.parent], *inherited, *rules.of_class[number]]
                lines += _definition(name, parents)
            parent = called[node.parent] if called[number] != top else None
            self.classes.append(LearnedClass(called[number], parent, len(own), words))
        whole = names.new(f"listed-{part.name}")
        listed = self.listed
        for entry in analysis.entries:
            term = [called[entry.inflection], *rules.of_entry(entry)]
            self._entry(part, analysis, cells, entry, term, whole)
        if self.listed > listed:
            empty = ", ".join(f"{slot} /0/" for slot in slots)
            lines += ["", "; A form that the table lists whole, since no class gives it"]
            lines += filled([f"{whole} := {frame} &", f"[ MORPH [ {empty} ] ]."], "  ")

    def _frame(self, name: str, cells: Cells, slots: list[str], prefixes: int) -> list[str]:
        tags = [f"#{slot.lower()}" for slot in slots]
        form = [*tags[:prefixes], *["%+"] * bool(prefixes), "#stem", "%+", *tags[prefixes:]]
        rows = [f"{slot} pair-list & {tag}," for slot, tag in zip(slots, tags, strict=True)]
        shape = self._names.new(name.removesuffix("cell") + "positions")
        head = [f"{shape} := morph & [ STEM #stem,", *rows, f"FORM / {' '.join(form)} / ]."]
        fixed = ", ".join([f"MORPH {shape}", *self._names.rows(cells.constant)])
        boxes = [self._names.described(box) for box in cells.merged(cells.whole) if box]
        definition = f"{name} := {self._root} & [ {fixed} ]"
        listing = alternatives(f"{definition} &", boxes) if boxes else [f"{definition}."]
        return filled(head, "  ") + listing

    def _blocks(
        self, owner: str, cells: Cells, slots: list[str], rules: list[blocks.Rules]
    ) -> list[str]:
        """Write a block of realization rules for each position that has any, and name them."""
        named = []
        for slot, own in zip(slots, rules, strict=True):
            if own:
                named.append(self._names.new(f"{owner}-{slot.rpartition('-')[2].lower()}"))
                order = sorted(own, key=lambda d: (len(d), cells.members[d][0]))
                rows = [(self._names.rows(cells.box(d)), f"/{letters(own[d])}/") for d in order]
                self._body += block(f"{named[-1]} == realization &", f"MORPH.{slot}", rows)
        return named

    def _examples(self, part: Part, analysis: Analysis, entries: list[Entry]) -> list[str]:
        """A few short and regular words of a class: lemmas, unless those are mere labels."""
        shortest = min(
            range(len(part.cells)),
            key=lambda cell: (
                -len(CITED.intersection(part.cells[cell])) / len(part.cells[cell]),
                sum(len("".join(table[cell])) for table in analysis.classes),
            ),
        )
        plain = sorted(
            entries, key=lambda e: (bool(e.change or e.disharmony), abs(len(e.stem) - 4))
        )
        words = (
            entry.lemma if entry.stem[:2] in entry.lemma else analysis.form(entry, shortest)
            for entry in plain[:9]
        )
        return [*dict.fromkeys(words)][:3]

    def _entry(
        self,
        part: Part,
        analysis: Analysis,
        cells: Cells,
        entry: Entry,
        term: list[str],
        whole: str,
    ) -> None:
        """A row for the entry, less the cells where it is wrong, and one for each other form."""
        given: dict[int, list[str]] = defaultdict(list)
        for cell, form in part.lexemes[entry.lemma]:
            given[cell].append(form)
        wrong, listed = [], defaultdict(list)
        for cell, forms in given.items():
            regular = analysis.form(entry, cell)
            if regular not in forms:
                wrong.append(cell)
            for form in forms:
                if form != regular:
                    listed[form].append(cell)
        described = self._names.described
        rows = []
        if len(wrong) < len(part.cells):
            term += [f"!{described(box)}" for box in cells.cover(wrong)]
            rows.append((" & ".join(term), entry.stem))
        for form, own in listed.items():
            self.listed += len(own)
            boxes = [described(box) for box in cells.cover(own) if box]
            where = f"( {' | '.join(boxes)} )" if len(boxes) > 1 else "".join(boxes)
            rows.append((f"{whole} & {where}" if where else whole, form))
        for kind, stem in rows:
            self._rows.append(f"{kind}\t{table_cell(entry.lemma)}\t{table_cell(stem, True)}")


def _definition(name: str, parents: list[str]) -> list[str]:
    return filled(f"{name} := {' & '.join(parents)}.".split(), "  ")
