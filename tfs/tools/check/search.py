"""The shortest underlying forms that some runs of the rules admit and another does not.

A **probe** is a run, determinized on the lexical side as far as it is read. A search walks a
paradigm with several probes side by side, and keeps the shortest word for each tuple of their
states. On the arc of a stem it tries the entries' strings, or else every string until no new state
comes. That is how *uku+* is found for `k:0 <=> V _ V` and `k:v <=> u _ u`: the probe without rules
admits it, and the probe with them does not.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence, Set
from functools import cache
from graphlib import TopologicalSorter
from typing import NamedTuple, Protocol
from weakref import WeakKeyDictionary

from tfs.compiler.pair_automata import PairAutomaton
from tfs.compiler.product import BOUND, Inflection, Product, declares
from tfs.compiler.sounds import DEAD, Morph
from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.check.cells import Strings, Word
from tfs.tools.check.runners import Runner
from tfs.words.graph import Anything, Arc, Daughter, Letters, Stem, Template

_ROOM = 5000  # states after a stem
_FIRST_ROOM = 40  # most searches that succeed do so within this many

# A sound state; that of the rules which are to reject the word; how many sought pairs were read.
_Item = tuple[int, int, int]
Subset = frozenset[_Item]
_Subsets = tuple[Subset, ...]  # one for each probe
Pairs = Callable[[Inflection], frozenset[SymbolPair]]  # those that are meant in each sign


def _no_pairs(_: Inflection) -> frozenset[SymbolPair]:
    return frozenset()


class Reader(dict[tuple[Subset, str], Subset]):
    """A probe within one morph. It maps a subset and a lexical symbol to the next subset."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def read(self, subset: Subset, lexical: Iterable[str] | None) -> Subset:
        """To the end of the morph. With no `lexical` string, any will do."""
        raise NotImplementedError


class _Sought(Container[SymbolPair], Hashable, Protocol):
    """Some pairs, which need not be listed."""


class Language(Protocol):
    """A set of underlying forms, which is read a morph at a time."""

    def start(self, inflection: Inflection, /) -> Subset: ...
    def reader(self, inflection: Inflection, arc: Arc) -> Reader: ...
    def accepts(self, subset: Subset) -> bool: ...


class Probe:
    """Admits an underlying form if the runner admits an alignment of it that has none of the pairs
    in `avoiding`, has those in `using` so many `times`, and is rejected by `against`."""

    def __init__(
        self,
        runner: Runner,
        against: Runner | None = None,
        *,
        avoiding: Pairs = _no_pairs,
        using: Callable[[Inflection], _Sought] = _no_pairs,
        times: int = 0,
    ) -> None:
        self._runner, self._against = runner, against
        self._avoiding, self._using, self._times = avoiding, using, times
        self._readers = cache(_Reader)

    def start(self, inflection: Inflection) -> Subset:
        other = self._against.start(inflection) if self._against else DEAD
        return frozenset([(self._runner.start(inflection), other, self._times)])

    def reader(self, inflection: Inflection, arc: Arc) -> _Reader:
        morph = self._runner.morph(inflection, arc)
        other = self._against.morph(inflection, arc) if self._against else morph
        pairs = self._avoiding(inflection), self._using(inflection)
        return self._readers(self._runner.product, morph, other, *pairs)

    def accepts(self, subset: Subset) -> bool:
        sounds, against = self._runner.sounds, self._against
        return any(
            not owed and sounds.accepts(sound)
            for sound, other, owed in subset
            if other == DEAD or not (against and against.accepts(other))
        )

    def admits(self, word: Word) -> bool:
        return self.accepts(self._after(word, self.start(word.inflection)))

    def _after(self, word: Word, subset: Subset) -> Subset:
        daughters = iter(word.daughters)
        for arc, (_, lexical, _) in zip(word.arcs, word.underlying.parts, strict=True):
            reader = self.reader(word.inflection, arc)
            if isinstance(arc.content, Daughter):
                daughter = next(daughters)
                ends = (reader.ascend(i, self._after(daughter, reader.descend(i))) for i in subset)
                subset = frozenset[_Item]().union(*ends)
            else:
                subset = reader.read(subset, lexical)
        return subset


