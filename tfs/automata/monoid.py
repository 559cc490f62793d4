"""Multi-tape partially commutative monoids and their normal form (Barthélemy 2007, section 4).

A letter is a symbol on a tape or a boundary across tapes, and two letters commute if they share no
tape. Of the words that differ only by commuting, an acceptor holds the least: the normal form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.errors import TfsError
from tfs.limits import exceeded, limit

Letter = tuple[str, str] | str  # (tape, symbol), or the name of a boundary


def listed(names: Iterable[str]) -> str:
    return ", ".join(names) or "none"


class Monoid:
    """The letters of some tapes and boundaries, numbered in the order of the normal form.

    Each tape and each boundary is a *kind* of letter. Kinds are ranked, and labels ascend with
    their rank.
    """

    def __init__(
        self,
        alphabets: Mapping[str, Iterable[str]],
        boundaries: Mapping[str, Iterable[str]],
        order: Sequence[str] | None = None,
    ) -> None:
        self.alphabets = {tape: tuple(sorted(set(found))) for tape, found in alphabets.items()}
        crossed = {name: set(tapes) for name, tapes in boundaries.items()}
        self.boundaries = {
            name: tuple(tape for tape in alphabets if tape in tapes)
            for name, tapes in crossed.items()
        }
        if order is None:
            # With a boundary right after its last tape, a part is normal as one would write it.
            order = []
            for tape in alphabets:
                ending = [name for name, tapes in self.boundaries.items() if tapes[-1] == tape]
                order += [tape, *sorted(ending)]
        self.order = tuple(order)
        self.spans = [frozenset(self.boundaries.get(kind, [kind])) for kind in order]
        self.letters: list[Letter] = []
        self.ranks: list[int] = []
        for rank, kind in enumerate(order):
            if kind in boundaries:
                self.letters.append(kind)
            else:
                self.letters += [(kind, symbol) for symbol in self.alphabets[kind]]
            self.ranks += [rank] * (len(self.letters) - len(self.ranks))
        self.labels = {letter: label for label, letter in enumerate(self.letters)}

    def __str__(self) -> str:
        return "; ".join([f"tapes {listed(self.alphabets)}", *map(self.describe, self.boundaries)])

    def describe(self, kind: str) -> str:
        if kind in self.boundaries:
            return f"boundary {kind} (across {listed(self.boundaries[kind])})"
        return f"tape {kind}"

    def labels_of(self, kinds: Iterable[str]) -> list[int]:
        wanted = set(kinds)
        return [label for label, rank in enumerate(self.ranks) if self.order[rank] in wanted]

    def commute(self, one: int, other: int) -> bool:
        """Whether the kinds of two ranks share no tape."""
        return self.spans[one].isdisjoint(self.spans[other])

    def adopt(self, acceptor: Acceptor, source: Monoid) -> Acceptor:
        """Another monoid's words under our labels, without the letters that we lack."""
        if source.letters == self.letters:
            return acceptor
        labels = [self.labels.get(letter, EPSILON) for letter in source.letters]
        return fsa.relabel(acceptor, dict(enumerate(labels)))

    def normal_words(self, commute: Callable[[int, int], bool] | None = None) -> Acceptor:
        """The paper's LexNF. A state is the set of kinds that should have come earlier."""
        commute = commute or self.commute
        ranks = range(len(self.order))
        passing = [sum(1 << other for other in ranks if commute(rank, other)) for rank in ranks]
        states = [0]
        numbers = {0: 0}
        offsets, labels, targets = [0], [], []
        for late in states:
            for label, rank in enumerate(self.ranks):
                if not late >> rank & 1:
                    after = (late | (1 << rank) - 1) & passing[rank]
                    if numbers.setdefault(after, len(states)) == len(states):
                        states.append(after)
                    labels.append(label)
                    targets.append(numbers[after])
            offsets.append(len(labels))
            if len(labels) > limit("states"):
                raise exceeded("states", "the normal form of these tapes needs over {} arcs")
        return Acceptor(offsets, labels, targets, b"\1" * len(states))

    def disorder(self, acceptor: Acceptor) -> str | None:
        """None if all words are normal, else a clause about two letters that are out of order."""
        witness = fsa.difference(acceptor, self.normal_words()).shortest()
        if witness is None:
            return None
        ranks = [self.ranks[label] for label in witness]
        early, late = next(
            (self.order[ranks[before]], self.order[rank])
            for place, rank in enumerate(ranks)
            for before in self._passable(ranks, place)
            if ranks[before] > rank
        )
        return (
            f"{self.describe(late)} follows {self.describe(early)} with no boundary between them "
            f"that crosses both (the boundaries are: {listed(self.boundaries)})"
        )

    def _passable(self, ranks: list[int], place: int) -> Iterable[int]:
        for before in reversed(range(place)):
            if not self.commute(ranks[before], ranks[place]):
                break
            yield before

    def normalized(self, acceptor: Acceptor, what: str) -> Acceptor:
        """The same traces in normal form, if letters need only be held back a bounded way."""
        disorder = self.disorder(acceptor)
        if disorder is None:
            return acceptor.minimized()
        reordered = _Reordering(self, acceptor, what, disorder).run()
        if reordered is None:
            raise TfsError(
                f"{what} cannot be put in normal form: in or beside a loop, {disorder}; "
                "add such a boundary"
            )
        return reordered


