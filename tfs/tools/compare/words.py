"""Two rules or classes: the strings of pairs that each admits as a form, with any stem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.compiler.engines import Engines
from tfs.errors import TfsError
from tfs.logic.formula import Formula, Is, at_path, conjoin
from tfs.rules import regular as r
from tfs.rules.acceptance import written
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.merging import compile_merged
from tfs.rules.regular import SymbolPair
from tfs.rules.shapes import PairLists
from tfs.rules.vocabulary import need
from tfs.syntax.source import Source
from tfs.syntax.terms import Term
from tfs.tools.compare.examples import outside
from tfs.tools.compare.matching import Matching, Region
from tfs.tools.compare.parts import Parts, with_pairs_anywhere, with_simple_stems
from tfs.tools.compare.verdict import Reason, Verdict, Witness
from tfs.unifier.cells import Cell
from tfs.words.theory import MorphologyTheory

Word = tuple[int, ...]


class Operand(NamedTuple):
    term: Term
    source: Source
    kind: str  # class, rule, or automaton: a template that is read as a rule


class _Side(NamedTuple):
    name: str
    cells: list[Cell]
    granted: frozenset[SymbolPair]  # feasible, besides the pairs that its own rules license


def compare_words(engines: Engines, left: Operand, right: Operand) -> Verdict | None:
    """A rule is a constraint, so it is read over the pairs that either side licenses, while a class
    has only its own. Rules that are then alike still differ if one licenses more.

    None if either is inconsistent.
    """
    operands = left, right
    within = _setting(engines.theory, operands)
    cells = _cells(engines, operands, within)
    if not all(cells):
        return None
    of_classes = left.kind == right.kind == "class"
    if of_classes:
        cells = with_simple_stems(engines.theory, cells)
    else:
        cells = [[with_pairs_anywhere(engines.theory, cell) for cell in side] for side in cells]
    matching = Matching(engines.theory, cells, of_classes=of_classes)
    judge = _Judge(engines.theory, [*cells[0], *cells[1]], matching)
    sides = [
        _Side(name, own, frozenset() if operand.kind == "class" else judge.licensed)
        for name, own, operand in zip("AB", cells, operands, strict=True)
    ]
    verdict = judge.verdict(*sides)
    if verdict.relation == "equal" and not of_classes:
        verdict = judge.verdict(*(side._replace(granted=frozenset()) for side in sides))
    verdict.within = [*map(engines.grammar.hierarchy.describe, within)]
    return verdict


def _setting(theory: MorphologyTheory, operands: Sequence[Operand]) -> list[int]:
    """A rule for some cells names features that only some class has, and brings all that class's
    rules with it. Another rule is put in the same class, so that just the two differ."""
    hierarchy = theory.grammar.hierarchy
    setting = lexeme = need(theory.words.lexeme, "std/morphology")
    if any(operand.kind == "class" for operand in operands):
        return []
    for operand in operands:
        for type in theory.names.types_at_root(operand.term) if operand.kind == "rule" else ():
            if setting >= 0 and hierarchy.subsumes(lexeme, type):
                setting = hierarchy.meet(setting, type)
    return [setting] if setting >= 0 and setting != lexeme else []


def _cells(engines: Engines, operands: Sequence[Operand], within: list[int]) -> list[list[Cell]]:
    """A rule is put in a `word` if the other side is one, or if either speaks of a word's parts."""
    theory, hierarchy = engines.theory, engines.grammar.hierarchy

    def solved(formula: Formula) -> list[Cell]:
        return [cell for cell in engines.backend_cells.of(formula, []) if not cell.is_gap]

    formulas = [conjoin((_formula(theory, each), *map(Is, within))) for each in operands]
    cells = [*map(solved, formulas)]
    rules = [index for index, operand in enumerate(operands) if operand.kind != "class"]
    classes = [c for index in {0, 1}.difference(rules) for c in cells[index]]
    word = need(hierarchy.find("word"), "std/morphology")
    is_word = classes and all(hierarchy.subsumes(word, c.solution.root.type) for c in classes)
    if all(cells) and (is_word or any(_is_unassembled(theory, cells[i]) for i in rules)):
        for index in rules:
            cells[index] = solved(conjoin((Is(word), formulas[index])))
            if not cells[index] or _is_unassembled(theory, cells[index]):
                text = operands[index].source.text.strip()
                raise TfsError(
                    f"{text} speaks of parts of a form that only a class puts together; "
                    f"compare it within one, as in CLASS & {text}"
                )
    return cells


def _formula(theory: MorphologyTheory, operand: Operand) -> Formula:
    term, source, kind = operand
    lexeme = Is(need(theory.words.lexeme, "std/morphology"))
    if kind == "automaton":
        return conjoin((lexeme, at_path(theory.words.form_path, theory.as_rule(term, source))))
    return conjoin((lexeme, theory.formula(term, source)))


def _is_unassembled(theory: MorphologyTheory, cells: list[Cell]) -> bool:
    """Whether some template is on a list that is part of the form in none of the cells."""
    lists = (PairLists(theory, cell.solution.deferred) for cell in cells)
    stated = {template for each in lists for some in each.templates.values() for template in some}
    return bool(stated.difference(*(cell.templates for cell in cells)))


