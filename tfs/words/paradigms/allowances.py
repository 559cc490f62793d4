"""Declarations that some cells may have no form, or several. They assert nothing.

    no-supine == declared-gap & [ CELL supine ].

The rest of such a type describes the cells that it covers, in the words that inherit it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from tfs.errors import TfsError
from tfs.logic.formula import All, Deferred, Formula, Origin, conjoin
from tfs.logic.translation import Translation
from tfs.syntax import terms
from tfs.syntax.terms import Definition

if TYPE_CHECKING:
    from tfs.logic.theory import Theory

GAP, VARIATION = "declared-gap", "declared-variation"


class Allowance(Deferred):
    """It stays with a word's deferred goals, where `check` finds it."""

    origin: Origin

    def __init__(self, kinds: list[str], description: Formula, origin: Origin) -> None:
        super().__init__(origin)
        self.kinds = kinds
        self.description = description

    def negated(self) -> Formula:
        raise TfsError(
            f"the declaration {self.origin.owner} cannot stand under !; "
            "put the ! in its description of the cells",
            self.origin.location,
        )


def read_allowance(theory: Theory, definition: Definition) -> Formula | None:
    """None if the definition is no declaration."""
    term = definition.term
    parts = term.terms if isinstance(term, terms.Conjunction) else [term] if term else []
    markers = [p for p in parts if isinstance(p, terms.Name) and p.key in (GAP, VARIATION)]
    if not markers or markers[0].key not in theory.grammar.defined:
        return None
    if definition.operator != "==":
        raise TfsError(
            f"{markers[0].key} needs a type of its own, defined with ==, that describes the "
            f"cells; for all cells of {definition.name}, name has-gaps or has-variants instead",
            definition.source.locate(markers[0].at),
        )
    translation = Translation(theory, definition.source, definition.name)
    others = [part for part in parts if not any(part is marker for marker in markers)]
    description = conjoin(translation.formula(part, None) for part in others)
    kinds = [marker.key for marker in markers]
    allowance = Allowance(kinds, description, translation.origin(definition.at))
    return All((theory.defined(kinds[0]), allowance))
