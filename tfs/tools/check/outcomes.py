"""What becomes of every cell of an entry or a formation: no form, one, or several.

The cell graph is walked with the rules, and cells that have left the rules in the same states are
walked on as one. This is the subset construction with delayed output (Mohri 1997): a **track** has
a thread, a sound state, and as much of its surface as tells it from the other tracks. After Turkish
*ev-ler* and *ev-im* only the vowel harmony is remembered, so a million cells take a few steps.

A cell has no form if no track is left at its end, and several if tracks with different surfaces
are. **Bare** tracks run without the sound rules, and show that there is an underlying form.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from tfs.compiler.product import Inflection
from tfs.compiler.sounds import DEAD, Morph
from tfs.compiler.spelling import Lexical, Speller
from tfs.tools.check.cells import Cell, CellGraph, Edge, Route, State, Strings, Thread
from tfs.tools.check.runners import Runner, Runners
from tfs.tools.check.search import arcs_in_order
from tfs.words.allowances import GAP, VARIATION
from tfs.words.graph import Arc, Daughter, Gap, Letters, Stem
from tfs.words.stems import passes

_WITNESSES = 16  # cells that are kept of those with one outcome, unless the cells are listed
_TOKENS = 0xF0000  # private code points, which stand for surfaces that have parted for good


class Origin(NamedTuple):
    """The state in which a sign begins."""

    is_bare: bool
    sound: int
    text: str = ""


class Track(NamedTuple):
    thread: int  # while an edge is crossed, the number of a route
    strings: Strings
    origin: Origin
    sound: int
    text: str


class Outcome(NamedTuple):
    """Where some cells have led. `declared` has the gaps and the variation of their daughters."""

    state: State
    tracks: frozenset[Track]
    declared: frozenset[str] = frozenset()

    def on_threads(self) -> Iterator[tuple[Thread, Track]]:
        return ((self.state.threads[track.thread], track) for track in self.tracks)


class Witnesses(NamedTuple):
    total: int
    cells: list[Cell]  # the first few; of formed words, the shortest


# All that a formation can see of a daughter: where each origin leads, and what is declared.
_Behaviour = tuple[frozenset[Track], frozenset[str]]
_Request = tuple[int, frozenset[Origin]]  # a call, and the states in which its daughter begins
_Daughters = dict[tuple[int, _Behaviour], Cell]  # by answer too


class OutOfStepsError(Exception):
    pass


class Outcomes:
    """Without `has_shapes`, nothing can stop a bare track, so its letters are not read.

    The entries in `faulty`, by class and place, are not taken as daughters.
    """

    def __init__(self, runners: Runners, *, has_shapes: bool) -> None:
        self.faulty: set[tuple[int, int]] = set()
        self.steps_left: int | None = None  # edges that may still be crossed
        self._product = runners.product
        self._runners = (runners.whole, runners.only(()))  # by `is_bare`
        self._has_shapes = has_shapes
        self._spellers = {r.sounds: Speller(2, r.product.free_symbols) for r in self._runners}
        self._spelled = cache(self._spell)
        self._head = cache(_head)
        self._graph = cache(lambda call, n: CellGraph(self._product.inflections(call, n)))
        self._kinds = cache(self._kinds_of_entry)
        self._listed = cache(self._listed_daughters)
        self._daughters = cache(self._daughters_within)
        self._requests: list[_Request] = []

    # Whole words

    def of(self, graph: CellGraph, entry: int, depth: int = 0) -> dict[Outcome, Witnesses]:
        """The outcomes of an entry's cells, in words of at most `depth` formations."""
        tracks = (
            Track(thread, strings, origin, origin.sound, "")
            for thread, inflection in enumerate(graph.inflections)
            for strings in inflection.readings(entry)
            for origin in self._origins(inflection)
        )
        return self._walk(graph, entry, tracks, depth)

    def accepted(self, outcome: Outcome) -> Iterator[tuple[Thread, Track]]:
        """The tracks on which a whole word may end."""
        for thread, track in outcome.on_threads():
            if self._runners[track.origin.is_bare].sounds.accepts(track.sound):
                yield thread, track

    def alike(self, inflections: Sequence[Inflection]) -> list[list[int]]:
        """The entries of a class, in sets whose stems leave the rules in the same states.

        Those of one set have the same outcomes, so one of them is walked for all.
        """
        starts = [(each, self._origins(each)) for each in inflections]
        sets: dict[Hashable, list[int]] = {}
        for entry in range(len(inflections[0].word_class.lemmas)):
            sets.setdefault(self._signature(starts, entry), []).append(entry)
        return list(sets.values())

    def _origins(self, inflection: Inflection) -> list[Origin]:
        return [Origin(bool(at), each.start(inflection)) for at, each in enumerate(self._runners)]

    def _signature(self, starts: list[tuple[Inflection, list[Origin]]], entry: int) -> Hashable:
        ends: list[object] = []
        texts: list[str] = []
        for inflection, origins in starts:
            readings = inflection.readings(entry)
            ends.append(len(readings) if readings else -is_for(inflection, entry))
            for strings in readings:
                for is_bare, first, _ in origins:
                    if is_bare and not self._has_shapes:
                        continue
                    sounds = {inflection.start.state: [first]}
                    for state, arc, morph in self._head(self._runners[is_bare], inflection):
                        reached, lexical = sounds.setdefault(arc.target, []), _lexical(arc, strings)
                        for sound in sounds[state]:
                            spelled = self._spelled(morph, sound, lexical)
                            reached += [end for end, _ in spelled if end not in reached]
                            if isinstance(arc.content, Stem):
                                ends.append(tuple([end for end, _ in spelled]))
                                texts += [text for _, text in spelled if not is_bare]
        return tuple(ends), tuple(map(_abridged(texts).__getitem__, texts))

    # The walk

    def _walk(
        self, graph: CellGraph, entry: int, tracks: Iterable[Track], depth: int
    ) -> dict[Outcome, Witnesses]:
        is_formed = any(each.has_daughters for each in graph.inflections)
        stems = sum(len(column[entry]) for column in graph.inflections[0].word_class.slots[:1])
        first = Cell(entry=entry, size=(is_formed, stems))
        layer = {Outcome(graph.root, frozenset(tracks)): Witnesses(1, [first])}
        for _ in range(graph.depth):
            before, layer = layer, {}
            for outcome, (total, cells) in before.items():
                for edge in outcome.state.edges:
                    for following, daughters in self._cross(outcome, edge, depth - is_formed):
                        longer = [_extended(cell, edge, daughters) for cell in cells]
                        others, known = layer.get(following, (0, []))
                        kept = [*known, *longer][: _WITNESSES if graph.depth > 1 else None]
                        if is_formed:
                            kept = [min(kept, key=lambda cell: cell.size)]
                        layer[following] = Witnesses(total + others, kept)
        return layer

    def _cross(
        self, outcome: Outcome, edge: Edge, depth: int
    ) -> Iterator[tuple[Outcome, tuple[Cell, ...]]]:
        """The outcomes after an edge. There is one for each choice of its daughters."""
        routes = edge.routes
        tracks = [
            Track(number, *track[1:])
            for number, route in enumerate(routes)
            for track in outcome.tracks
            if track.thread == route.source
        ]
        ways = [(self._read(routes, 0, tracks), outcome.declared, tuple[Cell, ...]())]
        for place in range(len(routes[0].calls)):
            ways = [
                (self._read(routes, place + 1, after), declared | more, (*daughters, daughter))
                for before, declared, daughters in ways
                for after, more, daughter in self._call(routes, place, before, depth)
            ]
        if self.steps_left is not None:
            self.steps_left -= len(ways)
            if self.steps_left < 0:
                raise OutOfStepsError
        for tracks, declared, daughters in ways:
            arrived = _reduced([Track(routes[track.thread].target, *track[1:]) for track in tracks])
            yield Outcome(edge.target, arrived, declared), daughters

    def _read(self, routes: list[Route], place: int, tracks: list[Track]) -> list[Track]:
        """The tracks after the morphs that stand before one daughter, or after the last."""
        found = []
        for track in tracks:
            number, strings, origin, sound, text = track
            if origin.is_bare and not self._has_shapes:
                found.append(track)
                continue
            route, runner, ends = routes[number], self._runners[origin.is_bare], [(sound, text)]
            for arc in route.stretches[place]:
                if isinstance(arc.content, Gap):
                    ends = ends if origin.is_bare else []
                    continue
                morph, lexical = runner.morph(route.inflection, arc), _lexical(arc, strings)
                ends = [
                    (end, "" if origin.is_bare else start + more)
                    for before, start in ends
                    for end, more in self._spelled(morph, before, lexical)
                ]
                ends = ends if len(ends) < 3 else _two_of_each(ends)
            found += [Track(number, strings, origin, *end) for end in ends]
        return found

    def _spell(self, morph: Morph, sound: int, lexical: Lexical) -> list[tuple[int, str]]:
        spellings = self._spellers[morph.sounds].spell(morph, {sound: [""]}, lexical)
        return [(end, text) for end, texts in spellings.items() for text in texts]

    # Daughters

    def is_complete(self, depth: int) -> bool:
        """Whether deeper words can show nothing new: no daughter behaved anew at this depth."""
        return depth > 1 and all(
            self._daughters(*request, depth - 1).keys()
            == self._daughters(*request, depth - 2).keys()
            for request in self._requests
        )

    def _call(
        self, routes: list[Route], place: int, before: list[Track], depth: int
    ) -> Iterator[tuple[list[Track], frozenset[str], Cell]]:
        """The tracks after a daughter, for the shortest daughter of each behaviour."""
        asked, callers = routes[0].calls[place].content, []
        assert isinstance(asked, Daughter)
        for track in _reduced(before):
            is_bare, route = track.origin.is_bare, routes[track.thread]
            morph = self._runners[is_bare].morph(route.inflection, route.calls[place])
            callers.append((track, morph, Origin(is_bare, morph.descend(track.sound), track.text)))
        if depth < 0 or not callers:
            return
        request = asked.call, frozenset(origin for _, _, origin in callers)
        for (answer, (ends, declared)), cell in self._daughters(*request, depth).items():
            if answer == asked.answer:
                after = (
                    Track(*track[:3], morph.ascend(track.sound, end.sound), end.text)
                    for track, morph, origin in callers
                    for end in ends
                    if end.origin == origin
                )
                yield [track for track in after if track.sound != DEAD], declared, cell

    def _daughters_within(self, call: int, origins: frozenset[Origin], depth: int) -> _Daughters:
        found = dict(self._listed(call, origins))
        for number in self._product.graph.calls[call] if depth else ():
            inflections = self._product.inflections(call, number)
            if any(each.has_daughters for each in inflections):
                word_class = inflections[0].word_class  # one with no entries has no words
                for entry in range(1 if word_class.is_formation else len(word_class.lemmas)):
                    self._add_daughters(found, self._graph(call, number), entry, origins, depth)
        return found

    def _listed_daughters(self, call: int, origins: frozenset[Origin]) -> _Daughters:
        self._requests.append((call, origins))
        found: _Daughters = {}
        for number in self._product.graph.calls[call]:
            inflections = self._product.inflections(call, number)
            if any(each.has_daughters for each in inflections):
                continue
            kinds = (self._kinds(call, number, origin._replace(text="")) for origin in origins)
            lemmas, shortest = inflections[0].word_class.lemmas, dict[object, int]()
            for entry, kind in enumerate(zip(*kinds, strict=True)):
                if (number, entry) in self.faulty:
                    continue
                if len(lemmas[entry]) < len(lemmas[shortest.setdefault(kind, entry)]):
                    shortest[kind] = entry
            for entry in shortest.values():
                self._add_daughters(found, self._graph(call, number), entry, origins, 0)
        return found

    def _kinds_of_entry(self, call: int, number: int, origin: Origin) -> list[int]:
        """A number for each entry, which is equal for those that behave alike from an origin."""
        starts = [(each, [origin]) for each in self._product.inflections(call, number)]
        entries, kinds = range(len(starts[0][0].word_class.lemmas)), dict[Hashable, int]()
        if self.steps_left is not None:
            self.steps_left -= len(entries) // 2
        return [kinds.setdefault(self._signature(starts, entry), len(kinds)) for entry in entries]

    def _add_daughters(
        self,
        found: _Daughters,
        graph: CellGraph,
        entry: int,
        origins: frozenset[Origin],
        depth: int,
    ) -> None:
        tracks = (
            Track(thread, strings, origin, origin.sound, origin.text)
            for thread, inflection in enumerate(graph.inflections)
            for strings in inflection.readings(entry)
            for origin in origins
        )
        for outcome, (_, cells) in self._walk(graph, entry, tracks, depth).items():
            by_answer: dict[int, list[tuple[Thread, Track]]] = {}
            for thread, track in outcome.on_threads():
                if not thread.is_gap:
                    answer = thread.inflection.answers[thread.state]
                    by_answer.setdefault(answer, []).append((thread, track))
            for answer, ends in by_answer.items():
                own = (k for k in (GAP, VARIATION) if any(thread.declares(k) for thread, _ in ends))
                merged = _reduced([Track(0, (), *track[2:]) for _, track in ends])
                key = answer, (merged, outcome.declared.union(own))
                cell = min(cells, key=lambda cell: cell.size)._replace(answer=answer)
                if key not in found or cell.size < found[key].size:
                    found[key] = cell


