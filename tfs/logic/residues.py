"""Which structures hold a type that says more than its core: a disjunction, say, or a template."""

from __future__ import annotations

from tfs.logic.structure import FeatureStructure
from tfs.logic.theory import Theory


class Residues:
    """Tells whether the unifier alone has the last word on a structure."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._free: set[int] = set()

    def within(self, structure: FeatureStructure) -> bool:
        types = structure.data[1 : 1 + len(structure)]
        if self._free.issuperset(types):
            return False
        fresh = set(types) - self._free
        free = {type for type in fresh if self._theory.residue(type) is None}
        self._free |= free
        return free != fresh
