"""The rules of a class with too many cells to list, read off its word graph."""

from __future__ import annotations

from array import array
from functools import cache

from tfs.compiler.listing import FEW_CELLS
from tfs.errors import TfsError
from tfs.rules.regular import Constraint, RuleSet, SymbolPair
from tfs.syntax.tdl import parse_term
from tfs.words.builder import GraphBuilder
from tfs.words.entries import Group
from tfs.words.graph import WORD, Gap
from tfs.words.theory import MorphologyTheory


def rules_of_large_class(theory: MorphologyTheory, text: str) -> list[RuleSet]:
    """Each set of rules that some cells of a class have on their form.

    There are none for a class whose cells are few enough to list, or for a term that is no class.
    """
    formula, lemma, stem = theory.formula(*parse_term(text)), ("LEMMA",), ("MORPH", "STEM")
    place = ["<query>"], array("i", [1])
    any_entry = Group(text, formula, [lemma], [stem], [[""]], [[""]], *place, text)
    try:
        (paradigm,) = GraphBuilder(theory, theory.entries).graph([any_entry]).calls[WORD].values()
    except TfsError:
        return []

    @cache
    def cells(state: int) -> int:
        return sum(cells(arc.target) for arc in paradigm.arcs[state]) or 1

    if sum(cells(start.state) for start in paradigm.starts) <= FEW_CELLS:
        return []
    ways = dict.fromkeys(
        (*start.rules, *(span.template for span in arc.within if span.part == "MORPH.FORM"))
        for start in paradigm.starts
        for arc in paradigm.arcs[start.state]
        if not isinstance(arc.content, Gap)
    )
    return [
        RuleSet(
            tuple(Constraint(one.language, one.licensed, one.name, one.location) for one in way),
            frozenset[SymbolPair]().union(*(one.licensed for one in way)),
        )
        for way in ways
    ]
