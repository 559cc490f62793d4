"""The faults of a twolc file by itself: all warnings, since it does not say what strings exist."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from tfs.compiler.product import Product
from tfs.errors import Message
from tfs.rules.regular import Constraint, digest
from tfs.rules.twolc import TwolcFile
from tfs.tools.check.conflicts import Conflict, Conflicts
from tfs.tools.check.effects import Effects
from tfs.tools.check.runners import Runners
from tfs.tools.check.search import AnyStem
from tfs.tools.check.wording import joined, warning
from tfs.words.graph import Arc, Paradigm, Span, Start, Stem, Stems, Template, WordClass, WordGraph

_TOLD = 5


def audit_rule_file(file: TwolcFile) -> Iterator[Message]:
    rules = [_template(rule, rule.name) for rule in file.rules.values()]
    runners = Runners(Product(_graph(file, rules)))
    (inflection,) = runners.product.inflections()
    stem = AnyStem(runners.letters([inflection]))
    conflicts = Conflicts(runners)
    found = conflicts.of(inflection, stem._replace(filled=frozenset([0])))
    contradictions = [conflict for conflict in found if len(conflict.rules) > 1]
    conflicting = {rule.name for conflict in contradictions for rule in conflict.rules}
    yield from _contradictions(contradictions)
    effects = Effects(runners, lambda _: stem)
    for rule in reversed(rules):
        if effects.is_void(rule, inflection):
            text = f'"{rule.name}" can never apply: it rejects no string of feasible pairs'
            yield warning(f"{text}; check its pairs and its contexts", rule.location)
        elif rule.name not in conflicting and (implying := effects.implying(rule, inflection)):
            effects.remove(rule, [inflection])
            text = f'"{rule.name}" is already implied by {_cited(implying)}'
            yield warning(f"{text}; remove it", rule.location)
    if conflicts.longest is not None:
        text = "the rules together need too large an automaton, so contradictions are sought only"
        text += f" in strings of up to {conflicts.longest} symbols"
        yield warning(text, file.alphabet.location)


def _graph(file: TwolcFile, rules: list[Template]) -> WordGraph:
    """One class with one arc, for a stem. The alphabet has no name, and so is no rule."""
    alphabet = (Span(_template(file.alphabet, ""), ""),)
    arc = Arc(Stem(0), 1, "", file.rule_set.pairs, alphabet, alphabet)
    paradigm = Paradigm((Start(0, tuple(rules), Stems((0,))),), ((arc,), ()), ((1, 0),))
    return WordGraph((WordClass("", None, [[]], [[]]),), ({0: paradigm},), ())


def _template(rule: Constraint, name: str) -> Template:
    return Template(digest(rule.language), name, rule.language, rule.licensed, True, rule.location)


def _contradictions(found: list[Conflict]) -> Iterator[Message]:
    """Those between the fewest rules. The rest mostly concern strings that no lexicon has."""
    told = sorted(found, key=lambda conflict: len(conflict.rules))[:_TOLD]
    for conflict in told:
        lexical = conflict.words[0].underlying
        text = f"{_cited(conflict.rules)} contradict each other: {lexical} has no form"
        text += "; narrow one of them, unless no such string can occur"
        if conflict is told[-1] and len(found) > _TOLD:
            text += f"\n  at least {len(found) - _TOLD} more sets of rules contradict each other"
        yield warning(text, conflict.rules[-1].location)


def _cited(rules: Iterable[Template]) -> str:
    return joined(f'"{one.name}" (line {one.location and one.location.line})' for one in rules)
