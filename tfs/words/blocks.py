"""Blocks of realization rules, as they are written.

    endings == realization & ( [ CELL 2sg, MORPH.ENDING /s t/ ] | [ MORPH.ENDING /e/ ] ).

Each alternative is a rule. Its rows under MORPH are its exponent, and the rest is its description.
The first of those rows names the slot that it fills; rules compete for the same slot.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from tfs.errors import Location, TfsError
from tfs.logic.formula import TRUE, Deferred, Defined, Formula, Origin
from tfs.logic.references import subterms
from tfs.logic.translation import Translation
from tfs.syntax import terms
from tfs.syntax.terms import Definition, Term
from tfs.syntax.writer import write_term

if TYPE_CHECKING:
    from tfs.logic.theory import Theory

Row = tuple[tuple[str, ...], Term, int]
_EXPONENT, _MARKER, _REFERRAL = "MORPH", "realization", "AS"


@dataclass(frozen=True, slots=True, eq=False)
class RealizationRule:
    name: str  # of the type that holds it
    location: Location
    slot: tuple[str, ...]
    description: Defined
    exponent: Formula
    referral: Formula | None  # what differs in the cell whose exponent it takes
    text: str  # of its description, as written

    def __str__(self) -> str:
        return f"{self.name} ({self.location._replace(column=0)})"


class Block(Deferred):
    """Rules that wait until the cell, and every rule that competes with them, is known."""

    def __init__(self, rules: list[RealizationRule], origin: Origin) -> None:
        super().__init__(origin)
        self.rules = rules

    def negated(self) -> Formula:
        assert self.origin is not None
        raise TfsError(
            f"the realization rules of {self.origin.owner} cannot stand under !; "
            "override them with narrower rules",
            self.origin.location,
        )


def is_block(definition: Definition) -> bool:
    term = definition.term
    return isinstance(term, terms.Conjunction) and any(map(_is_marker, term.terms))


def _is_marker(term: Term) -> bool:
    return isinstance(term, terms.Name) and term.key == _MARKER


def rows(term: terms.Avm, prefix: tuple[str, ...] = ()) -> Iterator[Row]:
    """The rows of an AVM, with those of the AVMs directly within it spelled out."""
    for path, value, at in term.rows:
        if isinstance(value, terms.Avm) and value.rows and path[-1] != _REFERRAL:
            yield from rows(value, prefix + path)
        else:
            yield prefix + path, value, at


def _has_exponent(term: Term) -> bool:
    return any(
        isinstance(part, terms.Avm) and any(path[0] == _EXPONENT for path, _, _ in part.rows)
        for part, _ in subterms(term, same_node=True)
    )


def _cases(term: Term) -> list[list[Row | Term]]:
    """A block's rules, each as its rows and other conjuncts."""
    if isinstance(term, terms.Avm):
        return [[*rows(term)]]
    if isinstance(term, terms.Disjunction) and _has_exponent(term):
        return [case for part in term.terms for case in _cases(part)]
    if not isinstance(term, terms.Conjunction):
        return [[] if _is_marker(term) else [term]]
    cases: list[list[Row | Term]] = [[]]
    for part in term.terms:
        cases = [case + more for case in cases for more in _cases(part)]
    return cases


def _distributed(case: list[Row | Term]) -> Iterator[list[Row | Term]]:
    """A rule with a distributed disjunction as an exponent is one rule for each position."""

    def value(item: Row | Term) -> Term:
        return item[1] if isinstance(item, tuple) else item

    def named(item: Row | Term) -> terms.Disjunction | None:
        term = value(item)
        return term if isinstance(term, terms.Disjunction) and term.name else None

    leader = next(filter(None, map(named, case)), None)
    if leader is None:
        yield case
        return
    for index in range(len(leader.terms)):
        chosen: list[Row | Term] = []
        for item in case:
            other = named(item)
            if other is None or other.name != leader.name:
                chosen.append(item)
            elif isinstance(item, tuple):
                part = other.terms[index]
                chosen += rows(terms.Avm([(item[0], part, part.at)], part.at))
            else:
                chosen += _cases(other.terms[index])[0]
        yield from _distributed(chosen)


