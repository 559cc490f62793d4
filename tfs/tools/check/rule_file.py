"""The faults of a twolc file by itself: all warnings, since it does not say what strings exist.

Such a file has dozens of rules over hundreds of pairs, and no cells to keep a search narrow. So its
questions are put to whole acceptors, which is several times quicker than walking the product.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.compiler.product import Product
from tfs.errors import Message
from tfs.rules.regular import ZERO, Constraint, digest
from tfs.rules.twolc import TwolcFile
from tfs.tools.check.cells import Word
from tfs.tools.check.conflicts import MOST_CONFLICTS, Conflict, Conflicts
from tfs.tools.check.domains import ROOM, over_pairs
from tfs.tools.check.effects import listed_changes
from tfs.tools.check.runners import Runners
from tfs.tools.check.wording import joined, warning
from tfs.words.graph import Arc, Paradigm, Span, Start, Stem, Stems, Template, WordClass, WordGraph

_TOLD = 5
_SHORTER = (4, 3, 2, 1, 0)  # lengths of string to fall back on


def audit_rule_file(file: TwolcFile) -> Iterator[Message]:
    rules = [_template(rule, rule.name) for rule in file.rules.values()]
    strings = _PairStrings(Runners(Product(_graph(file, rules))), rules)
    contradictions = [conflict for conflict in strings.conflicts() if len(conflict.rules) > 1]
    conflicting = {rule.name for conflict in contradictions for rule in conflict.rules}
    yield from _contradictions(contradictions)
    kept = list(rules)
    for rule in reversed(rules):
        if strings.is_void(rule):
            text = f'"{rule.name}" can never apply: it rejects no string of feasible pairs'
            yield warning(f"{text}; check its pairs and its contexts", rule.location)
        elif rule.name not in conflicting and (implying := strings.implying(rule, kept)):
            kept.remove(rule)
            text = f'"{rule.name}" is already implied by {_cited(implying)}'
            yield warning(f"{text}; remove it", rule.location)
    if strings.longest is not None:
        text = "the rules together need too large an automaton, so contradictions are sought only"
        yield warning(
            f"{text} in strings of up to {strings.longest} symbols", file.alphabet.location
        )


class _PairStrings:
    """The strings of feasible pairs. If the rules need too many states, `longest` bounds those
    that are searched for contradictions."""

    def __init__(self, runners: Runners, rules: list[Template]) -> None:
        (self._inflection,) = runners.product.inflections()
        self._runners, self._arc = runners, next(self._inflection.all_arcs())
        morph = runners.whole.morph(self._inflection, self._arc)
        self._letters = runners.letters([self._inflection])
        self._pairs = pairs = tuple(p for one in (*self._letters, ZERO) for p in morph.pairs(one))
        self._acceptor = cache(lambda one: over_pairs(runners.product.automata.get(one), pairs, 0))
        self._feasible = self._acceptor(self._arc.within[0].template)
        for self.longest in (None, *_SHORTER):
            self._examined = fsa.intersection(self._up_to(self.longest), self._feasible)
            if (admitted := self._within_room(rules, self._examined)) is not None:
                self._admitted = admitted
                break

    def _up_to(self, length: int | None) -> Acceptor:
        insertions = fsa.star(fsa.symbols(i for i, pair in enumerate(self._pairs) if not pair[0]))
        symbol = fsa.symbols(i for i, pair in enumerate(self._pairs) if pair[0])
        step = fsa.concatenation(symbol, insertions)
        steps = [fsa.star(step)] if length is None else [fsa.union(fsa.epsilon(), step)] * length
        return fsa.concatenation(insertions, *steps)

    def _under(self, rules: Iterable[Template], strings: Acceptor) -> Acceptor:
        return fsa.intersection(strings, *map(self._acceptor, rules))

    def _within_room(self, rules: Iterable[Template], strings: Acceptor) -> Acceptor | None:
        for rule in rules:
            if len(strings := self._under([rule], strings)) > ROOM:
                return None
        return strings

    def _lexical(self, strings: Acceptor) -> Acceptor:
        labels = {letter: label for label, letter in enumerate(self._letters)} | {ZERO: EPSILON}
        return fsa.relabel(strings, {at: labels[pair[0]] for at, pair in enumerate(self._pairs)})

    def conflicts(self) -> Iterator[Conflict]:
        """Each set of rules is sought among the strings that the earlier sets admit."""
        spelled = fsa.union(self._lexical(self._admitted), fsa.epsilon())
        left = fsa.difference(self._lexical(self._examined), spelled)
        for _ in range(MOST_CONFLICTS):
            if (labels := left.shortest()) is None:
                return
            word = Word(self._inflection, (self._arc,), (tuple(self._letters[i] for i in labels),))
            rules = Conflicts(self._runners).culprits(word)
            yield Conflict(rules, [word], ())
            left = fsa.intersection(left, self._lexical(self._under(rules, self._examined)))

    def _rejected(self, rule: Template) -> Acceptor:
        return fsa.difference(self._feasible, self._acceptor(rule))

    def is_void(self, rule: Template) -> bool:
        """Whether it rejects nothing, and permits no change either."""
        if not self._rejected(rule).is_empty():
            return False
        admitted = self._admitted if self.longest is None else self._feasible
        return listed_changes(rule).isdisjoint(self._pairs[label] for label in set(admitted.labels))

    def implying(self, rule: Template, rules: list[Template]) -> list[Template]:
        """A minimal set of the others that reject all that it does; none if they do not."""
        rejected, used = self._rejected(rule), list[Template]()
        left: Acceptor | None = rejected
        while left is not None and (word := left.shortest()) is not None:
            others = (r for r in rules if r != rule and not self._acceptor(r).accepts(word))
            if (other := next(others, None)) is None:
                return []
            used.append(other)
            left = self._within_room([other], left)
        for other in list(used) if left is not None else ():
            if self._under((r for r in used if r != other), rejected).is_empty():
                used.remove(other)
        return [] if left is None else used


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
