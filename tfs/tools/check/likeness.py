"""Classes that behave alike: they have the same cells, and in each the same forms on any stem.

That is the equivalence of two automata: the product of each class, which reads pairs and the facts
of a cell. Both are determinized side by side, until one can do what the other cannot. The advice is
to merge the classes, so every string that an entry could give counts, even one with a +.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice

from tfs.compiler.product import Inflection, Kind, Move, State
from tfs.errors import Message
from tfs.tools.check.cells import Word
from tfs.tools.check.classes import STEM, SolvedClass
from tfs.tools.check.runners import Runners
from tfs.tools.check.wording import warning
from tfs.tools.explain.records import Rule
from tfs.words.graph import WORD, Arc, Facts, Gap, Letters, Stem, WordClass
from tfs.words.stems import readings

_ROOM = 20_000  # pairs of states; past these, two classes are not said to be alike
_LISTED = 600  # cells
_SAMPLES = 4  # entries of each class that are inflected in the other
_FORMS = 16  # of one cell

_States = frozenset[State]


class Likeness:
    def __init__(self, runners: Runners) -> None:
        self._runners = runners
        self._product = runners.product
        self._forms = cache(self._inflected)

    def messages(self, classes: Iterable[SolvedClass]) -> Iterator[Message]:
        """Each class is compared with the earlier ones that have the same facts and affixes."""
        named = {
            (one.definition, *one.group.slot_paths): one for one in filter(self._counts, classes)
        }
        earlier: dict[object, list[SolvedClass]] = {}
        for owner in sorted(named.values(), key=lambda one: (one.type, one.location)):
            peers = earlier.setdefault(self._outline(owner), [])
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

    def _inflections(self, owner: SolvedClass) -> list[Inflection]:
        return self._product.inflections(WORD, owner.number)

    def _counts(self, owner: SolvedClass) -> bool:
        """A class that only its subclasses complete has no behaviour to speak of."""
        inflections = self._inflections(owner)
        has_gaps = any(isinstance(a.content, Gap) for each in inflections for a in each.all_arcs())
        is_complete = owner.group.slot_paths == [STEM] and not has_gaps
        is_listed = bool(inflections) and not any(each.has_daughters for each in inflections)
        return owner.definition is not None and is_listed and (owner.concrete or is_complete)

    def _outline(self, owner: SolvedClass) -> Hashable:
        """The facts and the affixes of each cell; in a large class, those of all cells together."""
        paths = [arcs for _, arcs in self._paths(owner)]
        if len(paths) > _LISTED:
            paths = [(arc,) for each in self._inflections(owner) for arc in each.all_arcs()]
        return frozenset(owner.group.slot_paths), frozenset(map(_cell, paths))

    def _paths(self, owner: SolvedClass) -> Iterator[tuple[Inflection, tuple[Arc, ...]]]:
        inflections = self._inflections(owner)
        paths = ((i, arcs) for i in inflections for arcs in i.paradigm.paths(i.start.state))
        return islice(paths, _LISTED + 1)

    def _inflected(self, owner: SolvedClass, model: SolvedClass, entry: int) -> Hashable:
        """The forms that an entry of the model would have in another class. None if too many."""
        group, paths = model.group, list(self._paths(owner))
        given = dict(zip(group.slot_paths, group.slots, strict=True))
        slots = [[given[path][entry]] for path in owner.group.slot_paths]
        strings = [[""] for _ in owner.group.strings]
        borrowed, product = WordClass("", None, strings, slots), self._product
        read = cache(lambda each: readings(each.start.stems, borrowed, 0, product.fits))
        words = (Word(i, arcs, one) for i, arcs in paths for one in read(i))
        forms = (form for word in words for form in word.underlying.surfaces(product, _FORMS))
        return frozenset(forms) if len(paths) <= _LISTED else None

    def _are_alike(self, one: SolvedClass, other: SolvedClass) -> bool:
        # A node that only gathers subclasses has a use even if it adds nothing, or they do not.
        subsumes = one.theory.grammar.hierarchy.subsumes
        are_kin = subsumes(one.type, other.type) or subsumes(other.type, one.type)
        if one.definition is other.definition or one.concrete + other.concrete < 1 + are_kin:
            return False
        calls = self._product.graph.calls if one.concrete and other.concrete else ()
        if any((one.number in call) != (other.number in call) for call in calls):
            return False  # some formation takes only one of them
        # Mostly some entry tells them apart, which is much quicker to see.
        samples = ((each, n) for n in range(_SAMPLES) for each in (one, other) if each.lemmas[n:])
        if any(self._forms(one, *sample) != self._forms(other, *sample) for sample in samples):
            return False
        return self._are_equivalent(one, other)

    def _are_equivalent(self, one: SolvedClass, other: SolvedClass) -> bool:
        letters = self._runners.letters([*self._inflections(one), *self._inflections(other)])
        ours, theirs = self._starts(one), self._starts(other)
        pending = [
            (ours.get(key, frozenset()), theirs.get(key, frozenset())) for key in ours | theirs
        ]
        seen = set(pending)
        while pending and len(seen) < _ROOM:
            left, right = pending.pop()
            (ends, ours), (also_ends, theirs) = (
                self._steps(one, left, letters),
                self._steps(other, right, letters),
            )
            if ends != also_ends:
                return False
            following = [
                (ours.get(key, frozenset()), theirs.get(key, frozenset())) for key in ours | theirs
            ]
            pending += [pair for pair in dict.fromkeys(following) if pair not in seen]
            seen.update(following)
        return not pending

    def _starts(self, owner: SolvedClass) -> dict[Hashable, _States]:
        """By what they ask of strings that the product does not read."""
        starts: dict[Hashable, _States] = {}
        paths = dict(enumerate(owner.group.slot_paths))
        for each in self._inflections(owner):
            stems, read = each.start.stems, [template for template, _ in each.conditions]
            unread = ((paths.get(n), one.key) for n, one in stems.conditions if one not in read)
            key = frozenset(unread), stems.tests, stems.splits
            starts[key] = starts.get(key, frozenset()) | {self._product.start(each)}
        return starts

    def _steps(
        self, owner: SolvedClass, states: _States, letters: Sequence[str]
    ) -> tuple[bool, dict[Hashable, _States]]:
        """Whether a word may end in the states, and where each label leads from them."""
        closure, steps = list(states), dict[Hashable, set[State]]()
        for state in closure:
            for move in self._product.moves(state, letters):
                if (label := _label(owner, move)) is not None:
                    steps.setdefault(label, set()).add(move.target)
                elif move.target not in closure:
                    closure.append(move.target)
        ends = any(state.arc < 0 and self._product.is_final(state) for state in closure)
        return ends, {label: frozenset(targets) for label, targets in steps.items()}


def _facts(facts: Facts) -> tuple[object, ...]:
    return facts.tags, frozenset(facts.features), frozenset(d.kind for d in facts.declarations)


def _cell(arcs: tuple[Arc, ...]) -> Hashable:
    affixes = (arc.content.symbols for arc in arcs if isinstance(arc.content, Letters))
    return tuple(chain(*affixes)), _facts(arcs[-1].facts)


def _label(owner: SolvedClass, move: Move) -> Hashable:
    """A pair, the facts of an arc, or the end of an entry's string. Other moves are silent."""
    content, paths = move.arc.content, owner.group.slot_paths
    if move.kind is Kind.END and isinstance(content, Stem):
        string = move.target.inflection.start.stems.read[content.column]
        return paths[string] if string < len(paths) else string
    if move.kind is Kind.BEGIN and any(facts := _facts(move.arc.facts)):
        return facts
    return move.pair