def is_for(inflection: Inflection, entry: int) -> bool:
    """Whether the entry has these cells at all. A class may keep some for one lemma."""
    tests = inflection.start.stems.tests
    return not tests or all(
        passes(t, inflection.word_class.strings[t.column][entry]) for t in tests
    )


def _head(runner: Runner, inflection: Inflection) -> list[tuple[int, Arc, Morph]]:
    """The arcs up to the last stem of each path, each after those that lead to it."""
    head, before_a_stem = [], set[int]()
    for state, arc in reversed(arcs_in_order(inflection)):
        if isinstance(arc.content, Stem) or arc.target in before_a_stem:
            before_a_stem.add(state)
            head.append((state, arc, runner.morph(inflection, arc)))
    return head[::-1]


def _lexical(arc: Arc, strings: Strings) -> Lexical:
    if isinstance(arc.content, Letters):
        return arc.content.symbols
    if isinstance(arc.content, Stem):
        return strings[arc.content.column]
    return () if isinstance(arc.content, Gap) else None


def _extended(cell: Cell, edge: Edge, daughters: tuple[Cell, ...]) -> Cell:
    contents = (arc.content for arc in edge.routes[0].arcs)
    formations, symbols = cell.size
    symbols += sum([len(each.symbols) for each in contents if isinstance(each, Letters)])
    for daughter in daughters:
        formations, symbols = formations + daughter.size[0], symbols + daughter.size[1]
    return Cell((*cell.edges, edge), cell.entry, cell.daughters + daughters, (formations, symbols))


