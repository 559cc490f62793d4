"""The search for one part of speech, and its result as an analysis that the writer takes."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from tfs.errors import Location, Message, TfsError
from tfs.phrases import listing
from tfs.syntax.decoding import read_source
from tfs.syntax.segments import read_segments
from tfs.tools.learn.model import Analysis, Entry, Forms, Sounds
from tfs.tools.learn.phonology.inventory import BOUNDARY, Inventory
from tfs.tools.learn.phonology.rules import Rule, derive, frames, surface
from tfs.tools.learn.phonology.search import RuleSearch
from tfs.tools.learn.phonology.stems import Stems, grammar_bits
from tfs.tools.learn.tables import Part, Row

_SAMPLE = 500  # forms from which the rules are learned, or a few more


@dataclass(kw_only=True)
class Phonology(Analysis):
    """One class, whose underlying forms pass through ordered rules."""

    inventory: Inventory
    rules: tuple[Rule, ...]

    @cached_property
    def _frames(self) -> list[tuple[str, str]]:
        encode = self.inventory.encode
        return frames(tuple((encode(prefix), encode(suffix)) for prefix, suffix in self.classes[0]))

    def _underlying(self, entry: Entry, cell: int) -> str:
        # Morphs are cut into segments anew, as they will be when the lexicon is read.
        return self.inventory.encode(entry.stem).join(self._frames[cell])

    def form(self, entry: Entry, cell: int) -> str:
        return self.inventory.decode(surface(derive(self.rules, self._underlying(entry, cell))))

    def examples(self, lexemes: dict[str, Forms]) -> list[str]:
        """For each rule, a given word before and after it."""
        found = [""] * len(self.rules)
        for entry in self.entries:
            for cell, form in lexemes[entry.lemma]:
                word = self._underlying(entry, cell)
                for number, rule in enumerate(self.rules):
                    before, word = word, rule.apply(word)
                    if before != word and not found[number] and self.form(entry, cell) == form:
                        found[number] = f"{self._shown(before)} > {self._shown(word)}"
        return found

    def _shown(self, word: str) -> str:
        return BOUNDARY.join(filter(None, map(self.inventory.decode, word.split(BOUNDARY))))


def read_inventory(
    path: str | os.PathLike[str], rows: list[Row]
) -> tuple[Inventory, list[Message]]:
    """The segments of the given forms, and a warning if the table lacks some."""
    place = Location(os.fspath(path))
    if (table := read_segments(read_source(path))) is None:
        text = "this is no table of segments; give it a column 'symbol' and one for each feature"
        raise TfsError(text, place)
    for _, form, _, location in rows:
        if BOUNDARY in form:
            text = f"{form} has a +, which ordered rules read as a morph boundary; remove it"
            raise TfsError(text, location)
    inventory = Inventory(table.features, {row[1] for row in rows})
    if not inventory.features:
        raise TfsError("no symbol of this table is in the forms; spell the two alike", place)
    lacking = [s for code, s in inventory.symbols.items() if code not in inventory.features]
    if not (lacking := [repr(symbol) for symbol in lacking if not symbol.isspace()]):
        return inventory, []
    text = f"no row for {listing(lacking)}; add one for each that rules should know by its features"
    return inventory, [Message(text, place, "warning")]


def find_phonology(part: Part, inventory: Inventory, step: Callable[[], None]) -> Phonology:
    given, cells = part.lexemes, len(part.cells)
    lexemes = [[(cell, inventory.encode(form)) for cell, form in own] for own in given.values()]
    stems = Stems(inventory, lexemes[:: max(sum(map(len, lexemes)) // _SAMPLE, 1)])
    _, affixes, rules = RuleSearch(stems, cells).run(step)
    rules = tuple(rule for rule in rules if rule.outputs)
    chosen = [stems.best(forms, affixes, rules) for forms in lexemes]
    decode = inventory.decode
    return Phonology(
        Sounds(""),
        [[(decode(prefix), decode(suffix)) for prefix, suffix in affixes]],
        [],
        [Entry(lemma, decode(stem), 0) for lemma, (_, stem) in zip(given, chosen, strict=True)],
        grammar_bits(affixes, rules) + sum(bits for bits, _ in chosen),
        inventory=inventory,
        rules=rules,
    )