class _Reader(Reader):
    def __init__(
        self,
        product: Product,
        morph: Morph,
        other: Morph,
        avoiding: Set[SymbolPair],
        using: Container[SymbolPair],
    ) -> None:
        self._product, self._morph, self._other = product, morph, other
        self._avoiding = {pair for pair in avoiding if pair[0] != pair[1]}
        self._using = using
        self._insertions = [ZERO] * (ZERO in morph.changes)

    def __missing__(self, key: tuple[Subset, str]) -> Subset:
        subset, symbol = key
        items = self._closure(subset, self._insertions) if self._insertions else subset
        following = self[key] = frozenset([i for item in items for i in self._steps(item, symbol)])
        return following

    def _steps(self, item: _Item, symbol: str) -> list[_Item]:
        sound, other, owed = item
        return [
            (
                target,
                other if other == DEAD else self._other.step(other, pair),
                owed and owed - (pair in self._using),
            )
            for pair, target in self._morph.steps(sound, symbol)
            if pair not in self._avoiding
        ]

    def _closure(self, subset: Subset, symbols: Sequence[str]) -> Iterable[_Item]:
        items, seen = list(subset), set(subset)
        for item in items:
            found = {following for symbol in symbols for following in self._steps(item, symbol)}
            items += found - seen
            seen |= found
        return items

    def read(self, subset: Subset, lexical: Iterable[str] | None) -> Subset:
        for symbol in lexical or ():
            subset = self[subset, symbol]
        free = [] if lexical is not None else self._product.free_symbols(self._morph)
        if not (free or self._insertions or self._morph.ends or self._other.ends):
            return subset
        ends = (
            (self._morph.close(sound), other if other == DEAD else self._other.close(other), owed)
            for sound, other, owed in self._closure(subset, [*self._insertions, *free])
        )
        return frozenset(end for end in ends if end[0] != DEAD)

    def descend(self, item: _Item) -> Subset:
        sound, other, owed = item
        other = other if other == DEAD else self._other.descend(other)
        return frozenset([(self._morph.descend(sound), other, owed)])

    def ascend(self, before: _Item, after: Subset) -> Subset:
        ends = (
            (
                self._morph.ascend(before[0], sound),
                other if other == DEAD else self._other.ascend(before[1], other),
                owed,
            )
            for sound, other, owed in after
        )
        return frozenset(end for end in ends if end[0] != DEAD)


class AnyStem(NamedTuple):
    """Every string of some letters. The slots in `filled` are never empty."""

    letters: tuple[str, ...]
    filled: frozenset[int] = frozenset()
    equal_copies: bool = False  # whether a stem that is read twice is the same both times
    meets_conditions: bool = True  # whether it has to fit the templates on its slot
    examples: int = 1  # stems that are kept of those that lead to one state


# The stems to try in each sign: any, or those of the entries at these places.
Stems = Callable[[Inflection], AnyStem | Sequence[int]]


def its_entries(inflection: Inflection) -> Sequence[int]:
    return range(len(inflection.word_class.lemmas) or inflection.word_class.is_formation)


def is_word(arc: Arc) -> bool:
    return not declares(arc, BOUND)


class _Place(NamedTuple):
    subsets: _Subsets
    conditions: tuple[int, ...] = ()  # for any stem, the state of each condition on it
    strings: Strings = ()  # those that are fixed already, and must be kept apart
    is_through: bool = False


_Best = dict[_Place, tuple[int, Word]]  # the shortest word so far, with its length


