"""UniMorph tags: the instances of status `tag`. A cell carries each tag that is true of it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress

from tfs.logic.formula import Formula, conjoin, disjoin
from tfs.logic.store import Node, Store
from tfs.logic.theory import Theory
from tfs.logic.verdicts import Verdicts
from tfs.syntax import terms
from tfs.syntax.terms import Definition, Term
from tfs.unimorph import tag_key

STATUS = "tag"
_SPELLING = ("TAG",)


class Tags:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._named = cache(self._names_of)

    @cached_property
    def descriptions(self) -> list[tuple[str, Formula]]:
        """In the order of their declaration, which is the order in which they are printed."""
        grammar = self._theory.grammar
        keys = (key for key, status in grammar.statuses.items() if status == STATUS)
        read = [self._read(grammar.instances[key]) for key in keys]
        # NOM(1,SG) and NOM(SG,1) are one tag, which is printed as it was first declared.
        spellings = {tag_key(name): name for name, _ in reversed(read)}
        return [(spellings[tag_key(name)], formula) for name, formula in read]

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.descriptions))

    def _read(self, definition: Definition) -> tuple[str, Formula]:
        name, term = definition.name, definition.term
        kept: list[Term] = []
        for part in term.terms if isinstance(term, terms.Conjunction) else [term] if term else []:
            if isinstance(part, terms.Avm):
                for path, value, _ in part.rows:
                    if path == _SPELLING and isinstance(value, terms.String):
                        name = value.text
                part = terms.Avm([row for row in part.rows if row[0] != _SPELLING], part.at)
            kept.append(part)
        description = replace(definition, term=terms.Conjunction(kept, definition.at))
        return name, self._theory.definition(description)

    def formula(self, tags: Iterable[str]) -> Formula:
        """What is true of a cell that carries these tags."""
        cases = ([formula for name, formula in self.descriptions if name == tag] for tag in tags)
        return conjoin(map(disjoin, cases))

    def carried(self, word: Node) -> tuple[str, ...]:
        return self._named(self._verdicts.of(word, Store(self._theory)))

    @cached_property
    def _verdicts(self) -> Verdicts:
        return Verdicts([formula for _, formula in self.descriptions])

    def _names_of(self, verdicts: tuple[bool | None, ...]) -> tuple[str, ...]:
        true = {name for name, _ in compress(self.descriptions, verdicts)}
        return tuple(name for name in self.names if name in true)
