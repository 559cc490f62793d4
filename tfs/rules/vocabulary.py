"""The types and features of the standard library that Python has to know by name."""

from __future__ import annotations

from tfs.errors import Location, TfsError
from tfs.logic.grammar import Grammar

CONFIGURATIONS = ("config", "non-final-config", "final-config")


class Vocabulary:
    """Each is None where the lexicon does not define it."""

    def __init__(self, grammar: Grammar) -> None:
        type, feature = grammar.hierarchy.find, grammar.features.find
        self.list, self.cons, self.null = grammar.lists.list, grammar.lists.cons, grammar.lists.null
        self.first, self.rest = grammar.lists.first, grammar.lists.rest
        self.string = type("string")
        self.config, self.undef = type("proto-config"), type("undef")
        # The library defines the other three with ==, but a lexicon of its own may declare them.
        self.configurations = {self.config, *map(type, CONFIGURATIONS)}
        self.edge, self.next, self.input = feature("EDGE"), feature("NEXT"), feature("INPUT")
        self.pair, self.pair_list = type("pair"), type("pair-list")
        self.segment, self.symbol = type("segment"), feature("SYMBOL")
        self.lexeme, self.lemma = type("lexeme"), feature("LEMMA")
        self.morph = feature("MORPH")
        path = [self.morph, feature("FORM")]
        self.lexical, self.surface = feature("LEX"), feature("SURF")
        # std/spelling has names of its own, since DELPH-IN grammars have taken LEX and FORM.
        self.of_signs = feature("TWO-LEVEL-FORM") is not None
        if self.of_signs:
            self.lexical, self.surface = feature("LEXICAL-SYMBOL"), feature("SURFACE-SYMBOL")
            self.lexeme, path = None, [feature("TWO-LEVEL-FORM")]
        self.form_path = tuple(step for step in path if step is not None)

    def need_lists(self, location: Location | None = None) -> tuple[int, ...]:
        """`null`, FIRST and REST."""
        return tuple(need(n, "std/automata", location) for n in (self.null, self.first, self.rest))


def need(name: int | None, library: str, location: Location | None = None) -> int:
    if name is None:
        raise TfsError(f'this needs the standard types; add :include "{library}".', location)
    return name
