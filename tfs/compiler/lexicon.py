"""Compile paradigms: a trie of each class's stems is run through its rules and endings."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple
from unicodedata import category, normalize

from tfs.automata.lookup_builder import TableBuilder
from tfs.automata.sorting import Sorted
from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.machine import Machine
from tfs.compiler.programs import OverlappingSlotsError, Programs, Step, filled
from tfs.compiler.readers import Phonology, Readers
from tfs.compiler.tfsc import DECOMPOSED, SLOT_END, Image, pack
from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.words.paradigms.recipes import Paradigm, Recipe, RuleSet

_SLICE = 200_000  # moves between two chances for Ctrl-C
_WORK_PER_STATE = 50


class _Part(NamedTuple):
    """Some entries of a paradigm, with their lemmas by number."""

    recipes: tuple[Recipe, ...]
    lemmas: array[int]
    slots: list[list[str]]


@dataclass
class _Trie:
    """The entries that share a head, by column."""

    keys: list[str] = field(default_factory=list)
    lemmas: array[int] = field(default_factory=lambda: array("i"))
    paradigms: array[int] = field(default_factory=lambda: array("i"))
    endings: array[int] = field(default_factory=lambda: array("i"))

    @cached_property
    def packed_keys(self) -> bytes:
        return pack(self.keys)


def compile_paradigms(paradigms: Iterable[Paradigm], tag_order: Sequence[str]) -> CompiledLexicon:
    """The lexicon of all the paradigms' forms. A form lists its tags in `tag_order`."""
    compilation = _Compilation(list(paradigms), tag_order)
    return CompiledLexicon(compilation.image())


