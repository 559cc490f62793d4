"""Compares two rules, classes or formations by the words that each admits, with any stem."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import TfsError
from tfs.graphs import closure
from tfs.logic.formula import Formula, Is, at_path, conjoin
from tfs.logic.references import subterms
from tfs.rules.vocabulary import need
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Term
from tfs.tools.compare.cells import (
    FORM,
    Branch,
    branches,
    divided_parts,
    granting,
    parts_of,
    with_simple_stems,
)
from tfs.tools.compare.verdict import Verdict
from tfs.tools.compare.witnesses import verdict_on
from tfs.words.theory import MorphologyTheory


class Operand(NamedTuple):
    term: Term
    source: Source
    kind: str  # class, rule, or automaton: a template that is read as a rule


def compare_words(engines: Engines, left: Operand, right: Operand) -> Verdict | None:
    """A rule is a constraint, so it is read over the pairs that either side licenses, while a class
    has only its own. Rules that are then alike still differ if one licenses more.

    None if either is inconsistent.
    """
    operands = left, right
    within = _setting(engines.theory, operands)
    sides = _sides(engines, operands, within)
    if not all(sides):
        return None
    arcs = [arc for side in sides for branch in side for arc in branch.arcs()]
    if left.kind == right.kind == "class":
        divided = divided_parts(arcs)
        sides = [
            [each._replace(paradigm=with_simple_stems(each.paradigm, divided)) for each in side]
            for side in sides
        ]
        return verdict_on(engines, sides, of_classes=True)
    licensed = frozenset(pair for pairs in {arc.pairs for arc in arcs} for pair in pairs)
    granted = [
        side if operand.kind == "class" else granting(side, licensed)
        for side, operand in zip(sides, operands, strict=True)
    ]
    verdict = verdict_on(engines, granted, of_classes=False)
    if verdict.relation == "equal" and granted != sides:
        verdict = verdict_on(engines, sides, of_classes=False)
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


def _sides(engines: Engines, operands: Sequence[Operand], within: list[int]) -> list[list[Branch]]:
    """A rule is put in a `word` if the other side is one, or if either speaks of a word's parts."""
    theory, hierarchy = engines.theory, engines.grammar.hierarchy
    formations = {hierarchy.find(each.name.lower()) for each in engines.entries.formations}

    def solved(index: int, *types: int) -> list[Branch]:
        operand = operands[index]
        formula = conjoin((_formula(theory, operand), *map(Is, (*within, *types))))
        named = theory.names.types_at_root(operand.term) if operand.kind == "class" else ()
        is_formation = not formations.isdisjoint(named)
        return branches(engines, operand.source.name, formula, is_formation=is_formation)

    def is_assembled(index: int) -> bool:
        arcs = (arc for branch in sides[index] for arc in branch.arcs())
        return _parts_named(theory, operands[index].term) <= {FORM}.union(*map(parts_of, arcs))

    sides = [solved(0), solved(1)]
    rules = [index for index, operand in enumerate(operands) if operand.kind != "class"]
    classes = [branch for index in {0, 1}.difference(rules) for branch in sides[index]]
    word = need(hierarchy.find("word"), "std/morphology")
    is_word = classes and all(hierarchy.subsumes(word, branch.type) for branch in classes)
    if all(sides) and (is_word or not all(map(is_assembled, rules))):
        for index in rules:
            sides[index] = solved(index, word)
            if not sides[index] or not is_assembled(index):
                text = operands[index].source.text.strip()
                raise TfsError(
                    f"{text} speaks of parts of a form that only a class puts together; "
                    f"compare it within one, as in CLASS & {text}"
                )
    return sides


def _formula(theory: MorphologyTheory, operand: Operand) -> Formula:
    term, source, kind = operand
    lexeme = Is(need(theory.words.lexeme, "std/morphology"))
    if kind == "automaton":
        return conjoin((lexeme, at_path(theory.words.form_path, theory.as_rule(term, source))))
    return conjoin((lexeme, theory.formula(term, source)))


def _parts_named(theory: MorphologyTheory, term: Term) -> set[str]:
    """The lists under MORPH that a rule speaks of, itself or through the rules that it names."""
    grammar = theory.grammar

    def named(term: Term | None) -> list[str]:
        keys = (part.key for part, _ in subterms(term) if isinstance(part, terms.Name))
        return [key for key in keys if key in grammar.defined]

    rules = closure(named(term), lambda key: named(grammar.defined[key].term))
    written = [term, *(grammar.defined[key].term for key in rules)]
    matrices = (p for each in written for p, _ in subterms(each) if isinstance(p, terms.Avm))
    features = {name.upper() for each in matrices for path, _, _ in each.rows for name in path}
    return {f"MORPH.{name}" for name in features if _is_part(theory, name)}


def _is_part(theory: MorphologyTheory, name: str) -> bool:
    grammar, words = theory.grammar, theory.words
    feature, subsumes = grammar.features.ids[name], grammar.hierarchy.subsumes
    bearer = grammar.features.introducer(feature)
    core = grammar.core(bearer)
    value = core and core.follow([feature])
    is_morph = subsumes(grammar.features.introducer(words.form_path[-1]), bearer)
    return bool(is_morph and core and value and subsumes(words.pair_list or 0, core.type_at(value)))
