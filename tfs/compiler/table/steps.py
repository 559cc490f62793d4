"""The word graph as steps that need no stack of their own, with the stems gathered in tries.

Entries whose cells begin alike up to the last stem share a trie, whatever their class. Its leaves
name the endings that follow. Equal steps are one object, so what is shared is found by identity.

Formations are read as a left-corner parser reads them (Rosenkrantz and Lewis 1970). In *un-les-bar*
the prefix comes first, so `un` is pushed on the lookup's stack and its daughter starts. The
daughter of `bar` stands at its left edge, so nothing is pushed: *les* is read as if it were the
word, and `bar` is one of the ways to go on when a verb ends. That removes left recursion.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from tfs.automata import lookup
from tfs.compiler.listing import Piece, Tags
from tfs.compiler.product import CITATION, Inflection, Product, declares
from tfs.compiler.sounds import DEAD
from tfs.compiler.table.shapes import CITED, Element, Node, Path, Shape, Way, tree
from tfs.compiler.tfsc import pack, pack_rows
from tfs.rules.regular import ZERO
from tfs.words.graph import WORD, Daughter, Stems

STEM_END = "\udcfe"  # follows each of an entry's strings in a trie; no text can hold it

Event = tuple[int, ...]  # operations; see `automata.lookup`


class Do(Enum):
    READ = auto()  # a morph, with its lexical symbols or None for anything
    INSERT = auto()  # one insertion in a morph
    ENTER = auto()  # go to the root of a trie
    STEM = auto()  # a morph whose symbols come from the trie
    LEAF = auto()  # leave the trie, and go on with `next` or else with the endings that it names
    BRANCH = auto()  # go on with any of some steps
    EVENT = auto()
    CALL = auto()  # start a sign that answers a call
    EXIT = auto()  # the sign ends


@dataclass(frozen=True, slots=True, eq=False)
class Step:
    do: Do
    argument: Any
    next: Step | None


class Exit(NamedTuple):
    call: int
    answer: int
    tags: Tags
    event: Event  # all that is to be said of the sign but its tags
    is_whole: bool  # whether the sign is a cell of a small paradigm, and these are all its tags


class Return(NamedTuple):
    """One way to go on when a daughter ends."""

    place: int | None  # what must be on top of the stack; None for a daughter at the left edge
    has_lemma: bool
    step: Step


@dataclass(eq=False)
class Trie:
    """Entries by column. A key is an entry's strings, each followed by STEM_END."""

    keys: list[bytes] = field(default_factory=list)  # packed, class by class
    lemmas: array[int] = field(default_factory=lambda: array("i"))
    endings: array[int] = field(default_factory=lambda: array("i"))


class _Sign(NamedTuple):
    """What all the steps of one inflection have in common."""

    call: int
    event: Event
    sound: int  # a state with no open span
    trie: Trie | None = None  # if its stems are still to be read,
    stems: int = 0  # and how many there are
    number: int = 0  # of its class, where citation forms must tell formations apart


class _Place(NamedTuple):
    node: Node
    stems_read: int = 0
    is_first: bool = False  # nothing has been read, so a daughter here is at the left edge
    is_formed: bool = False


def operation(kind: int, argument: int = 0) -> int:
    return argument << 4 | kind


