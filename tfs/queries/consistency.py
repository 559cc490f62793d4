"""Is a term consistent, and what are its solutions?"""

from __future__ import annotations

from typing import NamedTuple

from tfs.errors import LimitError
from tfs.logic.formula import Formula
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.logic.structure import FeatureStructure
from tfs.morphology.acceptance import input_of, written
from tfs.morphology.shapes import follow
from tfs.morphology.theory import MorphologyTheory
from tfs.syntax.source import Source
from tfs.syntax.terms import Term

_PATIENCE = 50_000  # steps for the solutions after the first


class Solutions(NamedTuple):
    descriptions: list[Description]
    more: bool = False
    word: str | None = None  # the first solution's input, if it is a configuration


def is_plain(theory: MorphologyTheory, structure: FeatureStructure) -> bool:
    """Whether a core is the whole truth, so that the solver has nothing to add."""
    types = {structure.type_at(node) for node in range(len(structure))}
    return not any(map(theory.residue, types))


def by_kernel(theory: MorphologyTheory, term: Term, source: Source) -> Solutions | None:
    """The answer, if unification alone gives it."""
    core = theory.grammar.structure(term, source)
    if core is None:
        return Solutions([])
    if theory.grammar.is_conjunctive(term) and is_plain(theory, core):
        return Solutions([Description(core)])
    return None


def solve(theory: MorphologyTheory, formula: Formula, most: int) -> Solutions:
    """The first solutions. Raises LimitError only if it finds none and cannot rule them out."""
    found: list[tuple[tuple[int, ...], Description]] = []
    word, more = None, False
    try:
        for solution in Search(theory, formula, theory.release).solutions(_PATIENCE):
            description = solution.describe()
            if any(description == other for _, other in found):
                continue
            if len(found) == most:
                more = True
                break
            is_config = theory.words.config is not None and follow(
                solution.root, (theory.words.input,)
            )
            if not found and is_config:
                word = written(input_of(theory, solution.root))
            found.append((solution.rank, description))
    except LimitError:
        if not found:
            raise
        more = True
    if word is None:  # words stay shortest first
        found.sort(key=lambda pair: pair[0])
    return Solutions([description for _, description in found], more, word)