class Search:
    """Finds words that all the probes `admitted` admit, and that `rejected` does not.

    If there are too many states to try every stem, `longest` is the length up to which all were.
    Only a search with one probe can enter daughters.
    """

    def __init__(
        self, product: Product, admitted: Sequence[Probe], rejected: Language | None = None
    ) -> None:
        self.longest: int | None = None
        self._product = product
        self._admitted, self._rejected = admitted, rejected
        self._probes = (*admitted, *([rejected] if rejected else []))
        self._room = _ROOM
        self._any_stems = cache(self._all_strings)
        self._entry_stems = cache(self._entry_strings)
        self._read = cache(self._read_letters)
        self._daughters = cache(self._daughters_from)

    def words(
        self,
        inflection: Inflection,
        stems: Stems,
        *,
        depth: int = 1,
        taking: Callable[[Arc], bool] = is_word,
        through: Callable[[Arc], bool] | None = None,
    ) -> list[Word]:
        """Some words of at most `depth` formations, shortest first. None only if there are none.

        Their own arcs are all of those that it is `taking`, and one is an arc to pass `through`.
        """
        last = (arc for arc in inflection.all_arcs() if arc.target in inflection.answers)
        if inflection.has_daughters and not any(map(taking, last)):
            return []  # a bound stem, whose daughters would be searched in vain
        subsets = tuple(probe.start(inflection) for probe in self._probes)
        for self._room in (min(_FIRST_ROOM, _ROOM), _ROOM):
            self.longest = None
            ends = self._ends(inflection, subsets, stems, depth, taking, through)
            found = [best for place, best in ends if self._is_sought(place.subsets)]
            if found or self.longest is None:
                break
        return [word for _, word in sorted(found, key=lambda best: best[0])]

    def _is_sought(self, subsets: _Subsets) -> bool:
        if self._rejected and self._rejected.accepts(subsets[-1]):
            return False
        return all(one.accepts(at) for one, at in zip(self._admitted, subsets, strict=False))

    def _ends(
        self,
        inflection: Inflection,
        subsets: _Subsets,
        stems: Stems,
        depth: int,
        taking: Callable[[Arc], bool] = lambda _: True,
        through: Callable[[Arc], bool] | None = None,
    ) -> Iterator[tuple[_Place, tuple[int, Word]]]:
        """The shortest word for each last arc and each place after it."""
        source, depth = stems(inflection), depth - inflection.has_daughters
        conditions = _conditions(inflection, source)
        automata = [self._product.automata.get(template) for template, _ in conditions]
        if depth < 0 or not (
            source and (inflection.start.stems.read or self._has(inflection, source))
        ):
            return
        first = _Place(subsets, (0,) * len(conditions), (), through is None)
        reached: dict[int, _Best] = {inflection.start.state: {first: (0, Word(inflection, ()))}}
        for state, arc in arcs_in_order(inflection):
            if not reached.get(state) or not taking(arc):
                continue
            is_last, is_through = arc.target in inflection.answers, bool(through and through(arc))
            best = {} if is_last else reached.setdefault(arc.target, {})
            for place, length, word, lexical in self._cross(arc, reached[state], stems, depth):
                place = place._replace(is_through=True) if is_through else place
                if place not in best or length < best[place][0]:
                    best[place] = length, _extended(word, arc, lexical)
            for place, found in best.items() if is_last else ():
                if place.is_through and all(map(PairAutomaton.accepts, automata, place.conditions)):
                    yield place, found

    def _has(self, inflection: Inflection, source: AnyStem | Sequence[int]) -> bool:
        return isinstance(source, AnyStem) or any(map(inflection.readings, source))

    def _cross(
        self, arc: Arc, before: _Best, stems: Stems, depth: int
    ) -> Iterator[tuple[_Place, int, Word, Sequence[str] | Word | None]]:
        """Each place after an arc, with the word before the arc and what the arc adds to it."""
        inflection, content = next(iter(before.values()))[1].inflection, arc.content
        readers = tuple(probe.reader(inflection, arc) for probe in self._probes)
        for place, (length, word) in before.items():
            if isinstance(content, Letters | Anything):
                lexical = content.symbols if isinstance(content, Letters) else None
                if subsets := self._read(readers, place.subsets, lexical):
                    yield _Place(subsets, *place[1:]), length + len(lexical or ()), word, None
            elif isinstance(content, Stem):
                for after, stem in self._stems(word, content.column, readers, place, stems):
                    yield after, length + len(stem), word, stem
            elif isinstance(content, Daughter):
                (reader,), (subset,) = readers, place.subsets
                assert isinstance(reader, _Reader)
                for item in subset:
                    ends = self._daughters(content, reader.descend(item), stems, depth, self._room)
                    for end, (more, daughter) in ends[0].items():
                        if following := reader.ascend(item, end):
                            yield _Place((following,), *place[1:]), length + more, word, daughter
                    self._note(ends[1])

    def _read_letters(
        self, readers: tuple[Reader, ...], subsets: _Subsets, lexical: Sequence[str] | None
    ) -> _Subsets | None:
        """None if a probe that has to admit the word can no longer do so."""
        after = tuple([r.read(subset, lexical) for r, subset in zip(readers, subsets, strict=True)])
        return after if all(after[: len(self._admitted)]) else None

    def _daughters_from(
        self, asked: Daughter, subset: Subset, stems: Stems, depth: int, _room: int
    ) -> tuple[dict[Subset, tuple[int, Word]], int | None]:
        found: dict[Subset, tuple[int, Word]] = {}
        for inflection in self._product.inflections(asked.call):
            for place, (length, word) in self._ends(inflection, (subset,), stems, depth):
                if inflection.answers[word.arcs[-1].target] == asked.answer:
                    for end in (frozenset([item]) for item in place.subsets[0]):
                        if end not in found or length < found[end][0]:
                            found[end] = length, word
        return found, self.longest

    def _note(self, longest: int | None) -> None:
        if longest is not None and (self.longest is None or longest < self.longest):
            self.longest = longest

    def _stems(
        self, word: Word, column: int, readers: tuple[Reader, ...], place: _Place, stems: Stems
    ) -> Iterator[tuple[_Place, Sequence[str]]]:
        inflection = word.inflection
        source, (read, _, _, constants, _) = stems(inflection), inflection.start.stems
        if not isinstance(source, AnyStem):
            ends = self._entry_stems(inflection, source, readers, place.subsets, place.strings)
            for (subsets, rest), stem in ends.items():
                yield _Place(subsets, (), rest, place.is_through), stem
            return
        number = read[column]
        given: Sequence[str] | None = None
        if 0 <= (constant := number - len(inflection.word_class.slots)) < len(constants):
            given = constants[constant]
        elif source.equal_copies and number in read[:column]:
            given = word.strings[read.index(number)]
        conditions = tuple(
            t if column in columns else None for t, columns in _conditions(inflection, source)
        )
        found, longest = self._any_stems(
            readers, place[:2], conditions, source, number in source.filled, given, self._room
        )
        self._note(longest)
        for subsets, states, string in found:
            strings = (*place.strings, string) if source.examples > 1 else ()
            yield _Place(subsets, states, strings, place.is_through), string

    def _entry_strings(
        self,
        inflection: Inflection,
        entries: Sequence[int],
        readers: tuple[Reader, ...],
        subsets: _Subsets,
        rest: Strings,
    ) -> dict[tuple[_Subsets, Strings], Sequence[str]]:
        """The first stem chooses the entry. Its other strings are the `rest` to be read."""
        found: dict[tuple[_Subsets, Strings], Sequence[str]] = {}
        for stem, *others in [rest] if rest else inflection.all_readings(entries):
            if after := self._read_letters(readers, subsets, stem):
                found.setdefault((after, tuple(others)), stem)
        return found

    def _all_strings(
        self,
        readers: tuple[Reader, ...],
        first: tuple[_Subsets, tuple[int, ...]],
        conditions: tuple[Template | None, ...],
        source: AnyStem,
        is_filled: bool,
        given: Sequence[str] | None,
        room: int,
    ) -> tuple[list[tuple[_Subsets, tuple[int, ...], tuple[str, ...]]], int | None]:
        """Breadth first, the shortest strings that lead to each state; and how far that got."""
        automata = [self._product.automata.get(each) if each else None for each in conditions]
        queue, needed, longest = [(*first, tuple[str, ...]())], len(self._admitted), None
        visits, letters = {} if is_filled else {first: 1}, source.letters

        items: dict[tuple[int, ...], set[_Item]] = {}

        # Each side has far fewer states than the two together.
        @cache
        def read(subsets: _Subsets) -> list[_Subsets | None]:
            rows = zip(
                *([r[s, x] for x in letters] for r, s in zip(readers, subsets, strict=True)),
                strict=True,
            )
            return [row if all(row[:needed]) else None for row in rows]

        @cache
        def tested(states: tuple[int, ...]) -> list[tuple[int, ...] | None]:
            columns = (
                _targets(each, state, letters) if each else [state] * len(letters)
                for each, state in zip(automata, states, strict=True)
            )
            rows = zip(*columns, strict=True) if states else [()] * len(letters)
            return [None if DEAD in row else row for row in rows]

        if given is not None:
            letters = tuple(given)
        for subsets, states, string in queue:
            if len(visits) > room:
                longest = len(string)
                break
            steps = [*zip(letters, read(subsets), tested(states), strict=True)]
            for symbol, after, fitting in steps if given is None else steps[len(string) :][:1]:
                if after is not None and fitting is not None:
                    if len(readers) == 1 and given is None:  # any one alignment will do
                        known = items.setdefault(fitting, set())
                        if after[0] <= known:
                            continue
                        after = (after[0] - known,)
                        known |= after[0]
                    seen = visits.get((after, fitting), 0)
                    if seen < source.examples or given is not None:
                        visits[after, fitting] = seen + 1
                        queue.append((after, fitting, (*string, symbol)))
        least = int(is_filled) if given is None else len(given)
        ends = ((self._read(readers, subsets, ()), states, s) for subsets, states, s in queue)
        return [(at, states, s) for at, states, s in ends if at and len(s) >= least], longest


