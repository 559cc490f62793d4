"""Classes as they are written: conjunctions of types and features."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, cached_property, reduce
from itertools import chain, islice, product
from typing import NamedTuple

from tfs.limits import exceeded, limit
from tfs.logic.inheritance import top_level
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term
from tfs.syntax.writer import write_term
from tfs.words.theory import MorphologyTheory

STATUS = "class"  # of the instances that list combinations of types


class ClassTerm(NamedTuple):
    parts: tuple[str, ...]  # its conjuncts, as TDL
    types: frozenset[int]  # the declared types that it has or inherits from

    @property
    def depth(self) -> int:
        """The lower, the more general."""
        return len(self.types) + len(self.parts)

    def __str__(self) -> str:
        return " & ".join(self.parts)


class ClassTerms:
    """Reads the terms that may name a class, such as `weak-verb & separable`."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self._entries = theory.entries.types
        self._theory = theory
        self._hierarchy = theory.grammar.hierarchy
        self.lineage = cache(self._lineage)

    def read(self, text: str) -> ClassTerm:
        term, source = parse_term(text)
        return self._conjoined([*top_level(term, disjuncts=False)], source)

    def listed(self) -> Iterator[ClassTerm]:
        """The combinations that the lexicon lists as classes."""
        grammar = self._theory.grammar
        for key in (key for key, status in grammar.statuses.items() if status == STATUS):
            definition = grammar.instances[key]
            assert definition.term is not None
            combinations = list(islice(_multiplied(definition.term), limit("cells") + 1))
            if len(combinations) > limit("cells"):
                raise exceeded("cells", "this lists more than {} classes", definition.location)
            yield from (self._conjoined(each, definition.source) for each in combinations)

    def types(self) -> Iterator[ClassTerm]:
        """The subtypes of lexeme that are no entries."""
        hierarchy, lexeme = self._hierarchy, self._theory.words.lexeme
        for type in range(hierarchy.declared_count):
            is_below = lexeme not in (None, type) and lexeme in hierarchy.ancestors(type)
            if is_below and type not in self._entries:
                yield self.read(self._theory.grammar.definitions(type)[0].key)

    def meet_in_an_entry(self, term: ClassTerm) -> bool:
        """Whether the only common subtype of its types is an entry, which no other word can be."""
        named = [type for type in map(self._hierarchy.find, term.parts) if type is not None]
        return len(named) > 1 and reduce(self._hierarchy.meet, named) in self._entries

    def is_for_formations(self, term: ClassTerm) -> bool:
        """Whether it has a formation, or a type such as `derived` that only formations have."""
        return not term.types.isdisjoint(self._formation_types)

    @cached_property
    def _formation_types(self) -> set[int]:
        hierarchy, lexeme = self._hierarchy, self._theory.words.lexeme or 0
        formations = {hierarchy.find(each.name.lower()) for each in self._theory.entries.formations}
        formed: set[int] = set()
        others = {t for g in self._theory.entries.groups if g.term for t in self.read(g.term).types}
        for type in range(hierarchy.declared_count) if formations else ():
            if hierarchy.subsumes(lexeme, type) and not hierarchy.children(type):
                (formed if type in formations else others).update(
                    (type, *hierarchy.ancestors(type))
                )
        return formed - others

    def _conjoined(self, conjuncts: list[Term], source: Source) -> ClassTerm:
        """Without the types that another conjunct inherits from."""
        written = (
            f"({write_term(part, source)})"
            if isinstance(part, terms.Disjunction) and not part.name
            else write_term(part, source)
            for part in conjuncts
        )
        types = {part: self._hierarchy.find(part) for part in written}
        named = [type for type in types.values() if type is not None]
        above = {a for type in named for a in self._hierarchy.ancestors(type) if a != type}
        parts = tuple(part for part, type in types.items() if type not in above)
        return ClassTerm(parts, frozenset(chain(*map(self.lineage, parts))))

    def _lineage(self, part: str) -> list[int]:
        """The declared types of a conjunct and their ancestors, the lowest first."""
        ancestors = self._hierarchy.ancestors
        named = self._theory.names.types_at_root(parse_term(part)[0])
        return sorted(named.union(*map(ancestors, named)), key=lambda t: (-len(ancestors(t)), t))


def _multiplied(term: Term) -> Iterator[list[Term]]:
    if isinstance(term, terms.Disjunction) and not term.name:
        for part in term.terms:
            yield from _multiplied(part)
    elif isinstance(term, terms.Conjunction):
        yield from ([*chain(*choice)] for choice in product(*map(_multiplied, term.terms)))
    else:
        yield [term]
