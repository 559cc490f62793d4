"""Sound states for a lexicon that has ordered rules.

A lexical symbol goes through the cascade, and the two-level rules read what comes out. The product
sees only the two ends: under `e -> {ie}`, an *e* is the pair e:i and then 0:e.

Rules guess their right contexts, so one string of pairs may leave them in several ways. Each way is
a **guess**, and a sound state is a set of guesses. So a pair still leads to one state.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from tfs.compiler.ordered.cascade import Cascade, String
from tfs.compiler.pair_automata import Automata
from tfs.compiler.sounds import DEAD, UNKNOWN, Morph, Sounds
from tfs.errors import TfsError
from tfs.limits import exceeded
from tfs.rules.regular import NOTHING, ZERO, Replacement, SymbolPair, composed, is_spelled_out
from tfs.words.graph import Anything, Arc, Daughter, Letters, Span, Template, WordGraph

Levels = tuple[tuple[Template, String], ...]  # each rule that read a symbol, with what it wrote
_Parts = frozenset[tuple[Span, int]]
_Rules = tuple[Span, ...]  # as they apply; a rule on the whole word has "" as its part


class Traced(tuple[str, str]):
    """A pair that knows the levels between its sides. They are all on the lexical symbol's pair."""

    levels: Levels = ()

    @classmethod
    def of(cls, lexical: str, surface: str, levels: Levels) -> Traced:
        pair = cls((lexical, surface))
        pair.levels = levels
        return pair


class _Guess(NamedTuple):
    cascade: Cascade  # of the rules on the whole word
    state: int
    parts: _Parts  # the states of the rules on parts that have begun
    unread: String  # written by the cascade, and still to be read by the two-level rules
    upper: int  # the plain sound state of the spans that describe the lexical string
    lower: int  # that of the two-level rules and the other spans
    caller: object = None  # the spans of the formation, by which a daughter finds its way back


def sounds_of(graph: WordGraph, automata: Automata, without: Collection[Template] = ()) -> Sounds:
    """Plain sounds, unless the graph has an ordered rule."""
    if not ordered_rules(graph):
        return Sounds(automata, without)
    return OrderedSounds(automata, without, lambda: _alphabet(graph))


def ordered_rules(graph: WordGraph) -> list[Template]:
    """Those of all its words, as they apply."""
    paradigms = {id(one): one for call in graph.calls for one in call.values()}.values()
    spans = {id(a.within): a.within for one in paradigms for arcs in one.arcs for a in arcs}
    templates = [rule for one in paradigms for start in one.starts for rule in start.rules]
    templates += [span.template for within in spans.values() for span in within]
    rules = {rule.key: rule for rule in templates if rule.rank is not None}
    return sorted(rules.values(), key=lambda rule: rule.rank or 0)


def _alphabet(graph: WordGraph) -> set[str]:
    symbols = set[str]().union(*("".join(column) for one in graph.classes for column in one.slots))
    for paradigm in (one for call in graph.calls for one in call.values()):
        symbols.update(*(text for start in paradigm.starts for text in start.stems.constants))
        contents = (arc.content for arcs in paradigm.arcs for arc in arcs)
        symbols.update(*(each.symbols for each in contents if isinstance(each, Letters)))
    return symbols