class _Compilation:
    def __init__(self, paradigms: list[Paradigm], tag_order: Sequence[str]) -> None:
        recipes = dict.fromkeys(recipe for one in paradigms for recipe in one.recipes)
        tags = dict.fromkeys([*tag_order, *(tag for recipe in recipes for tag in recipe.tags)])
        self._ranks = {tag: rank for rank, tag in enumerate(tags)}
        self._readers = Readers.of(recipes)
        symbols = self._readers.alphabet.symbols.union(*map(_letters, paradigms))
        self._lemmas, ranks = Sorted(b"".join(pack(one.lemmas) for one in paradigms)).distinct()
        decomposed = any(_may_join(letter) for symbol in symbols for letter in symbol)
        letters = "".join(symbols)
        self._flags = DECOMPOSED if decomposed else 0
        self._alphabet = set(normalize("NFD", letters) if decomposed else letters)
        self._symbols = sorted(symbols | self._alphabet)
        self._machine = Machine(decomposed)
        self._programs = Programs()
        self._phonologies: dict[RuleSet, Phonology] = {}
        self._cells: dict[str, int] = {}
        self._cell_numbers: dict[tuple[str, ...], int] = {}
        self._orders: dict[tuple[int, ...], int] = {}  # each paradigm's cells
        self._plans: dict[tuple[Recipe, ...], list[tuple[int, tuple[int, ...], int]]] = {}
        self._tries: dict[int, _Trie] = {}  # by the machine's start state
        first = 0
        for paradigm in paradigms:
            lemmas = ranks[first : first + len(paradigm.lemmas)]
            first += len(lemmas)
            cells = dict.fromkeys(self._cell(recipe.tags) for recipe in paradigm.recipes)
            order = self._orders.setdefault(tuple(cells), len(self._orders))
            for part in self._by_conditions(_Part(paradigm.recipes, lemmas, paradigm.slots)):
                self._add(part, order)

    def image(self) -> Image:
        image = Image()
        image.table = self._table()
        image.tags = pack(list(self._ranks))
        image.cells = pack(list(self._cells))
        image.lemmas = self._lemmas
        image.keys = b"".join(trie.packed_keys for trie in self._tries.values())
        image.lexical = pack([lexical for lexical, _ in self._machine.pairs])
        image.surface = pack([surface for _, surface in self._machine.pairs])
        image.flags = array("i", [self._flags])
        image.alphabet = array("i", sorted(map(ord, self._alphabet)))
        image.moves = self._machine.moves
        image.entries = array("i")
        for start, trie in self._tries.items():
            rows = array("i", [start]) * (4 * len(trie.keys))
            rows[0::4] = trie.lemmas
            rows[1::4] = trie.paradigms
            rows[3::4] = trie.endings
            image.entries += rows
        image.paradigms = array("i")
        for cells, number in self._orders.items():
            image.paradigms.extend(value for cell in cells for value in (number, cell))
        return image

    def _cell(self, tags: tuple[str, ...]) -> int:
        if tags not in self._cell_numbers:
            name = ";".join(sorted(set(tags), key=self._ranks.__getitem__))
            self._cell_numbers[tags] = self._cells.setdefault(name, len(self._cells))
        return self._cell_numbers[tags]

    def _phonology(self, rules: RuleSet) -> Phonology:
        if rules not in self._phonologies:
            self._phonologies[rules] = Phonology(rules, self._symbols, self._readers)
        return self._phonologies[rules]

    def _by_conditions(self, paradigm: _Part) -> Iterator[_Part]:
        """The paradigm split into entries that meet the same conditions, with their recipes."""
        conditions = dict.fromkeys(
            (recipe.rules, *condition)
            for recipe in paradigm.recipes
            for condition in recipe.conditions
        )
        if not conditions:
            yield paradigm
            return
        columns = [
            [self._phonology(rules).fits(language, string) for string in paradigm.slots[slot]]
            for rules, slot, language in conditions
        ]
        groups: dict[tuple[bool, ...], list[int]] = {}
        for entry, verdicts in enumerate(zip(*columns, strict=True)):
            groups.setdefault(verdicts, []).append(entry)
        for verdicts, entries in groups.items():
            met = dict(zip(conditions, verdicts, strict=True))
            yield _Part(
                recipes=tuple(
                    recipe
                    for recipe in paradigm.recipes
                    if all(met[recipe.rules, *condition] for condition in recipe.conditions)
                ),
                lemmas=array("i", [paradigm.lemmas[entry] for entry in entries]),
                slots=[[slot[entry] for entry in entries] for slot in paradigm.slots],
            )

    def _add(self, paradigm: _Part, order: int) -> None:
        try:
            plan = self._plan(paradigm.recipes)
        except OverlappingSlotsError:
            for lemma, *strings in zip(paradigm.lemmas, *paradigm.slots, strict=True):
                recipes = [
                    replace(one, shape=filled(one.shape, strings)) for one in paradigm.recipes
                ]
                self._add(_Part(tuple(recipes), array("i", [lemma]), []), order)
            return
        lemmas = paradigm.lemmas
        for start, slots, endings in plan:
            trie = self._tries.get(start) or self._tries.setdefault(start, _Trie())
            columns = [paradigm.slots[slot] for slot in slots]
            trie.keys += map(SLOT_END.join, zip(*columns, [""] * len(lemmas), strict=True))
            trie.lemmas += lemmas
            trie.paradigms += array("i", [order]) * len(lemmas)
            trie.endings += array("i", [endings]) * len(lemmas)

    def _plan(self, recipes: tuple[Recipe, ...]) -> list[tuple[int, tuple[int, ...], int]]:
        """For each head of the recipes: its start state, the slots it reads, and its endings."""
        if recipes not in self._plans:
            heads: dict[tuple[RuleSet, Step, tuple[int, ...]], list[Step]] = {}
            for recipe in recipes:
                head, slots, tail = self._programs.of(recipe.shape, self._cell(recipe.tags))
                heads.setdefault((recipe.rules, head, slots), []).append(tail)
            self._plans[recipes] = [
                (
                    self._machine.start(self._phonology(rules), head),
                    slots,
                    self._machine.number_endings(self._programs.endings(tuple(tails))),
                )
                for (rules, head, slots), tails in heads.items()
            ]
        return self._plans[recipes]

    def _table(self) -> array[int]:
        nodes = sum(len(trie.packed_keys) + 1 for trie in self._tries.values())
        builder = TableBuilder(self._machine.expand, nodes)
        for start, trie in self._tries.items():
            builder.add(start, trie.keys, trie.endings, trie.lemmas, Sorted(trie.packed_keys).order)
        # The limit is on growth: the states that merely spell the stems are the user's own data.
        most = limit("states") + builder.nodes
        while True:
            unfinished = builder.advance(_SLICE)
            if builder.states > most or builder.work > _WORK_PER_STATE * most:
                raise exceeded("states", "the lexicon's forms need more than {} states")
            if not unfinished:
                return builder.finish()


def _letters(paradigm: Paradigm) -> set[str]:
    """The characters of the paradigm's slots."""
    strings = "".join(map("".join, paradigm.slots))
    try:
        (strings + "".join(paradigm.lemmas)).encode()
    except UnicodeEncodeError as error:
        raise TfsError(
            f"an entry of {paradigm.name} holds U+{ord(error.object[error.start]):X}, "
            "which is not a character; take it out",
            paradigm.location,
        ) from error
    return set(strings)


def _may_join(letter: str) -> bool:
    """Whether NFC may merge it with the letter before: marks, and Hangul's vowels and finals."""
    return category(letter).startswith("M") or "\u1160" <= letter <= "\u11ff"
