"""Splits a known list into the parts of a splice, as *bet+st* into stem, boundary and ending.

Each part's language says where it may end, so only a few splits need to be tried. Without this, the
solver would guess at every part at once.
"""

from __future__ import annotations

from tfs.logic.formula import All, Deferred, Formula, Is, Same, at_path, disjoin
from tfs.logic.store import Node
from tfs.rules.derivatives import Probe
from tfs.rules.positions import ListTheory
from tfs.rules.regular import Described, Regular, subtrees
from tfs.rules.shapes import follow, list_items, sides_of
from tfs.rules.splices import Splice

_MOST = 500  # symbols, or ways to cut them; more are left to the solver


class Cut(Deferred):
    """A splice that is put off until the whole list is known, with the language of each part."""

    def __init__(self, splice: Splice, languages: list[Regular]) -> None:
        super().__init__(splice.origin)
        self.splice = splice
        self.languages = languages

    def formula(self, theory: ListTheory, scaffold: Node) -> Formula | None:
        """The splice as a choice of equations. None while its whole is not known."""
        probes = _probes(theory, follow(scaffold, (theory.splice_types.whole,)))
        if probes is None:
            return None
        if len(probes) > _MOST or _take_unification(self.languages):
            return self.splice
        derivatives, cuts = theory.state_types.derivatives, [[0]]
        for language in self.languages:
            before, cuts = cuts, []
            for cut in before:
                term = derivatives.term(language)
                for end in range(cut[-1], len(probes) + 1):
                    if derivatives.nullable(term):
                        cuts.append([*cut, end])
                    if end < len(probes):
                        term = derivatives.derive(term, probes[end])
            if len(cuts) > _MOST:
                return self.splice
        whole = (cut for cut in cuts if cut[-1] == len(probes))
        return disjoin((self._equations(theory, cut) for cut in whole), self.origin)

    def _equations(self, theory: ListTheory, cut: list[int]) -> Formula:
        words, splices, origin = theory.words, theory.splice_types, self.origin
        assert words.first is not None and words.rest is not None and words.null is not None
        first, rest, last = (words.first,), (words.rest,), self.splice.count - 1
        parts: list[Formula] = [
            Same(splices.part(last), (splices.whole, *rest * cut[last]), origin)
        ]
        for index in range(last):
            path = splices.part(index)
            for at in range(cut[index], cut[index + 1]):
                parts.append(Same(path + first, (splices.whole, *rest * at, *first), origin))
                path += rest
            parts.append(at_path(path, Is(words.null, origin)))
        return All(parts)


def _take_unification(languages: list[Regular]) -> bool:
    """Whether they describe a symbol by features, so that its two strings do not settle a test."""
    return any(isinstance(node, Described) for node in subtrees(languages))


def _probes(theory: ListTheory, pairs: Node | None) -> list[Probe] | None:
    items, end = list_items(theory, pairs)
    if not end or not theory.grammar.hierarchy.subsumes(theory.words.null or 0, end.type):
        return None
    sides = (sides_of(theory, item) for item in items)
    return [Probe(above, below, is_pair=True) for above, below in sides]