def _targets(condition: PairAutomaton, state: int, letters: Sequence[str]) -> list[int]:
    arcs = dict(condition.acceptor.arcs(state))
    return [arcs.get(condition.label((letter, letter)), DEAD) for letter in letters]


def _conditions(
    inflection: Inflection, source: AnyStem | Sequence[int]
) -> list[tuple[Template, frozenset[int]]]:
    """Those that the search has to follow. An entry's strings have been tested beforehand."""
    return inflection.conditions if isinstance(source, AnyStem) and source.meets_conditions else []


def _extended(word: Word, arc: Arc, added: Sequence[str] | Word | None) -> Word:
    inflection, arcs, strings, daughters = word
    if isinstance(added, Word):
        daughters += (added,)
    elif added is not None:
        strings += (added,)
    return Word(inflection, (*arcs, arc), strings, daughters)


_ORDERS: WeakKeyDictionary[Inflection, list[tuple[int, Arc]]] = WeakKeyDictionary()


def arcs_in_order(inflection: Inflection) -> list[tuple[int, Arc]]:
    """Each arc with the state that it leaves, after all the arcs that enter that state."""
    if inflection not in _ORDERS:
        arcs = inflection.paradigm.arcs
        targets = {state: [arc.target for arc in arcs[state]] for state in inflection.states}
        states = [*TopologicalSorter(targets).static_order()][::-1]
        _ORDERS[inflection] = [(state, arc) for state in states for arc in arcs[state]]
    return _ORDERS[inflection]
