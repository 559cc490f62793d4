"""The unifier's speller for a lexicon that has ordered rules.

Each rule has a list of marked pairs of its own, which the solver holds to the rule's state types.
The lists grow together: a lexical symbol is offered to the first, what that writes is offered to
the second, and so on down to the list that the two-level rules read. The speller only proposes
items. Whether a rule applies is for the solver to say.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from tfs.logic.reading import Situation
from tfs.rules import regular as r
from tfs.rules.ordered import marking
from tfs.rules.positions import ListTheory
from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.regular.replacements import check_outputs
from tfs.rules.scripts import NO_SCOPE, Morph, Scope, Script, Span
from tfs.rules.spelling import Alignment, Request, Situations, Speller, Ways

_String = tuple[str, ...]
_Feasible = frozenset[SymbolPair]


class _Reading(NamedTuple):
    """How far one rule's list has come."""

    rule: r.Replacement
    situation: Situation | None = None  # None before the first symbol
    was_governed: bool = False  # if so, what is inserted after the last symbol has been written


class Stack(Situation):
    """How far one span has been read: a situation for each ordered rule, and for the templates.

    Equal stacks are one object, so a step from one can be remembered.
    """

    __slots__ = ("lower", "readings", "unread", "upper")

    def __init__(
        self, upper: Situation, readings: tuple[_Reading, ...], unread: _String, lower: Situation
    ) -> None:
        self.upper = upper  # under the templates that describe the lexical string
        self.readings = readings
        self.unread = unread  # written by the last rule, and not yet in the two-level list
        self.lower = lower

    def __lt__(self, other: Stack) -> bool:
        return False  # the same pairs may lead to several, and the agenda may take any first


def speller_of(theory: ListTheory) -> Speller:
    return OrderedSpeller(theory) if theory.has_ordered_rules else Speller(theory)


