"""The product tabulated, a morph at a time, as in Earley's (1970) parser.

A stack of daughters would grow for ever under a suffix like *-bar*, whose daughter comes first. The
chart solves each call once for each sound state, and hands the result to all who wait for it. So
it is finite, and its forest holds every derivation. Analysis and generation are subclasses, which
say how a morph is read and what a `mark` is.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from tfs.compiler.derivations import Derivation, Detail, Skeleton, Step
from tfs.compiler.forest import Edge, Forest, Tree
from tfs.compiler.product import BOUND, Inflection, Product, declares
from tfs.compiler.sounds import DEAD, Morph
from tfs.compiler.spelling import Lexical, Pairs
from tfs.errors import LimitError
from tfs.limits import exceeded
from tfs.words.graph import Anything, Arc, Daughter, Letters, Stem

Mark = TypeVar("Mark", bound=Hashable)  # how far a question has got, such as a place in the word
Reading = tuple[int, tuple[str, ...]]  # an entry, and the strings that it gives the `Stem` arcs


class Goal(NamedTuple):
    """A sign must be one of `skeletons` or, unless `exactly`, be formed with the lemma of one."""

    detail: Detail
    skeletons: tuple[Skeleton, ...] | None = None  # None admits any sign
    exactly: bool = False


class Crossing(NamedTuple, Generic[Mark]):
    """One way to read one morph."""

    sound: int
    mark: Mark
    pairs: Callable[[], Pairs]  # few crossings end up in an answer, so their pairs can wait
    text: str = ""
    weight: int = 0


class _Call(Generic[Mark]):
    """One call from one sound state: those who wait for it, and how its signs have ended."""

    def __init__(self, goal: Goal, is_word: bool) -> None:
        self.goal = goal
        self.is_word = is_word
        self.waiting: dict[int, list[tuple[_Item[Mark], Arc, Morph]]] = {}  # by answer
        self.ends: dict[int, dict[tuple[int, Mark], int]] = {}  # by answer, sound state and mark


class Opening(NamedTuple):
    """The signs of one inflection that meet a goal in one way."""

    inflection: Inflection
    entries: tuple[int, ...] | None = None  # None for all
    daughters: tuple[tuple[str, Skeleton], ...] | None = None  # None for any
    passes_goal: bool = False  # the daughter that has the lemma must meet the goal


class _Item(NamedTuple, Generic[Mark]):
    call: _Call[Mark]
    opening: Opening
    node: int
    sound: int
    mark: Mark
    unread: tuple[str, ...] | None  # the entry's strings; None until the first chooses an entry
    daughters: int = 0
    has_lemma: bool = False


class _Label(NamedTuple):
    """An edge opens a sign, reads an arc of it, or passes a whole sign on."""

    inflection: Inflection | None = None
    entry: int | None = None
    arc: Arc | None = None
    pairs: Callable[[], Pairs] = tuple


_WHOLE = _Label()


class Chart(Generic[Mark]):
    """Call `fill` once, and then read the forest under `listed` and `formed`.

    Each formation adds 1 to a tree's weight. A cell that is declared bound is no word, unless
    `bound` allows it.
    """

    def __init__(self, product: Product, most_edges: int, *, bound: bool = False) -> None:
        self.product = product
        self.forest: Forest[_Label] = Forest()
        self.listed, self.formed = self.forest.node(), self.forest.node()
        self._bound = bound
        self._edges_left = most_edges
        self._calls: dict[tuple[int, int, Goal, Mark], _Call[Mark]] = {}
        self._nodes: dict[_Item[Mark], int] = {}
        self._agenda: list[_Item[Mark]] = []
        self._open_lemmas: dict[Inflection, bool] = {}

    # What a subclass decides

    def cross(
        self, morph: Morph, sound: int, mark: Mark, lexical: Lexical
    ) -> Iterable[Crossing[Mark]]:
        raise NotImplementedError

    def stems(
        self, opening: Opening, morph: Morph, sound: int, mark: Mark
    ) -> Iterable[tuple[Reading, Crossing[Mark]]]:
        """The ways to read the first string of some entry."""
        raise NotImplementedError

    def is_done(self, mark: Mark) -> bool:
        raise NotImplementedError

    def too_much(self) -> LimitError:
        raise NotImplementedError

    def inflections(self, call: int) -> Sequence[Inflection]:
        """Those that are worth trying."""
        return self.product.inflections(call)

    def told(self, mark: Mark, arc: Arc, is_word: bool) -> Mark:
        """The mark once the facts of an arc are known."""
        return mark

    def lent(self, mark: Mark, has_lemma: bool) -> Mark:
        """The mark with which a daughter starts."""
        return mark

    def returned(self, before: Mark, after: Mark, has_lemma: bool) -> Mark:
        return after

    # The algorithm

    def fill(self, inflections: Iterable[Inflection], goal: Goal, mark: Mark) -> None:
        """Find the whole words of some inflections of the call WORD."""
        call: _Call[Mark] = _Call(goal, is_word=True)
        for inflection in inflections:
            for opening in _openings(inflection, goal):
                self._open(call, opening, self.product.first_sound(inflection), mark)
        while self._agenda:
            item = self._agenda.pop()
            inflection = item.opening.inflection
            if item.node in inflection.answers:
                self._finish(item)
            for arc, morph in inflection.arcs(item.node):
                if self._bound or not (item.call.is_word and declares(arc, BOUND)):
                    self._follow(item, arc, morph)

    def readings(self, opening: Opening) -> Iterator[Reading]:
        inflection, entries = opening.inflection, opening.entries
        for entry in range(len(inflection.word_class.lemmas)) if entries is None else entries:
            yield from ((entry, strings) for strings in inflection.readings(entry))

    def _open(self, call: _Call[Mark], opening: Opening, sound: int, mark: Mark) -> None:
        inflection = opening.inflection
        item = _Item(call, opening, inflection.start.state, sound, mark, None)
        if inflection.word_class.is_formation:
            whole = call.goal.detail is Detail.TREE or self._has_open_lemma(call.goal, inflection)
            for strings in inflection.readings(0):
                marks: tuple[Hashable, ...] = (inflection.number,) if whole else ()
                self._add(item._replace(unread=strings), (), _Label(inflection), marks=marks)
        elif inflection.start.stems.read:
            self._add(item, (), _Label(inflection))
        else:
            for entry, _ in self.readings(opening):
                marks = _entry_marks(call.goal, inflection, entry)
                self._add(item._replace(unread=()), (), _Label(inflection, entry), marks=marks)

    def _follow(self, item: _Item[Mark], arc: Arc, morph: Morph) -> None:
        content, mark = arc.content, self.told(item.mark, arc, item.call.is_word)
        if isinstance(content, Daughter):
            self._call(item, arc, morph)
        elif isinstance(content, Letters | Anything):
            lexical = content.symbols if isinstance(content, Letters) else None
            for crossing in self.cross(morph, item.sound, mark, lexical):
                self._advance(item, arc, crossing, item.unread)
        elif isinstance(content, Stem) and item.unread is not None:
            for crossing in self.cross(morph, item.sound, mark, item.unread[0]):
                self._advance(item, arc, crossing, item.unread[1:])
        elif isinstance(content, Stem):
            for (entry, strings), crossing in self.stems(item.opening, morph, item.sound, mark):
                self._advance(item, arc, crossing, strings[1:], entry)

    def _advance(
        self,
        item: _Item[Mark],
        arc: Arc,
        crossing: Crossing[Mark],
        unread: tuple[str, ...] | None,
        entry: int | None = None,
    ) -> None:
        goal = item.call.goal
        marks: tuple[Hashable, ...] = () if goal.detail is Detail.NOTHING else arc.facts.tags
        if entry is not None:
            marks += _entry_marks(goal, item.opening.inflection, entry)
        after = _Item(*item[:2], arc.target, crossing.sound, crossing.mark, unread, *item[6:])
        label = _Label(None, entry, arc, crossing.pairs)
        self._add(after, (self._nodes[item],), label, crossing.weight, crossing.text, marks)

    def _call(self, item: _Item[Mark], arc: Arc, morph: Morph) -> None:
        assert isinstance(arc.content, Daughter)
        number, answer = arc.content.call, arc.content.answer
        goal = self._goal(item, arc)
        if goal is None:
            return
        mark = self.told(item.mark, arc, item.call.is_word)
        sound, mark = morph.descend(item.sound), self.lent(mark, _shares_lemma(item, arc))
        call = self._calls.get((number, sound, goal, mark))
        if call is None:
            call = self._calls[number, sound, goal, mark] = _Call(goal, is_word=False)
            for inflection in self._candidates(number, goal):
                for opening in _openings(inflection, goal):
                    self._open(call, opening, sound, mark)
        call.waiting.setdefault(answer, []).append((item, arc, morph))
        for end, node in call.ends.get(answer, {}).items():
            self._resume(item, arc, morph, end, node)

    def _candidates(self, call: int, goal: Goal) -> Sequence[Inflection]:
        if goal.exactly and goal.skeletons:
            numbers = dict.fromkeys(skeleton.number for skeleton in goal.skeletons)
            return [each for number in numbers for each in self.product.inflections(call, number)]
        return self.inflections(call)

    def _goal(self, item: _Item[Mark], arc: Arc) -> Goal | None:
        """What the daughter of an arc must be. None if the sign is not to have that daughter."""
        goal, opening = item.call.goal, item.opening
        shares = _shares_lemma(item, arc)
        detail = goal.detail
        if detail is Detail.ROW and self._has_open_lemma(goal, opening.inflection):
            detail = Detail.TREE
        elif detail is Detail.ROW and not shares:
            detail = Detail.NOTHING
        if opening.daughters is not None:
            wanted = dict(opening.daughters).get(arc.part)
            return wanted and Goal(detail, (wanted,), exactly=True)
        return goal._replace(detail=detail) if shares and opening.passes_goal else Goal(detail)

    def _has_open_lemma(self, goal: Goal, inflection: Inflection) -> bool:
        """Whether the row may show a lemma that is a citation form, and so depends on the tree."""
        if goal.detail is not Detail.ROW or not inflection.word_class.is_formation:
            return False
        if inflection not in self._open_lemmas:
            states = {inflection.start.state}
            pending = list(states)
            for state in pending:
                for arc in inflection.paradigm.arcs[state]:
                    shares = isinstance(arc.content, Daughter) and arc.content.has_lemma
                    if not shares and arc.target not in states:
                        states.add(arc.target)
                        pending.append(arc.target)
            self._open_lemmas[inflection] = not states.isdisjoint(inflection.answers)
        return self._open_lemmas[inflection]

    def _finish(self, item: _Item[Mark]) -> None:
        call, opening = item.call, item.opening
        if opening.passes_goal and not item.has_lemma:
            return
        if opening.daughters is not None and item.daughters != len(opening.daughters):
            return
        if call.is_word:
            if self.is_done(item.mark) and self.product.sounds.accepts(item.sound):
                root = self.formed if item.daughters else self.listed
                self._link(Edge(root, (self._nodes[item],), _WHOLE))
            return
        answer, end = opening.inflection.answers[item.node], (item.sound, item.mark)
        ends = call.ends.setdefault(answer, {})
        if end not in ends:
            ends[end] = self.forest.node()
            for caller, arc, morph in call.waiting.get(answer, ()):
                self._resume(caller, arc, morph, end, ends[end])
        self._link(Edge(ends[end], (self._nodes[item],), _WHOLE))

    def _resume(
        self, item: _Item[Mark], arc: Arc, morph: Morph, end: tuple[int, Mark], daughter: int
    ) -> None:
        sound = morph.ascend(item.sound, end[0])
        if sound == DEAD:
            return
        shares = _shares_lemma(item, arc)
        mark = self.returned(self.told(item.mark, arc, item.call.is_word), end[1], shares)
        counts = item.daughters + 1, item.has_lemma or shares
        after = _Item(*item[:2], arc.target, sound, mark, item.unread, *counts)
        marks = () if item.call.goal.detail is Detail.NOTHING else arc.facts.tags
        tails = self._nodes[item], daughter
        self._add(after, tails, _Label(arc=arc), int(not item.daughters), marks=marks)

    def _add(
        self,
        item: _Item[Mark],
        tails: tuple[int, ...],
        label: _Label,
        weight: int = 0,
        text: str = "",
        marks: tuple[Hashable, ...] = (),
    ) -> None:
        node = self._nodes.get(item)
        if node is None:
            node = self._nodes[item] = self.forest.node()
            self._agenda.append(item)
        self._link(Edge(node, tails, label, weight, text, marks))

    def _link(self, edge: Edge[_Label]) -> None:
        self._edges_left -= 1
        if self._edges_left < 0:
            raise self.too_much()
        self.forest.edges[edge.head].append(edge)

    def derivation(self, tree: Tree[_Label]) -> Derivation:
        try:
            return self._derivation(tree)
        except RecursionError:
            raise exceeded("nesting", "the word has signs nested far more than {} deep") from None

    def _derivation(self, tree: Tree[_Label]) -> Derivation:
        steps, entry = [], None
        while True:
            label = tree.label
            entry = entry if label.entry is None else label.entry
            if label.inflection is not None:
                break
            if label.arc is not None:
                daughter = self._derivation(tree.children[1]) if tree.children[1:] else None
                steps.append(Step(label.arc, label.pairs(), daughter))
            tree = tree.children[0]
        tags = self.product.in_order(tag for step in steps for tag in step.arc.facts.tags)
        return Derivation(label.inflection, entry, tags, tuple(reversed(steps)))


def _openings(inflection: Inflection, goal: Goal) -> Iterator[Opening]:
    if goal.skeletons is None:
        yield Opening(inflection)
        return
    for number, entry, daughters in goal.skeletons:
        if number == inflection.number:
            yield Opening(inflection, None if entry is None else (entry,), daughters)
    if inflection.word_class.is_formation and not goal.exactly:
        yield Opening(inflection, passes_goal=True)


def _shares_lemma(item: _Item[Mark], arc: Arc) -> bool:
    is_first = item.opening.inflection.word_class.is_formation and not item.has_lemma
    return is_first and isinstance(arc.content, Daughter) and arc.content.has_lemma


def _entry_marks(goal: Goal, inflection: Inflection, entry: int) -> tuple[Hashable, ...]:
    if goal.detail is Detail.NOTHING:
        return ()
    if goal.detail is Detail.ROW:
        return ((inflection.word_class.lemmas[entry],),)
    return ((inflection.number, entry),)
