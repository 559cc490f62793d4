"""What a formation asks of its daughters, and what they answer.

The formation *-bar* is solved with its BASE left open, as a class is with its stem. All that it
then says of BASE is its *call*: a verb, in the cell of the bare stem, with any rules that it puts
on it. Each class is solved in turn under that call. The features of a cell that fits, as far as the
call mentions them, are its *answer*. Equal calls and answers are one formula, so recursion ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from tfs.errors import TfsError
from tfs.logic.formula import Deferred, Formula, Is, IsNot, Lacks, Path, at_path, conjoin, equate
from tfs.logic.store import Goal, Node, Store, find
from tfs.rules.constraints import Pending
from tfs.rules.shapes import PairLists, follow
from tfs.unifier.layout import Layout
from tfs.words.allowances import Allowance
from tfs.words.blocks import Block
from tfs.words.exemptions import Exemption
from tfs.words.theory import MorphologyTheory

Goals = Sequence[tuple[Node, Formula]]
# Features that grow with each affix are cut off, so calls and answers may admit too much (Shieber
# 1985, on restriction). The unification of the whole word has the last word.
_DEEPEST_VALUE, _DEEPEST_PATH = 4, 24


class Suspended(Deferred):
    """A type that is left unexpanded on a daughter. The daughter's own class will expand it."""

    def __init__(self, formula: Formula) -> None:
        super().__init__(formula.origin)
        self.formula = formula


_suspended = lru_cache(4096)(Suspended)


class SignStore(Store):
    """A store that expands one sign, and leaves the signs within it as they are described."""

    theory: MorphologyTheory

    def expand(self, goal: Goal) -> None:
        node, formula, depth, place = goal
        if self._is_of_inner_sign(goal):
            self.add(node, _suspended(formula), depth, place)
        else:
            super().expand(goal)

    def suspend_inner_blocks(self) -> None:
        """A block that a formation gives its daughter must wait for the daughter's own."""
        self.deferred = [
            (node, _suspended(goal) if place and isinstance(goal, Block) else goal, depth, place)
            for node, goal, depth, place in self.deferred
        ]

    def _is_of_inner_sign(self, goal: Goal) -> bool:
        node, _, _, place = goal
        words = self.theory.words
        if place and words.lexeme and self.hierarchy.subsumes(words.lexeme, find(node).type):
            return True
        while place:
            place, feature = place
            if place and feature == words.morph:
                return True
        return False


class Daughter(NamedTuple):
    path: Path
    node: Node
    form: Node
    has_lemma: bool  # whether the formation shares its lemma


def embeds_signs(goals: Goals) -> bool:
    return any(isinstance(formula, Suspended) for _, formula in goals)


def daughters_of(
    theory: MorphologyTheory, root: Node, goals: Goals, lists: PairLists
) -> list[Daughter]:
    """The signs within a sign whose forms are spliced into its own, in the order of those."""
    words, subsumes = theory.words, theory.grammar.hierarchy.subsumes
    form = follow(root, words.form_path)
    if form is None or not embeds_signs(goals):
        return []
    parts, lemma = lists.within(form), follow(root, (words.lemma,))
    found: dict[Node, Daughter] = {}
    for node, path in paths_from(root).items():
        own = follow(node, words.form_path)
        if path and own and own in parts and subsumes(words.lexeme or 0, node.type):
            found.setdefault(own, Daughter(path, node, own, follow(node, (words.lemma,)) is lemma))
    order = [node for node, _ in Layout(lists, form, list(found)).nodes] if found else []
    return [found[node] for node in dict.fromkeys(order) if node in found]


