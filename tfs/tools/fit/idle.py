"""Of the classes that inflect an entry alike, the one with the fewest idle rules.

A rule is idle in an entry if it changes none of its forms. Spanish *hablar* has no e for a
stem-changing class to change, so that class fits it, but the plain class describes it better.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from functools import cache

from tfs.tools.fit.classes import Classes, InflectionClass
from tfs.tools.fit.paths import Path, Strings
from tfs.tools.fit.search import Candidate
from tfs.tools.fit.tables import Cell
from tfs.words.graph import Template

_SAMPLE = 500  # entries by which a class is judged


class IdleRules:
    """Counts an entry's idle rules in each class, and picks the class with the fewest."""

    def __init__(self, classes: Classes) -> None:
        self._classes = classes
        self._plainer = cache(self._plainer_than)
        self._without = cache(Path.without)

    def fewest(
        self, lemma: str, best: Candidate, given: list[Cell], unfit: Container[InflectionClass]
    ) -> Candidate:
        """The same strings, in the plainest class that makes the same paradigm of them.

        The `unfit` classes are known not to give the lemma's forms.
        """
        own, alike = best.word_class, [best]
        for peer in self._plainer(own):
            if peer.other in unfit:
                continue
            if peer.other.takes(lemma) and peer.inflects_alike(best.strings, given):
                guessed = tuple(map(peer.order.index, best.guessed))
                strings = peer.reordered(best.strings)
                alike.append(best._replace(word_class=peer.other, strings=strings, guessed=guessed))
        if len(alike) == 1:
            return best
        # A rule that they all have tells none of them apart.
        common = set.intersection(*({*each.word_class.rules} for each in alike))

        def idle(entry: Candidate) -> int:
            rules = entry.word_class.rules.keys() - common
            return sum(self._is_idle(rule, entry.word_class, entry.strings) for rule in rules)

        return min(alike, key=idle)

    def _is_idle(self, rule: Template, word_class: InflectionClass, strings: Strings) -> bool:
        paths = word_class.rules[rule]
        return all(
            path.spell(strings) == self._without(path, rule).spell(strings) for path in paths
        )

    def _plainer_than(self, own: InflectionClass) -> list[_Peer]:
        """The commonest first. A class of exceptions to a general rule is not among them."""
        commonest = sorted(self._classes.all, key=lambda one: (-len(one.examples), one.term.depth))
        peers = _peers(own, commonest)
        if not any(other is not own and other.table.kind == own.table.kind for other in commonest):
            peers = _peers(own, self._classes.abstract)
        return [peer for peer in peers if not peer.is_for_exceptions()]


class _Peer:
    """Another class with the same cells and slots."""

    def __init__(self, own: InflectionClass, other: InflectionClass) -> None:
        self.other = other
        self.order = [own.slots.index(slot) for slot in other.slots]
        self._own = own
        ours, theirs = own.table, other.table
        cells = [(ours[c], theirs[c]) for c in dict.fromkeys([*ours.cells, *theirs.cells])]
        bound = dict.fromkeys([*ours.bound, *theirs.bound])
        cells += [(ours.bound.get(c, ours[c]), theirs.bound.get(c, theirs[c])) for c in bound]
        differing = (((*a,), (*b,)) for a, b in cells if own.slots != other.slots or a != b)
        self._differing = list(dict.fromkeys(differing))

    def reordered(self, strings: Strings) -> Strings:
        return tuple(strings[index] for index in self.order)

    def inflects_alike(self, strings: Strings, given: Iterable[Cell] = ()) -> bool:
        """The `given` cells count too, which may be formed words or lie outside a sample."""
        reordered, differing = self.reordered(strings), self._differing
        for place, (ours, theirs) in enumerate(differing):
            if _forms(ours, strings) != _forms(theirs, reordered):
                differing.insert(0, differing.pop(place))  # it will likely tell the next entry too
                return False
        own, other = self._own.table, self.other.table
        return all(_forms(own[c], strings) == _forms(other[c], reordered) for c in given)

    def is_for_exceptions(self) -> bool:
        """Whether it is the smaller class, and the lexicon keeps words out of it that it suits.

        German *klein* has no schwa to lose, and is still not among the adjectives that keep theirs.
        """
        examples = self._own.examples
        sample = examples[:: len(examples) // _SAMPLE + 1]
        is_smaller = len(self.other.examples) < len(examples)
        return is_smaller and any(self.inflects_alike(example.strings) for example in sample)


def _peers(own: InflectionClass, classes: Iterable[InflectionClass]) -> list[_Peer]:
    """Only a class that lacks one of its rules can have fewer idle ones."""
    return [
        _Peer(own, other)
        for other in classes
        if other.table.kind == own.table.kind and {*other.slots} == {*own.slots}
        if own.rules.keys() - other.rules.keys()
    ]


def _forms(paths: Iterable[Path], strings: Strings) -> set[str]:
    return {form for path in paths for form in path.spell(strings)}