class _Judge:
    def __init__(self, theory: MorphologyTheory, cells: list[Cell], matching: Matching) -> None:
        self._matching = matching
        recipes = [cell.recipe for cell in cells]
        self.licensed = frozenset[SymbolPair]().union(*(recipe.rules.pairs for recipe in recipes))
        languages = [recipe.shape for recipe in recipes]
        languages += [rule.language for recipe in recipes for rule in recipe.rules.rules]
        self._alphabet = alphabet = Alphabet.of_pairs(self.licensed, languages)
        self._compiled = cache(lambda language: compile_merged(language, alphabet))
        self._feasible = cache(self._strings_of)
        self._language = cache(self._acceptors)
        self._parts = cache(partial(Parts, theory))

    def verdict(self, left: _Side, right: _Side) -> Verdict:
        regions = self._regions(left, right)
        both = (
            (*self._language(cell, left.granted), *self._language(other, right.granted))
            for cell, counterparts, _ in regions
            for other in counterparts
        )
        overlap = any(outside(each, (), self._alphabet.examples) is not None for each in both)
        return Verdict(
            self._witnesses(regions, left, right),
            self._witnesses(self._regions(right, left), right, left),
            overlap,
            by_cells=True,
            left_aside=self._matching.left_aside,
        )

    def _regions(self, one: _Side, other: _Side) -> list[Region]:
        return [each for cell in one.cells for each in self._matching.regions(cell, other.cells)]

    def _witnesses(self, regions: list[Region], one: _Side, other: _Side) -> list[Witness]:
        found: dict[tuple[Word, tuple[Reason, ...]], dict[str, None]] = {}
        for region in regions:
            cell, counterparts, _ = region
            alike = [each for each in counterparts if not self._other_parts(cell, each)]
            word = self._outside(cell, one, counterparts, other)
            if word is None and len(alike) < len(counterparts):
                word = self._outside(cell, one, alike, other)
            if word is None:
                continue
            name = self._matching.name(region, one.cells)
            reasons = (why for each in counterparts for why in self._why(word, cell, each, other))
            found.setdefault((word, tuple(dict.fromkeys(reasons))), {})[name] = None
        witnesses = [
            Witness(tuple(map(self._pair, word)), tuple(filter(None, names)), reasons)
            for (word, reasons), names in found.items()
        ]
        return sorted(witnesses, key=lambda witness: len(witness.symbols))

    def _outside(self, cell: Cell, one: _Side, cells: Sequence[Cell], other: _Side) -> Word | None:
        others = [self._language(each, other.granted) for each in cells]
        return outside(self._language(cell, one.granted), others, self._alphabet.examples)

    def _pair(self, label: int) -> SymbolPair:
        pair = self._alphabet.examples[label]
        assert isinstance(pair, tuple)
        return pair

    def _acceptors(self, cell: Cell, granted: frozenset[SymbolPair]) -> list[Acceptor]:
        """The cell's words are their intersection."""
        recipe = cell.recipe
        languages = (recipe.shape, *(rule.language for rule in recipe.rules.rules))
        return [self._feasible(recipe.rules.pairs | granted), *map(self._compiled, languages)]

    def _strings_of(self, licensed: frozenset[SymbolPair]) -> Acceptor:
        pairs = enumerate(map(self._pair, range(len(self._alphabet))))
        return fsa.star(fsa.symbols(n for n, p in pairs if p[0] == p[1] or p in licensed))

    def _why(self, word: Word, own: Cell, cell: Cell, side: _Side) -> Iterator[Reason]:
        """Why `cell` lacks a word of the cell `own`."""
        feasible, *acceptors = self._language(cell, side.granted)
        if all(each.accepts(word) for each in (feasible, *acceptors)):
            yield Reason(f"{side.name} makes this cell from {self._other_parts(own, cell)}")
            return
        rules = cell.recipe.rules
        for label in word:
            if not feasible.accepts([label]):
                yield Reason(f"no rule of {side.name} licenses {written([self._pair(label)])}")
        for rule in rules.rules:
            if not self._compiled(rule.language).accepts(word):
                yield _rejection(rule, side)
        if not self._compiled(cell.recipe.shape).accepts(word):
            others = {template.constraint for template in own.templates}.union(rules.rules)
            shaping = [t.constraint for t in cell.templates if t.constraint not in others]
            yield from (_rejection(rule, side) for rule in shaping)
            if not shaping:
                yield Reason(f"{side.name} puts the form together in another way")

    def _other_parts(self, cell: Cell, other: Cell) -> str | None:
        return self._parts(cell).lacking(self._parts(other))


def _rejection(rule: r.Constraint, side: _Side) -> Reason:
    location = rule.location and rule.location._replace(column=0)
    if location is None or location.file in ("<A>", "<B>"):
        return Reason(f"the template in {side.name} rejects it")
    return Reason(f"{rule.name} rejects it", rule.name, location)
