"""What a grammar may say here, but the LKB refuses, loops on, or ACE reads another way."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, permutations
from typing import TYPE_CHECKING

from tfs.errors import LimitError, Message
from tfs.graphs import closure
from tfs.logic.faults import Faults
from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.logic.inheritance import top_level
from tfs.logic.structure import FeatureStructure
from tfs.syntax.terms import Name
from tfs.words.delphin.orthography import word_nodes

if TYPE_CHECKING:
    from tfs.words.delphin.application import LexicalApplication
    from tfs.words.delphin.rules import Rule

_ROUNDS = 5  # a cycle that unifies this often is taken to go on for ever
_PATHS = 2_000  # that are followed from one rule in search of a cycle


def redundant_parents(grammar: Grammar) -> list[Message]:
    """`puppy := dog & animal.`, where a dog is an animal. A lexicon with `==` is not the LKB's."""
    hierarchy, faults = grammar.hierarchy, Faults()
    for t in () if grammar.defined or grammar.tables else range(hierarchy.declared_count):
        for upper, lower in permutations(hierarchy.parents(t), 2):
            if not hierarchy.subsumes(upper, lower):
                continue
            name, above, below = map(hierarchy.name, (t, upper, lower))
            written = {
                part.key: each.source.locate(part.at)
                for each in grammar.definitions(t)
                for part in top_level(each.term, disjuncts=False)
                if isinstance(part, Name)
            }
            if above.lower() in written and below.lower() in written:
                faults.warn(
                    "types have a parent that another parent implies, which the LKB refuses",
                    f"{above} in {name}, by {below}",
                    f"{name} inherits {above} through {below} already, and the LKB refuses a "
                    f"redundant parent; remove {above} here",
                    written[above.lower()],
                )
    return faults.messages()


def circular_rules(grammar: Grammar, application: LexicalApplication) -> list[Message]:
    faults = Faults()
    for cycle in _cycles(grammar, application):
        name, others = cycle[0].name, ", ".join(rule.name for rule in cycle[1:])
        way = f" by way of {others}" if others else ""
        faults.warn(
            "lexical rules feed themselves without end, on which the LKB stops",
            name + way,
            f'{name} feeds itself{way} without end, on which the LKB stops with "probable '
            'circular lexical rule"; make its mother and its daughter differ in some feature',
            grammar.instances[cycle[0].key].location,
        )
    return faults.messages()


def shadowed_patterns(grammar: Grammar, rules: list[Rule]) -> list[Message]:
    """Only notices, since a grammar may list a form that it means to parse and not to generate."""
    faults = Faults()
    for rule in rules:
        definition = grammar.instances[rule.key]
        if definition.affix and (
            pair := _shadowed(definition.affix.kind, definition.affix.patterns)
        ):
            faults.warn(
                "rules have a pattern that ACE never generates by, since a wider one comes later",
                f"{pair[0]} before {pair[1]} in {rule.name}",
                f"ACE never generates by {pair[0]} in {rule.name}, since it takes the last "
                f"pattern that matches; put {pair[1]} before it",
                definition.location,
            )
    return [Message(each.text, each.location, "notice") for each in faults.messages()]


def _shadowed(kind: str, patterns: list[tuple[str, str]]) -> tuple[str, str] | None:
    """A pattern, and a later one whose left side is a shorter end of its own."""
    step = -1 if kind == "suffix" else 1
    later: dict[tuple[str, ...], tuple[str, str]] = {}
    for pattern in reversed(patterns):
        side = () if pattern[0] == "*" else tuple(re.findall(r"[\\!?]?.", pattern[0]))[::step]
        for length in range(len(side)):
            if wider := later.get(side[:length]):
                return f"({' '.join(pattern)})", f"({' '.join(wider)})"
        later.setdefault(side, pattern)
    return None


def _cycles(grammar: Grammar, application: LexicalApplication) -> Iterator[list[Rule]]:
    """Those that nothing bounds: neither the word in parsing, nor its meaning in generation."""
    silent = application.silent
    fed = {rule: [each for each in silent if application.feeds(rule, each)] for rule in silent}
    told: set[Rule] = set()
    for rule in application.rules:
        if rule.affixation:
            signs = _repeated(application, [rule])
            if (
                signs
                and not _adds_meaning(grammar, rule, signs)
                and _respells_itself(grammar, rule)
            ):
                yield [rule]
        elif rule not in told and rule in closure(fed[rule], fed.__getitem__):
            paths = islice(_paths_back(rule, fed), _PATHS)
            cycles = (path for path in paths if rule in fed[path[-1]])
            if cycle := next((each for each in cycles if _repeated(application, each)), None):
                told.update(cycle)
                yield cycle


def _paths_back(start: Rule, fed: dict[Rule, list[Rule]]) -> Iterator[list[Rule]]:
    """The paths from a rule that repeat none, shortest first."""
    paths = [[start]]
    for path in paths:
        yield path
        paths += [[*path, rule] for rule in fed[path[-1]] if rule not in path]


def _repeated(application: LexicalApplication, cycle: list[Rule]) -> list[FeatureStructure]:
    """The sign after each round, or none at all if some round fails or needs the solver."""
    sign, signs = FeatureStructure.build([TOP], [[]]), []
    for _ in range(_ROUNDS):
        for rule in cycle:
            result = application.apply(rule, sign)
            if result is None or result[1]:
                return []
            sign = result[0]
        signs.append(sign)
    return signs


def _adds_meaning(grammar: Grammar, rule: Rule, signs: list[FeatureStructure]) -> bool:
    """As *re-* does: it has an item in a list of C-CONT, or else its signs grow in each round."""
    path = " ".join(grammar.settings.get("rule-rels-path") or ["C-CONT"]).replace(".", " ").split()
    feature = grammar.features.find(path[0].upper()) if path else None
    node = None if feature is None else rule.core.follow((feature,))
    lists = [] if node is None else [node, *(child for _, child in rule.core.arcs(node))]
    return len(signs[-1]) > len(signs[-2]) or any(
        rule.core.arcs(each) and word_nodes(grammar, rule.core, each) for each in lists
    )


def _respells_itself(grammar: Grammar, rule: Rule) -> bool:
    """Whether its patterns match what they make. Punctuation is meant to: *what?!* and *((so))*."""
    affix, affixation = grammar.instances[rule.key].affix, rule.affixation
    if affix is None or affixation is None:
        return True
    added = (re.sub(r"\\.|[!?].", "", form) for _, form in affix.patterns)
    if not any(map(str.isalnum, "".join(added))):
        return False
    with suppress(LimitError):
        words = (
            form + "x" if affixation.is_prefix else "x" + form
            for _, form in affixation.replacements()
        )
        return any(map(affixation.forms, words))
    return False
