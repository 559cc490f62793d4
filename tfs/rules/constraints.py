"""The formulas by which the solver knows a template.

Outside a word, a template can be expanded at once. On a word's form it must wait until all of the
word's rules are known.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from tfs.errors import Location
from tfs.logic.formula import Deferred, Defined, Formula, Origin
from tfs.rules import regular as r
from tfs.rules.regular import Constraint, Regular, SymbolPair
from tfs.rules.splices import Splice, not_negatable


class Reading(NamedTuple):
    """A template's language, with the pairs that it licenses and those that it needs.

    `%+:e <=> t:d _` licenses +:e, and needs t:d from another rule. It is *two-sided*, since it
    speaks of the surface as well as of the lexical side.
    """

    language: Regular
    licensed: frozenset[SymbolPair] = frozenset()  # the pairs that it makes feasible
    two_sided: bool = False  # False if it describes the lexical string only, as a stem does
    # The pairs that its contexts name. Some other rule must license them, or they never match.
    context_pairs: tuple[tuple[frozenset[SymbolPair], Location], ...] = ()


class TemplateType(Defined):
    """A template outside any word: the initial state of its automaton, built when first needed."""

    def __init__(
        self, read: Callable[[], Reading], state: Callable[[Regular], Formula], origin: Origin
    ) -> None:
        super().__init__(None, lambda: state(self.language), origin)
        self._read = read

    @cached_property
    def language(self) -> Regular:
        return self._read().language


class Pending(Deferred):
    """A template on a list of pairs. It waits until all of a word's rules are known, since they
    decide together which pairs are feasible."""

    def __init__(self, read: Callable[[], Reading], origin: Origin | None) -> None:
        super().__init__(origin)
        self._read = read

    @cached_property
    def reading(self) -> Reading:
        return self._read()

    @property
    def language(self) -> Regular:
        return self.reading.language

    @cached_property
    def constraint(self) -> Constraint:
        origin, reading = self.origin, self.reading
        name, location = (origin.owner, origin.location) if origin else ("", None)
        return Constraint(reading.language, reading.licensed, name, location)

    def negated(self) -> Formula:
        def read() -> Reading:
            return Reading(r.Complement(self.language), two_sided=self.reading.two_sided)

        return Pending(read, self.origin)


class PendingSplice(Deferred):
    """A splice into a list of pairs, which waits with the templates on its parts."""

    def __init__(self, splice: Splice) -> None:
        super().__init__(splice.origin)
        self.splice = splice

    def negated(self) -> Formula:
        raise not_negatable(self.origin)
