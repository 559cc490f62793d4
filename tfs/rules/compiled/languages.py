"""Regular languages to minimal acceptors, by the classic constructions.

Rules are compiled by generalized restriction (Yli-Jyrä and Koskenniemi 2004): mark a place, keep
the marked words that break the rule, erase the mark, and take the complement.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from itertools import chain

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.automata.construct import arc_sources
from tfs.errors import NotFiniteStateError
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.alternation import AlternatingAutomaton, Links
from tfs.rules.compiled.arrows import Prohibition, Restriction, clauses_of
from tfs.rules.regular import (
    EDGE,
    Complement,
    Concatenation,
    Described,
    Ignoring,
    Intersection,
    Letter,
    Marker,
    Pair,
    Regular,
    Replacement,
    Rule,
    Slot,
    Star,
    State,
    Union,
)

Slots = Callable[[int], Acceptor]
# A node, and whether it stands in a rule's contexts, which have two more labels: EDGE and FOCUS.
_Task = tuple[Regular, bool]
_Steps = Generator[_Task, Acceptor, Acceptor]


def compile_language(language: Regular, alphabet: Alphabet, slot: Slots | None = None) -> Acceptor:
    """The minimal acceptor of a language. `slot` gives an acceptor for each Slot in it.

    The alphabet remembers every part with no Slot in it, so shared nodes are compiled once.
    """
    return _Compiler(alphabet, slot).run((language, False))


def compile_where(where: Regular, alphabet: Alphabet) -> Acceptor:
    """A language with markers: EDGE is the label len(alphabet), and FOCUS is the next."""
    return _Compiler(alphabet, None).run((where, True))


@dataclass(slots=True)
class _Frame:
    task: _Task
    steps: _Steps
    has_slot: bool


class _Compiler:
    """Each node is compiled by a generator that yields the parts it needs, so depth is no limit."""

    def __init__(self, alphabet: Alphabet, slot: Slots | None) -> None:
        self._alphabet = alphabet
        self._slot = slot
        self._edge, self._focus = len(alphabet), len(alphabet) + 1
        self._links: dict[bool, Links] = {}

    def run(self, task: _Task) -> Acceptor:
        lasting = self._alphabet.compiled
        passing: dict[_Task, Acceptor] = {}
        stack: list[_Frame] = []
        begun: dict[_Task, int] = {}
        while True:
            node, marked = task
            result = passing.get(task) or lasting[marked].get(node)
            if result is None:
                if task in begun:
                    raise _not_finite_state(frame.task[0] for frame in stack[begun[task] :])
                begun[task] = len(stack)
                stack.append(_Frame(task, self._steps(node, marked), isinstance(node, Slot)))
            while stack:
                frame = stack[-1]
                frame.has_slot |= task in passing
                try:
                    task = next(frame.steps) if result is None else frame.steps.send(result)
                    break
                except StopIteration as stop:
                    result, task = stop.value, stack.pop().task
                    if frame.has_slot:
                        passing[task] = stop.value
                    else:
                        lasting[task[1]][task[0]] = stop.value
            else:
                assert result is not None
                return result

    def _steps(self, node: Regular, marked: bool) -> _Steps:
        width = len(self._alphabet) + 2 * marked
        match node:
            case Letter() | Pair() | Described():
                return fsa.symbols(self._alphabet.matching(node))
            case Marker():
                return fsa.symbols([self._edge if node is EDGE else self._focus] if marked else [])
            case Slot(index) if self._slot:
                return self._slot(index).minimized()
            case Concatenation(parts):
                flat = list(parts)
                # A list comes cell by cell, and is best compiled in one go.
                while flat and isinstance(flat[-1], Concatenation) and flat[-1].parts:
                    flat[-1:] = flat[-1].parts
                return fsa.concatenation(*(yield from _each(flat, marked)))
            case Union(parts):
                leaves = {part for part in parts if isinstance(part, Letter | Pair | Described)}
                others = yield from _each((part for part in parts if part not in leaves), marked)
                labels = chain.from_iterable(map(self._alphabet.matching, leaves))
                return fsa.union(*others, *[fsa.symbols(labels)] * bool(leaves))
            case Intersection(parts):
                kept = [part for part in parts if not isinstance(part, Complement)]
                wanted = yield from _each(kept, marked)
                result = fsa.intersection(*wanted) if wanted else _everything(width)
                for part in parts:
                    if isinstance(part, Complement):
                        result = fsa.difference(result, (yield part.part, marked))
                return result
            case Complement(part):
                return fsa.complement((yield part, marked), range(width))
            case Star(part):
                return fsa.star((yield part, marked))
            case Ignoring(part, ignored):
                return fsa.ignoring((yield part, marked), (yield ignored, marked))
            case Rule():
                return fsa.intersection(*(yield from _each(clauses_of(node), False)))
            case Restriction(centre, where):
                return self._never((yield centre, False), (yield where, True), fsa.difference)
            case Prohibition(centre, where):
                return self._never((yield centre, False), (yield where, True), fsa.intersection)
            case Replacement():
                raise node.out_of_place()
            case State():
                return (yield from self._machine(node, marked, width))
        raise ValueError(f"cannot compile {node!r} here")

    def _machine(self, start: State, marked: bool, width: int) -> _Steps:
        links = self._links.setdefault(marked, Links())
        if start not in links:
            links.add(start)
        machine = AlternatingAutomaton(start, links)
        acceptors = {}
        for edge, parts in machine.edges.items():
            acceptors[edge] = fsa.concatenation(*(yield from _each(parts, marked)))
        return machine.determinized(acceptors, width)

    def _never(
        self, centre: Acceptor, where: Acceptor, select: Callable[[Acceptor, Acceptor], Acceptor]
    ) -> Acceptor:
        """The words that have `centre` at no forbidden place.

        `select` picks the forbidden places from all marked words: those in `where` for a
        prohibition, and the others for a restriction. The centre is then put in for the focus.
        """
        inner, edge = _everything(self._edge), fsa.word([self._edge])
        every = fsa.concatenation(edge, inner, fsa.word([self._focus]), inner, edge)
        places = select(every, where)
        sources, labels = arc_sources(places.offsets, 0), array("i", places.labels)
        targets = array("i", places.targets)
        size = len(places)
        copies: dict[int, int] = {}  # where the centre starts, for each state after the focus
        for state in range(len(places)):
            # The markers have the highest labels, and no state has both.
            arc = places.offsets[state + 1] - 1
            if arc < places.offsets[state] or labels[arc] < self._edge:
                continue
            if labels[arc] == self._focus:
                after = targets[arc]
                if after not in copies:
                    copies[after] = size
                    exits = [size + end for end, final in enumerate(centre.finals) if final]
                    sources.extend([*arc_sources(centre.offsets, size), *exits])
                    labels.extend([*centre.labels, *[EPSILON] * len(exits)])
                    targets.extend([size + target for target in centre.targets])
                    targets.extend([after] * len(exits))
                    size += len(centre)
                targets[arc] = copies[after]
            labels[arc] = EPSILON
        finals = [state for state, final in enumerate(places.finals) if final]
        return fsa.difference(inner, fsa.from_arcs(sources, labels, targets, finals))


def _each(parts: Iterable[Regular], marked: bool) -> Generator[_Task, Acceptor, list[Acceptor]]:
    acceptors = []
    for part in parts:
        acceptors.append((yield part, marked))
    return acceptors


def _everything(width: int) -> Acceptor:
    return Acceptor((0, width), range(width), [0] * width, b"\1")


def _not_finite_state(cycle: Iterable[Regular]) -> NotFiniteStateError:
    state = next(node for node in cycle if isinstance(node, State))
    return NotFiniteStateError(
        f"{state.name} is not finite-state as written: it leads back to itself with something "
        "still to read afterwards; use --engine unify, or recur only at the end",
        state.location,
    )