class _Reordering:
    """Copy an acceptor, holding each letter back while a lesser one could still pass it."""

    def __init__(self, monoid: Monoid, acceptor: Acceptor, what: str, disorder: str) -> None:
        self.monoid = monoid
        self.acceptor = acceptor
        self.refusal = f"putting {what} in normal form needs more than {{}} states, as {disorder}"
        ranks = range(len(monoid.order))
        passing = [sum(1 << one for one in ranks if monoid.commute(one, rank)) for rank in ranks]
        self.passing = [passing[rank] for rank in monoid.ranks]
        self.ahead = self._ahead()

    def _ahead(self) -> list[int]:
        """For each state, the kinds that can commute to the front of what is still to come."""
        entering: list[list[tuple[int, int]]] = [[] for _ in self.acceptor.finals]
        ahead = [0] * len(entering)
        for state in range(len(entering)):
            for label, target in self.acceptor.arcs(state):
                entering[target].append((state, label))
                ahead[state] |= 1 << self.monoid.ranks[label]
        agenda = list(range(len(entering)))
        while agenda:
            target = agenda.pop()
            for state, label in entering[target]:
                if new := ahead[target] & self.passing[label] & ~ahead[state]:
                    ahead[state] |= new
                    agenda.append(state)
        return ahead

    def _release(self, held: tuple[int, ...], ahead: int) -> int | None:
        """The place of the held letter that must be written next, if that is settled."""
        free, best = -1, 0
        for place, label in enumerate(held):
            if free >> self.monoid.ranks[label] & 1 and label < held[best]:
                best = place
            free &= self.passing[label]
        if held and not ahead & free & (1 << self.monoid.ranks[held[best]]) - 1:
            return best
        return None

    def run(self) -> Acceptor | None:
        start: tuple[int, tuple[int, ...]] = (0, ())  # the state is -1 once the word has ended
        numbers = {start: 0}
        agenda = [start]
        sources, labels, targets = [], [], []
        room = 4 * limit("states")
        while agenda:
            state, held = key = agenda.pop()
            if len(held) > len(self.acceptor) * len(self.monoid.order):
                return None
            place = self._release(held, self.ahead[state] if state >= 0 else 0)
            moves = []
            if place is not None:
                moves.append((held[place], (state, held[:place] + held[place + 1 :])))
            elif state >= 0:
                moves += [(EPSILON, (to, (*held, read))) for read, to in self.acceptor.arcs(state)]
                if self.acceptor.finals[state]:
                    moves.append((EPSILON, (-1, held)))
            for label, after in moves:
                if after not in numbers:
                    numbers[after] = len(numbers)
                    agenda.append(after)
                    room -= 4 + len(held)
                sources.append(numbers[key])
                labels.append(label)
                targets.append(numbers[after])
            if room < 0:
                raise exceeded("states", self.refusal)
        return fsa.from_arcs(sources, labels, targets, [numbers[-1, ()]]).minimized()
