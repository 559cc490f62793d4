"""The product run forwards on listed words: the cells of a class, and the forms of its entries.

Cells are found by their tags, without a look at the others. A cell is cut after its last stem into
a **head** and a **tail**. *Sag-e*, *sag-st* and *sag-t* have one head, which is spelled once for
the entry; and their tails are spelled once for all the entries that leave the rules in one state.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.product import BOUND, Inflection, Product, declares
from tfs.compiler.sounds import UNKNOWN, Morph
from tfs.compiler.spelling import Speller, Spellings
from tfs.forms import Form, Forms, shortest
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO
from tfs.words.graph import WORD, Anything, Arc, Letters, Paradigm, Stem

Tags = tuple[str, ...]
Entry = tuple[int, int]  # the number of a class, and a place in its columns
# A morph with its lexical string: symbols, the column of a stem, or None for anything.
Piece = tuple[Morph, tuple[str, ...] | int | None]
Admits = Callable[[Arc], bool]

FEW_CELLS = 1000  # a paradigm of no more is listed to compile it; a larger one stays a graph

_new_row = tuple.__new__  # twice as quick as calling Form, which tells over a million forms


class Cell(NamedTuple):
    inflection: Inflection
    arcs: tuple[Arc, ...]
    tags: Tags
    pieces: tuple[Piece, ...]  # of the arcs that can read something or end a span

    @property
    def cut(self) -> int:
        """The number of pieces in the head."""
        stems = [place for place, (_, string) in enumerate(self.pieces) if isinstance(string, int)]
        return stems[-1] + 1 if stems else 0


def piece(arc: Arc, morph: Morph) -> Piece | None:
    """None for an arc that only carries facts."""
    if isinstance(arc.content, Stem):
        return morph, arc.content.column
    if not isinstance(arc.content, Letters):
        return morph, None
    is_silent = not (arc.content.symbols or morph.ends or ZERO in morph.changes)
    return None if is_silent else (morph, arc.content.symbols)


def is_listed(arc: Arc) -> bool:
    """Whether a whole word without daughters may take the arc."""
    return isinstance(arc.content, Letters | Stem | Anything) and not declares(arc, BOUND)


class _Paths:
    """The paths of an inflection that have some tags, and only arcs that `admits` lets pass."""

    def __init__(self, inflection: Inflection, admits: Admits) -> None:
        self._inflection = inflection
        self._admits = admits
        self.count = cache(self._count)
        self._ahead = cache(self._tags_ahead)

    def _tags_ahead(self, state: int) -> frozenset[str]:
        arcs = self._inflection.paradigm.arcs[state]
        return frozenset[str]().union(*(self._ahead(a.target).union(a.facts.tags) for a in arcs))

    def _count(self, state: int, lacking: frozenset[str]) -> int:
        if state in self._inflection.answers:
            return int(not lacking)
        if lacking and not lacking <= self._ahead(state):  # or each subset would be counted
            return 0
        arcs = filter(self._admits, self._inflection.paradigm.arcs[state])
        return sum(self.count(arc.target, lacking.difference(arc.facts.tags)) for arc in arcs)

    def walk(self, tags: frozenset[str]) -> Iterator[tuple[tuple[Arc, ...], tuple[Piece, ...]]]:
        pending: list[tuple[int, frozenset[str], tuple[Arc, ...], tuple[Piece, ...]]]
        pending = [(self._inflection.start.state, tags, (), ())]
        while pending:
            state, lacking, arcs, pieces = pending.pop()
            if state in self._inflection.answers and not lacking:
                yield arcs, pieces
            for arc, morph in reversed(self._inflection.arcs(state)):
                still = lacking.difference(arc.facts.tags)
                if self._admits(arc) and self.count(arc.target, still):
                    more = piece(arc, morph)
                    longer = pieces if more is None else (*pieces, more)
                    pending.append((arc.target, still, (*arcs, arc), longer))


def count_cells(
    inflections: Iterable[Inflection], tags: Iterable[str] = (), admits: Admits = is_listed
) -> int:
    wanted = frozenset(tags)
    return sum(_Paths(each, admits).count(each.start.state, wanted) for each in inflections)


def cells(product: Product, number: int, tags: Iterable[str] = ()) -> list[Cell]:
    """The cells of a class that have all the tags, in the order of their writing.

    Cells that are gaps, are bound, or have daughters are left out.
    """
    inflections, wanted = product.inflections(WORD, number), frozenset(tags)
    if count_cells(inflections, wanted) > limit("states"):
        text = "this class has more than {} cells to list; choose some by their tags"
        raise exceeded("states", text, product.graph.classes[number].location)
    return cells_of(product, inflections, wanted)


def cells_of(
    product: Product,
    inflections: Iterable[Inflection],
    tags: Iterable[str] = (),
    admits: Admits = is_listed,
) -> list[Cell]:
    """The same for some inflections of one class, with no limit, on the arcs that are admitted."""
    wanted = frozenset(tags)
    found = [
        Cell(
            inflection, arcs, product.in_order([t for arc in arcs for t in arc.facts.tags]), pieces
        )
        for inflection in inflections
        for arcs, pieces in _Paths(inflection, admits).walk(wanted)
    ]
    return sorted(found, key=lambda cell: rank(cell.arcs))


def rank(arcs: Iterable[Arc]) -> list[tuple[int, int]]:
    """Sorts the cells of one class into the order of their writing."""
    return sorted([choice for arc in arcs for choice in arc.facts.choices])


class CellOrder:
    """The order of one lemma's analyses: as their tags first occur among the lexicon's cells.

    Paradigms too large to list, and formed words, come after that in the order of the tags.
    """

    def __init__(self, product: Product) -> None:
        self.numbers: dict[Tags, int] = {}  # as far as the classes have been read
        self._product = product
        self._ranks = {tag: place for place, tag in enumerate(product.graph.tags)}
        paradigms = product.graph.calls[WORD]
        self._unread = list({id(paradigms[n]): n for n in sorted(paradigms, reverse=True)}.values())
        self._unread.sort(reverse=True)

    def key(self, tags: Tags, *, is_listed: bool) -> tuple[int, ...]:
        while is_listed and tags not in self.numbers and self._unread:
            self._read(self._unread.pop())
        if is_listed and tags in self.numbers:
            return 0, self.numbers[tags]
        return 1, *(self._ranks.get(tag, -1) for tag in tags)

    def complete(self) -> dict[Tags, int]:
        while self._unread:
            self._read(self._unread.pop())
        return self.numbers

    def _read(self, number: int) -> None:
        if count_cells(self._product.inflections(WORD, number)) <= FEW_CELLS:
            for cell in cells(self._product, number):
                self.numbers.setdefault(cell.tags, len(self.numbers))


class _Head(NamedTuple):
    pieces: tuple[Piece, ...]
    tails: list[tuple[int, tuple[Piece, ...]]]  # each with the place of its cell in the plan
    endings: dict[int, list[tuple[int, list[str]]]]  # the tails spelled, by sound state


class _Plan(NamedTuple):
    tags: list[Tags]
    starts: list[tuple[int, int, list[_Head]]]  # the place of a start, its sound state, its heads


class Lister:
    """Classes that share a paradigm share the work."""

    def __init__(self, product: Product) -> None:
        self._product = product
        self._most = limit("results")
        self._speller = Speller(self._most + 1, product.free_symbols)
        self._plans: dict[tuple[int, frozenset[str]], _Plan] = {}
        self._tails: dict[tuple[int, tuple[Piece, ...]], Spellings] = {}

    def forms(
        self, entries: Sequence[Entry], tags: Iterable[str] = (), *, apart: bool = False
    ) -> Forms:
        """The forms of some entries of one lemma, in the cells that have all the tags.

        Each cell gives its shortest forms first, up to the limit on results. Cells with the same
        tags count as one, unless they are kept `apart` in the order of their writing.
        """
        spelled: list[tuple[Tags, list[str]]] = []
        wanted, lemma = frozenset(tags), ""
        for number, entry in entries:
            lemma = self._product.graph.classes[number].lemmas[entry]
            spelled += self._spelled(number, entry, wanted)
        found: dict[Tags, list[str]] = {}
        for cell, strings in () if apart else spelled:
            found[cell] = found[cell] + strings if cell in found else strings
        forms = Forms()
        for cell, strings in spelled if apart else found.items():
            if len(strings) > 1:
                forms.more |= len(set(strings)) > self._most
                strings = shortest((normalize("NFC", string) for string in strings), self._most)
            for string in strings:
                if UNKNOWN in string:
                    forms.more = True
                else:
                    forms.append(_new_row(Form, (lemma, normalize("NFC", string), cell)))
        return Forms(dict.fromkeys(forms), forms.more) if apart else forms

    def _spelled(
        self, number: int, entry: int, tags: frozenset[str]
    ) -> Iterable[tuple[Tags, list[str]]]:
        paradigm = self._product.graph.calls[WORD].get(number)
        if paradigm is None:
            return ()
        plan, inflections = (
            self._plan(number, paradigm, tags),
            self._product.inflections(WORD, number),
        )
        found: list[list[str]] = [[] for _ in plan.tags]
        for start, first, heads in plan.starts:
            for strings in inflections[start].readings(entry):
                for head in heads:
                    spellings = {first: [""]}
                    for morph, string in head.pieces:
                        lexical = strings[string] if isinstance(string, int) else string
                        spellings = self._speller.spell(morph, spellings, lexical)
                    for sound, stems in spellings.items():
                        if sound not in head.endings:
                            head.endings[sound] = self._endings(head, sound)
                        for stem in stems:
                            for place, ends in head.endings[sound]:
                                for end in ends:
                                    found[place].append(stem + end)
        return zip(plan.tags, found, strict=True)

    def _plan(self, number: int, paradigm: Paradigm, tags: frozenset[str]) -> _Plan:
        key = (id(paradigm), tags)
        if key not in self._plans:
            places: list[Tags] = []
            heads: dict[Inflection, dict[tuple[Piece, ...], _Head]] = {}
            for cell in cells(self._product, number, tags):
                cut, own = cell.cut, heads.setdefault(cell.inflection, {})
                head = own.get(cell.pieces[:cut]) or _Head(cell.pieces[:cut], [], {})
                own[head.pieces] = head
                head.tails.append((len(places), cell.pieces[cut:]))
                places.append(cell.tags)
            starts = [
                (place, self._product.first_sound(inflection), list(heads[inflection].values()))
                for place, inflection in enumerate(self._product.inflections(WORD, number))
                if inflection in heads
            ]
            self._plans[key] = _Plan(places, starts)
        return self._plans[key]

    def _endings(self, head: _Head, sound: int) -> list[tuple[int, list[str]]]:
        accepts, endings = self._product.sounds.accepts, []
        for place, tail in head.tails:
            spellings = self._tail(sound, tail).items()
            endings.append((place, [end for at, ends in spellings if accepts(at) for end in ends]))
        return [ending for ending in endings if ending[1]]

    def _tail(self, sound: int, tail: tuple[Piece, ...]) -> Spellings:
        if not tail:
            return {sound: [""]}
        if (sound, tail) not in self._tails:
            morph, lexical = tail[-1]
            assert not isinstance(lexical, int)
            before = self._tail(sound, tail[:-1])
            self._tails[sound, tail] = self._speller.spell(morph, before, lexical)
        return self._tails[sound, tail]
