"""Two paradigms run side by side through the product, with any stem.

One side, the **leader**, follows one path at a time. The other side follows every path that reads
the same pairs, as in the subset construction. A word of the leader's that leaves none of those in
a final state tells the two apart.

The leader's cells are counted and not listed: two beginnings of a cell that leave both sides in the
same states have the same futures. So a million cells cost about what their forty morphs cost.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from tfs.compiler.product import Inflection, Kind, Product, State
from tfs.limits import exceeded, limit
from tfs.rules.regular import SymbolPair
from tfs.tools.compare.examples import oddness
from tfs.words.graph import Arc, Gap

DEPTH = 2  # formations in a word of the leader; its rival may take twice as many to make the word


class Like(NamedTuple):
    """Marks where a daughter's stem begins in a formed word, and names an entry of its class."""

    lemma: str
    number: int  # of the class


Letter = SymbolPair | Like
Word = tuple[Letter, ...]
Features = frozenset[tuple[str, str]]
Fit = Callable[[str, str], bool]  # whether the leader's value of a feature has the rival's


class Reader:
    """The product as a nondeterministic automaton over pairs and `Like` marks."""

    def __init__(
        self, product: Product, symbols: Sequence[str], likes: Callable[[Inflection], list[Like]]
    ) -> None:
        self.product = product
        self._symbols = symbols
        self._likes = likes
        self.moves = cache(self._moves)

    def _moves(self, state: State) -> dict[Letter | None, list[State]]:
        """By the letter that is read. None is for the moves that read nothing."""
        moves: dict[Letter | None, list[State]] = {}
        for kind, _, pair, target in self.product.moves(state, self._symbols):
            letters: Sequence[Letter | None] = [pair]
            if kind is Kind.CALL and not target.inflection.word_class.is_formation:
                letters = self._likes(target.inflection)
            for letter in letters:
                moves.setdefault(letter, []).append(target)
        return moves

    def accepts(self, inflections: Iterable[Inflection], word: Word) -> bool:
        states = [self.product.start(each, depth=2 * DEPTH) for each in inflections]
        for letter in (*word, None):
            seen = set(states)
            for state in states:
                states += (fresh := {*self.moves(state).get(None, ())} - seen)
                seen |= fresh
            if letter is not None:
                states = [*{t for state in states for t in self.moves(state).get(letter, ())}]
        return any(map(self.product.is_final, states))


class _Rival(NamedTuple):
    state: State
    unmatched: Features  # what it has said of the cell, and the leader has not yet


_Rivals = frozenset[_Rival]
_Config = tuple[State, _Rivals]  # the leader, and all the rivals that have read the same word


class Finding(NamedTuple):
    """How many cells have a word of some kind, a few of those cells, and a word of the first."""

    cells: int = 0
    paths: tuple[tuple[Arc, ...], ...] = ()
    word: Word | None = None


class Findings(NamedTuple):
    alone: Finding  # words that no rival has
    shared: Finding


_EXAMPLES = 3


