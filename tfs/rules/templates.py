"""Reads a template's syntax tree as the regular language that it denotes."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from itertools import chain, product, zip_longest
from typing import TypeVar, cast

from tfs.errors import Location, TfsError
from tfs.limits import DEFAULTS, exceeded, limit
from tfs.rules import regular as r
from tfs.rules.regular import ALL_SYMBOLS, ZERO, Regular, SymbolPair, Symbols
from tfs.syntax import expressions as x
from tfs.syntax.expressions import Expression
from tfs.syntax.source import Source


@dataclass(frozen=True, slots=True)
class OneSided:
    """The language of a hand-written state that tests lexical symbols only, and never SURF."""

    language: Regular


# What a name stands for: a set of symbols, another template, or a state. None if it is no name.
Meaning = Symbols | tuple[Expression, Source] | Regular | OneSided | None
Names = Callable[[x.Word, Source, bool], Meaning]

_T = TypeVar("_T")
_Sides = set[tuple[Symbols, Symbols]]
_LOOKAHEAD = 3  # symbols, on an edge that reads several
_SOUNDS = Symbols(frozenset({ZERO}), negated=True)
_NO_INSERTIONS = r.Star(r.Pair(_SOUNDS, ALL_SYMBOLS))


def subexpressions(expression: Expression, *, contexts: bool = True) -> Iterator[Expression]:
    stack: list[Expression | None] = [expression]
    while stack:
        part = stack.pop()
        if part is None:
            continue
        yield part
        if isinstance(part, x.Operation) or (contexts and isinstance(part, x.Replacement)):
            stack += reversed(part.operands)
        elif isinstance(part, x.Repetition):
            stack.append(part.operand)
        elif isinstance(part, x.Pair):
            stack += (part.surface, part.lexical)
        elif isinstance(part, x.Rule):
            for context in (*part.contexts, *part.exceptions) if contexts else ():
                stack += (context.right, context.left)
            stack.append(part.centre)


def is_one_character(text: str) -> bool:
    return all(unicodedata.category(mark).startswith("M") for mark in text[1:])


class TemplateReader:
    """Reads one template, over pairs or over strings.

    After `read`, `licensed` has the pairs that it names outside contexts, and `context_pairs` those
    that it names within them. A rule is only recorded: each engine interprets its arrow.
    """

    def __init__(
        self,
        names: Names,
        source: Source,
        pairs: bool,
        letter: Callable[[str], Regular] | None = None,
    ) -> None:
        """`letter` says what a symbol stands for where that may be a type, and not a string."""
        self._letter = None if pairs else letter
        self._names = names
        self._source = source
        self._pairs = pairs
        self._in_context = False
        self._size = 0  # symbols so far, with names and repetitions written out
        self._named: dict[tuple[str, bool], tuple[Regular, int]] = {}
        self.two_sided = False  # whether it speaks of the surface at all
        self.licensed: set[SymbolPair] = set()
        self.context_pairs: list[tuple[frozenset[SymbolPair], Location]] = []

    def read(self, expression: Expression) -> Regular:
        language = self._language(expression)
        return language if self.two_sided or not self._pairs else past_insertions(language)

    def _error(self, text: str, at: int) -> TfsError:
        return TfsError(text, self._source.locate(at))

    def _one_of(self, symbols: Symbols) -> Regular:
        return r.Pair(symbols, ALL_SYMBOLS) if self._pairs else r.Letter(symbols)

    def _symbol(self, text: str) -> Regular:
        return self._letter(text) if self._letter else self._one_of(r.just(text))

    def _within(self, meaning: tuple[Expression, Source], read: Callable[[Expression], _T]) -> _T:
        outer, self._source = self._source, meaning[1]
        result = read(meaning[0])
        self._source = outer
        return result

    def _grow(self, symbols: int, at: int) -> None:
        """Names and repetitions within each other multiply, so a short template can be huge."""
        self._size += symbols
        if self._size > max(limit("word"), DEFAULTS["word"]):
            text = "written out, this template has more than {} symbols"
            raise exceeded("word", text, self._source.locate(at))

    def _language(self, expression: Expression) -> Regular:
        self._size += not isinstance(expression, x.Operation | x.Repetition)
        match expression:
            case x.Symbol(text=text):
                return self._symbol(text) if text else r.EMPTY
            case x.Word():
                return self._word(expression)
            case x.Special(text="?"):
                return r.ANY
            case x.Special(text="0"):
                return r.EMPTY
            case x.Special():
                if not self._in_context:
                    raise self._error(
                        ".#. belongs in a rule's context; any other template "
                        "describes the whole word, so leave it out",
                        expression.at,
                    )
                return r.EDGE
            case x.Pair():
                return self._pair(expression)
            case x.Operation():
                return self._operation(expression)
            case x.Repetition():
                return self._repetition(expression)
            case x.Rule():
                return self._rule(expression)
            case x.Replacement():
                raise self._error(
                    "an ordered rule cannot be a part of another template; write its name "
                    "outside the slashes, as in MORPH.FORM Devoicing",
                    expression.at,
                )
        raise self._error(
            "a #tag can only be concatenated with the rest of its template; "
            "put the alternatives in a disjunction of templates",
            expression.at,
        )

    def _word(self, word: x.Word) -> Regular:
        meaning = self._names(word, self._source, self._pairs)
        if meaning is None:
            return _concatenate([*map(self._symbol, word.text)])
        if isinstance(meaning, Symbols):
            return self._one_of(meaning)
        if isinstance(meaning, OneSided):
            return meaning.language
        if isinstance(meaning, tuple):
            key, before = (word.text, self._in_context), self._size
            if key in self._named:
                self._grow(self._named[key][1], word.at)
            else:
                self._named[key] = self._within(meaning, self._language), self._size - before
            return self._named[key][0]
        self.two_sided = True
        if not self._in_context:
            self.licensed |= named_pairs(meaning)
        return meaning

    def _operation(self, operation: x.Operation) -> Regular:
        parts = [self._language(operand) for operand in operation.operands]
        first = parts[0]
        match operation.operator:
            case " ":
                return _concatenate(parts)
            case "|":
                return r.Union(tuple(parts))
            case "&":
                return r.Intersection(tuple(parts))
            case "-":
                return r.Intersection((first, *map(r.Complement, parts[1:])))
            case "~" if self._in_context:
                return r.Intersection((r.EVERYTHING, r.Complement(first)))
            case "~":
                return r.Complement(first)
            case "\\":
                return r.Intersection((r.ANY, r.Complement(first)))
            case "$":
                return r.Concatenation((r.EVERYTHING, first, r.EVERYTHING))
        raise self._error(f"{operation.operator} is an operator of twolc files only", operation.at)

    def _repetition(self, repetition: x.Repetition) -> Regular:
        before = self._size
        part, least, most = self._language(repetition.operand), repetition.least, repetition.most
        self._grow((self._size - before) * (max(least, most or 1) - 1), repetition.at)
        if most is None:
            return r.Concatenation((*[part] * least, r.Star(part))) if least else r.Star(part)
        optional = r.Union((r.EMPTY, part))
        return _concatenate([*[part] * least, *[optional] * (most - least)])

    def _pair(self, pair: x.Pair) -> Regular:
        self.two_sided = True
        sides = self._side(pair.lexical), self._side(pair.surface)
        leaves = [r.Pair(*both) for both in zip_longest(*sides, fillvalue=r.just(ZERO))]
        for leaf in leaves:
            named = named_pairs(leaf)
            if not self._in_context:
                self.licensed |= named
            elif named:
                self.context_pairs.append((named, self._source.locate(pair.at)))
        return leaves[0] if len(leaves) == 1 else r.StringPair(tuple(leaves))

    def _side(self, side: Expression | None) -> list[Symbols]:
        if side is None or (isinstance(side, x.Special) and side.text == "?"):
            return [ALL_SYMBOLS]
        if isinstance(side, x.Operation) and side.operator == " ":
            return [self._set(operand) for operand in side.operands]
        return [self._set(side)]

    def _set(self, expression: Expression) -> Symbols:
        match expression:
            case x.Symbol(text=text):
                return r.just(text)
            case x.Special(text="0"):
                return r.just(ZERO)
            case x.Special(text="?"):
                return _SOUNDS
            case x.Word():
                meaning = self._names(expression, self._source, False)
                if meaning is None:
                    return r.just(expression.text)
                if isinstance(meaning, Symbols):
                    return meaning
                if isinstance(meaning, tuple):
                    return self._within(meaning, self._set)
                name = expression.text
                raise self._error(
                    f"{name} is a type and no set of symbols, so it cannot be a side of a pair; "
                    f"write {{{name}}} for its letters",
                    expression.at,
                )
            case x.Operation(operator="|" | "&" | "-" | "\\" as operator):
                first, *others = map(self._set, expression.operands)
                if operator == "\\":
                    return _SOUNDS.meet(first.others())
                if operator == "-":
                    others = [other.others() for other in others]
                return reduce(Symbols.join if operator == "|" else Symbols.meet, others, first)
        raise self._error(
            "each side of a pair must be a symbol, a set of symbols or a string such as {ch}",
            expression.at,
        )

    def _rule(self, rule: x.Rule) -> Regular:
        centre = self._language(rule.centre)
        outer, self._in_context = self._in_context, True
        contexts, exceptions = self._contexts(rule.contexts), self._contexts(rule.exceptions)
        self._in_context = outer
        if rule.arrow in ("<=", "<=>") and not _is_made_of_pairs(centre):
            raise self._error(
                "the centre of a rule with <= must be pairs, such as a:b or [a:b|c:d]", rule.at
            )
        return r.Rule(centre, cast(r.Arrow, rule.arrow), contexts, exceptions)

    def _contexts(self, contexts: list[x.Context]) -> tuple[Regular, ...]:
        def side(expression: Expression | None) -> Regular:
            return r.EMPTY if expression is None else self._language(expression)

        return tuple(r.context(side(context.left), side(context.right)) for context in contexts)


def past_insertions(language: Regular) -> Regular:
    """A language that describes the lexical string, in which insertions do not show."""
    parts = language.parts if isinstance(language, r.Concatenation) else (language,)
    literal = r.Ignoring(r.Concatenation(parts), r.INSERTION)
    if r.lexical_string(literal) is not None:
        return literal
    return r.Ignoring(r.Intersection((language, _NO_INSERTIONS)), r.INSERTION)


def _is_made_of_pairs(centre: Regular) -> bool:
    return all(isinstance(n, r.Pair | r.Union | r.Concatenation) for n in r.subtrees([centre]))


def _concatenate(parts: list[Regular]) -> Regular:
    flat: list[Regular] = []
    for part in parts:
        flat += part.parts if isinstance(part, r.Concatenation) else (part,)
    return flat[0] if len(flat) == 1 else r.Concatenation(tuple(flat))


def named_pairs(language: Regular) -> frozenset[SymbolPair]:
    """The pairs that a language spells out on both sides."""
    found: set[SymbolPair] = set()
    sides_at: Callable[[Regular, int], _Sides] = cache(lambda n, at: _sides_at(n, at, sides_at))
    for node in r.subtrees([language], contexts=False):
        # In `[ EDGE [ LEX "+", SURF $1("e" | "") ], NEXT $1(…) ]`, two conjuncts name one pair.
        places = range(_LOOKAHEAD if isinstance(node, r.Intersection) else isinstance(node, r.Pair))
        for lexical, surface in chain(*(sides_at(node, at) for at in places)):
            if not lexical.negated and not surface.negated:
                found.update(product(lexical.names, surface.names))
    return frozenset(found - {(ZERO, ZERO)})


def _sides_at(node: Regular, at: int, inner: Callable[[Regular, int], _Sides]) -> _Sides:
    """What a state's own rows say of the two sides of one symbol. Other states add nothing, since
    a side that one automaton tests and a side that another tests do not spell a pair."""
    match node:
        case r.Pair(lexical, surface) if not at:
            return {(lexical, surface)}
        case r.Concatenation((head, tail)) if head is r.ANY and at:
            return inner(tail, at - 1)
        case r.Concatenation((head, r.EVERYTHING)) if not at:
            return inner(head, 0)
        case r.Union(parts):
            return {sides for part in parts for sides in inner(part, at)}
        case r.Intersection(parts):
            found = {(ALL_SYMBOLS, ALL_SYMBOLS)}
            for part in parts:
                met = ((a.meet(c), b.meet(d)) for a, b in found for c, d in inner(part, at))
                found = {sides for sides in met if all(s.names or s.negated for s in sides)}
            return found
    return {(ALL_SYMBOLS, ALL_SYMBOLS)}
