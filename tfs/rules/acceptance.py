"""Acceptance as consistency: q accepts w when `q & config & [ INPUT w ]` has a solution."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from unicodedata import normalize

from tfs.errors import NotFiniteStateError, TfsError
from tfs.limits import exceeded, limit
from tfs.logic.formula import All, Defined, Formula, Has, Is
from tfs.logic.negation import negate
from tfs.logic.reading import ListReader, NotRecurringError, Situation
from tfs.logic.references import subterms
from tfs.logic.solver import Search
from tfs.logic.store import Node
from tfs.logic.translation import chain
from tfs.rules import regular as r
from tfs.rules.closure import refuse_declared_states, refuse_false_complements
from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.shapes import follow, list_items, read_pair
from tfs.rules.states import CONFIG, RunReader
from tfs.rules.symbol_types import EdgeSymbols, NamedSymbol
from tfs.rules.templates import subexpressions
from tfs.rules.theory import TemplateTheory
from tfs.rules.vocabulary import CONFIGURATIONS, need
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term

Symbol = str | SymbolPair | Formula
_WRITTEN_AS_LIST = re.compile(r'<(\s.*\s|\s|[\["].*)>', re.DOTALL)
_SPLICED_AS_WRITTEN = 8  # symbols
_LONG = 200  # symbols, from which on it pays to remember each step
_NEW_STEPS = 5000  # past which they are not recurring, as with a stack


def split(text: str, long_symbols: Iterable[str]) -> list[str]:
    """A string as symbols: the longest that is named, or else a character."""
    text = normalize("NFC", text)
    if len(text) > limit("word"):
        raise exceeded("word", "the word has more than {} symbols")
    named = sorted((symbol for symbol in long_symbols if len(symbol) > 1), key=len, reverse=True)
    return re.findall("|".join([*map(re.escape, named), "."]), text, re.DOTALL)


def written(symbols: Sequence[Symbol | None]) -> str:
    """A word as it is typed. `?` is a symbol that is left open."""

    def side(symbol: str) -> str:
        return {ZERO: "0", "0": "%0", ":": "%:", "%": "%%", " ": "% "}.get(symbol, symbol)

    def one(symbol: Symbol | None) -> str:
        if isinstance(symbol, tuple):
            return ":".join(map(side, dict.fromkeys(symbol)))
        if isinstance(symbol, NamedSymbol):
            return symbol.name
        return symbol if isinstance(symbol, str) else "?"

    return (" " if any(isinstance(s, tuple) for s in symbols) else "").join(map(one, symbols))


def input_of(theory: TemplateTheory, config: Node) -> list[Symbol | None]:
    """The word in a solution."""
    words, name_of = theory.words, theory.symbol_types.name_of
    items, _ = list_items(theory, follow(config, (words.input,)))

    def is_pair(item: Node) -> bool:
        return any(follow(item, (side,)) for side in (words.lexical, words.surface))

    return [read_pair(theory, item) if is_pair(item) else name_of(item) for item in items]


class Recognizer:
    """A term as an automaton."""

    def __init__(self, theory: TemplateTheory, term: Term, source: Source) -> None:
        self.theory = theory
        self._term = term
        self._described = cache(self.describe)
        need(theory.words.config, "std/automata", source.locate(0))
        if theory.names.mentions_ordered_rules(term):
            text = "an ordered rule rewrites words, and is no automaton; use tfs apply"
            raise NotFiniteStateError(text, source.locate(0))
        self._typed = cache(self._typed_symbol)
        self._configurations = theory.state_types.configurations
        self.of_pairs = theory.names.mentions_pairs(term)
        self.formula = theory.query(term, source, of_pairs=self.of_pairs)
        refuse_declared_states(theory, term, source)
        refuse_false_complements(theory, term, source)
        types = theory.names.types_at_root(term)
        meet, config = theory.grammar.hierarchy.meet, theory.words.config or 0
        if types and not any(meet(type, config) >= 0 for type in types):
            raise TfsError(
                f"{source.text.strip()} is not an automaton; give a state or a / template /. "
                "For the rules of a word class, use tfs apply --type",
                source.locate(term.at),
            )

    @cached_property
    def language(self) -> r.Regular:
        return self.theory.reader(self.of_pairs).language(self.formula, CONFIG)

    @cached_property
    def without_splices(self) -> Formula:
        """An equivalent type that reads from left to right. A splice guesses where its parts end,
        which takes more than linear time, and has no end if no input is given."""
        if self._has_bare_edges or not self.theory.names.mentions_splices(self._term):
            return self._as_asked
        try:
            state = self._initial_state(self.language)
            _ = state.body
        except TfsError:
            return self.formula
        return state

    @property
    def _has_bare_edges(self) -> bool:
        return self.of_pairs and bool(self._edges.strings)

    @cached_property
    def _as_asked(self) -> Formula:
        """Over pairs, `EDGE "a"` names a lexical side, which no pair would unify with as it is."""
        if not self._has_bare_edges:
            return self.formula
        remedy = 'beside pairs, write its edges as [ LEX "a" ] in place of "a"'
        return self._initial_state(self.theory.reader(True).language(self.formula, CONFIG, remedy))

    def _initial_state(self, language: r.Regular) -> Defined:
        return self.theory.initial_state(language, self.of_pairs, self.formula.origin)

    @cached_property
    def universe(self) -> r.Regular:
        """The words that configurations can read at all, where a lexicon's own restrict them."""
        if self._configurations.are_standard:
            return r.EVERYTHING
        return RunReader(self.theory, self.of_pairs).language(self._configurations.run, CONFIG)

    @cached_property
    def _definitions(self) -> list[Term | None]:
        """The term, and the definitions of all the types that it names, directly or not."""
        theory, grammar = self.theory, self.theory.grammar
        found: list[Term | None] = [self._term]
        seen: set[str] = set()
        keys = {*CONFIGURATIONS}
        for whole in found:
            keys.update(theory.names.named_in(whole))
            keys.update(part.key for part, _ in subterms(whole) if isinstance(part, terms.Name))
            for key in sorted(keys - seen):
                type = grammar.hierarchy.find(key)
                definitions = [] if type is None else grammar.definitions(type)
                found += [d.term for d in (*definitions, grammar.defined.get(key)) if d]
            seen |= keys
            keys.clear()
        return found

    def _named_strings(self) -> Iterator[str]:
        for whole in self._definitions:
            for part, _ in subterms(whole):
                if isinstance(part, terms.String):
                    yield part.text
                elif isinstance(part, terms.Template):
                    for piece in subexpressions(part.expression):
                        if isinstance(piece, x.Symbol) or (
                            isinstance(piece, x.Word) and self.theory.names.key(piece) is None
                        ):
                            yield piece.text

    @cached_property
    def _edges(self) -> EdgeSymbols:
        return self.theory.symbol_types.on_edges(self._definitions)

    @cached_property
    def symbol_types(self) -> dict[str, Formula]:
        """The types for which the letters of a typed word may stand, by name."""
        own, shared = self._edges.types, self.theory.symbol_types.in_lexicon
        uses_types = own or (not self.of_pairs and shared.keys() & set(self._named_strings()))
        return shared | own if uses_types else {}

    @cached_property
    def _long_symbols(self) -> set[str]:
        return {name for name in (*self._named_strings(), *self.symbol_types) if len(name) > 1}

    def symbols(self, word: str) -> list[Symbol]:
        """Letters; or pairs, as in `b e t +:e s t`; or a TDL list, as in `< [ VOICE + ], "a" >`."""
        if _WRITTEN_AS_LIST.fullmatch(word):
            return self._listed(word)
        letters = split(word, self._long_symbols)
        plain: list[str | SymbolPair] = [*paired(letters, word)] if self.of_pairs else [*letters]
        return [*map(self._typed, plain)] if self.symbol_types else [*plain]

    def _typed_symbol(self, symbol: str | SymbolPair) -> Symbol:
        """What a letter or a pair stands for, where an edge has a type of that name."""
        name = symbol if isinstance(symbol, str) else symbol[0]
        type = self.symbol_types.get(name)
        if type is None:
            return symbol
        plain = self.describe(symbol)
        if Search(self.theory, All((plain, type))).is_consistent():
            adds = Search(self.theory, All((plain, negate(type, self.theory.grammar))))
            return NamedSymbol(written([symbol]), plain, type) if adds.is_consistent() else symbol
        if symbol == name and name in self._edges.strings:
            raise TfsError(
                f'this automaton has both the type {name} and the string "{name}" as edges; '
                f'type the word as a list, such as < {name}, "{name}" >'
            )
        return NamedSymbol(name, type) if symbol in (name, (name, name)) else symbol

    def _listed(self, word: str) -> list[Symbol]:
        term, source = parse_term(word, "<word>")
        if not isinstance(term, terms.List) or term.open or term.tail:
            raise TfsError("a word in angle brackets must be one closed list", source.locate(0))
        return [
            item.text if isinstance(item, terms.String) else self.theory.formula(item, source)
            for item in term.items
        ]

    def describe(self, symbol: Symbol) -> Formula:
        types = self.theory.state_types
        if isinstance(symbol, str):
            return types.one_of(r.just(symbol), None)
        return types.pair(*map(r.just, symbol)) if isinstance(symbol, tuple) else symbol  # type: ignore[arg-type]

    def history(self, symbols: Sequence[Symbol]) -> Formula:
        """The question, put so that its solution shows the parts of splices where that is cheap."""
        has_splices = self.without_splices is not self._as_asked
        if has_splices and len(symbols) <= _SPLICED_AS_WRITTEN and self.accepts(symbols):
            return self._question(self.formula, symbols)
        return self._question(self.without_splices, symbols)

    @cached_property
    def _list_names(self) -> list[int]:
        words = self.theory.words
        return [*words.need_lists(), need(words.input, "std/automata")]

    def _question(self, state: Formula, symbols: Sequence[Symbol]) -> Formula:
        null, first, rest, input = self._list_names
        word = chain([*map(self._described, symbols)], Is(null), first, rest, None)
        return All((Has(input, word), self._configurations.run, state))

    @cached_property
    def _reader(self) -> ListReader:
        null, first, rest, _ = self._list_names
        return ListReader(self.theory, null, first, rest)

    @cached_property
    def _start(self) -> Situation | None:
        state = All((self._configurations.run, self.without_splices))
        return self._reader.start(state, (self._list_names[3],))

    def accepts(self, symbols: Sequence[Symbol]) -> bool:
        if len(symbols) > _LONG:
            with suppress(NotRecurringError):
                return self._reader.read(self._start, map(self._described, symbols), _NEW_STEPS)
        question = self._question(self.without_splices, symbols)
        return Search(self.theory, question, self.theory.release).is_consistent()


def paired(letters: list[str], word: str) -> Iterator[SymbolPair]:
    sides: list[str | None] = []  # None is a colon
    stream = iter(letters)
    for letter in stream:
        if letter == "%":
            sides.append(next(stream, letter))
        elif letter != " ":
            sides.append({":": None, "0": ZERO}.get(letter, letter))
    while sides:
        size = 3 if sides[1:2] == [None] else 1
        above, below = sides[0], sides[size - 1] if size <= len(sides) else None
        if above is None or below is None:
            raise TfsError(f"a pair in {word!r} lacks a side; write a:b, with 0 for nothing")
        yield above, below
        del sides[:size]