class OrderedSpeller(Speller):
    """A speller that passes each lexical symbol down the cascade before the two-level rules."""

    def __init__(self, theory: ListTheory) -> None:
        super().__init__(theory)
        self._stack = cache(Stack)
        self._marked = cache(marking.marked_language)
        self._rewritings = cache(lambda rule, symbol: sorted(marking.rewritings(rule, symbol)))
        self._rewritten = cache(self._rewrite)
        self._possible = lru_cache(4096)(_possible)

    def possible(self, script: Script, morph: Morph, symbols: frozenset[str]) -> _Feasible:
        spans = (script.spans[span] for span in morph.spans)
        templates = (each for span in spans for each in (*span.templates, *span.scoped))
        rules = tuple(each for each in templates if isinstance(each, r.Replacement))
        return self._possible(rules, morph.pairs, symbols) if rules else morph.pairs

    def moves(
        self, situation: Situation, feasible: _Feasible, symbol: str
    ) -> list[tuple[SymbolPair, Situations]]:
        """On a list that is governed throughout."""
        return self._moves((situation,), (NO_SCOPE,), feasible, symbol)

    def _start(self, span: Span) -> Situation | None:
        def only(templates: Iterable[r.Regular], lexical: bool) -> tuple[r.Regular, ...]:
            plain = (each for each in templates if not isinstance(each, r.Replacement))
            return tuple(each for each in plain if r.is_lexical(each) == lexical)

        start = super()._start
        upper, lower = (
            start(Span(only(span.templates, lexical), only(span.scoped, lexical), span.slots))
            for lexical in (True, False)
        )
        rules = (
            each for each in (*span.templates, *span.scoped) if isinstance(each, r.Replacement)
        )
        return upper and lower and self._stack(upper, tuple(map(_Reading, rules)), (), lower)

    def _admits(self, template: r.Regular, string: Iterable[str]) -> bool:
        items = (self._item((symbol, symbol), NO_SCOPE) for symbol in string)
        return self.reader.read(super()._start(Span((template,))), items)

    def may_end(self, situation: Situation) -> bool:
        assert isinstance(situation, Stack)
        begun = filter(None, (reading.situation for reading in situation.readings))
        lists = (situation.upper, *begun, situation.lower)
        return not situation.unread and all(map(self.reader.may_end, lists))

    def _ways_through(
        self,
        start: int,
        situations: Situations,
        scopes: tuple[Scope, ...],
        feasible: _Feasible,
        lexical: Any,
        request: Request,
    ) -> Ways:
        """A morph ends only when all that was made of it has been read."""
        if isinstance(lexical, frozenset):
            rules = (reading.rule for stack in _stacks(situations) for reading in stack.readings)
            lexical = lexical.union({ZERO}, *map(marking.named_symbols, rules))
        ways = super()._ways_through(start, situations, scopes, feasible, lexical, request)
        return {end: ways[end] for end in ways if not any(s.unread for s in _stacks(end[1]))}

    def _any_symbols(
        self, named: frozenset[str], feasible: _Feasible, word: str | None, at: int
    ) -> list[str]:
        """The word's next letter says little, since a rule may have made it of any symbol."""
        return super()._any_symbols(named | {(word or "")[at : at + 1]}, feasible, None, at)

    def _repeated(
        self,
        at: int,
        situations: Situations,
        scopes: tuple[Scope, ...],
        feasible: _Feasible,
        pairs: Alignment,
        request: Request,
    ) -> Ways:
        text, word, reached = "".join(below for _, below in pairs), request.word, {situations}
        if word is not None and not word.startswith(text, at):
            return {}
        for pair in pairs:
            moves = (self._moves(each, scopes, feasible, pair[0]) for each in reached)
            reached = {target for some in moves for one, target in some if one == pair}
        ends = (each for each in reached if not any(stack.unread for stack in _stacks(each)))
        return {(at if word is None else at + len(text), end): [(text, pairs)] for end in ends}

    def _moves_on(
        self, situations: Situations, scopes: tuple[Scope, ...], feasible: _Feasible, symbol: str
    ) -> list[tuple[SymbolPair, Situations]]:
        stacks = _stacks(situations)
        uppers, lowers = tuple(s.upper for s in stacks), tuple(s.lower for s in stacks)
        readings, unread = tuple(s.readings for s in stacks), stacks[-1].unread if stacks else ()
        below = super()._moves_on
        found: dict[tuple[SymbolPair, Situations], None] = {}

        def add(surface: str, unread: _String, lowers: Situations) -> None:
            if not symbol and not surface:
                return
            every = zip(uppers, readings, lowers, strict=True)
            found[(symbol, surface), tuple(self._stack(a, b, unread, c) for a, b, c in every)] = (
                None
            )
            # A symbol that is inserted and then deleted makes no pair of the word's.
            for (_, heard), targets in below(lowers, scopes, feasible, unread[0]) if unread else ():
                if not heard:
                    add(surface, unread[1:], targets)

        def write(string: _String) -> None:
            for (_, surface), targets in below(lowers, scopes, feasible, string[0]):
                add(surface, string[1:], targets)

        if symbol == ZERO:
            for (_, surface), targets in below(lowers, scopes, feasible, ZERO):
                add(surface, unread, targets)
            if unread:
                write(unread)
        elif not unread and (read := self._after(uppers, scopes, (symbol, symbol))) is not None:
            uppers = read
            for output, readings in self._cascade(stacks, scopes, symbol):  # noqa: B007
                if output:
                    write(output)
                else:
                    add(ZERO, (), lowers)
        return list(found)

    def _cascade(
        self, stacks: list[Stack], scopes: tuple[Scope, ...], symbol: str
    ) -> list[tuple[_String, tuple[tuple[_Reading, ...], ...]]]:
        """What the ordered rules of some spans make of a symbol, with their lists after it."""
        order = sorted(
            (reading.rule.rank, span, place)
            for span, stack in enumerate(stacks)
            for place, reading in enumerate(stack.readings)
        )
        ways: dict[tuple[_String, tuple[_Reading, ...]], None] = {((symbol,), ()): None}
        for _, span, place in order:
            reading = stacks[span].readings[place]
            is_governed = (reading.rule, False) not in scopes[span]
            inputs, ways = ways, {}
            for string, done in inputs:
                for output, after in self._rewritten(reading, string, is_governed):
                    ways[output, (*done, after)] = None
                check_outputs(reading.rule.name, len(ways), len(string))
        found = []
        for output, done in ways:
            readings = [list(stack.readings) for stack in stacks]
            for (_, span, place), reading in zip(order, done, strict=True):
                readings[span][place] = reading
            found.append((output, tuple(map(tuple, readings))))
        return found

    def _rewrite(
        self, reading: _Reading, string: _String, is_governed: bool
    ) -> list[tuple[_String, _Reading]]:
        """What one rule makes of some symbols of one morph."""
        rule, situation, was_governed = reading
        language = self._marked(rule)
        scope = frozenset({(language, is_governed)})
        openings = [(marking.opening(n), c.is_insertion) for n, (c, _) in enumerate(rule.changes)]
        added = [*self._rewritings(rule, ZERO), marking.CLOSE, marking.INSERTED]
        added += [opening for opening, is_insertion in openings if is_insertion]

        def put(ways: Iterable[tuple[_String, Situation]], above: str, surfaces: list[str]) -> Any:
            for done, source in ways:
                for surface in surfaces:
                    if target := self.reader.after(source, self._item((above, surface), scope)):
                        written = above if surface == marking.KEPT else surface
                        is_heard = written and not marking.is_marker(written)
                        yield (*done, written) if is_heard else done, target

        def extended(ways: list[tuple[_String, Situation]]) -> list[tuple[_String, Situation]]:
            for way in ways if is_governed else ():
                ways += put([way], ZERO, added)
            return ways

        def at_rest(ways: list[tuple[_String, Situation]]) -> Iterator[tuple[_String, Situation]]:
            return iter(dict.fromkeys(way for way in ways if self._goes_on(rule, way[1])))

        if situation is None:
            first = super()._start(Span((), (language,)))
            ways = extended([*put([((), first)] if first else [], ZERO, [marking.START])])
            was_governed = is_governed
        else:
            ways = [((), situation)]
        for symbol in string:
            ways = ways if was_governed else extended(ways)
            ways += [*put(ways, ZERO, [mark for mark, inserts in openings if not inserts])]
            surfaces = [marking.KEPT, *self._rewritings(rule, symbol) * is_governed]
            ways, was_governed = [*at_rest(extended([*put(ways, symbol, surfaces)]))], is_governed
            check_outputs(rule.name, len(ways), len(ways[0][0]) if ways else 0)
        return [(output, _Reading(rule, target, was_governed)) for output, target in at_rest(ways)]

    def _goes_on(self, rule: r.Replacement, situation: Situation) -> bool:
        """Whether a list may end here, or take another symbol. It cannot in mid insertion."""
        if self.reader.may_end(situation):
            return True
        scopes = [frozenset({(self._marked(rule), holds)}) for holds in (True, False)]
        changes = enumerate(change for change, _ in rule.changes)
        pairs = [(ZERO, marking.opening(n)) for n, one in changes if not one.is_insertion]
        for symbol in (marking.START, *sorted(marking.named_symbols(rule))):  # START: any other
            pairs += [(symbol, each) for each in (marking.KEPT, *self._rewritings(rule, symbol))]
        items = (self._item(pair, scope) for scope in scopes for pair in pairs)
        return any(self.reader.after(situation, item) for item in items)


def _stacks(situations: Situations) -> list[Stack]:
    return [situation for situation in situations if isinstance(situation, Stack)]


def _possible(
    rules: tuple[r.Replacement, ...], last: _Feasible, symbols: frozenset[str]
) -> _Feasible:
    symbols = symbols.union(*map(marking.named_symbols, rules))
    ordered = sorted(rules, key=lambda rule: rule.rank)
    return r.composed([*(marking.possible_pairs(rule, symbols) for rule in ordered), last])
