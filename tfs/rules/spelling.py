"""The surface strings of a script, found by unifying pairs into its lists one at a time.

Each template is its own family of state types, a rule that is written as states is those types,
and the solver conjoins all that stand on one list.

To spell *bet+st*, it is told that the first item is `[ LEX "b", SURF "b" ]`, expands the
states until it knows what they ask of the rest, and so on. At `+` it tries `+:0` and `+:e`, and
the rule against *tst* makes the first of them inconsistent. `logic.reading` remembers each step.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cache, cached_property, lru_cache, partial
from heapq import heappop, heappush
from typing import NamedTuple, TypeVar

from tfs.limits import limit
from tfs.logic.formula import All, Formula
from tfs.logic.reading import ListReader, NotRecurringError, Situation
from tfs.rules import regular as r
from tfs.rules.positions import ListTheory
from tfs.rules.regular import ZERO, Regular, RuleSet, SymbolPair
from tfs.rules.scripts import NO_SCOPE, Morph, Scope, Script, Span, String, Strings
from tfs.rules.shapes import UNKNOWN
from tfs.rules.state_types import Family
from tfs.rules.written_states import as_written

Alignment = tuple[SymbolPair, ...]
Situations = tuple[Situation, ...]
_Feasible = frozenset[SymbolPair]
_Content = String | frozenset[str]  # a lexical string, or the symbols that are named for any
_REMEMBERED = 50_000  # morphs
_STATES = Family(of_lists=True, of_pairs=True, on_demand=True)
_CHUNK = 64  # symbols of a long string that are spelled at a time


class Spelling(NamedTuple):
    surface: str
    morphs: tuple[Alignment, ...]  # the pairs of each


class Request(NamedTuple):
    """Which spellings are wanted."""

    word: str | None = None  # the surface, if it is given
    most: int = 1  # for each state: the shortest ones
    every_alignment: bool = False  # and not just one for each surface


class State(NamedTuple):
    """How far a script has been spelled: the place in the word, and the rules' states there."""

    at: int  # in the word, if one is given
    spans: tuple[Situation | None, ...]  # None for one that has ended
    copied: tuple[tuple[int, Alignment], ...] = ()  # the morphs that are still to be repeated


Ways = dict[tuple[int, Situations], list[tuple[str, Alignment]]]
_Spelled = TypeVar("_Spelled", Spelling, tuple[str, Alignment])


