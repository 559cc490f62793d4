"""An alphabet for scoped rules, which must know of each pair whether they govern it."""

from __future__ import annotations

from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.regular import OWN, Described, Letter, Pair


class GovernedAlphabet(Alphabet):
    """Each label of another alphabet twice: as a pair that the rule governs, and as a foreign one.

    OWN matches the governed labels, and no other leaf tells the two apart. One alphabet serves all
    rules, since the reader of a word picks the label for each rule separately.
    """

    def __init__(self, base: Alphabet) -> None:
        super().__init__()
        self.base = base
        self.examples = [example for example in base.examples for _ in range(2)]

    @staticmethod
    def doubled(label: int, governed: bool) -> int:
        """The label here for one of the base alphabet."""
        return 2 * label + governed

    def matching(self, leaf: Letter | Pair | Described) -> list[int]:
        cases = (True,) if leaf is OWN else (False, True)
        return [self.doubled(label, case) for label in self.base.matching(leaf) for case in cases]
