"""Derivatives of regular languages (Brzozowski 1964), from which the unifier gets its states.

The derivative of a language by a symbol is what may follow that symbol. Equal terms are one
object, which keeps the derivatives of a regular language finite in number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from tfs.errors import TfsError
from tfs.rules import regular as r
from tfs.rules.bans import Ban, bans
from tfs.rules.decisions import ALWAYS, NEVER, Decisions
from tfs.rules.regular import Regular

_T = TypeVar("_T")

# AT_EDGE(x) is the words w with `w EDGE` in x. VIOLATION(stretch, place) is the words that
# break a ban: they have the stretch, and what surrounds it is in `place`.
LEAF, EMPTY, THEN, UNION, MEET, NOT, STAR, IGNORING, AT_EDGE, VIOLATION, STATE = range(11)


class Probe(NamedTuple):
    """A symbol to take a derivative by. None stands for every string that the term does not name,
    and `satisfied` has the feature descriptions that are true of the symbol."""

    lexical: str | None
    surface: str | None = None
    is_pair: bool = False
    satisfied: frozenset[r.Described] = frozenset()
    is_governed: bool = True  # by the rule that reads it


Symbol = Probe | r.Marker


class Term:
    """A language in normal form, which is one state of its automaton. See `Derivatives`."""

    __slots__ = ("derivatives", "kind", "least", "nullable", "parts", "serial", "stateful", "tests")

    def __init__(self, kind: int, parts: Any, serial: int) -> None:
        self.kind = kind
        self.parts = parts
        self.serial = serial
        inner = () if kind in (LEAF, STATE) else parts
        self.stateful: bool = kind == STATE or any(
            isinstance(p, Term) and p.stateful for p in inner
        )
        self.least = _least(kind, parts)  # none of its words is shorter
        self.nullable: bool | None = None
        self.tests: frozenset[Regular] | None = None
        self.derivatives: dict[Symbol, Term] = {}


def _least(kind: int, parts: Any) -> int:
    if kind not in (THEN, UNION, MEET, IGNORING):
        return int(kind == LEAF)
    lengths: list[int] = [part.least for part in parts] or [0]
    if kind in (UNION, MEET):
        return min(lengths) if kind == UNION else max(lengths)
    return sum(lengths) if kind == THEN else lengths[0]


def _matches(leaf: Regular, symbol: Symbol) -> bool:
    if not isinstance(symbol, Probe):
        return leaf is symbol
    if isinstance(leaf, r.Pair):
        return (
            symbol.is_pair
            and leaf.lexical.holds(symbol.lexical)
            and leaf.surface.holds(symbol.surface)
        )
    if leaf is r.OWN:
        return symbol.is_governed
    if isinstance(leaf, r.Letter):
        return leaf.symbols.holds(None if symbol.is_pair else symbol.lexical)
    return leaf in symbol.satisfied


class Derivatives:
    """Makes terms and remembers their derivatives, so each step of each state is worked out once.

    The derivative of `a b* | c` by a is `b*`, and that of `b*` by b is the same object again.
    """

    def __init__(self) -> None:
        self._terms: dict[tuple[int, Any], Term] = {}
        self._converted: dict[tuple[Regular, bool], Term] = {}
        self._entered: set[tuple[Term, object]] = set()
        self._assumed: set[tuple[Term, object]] = set()  # entered states that were met again
        self.empty = self._term(EMPTY, ())
        self.nothing = self._term(UNION, ())
        self.everything = self._term(NOT, (self.nothing,))
        self._decisions = Decisions()
        self._functions: dict[Term, int] = {}
        self._by_function = {NEVER: self.nothing, ALWAYS: self.everything}

    def _term(self, kind: int, parts: Any, key: Any = None) -> Term:
        found = self._terms.get((kind, key or parts))
        if found is None:
            found = self._terms[kind, key or parts] = Term(kind, parts, len(self._terms))
        return found

    def then(self, head: Term, tail: Term) -> Term:
        if head is self.nothing or tail is self.nothing:
            return self.nothing
        if head is self.empty or tail is self.empty:
            return tail if head is self.empty else head
        heads = []
        while head.kind == THEN:
            heads.append(head.parts[0])
            head = head.parts[1]
        for part in (head, *reversed(heads)):
            tail = self._term(THEN, (part, tail))
        return tail

    def union(self, parts: Iterable[Term]) -> Term:
        return self._combine(UNION, parts, self.nothing, self.everything)

    def meet(self, parts: Iterable[Term]) -> Term:
        return self._combine(MEET, parts, self.everything, self.nothing)

    def _combine(self, kind: int, parts: Iterable[Term], unit: Term, zero: Term) -> Term:
        kept: dict[Term, None] = {}
        for part in parts:
            if part is zero:
                return zero
            if part.kind == kind:
                kept.update(dict.fromkeys(part.parts))
            elif part is not unit:
                kept[part] = None
        if len(kept) <= 1:
            return next(iter(kept), unit)
        return self._term(kind, tuple(kept), frozenset(kept))

    def complement(self, term: Term) -> Term:
        inner: Term = term.parts[0] if term.kind == NOT else self._term(NOT, (term,))
        return inner

    def _ignoring(self, term: Term, ignored: Term) -> Term:
        return term if term is self.nothing else self._term(IGNORING, (term, ignored))

    def _at_edge(self, term: Term) -> Term:
        return term if term in (self.nothing, self.everything) else self._term(AT_EDGE, (term,))

    def term(self, language: Regular, slots: tuple[Regular, ...] = ()) -> Term:
        return self._convert(language, False, slots)

    def _convert(self, language: Regular, marked: bool, slots: tuple[Regular, ...] = ()) -> Term:
        """`marked` is true in a rule's contexts. Their words contain EDGE and FOCUS, which `?` does
        not match, so there `?*` must not be simplified to the language of all words."""
        found = self._converted.get((language, marked))
        if found is None:
            found = self._build(language, marked, slots)
            if not slots:
                self._converted[language, marked] = found
        return found

    def _build(self, language: Regular, marked: bool, slots: tuple[Regular, ...]) -> Term:
        def convert(part: Regular) -> Term:
            return self._convert(part, marked, slots)

        match language:
            case r.Letter() if language is not r.OWN:
                return self._term(LEAF, language, language.symbols)
            case r.Pair():
                return self._term(LEAF, language, (language.lexical, language.surface))
            case r.Slot():
                return self.term(slots[language.index])
            case r.Concatenation(parts=parts):
                term = self.empty
                if parts and parts[-1] is r.PADDING and r.FOCUS in parts:
                    term, parts = self.everything, parts[:-1]  # no second focus can follow
                for part in reversed(parts):
                    term = self.then(convert(part), term)
                return term
            case r.Union():
                return self.union(map(convert, language.parts))
            case r.Intersection():
                return self.meet(map(convert, language.parts))
            case r.Complement():
                return self.complement(convert(language.part))
            case r.Star():
                if language.part is r.ANY and not marked:
                    return self.everything
                return self._term(STAR, (convert(language.part),))
            case r.Ignoring():
                return self._ignoring(convert(language.part), convert(language.ignored))
            case r.Rule():
                return self._unmarked(self.meet(map(self._obeying, bans(language))), marked)
            case r.Replacement():
                raise language.out_of_place()
            case r.State():
                return self._unmarked(self._term(STATE, language), marked)
        return self._term(LEAF, language)

    def _unmarked(self, term: Term, marked: bool) -> Term:
        return self.meet((self._convert(r.EVERYTHING, True), term)) if marked else term

    def _obeying(self, ban: Ban) -> Term:
        place = self.derive(self._convert(ban.place, True), r.EDGE)
        return self.complement(self._term(VIOLATION, (self.term(ban.stretch), place)))

    def _violated_here(self, term: Term) -> Term:
        """The words that break the ban with a stretch that begins at their first symbol."""
        stretch, place = term.parts
        return self.then(stretch, self._at_edge(self.derive(place, r.FOCUS)))

    def _enter(self, state: Term, question: object, ask: Callable[[Term], _T], least: _T) -> _T:
        """Put a question to a state's body. If ε-moves lead back to the state while the question
        is open, the answer there is `least`, which yields the least fixed point."""
        key = (state, question)
        if key in self._entered:
            self._assumed.add(key)
            return least
        self._entered.add(key)
        try:
            return ask(self.term(state.parts.body))
        finally:
            self._entered.discard(key)
            self._assumed.discard(key)

    def _apart(self, term: Term, symbol: Symbol, fault: str) -> Term:
        """A derivative in a place where recursion is not allowed, such as under a complement.
        If it leads back to a state that is being derived, `fault` is reported of that state."""
        outer, self._assumed = self._assumed, set()
        try:
            derivative = self.derive(term, symbol)
            for state, question in self._assumed:
                if question == symbol:
                    raise TfsError(f"{state.parts.name} {fault}", state.parts.location)
            return derivative
        finally:
            self._assumed |= outer

    def nullable(self, term: Term) -> bool:
        """Whether the empty word is in the language."""
        if term.nullable is not None:
            return term.nullable
        kind, parts = term.kind, term.parts
        if kind in (LEAF, EMPTY, STAR):
            answer = kind != LEAF
        elif kind == THEN:
            rest = term
            while rest.kind == THEN and self.nullable(rest.parts[0]):
                rest = rest.parts[1]
            answer = rest.kind != THEN and self.nullable(rest)
        elif kind in (UNION, MEET):
            answer = (any if kind == UNION else all)(map(self.nullable, parts))
        elif kind in (NOT, IGNORING):
            answer = self.nullable(parts[0]) == (kind == IGNORING)
        elif kind == AT_EDGE:
            answer = self.nullable(self.derive(parts[0], r.EDGE))
        elif kind == VIOLATION:
            answer = self.nullable(self._violated_here(term))
        else:
            answer = self._enter(term, "nullable", self.nullable, False)
        if not self._assumed:
            term.nullable = answer
        return answer

    def _heads(self, term: Term) -> Iterable[tuple[Term, Term]]:
        """The parts of a concatenation that may come first, each with what follows it."""
        while term.kind == THEN:
            yield term.parts
            if not self.nullable(term.parts[0]):
                return
            term = term.parts[1]
        yield term, self.empty

    def tests(self, term: Term) -> frozenset[Regular]:
        """The leaves on which the derivative depends."""
        if term.tests is not None:
            return term.tests
        kind = term.kind
        if kind == LEAF:
            answer = frozenset({term.parts})
        elif kind == STATE:
            answer = self._enter(term, "tests", self.tests, frozenset[Regular]())
        else:
            inner = term.parts
            if kind == THEN:
                inner = [head for head, _ in self._heads(term)]
            elif kind == VIOLATION:
                inner = (term.parts[1], self._violated_here(term))
            answer = frozenset[Regular]().union(*map(self.tests, inner))
        if not self._assumed:
            term.tests = answer
        return answer

    def derive(self, term: Term, symbol: Symbol) -> Term:
        found = term.derivatives.get(symbol)
        if found is None:
            found = self._derive(term, symbol)
            if found.stateful and found.kind in (UNION, MEET, NOT):
                found = self._by_function.setdefault(self._function(found), found)
            if not self._assumed:
                term.derivatives[symbol] = found
        return found

    def _function(self, term: Term) -> int:
        """The number of a term as a Boolean function of the parts that are not &, | or ~.

        A state that recurs through both & and | has derivatives such as `a & (a | (a & …))`, which
        grow without end. Terms with one function are made one term, so that they stay finite.
        """
        if term not in self._functions:
            choice, kind = self._decisions.choice, term.kind
            if kind == NOT:
                function = choice(self._function(term.parts[0]), NEVER, ALWAYS)
            elif kind in (UNION, MEET):
                function = NEVER if kind == UNION else ALWAYS
                for part in map(self._function, sorted(term.parts, key=lambda part: part.serial)):
                    branches = (ALWAYS, function) if kind == UNION else (function, NEVER)
                    function = choice(part, *branches)
            else:
                function = self._decisions.variable(term.serial)
                self._by_function[function] = term
            self._functions[term] = function
        return self._functions[term]

    def _derive(self, term: Term, symbol: Symbol) -> Term:
        kind, parts = term.kind, term.parts
        if kind == LEAF:
            return self.empty if _matches(parts, symbol) else self.nothing
        if kind == MEET:
            return self.meet(self.derive(part, symbol) for part in parts)
        if kind == UNION:
            return self.union([self.derive(part, symbol) for part in parts])
        if kind == THEN:
            return self.union([self._head(head, tail, symbol) for head, tail in self._heads(term)])
        if kind == STAR:
            return self._head(parts[0], term, symbol)
        if kind == NOT:
            fault = "leads back to itself through ~ without consuming anything"
            return self.complement(self._apart(parts[0], symbol, fault))
        if kind == IGNORING:
            kept = self._ignoring(self.derive(parts[0], symbol), parts[1])
            return self.union((kept, self._head(parts[1], term, symbol)))
        if kind == AT_EDGE:
            return self._at_edge(self.derive(parts[0], symbol))
        if kind == VIOLATION:
            later = self._term(VIOLATION, (parts[0], self.derive(parts[1], symbol)))
            return self.union((self.derive(self._violated_here(term), symbol), later))
        if kind == STATE:
            return self._enter(term, symbol, lambda body: self.derive(body, symbol), self.nothing)
        return self.nothing

    def _head(self, head: Term, tail: Term, symbol: Symbol) -> Term:
        """The derivative of `head tail` where the head reads the symbol."""
        if tail is self.empty or not self._entered:
            return self.then(self.derive(head, symbol), tail)
        fault = "begins with itself; write the repetition with * or with the recursion last"
        return self.then(self._apart(head, symbol, fault), tail)