class Speller:
    """Spells scripts. Its cost is one solver step for each situation and pair that is new."""

    def __init__(self, theory: ListTheory) -> None:
        self._types = theory.state_types
        self._theory = theory
        self._as_written = cache(partial(as_written, theory))
        self.start = cache(self._start)
        self.admits = lru_cache(_REMEMBERED)(self._admits)
        self._pairs: dict[Formula, tuple[SymbolPair, Scope]] = {}  # of the items
        self._item = cache(self._item_of)
        self._moves = cache(self._moves_on)
        self._starts = lru_cache(_REMEMBERED)(self._start_all)
        self._crossings = lru_cache(_REMEMBERED)(self._cross)
        self._ways = lru_cache(_REMEMBERED)(self._ways_through)

    @cached_property
    def reader(self) -> ListReader:
        null, first, rest = self._theory.words.need_lists()
        return ListReader(self._theory, null, first, rest, self._view)

    def realizations(self, rules: RuleSet, lexical: String) -> tuple[list[str], bool]:
        """The surfaces of a lexical string, shortest first, and whether there are more."""
        morph = Morph(tuple(lexical), rules.pairs, (0,), (0,), (NO_SCOPE,))
        script = Script((morph,), (Span(tuple(rule.language for rule in rules.rules)),))
        return surfaces(self.spellings(script, (), Request(most=limit("results") + 1)))

    def spellings(
        self, script: Script, slots: Sequence[String], request: Request
    ) -> list[Spelling]:
        """The first spellings of a script that has an entry's strings in its slots."""
        try:
            return self._spellings(script, slots, request)
        except NotRecurringError:
            # Written states can multiply out to too many alternatives. Their families cannot.
            self._as_written = cache(lambda language: None)
            self.start.cache_clear()
            self._starts.cache_clear()
            return self._spellings(script, slots, request)

    def _spellings(
        self, script: Script, slots: Sequence[String], request: Request
    ) -> list[Spelling]:
        spans = self._starts(script.spans)
        if spans is None:
            spans = tuple([self.start(bound(span, slots)) for span in script.spans])
        found: list[Spelling] = []
        for strings in script.stems.readings(slots, self.admits) if None not in spans else ():
            frontier = {State(0, spans): [Spelling("", ())]}
            for index in range(len(script.morphs)):
                frontier = self._extended(frontier, script, index, strings, request)
            for state, some in frontier.items():
                if request.word is None or state.at == len(request.word):
                    found += some
        return _first(found, request)

    def _extended(
        self,
        frontier: dict[State, list[Spelling]],
        script: Script,
        index: int,
        strings: Strings,
        request: Request,
    ) -> dict[State, list[Spelling]]:
        """Each spelling so far with one more morph. The shortest stay the shortest, whatever
        follows, so no state need keep more of them than are asked for."""
        extended: dict[State, list[Spelling]] = {}
        for state, heads in frontier.items():
            for target, tails in self.across(state, script, index, strings, request):
                longer = extended.get(target, [])
                for head, morphs in heads:
                    for tail, pairs in tails:
                        longer.append(Spelling(head + tail, (*morphs, pairs)))
                extended[target] = longer if len(longer) == 1 else _first(longer, request)
        return extended

    def across(
        self, state: State, script: Script, index: int, strings: Strings, request: Request
    ) -> list[tuple[State, list[tuple[str, Alignment]]]]:
        """The states after one morph, each with the morph's first spellings that lead there."""
        morph = script.morphs[index]
        name = morph.lexical
        if name is None:
            named = frozenset[str]().union(*(_symbols(script.spans[span]) for span in morph.spans))
            return self._crossings(state, morph, index, named, request)
        lexical = strings[name] if isinstance(name, int) else name
        return self._crossings(state, morph, index, lexical, request)

    def _cross(
        self, state: State, morph: Morph, index: int, lexical: _Content, request: Request
    ) -> list[tuple[State, list[tuple[str, Alignment]]]]:
        if morph.is_copied:  # a copy has the same pairs, and not just the same surface
            request = Request(request.word, max(request.most, limit("results") + 1), True)
        if not morph.is_heard:
            request = request._replace(word=None)
        found = []
        for (at, situations), tails in self._ways_of(state, morph, lexical, request).items():
            spans = list(state.spans)
            for span, situation in zip(morph.spans, situations, strict=True):
                spans[span] = situation
            if not self.close(spans, morph.ends):
                continue
            target = State(at, tuple(spans), state.copied)
            if not morph.is_heard:
                tails = [("", pairs) for _, pairs in tails]
            if not morph.is_copied:
                found.append((target, tails))
                continue
            for tail in tails:
                found.append((target._replace(copied=(*state.copied, (index, tail[1]))), [tail]))
        return found

    def close(self, spans: list[Situation | None], ending: Iterable[int]) -> bool:
        """End some spans. False if one of them cannot end here."""
        for span in ending:
            situation, spans[span] = spans[span], None
            if situation is None or not self.may_end(situation):
                return False
        return True

    def after(self, situation: Situation, pair: SymbolPair) -> Situation | None:
        """One step of rules that govern the whole word."""
        return self.reader.after(situation, self._item(pair, NO_SCOPE))

    def may_end(self, situation: Situation) -> bool:
        return self.reader.may_end(situation)

    def possible(self, script: Script, morph: Morph, symbols: frozenset[str]) -> _Feasible:
        """The changes that a morph might have, where its string is made of some symbols."""
        return morph.pairs

    def _ways_of(self, state: State, morph: Morph, lexical: _Content, request: Request) -> Ways:
        situations = tuple([each for span in morph.spans if (each := state.spans[span])])
        at, scopes, pairs = state.at, morph.scopes, morph.pairs
        if morph.copy_of is not None:
            original = dict(state.copied)[morph.copy_of]
            return self._repeated(at, situations, scopes, pairs, original, request)
        if isinstance(lexical, frozenset):
            return self._ways(at, situations, scopes, pairs, lexical, request)
        ways = self._ways(at, situations, scopes, pairs, lexical[:_CHUNK], request)
        for start in range(_CHUNK, len(lexical), _CHUNK):
            before, ways, chunk = ways, {}, lexical[start : start + _CHUNK]
            for source, heads in before.items():
                for end, tails in self._ways(*source, scopes, pairs, chunk, request).items():
                    longer = [(a + b, some + more) for a, some in heads for b, more in tails]
                    ways[end] = _first(ways.get(end, []) + longer, request)
        return ways

    def _repeated(
        self,
        at: int,
        situations: Situations,
        scopes: tuple[Scope, ...],
        feasible: _Feasible,
        pairs: Alignment,
        request: Request,
    ) -> Ways:
        for pair in pairs:
            following = self._after(situations, scopes, pair)
            if following is None:
                return {}
            situations = following
        text, word = surface(pairs), request.word
        if word is not None and not word.startswith(text, at):
            return {}
        return {(at if word is None else at + len(text), situations): [(text, pairs)]}

    def _ways_through(
        self,
        start: int,
        situations: Situations,
        scopes: tuple[Scope, ...],
        feasible: _Feasible,
        lexical: _Content,
        request: Request,
    ) -> Ways:
        """The spellings of a lexical string or, given a set of symbols, of any string.

        They are taken shortest first (Mohri 2002), so that endless insertion needs no special case.
        """
        word, most, every_alignment = request
        is_open = isinstance(lexical, frozenset)
        length = 0 if is_open else len(lexical)
        ways: Ways = {}
        reached: dict[tuple[int, int, Situations], set[object]] = {}
        agenda: list[tuple[int, str, int, Alignment, int, Situations]]
        agenda = [(0, "", 0, (), 0, situations)]
        while agenda:
            _, text, size, pairs, read, situations = heappop(agenda)
            at = start if word is None else start + len(text)
            seen = reached.setdefault((read, at, situations), set())
            if len(seen) == most or (pairs if every_alignment else text) in seen:
                continue
            seen.add(pairs if every_alignment else text)
            if read == length:
                ways.setdefault((at, situations), []).append((text, pairs))
            if isinstance(lexical, frozenset):
                symbols = self._any_symbols(lexical, feasible, word, at)
            else:
                symbols = [*lexical[read : read + 1], ZERO]
            for symbol in symbols:
                further = read + (symbol != ZERO and not is_open)
                for pair, targets in self._moves(situations, scopes, feasible, symbol):
                    if word is None or word.startswith(pair[1], at):
                        longer = text + pair[1]
                        way = (len(longer), longer, size + 1, (*pairs, pair), further, targets)
                        heappush(agenda, way)
        return ways

    def _any_symbols(
        self, named: frozenset[str], feasible: _Feasible, word: str | None, at: int
    ) -> list[str]:
        """The lexical symbols worth trying where no string is given."""
        if word is None:
            return sorted({*named, UNKNOWN, *(above for above, _ in feasible)})
        pairs = (*feasible, *((symbol, symbol) for symbol in (*named, word[at : at + 1])))
        return sorted({above for above, below in pairs if word.startswith(below, at)})

    def _moves_on(
        self, situations: Situations, scopes: tuple[Scope, ...], feasible: _Feasible, symbol: str
    ) -> list[tuple[SymbolPair, Situations]]:
        """The pairs with this lexical side that are consistent here, each with where it leads."""
        pairs = {(symbol, symbol), *(pair for pair in feasible if pair[0] == symbol)}
        tried = ((p, self._after(situations, scopes, p)) for p in sorted(pairs - {(ZERO, ZERO)}))
        return [(pair, targets) for pair, targets in tried if targets is not None]

    def _after(
        self, situations: Situations, scopes: tuple[Scope, ...], pair: SymbolPair
    ) -> Situations | None:
        targets = []
        for situation, scope in zip(situations, scopes, strict=True):
            target = self.reader.after(situation, self._item(pair, scope))
            if target is None:
                return None
            targets.append(target)
        return tuple(targets)

    def _item_of(self, pair: SymbolPair, scope: Scope) -> Formula:
        governed = (self._types.governed(rule, holds) for rule, holds in scope)
        item = All((self._types.pair(r.just(pair[0]), r.just(pair[1])), *governed))
        self._pairs[item] = pair, scope
        return item

    def _view(self, state: Formula, item: Formula) -> Hashable:
        pair, scope = self._pairs[item]
        return self._types.tests_met(state, pair), scope

    def _start(self, span: Span) -> Situation | None:
        """The conjunction of the initial states of a list's templates."""
        state, term = self._types.state, self._types.derivatives.term
        slots = tuple(map(r.literal, span.slots))
        written = {each: self._as_written(each) for each in span.templates}
        plain = [state(term(each, slots), _STATES) for each in written if not written[each]]
        scoped = [
            state(term(_scoped(rule)), _STATES._replace(governor=rule)) for rule in span.scoped
        ]
        return self.reader.conjunction((*plain, *scoped), filter(None, written.values()))

    def _start_all(self, spans: tuple[Span, ...]) -> tuple[Situation | None, ...] | None:
        """None if they depend on the entry's strings."""
        return None if any(map(has_slots, spans)) else tuple(map(self.start, spans))

    def _admits(self, template: Regular, string: String) -> bool:
        """Whether a template that says nothing of the surface holds of a lexical string."""
        items = (self._item((symbol, symbol), NO_SCOPE) for symbol in string)
        return self.reader.read(self.start(Span((template,))), items)


