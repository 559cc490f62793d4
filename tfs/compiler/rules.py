"""Two-level rules as acceptors that run side by side (Koskenniemi 1983).

Their intersection can be vast, so only the part of it that words reach is ever built.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, islice
from operator import getitem, itemgetter

from tfs.compiler.readers import Columns
from tfs.limits import exceeded, limit
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.merging import compile_merged
from tfs.rules.regular import ZERO
from tfs.words.paradigms.recipes import RuleSet

_REMEMBERED = 100_000  # states of the intersection that are kept from one word to the next


class _Joint:
    """A state of the intersection, with the surface symbols and targets of the moves tried."""

    __slots__ = ("final", "moves", "states")

    def __init__(self, states: tuple[int, ...], final: bool) -> None:
        self.states = states
        self.final = final
        self.moves: dict[str, list[tuple[str, _Joint]]] = {}


# The ways into a joint state at one position in the word: what each writes, and where from.
_Ways = list[tuple[str, "_Ways"]]


class CompiledRules:
    """`acceptors` has a minimal acceptor for each rule, in order, over `alphabet`."""

    def __init__(self, rule_set: RuleSet) -> None:
        languages = [rule.language for rule in rule_set.rules]
        self.alphabet = Alphabet.of_pairs(rule_set.pairs, languages)
        self.acceptors = [compile_merged(language, self.alphabet) for language in languages]
        self._finals = [acceptor.finals for acceptor in self.acceptors]
        self._columns = [*map(Columns, self.acceptors)]
        self._joints: dict[tuple[int, ...], _Joint] = {}

    def apply(self, lexical: Sequence[str]) -> tuple[list[str], bool]:
        """The surface strings, shortest first, and whether there are more than the limit allows."""
        if len(lexical) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        if len(self._joints) > _REMEMBERED:
            self._joints.clear()
        start: _Ways = []
        layer = {self._joint((0,) * len(self.acceptors)): start}
        inserts = bool(self.alphabet.labels_for(ZERO))
        for symbol in lexical:
            if inserts:
                self._insert(layer)
            reached: dict[_Joint, _Ways] = {}
            for joint, ways in layer.items():
                moves = joint.moves.get(symbol)
                for surface, target in self._moves(joint, symbol) if moves is None else moves:
                    reached.setdefault(target, []).append((surface, ways))
            layer = reached
        if inserts:
            self._insert(layer)
        end: _Ways = [(ZERO, ways) for joint, ways in layer.items() if joint.final]
        if not end:
            return [], False
        if (only := _only_surface(start, end)) is not None:
            return [only], False
        most = limit("results")
        found = list(islice(_surfaces(start, end), most + 1))
        return sorted(found[:most], key=lambda surface: (len(surface), surface)), len(found) > most

    def _insert(self, layer: dict[_Joint, _Ways]) -> None:
        pending = list(layer)
        for joint in pending:
            for surface, target in self._moves(joint, ZERO):
                if target not in layer:
                    layer[target] = []
                    pending.append(target)
                layer[target].append((surface, layer[joint]))

    def _joint(self, states: tuple[int, ...]) -> _Joint:
        if states not in self._joints:
            if len(self._joints) >= limit("states"):
                raise exceeded("states", "the rules together need more than {} states")
            self._joints[states] = _Joint(states, all(map(getitem, self._finals, states)))
        return self._joints[states]

    def _moves(self, joint: _Joint, lexical: str) -> list[tuple[str, _Joint]]:
        if lexical not in joint.moves:
            moves = []
            for label in self.alphabet.labels_for(lexical):
                columns = map(itemgetter(label), self._columns)
                states = tuple(map(getitem, columns, joint.states))
                if -1 not in states:
                    named = label != self.alphabet.other
                    surface = self.alphabet.pairs[label][1] if named else lexical
                    moves.append((surface, self._joint(states)))
            joint.moves[lexical] = moves
        return joint.moves[lexical]


def _only_surface(start: _Ways, ways: _Ways) -> str | None:
    """The usual case, in which a single path leads to the end."""
    backwards = []
    while len(ways) == 1 and ways is not start:
        surface, ways = ways[0]
        backwards.append(surface)
    return None if ways else "".join(reversed(backwards))


def _surfaces(start: _Ways, end: _Ways) -> Iterator[str]:
    """Each string once, shortest first: a best-first search of the determinized paths."""
    arcs, distance = _turned_round(end)
    order = count(0, -1)  # among equals the newest comes first, so each step leads to a result
    agenda = [(distance[id(start)], 0, 0, "", {id(start)})]
    spelled: list[tuple[str, int]] = []  # a letter, and the index of the one before it
    while agenda:
        total, _, before, letter, nodes = heappop(agenda)
        here = len(spelled)
        spelled.append((letter, before))
        onward: dict[str, set[int]] = {}
        pending = list(nodes)
        for node in pending:
            for written, target in arcs[node]:
                if written:
                    onward.setdefault(written, set()).add(target)
                elif target not in nodes:
                    nodes.add(target)
                    pending.append(target)
        if id(end) in nodes:
            backwards, index = [], here
            while index:
                letter, index = spelled[index]
                backwards.append(letter)
            yield "".join(reversed(backwards))
        length = total - min(distance[node] for node in nodes) + 1
        for letter, targets in sorted(onward.items(), reverse=True):
            best = length + min(distance[target] for target in targets)
            heappush(agenda, (best, next(order), here, letter, targets))


def _turned_round(end: _Ways) -> tuple[dict[int, list[tuple[str, int]]], dict[int, int]]:
    """The paths to the end, with at most a letter on each arc, and each node's distance from it."""
    arcs: dict[int, list[tuple[str, int]]] = {id(end): []}
    distance: dict[int, int] = {}
    alive = []  # nodes go by their id, which must not be reused
    agenda = deque([(0, end)])
    while agenda:
        length, ways = agenda.popleft()
        if id(ways) in distance:
            continue
        distance[id(ways)] = length
        for surface, source in ways:
            if len(surface) > 1:
                surface, source = surface[-1], [(surface[:-1], source)]
                alive.append(source)
            arcs.setdefault(id(source), []).append((surface, id(ways)))
            if surface:
                agenda.append((length + 1, source))
            else:
                agenda.appendleft((length, source))
    return arcs, distance
