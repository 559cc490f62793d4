"""Types that serve as an automaton's symbols, as `a`, `b` and `c` do in the paper's (6).

Where edges are types, the letter *a* of a typed word or of a template stands for the type `a`, and
a word is printed with the names of its types.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from tfs.graphs import closure
from tfs.logic.formula import ANY, All, Defined, Formula, Is
from tfs.logic.hierarchy import TOP
from tfs.logic.references import subterms
from tfs.logic.store import Node
from tfs.rules import regular as r
from tfs.rules.names import TemplateNames
from tfs.rules.positions import ListTheory
from tfs.rules.states import StateReader
from tfs.rules.templates import is_one_character
from tfs.syntax import terms
from tfs.syntax.terms import Term


class NamedSymbol(All):
    """A symbol that is a type, with the name by which it is typed and printed."""

    __slots__ = ("name",)

    def __init__(self, name: str, *parts: Formula) -> None:
        super().__init__(parts)
        self.name = name


class EdgeSymbols(NamedTuple):
    """What some definitions put on their edges."""

    types: dict[str, Formula]  # by name, as it is spelled
    strings: set[str]


class SymbolTypes:
    """Translates between the letters that a user types and the types on an automaton's edges."""

    def __init__(
        self, theory: ListTheory, names: TemplateNames, reader: Callable[[bool], StateReader]
    ) -> None:
        self._theory = theory
        self._names = names
        self._reader = reader
        self._grammar = theory.grammar

    def on_edges(self, wholes: Iterable[Term | None]) -> EdgeSymbols:
        grammar, words = self._grammar, self._theory.words
        hierarchy = grammar.hierarchy
        found = EdgeSymbols({}, set())
        named, classes, seen = set[int](), set[int](), set[str]()
        edges: list[Term | None] = [*chain.from_iterable(map(self._edges, wholes))]
        for edge in edges:
            for part, _ in subterms(edge, same_node=True):
                if isinstance(part, terms.String):
                    found.strings.add(part.text)
                elif isinstance(part, terms.Avm):
                    features = (grammar.features.find(path[0]) for path, _, _ in part.rows)
                    classes.update(
                        grammar.features.introducer(f) for f in features if f is not None
                    )
                elif isinstance(part, terms.Name) and part.key not in seen:
                    seen.add(part.key)
                    if definition := grammar.defined.get(part.key):
                        edges.append(definition.term)
                        if self._is_one_symbol(definition.name):
                            found.types[definition.name] = self._theory.defined(part.key)
                    elif (type := hierarchy.find(part.key)) is not None:
                        named.add(type)
        general = {TOP, words.string, words.undef}
        # `EDGE vowel` also reads the subtypes `a` and `e`. The name `vowel` spells no symbol.
        alphabet = closure((named | classes) - general, hierarchy.children)
        for type in sorted(alphabet):
            name = hierarchy.name(type)
            is_leaf = not hierarchy.children(type) and type not in classes and type != words.pair
            if type not in general and (is_leaf or is_one_character(name)):
                found.types[name] = Is(type)
        # So is `e == vowel & [ HIGH - ]` a symbol, though no edge may name it.
        for key in filter(is_one_character, grammar.defined if alphabet else ()):
            name, roots = grammar.defined[key].name, self._names.types_at_root
            if alphabet & roots(terms.Name(key, 0)) and self._is_one_symbol(name):
                found.types.setdefault(name, self._theory.defined(key))
        return found

    def _edges(self, whole: Term | None) -> Iterator[Term]:
        """The terms that stand for a symbol: the values of EDGE, and the items of INPUT."""
        for path, value in _rows(whole):
            if path[-1] == "EDGE" or (path[-1] == "FIRST" and "INPUT" in path):
                yield value
            elif path[-1] == "INPUT":
                yield from _items(value)
                for part, _ in subterms(value, same_node=True):
                    if isinstance(part, terms.Name):
                        yield from chain.from_iterable(map(_items, self._list_type(part.key)))

    def _list_type(self, key: str) -> list[Term | None]:
        """The definitions of a type of lists, such as the paper's `list(input-symb)`."""
        grammar = self._grammar
        if key in grammar.defined:
            return [grammar.defined[key].term]
        type = grammar.hierarchy.find(key)
        if type is None or type in (TOP, *grammar.lists[:3]):
            return []
        subtypes = sorted(closure([type], grammar.hierarchy.children))
        return [each.term for subtype in subtypes for each in grammar.definitions(subtype)]

    def _is_one_symbol(self, name: str) -> bool:
        """A defined type such as `V == "a" | "e"` or `stop == [ LEX "p" | "t" ]` is a set."""
        theory, key = self._theory, name.lower()
        if key in theory.references.recursive:
            return False
        if self._names.mentions_pairs(terms.Name(key, 0)):
            return is_one_character(name) and name == key
        return self._reader(False).strings(theory.defined(key), of_strings=False) is None

    @cached_property
    def _on_all_edges(self) -> EdgeSymbols:
        grammar, config = self._grammar, self._theory.words.config
        if config is None:
            return EdgeSymbols({}, set())
        declared = map(grammar.definitions, sorted(closure([config], grammar.hierarchy.children)))
        return self.on_edges(each.term for each in chain(grammar.defined.values(), *declared))

    @cached_property
    def in_lexicon(self) -> dict[str, Formula]:
        """The types for which a template's letters stand: those on the lexicon's edges.

        A letter stays a string where that string is an edge too, or where its type is a pair.
        """
        types, strings = self._on_all_edges
        is_pair = self._names.mentions_pairs
        return {
            name: type
            for name, type in types.items()
            if name not in strings and not is_pair(terms.Name(name.lower(), 0))
        }

    def letter(self, text: str) -> r.Regular:
        """What a symbol of a template stands for."""
        type = self.in_lexicon.get(text)
        if type is None:
            return r.Letter(r.just(text))
        return self._reader(False).symbol(type)

    def name_of(self, symbol: Node) -> str | None:
        """How a symbol in a solution is printed. None if it is left open."""
        hierarchy, types = self._grammar.hierarchy, self._on_all_edges.types
        if (text := hierarchy.text(symbol.type)) is not None:
            return text
        # A type such as `V == a | e` is a class of symbols, and not the name of one.
        defined = [
            name
            for name, type in types.items()
            if type in symbol.marks and isinstance(type, Defined) and type.body.kind != ANY
        ]
        declared = hierarchy.name(symbol.type)
        is_letter = is_one_character(declared) and not hierarchy.children(symbol.type)
        return min(defined, key=len, default=declared if is_letter or declared in types else None)


def _rows(whole: Term | None) -> Iterator[tuple[tuple[str, ...], Term]]:
    for part, _ in subterms(whole):
        if isinstance(part, terms.Avm):
            yield from ((path, value) for path, value, _ in part.rows)


def _items(term: Term | None) -> Iterator[Term]:
    """What a description of a list says of its items."""
    for part, _ in subterms(term, same_node=True):
        if isinstance(part, terms.List):
            yield from part.items
        elif isinstance(part, terms.Avm):
            yield from (value for path, value, _ in part.rows if path[-1] == "FIRST")
