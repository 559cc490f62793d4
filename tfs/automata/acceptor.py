"""Deterministic acceptors over integer labels, and the classic operations on them.

Callers keep the table of what the labels mean. Every builder and operation but `from_arcs` returns
a minimal acceptor. Generalized restriction is after Yli-Jyrä and Koskenniemi (2004).
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import compress, count, islice

from tfs.automata.construct import Parts, Product, Subsets, WordGraph, arc_sources, shifted
from tfs.automata.reduce import Reduction, bounds, is_deterministic
from tfs.limits import exceeded, limit

EPSILON = -1

_LEFT, _RIGHT, _BOTH = 1, 2, 4


class Acceptor:
    """A deterministic automaton with start state 0, not to be changed once made.

    The arcs of state s are at offsets[s]:offsets[s + 1] of `labels` and `targets`, by ascending
    label; finals[s] is 1 or 0. Every state lies on an accepting path, but for the single state of
    the empty language, and states are numbered breadth first. `==` compares languages.
    """

    __slots__ = ("_minimal", "finals", "labels", "offsets", "targets")
    offsets: array[int]
    labels: array[int]
    targets: array[int]
    finals: bytes
    _minimal: bool

    def __new__(
        cls, offsets: Iterable[int], labels: Iterable[int], targets: Iterable[int], finals: bytes
    ) -> Acceptor:
        """Check, trim and renumber an automaton that is laid out as above."""
        parts = (array("i", offsets), array("i", labels), array("i", targets), bytes(finals))
        if not is_deterministic(*parts):
            raise ValueError("these are not the arrays of a deterministic automaton")
        return _trimmed(parts)

    def __reduce__(self) -> tuple[type[Acceptor], Parts]:
        return Acceptor, self._parts()

    def _parts(self) -> Parts:
        return self.offsets, self.labels, self.targets, self.finals

    def __len__(self) -> int:
        """The number of states."""
        return len(self.finals)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Acceptor):
            return NotImplemented
        return self.minimized()._parts() == other.minimized()._parts()

    def __hash__(self) -> int:
        return hash(tuple(map(bytes, self.minimized()._parts())))

    def __repr__(self) -> str:
        return f"<Acceptor: {len(self)} states, {len(self.labels)} arcs>"

    def arcs(self, state: int) -> list[tuple[int, int]]:
        """The (label, target) pairs that leave a state."""
        start, end = self.offsets[state], self.offsets[state + 1]
        return list(zip(self.labels[start:end], self.targets[start:end], strict=True))

    def step(self, state: int, label: int) -> int:
        """The state reached, or -1 if there is no such arc. From -1 it is always -1."""
        if state < 0:
            return -1
        end = self.offsets[state + 1]
        arc = bisect_left(self.labels, label, self.offsets[state], end)
        return self.targets[arc] if arc < end and self.labels[arc] == label else -1

    def accepts(self, labels: Iterable[int]) -> bool:
        """Whether these labels lead from the start state to a final one."""
        state = 0
        for label in labels:
            state = self.step(state, label)
            if state < 0:
                return False
        return self.finals[state] == 1

    def is_empty(self) -> bool:
        """Whether it accepts no word at all, not even the empty one."""
        return not self.labels and not self.finals[0]

    def is_finite(self) -> bool:
        """Whether it accepts finitely many words, which is so if it has no cycle."""
        entering = [0] * len(self)
        for target in self.targets:
            entering[target] += 1
        free = [] if entering[0] else [0]
        for state in free:
            for target in self.targets[self.offsets[state] : self.offsets[state + 1]]:
                entering[target] -= 1
                if not entering[target]:
                    free.append(target)
        return len(free) == len(self)

    def shortest(self) -> tuple[int, ...] | None:
        """The first of `words`, or None for the empty language."""
        state = self.finals.find(1)
        if state < 0:
            return None
        # States are numbered breadth first, so the first arc into each is on its shortest path.
        entries = [0]
        while len(entries) <= state:
            entries.append(self.targets.index(len(entries), entries[-1]))
        backwards = []
        while state:
            backwards.append(self.labels[entries[state]])
            state = bisect_left(self.offsets, entries[state] + 1) - 1
        return tuple(reversed(backwards))

    def words(self, limit: int | None = None) -> Iterator[tuple[int, ...]]:
        """The words, or the first `limit` of them: shortest first, then by label."""
        return islice(self._words(), limit)

    def _words(self) -> Iterator[tuple[int, ...]]:
        before: list[list[int]] = [[] for _ in self.finals]
        for source, target in zip(arc_sources(self.offsets, 0), self.targets, strict=True):
            before[target].append(source)
        # ending[n] holds the states that accept some word of length n, so no search is in vain.
        ending = [set(_final_states(self))]
        while ending[-1]:
            if 0 in ending[-1]:
                yield from self._words_of_length(ending)
            ending.append({source for state in ending[-1] for source in before[state]})

    def _words_of_length(self, ending: list[set[int]]) -> Iterator[tuple[int, ...]]:
        length = len(ending) - 1
        path = [0] * (length + 1)
        agenda = [(0, 0, 0)]
        while agenda:
            depth, label, state = agenda.pop()
            path[depth] = label
            if depth == length:
                yield tuple(path[1:])
                continue
            useful = ending[length - depth - 1]
            for arc in range(self.offsets[state + 1] - 1, self.offsets[state] - 1, -1):
                if self.targets[arc] in useful:
                    agenda.append((depth + 1, self.labels[arc], self.targets[arc]))

    def minimized(self) -> Acceptor:
        """The smallest acceptor of the language. Equal languages give equal arrays."""
        return self if self._minimal else _minimized(self._parts())


def _made(parts: Parts, minimal: bool) -> Acceptor:
    acceptor = object.__new__(Acceptor)
    acceptor.offsets, acceptor.labels, acceptor.targets, acceptor.finals = parts
    acceptor._minimal = minimal
    return acceptor


def _pause() -> None:
    """Python handles signals on entering a function, which a compiled kernel does not."""


def _size_check() -> Callable[[int, int], None]:
    most = limit("states")
    # Few states can fill memory too, with many arcs or large subsets.
    room = min(48 * max(most, 100_000), 1 << 30)

    def check(states: int, integers: int) -> None:
        if states > most:
            raise exceeded("states", "the automaton needs more than {} states")
        if integers > room:
            raise exceeded("states", "the automaton needs more memory than {} states are allowed")

    return check


def _dense(labels: array[int]) -> tuple[array[int], int, list[int] | None]:
    """Labels small enough to index a table, its width, and their old values if they changed."""
    width = bounds(labels)[1] + 1
    if width <= 32 * len(labels) + 4096:
        return labels, width, None
    old = sorted(set(labels) - {EPSILON})
    new = dict(zip([EPSILON, *old], count(EPSILON)))
    return array("i", map(new.__getitem__, labels)), len(old), old


def _trimmed(parts: Parts) -> Acceptor:
    reduction = Reduction(parts, _pause)
    reduction.trim(array("i"))
    return _made(reduction.quotient(0), minimal=False)


def _minimized(parts: Parts) -> Acceptor:
    keys, width, _ = _dense(parts[1])
    reduction = Reduction(parts, _pause)
    reduction.trim(keys)
    reduction.refine(width)
    return _made(reduction.quotient(0), minimal=True)


def _final_states(acceptor: Acceptor, shift: int = 0) -> list[int]:
    return list(compress(count(shift), acceptor.finals))


class _Nfa:
    """A nondeterministic automaton being put together."""

    def __init__(self, size: int = 0) -> None:
        self.size = size
        self.sources, self.labels, self.targets = array("i"), array("i"), array("i")

    def add(self, acceptor: Acceptor) -> tuple[int, list[int]]:
        """Add a copy, and return its start state and its final states."""
        start = self.size
        self.size += len(acceptor)
        self.sources += arc_sources(acceptor.offsets, start)
        self.labels += acceptor.labels
        self.targets += shifted(acceptor.targets, start)
        return start, _final_states(acceptor, start)

    def link(self, sources: Sequence[int], target: int) -> None:
        self.sources.extend(sources)
        self.labels += array("i", [EPSILON]) * len(sources)
        self.targets += array("i", [target]) * len(sources)

    def determinized(self, starts: Iterable[int], finals: Iterable[int]) -> Parts:
        accepting = bytearray(self.size)
        for state in finals:
            accepting[state] = 1
        keys, width, old = _dense(self.labels)
        subsets = Subsets(_size_check())
        subsets.load(self.sources, keys, self.targets, bytes(accepting))
        subsets.run(array("i", starts), width)
        offsets, labels, targets, flags = subsets.parts()
        if old is not None:
            labels = array("i", map(old.__getitem__, labels))
        return offsets, labels, targets, flags


def from_arcs(
    sources: Iterable[int],
    labels: Iterable[int],
    targets: Iterable[int],
    finals: Iterable[int],
    starts: Iterable[int] = (0,),
) -> Acceptor:
    """Determinize an automaton given arc by arc. `finals` and `starts` list states."""
    nfa = _Nfa()
    nfa.sources, nfa.targets = array("i", sources), array("i", targets)
    nfa.labels = array("i", labels)
    finals, starts = array("i", finals), array("i", starts)
    if not len(nfa.sources) == len(nfa.labels) == len(nfa.targets):
        raise ValueError("each arc needs a source, a label and a target")
    lows, highs = zip(*map(bounds, (nfa.sources, nfa.targets, finals, starts)), strict=True)
    if min(lows) < 0 or bounds(nfa.labels)[0] < EPSILON:
        raise ValueError("states and labels cannot be negative, but for EPSILON")
    nfa.size = max(highs) + 1
    if nfa.size > 2 * len(nfa.labels) + limit("states"):
        raise exceeded("states", "the automaton numbers more than {} states")
    return _trimmed(nfa.determinized(starts, finals))


def from_words(sequences: Iterable[Sequence[int]]) -> Acceptor:
    """The acceptor of a finite list of words, in any order."""
    graph = WordGraph(_size_check())
    start = graph.run(sorted(map(tuple, sequences)))
    reduction = Reduction(graph.parts(), _pause)
    reduction.separate()
    return _made(reduction.quotient(start), minimal=True)


def empty() -> Acceptor:
    """No word at all."""
    return from_words(())


def epsilon() -> Acceptor:
    """The empty word."""
    return word(())


def word(labels: Iterable[int]) -> Acceptor:
    return from_words([tuple(labels)])


def symbols(labels: Iterable[int]) -> Acceptor:
    """Any one of the labels."""
    row = array("i", sorted(set(labels)))
    if not row or row[0] < 0:
        return from_words((label,) for label in row)
    offsets = array("i", (0, len(row), len(row)))
    return _made((offsets, row, array("i", [1]) * len(row), b"\0\1"), minimal=True)


def _product(left: Acceptor, right: Acceptor, keep: int) -> Acceptor:
    product = Product(_size_check())
    product.run(left._parts(), right._parts(), keep)
    parts = product.parts()
    del product
    return _minimized(parts)


def union(*acceptors: Acceptor) -> Acceptor:
    # Halving, with each half minimized, avoids the blow-up of one subset construction for all.
    if len(acceptors) < 2:
        return acceptors[0].minimized() if acceptors else empty()
    half = len(acceptors) // 2
    return _product(union(*acceptors[:half]), union(*acceptors[half:]), _LEFT | _RIGHT | _BOTH)


def intersection(first: Acceptor, *others: Acceptor) -> Acceptor:
    """Works from left to right, so the most restrictive operand should come first."""
    for other in others:
        first = _product(first, other, _BOTH)
    return first.minimized()


def difference(left: Acceptor, right: Acceptor) -> Acceptor:
    return _product(left, right, _LEFT)


def complement(acceptor: Acceptor, labels: Iterable[int]) -> Acceptor:
    """The words over `labels` that are not accepted."""
    alphabet = sorted(set(labels))
    return difference(Acceptor((0, len(alphabet)), alphabet, [0] * len(alphabet), b"\1"), acceptor)


def concatenation(*acceptors: Acceptor) -> Acceptor:
    if len(acceptors) < 2:
        return acceptors[0].minimized() if acceptors else epsilon()
    nfa = _Nfa()
    finals: list[int] = []
    for acceptor in acceptors:
        nfa.link(finals, nfa.size)
        _, finals = nfa.add(acceptor)
    return _minimized(nfa.determinized([0], finals))


def star(acceptor: Acceptor) -> Acceptor:
    nfa = _Nfa(1)
    start, finals = nfa.add(acceptor)
    nfa.link([0], start)
    nfa.link(finals, 0)
    return _minimized(nfa.determinized([0], [0]))


def relabel(acceptor: Acceptor, mapping: Mapping[int, int]) -> Acceptor:
    """Replace labels by others or by EPSILON. Those that are not mapped stay."""
    nfa = _Nfa()
    start, finals = nfa.add(acceptor)
    nfa.labels = array("i", map(mapping.get, acceptor.labels, acceptor.labels))
    if bounds(nfa.labels)[0] < EPSILON:
        raise ValueError("labels cannot be negative, but for EPSILON")
    return _minimized(nfa.determinized([start], finals))


def ignoring(acceptor: Acceptor, ignored: Acceptor) -> Acceptor:
    """The words of `acceptor` with any number of words of `ignored` put in anywhere."""
    nfa = _Nfa()
    start, finals = nfa.add(acceptor)
    check = _size_check()
    single = len(ignored) == 2 and not ignored.arcs(1) and 0 not in ignored.targets
    for state in range(len(acceptor)):
        check(nfa.size, 3 * len(nfa.labels))
        if single:
            loops = array("i", [state]) * len(ignored.labels)
            nfa.sources += loops
            nfa.labels += ignored.labels
            nfa.targets += loops
        else:
            entry, exits = nfa.add(ignored)
            nfa.link([state], entry)
            nfa.link(exits, state)
    return _minimized(nfa.determinized([start], finals))


def restriction(centre: Acceptor, where: Acceptor, focus: int, labels: Iterable[int]) -> Acceptor:
    """The words over `labels` in which whatever `centre` marks is also marked by `where`.

    Both mark places with the label `focus`, which is not among `labels`. With F for it, the rule
    `a => b _` has the centre `?* F a F ?*` and holds where `?* b F ?* F ?*`.
    """
    return complement(relabel(difference(centre, where), {focus: EPSILON}), labels)
