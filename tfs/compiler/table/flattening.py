"""The lookup table as a plain transducer, which writes a word's lemma and then its tags in order.

The table's stack and the tags that must wait become part of the state. That is finite if
formations recurse only at their left edge, as suffixes and most compounds do. Under a prefix that
recurses, *un-un-happy* has a tag for each *un* after its lemma, and no automaton can count them.

Whether a sign bears the word's lemma shows only when it ends, so that is guessed when it begins.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple
from unicodedata import normalize

from tfs.automata import lookup
from tfs.automata.ambiguity import END, Link
from tfs.compiler.table.reading import Operation, Table
from tfs.compiler.tfsc import DECOMPOSED, Image, cell_tags, unpack
from tfs.forms import Form
from tfs.limits import exceeded, limit

FLAG = "\udcf9"  # begins a tag that is a flag diacritic; no text can hold it
Output = tuple[str | None, tuple[str, ...]]  # a lemma or None, and some tags


class Transducer(NamedTuple):
    """A link that reads no letter has the number of its output. See `automata.ambiguity`."""

    links: Callable[[int], Iterable[Link]]
    outputs: list[Output]


class InexactError(Exception):
    """The table does not give the relation exactly. The text says why."""


def flattened(image: Image, depth: int | None) -> Transducer:
    """The words of at most `depth` formations, or all."""
    if image.events:
        return _Flattening(image, depth).transducer()
    lemmas, table = unpack(image.lemmas), Table(image)

    def links(state: int) -> Iterator[Link]:
        for is_arc, value, target in table.links(state):
            yield is_arc, value + len(lemmas) * (target == END), target

    outputs: list[Output] = [(lemma, ()) for lemma in lemmas]
    return Transducer(links, [*outputs, *((None, tags) for tags in cell_tags(image))])


def of_forms(forms: Iterable[Form], decomposed: bool) -> Transducer:
    """A trie of the forms."""
    links: list[list[Link]] = [[]]
    children: dict[tuple[int, str], int] = {}
    outputs: dict[Output, int] = {}
    for lemma, form, tags in forms:
        state = 0
        for letter in normalize("NFD", form) if decomposed else form:
            if (state, letter) not in children:
                children[state, letter] = len(links)
                links[state].append((True, ord(letter), len(links)))
                links.append([])
            state = children[state, letter]
        links[state].append((False, outputs.setdefault((lemma, tags), len(outputs)), END))
    return Transducer(links.__getitem__, list(outputs))


class _Frame(NamedTuple):
    place: int  # where the formation goes on
    bears: bool | None
    waiting: frozenset[int]


class _Place(NamedTuple):
    state: int
    bears: bool | None = None  # whether the sign bears the word's lemma; None until it is guessed
    waiting: frozenset[int] = frozenset()  # its tags that are not yet written
    has_lemma: bool = False  # whether the lemma is written
    stack: tuple[_Frame, ...] = ()
    formations: int = 0
    fault: str = ""  # why a word that passes here cannot be exported


class _Flattening:
    def __init__(self, image: Image, depth: int | None) -> None:
        self._image = image
        self._table = Table(image)
        self._depth = depth
        self._lemmas, self._tags = unpack(image.lemmas), unpack(image.tags)
        self._outputs: list[Output] = [(None, ()), (None, ())]  # the two guesses
        self._numbers: dict[Output, int] = {}
        self._event = self._table.event
        self._first_ahead = cache(self._first_tag_ahead)
        self._is_only_entries = not image.flags[0] & DECOMPOSED and _are_all_cited(image)

    def transducer(self) -> Transducer:
        places, most = [_Place(0)], limit("states") + len(self._image.table)
        numbers = {places[0]: 0}
        links: list[list[Link]] = []
        for place in places:
            links.append([])
            for is_arc, value, target in self._moves(place):
                if target.state == END and target.fault:
                    raise InexactError(target.fault)
                number = END if target.state == END else numbers.setdefault(target, len(places))
                if number == len(places):
                    places.append(target)
                links[-1].append((is_arc, value, number))
            if len(places) > most:
                raise exceeded("states", "the lexicon's transducer needs more than {} states")
        return Transducer(links.__getitem__, self._outputs)

    def _moves(self, place: _Place) -> Iterator[tuple[bool, int, _Place]]:
        if place.bears is None:
            may_bear = not place.has_lemma and (not place.stack or place.stack[-1].bears)
            for guess in (False, True) if may_bear else (False,):
                yield False, guess, place._replace(bears=guess)
            return
        for is_arc, value, target in self._table.links(place.state):
            if is_arc:
                yield True, value, _Place(target, *place[1:])
            elif done := self._run(self._event(value), place._replace(state=target)):
                output, after = done
                if output not in self._numbers:
                    self._numbers[output] = len(self._outputs)
                    self._outputs.append(output)
                yield False, self._numbers[output], after

    def _run(self, event: Iterable[Operation], place: _Place) -> tuple[Output, _Place] | None:
        """What a hit writes, and the place after it. None if the path is wrong."""
        state, bears, waiting, has_lemma, stack, formations, fault = place
        lemma, tags = None, []
        for kind, argument in event:
            if self._is_only_entries and kind in (lookup.PUSH, lookup.KEEP, lookup.DROP):
                return None
            if kind == lookup.TAG and bears:
                waiting |= {argument}
            elif kind == lookup.LEMMA and bears:
                if has_lemma:
                    return None
                lemma, has_lemma = self._lemmas[argument], True
            elif kind == lookup.KEEP:
                tags += sorted(waiting)
                waiting = frozenset()
                fault = fault or (OPEN_LEMMA if bears and not has_lemma else "")
            elif kind == lookup.DROP:
                if bears:
                    return None
                bears = None
            elif kind == lookup.PUSH:
                times = sum(frame.place == argument for frame in stack)
                if self._depth is None and times:
                    if fault == NESTED:
                        return None
                    fault = NESTED
                stack = (*stack, _Frame(argument, bears, waiting))
                bears, waiting = None, frozenset()
            elif kind == lookup.EXPECT and not (stack and stack[-1].place == argument):
                return None
            elif kind == lookup.POP and stack:
                if bears not in (None, stack[-1].bears):
                    return None
                (_, bears, waiting), stack = stack[-1], stack[:-1]
            elif kind == lookup.FORMED and self._depth is not None:
                formations += 1
            elif kind == lookup.OPEN and not self._image.flags[0] & DECOMPOSED:
                return None  # see `cited_words`
            elif kind == lookup.DEFER:
                fault = fault or SPAN
        if self._depth is not None and formations + len(stack) > self._depth:
            return None
        if state == END:
            if stack or not bears:
                return None
            fault = fault or ("" if has_lemma else OPEN_LEMMA)
        if waiting and has_lemma:
            first = len(self._tags) if state == END else self._first_ahead(state)
            tags += sorted(tag for tag in waiting if tag < first)
            waiting = waiting.difference(tags[len(tags) - sum(t < first for t in waiting) :])
        output = lemma, tuple(self._tags[tag] for tag in tags)
        return output, _Place(state, bears, waiting, has_lemma, stack, formations, fault)

    def _first_tag_ahead(self, start: int) -> int:
        """The least rank of a tag that the sign may still get. Those before it can be written."""
        first, states, seen = len(self._tags), [start], {start}
        for state in states:
            for is_arc, value, target in self._table.links(state):
                event = [] if is_arc else self._event(value)
                kinds = {kind for kind, _ in event}
                if lookup.PUSH in kinds:
                    return 0
                first = min([first, *(tag for kind, tag in event if kind == lookup.TAG)])
                if target != END and target not in seen and not kinds & {lookup.KEEP, lookup.DROP}:
                    seen.add(target)
                    states.append(target)
        return first


def _are_all_cited(image: Image) -> bool:
    """Whether each formed word is its own lemma, and so is left to `cited_words`."""
    rows = ({each & 15 for each in row} for is_row, row in groupby(image.events, bool) if is_row)
    passed_over = {lookup.OPEN, lookup.KEEP, lookup.DROP}  # the last two end a daughter
    return not any(lookup.FORMED in kinds and kinds.isdisjoint(passed_over) for kinds in rows)


NESTED = (
    "a formation recurses after an affix or a member of its own, as un- does in un-un-happy, "
    "and no finite transducer can match the two ends of such a word"
)
OPEN_LEMMA = "the lemma of some formed words is a citation form that only a search can find"
SPAN = "a template of some formation covers its daughter, and is checked only after lookup"