def refuse_parts_of_signs(theory: MorphologyTheory, root: Node, lists: PairLists) -> None:
    """A form may take in another sign's whole form, but not its stem or a piece of its form."""
    words, name = theory.words, theory.grammar.features.name
    parts = set(lists.within(follow(root, words.form_path) or Node()))
    for node, path in paths_from(root).items():
        morph, form = follow(node, (words.morph,)), follow(node, words.form_path)
        if not path or morph is None or form in parts:
            continue
        if any(not parts.isdisjoint(lists.within(part)) for part in paths_from(morph)):
            daughter, grammar = ".".join(map(name, path)), theory.grammar
            raise TfsError(
                f"{grammar.hierarchy.describe(root.type)} takes only a part of the form of "
                f"{daughter}; splice in {daughter}.MORPH.FORM, and give the daughter a cell that "
                "has the form that you need, with declared-bound if it is no word",
                next((each.location for each in grammar.definitions(root.type)), None),
            )


def paths_from(top: Node) -> dict[Node, Path]:
    """Each node under a node, with the shortest path of visible features to it."""
    queue = [find(top)]
    paths: dict[Node, Path] = {queue[0]: ()}
    for node in queue:
        for feature, child in sorted((node.arcs or {}).items()):
            if feature >= 0 and (child := find(child)) not in paths:
                paths[child] = (*paths[node], feature)
                queue.append(child)
    return paths


class _Value(NamedTuple):
    """What a description says at one path."""

    path: Path
    type: int = 0
    excluded: frozenset[int] = frozenset()
    goals: tuple[Formula, ...] = ()
    same_as: Path | None = None

    def formula(self) -> Formula:
        if self.same_as is not None:
            return equate(self.same_as, self.path)
        types = [type for type in self.excluded if type >= 0]
        denied: list[Formula] = [Lacks(~feature) for feature in self.excluded if feature < 0]
        denied += [IsNot(types, False)] if types else []
        return at_path(self.path, conjoin((Is(self.type), *denied, *self.goals)))


class Descriptions:
    """Calls and answers, as formulas. Equal ones are the same object."""

    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._formulas: dict[tuple[_Value, ...], Formula] = {}
        self._paths: dict[Formula, set[Path]] = {}

    def call(self, daughter: Daughter, goals: Goals) -> Formula:
        passed: dict[Node, list[Formula]] = {}
        for node, goal in sorted(goals, key=lambda goal: goal[1].serial):
            if isinstance(goal, Suspended | Pending | Allowance | Exemption):
                formula = goal.formula if isinstance(goal, Suspended) else goal
                passed.setdefault(find(node), []).append(formula)
        return self._described(daughter.node, passed, lambda path, node: True)

    def answer(self, sign: Node, call: Formula) -> Formula:
        words, subsumes = self._theory.words, self._theory.grammar.hierarchy.subsumes
        asked = self._paths[call]

        def matters(path: Path, node: Node) -> bool:
            if path[-1] == words.morph:
                return False
            is_sign = subsumes(words.lexeme or 0, node.type)
            return path in asked or (path[:1] in asked and not is_sign)

        return self._described(sign, {}, matters)

    def _described(
        self,
        top: Node,
        goals: Mapping[Node, Iterable[Formula]],
        matters: Callable[[Path, Node], bool],
    ) -> Formula:
        lexeme, subsumes = self._theory.words.lexeme or 0, self._theory.grammar.hierarchy.subsumes
        values: list[_Value] = []
        first: dict[Node, Path] = {}
        queue: list[tuple[Node, Path, int]] = [(find(top), (), 0)]
        for node, path, depth in queue:  # `depth` counts from the nearest sign
            if node in first:
                values.append(_Value(path, same_as=first[node]))
                continue
            first[node] = path
            own = tuple(dict.fromkeys(goals.get(node, ())))
            values.append(_Value(path, node.type, node.excluded, own))
            depth = 0 if subsumes(lexeme, node.type) else depth
            if depth < _DEEPEST_VALUE and len(path) < _DEEPEST_PATH:
                arcs = ((f, find(child)) for f, child in sorted((node.arcs or {}).items()))
                below = ((child, (*path, f), depth + 1) for f, child in arcs if f >= 0)
                queue += [each for each in below if matters(each[1], each[0])]
        key = tuple(values)
        if key not in self._formulas:
            formula = self._formulas[key] = conjoin(value.formula() for value in values)
            self._paths[formula] = {value.path for value in values}
        return self._formulas[key]