class OrderedSounds(Sounds):
    """`alphabet` gives the lexicon's symbols, for a rule that rewrites some without naming them."""

    def __init__(
        self,
        automata: Automata,
        without: Collection[Template] = (),
        alphabet: Callable[[], Iterable[str]] = tuple,
    ) -> None:
        super().__init__(automata, without)
        self.plain = Sounds(automata, without)
        self.automaton = self.plain.automaton
        self.alphabet = cache(alphabet)
        self.is_traced = False  # if so, guesses are kept apart, and `steps` gives `Traced` pairs
        self.ranks: dict[str, int] = {}  # of the rules that are out of their place, by key
        self.cascade = cache(self._cascade)
        self.sets: list[tuple[int, ...]] = []  # the guesses of each sound state
        self.guesses: list[_Guess] = []
        self._set_numbers: dict[tuple[int, ...], int] = {}
        self._guess_numbers: dict[object, int] = {}
        self._accepts = cache(self._accepts_guess)

    def __len__(self) -> int:
        return len(self.sets)

    def rank(self, rule: Template) -> int:
        return self.ranks.get(rule.key, rule.rank or 0)

    def in_order(self, rules: Iterable[Span]) -> _Rules:
        distinct = {(span.template.key, span.part): span for span in rules}.values()
        return tuple(sorted(distinct, key=lambda s: (self.rank(s.template), not s.part, s.part)))

    def _cascade(self, rules: _Rules) -> Cascade:
        return Cascade([(rule, self.automata.transducer(rule)) for rule, _ in rules])

    def _ordered(self, spans: Iterable[Span]) -> _Rules:
        kept = (span for span in spans if span.template not in self._without)
        return self.in_order(span for span in kept if span.template.rank is not None)

    def start(self, rules: Iterable[Template], scoped: bool = False) -> int:
        rules = tuple(rules)
        cascade = self.cascade(self._ordered(Span(rule, "") for rule in rules))
        lower = self.plain.start((rule for rule in rules if rule.rank is None), scoped)
        first = _Guess(cascade, 0, frozenset(), (), self.plain.start(()), lower)
        return self.set_of([self.guess(first)])

    def accepts(self, sound: int) -> bool:
        return any(map(self._accepts, self.sets[sound]))

    def _accepts_guess(self, number: int) -> bool:
        guess = self.guesses[number]
        is_complete = not guess.unread and guess.cascade.accepts(guess.state)
        return is_complete and self.plain.accepts(guess.lower)

    def morph(self, arc: Arc, rules: Iterable[Template], scoped: bool = False) -> Morph:
        rules = tuple(rules)

        def side(two_sided: bool) -> Morph:
            within, ends = (
                tuple(s for s in spans if s[0].two_sided == two_sided and s[0].rank is None)
                for spans in (arc.within, arc.ends)
            )
            pairs = arc.pairs if two_sided else frozenset()
            own = [rule for rule in rules if two_sided and rule.rank is None]
            return self.plain.morph(
                arc._replace(pairs=pairs, within=within, ends=ends), own, scoped
            )

        governing = self._ordered(Span(rule, "") for rule in rules)
        key = side(False), side(True), governing, self._ordered(arc.within), self._ordered(arc.ends)
        _check_arc(arc, key[2], key[3])
        if key not in self._morphs:
            self._morphs[key] = OrderedMorph(self, *key)
        return self._morphs[key]

    def guess(self, guess: tuple[Any, ...]) -> int:
        """The number of the guess that has these fields. Most are known, and need not be built."""
        number = self._guess_numbers.get(guess)
        if number is None:
            number = self._guess_numbers[guess] = len(self.guesses)
            self.guesses.append(_Guess(*guess))
        return number

    def set_of(self, guesses: Collection[int]) -> int:
        if not guesses:
            return DEAD
        key = tuple(guesses) if len(guesses) == 1 else tuple(sorted(set(guesses)))
        number = self._set_numbers.get(key)
        if number is None:
            if len(self.sets) >= self._most or len(key) > self._most // 100:
                cascade = self.guesses[key[0]].cascade
                if cascade.rules:
                    raise cascade.too_much()
                raise exceeded("states", "the rules together need more than {} states")
            number = self._set_numbers[key] = len(self.sets)
            self.sets.append(key)
        return number


