"""What an ordered rule means to the backend: a transducer, built as in Hulden (2009).

An acceptor reads a word with each replacement written into it between brackets. It starts as all
such words, and loses those in which a replacement lacks its context or a match is passed over.
The transducer follows that acceptor. It writes as it reads, and so guesses the right context:
under `t -> s || _ i`, a *t* leads both to a state that needs an *i* and to one that forbids it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.rules import regular as r
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.languages import compile_where
from tfs.rules.regular import ZERO, Regular, SymbolPair

Output = tuple[str | None, ...]  # None is the symbol that was read
Moves = Sequence[tuple[Output, int]]


class Transducer(NamedTuple):
    """`arcs[state][governed][class]` has what a symbol may become, each with the next state.

    A symbol that is not in `classes` is in class 0. A word begins with one of `starts[governed]`.
    """

    classes: Mapping[str, int]
    starts: Sequence[Moves]
    arcs: Sequence[Sequence[Sequence[Moves]]]
    finals: Sequence[bool]

    def _outputs(self, label: int) -> set[Output]:
        return {output for rows in self.arcs for output, _ in rows[True][label]}

    @property
    def symbols(self) -> set[str]:
        """Those that it names or writes."""
        return {symbol for pair in self.pairs(()) for symbol in pair}.union(self.classes) - {ZERO}

    @property
    def changes_any_symbol(self) -> bool:
        """Whether it may change one that it does not name, as `\\V -> 0` does."""
        return any(output[:1] != (None,) for output in self._outputs(0))

    def pairs(self, others: Iterable[str]) -> set[SymbolPair]:
        """What it may make of the symbols that it names and of some others, in any context."""
        labels = {0, *self.classes.values()}
        outputs = {label: self._outputs(label) for label in labels if self.arcs}
        found = {(ZERO, symbol) for output, _ in self.starts[True] for symbol in output if symbol}
        for label, some in outputs.items():
            named = [name for name, number in self.classes.items() if number == label]
            names = named if label else [s for s in others if s and s not in self.classes]
            for output in some:
                found.update((ZERO, added) for added in output[1:] if added)
                if output and None in output[1:]:  # the symbol follows an insertion
                    found.update((ZERO, name) for name in names)
                if output[:1] != (None,):
                    found.update((name, "".join(filter(None, output[:1]))) for name in names)
        return found


class _Classes(Alphabet):
    """Two symbols have one label if they are in the same sets."""

    def __init__(self, rule: r.Replacement) -> None:
        super().__init__()
        sets = {node.symbols for node in r.subtrees([rule]) if isinstance(node, r.Letter)}
        numbers: dict[frozenset[r.Symbols], int] = {frozenset(): 0}
        self.examples = [None]
        self.labels: dict[str, int] = {}
        for name in sorted(set[str]().union(*(each.names for each in sets))):
            naming = frozenset(each for each in sets if name in each.names)
            self.labels[name] = numbers.setdefault(naming, len(numbers))
            self.examples += [name] * (len(numbers) - len(self.examples))

    def matching(self, leaf: r.Letter | r.Pair | r.Described) -> list[int]:
        assert isinstance(leaf, r.Letter)
        named = {self.labels[name] for name in leaf.symbols.names}
        return [label for label in range(len(self)) if (label in named) != leaf.symbols.negated]


_KEEP, _WRITE, _OPEN, _CLOSE, _LEFT_EDGE, _RIGHT_EDGE = range(6)


class _Letter(NamedTuple):
    kind: int
    reads: int | None = None  # a class; for an edge, the label after the classes
    writes: str = ZERO
    is_governed: bool = True
    change: int = -1  # of a bracket


def compile_replacement(rule: r.Replacement) -> Transducer:
    return _Construction(rule).transducer()


class _Construction:
    def __init__(self, rule: r.Replacement) -> None:
        self._changes, self._classes = rule.changes, _Classes(rule)
        self._plain = cache(lambda language: compile_where(language, self._classes))
        edge, both = len(self._classes), (False, True)
        letters = [_Letter(_KEEP, read, ZERO, own) for read in range(edge) for own in both]
        letters += [_Letter(_LEFT_EDGE, edge, ZERO, own) for own in both]
        letters.append(_Letter(_RIGHT_EDGE, edge, ZERO, False))
        self._letters, self._labels = letters, {letter: n for n, letter in enumerate(letters)}
        self._blocks = [self._block(n, change) for n, (change, _) in enumerate(self._changes)]
        self._anything = fsa.star(self._one(lambda _: True))

    def _label(self, letter: _Letter) -> int:
        if letter not in self._labels:
            self._labels[letter] = len(self._letters)
            self._letters.append(letter)
        return self._labels[letter]

    def _one(self, test: Callable[[_Letter], bool]) -> Acceptor:
        return fsa.symbols(label for label, letter in enumerate(self._letters) if test(letter))

    def _kind(self, *kinds: int) -> Acceptor:
        return self._one(lambda letter: letter.kind in kinds)

    def _bracket(self, kind: int, number: int) -> Acceptor:
        return fsa.word([self._label(_Letter(kind, change=number))])

    def _block(self, number: int, change: r.Change) -> Acceptor:
        ways = fsa.union(*(self._paired(self._plain(a), b) for a, b in change.spellings))
        return fsa.concatenation(self._bracket(_OPEN, number), ways, self._bracket(_CLOSE, number))

    def _paired(self, upper: Acceptor, lower: tuple[str, ...]) -> Acceptor:
        """A state is one of `upper`, or one more for its end, with the symbols written so far."""
        arcs, width, end = [], len(lower) + 1, len(upper)
        places = [(0, 0)]
        for state, done in places:
            moves: list[tuple[int | None, int]] = [] if state == end else [*upper.arcs(state)]
            if done < len(lower) and (state == end or upper.finals[state]):
                moves.append((None, end))
            for read, target in moves:
                place = target, min(done + 1, len(lower))
                label = self._label(_Letter(_WRITE, read, "".join(lower[done : done + 1])))
                arcs.append((state * width + done, label, place[0] * width + place[1]))
                places += [place] * (place not in places)
        ends = [state for state in range(end + 1) if state == end or upper.finals[state]]
        return _acceptor(arcs, [state * width + len(lower) for state in ends])

    def _seen(self, language: Regular, output: bool = False) -> Acceptor:
        """The marked words that have a word of a language as their input, or as their output."""
        plain, arcs = self._plain(language), []
        for label, letter in enumerate(self._letters):
            read = letter.reads
            if output and letter.kind == _WRITE:
                read = self._classes.labels.get(letter.writes, 0) if letter.writes else None
            for state in range(len(plain)):
                target = state if read is None else plain.step(state, read)
                arcs += [(state, label, target)] * (target >= 0)
        return _acceptor(arcs, [state for state, final in enumerate(plain.finals) if final])

    def _marked_words(self) -> Acceptor:
        inserts = [change.is_insertion for change, _ in self._changes]
        gap = fsa.union(
            fsa.epsilon(), *(b for b, i in zip(self._blocks, inserts, strict=True) if i)
        )
        rewrites = (block for block, i in zip(self._blocks, inserts, strict=True) if not i)
        units = fsa.star(fsa.concatenation(fsa.union(self._kind(_KEEP), *rewrites), gap))
        words = fsa.concatenation(self._kind(_LEFT_EDGE), gap, units, self._kind(_RIGHT_EDGE))
        anything = self._anything
        for number, (change, clause) in enumerate(self._changes):
            left, right = clause.reads_output
            contexts = [
                (
                    fsa.concatenation(anything, self._seen(before, left)),
                    fsa.concatenation(self._seen(after, right), anything),
                )
                for before, after in clause.contexts
            ]
            words = self._only_in(words, self._blocks[number], contexts)
            for before, after in contexts if change.arrow != r.OPTIONAL else ():
                for missed in self._misses(number, change, before, after):
                    words = fsa.difference(words, missed)
        return words.minimized()

    def _only_in(
        self, words: Acceptor, block: Acceptor, contexts: list[tuple[Acceptor, Acceptor]]
    ) -> Acceptor:
        focus = fsa.word([len(self._letters)])
        strays = fsa.concatenation(self._anything, focus, block, self._anything)
        for before, after in contexts:
            strays = fsa.difference(strays, fsa.concatenation(before, focus, block, after))
        # Erasing the focus determinizes, which is far cheaper among the well-formed words.
        strays = fsa.intersection(strays, fsa.ignoring(words, focus))
        return fsa.difference(words, fsa.relabel(strays, {len(self._letters): EPSILON}))

    def _misses(
        self, number: int, change: r.Change, before: Acceptor, after: Acceptor
    ) -> Iterator[Acceptor]:
        """The words in which a change should have been made in a context, and was not."""
        anything, own = self._anything, fsa.star(self._one(lambda letter: letter.is_governed))
        if change.is_insertion:
            for own_side in (True, False):
                last = self._beside_gap((_LEFT_EDGE, _CLOSE), own_side)
                first = self._beside_gap((_RIGHT_EDGE, _OPEN), not own_side)
                yield fsa.concatenation(
                    fsa.intersection(before, fsa.concatenation(anything, last)),
                    fsa.intersection(after, fsa.concatenation(first, anything)),
                )
            return
        kept, opened = self._kind(_KEEP), self._bracket(_OPEN, number)
        shapes = [fsa.concatenation(kept, fsa.star(kept))]
        if change.arrow == r.LONGEST:
            symbol = self._one(lambda letter: letter.kind <= _WRITE and letter.reads is not None)
            shapes.append(fsa.concatenation(shapes[0], opened, own, symbol))
            shapes.append(fsa.concatenation(opened, own, self._kind(_CLOSE), own, symbol))
        upper = self._seen(r.Union(tuple(each for each, _ in change.spellings)))
        yield fsa.concatenation(before, fsa.intersection(upper, fsa.union(*shapes), own), after)

    def _beside_gap(self, kinds: tuple[int, int], must_be_governed: bool) -> Acceptor:
        return self._one(
            lambda letter: (
                letter.kind in (_KEEP, *kinds)
                and letter.is_governed >= must_be_governed
                and not self._inserts(letter)
            )
        )

    def _inserts(self, letter: _Letter) -> bool:
        return letter.change >= 0 and self._changes[letter.change][0].is_insertion

    def transducer(self) -> Transducer:
        words, letters = self._marked_words(), self._letters
        # A state is one of the acceptor, and whether the last symbol was governed. If it was, what
        # is inserted after it has been written. If not, that waits for a governed symbol.
        states: list[tuple[int, bool]] = []
        numbers: dict[tuple[int, bool], int] = {}

        def after(state: int, written: Output, own: bool) -> Iterator[tuple[Output, int]]:
            for added, target in self._added(words, state, own):
                if (target, own) not in numbers:
                    numbers[target, own] = len(states)
                    states.append((target, own))
                yield (*written, *added), numbers[target, own]

        edges = (
            self._labels[_Letter(_LEFT_EDGE, len(self._classes), ZERO, g)] for g in (False, True)
        )
        firsts = enumerate(words.step(0, edge) for edge in edges)
        starts = [[*after(first, (), bool(own))] if first >= 0 else [] for own, first in firsts]
        arcs = []
        for state, was_own in states:
            rows: list[list[list[tuple[Output, int]]]]
            rows = [[[] for _ in range(len(self._classes))] for _ in range(2)]
            for inserted, source in self._added(words, state, not was_own):
                for letter, target in self._reads(words, source):
                    written = (None,) if letter.kind == _KEEP else (letter.writes,)
                    output = (*inserted, *(symbol for symbol in written if symbol != ZERO))
                    if letter.is_governed or not inserted:
                        row = rows[letter.is_governed][letter.reads or 0]
                        row += [
                            m for m in after(target, output, letter.is_governed) if m not in row
                        ]
            arcs.append(rows)
        ends = ((letters[label].kind for label, _ in words.arcs(state)) for state, _ in states)
        return Transducer(
            self._classes.labels, starts, arcs, [_RIGHT_EDGE in kinds for kinds in ends]
        )

    def _reads(self, words: Acceptor, state: int) -> Iterator[tuple[_Letter, int]]:
        for label, target in words.arcs(state):
            letter = self._letters[label]
            if letter.kind == _OPEN and not self._inserts(letter):
                yield from self._reads(words, target)
            elif letter.kind <= _WRITE and letter.reads is not None:
                yield letter, target

    def _added(self, words: Acceptor, state: int, may_add: bool) -> Iterator[tuple[Output, int]]:
        """What can be written before the next symbol is read."""
        letters = [(self._letters[label], target) for label, target in words.arcs(state)]
        for letter, target in letters if may_add else ():
            if letter.reads is None and (letter.kind != _OPEN or self._inserts(letter)):
                written = (letter.writes,) if letter.writes else ()
                yield from (
                    ((*written, *more), end) for more, end in self._added(words, target, True)
                )
        goes_on = (
            letter.reads is not None or (letter.kind == _OPEN and not self._inserts(letter))
            for letter, _ in letters
        )
        if any(goes_on) or not may_add:
            yield (), state


def _acceptor(arcs: list[tuple[int, int, int]], finals: Iterable[int]) -> Acceptor:
    sources, labels, targets = ([arc[part] for arc in arcs] for part in range(3))
    return fsa.from_arcs(sources, labels, targets, finals).minimized()
