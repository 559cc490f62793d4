"""Is a term consistent, and what are its solutions?"""

from __future__ import annotations

from functools import cached_property, partial
from itertools import chain, islice
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import LimitError, TfsError
from tfs.logic.failure import Failure
from tfs.logic.formula import All, Formula, Is, IsNot, at_path, conjoin, disjoin
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.rules.acceptance import Recognizer, input_of, written
from tfs.rules.shapes import follow
from tfs.rules.witnesses import Witnesses
from tfs.syntax.tdl import parse_term
from tfs.unifier.daughters import paths_from
from tfs.unifier.queries import formation_types, subjects_of
from tfs.words.theory import MorphologyTheory

_PATIENCE = 50_000  # steps for the solutions after the first
_QUICK, _MANY_CHOICES = 20_000, 6  # more steps, on so many choices, mark a very large class
_LONGEST_BETTERED = 50  # symbols
_NO_SUCH_WORD = Failure(
    "unsatisfiable",
    (),
    "no word that the formations build from the entries fits this description",
    remedy="a daughter must be a cell of an entry or of a formation, and keep to its rules",
)


class Solutions(NamedTuple):
    descriptions: list[Description]
    more: bool = False
    word: str | None = None  # the first solution's input, if it is a configuration
    length: int = 0  # of that word, in symbols
    failure: Failure | None = None  # why there are none, where the solver could not say


class Question:
    """A term as a user asks it. An automaton is asked whether it accepts any word."""

    def __init__(self, engines: Engines, text: str) -> None:
        self._engines = engines
        self._term, self._source = parse_term(text)

    @cached_property
    def by_kernel(self) -> Solutions | None:
        """The answer, if unification alone gives it."""
        grammar = self._engines.grammar
        if grammar.features.find("NEXT") is not None and self.is_automaton:
            return None
        try:
            core = grammar.structure(self._term, self._source)
        except TfsError:
            return None  # the solver knows more names, and has the last word on a bad one
        if core is None:
            return Solutions([])
        if grammar.is_conjunctive(self._term) and not self._engines.residues.within(core):
            return Solutions([Description(core)])
        return None

    @cached_property
    def is_automaton(self) -> bool:
        return self._engines.theory.is_automaton(self._term)

    @cached_property
    def formula(self) -> Formula:
        theory = self._engines.theory
        if not self.is_automaton:
            return theory.formula(self._term, self._source)
        state = Recognizer(theory, self._term, self._source).without_splices
        return All((theory.state_types.configurations.run, state))


def solve_formed(engines: Engines, formula: Formula, most: int) -> Solutions | None:
    """The first solutions of a term about formed words. None for any other term."""
    theory = engines.theory
    subjects = subjects_of(theory, formula)
    if not subjects.formed_words:
        return None
    found: list[Description] = []
    more = False
    if subjects.others:
        unformed = All((formula, IsNot(formation_types(theory), False)))
        found, more, *_ = solve(theory, unformed, most)
    try:
        for solution in engines.inflector.formed_words(formula):
            if (description := solution.describe()) not in found:
                if len(found) == most:
                    return Solutions(found, more=True)
                found.append(description)
    except LimitError:
        if not found:
            raise
        more = True
    return Solutions(found, more, failure=None if found else _NO_SUCH_WORD)


def solve_cells(theory: MorphologyTheory, formula: Formula, most: int) -> Solutions | None:
    """The first cells of a class with very many, each spelled by itself. None for any other term.

    The solver finds short words first, so it would spell a million cells abreast.
    """
    found: list[Description] = []
    try:
        cells = islice(Search(theory, formula, steps=_QUICK).solutions(), most)
        first, subsumes = next(cells, None), theory.grammar.hierarchy.subsumes
        if first is None or not subsumes(theory.words.lexeme or 0, first.root.type):
            return None
        if len(first.rank) < _MANY_CHOICES or _is_quick(theory, formula):
            return None
        for cell in chain([first], cells):
            nodes = paths_from(cell.root).items()
            values = (at_path(p, Is(n.type)) for n, p in nodes if theory.words.morph not in p)
            found += solve(theory, conjoin((formula, *values)), 1).descriptions
    except LimitError:
        pass
    return Solutions(found, more=True) if found else None


def _is_quick(theory: MorphologyTheory, formula: Formula) -> bool:
    release = partial(theory.release, witnesses=Witnesses(theory.state_types, theory.words))
    try:
        Search(theory, formula, release, steps=_QUICK).is_consistent()
    except LimitError:
        return False
    return True


def solve(theory: MorphologyTheory, formula: Formula, most: int) -> Solutions:
    """The first solutions. Raises LimitError only if it finds none and cannot rule them out."""
    witnesses = Witnesses(theory.state_types, theory.words)
    first = _solve(
        theory, Search(theory, formula, partial(theory.release, witnesses=witnesses)), most
    )
    if not witnesses.used:
        return _shortest_first(theory, formula, first, most)
    if first.descriptions:
        return first._replace(more=True)
    return _solve(theory, Search(theory, formula, theory.release), most)


def _shortest_first(
    theory: MorphologyTheory, formula: Formula, found: Solutions, most: int
) -> Solutions:
    """The solver prefers shallow choices, and a state that looks ahead can make a long word of
    those. So a word that is shorter than the first is asked for, until there is none."""
    while 0 < found.length <= _LONGEST_BETTERED:
        null, _, rest = theory.words.need_lists()
        shorter: Formula = Is(null)
        for _ in range(found.length - 1):
            shorter = disjoin((Is(null), at_path((rest,), shorter)))
        bounded = All((formula, at_path((theory.words.input or 0,), shorter)))
        try:
            better = _solve(theory, Search(theory, bounded, theory.release, steps=_QUICK), 1)
        except LimitError:
            break
        if not better.descriptions or better.length >= found.length:
            break
        every = [
            *better.descriptions,
            *(d for d in found.descriptions if d not in better.descriptions),
        ]
        found = Solutions(every[:most], found.more or len(every) > most, better.word, better.length)
    return found


def _solve(theory: MorphologyTheory, search: Search, most: int) -> Solutions:
    found: list[tuple[tuple[int, ...], Description]] = []
    word, length, more = None, 0, False
    try:
        for solution in search.solutions(_PATIENCE):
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
                symbols = input_of(theory, solution.root)
                word, length = written(symbols), len(symbols)
            found.append((solution.rank, description))
    except LimitError:
        if not found:
            raise
        more = True
    if word is None:  # words stay shortest first
        found.sort(key=lambda pair: pair[0])
    return Solutions([description for _, description in found], more, word, length)
