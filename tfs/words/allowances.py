"""Declarations about cells: that they may have no form or several, are bound, or give the lemma.

    no-supine == declared-gap & [ CELL supine ].

The rest of such a type describes the cells that it covers, in the words that inherit it. It
asserts nothing.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from tfs.errors import TfsError
from tfs.logic.declarations import gives_way
from tfs.logic.formula import All, Deferred, Formula, Origin, conjoin
from tfs.logic.references import subterms
from tfs.logic.translation import Translation
from tfs.syntax import terms
from tfs.syntax.terms import Definition

if TYPE_CHECKING:
    from tfs.logic.theory import Theory

GAP, VARIATION = "declared-gap", "declared-variation"
BOUND, CITATION = "declared-bound", "declared-citation"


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
    markers = [p for p in parts if isinstance(p, terms.Name) and _is_marker(theory, p.key)]
    if not markers:
        return None
    if definition.operator != "==":
        remedy = f"name that type as a parent of {definition.name}"
        if markers[0].key in (GAP, VARIATION):
            remedy = f"for all cells of {definition.name}, name has-gaps or has-variants instead"
        raise TfsError(
            f"{markers[0].key} needs a type of its own, defined with ==, that describes the "
            f"cells; {remedy}",
            definition.source.locate(markers[0].at),
        )
    translation = Translation(theory, definition.source, definition.name)
    others = [part for part in parts if not any(part is marker for marker in markers)]
    kinds = [marker.key for marker in markers]
    for inner, _ in (each for part in others for each in subterms(part)):
        if isinstance(inner, terms.Template) and {BOUND, CITATION} & set(kinds):
            raise TfsError(
                f"{kinds[0]} describes cells by their features, and cannot test a form; "
                "give these cells a feature of their own",
                definition.source.locate(inner.at),
            )
    description = conjoin(translation.formula(part, None) for part in others)
    allowance = Allowance(kinds, description, translation.origin(definition.at))
    return All((theory.defined(kinds[0]), allowance))


def _is_marker(theory: Theory, key: str) -> bool:
    """A lexicon may have defined the newer names for purposes of its own."""
    if key not in (GAP, VARIATION, BOUND, CITATION) or key not in theory.grammar.defined:
        return False
    return key in (GAP, VARIATION) or gives_way(theory.grammar.defined[key])
