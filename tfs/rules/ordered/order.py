"""The order of a lexicon's ordered rules: that of their definitions, but for `before(rule)`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from tfs.errors import TfsError
from tfs.logic.grammar import Grammar
from tfs.logic.references import subterms
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition


class Written(NamedTuple):
    """An ordered rule, identified by its file and offset. `owner` is the type that has it."""

    file: str
    at: int
    owner: str


class RuleOrder:
    """Ranks a lexicon's ordered rules, so that each word applies its own in that order."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar

    @cached_property
    def rules(self) -> list[Written]:
        """All of them, as they apply. A rule that is moved comes just before the one it names."""
        definitions = [d for key, *place in self._grammar.ordering for d in self._at(key, place)]
        movers: dict[Written, list[tuple[Written, Definition]]] = {}
        for definition in definitions:
            for name in _befores(definition):
                target = self._own(self._named(name.key), definition, name)[0]
                moved = self._own([definition], definition, name)
                movers.setdefault(target, []).extend((rule, definition) for rule in moved)
        placed: dict[Written, None] = {}

        def place(rule: Written, waiting: tuple[Written, ...]) -> None:
            for earlier, definition in movers.get(rule, ()) if rule not in placed else ():
                if earlier in (*waiting, rule):
                    circle = (*waiting, rule)[(*waiting, rule).index(earlier) :]
                    names = " before ".join(each.owner for each in (earlier, *circle[::-1]))
                    text = f"the order is circular, with {names}; remove one before(…)"
                    raise TfsError(text, definition.location)
                place(earlier, (*waiting, rule))
            placed[rule] = None

        for definition in definitions:
            for rule in _written_in(definition):
                place(rule, ())
        return [*placed]

    @cached_property
    def _ranks(self) -> dict[tuple[str, int], int]:
        return {rule[:2]: rank for rank, rule in enumerate(self.rules)}

    def rank(self, source: Source, at: int) -> int:
        """The rules of a query or a table's cell follow the lexicon's, as they are written."""
        return self._ranks.get((source.name, at), len(self.rules) + at)

    def _named(self, key: str) -> list[Definition]:
        grammar, type = self._grammar, self._grammar.hierarchy.find(key)
        if key in grammar.defined:
            return [grammar.defined[key]]
        return [] if type is None else grammar.definitions(type)

    def _at(self, key: str, place: list[object]) -> list[Definition]:
        """The definition at a place, unless a later one has replaced it."""
        grammar = self._grammar
        instances = grammar.instance_definitions(key) if key in grammar.instances else []
        return [d for d in (*self._named(key), *instances) if [d.source.name, d.at] == place]

    def _own(self, owners: list[Definition], user: Definition, name: terms.Name) -> list[Written]:
        """The rules that some definitions write, or take from a named template."""
        defined = self._grammar.defined
        parts = (part for owner in owners for part, _ in subterms(owner.term))
        named = (defined.get(part.key) for part in parts if isinstance(part, terms.Name))
        templates = [each for each in named if each and isinstance(each.term, terms.Template)]
        rules = [rule for each in (*owners, *templates) for rule in _written_in(each)]
        if not rules:
            raise TfsError(
                f"{owners[0].name if owners else name.key} writes no ordered rule, such as "
                f"/ t -> s || _ i /; before(…) stands in the definition of one, and names another",
                user.source.locate(name.at),
            )
        return rules


def _written_in(definition: Definition) -> list[Written]:
    templates = (part for part, _ in subterms(definition.term) if isinstance(part, terms.Template))
    places = (each.at for each in templates if isinstance(each.expression, x.Replacement))
    return [Written(definition.source.name, at, definition.name) for at in sorted(places)]


def _befores(definition: Definition) -> Iterator[terms.Name]:
    for part, _ in subterms(definition.term):
        if isinstance(part, terms.Directive) and part.functor == "before":
            yield from part.arguments
