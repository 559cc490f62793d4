"""The runner of sound rules: acceptors that read a word's pairs side by side (Koskenniemi 1983).

A **sound state** is a number that stands for the state of every rule and every open span. Their
intersection can be vast, so only the states that words reach are ever built, and each step is
computed once.

A **morph** is what an arc of the word graph means to the rules: which pairs are feasible there,
which rules govern them, and which spans read them. Arcs that agree in this share one `Morph`,
whatever their letters and their class, and so share all the steps that have been computed.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cache, cached_property
from operator import getitem
from typing import NamedTuple

from tfs.automata.acceptor import Acceptor
from tfs.compiler.pair_automata import Automata, PairAutomaton
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO, SymbolPair
from tfs.words.graph import Arc, Span, Template

DEAD = -1
UNKNOWN = "\udcfd"  # stands for any symbol that the lexicon does not name; no text can hold it
MARK = "\udcfc"  # begins a lexical symbol that is no part of the word; see `version1`

_Source = Callable[[Template, bool], PairAutomaton]
_Open = tuple[tuple[int, int], ...]  # spans by number, each with the state of its automaton


def is_mark(symbol: str) -> bool:
    return symbol.startswith(MARK)


class _Column(dict[int, int]):
    """Where one label leads from each state of an acceptor."""

    def __init__(self, acceptor: Acceptor, label: int) -> None:
        self._acceptor = acceptor
        self._label = label

    def __missing__(self, state: int) -> int:
        target = self[state] = self._acceptor.step(state, self._label)
        return target


class _Rules:
    """The intersection of a word's rules, built as far as it is read. It starts in state 0."""

    def __init__(self, source: _Source, templates: tuple[Template, ...], scoped: bool) -> None:
        self.templates = templates
        self.states = [(0,) * len(templates)]
        self._source = source
        self._scoped = scoped
        self._numbers = {self.states[0]: 0}
        self._columns: dict[tuple[int, int], _Column] = {}
        self._steps: dict[object, tuple[dict[int, int], list[_Column]]] = {}

    @cached_property
    def automata(self) -> list[PairAutomaton]:
        return [self._source(template, self._scoped) for template in self.templates]

    @cached_property
    def _finals(self) -> list[bytes]:
        return [automaton.acceptor.finals for automaton in self.automata]

    def step(self, state: int, pair: SymbolPair, governing: frozenset[str]) -> int:
        key = (pair, governing) if self._scoped else pair
        if key not in self._steps:
            self._steps[key] = {}, list(self._columns_for(pair, governing))
        known, columns = self._steps[key]
        target = known.get(state)
        if target is None:
            states = tuple(map(getitem, columns, self.states[state]))
            target = DEAD if DEAD in states else self._numbers.setdefault(states, len(self.states))
            if target == len(self.states):
                self.states.append(states)
            known[state] = target
        return target

    def accepts(self, state: int) -> bool:
        return all(map(getitem, self._finals, self.states[state]))

    def _columns_for(self, pair: SymbolPair, governing: frozenset[str]) -> Iterable[_Column]:
        for place, automaton in enumerate(self.automata):
            label = automaton.label(pair, self.templates[place].key in governing)
            if (place, label) not in self._columns:
                self._columns[place, label] = _Column(automaton.acceptor, label)
            yield self._columns[place, label]


class _State(NamedTuple):
    rules: _Rules
    joint: int  # the state of the rules
    spans: _Open  # the sign's own, ascending; one that is not listed is in its start state
    outer: _Open  # those of the formations around the sign, which read it as a daughter