class Steps:
    """`lemmas` has, for each class, the number of each entry's lemma."""

    def __init__(self, product: Product, lemmas: Sequence[array[int]]) -> None:
        self.product = product
        self.tries: list[Trie] = []
        self.endings: dict[Step | None, int] = {None: 0}
        self.words: dict[tuple[Step, int], None] = {}  # each with its first sound state
        self.returns: dict[tuple[int, int], dict[Return, None]] = {}  # by call and answer
        self.has_events = False
        self.ranks = {tag: rank for rank, tag in enumerate(product.graph.tags)}
        self._lemmas = lemmas
        self._starts: dict[int, dict[Step, None]] = {}
        self._left_edges: dict[int, dict[int, None]] = {}  # the calls that begin each call
        self._steps: dict[tuple[Do, object, Step | None], Step] = {}
        self._translated: dict[tuple[_Sign, _Place], Step | None] = {}
        self._places: dict[tuple[tuple[Daughter, Step], ...], int] = {}
        self._heads: dict[object, Trie] = {}
        self._plans: dict[object, list[tuple[Trie, int]]] = {}
        self._keys_of: dict[tuple[int, Stems], tuple[bytes, array[int]]] = {}
        self._open = set(filter(_has_open_lemma, product.inflections()))
        self._calls = [WORD]
        for call in self._calls:
            for inflection in product.inflections(call):
                if inflection.has_daughters or inflection.word_class.is_formation:
                    self._add_formed(call, inflection)
                else:
                    self._add_entries(call, inflection)
        for call in self._left_edges.get(WORD, ()):
            sound = product.sounds.start(product.formed_rules, scoped=True)
            self.words[self._step(Do.CALL, call), sound] = None

    def starts(self, call: int) -> list[Step]:
        """The first steps of the signs that answer a call, and of those at their left edges."""
        calls = [call]
        for each in calls:
            calls += [edge for edge in self._left_edges.get(each, ()) if edge not in calls]
        return [step for each in calls for step in self._starts.get(each, ())]

    def tag_event(self, tags: Tags) -> Event:
        return tuple(
            operation(lookup.CITE) if tag == CITED else operation(lookup.TAG, self.ranks[tag])
            for tag in self.product.in_order(tags)
        )

    # Inflections

    def _sign(self, call: int, inflection: Inflection, shape: Shape) -> _Sign:
        is_doubtful = shape.is_loose or inflection.start.doubt is not None
        self.has_events |= is_doubtful
        sounds = self.product.sounds
        sound = self.product.first_sound(inflection) if call == WORD else sounds.start(())
        return _Sign(call, (operation(lookup.DEFER),) * is_doubtful, sound)

    def _begin(self, sign: _Sign, step: Step | None) -> None:
        if step is not None and sign.call == WORD:
            self.words[step, sign.sound] = None
        elif step is not None:
            self._starts.setdefault(sign.call, {})[step] = None

    def _add_formed(self, call: int, inflection: Inflection) -> None:
        """An entry with daughters is read as a formation is, with its strings written in."""
        self.has_events = True
        for entry, lemma in enumerate(self._lemmas[inflection.number] or [-1]):
            for strings in inflection.readings(entry):
                is_open = inflection in self._open
                shape = Shape(self.product, inflection, call == WORD, strings, cites=is_open)
                sign = self._sign(call, inflection, shape)
                if self._open:
                    sign = sign._replace(number=inflection.number)
                if is_open:
                    sign = sign._replace(event=(*sign.event, *self._opening(inflection)))
                if lemma >= 0:
                    sign = sign._replace(event=(*sign.event, operation(lookup.LEMMA, lemma)))
                paths = shape.paths()
                root = shape.graph if paths is None else tree(paths)
                self._begin(sign, self._translate(sign, _Place(root, is_first=True)))
                for tags, way in self._at_left_edge(sign, root):
                    assert isinstance(way.element, Daughter)
                    tagged = way._replace(tags=tags + way.tags)
                    if step := self._after(sign, tagged, _Place(way.target, is_formed=True)):
                        self._await(way.element, None, step)
                        self._left_edges.setdefault(call, {})[way.element.call] = None

    def _opening(self, inflection: Inflection) -> Event:
        """If no cell is declared to be the citation form, each is its own."""
        others = self.product.inflections(WORD, inflection.number)
        is_declared = any(declares(arc, CITATION) for each in others for arc in each.all_arcs())
        return operation(lookup.OPEN), *[operation(lookup.CITE)] * (not is_declared)

    def _at_left_edge(self, sign: _Sign, root: Node) -> Iterator[tuple[Tags, Way]]:
        places: list[tuple[Node, Tags]] = [(root, ())]
        for node, tags in places:
            for way in node.ways:
                if isinstance(way.element, Daughter):
                    yield tags, way
                elif self._may_be_skipped(sign, way.element):
                    places.append((way.target, tags + way.tags))

    def _may_be_skipped(self, sign: _Sign, piece: Piece | None) -> bool:
        return piece is None or (piece[1] == () and piece[0].close(sign.sound) != DEAD)

    def _await(self, daughter: Daughter, place: int | None, step: Step) -> None:
        returns = self.returns.setdefault((daughter.call, daughter.answer), {})
        returns[Return(place, daughter.has_lemma, step)] = None
        if daughter.call not in self._calls:
            self._calls.append(daughter.call)

    def _add_entries(self, call: int, inflection: Inflection) -> None:
        key = (call, id(inflection.paradigm), id(inflection.start))
        if key not in self._plans:
            self._plans[key] = self._plan(call, inflection)
        if self._plans[key]:
            # Cells and calls repeat a class's conditions on stems, which are slow to test.
            same = (inflection.number, inflection.start.stems)
            if same not in self._keys_of:
                self._keys_of[same] = self._keys(inflection)
            keys, lemmas = self._keys_of[same]
            for trie, endings in self._plans[key]:
                trie.keys.append(keys)
                trie.lemmas += lemmas
                trie.endings += array("i", [endings]) * len(lemmas)

    def _keys(self, inflection: Inflection) -> tuple[bytes, array[int]]:
        stems, slots = inflection.start.stems, inflection.word_class.slots
        lemmas = self._lemmas[inflection.number]
        if not (stems.tests or stems.conditions or stems.splits or stems.constants):
            columns = [slots[column] for column in stems.read]
            return pack_rows(columns, len(lemmas), STEM_END), lemmas
        rows = [(way, one) for at, one in enumerate(lemmas) for way in inflection.readings(at)]
        keys = pack([STEM_END.join((*way, "")) for way, _ in rows])
        return keys, array("i", [n for _, n in rows])

    def _plan(self, call: int, inflection: Inflection) -> list[tuple[Trie, int]]:
        """The tries that the entries go into, each with the number of their endings there."""
        shape = Shape(self.product, inflection, call == WORD)
        sign, paths = self._sign(call, inflection, shape), shape.paths()
        if paths is None:
            self.has_events = True
            self.tries.append(trie := Trie())
            sign = sign._replace(trie=trie, stems=len(inflection.start.stems.read))
            step = self._translate(sign, _Place(shape.graph))
            if step and not sign.stems:
                step = self._step(Do.ENTER, trie, self._step(Do.LEAF, None, step))
            self._begin(sign, step)
            return [(trie, 0)]
        tails: dict[tuple[Element, ...], list[Path]] = {}
        for path in paths:
            stems = [at for at, element in enumerate(path.elements) if _is_stem(element)]
            # A form with no stem is all head, so that lookup does not try such forms one by one.
            cut = stems[-1] + 1 if stems else len(path.elements)
            tail = path._replace(elements=path.elements[cut:])
            tails.setdefault(path.elements[:cut], []).append(tail)
        plan = []
        for head, rest in tails.items():
            endings = self._translate(sign, _Place(tree(rest)))
            number = self.endings.setdefault(endings, len(self.endings))
            plan.append((self._trie_of(sign, head), number))
        return plan

    def _trie_of(self, sign: _Sign, head: tuple[Element, ...]) -> Trie:
        pieces = [piece for piece in head if not isinstance(piece, Daughter)]
        key = (sign.call, sign.sound, *((m, _is_stem((m, s)) or s) for m, s in pieces))
        if key not in self._heads:
            self.tries.append(trie := self._heads.setdefault(key, Trie()))
            first = next((at for at, piece in enumerate(pieces) if _is_stem(piece)), len(pieces))
            step = self._step(Do.LEAF, None)
            for piece in reversed(pieces[first:]):
                step = self._reading(piece, step)
            step = self._step(Do.ENTER, trie, step)
            for piece in reversed(pieces[:first]):
                step = self._reading(piece, step)
            self._begin(sign, step)
        return self._heads[key]

    # Nodes. None is a dead end.

    def _translate(self, sign: _Sign, place: _Place) -> Step | None:
        if (sign, place) not in self._translated:
            steps = [step for way in place.node.ways for step in self._ways(sign, place, way)]
            if not place.is_first:
                steps += self._pushes(sign, place)
            if place.node.answer is not None:
                steps.append(self._exit(sign, place, ()))
            self._translated[sign, place] = self._any(steps)
        return self._translated[sign, place]

    def _pushes(self, sign: _Sign, place: _Place) -> Iterator[Step]:
        """A daughter is read once, however many of its answers the formation can go on with."""
        calls: dict[int, list[tuple[Daughter, Step]]] = {}
        for way in place.node.ways:
            onward = place._replace(node=way.target, is_formed=True)
            if isinstance(way.element, Daughter) and (after := self._after(sign, way, onward)):
                calls.setdefault(way.element.call, []).append((way.element, after))
        for call, returns in calls.items():
            number = self._places.setdefault(tuple(returns), len(self._places))
            for daughter, after in returns:
                self._await(daughter, number, after)
            push = (operation(lookup.PUSH, number),)
            yield self._step(Do.EVENT, push, self._step(Do.CALL, call))

    def _ways(self, sign: _Sign, place: _Place, way: Way) -> Iterator[Step]:
        element, onward = way.element, place._replace(node=way.target, is_first=False)
        if isinstance(element, Daughter):
            return
        is_skipped = element is None or (place.is_first and self._may_be_skipped(sign, element))
        if is_skipped and (after := self._after(sign, way, place._replace(node=way.target))):
            yield after
        if element is None or (is_skipped and ZERO not in element[0].changes):
            return
        read = place.stems_read + _is_stem(element)
        if step := self._after(sign, way, onward._replace(stems_read=read)):
            if _is_stem(element) and read == sign.stems:
                step = self._step(Do.LEAF, None, step)
            step = self._reading(element, step)
            if _is_stem(element) and read == 1:
                step = self._step(Do.ENTER, sign.trie, step)
            yield self._step(Do.INSERT, element[0], step) if is_skipped else step

    def _after(self, sign: _Sign, way: Way, place: _Place) -> Step | None:
        """The tags of a way, and then the place that it leads to."""
        if place.node.answer is not None:
            return self._exit(sign, place, way.tags)
        step = self._translate(sign, place)
        return self._step(Do.EVENT, self.tag_event(way.tags), step) if step and way.tags else step

    def _exit(self, sign: _Sign, place: _Place, tags: Tags) -> Step:
        assert place.node.answer is not None
        event = (*sign.event, *[operation(lookup.FORMED, sign.number)] * place.is_formed)
        answer = place.node.answer if sign.call != WORD else 0
        is_whole = sign.trie is None and not place.is_formed
        exit = Exit(sign.call, answer, self.product.in_order(tags), event, is_whole)
        return self._step(Do.EXIT, exit)

    def _reading(self, piece: Piece, following: Step) -> Step:
        if _is_stem(piece):
            return self._step(Do.STEM, piece[0], following)
        return self._step(Do.READ, piece, following)

    def _any(self, steps: Iterable[Step]) -> Step | None:
        distinct = tuple(dict.fromkeys(steps))
        return self._step(Do.BRANCH, distinct) if distinct[1:] else next(iter(distinct), None)

    def _step(self, do: Do, argument: object, following: Step | None = None) -> Step:
        key = (do, argument, following)
        if key not in self._steps:
            self._steps[key] = Step(*key)
        return self._steps[key]


def _is_stem(element: Element) -> bool:
    return not isinstance(element, Daughter) and isinstance(element[1], int)


def _has_open_lemma(inflection: Inflection) -> bool:
    if not inflection.word_class.is_formation:
        return False
    contents = (arc.content for arc in inflection.all_arcs())
    return not any(isinstance(each, Daughter) and each.has_lemma for each in contents)
