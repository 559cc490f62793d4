"""Of the classes that inflect an entry alike, the one with the fewest idle rules.

A rule is idle in an entry if it changes none of its forms. Spanish *hablar* has no e for a
stem-changing class to change, so that class fits it, but the plain class describes it better.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from tfs.rules.regular import Constraint
from tfs.tools.fit.classes import Classes, Strings, WordClass
from tfs.tools.fit.search import Candidate

_SAMPLE = 500  # entries by which a class is judged


class IdleRules:
    def __init__(self, classes: Classes) -> None:
        self._classes = classes
        self._plainer = cache(self._plainer_than)

    def fewest(self, best: Candidate) -> Candidate:
        """The same strings, in the plainest class that makes the same paradigm of them."""
        own, alike = best.word_class, [best]
        for peer in self._plainer(own):
            if peer.inflects_alike(best.strings):
                guessed = tuple(map(peer.order.index, best.guessed))
                strings = peer.reordered(best.strings)
                alike.append(best._replace(word_class=peer.other, strings=strings, guessed=guessed))
        if len(alike) == 1:
            return best
        # A rule that they all have tells none of them apart.
        common = set.intersection(*({*each.word_class.rules} for each in alike))

        def idle(entry: Candidate) -> int:
            rules = entry.word_class.rules.keys() - common
            return sum(_is_idle(rule, entry.word_class, entry.strings) for rule in rules)

        return min(alike, key=idle)

    def _plainer_than(self, own: WordClass) -> list[_Peer]:
        """The commonest first. A class of exceptions to a general rule is not among them."""
        commonest = sorted(self._classes.all, key=lambda one: (-len(one.examples), one.term.depth))
        peers = _peers(own, commonest)
        if not any(other is not own and other.cells == own.cells for other in commonest):
            peers = _peers(own, self._classes.abstract)
        return [peer for peer in peers if not peer.is_for_exceptions()]


class _Peer:
    """Another class with the same cells and slots."""

    def __init__(self, own: WordClass, other: WordClass) -> None:
        self.other = other
        self.order = [own.slots.index(slot) for slot in other.slots]
        self._own = own
        self._differing = [
            cell
            for cell, ways in own.table.items()
            if own.slots != other.slots or ways != other.table[cell]
        ]

    def reordered(self, strings: Strings) -> Strings:
        return tuple(strings[index] for index in self.order)

    def inflects_alike(self, strings: Strings) -> bool:
        theirs = self.reordered(strings)
        return all(
            {*self._own.forms(cell, strings)} == {*self.other.forms(cell, theirs)}
            for cell in self._differing
        )

    def is_for_exceptions(self) -> bool:
        """Whether it is the smaller class, and the lexicon keeps words out of it that it suits.

        German *klein* has no schwa to lose, and is still not among the adjectives that keep theirs.
        """
        examples = self._own.examples
        sample = examples[:: len(examples) // _SAMPLE + 1]
        is_smaller = len(self.other.examples) < len(examples)
        return is_smaller and any(self.inflects_alike(example.strings) for example in sample)


def _peers(own: WordClass, classes: Iterable[WordClass]) -> list[_Peer]:
    """Only a class that lacks one of its rules can have fewer idle ones."""
    return [
        _Peer(own, other)
        for other in classes
        if other.cells == own.cells and {*other.slots} == {*own.slots}
        if own.rules.keys() - other.rules.keys()
    ]


def _is_idle(rule: Constraint, word_class: WordClass, strings: Strings) -> bool:
    return all(
        {*one.spell(strings)} == {*one.without(rule).spell(strings)}
        for one in word_class.rules[rule]
        if one.admits(strings)
    )
