"""Shrinks an alphabet by merging the symbols that a rule treats alike.

A rule that only tells vowels from consonants needs few labels, however many pairs the lexicon has.
One over 200 pairs often needs only 20, and compiles faster for it.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from tfs.automata.acceptor import Acceptor
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.arrows import clauses_of
from tfs.rules.compiled.languages import compile_language
from tfs.rules.regular import Described, Letter, Pair, Regular, Rule, subtrees


class MergedAlphabet(Alphabet):
    """Some labels of another alphabet, in ascending order, as some languages see them."""

    def __init__(self, base: Alphabet, labels: Iterable[int], languages: Iterable[Regular]) -> None:
        super().__init__()
        self._base = base
        nodes = list(subtrees(languages))
        # A rule's clauses have leaves of their own: `a:b <= …` tells a:a from c:c.
        implied = [clause for n in nodes if isinstance(n, Rule) for clause in clauses_of(n)]
        nodes += subtrees(implied, set(nodes))
        leaves = [n for n in nodes if isinstance(n, Letter | Pair | Described)]
        signs = dict.fromkeys(labels, 0)
        for bit, leaf in enumerate(leaves):
            for label in signs.keys() & base.matching(leaf):
                signs[label] |= 1 << bit
        numbers: dict[int, int] = {}
        self._merged = {old: numbers.setdefault(sign, len(numbers)) for old, sign in signs.items()}
        self.examples = list(
            {new: base.examples[old] for old, new in self._merged.items()}.values()
        )

    def matching(self, leaf: Letter | Pair | Described) -> list[int]:
        merged = self._merged
        return sorted({merged[label] for label in self._base.matching(leaf) if label in merged})

    def unmerged(self, acceptor: Acceptor) -> Acceptor:
        """The same language over the other alphabet's labels."""
        offsets, labels, targets = array("i", [0]), array("i"), array("i")
        for state in range(len(acceptor)):
            row = dict(acceptor.arcs(state))
            labels.extend([old for old, new in self._merged.items() if new in row])
            targets.extend([row[new] for new in self._merged.values() if new in row])
            offsets.append(len(labels))
        return Acceptor(offsets, labels, targets, acceptor.finals)


def compile_merged(language: Regular, alphabet: Alphabet) -> Acceptor:
    """As `compile_language`, but faster where the language tells few of the labels apart."""
    merged = MergedAlphabet(alphabet, range(len(alphabet)), [language])
    return merged.unmerged(compile_language(language, merged))
