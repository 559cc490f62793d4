"""The lazy product of the word graph with the sound rules.

A state of the product is a place in the graph, the formations that wait for a daughter to end, and
the states of the rules. A move reads one pair. German *betest* is the path

    b:b e:e t:t   +:e s:s t:t
    `-- stem -´   `- ending -´  2;SG

No state is built until it is asked for. `Product.moves` is the step function, on which a tool can
run its own subset or difference construction. The usual questions are answered by

    listing.py      forwards: the cells of a class by their tags, and the forms of an entry
    generation.py   forwards: formed words, shortest first or to a depth
    analysis.py     backwards: the derivations of a word, with no table built
    derivations.py  a witness: the arcs and pairs of one word, and its tree of signs
    words.py        all of these as rows of lemma, form and tags

Blame is found by asking again with a rule left out: `product.without([rule])`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from tfs.compiler.ordered.sounds import OrderedSounds, sounds_of
from tfs.compiler.pair_automata import Automata
from tfs.compiler.sounds import DEAD, UNKNOWN, Morph, is_mark
from tfs.rules.regular import ZERO, SymbolPair
from tfs.words.graph import (
    WORD,
    Anything,
    Arc,
    Daughter,
    Letters,
    Paradigm,
    Start,
    Stem,
    Stems,
    Template,
    WordGraph,
)
from tfs.words.stems import readings

BOUND, CITATION = "declared-bound", "declared-citation"


def declares(arc: Arc, kind: str) -> bool:
    return any(declaration.kind == kind for declaration in arc.facts.declarations)


class Inflection:
    """The cells of one class that begin at one `Start`: they have the same rules and strings."""

    def __init__(self, product: Product, number: int, paradigm: Paradigm, start: Start) -> None:
        self.number = number  # of the class
        self.word_class = product.graph.classes[number]
        self.paradigm = paradigm
        self.start = start
        self._product = product
        # Most classes read their stems as they stand, and then these are the columns.
        is_plain = start.stems == Stems(start.stems.read)
        self._columns = [self.word_class.slots[n] for n in start.stems.read] if is_plain else None
        self._arcs: dict[int, list[tuple[Arc, Morph]]] = {}

    def __repr__(self) -> str:
        return f"<Inflection of {self.word_class.name} from state {self.start.state}>"

    @cached_property
    def states(self) -> list[int]:
        """The states of the paradigm that the start leads to."""
        states, seen = [self.start.state], {self.start.state}
        for state in states:
            for arc in self.paradigm.arcs[state]:
                if arc.target not in seen:
                    seen.add(arc.target)
                    states.append(arc.target)
        return states

    def all_arcs(self) -> Iterator[Arc]:
        return chain.from_iterable(self.paradigm.arcs[state] for state in self.states)

    @cached_property
    def has_daughters(self) -> bool:
        return any(isinstance(arc.content, Daughter) for arc in self.all_arcs())

    @cached_property
    def answers(self) -> dict[int, int]:
        """The answer that each exit gives."""
        return dict(self.paradigm.exits)

    def arcs(self, state: int) -> list[tuple[Arc, Morph]]:
        """The arcs that leave a state, each with its steps through the rules."""
        if state not in self._arcs:
            morph, rules = self._product.sounds.morph, self.start.rules
            arcs = self.paradigm.arcs[state]
            self._arcs[state] = [(arc, morph(arc, rules, self.has_daughters)) for arc in arcs]
        return self._arcs[state]

    def readings(self, entry: int) -> list[tuple[str, ...]]:
        """The strings that the `Stem` arcs read for an entry. None, if it lacks these cells."""
        if self._columns is not None:
            return [tuple([column[entry] for column in self._columns])]
        return readings(self.start.stems, self.word_class, entry, self._product.fits)

    @cached_property
    def all_readings(self) -> Callable[[Sequence[int]], list[tuple[str, ...]]]:
        """Those of a range of entries, remembered for a search that reads them again and again."""
        return cache(lambda entries: [each for entry in entries for each in self.readings(entry)])

    @cached_property
    def conditions(self) -> list[tuple[Template, frozenset[int]]]:
        """The conditions on strings that are read, each with the columns that spell its string."""
        stems = self.start.stems
        splits = dict(stems.splits)

        def pieces(string: int) -> list[int]:
            if string in stems.read or string not in splits:
                return [string]
            return [piece for part in splits[string] for piece in pieces(part)]

        return [
            (template, frozenset(map(stems.read.index, pieces(string))))
            for string, template in stems.conditions
            if all(piece in stems.read for piece in pieces(string))
        ]


class State(NamedTuple):
    """A state of the product. It can be hashed, and is equal to another with the same future."""

    inflection: Inflection
    node: int  # a state of its paradigm
    arc: int  # the index of the arc from `node` that is being read, or -1 between arcs
    offset: int  # the symbols of that arc that have been read, where its string is known
    sound: int  # the states of the rules and spans; see `sounds`
    strings: tuple[str, ...] | None  # what the `Stem` arcs read; None for any stem
    conditions: tuple[int, ...]  # for any stem, the state of each of the inflection's conditions
    depth: int  # the formations that may still begin
    caller: State | None  # the formation that waits, on its daughter's arc, for this sign to end


class Kind(Enum):
    BEGIN = auto()  # an arc is chosen, so its facts now hold
    PAIR = auto()
    END = auto()  # the arc is read
    CALL = auto()  # the arc's daughter starts
    RETURN = auto()  # the daughter is complete, and so is the arc that called it


class Move(NamedTuple):
    kind: Kind
    arc: Arc
    pair: SymbolPair | None  # None, unless the kind is PAIR
    target: State


class Product:
    """Products may share `automata`, so that each template is compiled once for all of them.

    The templates in `without`, rules or spans, are not run. The pairs they license stay feasible.
    """

    def __init__(
        self,
        graph: WordGraph,
        automata: Automata | None = None,
        without: Collection[Template] = (),
    ) -> None:
        self.graph = graph
        self.automata = automata or Automata()
        paradigms = {id(one): one for call in graph.calls for one in call.values()}.values()
        pairs = {arc.pairs for one in paradigms for arcs in one.arcs for arc in arcs}
        self.feasible = frozenset[SymbolPair]().union(*pairs)  # on some arc
        self.automata.admit(self.feasible)
        self.sounds = sounds_of(graph, self.automata, without)
        self.fits = self.automata.fits
        self._without = tuple(without)
        self._inflections: dict[tuple[int, int], list[Inflection]] = {}
        self._ranks = {tag: rank for rank, tag in enumerate(graph.tags)}
        self.free_symbols = cache(self._free_symbols)

    def without(self, templates: Iterable[Template]) -> Product:
        """The product in which these templates are left out as well."""
        product = Product(self.graph, self.automata, (*self._without, *templates))
        if isinstance(self.sounds, OrderedSounds) and isinstance(product.sounds, OrderedSounds):
            product.sounds.ranks = self.sounds.ranks
        return product

    def swapped(self, rule: Template, other: Template) -> Product:
        """The product in which two ordered rules have changed places."""
        product = self.without(())
        sounds = product.sounds
        assert isinstance(sounds, OrderedSounds)
        sounds.ranks = {**sounds.ranks, rule.key: sounds.rank(other), other.key: sounds.rank(rule)}
        return product

    @cached_property
    def traced(self) -> Product:
        """The same words, with pairs that know their levels. See `compiler.levels`."""
        if not isinstance(self.sounds, OrderedSounds):
            return self
        traced = self.without(())
        assert isinstance(traced.sounds, OrderedSounds)
        traced.sounds.is_traced = True
        return traced

    # The graph

    def inflections(self, call: int = WORD, number: int | None = None) -> list[Inflection]:
        """Those that answer a call: of the class with this number, or of all."""
        paradigms = self.graph.calls[call]
        if number is None:
            return [each for one in paradigms for each in self.inflections(call, one)]
        if (call, number) not in self._inflections:
            starts = paradigms[number].starts if number in paradigms else ()
            found = [Inflection(self, number, paradigms[number], start) for start in starts]
            self._inflections[call, number] = found
        return self._inflections[call, number]

    def every_inflection(self) -> Iterator[Inflection]:
        return chain.from_iterable(map(self.inflections, range(len(self.graph.calls))))

    def in_order(self, tags: Iterable[str]) -> tuple[str, ...]:
        """One sign's tags, as they are printed."""
        return tuple(sorted(set(tags), key=lambda tag: (self._ranks.get(tag, -1), tag)))

    @cached_property
    def formed_rules(self) -> list[Template]:
        """The rules that may govern some morph of a word with daughters.

        All of them run from the start of such a word, since their contexts see the whole of it.
        """
        formed = [each for each in self.inflections() if each.has_daughters]
        called: set[int] = set()
        for inflection in formed:
            for arc in inflection.all_arcs() if inflection.has_daughters else ():
                if isinstance(arc.content, Daughter) and arc.content.call not in called:
                    called.add(arc.content.call)
                    formed += self.inflections(arc.content.call)
        return list(dict.fromkeys(rule for each in formed for rule in each.start.rules))

    @cached_property
    def symbols(self) -> list[str]:
        """Every symbol that a template, an affix or a stem names. UNKNOWN stands for the rest."""
        symbols: set[str] = set()
        templates: set[Template] = set()
        for inflection in {id(each.start): each for each in self.every_inflection()}.values():
            stems = inflection.start.stems
            templates.update(inflection.start.rules, (one for _, one in stems.conditions))
            symbols.update(*stems.constants)
            for arc in inflection.all_arcs():
                templates.update(span.template for span in arc.within)
                if isinstance(arc.content, Letters):
                    symbols.update(arc.content.symbols)
        symbols.update(*self.feasible, *map(self.automata.symbols, templates))
        for word_class in self.graph.classes:
            symbols.update(*map("".join, word_class.slots))
        return sorted(symbol for symbol in symbols if symbol and not is_mark(symbol))

    def _free_symbols(self, morph: Morph) -> list[str]:
        """The lexical symbols worth trying on an `Anything` arc.

        The ending `/ e | {en} /` rejects every symbol that it does not name, so two are enough.
        """
        for automaton in map(self.sounds.automaton, morph.within):
            if automaton.label((UNKNOWN, UNKNOWN)) not in automaton.acceptor.labels:
                named = {*automaton.lexical, *automaton.surface, *morph.changes}
                return sorted(symbol for symbol in named if symbol and not is_mark(symbol))
        return [*self.symbols, UNKNOWN]

    # The step function

    def first_sound(self, inflection: Inflection) -> int:
        """The sound state before a whole word of this inflection."""
        if inflection.has_daughters:
            return self.sounds.start(self.formed_rules, scoped=True)
        return self.sounds.start(inflection.start.rules)

    def start(
        self, inflection: Inflection, strings: tuple[str, ...] | None = None, depth: int = 1
    ) -> State:
        """The state before a word of at most `depth` formations, its own included.

        `strings` is one of `inflection.readings(entry)`. With none, the word may have any stem
        that meets the conditions on what is read; tests of other strings are left to the caller.
        """
        state = self._opened(inflection, self.first_sound(inflection), depth, None)
        return state if strings is None else self.given(state, strings)

    def given(self, state: State, strings: tuple[str, ...]) -> State:
        """The first state of a sign, with its strings fixed. A daughter starts with any stem."""
        return state._replace(strings=strings, conditions=())

    def is_final(self, state: State) -> bool:
        """Whether a whole word ends here. Cells that are declared bound end too."""
        return state.caller is None and self._is_exit(state) and self.sounds.accepts(state.sound)

    def moves(self, state: State, symbols: Sequence[str] | None = None) -> Iterator[Move]:
        """Every move from a state. No move enters a `Gap` or an `Unfilled` arc.

        In a stem that is not given, or an `Anything` arc, each of `symbols` is tried. They default
        to `self.symbols` and UNKNOWN. An insertion at a junction may be read on either arc, so one
        string of pairs can have several paths.
        """
        if state.arc < 0:
            yield from self._between_arcs(state)
            return
        arc, morph = state.inflection.arcs(state.node)[state.arc]
        if isinstance(arc.content, Daughter):
            sound = morph.descend(state.sound)
            for callee in self.inflections(arc.content.call):
                if state.depth or not callee.has_daughters:
                    caller = state._replace(depth=0)
                    yield Move(
                        Kind.CALL, arc, None, self._opened(callee, sound, state.depth, caller)
                    )
            return
        known = self._string(state, arc)
        yield from self._pairs(state, arc, morph, ZERO)
        if known is not None and state.offset < len(known):
            if following := self._tested(state, arc, known[state.offset]):
                following = following._replace(offset=state.offset + 1)
                yield from self._pairs(following, arc, morph, known[state.offset])
            return
        if isinstance(arc.content, Anything) and not symbols:
            symbols = self.free_symbols(morph)
        if known is None:
            for symbol in [*self.symbols, UNKNOWN] if symbols is None else symbols:
                yield from self.read(state, symbol)
        if (sound := morph.close(state.sound)) != DEAD:
            target = state._replace(node=arc.target, arc=-1, offset=0, sound=sound)
            yield Move(Kind.END, arc, None, target)

    def read(self, state: State, symbol: str) -> Iterator[Move]:
        """The moves on one lexical symbol, from a state where the string is not given.

        With `moves(state, ())` for the others, this walks a trie of stems without trying the rest.
        """
        if state.arc < 0:
            return
        arc, morph = state.inflection.arcs(state.node)[state.arc]
        if isinstance(arc.content, Daughter) or self._string(state, arc) is not None:
            return
        if tested := self._tested(state, arc, symbol):
            yield from self._pairs(tested, arc, morph, symbol)

    def _tested(self, state: State, arc: Arc, symbol: str) -> State | None:
        """The state once the conditions on any stem have read a symbol; None if one fails."""
        if not (state.conditions and isinstance(arc.content, Stem)):
            return state
        tested = list(state.conditions)
        for place, (template, columns) in enumerate(state.inflection.conditions):
            if arc.content.column in columns:
                tested[place] = self.automata.get(template).step(tested[place], (symbol, symbol))
        return None if DEAD in tested else state._replace(conditions=tuple(tested))

    def _opened(
        self, inflection: Inflection, sound: int, depth: int, caller: State | None
    ) -> State:
        conditions = (0,) * len(inflection.conditions)
        depth = max(depth - inflection.has_daughters, 0)
        node = inflection.start.state
        return State(inflection, node, -1, 0, sound, None, conditions, depth, caller)

    def _between_arcs(self, state: State) -> Iterator[Move]:
        for index, arc in enumerate(state.inflection.paradigm.arcs[state.node]):
            if isinstance(arc.content, Letters | Stem | Anything | Daughter):
                yield Move(Kind.BEGIN, arc, None, state._replace(arc=index))
        if (caller := state.caller) and self._is_exit(state):
            arc, morph = caller.inflection.arcs(caller.node)[caller.arc]
            assert isinstance(arc.content, Daughter)
            if arc.content.answer == state.inflection.answers[state.node]:
                sound = morph.ascend(caller.sound, state.sound)
                if sound != DEAD:
                    target = caller._replace(
                        node=arc.target, arc=-1, sound=sound, depth=state.depth
                    )
                    yield Move(Kind.RETURN, arc, None, target)

    def _is_exit(self, state: State) -> bool:
        if state.node not in state.inflection.answers:
            return False
        tested = zip(state.inflection.conditions, state.conditions, strict=False)
        return all(self.automata.get(template).accepts(at) for (template, _), at in tested)

    def _string(self, state: State, arc: Arc) -> Sequence[str] | None:
        """The lexical string of an arc, or None where it is free."""
        if isinstance(arc.content, Letters):
            return arc.content.symbols
        if not isinstance(arc.content, Stem):
            return None
        if state.strings is not None:
            return state.strings[arc.content.column]
        stems = state.inflection.start.stems
        constant = stems.read[arc.content.column] - len(state.inflection.word_class.slots)
        return stems.constants[constant] if 0 <= constant < len(stems.constants) else None

    def _pairs(self, state: State, arc: Arc, morph: Morph, symbol: str) -> Iterator[Move]:
        for pair, sound in morph.steps(state.sound, symbol):
            yield Move(Kind.PAIR, arc, pair, State(*state[:4], sound, *state[5:]))
