"""Rules that a user wrote as states, which the solver expands as the types that they are.

    q0 == non-final-config & [ EDGE [ LEX "+", SURF "e" ], NEXT q1 ] | ...

On a word's form, `q0` is given a configuration whose INPUT is that list: the paper's (18).
"""

from __future__ import annotations

from collections.abc import Iterable

from tfs.logic.formula import All, Deferred, Defined, Either, Formula, Has, Is, IsNot, Same
from tfs.rules.constraints import TemplateType
from tfs.rules.positions import ListTheory
from tfs.rules.regular import Regular
from tfs.rules.splices import Splice


def as_written(theory: ListTheory, language: Regular) -> Formula | None:
    """The types from which a language was read, as a constraint on the value of REST.

    None if there are none, or if they do not unify with pairs as they stand. `EDGE "a"` names
    only a pair's lexical side, for one, and a splice would have to guess where its parts end.
    Such a state gets a family of state types, as a template does.
    """
    types, words = theory.state_types, theory.words
    formula, is_configuration = types.written.get(language, (None, False))
    if formula is None or words.rest is None or words.input is None:
        return None
    if not types.configurations.are_standard or not _reads_pairs(theory, formula):
        return None
    if not is_configuration:
        return Has(words.rest, formula)
    feature = theory.hidden_feature()
    state = Has(feature, All((types.configurations.run, formula)))
    return All((state, Same((feature, words.input), (words.rest,))))


def _reads_pairs(theory: ListTheory, state: Formula) -> bool:
    words = theory.words
    seen = {(state, False)}
    stack = [*seen]
    while stack:
        formula, is_symbol = stack.pop()
        inner: Iterable[Formula] = ()
        match formula:
            case Splice() | Deferred():
                return False
            case Is() | IsNot():
                named = {formula.type} if isinstance(formula, Is) else formula.types
                if any(map(theory.is_declared_state, named)):
                    return False
                if is_symbol and not named <= {0, words.pair, words.undef}:
                    return False
            case All() | Either():
                inner = formula.parts
            case Has() if not is_symbol:
                inner, is_symbol = (formula.value,), formula.feature in (words.edge, words.first)
            case Defined() if not isinstance(formula, TemplateType):
                inner = (formula.opposite or formula,) if formula.negative else (formula.body,)
        fresh = {(part, is_symbol) for part in inner} - seen
        seen |= fresh
        stack += fresh
    return True
