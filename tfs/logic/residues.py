"""Tells whether a structure needs the solver as well as the unifier.

The unifier applies only the conjunctive core of each type. If some type in the structure also has a
residue, such as a disjunction or a template, then unification alone does not prove it consistent.
"""

from __future__ import annotations

from tfs.logic.structure import FeatureStructure
from tfs.logic.theory import Theory


class Residues:
    """Looks for types with a residue in structures, and remembers the types that have none."""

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