_scoped = lru_cache(4096)(r.scoped)


def bound(span: Span, slots: Sequence[String]) -> Span:
    """A span, with an entry's strings if it mentions them, as `/ #stem ?* /` does."""
    return span._replace(slots=tuple(slots)) if has_slots(span) else span


@lru_cache(4096)
def has_slots(span: Span) -> bool:
    """Whether it still waits for an entry's strings."""
    nodes = r.subtrees(span.templates, contexts=False)
    return not span.slots and any(isinstance(node, r.Slot) for node in nodes)


@lru_cache(4096)
def _symbols(span: Span) -> frozenset[str]:
    """Those that its templates name. They cannot tell any two others apart."""
    leaves = (n for n in r.subtrees((*span.templates, *span.scoped)) if isinstance(n, r.Pair))
    return frozenset[str]().union(*(leaf.lexical.names | leaf.surface.names for leaf in leaves))


def _first(found: list[_Spelled], request: Request) -> list[_Spelled]:
    if len(found) == 1:
        return found
    distinct: dict[object, _Spelled] = {}
    for each in sorted(found, key=lambda each: (len(each[0]), each)):
        distinct.setdefault(each if request.every_alignment else each[0], each)
    return list(distinct.values())[: request.most]


def surface(alignment: Alignment) -> str:
    return "".join(below for _, below in alignment)


def surfaces(spellings: Sequence[Spelling]) -> tuple[list[str], bool]:
    """The surfaces, up to the limit on results, and whether there are more."""
    most = limit("results")
    return [spelling.surface for spelling in spellings[:most]], len(spellings) > most
