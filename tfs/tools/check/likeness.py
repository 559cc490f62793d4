"""Classes that behave alike: they have the same cells, and in each the same forms on any stem.

The advice is to merge them, so every string that an entry could give counts, even one with a +.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.errors import Message
from tfs.tools.check.cells import Way
from tfs.tools.check.census import Census
from tfs.tools.check.classes import STEM, WordClass
from tfs.tools.check.wording import warning
from tfs.tools.check.words import Words
from tfs.tools.explain.layout import Layout
from tfs.tools.explain.records import Rule
from tfs.words.allowances import GAP, VARIATION


class Likeness:
    def __init__(self, census: Census) -> None:
        self._census = census
        self._language = cache(self._language_of)
        self._cells = cache(self._cells_of)

    def messages(self) -> Iterator[Message]:
        """Each class is compared with the earlier ones that have the same underlying forms."""
        owners = filter(self._counts, self._census.ways)
        named = {(owner.definition, *owner.group.slot_paths): owner for owner in owners}
        earlier: dict[object, list[WordClass]] = {}
        for owner in sorted(named.values(), key=lambda one: (one.type, one.location)):
            peers = earlier.setdefault(frozenset(map(_outline, self._census.ways[owner])), [])
            twin = next((peer for peer in peers if self._are_alike(peer, owner)), None)
            if twin is None:
                peers.append(owner)
                continue
            first, second = twin, owner
            if twin.location.file == owner.location.file and owner.location < twin.location:
                first, second = owner, twin
            text = (
                f"{second.group.name} and {Rule(first.group.name, first.location)} behave alike: "
                "they have the same cells, with the same forms on every stem; merge them, or add "
                "what tells them apart"
            )
            yield warning(text, second.location)

    def _counts(self, owner: WordClass) -> bool:
        """A class that only its subclasses complete has no behaviour to speak of."""
        is_complete = owner.group.slot_paths == [STEM] and all(
            way.layout for way in self._census.ways[owner]
        )
        return owner.definition is not None and (owner.concrete or is_complete)

    def _are_alike(self, one: WordClass, other: WordClass) -> bool:
        # A node that only gathers subclasses has a use even if it adds nothing, or they do not.
        subsumes = one.theory.grammar.hierarchy.subsumes
        are_kin = subsumes(one.type, other.type) or subsumes(other.type, one.type)
        if one.definition is other.definition or one.concrete + other.concrete < 1 + are_kin:
            return False
        ours, theirs = self._cells(one), self._cells(other)
        return ours.keys() == theirs.keys() and all(
            ours[cell] == theirs[cell] or self._are_equal(ours[cell], theirs[cell]) for cell in ours
        )

    def _cells_of(self, owner: WordClass) -> dict[object, frozenset[Layout]]:
        cells: dict[object, frozenset[Layout]] = {}
        for way in self._census.ways[owner]:
            declared = tuple(bool(way.allowances(kind)) for kind in (GAP, VARIATION))
            paths, conditions = owner.group.slot_paths, way.cell.recipe.conditions
            asked = frozenset((paths[slot], language) for slot, language in conditions)
            pairs = way.cell.recipe.rules.pairs if asked else None  # a condition is read over them
            key = (_outline(way), way.features, declared, asked, pairs)
            cells[key] = cells.get(key, frozenset()).union(filter(None, [way.layout]))
        return cells

    def _are_equal(self, ours: frozenset[Layout], theirs: frozenset[Layout]) -> bool:
        languages = [[self._language(layout) for layout in side] for side in (ours, theirs)]
        if any(language is None for side in languages for language in side):
            return False
        first, second = (fsa.union(*filter(None, side)) for side in languages)
        return first == second

    def _language_of(self, layout: Layout) -> Acceptor | None:
        space = self._census.space
        words = Words(space, layout.frame, [layout.segments], tuple(space.identity))
        admitted = words.within_room(layout.frame.rules, words.candidates)
        # Where an entry gives two strings, only the seams tell which letters belong to which.
        if admitted is None or sum(not isinstance(part, tuple) for part in layout.segments) > 1:
            return admitted
        return fsa.relabel(admitted, {space.seam: fsa.EPSILON})


def _outline(way: Way) -> object:
    """The tags and the underlying form, however that is cut into literal segments."""
    paths, symbols = way.owner.group.slot_paths, list[object]()
    for segment in way.layout.segments if way.layout else ():
        if isinstance(segment, tuple):
            symbols += segment
        else:
            symbols.append(None if segment is None else paths[segment])
    return way.cell.tags, tuple(symbols)