class Morph:
    """The steps that the rules allow within an arc. Get one from `Sounds.morph`."""

    def __init__(
        self,
        sounds: Sounds,
        pairs: frozenset[SymbolPair],
        governing: frozenset[str],
        within: tuple[int, ...],
        ends: tuple[int, ...],
    ) -> None:
        self.sounds = sounds
        self.feasible = pairs  # besides the identity pairs
        self.within = within
        self.ends = ends
        self.changes: dict[str, list[SymbolPair]] = {}  # by lexical side; ZERO for the insertions
        for pair in sorted(pairs):
            if pair[0] != pair[1]:
                self.changes.setdefault(pair[0], []).append(pair)
        self._governing = governing
        self._steps: dict[tuple[int, str], list[tuple[SymbolPair, int]]] = {}

    def pairs(self, symbol: str) -> list[SymbolPair]:
        """The feasible pairs with this lexical side. Those for ZERO are the insertions."""
        changes = self.changes.get(symbol, [])
        return changes if symbol == ZERO else [(symbol, symbol), *changes]

    def steps(self, sound: int, symbol: str) -> list[tuple[SymbolPair, int]]:
        """Each of `pairs(symbol)` that the rules allow, with the sound state after it."""
        steps = self._steps.get((sound, symbol))
        if steps is None:
            tried = [(pair, self.step(sound, pair)) for pair in self.pairs(symbol)]
            steps = self._steps[sound, symbol] = [step for step in tried if step[1] != DEAD]
        return steps

    def step(self, sound: int, pair: SymbolPair) -> int:
        """The sound state after a pair, or DEAD. Whether the pair is feasible is not asked."""
        sounds = self.sounds
        rules, joint, spans, outer = sounds.states[sound]
        if self.within:
            own = dict(spans)
            for span in self.within:
                own[span] = sounds.automaton(span).step(own.get(span, 0), pair)
            if DEAD in own.values():
                return DEAD
            spans = _listed(own)
        if outer:
            outer = tuple((s, sounds.automaton(s).step(state, pair, False)) for s, state in outer)
            if any(state == DEAD for _, state in outer):
                return DEAD
        joint = rules.step(joint, pair, self._governing)
        return DEAD if joint == DEAD else sounds.number(_State(rules, joint, spans, outer))

    def close(self, sound: int) -> int:
        """The sound state after the arc, or DEAD if a span that ends here does not accept."""
        if not self.ends:
            return sound
        state = self.sounds.states[sound]
        own = dict(state.spans)
        if not all(self.sounds.automaton(span).accepts(own.pop(span, 0)) for span in self.ends):
            return DEAD
        return self.sounds.number(state._replace(spans=_listed(own)))

    def descend(self, sound: int) -> int:
        """The sound state in which the daughter of this arc starts."""
        state = self.sounds.states[sound]
        return self.sounds.number(state._replace(spans=(), outer=self._around(state)))

    def ascend(self, before: int, after: int) -> int:
        """Go on after a daughter that began at `descend(before)` and ended in `after`."""
        caller, callee = self.sounds.states[before], self.sounds.states[after]
        moved = dict(zip(self._around(caller), callee.outer, strict=True))
        own = dict(caller.spans)
        own.update(moved[span, own.get(span, 0)] for span in self.within)
        outer = tuple(map(moved.__getitem__, caller.outer))
        return self.close(self.sounds.number(_State(*callee[:2], _listed(own), outer)))

    def _around(self, state: _State) -> _Open:
        """Equal spans in equal states are kept once, so that recursion makes no new states."""
        own = dict(state.spans)
        return tuple(sorted({*state.outer, *((span, own.get(span, 0)) for span in self.within)}))


class Sounds:
    """All the sound states and morphs met so far. The templates in `without` are not run."""

    def __init__(self, automata: Automata, without: Collection[Template] = ()) -> None:
        self.automata = automata
        self.automaton = cache(self._automaton)
        self.states: list[_State] = []
        self._without = frozenset(without)
        self._most = limit("states")
        self._numbers: dict[_State, int] = {}
        self._rules: dict[tuple[frozenset[str], bool], _Rules] = {}
        self._morphs: dict[object, Morph] = {}
        self._spans: list[tuple[Span, bool]] = []
        self._span_numbers: dict[tuple[str, str, bool], int] = {}

    def __len__(self) -> int:
        return len(self.states)

    def start(self, rules: Iterable[Template], scoped: bool = False) -> int:
        """The sound state before a word. Rules must be `scoped` if the word has daughters."""
        kept = {rule.key: rule for rule in rules if rule not in self._without}
        key = (frozenset(kept), scoped)
        if key not in self._rules:
            self._rules[key] = _Rules(self.automata.get, tuple(kept.values()), scoped)
        return self.number(_State(self._rules[key], 0, (), ()))

    def accepts(self, sound: int) -> bool:
        """Whether the word may end here."""
        state = self.states[sound]
        return state.rules.accepts(state.joint)

    def morph(self, arc: Arc, rules: Iterable[Template], scoped: bool = False) -> Morph:
        """An arc of a sign that has these rules. `scoped` says that the sign has daughters."""
        governing = frozenset(rule.key for rule in rules if rule not in self._without)
        key = (arc.pairs, governing, self._own(arc.within, scoped), self._own(arc.ends, scoped))
        if key not in self._morphs:
            self._morphs[key] = Morph(self, *key)
        return self._morphs[key]

    def _automaton(self, span: int) -> PairAutomaton:
        (template, _), scoped = self._spans[span]
        return self.automata.get(template, scoped)

    def number(self, state: _State) -> int:
        number = self._numbers.get(state)
        if number is None:
            if len(self.states) >= self._most:
                raise exceeded("states", "the rules together need more than {} states")
            number = self._numbers[state] = len(self.states)
            self.states.append(state)
        return number

    def _own(self, spans: Iterable[Span], scoped: bool) -> tuple[int, ...]:
        numbers = set()
        for span in spans:
            if span.template not in self._without:
                key = (span.template.key, span.part, scoped)
                numbers.add(self._span_numbers.setdefault(key, len(self._spans)))
                if len(self._span_numbers) > len(self._spans):
                    self._spans.append((span, scoped))
        return tuple(sorted(numbers))


def _listed(spans: dict[int, int]) -> _Open:
    return tuple(sorted(span for span in spans.items() if span[1]))
