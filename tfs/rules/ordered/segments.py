"""A type of segments on the right of an arrow changes the features that it states.

With `voiceless == [ VOICE - ]`, the rule `obstruent -> voiceless` turns *d* into the one segment
of the inventory that is voiceless and otherwise like *d*.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from tfs.errors import Location, TfsError
from tfs.graphs import closure
from tfs.logic.formula import Formula, Is, Origin, conjoin, disjoin
from tfs.logic.references import subterms
from tfs.logic.solver import Search
from tfs.logic.structure import FeatureStructure
from tfs.rules.names import SEGMENT, TemplateNames
from tfs.rules.positions import ListTheory
from tfs.syntax import terms
from tfs.syntax.terms import Term

_Path = tuple[str, ...]
_SYMBOL = ("SYMBOL",)


class Segment(NamedTuple):
    symbol: str
    features: tuple[tuple[_Path, str], ...]  # each path that has no features of its own


class Inventory:
    """A lexicon's segments: the solutions of the types of segment that write a SYMBOL."""

    def __init__(self, theory: ListTheory, names: TemplateNames) -> None:
        self._theory, self._names, self._grammar = theory, names, theory.grammar
        self._of_type = cache(self._segments_of_type)
        self._stated = cache(lambda key: set(self._paths(terms.Name(key, 0), (), set())))

    @cached_property
    def _listings(self) -> Formula:
        grammar, top = self._grammar, self._theory.words.segment
        found: list[Formula] = [
            self._theory.defined(key)
            for key, definition in grammar.defined.items()
            if _writes_symbol(definition.term) and self.is_segment(key)
        ]
        for type in sorted(closure([] if top is None else [top], grammar.hierarchy.children)):
            if type != top and any(_writes_symbol(d.term) for d in grammar.definitions(type)):
                found.append(Is(type))
        return disjoin(found)

    @cached_property
    def segments(self) -> list[Segment]:
        return self._solved(self._listings)

    def is_segment(self, key: str) -> bool:
        return self._names.role(terms.Name(key, 0)) == SEGMENT

    def changed(self, symbol: str | None, name: str, origin: Origin) -> str:
        """What a type makes of a symbol. None stands for no symbol, as in an insertion."""
        targets, stated = self._of_type(name.lower(), origin), self._stated(name.lower())
        every = sorted({target.symbol for target in targets})
        if len(every) == 1 and (symbol is None or not stated or _SYMBOL in stated):
            return every[0]
        if symbol is None or not stated:
            fault = "states no features" if symbol else "has no symbol on the left to change"
            raise TfsError(f"{name} {fault}; write the symbol that is meant", origin.location)
        found = {
            target.symbol
            for source in self._segments_of_symbol(symbol, name, origin.location)
            for target in targets
            if _agree(source, target, stated)
        }
        if len(found) == 1 or symbol in found:
            return symbol if symbol in found else found.pop()
        if found:
            text = f"{' and '.join(sorted(found))} are each {name} and otherwise like {symbol}; "
            raise TfsError(text + "add a feature that tells them apart", origin.location)
        raise TfsError(
            f"no segment is {name} and otherwise like {symbol}; add one, have {name} state the "
            f"other features that change, or leave {symbol} out of the left side",
            origin.location,
        )

    def _segments_of_symbol(self, symbol: str, name: str, location: Location) -> list[Segment]:
        if found := [segment for segment in self.segments if segment.symbol == symbol]:
            return found
        raise TfsError(
            f"{symbol} is the SYMBOL of no segment, so {name} has no features to change; "
            "add the segment, or leave it out of the left side",
            location,
        )

    def _segments_of_type(self, key: str, origin: Origin) -> list[Segment]:
        return self._solved(conjoin((self._theory.named(key, None, origin), self._listings)))

    def _solved(self, formula: Formula) -> list[Segment]:
        found = set()
        for solution in Search(self._theory, formula).solutions():
            values = dict(self._leaves(solution.describe().structure, 0, ()))
            symbol = self._grammar.hierarchy.text(values.pop(_SYMBOL, 0))
            if isinstance(symbol, str):
                named = ((path, self._grammar.hierarchy.describe(t)) for path, t in values.items())
                found.add(Segment(symbol, tuple(sorted(named))))
        return sorted(found)

    def _leaves(
        self, structure: FeatureStructure, node: int, path: _Path
    ) -> Iterator[tuple[_Path, int]]:
        arcs = [(feature, child) for feature, child in structure.arcs(node) if feature >= 0]
        if not arcs:
            yield path, structure.type_at(node)
        for feature, child in arcs:
            yield from self._leaves(structure, child, (*path, self._grammar.features.name(feature)))

    def _paths(self, term: Term | None, path: _Path, seen: set[str]) -> Iterator[_Path]:
        """The paths to which a term gives a value. Those in a list of segments do not count."""
        grammar = self._grammar
        if isinstance(term, terms.Conjunction):
            for part in term.terms:
                yield from self._paths(part, path, seen)
        elif isinstance(term, terms.Avm):
            for features, value, _ in term.rows:
                yield from self._paths(value, path + features, seen)
        elif isinstance(term, terms.Disjunction) and (term.name or path in ((), _SYMBOL)):
            return
        elif path:
            yield path
        elif isinstance(term, terms.Name) and term.key in grammar.defined:
            if term.key not in seen:
                yield from self._paths(grammar.defined[term.key].term, path, seen | {term.key})
        elif isinstance(term, terms.Name) and (type := grammar.hierarchy.find(term.key)):
            core = grammar.core(type)
            for leaf, given in self._leaves(core, 0, ()) if core else ():
                if leaf and given != self._theory.appropriate(grammar.features.ids[leaf[-1]]):
                    yield leaf


def _writes_symbol(term: Term | None) -> bool:
    parts = (part for part, _ in subterms(term, same_node=True) if isinstance(part, terms.Avm))
    return any(path == _SYMBOL for part in parts for path, _, _ in part.rows)


def _agree(source: Segment, target: Segment, stated: set[_Path]) -> bool:
    """Whether two segments have the same values, where both have one and none is stated."""
    values = dict(target.features)
    return all(
        values.get(path, value) == value or any(path[: len(each)] == each for each in stated)
        for path, value in source.features
    )