def _two_of_each(ends: Iterable[tuple[int, str]]) -> list[tuple[int, str]]:
    """Two surfaces that lead to one state are as good as any more."""
    texts: dict[int, set[str]] = {}
    for sound, text in ends:
        texts.setdefault(sound, set()).add(text)
    return [(sound, text) for sound in texts for text in sorted(texts[sound])[:2]]


def _reduced(tracks: list[Track]) -> frozenset[Track]:
    """The tracks, with no more of their surfaces than tells them apart."""
    short = _abridged([track.text for track in tracks if not track.origin.is_bare])
    if len(short) < 2:
        return frozenset([Track(*track[:4], "") for track in tracks])
    texts: dict[tuple[int, Strings, Origin, int], set[str]] = {}
    for track in tracks:
        texts.setdefault(track[:4], set()).add("" if track.origin.is_bare else short[track.text])
    return frozenset(Track(*place, text) for place in texts for text in sorted(texts[place])[:2])


def _abridged(texts: Iterable[str]) -> dict[str, str]:
    """Short strings that can grow equal just where these can.

    *Mit* may yet catch up with *mitt*, so they become x and xt. *Mat* never will, and becomes y.
    """
    short, root, token = {}, None, _TOKENS
    for text in sorted(set(texts)):
        if root is None or not text.startswith(root):
            root, token = text, token + 1
        short[text] = chr(token) + text[len(root) :]
    return short