def split_parents(theory: Theory, definition: Definition) -> tuple[Definition, list[Term]]:
    """A block without the rules and blocks that it names as parents, which describe no cell."""
    assert isinstance(definition.term, terms.Conjunction)
    defined = theory.grammar.defined

    def is_parent(term: Term) -> bool:
        if isinstance(term, terms.Directive):
            return True
        if not isinstance(term, terms.Name) or term.key not in defined:
            return False
        return not {_MARKER, "allomorphy"}.isdisjoint(
            theory.references.inherited([defined[term.key]])
        )

    parts = definition.term.terms
    own = terms.Conjunction([part for part in parts if not is_parent(part)], definition.term.at)
    return replace(definition, term=own), [*filter(is_parent, parts)]


def read_block(theory: Theory, definition: Definition) -> Block:
    if definition.operator != "==":
        raise TfsError(
            f"realization rules need a type of their own: write {definition.name}-rules == "
            f"realization & …, and name it as a parent of {definition.name}",
            definition.location,
        )
    assert definition.term is not None
    translation = Translation(theory, definition.source, definition.name)
    translation.check_distribution(definition.term)
    cases = (each for case in _cases(definition.term) for each in _distributed(case))
    rules = [_rule(translation, case, definition) for case in cases]
    return Block(rules, translation.origin(definition.at))


def _rule(
    translation: Translation, case: list[Row | Term], definition: Definition
) -> RealizationRule:
    def formula(items: list[Row | Term]) -> Formula:
        parts = [terms.Avm([i], i[2]) if isinstance(i, tuple) else i for i in items]
        term = terms.Conjunction(parts, definition.at)
        return translation.formula(term, None) if parts else TRUE

    exponent = [item for item in case if isinstance(item, tuple) and item[0][0] == _EXPONENT]
    exemptions = [item for item in case if isinstance(item, terms.Directive)]
    others = [item for item in case if not any(item is row for row in (*exponent, *exemptions))]
    if not exponent:
        at = next((i[2] if isinstance(i, tuple) else i.at for i in reversed(case)), definition.at)
        raise translation.error(
            "this realization rule has no exponent; give it a value under MORPH, "
            "such as MORPH.ENDING /e/, or / / for no ending",
            at,
        )
    slot, value, at = exponent[0]
    referral = None
    if slot[-1] == _REFERRAL:
        slot, referral = slot[:-1], translation.formula(value, None)
    for name in slot:
        translation.feature(name, at)
    for row in exponent:
        _refuse_strings(translation, row)
    for exemption in exemptions:
        _refuse_exemption_from_blocks(translation, exemption, referral is not None)
    # Rows that only carry a tag into the exponent belong to it as well.
    links = [i for i in others if isinstance(i, tuple) and isinstance(i[1], terms.Tag)]
    description = formula(others)
    return RealizationRule(
        definition.name,
        definition.source.locate(at),
        slot,
        Defined(None, lambda: description, recursive=description.recursive),
        TRUE if referral else formula([*exponent, *links, *exemptions]),
        referral,
        ", ".join(_written(item, definition) for item in others),
    )


def _refuse_exemption_from_blocks(
    translation: Translation, exemption: terms.Directive, refers: bool
) -> None:
    """Which blocks compete is settled before any of their rules has won."""
    defined, inherited = translation.grammar.defined, translation.theory.references.inherited
    keys = [name.key for name in exemption.arguments if name.key in defined]
    if refers or _MARKER in inherited(defined[key] for key in keys):
        raise translation.error(
            "a realization rule can be exempt only from sound rules, and only if it has an "
            "exponent of its own; put this without(…) in the class, beside the cell's features",
            exemption.at,
        )


def _refuse_strings(translation: Translation, row: Row) -> None:
    """A string where a list belongs would take the rule's cells away without a word."""
    path, value, at = row
    if path[-1] == _REFERRAL:
        return
    for part, _ in subterms(value, same_node=True):
        if isinstance(part, terms.String):
            features = tuple(translation.feature(name, at) for name in path)
            if translation.theory.below(None, features, translation.owner):
                template = f"/{{{part.text}}}/" if part.text else "/0/"
                raise translation.error(
                    f"{'.'.join(path)} is a list of symbols, not a string; write {template}",
                    part.at,
                )


def _written(item: Row | Term, definition: Definition) -> str:
    if isinstance(item, tuple):
        return f"{'.'.join(item[0])} {write_term(item[1], definition.source)}"
    return write_term(item, definition.source)