class OrderedMorph(Morph):
    """Its feasible pairs are all that its rules might give, whatever the contexts."""

    sounds: OrderedSounds

    def __init__(
        self,
        sounds: OrderedSounds,
        upper: Morph,
        lower: Morph,
        governing: _Rules,
        parts: _Rules,
        ending: _Rules,
    ) -> None:
        self._upper, self._lower, self._parts, self._ending = upper, lower, parts, ending
        self._own = sounds.in_order((*governing, *parts))
        pairs, self._alphabet = _feasible(sounds, self._own, lower.feasible)
        # Only what describes the lexical string says which symbols are worth trying.
        within = upper.within if self._own else upper.within + lower.within
        ends = (*upper.ends, *lower.ends, *[DEAD] * len(ending))
        super().__init__(sounds, pairs, frozenset(), within, ends)
        self._moves: dict[tuple[int, str], list[tuple[SymbolPair, int]]] = {}
        self._plan = cache(self._plan_for)
        self._closed: dict[int, int] = {}

    def pairs(self, symbol: str) -> list[SymbolPair]:
        if self._alphabet is None or symbol in self._alphabet:
            return super().pairs(symbol)
        return [(symbol, symbol), *((symbol, below) for _, below in self.changes.get(UNKNOWN, ()))]

    def steps(self, sound: int, symbol: str) -> list[tuple[SymbolPair, int]]:
        steps = self._steps.get((sound, symbol))
        if steps is None:
            sounds = self.sounds
            moves = []
            for guess in sounds.sets[sound]:
                known = self._moves.get((guess, symbol))
                if known is None:
                    known = self._moves[guess, symbol] = self._moves_of(guess, symbol)
                moves += known
            if len(moves) < 2 or sounds.is_traced:
                steps = [(pair, sounds.set_of((guess,))) for pair, guess in moves]
            else:
                targets: dict[SymbolPair, list[int]] = {}
                for pair, guess in moves:
                    targets.setdefault(pair, []).append(guess)
                steps = [(pair, sounds.set_of(guesses)) for pair, guesses in targets.items()]
            self._steps[sound, symbol] = steps
        return steps

    def step(self, sound: int, pair: SymbolPair) -> int:
        return next((target for one, target in self.steps(sound, pair[0]) if one == pair), DEAD)

    def _moves_of(self, number: int, symbol: str) -> list[tuple[SymbolPair, int]]:
        guess, lower = self.sounds.guesses[number], self._lower
        cascade, state, parts, unread, upper, below, caller = guess
        moves: list[tuple[SymbolPair, int]] = []
        if symbol == ZERO:
            same = cascade, state, parts, upper, caller
            for pair, target in lower.steps(below, ZERO):
                self._add(moves, pair, same, unread, target)
            for (_, surface), target in lower.steps(below, unread[0]) if unread else ():
                if surface:
                    self._add(moves, (ZERO, surface), same, unread[1:], target)
        elif not unread and (read := self._upper.steps(upper, symbol)):
            for output, state, parts, levels in self._rewritings(guess, symbol):
                after = cascade, state, parts, read[0][1], caller
                steps = lower.steps(below, output[0]) if output else [((ZERO, ZERO), below)]
                for (_, surface), target in steps:
                    pair = Traced.of(symbol, surface, levels) if levels else (symbol, surface)
                    self._add(moves, pair, after, output[1:], target)
        return moves

    def _add(
        self,
        moves: list[tuple[SymbolPair, int]],
        pair: SymbolPair,
        above: tuple[Cascade, int, _Parts, int, object],
        unread: String,
        lower: int,
    ) -> None:
        """A symbol that is inserted and then deleted makes no pair, so it may be read here too."""
        cascade, state, parts, upper, caller = above
        while lower != DEAD:
            moves.append(
                (pair, self.sounds.guess((cascade, state, parts, unread, upper, lower, caller)))
            )
            if not unread or (unread[0], ZERO) not in self._lower.feasible:
                return
            unread, lower = unread[1:], self._lower.step(lower, (unread[0], ZERO))

    def _plan_for(self, word: Cascade) -> tuple[Cascade, _Rules, int]:
        """The rules that read this morph, and the set of those that govern it."""
        rules = self.sounds.in_order((*(Span(rule, "") for rule in word.rules), *self._parts))
        own = {(span.template.key, span.part) for span in self._own}
        governing = sum(1 << n for n, (rule, part) in enumerate(rules) if (rule.key, part) in own)
        return self.sounds.cascade(rules) if self._parts else word, rules, governing

    def _rewritings(self, guess: _Guess, symbol: str) -> list[tuple[String, int, _Parts, Levels]]:
        cascade, rules, governing = self._plan(guess.cascade)
        state, parts, found = guess.state, guess.parts, []
        if not (self._parts or self.sounds.is_traced):
            return [(out, at, parts, ()) for out, at in cascade.steps(state, (symbol,), governing)]
        begun, others = dict(parts), iter(guess.cascade.split(state))
        state = cascade.joined(
            [begun.get(rule, 0) if rule.part else next(others) for rule in rules]
        )
        for outputs, target in cascade.traces(state, (symbol,), governing):
            states = [*zip(rules, cascade.split(target), strict=True)]
            word = guess.cascade.joined([at for rule, at in states if not rule.part])
            begun.update((rule, at) for rule, at in states if rule.part)
            levels = tuple(zip(cascade.rules, outputs, strict=True)) * self.sounds.is_traced
            output = outputs[-1] if outputs else (symbol,)
            found.append((output, word, frozenset(begun.items()), levels))
        return found

    def _changed(self, sound: int, change: Callable[[_Guess], Iterable[_Guess]]) -> int:
        sounds = self.sounds
        guesses = (sounds.guesses[number] for number in sounds.sets[sound])
        changed = (each for guess in guesses if not guess.unread for each in change(guess))
        return sounds.set_of([sounds.guess(g) for g in changed if DEAD not in (g.upper, g.lower)])

    def close(self, sound: int) -> int:
        if sound not in self._closed:
            self._closed[sound] = self._changed(sound, self._ended)
        return self._closed[sound]

    def _ended(self, guess: _Guess) -> Iterator[_Guess]:
        parts = dict(guess.parts)
        if all(self.sounds.cascade((rule,)).accepts(parts.pop(rule, 0)) for rule in self._ending):
            upper, lower = self._upper.close(guess.upper), self._lower.close(guess.lower)
            yield guess._replace(parts=frozenset(parts.items()), upper=upper, lower=lower)

    def _spans(self, guess: _Guess) -> object:
        return guess.parts, self.sounds.plain.states[guess.lower][2:]

    def descend(self, sound: int) -> int:
        def entered(guess: _Guess) -> list[_Guess]:
            upper, lower = self._upper.descend(guess.upper), self._lower.descend(guess.lower)
            return [_Guess(*guess[:2], frozenset(), (), upper, lower, self._spans(guess))]

        return self._changed(sound, entered)

    def ascend(self, before: int, after: int) -> int:
        callers = [self.sounds.guesses[number] for number in self.sounds.sets[before]]

        def returned(guess: _Guess) -> Iterator[_Guess]:
            for caller in callers:
                if not caller.unread and self._spans(caller) == guess.caller:
                    upper = self._upper.ascend(caller.upper, guess.upper)
                    lower = self._lower.ascend(caller.lower, guess.lower)
                    yield _Guess(*guess[:2], caller.parts, (), upper, lower, caller.caller)

        return self._changed(after, returned)


def _check_arc(arc: Arc, governing: _Rules, parts: _Rules) -> None:
    for rule, part in (*parts, *governing):
        assert isinstance(rule.language, Replacement)
        if isinstance(arc.content, Daughter) and part:
            raise TfsError(rule.language.over_a_daughter(), rule.location)
        spans = (span.template for span in arc.within if isinstance(arc.content, Anything))
        # A compiled file keeps no languages, and was checked when it was written.
        written = (one.language for one in spans if one.two_sided and one.language is not NOTHING)
        if any(map(is_spelled_out, written)):
            raise TfsError(rule.language.over_pairs(), arc.location or rule.location)


def _feasible(
    sounds: OrderedSounds, rules: _Rules, last: frozenset[SymbolPair]
) -> tuple[frozenset[SymbolPair], set[str] | None]:
    """The pairs; and the symbols that they cover, if the others may change too, as UNKNOWN does."""
    machines = [sounds.automata.transducer(rule) for rule, _ in rules]
    alphabet = None
    if any(machine.changes_any_symbol for machine in machines):
        alphabet = {ZERO, UNKNOWN, *sounds.alphabet()}.union(*(m.symbols for m in machines))
    return composed([*(machine.pairs(alphabet or ()) for machine in machines), last]), alphabet
