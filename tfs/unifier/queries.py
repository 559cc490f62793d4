"""Tells whether a query is about formed words, and so needs the chart.

A term such as `heit & [ BASE bar ]` cannot be decided by expanding it, since its daughter must be
a real word: an entry, or a formation on one. It is put to the chart instead, as a description of
the whole word.
"""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

from tfs.errors import LimitError
from tfs.logic.formula import Formula
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.rules.shapes import PairLists
from tfs.unifier.daughters import SignStore, daughters_of, embeds_signs, paths_from
from tfs.words.theory import MorphologyTheory

_SAMPLE = 50  # ways in which the term's disjunctions can go


class Subjects(NamedTuple):
    """Whether a term may describe formed words, and whether it may describe anything else."""

    formed_words: bool
    others: bool


def subjects_of(theory: MorphologyTheory, formula: Formula) -> Subjects:
    lexeme, kinds = theory.words.lexeme, set[bool]()
    if lexeme is None:
        return Subjects(formed_words=False, others=True)
    try:
        for solution in islice(Search(theory, formula, stores=SignStore).solutions(), _SAMPLE):
            is_sign = theory.grammar.hierarchy.subsumes(lexeme, solution.root.type)
            kinds.add(is_sign and _is_formed(theory, solution))
            if not is_sign or not theory.entries.formations:
                break
    except LimitError:
        kinds.add(False)
    return Subjects(True in kinds, False in kinds)


def _is_formed(theory: MorphologyTheory, solution: Solution) -> bool:
    root, goals = solution.root, solution.deferred
    if not embeds_signs(goals):
        return False
    formations = formation_types(theory)
    if any(node.type in formations for node in paths_from(root)):
        return True
    return bool(daughters_of(theory, root, goals, PairLists(theory, goals)))


def formation_types(theory: MorphologyTheory) -> set[int]:
    find = theory.grammar.hierarchy.find
    return {find(group.name.lower()) or 0 for group in theory.entries.formations}
