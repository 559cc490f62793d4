"""Finds the types that automata are made of: `config`, `final-config` and their kin.

They are (2) to (5) of Krieger, Pirker and Nerbonne (1993). A lexicon takes them from
`std/automata`, or defines them itself.
"""

from __future__ import annotations

from functools import cached_property

from tfs.errors import TfsError
from tfs.logic.formula import All, Defined, Either, Formula, Has, Is
from tfs.logic.theory import Theory
from tfs.rules.vocabulary import CONFIGURATIONS, Vocabulary, need
from tfs.shipped import shipped_folder


class Configurations:
    """The configuration types of one lexicon, as formulas, whether standard or its own."""

    def __init__(self, theory: Theory, words: Vocabulary) -> None:
        self._theory = theory
        self._words = words

    def named(self, name: str) -> Formula:
        """`final-config` or `non-final-config`, whether it is written with `==` or with `:=`."""
        if name in self._theory.grammar.defined:
            return self._theory.defined(name)
        declared = self._theory.grammar.hierarchy.find(name)
        if declared is None:
            raise TfsError(
                f'automata need the type {name}; define it, or add :include "std/automata".'
            )
        return Is(declared)

    @cached_property
    def are_standard(self) -> bool:
        """If they are not, they may say more than the library's, such as what a symbol can be."""
        grammar, library = self._theory.grammar, str(shipped_folder() / "std")
        definitions = [
            *grammar.definitions(self._words.config or 0),
            *map(grammar.defined.get, CONFIGURATIONS),
        ]
        return all(each and each.source.name.startswith(library) for each in definitions)

    @cached_property
    def run(self) -> Formula:
        """A chain of configurations that reads the whole input: the paper's criterion (10).

        The library's `config` says just this. A lexicon's own may leave `NEXT` open, and `!q` would
        then hold of a chain that merely breaks off.
        """
        if self.are_standard:
            return self._theory.defined("config")

        def body() -> Formula:
            onward = Has(need(self._words.next, "std/automata"), self.run)
            step = All((self.named("non-final-config"), onward))
            return Either((self.named("final-config"), step))

        return Defined(None, body)
