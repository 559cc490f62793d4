"""A sound rule taken straight out of the word graph, so that no class is solved again.

German `umlaut` only puts a template on the form. Without it *Gast* has the same cells and the same
morphs, and its plural lacks that template and the pair a:ä. A rule that does more, such as a block
or a rule that constrains features, is left out of a variant of the lexicon: see `versions.Edited`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, combinations

from tfs.compiler.product import Product
from tfs.compiler.words import Words
from tfs.errors import TfsError
from tfs.graphs import closure
from tfs.logic.formula import All
from tfs.logic.inheritance import top_level
from tfs.logic.references import subterms
from tfs.logic.solver import Search
from tfs.logic.theory import CoreTheory
from tfs.logic.translation import Translation
from tfs.rules.regular import SymbolPair
from tfs.rules.splices import spliced_tags
from tfs.syntax import terms
from tfs.syntax.expressions import Replacement
from tfs.syntax.terms import Definition, Term
from tfs.tools.diff.draft import LEXEME, Draft, parents
from tfs.tools.diff.versions import Version
from tfs.tools.fit.terms import STATUS as COMBINATIONS
from tfs.tools.listed import SolvedClass
from tfs.words.blocks import is_block, rows
from tfs.words.entries import Group
from tfs.words.graph import Arc, Paradigm, Span, Start
from tfs.words.tags import STATUS

_FORM = ("MORPH", "FORM")
_INERT = {LEXEME, "allomorphy", "has-variants"}  # parents that change no cell and no form


def sound_rules(draft: Draft) -> set[str]:
    """The rules that only put templates on the form, and that nothing tests for."""
    if draft.parents_of("allomorphy") != [LEXEME]:
        return set()
    own = [each for group in draft.original.entries.groups for each in group.written]
    written = [*chain(own, *draft.types.values(), *draft.instances.values())]
    parts = (part for each in written for part, _ in subterms(each.term))
    if any(isinstance(p, terms.Template) and isinstance(p.expression, Replacement) for p in parts):
        return set()  # ordered rules are composed, so the graph has no template for each
    tested = _bundled(draft, (name for each in written for name in _tested(draft, each)))
    rules = {key for key in draft.rules() if key not in tested and _is_sound(draft, key)}
    return rules - _in_overlaps(draft, written, rules)


def _bundled(draft: Draft, keys: Iterable[str]) -> set[str]:
    """These types and what the defined ones bring. A declared type is tested by its name alone."""
    return closure(
        keys, lambda key: draft.brought(draft.types[key][0].term) if draft.is_defined(key) else ()
    )


def _in_overlaps(draft: Draft, written: list[Definition], rules: set[str]) -> set[str]:
    """The rules in alternatives that can hold of the same cell. Without its first rule,
    `voicing | linking` is true of any word, and the solver then tries neither alternative."""
    theory, cores = draft.original.theory, CoreTheory(draft.original.grammar)
    found: set[str] = set()

    def overlap(definition: Definition, *alternatives: Term) -> bool:
        translation = Translation(theory, definition.source, definition.name)
        try:
            formulas = (translation.formula(each, None) for each in alternatives)
            return Search(cores, All((theory.defined("realization"), *formulas))).is_consistent()
        except TfsError:
            return True

    for definition in (each for each in written if each.status != COMBINATIONS):
        for part, _ in subterms(definition.term, same_node=True):
            alternatives = part.terms if isinstance(part, terms.Disjunction) else []
            brought = [
                (each, rules & _bundled(draft, draft.brought(each))) for each in alternatives
            ]
            for (one, its), (other, theirs) in combinations(brought, 2):
                if not its | theirs <= found and overlap(definition, one, other):
                    found |= its | theirs
    return found


def _is_sound(draft: Draft, rule: str) -> bool:
    def is_sound(part: Term) -> bool:
        if not isinstance(part, terms.Avm):
            return isinstance(part, terms.Name) and part.key in _INERT
        return all(
            path == _FORM and type(value) is terms.Template and not any(spliced_tags(value))
            for path, value, _ in rows(part)
        )

    parts = (part for d in draft.types[rule] for part in top_level(d.term, disjuncts=False))
    return all(map(is_sound, parts))


def _tested(draft: Draft, definition: Definition) -> Iterator[str]:
    """The names that a definition tests, as a tag does, or denies, or gives to a value."""
    above = set(parents(definition.term))
    asks = definition.status == STATUS or any(key.startswith("declared-") for key in above)
    at_root = {id(part) for part, _ in subterms(definition.term, same_node=True)}
    for part, negated in subterms(definition.term):
        if isinstance(part, terms.Name):
            describes = asks or (is_block(definition) and part.key not in above)
            if negated or describes or id(part) not in at_root:
                yield part.key
        elif isinstance(part, terms.Directive):  # an exemption from a bundle needs a rule in it
            for name in part.arguments:
                yield from draft.inherited([name.key]) - {name.key}


class NotInGraphError(Exception):
    """The graph does not show all that the rule does to some class."""


class WithoutSoundRule(Version):
    """A lexicon without formations, less one of its `sound_rules`."""

    def __init__(self, original: Version, name: str) -> None:
        super().__init__(original.engines, original.automata)
        self._original = original
        self._name = name

    def _solve(self, groups: list[Group]) -> Iterator[tuple[Group, SolvedClass]]:
        changed: dict[SolvedClass, Paradigm] = {}
        for solved in self._original.solved(groups):
            if solved.is_doubtful:  # the unifier spells it
                raise NotInGraphError
            if paradigm := _without(solved.paradigm, self._name):
                changed[solved] = paradigm
            else:
                yield solved.group, solved
        call = {solved.number: paradigm for solved, paradigm in changed.items()}
        graph = self.engines.graph_of([])._replace(calls=(call,))
        words = Words(Product(graph, self.automata))
        yield from ((each.group, SolvedClass(self.engines, words, each.group)) for each in changed)


def _without(paradigm: Paradigm, name: str) -> Paradigm | None:
    """None if no cell has the rule. Each start gets states of its own, since two that share an
    arc may differ in whether another of their rules licenses the same pair."""
    every = [arc for arcs in paradigm.arcs for arc in arcs]
    templates = [rule for start in paradigm.starts for rule in start.rules]
    templates += [span.template for arc in every for span in arc.within]
    conditions = (each for start in paradigm.starts for _, each in start.stems.conditions)
    if (
        any(arc.owner == name for arc in every)
        or any(each.name == name for each in conditions)
        or any(each.name == name and not each.two_sided for each in templates)
    ):
        raise NotInGraphError
    if all(each.name != name for each in templates):
        return None
    states: list[tuple[Arc, ...]] = []
    exits: list[tuple[int, int]] = []
    answers = dict(paradigm.exits)

    def others(spans: tuple[Span, ...]) -> tuple[Span, ...]:
        return tuple(span for span in spans if span.template.name != name)

    def copied(start: Start) -> Start:
        rules = tuple(rule for rule in start.rules if rule.name != name)
        licensed = frozenset[SymbolPair]().union(*(rule.licensed for rule in rules))
        order, numbers = [start.state], {start.state: len(states)}
        for state in order:
            arcs = []
            for arc in paradigm.arcs[state]:
                if arc.target not in numbers:
                    numbers[arc.target] = numbers[start.state] + len(order)
                    order.append(arc.target)
                within = others(arc.within)
                pairs = arc.pairs & licensed.union(*(span.template.licensed for span in within))
                target, ends = numbers[arc.target], others(arc.ends)
                arcs.append(Arc(arc.content, target, arc.part, pairs, within, ends, *arc[6:]))
            if state in answers:
                exits.append((len(states), answers[state]))
            states.append(tuple(arcs))
        return start._replace(state=numbers[start.state], rules=rules)

    starts = tuple(map(copied, paradigm.starts))
    return Paradigm(starts, tuple(states), tuple(exits))