class Contrast:
    """Runs each paradigm of the leader against its `rivals`, the paradigms of the other side.

    A rival's word counts only if its cell agrees with the leader's in the features that both state.
    The function `fit` judges that.
    """

    def __init__(self, reader: Reader, rivals: Collection[Inflection], fit: Fit) -> None:
        self._reader = reader
        self._rivals = rivals
        self._fit = fit
        self._found: dict[tuple[Features, frozenset[_Config]], Findings] = {}
        self._ahead = cache(self._paths_ahead)
        self._closed = cache(self._closure)
        self._steps_left = limit("states")

    def findings(self, leader: Inflection) -> Findings:
        """The word is a shortest one of its cell."""
        start = self._reader.product.start
        rivals = frozenset(
            _Rival(start(each, depth=2 * DEPTH), frozenset()) for each in self._rivals
        )
        first = start(leader, depth=DEPTH), self._closed(rivals, frozenset(), leader, -1)
        return self._from(leader, leader.start.state, frozenset(), {first: ()})

    def _from(
        self, leader: Inflection, node: int, known: Features, words: dict[_Config, Word]
    ) -> Findings:
        """`known` has the leader's features so far, and `words` a shortest word for each config."""
        pending = frozenset().union(*(self._rival_ahead(r) for _, some in words for r in some))
        known = frozenset(feature for feature in known if feature[0] in pending)
        key = known, frozenset(words)
        if key not in self._found:
            self._found[key] = self._explored(leader, node, known, words)
        return self._found[key]

    def _explored(
        self, leader: Inflection, node: int, known: Features, words: dict[_Config, Word]
    ) -> Findings:
        if node in leader.answers:
            is_final, ends = self._reader.product.is_final, [Finding(), Finding()]
            for (state, rivals), word in reversed(words.items()):
                if is_final(state):
                    ends[any(is_final(rival.state) for rival in rivals)] = Finding(1, ((),), word)
            return Findings(*ends)
        found = []
        for index, arc in enumerate(leader.paradigm.arcs[node]):
            if not isinstance(arc.content, Gap):
                told = known.union(arc.facts.features)
                if crossed := self._crossed(index, arc, told, words):
                    found.append((arc, self._from(leader, arc.target, told, crossed)))
        return Findings(*(_joined([(arc, each[kind]) for arc, each in found]) for kind in (0, 1)))

    def _crossed(
        self, index: int, arc: Arc, known: Features, words: dict[_Config, Word]
    ) -> dict[_Config, Word]:
        """The configs after one of the leader's arcs, those with the plainest words first."""
        agenda: list[tuple[int, int, int, _Config, Word]] = []
        serials, seen, crossed = count(), set[_Config](), dict[_Config, Word]()
        for (state, rivals), word in words.items():
            leader, checked = state.inflection, frozenset(self._checked(rivals, arc))
            config = state._replace(arc=index), checked
            heappush(agenda, (*_cost(word), next(serials), config, word))
        while agenda:
            length, odd, _, config, word = heappop(agenda)
            if config in seen:
                continue
            seen.add(config)
            self._charge()
            state, rivals = config
            if state.arc < 0 and state.caller is None:
                crossed[config] = word
                continue
            for letter, targets in self._reader.moves(state).items():
                after, cost, longer = rivals, (length, odd), word
                if letter is not None:
                    after = self._closed(self._read(rivals, letter), known, leader, arc.target)
                    cost, longer = _cost([letter], *cost), (*word, letter)
                for target in targets:
                    if (target, after) not in seen:
                        heappush(agenda, (*cost, next(serials), (target, after), longer))
        return crossed

    def _read(self, rivals: _Rivals, letter: Letter) -> _Rivals:
        return frozenset(
            _Rival(target, unmatched)
            for state, unmatched in rivals
            for target in self._reader.moves(state).get(letter, ())
        )

    def _checked(self, rivals: _Rivals, arc: Arc) -> Iterator[_Rival]:
        """The rivals that agree with the features on one of the leader's arcs."""
        own = dict(arc.facts.features)
        for state, unmatched in rivals:
            if all(self._fit(own[path], value) for path, value in unmatched if path in own):
                yield _Rival(state, frozenset(each for each in unmatched if each[0] not in own))

    def _closure(self, rivals: _Rivals, known: Features, leader: Inflection, node: int) -> _Rivals:
        """With the moves that read nothing. `node` is where the leader's features go on."""
        own, ahead = dict(known), self._ahead(leader, leader.start.state if node < 0 else node)
        found, kept = list(rivals), set()
        seen = set(found)
        for rival in found:
            state, moves = rival.state, self._reader.moves(rival.state)
            if moves.keys() - {None} or self._reader.product.is_final(state):
                kept.add(rival)
            for target in moves.get(None, ()):
                said: Sequence[tuple[str, str]] = ()
                if state.arc < 0 <= target.arc and state.caller is None:
                    said = state.inflection.paradigm.arcs[state.node][target.arc].facts.features
                if all(self._fit(own[path], value) for path, value in said if path in own):
                    waiting = (feature for feature in said if feature[0] in ahead)
                    if (after := _Rival(target, rival.unmatched.union(waiting))) not in seen:
                        self._charge()
                        seen.add(after)
                        found.append(after)
        return frozenset(kept)

    def _rival_ahead(self, rival: _Rival) -> frozenset[str]:
        state = rival.state
        while state.caller is not None:
            state = state.caller
        arcs = state.inflection.paradigm.arcs[state.node]
        return self._ahead(
            state.inflection, state.node if state.arc < 0 else arcs[state.arc].target
        )

    def _paths_ahead(self, inflection: Inflection, node: int) -> frozenset[str]:
        """The features that some arc after a state of a paradigm gives a value."""
        arcs = inflection.paradigm.arcs[node]
        here = frozenset(path for arc in arcs for path, _ in arc.facts.features)
        return here.union(*(self._ahead(inflection, arc.target) for arc in arcs))

    def _charge(self) -> None:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise exceeded("states", "comparing these two needs more than {} states")


def _cost(word: Iterable[Letter], length: int = 0, odd: int = 0) -> tuple[int, int]:
    pairs = [letter for letter in word if not isinstance(letter, Like)]
    return length + len(pairs), odd + sum(map(oddness, pairs))


def _joined(found: list[tuple[Arc, Finding]]) -> Finding:
    paths = [(arc, *path) for arc, finding in found for path in finding.paths]
    word = next((finding.word for _, finding in found if finding.cells), None)
    return Finding(sum(finding.cells for _, finding in found), tuple(paths[:_EXAMPLES]), word)
